//! Measures of a triangle mesh.

use std::collections::HashMap;

use glam::DVec3;

pub type Triangle = [DVec3; 3];

#[derive(Clone, Debug, Default)]
pub struct Mesh {
    pub positions: Vec<DVec3>,
    /// One for each position, or none.
    pub normals: Vec<DVec3>,
    pub indices: Vec<[usize; 3]>,
}

/// Perpendicular to a triangle, and as long as its area.
pub fn area_vector([a, b, c]: Triangle) -> DVec3 {
    (b - a).cross(c - a) / 2.0
}

impl Mesh {
    pub fn from_triangles(triangles: impl IntoIterator<Item = Triangle>) -> Self {
        let positions: Vec<DVec3> = triangles.into_iter().flatten().collect();
        let indices = (0..positions.len()).step_by(3).map(|first| [first, first + 1, first + 2]).collect();
        Self { positions, normals: Vec::new(), indices }
    }

    pub fn triangles(&self) -> impl Iterator<Item = Triangle> + '_ {
        self.indices.iter().map(|corners| corners.map(|at| self.positions[at]))
    }

    pub fn area(&self) -> f64 {
        self.triangles().map(|triangle| area_vector(triangle).length()).sum()
    }

    /// Negative if the mesh is inside out.
    pub fn volume(&self) -> f64 {
        self.triangles().map(|triangle| area_vector(triangle).dot(triangle[0] - self.positions[0]) / 3.0).sum()
    }

    pub fn bounds(&self) -> [DVec3; 2] {
        bounds(self.triangles().flatten())
    }

    /// The triangles once positions with the same bits are one vertex, and the number of those vertices.
    fn welded(&self) -> (Vec<[usize; 3]>, usize) {
        let mut known = HashMap::new();
        let mut vertex = |point: DVec3| {
            let next = known.len();
            // Adding zero turns -0 into 0.
            *known.entry((point + 0.0).to_array().map(f64::to_bits)).or_insert(next)
        };
        (self.triangles().map(|triangle| triangle.map(&mut vertex)).collect(), known.len())
    }

    /// The number of different positions.
    pub fn corners(&self) -> usize {
        self.welded().1
    }

    /// Directed edges that no opposite edge answers, bit for bit.
    pub fn open_edges(&self) -> usize {
        let mut balance = HashMap::<_, isize>::new();
        for (from, to) in self.welded().0.into_iter().flat_map(|[a, b, c]| [(a, b), (b, c), (c, a)]) {
            *balance.entry((from.min(to), from.max(to))).or_default() += from.cmp(&to) as isize;
        }
        balance.values().map(|sum| sum.unsigned_abs()).sum()
    }

    /// Edges with more than two faces. A closed mesh has them only where its solid touches itself.
    pub fn crowded_edges(&self) -> usize {
        let mut faces = HashMap::<_, usize>::new();
        for [a, b, c] in self.welded().0.into_iter().filter(|[a, b, c]| a != b && b != c && c != a) {
            for (from, to) in [(a, b), (b, c), (c, a)] {
                *faces.entry((from.min(to), from.max(to))).or_default() += 1;
            }
        }
        faces.values().filter(|&&count| count > 2).count()
    }

    /// V - E + F: 2 for each closed shell less 2 for each handle, and 1 for a sheet without holes.
    pub fn euler_characteristic(&self) -> isize {
        let (mut triangles, vertices) = self.welded();
        triangles.retain(|[a, b, c]| a != b && b != c && c != a);
        let edges = triangles.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]).map(|(a, b)| (a.min(b), a.max(b)));
        (vertices + triangles.len()) as isize - edges.collect::<std::collections::HashSet<_>>().len() as isize
    }

    /// The handles of a mesh that is one closed shell.
    pub fn genus(&self) -> isize {
        1 - self.euler_characteristic() / 2
    }

    pub fn zero_area_triangles(&self) -> usize {
        self.triangles().filter(|&triangle| area_vector(triangle) == DVec3::ZERO).count()
    }

    /// The greatest distance from any of the points to the mesh, and the point that has it.
    pub fn farthest(&self, points: impl IntoIterator<Item = DVec3>) -> (f64, DVec3) {
        let mut triangles: Vec<Triangle> = self.triangles().collect();
        let tree = Tree::new(&mut triangles);
        let distances = points.into_iter().map(|point| (tree.distance(point, f64::INFINITY), point));
        distances.max_by(|a, b| a.0.total_cmp(&b.0)).expect("there are points to measure from")
    }

    pub fn distance(&self, point: DVec3) -> f64 {
        self.triangles().map(|triangle| distance_to_triangle(point, triangle)).fold(f64::INFINITY, f64::min)
    }
}

