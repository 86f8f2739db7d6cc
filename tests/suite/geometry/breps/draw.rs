//! Writes B-reps, with every coordinate turned and moved as a program would that works in project coordinates.

use std::f64::consts::FRAC_1_SQRT_2;

use glam::{DAffine3, DQuat, DVec3};

use crate::support::ifc::{Id, Ifc, Units, add};

/// An edge, and whether a loop follows it forward.
pub type Used = (Id, bool);

pub struct Draw {
    pub ifc: Ifc,
    pub pose: DAffine3,
    /// Metres to which points are rounded, if they are.
    rounding: Option<f64>,
}

impl Draw {
    /// Pose 0 is the identity in metres. The others are turned at random, and take turns at units, map coordinates and
    /// rounded points.
    pub fn new(pose: usize) -> Self {
        let random = |salt: f64| ((pose as f64 * salt).sin() * 1000.0).fract();
        let turn = DQuat::from_scaled_axis(DVec3::new(random(1.3), random(2.9), random(4.7)) * 3.0);
        let origin = if pose % 2 == 1 { DVec3::new(2_612_345.678, 5_487_654.321, 432.1) } else { DVec3::ZERO };
        let units = [Units::Metres, Units::Millimetres, Units::Feet][pose % 3];
        let rounding = (pose % 4 >= 2).then_some(1e-5);
        Self { ifc: Ifc::new("IFC4", units), pose: DAffine3::from_rotation_translation(turn, origin), rounding }
    }

    pub fn point(&self, point: DVec3) -> Id {
        let point = self.pose.transform_point3(point);
        self.ifc.point(self.rounding.map_or(point, |unit| (point / unit).round() * unit).to_array())
    }

    pub fn direction(&self, direction: DVec3) -> Id {
        self.ifc.direction(self.pose.transform_vector3(direction).to_array())
    }

    pub fn place(&self, origin: DVec3, z: DVec3, x: DVec3) -> Id {
        add!(self.ifc, "Axis2Placement3D", self.point(origin), self.direction(z), self.direction(x))
    }

    /// With an x axis that nothing else is aligned with.
    pub fn about(&self, origin: DVec3, z: DVec3) -> Id {
        self.place(origin, z, z.cross(DVec3::new(0.3, -0.8, 0.52)))
    }

    pub fn vertex(&self, point: DVec3) -> Id {
        add!(self.ifc, "VertexPoint", self.point(point))
    }

    pub fn edge(&self, from: DVec3, to: DVec3, curve: Id, same_sense: bool) -> Id {
        add!(self.ifc, "EdgeCurve", self.vertex(from), self.vertex(to), curve, same_sense)
    }

    pub fn polyline(&self, points: &[DVec3]) -> Id {
        add!(self.ifc, "Polyline", points.iter().map(|&point| self.point(point)).collect::<Vec<_>>())
    }

    pub fn line(&self, from: DVec3, to: DVec3) -> Id {
        let line = add!(self.ifc, "Line", self.point(from), add!(self.ifc, "Vector", self.direction(to - from), 1.0));
        self.edge(from, to, line, true)
    }

    pub fn circle(&self, centre: DVec3, axis: DVec3, radius: f64) -> Id {
        add!(self.ifc, "Circle", self.about(centre, axis), self.ifc.length(radius))
    }

    /// Anticlockwise about the axis.
    pub fn arc(&self, centre: DVec3, axis: DVec3, from: DVec3, to: DVec3) -> Id {
        self.edge(from, to, self.circle(centre, axis, from.distance(centre)), true)
    }

    /// A whole circle, anticlockwise about the axis.
    pub fn ring(&self, centre: DVec3, axis: DVec3, through: DVec3) -> Id {
        self.arc(centre, axis, through, through)
    }

    /// `x` and `y` are the semi-axes.
    pub fn ellipse(&self, centre: DVec3, x: DVec3, y: DVec3) -> Id {
        let [a, b] = [x, y].map(|axis| self.ifc.length(axis.length()));
        add!(self.ifc, "Ellipse", self.place(centre, x.cross(y), x), a, b)
    }

    pub fn plane(&self, origin: DVec3, normal: DVec3) -> Id {
        add!(self.ifc, "Plane", self.about(origin, normal))
    }

    pub fn cylinder(&self, axis: DVec3, radius: f64) -> Id {
        add!(self.ifc, "CylindricalSurface", self.about(DVec3::ZERO, axis), self.ifc.length(radius))
    }

    pub fn sphere(&self, axis: DVec3, radius: f64) -> Id {
        add!(self.ifc, "SphericalSurface", self.about(DVec3::ZERO, axis), self.ifc.length(radius))
    }

    pub fn torus(&self, major: f64, minor: f64) -> Id {
        let [major, minor] = [major, minor].map(|radius| self.ifc.length(radius));
        add!(self.ifc, "ToroidalSurface", self.about(DVec3::ZERO, DVec3::Z), major, minor)
    }

    /// About z, of a curve that is drawn in 3D.
    pub fn revolved(&self, curve: Id) -> Id {
        let axis = add!(self.ifc, "Axis1Placement", self.point(DVec3::ZERO), self.direction(DVec3::Z));
        add!(self.ifc, "SurfaceOfRevolution", self.open_profile(curve), "$", axis)
    }

