//! The log, on standard error. A thread of its own writes it, so that a stalled reader cannot stall the server.

use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::time::Duration;

/// Beyond so many unwritten lines, new ones are dropped.
const MOST_WAITING_LINES: usize = 4096;
const LONGEST_FLUSH: Duration = Duration::from_secs(5);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum LogFormat {
    /// Text on a terminal, else JSON
    #[default]
    Auto,
    /// One object on each line
    Json,
    /// For people
    Text,
}

/// `None` ends the log.
#[derive(Clone)]
struct Lines(SyncSender<Option<Vec<u8>>>);

impl Write for Lines {
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        _ = self.0.try_send(Some(line.to_vec()));
        Ok(line.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Waits for the last lines when dropped.
pub(super) struct Log {
    lines: Lines,
    ended: Receiver<()>,
}

impl Drop for Log {
    fn drop(&mut self) {
        _ = self.lines.0.try_send(None);
        _ = self.ended.recv_timeout(LONGEST_FLUSH);
    }
}

pub(super) fn start(format: LogFormat) -> io::Result<Log> {
    let (sender, waiting) = mpsc::sync_channel::<Option<Vec<u8>>>(MOST_WAITING_LINES);
    let (end, ended) = mpsc::channel();
    std::thread::Builder::new().name("log".to_owned()).spawn(move || {
        while let Ok(Some(line)) = waiting.recv() {
            _ = io::stderr().write_all(&line);
        }
        _ = end.send(());
    })?;
    let lines = Lines(sender);
    let log = Log { lines: lines.clone(), ended };
    let subscriber = tracing_subscriber::fmt().with_target(false).with_writer(move || lines.clone());
    let started = if format == LogFormat::Text || format == LogFormat::Auto && io::stderr().is_terminal() {
        subscriber.try_init()
    } else {
        subscriber.json().flatten_event(true).with_span_list(false).try_init()
    };
    started.map_err(io::Error::other)?;
    std::panic::set_hook(Box::new(|panic| tracing::error!(cause = panic.to_string(), "panic")));
    Ok(log)
}
