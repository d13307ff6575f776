//! From the paths that a user gives to a loaded network, or to the settings that would load it.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::time::Duration;

use super::{Loading, UnitSystem, Written};
use crate::analysis::{records::Records, study::Study};
use crate::input::Submittal;
use crate::model::progress::Progress;
use crate::output::formats::{input_paths, write_file, write_model};
use crate::output::swmm::SwmmModel;
use crate::results::review::tie_ins;
use crate::results::screening::Committed;
use crate::rules::RuleSchema;
use crate::settings::{Role, Settings};
use crate::standards::{BUILT_IN, Pack, Standards};
use crate::{Error, Result, input};

/// Choices that replace or add to those of an `audit.toml`.
#[derive(Debug, Clone, Default, clap::Args)]
#[non_exhaustive]
pub struct Options {
    /// A built-in standard, or a pack file; there may be several. They replace the list in audit.toml
    #[arg(long = "standard", value_name = "NAME|FILE")]
    pub standards: Vec<String>,
    /// How results are shown; by default, as the data
    #[arg(long, ignore_case = true)]
    pub units: Option<UnitSystem>,
    /// What attribute values are in
    #[arg(long, ignore_case = true)]
    pub data_units: Option<UnitSystem>,
    /// A file of your own words for layers, columns and codes, for detection to go by
    #[arg(long, value_name = "FILE")]
    pub vocabulary: Option<PathBuf>,
    /// Overrule detection: pipes.diameter=DN, pipes.diameter.unit=mm, or pipes.slope= for no column
    #[arg(long = "field", value_name = "LAYER.FIELD=COLUMN")]
    pub fields: Vec<String>,
    /// Add the loads and the growth of a named scenario
    #[arg(long, value_name = "NAME")]
    pub scenario: Option<String>,
    /// fixes.csv or survey_form.csv, filled in; there may be several
    #[arg(long, value_name = "FILE")]
    pub corrections: Vec<PathBuf>,
    /// A developer's pipes, manholes and loads, to join to the network: data, or a settings file
    #[arg(long, value_name = "DATA")]
    pub proposed: Option<PathBuf>,
    /// Draw progress bars, if stderr is a terminal
    #[arg(skip)]
    pub progress: bool,
    /// Leave out the layers that no flow depends on, which is enough for screening with no memo
    #[arg(skip)]
    pub flows_only: bool,
    /// Called with the name of each phase of the work, as it starts
    #[arg(skip)]
    pub on_phase: Option<fn(&str)>,
}

impl Options {
    fn hints<'a>(&'a self, standards: &'a [String]) -> input::Hints<'a> {
        input::Hints {
            standards,
            data_units: self.data_units,
            vocabulary: self.vocabulary.as_deref(),
            fields: &self.fields,
        }
    }
}

/// A utility's network, loaded under its standards, with its flows worked out.
pub struct Network {
    pub(super) study: Study,
    pub(super) progress: Progress,
    /// The text of the settings, where they were detected and are in no file.
    pub(super) detected: String,
    options: Options,
    committed: OnceLock<Committed>,
}

impl Network {
    /// Loads an `audit.toml`, or detects the layers in a folder, a zip, a geodatabase or a file.
    pub fn load(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        Self::load_all(&[path.as_ref().to_owned()], options)
    }

