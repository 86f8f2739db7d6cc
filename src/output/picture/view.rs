//! What a picture shows.

use std::ops::RangeInclusive;
use std::path::Path;
use std::str::FromStr;

use crate::base::error::Error;
use crate::model::{Colour, Station};

/// Pixels that a picture may be wide or high.
const SIDES: RangeInclusive<u32> = 16..=16_384;
const EXAGGERATIONS: RangeInclusive<f64> = 0.01..=10_000.0;
/// Metres that a section may be wide.
const WIDTHS: RangeInclusive<f64> = 0.001..=1e6;
/// Out of 255: the brightness below which a background gets light ink.
const DARK: f32 = 110.0;

/// The kind of a picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Viewpoint {
    /// From above and to one side
    Iso,
    /// From straight above
    Plan,
    /// From the side
    Elevation,
    /// The cross section at the station, looking forward
    Section,
    /// The long section, unrolled along the alignment
    Profile,
    /// A title, the plan, the long section, a close view and some cross sections
    Sheet,
}

/// What the colours of a picture tell.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ColourBy {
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

/// The kind of file that a picture is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum PictureFormat {
    /// Pixels.
    #[default]
    Png,
    /// Vectors, for a cross section or the long section. A cross section has each element's area.
    Svg,
}

impl PictureFormat {
    /// The format that a file's name asks for.
    pub fn of_path(path: &Path) -> Option<Self> {
        let extension = path.extension()?;
        [Self::Png, Self::Svg].into_iter().find(|format| extension.eq_ignore_ascii_case(format.extension()))
    }

    pub(crate) fn extension(self) -> &'static str {
        match self {
            Self::Png => "png",
            Self::Svg => "svg",
        }
    }
}

/// A picture's size in pixels, each way from 16 to 16,384. It parses from `1920x1080`, which is the default.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Size {
    /// Pixels across.
    pub width: u32,
    /// Pixels down.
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

/// The colour behind a picture. It parses from `white`, `black`, `transparent` and `RRGGBB`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Background(
    /// sRGB and opacity.
    pub(crate) [u8; 4],
);

impl Background {
    pub(super) fn colour(self) -> Colour {
        self.0.map(|channel| f32::from(channel) / 255.0)
    }

    pub(super) fn linear(self) -> [f32; 4] {
        super::colour::linear(self.colour())
    }

    pub(super) fn is_dark(self) -> bool {
        let [red, green, blue, _] = self.0.map(f32::from);
        0.3 * red + 0.6 * green + 0.1 * blue < DARK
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

/// What a picture shows. Start from `View::default()` and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct View {
    /// In pixels.
    pub size: Size,
    /// By default a station means a section, and an exaggeration the long section. Otherwise it is the sheet where the
    /// model would be too thin to recognise, and `Iso` for any other.
    pub view: Option<Viewpoint>,
    /// The bearing to look along, in degrees clockwise from north. By default, across the model's long axis.
    pub azimuth: Option<f64>,
    /// The camera's angle above the horizon, in degrees from -90 to 90.
    pub elevation: Option<f64>,
    /// Where the stretch to show starts.
    pub from: Option<Station>,
    /// Where it ends.
    pub to: Option<Station>,
    /// Where to cut a section.
    pub station: Option<Station>,
    /// The name of the alignment that stations refer to. By default, the most used.
    pub alignment: Option<String>,
    /// How many times the long section enlarges heights. By default, a round number that fits.
    pub exaggerate: Option<f64>,
    /// Metres about the alignment that a cross section shows. By default it shows the works, and no far things.
    pub width: Option<f64>,
    /// What the colours tell.
    pub color_by: ColourBy,
    /// White by default.
    pub background: Background,
    /// Show the triangles.
    pub wireframe: bool,
    /// Leave out the labels.
    pub bare: bool,
    /// PNG by default.
    pub format: PictureFormat,
    /// Metres that the exact surface may be from the mesh. By default a quarter of a pixel, and at most 0.02.
    pub tolerance: Option<f64>,
    /// Where the GPU is short of memory, draw in smaller tiles rather than fail. A few pixels on edges can change.
    pub(crate) allows_smaller_tiles: bool,
}

impl View {
    /// The viewpoint that the options name or imply, whatever the model.
    pub(super) fn stated_viewpoint(&self) -> Option<Viewpoint> {
        self.view.or(self.station.map(|_| Viewpoint::Section)).or(self.exaggerate.map(|_| Viewpoint::Profile))
    }

