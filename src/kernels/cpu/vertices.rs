//! Writes positions and normals: `frame * lerp(a, b, t)`. The twin of shaders/vertices.wgsl.

use fearless_simd::prelude::*;

use super::frames::{Frames, frames};
use super::lanes::{LANES, Lanes, Vectors};
use crate::tessellate::plan::records::{Program, Span, VERTEX_WORDS};

/// Tangents are taken a little inside the leg, where an edge that starts as a point already has a direction.
const INSIDE: f32 = 0.001;

type Vertex = [f32; VERTEX_WORDS];

/// What eight columns read from their points, which is the same for every ring of a span: the point and its change
/// along the leg, then the tangent and its change.
pub(super) type Columns = [[[f32; LANES]; 3]; 4];

#[inline(always)]
fn gather(program: &Program, span: &Span, groups: &mut Vec<Columns>) {
    let columns = &program.columns[span.columns as usize..][..span.column_count as usize];
    let first = &program.points[span.first_points as usize..];
    let second = &program.points[span.second_points as usize..];
    groups.resize(columns.len().div_ceil(LANES), Columns::default());
    for (columns, [start, change, edge, edge_change]) in columns.chunks(LANES).zip(groups) {
        for (lane, column) in (0..LANES).zip(columns) {
            let [point, behind, ahead] = [column.point, column.behind, column.ahead].map(|index| index as usize);
            let [a, a_behind, a_ahead] = [first[point], first[behind], first[ahead]];
            let [b, b_behind, b_ahead] = [second[point], second[behind], second[ahead]];
            for axis in 0..3 {
                let tangent = a_ahead[axis] - a_behind[axis];
                start[axis][lane] = a[axis];
                change[axis][lane] = b[axis] - a[axis];
                edge[axis][lane] = tangent;
                edge_change[axis][lane] = b_ahead[axis] - b_behind[axis] - tangent;
            }
        }
    }
}

/// One ring's frame, the same in every lane.
struct Ring<S: Simd> {
    axes: [Vectors<S>; 3],
    origin: Vectors<S>,
    velocity: Vectors<S>,
    spin: Vectors<S>,
    t: Lanes<S>,
    inside: Lanes<S>,
}

impl<S: Simd> Ring<S> {
    #[inline(always)]
    fn new(simd: S, frames: &Frames<S>, lane: usize) -> Self {
        let axes = &frames.axes;
        let t = frames.t[lane];
        Self {
            axes: [axes[0].spread(simd, lane), axes[1].spread(simd, lane), axes[2].spread(simd, lane)],
            origin: frames.origin.spread(simd, lane),
            velocity: frames.velocity.spread(simd, lane),
            spin: frames.spin.spread(simd, lane),
            t: Lanes::splat(simd, t),
            inside: Lanes::splat(simd, t.clamp(INSIDE, 1.0 - INSIDE)),
        }
    }

    /// The positions and normals of eight columns.
    #[inline(always)]
    fn vertices<const IS_RIGID: bool>(
        &self,
        simd: S,
        span: &Span,
        per_unit: f32,
        columns: &Columns,
    ) -> [Vectors<S>; 2] {
        let start = Vectors::load(simd, &columns[0]);
        let change = Vectors::load(simd, &columns[1]);
        let edge = Vectors::load(simd, &columns[2]);
        let edge_change = Vectors::load(simd, &columns[3]);
        let [x_axis, y_axis, z_axis] = self.axes;

        let point = if IS_RIGID { start } else { change.times_plus(self.t, start) };
        let from_anchor =
            x_axis.times_plus(point.x, y_axis.times_plus(point.y, z_axis.times_plus(point.z, self.origin)));
        // Rounded from the anchor and only then moved, so that every chunk gets the same grid point.
        let on_grid = (from_anchor * per_unit).round();
        let position = on_grid.times_plus(Lanes::splat(simd, span.unit), Vectors::splat(simd, span.offset));

        // The normal is square to the profile's tangent and to the point's own velocity, with its taper and twist.
        let across = if IS_RIGID { edge } else { edge_change.times_plus(self.inside, edge) };
        let velocity =
            if IS_RIGID { self.velocity } else { change.times_plus(Lanes::splat(simd, span.t_step), self.velocity) };
        let along = self.spin.cross_plus(point, velocity);
        let local = across.cross_plus(along, Vectors::splat(simd, span.normal)).normalize(simd);
        [position, x_axis.times_plus(local.x, y_axis.times_plus(local.y, z_axis * local.z))]
    }
}

/// Turns six rows of eight numbers into eight vertices. Zipping the rows in pairs halves the stores.
#[inline(always)]
fn store<S: Simd>([position, normal]: [Vectors<S>; 2], output: &mut [Vertex; LANES]) {
    let pairs: [(Lanes<S>, Lanes<S>); 3] = [(position.x, position.y), (position.z, normal.x), (normal.y, normal.z)];
    let output: &mut [[[f32; 2]; 3]; LANES] = bytemuck::cast_mut(output);
    for (pair, (even, odd)) in pairs.into_iter().enumerate() {
        let zipped: [[f32; 2]; LANES] = bytemuck::cast([*even.zip_low(odd), *even.zip_high(odd)]);
        for lane in 0..LANES {
            output[lane][pair] = zipped[lane];
        }
    }
}

/// Spans are written in order: a ring's last group of eight spills into what follows, and is overwritten.
#[inline(always)]
pub(super) fn vertices<S: Simd>(simd: S, program: &Program, groups: &mut Vec<Columns>, output: &mut [Vertex]) {
    let mut gathered = None;
    for span in &program.spans {
        // The spans of one leg read the same points.
        let wanted = Some([span.columns, span.column_count, span.first_points, span.second_points]);
        if std::mem::replace(&mut gathered, wanted) != wanted {
            gather(program, span, groups);
        }
        // Most legs keep their section, which saves a sixth of the arithmetic.
        match span.first_points == span.second_points {
            true => rings::<S, true>(simd, program, span, groups, output),
            false => rings::<S, false>(simd, program, span, groups, output),
        }
    }
}

#[inline(always)]
fn rings<S: Simd, const IS_RIGID: bool>(
    simd: S,
    program: &Program,
    span: &Span,
    groups: &[Columns],
    output: &mut [Vertex],
) {
    let rings = span.ring_count as usize;
    let width = span.column_count as usize;
    let output = &mut output[span.output as usize / VERTEX_WORDS..];
    let (mut last, per_unit) = ([Vertex::default(); LANES], 1.0 / span.unit);
    for first_ring in (0..rings).step_by(LANES) {
        let frames = frames(simd, span, &program.pieces[span.piece as usize], first_ring);
        for lane in 0..LANES.min(rings - first_ring) {
            let ring = Ring::new(simd, &frames, lane);
            for (group, columns) in groups.iter().enumerate() {
                // Only at the end of the chunk is there no room for eight. Then they go through `last`.
                let rest = &mut output[(first_ring + lane) * width + group * LANES..];
                store(
                    ring.vertices::<IS_RIGID>(simd, span, per_unit, columns),
                    rest.first_chunk_mut().unwrap_or(&mut last),
                );
                if rest.len() < LANES {
                    rest.copy_from_slice(&last[..rest.len()]);
                }
            }
        }
    }
}
