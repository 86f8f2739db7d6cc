//! A shape that is flat faces already.

use glam::DVec3;

/// Faces are counted triangles first, then polygons. Points at equal positions count as one.
#[derive(Clone, Debug, Default)]
pub(crate) struct Faces {
    pub id: u64,
    pub points: Vec<DVec3>,
    /// Faces that need no triangulation, as indices into `points`.
    pub triangles: Vec<[u32; 3]>,
    /// The points of all loops of the polygons, one loop after another.
    pub corners: Vec<u32>,
    /// For each loop, where it ends in `corners`, and whether it starts a polygon. A polygon's loops may come in any
    /// order: the outer one is that which encloses the others.
    pub loops: Vec<(u32, bool)>,
    /// One for each point, or none. Where there is none, or it is zero, it is derived from the faces.
    pub normals: Vec<DVec3>,
    /// Whether the faces are known to face outward, each listed once, and the normals to agree with them.
    pub is_oriented: bool,
    /// sRGB and opacity, each from 0 to 1.
    pub palette: Vec<[f32; 4]>,
    /// For each face, or for none, an index into `palette` or [`Self::UNPAINTED`].
    pub paints: Vec<u32>,
    /// The file calls the item a solid, so it should be closed.
    pub is_solid: bool,
    /// Some faces of the item could not be read, and are not here.
    pub has_losses: bool,
}

impl Faces {
    /// The paint of a face that has the colour of its item.
    pub const UNPAINTED: u32 = u32::MAX;

    #[inline]
    pub fn end_loop(&mut self, starts_face: bool) {
        self.loops.push((self.corners.len() as u32, starts_face));
    }
}
