//! `directrix render`.

mod draw;
mod index;

use std::collections::HashSet;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::time::Instant;

use self::draw::{Draughtsman, Drawn, Task, Verdict};
use super::arguments::{AdapterFlag, Threads, cannot_write, is_stream};
use super::console::{self, Exit, about, say};
use super::diagnostics::{counted, printable};
use super::{batch, inputs};
use crate::app::options::{self, Definition, Flags, Table};
use crate::base::error::Error;
use crate::engine::Backend;
use crate::model::Station;
use crate::output::WholeFile;
use crate::output::picture::{PictureFormat, View, Viewpoint};

const EXAMPLES: &str = "Examples:
  directrix render road.ifc -o road.png
  directrix render road.ifc -o long.png --view profile --from 3+000 --to 4+500
  directrix render road.ifc -o cut.svg --station 3+050
  directrix render road.ifc -o cut.png --every 25
  directrix render models/ -o pictures/ --size 640x360 --index";
const INDEX_NAME: &str = "index.html";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// Models (.ifc or .ifczip), folders of them, or - for standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// The PNG or SVG to write, - for standard output, or a folder for several inputs
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Write a numbered series of cross sections, at the stations that are multiples of this
    #[arg(long, value_name = "M", value_parser = step)]
    every: Option<Station>,
    /// Also write an index.html of the pictures beside them, with each file's status
    #[arg(long)]
    index: bool,
    #[command(flatten)]
    flags: Flags<Self>,
    #[command(flatten)]
    adapter: AdapterFlag,
    #[command(flatten)]
    threads: Threads,
}

impl Table for Arguments {
    fn definitions() -> Vec<Definition> {
        options::of_render()
    }
}

fn step(text: &str) -> Result<Station, String> {
    let is_positive = |step: &Station| step.number() > 0.0;
    text.parse().ok().filter(is_positive).ok_or_else(|| "give a length above zero, such as 25 or 50ft".to_owned())
}

impl Arguments {
    /// The view, in the format that the output's name asks for.
    fn view(&self, is_batch: bool) -> Result<View, Error> {
        let mut view = self.flags.chosen.view.clone();
        let output = &self.output;
        if !is_batch && output.extension().is_some() {
            let named = PictureFormat::of_path(output)
                .filter(|&named| view.format == PictureFormat::Png || named == view.format);
            let endings = if view.format == PictureFormat::Png { ".png or .svg" } else { ".svg" };
            let cause = format!("{} is to be a picture, so it must end in {endings}", output.display());
            view.format = named.ok_or(Error::Usage(cause))?;
        }
        let cause = if is_stream(output) && (self.every.is_some() || self.index) {
            "--every and --index write several files, so -o must name a file or a folder"
        } else if self.every.is_none() {
            return view.check().map(|()| view);
        } else if view.station.is_some() || view.view.is_some_and(|viewpoint| viewpoint != Viewpoint::Section) {
            "--every chooses the stations of cross sections, so it takes no --station and no other --view"
        } else {
            return view.section_at(0.0).check().map(|()| view);
        };
        Err(Error::Usage(cause.to_owned()))
    }

    fn tasks(&self, folder: Option<&Path>, format: PictureFormat) -> Result<Vec<Task>, Error> {
        let mut tasks = Vec::new();
        let mut seen = HashSet::new();
        for input in inputs::expand(&self.inputs, folder)? {
            let output = folder
                .map_or_else(|| self.output.clone(), |folder| batch::mirrored(&input, folder, format.extension()));
            // Overlapping patterns name a file twice, and mean it once.
            if seen.insert((batch::identity(&input.path), output.clone())) {
                tasks.push(Task { input, output });
            }
        }
        Ok(tasks)
    }
}

pub(super) fn run(arguments: &Arguments) -> Result<Exit, Error> {
    let started = Instant::now();
    let output = &arguments.output;
    let folder = batch::output_folder(&arguments.inputs, output, PictureFormat::of_path(output).is_some())?;
    let view = arguments.view(folder.is_some())?;
    let tasks = arguments.tasks(folder.as_deref(), view.format)?;
    let index_path = arguments
        .index
        .then(|| folder.as_ref().map_or_else(|| output.with_file_name(INDEX_NAME), |folder| folder.join(INDEX_NAME)));
    let pictures = tasks.iter().map(|task| (task.output.clone(), task.input.name()));
    let written = pictures.chain(index_path.clone().map(|path| (path, "the index".to_owned())));
    batch::refuse_collisions(tasks.iter().map(|task| &task.input), written)?;

    console::clean_up_on_signals();
    arguments.threads.start()?;
    let needs_gpu = view.format == PictureFormat::Png;
    let engine = arguments.adapter.engine(if needs_gpu { Backend::Gpu } else { Backend::Cpu })?;
    if let Some(folder) = &folder {
        // Without the device every file would fail in turn.
        needs_gpu.then(|| engine.gpu()).transpose()?;
        std::fs::create_dir_all(folder).map_err(|cause| about("create the folder", folder.display())(cause.into()))?;
    }
    let index = index_path
        .map(|path| WholeFile::create(&path).map_err(cannot_write(&path)).map(|out| (out, path)))
        .transpose()?;

    let chosen = &arguments.flags.chosen;
    let draughtsman =
        Draughtsman { engine: &engine, chosen, view: &view, every: arguments.every, is_batch: folder.is_some() };
    let results: Vec<OnceLock<Drawn>> = tasks.iter().map(|_| OnceLock::new()).collect();
    let draw = |index: usize| results[index].get_or_init(|| draughtsman.draw(&tasks[index])).messages.clone();
    if folder.is_some() {
        batch::run(&tasks.iter().map(|task| &task.input).collect::<Vec<_>>(), draw);
    } else {
        engine.opening_during(|| draw(0)).iter().for_each(say);
    }
    let results: Vec<Drawn> = results.into_iter().filter_map(OnceLock::into_inner).collect();

    if let Some((mut out, path)) = index {
        let page = index::page(&results, path.parent().unwrap_or(Path::new("")));
        out.file.write_all(page.as_bytes()).and_then(|()| out.finish()).map_err(cannot_write(&path))?;
    }
    let mut parts =
        if folder.is_some() { vec![tally(&results)] } else { results[0].contents.iter().cloned().collect() };
    let pictures: usize = results.iter().map(|drawn| drawn.pictures.len()).sum();
    if pictures > 0 || folder.is_some() {
        parts.extend(arguments.every.map(|_| counted(pictures, "section")));
        parts.push(format!("{}x{}", view.size.width, view.size.height));
        parts.extend(needs_gpu.then(|| engine.gpu().ok()).flatten().map(|gpu| printable(&gpu.description())));
        say(format_args!("{}, {:.2} s", parts.join(", "), started.elapsed().as_secs_f64()));
    }
    Ok(results.iter().map(|drawn| drawn.exit).max().unwrap_or_default())
}

/// "5 files: 4 drawn (1 incomplete), 1 failed".
fn tally(results: &[Drawn]) -> String {
    let count = |verdict: Verdict| results.iter().filter(|drawn| drawn.verdict() == verdict).count();
    let incomplete = count(Verdict::Incomplete);
    let remark = if incomplete > 0 { format!(" ({incomplete} incomplete)") } else { String::new() };
    let drawn = count(Verdict::Complete) + incomplete;
    format!("{}: {drawn} drawn{remark}, {} failed", counted(results.len(), "file"), count(Verdict::Failed))
}
