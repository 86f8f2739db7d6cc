//! Shaded triangles in f64, on their way into a tile.

use glam::{DAffine3, DVec3, Vec3};
use rustc_hash::FxHashMap;

use crate::geometry::bounds::Bounds;
use crate::kernels::cpu;
use crate::kernels::mesh::{Batch, ChunkMesh};
use crate::output::gltf::compress::{in_strips, renumber};
use crate::tessellate::plan::MeshPlan;

/// No edge is cut into more pieces than about this, however long it is.
const MOST_PIECES: f64 = 512.0;

/// Makes one chunk on the CPU, and lends it. Tiles need chunks out of the plan's order, and some several times.
pub(super) fn with_chunk<T>(plan: &MeshPlan, chunk: usize, take: impl FnOnce(&ChunkMesh<'_>) -> T) -> T {
    let mut words = Vec::new();
    cpu::run_batch(&plan.chunks[chunk..=chunk], &mut words);
    let batch = Batch { plan, chunks: chunk..chunk + 1, words: &words };
    take(&batch.meshes().next().expect("the batch has one chunk"))
}

#[derive(Clone, Default)]
pub(super) struct Patch {
    pub positions: Vec<DVec3>,
    /// Of any length.
    pub normals: Vec<Vec3>,
    /// The vertices where another tile takes over.
    pub pinned: Vec<u32>,
    /// In the order that compresses well.
    pub triangles: Vec<[u32; 3]>,
}

impl Patch {
    /// In its shape's coordinates.
    pub fn of_chunk(plan: &MeshPlan, chunk: usize) -> Self {
        with_chunk(plan, chunk, |mesh| {
            let mut triangles = in_strips(mesh);
            let order = renumber(&mut triangles, mesh.vertices.len());
            let vertices = || order.iter().map(|&old| mesh.vertices[old as usize]);
            Self {
                positions: vertices().map(|[x, y, z, ..]| Vec3::new(x, y, z).as_dvec3() + mesh.chunk.origin).collect(),
                normals: vertices().map(|[.., x, y, z]| Vec3::new(x, y, z)).collect(),
                pinned: Vec::new(),
                triangles,
            }
        })
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::around(self.positions.iter().copied())
    }

    pub fn transform(&mut self, transform: &DAffine3) {
        self.positions.iter_mut().for_each(|position| *position = transform.transform_point3(*position));
        self.turn(transform);
    }

    /// Does all that a transform does, but to the positions.
    pub fn turn(&mut self, transform: &DAffine3) {
        let for_normals = transform.matrix3.inverse().transpose().as_mat3();
        self.normals.iter_mut().for_each(|normal| *normal = for_normals * *normal);
        if transform.matrix3.determinant() < 0.0 {
            self.triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
        }
    }

    /// Lowers all but the pinned vertices.
    pub fn sink(&mut self, metres: f64) {
        let held: Vec<DVec3> = self.pinned.iter().map(|&vertex| self.positions[vertex as usize]).collect();
        self.positions.iter_mut().for_each(|position| position.y -= metres);
        for (&vertex, position) in self.pinned.iter().zip(held) {
            self.positions[vertex as usize] = position;
        }
    }

    /// Halves edges until none is longer than `longest` metres, so that they can follow the Earth's curve.
    ///
    /// Whether and where an edge is cut depends only on its ends. So the triangles on its two sides agree, even if they
    /// are in different tiles.
    pub fn shorten_edges(&mut self, longest: f64) {
        let across = self.bounds().size().length();
        if across <= longest {
            return;
        }
        let most_squared = longest.max(across / MOST_PIECES).powi(2);
        let mut middles = FxHashMap::<[u32; 2], u32>::default();
        let mut pending = Vec::new();
        let whole = std::mem::take(&mut self.triangles);
        self.triangles.reserve(whole.len());
        for triangle in whole {
            pending.push(triangle);
            while let Some([a, b, c]) = pending.pop() {
                let squared =
                    |from: u32, to: u32| self.positions[from as usize].distance_squared(self.positions[to as usize]);
                let [ab, bc, ca] = [squared(a, b), squared(b, c), squared(c, a)];
                if ab.max(bc).max(ca) <= most_squared {
                    self.triangles.push([a, b, c]);
                    continue;
                }
                // The longest edge first, since the new edge that cutting it makes is then shorter than it.
                let [from, to, apex] = match () {
                    () if ab >= bc && ab >= ca => [a, b, c],
                    () if bc >= ca => [b, c, a],
                    () => [c, a, b],
                };
                let middle = *middles.entry([from.min(to), from.max(to)]).or_insert_with(|| self.add_middle(from, to));
                pending.extend([[middle, to, apex], [from, middle, apex]]);
            }
        }
    }

    fn add_middle(&mut self, from: u32, to: u32) -> u32 {
        let [from, to] = [from as usize, to as usize];
        self.positions.push((self.positions[from] + self.positions[to]) / 2.0);
        self.normals.push((self.normals[from] + self.normals[to]).normalize_or(self.normals[from]));
        self.positions.len() as u32 - 1
    }
}
