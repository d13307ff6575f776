//! `sewer-audit screen`

use std::path::PathBuf;

use super::{Ending, LoadArgs, print, tell, tell_doubts};
use crate::Result;
use crate::api::{ScreenOptions, ScreeningVerdict};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  sewer-audit screen audit.toml --at MH-1042 --dwellings 120
  sewer-audit screen audit.toml --lonlat -97.68,30.51 --population 400 --area \"12 acre\"
  sewer-audit screen audit.toml --standard ufc --at MH-1042 --land-use hospital --count 80
  sewer-audit screen audit.toml --proposals proposals.csv --out memo")]
pub struct ScreenArgs {
    /// An audit.toml; or folders, zips, geodatabases and files, whose layers are then detected
    #[arg(required = true, value_name = "audit.toml | DATA")]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    options: ScreenOptions,
    #[command(flatten)]
    load: LoadArgs,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Write a memo, and the working as JSON, CSV and map layers
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub fn run(mut args: ScreenArgs) -> Result<Ending> {
    // Only the memo draws the streets and the other mains.
    args.load.options.flows_only = args.out.is_none();
    let report = args.load.network(&args.inputs)?.screen_with(&args.options)?;
    tell_doubts(&report.doubts);
    print(if args.json { report.to_json() } else { report.to_text() })?;
    let written = args.out.map(|out| report.write(&out)).transpose()?;
    written.iter().for_each(|written| tell_doubts(&written.doubts));
    written.filter(|_| !args.load.quiet).inspect(|written| tell(&written.summary));
    let fits = report.deciding().verdict == ScreeningVerdict::Ok;
    Ok(if fits { Ending::Clear } else { Ending::Flagged })
}
