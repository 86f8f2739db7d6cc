//! What became of each file and element, with quantities, as JSON or CSV.

use std::borrow::Cow;
use std::io::{self, Write};
use std::sync::Arc;

use serde::Serialize;
use serde_json::value::RawValue;

use super::Quantities;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Error;
use crate::model::Stationing;
use crate::tessellate::plan::{MeshPlan, Status};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum ReportFormat {
    /// One object, with each file and its elements
    #[default]
    Json,
    /// One row for each element
    Csv,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum FileStatus {
    Meshed,
    /// Written, but the input has errors or some element is not whole.
    Partial,
    Failed,
    Skipped,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct ElementReport {
    global_id: String,
    ifc_type: String,
    name: Option<String>,
    step_id: u64,
    material: Option<String>,
    status: Status,
    /// Distances along its curve.
    stations: Option<[f64; 2]>,
    /// The model's own stations there, in metres and as they are written.
    model_stations: Option<[f64; 2]>,
    station_labels: Option<[String; 2]>,
    triangles: u64,
    #[serde(flatten)]
    quantities: Quantities,
    diagnostics: Vec<Diagnostic>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct FileReport {
    file: String,
    pub output: Option<String>,
    status: FileStatus,
    error: Option<String>,
    pub backend: Option<String>,
    offset: [f64; 3],
    triangles: u64,
    pub warnings: Vec<String>,
    /// Those that concern no one element.
    diagnostics: Vec<Diagnostic>,
    elements: Vec<ElementReport>,
}

impl FileReport {
    /// A file that was never planned.
    pub fn unread(file: &str, status: FileStatus) -> Self {
        let (output, error, backend, offset, triangles, warnings, diagnostics, elements) = Default::default();
        Self {
            file: file.to_owned(),
            output,
            status,
            error,
            backend,
            offset,
            triangles,
            warnings,
            diagnostics,
            elements,
        }
    }

    /// `quantities` is empty if the plan did not run.
    pub fn new(file: &str, plan: &MeshPlan, quantities: &[Quantities]) -> Self {
        let element = |(index, element): (usize, &crate::tessellate::plan::Element)| ElementReport {
            global_id: element.global_id.clone(),
            ifc_type: element.ifc_type.clone(),
            name: element.name.clone(),
            step_id: element.step_id,
            material: element.material.as_ref().map(Arc::to_string),
            status: element.status,
            stations: quantities.get(index).and_then(|measured| measured.extent).or(element.stations),
            model_stations: None,
            station_labels: None,
            triangles: element.triangles,
            quantities: quantities.get(index).copied().unwrap_or_default(),
            diagnostics: plan.diagnostics[element.diagnostics.clone()].to_vec(),
        };
        let status = match plan.triangles() {
            0 => FileStatus::Failed,
            _ if plan.is_complete() => FileStatus::Meshed,
            _ => FileStatus::Partial,
        };
        Self {
            offset: plan.offset(),
            triangles: plan.triangles(),
            diagnostics: plan.diagnostics.iter().filter(|found| found.global_id.is_none()).cloned().collect(),
            elements: plan.elements.iter().enumerate().map(element).collect(),
            ..Self::unread(file, status)
        }
    }

    /// Adds the model's stations to each element that has distances, given the stationing of an element by its index.
    pub fn add_model_stations<'s>(&mut self, stationing_of: impl Fn(usize) -> Option<&'s Stationing>) {
        for (index, element) in self.elements.iter_mut().enumerate() {
            if let Some(distances) = element.stations
                && let Some(stationing) = stationing_of(index)
            {
                let stations = stationing.ends(distances);
                element.model_stations = Some(stations);
                element.station_labels = Some(stations.map(|station| stationing.notation.full(station)));
            }
        }
    }

    /// `status` is what became of the mesh, which may have been written before the error.
    pub fn fail(&mut self, status: FileStatus, error: &Error) {
        (self.status, self.error) = (status, Some(error.to_string()));
        if let Error::Refused(diagnostic) = error
            && !self.diagnostics.iter().any(|known| known.rule == diagnostic.rule)
        {
            self.diagnostics.push((**diagnostic).clone());
        }
    }
}

impl ReportFormat {
    pub fn extension(self) -> &'static str {
        if self == Self::Json { "json" } else { "csv" }
    }

    pub fn media_type(self) -> &'static str {
        if self == Self::Json { "application/json" } else { "text/csv; charset=utf-8" }
    }

    pub fn write(self, files: &[FileReport], tolerance: f64, out: impl Write) -> io::Result<()> {
        let entries: Vec<String> = files.iter().map(|file| self.entry(file)).collect();
        self.write_entries(&entries.iter().map(String::as_str).collect::<Vec<_>>(), tolerance, out)
    }

    /// One file's part of a report, which can be kept for a later one.
    pub fn entry(self, file: &FileReport) -> String {
        match self {
            // Indented as an item of `files`. A line end within a JSON string is escaped, so none is touched.
            Self::Json => serde_json::to_string_pretty(file).expect("a report is plain data").replace('\n', "\n    "),
            Self::Csv => csv_text(|table| write_rows(table, file)),
        }
    }

    /// The report of the files that have these [entries](Self::entry).
    pub fn write_entries(self, entries: &[&str], tolerance: f64, out: impl Write) -> io::Result<()> {
        let mut out = io::BufWriter::new(out);
        match self {
            Self::Json => {
                #[derive(Serialize)]
                struct Report<'a> {
                    tolerance: f64,
                    files: Vec<&'a RawValue>,
                }
                let files = entries.iter().map(|entry| serde_json::from_str(entry)).collect::<Result<_, _>>()?;
                serde_json::to_writer_pretty(&mut out, &Report { tolerance, files })?;
                out.write_all(b"\n")?;
            }
            Self::Csv => {
                // Without a byte-order mark, Excel reads anything beyond ASCII in the system's code page.
                if !entries.iter().all(|entry| entry.is_ascii()) {
                    out.write_all("\u{FEFF}".as_bytes())?;
                }
                out.write_all(csv_text(|table| table.write_record(COLUMNS)).as_bytes())?;
                entries.iter().try_for_each(|entry| out.write_all(entry.as_bytes()))?;
            }
        }
        out.flush()
    }
}

