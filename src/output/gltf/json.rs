//! Writes a GLB's JSON, with its long lists turned into text on all threads.
//!
//! The accessors come last, so the text can be written in two parts: all that is settled, and then those accessors
//! that wait for their bounds.

use std::io::{self, Write};

use rayon::prelude::*;
use serde::Serialize;

use super::schema::{Gltf, TASK_OBJECTS, list_text};

/// Tasks whose text is held at a time: a few megabytes.
const TASKS_A_ROUND: usize = 128;

/// Passes text on, and counts its bytes.
struct Text<W> {
    out: W,
    bytes: u64,
}

impl<W: Write> Text<W> {
    fn put(&mut self, text: &[u8]) -> io::Result<()> {
        self.bytes += text.len() as u64;
        self.out.write_all(text)
    }

    /// The objects from `first` on, each after a comma unless it opens the list.
    fn put_objects<T: Serialize + Sync>(&mut self, objects: &[T], first: usize) -> io::Result<()> {
        let text_from = |start: usize| list_text(&objects[start..objects.len().min(start + TASK_OBJECTS)], start);
        let starts: Vec<usize> = (first..objects.len()).step_by(TASK_OBJECTS).collect();
        for round in starts.chunks(TASKS_A_ROUND) {
            let texts: Vec<Vec<u8>> = round.par_iter().map(|&start| text_from(start)).collect();
            texts.iter().try_for_each(|text| self.put(text))?;
        }
        Ok(())
    }

    /// Closes the list before, and writes the next one but for its closing bracket.
    fn put_next_list<T: Serialize + Sync>(&mut self, name: &str, objects: &[T]) -> io::Result<()> {
        self.put(format!(r#"],"{name}":["#).as_bytes())?;
        self.put_objects(objects, 0)
    }
}

/// Writes the text up to and with the first `settled` accessors, and returns its length.
pub(super) fn write_start(gltf: &Gltf<'_>, settled: usize, out: impl Write) -> io::Result<u64> {
    let mut text = Text { out, bytes: 0 };
    let mut short_fields = serde_json::to_vec(gltf)?;
    // The object stays open for the lists.
    short_fields.pop();
    text.put(&short_fields)?;
    text.put(br#","nodes":["#)?;
    gltf.node_pages.iter().try_for_each(|page| text.put(page))?;
    text.put_next_list("meshes", &gltf.meshes)?;
    text.put_next_list("materials", &gltf.materials)?;
    text.put_next_list("buffers", &gltf.buffers)?;
    text.put_next_list("bufferViews", &gltf.buffer_views)?;
    text.put_next_list("accessors", &gltf.accessors[..settled])?;
    Ok(text.bytes)
}

/// Writes the rest of the text, and returns its length.
pub(super) fn write_end(gltf: &Gltf<'_>, settled: usize, out: impl Write) -> io::Result<u64> {
    let mut text = Text { out, bytes: 0 };
    text.put_objects(&gltf.accessors, settled)?;
    text.put(b"]}")?;
    Ok(text.bytes)
}
