//! Accepts connections until a signal comes, then lets them finish.

use std::io;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use hyper::server::conn::http1;
use hyper::service::{Service as _, service_fn};
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::server::graceful::GracefulShutdown;
use hyper_util::service::TowerToHyperService;
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use super::client::Client;
use super::routes;
use super::socket::Socket;
use super::state::Service;

/// Accepting fails while the process is out of file descriptors, and would spin.
const PAUSE_AFTER_FAILURE: Duration = Duration::from_millis(100);

pub(super) async fn run(
    listener: std::net::TcpListener,
    service: Arc<Service>,
    ready: impl FnOnce(SocketAddr),
) -> io::Result<()> {
    listener.set_nonblocking(true)?;
    let address = listener.local_addr()?;
    let listener = TcpListener::from_std(listener)?;
    let patience = service.settings.patience;
    let room = Arc::new(Semaphore::new(service.settings.connections));
    let router = TowerToHyperService::new(routes::router(service));
    let mut http = http1::Builder::new();
    http.timer(TokioTimer::new()).header_read_timeout(patience.longest_wait());
    // A client may close its side after the body and still wait for the answer. `Client::left` notices one that does not.
    http.half_close(true);
    let mut signals = Signals::new()?;
    let connections = GracefulShutdown::new();
    tracing::info!(%address, version = env!("CARGO_PKG_VERSION"), "listening");
    ready(address);

    loop {
        let (stream, permit) = tokio::select! {
            accepted = accept(&listener, &room) => accepted,
            () = signals.next() => break,
        };
        let client = Client::new(stream);
        let socket = TokioIo::new(Socket::new(client.clone(), patience));
        let router = router.clone();
        let answer = service_fn(move |mut request: hyper::Request<hyper::body::Incoming>| {
            request.extensions_mut().insert(client.clone());
            router.call(request)
        });
        let connection = connections.watch(http.serve_connection(socket, answer));
        tokio::spawn(async move {
            // A broken connection is the client's affair. A request that it cuts short is logged as such.
            _ = connection.await;
            drop(permit);
        });
    }

    drop(listener);
    tracing::info!(connections = connections.count(), "stopping");
    tokio::select! {
        () = connections.shutdown() => tracing::info!("stopped"),
        () = signals.next() => tracing::warn!("stopped at a second signal, with requests under way"),
    }
    Ok(())
}

async fn accept(listener: &TcpListener, room: &Arc<Semaphore>) -> (TcpStream, OwnedSemaphorePermit) {
    let permit = room.clone().acquire_owned().await.expect("the semaphore is never closed");
    loop {
        match listener.accept().await {
            Ok((stream, _)) => return (stream, permit),
            Err(error) => tracing::warn!(%error, "cannot accept a connection"),
        }
        tokio::time::sleep(PAUSE_AFTER_FAILURE).await;
    }
}

#[cfg(unix)]
struct Signals([tokio::signal::unix::Signal; 2]);

#[cfg(unix)]
impl Signals {
    fn new() -> io::Result<Self> {
        use tokio::signal::unix::{SignalKind, signal};
        Ok(Self([signal(SignalKind::terminate())?, signal(SignalKind::interrupt())?]))
    }

    async fn next(&mut self) {
        let [terminate, interrupt] = &mut self.0;
        tokio::select! {
            _ = terminate.recv() => {}
            _ = interrupt.recv() => {}
        }
    }
}

#[cfg(windows)]
struct Signals(tokio::signal::windows::CtrlC);

#[cfg(windows)]
impl Signals {
    fn new() -> io::Result<Self> {
        tokio::signal::windows::ctrl_c().map(Self)
    }

    async fn next(&mut self) {
        self.0.recv().await;
    }
}
