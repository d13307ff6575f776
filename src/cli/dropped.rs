//! `sewer-audit DATA`, which is how Windows starts a program that a folder is dropped on.

use std::ffi::OsString;
use std::io::{IsTerminal, stdin};
use std::path::{Path, PathBuf};

use super::{run, tell};
use crate::api::{explain_standards, names_a_standard};
use crate::{Error, Result};

/// Only checks of the data and of good practice, which hold anywhere.
const NO_STANDARD: &str = "common";

/// The arguments of the `run` that audits these files and folders.
pub fn as_run(mut paths: Vec<PathBuf>) -> Result<Vec<OsString>> {
    if let Some(missing) = paths.iter().find(|path| !path.exists()) {
        return Err(Error::in_file(missing, "no such file").with_cure("check the path"));
    }
    if let [folder] = &mut paths[..]
        && folder.join("audit.toml").is_file()
    {
        folder.push("audit.toml");
    }
    let mut args: Vec<OsString> =
        ["sewer-audit", "run", "--format=csv,gpkg,html,xlsx,docx"].map(Into::into).into();
    args.extend(["--out".into(), folder_for_results(&paths[0]).into()]);
    if !matches!(&paths[..], [path] if names_a_standard(path)?) {
        args.push(format!("--standard={}", ask_for_standard()?).into());
    }
    args.push("--".into());
    args.extend(paths.into_iter().map(Into::into));
    Ok(args)
}

/// Explorer closes the window as soon as the program ends.
pub fn keep_window_open() {
    if cfg!(windows) && stdin().is_terminal() {
        tell("\nPress Enter to close this window.");
        answer();
    }
}

fn answer() -> String {
    stdin().lines().next().and_then(|line| line.ok()).unwrap_or_default()
}

/// The working folder of a dropped program could be anywhere, so the results go beside the data.
fn folder_for_results(data: &Path) -> PathBuf {
    let named = run::named_for(data);
    let can_be_written = |folder: &&Path| tempfile::tempfile_in(folder).is_ok();
    let beside = named.parent().filter(can_be_written).map(Path::to_owned);
    let documents = || Some(std::env::home_dir()?.join("Documents"));
    beside.or_else(documents).unwrap_or_default().join(run::default_out(data))
}

fn ask_for_standard() -> Result<String> {
    if !stdin().is_terminal() {
        tell(
            "check: No standard was chosen, so only the data and plain good practice are checked; `sewer-audit run DATA --standard NAME` applies one.",
        );
        return Ok(NO_STANDARD.to_owned());
    }
    let listed: Vec<serde_json::Value> =
        serde_json::from_str(&explain_standards(None)?.json).map_err(Error::new)?;
    let text = |at: usize, key: &str| Some(listed.get(at)?[key].as_str()?.to_owned());
    tell("Which standard should the network be checked against?\n");
    for at in 0..listed.len() {
        let [name, title] = ["name", "title"].map(|key| text(at, key).unwrap_or_default());
        tell(format_args!("{:>3}  {name:<11} {title}", at + 1));
    }
    loop {
        tell(format_args!(
            "\nType its number, or drop your own pack here, and press Enter. Enter alone takes `{NO_STANDARD}`."
        ));
        let typed = answer();
        let typed = typed.trim().trim_matches('"');
        let numbered = typed.parse::<usize>().ok().and_then(|it| text(it.checked_sub(1)?, "name"));
        let name =
            numbered.as_deref().unwrap_or(if typed.is_empty() { NO_STANDARD } else { typed });
        match explain_standards(Some(name)) {
            Ok(_) => return Ok(name.to_owned()),
            Err(error) => tell(error),
        }
    }
}
