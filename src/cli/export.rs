//! `sewer-audit export`

use std::path::PathBuf;

use super::{Ending, StudyArgs, print, tell};
use crate::Result;
use crate::output::formats::write_file;
use crate::output::input_paths;
use crate::output::swmm::{Loading, SwmmModel};

#[derive(clap::Args)]
pub struct ExportArgs {
    /// An audit.toml; or folders, zips, geodatabases and files, whose layers are then detected
    #[arg(required = true, value_name = "audit.toml | DATA")]
    inputs: Vec<PathBuf>,
    /// Write an input file for EPA SWMM 5
    #[arg(long, value_name = "FILE.inp")]
    swmm: PathBuf,
    /// Which flows the model carries, as steady inflows
    #[arg(long, default_value = "average", ignore_case = true)]
    flows: Loading,
    #[command(flatten)]
    study: StudyArgs,
}

pub fn run(args: &ExportArgs) -> Result<Ending> {
    let study = args.study.open(&args.inputs, &args.study.progress())?;
    let model = SwmmModel::new(study, args.flows);
    write_file(&args.swmm, model.to_string().as_bytes(), &input_paths(study))?;
    if let Some(warning) = model.warning() {
        tell(format_args!("check: {warning}"));
    }
    if !args.study.quiet {
        print(format_args!("{}Wrote {}\n", model.summary(), args.swmm.display()))?;
    }
    Ok(Ending::Clear)
}
