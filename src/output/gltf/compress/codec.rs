//! Encodes triangles as EXT_meshopt_compression has them. Positions lose nothing; normals keep 8 bits.

use glam::Vec3;

use crate::output::gltf::extensions::{Filter, Mode};
use crate::tessellate::plan::MOST_NARROW_VERTICES;

/// The extension allows only the first version of the vertex codec, which has no levels.
const VERTEX_CODEC: Option<i32> = Some(0);
/// The exponential filter stores a number as 8 bits of exponent and these of signed mantissa.
const MANTISSA_BITS: u32 = 24;
/// The exponents that the filter's decoders must handle.
const EXPONENTS: std::ops::RangeInclusive<i32> = -100..=100;
/// What a signed byte of a normal reads as 1.
const BYTE_ONE: f32 = 127.0;

/// One primitive.
#[derive(Default)]
pub(crate) struct Geometry {
    pub positions: Vec<[f32; 3]>,
    /// From [`Geometry::octahedral`].
    pub normals: Vec<[i8; 4]>,
    /// Linear colour and opacity for each vertex, or empty.
    pub colours: Vec<[u8; 4]>,
    /// The row of the property table for each vertex, or empty.
    pub features: Vec<f32>,
    pub triangles: Vec<[u32; 3]>,
}

impl Geometry {
    /// A direction as the octahedral filter stores it, to within a degree. Its length does not matter.
    #[inline]
    pub fn octahedral(normal: Vec3) -> [i8; 4] {
        // Onto the octahedron |x| + |y| + |z| = 1, whose lower half is then folded outward over the upper one.
        let on = normal / normal.abs().element_sum();
        let folded = [(1.0 - on.y.abs()).copysign(on.x), (1.0 - on.x.abs()).copysign(on.y)];
        let [u, v] = if on.z >= 0.0 { [on.x, on.y] } else { folded };
        let byte = |share: f32| (share * BYTE_ONE + 0.5_f32.copysign(share)) as i8;
        [byte(u), byte(v), BYTE_ONE as i8, 0]
    }
}

/// The content of one buffer view, compressed.
pub(super) struct Stream {
    pub bytes: Vec<u8>,
    pub count: usize,
    pub stride: usize,
    pub mode: Mode,
    pub filter: Option<Filter>,
}

impl Stream {
    pub fn of<T: bytemuck::Pod>(items: &[T], filter: Option<Filter>) -> Self {
        let bytes = meshopt::encode_vertex_buffer_level(items, 0, VERTEX_CODEC).expect("encoding cannot fail");
        Self { bytes, count: items.len(), stride: size_of::<T>(), mode: Mode::Attributes, filter }
    }
}

/// What the accessors of one primitive need to know.
pub(super) struct Extent {
    pub vertices: usize,
    pub indices: usize,
    pub low: Vec3,
    pub high: Vec3,
}

/// Primitives that share their buffer views, which spares the JSON and the codecs' overhead for small ones.
pub(crate) struct Pack {
    pub(super) extents: Vec<Extent>,
    pub(super) positions: Stream,
    pub(super) normals: Stream,
    pub(super) colours: Option<Stream>,
    pub(super) features: Option<Stream>,
    pub(super) indices: Stream,
}

impl Pack {
    /// All the geometries have the same attributes, and none is empty.
    pub fn encode(geometries: &[Geometry]) -> Self {
        fn joined<T: Clone>(geometries: &[Geometry], part: impl Fn(&Geometry) -> &[T]) -> Vec<T> {
            geometries.iter().map(part).collect::<Vec<_>>().concat()
        }
        let extents: Vec<Extent> = geometries.iter().map(extent).collect();

        let mut filtered = Vec::with_capacity(extents.iter().map(|extent| extent.vertices).sum());
        let mut each = geometries.iter().zip(&extents);
        let positions = if each.all(|(geometry, extent)| as_integers(&geometry.positions, extent, &mut filtered)) {
            Stream::of(&filtered, Some(Filter::Exponential))
        } else {
            // Larger, but as exact.
            Stream::of(&joined(geometries, |geometry| &geometry.positions), None)
        };

        let triangles = joined(geometries, |geometry| &geometry.triangles);
        let most_vertices = extents.iter().map(|extent| extent.vertices).max().unwrap_or(0);
        let indices = Stream {
            bytes: meshopt::encode_index_buffer(triangles.as_flattened(), most_vertices).expect("encoding cannot fail"),
            count: 3 * triangles.len(),
            stride: if most_vertices > MOST_NARROW_VERTICES { 4 } else { 2 },
            mode: Mode::Triangles,
            filter: None,
        };
        let colours = joined(geometries, |geometry| &geometry.colours);
        let features = joined(geometries, |geometry| &geometry.features);
        Self {
            positions,
            normals: Stream::of(&joined(geometries, |geometry| &geometry.normals), Some(Filter::Octahedral)),
            colours: (!colours.is_empty()).then(|| Stream::of(&colours, None)),
            features: (!features.is_empty()).then(|| Stream::of(&features, None)),
            indices,
            extents,
        }
    }
}

