//! `directrix serve`.

use std::net::{SocketAddr, TcpListener, ToSocketAddrs};
use std::num::{NonZeroU16, NonZeroUsize};
use std::path::PathBuf;
use std::time::Duration;

use super::arguments::AdapterFlag;
use super::console::{Exit, about, print};
use crate::app::options::{Definition, Flags, Table, bytes, count};
use crate::app::service;
use crate::app::service::{Access, LogFormat, Patience, Settings, Token};
use crate::base::error::Error;
use crate::base::limits::Limits;
use crate::engine::Backend;

/// There is no flag for the token itself, since any user can read a process's arguments.
const TOKEN_VARIABLE: &str = "DIRECTRIX_TOKEN";

#[derive(clap::Args)]
#[command(after_help = "Example:
  directrix serve &
  curl --data-binary @model.ifc localhost:8080/v1/mesh -o model.glb")]
pub(super) struct Arguments {
    /// Address and port; port 0 takes a free one
    #[arg(long, env = "DIRECTRIX_LISTEN", value_name = "ADDR", value_parser = address, default_value = "127.0.0.1:8080")]
    listen: SocketAddr,
    /// Where the kernels run, unless a request says
    #[arg(long, env = "DIRECTRIX_BACKEND", value_enum, default_value_t)]
    backend: Backend,
    #[command(flatten)]
    adapter: AdapterFlag,
    /// Models to work on at once
    #[arg(long, env = "DIRECTRIX_WORKERS", value_name = "N", default_value = "4")]
    workers: NonZeroU16,
    /// Threads for each worker [default: one for each core]
    #[arg(short, long, env = "DIRECTRIX_JOBS", value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// How the log on standard error is written
    #[arg(long, env = "DIRECTRIX_LOG_FORMAT", value_name = "FORMAT", value_enum, default_value_t)]
    log_format: LogFormat,
    #[command(flatten)]
    access: AccessFlags,
    #[command(flatten)]
    limits: LimitFlags,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Access")]
struct AccessFlags {
    /// A file with the bearer token that requests must send; or put the token in DIRECTRIX_TOKEN
    #[arg(long, env = "DIRECTRIX_TOKEN_FILE", value_name = "FILE")]
    token_file: Option<PathBuf>,
    /// Listen beyond loopback without a token
    #[arg(long, env = "DIRECTRIX_NO_AUTH", value_parser = clap::builder::BoolishValueParser::new())]
    no_auth: bool,
    /// Without a token: host names by which the service is reached, beside localhost
    #[arg(long, env = "DIRECTRIX_ALLOW_HOST", value_name = "NAME", value_delimiter = ',', value_parser = host_name)]
    allow_host: Vec<String>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Limits")]
struct LimitFlags {
    /// Requests under way beyond one for each worker; more get 503
    #[arg(long, env = "DIRECTRIX_QUEUE", value_name = "N", default_value_t = 32)]
    queue: u16,
    /// Open connections; more wait to be accepted
    #[arg(long, env = "DIRECTRIX_MAX_CONNECTIONS", value_name = "N", default_value = "512")]
    max_connections: NonZeroU16,
    /// Time that a job may run, and that it may wait for a worker
    #[arg(long, env = "DIRECTRIX_TIMEOUT", value_name = "SECONDS", value_parser = seconds, default_value = "120")]
    timeout: Duration,
    /// Time that a client may stall or stay idle
    #[arg(long, env = "DIRECTRIX_CLIENT_TIMEOUT", value_name = "SECONDS", value_parser = seconds, default_value = "30")]
    client_timeout: Duration,
    /// Bytes a second that a client must keep up, sending or receiving
    #[arg(long, env = "DIRECTRIX_MIN_CLIENT_RATE", value_name = "BYTES", value_parser = bytes, default_value = "16K")]
    min_client_rate: u64,
    /// Width times height of an image
    #[arg(long, env = "DIRECTRIX_MAX_PIXELS", value_name = "N", value_parser = count, default_value = "17M")]
    max_pixels: u64,
    #[command(flatten)]
    of_models: Flags<Self>,
}

impl Table for LimitFlags {
    const HAS_VARIABLES: bool = true;

