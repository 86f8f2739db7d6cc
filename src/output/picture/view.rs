//! What a picture shows.

use std::str::FromStr;

use crate::base::error::Error;

const SIDES: std::ops::RangeInclusive<u32> = 16..=16_384;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Viewpoint {
    /// From above and to one side
    #[default]
    Iso,
    /// From straight above
    Plan,
    /// From the side
    Elevation,
    /// The cross section at the station, looking forward
    Section,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum ColourBy {
    /// The model's own colours
    #[default]
    Material,
    /// One colour for each IFC type
    Type,
    /// Neighbouring elements differ
    Element,
    /// Mark the elements that have diagnostics
    Status,
}

/// In pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Size {
    pub width: u32,
    pub height: u32,
}

impl Default for Size {
    fn default() -> Self {
        Self { width: 1920, height: 1080 }
    }
}

impl FromStr for Size {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let side = |text: &str| text.trim().parse().ok().filter(|pixels| SIDES.contains(pixels));
        let size = text.split_once(['x', 'X']).and_then(|(w, h)| Some(Self { width: side(w)?, height: side(h)? }));
        size.ok_or_else(|| format!("give WIDTHxHEIGHT, each from {} to {} pixels", SIDES.start(), SIDES.end()))
    }
}

/// sRGB and opacity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Background(pub [u8; 4]);

impl Background {
    pub fn linear(self) -> [f32; 4] {
        super::colour::linear(self.0.map(|channel| f32::from(channel) / 255.0))
    }

    pub fn is_dark(self) -> bool {
        let [red, green, blue, _] = self.0.map(f32::from);
        0.3 * red + 0.6 * green + 0.1 * blue < 110.0
    }
}

impl Default for Background {
    fn default() -> Self {
        Self([255; 4])
    }
}

impl FromStr for Background {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let lower = text.to_ascii_lowercase();
        let digits = match lower.strip_prefix('#').unwrap_or(&lower) {
            "white" => "ffffffff".to_owned(),
            "black" => "000000ff".to_owned(),
            "transparent" => "ffffff00".to_owned(),
            short if short.len() == 3 => short.chars().flat_map(|digit| [digit; 2]).chain(['f'; 2]).collect(),
            long if long.len() == 6 => format!("{long}ff"),
            _ => String::new(),
        };
        let value = u32::from_str_radix(&digits, 16).ok().filter(|_| !digits.starts_with('+'));
        let wrong = || "give white, black, transparent or a colour such as f4f1ea".to_owned();
        value.map(|value| Self(value.to_be_bytes())).ok_or_else(wrong)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct View {
    pub size: Size,
    /// By default `Iso`, or `Section` if there is a station.
    pub view: Option<Viewpoint>,
    /// The bearing to look along, in degrees clockwise from north. By default, across the model's long axis.
    pub azimuth: Option<f64>,
    /// The camera's angle above the horizon, in degrees.
    pub elevation: Option<f64>,
    /// The stretch of the alignment to frame, in metres from its start.
    pub from: Option<f64>,
    pub to: Option<f64>,
    /// Where to cut a section, in metres from the alignment's start.
    pub station: Option<f64>,
    /// The name of the alignment that stations refer to. By default, the most used.
    pub alignment: Option<String>,
    pub color_by: ColourBy,
    pub background: Background,
    /// Show the triangles.
    pub wireframe: bool,
    /// Leave out the scale bar, north arrow, stations and legend.
    pub bare: bool,
}

impl View {
    pub(super) fn viewpoint(&self) -> Viewpoint {
        self.view.unwrap_or(if self.station.is_some() { Viewpoint::Section } else { Viewpoint::Iso })
    }

    /// How much wider lines and letters are than at the default size.
    pub(super) fn zoom(&self) -> f64 {
        (f64::from(self.size.width) / 1920.0).min(f64::from(self.size.height) / 1080.0)
    }

    /// An error if the options contradict one another.
    pub fn check(&self) -> Result<(), Error> {
        let is_section = self.viewpoint() == Viewpoint::Section;
        let cause = if is_section && self.station.is_none() {
            "`Viewpoint::Section` needs `View::station`"
        } else if !is_section && self.station.is_some() {
            "`View::station` is for `Viewpoint::Section`; `View::from` and `View::to` frame a stretch in the other views"
        } else if is_section && [self.azimuth, self.elevation, self.from, self.to].iter().any(Option::is_some) {
            "a section looks along the alignment, so it takes none of `View::azimuth`, `View::elevation`, `View::from` and `View::to`"
        } else if self.from.zip(self.to).is_some_and(|(from, to)| from >= to) {
            "`View::from` must be less than `View::to`"
        } else {
            return Ok(());
        };
        Err(Error::Usage(cause.to_owned()))
    }
}
