//! A request's body: checked by its headers, received without a worker, and unpacked on one.

use std::io::{Read, Write};

use axum::body::{Body, HttpBody};
use axum::http::HeaderMap;
use axum::http::header::{CONTENT_ENCODING, CONTENT_TYPE};
use http_body_util::BodyExt;
use tokio::time::{Instant, timeout};

use super::patience::Patience;
use super::problem::{Kind, Problem};
use super::spool::Spool;
use crate::base::diagnostic::{Fault, Rule};
use crate::base::error::Error;
use crate::base::limits::Limits;
use crate::read::step::Source;

fn too_large(what: &str, limit: u64, flag: &str) -> Error {
    Fault::of_file(Rule::LimitExceeded, format!("{what} is larger than the limit of {limit} bytes ({flag})")).into()
}

pub(super) struct Upload {
    is_gzip: bool,
    most_bytes: u64,
    spool: Spool,
}

impl Upload {
    /// Refuses what the headers already rule out, before the client sends it.
    pub fn expect(headers: &HeaderMap, body: &Body, limits: &Limits) -> Result<Self, Problem> {
        let text = |name| {
            let values = headers.get_all(name).iter().map(|value| String::from_utf8_lossy(value.as_bytes()));
            values.collect::<Vec<_>>().join(",").to_ascii_lowercase()
        };
        let unsupported = |detail: &str| Err(Problem::new(Kind::UnsupportedEncoding, detail));
        if text(CONTENT_TYPE).starts_with("multipart/") {
            return unsupported("send the model itself as the body, not a form: curl --data-binary @model.ifc");
        }
        let is_gzip = match text(CONTENT_ENCODING).as_str() {
            "" | "identity" => false,
            "gzip" | "x-gzip" => true,
            _ => return unsupported("the only content encoding is gzip"),
        };
        let upload = Self { is_gzip, most_bytes: limits.input_bytes, spool: Spool::default() };
        upload.require_room(body.size_hint().lower())?;
        Ok(upload)
    }

    fn require_room(&self, bytes: u64) -> Result<(), Error> {
        if bytes > self.most_bytes { Err(too_large("the body", self.most_bytes, "--max-input-size")) } else { Ok(()) }
    }

    pub async fn receive(mut self, mut body: Body, mut patience: Patience) -> Result<Self, Problem> {
        let mut received = 0;
        loop {
            let asked = Instant::now();
            let bytes = match timeout(patience.left(), body.frame()).await {
                Ok(None) => return Ok(self),
                Ok(Some(Ok(frame))) => frame.into_data().unwrap_or_default(),
                Ok(Some(Err(_))) => {
                    return Err(Problem::new(Kind::Unreadable, format!("the body broke off after {received} bytes")));
                }
                Err(_) => {
                    let detail = "the body stopped, or came too slowly (--client-timeout, --min-client-rate)";
                    return Err(Problem::new(Kind::SlowUpload, detail));
                }
            };
            patience.record(asked.elapsed(), bytes.len());
            received += bytes.len() as u64;
            self.require_room(received)?;
            if self.spool.has_memory_for(bytes.len()) {
                self.spool.write_all(&bytes)?;
            } else {
                let write = tokio::task::spawn_blocking(move || self.spool.write_all(&bytes).map(|()| self));
                self = write.await.map_err(std::io::Error::from)??;
            }
        }
    }

    pub fn into_source(self, limits: &Limits) -> Result<Source, Error> {
        let bytes = self.spool.into_bytes()?;
        if !self.is_gzip {
            return Source::from_bytes(bytes, limits);
        }
        let mut model = Vec::new();
        let most = limits.unzipped_bytes;
        flate2::bufread::MultiGzDecoder::new(&bytes[..])
            .take(most.saturating_add(1))
            .read_to_end(&mut model)
            .map_err(|cause| Fault::of_file(Rule::Syntax, format!("the gzip body cannot be unpacked: {cause}")))?;
        if model.len() as u64 > most {
            return Err(too_large("the unzipped model", most, "--max-unzipped-size"));
        }
        drop(bytes);
        Source::from_bytes(model, &Limits { input_bytes: most, ..limits.clone() })
    }
}
