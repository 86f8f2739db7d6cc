//! The command line's options by name, for bindings to other languages.

use std::path::Path;

use super::options::{self, Chosen};
use super::wording::Wording;
use crate::base::error::Error;
use crate::base::limits::Limits;
use crate::engine::{Backend, Engine, Model, Options, Plan, Run};
use crate::output::ReportFormat;
use crate::read::step::Source;

/// The command whose options a [`Request`] takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Task {
    /// `directrix mesh`.
    Mesh,
    /// `directrix render`.
    #[cfg(feature = "render")]
    Render,
    /// `directrix check`.
    Check,
}

/// One call from another language, with its options as names and text.
///
/// A name is a flag of the command line with underscores for its dashes, and a value is what would follow that flag.
/// So a binding has every option without a list of its own. Messages name the options in the same way.
///
/// ```
/// use directrix::{Request, Source, Task};
///
/// let request = Request::new(Task::Check, [("tolerance", "5mm"), ("max_triangles", "10")])?;
/// let model = request.read(|limits| Source::open("assets/viaduct.ifc", limits))?;
/// assert!(request.plan(&model).unwrap_err().to_string().contains("`max_triangles`"));
/// # Ok::<(), directrix::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Request {
    task: Task,
    chosen: Chosen,
}

fn reworded<T>(result: Result<T, Error>) -> Result<T, Error> {
    result.map_err(|error| Wording::Keywords.error(error))
}

impl Request {
    /// Reads the options of a task, and the limits. A switch is `true` or `false`.
    pub fn new<'a>(task: Task, given: impl IntoIterator<Item = (&'a str, &'a str)>) -> Result<Self, Error> {
        let mut definitions = match task {
            Task::Mesh => options::of_mesh(),
            #[cfg(feature = "render")]
            Task::Render => options::of_render(),
            Task::Check => options::of_check(),
        };
        definitions.extend(options::of_limits(&Limits::default()));
        let mut chosen = Chosen::default();
        for (name, value) in given {
            let flag = name.replace('_', "-");
            let Some(definition) = definitions.iter().find(|definition| definition.name == flag) else {
                return Err(Error::Usage(format!("there is no option `{name}`")));
            };
            definition.set(&mut chosen, value).map_err(|advice| Error::Usage(format!("{name}={value}: {advice}")))?;
        }
        Ok(Self { task, chosen })
    }

    /// What the options amount to. Their [`cancel`](Options::cancel) stops any step of the request.
    pub fn options(&self) -> &Options {
        &self.chosen.options
    }

    /// The back end that was asked for.
    pub fn backend(&self) -> Backend {
        self.chosen.backend
    }

    /// Reads the model whose text `open` gets.
    pub fn read(&self, open: impl FnOnce(&Limits) -> Result<Source, Error>) -> Result<Model, Error> {
        let Options { limits, cancel, .. } = self.options();
        reworded(open(limits).and_then(|source| Model::read_until(source, limits, cancel)))
    }

    /// The plan that the task needs.
    pub fn plan(&self, model: &Model) -> Result<Plan, Error> {
        let plan = match self.task {
            #[cfg(feature = "render")]
            Task::Render => model.plan_for_picture(self.options(), self.chosen.given_tolerance(), &self.chosen.view),
            Task::Mesh | Task::Check => model.plan(self.options()),
        };
        reworded(plan).map(|plan| Wording::Keywords.plan(plan))
    }

    /// Writes a mesh, in the format that was asked for or that the path's extension names.
    pub fn write(&self, engine: &Engine, plan: &Plan, path: &Path) -> Result<Run, Error> {
        let format = reworded(self.chosen.format_for(Some(path)))?;
        let run = reworded(engine.write(plan, format, path))?;
        Ok(Wording::Keywords.run(run))
    }

    /// The report of `directrix mesh --report`.
    pub fn report(&self, engine: &Engine, plan: &Plan) -> Result<Vec<u8>, Error> {
        let format = self.chosen.report_format.unwrap_or(ReportFormat::Json);
        reworded(engine.report(plan, "", format)).map(|(report, _)| report)
    }

    /// The picture, which is also written if there is a path.
    #[cfg(feature = "render")]
    pub fn draw(&self, engine: &Engine, plan: &Plan, path: Option<&Path>) -> Result<Vec<u8>, Error> {
        use std::io::Write;

        let file = path.map(crate::output::WholeFile::create).transpose()?;
        let picture = reworded(engine.draw(plan, &self.chosen.view))?;
        if let Some(mut whole) = file {
            whole.file.write_all(&picture)?;
            whole.finish()?;
        }
        Ok(picture)
    }
}
