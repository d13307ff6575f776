//! Screening a development, in all its forms.

use std::path::{Path, PathBuf};

use super::{Network, ScreeningVerdict, Written};
use crate::model::geometry::Coord;
use crate::model::units::Measure;
use crate::output::formats::json_text;
use crate::output::screening_words::request_text;
use crate::results::lookup;
use crate::results::screening::{
    self, Amount, Appraisal, Proposal, Request, Screenings, Series, Stated, StepStatus, Work,
};
use crate::settings::Role;
use crate::{Error, Result, input};

/// What is proposed, and where. Give one of `at`, `lonlat` and `proposals`.
#[derive(Debug, Clone, Default, clap::Args)]
#[non_exhaustive]
pub struct ScreenOptions {
    /// The manhole to connect at: its id, or its place as LON,LAT
    #[arg(long, value_name = "MANHOLE", group = "place", allow_hyphen_values = true)]
    pub at: Option<String>,
    /// The site, whose nearest manholes are compared
    #[arg(long, value_name = "LON,LAT", group = "place", allow_hyphen_values = true, value_parser = parse_lonlat)]
    pub lonlat: Option<(f64, f64)>,
    /// A table or layer of developments, screened in turn; by default, the `proposals` layer
    #[arg(long, value_name = "FILE", group = "place", conflicts_with_all = ["dwellings", "population", "flow", "area", "land_use", "count"])]
    pub proposals: Option<PathBuf>,
    /// Dwellings proposed
    #[arg(long, value_name = "N", requires = "place")]
    pub dwellings: Option<f64>,
    /// People proposed, in place of their dwellings
    #[arg(long, value_name = "N", requires = "place")]
    pub population: Option<f64>,
    /// A further average flow, such as "50 gpm"
    #[arg(long, requires = "place")]
    pub flow: Option<String>,
    /// The land served, for infiltration, such as "12 acre"
    #[arg(long, requires = "place")]
    pub area: Option<String>,
    /// A land use of the standard or the settings, such as hospital, with its --count or its --area
    #[arg(long, value_name = "NAME", requires = "place")]
    pub land_use: Option<String>,
    /// Beds, seats or other units of the land use
    #[arg(long, value_name = "N", requires = "land_use")]
    pub count: Option<f64>,
    /// Leave out the approved proposals
    #[arg(long)]
    pub no_committed: bool,
}

impl ScreenOptions {
    fn request(&self) -> Request {
        let text = |text: &Option<String>| text.clone().map(Stated::Text);
        let all = [
            ("at", text(&self.at)),
            ("lonlat", self.lonlat.map(|(x, y)| Stated::LonLat(x, y))),
            ("dwellings", self.dwellings.map(Stated::Count)),
            ("population", self.population.map(Stated::Count)),
            ("land_use", text(&self.land_use)),
            ("count", self.count.map(Stated::Count)),
            ("flow", text(&self.flow)),
            ("area", text(&self.area)),
        ];
        all.into_iter().filter_map(|(name, given)| Some((name, given?))).collect()
    }
}

fn parse_lonlat(text: &str) -> std::result::Result<(f64, f64), &'static str> {
    let place = lookup::lonlat(text).map(|place| place.x_y());
    place.ok_or("give degrees, longitude first, such as -97.68,30.51")
}

fn quantity<Q: std::str::FromStr<Err = String> + Default>(text: &Option<String>) -> Result<Q> {
    text.as_ref().map_or(Ok(Q::default()), |text| text.parse().map_err(Error::new))
}

/// The answer to "can this connect here?"
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Screening {
    /// Whether it fits.
    pub verdict: ScreeningVerdict,
    /// The pipe or station with the least room.
    pub limiting_asset: Option<String>,
    /// Whole dwellings that fit before the proposal; none where that cannot be known.
    pub headroom_dwellings: Option<u64>,
    /// Those that fit after it.
    pub remaining_dwellings: Option<u64>,
    /// The proposal's id, if it came from a table.
    pub id: String,
    /// Where it connects.
    pub manhole: String,
    /// The assets that it takes over their limits.
    pub caused: Vec<String>,
    /// What to know before relying on the verdict.
    pub caveats: Vec<String>,
    /// What was proposed, in words.
    pub proposal: String,
    /// The approved proposals that were counted first and share an asset with it, as dwellings.
    pub committed_dwellings: u64,
    /// The assets whose room rests on an inferred or an assumed value.
    pub assumed: Vec<String>,
    /// The works that would make room, from upstream.
    pub improvements: Vec<Improvement>,
    /// Their total; none unless the settings price them all.
    pub improvements_cost: Option<f64>,
}

/// The work that one asset needs before a proposal fits.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Improvement {
    /// The pipe or the station.
    pub asset: String,
    /// `replace`, `burst` or `upgrade-station`.
    pub remedy: String,
    /// Of a pipe, in ft or m.
    pub length: Option<f64>,
    /// The smallest allowed size that would do at the pipe's slope, in inches or mm; none for a
    /// pipe that must be relaid at another slope.
    pub new_diameter: Option<f64>,
    /// The firm capacity that a station needs, in gpm or L/s.
    pub new_capacity: Option<f64>,
    /// At the rates in the settings.
    pub cost: Option<f64>,
    /// Whether it is needed even without the proposal.
    pub already_over: bool,
}

/// One screening or several, with their working.
pub struct ScreeningReport<'a> {
    screenings: Screenings<'a>,
    proposals: Option<PathBuf>,
    /// What was assumed in reading a file of proposals.
    pub doubts: Vec<String>,
}

