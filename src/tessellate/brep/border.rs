//! The points that a face needs on its edges, beyond those that the edges need for themselves.

use glam::{DVec2, DVec3};
use rustc_hash::FxHashMap;

use super::chart::Chart;
use super::chords::foot_on_chord;
use super::network::Network;
use super::region::{ODD_SHARES, straddles};
use super::sew::place_near;
use super::trace::{Link, Tracer, Window};
use crate::base::diagnostic::{Outcome, refuse};
use crate::geometry::bounds::{Bounds, first_overlap};
use crate::geometry::brep::{EdgeUse, Face};
use crate::geometry::surface::Surface;

/// Times that links are halved to make them follow their edges on the surface.
const MOST_HALVINGS: usize = 10;
/// The share of a period that one link may span: less than half, so that the short way round is not in doubt.
const WIDEST_LINK: f64 = 0.45;
/// A link of more cells than this is divided into single ones. The triangles on a shorter one can do without.
const MOST_CELLS: f64 = 2.0;
/// Steps of the search for where an edge crosses a line. They are enough for a link of a hundred kilometres.
const MOST_BISECTIONS: usize = 40;
/// An edge that misses the surface by more than this share of the face's size does not belong to it.
const ASTRAY: f64 = 0.05;

pub(super) struct Border<'a> {
    pub face: &'a Face,
    /// The face's loops as chains of the network.
    pub loops: Vec<Vec<EdgeUse>>,
    tracer: Option<Tracer<'a>>,
    /// Set for a curved face.
    chart: Option<Chart<'a>>,
    /// The size of the boundary when it was last looked at.
    settled_size: usize,
}

impl<'a> Border<'a> {
    pub fn new(face: &'a Face, network: &mut Network<'_>) -> Outcome<Self> {
        let loops = face.loops.iter().map(|edges| network.closed_loop(face.id, edges)).collect::<Outcome<Vec<_>>>()?;
        let mut border = Self { face, loops, tracer: None, chart: None, settled_size: 0 };
        let Some(surface) = &face.surface else { return Ok(border) };

        // A chain that is used twice is a seam. It has the face on both sides, so it bounds nothing, but it does show
        // where the face is. The chart makes its own cut.
        let mut uses = FxHashMap::<usize, usize>::default();
        border.loops.iter().flatten().for_each(|used| *uses.entry(used.edge).or_default() += 1);
        let (seams, chains): (Vec<EdgeUse>, _) =
            border.loops.iter().flatten().partition(|used| uses[&used.edge] % 2 == 0);
        let mut tracer = Tracer::new(surface, chains);

        // A face whose edges have all been sewn to each other has no area, unless they are the seams of a whole surface.
        let has_vanished =
            tracer.chains.is_empty() && face.lone_vertices.is_empty() && !opens(surface, &seams, network);
        if !surface.is_plane() && !has_vanished {
            split_at_poles(&tracer, network)?;
            tracer.links(&Window::default(), network)?;
            require_on_surface(face, &tracer, network)?;
            follow_surface(&mut tracer, network)?;
            let on_seam = seams.first().map(|seam: &EdgeUse| {
                let edge = &network.chains[seam.edge].edge;
                edge.at(ODD_SHARES.x * edge.segments.len() as f64).0
            });
            let inner_point = on_seam.or(face.lone_vertices.first().copied());
            let inner_point = inner_point.map(|point| surface.nearest(point, None, network.meter));
            border.chart = Some(Chart::new(face, &mut tracer, inner_point, network)?);
        }
        border.tracer = Some(tracer);
        Ok(border)
    }

    /// The most metres by which an edge misses the surface.
    pub fn miss(&self) -> f64 {
        self.tracer.as_ref().map_or(0.0, |tracer| tracer.miss)
    }

    /// The chart of a curved face, and its boundary as it stands.
    pub fn charted(&mut self, network: &Network<'_>) -> Outcome<Option<(&Chart<'a>, Vec<Link>)>> {
        let (Some(tracer), Some(chart)) = (&mut self.tracer, &self.chart) else { return Ok(None) };
        Ok(Some((chart, tracer.links(&chart.window, network)?)))
    }

    /// Adds points to the face's edges, unless these are as they were the last time.
    pub fn settle(&mut self, network: &mut Network<'_>) -> Outcome<()> {
        let Some(tracer) = &mut self.tracer else { return Ok(()) };
        let size = tracer.size(network);
        if std::mem::replace(&mut self.settled_size, size) == size {
            return Ok(());
        }
        let Some(chart) = &self.chart else {
            let links = tracer.links(&Window::default(), network)?;
            return uncross(&links, |uv| uv, true, network);
        };
        for link in tracer.links(&chart.window, network)? {
            split_at_lines(&link, chart, network)?;
        }
        let links = tracer.links(&chart.window, network)?;
        uncross(&links, |uv| chart.position(uv), false, network)?;
        for link in &links {
            let cells = (chart.position(link.ends[1]) - chart.position(link.ends[0])).abs().max_element();
            let parts = if cells > MOST_CELLS { cells.ceil() as u32 } else { 1 };
            for part in 1..parts {
                network.split(link.chain, link.place_at(f64::from(part) / f64::from(parts)))?;
            }
        }
        Ok(())
    }
}

/// Whether some seams could cut a surface without borders open: from pole to pole, or round a torus.
fn opens(surface: &Surface, seams: &[EdgeUse], network: &Network<'_>) -> bool {
    let points = || seams.iter().flat_map(|&seam| network.points_of(seam));
    let is_reached =
        |pole: DVec3| points().any(|point| network.point(point).distance(pole) <= network.allowance.tolerance);
    // A sliver is one chain, there and back between two vertices.
    let is_sliver =
        seams.len() <= 2 && seams.iter().all(|&seam| network.points_of(seam).next() != network.points_of(seam).last());
    let is_torus = surface.extents.iter().all(|extent| extent.period.is_some());
    is_torus && !is_sliver
        || surface.extents.iter().any(|extent| extent.poles.iter().all(|pole| pole.is_some_and(is_reached)))
}

