//! Faceted B-reps and surface models: shells of faces, with a record for each face, bound, loop and point.

use glam::DVec3;

use super::gather::Gatherer;
use super::points::in_metres;
use crate::base::diagnostic::{Outcome, refuse};
use crate::geometry::faces::Faces;
use crate::read::ifc::document::Document;
use crate::read::ifc::reader::Reader;
use crate::read::ifc::schema::kinds;
use crate::read::step::{Cursor, File, Record, Value};

/// Steps of work for a face that is read plainly, and for each of its corners.
const STEPS_A_FACE: usize = 16;
const STEPS_A_CORNER: usize = 4;
/// A face with more corners is read in the general way, which pays for its work as it goes.
const MOST_PLAIN_CORNERS: usize = 4096;
/// The most points that are remembered. Faces that share a point are seldom further apart.
const MOST_REMEMBERED: usize = 1 << 16;

/// Reads faces of the commonest form, which large files hold by the million, without decoding their records.
struct PlainFaces<'d> {
    file: &'d File,
    /// In the file's unit of length.
    metres: f64,
    /// The id and index of points that were read, by the low bits of the id. One that is forgotten is read again, and
    /// welded to its twin later.
    remembered: Vec<Option<(u64, u32)>>,
}

impl<'d> PlainFaces<'d> {
    /// Also makes room for so many triangles, which have half as many points.
    fn new(reader: &Reader<'d>, face_count: usize, faces: &mut Faces) -> Self {
        faces.loops.reserve(face_count);
        faces.corners.reserve(3 * face_count);
        faces.points.reserve(face_count / 2);
        // The ids of points may be spread among those of their faces, bounds and loops.
        let slots = (4 * face_count).next_power_of_two().min(MOST_REMEMBERED);
        Self { file: &reader.document.file, metres: reader.units.metres, remembered: vec![None; slots] }
    }

    fn face(&mut self, id: u64, faces: &mut Faces) -> Option<()> {
        let first_loop = faces.loops.len();
        let most_corners = faces.corners.len() + MOST_PLAIN_CORNERS;
        self.file.read_plain(id, |kind, face| {
            (kind == "IFCFACE").then_some(())?;
            face.list(|bounds| {
                self.bound(bounds.reference()?, faces, most_corners)?;
                faces.end_loop(faces.loops.len() == first_loop);
                Some(())
            })
        })
    }

    #[inline(always)]
    fn bound(&mut self, id: u64, faces: &mut Faces, most_corners: usize) -> Option<()> {
        let first = faces.corners.len();
        self.file.read_plain(id, |kind, bound| {
            matches!(kind, "IFCFACEOUTERBOUND" | "IFCFACEBOUND").then_some(())?;
            self.polygon(bound.reference()?, faces, most_corners)?;
            bound.pass(b',')?;
            if !bound.boolean()? {
                faces.corners[first..].reverse();
            }
            Some(())
        })
    }

    #[inline(always)]
    fn polygon(&mut self, id: u64, faces: &mut Faces, most_corners: usize) -> Option<()> {
        self.file.read_plain(id, |kind, polygon| {
            (kind == "IFCPOLYLOOP").then_some(())?;
            polygon.list(|points| {
                let corner = self.point(points.reference()?, &mut faces.points)?;
                faces.corners.push(corner);
                (faces.corners.len() <= most_corners).then_some(())
            })
        })
    }

    /// The index of a point, which is added if it is new.
    #[inline(always)]
    fn point(&mut self, id: u64, points: &mut Vec<DVec3>) -> Option<u32> {
        let slot = id as usize & (self.remembered.len() - 1);
        if let Some((known, index)) = self.remembered[slot]
            && known == id
        {
            return Some(index);
        }
        points.push(self.new_point(id)?);
        let index = points.len() as u32 - 1;
        self.remembered[slot] = Some((id, index));
        Some(index)
    }

