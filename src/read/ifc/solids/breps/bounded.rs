//! Bounded surfaces as items, each a B-rep of one face.

use std::sync::Arc;

use glam::{DAffine3, DVec2, DVec3};

use crate::base::diagnostic::{Outcome, refuse};
use crate::geometry::brep::{Brep, Edge, EdgeUse, Face};
use crate::geometry::curve::{Curve, Segment};
use crate::geometry::surface::{Extent, Surface};
use crate::read::ifc::curves;
use crate::read::ifc::reader::Reader;
use crate::read::ifc::surfaces::surface;
use crate::read::ifc::values::{LARGEST_LENGTH, optional_list};
use crate::read::step::Record;

/// Metres by which a boundary may stray from its plane and still lie in it.
const IN_PLANE: f64 = 1e-4;
/// The share of a range or a period by which a rounded trim may miss it.
const ROUNDING: f64 = 1e-5;

pub(crate) fn curve_bounded_plane(reader: &mut Reader<'_>, record: &Record<'_>) -> Outcome<Brep> {
    let [basis, outer_boundary, inner_boundaries] = record.attributes();
    let plane = surface(reader, basis)?.surfaces.swap_remove(0);
    if !plane.is_plane() {
        refuse!(WrongType, record.id, "{} is a curved surface, where IFCPLANE belongs", basis.place());
    }
    let mut brep = Brep { id: record.id, ..Brep::default() };
    let mut face = Face { id: record.id, ..Face::default() };
    for value in [outer_boundary].into_iter().chain(optional_list(inner_boundaries)?) {
        let mut curve = in_plane(curves::curve(reader, value)?, plane.place);
        // The face takes its normal from its loops, and it must be the plane's.
        if twice_area(&curve) < 0.0 {
            curve = curve.reversed();
        }
        let as_edge = |(segment, _): (Segment, f64)| {
            brep.add_edge(Edge::along(record.id, [segment.start(), segment.end()], curves::counted([segment])))
        };
        let mut edges: Vec<EdgeUse> = curve.transformed(&plane.place).segments.into_iter().map(as_edge).collect();
        // Programs often leave out the side that closes a polyline.
        let ends = [brep.edges[edges[edges.len() - 1].edge].ends[1], brep.edges[edges[0].edge].ends[0]];
        edges.push(brep.add_edge(Edge::straight(record.id, ends)));
        face.loops.push(edges);
    }
    brep.faces.push(Face { surface: Some(plane), ..face });
    Ok(brep)
}

fn samples(curve: &Curve) -> impl Iterator<Item = DVec3> {
    curve.segments.iter().flat_map(|(segment, _)| [0.0, 0.25, 0.5, 0.75, 1.0].map(|fraction| segment.at(fraction).0))
}

/// A boundary in the coordinates of its plane, as the schema has it. Some programs give it in the item's.
fn in_plane(curve: Curve, plane: DAffine3) -> Curve {
    let is_flat = |curve: &Curve| samples(curve).all(|point| point.z.abs() <= IN_PLANE);
    if is_flat(&curve) {
        return curve;
    }
    Some(curve.clone().transformed(&plane.inverse())).filter(is_flat).unwrap_or(curve)
}

/// Roughly, and positive if the curve runs anticlockwise in the xy plane.
fn twice_area(curve: &Curve) -> f64 {
    let start = curve.segments[0].0.start();
    samples(curve).zip(samples(curve).skip(1)).map(|(from, to)| (from - start).cross(to - start).z).sum()
}

pub(crate) fn rectangular_trimmed(reader: &mut Reader<'_>, record: &Record<'_>) -> Outcome<Brep> {
    let [basis, u1, v1, u2, v2, u_sense, v_sense] = record.attributes();
    let readings = reader.nested(record.id, |reader| surface(reader, basis))?;
    let surface = &readings.surfaces[0];
    let first = DVec2::new(u1.number()?, v1.number()?) * readings.units;
    let second = DVec2::new(u2.number()?, v2.number()?) * readings.units;
    let senses = [u_sense, v_sense].map(|sense| sense.boolean() != Some(false));
    let ranges = [0, 1].map(|axis| trimmed_range(&surface.extents[axis], [first[axis], second[axis]], senses[axis]));
    let [Some([u_low, u_high]), Some([v_low, v_high])] = ranges else {
        refuse!(Degenerate, record.id, "the trims are equal, or lie beyond the surface");
    };

    // A whole turn makes two sides one seam, and a pole makes a side one point. Both are found when it is meshed.
    let corners = [[u_low, v_low], [u_high, v_low], [u_high, v_high], [u_low, v_high]].map(DVec2::from);
    let mut brep = Brep { id: record.id, ..Brep::default() };
    let sides = (0..4).map(|i| brep.add_edge(side(record.id, surface, [corners[i], corners[(i + 1) % 4]], i % 2)));
    let mut edges: Vec<EdgeUse> = sides.collect();
    // Running against one parameter turns the normal over, and running against both turns it back.
    let is_reversed = senses[0] != senses[1];
    if is_reversed {
        edges = edges.into_iter().rev().map(EdgeUse::reversed).collect();
    }
    let surface = Some(surface.clone());
    brep.faces.push(Face {
        id: record.id,
        surface,
        is_reversed,
        loops: vec![edges],
        has_outer_loop: true,
        ..Face::default()
    });
    Ok(brep)
}

/// The lower and the higher value. On a closed surface the sense says which way round it is from the first trim.
fn trimmed_range(extent: &Extent, [from, to]: [f64; 2], is_forward: bool) -> Option<[f64; 2]> {
    if from == to || from.abs().max(to.abs()) > LARGEST_LENGTH {
        return None;
    }
    if let Some(period) = extent.period {
        let [low, high] = if is_forward { [from, to] } else { [to, from] };
        let sweep = (high - low).rem_euclid(period);
        let is_whole = sweep.min(period - sweep) < ROUNDING * period && (high - low).abs() > period / 2.0;
        return Some([low, low + if is_whole { period } else { sweep }]);
    }
    let [first, last] = extent.range();
    let slack = if extent.joints.is_empty() { 0.0 } else { ROUNDING * (last - first) };
    let [low, high] = [from.min(to), from.max(to)];
    let is_on_surface = low >= first - slack && high <= last + slack;
    let low = if low < first + slack { first } else { low };
    let high = if high > last - slack { last } else { high };
    is_on_surface.then_some([low, high])
}

/// The edge between two corners that differ on `axis`, with a segment for each span of the surface.
fn side(id: u64, surface: &Arc<Surface>, [from, to]: [DVec2; 2], axis: usize) -> Edge {
    let extent = &surface.extents[axis];
    let mut joints = extent.within(&extent.joints, [from[axis].min(to[axis]), from[axis].max(to[axis])]);
    if to[axis] < from[axis] {
        joints.reverse();
    }
    let at_joint = |value: f64| if axis == 0 { from.with_x(value) } else { from.with_y(value) };
    let stops: Vec<DVec2> = [from].into_iter().chain(joints.into_iter().map(at_joint)).chain([to]).collect();
    let segments = stops.windows(2).map(|pair| Segment::Line(pair[0].extend(0.0), pair[1].extend(0.0))).collect();
    Edge { id, ends: [from, to].map(|uv| surface.at(uv).point), segments, surface: Some(surface.clone()) }
}
