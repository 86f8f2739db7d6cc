//! What a picture shows.

use super::choice::choice;
use super::definition::Definition;
use super::values::{number, text};
use crate::base::length;
use crate::output::picture::{ColourBy, PictureFormat, Viewpoint};

choice!(Viewpoint {
    Iso "iso" "From above and to one side",
    Plan "plan" "From straight above",
    Elevation "elevation" "From the side",
    Section "section" "The cross section at the station, looking forward",
    Profile "profile" "The long section, unrolled along the alignment",
    Sheet "sheet" "A title, the plan, the long section, a close view and some cross sections",
});

choice!(PictureFormat {
    Png "png" "Pixels",
    Svg "svg" "Vectors, for a cross section with its areas or for the long section",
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
            .help("What to draw [default: section if a station is given, sheet for a long and thin model, else iso]"),
        Definition::number("azimuth", "DEGREES", number, |chosen, degrees| chosen.view.azimuth = Some(degrees))
            .help("The bearing to look along, clockwise from north [default: across the model's long axis]")
            .in_library("View::azimuth"),
        Definition::number("elevation", "DEGREES", pitch, |chosen, degrees| chosen.view.elevation = Some(degrees))
            .help("The camera's angle above the horizon, from -90 to 90")
            .in_library("View::elevation"),
        Definition::station("from", |chosen, station| chosen.view.from = Some(station))
            .help("Show the alignment from here on")
            .in_library("View::from"),
        Definition::station("to", |chosen, station| chosen.view.to = Some(station))
            .help("Show the alignment up to here")
            .in_library("View::to"),
        Definition::station("station", |chosen, station| chosen.view.station = Some(station))
            .help("Where to cut a section: metres from the alignment's start, or a station such as 3+050 or 12+34.5")
            .in_library("View::station"),
        Definition::number("width", "M", length::metres, |chosen, metres| chosen.view.width = Some(metres))
            .help("How much a cross section shows, centred on the alignment [default: the works]")
            .in_library("View::width"),
        Definition::number("exaggerate", "TIMES", number, |chosen, times| chosen.view.exaggerate = Some(times))
            .help("The vertical exaggeration of the long section [default: a round number that fits]")
            .in_library("View::exaggerate"),
        Definition::value("alignment", "NAME", text, |chosen, name| chosen.view.alignment = Some(name))
            .help("The alignment that stations refer to [default: the most used]"),
        Definition::choice("color-by", "COLOR_BY", |chosen, colour_by| chosen.view.color_by = colour_by)
            .help("What the colours tell [default: material]"),
        Definition::value("background", "COLOR", str::parse, |chosen, colour| chosen.view.background = colour)
            .help("white, black, transparent or RRGGBB [default: white]"),
        Definition::switch("wireframe", |chosen, is_on| chosen.view.wireframe = is_on).help("Show the triangles"),
        Definition::switch("bare", |chosen, is_on| chosen.view.bare = is_on)
            .help("Leave out the scale bar, north arrow, stations, axes and legend"),
        Definition::choice("format", "FORMAT", |chosen, format| chosen.view.format = format)
            .help("What to write [default: png, or svg for a file whose name ends so]"),
    ]
}
