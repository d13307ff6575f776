//! `sewer-audit profile`

use std::path::PathBuf;

use super::{Ending, LoadArgs, print};
use crate::Result;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  sewer-audit profile audit.toml --from MH-1042 --to MH-0877 --out elm-street.svg
  sewer-audit profile audit.toml --from MH-1042 --to LS-2 --out trunk.png --out trunk.csv
  sewer-audit profile audit.toml --proposed oak-park --from DM1 --to MH-1042 --out oak-park.png")]
pub struct ProfileArgs {
    /// An audit.toml; or folders, zips, geodatabases and files, whose layers are then detected
    #[arg(required = true, value_name = "audit.toml | DATA")]
    inputs: Vec<PathBuf>,
    /// The manhole on the left: its id, or its place as LON,LAT
    #[arg(long, value_name = "MANHOLE", allow_hyphen_values = true)]
    from: String,
    /// The manhole on the right, which may be upstream, downstream or on another branch
    #[arg(long, value_name = "MANHOLE", allow_hyphen_values = true)]
    to: String,
    /// A .svg, .png or .csv file to write; there may be several
    #[arg(long, required = true, value_name = "FILE")]
    out: Vec<PathBuf>,
    #[command(flatten)]
    load: LoadArgs,
}

pub fn run(args: &ProfileArgs) -> Result<Ending> {
    let profile = args.load.network(&args.inputs)?.profile(&args.from, &args.to)?;
    if !args.load.quiet {
        print(profile.to_text())?;
    }
    for file in &args.out {
        let written = profile.write(file)?;
        if !args.load.quiet {
            print(written.summary)?;
        }
    }
    Ok(Ending::Clear)
}