    fn new_point(&self, id: u64) -> Option<DVec3> {
        self.file.read_plain(id, |kind, point| {
            (kind == "IFCCARTESIANPOINT").then_some(())?;
            point.triple(&|item: &mut Cursor<'_>| in_metres(item.number(), self.metres)).map(DVec3::from)
        })
    }
}

/// Adds a face of any form, or says what is wrong with it.
fn add_face(reader: &mut Reader<'_>, value: Value<'_>, faces: &mut Faces) -> Outcome<()> {
    let face = reader.follow_in(value, &kinds::FACES)?;
    let [bounds] = face.attributes();
    let bounds = bounds.list()?;
    if bounds.len() == 0 {
        refuse!(Degenerate, face.id, "the face has no bound");
    }
    for (index, bound) in bounds.enumerate() {
        let bound = reader.follow_in(bound, &kinds::FACE_BOUNDS)?;
        let [polygon, orientation] = bound.attributes();
        let polygon = reader.follow(polygon)?;
        if polygon.kind != "IFCPOLYLOOP" {
            refuse!(UnsupportedGeometry, face.id, "a face bounded by an {} is not supported", polygon.kind);
        }
        let [points] = polygon.attributes();
        let first = faces.corners.len();
        for point in points.list()? {
            faces.corners.push(faces.points.len() as u32);
            faces.points.push(reader.point(point)?);
        }
        if orientation.boolean() == Some(false) {
            faces.corners[first..].reverse();
        }
        faces.end_loop(index == 0);
    }
    Ok(())
}

/// Adds a shell that has no colours and only plain faces, and returns their number.
fn add_plain_shell(reader: &mut Reader<'_>, id: u64, faces: &mut Faces) -> Option<usize> {
    let Document { file, relations, .. } = reader.document;
    if relations.styles.has_styled_faces || relations.styles.colour(id).is_some() {
        return None;
    }
    file.read_plain(id, |kind, shell| {
        kinds::SHELLS.has(kind).then_some(())?;
        let mut ids = Vec::new();
        shell.list(|list| list.reference().map(|face| ids.push(face)))?;
        let mut plain = PlainFaces::new(reader, ids.len(), faces);
        for &face in &ids {
            let corners = faces.corners.len();
            plain.face(face, faces)?;
            // The general way meets the limit again, and reports it.
            reader.spend(STEPS_A_FACE + STEPS_A_CORNER * (faces.corners.len() - corners)).ok()?;
        }
        Some(ids.len())
    })
}

fn add_shell(reader: &mut Reader<'_>, value: Value<'_>, gatherer: &mut Gatherer) -> Outcome<()> {
    let points = gatherer.faces.points.len();
    let plain = |faces: &mut Faces| value.as_reference().and_then(|id| add_plain_shell(reader, id, faces)).ok_or(());
    if let Ok(count) = gatherer.attempt(plain) {
        gatherer.keep_unpainted(count);
        return Ok(());
    }
    gatherer.faces.points.truncate(points);

    let shell = reader.follow_in(value, &kinds::SHELLS)?;
    let [face_list] = shell.attributes();
    let face_list = face_list.list()?;
    let styles = &reader.document.relations.styles;
    let shell_colour = styles.colour(shell.id);
    let mut plain = PlainFaces::new(reader, face_list.len(), &mut gatherer.faces);
    for face in face_list {
        let id = face.as_reference();
        let colour = id.and_then(|id| styles.face_colour(id)).or(shell_colour);
        let corners = gatherer.faces.corners.len();
        if gatherer.attempt(|faces| id.and_then(|id| plain.face(id, faces)).ok_or(())).is_ok() {
            gatherer.keep(colour);
        } else {
            gatherer.polygon(|faces| add_face(reader, face, faces).map(|()| colour))?;
        }
        reader.spend(STEPS_A_FACE + STEPS_A_CORNER * (gatherer.faces.corners.len() - corners))?;
    }
    Ok(())
}

/// Winds the loops from `first_loop` on, which are one closed shell, to face outward or inward on the whole.
fn wind(faces: &mut Faces, first_loop: usize, is_outward: bool) {
    let end = |index: usize| faces.loops[index].0 as usize;
    let loops = (first_loop..faces.loops.len()).map(|index| index.checked_sub(1).map_or(0, end)..end(index));
    let loops: Vec<_> = loops.collect();
    let at = |corner: u32| faces.points[corner as usize] - faces.points[0];
    // The cones from one point to the faces add up to the volume, which is negative if they face inward.
    let cone = |corners: &[u32]| {
        corners.windows(2).map(|side| at(corners[0]).dot(at(side[0]).cross(at(side[1])))).sum::<f64>()
    };
    let volume: f64 = loops.iter().map(|part| cone(&faces.corners[part.clone()])).sum();
    if (volume > 0.0) != is_outward {
        loops.into_iter().for_each(|part| faces.corners[part].reverse());
    }
}

/// IfcFacetedBrep, with voids or without, and the face- and shell-based surface models.
pub(crate) fn shells(reader: &mut Reader<'_>, record: &Record<'_>) -> Outcome<Faces> {
    let [boundary, voids] = record.attributes();
    let has_voids = record.kind == "IFCFACETEDBREPWITHVOIDS";
    let shells: Vec<Value<'_>> = match record.kind {
        "IFCFACETEDBREP" => vec![boundary],
        _ if has_voids => [boundary].into_iter().chain(voids.list()?).collect(),
        _ => boundary.list()?.collect(),
    };
    let mut gatherer = Gatherer::new(record.id);
    gatherer.faces.is_solid = has_voids || record.kind == "IFCFACETEDBREP";
    for (index, shell) in shells.into_iter().enumerate() {
        let first_loop = gatherer.faces.loops.len();
        match add_shell(reader, shell, &mut gatherer) {
            // Voids without their solid would be taken for solids.
            Err(fault) if has_voids && index == 0 => return Err(fault),
            Err(fault) => gatherer.lose(fault)?,
            // Some programs write a void as a solid of its own. If it touches the outer shell, only its winding will
            // tell that it is a void.
            Ok(()) if has_voids => wind(&mut gatherer.faces, first_loop, index == 0),
            Ok(()) => {}
        }
    }
    gatherer.finish(reader)
}
