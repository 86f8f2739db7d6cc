//! Passes over the inputs that an earlier run has done, and still gives the report their rows.

use super::arguments::Resume;
use super::conversions::Conversion;
use super::convert::{Converter, Goal};
use super::receipt::{self, Ingredients, Receipt, SavedEntry};
use super::summary::Converted;
use crate::app::cli::arguments::{cannot_write, is_stream};
use crate::app::cli::console::Exit;
use crate::app::cli::diagnostics::{self, printable};
use crate::output::FileStatus;

impl Resume {
    /// `before_finishing` is called just before any file takes its name.
    pub fn convert(
        self,
        converter: &Converter,
        conversion: &Conversion,
        before_finishing: &mut dyn FnMut(),
    ) -> Converted {
        let exists = || conversion.files(converter.format).iter().all(|path| !is_stream(path) && path.is_file());
        match self {
            Self::SkipExisting if exists() => skip(converter, conversion, None, "exists"),
            Self::Update => update(converter, conversion, before_finishing),
            _ => converter.convert(conversion, Goal::Write(before_finishing)),
        }
    }
}

/// Leaves the outputs as they are. Unless the report's `entry` is known, the input is measured again for it.
fn skip(converter: &Converter, conversion: &Conversion, entry: Option<String>, reason: &str) -> Converted {
    let mut skipped = Converted { entry, ..Converted::new(conversion.input.name(), FileStatus::Skipped) };
    if converter.report_format.is_some() && skipped.entry.is_none() {
        let measured = converter.convert(conversion, Goal::Report);
        // A fault of the model is in its rows. One of the disk or the device leaves the report without them.
        if measured.exit == Exit::Unusable {
            return measured;
        }
        skipped.entry = measured.entry;
    }
    if let Some(output) = conversion.output.as_ref().filter(|_| !converter.is_batch) {
        skipped.messages.push(printable(&format!("{}: skipped, since {} {reason}", skipped.name, output.display())));
    }
    skipped
}

fn update(converter: &Converter, conversion: &Conversion, before_finishing: &mut dyn FnMut()) -> Converted {
    // Taken before the input is read, so that one which changes meanwhile is out of date afterwards.
    let ingredients = Ingredients::of(&conversion.input.path, &converter.options, converter.format);
    let Some((ingredients, output)) = ingredients.zip(conversion.output.as_deref()) else {
        return converter.convert(conversion, Goal::Write(before_finishing));
    };
    let outputs = conversion.files(converter.format);
    let report_format = converter.report_format.map(|format| format.extension()).unwrap_or_default();
    let made_for = [report_format.to_owned(), conversion.input.name(), output.display().to_string()];

    let mut converted = match Receipt::if_current(&ingredients, &outputs) {
        Some(receipt) => {
            let entry = receipt.entry.filter(|entry| entry.made_for == made_for).map(|entry| entry.text);
            let receipt_suffices = entry.is_some() || converter.report_format.is_none();
            let skipped = skip(converter, conversion, entry, "is up to date");
            if receipt_suffices {
                return skipped;
            }
            skipped
        }
        None => converter.convert(conversion, Goal::Write(before_finishing)),
    };
    // An incomplete result gets no receipt, so the next run tries it again and says again what is wrong.
    if converted.exit == Exit::Done {
        let entry = converted.entry.clone().map(|text| SavedEntry { made_for, text });
        if let Err(cause) = Receipt::save(ingredients, &outputs, entry) {
            let error = cannot_write(&receipt::path_beside(output))(cause);
            converted.messages.push(diagnostics::render_error(&converted.name, &error));
            converted.exit = Exit::Unusable;
        }
    }
    converted
}
