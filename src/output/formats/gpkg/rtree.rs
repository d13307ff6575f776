//! A layer's spatial index, packed by sort-tile-recursive into the tables behind SQLite's R-tree.

use rusqlite::types::ValueRef;
use rusqlite::{Connection, params};

use super::super::wkb::{Bounds, union};
use super::quoted;
use super::rows::insert_many;
use super::table::Table;

const ROOT: i64 = 1;
/// A node is a depth and a count, then an id and four 32-bit bounds for each entry.
const HEADER_BYTES: usize = 4;
const ENTRY_BYTES: usize = 24;

/// A row, or a node of the level below, and its box.
#[derive(Clone, Copy)]
pub struct Entry {
    id: i64,
    bounds: [f32; 4],
}

impl Entry {
    /// Rounds the box outwards, so that it still holds the geometry.
    pub fn new(id: i64, [west, east, south, north]: Bounds) -> Self {
        let down = |x: f64| if f64::from(x as f32) > x { (x as f32).next_down() } else { x as f32 };
        let up = |x: f64| -down(-x);
        Self { id, bounds: [down(west), up(east), down(south), up(north)] }
    }
}

pub fn create(db: &Connection, table: &Table, entries: Vec<Entry>) -> rusqlite::Result<()> {
    let index = format!("rtree_{}_{}", table.sheet.name, table.geometry);
    let sql =
        format!("CREATE VIRTUAL TABLE {} USING rtree(id, minx, maxx, miny, maxy)", quoted(&index));
    db.execute(&sql, [])?;
    pack(db, &index, entries, table.sheet.rows)?;
    db.execute(
        "INSERT INTO gpkg_extensions VALUES (?, ?, 'gpkg_rtree_index',
         'http://www.geopackage.org/spec120/#extension_rtree', 'write-only')",
        params![table.sheet.name, table.geometry],
    )?;
    create_triggers(db, table, &index)
}

fn pack(db: &Connection, index: &str, mut level: Vec<Entry>, rows: usize) -> rusqlite::Result<()> {
    let [nodes, parents, leaves] =
        ["node", "parent", "rowid"].map(|table| quoted(&format!("{index}_{table}")));
    let node_bytes: usize =
        db.query_row(&format!("SELECT length(data) FROM {nodes}"), [], |row| row.get(0))?;
    let capacity = (node_bytes - HEADER_BYTES) / ENTRY_BYTES;
    let mut store_node = db.prepare(&format!("REPLACE INTO {nodes} VALUES (?, ?)"))?;
    let mut last_node = ROOT;
    let mut depth = 0;
    while !level.is_empty() {
        let is_root = level.len() <= capacity;
        tile(&mut level, capacity);
        let mut above = Vec::new();
        // The node that holds each entry, by id, as SQLite is quickest with keys in order.
        let mut holders = vec![None; 1 + if depth == 0 { rows } else { last_node as usize }];
        for entries in level.chunks(capacity) {
            last_node += 1;
            let id = if is_root { ROOT } else { last_node };
            let node = encode(entries, if is_root { depth } else { 0 }, node_bytes);
            store_node.execute(params![id, node])?;
            entries.iter().for_each(|entry| holders[entry.id as usize] = Some(id));
            let bounds = entries.iter().map(|entry| entry.bounds.map(f64::from)).reduce(union);
            above.extend(bounds.filter(|_| !is_root).map(|bounds| Entry::new(id, bounds)));
        }
        let links: Vec<[i64; 2]> =
            (0..).zip(holders).filter_map(|(id, holder)| Some([id, holder?])).collect();
        let table = if depth == 0 { &leaves } else { &parents };
        insert_many(db, table, "(?,?)", 2, links.len(), |link, bind| {
            links[link].iter().try_for_each(|&id| bind(ValueRef::Integer(id)))
        })?;
        level = above;
        depth += 1;
    }
    Ok(())
}

/// Orders entries into upright strips, each from south to north, so that runs are compact.
fn tile(entries: &mut [Entry], capacity: usize) {
    let by_centre = |axis: usize| {
        let centre = move |entry: &Entry| entry.bounds[axis] + entry.bounds[axis + 1];
        move |a: &Entry, b: &Entry| centre(a).total_cmp(&centre(b))
    };
    let strip = entries.len().div_ceil(capacity).isqrt() * capacity;
    entries.sort_by(by_centre(0));
    entries.chunks_mut(strip).for_each(|strip| strip.sort_by(by_centre(2)));
}

fn encode(entries: &[Entry], depth: u16, node_bytes: usize) -> Vec<u8> {
    let mut node = Vec::with_capacity(node_bytes);
    node.extend(depth.to_be_bytes());
    node.extend((entries.len() as u16).to_be_bytes());
    for entry in entries {
        node.extend(entry.id.to_be_bytes());
        node.extend_from_slice(entry.bounds.map(f32::to_be_bytes).as_flattened());
    }
    node.resize(node_bytes, 0);
    node
}

/// The triggers of GeoPackage 1.2.1 annex F.3, which keep the index true when a user edits.
fn create_triggers(db: &Connection, table: &Table, index: &str) -> rusqlite::Result<()> {
    let [layer, key, shape, tree] =
        [&table.sheet.name, &table.key, &table.geometry, index].map(quoted);
    let located = format!("(NEW.{shape} NOTNULL AND NOT ST_IsEmpty(NEW.{shape}))");
    let unlocated = format!("(NEW.{shape} ISNULL OR ST_IsEmpty(NEW.{shape}))");
    let (same, rekeyed) = (format!("OLD.{key} = NEW.{key}"), format!("OLD.{key} != NEW.{key}"));
    let bounds = ["MinX", "MaxX", "MinY", "MaxY"].map(|side| format!("ST_{side}(NEW.{shape})"));
    let add = format!("INSERT OR REPLACE INTO {tree} VALUES (NEW.{key}, {});", bounds.join(", "));
    let remove = format!("DELETE FROM {tree} WHERE id = OLD.{key};");
    let remove_both = format!("DELETE FROM {tree} WHERE id IN (OLD.{key}, NEW.{key});");
    let reshape = format!("UPDATE OF {shape}");
    for (suffix, event, condition, action) in [
        ("insert", "INSERT", &located, &add),
        ("update1", &reshape, &format!("{same} AND {located}"), &add),
        ("update2", &reshape, &format!("{same} AND {unlocated}"), &remove),
        ("update3", "UPDATE", &format!("{rekeyed} AND {located}"), &format!("{remove} {add}")),
        ("update4", "UPDATE", &format!("{rekeyed} AND {unlocated}"), &remove_both),
        ("delete", "DELETE", &format!("OLD.{shape} NOTNULL"), &remove),
    ] {
        let name = quoted(&format!("{index}_{suffix}"));
        db.execute_batch(&format!(
            "CREATE TRIGGER {name} AFTER {event} ON {layer} WHEN {condition} BEGIN {action} END"
        ))?;
    }
    Ok(())
}