const COLUMNS: [&str; 22] = [
    "file",
    "globalId",
    "ifcType",
    "name",
    "stepId",
    "material",
    "status",
    "stationStart",
    "stationEnd",
    "triangles",
    "volume",
    "volumeError",
    "area",
    "areaError",
    "offsetX",
    "offsetY",
    "offsetZ",
    "diagnostics",
    "modelStationStart",
    "modelStationEnd",
    "stationLabelStart",
    "stationLabelEnd",
];

/// Text that a spreadsheet will not run as a formula.
fn cell(text: &str) -> Cow<'_, str> {
    let is_formula = text.starts_with(['\t', '\r', '\n']) || text.trim_start().starts_with(['=', '+', '-', '@']);
    if is_formula { format!("'{text}").into() } else { text.into() }
}

fn notes(diagnostics: &[Diagnostic]) -> impl Iterator<Item = String> {
    diagnostics.iter().map(|found| format!("{}[{}]: {}", found.severity, found.rule, found.message))
}

type Table = csv::Writer<Vec<u8>>;

fn csv_text(write: impl FnOnce(&mut Table) -> csv::Result<()>) -> String {
    // All text is quoted, since some spreadsheets would otherwise start a new cell at a semicolon in a name.
    let mut table = csv::WriterBuilder::new().quote_style(csv::QuoteStyle::NonNumeric).from_writer(Vec::new());
    write(&mut table).expect("every row has a cell for each column");
    String::from_utf8(table.into_inner().expect("memory takes any bytes")).expect("every cell is text")
}

/// A row for the file itself if there is anything to say of it, and one for each element.
fn write_rows(table: &mut Table, file: &FileReport) -> csv::Result<()> {
    let error = file.error.iter().filter(|error| !file.diagnostics.iter().any(|found| found.message == **error));
    let of_file = (notes(&file.diagnostics).chain(error.map(|error| format!("error: {error}"))))
        .chain(file.warnings.iter().map(|warning| format!("warning: {warning}")))
        .collect::<Vec<_>>();
    if file.elements.is_empty() || !of_file.is_empty() {
        table.serialize((cell(&file.file), [""; 5], file.status, [""; 10], of_file.join(" | "), [""; 4]))?;
    }
    for element in &file.elements {
        let text = |text: &Option<String>| cell(text.as_deref().unwrap_or_default()).into_owned();
        let Quantities { volume, volume_error, area, area_error, .. } = element.quantities;
        table.serialize((
            (cell(&file.file), cell(&element.global_id), cell(&element.ifc_type), text(&element.name)),
            (element.step_id, text(&element.material), element.status),
            element.stations.map_or([None; 2], |stations| stations.map(Some)),
            (element.triangles, volume, volume_error, area, area_error, file.offset),
            notes(&element.diagnostics).collect::<Vec<_>>().join(" | "),
            element.model_stations.map_or([None; 2], |stations| stations.map(Some)),
            [0, 1].map(|end| text(&element.station_labels.as_ref().map(|labels| labels[end].clone()))),
        ))?;
    }
    Ok(())
}
