//! Operands that are flush, nearly flush and turned, at random: no skin, no crack, and no volume lost.

use super::build::*;
use crate::geometry::oracle::*;
use crate::geometry::properties::{Dice, for_seeds};
use crate::support::run::{mesh, plan, rules};

/// Metres that a face may be from where it was meant to be, so that two are within the 0.02 mm of flush faces.
const JITTER: f64 = 9e-6;
/// Metres: the sides of a cell of the lattice that all boxes lie on.
const CELL: DVec3 = dvec3(0.731, 0.418, 1.073);
const CELLS: i32 = 4;

/// Anywhere and any way round; half the time on the map.
fn anywhere(dice: &mut Dice) -> DAffine3 {
    let [axis, shift] = [(); 2].map(|()| dvec3(dice.around(1.0), dice.around(1.0), dice.around(1.0)));
    let turn = dice.pick(&[DVec3::ZERO, DVec3::Z * axis.z, axis, axis]);
    DAffine3::from_rotation_translation(DQuat::from_scaled_axis(turn * 3.0), shift * dice.pick(&[10.0, 6e6]))
}

fn measured(ifc: &Ifc, item: Id, tolerance: f64) -> Mesh {
    ifc.element(item);
    mesh(&ifc.text(), tolerance).mesh()
}

/// A box of whole cells, with each face a hair off.
#[derive(Clone, Copy)]
struct Brick {
    cells: [[i32; 2]; 3],
    low: DVec3,
    high: DVec3,
    /// Which entity it is written as.
    form: usize,
}

impl Brick {
    fn random(dice: &mut Dice) -> Self {
        let cells = [(); 3].map(|()| dice.pick(&[[0, 4], [0, 4], [0, 2], [2, 4], [1, 3], [0, 3], [1, 4], [1, 2]]));
        let jitter = dice.pick(&[0.0, JITTER]);
        let [low, high] = [0, 1].map(|end| {
            DVec3::from(cells.map(|range| f64::from(range[end]))) * CELL
                + DVec3::from([(); 3].map(|()| dice.around(jitter)))
        });
        Self { cells, low, high, form: dice.pick(&[0, 1, 2, 3, 4]) }
    }

    fn holds(&self, cell: [i32; 3]) -> bool {
        (0..3).all(|axis| (self.cells[axis][0]..self.cells[axis][1]).contains(&cell[axis]))
    }

    fn write(&self, ifc: &Ifc, placement: DAffine3) -> Id {
        let size = self.high - self.low;
        let corner = placement * DAffine3::from_translation(self.low);
        if self.form == 3 {
            return ifc.faceted_box(corner, size, 0);
        }
        if self.form == 4 {
            // Two equal profiles that are not the same one: a sweep that only the kernels can mesh.
            let [first, last] = [(); 2].map(|()| ifc.area(&rectangle((size.truncate() / 2.0).into(), size.x, size.y)));
            let up = ifc.direction([0.0, 0.0, 1.0]);
            return add!(ifc, "ExtrudedAreaSolidTapered", first, ifc.rigid(corner), up, ifc.length(size.z), last);
        }
        let axes = [1, 2, 3].map(|step| (self.form + step) % 3);
        let turn = DAffine3::from_cols(DVec3::AXES[axes[0]], DVec3::AXES[axes[1]], DVec3::AXES[axes[2]], DVec3::ZERO);
        let [x, y, z] = axes.map(|axis| ifc.length(size[axis]));
        add!(ifc, "Block", ifc.rigid(corner * turn), x, y, z)
    }
}

/// The volume and the area of a set of cells.
fn counted(holds: impl Fn([i32; 3]) -> bool) -> (f64, f64) {
    let cells = (0..CELLS.pow(3)).map(|index| [index % CELLS, index / CELLS % CELLS, index / CELLS / CELLS]);
    let mut volume = 0.0;
    let mut area = 0.0;
    for cell in cells.filter(|&cell| holds(cell)) {
        volume += CELL.element_product();
        for (axis, step) in (0..3).flat_map(|axis| [(axis, -1), (axis, 1)]) {
            let mut neighbour = cell;
            neighbour[axis] += step;
            area += if holds(neighbour) { 0.0 } else { CELL.element_product() / CELL[axis] };
        }
    }
    (volume, area)
}

#[test]
fn chains_of_boxes_have_the_volume_and_the_area_of_their_cells() {
    for_seeds(150, |dice| {
        let ifc = Ifc::new("IFC4", dice.pick(&[Units::Metres, Units::Millimetres, Units::Feet]));
        let placement = anywhere(dice);
        let host = Brick::random(dice);
        let operators = [DIFFERENCE, DIFFERENCE, DIFFERENCE, UNION, UNION, INTERSECTION];
        let steps: Vec<_> = (0..dice.pick(&[1, 2, 4])).map(|_| (dice.pick(&operators), Brick::random(dice))).collect();
        let (volume, area) = counted(|cell| {
            steps.iter().fold(host.holds(cell), |holds, (operator, tool)| match *operator {
                DIFFERENCE => holds && !tool.holds(cell),
                UNION => holds || tool.holds(cell),
                _ => holds && tool.holds(cell),
            })
        });
        let first = host.write(&ifc, placement);
        let item =
            steps.iter().fold(first, |item, (operator, tool)| ifc.boolean(operator, item, tool.write(&ifc, placement)));
        if volume == 0.0 {
            ifc.element(item);
            let plan = plan(&ifc.text(), &options(0.001));
            assert_eq!((plan.triangles(), rules(&plan)), (0, vec!["NothingLeft"]));
        } else {
            // Cells may meet at an edge alone, which then has four faces.
            let mesh = measured(&ifc, item, 0.001);
            assert_eq!(mesh.open_edges(), 0);
            assert_close(mesh.volume(), volume, 5e-5 * area);
            assert_close(mesh.area(), area, 5e-4 * area);
        }
    });
}

