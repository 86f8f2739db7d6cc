//! The pipeline behind HTTP: routes, limits and presentation only. docs/service.md is its manual.
//!
//! A request takes a place (`workers`), is received (`upload`), runs on a worker (`job`), and is sent from its
//! `spool`. So a worker never waits for a client.

mod access;
mod client;
mod job;
mod listen;
mod logs;
mod metrics;
mod observe;
mod openapi;
mod page;
mod patience;
mod problem;
mod product;
mod query;
mod routes;
mod settings;
mod socket;
mod spool;
mod state;
mod summary;
#[cfg(test)]
mod tests;
mod upload;
mod workers;

use std::net::{SocketAddr, TcpListener};
use std::sync::Arc;

use self::state::Service;
use crate::base::error::Error;
use crate::engine::Engine;

pub(crate) use access::{Access, Token};
pub(crate) use logs::LogFormat;
pub(crate) use patience::Patience;
pub(crate) use settings::Settings;

/// They only move bytes, so a few are enough on any machine.
const ASYNC_THREADS: usize = 2;

/// Serves until SIGTERM or Ctrl-C, then finishes what is under way. Calls `ready` once requests can be sent.
pub(crate) fn serve(
    listener: TcpListener,
    settings: Settings,
    engine: Engine,
    ready: impl FnOnce(SocketAddr),
) -> Result<(), Error> {
    let _flushes_last = logs::start(settings.log_format)?;
    let service = Arc::new(Service::new(settings, engine)?);
    let runtime = tokio::runtime::Builder::new_multi_thread().worker_threads(ASYNC_THREADS).enable_all().build()?;
    Ok(runtime.block_on(listen::run(listener, service, ready))?)
}
