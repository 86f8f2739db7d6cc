//! An item that is large enough to be shared among threads and chunks.

use super::*;
use crate::support::mesh::area_vector;

#[test]
fn a_large_terrain_is_whole_smooth_and_the_same_on_any_number_of_threads() {
    const SIDE: usize = 190;
    let height = |x: f64, y: f64| 30.0 * (x / 400.0).sin() + 0.01 * y;
    let point = |at: usize| [at % SIDE, at / SIDE].map(|line| 8.0 * line as f64);
    let mut points: Vec<[f64; 3]> = (0..SIDE * SIDE).map(point).map(|[x, y]| [x, y, height(x, y)]).collect();
    let cells = (1..SIDE * (SIDE - 1)).filter(|at| at % SIDE != 0);
    let mut triangles: Vec<[usize; 3]> =
        cells.flat_map(|at| [[at, at + 1, at + SIDE + 1], [at, at + SIDE + 1, at + SIDE]]).collect();
    let count = triangles.len();
    // One triangle has a copy of a point, and another is listed twice.
    points.push(points[triangles[40_000][0] - 1]);
    triangles[40_000][0] = points.len();
    triangles.push(triangles[7]);
    let ifc = Ifc::default();
    ifc.element(add!(ifc, "TriangulatedFaceSet", ifc.point_list(&points, &[]), "$,.F.", triangles, "$"));

    let text = ifc.text();
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| glb_bytes(&plan(&text, &options(0.001)), &CPU))
    });
    assert!(one == three);
    let mesh = Glb::read(&one).mesh();
    assert_eq!((mesh.indices.len(), mesh.open_edges()), (count, 4 * (SIDE - 1)));
    assert_close(mesh.triangles().map(|triangle| area_vector(triangle).z).sum(), (8.0 * (SIDE - 1) as f64).powi(2));
    for (position, normal) in mesh.positions.iter().zip(&mesh.normals) {
        assert!((position.z - height(position.x, position.y)).abs() < 1e-4);
        let exact = DVec3::new(-30.0 / 400.0 * (position.x / 400.0).cos(), -0.01, 1.0).normalize();
        assert!(normal.distance(exact) < 1e-3, "{normal} at {position}");
    }
}
