//! Finds the file that a path means: on disk, within a zip, or on a database server.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use tempfile::TempDir;

use super::own_results::Listed;
use super::{Connection, damaged};
use crate::input::limits;
use crate::model::paths;
use crate::settings::text::unreadable;
use crate::{Error, Result};

const DEEPEST_FOLDER: usize = 8;
/// A download is often a zip of zips, but goes no deeper.
const DEEPEST_ZIP: usize = 2;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum SourceFormat {
    Database,
    /// A file of several layers, such as a GeoPackage or a geodatabase.
    Container,
    Shapefile,
    /// Any other file of one layer.
    Vector,
    Json,
    Spreadsheet,
    Delimited,
    Raster,
    /// An input file of EPA SWMM.
    Swmm,
    /// Also a zip, once unpacked.
    Folder,
    Unknown,
}

#[derive(Debug, Clone)]
pub struct Location {
    /// The path as the settings have it, with no password.
    pub name: String,
    /// Where to read it: in a temporary folder, if it came in a zip.
    pub path: PathBuf,
    pub format: SourceFormat,
    /// The zips that it came in, outermost first.
    zips: Vec<PathBuf>,
}

/// Resolves paths, and keeps the zips that it unpacked until it is dropped.
pub struct Finder {
    base: PathBuf,
    unpacked: Mutex<(BTreeMap<PathBuf, TempDir>, u64)>,
}

impl Location {
    pub fn error(&self, cause: impl std::fmt::Display) -> Error {
        Error::new(format!("{}: {cause}", self.name))
    }

    pub fn stem(&self) -> String {
        Path::new(&self.name).file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }

    pub fn is_zipped(&self) -> bool {
        !self.zips.is_empty()
    }

    /// The user's files that hold it.
    pub fn files(&self) -> Vec<PathBuf> {
        const SIDECARS: [&str; 12] = [
            "dbf", "shx", "prj", "cpg", "dat", "map", "id", "mid", "xsd", "tfw", "hdr", "gpkg-wal",
        ];
        match self.zips.first() {
            Some(zip) => vec![zip.clone()],
            None if self.format == SourceFormat::Database => Vec::new(),
            None if self.path.is_dir() => {
                let is_data = |file: &PathBuf| file.is_file() && extension(file) != "lock";
                entries(&self.path).into_iter().filter(is_data).collect()
            }
            None => {
                use SourceFormat::*;
                let stands_alone = [Json, Delimited, Spreadsheet, Swmm];
                let sidecars = SIDECARS.iter().filter(|_| !stands_alone.contains(&self.format));
                sidecars.filter_map(|kind| self.sidecar(kind)).chain([self.path.clone()]).collect()
            }
        }
    }

    /// The file beside this one that has another extension, in any letter case.
    pub fn sidecar(&self, extension: &str) -> Option<PathBuf> {
        let wanted = self.path.with_extension(extension);
        if wanted.is_file() {
            return Some(wanted);
        }
        let name = wanted.file_name()?;
        let is_it = |file: &PathBuf| file.file_name().is_some_and(|n| n.eq_ignore_ascii_case(name));
        entries(self.path.parent()?).into_iter().find(is_it).filter(|file| file.is_file())
    }
}

impl Finder {
    pub fn new(base: &Path) -> Self {
        Self { base: base.to_owned(), unpacked: Mutex::default() }
    }

    pub fn locate(&self, path: &Path) -> Result<Location> {
        let name = path.to_string_lossy().into_owned();
        if let Some(connection) = Connection::parse(&name) {
            let (name, path) = (connection.without_password(), path.to_owned());
            return Ok(Location { name, path, format: SourceFormat::Database, zips: Vec::new() });
        }
        if paths::is_address(&name) {
            return Err(Error::new(
                "a `path` is an address, and only local files and PostGIS are read",
            )
            .with_cure("download the data, and give the path of the file"));
        }
        // Settings written on Windows are read anywhere.
        let as_written = self.base.join(path);
        let full =
            if as_written.exists() { as_written } else { self.base.join(name.replace('\\', "/")) };
        let (mut real, mut zips) = (PathBuf::new(), Vec::new());
        for step in full.components() {
            real.push(step);
            if extension(&real) == "zip" && real.is_file() {
                real = self.enter(&real, &name, &mut zips)?;
            }
        }
        match std::fs::metadata(&real) {
            Ok(about) if about.is_dir() || about.is_file() => {}
            Ok(_) => return Err(Error::in_file(&full, "is neither a file nor a folder")),
            Err(cause) if zips.is_empty() => return Err(unreadable(&real, &cause)),
            Err(_) => return Err(Error::in_file(&full, "no such file in the zip")),
        }
        Ok(Location { name, format: format_of(&real), path: real, zips })
    }

    /// Every file in a folder and below it that may hold a layer, in order of name.
    pub fn sources_in(&self, folder: &Location) -> Result<Vec<Location>> {
        let mut files = self.files_in(folder)?;
        files.retain(|file| file.format != SourceFormat::Swmm);
        Ok(files)
    }

    /// Those, and the SWMM models.
    pub fn files_in(&self, folder: &Location) -> Result<Vec<Location>> {
        let mut found = Vec::new();
        self.walk(folder, 0, &mut 0, &mut found)?;
        Ok(found)
    }

