//! Puts new results in the place of the old. What is to be done is saved first, so that the next
//! run can finish it after a kill.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::super::write_error;
use super::locks;
use super::manifest::{self, Files, Manifest};
use crate::Result;
use crate::input::KEPT;

const SAVED_AS: &str = "handover.json";
/// It goes first and comes last, so a folder that has it holds the results of one run.
pub const SEAL: &str = "summary.json";

#[derive(Serialize, Deserialize)]
pub struct Handover {
    pub group: String,
    /// The new results. Those still in the work folder's `new` are yet to be moved.
    pub written: Files,
    /// Earlier results that stay where they are: inputs, files that are open, and filled forms.
    pub spared: BTreeSet<String>,
    /// The datasets to keep, as [`dataset_of`] names them. Any that is edited later joins them.
    pub kept: BTreeSet<String>,
    /// The folder that they go to.
    pub kept_in: String,
}

/// A name for the files that are of use only together: a geodatabase, or a shapefile.
pub fn dataset_of(name: &str) -> &str {
    match name.split_once(".gdb/") {
        Some((stem, _)) => &name[..stem.len() + ".gdb".len()],
        None if name.starts_with("shp/") => name.split('.').next().unwrap_or(name),
        None => name,
    }
}

impl Handover {
    pub fn new(out: &Path, group: &str, written: Files) -> Self {
        let mut folders = (1..).map(|number| format!("{KEPT}/{number}"));
        let kept_in = folders.find(|name| !out.join(name).exists()).unwrap_or_default();
        let (spared, kept) = Default::default();
        Self { group: group.to_owned(), written, spared, kept, kept_in }
    }

    /// Marks it as done, or as undone, before the work folder is deleted file by file.
    pub fn close(work: &Path) {
        fs::remove_file(work.join(SAVED_AS)).ok();
    }

    /// The one that a killed run left unfinished.
    pub fn left_in(work: &Path) -> Option<Self> {
        let left: Self = serde_json::from_slice(&fs::read(work.join(SAVED_AS)).ok()?).ok()?;
        let is_sound = left.written.keys().chain([&left.kept_in]).all(|it| manifest::is_inside(it));
        is_sound.then_some(left)
    }

    /// Makes every move that is yet to be made, or none. It gives the datasets that were kept.
    pub fn finish(mut self, out: &Path, work: &Path) -> Result<Vec<String>> {
        let mut manifest = Manifest::read(out)?;
        let new = work.join("new");
        let mut coming: Vec<String> =
            self.written.keys().filter(|name| new.join(name).exists()).cloned().collect();
        coming.sort_by_key(|name| name == SEAL);
        let going = self.going(out, &coming, &manifest);
        let is_edited = |name: &&String| {
            let is_same = || fs::read(out.join(name)).ok() == fs::read(new.join(name)).ok();
            !manifest.is_untouched(out, name) && !is_same()
        };
        let edited: Vec<&String> = going.par_iter().filter(is_edited).collect();
        self.kept.extend(edited.into_iter().map(|name| dataset_of(name).to_owned()));
        manifest::save(&self, &work.join(SAVED_AS), work)?;

        let is_kept = |name: &str| self.kept.contains(dataset_of(name));
        let leaving = going.iter().map(|name| {
            let folder = if is_kept(name) { out.join(&self.kept_in) } else { work.join("old") };
            (out.join(name), folder.join(name))
        });
        let moves: Vec<_> =
            leaving.chain(coming.iter().map(|name| (new.join(name), out.join(name)))).collect();
        let files = manifest.files(&self.group);
        files.retain(|name, _| self.spared.contains(name));
        files.extend(self.written.clone());
        make(&moves, || manifest.write(out, work))?;
        Self::close(work);
        for (folder, _) in going.iter().filter_map(|name| name.rsplit_once('/')) {
            // Fails, as it should, while anything is left inside.
            fs::remove_dir(out.join(folder)).ok();
        }
        let kept = going.iter().filter(|name| is_kept(name)).map(|name| dataset_of(name));
        let kept = BTreeSet::from_iter(kept.map(|name| format!("{}/{name}", self.kept_in)));
        Ok(Vec::from_iter(kept))
    }

    /// The files that make way: those replaced, the group's stale ones, and any table that has been
    /// added to a geodatabase among them.
    fn going(&self, out: &Path, coming: &[String], manifest: &Manifest) -> Vec<String> {
        let is_stale =
            |name: &&String| !self.written.contains_key(*name) && !self.spared.contains(*name);
        let stale = manifest.only_in(&self.group).filter(is_stale);
        let mut going: BTreeSet<String> = coming.iter().chain(stale).cloned().collect();
        let datasets = BTreeSet::from_iter(going.iter().map(|name| dataset_of(name).to_owned()));
        for geodatabase in datasets.iter().filter(|name| name.ends_with(".gdb")) {
            let inside = manifest::names_in(&out.join(geodatabase)).unwrap_or_default();
            let inside: Vec<_> = inside.iter().map(|it| format!("{geodatabase}/{it}")).collect();
            going.extend(inside.iter().filter(is_stale).cloned());
        }
        let is_there = |name: &String| {
            obstacle_above(out, name).is_none()
                && out.join(name).symlink_metadata().is_ok_and(|it| it.is_file())
        };
        let mut going: Vec<String> = going.into_iter().filter(is_there).collect();
        going.sort_by_key(|name| name != SEAL);
        going
    }
}

/// A file or a link standing where one of the folders that hold `name` should be.
pub fn obstacle_above(out: &Path, name: &str) -> Option<PathBuf> {
    let mut folders = name.rmatch_indices('/').map(|(end, _)| out.join(&name[..end]));
    folders.find(|folder| folder.symlink_metadata().is_ok_and(|it| !it.is_dir()))
}

/// Moves each file and then calls `close`. If any step fails, the moves are undone.
fn make(moves: &[(PathBuf, PathBuf)], close: impl FnOnce() -> Result<()>) -> Result<()> {
    let mut made = 0;
    let step = |(from, to): &(PathBuf, PathBuf)| {
        let ready = to.parent().map_or(Ok(()), fs::create_dir_all);
        ready.and_then(|()| locks::rename(from, to)).map_err(|cause| {
            if locks::is_held(from) { locks::held_error(from) } else { write_error(to, cause) }
        })?;
        made += 1;
        Ok(())
    };
    moves.iter().try_for_each(step).and_then(|()| close()).inspect_err(|_| {
        moves[..made].iter().rev().for_each(|(from, to)| drop(fs::rename(to, from)));
    })
}
