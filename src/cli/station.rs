//! `sewer-audit station`

use std::path::PathBuf;

use super::{Ending, StudyArgs};
use crate::{Error, Result};

#[derive(clap::Args)]
pub struct StationArgs {
    /// An audit.toml, or a folder of data
    input: PathBuf,
    #[command(flatten)]
    study: StudyArgs,
}

pub fn run(args: &StationArgs) -> Result<Ending> {
    args.study.open(std::slice::from_ref(&args.input), &args.study.progress())?;
    Err(Error::new("station sheets are not built yet"))
}
