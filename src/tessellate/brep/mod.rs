//! A B-rep and a tolerance to flat faces with the normals of the exact surfaces.
//!
//! All edges are divided before any face is filled, and a face adds points only inside itself. So the two faces of an
//! edge have the very same points along it, and a closed shell stays closed.
//!
//! | Step | File | What it does |
//! | --- | --- | --- |
//! | 1 | `network`, `chords`, `sew` | Divides each edge by its own curvature. Vertices and edges that coincide become one. |
//! | 2 | `trace` | Finds the boundary of a face in the parameters of its surface. |
//! | 3 | `region`, `chart`, `cells` | Tells which side of it is the face, cuts a closed surface open, and sizes cells by curvature. |
//! | 4 | `border` | Adds the points that a face needs on its edges: at poles, cuts and creases, and where chords cross. |
//! | 5 | `lattice`, `sheet`, `refine`, `stray` | Triangulates boundary and cells, and adds points until no triangle strays too far. |
//! | 6 | `emit`, `patch` | Writes triangles and normals. A flat face needs none of steps 3 and 5, and is written as a polygon. |

mod allowance;
mod border;
mod cells;
mod chart;
mod chords;
mod emit;
mod lattice;
mod network;
mod patch;
mod refine;
mod region;
mod scale;
mod sew;
mod sheet;
mod stray;
mod trace;

use allowance::{Allowance, Worst};
use border::Border;
use emit::Output;
use network::Network;
use sheet::Sheet;

use crate::base::diagnostic::{Fault, Outcome, fault, refuse};
use crate::base::figure::Figure;
use crate::base::limits::Meter;
use crate::geometry::brep::Brep;
use crate::geometry::solid::Faces;

/// Times that all faces are asked for points on their edges. One face's points can call for another's, but rarely do.
const MOST_ROUNDS: usize = 8;

/// The result is within `tolerance` once it is rounded to the grid. A face that cannot be meshed is noted and left out.
pub(crate) fn brep_faces(brep: &Brep, tolerance: f64, meter: &Meter, notes: &mut Vec<Fault>) -> Outcome<Faces> {
    let allowance = Allowance::new(tolerance);
    let mut network = Network::new(brep, allowance, meter)?;
    let mut output = Output::new(brep);
    let mut lose = |fault: Fault| {
        // A limit ends the job, not just the face.
        meter.verdict()?;
        notes.push(fault);
        Outcome::Ok(())
    };

    let mut borders = Vec::with_capacity(brep.faces.len());
    for face in &brep.faces {
        match Border::new(face, &mut network) {
            Ok(border) => borders.push(border),
            Err(fault) => lose(fault)?,
        }
    }
    for _ in 0..MOST_ROUNDS {
        let points_before = network.points.len();
        for border in &mut borders {
            border.settle(&mut network)?;
        }
        if network.points.len() == points_before {
            break;
        }
    }

    let mut meshed = 0;
    let mut worst_stray = Worst::default();
    let mut worst_miss = Worst::default();
    for border in &mut borders {
        match fill(border, &mut network, &mut output) {
            Ok(stray) => {
                meshed += 1;
                worst_stray.raise(stray, border.face.id);
                worst_miss.raise(border.miss(), border.face.id);
            }
            Err(fault) => lose(fault)?,
        }
    }
    if meshed == 0 {
        refuse!(Degenerate, brep.id, "no face can be meshed");
    }

    let beyond = |worst: Worst| (worst.metres > tolerance).then_some((Figure(worst.metres), worst.id));
    if let Some((gap, id)) = beyond(network.worst_gap) {
        notes.push(fault!(
            AssumedReading,
            id,
            "an edge ends {gap} m from its vertex or the next edge; a line joins them"
        ));
    }
    if let Some((miss, id)) = beyond(worst_miss) {
        notes.push(fault!(AssumedReading, id, "an edge is {miss} m from the surface of its face; the edge wins there"));
    }
    if let Some((stray, id)) = beyond(worst_stray) {
        let tolerance = Figure(tolerance);
        notes.push(fault!(Precision, id, "the face is meshed only to {stray} m; allowed is {tolerance} m"));
    }
    Ok(output.finish(brep.has_losses || meshed < brep.faces.len()))
}

/// Writes one face, and returns the most metres by which its triangles stray beyond what is allowed; else zero.
fn fill(border: &mut Border<'_>, network: &mut Network<'_>, output: &mut Output) -> Outcome<f64> {
    let face = border.face;
    let Some((chart, boundary)) = border.charted(network)? else {
        output.add_flat(face, &border.loops, network);
        return Ok(0.0);
    };
    let mut sheet = Sheet::new(face, chart, &boundary, network)?;
    let stray = refine::refine(&mut sheet, network.allowance, network.meter)?;
    let widest_patch = output.add_curved(face, &sheet, &boundary, network);
    Ok(stray.max(widest_patch))
}