    fn walk(
        &self,
        folder: &Location,
        depth: usize,
        seen: &mut usize,
        found: &mut Vec<Location>,
    ) -> Result<()> {
        let results = Listed::in_folder(&folder.path);
        for mut path in entries(&folder.path) {
            *seen += 1;
            limits::check(&folder.name, *seen, limits::MOST_FILES, "files")?;
            let file_name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
            let is_litter =
                ["~$", ".", "__MACOSX"].iter().any(|start| file_name.starts_with(start));
            if is_litter || !(path.is_file() || path.is_dir()) || results.has(&file_name, &path) {
                continue;
            }
            let name = match folder.name.trim_end_matches('/') {
                "." => file_name,
                folder => format!("{folder}/{file_name}"),
            };
            let mut zips = folder.zips.clone();
            if extension(&path) == "zip" && path.is_file() {
                path = self.enter(&path, &name, &mut zips)?;
            }
            let location = Location { name, format: format_of(&path), path, zips };
            let is_attributes =
                || extension(&location.path) == "dbf" && location.sidecar("shp").is_some();
            match location.format {
                SourceFormat::Folder if depth < DEEPEST_FOLDER => {
                    self.walk(&location, depth + 1, seen, found)?;
                }
                SourceFormat::Folder | SourceFormat::Unknown => {}
                _ if is_attributes() => {}
                _ => found.push(location),
            }
        }
        Ok(())
    }

    /// The folder that a zip is unpacked in.
    fn enter(&self, zip: &Path, name: &str, zips: &mut Vec<PathBuf>) -> Result<PathBuf> {
        zips.push(zip.to_owned());
        limits::check(name, zips.len(), DEEPEST_ZIP, "zips within each other")?;
        let (folders, bytes) = &mut *self.unpacked.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(folder) = folders.get(zip) {
            return Ok(folder.path().to_owned());
        }
        let folder = unpack(zip, name, bytes)?;
        let path = folder.path().to_owned();
        folders.insert(zip.to_owned(), folder);
        Ok(path)
    }
}

/// Unpacks a zip, adding its size to `total`, which the limit is on.
fn unpack(zip: &Path, name: &str, total: &mut u64) -> Result<TempDir> {
    let file = File::open(zip).map_err(|cause| unreadable(zip, &cause))?;
    let mut archive = zip::ZipArchive::new(file).map_err(|cause| damaged(name, cause))?;
    limits::check(name, archive.len(), limits::MOST_FILES, "files")?;
    for index in 0..archive.len() {
        let entry = archive.by_index_raw(index).map_err(|cause| damaged(name, cause))?;
        *total = total.saturating_add(entry.size());
    }
    let in_gib = |bytes: u64| bytes.div_ceil(1 << 30) as usize;
    limits::check(name, in_gib(*total), in_gib(limits::MOST_UNZIPPED_BYTES), "GiB when unzipped")?;
    let failed = |cause: &dyn std::fmt::Display| {
        Error::new(format!("{name}: cannot be unzipped: {cause}"))
            .with_cure("unzip it yourself, and give the folder")
    };
    let folder = tempfile::tempdir().map_err(|cause| failed(&cause))?;
    for index in 0..archive.len() {
        let mut entry = archive.by_index(index).map_err(|cause| failed(&cause))?;
        let inner = entry.enclosed_name().ok_or_else(|| failed(&"a name in it leads outside"))?;
        if entry.is_dir() || entry.is_symlink() {
            continue;
        }
        let (path, size) = (folder.path().join(inner), entry.size());
        let written = std::fs::create_dir_all(path.parent().unwrap_or(folder.path()))
            .and_then(|()| File::create(&path))
            .and_then(|mut out| std::io::copy(&mut entry.by_ref().take(size + 1), &mut out));
        if written.map_err(|cause| failed(&cause))? != size {
            return Err(damaged(name, "a file in it is not the size that it declares"));
        }
    }
    Ok(folder)
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let listed =
        std::fs::read_dir(if folder.as_os_str().is_empty() { Path::new(".") } else { folder });
    let mut paths: Vec<PathBuf> = listed
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| folder.join(entry.file_name()))
        .collect();
    paths.sort();
    paths
}

pub(super) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

fn format_of(path: &Path) -> SourceFormat {
    match extension(path).as_str() {
        _ if path.join("a00000001.gdbtable").is_file() => SourceFormat::Container,
        "gdb" => SourceFormat::Container,
        _ if path.join("hdr.adf").is_file() => SourceFormat::Raster,
        _ if path.is_dir() => SourceFormat::Folder,
        "gpkg" | "sqlite" | "geodatabase" | "gml" | "kml" | "kmz" => SourceFormat::Container,
        "shp" => SourceFormat::Shapefile,
        "fgb" | "tab" | "mif" | "geojsonl" | "geojsons" | "parquet" | "dbf" => SourceFormat::Vector,
        "geojson" | "json" | "esrijson" => SourceFormat::Json,
        "xlsx" | "xlsm" | "xlsb" | "xls" | "ods" => SourceFormat::Spreadsheet,
        "csv" | "tsv" | "txt" | "psv" => SourceFormat::Delimited,
        "inp" => SourceFormat::Swmm,
        "tif" | "tiff" | "asc" | "img" | "dem" | "bil" | "flt" | "grd" | "hgt" => {
            SourceFormat::Raster
        }
        _ => SourceFormat::Unknown,
    }
}
