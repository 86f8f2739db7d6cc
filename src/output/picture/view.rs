//! What a picture shows, as flags and as query parameters.

use std::str::FromStr;

use clap::ValueEnum;

use crate::base::error::Error;

const SIDES: std::ops::RangeInclusive<u32> = 16..=16_384;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub(crate) enum Viewpoint {
    /// From above and to one side
    #[default]
    Iso,
    /// From straight above
    MeshPlan,
    /// From the side
    Elevation,
    /// The cross section at --station, looking forward
    Section,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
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
        super::palette::linear(self.0.map(|channel| f32::from(channel) / 255.0))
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

fn number(text: &str) -> Result<f64, String> {
    text.parse().ok().filter(|n: &f64| n.is_finite()).ok_or_else(|| "give a number, with a decimal point".to_owned())
}

fn pitch(text: &str) -> Result<f64, String> {
    number(text).ok().filter(|degrees| degrees.abs() <= 90.0).ok_or_else(|| "give degrees from -90 to 90".to_owned())
}

fn switch(text: &str) -> Result<bool, String> {
    match text {
        "" | "true" | "1" => Ok(true),
        "false" | "0" => Ok(false),
        _ => Err("give true or false".to_owned()),
    }
}

fn choice<T: ValueEnum>(text: &str) -> Result<T, String> {
    T::from_str(text, true).map_err(|_| {
        let values = T::value_variants().iter().filter_map(T::to_possible_value);
        format!("give one of {}", values.map(|value| value.get_name().to_owned()).collect::<Vec<_>>().join(", "))
    })
}

#[derive(Clone, Debug, Default, clap::Args)]
pub(crate) struct View {
    /// Pixels across and down
    #[arg(long, value_name = "WxH", default_value = "1920x1080")]
    pub size: Size,
    /// Where to look from [default: iso, or section with --station]
    #[arg(long, value_enum)]
    pub view: Option<Viewpoint>,
    /// The bearing to look along, clockwise from north [default: across the model's long axis]
    #[arg(long, value_name = "DEGREES", value_parser = number, allow_negative_numbers = true)]
    pub azimuth: Option<f64>,
    /// The camera's angle above the horizon, from -90 to 90
    #[arg(long, value_name = "DEGREES", value_parser = pitch, allow_negative_numbers = true)]
    pub elevation: Option<f64>,
    /// Frame the alignment from this station on
    #[arg(long, value_name = "M", value_parser = number, allow_negative_numbers = true)]
    pub from: Option<f64>,
    /// Frame the alignment up to this station
    #[arg(long, value_name = "M", value_parser = number, allow_negative_numbers = true)]
    pub to: Option<f64>,
    /// Where to cut a section, in metres from the alignment's start
    #[arg(long, value_name = "M", value_parser = number, allow_negative_numbers = true)]
    pub station: Option<f64>,
    /// The alignment that stations refer to [default: the most used]
    #[arg(long, value_name = "NAME")]
    pub alignment: Option<String>,
    /// What the colours tell
    #[arg(long, value_enum, default_value_t)]
    pub color_by: ColourBy,
    /// white, black, transparent or RRGGBB
    #[arg(long, value_name = "COLOR", default_value = "white")]
    pub background: Background,
    /// Show the triangles
    #[arg(long)]
    pub wireframe: bool,
    /// Leave out the scale bar, north arrow, stations and legend
    #[arg(long)]
    pub bare: bool,
}

impl View {
    /// Each name that [`set`](Self::set) takes, and what it means.
    pub const PARAMETERS: [(&'static str, &'static str); 12] = [
        ("size", "Pixels across and down, as WxH"),
        ("view", "iso, plan, elevation or section"),
        ("azimuth", "The bearing to look along, in degrees clockwise from north"),
        ("elevation", "The camera's angle above the horizon, from -90 to 90 degrees"),
        ("from", "Frame the alignment from this station on, in metres"),
        ("to", "Frame the alignment up to this station, in metres"),
        ("station", "Where to cut a section, in metres from the alignment's start"),
        ("alignment", "The name of the alignment that stations refer to"),
        ("color-by", "material, type, element or status"),
        ("background", "white, black, transparent or RRGGBB"),
        ("wireframe", "true shows the triangles"),
        ("bare", "true leaves out the scale bar, north arrow, stations and legend"),
    ];

    /// Sets an option by the name of its flag. The error says what to give instead.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), String> {
        match name {
            "size" => self.size = value.parse()?,
            "view" => self.view = Some(choice(value)?),
            "azimuth" => self.azimuth = Some(number(value)?),
            "elevation" => self.elevation = Some(pitch(value)?),
            "from" => self.from = Some(number(value)?),
            "to" => self.to = Some(number(value)?),
            "station" => self.station = Some(number(value)?),
            "alignment" => self.alignment = Some(value.to_owned()),
            "color-by" => self.color_by = choice(value)?,
            "background" => self.background = value.parse()?,
            "wireframe" => self.wireframe = switch(value)?,
            "bare" => self.bare = switch(value)?,
            _ => return Err("a view has no such option".to_owned()),
        }
        Ok(())
    }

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
