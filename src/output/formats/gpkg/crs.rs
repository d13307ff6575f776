//! The GeoPackage's coordinate system, under its authority's code where it has one.

use gdal::spatial_ref::SpatialRef;
use rusqlite::{Connection, params};

use super::super::gdal_errors::GdalErrors;
use super::Outcome;

const UNDEFINED: i32 = -1;
const WGS_84: i32 = 4326;
/// The id that GDAL too gives to the first system that has no code.
const CUSTOM: i32 = 100_000;

/// Stores WGS 84, which every GeoPackage must hold, and the layers' system. Returns its id.
pub fn register(db: &Connection, wkt: &str) -> Outcome<i32> {
    let _quiet = GdalErrors::catch();
    let store = |crs: &SpatialRef, authority: &str, code: i32| {
        // A few systems have no WKT 1 form.
        let definition = crs.to_wkt().unwrap_or_else(|_| wkt.to_owned());
        db.execute(
            "INSERT OR IGNORE INTO gpkg_spatial_ref_sys VALUES (?1, ?2, ?3, ?2, ?4, NULL)",
            params![crs.name().unwrap_or_default(), code, authority, definition],
        )
        .map(|_| code)
    };
    let wgs_84 = SpatialRef::from_epsg(WGS_84 as u32)?;
    store(&wgs_84, "EPSG", WGS_84)?;
    if wkt.trim().is_empty() {
        return Ok(UNDEFINED);
    }
    let crs = SpatialRef::from_wkt(wkt)?;
    // A code is believed only if it stands for the same system: definitions get edited.
    let claimed = crs.authority().and_then(|code| SpatialRef::from_definition(&code)).ok();
    let candidates = claimed.into_iter().chain([wgs_84]);
    let coded = candidates
        .chain(std::iter::once_with(|| look_alikes(&crs)).flatten())
        .filter(|candidate| is_same(candidate, &crs))
        .find_map(|known| Some((known.auth_name()?, known.auth_code().ok()?, known)));
    Ok(match coded {
        Some((authority, code, known)) => store(&known, &authority, code)?,
        None => store(&crs, "NONE", CUSTOM)?,
    })
}

/// Whether two systems differ in nothing but names and the order of latitude and longitude.
#[expect(unsafe_code, reason = "the gdal crate's comparison takes no options")]
fn is_same(a: &SpatialRef, b: &SpatialRef) -> bool {
    let options = [c"IGNORE_DATA_AXIS_TO_SRS_AXIS_MAPPING=YES".as_ptr(), std::ptr::null()];
    // SAFETY: both handles are live, and the list ends in a null.
    unsafe { gdal_sys::OSRIsSameEx(a.to_c_hsrs(), b.to_c_hsrs(), options.as_ptr()) != 0 }
}

/// Registered systems like `crs`, the likeliest first. An Esri .prj carries no code.
#[expect(unsafe_code, reason = "the gdal crate does not wrap OSRFindMatches")]
fn look_alikes(crs: &SpatialRef) -> Vec<SpatialRef> {
    use std::ptr::null_mut;
    let mut count = 0;
    // SAFETY: GDAL returns `count` handles, which are cloned before their array is freed.
    unsafe {
        let found = gdal_sys::OSRFindMatches(crs.to_c_hsrs(), null_mut(), &mut count, null_mut());
        let clones = (0..count as usize).filter_map(|n| SpatialRef::from_c_obj(*found.add(n)).ok());
        let clones = clones.collect();
        gdal_sys::OSRFreeSRSArray(found);
        clones
    }
}
