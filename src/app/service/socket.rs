//! A connection that drops a slow reader, and closes without losing its last response.

use std::io::{self, IoSlice};
use std::pin::Pin;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::time::{Instant, Sleep};

use super::client::Client;
use super::patience::Patience;

/// A client that has sent nothing for this long has nothing more on the way.
const QUIET: Duration = Duration::from_secs(2);

pub(super) struct Socket {
    client: Client,
    patience: Patience,
    blocked_since: Option<Instant>,
    closing_since: Option<Instant>,
    alarm: Pin<Box<Sleep>>,
}

impl Socket {
    pub fn new(client: Client, patience: Patience) -> Self {
        Self { client, patience, blocked_since: None, closing_since: None, alarm: Box::pin(tokio::time::sleep(QUIET)) }
    }
}

impl AsyncRead for Socket {
    fn poll_read(self: Pin<&mut Self>, cx: &mut Context<'_>, buffer: &mut ReadBuf<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.client.connection().stream).poll_read(cx, buffer)
    }
}

impl AsyncWrite for Socket {
    fn poll_write(self: Pin<&mut Self>, cx: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        self.poll_write_vectored(cx, &[IoSlice::new(bytes)])
    }

    fn poll_write_vectored(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        slices: &[IoSlice<'_>],
    ) -> Poll<io::Result<usize>> {
        let this = self.get_mut();
        if let Poll::Ready(written) = this.client.connection().poll_write(cx, slices)? {
            this.patience.record(this.blocked_since.take().map_or(Duration::ZERO, |since| since.elapsed()), written);
            return Poll::Ready(Ok(written));
        }
        let since = *this.blocked_since.get_or_insert_with(Instant::now);
        this.alarm.as_mut().reset(since + this.patience.left());
        ready!(this.alarm.as_mut().poll(cx));
        tracing::warn!("dropped a client that reads too slowly");
        Poll::Ready(Err(io::ErrorKind::TimedOut.into()))
    }

    fn is_write_vectored(&self) -> bool {
        true
    }

    fn poll_flush(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<io::Result<()>> {
        // hyper flushes once it has written all that it has. The stream itself keeps nothing back.
        self.client.connection().is_flushed = true;
        Poll::Ready(Ok(()))
    }

    /// Discards what the client still sends. Closing with unread bytes would reset the connection, and a client
    /// that is refused in mid-upload would never see why.
    fn poll_shutdown(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        let this = self.get_mut();
        if this.closing_since.is_none() {
            ready!(Pin::new(&mut this.client.connection().stream).poll_shutdown(cx))?;
            this.alarm.as_mut().reset(Instant::now() + QUIET);
        }
        let latest = *this.closing_since.get_or_insert_with(Instant::now) + this.patience.longest_wait();
        let mut scrap = [0; 32 << 10];
        while Instant::now() < latest {
            let mut unread = ReadBuf::new(&mut scrap);
            match Pin::new(&mut this.client.connection().stream).poll_read(cx, &mut unread) {
                Poll::Ready(Ok(())) if !unread.filled().is_empty() => this.alarm.as_mut().reset(Instant::now() + QUIET),
                Poll::Ready(_) => break,
                Poll::Pending => return this.alarm.as_mut().poll(cx).map(Ok),
            }
        }
        Poll::Ready(Ok(()))
    }
}
