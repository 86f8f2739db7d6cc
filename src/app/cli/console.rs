//! What a command says, and how it ends.

use std::io::Write;

use crate::base::error::Error;

/// What a shell reports of a program that Ctrl-C ended.
pub(super) const INTERRUPTED: i32 = 130;

/// How a command ended. The worst of several is the greatest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Exit {
    #[default]
    Done = 0,
    Faulty = 1,
    Unusable = 2,
}

impl From<&Error> for Exit {
    fn from(error: &Error) -> Self {
        if matches!(error, Error::Refused(_)) { Self::Faulty } else { Self::Unusable }
    }
}

/// Writes a line to stderr. If that is closed, there is nobody left to tell.
pub(super) fn say(text: impl std::fmt::Display) {
    _ = writeln!(std::io::stderr().lock(), "{text}");
}

/// An I/O error with the file that it concerns, and what was being done to it.
pub(super) fn about(action: &str, name: impl std::fmt::Display) -> impl FnOnce(Error) -> Error {
    move |error| match error {
        Error::Io(cause) => Error::Io(std::io::Error::new(cause.kind(), format!("cannot {action} {name}: {cause}"))),
        other => other,
    }
}

pub(super) fn print(bytes: &[u8]) -> Result<(), Error> {
    let mut out = std::io::stdout().lock();
    out.write_all(bytes).and_then(|()| out.flush()).map_err(|cause| about("write", "standard output")(cause.into()))
}

/// Calls `handler`, on a thread of its own, at Ctrl-C or SIGTERM.
pub(super) fn on_signal(handler: impl FnMut() + Send + 'static) {
    _ = ctrlc::set_handler(handler);
}

/// Removes unfinished files at Ctrl-C or SIGTERM.
pub(super) fn clean_up_on_signals() {
    on_signal(|| crate::output::abandon_and_exit(INTERRUPTED));
}
