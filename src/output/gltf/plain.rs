//! A GLB without extensions. The chunks' words go into the file as they are.
//!
//! The JSON comes first in a GLB but holds each chunk's bounds, which are known last. So room is left for the
//! accessors of positions, and they are written at the end.

use std::io::{self, SeekFrom};

use super::container::{Container, JSON_START};
use super::scene::SceneBuilder;
use super::schema::{Accessor, AccessorType, Attributes, Buffer, BufferView, Gltf, Primitive};
use super::schema::{component, push, target};
use super::{json, lines};
use crate::base::error::Error;
use crate::model::annotations::Annotations;
use crate::output::destination::Destination;
use crate::output::feed::Feed;
use crate::tessellate::plan::records::VERTEX_WORDS;
use crate::tessellate::plan::{Chunk, MeshPlan};

/// No f32 takes more characters in JSON. It stands in for the bounds while the JSON is measured.
const LONGEST_NUMBER: f32 = -0.000_001_234_567_8;
/// A vertex starts with its position.
const NORMAL_OFFSET: usize = size_of::<[f32; 3]>();
/// A chunk's accessors that need no bounds: its normals and its indices. Those of positions follow all of these.
const SETTLED_A_CHUNK: usize = 2;

/// Adds the views and accessors of the chunks, and returns those of each.
fn lay_out(chunks: &[Chunk], gltf: &mut Gltf<'_>) -> Vec<Primitive> {
    let mut primitives = Vec::with_capacity(chunks.len());
    let mut positions = Vec::with_capacity(chunks.len());
    gltf.buffer_views.reserve_exact(2 * chunks.len());
    gltf.accessors.reserve_exact((SETTLED_A_CHUNK + 1) * chunks.len());
    let mut byte_offset = 0;
    for chunk in chunks {
        let vertex_view = BufferView {
            byte_offset,
            byte_length: 4 * chunk.vertex_words(),
            byte_stride: Some(4 * VERTEX_WORDS),
            target: Some(target::VERTICES),
            ..BufferView::default()
        };
        let (index_type, index_bytes) = if chunk.is_wide { (component::U32, 4) } else { (component::U16, 2) };
        let index_view = BufferView {
            byte_offset: byte_offset + vertex_view.byte_length as u64,
            byte_length: index_bytes * chunk.index_count,
            target: Some(target::INDICES),
            ..BufferView::default()
        };
        byte_offset += 4 * chunk.words() as u64;

        let vectors = Accessor {
            buffer_view: push(&mut gltf.buffer_views, vertex_view),
            component_type: component::F32,
            r#type: AccessorType::Vec3,
            count: chunk.vertex_count,
            ..Accessor::default()
        };
        let indices = Accessor {
            buffer_view: push(&mut gltf.buffer_views, index_view),
            component_type: index_type,
            count: chunk.index_count,
            ..Accessor::default()
        };
        let normal = push(&mut gltf.accessors, Accessor { byte_offset: NORMAL_OFFSET, ..vectors });
        let indices = push(&mut gltf.accessors, indices);
        let bound = Some([LONGEST_NUMBER; 3]);
        let position =
            SETTLED_A_CHUNK * chunks.len() + push(&mut positions, Accessor { min: bound, max: bound, ..vectors });
        primitives.push(Primitive {
            attributes: Attributes { position, normal: Some(normal), ..Attributes::default() },
            indices,
            ..Primitive::default()
        });
    }
    gltf.accessors.append(&mut positions);
    gltf.buffers.push(Buffer { byte_length: byte_offset, extensions: None });
    primitives
}

pub(crate) fn write(
    plan: &MeshPlan,
    annotations: &Annotations,
    feed: Feed<'_>,
    out: &mut impl Destination,
) -> Result<(), Error> {
    let mut gltf = Gltf::default();
    let primitives = lay_out(&plan.chunks, &mut gltf);
    SceneBuilder::new(plan, annotations, &mut gltf, &primitives).build();
    // The lines follow the chunks.
    let lines = lines::add(plan, &mut gltf, plan.output_bytes());
    gltf.buffers[0].byte_length += lines.len() as u64;

    let settled = SETTLED_A_CHUNK * plan.chunks.len();
    out.seek(SeekFrom::Start(JSON_START))?;
    let start_bytes = json::write_start(&gltf, settled, &mut *out)?;
    let room = start_bytes + json::write_end(&gltf, settled, io::sink())?;
    let container = Container::around(room, gltf.buffers[0].byte_length)?;

    out.reserve(container.bytes());
    out.seek(SeekFrom::Start(container.binary_start()))?;
    let mut bounds = Vec::with_capacity(plan.chunks.len());
    feed.stream(plan, &mut |batch| {
        let write = || out.write_all(bytemuck::cast_slice(batch.words));
        let measure = || bounds.extend(batch.meshes().map(|mesh| mesh.bounds()));
        Ok(rayon::join(write, measure).0?)
    })?;
    out.write_all(&lines)?;

    for (primitive, [low, high]) in primitives.iter().zip(bounds) {
        let positions = &mut gltf.accessors[primitive.attributes.position];
        positions.min = Some(low);
        positions.max = Some(high);
    }
    out.seek(SeekFrom::Start(JSON_START + start_bytes))?;
    let end_bytes = json::write_end(&gltf, settled, &mut *out)?;
    container.write_after_json(start_bytes + end_bytes, &mut *out)?;
    out.rewind()?;
    Ok(container.write_header(out)?)
}

#[cfg(test)]
mod tests {
    #[test]
    fn no_bound_is_longer_than_its_stand_in() {
        let length = |number: f32| serde_json::to_string(&number).unwrap().len();
        // A prime step, through every exponent and both signs.
        let numbers = (0..=u32::MAX).step_by(40_009).map(f32::from_bits);
        assert_eq!(numbers.map(length).max(), Some(length(super::LONGEST_NUMBER)));
    }
}