impl Network {
    /// Screens new dwellings at a manhole.
    pub fn screen(&self, manhole: &str, dwellings: u32) -> Result<Screening> {
        let (at, dwellings) = (Some(manhole.to_owned()), Some(dwellings.into()));
        Ok(self.screen_with(&ScreenOptions { at, dwellings, ..Default::default() })?.deciding())
    }

    /// Screens a development, or a table of them, as `sewer-audit screen` does.
    pub fn screen_with(&self, options: &ScreenOptions) -> Result<ScreeningReport<'_>> {
        let (study, frame) = (&self.study, &self.study.network.inputs.frame);
        let amount = Amount {
            dwellings: options.dwellings.unwrap_or_default(),
            population: options.population.unwrap_or_default(),
            average_flow: quantity(&options.flow)?,
            area: quantity(&options.area)?,
            land_use: options.land_use.as_deref(),
            count: options.count,
        };
        let (load, mut doubts) = (amount.load(study)?, Vec::new());
        let cure = "give --at MANHOLE, --lonlat LON,LAT or --proposals FILE";
        let (series, mut proposals) = match (&options.at, options.lonlat, &options.proposals) {
            (Some(id), None, None) => (Series::One, vec![Proposal::at(study, id, load)?]),
            (None, Some((x, y)), None) => {
                let far = Error::new("the site is nowhere near the network");
                let site = frame.lonlat_to_ground(Coord { x, y });
                let site = site.ok_or_else(|| far.with_cure("give the longitude first"))?;
                let count = study.settings.capacity.nearest_manholes;
                (Series::Alternatives, screening::connections_near(study, site, count, load)?)
            }
            (None, None, Some(path)) if amount == Amount::default() => {
                let units = study.settings.data_units;
                let file;
                (file, doubts) = input::load_file(path, Role::Proposals, units, frame)?;
                (Series::Cumulative, screening::read_proposals(study, &file)?)
            }
            (None, None, None) if amount == Amount::default() => {
                let nothing = || Error::new("there is nothing to screen").with_cure(cure);
                let layer = study.network.layer(Role::Proposals).ok_or_else(nothing)?;
                (Series::Cumulative, screening::read_proposals(study, layer)?)
            }
            _ => return Err(Error::new("give one place for the load, or a table").with_cure(cure)),
        };
        let mut remark = self.committed(true).assumption(study).filter(|_| options.no_committed);
        if series != Series::Cumulative {
            proposals.iter_mut().for_each(|proposal| proposal.request = options.request());
        } else if options.no_committed {
            proposals.retain(|proposal| !proposal.is_approved);
            remark = Some(screening::LEFT_OUT.to_owned());
        }
        if proposals.is_empty() {
            return Err(Error::new(
                "every proposal in the table is approved, so none is left to screen",
            )
            .with_cure("leave off --no-committed"));
        }
        let committed = self.committed(options.no_committed).before(&proposals)?;
        let screenings = Screenings::new(study, series, proposals, committed, remark);
        Ok(ScreeningReport { screenings, proposals: options.proposals.clone(), doubts })
    }
}

impl ScreeningReport<'_> {
    /// The one that decides: the nearest of the best manholes, or the first of the worst proposals.
    pub fn deciding(&self) -> Screening {
        self.row(self.screenings.deciding())
    }

    /// Each manhole from the nearest, or each proposal in its turn.
    pub fn all(&self) -> Vec<Screening> {
        self.screenings.all.iter().map(|answer| self.row(answer)).collect()
    }

    fn improvement(&self, work: &Work) -> Improvement {
        let study = self.screenings.study;
        let number = |value: Option<Measure>| Some(value?.tabulated(study.units));
        Improvement {
            asset: work.asset.id(&study.network).to_owned(),
            remedy: <&str>::from(work.remedy).to_owned(),
            length: number(work.length.map(Into::into)),
            new_diameter: number(work.new_size.map(Into::into)),
            new_capacity: number(work.new_capacity.map(Into::into)),
            cost: work.cost,
            already_over: work.is_over_already,
        }
    }

    fn row(&self, answer: &Appraisal) -> Screening {
        let (study, trace) = (self.screenings.study, &answer.trace);
        let id = |asset: screening::Asset| asset.id(&study.network).to_owned();
        let [before, after] = trace.dwellings(study).map(|homes| homes.map(i64::unsigned_abs));
        Screening {
            verdict: trace.verdict,
            limiting_asset: trace.limiting_asset().map(id),
            headroom_dwellings: before,
            remaining_dwellings: after,
            id: trace.proposal.name.clone(),
            manhole: trace.proposal.manhole.clone(),
            caused: trace.assets(StepStatus::Caused).map(id).collect(),
            caveats: answer.caveats.clone(),
            proposal: request_text(&trace.proposal),
            committed_dwellings: answer.committed_dwellings,
            assumed: answer.assumed.iter().copied().map(id).collect(),
            improvements: answer.works.all.iter().map(|work| self.improvement(work)).collect(),
            improvements_cost: answer.works.cost(),
        }
    }

    /// The working, as the program prints it.
    pub fn to_text(&self) -> String {
        self.screenings.to_string()
    }

    /// The text of `screening.json`, which has every asset on the way down.
    pub fn to_json(&self) -> String {
        json_text(&self.screenings.to_json())
    }

    /// Writes the memo, and the working as JSON, CSV and map layers, into the folder `out`.
    pub fn write(&self, out: &Path) -> Result<Written> {
        let placed = self.screenings.write(out, self.proposals.as_deref())?;
        let summary =
            format!("The memo is {}, and memo.docx for Word", out.join("memo.html").display());
        Ok(Written::in_folder(out, placed, summary))
    }
}
