//! Binary glTF. The chunks' words go into the file as they are.
//!
//! The JSON comes first in a GLB but holds each chunk's bounds, which are known last. So room is left for it, and it
//! is written at the end.

mod decompose;
mod json;

use std::io::SeekFrom;

use self::json::Document;
use super::{Destination, Feed};
use crate::base::error::Error;
use crate::tessellate::plan::MeshPlan;

const HEADERS: u64 = 12 + 8 + 8;

pub(crate) fn write(plan: &MeshPlan, feed: Feed<'_>, out: &mut impl Destination) -> Result<(), Error> {
    let document = Document::new(plan);
    let (json_bytes, binary_bytes) = (document.room() as u64, plan.output_bytes());
    let whole = HEADERS + json_bytes + binary_bytes;
    let Ok(whole) = u32::try_from(whole) else {
        return Err(Error::Usage(format!(
            "the GLB would take {:.1} GiB, and the format holds 4: raise `Options::tolerance`, split the model with `Options::include`, \
             or write OBJ",
            whole as f64 / f64::from(1 << 30)
        )));
    };
    out.reserve(whole.into());
    out.seek(SeekFrom::Start(HEADERS + json_bytes))?;
    let mut bounds = Vec::with_capacity(plan.chunks.len());
    feed.stream(plan, &mut |batch| {
        let write = || out.write_all(bytemuck::cast_slice(batch.words));
        Ok(rayon::join(write, || bounds.extend(batch.meshes().map(|mesh| mesh.bounds()))).0?)
    })?;

    let header = [u32::from_le_bytes(*b"glTF"), 2, whole, json_bytes as u32, u32::from_le_bytes(*b"JSON")];
    out.rewind()?;
    out.write_all(bytemuck::cast_slice(&header))?;
    out.write_all(&document.finish(&bounds))?;
    out.write_all(bytemuck::cast_slice(&[binary_bytes as u32, u32::from_le_bytes(*b"BIN\0")]))?;
    Ok(())
}
