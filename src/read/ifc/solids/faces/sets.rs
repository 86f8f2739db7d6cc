//! Face sets and terrain networks: faces as indices into a list of points.

use glam::DVec3;
use rayon::prelude::*;

use super::gather::Gatherer;
use super::points::{Points, TASK_INDICES};
use crate::base::diagnostic::{Outcome, fault, refuse};
use crate::geometry::faces::Faces;
use crate::read::ifc::reader::Reader;
use crate::read::ifc::schema::kinds;
use crate::read::ifc::values::optional_list;
use crate::read::step::{Cursor, Record, Value};

const COORD_INDEX: usize = 3;

pub(crate) fn is_triangulated(kind: &str) -> bool {
    matches!(kind, "IFCTRIANGULATEDFACESET" | "IFCTRIANGULATEDIRREGULARNETWORK")
}

/// The record of a triangulated face set, with its two long lists read apart where they are plain.
struct LongLists<'d> {
    record: Record<'d>,
    /// Indices from 1.
    triangles: Option<Vec<[u32; 3]>>,
    normals: Vec<DVec3>,
}

fn long_lists<'d>(reader: &mut Reader<'d>, item: u64) -> Outcome<LongLists<'d>> {
    let mut triangles = None;
    let mut normals = None;
    let record = reader.document.file.record_taking(item, |attribute, list| match attribute {
        // Editions of IFC 4.3 differ in whether Closed stands before Normals or after.
        1 | 2 => {
            normals = list.triples(Cursor::number);
            normals.is_some()
        }
        COORD_INDEX => {
            triangles = list.triples(Cursor::index);
            triangles.is_some()
        }
        _ => false,
    })?;
    let normals: Vec<DVec3> = bytemuck::cast_vec(normals.unwrap_or_default());
    reader.spend(record.token_count() + 3 * (normals.len() + triangles.as_ref().map_or(0, Vec::len)))?;
    Ok(LongLists { record, triangles, normals })
}

/// Tells a set that counts its points from 0, whose faces would all be wrong, from one with a bad index.
#[derive(Default)]
struct IndexRange {
    has_zero: bool,
    highest: f64,
}

impl IndexRange {
    fn see(&mut self, index: f64) {
        self.has_zero |= index == 0.0;
        self.highest = self.highest.max(index);
    }

    fn see_list(&mut self, list: Value<'_>) {
        list.list().into_iter().flatten().filter_map(|index| index.number().ok()).for_each(|index| self.see(index));
    }

    fn require_counted_from_one(&self, item: u64, points: usize) -> Outcome<()> {
        if self.has_zero && self.highest + 1.0 == points as f64 {
            refuse!(Degenerate, item, "the indices run from 0 to {}, allowed are 1 to {points}", self.highest);
        }
        Ok(())
    }
}

/// Three indices from 0.
fn read_triangle(list: Value<'_>, read: impl Fn(Value<'_>) -> Outcome<u32>) -> Outcome<[u32; 3]> {
    let indices = list.list()?.map(read).collect::<Outcome<Vec<u32>>>()?;
    let count = indices.len();
    indices
        .try_into()
        .map_err(|_| fault!(WrongType, list.owner(), "{} has {count} indices where 3 belong", list.place()))
}

