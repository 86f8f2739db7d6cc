//! Voids that share a stretch of the outline, or of each other.
//!
//! Such a void is a notch: no wall of zero thickness closes it. Matter lies to the left of every edge, so two edges
//! that coincide and run opposite ways have none between them. Both are dropped, and the rest is linked up again.
//! No curve is divided into chords, so the result is exact and serves any tolerance.

use std::borrow::Cow;
use std::collections::HashMap;

use glam::DVec2;

use super::loops::{JOINED, Loop, Profile, Role};
use super::outline::Outline;
use crate::base::diagnostic::Outcome;
use crate::base::limits::Meter;
use crate::geometry::bounds::{Bounds, first_overlap};
use crate::geometry::curve::{Segment, Tag};

/// Points at which a curved edge is sampled for its box.
const BOX_SAMPLES: u32 = 8;
/// The share of its size by which a curve may leave the box of those samples.
const BULGE: f64 = 0.1;
/// Metres. Chords this near their curves tell which outer loop a void lies in.
const CHORD_ERROR: f64 = 1e-4;
/// Steps of work for finding where the corners of two edges lie on each other.
const STEPS_A_PAIR: usize = 100;

#[derive(Clone)]
struct Edge {
    segment: Segment,
    /// That of its start.
    tag: Option<Tag>,
    /// The index of its loop.
    source: usize,
}

impl Edge {
    fn bounds(&self) -> Bounds {
        if let Segment::Line(start, end) = self.segment {
            return Bounds::around([start, end]).grown(JOINED);
        }
        let around =
            Bounds::around((0..=BOX_SAMPLES).map(|i| self.segment.at(f64::from(i) / f64::from(BOX_SAMPLES)).0));
        around.grown(JOINED + BULGE * around.size().max_element())
    }

    fn is_opposite_of(&self, other: &Edge) -> bool {
        let meet = |own: f64| self.segment.at(own).0.distance(other.segment.at(1.0 - own).0) <= JOINED;
        meet(0.0) && meet(1.0) && meet(0.5)
    }
}

impl Profile {
    /// The profile with its shared stretches taken out, if it has any.
    pub fn without_shared_edges(&self, meter: &Meter) -> Outcome<Option<Self>> {
        // The voids of a parameterised shape keep clear of its outline.
        if self.loops.len() < 2 || !self.family.is_empty() {
            return Ok(None);
        }
        let mut loops = Vec::new();
        let mut is_changed = false;
        // Each outer loop with its voids. Parts of a composite that abut stay the parts that they are.
        for part in self.loops.chunk_by(|_, next| next.role == Role::Void) {
            let opened = opened(part, meter)?;
            is_changed |= opened.is_some();
            loops.extend(opened.map_or(Cow::Borrowed(part), Cow::Owned).iter().cloned());
        }
        Ok((is_changed && !loops.is_empty()).then_some(Self { id: self.id, loops, family: "" }))
    }
}

fn opened(loops: &[Loop], meter: &Meter) -> Outcome<Option<Vec<Loop>>> {
    if loops.len() < 2 {
        return Ok(None);
    }
    let edges = split_where_touched(edges_of(loops), meter)?;
    let mut is_dropped = vec![false; edges.len()];
    for_near_pairs(&edges, meter, |i, j| {
        if !is_dropped[i] && !is_dropped[j] && edges[i].is_opposite_of(&edges[j]) {
            is_dropped[i] = true;
            is_dropped[j] = true;
        }
    })?;
    if !is_dropped.contains(&true) {
        return Ok(None);
    }
    let kept: Vec<Edge> = edges.into_iter().zip(is_dropped).filter(|(_, gone)| !gone).map(|(edge, _)| edge).collect();
    let Some(loops) = linked(&kept) else { return Ok(None) };
    // At worst each void is tried in each outer loop.
    let voids = loops.iter().filter(|part| part.role == Role::Void).count();
    meter.spend(voids.saturating_mul(kept.len()) / 8)?;
    Ok(Some(nested(loops)))
}

/// Those that have a length.
fn edges_of(loops: &[Loop]) -> Vec<Edge> {
    let mut edges = Vec::new();
    for (source, part) in loops.iter().enumerate() {
        for index in 0..part.edge_count() {
            let [start, end] = [index, index + 1].map(|corner| part.corners[corner % part.corners.len()].extend(0.0));
            let segment = part.bend(index).cloned().unwrap_or(Segment::Line(start, end));
            if segment.at(0.5).1.length() > JOINED {
                edges.push(Edge { segment, tag: part.tags.get(index).cloned().flatten(), source });
            }
        }
    }
    edges
}

/// Visits the pairs of edges of different loops whose boxes overlap.
fn for_near_pairs(edges: &[Edge], meter: &Meter, mut visit: impl FnMut(usize, usize)) -> Outcome<()> {
    let stopped = first_overlap(edges.iter().map(Edge::bounds).collect(), |i, j| {
        if edges[i].source == edges[j].source {
            return None;
        }
        visit(i, j);
        meter.spend(STEPS_A_PAIR).err()
    });
    stopped.map_or(Ok(()), Err)
}