    /// Loads one settings file, or detects the layers in any number of data files and folders.
    pub fn load_all(paths: &[PathBuf], options: &Options) -> Result<Self> {
        let progress = Progress::new(options.progress, options.on_phase);
        let chosen = absolute_standards(&options.standards);
        let (mut settings, mut decisions, mut doubts, detected) = match paths {
            [path]
                if is_settings_file(path)
                    && options.vocabulary.is_some()
                    && options.proposed.is_none() =>
            {
                return Err(Error::in_file(path, "is a settings file, so nothing is detected and the vocabulary has no use")
                    .with_cure("give the vocabulary to `sewer-audit init`, which writes what it says into the settings"));
            }
            [path] if is_settings_file(path) && !options.fields.is_empty() => {
                return Err(Error::in_file(
                    path,
                    "is a settings file, so nothing is detected and no field can be chosen",
                )
                .with_cure("name the column in that file, under its layer's `fields`"));
            }
            [path] if is_settings_file(path) => (Settings::read(path)?, vec![], vec![], "".into()),
            _ if paths.iter().any(|path| is_settings_file(path)) => {
                return Err(Error::new("a settings file was given together with other paths")
                    .with_cure("give either one audit.toml, or the data alone"));
            }
            _ => {
                // A wrong name is reported before any time is spent on the data.
                let named = Settings { standards: chosen.clone(), ..Settings::default() };
                Standards::load(&named, &RuleSchema)?;
                let found = progress.phase("detect", 1, |_| {
                    input::detect(paths, options.hints(&chosen), Path::new(""))
                })?;
                (found.settings, found.decisions, found.doubts, found.toml)
            }
        };
        if !chosen.is_empty() {
            settings.standards = chosen;
        }
        settings.data_units = options.data_units.unwrap_or(settings.data_units);
        settings.units = options.units.or(settings.units);
        let find = |path| Submittal::find(path, &settings, options.vocabulary.as_deref());
        let submittal = options.proposed.as_deref().map(find).transpose()?;
        let theirs = submittal.iter().flat_map(|it| &it.decisions);
        decisions.extend(theirs.map(|line| format!("proposed: {line}")));
        let read = |settings| study(settings, submittal.as_ref(), options, &progress);
        let sparing = Some(&settings).filter(|_| options.flows_only && submittal.is_none());
        let mut study = match sparing.and_then(for_flows).map(read).transpose()? {
            // With no load in service, the loads are estimated from the buildings.
            Some(study) if study.network.layer(Role::Loads).is_some() => study,
            _ => read(settings)?,
        };
        doubts.append(&mut study.doubts);
        let (study, options) = (Study { decisions, doubts, ..study }, options.clone());
        Ok(Self { study, progress, detected, options, committed: OnceLock::new() })
    }

    /// In a plan review, the network as it is without the proposal, which is read anew.
    pub(super) fn without_proposal(&self) -> Result<Option<Study>> {
        let read = |_| study(self.study.settings.clone(), None, &self.options, &self.progress);
        self.options.proposed.as_ref().map(read).transpose()
    }

    pub(super) fn committed(&self, is_left_out: bool) -> &Committed {
        static LEFT_OUT: Committed = Committed::left_out();
        if is_left_out {
            &LEFT_OUT
        } else {
            self.committed.get_or_init(|| Committed::read(&self.study))
        }
    }

    /// The units of all its results.
    pub fn units(&self) -> UnitSystem {
        self.study.units
    }

    /// Which layer, column and unit was taken for what; empty when settings were given.
    pub fn detected(&self) -> &[String] {
        &self.study.decisions
    }

    /// What the data could not settle, each with the setting that would.
    pub fn doubts(&self) -> &[String] {
        &self.study.doubts
    }

    /// The time that each phase of the work has taken so far.
    pub fn timings(&self) -> Vec<(&'static str, Duration)> {
        self.progress.timings()
    }

    /// Writes an input file for EPA SWMM 5, as `sewer-audit export` does.
    pub fn export_swmm(&self, file: &Path, flows: Loading) -> Result<Written> {
        let model = SwmmModel::new(&self.study, flows);
        write_model(file, &model.to_string(), &input_paths(&self.study))?;
        let doubts = model.warning().into_iter().map(str::to_owned).collect();
        let summary = format!("{}Wrote {}\n", model.summary(), file.display());
        Ok(Written { files: vec![file.to_owned()], doubts, summary })
    }
}

/// The same settings with only the layers that flows depend on; none where that could be any.
fn for_flows(settings: &Settings) -> Option<Settings> {
    let mut fewer = settings.clone();
    fewer.layers.by_role.retain(|role, _| role.bears_on_flows());
    fewer.layers.custom.clear();
    fewer.layers.by_role.contains_key(&Role::Loads).then_some(fewer)
}

