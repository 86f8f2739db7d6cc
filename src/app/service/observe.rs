//! Gives each request an id, a line in the log and a count in the metrics.

use std::hash::{BuildHasher, RandomState};
use std::sync::Arc;
use std::time::Instant;

use axum::extract::{MatchedPath, Request, State};
use axum::http::header::X_CONTENT_TYPE_OPTIONS;
use axum::http::{HeaderMap, HeaderValue};
use axum::middleware::Next;
use axum::response::Response;
use tracing::Instrument;

use super::problem::Problem;
use super::state::Service;

pub(super) const REQUEST_ID: &str = "x-request-id";
/// The customary status in logs for a client that left before its answer.
pub(super) const CLIENT_LEFT: u16 = 499;
/// Routes that are polled, and logged only when they fail.
const POLLED: [&str; 2] = ["/healthz", "/metrics"];

/// The id that a proxy or client gave, if it is plain enough to log, or else a random one.
fn request_id(headers: &HeaderMap) -> String {
    let is_plain = |id: &&str| {
        (1..=128).contains(&id.len()) && id.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_.:".contains(&byte))
    };
    let given = headers.get(REQUEST_ID).and_then(|value| value.to_str().ok()).filter(is_plain);
    given.map_or_else(|| format!("{:016x}", RandomState::new().hash_one(Instant::now())), str::to_owned)
}

/// Reports when dropped, so that an abandoned request is reported too.
struct Record<'a> {
    service: &'a Service,
    span: tracing::Span,
    method: axum::http::Method,
    route: String,
    started: Instant,
    status: u16,
    problem: Option<Problem>,
}

impl Drop for Record<'_> {
    fn drop(&mut self) {
        let route = self.route.as_str();
        let status = self.status;
        let duration = self.started.elapsed();
        self.service.metrics.answered(route, status, duration);
        let method = self.method.as_str();
        let milliseconds = duration.as_micros() as f64 / 1e3;
        let detail = self.problem.as_ref().map(|problem| problem.detail.as_str());
        self.span.in_scope(|| match status {
            200 if POLLED.contains(&route) => {}
            500 => tracing::error!(method, route, status, milliseconds, detail, "request"),
            _ => tracing::info!(method, route, status, milliseconds, detail, "request"),
        });
    }
}

pub(super) async fn observe(State(service): State<Arc<Service>>, request: Request, next: Next) -> Response {
    let id = request_id(request.headers());
    let mut record = Record {
        service: &service,
        span: tracing::info_span!("request", id),
        method: request.method().clone(),
        route: request.extensions().get().map_or("other", MatchedPath::as_str).to_owned(),
        started: Instant::now(),
        status: CLIENT_LEFT,
        problem: None,
    };
    let mut response = next.run(request).instrument(record.span.clone()).await;
    record.status = response.status().as_u16();
    record.problem = response.extensions_mut().remove();
    response.headers_mut().insert(REQUEST_ID, id.parse().expect("an id is plain ASCII"));
    response.headers_mut().insert(X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    response
}
