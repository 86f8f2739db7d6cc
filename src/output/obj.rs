//! Wavefront OBJ with its MTL: metres, Z up, a group for each element.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::{Path, PathBuf};

use glam::DVec3;
use rayon::prelude::*;

use super::feed::Feed;
use super::flatten::{self, ChunkUse};
use crate::base::error::Error;
use crate::model::{Alignment, Colour};
use crate::tessellate::plan::MeshPlan;

/// Normals are written to five decimals.
const NORMAL_STEPS: f64 = 1e5;
/// About how much text a vertex and a triangle's corner take, so that a chunk's text seldom has to grow.
const BYTES_A_VERTEX: usize = 96;
const BYTES_A_CORNER: usize = 16;
const BUFFER_BYTES: usize = 1 << 16;

/// Where the materials of the OBJ at `path` go. The name must be one word of the OBJ.
pub(super) fn library_path(path: &Path) -> PathBuf {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let library = path.with_file_name(one_word(&stem) + ".mtl");
    if library == path { path.with_extension("mtl.mtl") } else { library }
}

fn material_name(colour: Colour) -> String {
    format!("rgba_{:08x}", u32::from_be_bytes(colour.map(|share| (share * 255.0).round() as u8)))
}

/// The text of the MTL.
pub(crate) fn library(plan: &MeshPlan) -> String {
    let of_occurrences = plan.occurrences.iter().map(|occurrence| occurrence.colour);
    let of_faces = plan.chunks.iter().filter_map(|chunk| chunk.colour);
    let colours = of_occurrences
        .chain(of_faces)
        .chain(plan.has_lines.then_some(Alignment::COLOUR))
        .map(|colour| (material_name(colour), colour));
    let entry = |(name, [r, g, b, opacity]): (String, Colour)| {
        format!("newmtl {name}\nKd {r} {g} {b}\nKs 0 0 0\nd {opacity}\nillum 1\n\n")
    };
    colours.collect::<BTreeMap<_, _>>().into_iter().map(entry).collect()
}

/// A name as one word that no reader takes for a comment or a continued line.
fn one_word(name: &str) -> String {
    name.replace(|c: char| c.is_whitespace() || c.is_control() || matches!(c, '#' | '\\'), "_")
}

fn put_vector(text: &mut Vec<u8>, keyword: &[u8], vector: DVec3) {
    text.extend_from_slice(keyword);
    for number in vector.to_array() {
        text.push(b' ');
        text.extend_from_slice(ryu::Buffer::new().format(number).as_bytes());
    }
    text.push(b'\n');
}

/// Appends a chunk whose vertices are numbered from `first`.
fn put_chunk(text: &mut Vec<u8>, used: &ChunkUse<'_>, first: u64) {
    text.reserve(BYTES_A_VERTEX * used.mesh.vertices.len() + BYTES_A_CORNER * used.mesh.chunk.index_count);
    used.positions().for_each(|position| put_vector(text, b"v", position));
    used.normals().for_each(|normal| put_vector(text, b"vn", (normal * NORMAL_STEPS).round() / NORMAL_STEPS + 0.0));
    let mut digits = itoa::Buffer::new();
    for triangle in used.triangles() {
        text.push(b'f');
        for corner in triangle {
            let number = digits.format(first + corner as u64).as_bytes();
            [b" ", number, b"//", number].iter().for_each(|part| text.extend_from_slice(part));
        }
        text.push(b'\n');
    }
}

/// Says where a new element or a new colour starts.
struct Headings<'a> {
    plan: &'a MeshPlan,
    names_materials: bool,
    element: Option<usize>,
    colour: Option<Colour>,
}

impl Headings<'_> {
    fn before(&mut self, used: &ChunkUse<'_>) -> String {
        let mut heading = String::new();
        let element = used.occurrence.element;
        if self.element.replace(element) != Some(element) {
            // Some importers split a file by object, and others by group.
            let name = one_word(&self.plan.elements[element].global_id);
            heading = format!("o {name}\ng {name}\n");
            self.colour = None;
        }
        let colour = used.occurrence.colour_of(used.mesh.chunk);
        if self.names_materials && self.colour.replace(colour) != Some(colour) {
            heading += &format!("usemtl {}\n", material_name(colour));
        }
        heading
    }
}

/// `library` is the name of the MTL. Without one, no material is named.
pub(crate) fn write(
    plan: &MeshPlan,
    feed: Feed<'_>,
    library: Option<&str>,
    out: &mut (impl Write + Send),
) -> Result<(), Error> {
    let mut out = std::io::BufWriter::with_capacity(BUFFER_BYTES, out);
    let [x, y, z] = plan.offset();
    writeln!(out, "# Directrix: metres, Z up, tolerance {}, offset {x} {y} {z}", plan.tolerance)?;
    if let Some(name) = library {
        writeln!(out, "mtllib {name}")?;
    }
    let mut headings = Headings { plan, names_materials: library.is_some(), element: None, colour: None };
    // An OBJ numbers its vertices from 1, through the whole file.
    let mut next_vertex = 1;
    flatten::stream(plan, feed, |lot| {
        // Headings and numbers depend on what came before. The rest of each chunk's text does not.
        let mut texts = Vec::with_capacity(lot.len());
        for used in lot {
            texts.push((headings.before(used).into_bytes(), next_vertex));
            next_vertex += used.mesh.vertices.len() as u64;
        }
        texts.par_iter_mut().zip(lot).for_each(|((text, first), used)| put_chunk(text, used, *first));
        Ok(texts.iter().try_for_each(|(text, _)| out.write_all(text))?)
    })?;
    out.write_all(&lines(plan, library.is_some(), next_vertex))?;
    Ok(out.flush()?)
}

/// A group for each alignment, whose vertices are numbered from `first`.
fn lines(plan: &MeshPlan, names_materials: bool, mut first: u64) -> Vec<u8> {
    let mut text = Vec::new();
    for (global_id, alignment) in plan.lines() {
        let name = one_word(global_id);
        text.extend(format!("o {name}\ng {name}\n").bytes());
        if names_materials {
            text.extend(format!("usemtl {}\n", material_name(Alignment::COLOUR)).bytes());
        }
        let points = alignment.polyline(alignment.range(), plan.tolerance);
        for &(_, point) in &points {
            put_vector(&mut text, b"v", point);
        }
        // A row for each segment, since some readers take only two vertices from one.
        for end in first + 1..first + points.len() as u64 {
            text.extend(format!("l {} {end}\n", end - 1).bytes());
        }
        first += points.len() as u64;
    }
    text
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_library_s_name_is_one_word_and_never_the_obj_s_own() {
        for (obj, library) in [("a b/my road #2.obj", "a b/my_road__2.mtl"), ("road.mtl", "road.mtl.mtl")] {
            assert_eq!(super::library_path(obj.as_ref()), std::path::Path::new(library));
        }
    }
}
