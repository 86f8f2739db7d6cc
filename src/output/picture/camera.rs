//! An orthographic camera that fits a cloud of points.

use glam::{DAffine3, DMat3, DVec2, DVec3};

use super::measure::long_axis::long_axis;
use super::paper::rect::Rect;
use super::view::{View, Viewpoint};
use crate::geometry::bounds::Bounds;

/// Degrees above the horizon, and degrees by which the long axis recedes to the right, in the default view.
const ISO_ELEVATION: f64 = 25.0;
const ISO_TURN: f64 = 30.0;
/// Metres that a subject is taken to be wide and high at least.
const LEAST_SIZE: f64 = 1e-4;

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
    /// Fills a frame with the points, less a margin of so many pixels.
    pub fn fit(rotation: DMat3, points: &[DVec3], frame: Rect, margin: f64) -> Self {
        let seen = Bounds::around(points.iter().map(|&point| rotation * point));
        let room = (frame.size() - 2.0 * margin).max(DVec2::ONE);
        let pixels_a_metre = (room / seen.size().truncate().max(DVec2::splat(LEAST_SIZE))).min_element();
        let target = rotation.transpose() * seen.centre();
        let middle = frame.centre().extend(0.0);
        let half = seen.size() * pixels_a_metre / 2.0;
        let framed = Bounds { low: middle - half, high: middle + half };
        Self { framed, ..Self::aimed(rotation, pixels_a_metre, target, frame.centre(), frame) }
    }

    /// Puts a point of the model at a place in the picture, and at depth zero.
    pub fn aimed(rotation: DMat3, pixels_a_metre: f64, target: DVec3, place: DVec2, frame: Rect) -> Self {
        let matrix3 = rotation * pixels_a_metre;
        Self {
            rotation,
            to_picture: DAffine3 { matrix3, translation: place.extend(0.0) - matrix3 * target },
            pixels_a_metre,
            window: Bounds { low: frame.low.extend(f64::MIN), high: frame.high.extend(f64::MAX) },
            framed: Bounds { low: frame.low.extend(0.0), high: frame.high.extend(0.0) },
        }
    }

    /// Where a point of the model is in the picture.
    pub fn place(&self, point: DVec3) -> DVec2 {
        self.to_picture.transform_point3(point).truncate()
    }

    /// The window, without its depth.
    pub fn frame(&self) -> Rect {
        Rect { low: self.window.low.truncate(), high: self.window.high.truncate() }
    }

    /// Draws nothing behind `far` or before `near`.
    pub fn clipped(self, far: f64, near: f64) -> Self {
        Self { window: Bounds { low: self.window.low.with_z(far), high: self.window.high.with_z(near) }, ..self }
    }
}

/// The rotation that looks along a level unit `heading`, from so many degrees above the horizon.
pub(super) fn looking(heading: DVec2, elevation: f64) -> DMat3 {
    let (sine, cosine) = elevation.to_radians().sin_cos();
    let right = -heading.perp().extend(0.0);
    let back = (-heading * cosine).extend(sine);
    DMat3::from_cols(right, back.cross(right), back).transpose()
}

/// The rotation that a view asks for. Unless it gives an azimuth, `forward` points more or less to the right.
pub(super) fn rotation(view: &View, viewpoint: Viewpoint, points: &[DVec3], north: DVec2, forward: DVec2) -> DMat3 {
    let (elevation, turn) = match viewpoint {
        Viewpoint::Iso => (ISO_ELEVATION, ISO_TURN),
        Viewpoint::Plan => (90.0, 0.0),
        _ => (0.0, 0.0),
    };
    let clockwise = |from: DVec2, degrees: f64| DVec2::from_angle(-degrees.to_radians()).rotate(from);
    let heading = view.azimuth.map(|azimuth| clockwise(north, azimuth)).unwrap_or_else(|| {
        let axis = long_axis(points, forward);
        clockwise(axis.perp(), turn)
    });
    looking(heading, view.elevation.unwrap_or(elevation))
}
