//! A sensible colour for an element that the file gives none.

use crate::model::Colour;
use crate::read::ifc::schema::product_types::is_a;

const CONCRETE: u32 = 0xC2BFB6;
/// sRGB, by the first type that an element is a kind of.
const BY_TYPE: [(u32, f32, &[&str]); 11] = [
    (0x4B4E54, 1.0, &["IfcPavement", "IfcRoad", "IfcRoadPart"]),
    (0x8A8479, 1.0, &["IfcCourse"]),
    (0x6E6259, 1.0, &["IfcRail"]),
    (0xB5AFA3, 1.0, &["IfcTrackElement", "IfcKerb"]),
    (0x8FA06B, 1.0, &["IfcSite", "IfcGeographicElement", "IfcEarthworksElement"]),
    (0xA8865C, 1.0, &["IfcGeotechnicalElement", "IfcEarthworksCut"]),
    (0x8494A3, 1.0, &["IfcMember", "IfcPlate", "IfcRailing", "IfcBearing", "IfcSign", "IfcSignal"]),
    (0x8C5A44, 1.0, &["IfcReinforcingElement"]),
    (0x5B86A8, 1.0, &["IfcDistributionElement"]),
    (0x9CC4DE, 0.45, &["IfcWindow"]),
    (0x9CC4DE, 0.25, &["IfcSpace", "IfcSpatialZone", "IfcVirtualElement"]),
];

pub(crate) fn default_colour(ifc_type: &str) -> Colour {
    let found = BY_TYPE.iter().find(|(.., types)| types.iter().any(|ancestor| is_a(ifc_type, ancestor)));
    let (rgb, opacity) = found.map_or((CONCRETE, 1.0), |(rgb, opacity, _)| (*rgb, *opacity));
    let [_, red, green, blue] = rgb.to_be_bytes().map(|channel| f32::from(channel) / 255.0);
    [red, green, blue, opacity]
}