    /// All other options are parameters of a request.
    fn definitions() -> Vec<Definition> {
        Vec::new()
    }

    /// Lower than a command's, since several jobs share the memory and anyone may send one.
    fn default_limits() -> Limits {
        Limits { input_bytes: 256 << 20, unzipped_bytes: 512 << 20, triangles: 50_000_000, ..Limits::default() }
    }
}

fn address(text: &str) -> Result<SocketAddr, String> {
    // IPv4 first, since "localhost" can stand for both.
    let address = text.to_socket_addrs().ok().and_then(|found| found.min_by_key(SocketAddr::is_ipv6));
    address.ok_or_else(|| "give an address and a port, such as 127.0.0.1:8080 or [::]:8080".to_owned())
}

fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().filter(|seconds| (0.001..=1e6).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or_else(|| "give seconds from 0.001 to 1000000".to_owned())
}

fn host_name(text: &str) -> Result<String, String> {
    let is_bare = text.parse::<axum::http::uri::Authority>().is_ok_and(|site| site.host() == text) && text != "*";
    is_bare.then(|| text.to_owned()).ok_or_else(|| "give a name alone, such as mesh.example.org".to_owned())
}

impl AccessFlags {
    fn decide(&self, listen: SocketAddr) -> Result<Access, Error> {
        let usage = |text: String| Err(Error::Usage(text));
        let is_loopback = listen.ip().to_canonical().is_loopback();
        let (origin, text) = match (&self.token_file, std::env::var_os(TOKEN_VARIABLE)) {
            (Some(_), Some(_)) => return usage(format!("give the token in {TOKEN_VARIABLE} or in a file, not both")),
            (Some(path), None) => {
                let text = std::fs::read_to_string(path).map_err(Error::from).map_err(about("read", path.display()))?;
                (path.display().to_string(), text)
            }
            (None, Some(text)) => (TOKEN_VARIABLE.to_owned(), text.to_string_lossy().into_owned()),
            (None, None) if is_loopback || self.no_auth => {
                return Ok(Access::Open { is_loopback, names: self.allow_host.clone() });
            }
            (None, None) => {
                return usage(format!(
                    "{listen} can be reached from other machines: set {TOKEN_VARIABLE} or --token-file, or pass --no-auth"
                ));
            }
        };
        match Token::new(&text) {
            _ if self.no_auth => usage(format!("--no-auth contradicts the token in {origin}")),
            Some(token) => Ok(Access::Token(token)),
            None => usage(format!("the token in {origin} must be one word of printable ASCII")),
        }
    }
}

pub(super) fn run(arguments: &Arguments) -> Result<Exit, Error> {
    let flags = &arguments.limits;
    let settings = Settings {
        access: arguments.access.decide(arguments.listen)?.into(),
        backend: arguments.backend,
        workers: arguments.workers.get().into(),
        threads: arguments.jobs.map_or(0, NonZeroUsize::get),
        queue: flags.queue.into(),
        connections: flags.max_connections.get().into(),
        timeout: flags.timeout,
        patience: Patience::new(flags.client_timeout, flags.min_client_rate),
        image_pixels: flags.max_pixels,
        limits: flags.of_models.chosen.options.limits.clone(),
        log_format: arguments.log_format,
    };
    let engine = arguments.adapter.engine(arguments.backend)?;
    let listener = TcpListener::bind(arguments.listen).map_err(Error::from);
    let listener = listener.map_err(about("listen on", arguments.listen))?;
    service::serve(listener, settings, engine, |address| {
        _ = print(format!("Listening on http://{address}\n").as_bytes())
    })?;
    Ok(Exit::Done)
}
