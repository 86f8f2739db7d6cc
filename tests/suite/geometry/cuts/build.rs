//! Writes operands, booleans and openings, and checks a result against its volume and area.

use crate::geometry::oracle::*;

pub const DIFFERENCE: &str = ".DIFFERENCE.";
pub const UNION: &str = ".UNION.";
pub const INTERSECTION: &str = ".INTERSECTION.";

impl Ifc {
    pub fn boolean(&self, operator: &str, first: Id, second: Id) -> Id {
        add!(self, "BooleanResult", operator, first, second)
    }

    /// An IfcBlock between two corners.
    pub fn block(&self, low: [f64; 3], high: [f64; 3]) -> Id {
        let [x, y, z] = [0, 1, 2].map(|axis| self.length(high[axis] - low[axis]));
        add!(self, "Block", self.at(low), x, y, z)
    }

    /// An extruded circle from one point to another.
    pub fn rod(&self, from: [f64; 3], to: [f64; 3], radius: f64) -> Id {
        let along = DVec3::from(to) - DVec3::from(from);
        let position = self.place(from, along.to_array(), along.any_orthogonal_vector().to_array());
        let up = self.direction([0.0, 0.0, 1.0]);
        add!(self, "ExtrudedAreaSolid", self.circle(radius), position, up, self.length(along.length()))
    }

    pub fn plane_through(&self, point: [f64; 3], normal: [f64; 3]) -> Id {
        add!(self, "Plane", self.place(point, normal, DVec3::from(normal).any_orthogonal_vector().to_array()))
    }

    /// All that lies on the side to which the normal points.
    pub fn beyond(&self, point: [f64; 3], normal: [f64; 3]) -> Id {
        add!(self, "HalfSpaceSolid", self.plane_through(point, normal), false)
    }

    /// The faces of a box with this corner at the origin, less the last `missing` triangles.
    pub fn faceted_box(&self, placement: DAffine3, size: DVec3, missing: usize) -> Id {
        let corner = |index: usize| dvec3((index & 1) as f64, (index >> 1 & 1) as f64, (index >> 2) as f64) * size;
        let points: Vec<[f64; 3]> = (0..8).map(|index| placement.transform_point3(corner(index)).to_array()).collect();
        let quads: [[usize; 4]; 6] =
            [[1, 3, 4, 2], [5, 6, 8, 7], [1, 2, 6, 5], [3, 7, 8, 4], [1, 5, 7, 3], [2, 4, 8, 6]];
        let triangles: Vec<[usize; 3]> = quads.iter().flat_map(|&[a, b, c, d]| [[a, b, c], [a, c, d]]).collect();
        add!(self, "TriangulatedFaceSet", self.point_list(&points, &[]), "$,$", &triangles[..12 - missing], "$")
    }

    /// Makes an IfcOpeningElement of an item, in project coordinates.
    pub fn opening(&self, host: Id, item: Id) -> Id {
        self.voids(host, self.product("OpeningElement", "Opening", None, &[self.body(&[item])]))
    }

    pub fn voids(&self, host: Id, opening: Id) -> Id {
        add!(self, "RelVoidsElement", self.next_global_id(), "$,$,$", host, opening);
        opening
    }
}

/// A skin has no volume to speak of, and leaves the mesh closed. It is the area that gives it away.
#[track_caller]
pub fn assert_measures(mesh: &Mesh, volume: f64, area: f64, tolerance: f64) {
    assert_solid(mesh, volume, tolerance);
    assert_close(mesh.area(), area, 10.0 * tolerance * area);
}
