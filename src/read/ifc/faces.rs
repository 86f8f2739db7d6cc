//! Items that are flat faces already: face sets, terrain networks, faceted B-reps and surface models.

use std::collections::HashMap;
use std::ops::Range;

use super::Reader;
use super::reader::wrong_entity;
use crate::base::diagnostic::{Outcome, refuse};
use crate::geometry::solid::Faces;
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

impl Reader<'_> {
    pub(super) fn faces(&mut self, record: &Record<'_>) -> Outcome<Faces> {
        let mut faces = Faces { id: record.id, ..Faces::default() };
        let shells: Vec<Value<'_>> = match record.kind {
            "IFCTRIANGULATEDFACESET" | "IFCTRIANGULATEDIRREGULARNETWORK" | "IFCPOLYGONALFACESET" => {
                return self.face_set(record, faces);
            }
            "IFCFACETEDBREP" => vec![record.get(0)],
            "IFCFACETEDBREPWITHVOIDS" => [record.get(0)].into_iter().chain(record.get(1).list()?).collect(),
            "IFCFACEBASEDSURFACEMODEL" | "IFCSHELLBASEDSURFACEMODEL" => record.get(0).list()?.collect(),
            other => refuse!(UnsupportedGeometry, record.id, "{other} is not supported, and is not meshed"),
        };
        let mut numbered = HashMap::new();
        for (index, value) in shells.into_iter().enumerate() {
            let shell = self.follow(value)?;
            if !matches!(shell.kind, "IFCCLOSEDSHELL" | "IFCOPENSHELL" | "IFCCONNECTEDFACESET") {
                return Err(wrong_entity(value, &shell, "a shell"));
            }
            let first = faces.loops.len();
            shell.get(0).list()?.try_for_each(|face| self.face(face, &mut faces, &mut numbered))?;
            if record.kind == "IFCFACETEDBREPWITHVOIDS" {
                // A void's faces point into it, but some programs write it as a solid of its own.
                let loops = loops_from(&faces, first);
                if faces_outward(&faces, &loops) != (index == 0) {
                    loops.into_iter().for_each(|part| faces.corners[part].reverse());
                }
            }
        }
        Ok(faces)
    }

    fn face_set(&mut self, record: &Record<'_>, mut faces: Faces) -> Outcome<Faces> {
        faces.points = self.point_list(record.get(0))?.points;
        let is_polygonal = record.kind == "IFCPOLYGONALFACESET";
        // The first release of IFC4 has lists of normal indices where PnIndex is now.
        let renumbering = record.get(if is_polygonal { 3 } else { 4 }).optional(Value::list)?.into_iter().flatten();
        let renumbering = renumbering.filter(|value| !value.is_list()).map(|value| value.index(faces.points.len()));
        let renumbering = renumbering.collect::<Outcome<Vec<usize>>>()?;
        if is_polygonal {
            for value in record.get(2).list()? {
                let face = self.follow_to(value, "IFCINDEXEDPOLYGONALFACE")?;
                add_loop(&mut faces, face.get(0), &renumbering, true)?;
                for hole in face.get(1).optional(Value::list)?.into_iter().flatten() {
                    add_loop(&mut faces, hole, &renumbering, false)?;
                }
            }
        } else {
            // A negative flag marks a triangle of a terrain as a hole or a void.
            let mut flags = record.get(5).optional(Value::list)?.into_iter().flatten();
            for triangle in record.get(3).list()? {
                if flags.next().map_or(Ok(0.0), Value::number)? >= 0.0 {
                    add_loop(&mut faces, triangle, &renumbering, true)?;
                }
            }
        }
        Ok(faces)
    }

    fn face(&mut self, value: Value<'_>, faces: &mut Faces, numbered: &mut HashMap<u64, u32>) -> Outcome<()> {
        let face = self.follow(value)?;
        if !face.kind.contains("FACE") {
            return Err(wrong_entity(value, &face, "a face"));
        }
        let bounds = face.get(0).list()?.map(|bound| self.follow_to(bound, "IFCFACE"));
        let mut bounds = bounds.collect::<Outcome<Vec<_>>>()?;
        bounds.sort_by_key(|bound| bound.kind != "IFCFACEOUTERBOUND");
        for (index, bound) in bounds.iter().enumerate() {
            let polygon = self.follow(bound.get(0))?;
            if polygon.kind != "IFCPOLYLOOP" {
                refuse!(UnsupportedGeometry, face.id, "a face bounded by an {} is not supported", polygon.kind);
            }
            let first = faces.corners.len();
            for point in polygon.get(0).list()? {
                let next = faces.points.len() as u32;
                let number = *numbered.entry(point.reference()?).or_insert(next);
                if number == next {
                    faces.points.push(self.point(point)?);
                }
                faces.corners.push(number);
            }
            if bound.get(1).boolean() == Some(false) {
                faces.corners[first..].reverse();
            }
            faces.end_loop(index == 0);
        }
        Ok(())
    }
}
