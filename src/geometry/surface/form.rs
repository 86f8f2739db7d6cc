//! The kinds of surface, each in its own coordinates.

use std::f64::consts::{PI, TAU};

use glam::{DQuat, DVec2, DVec3};

use super::generatrix::Generatrix;
use super::patch::Patch;

/// Blends of control points that make one step of work.
const BLENDS_A_STEP: usize = 16;

/// Angles are in radians, and go round z from x unless an axis is given.
#[derive(Debug)]
pub(crate) enum Form {
    /// By x and y.
    Plane,
    /// By angle and z.
    Cylinder {
        radius: f64,
    },
    /// By the angle round z, and that round the tube from its outer equator towards +z. Where the tube reaches the
    /// axis, only the part on its own side counts. So a major radius of zero makes a sphere, and a negative one a
    /// spindle.
    Torus {
        major: f64,
        minor: f64,
    },
    /// By the curve's parameter, and metres along a unit direction.
    Extruded {
        curve: Generatrix,
        direction: DVec3,
    },
    /// By the angle round a unit axis through the origin, and the curve's parameter.
    Revolved {
        curve: Generatrix,
        axis: DVec3,
    },
    Spline(Patch),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct SurfacePoint {
    pub point: DVec3,
    /// The derivatives by u and by v.
    pub slopes: [DVec3; 2],
}

impl SurfacePoint {
    /// Of unit length; zero where the surface has none.
    pub fn normal(&self) -> DVec3 {
        self.slopes[0].cross(self.slopes[1]).normalize_or_zero()
    }
}

impl Form {
    pub(super) fn at(&self, uv: DVec2) -> SurfacePoint {
        let outward = || DVec2::from_angle(uv.x).extend(0.0);
        let (point, slopes) = match self {
            Self::Plane => (uv.extend(0.0), [DVec3::X, DVec3::Y]),
            Self::Cylinder { radius } => {
                let spoke = outward() * *radius;
                (spoke.with_z(uv.y), [DVec3::Z.cross(spoke), DVec3::Z])
            }
            Self::Torus { major, minor } => {
                let outward = outward();
                let tube = DVec2::from_angle(uv.y) * *minor;
                let spoke = outward * (major + tube.x);
                (spoke.with_z(tube.y), [DVec3::Z.cross(spoke), (outward * -tube.y).with_z(tube.x)])
            }
            Self::Extruded { curve, direction } => {
                let (point, slope) = curve.at(uv.x);
                (point + *direction * uv.y, [slope, *direction])
            }
            Self::Revolved { curve, axis } => {
                let (point, slope) = curve.at(uv.y);
                let turn = DQuat::from_axis_angle(*axis, uv.x);
                let point = turn * point;
                (point, [axis.cross(point), turn * slope])
            }
            Self::Spline(patch) => patch.at(uv),
        };
        SurfacePoint { point, slopes }
    }

    /// The values of u (`axis` 0) or v (1) between which the surface is one formula, with its first and last.
    /// Empty where it is a straight line without end.
    pub(super) fn joints(&self, axis: usize) -> Vec<f64> {
        match (self, axis) {
            (Self::Plane, _) | (Self::Cylinder { .. } | Self::Extruded { .. }, 1) => Vec::new(),
            (Self::Cylinder { .. } | Self::Torus { .. } | Self::Revolved { .. }, 0) => vec![0.0, TAU],
            (Self::Torus { major, minor }, _) => {
                let on_axis = if major < minor { (-major / minor).acos() } else { PI };
                vec![-on_axis, on_axis]
            }
            (Self::Extruded { curve, .. } | Self::Revolved { curve, .. }, _) => curve.joints.clone(),
            (Self::Spline(patch), _) => {
                let knots = &patch.knots[axis];
                knots.spans().map(|(_, from, _)| from).chain([knots.range()[1]]).collect()
            }
            (Self::Cylinder { .. }, _) => Vec::new(),
        }
    }

    /// Whether its curvature is known to change only slowly, and its nearest points have a formula.
    pub fn is_elementary(&self) -> bool {
        matches!(self, Self::Plane | Self::Cylinder { .. } | Self::Torus { .. })
    }

    /// Whether it is made of straight lines along u or along v.
    pub fn is_ruled(&self) -> bool {
        match self {
            Self::Plane | Self::Cylinder { .. } | Self::Extruded { .. } => true,
            Self::Torus { .. } => false,
            Self::Revolved { curve, .. } => curve.is_polyline(),
            Self::Spline(patch) => patch.knots.iter().any(|knots| knots.degree == 1),
        }
    }

    /// The work of one call of [`at`](Self::at), in the meter's steps.
    pub(super) fn steps_a_point(&self) -> usize {
        match self {
            Self::Plane | Self::Cylinder { .. } | Self::Torus { .. } => 1,
            Self::Extruded { curve, .. } | Self::Revolved { curve, .. } => curve.steps_a_point(),
            Self::Spline(patch) => {
                let [u, v] = patch.knots.each_ref().map(|knots| knots.degree + 1);
                1 + u * (v * v / 2 + u) / BLENDS_A_STEP
            }
        }
    }
}
