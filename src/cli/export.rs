//! `sewer-audit export`

use std::path::PathBuf;

use super::{Ending, StudyArgs};
use crate::{Error, Result};

#[derive(clap::Args)]
pub struct ExportArgs {
    /// An audit.toml, or a folder of data
    #[arg(value_name = "audit.toml")]
    input: PathBuf,
    #[command(flatten)]
    study: StudyArgs,
}

pub fn run(args: &ExportArgs) -> Result<Ending> {
    args.study.open(std::slice::from_ref(&args.input), &args.study.progress())?;
    Err(Error::new("the export is not built yet"))
}