/// IfcTriangulatedFaceSet and IfcTriangulatedIrregularNetwork.
pub(crate) fn triangulated(reader: &mut Reader<'_>, item: u64) -> Outcome<Faces> {
    let LongLists { record, triangles, normals } = long_lists(reader, item)?;
    let [coordinates, second, third, coord_index, pn_index, flags] = record.attributes();
    let mut points = Points::read(reader, coordinates)?;
    let normal_lists: Vec<Value<'_>> = optional_list(pn_index)?.filter(|entry| entry.is_list()).collect();
    let other_normals = if normal_lists.is_empty() { points.renumber(pn_index, normals)? } else { normals };

    // Either this list has the triangles, or the record has.
    let mut triangles = triangles.unwrap_or_default();
    let unusual: Vec<Value<'_>> = coord_index.list()?.collect();
    let mut range = IndexRange::default();
    unusual.iter().for_each(|&list| range.see_list(list));
    let is_sound = unusual.is_empty() && points.has_all(triangles.as_flattened());
    if !is_sound {
        triangles.as_flattened().iter().for_each(|&index| range.see(index.into()));
    }
    range.require_counted_from_one(item, points.len())?;
    let listed = triangles.len().max(unusual.len());
    triangles.resize(listed, [0; 3]);

    let colours = reader.document.relations.styles.face_colours(&reader.document.file, item);
    reader.spend(colours.len())?;
    let has_face_normals = other_normals.len() == listed || !other_normals.is_empty() && !normal_lists.is_empty();
    let mut corner_normals = Vec::new();
    // A negative flag marks a triangle of a terrain as a hole or a void.
    let are_holes: Vec<bool> = optional_list(flags)?.map(|flag| flag.number().is_ok_and(|flag| flag < 0.0)).collect();
    let mut gatherer = Gatherer::new(item);
    let mut kept = 0;
    // Most large sets have nothing to say of single faces.
    if is_sound && !are_holes.contains(&true) && colours.is_empty() && !has_face_normals {
        let count_from_zero = |indices: &mut [u32]| indices.iter_mut().for_each(|index| *index -= 1);
        triangles.as_flattened_mut().par_chunks_mut(TASK_INDICES).for_each(count_from_zero);
        gatherer.keep_unpainted(listed);
        kept = listed;
    }
    for face in (kept..listed).filter(|&face| are_holes.get(face) != Some(&true)) {
        let [a, b, c] = triangles[face];
        let checked =
            || Ok([points.check(a, coord_index)?, points.check(b, coord_index)?, points.check(c, coord_index)?]);
        let triangle = match unusual.get(face) {
            _ if is_sound => Ok([a - 1, b - 1, c - 1]),
            Some(&list) => read_triangle(list, |index| points.read_index(index)),
            None => checked(),
        };
        match triangle {
            Ok(triangle) => triangles[kept] = triangle,
            Err(fault) => {
                gatherer.lose(fault)?;
                continue;
            }
        }
        kept += 1;
        gatherer.keep(colours.get(face).copied().flatten());
        if has_face_normals {
            corner_normals.extend(normals_of_face(&other_normals, &normal_lists, face));
        }
    }
    triangles.truncate(kept);

    let faces = &mut gatherer.faces;
    faces.is_solid = [second, third].iter().any(|closed| closed.boolean() == Some(true));
    faces.triangles = triangles;
    faces.normals = std::mem::take(&mut points.normals);
    faces.points = points.into_positions();
    if has_face_normals {
        // A point has one normal, so each corner gets a point of its own. Welding joins them again.
        faces.points = faces.triangles.as_flattened().iter().map(|&corner| faces.points[corner as usize]).collect();
        (0..).zip(faces.triangles.as_flattened_mut()).for_each(|(point, corner)| *corner = point);
        faces.normals = corner_normals;
    }
    gatherer.finish(reader)
}

/// The normals at a triangle's corners: by the NormalIndex of IFC4's first release, or else the one of the face.
/// They are zero where there is none.
fn normals_of_face(normals: &[DVec3], normal_lists: &[Value<'_>], face: usize) -> [DVec3; 3] {
    if normal_lists.is_empty() {
        return [normals[face]; 3];
    }
    let read = |&list: &Value<'_>| read_triangle(list, |index| Ok(index.index(normals.len())? as u32)).ok();
    normal_lists.get(face).and_then(read).map_or([DVec3::ZERO; 3], |indices| indices.map(|at| normals[at as usize]))
}

/// IfcPolygonalFaceSet.
pub(crate) fn polygonal(reader: &mut Reader<'_>, record: &Record<'_>) -> Outcome<Faces> {
    let [coordinates, closed, face_list, pn_index] = record.attributes();
    let mut points = Points::read(reader, coordinates)?;
    points.renumber(pn_index, Vec::new())?;
    let styles = &reader.document.relations.styles;
    let colours = styles.face_colours(&reader.document.file, record.id);
    reader.spend(colours.len())?;

    let mut range = IndexRange::default();
    let mut gatherer = Gatherer::new(record.id);
    for (index, value) in face_list.list()?.enumerate() {
        gatherer.polygon(|faces| {
            let face = reader.follow_in(value, &kinds::INDEXED_FACES)?;
            let [outer, holes] = face.attributes();
            for (part, list) in std::iter::once(outer).chain(optional_list(holes)?).enumerate() {
                range.see_list(list);
                for index in list.list()? {
                    faces.corners.push(points.read_index(index)?);
                }
                faces.end_loop(part == 0);
            }
            Ok(colours.get(index).copied().flatten().or_else(|| styles.colour(face.id)))
        })?;
    }
    range.require_counted_from_one(record.id, points.len())?;
    gatherer.faces.is_solid = closed.boolean() == Some(true);
    gatherer.faces.points = points.into_positions();
    gatherer.finish(reader)
}
