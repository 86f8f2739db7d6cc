//! `directrix adapters`.

use super::console::{Exit, print};
use super::diagnostics::printable;
use crate::base::error::Error;
use crate::engine::Engine;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Print the list as JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn run(arguments: &Arguments) -> Result<Exit, Error> {
    let adapters = Engine::adapters()?;
    let text = if arguments.json {
        serde_json::to_string_pretty(&adapters).map_err(std::io::Error::from)? + "\n"
    } else {
        adapters.iter().map(|adapter| printable(&adapter.to_string()) + "\n").collect()
    };
    print(text.as_bytes()).map(|()| Exit::Done)
}
