//! Adds nodes to a face until all its triangles are near enough to the surface.
//!
//! The cells are sized so that few triangles fail, mostly along the boundary. The worst is mended first, since its new
//! node often replaces the lesser ones around it too.

use std::collections::BinaryHeap;

use glam::DVec2;
use spade::Triangulation;
use spade::handles::{FixedFaceHandle, FixedVertexHandle, InnerTag};

use super::allowance::Allowance;
use super::lattice::STEPS_A_NODE;
use super::sheet::{Sheet, bits};
use super::stray::{Gauge, POINTS_A_TRIANGLE};
use crate::base::diagnostic::Outcome;
use crate::base::limits::Meter;

/// A flawed triangle that waits for its node. The fields are bits of floats where they must give an order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Waiting {
    metres: u64,
    triangle: FixedFaceHandle<InnerTag>,
    /// The triangle's handle is used again for another when it goes; its corners tell.
    corners: [FixedVertexHandle; 3],
    remedy: Option<[u64; 2]>,
}

/// Returns the most metres by which a triangle strays that could not be mended; else zero.
pub(super) fn refine(sheet: &mut Sheet<'_>, allowance: Allowance, meter: &Meter) -> Outcome<f64> {
    let steps_a_triangle = POINTS_A_TRIANGLE * sheet.chart.surface.steps_a_point;
    let corners_of = |sheet: &Sheet<'_>, triangle| sheet.mesh.face(triangle).vertices().map(|vertex| vertex.fix());
    let mut untested: Vec<_> = sheet.triangles().map(|triangle| triangle.fix()).collect();
    let mut queue = BinaryHeap::new();
    let mut unmended = Vec::new();
    loop {
        meter.spend(STEPS_A_NODE + untested.len() * steps_a_triangle)?;
        let gauge = Gauge { sheet, allowance, meter };
        for triangle in untested.drain(..) {
            queue.extend(gauge.flaw(sheet.mesh.face(triangle)).map(|flaw| Waiting {
                metres: flaw.metres.to_bits(),
                triangle,
                corners: corners_of(sheet, triangle),
                remedy: flaw.remedy.map(bits),
            }));
        }

        let mut by_size = std::iter::from_fn(|| queue.pop());
        let Some(worst) = by_size.find(|waiting| corners_of(sheet, waiting.triangle) == waiting.corners) else { break };
        if let Some(remedy) = worst.remedy {
            untested = sheet.insert(DVec2::from(remedy.map(f64::from_bits)), worst.corners[0]);
        }
        if untested.is_empty() {
            unmended.push(worst);
        } else if corners_of(sheet, worst.triangle) == worst.corners {
            // Rounding has put the node into its neighbour.
            untested.push(worst.triangle);
        }
    }
    let remaining = unmended.iter().filter(|waiting| corners_of(sheet, waiting.triangle) == waiting.corners);
    Ok(remaining.map(|waiting| f64::from_bits(waiting.metres)).fold(0.0, f64::max))
}