/// Splits each edge where a corner of another loop lies on it, so that a shared stretch is a whole edge of both.
fn split_where_touched(edges: Vec<Edge>, meter: &Meter) -> Outcome<Vec<Edge>> {
    let mut cuts = HashMap::<usize, Vec<f64>>::new();
    for_near_pairs(&edges, meter, |i, j| {
        for (own, other) in [(i, j), (j, i)] {
            let segment = &edges[own].segment;
            let corner = edges[other].segment.start();
            if corner.distance(segment.start()).min(corner.distance(segment.end())) > JOINED {
                let fraction = segment.nearest(corner);
                if segment.at(fraction).0.distance(corner) <= JOINED {
                    cuts.entry(own).or_default().push(fraction);
                }
            }
        }
    })?;
    let mut split = Vec::with_capacity(edges.len());
    for (index, edge) in edges.into_iter().enumerate() {
        let Some(mut fractions) = cuts.remove(&index) else {
            split.push(edge);
            continue;
        };
        fractions.extend([0.0, 1.0]);
        fractions.sort_by(f64::total_cmp);
        let speed = edge.segment.at(0.5).1.length();
        fractions.dedup_by(|next, last| (*next - *last) * speed <= JOINED);
        for ends in fractions.windows(2) {
            let tag = edge.tag.clone().filter(|_| ends[0] == 0.0);
            split.push(Edge { segment: edge.segment.between(ends[0], ends[1]), tag, source: edge.source });
        }
    }
    Ok(split)
}

/// Closed loops that use every edge, or `None` if an end finds no start.
fn linked(edges: &[Edge]) -> Option<Vec<Loop>> {
    // By the x of their start, so that the edges which start at a point can be looked up.
    let mut by_x: Vec<usize> = (0..edges.len()).collect();
    let x_of = |index: usize| edges[index].segment.start().x;
    by_x.sort_by(|&a, &b| x_of(a).total_cmp(&x_of(b)));
    let mut is_used = vec![false; edges.len()];
    let mut loops = Vec::new();
    for first in 0..edges.len() {
        let mut made = Loop::polygon(Role::Outer, Vec::new());
        let mut current = first;
        while !std::mem::replace(&mut is_used[current], true) {
            let Edge { segment, tag, .. } = &edges[current];
            made.corners.push(segment.start().truncate());
            made.bends.push(matches!(segment, Segment::Curved(_)).then(|| segment.clone()));
            made.tags.push(tag.clone());
            let end = segment.end();
            let from = by_x.partition_point(|&index| x_of(index) < end.x - 2.0 * JOINED);
            let near = by_x[from..].iter().copied().take_while(|&index| x_of(index) <= end.x + 2.0 * JOINED);
            let onward = near.filter(|&index| {
                (index == first || !is_used[index]) && edges[index].segment.start().distance(end) <= 2.0 * JOINED
            });
            // Where loops meet in a point, the sharpest left turn keeps to the same piece of matter.
            let arriving = segment.tangent(1.0).truncate();
            let turn = |index: &usize| arriving.angle_to(edges[*index].segment.tangent(0.0).truncate());
            current = onward.max_by(|a, b| turn(a).total_cmp(&turn(b)))?;
        }
        if made.corners.is_empty() {
            continue;
        }
        if made.bends.iter().all(Option::is_none) {
            made.bends.clear();
        }
        if made.tags.iter().all(Option::is_none) {
            made.tags.clear();
        }
        made.role = if made.signed_area() > 0.0 { Role::Outer } else { Role::Void };
        loops.push(made);
    }
    Some(loops)
}

/// Each outer loop, followed by the voids for which it is the smallest one around them.
fn nested(loops: Vec<Loop>) -> Vec<Loop> {
    let (mut outers, mut voids): (Vec<Loop>, Vec<Loop>) = loops.into_iter().partition(|part| part.role == Role::Outer);
    if outers.len() == 1 {
        outers.append(&mut voids);
        return outers;
    }
    outers.sort_by(|a, b| a.signed_area().total_cmp(&b.signed_area()));
    let mut ordered = Vec::new();
    for outer in outers {
        let alone = Profile { id: 0, loops: vec![outer], family: "" };
        let outline = Outline::new(&alone, Some(&alone.divisions(CHORD_ERROR)));
        ordered.extend(alone.loops);
        ordered.extend(voids.extract_if(.., |void| outline.contains(middle_of_first_edge(void))));
    }
    ordered
}

/// Unlike a corner, it cannot be a point where the loop touches another.
fn middle_of_first_edge(part: &Loop) -> DVec2 {
    let next = part.corners[1 % part.corners.len()];
    part.bend(0).map_or(part.corners[0].midpoint(next), |bend| bend.at(0.5).0.truncate())
}
