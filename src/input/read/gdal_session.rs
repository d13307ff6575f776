//! Uses GDAL quietly, and never over the network.

// The `gdal` crate wraps neither the per-thread error handler nor the HTTP hook.
#![allow(unsafe_code)]

use std::ffi::{CStr, c_char, c_void};
use std::marker::PhantomData;

use gdal::{Dataset, DatasetOptions, DriverManager, GdalOpenFlags, Metadata};
use gdal_sys as sys;

use super::location::extension;
use super::{Connection, Location, SourceFormat, pick_layer};
use crate::model::paths;
use crate::settings::LayerSettings;
use crate::{Error, Result};

/// The drivers whose files hold their own data. A VRT or a WFS description names other sources,
/// which could be anywhere.
const VECTOR_DRIVERS: &[&str] = &[
    "GPKG",
    "OpenFileGDB",
    "ESRI Shapefile",
    "GeoJSON",
    "GeoJSONSeq",
    "ESRIJSON",
    "TopoJSON",
    "FlatGeobuf",
    "SQLite",
    "MapInfo File",
    "GML",
    "LIBKML",
    "KML",
    "DXF",
    "DGN",
    "Parquet",
];
const RASTER_DRIVERS: &[&str] = &[
    "GTiff", "AAIGrid", "GPKG", "HFA", "AIG", "EHdr", "USGSDEM", "SRTMHGT", "XYZ", "GSAG", "GSBG",
    "GS7BG",
];

/// The formats that a GDAL may lack, as the self-contained build's does: by extension, each with
/// its name and the drivers that read it.
const OPTIONAL_FORMATS: [(&str, &str, &[&str]); 4] = [
    ("gml", "GML", &["GML"]),
    ("kml", "KML", &["LIBKML", "KML"]),
    ("kmz", "KMZ", &["LIBKML"]),
    ("parquet", "Parquet", &["Parquet"]),
];

const OPTIONS: [(&str, &str); 7] = [
    ("DXF_INLINE_BLOCKS", "TRUE"),
    // With no schema, GDAL would take the id 007 for the number 7.
    ("GML_FIELDTYPES", "ALWAYS_STRING"),
    ("CPL_VSIL_CURL_ALLOWED_FILENAME", "none"),
    ("GML_DOWNLOAD_WFS_SCHEMA", "NO"),
    ("OGR_SQLITE_STATIC_VIRTUAL_OGR", "NO"),
    ("OGR_GEOJSON_MAX_OBJ_SIZE", "2000"),
    // Else GDAL indexes a geodatabase's shapes as it reads them, for searches that never come.
    ("OPENFILEGDB_IN_MEMORY_SPI", "NO"),
];

// Declared in cpl_http.h, which the bindings leave out.
unsafe extern "C" {
    fn CPLHTTPPushFetchCallback(callback: FetchCallback, data: *mut c_void) -> i32;
    fn CPLHTTPPopFetchCallback() -> i32;
}

type Unused = *mut c_void;
type FetchCallback =
    unsafe extern "C" fn(Unused, Unused, Unused, Unused, Unused, Unused, Unused) -> *mut c_void;

/// Answers every request with a result that has a failing status and nothing else.
unsafe extern "C" fn refuse_fetch(
    _: Unused,
    _: Unused,
    _: Unused,
    _: Unused,
    _: Unused,
    _: Unused,
    _: Unused,
) -> *mut c_void {
    const AMPLE_BYTES: usize = 256;
    // SAFETY: a CPLHTTPResult starts with its status, and is valid with all else zero. GDAL frees it.
    unsafe {
        let result = sys::CPLCalloc(1, AMPLE_BYTES);
        result.cast::<i32>().write(1);
        result
    }
}

/// While this lives, GDAL prints nothing and fetches nothing on this thread.
pub struct GdalSession {
    earlier_options: [String; OPTIONS.len()],
    on_one_thread: PhantomData<*const ()>,
}

impl GdalSession {
    pub fn begin() -> Self {
        if cfg!(feature = "bundled") {
            // Conda and PostGIS point PROJ_DATA at their own databases, which may be too old. Given
            // a folder that does not exist, PROJ uses the one within the binary.
            static ONCE: std::sync::Once = std::sync::Once::new();
            ONCE.call_once(|| {
                gdal::config::set_config_option("PROJ_DATA", "built-in").ok();
                // QGIS and ArcGIS name a folder of drivers that were built for their own GDAL.
                gdal::config::set_config_option("GDAL_DRIVER_PATH", "disable").ok();
            });
        }
        // SAFETY: both hooks are plain functions, and `drop` pops them on the same thread.
        unsafe {
            sys::CPLPushErrorHandler(Some(sys::CPLQuietErrorHandler));
            CPLHTTPPushFetchCallback(refuse_fetch, std::ptr::null_mut());
            sys::CPLErrorReset();
        }
        // These fail only for text that holds a NUL.
        let earlier_options = OPTIONS.map(|(key, value)| {
            let earlier = gdal::config::get_thread_local_config_option(key, "").unwrap_or_default();
            gdal::config::set_thread_local_config_option(key, value).ok();
            earlier
        });
        Self { earlier_options, on_one_thread: PhantomData }
    }

    /// From now on, a block in a drawing is read as its insertion point.
    pub fn keep_blocks(&self) {
        gdal::config::set_thread_local_config_option("DXF_INLINE_BLOCKS", "FALSE").ok();
    }

