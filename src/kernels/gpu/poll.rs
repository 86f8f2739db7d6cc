//! Asks a device about its work without a panic.
//!
//! wgpu panics in `poll` if the device is lost meanwhile. That is no bug of the caller's, so it is caught, and kept
//! from the panic hook as well.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

thread_local! {
    static IS_POLLING: Cell<bool> = const { Cell::new(false) };
}

/// The result of `poll`, or else the message of its panic.
pub(super) fn caught<T>(poll: impl FnOnce() -> T) -> Result<T, String> {
    static QUIET_HOOK: Once = Once::new();
    // No hook can be set while a thread unwinds.
    if !std::thread::panicking() {
        QUIET_HOOK.call_once(|| {
            let earlier = panic::take_hook();
            panic::set_hook(Box::new(move |panic| {
                if !IS_POLLING.get() {
                    earlier(panic);
                }
            }));
        });
    }
    IS_POLLING.set(true);
    let result = panic::catch_unwind(AssertUnwindSafe(poll));
    IS_POLLING.set(false);
    result.map_err(|panic| panic.downcast::<String>().map_or_else(|_| "it was lost".to_owned(), |message| *message))
}
