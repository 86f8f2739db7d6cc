//! Tells a client that has left from one that has only finished sending.
//!
//! Both look the same until something is sent: then the one that left answers with a reset. What is sent is the start
//! of the response, which is known before the job ends, a byte at a time. The response then skips those bytes.

use std::io::{self, IoSlice};
use std::pin::Pin;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::task::{Context, Poll};
use std::time::Duration;

use tokio::io::{AsyncWrite, ReadBuf};
use tokio::net::TcpStream;

/// How every response starts.
const RESPONSE_START: &[u8] = b"HTTP/1.";
/// Before the first byte; it doubles before each further one. Most jobs are done by then.
const FIRST_PAUSE: Duration = Duration::from_millis(50);

pub(super) struct Connection {
    pub stream: TcpStream,
    /// Bytes of the next response that have been sent already.
    sent_ahead: usize,
    /// No byte of an earlier response waits to be sent.
    pub is_flushed: bool,
}

impl Connection {
    pub fn poll_write(&mut self, cx: &mut Context<'_>, slices: &[IoSlice<'_>]) -> Poll<io::Result<usize>> {
        self.is_flushed = false;
        let skipped = self.sent_ahead.min(slices.iter().map(|slice| slice.len()).sum());
        self.sent_ahead -= skipped;
        if skipped > 0 { Poll::Ready(Ok(skipped)) } else { Pin::new(&mut self.stream).poll_write_vectored(cx, slices) }
    }

    /// An error if the client has answered an earlier byte with a reset.
    fn send_ahead(&mut self) -> io::Result<()> {
        if !self.is_flushed {
            return Ok(());
        }
        match self.stream.try_write(&RESPONSE_START[self.sent_ahead..][..1]) {
            Ok(written) => self.sent_ahead += written,
            Err(cause) if cause.kind() == io::ErrorKind::WouldBlock => {}
            Err(cause) => return Err(cause),
        }
        Ok(())
    }
}

/// The other end of a connection, as the socket and its requests share it. They all run in one task.
#[derive(Clone)]
pub(super) struct Client(Arc<Mutex<Connection>>);

impl Client {
    pub fn new(stream: TcpStream) -> Self {
        // Otherwise a response's last packet can wait 40 ms for an acknowledgement.
        _ = stream.set_nodelay(true);
        Self(Arc::new(Mutex::new(Connection { stream, sent_ahead: 0, is_flushed: true })))
    }

    pub fn connection(&self) -> MutexGuard<'_, Connection> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Ends if the client leaves. It is for the time between a request's body and its response.
    pub async fn left(&self) {
        let peeked = std::future::poll_fn(|cx| self.connection().stream.poll_peek(cx, &mut ReadBuf::new(&mut [0])));
        match peeked.await {
            Err(_) => return,
            Ok(0) => {
                for doublings in 0..RESPONSE_START.len() {
                    tokio::time::sleep(FIRST_PAUSE * (1 << doublings)).await;
                    if self.connection().send_ahead().is_err() {
                        return;
                    }
                }
            }
            // It has sent its next request already.
            Ok(_) => {}
        }
        std::future::pending().await
    }
}
