//! Generates a fictional town: `cargo run --example town -- --out DIR`.

mod generator;

use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    match generator::generate(&generator::Options::parse()) {
        Ok(counts) => {
            for (layer, count) in counts {
                eprintln!("{count:>9} {layer}");
            }
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}
