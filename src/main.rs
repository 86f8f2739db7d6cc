// Planning makes many small, short-lived allocations on every thread.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Settings for Mesa's drivers, where the user has made none.
fn driver_settings() -> Vec<(&'static str, String)> {
    // Lavapipe deals each dispatch out in equal shares. With more shares than cores, none waits long for the writer.
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let mut settings = vec![("LP_NUM_THREADS", (2 * cores).to_string())];
    // The device-selection layer asks for a display, and complains on stderr where there is none.
    if std::env::var_os("XDG_RUNTIME_DIR").is_none() {
        settings.push(("NODEVICE_SELECT", "1".to_owned()));
    }
    settings.retain(|(name, _)| std::env::var_os(name).is_none());
    settings
}

fn main() -> std::process::ExitCode {
    for (name, value) in driver_settings() {
        // SAFETY: no other thread exists yet.
        unsafe { std::env::set_var(name, value) };
    }
    directrix::cli::main()
}