    /// The same view of the section at a distance, instead of a stretch.
    #[cfg(feature = "cli")]
    pub(crate) fn section_at(&self, distance: f64) -> Self {
        Self { view: Some(Viewpoint::Section), station: Some(distance.into()), from: None, to: None, ..self.clone() }
    }

    /// How much wider lines and letters are than at the default size.
    pub(super) fn zoom(&self) -> f64 {
        let usual = Size::default();
        (f64::from(self.size.width) / f64::from(usual.width)).min(f64::from(self.size.height) / f64::from(usual.height))
    }

    /// An error if an option is out of its range, or the options contradict one another.
    pub(crate) fn check(&self) -> Result<(), Error> {
        self.out_of_range().or_else(|| self.contradiction()).map_or(Ok(()), |cause| Err(Error::Usage(cause.to_owned())))
    }

    fn out_of_range(&self) -> Option<&'static str> {
        let is_outside =
            |value: Option<f64>, range: RangeInclusive<f64>| value.is_some_and(|value| !range.contains(&value));
        let mut stations = [self.from, self.to, self.station].into_iter().flatten();
        Some(if !SIDES.contains(&self.size.width) || !SIDES.contains(&self.size.height) {
            "a picture has 16 to 16384 pixels each way"
        } else if is_outside(self.azimuth, f64::MIN..=f64::MAX) || stations.any(|station| !station.number().is_finite())
        {
            "an angle or a station is no finite number"
        } else if is_outside(self.elevation, -90.0..=90.0) {
            "`View::elevation` must be from -90 to 90 degrees"
        } else if is_outside(self.exaggerate, EXAGGERATIONS) {
            "`View::exaggerate` must be from 0.01 to 10000"
        } else if is_outside(self.width, WIDTHS) {
            "`View::width` must be from 1 mm to 1000 km"
        } else {
            return None;
        })
    }

    fn contradiction(&self) -> Option<&'static str> {
        use Viewpoint::{Profile, Section, Sheet};
        let viewpoint = self.stated_viewpoint();
        let is_section = viewpoint == Some(Section);
        let is_aimed = self.azimuth.is_some() || self.elevation.is_some();
        // The model's own stations may count down, so only it can tell their order.
        let is_backwards =
            matches!((self.from, self.to), (Some(Station::Distance(from)), Some(Station::Distance(to))) if from >= to);
        Some(if is_section && self.station.is_none() {
            "`Viewpoint::Section` needs `View::station`"
        } else if !is_section && self.station.is_some() {
            "`View::station` is for `Viewpoint::Section`; `View::from` and `View::to` frame a stretch in the other views"
        } else if is_section && (is_aimed || self.from.is_some() || self.to.is_some()) {
            "a section looks along the alignment, so it takes none of `View::azimuth`, `View::elevation`, `View::from` and `View::to`"
        } else if is_aimed && matches!(viewpoint, Some(Profile | Sheet)) {
            "a long section and a sheet follow the alignment, so they take neither `View::azimuth` nor `View::elevation`"
        } else if is_backwards {
            "`View::from` must be less than `View::to`"
        } else if self.exaggerate.is_some() && !matches!(viewpoint, Some(Profile | Sheet)) {
            "`View::exaggerate` is for `Viewpoint::Profile` and `Viewpoint::Sheet`"
        } else if self.width.is_some() && !matches!(viewpoint, Some(Section | Sheet)) {
            "`View::width` is for `Viewpoint::Section` and `Viewpoint::Sheet`"
        } else if self.format == PictureFormat::Svg && !matches!(viewpoint, Some(Section | Profile)) {
            "only a section is drawn as SVG: give `View::station`, or `Viewpoint::Profile`"
        } else {
            return None;
        })
    }
}
