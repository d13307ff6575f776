//! `sewer-audit rules` and `sewer-audit standards`

use std::path::Path;

use super::{Ending, print, print_json};
use crate::output::explain;
use crate::rules::{self, RuleSchema};
use crate::standards::{BUILT_IN, Pack};
use crate::{Error, Result};

#[derive(clap::Args)]
pub struct RulesArgs {
    /// The rule to explain
    rule: Option<String>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(clap::Args)]
pub struct StandardsArgs {
    /// A built-in standard, or a pack file to check
    name: Option<String>,
    /// Print the pack itself, as a start for your own
    #[arg(long, requires = "name", conflicts_with = "json")]
    toml: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

fn built_in_packs() -> Result<Vec<Pack>> {
    BUILT_IN.iter().map(|(name, _)| Pack::load(name, Path::new(""), &RuleSchema)).collect()
}

pub fn rules(args: &RulesArgs) -> Result<Ending> {
    let packs = built_in_packs()?;
    let find = |id: &String| {
        let unknown = || {
            Error::new(format!("there is no rule `{id}`"))
                .suggesting(id, rules::all().map(|rule| rule.id))
        };
        rules::find(&id.to_lowercase()).ok_or_else(unknown)
    };
    match (args.rule.as_ref().map(find).transpose()?, args.json) {
        (Some(rule), true) => print_json(&explain::rule_json(rule, &packs)),
        (Some(rule), false) => print(explain::rule_page(rule, &packs)),
        (None, true) => print_json(
            &rules::all().map(|rule| explain::rule_json(rule, &packs)).collect::<Vec<_>>(),
        ),
        (None, false) => print(explain::rule_list()),
    }
    .map(|()| Ending::Clear)
}

pub fn standards(args: &StandardsArgs) -> Result<Ending> {
    match args.name.as_ref().map(|name| Pack::load(name, Path::new(""), &RuleSchema)).transpose()? {
        Some(pack) if args.toml => print(pack.text),
        Some(pack) if args.json => print_json(&explain::standard_json(&pack)),
        Some(pack) => print(explain::standard_page(&pack)),
        None if args.json => {
            print_json(&built_in_packs()?.iter().map(explain::standard_json).collect::<Vec<_>>())
        }
        None => print(explain::standard_list(&built_in_packs()?)),
    }
    .map(|()| Ending::Clear)
}
