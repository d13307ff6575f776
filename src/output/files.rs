//! The files that the results of a run become.

use std::path::Path;

use rayon::prelude::*;

use super::formats::{self, GisFormat, Placed, Staging, input_paths};
use super::{
    assets, capacity, changes, condition, findings, fixes, inflow, overview, plan, report, themes,
};
use crate::Result;
use crate::model::progress::Progress;
use crate::model::sheet::Sheet;
use crate::results::Results;
use crate::results::statistics::Summary;
use crate::settings::Role;

const GEOPACKAGE: &str = "audit.gpkg";

/// A kind of file that a run can write.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, clap::ValueEnum)]
#[non_exhaustive]
pub enum Format {
    /// audit.gpkg, a GeoPackage with styled layers, and audit.qgz, a QGIS project over it
    Gpkg,
    /// report.html
    Html,
    /// audit.xlsx, a workbook
    Xlsx,
    /// Shapefiles
    Shp,
    /// GeoJSON layers
    Geojson,
    /// FlatGeobuf layers
    Fgb,
    /// audit.gdb, a file geodatabase
    Gdb,
    /// A CSV file for each table, and datapackage.json, which gives their columns' types
    Csv,
    /// report.docx, a report for Word
    Docx,
}

/// In the order of the workbook's tabs.
pub fn tables<'a>(results: &'a Results) -> Vec<Sheet<'a>> {
    let Results { audit, review, spots, .. } = results;
    let mut tables = vec![condition::actions(results), findings::sheet(audit, review, spots)];
    tables.push(findings::coverage(audit));
    tables.extend(review.changes.iter().map(|changes| changes::sheet(audit, changes)));
    tables.extend(review.waivers.iter().map(changes::waivers));
    tables.extend([condition::survey(results), condition::survey_assets(results)]);
    tables.extend(assets::sheets(results));
    tables.push(capacity::bottlenecks(results));
    tables.extend([fixes::fixes(results), fixes::survey_form(results)]);
    tables.extend(Some(capacity::meters(results)).filter(|meters| meters.rows > 0));
    tables.push(plan::projects(results));
    tables.extend(Some(plan::years(results)).filter(|years| years.rows > 0));
    tables.extend(Some(inflow::storms(results)).filter(|storms| storms.rows > 0));
    tables
}

/// Writes the files aside, moves them into `out`, and says which they are.
pub fn write(
    results: &Results,
    summary: &Summary,
    out: &Path,
    formats: &[Format],
    progress: &Progress,
) -> Result<Placed> {
    let study = results.audit.study;
    let formats = std::collections::BTreeSet::from_iter(formats);
    progress.phase("write", formats.len(), |bar| {
        let mut inputs = input_paths(study);
        inputs.extend(results.review.waivers.iter().filter_map(|waivers| waivers.file.clone()));
        let mut staging = Staging::begin(out, &inputs, "run")?;
        let baseline = results.review.changes.as_ref().map(|changes| &changes.baseline.files);
        let was_baseline = baseline.is_some_and(|files| staging.keep(files));
        let (folder, crs) = (staging.folder(), study.network.inputs.frame.output_wkt());
        let at_points = plan::actions_at_points(results);
        let (lines, tables) = (overview::lines(study, summary), tables(results));
        let overview = overview::sheet(&lines);
        let tabs: Vec<&Sheet> = [&overview].into_iter().chain(&tables).collect();
        let mut map_only = assets::flagged(results);
        map_only.extend(Some(plan::project_points(results, &at_points)).filter(|it| it.rows > 0));
        map_only.push(findings::crossings(&results.audit, &results.spots));
        let unmapped = [Role::ForceMains.name(), Role::Laterals.name()];
        let is_layer = |it: &&Sheet| it.geometry.is_some() && !unmapped.contains(&&*it.name);
        let layers: Vec<&Sheet> = tables.iter().chain(&map_only).filter(is_layer).collect();
        let write_table =
            |sheet: &Sheet| formats::write_csv(&folder.join(format!("{}.csv", sheet.name)), sheet);

        formats.par_iter().try_for_each(|format| {
            let gis = |format| formats::write_gis(folder, format, &layers, crs);
            match format {
                Format::Csv => {
                    tables.par_iter().try_for_each(write_table)?;
                    staging.save("datapackage.json", formats::data_package(&tables))
                }
                Format::Gpkg => {
                    formats::write_gpkg(&folder.join(GEOPACKAGE), &layers, crs)?;
                    let themes = themes::of(results, &layers);
                    formats::write_qgis_project(&folder.join("audit.qgz"), GEOPACKAGE, &themes, crs)
                }
                Format::Xlsx => formats::write_xlsx(&folder.join("audit.xlsx"), &tabs),
                Format::Html => staging.save("report.html", report::page(results, summary)?),
                Format::Docx => staging.save("report.docx", report::word(results, summary)?),
                Format::Shp => gis(GisFormat::Shapefile),
                Format::Geojson => gis(GisFormat::GeoJson),
                Format::Fgb => gis(GisFormat::FlatGeobuf),
                Format::Gdb => gis(GisFormat::FileGdb),
            }
            .inspect(|()| bar.inc(1))
        })?;
        // The folder stays fit to be the next run's baseline.
        if was_baseline && !formats.contains(&Format::Csv) {
            let mut compared = tables.iter().filter(|it| changes::TABLES.contains(&&*it.name));
            compared.try_for_each(write_table)?;
        }
        staging.save("summary.json", formats::json_text(summary))?;
        staging.commit()
    })
}
