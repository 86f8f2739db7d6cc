//! What stands beside a road, in the forms that make up the bulk of real files, for benchmarks.

use std::f64::consts::FRAC_1_SQRT_2;

use super::dice::Dice;
use super::model::{Kind, Material, Model};
use super::step::{Id, Real, Typed, add};

/// Metres. B-reps and terrain are written in map coordinates, as surveying programs do.
const EAST: f64 = 468_000.0;
const NORTH: f64 = 5_712_000.0;

fn finish(model: Model, name: &str) -> String {
    model.finish("Road", ".NOTDEFINED.", name)
}

fn placed_at(model: &Model, point: [f64; 3]) -> Id {
    add!(model, "LocalPlacement", model.origin, model.placement_3d(point))
}

/// Slabs of a winding lane, each a faceted B-rep of 1,000 triangles and two end faces.
pub(crate) fn breps(count: usize) -> String {
    const SLAB: Kind = Kind("Course", ".PAVEMENT.", Material("Asphalt", [0.25, 0.25, 0.27]));
    /// Each step along a slab has eight triangles.
    const STEPS: usize = 125;
    const STEP_METRES: f64 = 0.32;
    /// Left and up, in metres; anticlockwise seen from ahead.
    const SECTION: [[f64; 2]; 4] = [[-1.75, 0.0], [1.75, 0.09], [1.75, 0.29], [-1.75, 0.2]];

    let model = Model::new("Slabs", 3);
    let mut dice = Dice(3);
    let face =
        |corners: &[Id]| add!(model, "Face", [add!(model, "FaceOuterBound", add!(model, "PolyLoop", corners), ".T.")]);
    for slab in 0..count {
        let ring = |step: usize| {
            let station = STEP_METRES * (slab * STEPS + step) as f64;
            let middle = NORTH + 12.0 * (station / 170.0).sin();
            SECTION.map(|[left, up]| model.point([EAST + station, middle + left, up + dice.roll(0, 8000) * 1e-6]))
        };
        let rings: Vec<[Id; 4]> = (0..=STEPS).map(ring).collect();
        let [a, b, c, d] = rings[0];
        let mut faces = vec![face(&[d, c, b, a]), face(&rings[STEPS])];
        for (near, far) in rings.iter().zip(&rings[1..]) {
            for (from, to) in [(0, 1), (1, 2), (2, 3), (3, 0)] {
                faces.push(face(&[near[from], near[to], far[to]]));
                faces.push(face(&[near[from], far[to], far[from]]));
            }
        }
        let solid = add!(model, "FacetedBrep", add!(model, "ClosedShell", faces));
        model.element(SLAB, &format!("Slab {}", slab + 1), model.origin, model.body("Brep", &[solid]));
    }
    finish(model, "Slabs")
}

/// One square of rolling ground with about this many thousand triangles, as a triangulated face set.
pub(crate) fn terrain(thousands: usize) -> String {
    const GROUND: Kind = Kind("GeographicElement", ".TERRAIN.", Material("Topsoil", [0.5, 0.58, 0.36]));
    const CELL_METRES: f64 = 2.0;

    let model = Model::new("Terrain", 4);
    let mut dice = Dice(4);
    // Each cell has two triangles.
    let cells = (500 * thousands).isqrt();
    let mut points = Vec::new();
    for row in 0..=cells {
        for column in 0..=cells {
            // Surveyed points stand in no true grid.
            let [x, y] = [column, row].map(|line| CELL_METRES * line as f64 + dice.roll(0, 9000) * 1e-4);
            let height = 240.0 + 14.0 * (x / 230.0).sin() + 9.0 * ((x + 2.0 * y) / 310.0).cos();
            points.push([EAST + x, NORTH + y, height].map(|metres| Real(metres, 4)));
        }
    }
    let index = |row: usize, column: usize| row * (cells + 1) + column + 1;
    let mut triangles = Vec::new();
    for row in 0..cells {
        for column in 0..cells {
            triangles.push([index(row, column), index(row, column + 1), index(row + 1, column + 1)]);
            triangles.push([index(row, column), index(row + 1, column + 1), index(row + 1, column)]);
        }
    }
    let coordinates = add!(model, "CartesianPointList3D", points, "$");
    let surface = add!(model, "TriangulatedFaceSet", coordinates, "$,.F.", triangles, "$");
    model.element(GROUND, "Ground", model.origin, model.body("Tessellation", &[surface]));
    finish(model, "Terrain")
}

