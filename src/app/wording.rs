//! The library names an option as Rust knows it, in backticks. People know it by its flag, parameter or keyword.

use std::collections::HashMap;
use std::sync::{LazyLock, Mutex, PoisonError};

use super::options::{self, Definition, Form};
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Error;
use crate::base::limits::Limits;
use crate::engine::{Plan, Run};

/// A name in the library's messages, with its backticks, and what stands for it in each wording.
struct Name {
    in_library: String,
    flag: String,
    parameter: String,
    keyword: String,
}

static NAMES: LazyLock<Vec<Name>> = LazyLock::new(|| {
    let mut names: Vec<Name> = options::of_mesh().iter().flat_map(names_of).collect();
    #[cfg(feature = "render")]
    names.extend(options::of_render().iter().flat_map(names_of));
    // Only the operator of a service can set a limit, so that it is a flag there too.
    let limits = options::of_limits(&Limits::default());
    names.extend(limits.iter().flat_map(names_of).map(|name| Name { parameter: name.flag.clone(), ..name }));
    names.push(Name {
        in_library: "`Options` field".into(),
        flag: "flag".into(),
        parameter: "flag".into(),
        keyword: "option".into(),
    });
    names
});

/// The name of an option, and of each value that it can choose.
fn names_of(definition: &Definition) -> Vec<Name> {
    let option = definition.name;
    let keyword = option.replace('-', "_");
    let own = definition.in_library.map(|in_library| Name {
        in_library: format!("`{in_library}`"),
        flag: format!("--{option}"),
        parameter: format!("`{option}`"),
        keyword: format!("`{keyword}`"),
    });
    let Form::OneOf(values) = &definition.form else { return own.into_iter().collect() };
    let of_values = values.iter().map(|value| Name {
        in_library: format!("`{}`", value.in_library),
        flag: format!("--{option} {}", value.name),
        parameter: format!("`{option}={}`", value.name),
        keyword: format!("`{keyword}=\"{}\"`", value.name),
    });
    own.into_iter().chain(of_values).collect()
}

/// A diagnostic's help lives as long as the program. Each rule has one, so there are few to keep.
static HELPS: LazyLock<Mutex<HashMap<(Wording, &str), &str>>> = LazyLock::new(Mutex::default);

/// How the reader of a message gives options.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Wording {
    Flags,
    Parameters,
    /// The arguments of a function, in a binding to another language.
    Keywords,
}

impl Wording {
    fn reword(self, text: &mut String) {
        if !text.contains('`') {
            return;
        }
        for name in NAMES.iter() {
            if text.contains(&name.in_library) {
                let known_as = match self {
                    Self::Flags => &name.flag,
                    Self::Parameters => &name.parameter,
                    Self::Keywords => &name.keyword,
                };
                *text = text.replace(&name.in_library, known_as);
            }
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
