//! `directrix mesh`.

mod arguments;
mod conversions;
mod convert;
mod ledger;
mod preview;
mod receipt;
mod resume;
mod summary;
#[cfg(feature = "tiles")]
mod tileset;

use std::sync::Arc;
use std::time::Instant;

pub(super) use self::arguments::Arguments;
use self::conversions::Conversions;
use self::convert::Converter;
use self::ledger::{Heading, Ledger, Report};
use super::batch;
use super::console::{self, Exit, about, say};
use crate::base::error::Error;
use crate::engine::Backend;

pub(super) fn run(arguments: &Arguments) -> Result<Exit, Error> {
    #[cfg(feature = "tiles")]
    if let Some(path) = tileset::target(arguments) {
        return tileset::run(arguments, &path);
    }
    let started = Instant::now();
    let Conversions { conversions, format, folder, is_batch } = Conversions::new(arguments)?;
    arguments.threads.start()?;
    let chosen = &arguments.flags.chosen;
    let engine = arguments.adapter.engine(chosen.backend)?;
    // Without the device every file would fail in turn.
    if arguments.preview || chosen.backend == Backend::Gpu && is_batch {
        engine.gpu()?;
    }
    if let Some(folder) = &folder {
        std::fs::create_dir_all(folder).map_err(|cause| about("create the folder", folder.display())(cause.into()))?;
    }
    let report = arguments.report.as_deref().map(|path| Report::create(path, chosen.report_format)).transpose()?;
    let report_format = report.as_ref().map(|report| report.format);
    let converter = Converter { engine, options: chosen.options.clone(), format, report_format, is_batch };
    let writes_meshes = arguments.output.is_some();
    let tolerance = chosen.options.tolerance;
    let heading = Heading { started, inputs: conversions.len(), is_batch, writes_meshes, tolerance };
    let ledger = Arc::new(Ledger::new(heading, report));
    let interrupted = ledger.clone();
    console::on_signal(move || interrupted.interrupt());

    let convert = |index: usize| {
        let mut finishing = None;
        // A lone output may be a pipe, whose reader could keep Ctrl-C waiting for ever.
        let mut before_finishing = || finishing = is_batch.then(|| ledger.finishing());
        let mut converted = arguments.resume().convert(&converter, &conversions[index], &mut before_finishing);
        let messages = std::mem::take(&mut converted.messages);
        ledger.add(index, converted);
        drop(finishing);
        messages
    };
    if is_batch {
        batch::run(&conversions.iter().map(|conversion| &conversion.input).collect::<Vec<_>>(), convert);
    } else {
        converter.engine.opening_during(|| convert(0)).iter().for_each(say);
    }
    ledger.close()
}
