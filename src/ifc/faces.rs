//! Items that are flat faces already: face sets, terrain networks, faceted B-reps and surface models.

use std::collections::HashMap;

use super::Reader;
use super::reader::wrong_entity;
use crate::diagnostic::{Outcome, refuse};
use crate::model::Faces;
use crate::step::{Record, Value};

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
        for value in shells {
            let shell = self.follow(value)?;
            if !matches!(shell.kind, "IFCCLOSEDSHELL" | "IFCOPENSHELL" | "IFCCONNECTEDFACESET") {
                return Err(wrong_entity(value, &shell, "a shell"));
            }
            shell.get(0).list()?.try_for_each(|face| self.face(face, &mut faces, &mut numbered))?;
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
