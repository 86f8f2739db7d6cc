//! The library names an option as Rust knows it, in backticks. People know it by its flag or its parameter.

use std::collections::HashMap;
use std::sync::{LazyLock, Mutex, PoisonError};

use crate::base::diagnostic::Diagnostic;
use crate::base::error::Error;
use crate::engine::{Plan, Run};

/// What a request can choose: the library's name, the option's, and its value if it stands for one.
const CHOICES: &[(&str, &str, Option<&str>)] = &[
    ("`Options::tolerance`", "tolerance", None),
    ("`Options::include`", "include", None),
    ("`Options::exclude`", "exclude", None),
    ("`Options::center`", "center", None),
    ("`Directions::World`", "directions", Some("world")),
    ("`Directions::Curve`", "directions", Some("curve")),
    ("`Viewpoint::Section`", "view", Some("section")),
    ("`View::station`", "station", None),
    ("`View::from`", "from", None),
    ("`View::to`", "to", None),
    ("`View::azimuth`", "azimuth", None),
    ("`View::elevation`", "elevation", None),
];

/// What only the operator of a service can choose, so that it is a flag there too.
const SETTINGS: &[(&str, &str)] = &[
    ("`Limits::input_bytes`", "--max-input-size"),
    ("`Limits::unzipped_bytes`", "--max-unzipped-size"),
    ("`Limits::nesting`", "--max-nesting"),
    ("`Limits::reference_depth`", "--max-depth"),
    ("`Limits::profile_points`", "--max-profile-points"),
    ("`Limits::triangles`", "--max-triangles"),
    ("`Limits::work`", "--max-work"),
    ("`Options` field", "flag"),
];

/// A diagnostic's help lives as long as the program. Each rule has one, so there are few to keep.
static HELPS: LazyLock<Mutex<HashMap<(Wording, &str), &str>>> = LazyLock::new(Mutex::default);

/// How the reader of a message gives options.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Wording {
    Flags,
    Parameters,
}

impl Wording {
    fn choice(self, name: &str, value: Option<&str>) -> String {
        match (self, value) {
            (Self::Flags, None) => format!("--{name}"),
            (Self::Flags, Some(value)) => format!("--{name} {value}"),
            (Self::Parameters, None) => format!("`{name}`"),
            (Self::Parameters, Some(value)) => format!("`{name}={value}`"),
        }
    }

    fn reword(self, text: &mut String) {
        if !text.contains('`') {
            return;
        }
        for &(in_library, name, value) in CHOICES {
            *text = text.replace(in_library, &self.choice(name, value));
        }
        for (in_library, flag) in SETTINGS {
            *text = text.replace(in_library, flag);
        }
    }

    fn reword_diagnostic(self, diagnostic: &mut Diagnostic) {
        self.reword(&mut diagnostic.message);
        let mut helps = HELPS.lock().unwrap_or_else(PoisonError::into_inner);
        diagnostic.help = helps.entry((self, diagnostic.help)).or_insert_with(|| {
            let mut help = diagnostic.help.to_owned();
            self.reword(&mut help);
            help.leak()
        });
    }

    pub fn error(self, mut error: Error) -> Error {
        match &mut error {
            Error::Refused(diagnostic) => self.reword_diagnostic(diagnostic),
            Error::Usage(cause) | Error::Device(cause) => self.reword(cause),
            Error::Io(_) | Error::Cancelled => {}
        }
        error
    }

    pub fn plan(self, mut plan: Plan) -> Plan {
        plan.mesh.diagnostics.iter_mut().for_each(|diagnostic| self.reword_diagnostic(diagnostic));
        plan
    }

    pub fn run(self, mut run: Run) -> Run {
        run.warnings.iter_mut().for_each(|warning| self.reword(warning));
        run
    }
}
