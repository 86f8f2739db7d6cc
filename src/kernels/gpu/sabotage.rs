//! For tests: makes a sound device fail as real ones do, at the three places where we call its driver.

use std::sync::Mutex;
use std::time::Duration;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) enum Failure {
    #[default]
    None,
    /// After so many waits, the next panics as wgpu's does when the device is lost.
    Lose(u32),
    /// Every wait lasts until its timeout.
    Hang,
    /// After so many submissions, the next finishes without doing anything.
    Drop(u32),
    /// No allocation of more bytes succeeds.
    Memory(u64),
    /// The next allocation fails, and no other.
    MemoryOnce,
}

#[derive(Default)]
pub(crate) struct Sabotage(Mutex<Failure>);

impl Sabotage {
    /// Returns the failure that was still to come.
    pub fn set(&self, failure: Failure) -> Failure {
        std::mem::replace(&mut self.0.lock().unwrap(), failure)
    }

    pub(super) fn poll(&self, timeout: Duration) -> Result<(), wgpu::PollError> {
        let failure = *self.0.lock().unwrap();
        match failure {
            Failure::Lose(0) => panic!("Error in Device::poll: {}", "the device is lost".to_owned()),
            Failure::Lose(left) => _ = self.set(Failure::Lose(left - 1)),
            Failure::Hang => {
                std::thread::sleep(timeout);
                return Err(wgpu::PollError::Timeout);
            }
            _ => {}
        }
        Ok(())
    }

    pub(super) fn submit(&self, commands: wgpu::CommandBuffer) -> Option<wgpu::CommandBuffer> {
        let Failure::Drop(left) = *self.0.lock().unwrap() else { return Some(commands) };
        self.set(left.checked_sub(1).map_or(Failure::None, Failure::Drop));
        (left > 0).then_some(commands)
    }

    pub(super) fn refuses(&self, bytes: u64) -> bool {
        let failure = *self.0.lock().unwrap();
        match failure {
            Failure::Memory(most) => bytes > most,
            Failure::MemoryOnce => {
                self.set(Failure::None);
                true
            }
            _ => false,
        }
    }
}
