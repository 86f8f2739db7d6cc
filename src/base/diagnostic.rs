//! What is wrong with a model, where, and what to change.

use serde::Serialize;

/// How much a diagnostic matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Severity {
    /// The model has one clear reading, but deserves a look.
    Warning,
    /// The file breaks the standard, or a value has no shape.
    Error,
}

impl std::fmt::Display for Severity {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(if *self == Self::Error { "error" } else { "warning" })
    }
}

macro_rules! rules {
    ($($severity:ident $name:ident $help:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum Rule { $($name,)* }

        impl Rule {
            #[cfg(test)]
            pub(crate) const ALL: &[Rule] = &[$(Self::$name,)*];

            pub(crate) fn name(self) -> &'static str {
                match self { $(Self::$name => stringify!($name),)* }
            }

            pub(crate) fn severity(self) -> Severity {
                match self { $(Self::$name => Severity::$severity,)* }
            }

            pub(crate) fn help(self) -> &'static str {
                match self { $(Self::$name => $help,)* }
            }
        }
    };
}

rules! {
    Error Syntax "export or copy the file again, or repair the record",
    Error MissingEntity "restore the missing record, or point the reference at one that exists",
    Error WrongType "give the attribute the kind of value that the schema asks for",
    Error ReferenceCycle "break the cycle: a definition cannot depend on itself",
    Error DuplicateId "give each record its own number",
    Error LimitExceeded "if the model really is this large, raise the limit with the `Options` field named",
    Error CorrespondingSectionPositions "give exactly one position for each cross section",
    Error NoLongitudinalOffsets "add the offset to DistanceAlong and leave OffsetLongitudinal unset",
    Error ConsistentProfileTypes "make every cross section AREA, or every one CURVE",
    Error SectionsSameType "use one profile entity for all cross sections of the item",
    Error DirectrixIs3D "use a curve with heights, such as an IfcGradientCurve",
    Error AreaProfileTypes "use CURVE profiles, or make the item an IfcSectionedSolidHorizontal",
    Error NoOffsets "move the offset into the profile, for instance into its OffsetPoint",
    Error SpineCurveDim "give the spine's points three coordinates",
    Error CorrectProfileType "set ProfileType to CURVE",
    Error CorrespondingSlopeWidths "give one slope for each width",
    Error CorrespondingTags "give one tag for each point: one more than there are slopes",
    Error PositionsIncreasing "list the sections in order of distance along the directrix",
    Error TooFewSections "give at least two cross sections, at different distances",
    Error Degenerate "correct the value so that it describes a shape",
    Error InternalError "report the bug, with this message and, if you may, the file",
    Warning SectionsIntersect "narrow the section, reduce its skew, or ease the bend",
    Warning SectionsCoplanar "add a section between the two, or turn one out of the other's plane",
    Warning PositionAtSegmentEnd "give one spine segment between each two sections, and put each position at its end",
    Warning SamePointCount "give both sections the same points, or tag the points that belong together",
    Warning MitreTooSharp "round the corner with an arc, or split the element there",
    Warning DirectrixSelfIntersects "separate the two passes in height, or split the element",
    Warning ProfileSelfIntersects "reorder the points so that no edges cross",
    Warning NotClosed "add the missing faces, and make neighbouring faces share their edges",
    Warning PositionOnDirectrix "extend the directrix, or move the position onto it",
    Warning LayoutEndsEarly "extend the layout over the whole horizontal alignment",
    Warning DirectrixGap "make each segment start where the one before ends",
    Warning AmbiguousDirections "choose a reading with `Directions::World` or `Directions::Curve`",
    Warning GuideCurve "give each tag one guide curve, through the tagged points of the sections",
    Warning AssumedReading "write the value as the standard defines it",
    Warning PlacementsDisagree "compute CartesianPosition again from the curve, or leave it unset",
    Warning WorldCoordinateSystem "put the shift into an IfcMapConversion, or into the site's placement",
    Warning Precision "raise `Options::tolerance`, or move the geometry closer to its directrix or origin",
    Warning UnsupportedGeometry "export the element as a swept or tessellated shape",
    Warning OpeningsNotCut "make the opening and its host closed solids, or export the host already cut",
    Warning CutNotMade "make each operand a closed solid that does not pass through itself",
    Warning NothingLeft "remove the element, or correct the size and the place of what cuts it",
    Warning UnknownName "correct the name, or leave it out",
    Warning NothingToMesh "export the model with body geometry, and check `Options::include` and `Options::exclude`",
}

/// A finding before it is tied to a line and an element. Boxed, so that a `Result` of it stays small.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Fault(Box<Finding>);

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Finding {
    pub rule: Rule,
    /// STEP id of the record at fault.
    pub entity: Option<u64>,
    /// Byte offset, for damage that no record's id locates.
    pub offset: Option<usize>,
    /// Metres along the directrix.
    pub station: Option<f64>,
    pub message: String,
    /// Set where the finding matters only to a plan whose tolerance is finer than some distance.
    miss: Option<Miss>,
}

