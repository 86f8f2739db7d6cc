//! The attributes of the parameterised profiles.

use glam::{DVec2, dvec2};

use super::Reader;
use super::placement::planar;
use crate::base::diagnostic::{Outcome, refuse};
use crate::geometry::profile::shapes::Flange;
use crate::geometry::profile::{Profile, Role, shapes};
use crate::read::step::Record;

impl Reader<'_> {
    pub(super) fn parametric(&mut self, record: &Record<'_>) -> Outcome<Profile> {
        let size = |index: usize| self.size(record.get(index));
        let radius = |index: usize| record.get(index).given().map_or(Ok(0.0), |value| self.size(value));
        let slope = |index: usize| record.get(index).given().map_or(Ok(0.0), |value| self.angle(value));
        let flange = |[width, thickness, fillet, edge, tilt]: [usize; 5]| {
            let (width, thickness) = (size(width)?, size(thickness)?);
            Outcome::Ok(Flange { width, thickness, fillet: radius(fillet)?, edge: radius(edge)?, slope: slope(tilt)? })
        };
        // Reads as unset.
        const NONE: usize = usize::MAX;
        let (family, shape) = match record.kind {
            "IFCRECTANGLEPROFILEDEF" => ("rectangle", shapes::rectangle(dvec2(size(3)?, size(4)?))),
            "IFCROUNDEDRECTANGLEPROFILEDEF" => {
                ("box", shapes::rounded_rectangle(dvec2(size(3)?, size(4)?), radius(5)?))
            }
            "IFCRECTANGLEHOLLOWPROFILEDEF" => {
                ("box", shapes::hollow_rectangle(dvec2(size(3)?, size(4)?), size(5)?, radius(6)?, radius(7)?))
            }
            "IFCCIRCLEPROFILEDEF" => {
                ("ellipse", Ok(vec![shapes::ellipse(Role::Outer, DVec2::splat(self.radius(record.get(3))?))]))
            }
            "IFCELLIPSEPROFILEDEF" => {
                let radii = dvec2(self.radius(record.get(3))?, self.radius(record.get(4))?);
                ("ellipse", Ok(vec![shapes::ellipse(Role::Outer, radii)]))
            }
            "IFCCIRCLEHOLLOWPROFILEDEF" => ("ellipse", shapes::hollow_circle(self.radius(record.get(3))?, size(4)?)),
            "IFCTRAPEZIUMPROFILEDEF" => {
                ("rectangle", shapes::trapezium(size(3)?, size(4)?, size(5)?, self.length(record.get(6))?))
            }
            "IFCISHAPEPROFILEDEF" => {
                let both = flange([3, 6, 7, 8, 9])?;
                ("I", shapes::i_shape(size(4)?, size(5)?, both, both))
            }
            "IFCASYMMETRICISHAPEPROFILEDEF" => {
                // IFC2X3 ends with a centre of gravity where later versions have the bottom edge radius.
                let bottom = flange([3, 6, 7, if record.len() > 12 { 11 } else { NONE }, 12])?;
                let top = flange([8, if record.get(9).given().is_some() { 9 } else { 6 }, 10, 13, 14])?;
                ("I", shapes::i_shape(size(4)?, size(5)?, bottom, top))
            }
            "IFCLSHAPEPROFILEDEF" => {
                let width = if record.get(4).given().is_some() { 4 } else { 3 };
                ("L", shapes::l_shape(size(3)?, flange([width, 5, 6, 7, 8])?))
            }
            "IFCTSHAPEPROFILEDEF" => ("T", shapes::t_shape(flange([4, 6, 7, 8, 11])?, flange([3, 5, NONE, 9, 10])?)),
            "IFCUSHAPEPROFILEDEF" => ("U", shapes::u_shape(size(3)?, size(5)?, flange([4, 6, 7, 8, 9])?)),
            "IFCCSHAPEPROFILEDEF" => ("C", shapes::c_shape(dvec2(size(4)?, size(3)?), size(5)?, size(6)?, radius(7)?)),
            "IFCZSHAPEPROFILEDEF" => ("Z", shapes::z_shape(size(3)?, size(5)?, flange([4, 6, 7, 8, NONE])?)),
            other => refuse!(UnsupportedGeometry, record.id, "{other} is not supported"),
        };
        match shape {
            Ok(loops) => Ok(Profile::new(record.id, loops, family).transformed(planar(self.placement(record.get(2))?))),
            Err(cause) => refuse!(Degenerate, record.id, "the profile has no shape: {cause}"),
        }
    }
}