fn bounds(points: impl Iterator<Item = DVec3>) -> [DVec3; 2] {
    points.fold([DVec3::INFINITY, DVec3::NEG_INFINITY], |[low, high], point| [low.min(point), high.max(point)])
}

fn distance_to_triangle(point: DVec3, triangle: Triangle) -> f64 {
    let [a, b, c] = triangle.map(|corner| corner - point);
    let (normal, edges) = (area_vector([a, b, c]), [(a, b - a), (b, c - b), (c, a - c)]);
    if edges.iter().all(|&(from, edge)| from.cross(edge).dot(normal) > 0.0) {
        return a.dot(normal).abs() / normal.length();
    }
    let to_edge = |(from, edge): (DVec3, DVec3)| {
        (from + edge * (-from.dot(edge) / edge.length_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0)).length()
    };
    edges.map(to_edge).into_iter().fold(f64::INFINITY, f64::min)
}

/// The first of the points that is farther than `allowed` from all the triangles. It is quick where neighbours in
/// their list are neighbours in space.
pub fn first_beyond(triangles: &[Triangle], mut points: impl Iterator<Item = DVec3>, allowed: f64) -> Option<DVec3> {
    let runs = triangles.chunks(triangles.len().isqrt().max(1));
    let boxed: Vec<_> = runs.map(|run| (bounds(run.iter().flatten().copied()), run)).collect();
    points.find(|&point| {
        let is_near = |[low, high]: [DVec3; 2]| point.distance(point.clamp(low, high)) <= allowed;
        let mut candidates = boxed.iter().filter(|(bounds, _)| is_near(*bounds)).flat_map(|(_, run)| *run);
        !candidates.any(|&[a, b, c]| {
            is_near([a.min(b).min(c), a.max(b).max(c)]) && distance_to_triangle(point, [a, b, c]) <= allowed
        })
    })
}

/// Boxes within boxes, so that thousands of points can be measured against thousands of triangles.
struct Tree<'a> {
    bounds: [DVec3; 2],
    triangles: &'a [Triangle],
    halves: Vec<Tree<'a>>,
}

impl<'a> Tree<'a> {
    fn new(triangles: &'a mut [Triangle]) -> Self {
        let whole = bounds(triangles.iter().flatten().copied());
        if triangles.len() <= 8 {
            return Self { bounds: whole, triangles, halves: Vec::new() };
        }
        let centre = |triangle: &Triangle| triangle.iter().sum::<DVec3>();
        let [low, high] = bounds(triangles.iter().map(centre));
        let (axis, middle) = ((high - low).max_position(), triangles.len() / 2);
        triangles.select_nth_unstable_by(middle, |a, b| centre(a)[axis].total_cmp(&centre(b)[axis]));
        let (first, second) = triangles.split_at_mut(middle);
        Self { bounds: whole, triangles: &[], halves: vec![Self::new(first), Self::new(second)] }
    }

    fn gap(&self, point: DVec3) -> f64 {
        point.distance(point.clamp(self.bounds[0], self.bounds[1]))
    }

    fn distance(&self, point: DVec3, best: f64) -> f64 {
        match &self.halves[..] {
            _ if self.gap(point) >= best => best,
            [near, far] | [far, near] if near.gap(point) <= far.gap(point) => {
                far.distance(point, near.distance(point, best))
            }
            _ => self.triangles.iter().map(|&triangle| distance_to_triangle(point, triangle)).fold(best, f64::min),
        }
    }
}

#[test]
fn the_measures_know_a_tetrahedron() {
    let [o, x, y, z] = [DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::Z];
    let mut mesh = Mesh::from_triangles([[o, y, x], [o, x, z], [o, z, y], [x, y, z]]);
    assert_eq!((mesh.open_edges(), mesh.genus(), mesh.corners()), (0, 0, 4));
    assert!((mesh.volume() - 1.0 / 6.0).abs() < 1e-15 && (mesh.area() - 1.5 - 0.75_f64.sqrt()).abs() < 1e-15);
    assert!((mesh.distance(DVec3::ONE) - 2.0 / 3.0_f64.sqrt()).abs() < 1e-15);
    assert_eq!(mesh.farthest([x, DVec3::new(0.5, -3.0, -4.0), -y]).0, 5.0);
    // A triangle and its reverse leave the edges balanced.
    let doubled = Mesh::from_triangles(mesh.triangles().chain([[o, x, y], [o, y, x]]));
    assert_eq!((mesh.crowded_edges(), doubled.crowded_edges(), doubled.open_edges()), (0, 3, 0));
    mesh.positions[0].x = f64::MIN_POSITIVE;
    assert_eq!(mesh.open_edges(), 4);
}
