//! How long a client may keep the server waiting.

use std::time::Duration;

/// An allowance of waiting, which bytes refill. A timeout alone would let a client that trickles stay for ever.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Patience {
    longest_wait: Duration,
    /// The slowest pace that can be kept up.
    bytes_a_second: u64,
    left: Duration,
}

impl Patience {
    pub fn new(longest_wait: Duration, bytes_a_second: u64) -> Self {
        Self { longest_wait, bytes_a_second, left: longest_wait }
    }

    pub(super) fn longest_wait(&self) -> Duration {
        self.longest_wait
    }

    pub(super) fn left(&self) -> Duration {
        self.left
    }

    pub(super) fn record(&mut self, waited: Duration, bytes: usize) {
        let earned = Duration::try_from_secs_f64(bytes as f64 / self.bytes_a_second as f64).unwrap_or(Duration::MAX);
        self.left = self.left.saturating_sub(waited).saturating_add(earned).min(self.longest_wait);
    }
}
