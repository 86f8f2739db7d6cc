//! The attributes of the parameterised profiles.

use glam::{DVec2, dvec2};

use crate::base::diagnostic::{Outcome, fault, refuse};
use crate::geometry::profile::shapes::Flange;
use crate::geometry::profile::{Profile, Role, shapes};
use crate::read::ifc::axes::{placement, planar};
use crate::read::ifc::reader::Reader;
use crate::read::step::{Record, Value};

/// The attributes of the asymmetric I shape in IFC2X3, which ends with a centre of gravity where later versions have
/// the bottom edge radius.
const IFC2X3_ASYMMETRIC_I: usize = 12;

pub(super) fn parametric(reader: &mut Reader<'_>, record: &Record<'_>) -> Outcome<Profile> {
    let [_profile_type, _name, position, dimensions @ ..] = record.attributes::<15>();
    let unset = record.get(usize::MAX);
    let size = |value: Value<'_>| reader.size(value);
    let rounding = |value: Value<'_>| reader.size_or_zero(value);
    let flange = |[width, thickness, fillet, edge, slope]: [Value<'_>; 5]| {
        Outcome::Ok(Flange {
            width: size(width)?,
            thickness: size(thickness)?,
            fillet: rounding(fillet)?,
            edge: rounding(edge)?,
            slope: slope.optional(|value| reader.angle(value))?.unwrap_or(0.0),
        })
    };
    // Profiles of one family have the same corners, which join by name.
    let (family, shape) = match record.kind {
        "IFCRECTANGLEPROFILEDEF" => {
            let [x_dim, y_dim, ..] = dimensions;
            ("rectangle", shapes::rectangle(dvec2(size(x_dim)?, size(y_dim)?)))
        }
        "IFCROUNDEDRECTANGLEPROFILEDEF" => {
            let [x_dim, y_dim, radius, ..] = dimensions;
            ("box", shapes::rounded_rectangle(dvec2(size(x_dim)?, size(y_dim)?), rounding(radius)?))
        }
        "IFCRECTANGLEHOLLOWPROFILEDEF" => {
            let [x_dim, y_dim, wall, inner_fillet, outer_fillet, ..] = dimensions;
            let outside = dvec2(size(x_dim)?, size(y_dim)?);
            ("box", shapes::hollow_rectangle(outside, size(wall)?, rounding(inner_fillet)?, rounding(outer_fillet)?))
        }
        "IFCCIRCLEPROFILEDEF" => {
            let [radius, ..] = dimensions;
            ("ellipse", Ok(vec![shapes::ellipse(Role::Outer, DVec2::splat(reader.radius(radius)?))]))
        }
        "IFCELLIPSEPROFILEDEF" => {
            let [semi_axis1, semi_axis2, ..] = dimensions;
            let radii = dvec2(reader.radius(semi_axis1)?, reader.radius(semi_axis2)?);
            ("ellipse", Ok(vec![shapes::ellipse(Role::Outer, radii)]))
        }
        "IFCCIRCLEHOLLOWPROFILEDEF" => {
            let [radius, wall, ..] = dimensions;
            ("ellipse", shapes::hollow_circle(reader.radius(radius)?, size(wall)?))
        }
        "IFCTRAPEZIUMPROFILEDEF" => {
            let [bottom, top, height, top_offset, ..] = dimensions;
            ("rectangle", shapes::trapezium(size(bottom)?, size(top)?, size(height)?, reader.length(top_offset)?))
        }
        "IFCISHAPEPROFILEDEF" => {
            let [width, depth, web, thickness, fillet, edge, slope, ..] = dimensions;
            let both = flange([width, thickness, fillet, edge, slope])?;
            ("I", shapes::i_shape(size(depth)?, size(web)?, both, both))
        }
        "IFCASYMMETRICISHAPEPROFILEDEF" => {
            let [width, depth, web, thickness, fillet, rest @ ..] = dimensions;
            let [top_width, top_thickness, top_fillet, edge, slope, top_edge, top_slope] = rest;
            let edge = if record.len() > IFC2X3_ASYMMETRIC_I { edge } else { unset };
            let bottom = flange([width, thickness, fillet, edge, slope])?;
            let top = flange([top_width, top_thickness.given().unwrap_or(thickness), top_fillet, top_edge, top_slope])?;
            ("I", shapes::i_shape(size(depth)?, size(web)?, bottom, top))
        }
        "IFCLSHAPEPROFILEDEF" => {
            let [depth, width, thickness, fillet, edge, slope, ..] = dimensions;
            let width = width.given().unwrap_or(depth);
            ("L", shapes::l_shape(size(depth)?, flange([width, thickness, fillet, edge, slope])?))
        }
        "IFCTSHAPEPROFILEDEF" => {
            let [depth, width, web, thickness, fillet, edge, web_edge, web_slope, slope, ..] = dimensions;
            let top = flange([width, thickness, fillet, edge, slope])?;
            ("T", shapes::t_shape(top, flange([depth, web, unset, web_edge, web_slope])?))
        }
        "IFCUSHAPEPROFILEDEF" => {
            let [depth, width, web, thickness, fillet, edge, slope, ..] = dimensions;
            ("U", shapes::u_shape(size(depth)?, size(web)?, flange([width, thickness, fillet, edge, slope])?))
        }
        "IFCCSHAPEPROFILEDEF" => {
            let [depth, width, wall, girth, fillet, ..] = dimensions;
            ("C", shapes::c_shape(dvec2(size(width)?, size(depth)?), size(wall)?, size(girth)?, rounding(fillet)?))
        }
        "IFCZSHAPEPROFILEDEF" => {
            let [depth, width, web, thickness, fillet, edge, ..] = dimensions;
            ("Z", shapes::z_shape(size(depth)?, size(web)?, flange([width, thickness, fillet, edge, unset])?))
        }
        other => refuse!(UnsupportedGeometry, record.id, "{other} is not supported"),
    };
    if shape.iter().flatten().any(|part| part.is_eased) {
        reader.note(fault!(
            AssumedReading,
            record.id,
            "its radii need more room than its sides have, and are made smaller"
        ));
    }
    match shape {
        Ok(loops) => Ok(Profile::new(record.id, loops, family).transformed(planar(placement(reader, position)?))),
        Err(cause) => refuse!(Degenerate, record.id, "the profile has no shape: {cause}"),
    }
}