    pub fn extruded(&self, curve: Id, direction: DVec3) -> Id {
        let profile = self.open_profile(curve);
        add!(self.ifc, "SurfaceOfLinearExtrusion", profile, "$", self.direction(direction), self.ifc.length(0.25))
    }

    pub fn open_profile(&self, curve: Id) -> Id {
        add!(self.ifc, "ArbitraryOpenProfileDef", ".CURVE.,$", curve)
    }

    /// A B-spline surface from rows of points with their weights. Along u and v it is made of Bezier pieces.
    pub fn spline(&self, degrees: [usize; 2], rows: &[Vec<(DVec3, f64)>]) -> Id {
        let points: Vec<Vec<Id>> = rows.iter().map(|row| row.iter().map(|at| self.point(at.0)).collect()).collect();
        let weights: Vec<Vec<f64>> = rows.iter().map(|row| row.iter().map(|at| at.1).collect()).collect();
        let [u, v] = [bezier_knots(degrees[0], rows.len()), bezier_knots(degrees[1], rows[0].len())];
        let [u_degree, v_degree] = degrees;
        let entity = "RationalBSplineSurfaceWithKnots";
        let flags = ".UNSPECIFIED.,.U.,.U.,.U.";
        add!(self.ifc, entity, u_degree, v_degree, points, flags, u.0, v.0, u.1, v.1, ".UNSPECIFIED.", weights)
    }

    pub fn spline_curve(&self, degree: usize, points: &[(DVec3, f64)]) -> Id {
        let (points, weights): (Vec<Id>, Vec<f64>) = points.iter().map(|at| (self.point(at.0), at.1)).unzip();
        let (repeats, knots) = bezier_knots(degree, points.len());
        let flags = ".UNSPECIFIED.,.U.,.U.";
        add!(self.ifc, "RationalBSplineCurveWithKnots", degree, points, flags, repeats, knots, ".UNSPECIFIED.", weights)
    }

    pub fn bound(&self, edges: &[Used]) -> Id {
        let edges: Vec<Id> =
            edges.iter().map(|&(edge, sense)| add!(self.ifc, "OrientedEdge", "*,*", edge, sense)).collect();
        add!(self.ifc, "FaceBound", add!(self.ifc, "EdgeLoop", edges), true)
    }

    pub fn vertex_bound(&self, point: DVec3) -> Id {
        add!(self.ifc, "FaceBound", add!(self.ifc, "VertexLoop", self.vertex(point)), true)
    }

    pub fn face_of(&self, surface: Id, same_sense: bool, bounds: &[Id]) -> Id {
        add!(self.ifc, "AdvancedFace", bounds, surface, same_sense)
    }

    pub fn face(&self, surface: Id, loops: &[&[Used]]) -> Id {
        self.face_of(surface, true, &loops.iter().map(|edges| self.bound(edges)).collect::<Vec<_>>())
    }

    /// A flat face with its own straight edges.
    pub fn polygon(&self, corners: &[DVec3]) -> Id {
        let sides = corners.iter().zip(corners.iter().cycle().skip(1));
        let edges: Vec<Used> = sides.map(|(&from, &to)| (self.line(from, to), true)).collect();
        self.face(self.plane(corners[0], (corners[1] - corners[0]).cross(corners[2] - corners[1])), &[&edges])
    }

    pub fn shell(&self, faces: &[Id]) -> Id {
        add!(self.ifc, "ClosedShell", faces)
    }

    pub fn solid(&self, faces: &[Id]) -> Id {
        add!(self.ifc, "AdvancedBrep", self.shell(faces))
    }

    /// A cylinder from z = 0 up, closed by two planes. `side` makes its other faces from the two rings.
    pub fn drum(&self, radius: f64, height: f64, side: impl Fn(Id, Id) -> Vec<Id>) -> Id {
        let top = DVec3::Z * height;
        let [low, high] = [DVec3::ZERO, top].map(|centre| self.ring(centre, DVec3::Z, centre + DVec3::X * radius));
        let mut faces = side(low, high);
        faces.push(self.face(self.plane(DVec3::ZERO, -DVec3::Z), &[&[(low, false)]]));
        faces.push(self.face(self.plane(top, DVec3::Z), &[&[(high, true)]]));
        self.solid(&faces)
    }

    /// The whole file, with one element of this item.
    pub fn file(&self, item: Id) -> String {
        self.ifc.element(item);
        self.ifc.text()
    }
}

/// Multiplicities and knots. The knots are uneven, so that the parameter's speed jumps at each.
fn bezier_knots(degree: usize, points: usize) -> (Vec<usize>, Vec<f64>) {
    let pieces = (points - 1) / degree;
    (0..=pieces).map(|knot| (degree + usize::from(knot == 0 || knot == pieces), (knot * (knot + 3)) as f64)).unzip()
}

/// The control points and weights of so many quarters of the circle that starts at `x` and turns towards `y`.
pub fn quarters(x: DVec3, y: DVec3, count: usize) -> Vec<(DVec3, f64)> {
    let axes = [x, y, -x, -y, x, y];
    let control = |index: usize| match index % 2 {
        0 => (axes[index / 2], 1.0),
        _ => (axes[index / 2] + axes[index / 2 + 1], FRAC_1_SQRT_2),
    };
    (0..=2 * count).map(control).collect()
}
