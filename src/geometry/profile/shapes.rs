//! The parameterised profiles, centred on their bounding box.
//!
//! Every corner that can be rounded gives two points whatever its radius, so two sections of one shape always
//! correspond by named corner.

use std::f64::consts::FRAC_PI_2;

use glam::{DVec2, DVec3, dvec2};

use super::loops::{Loop, Role};
use crate::geometry::curve::Segment;

/// Metres by which radii that just fit may overlap through rounding.
const ROUNDING: f64 = 1e-9;

/// The loops, or which dimensions contradict each other.
pub(crate) type Shape = Result<Vec<Loop>, String>;

/// x, y and the radius that rounds the corner.
type Corner = (f64, f64, f64);

/// A polygon with each corner replaced by an arc that is tangent to both its sides. Where the two arcs on a side need
/// more than its length, both shrink by one factor.
fn rounded(role: Role, corners: &[Corner]) -> Loop {
    let count = corners.len();
    let at = |index: usize| dvec2(corners[index % count].0, corners[index % count].1);
    let leaving = |index: usize| (at(index + 1) - at(index)).normalize_or_zero();
    let turn = |index: usize| {
        let arriving = leaving(index + count - 1);
        arriving.perp_dot(leaving(index)).atan2(arriving.dot(leaving(index)))
    };
    // An arc leaves each side this far from the corner. Its centre lies square to the side from there.
    let setbacks: Vec<f64> = (0..count).map(|index| corners[index].2 * (turn(index).abs() / 2.0).tan()).collect();
    let share_that_fits = |side: usize| {
        let needed = setbacks[side % count] + setbacks[(side + 1) % count];
        let length = at(side).distance(at(side + 1));
        if needed > length + ROUNDING { length / needed } else { 1.0 }
    };
    let mut made = Loop::polygon(role, Vec::new());
    for (index, &(.., radius)) in corners.iter().enumerate() {
        let share = share_that_fits(index + count - 1).min(share_that_fits(index));
        made.is_eased |= share < 1.0;
        let radius = radius * share;
        let setback = setbacks[index] * share;
        let corner = at(index);
        let arriving = leaving(index + count - 1);
        let turn = turn(index);
        let start = corner - arriving * setback;
        let inward = arriving.perp() * radius * turn.signum();
        let arc = || {
            Segment::conic(
                (start + inward).extend(0.0),
                -inward.extend(0.0),
                arriving.extend(0.0) * radius,
                0.0,
                turn.abs(),
            )
        };
        made.corners.extend([start, corner + leaving(index) * setback]);
        made.bends.extend([(setback > 0.0).then(arc), None]);
    }
    if made.bends.iter().all(Option::is_none) {
        made.bends.clear();
    }
    made
}

fn solid(corners: &[Corner]) -> Shape {
    Ok(vec![rounded(Role::Outer, corners)])
}

fn require_less(part: &str, size: f64, whole: &str, room: f64) -> Result<(), String> {
    if size < room || size == 0.0 {
        Ok(())
    } else {
        Err(format!("{part} ({size} m) must be less than {whole} ({room} m)"))
    }
}

/// Half of a shape, followed by its image under `image`, which also sets the direction.
fn doubled(half: &[Corner], image: impl Fn(Corner) -> Corner) -> Vec<Corner> {
    half.iter().copied().chain(half.iter().rev().copied().map(image)).collect()
}

fn box_corners(size: DVec2, radius: f64) -> [Corner; 4] {
    let x = size.x / 2.0;
    let y = size.y / 2.0;
    [(-x, -y, radius), (x, -y, radius), (x, y, radius), (-x, y, radius)]
}

pub fn rectangle(size: DVec2) -> Shape {
    Ok(vec![Loop::polygon(Role::Outer, box_corners(size, 0.0).map(|(x, y, _)| dvec2(x, y)).to_vec())])
}

pub fn rounded_rectangle(size: DVec2, radius: f64) -> Shape {
    solid(&box_corners(size, radius))
}

pub fn hollow_rectangle(size: DVec2, wall: f64, inner_radius: f64, outer_radius: f64) -> Shape {
    require_less("the wall", wall, "half the shorter side", size.min_element() / 2.0)?;
    let void = rounded(Role::Void, &box_corners(size - 2.0 * wall, inner_radius));
    Ok(vec![rounded(Role::Outer, &box_corners(size, outer_radius)), void])
}

/// In quarters, so that the mesh has a point on each axis.
pub fn ellipse(role: Role, radii: DVec2) -> Loop {
    let quarter = |i: u8| {
        let from = f64::from(i) * FRAC_PI_2;
        Some(Segment::conic(DVec3::ZERO, DVec3::X * radii.x, DVec3::Y * radii.y, from, from + FRAC_PI_2))
    };
    let corners = [DVec2::X, DVec2::Y, -DVec2::X, -DVec2::Y].map(|axis| axis * radii).to_vec();
    Loop { bends: (0..4).map(quarter).collect(), ..Loop::polygon(role, corners) }
}

pub fn hollow_circle(radius: f64, wall: f64) -> Shape {
    require_less("the wall", wall, "the radius", radius)?;
    Ok(vec![ellipse(Role::Outer, DVec2::splat(radius)), ellipse(Role::Void, DVec2::splat(radius - wall))])
}

