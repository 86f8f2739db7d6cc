//! Shells of faces that have edges or surfaces.

use std::collections::hash_map::Entry;

use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};

use super::edges::{edge, vertex};
use crate::base::diagnostic::{Outcome, Rule, refuse};
use crate::geometry::brep::{Brep, Edge, EdgeUse, Face};
use crate::model::Colour;
use crate::read::ifc::reader::{Reader, wrong_entity};
use crate::read::ifc::schema::kinds;
use crate::read::ifc::surfaces::{Readings, surface};
use crate::read::ifc::values::optional_list;
use crate::read::step::{Record, Value};

/// Edges of a face that are held against each reading of its surface.
const TESTED_EDGES: usize = 4;
/// Steps for keeping one edge, in proportion to its memory.
const STEPS_AN_EDGE: usize = 16;

/// The shells of a B-rep or a surface model.
fn shells_of<'r>(record: &'r Record<'_>) -> Outcome<Vec<Value<'r>>> {
    let [boundary, voids] = record.attributes();
    if boundary.is_list() {
        return Ok(boundary.list()?.collect());
    }
    Ok([boundary].into_iter().chain(optional_list(voids)?).collect())
}

/// Whether a faceted B-rep or a surface model has faces that are more than polygons. What cannot be read is left for
/// the reader of polygons to name.
pub(crate) fn has_exact_faces(reader: &mut Reader<'_>, record: &Record<'_>) -> bool {
    look_for_exact_faces(reader, record).unwrap_or(false)
}

fn look_for_exact_faces(reader: &mut Reader<'_>, record: &Record<'_>) -> Outcome<bool> {
    for shell in shells_of(record)? {
        let shell = reader.follow_in(shell, &kinds::SHELLS)?;
        let [faces] = shell.attributes();
        // A faceted B-rep may have a million faces and should have only polygons, so its first face speaks for all.
        let has_surface = |face: Value<'_>| matches!(reader.kind_of(face), "IFCADVANCEDFACE" | "IFCFACESURFACE");
        let has_surfaces = !kinds::BREPS.has(record.kind) && faces.list()?.any(has_surface);
        if has_surfaces || faces.list()?.next().is_some_and(|face| starts_with_edges(reader, face).unwrap_or(false)) {
            return Ok(true);
        }
    }
    Ok(false)
}

fn starts_with_edges(reader: &mut Reader<'_>, face: Value<'_>) -> Outcome<bool> {
    let face = reader.follow(face)?;
    let [bounds] = face.attributes();
    let Some(bound) = bounds.list()?.next() else { return Ok(false) };
    let bound = reader.follow(bound)?;
    let [first_loop] = bound.attributes();
    Ok(reader.kind_of(first_loop) == "IFCEDGELOOP")
}

/// A B-rep, a surface model, a shell or a single face.
pub(crate) fn shells(reader: &mut Reader<'_>, record: &Record<'_>) -> Outcome<Brep> {
    let mut builder = Builder::default();
    builder.brep.id = record.id;
    builder.brep.is_solid = kinds::BREPS.has(record.kind);
    if kinds::FACES.has(record.kind) {
        builder.add_face(reader, record, None)?;
    } else if kinds::SHELLS.has(record.kind) {
        builder.add_shell(reader, record)?;
    } else {
        for shell in shells_of(record)? {
            let shell = reader.follow_in(shell, &kinds::SHELLS)?;
            builder.add_shell(reader, &shell)?;
        }
    }
    Ok(builder.brep)
}

#[derive(Default)]
struct Builder {
    brep: Brep,
    /// What is read already, by id.
    edges: FxHashMap<u64, EdgeUse>,
    surfaces: FxHashMap<u64, Readings>,
    faces: FxHashSet<u64>,
    /// The index of each colour in the palette, by its bits.
    paints: FxHashMap<[u32; 4], u32>,
}

