//! Items that are flat faces already: face sets, terrain networks, faceted B-reps and surface models.

use std::collections::HashMap;
use std::ops::Range;

use crate::base::diagnostic::{Outcome, refuse};
use crate::geometry::solid::Faces;
use crate::read::ifc::curves::point_list;
use crate::read::ifc::reader::Reader;
use crate::read::ifc::schema::kinds;
use crate::read::ifc::values::optional_list;
use crate::read::step::{Record, Value};

/// Adds one loop of indices, which go through `renumbering` if there is one.
fn add_loop(faces: &mut Faces, list: Value<'_>, renumbering: &[usize], starts_face: bool) -> Outcome<()> {
    for value in list.list()? {
        let index = if renumbering.is_empty() {
            value.index(faces.points.len())?
        } else {
            renumbering[value.index(renumbering.len())?]
        };
        faces.corners.push(index as u32);
    }
    faces.end_loop(starts_face);
    Ok(())
}

/// The corners of each loop from `first` on.
fn loops_from(faces: &Faces, first: usize) -> Vec<Range<usize>> {
    let end = |index: usize| faces.loops[index].0 as usize;
    (first..faces.loops.len()).map(|index| index.checked_sub(1).map_or(0, end)..end(index)).collect()
}

/// Whether the loops of a closed shell wind anticlockwise, seen from outside it.
fn faces_outward(faces: &Faces, loops: &[Range<usize>]) -> bool {
    let at = |corner: u32| faces.points[corner as usize] - faces.points[0];
    let cone = |corners: &[u32]| {
        corners.windows(2).map(|pair| at(corners[0]).dot(at(pair[0]).cross(at(pair[1])))).sum::<f64>()
    };
    loops.iter().map(|part| cone(&faces.corners[part.clone()])).sum::<f64>() > 0.0
}

/// A face set's PnIndex. The first release of IFC4 has lists of normal indices in that place, which are passed over.
fn renumbering(pn_index: Value<'_>, points: usize) -> Outcome<Vec<usize>> {
    optional_list(pn_index)?.filter(|value| !value.is_list()).map(|value| value.index(points)).collect()
}

/// IfcTriangulatedFaceSet and IfcTriangulatedIrregularNetwork.
pub(super) fn triangulated(reader: &mut Reader<'_>, record: &Record<'_>) -> Outcome<Faces> {
    let [coordinates, _normals, _closed, coord_index, pn_index, flags] = record.attributes();
    let mut faces = Faces { id: record.id, points: point_list(reader, coordinates)?.points, ..Faces::default() };
    let renumbering = renumbering(pn_index, faces.points.len())?;
    let mut flags = optional_list(flags)?;
    for triangle in coord_index.list()? {
        // A negative flag marks a triangle of a terrain as a hole or a void.
        if flags.next().map_or(Ok(0.0), Value::number)? >= 0.0 {
            add_loop(&mut faces, triangle, &renumbering, true)?;
        }
    }
    Ok(faces)
}

pub(super) fn polygonal(reader: &mut Reader<'_>, record: &Record<'_>) -> Outcome<Faces> {
    let [coordinates, _closed, face_list, pn_index] = record.attributes();
    let mut faces = Faces { id: record.id, points: point_list(reader, coordinates)?.points, ..Faces::default() };
    let renumbering = renumbering(pn_index, faces.points.len())?;
    for value in face_list.list()? {
        let face = reader.follow_in(value, &kinds::INDEXED_FACES)?;
        let [outer, holes] = face.attributes();
        add_loop(&mut faces, outer, &renumbering, true)?;
        for hole in optional_list(holes)? {
            add_loop(&mut faces, hole, &renumbering, false)?;
        }
    }
    Ok(faces)
}

/// Faceted B-reps and surface models.
pub(super) fn shells(reader: &mut Reader<'_>, record: &Record<'_>) -> Outcome<Faces> {
    let [boundary, voids] = record.attributes();
    let has_voids = record.kind == "IFCFACETEDBREPWITHVOIDS";
    let shells: Vec<Value<'_>> = match record.kind {
        "IFCFACETEDBREP" => vec![boundary],
        _ if has_voids => [boundary].into_iter().chain(voids.list()?).collect(),
        _ => boundary.list()?.collect(),
    };
    let mut faces = Faces { id: record.id, ..Faces::default() };
    let mut numbered = HashMap::new();
    for (index, value) in shells.into_iter().enumerate() {
        let shell = reader.follow_in(value, &kinds::SHELLS)?;
        let [face_list] = shell.attributes();
        let first = faces.loops.len();
        for face in face_list.list()? {
            add_face(reader, face, &mut faces, &mut numbered)?;
        }
        if has_voids {
            // A void's faces point into it, but some programs write it as a solid of its own.
            let loops = loops_from(&faces, first);
            if faces_outward(&faces, &loops) != (index == 0) {
                loops.into_iter().for_each(|part| faces.corners[part].reverse());
            }
        }
    }
    Ok(faces)
}

/// `numbered` has the index of each point that is read already, by its id.
fn add_face(
    reader: &mut Reader<'_>,
    value: Value<'_>,
    faces: &mut Faces,
    numbered: &mut HashMap<u64, u32>,
) -> Outcome<()> {
    let face = reader.follow_in(value, &kinds::FACES)?;
    let [bounds] = face.attributes();
    let bounds = bounds.list()?.map(|bound| reader.follow_in(bound, &kinds::FACE_BOUNDS));
    let mut bounds = bounds.collect::<Outcome<Vec<_>>>()?;
    bounds.sort_by_key(|bound| bound.kind != "IFCFACEOUTERBOUND");
    for (index, bound) in bounds.iter().enumerate() {
        let [polygon, orientation] = bound.attributes();
        let polygon = reader.follow(polygon)?;
        if polygon.kind != "IFCPOLYLOOP" {
            refuse!(UnsupportedGeometry, face.id, "a face bounded by an {} is not supported", polygon.kind);
        }
        let [points] = polygon.attributes();
        let first = faces.corners.len();
        for point in points.list()? {
            let next = faces.points.len() as u32;
            let number = *numbered.entry(point.reference()?).or_insert(next);
            if number == next {
                faces.points.push(reader.point(point)?);
            }
            faces.corners.push(number);
        }
        if orientation.boolean() == Some(false) {
            faces.corners[first..].reverse();
        }
        faces.end_loop(index == 0);
    }
    Ok(())
}