/// Meshes A − B and A ∩ B. Their volumes must add up to that of A, and each must have its area.
fn assert_split(operands: impl Fn(&Ifc) -> [Id; 2], volume: f64, areas: [f64; 2], tolerance: f64) {
    let parts = [DIFFERENCE, INTERSECTION].map(|operator| {
        let ifc = Ifc::default();
        let [host, tool] = operands(&ifc);
        measured(&ifc, ifc.boolean(operator, host, tool), tolerance)
    });
    for (part, area) in parts.iter().zip(areas) {
        assert_eq!(part.open_edges(), 0);
        assert_close(part.area(), area, 0.01 * area);
    }
    assert_close(parts[0].volume() + parts[1].volume(), volume, tolerance * (areas[0] + areas[1]));
}

#[test]
fn a_rod_that_is_cut_by_one_as_thick_leaves_no_sleeve() {
    for_seeds(12, |dice| {
        let placement = anywhere(dice);
        let radius = 0.5 + dice.around(0.3);
        let kept = 1.0 + dice.around(0.5);
        // Turned about their axis, so that their chords do not line up.
        let tool_at =
            placement * DAffine3::from_translation(DVec3::Z * kept) * DAffine3::from_rotation_z(dice.around(PI));
        let tool = [2.0 - kept + dice.around(2.0 * JITTER), radius + dice.around(2.0 * JITTER)];
        let operands = |ifc: &Ifc| {
            let host = add!(ifc, "RightCircularCylinder", ifc.rigid(placement), 2.0, radius);
            [host, add!(ifc, "RightCircularCylinder", ifc.rigid(tool_at), tool[0], tool[1])]
        };
        let areas = [kept, 2.0 - kept].map(|length| TAU * radius * (radius + length));
        assert_split(operands, TAU * radius * radius, areas, dice.pick(&[0.0002, 0.001, 0.002]));
    });
}

#[test]
fn a_niche_that_is_flush_with_a_curved_wall_leaves_no_skin() {
    for_seeds(12, |dice| {
        let radius = dice.pick(&[-1.0, 1.0]) * (40.0 + dice.around(30.0));
        let start = anywhere(dice).translation;
        let route = Route::new(start, dice.around(PI), vec![Bend::arc(12.0, radius)], vec![Grade::line(12.0, 0.0)]);
        let from = 5.0 + dice.around(2.0);
        let length = dice.pick(&[0.3, 1.0, 4.0]);
        let width = 0.4 + dice.around(2.0 * JITTER);
        let operands = |ifc: &Ifc| {
            let curve = route.curve(ifc);
            let [wall, niche] = [ifc.rectangle(0.4, 3.0), ifc.rectangle(width, 1.0)];
            [
                ifc.sectioned(curve, &[(0.0, wall), (12.0, wall)]),
                ifc.sectioned(curve, &[(from, niche), (from + length, niche)]),
            ]
        };
        let reveals = 0.8 * (1.0 + length);
        let areas = [12.0 * 6.8 + 2.4 - 2.0 * length + reveals, 2.0 * length + reveals];
        assert_split(operands, 14.4, areas, dice.pick(&[0.0002, 0.001, 0.02]));
    });
}

#[test]
fn a_wall_that_is_thicker_than_flush_stays() {
    let ifc = Ifc::default();
    let pocket = ifc.block([0.5, 0.5, 5e-5], [1.5, 1.5, 1.0]);
    let mesh = measured(&ifc, ifc.boolean(DIFFERENCE, ifc.block([0.0; 3], [2.0, 2.0, 1.0]), pocket), 0.001);
    assert_measures(&mesh, 3.0, 20.0, 5e-5);

    // A cup of half a millimetre, at a tolerance of twenty.
    let ifc = Ifc::default();
    let turned = ifc.place([0.0, 0.0, 0.1], [0.0, 0.0, 1.0], [1.0, 0.2, 0.0]);
    let [outer, inner] = [(ifc.at([0.0; 3]), 0.3), (turned, 0.2995)]
        .map(|(position, radius)| add!(ifc, "RightCircularCylinder", position, 1.0, radius));
    let mesh = measured(&ifc, ifc.boolean(DIFFERENCE, outer, inner), 0.02);
    assert_eq!((mesh.open_edges(), mesh.genus()), (0, 0));
    assert_close(mesh.area(), TAU * 0.3 * (1.9 + 0.3), 0.02);
}
