//! What a worker does with a request: the same calls as the command of the same name.

use std::io::Write;

use axum::http::HeaderMap;
use axum::http::header::{CONTENT_DISPOSITION, CONTENT_LENGTH, CONTENT_TYPE};
use serde::Serialize;

use super::problem::{Kind, Problem};
use super::product::INPUT_NAME;
use super::query::{Operation, Query};
use super::spool::Spool;
use super::state::Service;
use super::summary::{self, value};
use super::upload::Upload;
use crate::app::options::Choice;
use crate::app::wording::Wording;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Error;
use crate::base::limits::Cancel;
use crate::engine::{Backend, Model, Plan};
use crate::output::picture::{self, PictureFormat, View};

pub(super) const PNG: &str = "image/png";
pub(super) const SVG: &str = "image/svg+xml";
pub(super) const JSON: &str = "application/json";

#[derive(Serialize)]
struct Checked<'a> {
    file: &'a str,
    diagnostics: &'a [Diagnostic],
}

pub(super) fn run(
    service: &Service,
    mut query: Query,
    upload: Upload,
    cancel: &Cancel,
) -> Result<(HeaderMap, Spool), Problem> {
    service.replace_failed_device();
    query.chosen.options.cancel = cancel.clone();
    let source = upload.into_source(&query.chosen.options.limits)?;
    cancel.check()?;
    let model = Model::read_until(source, &query.chosen.options.limits, cancel)?;
    let plan = match query.operation {
        Operation::Render => {
            model.plan_for_picture(&query.chosen.options, query.chosen.given_tolerance(), &query.chosen.view)?
        }
        _ => model.plan(&query.chosen.options)?,
    };
    let plan = Wording::Parameters.plan(plan);
    require_fit(&query, &plan).map_err(|problem| problem.with(plan.diagnostics()))?;

    let mut headers = summary::headers(&plan);
    let mut spool = Spool::default();
    let media_type = match query.operation {
        Operation::Mesh => mesh(service, &query, &plan, &mut headers, &mut spool)?,
        Operation::Render => render(service, &query.chosen.view, &plan, &mut headers, &mut spool)?,
        Operation::Check => {
            let checked = Checked { file: INPUT_NAME, diagnostics: plan.diagnostics() };
            let mut out = std::io::BufWriter::new(&mut spool);
            serde_json::to_writer(&mut out, &checked).map_err(std::io::Error::from)?;
            out.write_all(b"\n").and_then(|()| out.flush())?;
            JSON
        }
    };
    headers.insert(CONTENT_TYPE, value(media_type));
    headers.insert(CONTENT_LENGTH, spool.finish()?.into());
    Ok((headers, spool))
}

fn require_fit(query: &Query, plan: &Plan) -> Result<(), Problem> {
    let has_faults = match query.operation {
        Operation::Check => !plan.diagnostics().is_empty(),
        _ => plan.mesh.require_a_mesh().map(|()| !plan.is_complete())?,
    };
    if query.chosen.is_strict && has_faults {
        return Err(Problem::new(Kind::Strict, "the model has faults and `strict` is set: see the diagnostics"));
    }
    Ok(())
}

fn render(
    service: &Service,
    view: &View,
    plan: &Plan,
    headers: &mut HeaderMap,
    spool: &mut Spool,
) -> Result<&'static str, Problem> {
    let viewpoint = picture::viewpoint(&plan.mesh, &plan.options.cancel, view)?;
    // Other requests take their share of the GPU's memory, which is no reason to refuse this one.
    let view = &View { view: Some(viewpoint), allows_smaller_tiles: true, ..view.clone() };
    let draw = || service.engine.draw_with_notice(plan, view);
    let picture = match draw() {
        // No CPU can take over, but the engine replaces a device that has failed.
        Err(Error::Device(cause)) if service.settings.backend == Backend::Auto => {
            tracing::warn!(cause, "drawing again");
            draw()
        }
        drawn => drawn,
    };
    let (bytes, notice) = picture?;
    spool.write_all(&bytes)?;
    if let Some(notice) = notice {
        headers.append(summary::NOTICE, summary::sentence(&notice));
    }
    headers.insert(summary::VIEW, value(viewpoint.spelling().name));
    if let Some(distances) = picture::distances(&plan.mesh, view)? {
        for (name, [from, to]) in [(summary::STATIONS, distances.occupied), (summary::STRETCH, distances.shown)] {
            headers.insert(name, value(format!("{from},{to}")));
        }
    }
    Ok(if view.format == PictureFormat::Svg { SVG } else { PNG })
}

fn mesh(
    service: &Service,
    query: &Query,
    plan: &Plan,
    headers: &mut HeaderMap,
    spool: &mut Spool,
) -> Result<&'static str, Problem> {
    let product = query.product();
    let run = product.write(&service.engine.with_backend(query.chosen.backend), plan, spool)?;
    let run = Wording::Parameters.run(run);
    for warning in &run.warnings {
        headers.append(summary::NOTICE, summary::sentence(warning));
    }
    service.metrics.triangles.inc_by(plan.triangles());
    headers.insert(summary::BACKEND, value(if run.adapter.is_some() { "gpu" } else { "cpu" }));
    headers.insert(summary::OFFSET, value(plan.offset().map(|metres| metres.to_string()).join(",")));
    headers.insert(CONTENT_DISPOSITION, value(format!("attachment; filename=\"model.{}\"", product.extension())));
    Ok(product.media_type())
}
