//! What a picture shows.

use super::choice::choice;
use super::definition::Definition;
use super::values::{number, text};
use crate::output::picture::{ColourBy, Viewpoint};

choice!(Viewpoint {
    Iso "iso" "From above and to one side",
    Plan "plan" "From straight above",
    Elevation "elevation" "From the side",
    Section "section" "The cross section at the station, looking forward",
});

choice!(ColourBy {
    Material "material" "The model's own colours",
    Type "type" "One colour for each IFC type",
    Element "element" "Neighbouring elements differ",
    Status "status" "Mark the elements that have diagnostics",
});

fn pitch(text: &str) -> Result<f64, String> {
    number(text).ok().filter(|degrees| degrees.abs() <= 90.0).ok_or_else(|| "give degrees from -90 to 90".to_owned())
}

pub(super) fn definitions() -> Vec<Definition> {
    vec![
        Definition::value("size", "WxH", str::parse, |chosen, size| chosen.view.size = size)
            .help("Pixels across and down [default: 1920x1080]"),
        Definition::choice("view", "VIEW", |chosen, viewpoint| chosen.view.view = Some(viewpoint))
            .help("Where to look from [default: iso, or section if a station is given]"),
        Definition::number("azimuth", "DEGREES", number, |chosen, degrees| chosen.view.azimuth = Some(degrees))
            .help("The bearing to look along, clockwise from north [default: across the model's long axis]")
            .in_library("View::azimuth"),
        Definition::number("elevation", "DEGREES", pitch, |chosen, degrees| chosen.view.elevation = Some(degrees))
            .help("The camera's angle above the horizon, from -90 to 90")
            .in_library("View::elevation"),
        Definition::number("from", "M", number, |chosen, metres| chosen.view.from = Some(metres))
            .help("Frame the alignment from this station on")
            .in_library("View::from"),
        Definition::number("to", "M", number, |chosen, metres| chosen.view.to = Some(metres))
            .help("Frame the alignment up to this station")
            .in_library("View::to"),
        Definition::number("station", "M", number, |chosen, metres| chosen.view.station = Some(metres))
            .help("Where to cut a section, in metres from the alignment's start")
            .in_library("View::station"),
        Definition::value("alignment", "NAME", text, |chosen, name| chosen.view.alignment = Some(name))
            .help("The alignment that stations refer to [default: the most used]"),
        Definition::choice("color-by", "COLOR_BY", |chosen, colour_by| chosen.view.color_by = colour_by)
            .help("What the colours tell [default: material]"),
        Definition::value("background", "COLOR", str::parse, |chosen, colour| chosen.view.background = colour)
            .help("white, black, transparent or RRGGBB [default: white]"),
        Definition::switch("wireframe", |chosen, is_on| chosen.view.wireframe = is_on).help("Show the triangles"),
        Definition::switch("bare", |chosen, is_on| chosen.view.bare = is_on)
            .help("Leave out the scale bar, north arrow, stations and legend"),
    ]
}
