//! Results are written aside and then moved into place, and never over anyone's work.

mod handover;
mod inputs;
mod locks;
mod manifest;
mod single;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;
use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::write_error;
use crate::analysis::study::Study;
use crate::{Error, Result};
use handover::{Handover, SEAL, dataset_of, obstacle_above};
use inputs::InputFiles;
use locks::{held_error, wait_for_turn};
use manifest::Manifest;
use single::WORK_PREFIX;
pub use single::{write_file, write_model};

/// One command's results on their way into a folder. Dropping it discards them.
pub struct Staging {
    out: PathBuf,
    group: String,
    inputs: InputFiles,
    /// Earlier results that are kept even if no one has edited them.
    to_keep: BTreeSet<String>,
    new: PathBuf,
    /// Locked for as long as this run lives, so that another does not take `work` for a leftover.
    _claim: File,
    work: TempDir,
}

/// Results that are in place.
#[derive(Debug)]
pub struct Placed {
    /// Their top-level names, in order.
    pub names: Vec<PathBuf>,
    /// Where earlier results that someone had worked on have gone.
    pub doubts: Vec<String>,
}

impl Staging {
    /// Prepares to write into `out`. Only earlier results of the same `group` can become stale.
    pub fn begin(out: &Path, inputs: &[PathBuf], group: &str) -> Result<Self> {
        inputs::refuse_geodatabase(out)?;
        let prepare = || {
            fs::create_dir_all(out)?;
            let _turn = wait_for_turn(out);
            let work = tempfile::Builder::new().prefix(WORK_PREFIX).tempdir_in(out)?;
            let claim = File::create(work.path().join("claim"))?;
            // Some network drives have no locks, and can be written to all the same.
            claim.try_lock().ok();
            let new = work.path().join("new");
            fs::create_dir(&new)?;
            let (out, group, inputs) = (out.to_owned(), group.to_owned(), InputFiles::new(inputs));
            let to_keep = BTreeSet::new();
            io::Result::Ok(Self { out, group, inputs, to_keep, new, _claim: claim, work })
        };
        mend(out)?;
        prepare().map_err(|cause| write_error(out, cause))
    }

    /// Where to write the results.
    pub fn folder(&self) -> &Path {
        &self.new
    }

    pub fn save(&self, name: &str, bytes: impl AsRef<[u8]>) -> Result<()> {
        fs::write(self.new.join(name), bytes).map_err(|it| Error::in_file(&self.out.join(name), it))
    }

    /// Has those of the files that lie in the results folder set aside, and not replaced. True if
    /// any does.
    pub fn keep(&mut self, files: &[PathBuf]) -> bool {
        let out = inputs::resolve(&self.out);
        let name = |file: &PathBuf| {
            let is_here = inputs::resolve(file.parent()?) == out;
            Some(file.file_name().filter(|_| is_here)?.to_string_lossy().into_owned())
        };
        self.to_keep.extend(files.iter().filter_map(name));
        !self.to_keep.is_empty()
    }

    /// Moves the results into place, all or none.
    pub fn commit(self) -> Result<Placed> {
        let written = manifest::list(&self.new).map_err(|cause| write_error(&self.new, cause))?;
        let tops: BTreeSet<&str> = written.keys().filter_map(|n| n.split('/').next()).collect();
        let names = tops.into_iter().map(PathBuf::from).collect();

        let _turn = wait_for_turn(&self.out);
        let work = self.work.path();
        finish_leftovers(&self.out, Some(work))?;
        let manifest = Manifest::read(&self.out)?;
        written.keys().try_for_each(|name| self.check_replaceable(name, &manifest))?;
        let mut handover = Handover::new(&self.out, &self.group, written);
        // Beside a new summary, an edited file would pass for one of its run. Else it may stay.
        let is_sealed = handover.written.contains_key(SEAL);
        let is_in_use = |name: &&String| {
            self.inputs.refuse(&self.out.join(name), &self.out).is_err()
                || self.sign_of_use(name).is_some()
                || locks::is_held(&self.out.join(name))
                || !is_sealed && !manifest.is_untouched(&self.out, name)
        };
        let stale = manifest.only_in(&self.group).filter(|it| !handover.written.contains_key(*it));
        handover.spared = stale.filter(is_in_use).cloned().collect();
        handover.kept = self.to_keep.clone();
        let kept = handover.finish(&self.out, work).inspect_err(|_| Handover::close(work))?;
        let remark = format!(
            "{}: earlier results that were edited, or were the baseline, are kept as {}.",
            self.out.display(),
            kept.join(", ")
        );
        Ok(Placed { names, doubts: Vec::from_iter((!kept.is_empty()).then_some(remark)) })
    }

