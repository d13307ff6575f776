//! Everything that a run found, and the files that it becomes.

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::formats::{self, GisFormat, Staging};
use super::{Summary, assets, capacity, findings};
use crate::audit::Audit;
use crate::config::Role;
use crate::progress::Progress;
use crate::screen::{Bottleneck, CapacityMap};
use crate::sheet::Sheet;
use crate::study::Study;
use crate::{Error, Result};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, clap::ValueEnum)]
pub enum Format {
    Gpkg,
    Html,
    Xlsx,
    Shp,
    Geojson,
    Fgb,
    Gdb,
    Csv,
}

pub struct Results<'a> {
    pub audit: Audit<'a>,
    pub capacity: CapacityMap<'a>,
    pub bottlenecks: Vec<Bottleneck>,
}

/// The files that a command read, none of which it may write over.
pub fn input_paths(study: &Study) -> Vec<PathBuf> {
    let data = study.network.inputs.files.iter().map(|file| file.path.as_path());
    data.chain(study.standards.files())
        .chain(study.settings.file.as_deref())
        .map(Path::to_owned)
        .collect()
}

impl<'a> Results<'a> {
    pub fn new(audit: Audit<'a>, progress: &Progress) -> Self {
        progress.phase("headroom", 1, |_| {
            let capacity = CapacityMap::new(audit.study, &audit.study.flows);
            Self { bottlenecks: capacity.bottlenecks(), capacity, audit }
        })
    }

    /// Writes the files aside, moves them into `out`, and gives their names.
    pub fn write(
        &self,
        out: &Path,
        formats: &[Format],
        summary: &Summary,
        progress: &Progress,
    ) -> Result<Vec<PathBuf>> {
        let study = self.audit.study;
        let mut formats = formats.to_vec();
        formats.sort_unstable();
        formats.dedup();
        progress.phase("write", formats.len(), |bar| {
            let staging = Staging::begin(out, &input_paths(study), "run")?;
            let (folder, crs) = (staging.folder(), study.network.inputs.frame.output_wkt());
            let spots = findings::Spots::new(&self.audit);
            let standings = assets::Standings::new(&self.audit);
            let mut tables =
                vec![findings::sheet(&self.audit, &spots), findings::coverage(&self.audit)];
            tables.extend(assets::sheets(self, &standings));
            tables.extend(capacity::sheets(self));
            let mut map_only = assets::flagged(&self.audit, &standings);
            map_only.push(findings::crossings(&self.audit, &spots));
            let layers: Vec<&Sheet> =
                tables.iter().chain(&map_only).filter(|sheet| sheet.geometry.is_some()).collect();
            let layers: Vec<&Sheet> = layers
                .into_iter()
                .filter(|sheet| {
                    ![Role::ForceMains.name(), Role::Laterals.name()].contains(&sheet.name.as_str())
                })
                .collect();

            formats.par_iter().try_for_each(|format| {
                let gis = |format| formats::write_gis(folder, format, &layers, crs);
                match format {
                    Format::Csv => tables.par_iter().try_for_each(|sheet| {
                        formats::write_csv(&folder.join(format!("{}.csv", sheet.name)), sheet)
                    }),
                    Format::Gpkg => formats::write_gpkg(&folder.join("audit.gpkg"), &layers, crs),
                    Format::Xlsx => formats::write_xlsx(
                        &folder.join("audit.xlsx"),
                        &tables.iter().collect::<Vec<_>>(),
                    ),
                    Format::Html => Ok(()),
                    Format::Shp => gis(GisFormat::Shapefile),
                    Format::Geojson => gis(GisFormat::GeoJson),
                    Format::Fgb => gis(GisFormat::FlatGeobuf),
                    Format::Gdb => gis(GisFormat::FileGdb),
                }
                .inspect(|()| bar.inc(1))
            })?;
            let path = folder.join("summary.json");
            std::fs::write(&path, summary.to_json())
                .map_err(|cause| Error::in_file(&path, cause))?;
            staging.commit()
        })
    }
}