    /// GDAL's message, if it has failed since the last call.
    pub fn take_failure(&self) -> Option<String> {
        // SAFETY: the message is a C string that lives until the next error on this thread.
        unsafe {
            if sys::CPLGetLastErrorType() < sys::CPLErr::CE_Failure {
                return None;
            }
            let message = c_text(sys::CPLGetLastErrorMsg()).into_owned();
            sys::CPLErrorReset();
            Some(message)
        }
    }

    /// Opens the layers alone: a damaged raster beside them is no reason to refuse.
    pub fn open_vector(&self, location: &Location) -> Result<Dataset> {
        let flags = GdalOpenFlags::GDAL_OF_VECTOR;
        let path = location.path.to_string_lossy();
        match Connection::parse(&path).filter(|_| location.format == SourceFormat::Database) {
            Some(connection) => {
                let opened =
                    open(connection.for_gdal(), flags, &["PostgreSQL"], &["LIST_ALL_TABLES=YES"]);
                opened.map_err(|cause| {
                    let needs_tls = cause.contains("SSL") || cause.contains("no encryption");
                    let cure = match needs_tls && cfg!(feature = "bundled") {
                        true => "this build cannot encrypt a connection: open the table in QGIS and pick it in the plugin, or export it as a GeoPackage",
                        false => "check the host, port, database and user; PGPASSWORD can give the password",
                    };
                    location.error(format!("cannot connect: {}", connection.scrub(&cause))).with_cure(cure)
                })
            }
            // Else GML leaves a .gfs file beside the data.
            None => open_file(location, flags, VECTOR_DRIVERS, &["@WRITE_GFS=NO"]),
        }
    }

    pub fn open_raster(&self, location: &Location) -> Result<Dataset> {
        open_file(location, GdalOpenFlags::GDAL_OF_RASTER, RASTER_DRIVERS, &[])
    }

    /// Opens the raster that `layer` names, where a GeoPackage holds several.
    pub fn open_chosen_raster(
        &self,
        location: &Location,
        layer: &LayerSettings,
    ) -> Result<Dataset> {
        let dataset = self.open_raster(location)?;
        let listed = dataset.metadata_domain("SUBDATASETS").unwrap_or_default();
        let names: Vec<String> = (listed.iter().filter(|line| line.contains("_NAME=GPKG:")))
            .filter_map(|line| Some(line.rsplit_once(':')?.1.to_owned()))
            .collect();
        if names.is_empty() {
            return Ok(dataset);
        }
        let table = format!("TABLE={}", names[pick_layer(location, &names, layer)?]);
        open_file(location, GdalOpenFlags::GDAL_OF_RASTER, &["GPKG"], &[&table])
    }
}

impl Drop for GdalSession {
    fn drop(&mut self) {
        for ((key, _), earlier) in OPTIONS.iter().zip(&self.earlier_options) {
            match earlier.as_str() {
                "" => gdal::config::clear_thread_local_config_option(key).ok(),
                earlier => gdal::config::set_thread_local_config_option(key, earlier).ok(),
            };
        }
        // SAFETY: pops what `begin` pushed.
        unsafe {
            CPLHTTPPopFetchCallback();
            sys::CPLPopErrorHandler();
        }
    }
}

/// The error for a file in a format that this build cannot read.
pub fn lacking_driver(location: &Location) -> Option<Error> {
    let kind = extension(&location.path);
    let (_, name, drivers) = OPTIONAL_FORMATS.iter().find(|it| it.0 == kind)?;
    let _session = GdalSession::begin();
    let is_lacking = drivers.iter().all(|it| DriverManager::get_driver_by_name(it).is_err());
    is_lacking.then(|| {
        location.error(format!("is {name}, which this build cannot read")).with_cure(
            "open it in QGIS and pick it in the plugin, or export it as a GeoPackage from QGIS or ArcGIS",
        )
    })
}

fn open_file(
    location: &Location,
    flags: GdalOpenFlags,
    drivers: &[&str],
    options: &[&str],
) -> Result<Dataset> {
    lacking_driver(location).map_or(Ok(()), Err)?;
    let path = paths::for_library(&location.path).map_err(|cause| location.error(cause))?;
    open(&path, flags, drivers, options).map_err(|cause| {
        let cause = cause.replace(&*path.to_string_lossy(), &location.name);
        location.error(format!("cannot be opened: {cause}")).with_cure(
            "if it is cut short, copy it again; else export it as a GeoPackage, or a GeoTIFF for terrain",
        )
    })
}

fn open(
    path: impl AsRef<std::path::Path>,
    flags: GdalOpenFlags,
    drivers: &[&str],
    options: &[&str],
) -> std::result::Result<Dataset, String> {
    let options = DatasetOptions {
        open_flags: flags | GdalOpenFlags::GDAL_OF_VERBOSE_ERROR,
        allowed_drivers: Some(drivers),
        open_options: Some(options),
        sibling_files: None,
    };
    Dataset::open_ex(path, options).map_err(|cause| match cause {
        gdal::errors::GdalError::NullPointer { msg, .. } => {
            msg.split_whitespace().collect::<Vec<_>>().join(" ")
        }
        other => other.to_string(),
    })
}

/// Text that GDAL owns; empty for null. What is not UTF-8 is taken as the Western code page.
///
/// # Safety
/// `text` is null, or a C string that outlives the result.
pub(super) unsafe fn c_text<'a>(text: *const c_char) -> std::borrow::Cow<'a, str> {
    if text.is_null() {
        return "".into();
    }
    // SAFETY: the caller vouches for it.
    let bytes = unsafe { CStr::from_ptr(text) }.to_bytes();
    let western = |_| encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0;
    std::str::from_utf8(bytes).map_or_else(western, Into::into)
}
