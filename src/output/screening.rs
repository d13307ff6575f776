//! What `sewer-audit screen` prints and writes.

use std::path::Path;

use serde_json::{Value, json};

use super::formats::{Placed, Staging, input_paths, json_text, write_csv, write_gpkg};
use super::memo;
use crate::Result;
use crate::analysis::flows::Demand;
use crate::model::sheet::{GeometryKind, Sheet};
use crate::model::units::{Dimension, Measure};
use crate::results::screening::{
    Appraisal, Screenings, Series, Stated, Step, StepStatus, Trace, Work, dwellings,
};
use crate::settings::Role;

impl Screenings<'_> {
    pub fn to_json(&self) -> Value {
        let mut whole = self.one_json(self.deciding());
        if self.series != Series::One {
            let key = if self.series == Series::Cumulative { "proposals" } else { "candidates" };
            whole[key] = self.all.iter().map(|screening| self.one_json(screening)).collect();
        }
        whole["text"] = self.to_string().into();
        whole
    }

    fn number(&self, value: Option<impl Into<Measure>>) -> Option<f64> {
        Some(value?.into().tabulated(self.study.units)).filter(|value| value.is_finite())
    }

    fn one_json(&self, answer: &Appraisal) -> Value {
        let (study, screening, proposal) = (self.study, &answer.trace, &answer.trace.proposal);
        let request =
            proposal.request.iter().map(|(name, given)| ((*name).to_owned(), given_json(given)));
        let unit = |dimension: Dimension| dimension.unit(study.units).name();
        let ids = |status| Vec::from_iter(screening.assets(status).map(|it| it.id(&study.network)));
        let [headroom, remaining] = screening.dwellings(study);
        let at_most = screening.before.unjudged.and(screening.before.at_most());
        json!({
            "verdict": screening.verdict,
            "limiting_asset": screening.limiting_asset().map(|asset| asset.id(&study.network)),
            "headroom_dwellings": headroom,
            "headroom_flow": self.number(screening.before.known()),
            "headroom_at_most": at_most.and_then(|flow| dwellings(study, flow)),
            "remaining_dwellings": remaining,
            "id": Some(&proposal.name).filter(|name| !name.is_empty()),
            "approved": proposal.is_approved,
            "manhole": proposal.manhole,
            "distance": self.number(proposal.distance),
            "added_average_flow": self.number(Some(proposal.load.average)),
            "caused": ids(StepStatus::Caused),
            "already_over": ids(StepStatus::AlreadyOver),
            "unknown": ids(StepStatus::Unknown),
            "caveats": answer.caveats,
            "units": { "flow": unit(Dimension::Flow), "size": unit(Dimension::Size), "length": unit(Dimension::Length), "used": "%" },
            "path": screening.path.iter().map(|step| self.step_json(step)).collect::<Vec<_>>(),
            "proposal": Value::Object(request.collect()),
            "committed_dwellings": answer.committed_dwellings,
            "committed": answer.committed,
            "assumed": Vec::from_iter(answer.assumed.iter().map(|it| it.id(&study.network))),
            "improvements": Vec::from_iter(answer.works.all.iter().map(|work| self.work_json(work))),
            "improvements_cost": answer.works.cost(),
        })
    }

    fn work_json(&self, work: &Work) -> Value {
        let network = &self.study.network;
        json!({
            "asset": work.asset.id(network),
            "length": self.number(work.length),
            "new_diameter": self.number(work.new_size),
            "cost": work.cost,
            "asset_type": work.asset.feature(network).0.asset_type(),
            "remedy": work.remedy,
            "diameter": self.number(work.size),
            "new_capacity": self.number(work.new_capacity),
            "already_over": work.is_over_already,
        })
    }

    fn step_json(&self, step: &Step) -> Value {
        let network = &self.study.network;
        let load = |demand: Option<Demand>| {
            let demand = demand?;
            let [average, peak_dry, peak_wet] = [demand.average, demand.peak_dry, demand.peak_wet]
                .map(|flow| self.number(Some(flow)));
            Some(
                json!({ "average": average, "peak_dry": peak_dry, "peak_wet": peak_wet, "used": self.number(step.used(Some(demand))) }),
            )
        };
        let tightest =
            step.after.and_then(|demand| step.tightest(demand)).map(|(allowance, _)| allowance);
        let limits = tightest.and_then(|allowance| allowance.limits);
        json!({
            "id": step.asset.id(network),
            "asset_type": step.asset.feature(network).0.asset_type(),
            "status": step.status,
            "diameter": self.number(step.size(self.study)),
            "capacity": self.number(step.capacity),
            "allowed_dry": self.number(step.allowed[0].map(|allowance| allowance.flow)),
            "allowed_wet": self.number(step.allowed[1].map(|allowance| allowance.flow)),
            "before": load(step.before),
            "after": load(step.after),
            "rule": tightest.map(|allowance| allowance.rule),
            "standard": limits.map(|limits| &limits.standard),
            "clause": limits.map(|limits| &limits.clause),
            "cure_diameter": self.number(step.cure_size),
            "to_survey": step.to_survey,
        })
    }

    /// Writes the memo, the JSON, and the paths as a table and as layers. `also_read` is a file of proposals.
    pub fn write(&self, out: &Path, also_read: Option<&Path>) -> Result<Placed> {
        let mut inputs = input_paths(self.study);
        inputs.extend(also_read.map(Path::to_owned));
        let staging = Staging::begin(out, &inputs, "screen")?;
        staging.save("screening.json", json_text(&self.to_json()))?;
        let (page, word) = memo::page_and_word(self)?;
        staging.save("memo.html", page)?;
        staging.save("memo.docx", word)?;
        let steps = self
            .all
            .iter()
            .map(|it| &it.trace)
            .flat_map(|it| it.path.iter().map(move |step| (it, step)));
        let steps: Vec<(&Trace, &Step)> = steps.collect();
        write_csv(&staging.folder().join("screening.csv"), &self.sheet("screening", &steps))?;

        let (study, network) = (self.study, &self.study.network);
        let feature = |step: &Step| step.asset.feature(network);
        let (stations, pipes): (Vec<_>, Vec<_>) =
            steps.iter().partition(|(_, step)| feature(step).0 == Role::Stations);
        let layers = [
            ("path", &pipes, GeometryKind::Line),
            ("path_stations", &stations, GeometryKind::Point),
        ];
        let layers = layers.map(|(name, steps, kind)| {
            self.sheet(name, steps).with_geometry(kind, move |row, out| {
                let (role, row) = feature(steps[row].1);
                let source = study.network.layer(role).and_then(|layer| layer.source.as_ref());
                source.iter().for_each(|source| source.write_wkb(row, out))
            })
        });
        let layers: Vec<&Sheet> = layers.iter().filter(|layer| layer.rows > 0).collect();
        if !layers.is_empty() {
            let crs = network.inputs.frame.output_wkt();
            write_gpkg(&staging.folder().join("screening.gpkg"), &layers, crs)?;
        }
        staging.commit()
    }

    fn sheet<'s>(&'s self, name: &str, steps: &'s [(&Trace, &Step)]) -> Sheet<'s> {
        let (network, units) = (&self.study.network, self.study.units);
        Sheet::new(name, steps.len())
            .text("proposal", |row| steps[row].0.proposal.name.as_str())
            .text("manhole", |row| steps[row].0.proposal.manhole.as_str())
            .text("verdict", |row| steps[row].0.verdict.to_string())
            .text("asset_type", |row| steps[row].1.asset.feature(network).0.asset_type())
            .text("asset_id", |row| steps[row].1.asset.id(network))
            .text("status", |row| steps[row].1.status.to_string())
            .quantity("capacity", units, |row| steps[row].1.capacity)
            .quantity("peak_wet_before", units, |row| Some(steps[row].1.before?.peak_wet))
            .quantity("peak_wet_after", units, |row| Some(steps[row].1.after?.peak_wet))
            .quantity("used_before", units, |row| steps[row].1.used(steps[row].1.before))
            .quantity("used_after", units, |row| steps[row].1.used(steps[row].1.after))
            .quantity("cure_diameter", units, |row| steps[row].1.cure_size)
            .text("to_survey", |row| steps[row].1.to_survey.unwrap_or_default())
            .flag("assumed", |row| Some(steps[row].1.is_assumed()))
    }
}

fn given_json(given: &Stated) -> Value {
    match given {
        Stated::Count(count) if count.fract() == 0.0 => json!(*count as i64),
        Stated::Count(count) => json!(count),
        Stated::Text(text) => json!(text),
        Stated::LonLat(longitude, latitude) => json!([longitude, latitude]),
    }
}