/// U-shaped bars of 20 mm, each of its own size, as swept disks along three lines and two arcs.
pub(crate) fn rebar(count: usize) -> String {
    const BAR: Material = Material("Reinforcing steel", [0.5, 0.33, 0.26]);
    /// In metres.
    const BEND_RADIUS: f64 = 0.07;
    const BARS_A_ROW: usize = 25;

    let model = Model::new("Bars", 5);
    let mut dice = Dice(5);
    // From a corner to the middle of the bend that rounds it, along each leg.
    let inset = BEND_RADIUS * (1.0 - FRAC_1_SQRT_2);
    let line = |from: usize| Typed("IFCLINEINDEX", vec![from, from + 1]);
    let arc = |from: usize| Typed("IFCARCINDEX", vec![from, from + 1, from + 2]);
    let segments = [line(1), arc(2), line(4), arc(5), line(7)];
    for bar in 0..count {
        let width = dice.millimetres(600, 1900);
        let height = dice.millimetres(600, 1900);
        let leg = [[0.0, height], [0.0, BEND_RADIUS], [inset, inset], [BEND_RADIUS, 0.0]];
        let other_leg = leg.iter().rev().map(|&[y, z]| [width - y, z]);
        let points: Vec<_> =
            leg.into_iter().chain(other_leg).map(|[y, z]| [0.0, y, z].map(|metres| Real(metres, 9))).collect();
        let curve =
            add!(model, "IndexedPolyCurve", add!(model, "CartesianPointList3D", points, "$"), &segments[..], ".F.");
        let body = model.body("AdvancedSweptSolid", &[add!(model, "SweptDiskSolid", curve, 0.01, "$,$,$")]);
        let placement = placed_at(&model, [0.2 * (bar / BARS_A_ROW) as f64, 2.0 * (bar % BARS_A_ROW) as f64, 0.0]);
        // The grade, diameter, area and length of a bar come before its PredefinedType.
        let kind = Kind("ReinforcingBar", "$,$,$,$,.LIGATURE.,$", BAR);
        model.element(kind, &format!("Bar {}", bar + 1), placement, body);
    }
    finish(model, "Bars")
}

/// I-sections, each of its own length, with a sloping cut at the top and eight holes through the web.
pub(crate) fn steel(count: usize) -> String {
    const POST: Kind = Kind("Column", ".COLUMN.", Material("Structural steel", [0.45, 0.5, 0.56]));
    const POSTS_A_ROW: usize = 20;

    let model = Model::new("Steel", 6);
    let mut dice = Dice(6);
    // Width, depth, web, flange and fillet.
    let section = add!(model, "IShapeProfileDef", ".AREA.,'HE 280 B',$", 0.28, 0.28, 0.0105, 0.018, 0.024, "$,$");
    let hole = add!(model, "CircleProfileDef", ".AREA.,$,$", 0.013);
    let [along_x, along_y, along_z] =
        [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]].map(|axis| model.direction(axis));
    for post in 0..count {
        let length = dice.millimetres(3500, 9000);
        let slope = model.direction([0.0, dice.millimetres(150, 800), 1.0]);
        let plane = add!(model, "Axis2Placement3D", model.point([0.0, 0.0, length - 0.15]), slope, along_x);
        let above = add!(model, "HalfSpaceSolid", add!(model, "Plane", plane), ".F.");
        let whole = add!(model, "ExtrudedAreaSolid", section, model.identity, along_z, length);
        let mut solid = add!(model, "BooleanClippingResult", ".DIFFERENCE.", whole, above);
        for height in [0.08, 0.17, length - 0.55, length - 0.46] {
            for side in [-0.045, 0.045] {
                let axis = add!(model, "Axis2Placement3D", model.point([-0.04, side, height]), along_x, along_y);
                let drill = add!(model, "ExtrudedAreaSolid", hole, axis, along_z, 0.08);
                solid = add!(model, "BooleanResult", ".DIFFERENCE.", solid, drill);
            }
        }
        let placement = placed_at(&model, [3.0 * (post / POSTS_A_ROW) as f64, 3.0 * (post % POSTS_A_ROW) as f64, 0.0]);
        model.element(POST, &format!("Post {}", post + 1), placement, model.body("CSG", &[solid]));
    }
    finish(model, "Steel")
}
