//! Flat faces to chunks. Nothing is swept, so the words are made here and the kernels only pass them on.
//!
//! | Step | Module |
//! | --- | --- |
//! | Polygons become triangles | `polygons` |
//! | Points are rounded to the grid, and equal ones welded | `soup`, `repeats` |
//! | Repeated faces are dropped, and each shell is turned to face away from its matter | `orient` |
//! | Each point gets a vertex for each of its normals | `shade` |
//! | Triangles are sorted into chunks by colour and place | `cells`, `chunks` |
//!
//! A large item is worked on by all threads, so nothing here may be called inside a `Memo`.

mod cells;
mod chunks;
mod orient;
mod polygons;
mod repeats;
mod shade;
mod soup;

use glam::{DAffine3, DVec3};
use rayon::prelude::*;

use self::soup::{Soup, TASK_ITEMS};
use crate::base::diagnostic::{Fault, Outcome, fault, refuse};
use crate::base::figure::Figure;
use crate::base::limits::Meter;
use crate::geometry::bounds::Bounds;
use crate::geometry::faces::Faces;
use crate::tessellate::loft::Grid;
use crate::tessellate::plan::{Chunk, TO_Y_UP};
use crate::tessellate::triangulate::Triangle;

/// Steps of work for each corner of a face.
const STEPS_A_CORNER: usize = 8;
/// An item gets the grid of a tolerance that is this share of its size, if that is finer than the one asked for.
/// Such a grid still reaches over the whole item, so the finer positions cost nothing.
const FINE_TOLERANCE_SHARE: f64 = 4e-6;
/// Metres. A smaller item is treated as this large, so that its grid still welds points that differ by rounding.
const SMALLEST_SIZE: f64 = 4.0;
/// A chunk's origin can stand at the middle of a triangle, so the grid must reach half its size, and a little more
/// for rounding the origin.
const REACH_A_TRIANGLE_SIZE: f64 = 0.51;

/// The chunks, and whether they enclose a volume.
pub(crate) fn plan_faces(
    mut faces: Faces,
    placement: &DAffine3,
    tolerance: f64,
    most_vertices: usize,
    meter: &Meter,
    notes: &mut Vec<Fault>,
) -> Outcome<(Vec<Chunk>, bool)> {
    let mut soup = soup_of(&mut faces, meter)?;
    let to_output = TO_Y_UP * *placement;
    let bounds = soup.place(&to_output);
    faces.normals.iter_mut().for_each(|normal| *normal = to_output.transform_vector3(*normal));
    let grid = grid_for(&soup, bounds, tolerance, faces.id, notes);
    soup.weld(grid.unit, !faces.normals.is_empty());
    require_area(&soup, faces.id)?;

    let is_closed = orient::orient(&mut soup, &faces, grid.unit, meter, notes)?;
    meter.add_triangles(soup.triangles.len() as u64)?;
    let vertices = shade::shade(&mut soup, &faces);
    Ok((chunks::chunks(soup, &vertices, &faces, grid, most_vertices), is_closed))
}

/// Moves the points and faces out of `faces`, which keeps all else.
fn soup_of(faces: &mut Faces, meter: &Meter) -> Outcome<Soup> {
    meter.spend(STEPS_A_CORNER * (3 * faces.triangles.len() + faces.corners.len()))?;
    let mut soup = Soup::new(std::mem::take(&mut faces.points), std::mem::take(&mut faces.triangles));
    polygons::add_polygons(&mut soup, &std::mem::take(&mut faces.corners), &std::mem::take(&mut faces.loops), meter)?;
    Ok(soup)
}

fn require_area(soup: &Soup, item: u64) -> Outcome<()> {
    if soup.triangles.is_empty() {
        refuse!(Degenerate, item, "no face has an area");
    }
    Ok(())
}

/// The finest grid that is of use, unless a triangle is too large for a chunk on it.
fn grid_for(soup: &Soup, bounds: Bounds, tolerance: f64, item: u64, notes: &mut Vec<Fault>) -> Grid {
    let size = bounds.size().max_element();
    let wanted = tolerance.min(size.max(SMALLEST_SIZE) * FINE_TOLERANCE_SHARE);
    let finest = Grid::new(wanted, 0.0);
    if size * REACH_A_TRIANGLE_SIZE <= finest.reach() {
        return finest;
    }
    let largest_of = |triangles: &[Triangle]| {
        triangles.iter().map(|triangle| soup.bounds_of(triangle).size()).fold(DVec3::ZERO, DVec3::max).max_element()
    };
    let largest = soup.triangles.par_chunks(TASK_ITEMS).map(largest_of).reduce(|| 0.0, f64::max);
    let grid = Grid::new(wanted, largest * REACH_A_TRIANGLE_SIZE);
    if grid.unit > tolerance {
        let unit = grid.unit;
        notes.push(fault!(
            Precision,
            item,
            "a face is {largest} m across, where f32 holds only {unit} m; allowed is {tolerance} m",
            largest = Figure(largest),
            unit = Figure(unit),
            tolerance = Figure(tolerance)
        ));
    }
    grid
}
