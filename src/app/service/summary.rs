//! What the headers of a result say about its model.

use axum::http::{HeaderMap, HeaderValue};

use crate::base::diagnostic::Severity;
use crate::engine::Plan;
use crate::tessellate::plan::Status;

const LONGEST_SENTENCE: usize = 400;

pub(super) struct Fact {
    pub header: &'static str,
    pub meaning: &'static str,
    value: fn(&Plan) -> String,
}

fn findings(plan: &Plan, severity: Severity) -> String {
    plan.diagnostics().iter().filter(|diagnostic| diagnostic.severity == severity).count().to_string()
}

pub(super) const FACTS: [Fact; 6] = [
    Fact {
        header: "directrix-complete",
        meaning: "`true` if the model has no error and every element is meshed whole; `false` for a partial result.",
        value: |plan| plan.is_complete().to_string(),
    },
    Fact {
        header: "directrix-elements",
        meaning: "Selected elements with body geometry.",
        value: |plan| plan.elements().len().to_string(),
    },
    Fact {
        header: "directrix-incomplete-elements",
        meaning: "Those of them that have no mesh, or only part of one.",
        value: |plan| plan.elements().iter().filter(|element| element.status != Status::Meshed).count().to_string(),
    },
    Fact {
        header: "directrix-triangles",
        meaning: "Triangles in the mesh.",
        value: |plan| plan.triangles().to_string(),
    },
    Fact { header: "directrix-errors", meaning: "Errors found.", value: |plan| findings(plan, Severity::Error) },
    Fact { header: "directrix-warnings", meaning: "Warnings found.", value: |plan| findings(plan, Severity::Warning) },
];

pub(super) const BACKEND: &str = "directrix-backend";
pub(super) const NOTICE: &str = "directrix-notice";
pub(super) const OFFSET: &str = "directrix-offset";
pub(super) const STATIONS: &str = "directrix-stations";
pub(super) const STRETCH: &str = "directrix-stretch";
pub(super) const VIEW: &str = "directrix-view";

pub(super) fn headers(plan: &Plan) -> HeaderMap {
    let mut headers = HeaderMap::new();
    for fact in &FACTS {
        headers.insert(fact.header, value((fact.value)(plan)));
    }
    headers
}

/// Any text, clipped and reduced to what a header can hold.
pub(super) fn sentence(text: &str) -> HeaderValue {
    let plain = text.chars().map(|c| if c == ' ' || c.is_ascii_graphic() { c } else { '?' });
    value(plain.take(LONGEST_SENTENCE).collect::<String>())
}

pub(super) fn value(text: impl AsRef<str>) -> HeaderValue {
    text.as_ref().parse().expect("numbers and fixed words are ASCII")
}
