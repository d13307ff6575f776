//! The command line.

mod dropped;
mod explain;
mod export;
mod init;
mod profile;
mod run;
mod screen;
mod station;

use std::ffi::OsString;
use std::fmt::Display;
use std::io::{ErrorKind, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, CommandFactory, Parser, Subcommand};

use crate::api::{Network, Options};
use crate::{Error, Result};

/// Checks a utility's sewer GIS layers against a design standard.
#[derive(Parser)]
#[command(name = "sewer-audit", version, max_term_width = 100)]
#[command(
    after_help = "`sewer-audit DATA`, or dropping a folder on the program, asks for a standard and audits it.

Exit status: 0 done; 1 a finding at or above --fail-on, or a screening verdict other than ok; 2 could not run."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Audit a network, and write the findings as GIS layers, tables and a report
    Run(run::RunArgs),
    /// Work out the layers, columns and units of a utility's files, and write an audit.toml
    Init(init::InitArgs),
    /// Tell whether a development can connect, and how much room there is
    Screen(screen::ScreenArgs),
    /// Draw a long section between two manholes, with its table of levels
    Profile(profile::ProfileArgs),
    /// Write the network as a model for EPA SWMM
    Export(export::ExportArgs),
    /// Give each lift station's calculation sheet
    Station(station::StationArgs),
    /// List the rules, or explain one
    Rules(explain::RulesArgs),
    /// List the standards, or give one's limits and ledger of clauses
    Standards(explain::StandardsArgs),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  sewer-audit completions bash > sewer-audit.bash")]
    Completions {
        #[arg(value_enum)]
        shell: clap_complete::Shell,
    },
    /// Print the manual page
    #[command(after_help = "Example:\n  sewer-audit man > sewer-audit.1")]
    Man,
}

/// The flags of every command that loads a network.
#[derive(Args)]
struct LoadArgs {
    #[command(flatten)]
    options: Options,
    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(0..=1024))]
    threads: Option<u16>,
    /// Print a line as each phase starts, for a program that shows the progress
    #[arg(long)]
    phases: bool,
    /// Print no progress, and no summary of a run
    #[arg(long, short)]
    quiet: bool,
}

impl LoadArgs {
    /// The network lives until the process ends, which spares freeing a city piece by piece.
    fn network(&self, paths: &[PathBuf]) -> Result<&'static Network> {
        if let Some(threads) = self.threads {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into());
            pool.build_global().map_err(Error::new)?;
        }
        let on_phase: fn(&str) = |name| tell(format_args!("phase: {name}"));
        let on_phase = self.phases.then_some(on_phase);
        let options = Options { progress: !self.quiet, on_phase, ..self.options.clone() };
        let network = Network::load_all(paths, &options)?;
        network.detected().iter().filter(|_| !self.quiet).for_each(tell);
        tell_doubts(network.doubts());
        Ok(Box::leak(Box::new(network)))
    }
}

/// Whether a command that ran found all well.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Ending {
    Clear,
    Flagged,
}

/// Prints a result. A reader that has gone away, as `head` does, is no error.
fn print(text: impl Display) -> Result<Ending> {
    let mut out = std::io::BufWriter::new(std::io::stdout().lock());
    match write!(out, "{text}").and_then(|()| out.flush()) {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => {
            Err(Error::new(format!("the output could not be written: {cause}")))
        }
        _ => Ok(Ending::Clear),
    }
}

fn tell_doubts(doubts: &[String]) {
    doubts.iter().for_each(|doubt| tell(format_args!("check: {doubt}")));
}

/// Prints a diagnostic; there is nowhere to report that this failed.
fn tell(text: impl Display) {
    let _ = writeln!(std::io::stderr(), "{text}");
}

fn print_generated(generate: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()>) -> Result<Ending> {
    let mut text = Vec::new();
    generate(&mut text).map_err(Error::new)?;
    print(String::from_utf8_lossy(&text))
}

/// Runs the program with the process's arguments.
pub fn main() -> ExitCode {
    // Windows leaves it to each program to expand `*.shp`.
    let args: Vec<OsString> = wild::args_os().collect();
    let paths: Vec<PathBuf> = args.iter().skip(1).map(PathBuf::from).collect();
    let is_command = |word: &PathBuf| {
        word.to_str().is_some_and(|word| word == "help" || Command::has_subcommand(word))
    };
    // A mistyped path is told apart from a mistyped command by its folder.
    let is_path = |it: &PathBuf| it.exists() || it.components().nth(1).is_some();
    let is_dropped = !paths.first().is_some_and(is_command) && paths.iter().all(is_path);
    let status = match (is_dropped, paths.is_empty()) {
        (false, _) => return status_of(obey(Cli::parse_from(args))),
        (true, false) => status_of(dropped::as_run(paths).and_then(|it| obey(Cli::parse_from(it)))),
        (true, true) => {
            tell(Cli::command().render_help());
            ExitCode::from(2)
        }
    };
    dropped::keep_window_open();
    status
}

fn obey(cli: Cli) -> Result<Ending> {
    match cli.command {
        Command::Run(args) => run::run(&args),
        Command::Init(args) => init::run(args),
        Command::Screen(args) => screen::run(args),
        Command::Profile(args) => profile::run(&args),
        Command::Export(args) => export::run(&args),
        Command::Station(args) => station::run(args),
        Command::Rules(args) => explain::rules(&args),
        Command::Standards(args) => explain::standards(&args),
        Command::Completions { shell } => print_generated(|text| {
            clap_complete::generate(shell, &mut Cli::command(), "sewer-audit", text);
            Ok(())
        }),
        Command::Man => print_generated(|text| {
            let mut program = Cli::command().disable_help_subcommand(true);
            program.build();
            clap_mangen::Man::new(program.clone()).render(text)?;
            program.get_subcommands().try_for_each(|command| {
                writeln!(text, ".SH \"SEWER-AUDIT {}\"", command.get_name().to_uppercase())?;
                let mut section = Vec::new();
                let page = clap_mangen::Man::new(command.clone());
                page.render_synopsis_section(&mut section)
                    .and_then(|()| page.render_options_section(&mut section))?;
                text.write_all(String::from_utf8_lossy(&section).replace(".SH ", ".SS ").as_bytes())
            })
        }),
    }
}

fn status_of(ending: Result<Ending>) -> ExitCode {
    match ending {
        Ok(Ending::Clear) => ExitCode::SUCCESS,
        Ok(Ending::Flagged) => ExitCode::from(1),
        Err(error) => {
            tell(format_args!("error: {error}"));
            ExitCode::from(2)
        }
    }
}
