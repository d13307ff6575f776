//! `sewer-audit init`

use std::path::PathBuf;

use super::{Ending, print, tell_doubts};
use crate::Result;
use crate::api::{Options, UnitSystem, init};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  sewer-audit init city-gis --standard ten-states")]
pub struct InitArgs {
    /// Folders, zips, geodatabases and files; or a SWMM model
    #[arg(required = true, value_name = "DATA")]
    data: Vec<PathBuf>,
    /// A built-in standard, or a pack file; repeat it for several
    #[arg(long = "standard", value_name = "NAME|FILE")]
    standards: Vec<String>,
    /// What attribute values are in, where the data cannot tell
    #[arg(long, ignore_case = true)]
    data_units: Option<UnitSystem>,
    /// A file of your own words for layers, columns and codes
    #[arg(long, value_name = "FILE")]
    vocabulary: Option<PathBuf>,
    /// Overrule detection: pipes.diameter=DN, pipes.diameter.unit=mm, or pipes.slope= for no column
    #[arg(long = "field", value_name = "LAYER.FIELD=COLUMN")]
    fields: Vec<String>,
    /// The file to write
    #[arg(long, value_name = "FILE", default_value = "audit.toml")]
    out: PathBuf,
    /// Replace that file if it exists
    #[arg(long)]
    force: bool,
}

pub fn run(args: InitArgs) -> Result<Ending> {
    let InitArgs { data, standards, data_units, vocabulary, fields, out, force } = args;
    let options = Options { standards, data_units, vocabulary, fields, ..Options::default() };
    let written = init(&data, &options, &out, force)?;
    tell_doubts(&written.doubts);
    print(written.summary)
}
