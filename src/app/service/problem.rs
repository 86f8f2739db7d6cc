//! Refusals and failures, as application/problem+json (RFC 9457).

use axum::http::header::{ACCEPT_ENCODING, CONNECTION, CONTENT_TYPE, RETRY_AFTER, WWW_AUTHENTICATE};
use axum::http::{HeaderValue, StatusCode};
use axum::response::{IntoResponse, Response};
use serde::Serialize;
use utoipa::openapi::{ArrayBuilder, Ref};

use crate::app::wording::Wording;
use crate::base::diagnostic::{Diagnostic, Rule, Severity};
use crate::base::error::Error;

pub(super) const MEDIA_TYPE: &str = "application/problem+json";
/// A model can have a diagnostic for each record. /v1/check lists them all.
const MOST_DIAGNOSTICS: usize = 100;
const RETRY_SECONDS: u16 = 1;

macro_rules! kinds {
    ($($name:ident $status:ident $meaning:literal,)*) => {
        /// What went wrong, for programs to tell apart.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, utoipa::ToSchema)]
        #[serde(rename_all = "kebab-case")]
        #[schema(as = ProblemCode)]
        pub(super) enum Kind { $($name,)* }

        impl Kind {
            pub const ALL: &[Self] = &[$(Self::$name,)*];

            pub fn status(self) -> StatusCode {
                match self { $(Self::$name => StatusCode::$status,)* }
            }

            pub fn meaning(self) -> &'static str {
                match self { $(Self::$name => $meaning,)* }
            }
        }
    };
}

kinds! {
    BadOption BAD_REQUEST "An option is unknown, out of range or does not suit the model.",
    Unreadable BAD_REQUEST "The body is not an IFC model.",
    BadHost BAD_REQUEST "The Host header is missing, or given twice.",
    Unauthorized UNAUTHORIZED "The bearer token is missing or wrong.",
    ForeignSite FORBIDDEN "The Host or Origin header names another site.",
    NotFound NOT_FOUND "There is no such route.",
    WrongMethod METHOD_NOT_ALLOWED "The route takes another method.",
    SlowUpload REQUEST_TIMEOUT "The body came too slowly.",
    TooLarge PAYLOAD_TOO_LARGE "The body, the model, its mesh or the image is past one of the server's limits.",
    UnsupportedEncoding UNSUPPORTED_MEDIA_TYPE "The body is a form, or has a content encoding other than gzip.",
    NothingToMesh UNPROCESSABLE_ENTITY "No element could be meshed.",
    Strict UNPROCESSABLE_ENTITY "The model has faults, and `strict` is set.",
    Internal INTERNAL_SERVER_ERROR "The server or its GPU failed.",
    Busy SERVICE_UNAVAILABLE "The queue is full, or no worker became free in time.",
    Timeout GATEWAY_TIMEOUT "The job ran past the server's time limit.",
}

/// Why a request gave no result.
#[derive(Clone, Debug, Serialize, utoipa::ToSchema)]
#[serde(rename_all = "camelCase")]
pub(super) struct Problem {
    /// The name of the status.
    title: &'static str,
    /// The HTTP status.
    status: u16,
    pub code: Kind,
    /// The cause, for people.
    pub detail: String,
    /// The first 100 findings about the model, errors first.
    #[schema(schema_with = diagnostics_schema)]
    diagnostics: Vec<Diagnostic>,
    /// How many findings there are in all.
    diagnostic_count: usize,
}

/// The OpenAPI schema of a list of diagnostics.
pub(super) fn diagnostics_schema() -> ArrayBuilder {
    ArrayBuilder::new().items(Ref::from_schema_name("Diagnostic"))
}

impl Problem {
    pub fn new(code: Kind, detail: impl Into<String>) -> Self {
        let status = code.status().as_u16();
        let title = code.status().canonical_reason().unwrap_or_default();
        Self { title, status, code, detail: detail.into(), diagnostics: Vec::new(), diagnostic_count: 0 }
    }

    pub fn with(self, found: &[Diagnostic]) -> Self {
        let of = |severity| found.iter().filter(move |diagnostic| diagnostic.severity == severity);
        let diagnostics = of(Severity::Error).chain(of(Severity::Warning)).take(MOST_DIAGNOSTICS).cloned().collect();
        Self { diagnostics, diagnostic_count: found.len(), ..self }
    }
}

impl From<Error> for Problem {
    fn from(error: Error) -> Self {
        let error = Wording::Parameters.error(error);
        match error {
            Error::Refused(diagnostic) => {
                let kind = match diagnostic.rule {
                    rule if rule == Rule::LimitExceeded.name() => Kind::TooLarge,
                    rule if rule == Rule::NothingToMesh.name() => Kind::NothingToMesh,
                    _ => Kind::Unreadable,
                };
                Self::new(kind, &diagnostic.message).with(&[*diagnostic])
            }
            Error::Usage(cause) => Self::new(Kind::BadOption, cause),
            Error::Io(cause) => cause.into(),
            Error::Device(_) | Error::Cancelled => Self::new(Kind::Internal, error.to_string()),
        }
    }
}

/// The only files are the temporary ones. Their folder is in the log, and is no business of a client's.
impl From<std::io::Error> for Problem {
    fn from(error: std::io::Error) -> Self {
        tracing::error!(%error, "cannot use a temporary file");
        Self::new(Kind::Internal, format!("the server cannot use a temporary file: {}", error.kind()))
    }
}

impl IntoResponse for Problem {
    fn into_response(mut self) -> Response {
        let json = serde_json::to_string(&self).expect("a problem is plain data") + "\n";
        let mut response = (self.code.status(), [(CONTENT_TYPE, MEDIA_TYPE)], json).into_response();
        match self.code {
            Kind::Busy => response.headers_mut().insert(RETRY_AFTER, RETRY_SECONDS.into()),
            Kind::Unauthorized => response.headers_mut().insert(WWW_AUTHENTICATE, HeaderValue::from_static("Bearer")),
            // The rest of the body will not be read, so the connection can serve no further request.
            Kind::SlowUpload => response.headers_mut().insert(CONNECTION, HeaderValue::from_static("close")),
            Kind::UnsupportedEncoding => {
                response.headers_mut().insert(ACCEPT_ENCODING, HeaderValue::from_static("gzip"))
            }
            _ => None,
        };
        // For the log.
        self.diagnostics.clear();
        response.extensions_mut().insert(self);
        response
    }
}
