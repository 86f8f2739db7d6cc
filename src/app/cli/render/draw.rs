//! One input to its pictures, and what there is to say about it.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use crate::app::cli::arguments::{cannot_write, is_stream};
use crate::app::cli::console::{Exit, print};
use crate::app::cli::diagnostics::{self, counted, printable};
use crate::app::cli::inputs::Input;
use crate::app::options::Chosen;
use crate::app::wording::Wording;
use crate::base::error::Error;
use crate::engine::{Engine, Model, Options, Plan};
use crate::model::Station;
use crate::output::WholeFile;
use crate::output::picture::{self, View};

/// Digits in the number of a section, at least.
const LEAST_DIGITS: usize = 3;

pub(super) struct Task {
    pub input: Input,
    pub output: PathBuf,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Verdict {
    Complete,
    Incomplete,
    Failed,
}

/// What became of one input.
#[derive(Default)]
pub(super) struct Drawn {
    pub name: String,
    pub exit: Exit,
    /// For stderr, each without its last line end.
    pub messages: Vec<String>,
    /// Each file, with its station if it is one of a series.
    pub pictures: Vec<(PathBuf, Option<String>)>,
    /// What the model holds, in words, once that is known.
    pub contents: Option<String>,
    /// What stopped the work, or else the first diagnostic.
    pub trouble: Option<String>,
    pub diagnostics: usize,
}

impl Drawn {
    pub fn verdict(&self) -> Verdict {
        match self.exit {
            Exit::Done => Verdict::Complete,
            Exit::Faulty if !self.pictures.is_empty() => Verdict::Incomplete,
            _ => Verdict::Failed,
        }
    }
}

pub(super) struct Draughtsman<'a> {
    pub engine: &'a Engine,
    pub chosen: &'a Chosen,
    pub view: &'a View,
    pub every: Option<Station>,
    pub is_batch: bool,
}

impl Draughtsman<'_> {
    pub fn draw(&self, task: &Task) -> Drawn {
        let mut drawn = Drawn { name: task.input.name(), ..Drawn::default() };
        if let Err(error) = self.attempt(task, &mut drawn) {
            let error = Wording::Flags.error(error);
            drawn.exit = Exit::from(&error);
            drawn.messages.push(diagnostics::render_error(&drawn.name, &error));
            drawn.trouble = Some(error.to_string());
        }
        drawn
    }

    fn attempt(&self, Task { input, output }: &Task, drawn: &mut Drawn) -> Result<(), Error> {
        // The file is begun before the work, so that a bad path costs nothing.
        let file = (!is_stream(output) && self.every.is_none()).then(|| self.create(output)).transpose()?;
        let options = &self.chosen.options;
        let model = Model::read(input.open(&options.limits)?, &options.limits)?;
        let tolerance = self.chosen.given_tolerance();
        let plan = Wording::Flags.plan(match self.every {
            Some(_) => model.plan_to_draw(options, tolerance.unwrap_or(Options::DEFAULT_TOLERANCE))?,
            None => model.plan_for_picture(options, tolerance, self.view)?,
        });
        drawn
            .messages
            .extend(diagnostics::render(&drawn.name, plan.diagnostics()).strip_suffix('\n').map(str::to_owned));
        drawn.diagnostics = plan.diagnostics().len();
        drawn.trouble = plan.diagnostics().first().map(|first| format!("{}: {}", first.rule, first.message));
        drawn.exit = if plan.is_complete() { Exit::Done } else { Exit::Faulty };
        if plan.elements().is_empty() && !plan.mesh.has_lines {
            // The diagnostics have said that there is nothing to draw.
            return Ok(());
        }
        drawn.contents = Some(contents(&plan));

        if let Some(step) = self.every {
            return self.series(&plan, step, output, drawn);
        }
        let (bytes, notice) = self.engine.draw_with_notice(&plan, self.view)?;
        drawn.messages.extend(notice.as_ref().map(|notice| printable(&format!("warning: {}: {notice}", drawn.name))));
        drawn.trouble = notice.or(drawn.trouble.take());
        match file {
            Some(file) => finish(file, output, &bytes)?,
            None => print(&bytes)?,
        }
        drawn.pictures.push((output.clone(), None));
        Ok(())
    }

    fn create(&self, path: &Path) -> Result<WholeFile, Error> {
        let folder = path.parent().filter(|_| self.is_batch);
        folder
            .map_or(Ok(()), std::fs::create_dir_all)
            .and_then(|()| WholeFile::create(path))
            .map_err(cannot_write(path))
    }

    /// A station that holds nothing keeps its number, and gets a message instead of a file.
    fn series(&self, plan: &Plan, step: Station, output: &Path, drawn: &mut Drawn) -> Result<(), Error> {
        let stations = picture::series(&plan.mesh, self.view, step)?;
        let views: Vec<View> = stations.iter().map(|(distance, _)| self.view.section_at(*distance)).collect();
        let digits = views.len().to_string().len().max(LEAST_DIGITS);
        let written: Vec<OnceLock<PathBuf>> = views.iter().map(|_| OnceLock::new()).collect();
        let result = self.engine.draw_sections(plan, &views, |index, bytes| {
            let mut name = output.file_stem().unwrap_or_default().to_owned();
            name.push(format!("-{:0digits$}.{}", index + 1, self.view.format.extension()));
            let path = written[index].get_or_init(|| output.with_file_name(name));
            finish(self.create(path)?, path, bytes)
        });
        let mut empty = Vec::new();
        for (path, (_, station)) in written.into_iter().zip(stations) {
            match path.into_inner() {
                Some(path) => drawn.pictures.push((path, Some(station))),
                None => empty.push(station),
            }
        }
        result?;
        let Some((first, last)) = empty.first().zip(empty.last()) else { return Ok(()) };
        let place =
            if empty.len() == 1 { first.clone() } else { format!("{} stations from {first} to {last}", empty.len()) };
        if drawn.pictures.is_empty() {
            return Err(Error::Usage(format!("there is nothing to cut at {place}")));
        }
        drawn.messages.push(printable(&format!("{}: there is nothing to cut at {place}", drawn.name)));
        Ok(())
    }
}

fn finish(mut out: WholeFile, path: &Path, bytes: &[u8]) -> Result<(), Error> {
    out.file.write_all(bytes).and_then(|()| out.finish()).map_err(cannot_write(path))
}

fn contents(plan: &Plan) -> String {
    if plan.elements().is_empty() {
        return format!("{}, no bodies", counted(plan.mesh.alignments.len(), "alignment"));
    }
    let elements = counted(plan.elements().len(), "element");
    format!("{elements}, {} within {} m", counted(plan.triangles(), "triangle"), plan.options.tolerance)
}