pub fn trapezium(bottom: f64, top: f64, height: f64, top_offset: f64) -> Shape {
    let middle = dvec2(top_offset.min(0.0) + bottom.max(top_offset + top), height) / 2.0;
    let corners = [DVec2::ZERO, dvec2(bottom, 0.0), dvec2(top_offset + top, height), dvec2(top_offset, height)];
    Ok(vec![Loop::polygon(Role::Outer, corners.map(|corner| corner - middle).to_vec())])
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Flange {
    pub width: f64,
    pub thickness: f64,
    /// Radius where it meets the web.
    pub fillet: f64,
    /// Radius at its tip.
    pub edge: f64,
    /// Radians by which its inner face slopes.
    pub slope: f64,
}

impl Flange {
    /// The thickness `towards_tip` metres from where it is measured.
    fn thickness_at(&self, towards_tip: f64) -> Result<f64, String> {
        let thickness = self.thickness - towards_tip * self.slope.tan();
        if thickness >= 0.0 { Ok(thickness) } else { Err("the slope leaves no thickness".to_owned()) }
    }
}

/// Flange thickness is measured a quarter of the width from the tip.
pub fn i_shape(depth: f64, web: f64, bottom: Flange, top: Flange) -> Shape {
    require_less("the web", web, "the flange width", bottom.width.min(top.width))?;
    require_less("the two flanges", bottom.thickness + top.thickness, "the depth", depth)?;
    let side = |flange: Flange, sign: f64| -> Result<[Corner; 3], String> {
        let x = flange.width / 2.0;
        let y = depth / 2.0;
        let tip = flange.thickness_at(x / 2.0)?;
        let root = flange.thickness_at((web - x) / 2.0)?;
        Ok([(x, sign * y, 0.0), (x, sign * (y - tip), flange.edge), (web / 2.0, sign * (y - root), flange.fillet)])
    };
    let [a, b, c] = side(bottom, -1.0)?;
    let [f, e, d] = side(top, 1.0)?;
    solid(&doubled(&[a, b, c, d, e, f], |(x, y, radius)| (-x, y, radius)))
}

/// The corner is at the bottom left. Thickness is measured at the middle of each leg.
pub fn l_shape(depth: f64, leg: Flange) -> Shape {
    require_less("the thickness", leg.thickness, "the shorter leg", depth.min(leg.width))?;
    let x = leg.width / 2.0;
    let y = depth / 2.0;
    let slope = leg.slope.tan();
    // Where the two sloping inner faces meet.
    let inner_x = (leg.thickness - x - slope * (leg.thickness - y)) / (1.0 - slope * slope);
    let inner_y = leg.thickness - y - slope * inner_x;
    solid(&[
        (-x, -y, 0.0),
        (x, -y, 0.0),
        (x, leg.thickness_at(x)? - y, leg.edge),
        (inner_x, inner_y, leg.fillet),
        (leg.thickness_at(y)? - x, y, leg.edge),
        (-x, y, 0.0),
    ])
}

/// The flange is on top. `web.width` is the depth; the web's thickness is measured at half of it.
pub fn t_shape(flange: Flange, web: Flange) -> Shape {
    require_less("the web", web.thickness, "the flange width", flange.width)?;
    require_less("the flange", flange.thickness, "the depth", web.width)?;
    let half_web = Flange { thickness: web.thickness / 2.0, ..web };
    let x = flange.width / 2.0;
    let y = web.width / 2.0;
    let flange_slope = flange.slope.tan();
    let web_slope = web.slope.tan();
    let underside_at_centre = y - flange.thickness - flange_slope * x / 2.0;
    // Where the sloping faces of web and flange meet.
    let inner_x = (half_web.thickness + web_slope * underside_at_centre) / (1.0 - web_slope * flange_slope);
    let half = [
        (half_web.thickness_at(y)?, -y, web.edge),
        (inner_x, underside_at_centre + flange_slope * inner_x, flange.fillet),
        (x, y - flange.thickness_at(x / 2.0)?, flange.edge),
        (x, y, 0.0),
    ];
    solid(&doubled(&half, |(x, y, radius)| (-x, y, radius)))
}

/// Open to the right. Flange thickness is measured at half the width.
pub fn u_shape(depth: f64, web: f64, flange: Flange) -> Shape {
    require_less("the web", web, "the flange width", flange.width)?;
    require_less("the two flanges", 2.0 * flange.thickness, "the depth", depth)?;
    let x = flange.width / 2.0;
    let y = depth / 2.0;
    let half = [
        (-x, -y, 0.0),
        (x, -y, 0.0),
        (x, flange.thickness_at(x)? - y, flange.edge),
        (web - x, flange.thickness_at(web - x)? - y, flange.fillet),
    ];
    solid(&doubled(&half, |(x, y, radius)| (x, -y, radius)))
}

/// Open to the right, with lips `girth` long.
pub fn c_shape(size: DVec2, wall: f64, girth: f64, fillet: f64) -> Shape {
    require_less("the wall", wall, "half the shorter side", size.min_element() / 2.0)?;
    require_less("the girth", girth, "half the depth", size.y / 2.0)?;
    let x = size.x / 2.0;
    let y = size.y / 2.0;
    let outer = if fillet > 0.0 { fillet + wall } else { 0.0 };
    let half = [
        (-x, -y, outer),
        (x, -y, outer),
        (x, girth - y, 0.0),
        (x - wall, girth - y, 0.0),
        (x - wall, wall - y, fillet),
        (wall - x, wall - y, fillet),
    ];
    solid(&doubled(&half, |(x, y, radius)| (x, -y, radius)))
}

/// The bottom flange points right. Its width includes the web.
pub fn z_shape(depth: f64, web: f64, flange: Flange) -> Shape {
    require_less("the web", web, "the flange width", flange.width)?;
    require_less("the two flanges", 2.0 * flange.thickness, "the depth", depth)?;
    let x = flange.width - web / 2.0;
    let y = depth / 2.0;
    let inner = flange.thickness - y;
    let half = [(-web / 2.0, -y, 0.0), (x, -y, 0.0), (x, inner, flange.edge), (web / 2.0, inner, flange.fillet)];
    solid(&[half, half.map(|(x, y, radius)| (-x, -y, radius))].concat())
}