/// Reads the layers, joins any proposal to them, tests the records and works out the flows.
fn study(
    settings: Settings,
    submittal: Option<&Submittal>,
    options: &Options,
    progress: &Progress,
) -> Result<Study> {
    let standards = Standards::load(&settings, &RuleSchema)?;

    let layers = settings.layers.by_role.values().flatten().count() + settings.layers.custom.len();
    let mut inputs = progress.phase("read", layers, |bar| {
        input::load(&settings, &|name| {
            bar.set_message(name.to_owned());
            bar.inc(1);
        })
    })?;
    let mut doubts = std::mem::take(&mut inputs.doubts);
    if let Some(submittal) = submittal {
        doubts.extend(progress.phase("read", 1, |_| inputs.add_proposal(submittal, &settings))?);
    }
    for path in &options.corrections {
        doubts.extend(inputs.add_corrections(path, settings.data_units)?);
    }
    let mut tested = Records::test(inputs, &settings.network, settings.data_units, progress)?;
    doubts.append(&mut tested.1.doubts);
    let mut study = progress.phase("flows", 1, |_| {
        Study::new(settings, standards, tested, options.scenario.as_deref())
    })?;
    doubts.append(&mut study.doubts);
    let pipes = study.network.layer(Role::Pipes).filter(|it| it.proposed_rows > 0);
    if pipes.is_some() && tie_ins(&study).is_empty() {
        doubts.push("None of the proposed pipes drains into an existing sewer, so nothing downstream is reviewed; end the last one at an existing manhole, or on a pipe.".to_owned());
    }
    if submittal.is_some()
        && study.model.loads.source.is_none()
        && study.model.meters.basins.is_empty()
    {
        doubts.push("The network has no loads of its own, so its sewers are judged on the proposal's flow alone; add a `loads` layer.".to_owned());
    }
    Ok(Study { doubts, ..study })
}

/// Detects the layers in `data`, and writes them as settings to the file or folder `out`. Of the
/// options it uses `standards`, `data_units`, `vocabulary` and `fields`. A file is replaced only
/// with `force`.
pub fn init(data: &[PathBuf], options: &Options, out: &Path, force: bool) -> Result<Written> {
    let standards = absolute_standards(&options.standards);
    standards.iter().try_for_each(|name| Pack::load(name, Path::new(""), &RuleSchema).map(drop))?;
    let out = if out.is_dir() { out.join("audit.toml") } else { out.to_owned() };
    let is_blank = std::fs::metadata(&out).map_or(true, |file| file.len() == 0);
    let may_replace = force && is_settings_file(&out);
    if !is_blank && !may_replace {
        return Err(Error::in_file(&out, "it exists already")
            .with_cure("choose another name with --out; --force replaces a .toml file"));
    }
    let folder = out.parent().unwrap_or(Path::new(""));
    std::fs::create_dir_all(folder).map_err(|cause| Error::in_file(folder, cause))?;
    let detection = input::detect(data, options.hints(&standards), folder)?;
    write_file(&out, detection.toml.as_bytes(), data)?;
    let standard = if standards.is_empty() { " --standard NAME" } else { "" };
    let next = format!("Wrote {0}. Read it, then: sewer-audit run {0}{standard}", out.display());
    let summary = format!("{}\n\n{next}\n", detection.decisions.join("\n"));
    Ok(Written { files: vec![out], doubts: detection.doubts, summary })
}

/// Whether a path is that of settings which name their own standards.
pub fn names_a_standard(path: &Path) -> Result<bool> {
    Ok(is_settings_file(path) && !Settings::read(path)?.standards.is_empty())
}

fn is_settings_file(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
}

/// A pack's path in the options is relative to the working folder, not to the settings.
fn absolute_standards(standards: &[String]) -> Vec<String> {
    let resolve = |name: &String| {
        let is_file = Path::new(name).is_file() && BUILT_IN.iter().all(|(known, _)| known != name);
        let path = std::path::absolute(name).ok().filter(|_| is_file);
        path.map_or_else(|| name.clone(), |path| path.to_string_lossy().into_owned())
    };
    standards.iter().map(resolve).collect()
}