fn extent(geometry: &Geometry) -> Extent {
    let mut low = Vec3::INFINITY;
    let mut high = Vec3::NEG_INFINITY;
    for &position in &geometry.positions {
        low = low.min(position.into());
        high = high.max(position.into());
    }
    Extent { vertices: geometry.positions.len(), indices: 3 * geometry.triangles.len(), low, high }
}

/// Appends positions as multiples of one power of two, in the form of the exponential filter. Returns false if that
/// would change any: the filter's signed mantissa reaches only half as far on a grid as f32 does.
fn as_integers(positions: &[[f32; 3]], extent: &Extent, words: &mut Vec<[u32; 3]>) -> bool {
    // The finest step with which the largest coordinate still fits…
    let largest = extent.low.abs().max(extent.high.abs()).max_element();
    let finest = (f64::from(largest).log2().floor().max(-200.0) as i32) + 2 - MANTISSA_BITS as i32;
    if !EXPONENTS.contains(&finest) {
        return false;
    }
    let steps_a_metre = 2_f32.powi(-finest);
    let mut all_bits = 0;
    let mut is_exact = true;
    for &coordinate in positions.as_flattened() {
        let steps = (coordinate * steps_a_metre) as i32;
        is_exact &= steps as f32 == coordinate * steps_a_metre;
        all_bits |= steps;
    }
    // …made coarser by the low bits that all coordinates leave zero. That finds the grid, whatever made the mesh.
    let spare_bits = all_bits.trailing_zeros().min(MANTISSA_BITS);
    let exponent = ((finest + spare_bits as i32) as u32) << MANTISSA_BITS;
    let mantissa = |coordinate: f32| ((coordinate * steps_a_metre) as i32 >> spare_bits) as u32;
    let word = |coordinate: f32| exponent | mantissa(coordinate) & ((1 << MANTISSA_BITS) - 1);
    words.extend(positions.iter().map(|position| position.map(word)));
    is_exact
}

#[cfg(test)]
mod tests {
    use super::*;

    fn filtered(positions: &[[f32; 3]]) -> Option<Vec<[f32; 3]>> {
        let geometry = Geometry { positions: positions.to_vec(), ..Geometry::default() };
        let mut words = Vec::new();
        as_integers(positions, &extent(&geometry), &mut words).then_some(())?;
        meshopt::decode_filter_exp(&mut words);
        Some(words.into_iter().map(|vector| vector.map(f32::from_bits)).collect())
    }

    #[test]
    fn the_exponential_filter_is_exact_or_is_not_used() {
        let unit = 2_f32.powi(-15);
        for exact in [[[256.0 - unit, -3.0, unit], [unit - 256.0, 0.0, 7.5]], [[1024.0, -4096.0, 0.0], [0.0; 3]]] {
            assert_eq!(filtered(&exact).unwrap(), exact);
        }
        assert_eq!(filtered(&[[256.0 + unit, 0.0, 0.0]]), None);
        assert_eq!(filtered(&[[100.0, 1e-9, 0.0]]), None);
    }

    #[test]
    fn a_normal_comes_back_within_its_bound() {
        let steps = || (-9..=9).map(|step| step as f32 / 7.0);
        let all = steps().flat_map(|x| steps().flat_map(move |y| steps().map(move |z| Vec3::new(x, y, z))));
        for normal in all.filter_map(Vec3::try_normalize) {
            let mut stored = [Geometry::octahedral(normal)];
            meshopt::decode_filter_oct(&mut stored);
            let [x, y, z, _] = stored[0].map(f32::from);
            assert!(Vec3::new(x, y, z).angle_between(normal).to_degrees() < 1.3, "{normal}");
        }
    }
}
