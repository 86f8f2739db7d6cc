//! An orthographic camera that fits a cloud of points.

use glam::{DAffine3, DMat3, DVec2, DVec3};

use super::measure::long_axis::long_axis;
use super::view::{Size, View, Viewpoint};
use crate::geometry::bounds::Bounds;

/// Degrees above the horizon, and degrees by which the long axis recedes to the right, in the default view.
const ISO_ELEVATION: f64 = 25.0;
const ISO_TURN: f64 = 30.0;
/// Of the picture's shorter side.
const MARGIN: f64 = 0.05;

/// Picture coordinates are pixels: x from the left edge, y up from the lower edge, z towards the viewer.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Camera {
    /// From the model's axes to the picture's.
    pub rotation: DMat3,
    pub to_picture: DAffine3,
    pub pixels_a_metre: f64,
    /// The part of the picture that the model may cover; the labels have the rest.
    pub window: Bounds,
    /// Where the points that were fitted are in the picture.
    pub framed: Bounds,
}

impl Camera {
    /// Fills the picture above `footer` pixels with the points, less a margin.
    pub fn fit(rotation: DMat3, points: &[DVec3], size: Size, footer: f64) -> Self {
        let seen = Bounds::around(points.iter().map(|&point| rotation * point));
        let high = DVec3::new(size.width.into(), size.height.into(), f64::MAX);
        let window = Bounds { low: DVec3::new(0.0, footer, 0.0), high };
        let room = window.size().truncate() - 2.0 * MARGIN * high.min_element();
        let pixels_a_metre = (room / seen.size().truncate().max(DVec2::splat(1e-4))).min_element();
        let middle = window.centre().with_z(0.0);
        let translation = middle - seen.centre() * pixels_a_metre;
        let half = seen.size() * pixels_a_metre / 2.0;
        Self {
            rotation,
            to_picture: DAffine3 { matrix3: rotation * pixels_a_metre, translation },
            pixels_a_metre,
            window: Bounds { low: window.low.with_z(f64::MIN), ..window },
            framed: Bounds { low: middle - half, high: middle + half },
        }
    }

    /// Draws nothing behind `far` or before `near`.
    pub fn clipped(self, far: f64, near: f64) -> Self {
        Self { window: Bounds { low: self.window.low.with_z(far), high: self.window.high.with_z(near) }, ..self }
    }
}

/// The rotation that looks along a level unit `heading`, from so many degrees above the horizon.
pub(super) fn looking(heading: DVec2, elevation: f64) -> DMat3 {
    let (sine, cosine) = elevation.to_radians().sin_cos();
    let (right, back) = (-heading.perp().extend(0.0), (-heading * cosine).extend(sine));
    DMat3::from_cols(right, back.cross(right), back).transpose()
}

/// The rotation that a view asks for. Unless it gives an azimuth, `forward` points more or less to the right.
pub(super) fn rotation(view: &View, points: &[DVec3], north: DVec2, forward: DVec2) -> DMat3 {
    let (elevation, turn) = match view.viewpoint() {
        Viewpoint::Iso => (ISO_ELEVATION, ISO_TURN),
        Viewpoint::Plan => (90.0, 0.0),
        Viewpoint::Elevation | Viewpoint::Section => (0.0, 0.0),
    };
    let clockwise = |from: DVec2, degrees: f64| DVec2::from_angle(-degrees.to_radians()).rotate(from);
    let heading = view.azimuth.map(|azimuth| clockwise(north, azimuth)).unwrap_or_else(|| {
        let axis = long_axis(points, forward);
        clockwise(axis.perp(), turn)
    });
    looking(heading, view.elevation.unwrap_or(elevation))
}