    fn check_replaceable(&self, name: &str, manifest: &Manifest) -> Result<()> {
        let path = self.out.join(name);
        self.inputs.refuse(&path, &self.out)?;
        let foreign = |path: &Path| {
            Error::in_file(path, "is in the way of a result, and was not written by sewer-audit")
                .with_cure("move it away, or choose another folder with --out")
        };
        if let Some(obstacle) = obstacle_above(&self.out, name) {
            return Err(foreign(&obstacle));
        }
        if let Some(sign) = self.sign_of_use(name) {
            let cause = format!("is open or being edited in another program, as {sign} shows");
            return Err(Error::in_file(&self.out.join(dataset_of(name)), cause).with_cure(
                "close it there, or choose another folder with --out; after a crash, open and close it once",
            ));
        }
        if locks::is_held(&path) {
            return Err(held_error(&path));
        }
        let Ok(existing) = path.symlink_metadata() else { return Ok(()) };
        let is_identical = || match (fs::read(&path), fs::read(self.new.join(name))) {
            (Ok(old), Ok(new)) => old == new,
            _ => false,
        };
        let is_ours = manifest.lists(name) || self.to_keep.contains(name) || is_identical();
        if existing.is_file() && is_ours { Ok(()) } else { Err(foreign(&path)) }
    }

    /// The file that shows a database to be open: SQLite's log, or ArcGIS's lock. SQLite would apply
    /// the log to any new file of the same name, even one that is empty now.
    fn sign_of_use(&self, name: &str) -> Option<String> {
        let dataset = dataset_of(name);
        if dataset.ends_with(".gdb") {
            let inside = manifest::names_in(&self.out.join(dataset)).unwrap_or_default();
            return inside.into_iter().find(|file| file.ends_with(".lock"));
        }
        let size = |log: &str| self.out.join(log).metadata().map(|it| it.len()).ok();
        let [log, journal] = ["wal", "journal"].map(|end| format!("{name}-{end}"));
        size(&log).map(|_| log).or((size(&journal) > Some(0)).then_some(journal))
    }
}

/// The files that a command read, none of which it may write over.
pub fn input_paths(study: &Study) -> Vec<PathBuf> {
    let data = study.network.inputs.files.iter().map(|file| file.path.as_path());
    let all = data.chain(study.standards.files()).chain(study.settings.file.as_deref());
    let report = &study.settings.report;
    let stationery = report.logo.iter().chain(&report.template);
    all.map(Path::to_owned).chain(stationery.map(|path| study.settings.base.join(path))).collect()
}

/// Finishes what killed runs left in a folder of results, so that it holds those of one run.
pub fn mend(out: &Path) -> Result<()> {
    let _turn = wait_for_turn(out);
    finish_leftovers(out, None)
}

fn finish_leftovers(out: &Path, own: Option<&Path>) -> Result<()> {
    for entry in fs::read_dir(out).into_iter().flatten().flatten() {
        let work = entry.path();
        let is_live = || {
            let claim = File::open(work.join("claim"));
            claim.is_ok_and(|claim| matches!(claim.try_lock(), Err(TryLockError::WouldBlock)))
        };
        if entry.file_name().to_string_lossy().starts_with(WORK_PREFIX)
            && entry.file_type().is_ok_and(|kind| kind.is_dir())
            && own.is_none_or(|own| own.file_name() != work.file_name())
            && !is_live()
        {
            Handover::left_in(&work).map(|left| left.finish(out, &work)).transpose()?;
            // Another user's leftover may not be ours to remove, and does no harm.
            fs::remove_dir_all(work).ok();
        }
    }
    Ok(())
}