fn require_on_surface(face: &Face, tracer: &Tracer<'_>, network: &Network<'_>) -> Outcome<()> {
    let points = tracer.chains.iter().flat_map(|&used| network.points_of(used)).map(|point| network.point(point));
    let size = Bounds::around(points).size().length();
    let miss = tracer.miss;
    if miss > (ASTRAY * size).max(network.allowance.tolerance) {
        refuse!(Degenerate, face.id, "an edge is {miss:.4} m from the surface of a face that is {size:.4} m across");
    }
    Ok(())
}

/// An edge that runs over a pole jumps there in the parameters, which only a point of it can do.
fn split_at_poles(tracer: &Tracer<'_>, network: &mut Network<'_>) -> Outcome<()> {
    let allowance = network.allowance;
    for &pole in tracer.surface.extents.iter().flat_map(|extent| &extent.poles).flatten() {
        for used in &tracer.chains {
            let chain = &network.chains[used.edge];
            network.meter.spend(2 * chain.places.len() * chain.edge.steps_a_point())?;
            if chain.points.iter().any(|&point| network.point(point).distance(pole) <= allowance.snap) {
                continue;
            }
            if let Some(place) = place_near(&chain.edge, &chain.places, pole, allowance.stray, allowance.snap) {
                network.split(used.edge, place)?;
            }
        }
    }
    Ok(())
}

/// Halves links until the straight line between their parameters is, on the surface, as good as their chord.
fn follow_surface(tracer: &mut Tracer<'_>, network: &mut Network<'_>) -> Outcome<()> {
    let surface = tracer.surface;
    let widest = DVec2::from(surface.extents.each_ref().map(|on| on.period.unwrap_or(f64::INFINITY))) * WIDEST_LINK;
    for _ in 0..MOST_HALVINGS {
        let points_before = network.points.len();
        for link in tracer.links(&Window::default(), network)? {
            network.meter.spend(surface.steps_a_point)?;
            let [from, to] = link.ends;
            let middle = surface.at(from.midpoint(to)).point;
            let off_chord = middle.distance(foot_on_chord(middle, link.points.map(|point| network.point(point))));
            if off_chord > network.allowance.tolerance + tracer.miss || (to - from).abs().cmpgt(widest).any() {
                network.split(link.chain, link.place_at(0.5))?;
            }
        }
        if network.points.len() == points_before {
            break;
        }
    }
    Ok(())
}

/// Gives an edge a point wherever this link of it crosses a cut or a crease.
fn split_at_lines(link: &Link, chart: &Chart<'_>, network: &mut Network<'_>) -> Outcome<()> {
    for (axis, lines) in chart.window.lines.iter().enumerate() {
        let [from, to] = link.ends.map(|end| end[axis]);
        let beyond = &lines[lines.partition_point(|&line| line <= from.min(to))..];
        for &line in beyond.iter().take_while(|&&line| line < from.max(to)) {
            network.split(link.chain, crossing(link, axis, line, chart.surface, network))?;
        }
    }
    Ok(())
}

/// The place at which the exact edge has the value `line` on `axis`, to well within the snapping distance.
fn crossing(link: &Link, axis: usize, line: f64, surface: &Surface, network: &Network<'_>) -> f64 {
    let edge = &network.chains[link.chain].edge;
    let mut length = network.point(link.points[0]).distance(network.point(link.points[1]));
    let mut before = 0.0;
    let mut after = 1.0;
    for _ in 0..MOST_BISECTIONS {
        if length < network.allowance.snap / 8.0 {
            break;
        }
        let share = (before + after) / 2.0;
        let hint = link.ends[0].lerp(link.ends[1], share);
        let mut past = surface.nearest(edge.at(link.place_at(share)).0, Some(hint), network.meter)[axis] - line;
        if let Some(period) = surface.extents[axis].period {
            past -= (past / period).round() * period;
        }
        if (past < 0.0) == (link.ends[0][axis] < line) {
            before = share;
        } else {
            after = share;
        }
        length /= 2.0;
    }
    link.place_at((before + after) / 2.0)
}

/// Halves links that cross. The chords of a thin wall can, though its edges do not.
fn uncross(links: &[Link], position: impl Fn(DVec2) -> DVec2, is_flat: bool, network: &mut Network<'_>) -> Outcome<()> {
    // In a plane, a straight edge is its own chord.
    let can_move =
        |link: &Link| !is_flat || !network.chains[link.chain].edge.is_straight_at(link.place_at(0.5) as usize);
    if !links.iter().any(can_move) {
        return Ok(());
    }
    let ends: Vec<[DVec2; 2]> = links.iter().map(|link| link.ends.map(&position)).collect();
    let boxes = ends.iter().map(|ends| Bounds::around(ends.map(|end| DVec3::from((end, 0.0)))));
    let mut is_crossed = vec![false; links.len()];
    first_overlap(boxes.collect(), |i, j| {
        let meet = links[i].points.iter().any(|point| links[j].points.contains(point));
        if !meet && straddles(ends[i], ends[j]) && straddles(ends[j], ends[i]) {
            is_crossed[i] = can_move(&links[i]);
            is_crossed[j] = can_move(&links[j]);
        }
        None::<()>
    });
    for (link, _) in links.iter().zip(is_crossed).filter(|(_, is_crossed)| *is_crossed) {
        network.split(link.chain, link.place_at(0.5))?;
    }
    Ok(())
}
