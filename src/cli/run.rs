//! `sewer-audit run`

use std::path::{Path, PathBuf};

use super::{Ending, LoadArgs, print, tell, tell_doubts};
use crate::Result;
use crate::api::{Format, RunOptions, Severity, real_path};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  sewer-audit run city-gis --standard ten-states
  sewer-audit run audit.toml --only easement,min-slope --fail-on violation
  sewer-audit run audit.toml --waivers waivers.csv --baseline reports/2025
  sewer-audit run audit.toml --proposed oak-park --out oak-park-review")]
pub struct RunArgs {
    /// An audit.toml or a SWMM model; or folders, zips, geodatabases and files, whose layers are then detected
    #[arg(required = true, value_name = "audit.toml | DATA")]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    load: LoadArgs,
    /// Where to write [default: reports/<name of the input>]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// What to write, beside summary.json
    #[arg(long, value_name = "LIST", value_delimiter = ',', ignore_case = true)]
    #[arg(default_value = "csv,gpkg,html")]
    format: Vec<Format>,
    #[command(flatten)]
    options: RunOptions,
    /// Exit with 1 if there is an open finding this severe, or more; with --proposed, one of the proposal's
    #[arg(long, value_name = "SEVERITY", ignore_case = true)]
    fail_on: Option<Severity>,
    /// Print summary.json in place of the summary
    #[arg(long)]
    json: bool,
    /// Print the time that each phase took
    #[arg(long)]
    timings: bool,
}

/// What the results are named for: the input, or the folder of an `audit.toml`.
pub fn named_for(input: &Path) -> PathBuf {
    // A connection string may hold a password.
    let full = real_path(input).unwrap_or_else(|_| PathBuf::from("database"));
    let is_plain_settings =
        full.file_name().is_some_and(|it| it.eq_ignore_ascii_case("audit.toml"));
    full.parent().filter(|_| is_plain_settings).unwrap_or(&full).to_owned()
}

pub fn default_out(input: &Path) -> PathBuf {
    Path::new("reports").join(named_for(input).file_stem().unwrap_or("audit".as_ref()))
}

pub fn run(args: &RunArgs) -> Result<Ending> {
    let network = args.load.network(&args.inputs)?;
    // Like the network, it is left for the end of the process to free.
    let report = Box::leak(Box::new(network.run(&args.options)?));
    let out = args.out.clone().unwrap_or_else(|| default_out(&args.inputs[0]));
    let written = report.write(&out, &args.format)?;
    tell_doubts(&written.doubts);
    if args.json {
        print(report.to_json())?;
    } else if !args.load.quiet {
        print(written.summary)?;
    }
    for (name, time) in network.timings().into_iter().filter(|_| args.timings) {
        tell(format_args!("phase {name} {:.3}", time.as_secs_f64()));
    }
    let has_failed = args.fail_on.is_some_and(|least| report.has_open_finding(least));
    Ok(if has_failed { Ending::Flagged } else { Ending::Clear })
}