impl Builder {
    fn add_shell(&mut self, reader: &mut Reader<'_>, shell: &Record<'_>) -> Outcome<()> {
        let [faces] = shell.attributes();
        let colour = reader.document.relations.styles.colour(shell.id);
        for face in faces.list()? {
            let added = reader.follow_in(face, &kinds::FACES).and_then(|face| self.add_face(reader, &face, colour));
            // A bad face costs only itself.
            match added {
                Err(fault) if fault.rule == Rule::LimitExceeded => return Err(fault),
                Err(fault) => {
                    reader.note(fault);
                    self.brep.has_losses = true;
                }
                Ok(()) => {}
            }
        }
        Ok(())
    }

    fn paint(&mut self, colour: Colour) -> u32 {
        *self.paints.entry(colour.map(f32::to_bits)).or_insert_with(|| {
            self.brep.palette.push(colour);
            self.brep.palette.len() as u32 - 1
        })
    }

    fn add_face(&mut self, reader: &mut Reader<'_>, record: &Record<'_>, shell_colour: Option<Colour>) -> Outcome<()> {
        if !self.faces.insert(record.id) {
            return Ok(());
        }
        let [bounds, face_surface, same_sense] = record.attributes();
        let mut face = Face { id: record.id, is_reversed: same_sense.boolean() == Some(false), ..Face::default() };
        for bound in bounds.list()? {
            let bound = reader.follow_in(bound, &kinds::FACE_BOUNDS)?;
            let [loop_value, orientation] = bound.attributes();
            let mut edges = self.loop_of(reader, loop_value, &mut face.lone_vertices)?;
            if orientation.boolean() == Some(false) {
                edges = edges.into_iter().rev().map(EdgeUse::reversed).collect();
            }
            face.has_outer_loop |= bound.kind == "IFCFACEOUTERBOUND" && !edges.is_empty();
            face.loops.push(edges);
        }
        if face.loops.is_empty() {
            refuse!(Degenerate, record.id, "the face has no bound");
        }
        let colour = reader.document.relations.styles.face_colour(record.id).or(shell_colour);
        face.paint = colour.map(|colour| self.paint(colour));
        if let Some(value) = face_surface.given() {
            let readings = match self.surfaces.entry(value.reference()?) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(unknown) => unknown.insert(surface(reader, value)?),
            };
            let edges = face.loops.iter().flatten().take(TESTED_EDGES).map(|used| &self.brep.edges[used.edge]);
            let points = edges.flat_map(|edge| [edge.ends[0], edge.at(0.5).0]);
            face.surface = Some(readings.fitting(points, reader.meter));
        }
        self.brep.faces.push(face);
        Ok(())
    }

    /// The edges of a loop. A vertex loop has none, and goes into `lone_vertices`.
    fn loop_of(
        &mut self,
        reader: &mut Reader<'_>,
        value: Value<'_>,
        lone_vertices: &mut Vec<DVec3>,
    ) -> Outcome<Vec<EdgeUse>> {
        let record = reader.follow(value)?;
        let [content] = record.attributes();
        match record.kind {
            "IFCEDGELOOP" => content.list()?.map(|edge| self.edge_use(reader, edge)).collect(),
            "IFCPOLYLOOP" => {
                let points = content.list()?.map(|point| reader.point(point)).collect::<Outcome<Vec<_>>>()?;
                reader.spend(STEPS_AN_EDGE * points.len())?;
                let sides = points.iter().zip(points.iter().cycle().skip(1));
                Ok(sides.map(|(&from, &to)| self.brep.add_edge(Edge::straight(record.id, [from, to]))).collect())
            }
            "IFCVERTEXLOOP" => {
                lone_vertices.push(vertex(reader, content)?);
                Ok(Vec::new())
            }
            _ => Err(wrong_entity(value, &record, "a loop")),
        }
    }

    fn edge_use(&mut self, reader: &mut Reader<'_>, value: Value<'_>) -> Outcome<EdgeUse> {
        if reader.kind_of(value) == "IFCORIENTEDEDGE" {
            let record = reader.follow(value)?;
            let [_start, _end, element, orientation] = record.attributes();
            let used = reader.nested(record.id, |reader| self.edge_use(reader, element))?;
            return Ok(if orientation.boolean() == Some(false) { used.reversed() } else { used });
        }
        reader.spend(STEPS_AN_EDGE)?;
        Ok(match self.edges.entry(value.reference()?) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(unknown) => *unknown.insert(self.brep.add_edge(edge(reader, value)?)),
        })
    }
}
