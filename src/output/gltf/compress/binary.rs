//! The binary part of a compressed GLB, with the buffer views and accessors that describe it.

use std::io::{self, Seek, Write};

use tempfile::SpooledTempFile;

use super::codec::{Pack, Stream};
use crate::base::error::Error;
use crate::output::gltf::container::{ALIGNMENT, Container};
use crate::output::gltf::extensions::{CompressedView, Fallback, MESHOPT, Meshopt, QUANTIZATION};
use crate::output::gltf::schema::{Accessor, AccessorType, Attributes, Buffer, BufferView, Gltf, Primitive};
use crate::output::gltf::schema::{component, push, target};
use crate::output::gltf::{json, lines};
use crate::tessellate::plan::MeshPlan;

/// More than this waits for the JSON in a temporary file.
const BYTES_IN_MEMORY: usize = 16 << 20;
/// The GLB's own buffer, and the one that decoding fills.
const STORED: usize = 0;
const DECODED: usize = 1;

/// Sizes are known only after compressing, and the JSON that gives them comes first. So the data waits here.
pub(crate) struct Binary {
    spool: SpooledTempFile,
    stored_bytes: u64,
    decoded_bytes: u64,
}

impl Default for Binary {
    fn default() -> Self {
        Self { spool: SpooledTempFile::new(BYTES_IN_MEMORY), stored_bytes: 0, decoded_bytes: 0 }
    }
}

impl Binary {
    /// Returns where the bytes start.
    fn store(&mut self, bytes: &[u8]) -> io::Result<u64> {
        let start = self.stored_bytes;
        let padded = (bytes.len() as u64).next_multiple_of(ALIGNMENT);
        self.spool.write_all(bytes)?;
        self.spool.write_all(&[0; ALIGNMENT as usize][..padded as usize - bytes.len()])?;
        self.stored_bytes += padded;
        Ok(start)
    }

    /// Adds a view that is not compressed, and returns its index.
    pub(super) fn add_bytes(&mut self, gltf: &mut Gltf<'_>, bytes: &[u8]) -> io::Result<usize> {
        let byte_offset = self.store(bytes)?;
        let view = BufferView { buffer: STORED, byte_offset, byte_length: bytes.len(), ..BufferView::default() };
        Ok(push(&mut gltf.buffer_views, view))
    }

    /// Adds a plan's lines, which are too small to be worth compressing.
    pub(super) fn add_lines(&mut self, gltf: &mut Gltf<'_>, plan: &MeshPlan) -> io::Result<()> {
        self.store(&lines::add(plan, gltf, self.stored_bytes)).map(drop)
    }

    /// Adds a compressed view, and returns its index.
    pub(super) fn add_stream(
        &mut self,
        gltf: &mut Gltf<'_>,
        stream: &Stream,
        target: Option<u32>,
    ) -> io::Result<usize> {
        let compressed = CompressedView {
            buffer: STORED,
            byte_offset: self.store(&stream.bytes)?,
            byte_length: stream.bytes.len(),
            byte_stride: stream.stride,
            count: stream.count,
            mode: stream.mode,
            filter: stream.filter,
        };
        let view = BufferView {
            buffer: DECODED,
            byte_offset: self.decoded_bytes,
            byte_length: stream.count * stream.stride,
            byte_stride: (target == Some(target::VERTICES)).then_some(stream.stride),
            target,
            extensions: Some(Box::new(Meshopt { meshopt: compressed })),
        };
        self.decoded_bytes += (view.byte_length as u64).next_multiple_of(ALIGNMENT);
        Ok(push(&mut gltf.buffer_views, view))
    }

    /// Adds a pack's views and accessors, and returns its primitives, which still need their materials.
    pub fn add_pack(&mut self, gltf: &mut Gltf<'_>, pack: &Pack) -> io::Result<Vec<Primitive>> {
        // Each of these describes a whole view, and is narrowed below to one primitive after another.
        let mut whole = |stream: &Stream, target: u32, r#type: AccessorType, component_type: u32| {
            let buffer_view = self.add_stream(gltf, stream, Some(target))?;
            let normalized = matches!(component_type, component::I8 | component::U8);
            let accessor = Accessor { buffer_view, r#type, component_type, normalized, ..Accessor::default() };
            io::Result::Ok(Slicer { accessor, stride: stream.stride })
        };
        let index_type = if pack.indices.stride == 2 { component::U16 } else { component::U32 };
        let mut indices = whole(&pack.indices, target::INDICES, AccessorType::Scalar, index_type)?;
        let mut attribute = |stream: &Stream, r#type, component| whole(stream, target::VERTICES, r#type, component);
        let mut positions = attribute(&pack.positions, AccessorType::Vec3, component::F32)?;
        let mut normals = attribute(&pack.normals, AccessorType::Vec3, component::I8)?;
        let colours = pack.colours.as_ref().map(|stream| attribute(stream, AccessorType::Vec4, component::U8));
        let mut colours = colours.transpose()?;
        let features = pack.features.as_ref().map(|stream| attribute(stream, AccessorType::Scalar, component::F32));
        let mut features = features.transpose()?;

        let accessors = &mut gltf.accessors;
        let mut primitives = Vec::with_capacity(pack.extents.len());
        for extent in &pack.extents {
            let mut bounded = positions.next(extent.vertices);
            bounded.min = Some(extent.low.to_array());
            bounded.max = Some(extent.high.to_array());
            let attributes = Attributes {
                position: push(accessors, bounded),
                normal: Some(push(accessors, normals.next(extent.vertices))),
                colour: colours.as_mut().map(|colours| push(accessors, colours.next(extent.vertices))),
                feature: features.as_mut().map(|features| push(accessors, features.next(extent.vertices))),
            };
            let indices = push(accessors, indices.next(extent.indices));
            primitives.push(Primitive { attributes, indices, ..Primitive::default() });
        }
        Ok(primitives)
    }

    /// Writes the whole GLB.
    pub fn finish(mut self, mut gltf: Gltf<'_>, mut out: impl Write) -> Result<(), Error> {
        gltf.buffers = vec![Buffer { byte_length: self.stored_bytes, extensions: None }];
        // A file of nothing but lines has nothing to decode.
        if self.decoded_bytes > 0 {
            gltf.require(MESHOPT);
            gltf.require(QUANTIZATION);
            let fallback = Some(Meshopt { meshopt: Fallback { fallback: true } });
            gltf.buffers.push(Buffer { byte_length: self.decoded_bytes, extensions: fallback });
        }
        let mut text = Vec::new();
        let json_bytes = json::write_start(&gltf, 0, &mut text)? + json::write_end(&gltf, 0, &mut text)?;
        let container = Container::around(json_bytes, self.stored_bytes)?;
        container.write_header(&mut out)?;
        out.write_all(&text)?;
        container.write_after_json(json_bytes, &mut out)?;
        self.spool.rewind()?;
        match self.spool.into_inner() {
            tempfile::SpooledData::InMemory(bytes) => out.write_all(bytes.get_ref())?,
            tempfile::SpooledData::OnDisk(mut file) => _ = io::copy(&mut file, &mut out)?,
        }
        Ok(())
    }
}

/// Cuts a view into consecutive accessors.
struct Slicer {
    /// The next one, but for its count.
    accessor: Accessor,
    stride: usize,
}

impl Slicer {
    fn next(&mut self, count: usize) -> Accessor {
        let accessor = Accessor { count, ..self.accessor };
        self.accessor.byte_offset += count * self.stride;
        accessor
    }
}