/// Metres. No plan has a finer tolerance, so a smaller miss is never worth a finding.
pub(crate) const FINEST_TOLERANCE: f64 = 0.0001;

/// Metres. Rules judge a model at no coarser tolerance, so that a rough mesh hides no finding and invents none.
pub(crate) const COARSEST_JUDGED: f64 = 0.001;

/// Metres. A miss of just what is allowed, as files that are rounded to it have, can come out this much larger.
const MISS_ROUNDING: f64 = 1e-8;

/// The distance by which a model misses what it should meet. A model knows no tolerance, so each plan judges it.
#[derive(Clone, Copy, Debug)]
struct Miss {
    metres: f64,
    /// The rest of the message, given the metres that are allowed.
    conclusion: fn(f64) -> String,
}

impl PartialEq for Miss {
    fn eq(&self, other: &Self) -> bool {
        self.metres == other.metres
    }
}

pub(crate) type Outcome<T> = Result<T, Fault>;

impl Fault {
    #[cold]
    pub fn new(rule: Rule, entity: u64, message: impl Into<String>) -> Self {
        Self::of_file(rule, message).on(entity)
    }

    #[cold]
    pub fn of_file(rule: Rule, message: impl Into<String>) -> Self {
        Self(Box::new(Finding { rule, entity: None, offset: None, station: None, message: message.into(), miss: None }))
    }

    /// Names the record at fault, unless one is named already.
    pub fn on(mut self, entity: u64) -> Self {
        self.0.entity.get_or_insert(entity);
        self
    }

    pub fn at_station(mut self, metres: f64) -> Self {
        self.0.station = Some(metres);
        self
    }

    /// Makes this a finding only for plans with a tolerance below `metres`. `conclusion` ends the message.
    pub fn missing_by(mut self, metres: f64, conclusion: fn(f64) -> String) -> Self {
        self.0.miss = Some(Miss { metres, conclusion });
        self
    }

    /// The finding as a plan reports it, unless it is a miss of no more than the tolerance. A coarse tolerance
    /// counts as [`COARSEST_JUDGED`].
    pub fn judged(mut self, tolerance: f64) -> Option<Self> {
        let allowed = tolerance.min(COARSEST_JUDGED);
        let Some(miss) = self.0.miss.take() else { return Some(self) };
        self.0.message += &(miss.conclusion)(allowed);
        (miss.metres > allowed + MISS_ROUNDING).then_some(self)
    }

    pub fn at_offset(mut self, bytes: usize) -> Self {
        self.0.offset = Some(bytes);
        self
    }
}

impl std::ops::Deref for Fault {
    type Target = Finding;

    fn deref(&self) -> &Finding {
        &self.0
    }
}

/// Returns early with a [`Fault`].
macro_rules! refuse {
    ($rule:ident, $entity:expr, $($message:tt)*) => {
        return Err($crate::base::diagnostic::fault!($rule, $entity, $($message)*))
    };
}

/// Builds a [`Fault`] with a formatted message.
macro_rules! fault {
    ($rule:ident, $entity:expr, $($message:tt)*) => {
        $crate::base::diagnostic::Fault::new($crate::base::diagnostic::Rule::$rule, $entity, format!($($message)*))
    };
}

pub(crate) use {fault, refuse};

/// One finding about a model. docs/diagnostics.md explains each rule.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Diagnostic {
    /// The rule's name, such as `PositionsIncreasing`.
    pub rule: &'static str,
    /// Error or warning.
    pub severity: Severity,
    /// STEP id of the record at fault.
    pub entity: Option<u64>,
    /// Line of that record, from 1.
    pub line: Option<usize>,
    /// GlobalId of the element that it affects.
    pub global_id: Option<String>,
    /// Name of that element.
    pub name: Option<String>,
    /// Metres along the directrix.
    pub station: Option<f64>,
    /// What was found, and what was done about it.
    pub message: String,
    /// The record's text, clipped when long.
    pub record: Option<String>,
    /// What to change.
    pub help: &'static str,
}

impl From<&Fault> for Diagnostic {
    fn from(fault: &Fault) -> Self {
        Self {
            rule: fault.rule.name(),
            severity: fault.rule.severity(),
            entity: fault.entity,
            line: None,
            global_id: None,
            name: None,
            station: fault.station,
            message: fault.message.clone(),
            record: None,
            help: fault.rule.help(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Rule, Severity};

    #[test]
    fn the_manual_explains_every_rule_under_its_severity() {
        let (errors, warnings) = include_str!("../../docs/diagnostics.md").split_once("## Warnings").unwrap();
        for rule in Rule::ALL {
            let table = if rule.severity() == Severity::Error { errors } else { warnings };
            assert!(table.contains(&format!("| `{}` |", rule.name())), "{rule:?}");
        }
    }
}
