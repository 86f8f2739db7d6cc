//! `directrix serve`.

use super::Exit;
use crate::Error;

#[derive(clap::Args)]
pub(super) struct Arguments {}

pub(super) fn run(_arguments: &Arguments) -> Result<Exit, Error> {
    Err(Error::Usage("this command is not built yet".to_owned()))
}
