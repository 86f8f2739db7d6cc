//! Which path does what, and behind which checks.

use std::sync::Arc;
use std::time::Instant;

use axum::body::Bytes;
use axum::extract::{Request, State};
use axum::http::StatusCode;
use axum::http::header::CONTENT_TYPE;
use axum::middleware::{from_fn, from_fn_with_state};
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Extension, Router};

use super::client::Client;
use super::job::{self, JSON};
use super::problem::{Kind, Problem};
use super::query::{Operation, Query};
use super::state::Service;
use super::upload::Upload;
use super::{access, metrics, observe, openapi, page};

pub(super) fn router(service: Arc<Service>) -> Router {
    let description = Bytes::from(openapi::json(&service.settings));
    let metrics =
        async |State(service): State<Arc<Service>>| ([(CONTENT_TYPE, metrics::MEDIA_TYPE)], service.metrics.text());
    let mut guarded = Router::new().route("/metrics", get(metrics));
    for operation in Operation::ALL {
        guarded = guarded.route(
            operation.path(),
            post(move |State(service), Extension(client), request| run(service, operation, client, request)),
        );
    }
    guarded
        .route_layer(from_fn_with_state(service.settings.access.clone(), access::require_token))
        .route("/healthz", get(health))
        .route("/openapi.json", get(async move || ([(CONTENT_TYPE, JSON)], description)))
        .merge(page::router())
        .fallback(async || Problem::new(Kind::NotFound, "there is no such route: /openapi.json lists them"))
        .method_not_allowed_fallback(async || {
            Problem::new(Kind::WrongMethod, "the route takes another method: the Allow header names it")
        })
        .layer(from_fn_with_state(service.settings.access.clone(), access::refuse_foreign_sites))
        .layer(from_fn(access::require_one_host))
        .layer(from_fn_with_state(service.clone(), observe::observe))
        .with_state(service)
}

/// A full queue is healthy, since it drains. Workers that are all stuck are not.
async fn health(State(service): State<Arc<Service>>) -> Result<&'static str, Problem> {
    service.workers.require_one_alive(Instant::now()).map(|()| "ok\n")
}

/// The cheapest refusals come first, and all that can be made without the body come before it is asked for.
async fn run(
    service: Arc<Service>,
    operation: Operation,
    client: Client,
    request: Request,
) -> Result<Response, Problem> {
    let (head, body) = request.into_parts();
    let query = Query::parse(operation, head.uri.query().unwrap_or_default(), &service.settings)?;
    let upload = Upload::expect(&head.headers, &body, &service.settings.limits)?;
    let place = service.workers.admit()?;
    let upload = upload.receive(body, service.settings.patience).await?;
    let shared = service.clone();
    let (headers, spool) = tokio::select! {
        done = service.workers.run(move |cancel| job::run(&shared, query, upload, cancel)) => done?,
        // That drops the job, which cancels it. The status is for the log alone.
        () = client.left() => return Ok(StatusCode::from_u16(observe::CLIENT_LEFT).expect("it has three digits").into_response()),
    };
    Ok((headers, spool.into_body(place)).into_response())
}
