//! A file geodatabase, whose layers are written side by side.
//!
//! GDAL lets only one thread write to a geodatabase. But a table's files say nothing of their place
//! in one, so each layer is written to a geodatabase of its own, and its files then replace those of
//! a stand-in. Every byte is GDAL's, and is what it would have written in one go.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::super::Outcome;
use super::GisFormat::FileGdb;
use super::ogr;
use super::schema::LayerSchema;

pub fn write(path: &Path, layers: &[LayerSchema], crs_wkt: &str) -> Outcome {
    let aside = tempfile::tempdir_in(path.parent().unwrap_or(path))?;
    let own_path = |at: usize| aside.path().join(format!("{at}.gdb"));
    let write_alone =
        |at| ogr::write(&own_path(at), FileGdb, &layers[at..=at], usize::MAX, crs_wkt);
    let (counts, stand_ins) = rayon::join(
        || (0..layers.len()).into_par_iter().with_max_len(1).map(write_alone).collect(),
        // A stand-in has the first row, by which GDAL notes whether the layer's times are in UTC.
        || ogr::write(path, FileGdb, layers, 1, crs_wkt),
    );
    let counts: Vec<Vec<u64>> = stand_ins.and(counts)?;
    for (at, stand_in) in last_tables(path, layers.len())?.iter().enumerate() {
        for table in last_tables(&own_path(at), 1)? {
            for file in files_in(&own_path(at))?.iter().filter(|it| it.with_extension("") == table)
            {
                fs::rename(file, stand_in.with_extension(file.extension().unwrap_or_default()))?;
            }
        }
    }
    aside.close()?;
    ogr::read_back(path, FileGdb, &counts.concat())
}

/// The layers' files, less their extensions. They are numbered in order, after the catalogue's.
fn last_tables(geodatabase: &Path, count: usize) -> io::Result<Vec<PathBuf>> {
    let mut tables = files_in(geodatabase)?;
    tables.retain(|file| file.extension().is_some_and(|it| it == "gdbtable"));
    tables.sort();
    let layers = &tables[tables.len().saturating_sub(count)..];
    Ok(layers.iter().map(|file| file.with_extension("")).collect())
}

fn files_in(folder: &Path) -> io::Result<Vec<PathBuf>> {
    fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect()
}
