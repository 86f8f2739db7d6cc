//! Wavefront OBJ with its MTL: metres, Z up, a group for each element.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::{Path, PathBuf};

use glam::DVec3;
use rayon::prelude::*;

use super::Feed;
use super::placed::{self, Placed};
use crate::base::error::Error;
use crate::model::Colour;
use crate::tessellate::plan::MeshPlan;

/// Normals are written to five decimals.
const NORMAL_STEPS: f64 = 1e5;

/// Where the materials of the OBJ at `path` go. The name must fit on one line of the OBJ.
pub(super) fn library_path(path: &Path) -> PathBuf {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let library = path.with_file_name(stem.trim_start().replace(char::is_control, "_") + ".mtl");
    if library == path { path.with_extension("mtl.mtl") } else { library }
}

fn material_name(colour: Colour) -> String {
    format!("rgba_{:08x}", u32::from_be_bytes(colour.map(|share| (share * 255.0).round() as u8)))
}

/// The text of the MTL.
pub(crate) fn library(plan: &MeshPlan) -> String {
    let colours = plan.occurrences.iter().map(|occurrence| (material_name(occurrence.colour), occurrence.colour));
    let entry = |(name, [r, g, b, opacity]): (String, Colour)| {
        format!("newmtl {name}\nKd {r} {g} {b}\nKs 0 0 0\nd {opacity}\nillum 1\n\n")
    };
    colours.collect::<BTreeMap<_, _>>().into_iter().map(entry).collect()
}

/// A GlobalId as one word that no reader takes for a comment or a continued line.
fn group_name(global_id: &str) -> String {
    global_id.replace(|c: char| c.is_whitespace() || c.is_control() || matches!(c, '#' | '\\'), "_")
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
fn put_chunk(text: &mut Vec<u8>, placed: &Placed<'_>, first: u64) {
    text.reserve(96 * placed.mesh.vertices.len() + 16 * placed.mesh.chunk.index_count);
    placed.positions().for_each(|position| put_vector(text, b"v", position));
    placed.normals().for_each(|normal| put_vector(text, b"vn", (normal * NORMAL_STEPS).round() / NORMAL_STEPS + 0.0));
    let mut digits = itoa::Buffer::new();
    for triangle in placed.triangles() {
        text.push(b'f');
        for corner in triangle {
            let number = digits.format(first + corner as u64).as_bytes();
            [b" ", number, b"//", number].iter().for_each(|part| text.extend_from_slice(part));
        }
        text.push(b'\n');
    }
}

/// `library` is the name of the MTL. Without one, no material is named.
pub(crate) fn write(
    plan: &MeshPlan,
    feed: Feed<'_>,
    library: Option<&str>,
    out: &mut (impl Write + Send),
) -> Result<(), Error> {
    let mut out = std::io::BufWriter::with_capacity(1 << 16, out);
    let [x, y, z] = plan.offset();
    writeln!(out, "# Directrix: metres, Z up, tolerance {}, offset {x} {y} {z}", plan.tolerance)?;
    if let Some(name) = library {
        writeln!(out, "mtllib {name}")?;
    }
    let (mut next_vertex, mut element, mut colour) = (1, None, None);
    placed::stream(plan, feed, |lot| {
        let start = |placed: &Placed<'_>| {
            let (occurrence, mut heading) = (placed.occurrence, String::new());
            if element.replace(occurrence.element) != Some(occurrence.element) {
                // Some importers split a file by object, and others by group.
                let name = group_name(&plan.elements[occurrence.element].global_id);
                (heading, colour) = (format!("o {name}\ng {name}\n"), None);
            }
            if library.is_some() && colour.replace(occurrence.colour) != Some(occurrence.colour) {
                heading += &format!("usemtl {}\n", material_name(occurrence.colour));
            }
            let first = next_vertex;
            next_vertex += placed.mesh.vertices.len() as u64;
            (heading.into_bytes(), first)
        };
        let mut texts: Vec<(Vec<u8>, u64)> = lot.iter().map(start).collect();
        texts.par_iter_mut().zip(lot).for_each(|((text, first), placed)| put_chunk(text, placed, *first));
        Ok(texts.iter().try_for_each(|(text, _)| out.write_all(text))?)
    })?;
    Ok(out.flush()?)
}
