//! A layer's spatial index, packed along a Hilbert curve into the tables behind SQLite's R-tree.

use std::io;

use rusqlite::{Connection, params};

use super::super::wkb::{Envelope, union};
use super::pages::{Pages, TableTree};
use super::record::RowBytes;
use super::table::GpkgTable;
use super::{quoted, root_page};
use crate::model::geometry::along_a_curve;

const ROOT: u32 = 1;
/// A node is a depth and a count, then an id and four 32-bit bounds for each entry.
const HEADER_BYTES: usize = 4;
const ENTRY_BYTES: usize = 24;

/// A row, or a node of the level below, and its box.
#[derive(Clone, Copy)]
pub struct IndexEntry {
    id: u32,
    bounds: [f32; 4],
}

impl IndexEntry {
    /// Rounds the box outwards, so that it still holds the geometry.
    pub fn new(id: u32, [west, east, south, north]: Envelope) -> Self {
        let down = |x: f64| if f64::from(x as f32) > x { (x as f32).next_down() } else { x as f32 };
        let up = |x: f64| -down(-x);
        Self { id, bounds: [down(west), up(east), down(south), up(north)] }
    }
}

/// An empty index: the size that SQLite chose for its nodes, and its tables' root pages.
pub struct Index {
    node_bytes: usize,
    nodes: u32,
    parents: u32,
    leaves: u32,
}

impl Index {
    pub fn create(db: &Connection, table: &GpkgTable) -> rusqlite::Result<Self> {
        let name = format!("rtree_{}_{}", table.sheet.name, table.geometry);
        let columns = "id, minx, maxx, miny, maxy";
        db.execute(&format!("CREATE VIRTUAL TABLE {} USING rtree({columns})", quoted(&name)), [])?;
        db.execute(
            "INSERT INTO gpkg_extensions VALUES (?, ?, 'gpkg_rtree_index',
             'http://www.geopackage.org/spec120/#extension_rtree', 'write-only')",
            params![table.sheet.name, table.geometry],
        )?;
        create_triggers(db, table, &name)?;
        let [nodes, parents, leaves] =
            ["node", "parent", "rowid"].map(|end| format!("{name}_{end}"));
        let size = format!("SELECT length(data) FROM {}", quoted(&nodes));
        Ok(Self {
            node_bytes: db.query_row(&size, [], |row| row.get(0))?,
            nodes: root_page(db, &nodes)?,
            parents: root_page(db, &parents)?,
            leaves: root_page(db, &leaves)?,
        })
    }

    /// Indexes the entries of a table of `rows` rows.
    pub fn pack(&self, pages: &mut Pages, entries: Vec<IndexEntry>, rows: usize) -> io::Result<()> {
        let capacity = (self.node_bytes - HEADER_BYTES) / ENTRY_BYTES;
        let centre =
            |IndexEntry { bounds: [west, east, south, north], .. }| [west + east, south + north];
        let mut level: Vec<IndexEntry> =
            along_a_curve(&entries, centre).into_iter().map(|at| entries[at]).collect();
        drop(entries);
        // Nodes, the node above each node and the node that holds each row, all by id less one.
        let mut nodes = vec![Vec::new()];
        let (mut parents, mut leaves) = (vec![None], vec![None; rows]);
        for depth in 0.. {
            let holders = if depth == 0 { &mut leaves } else { &mut parents };
            let mut link = |entries: &[IndexEntry], node: u32| {
                entries.iter().for_each(|entry| holders[entry.id as usize - 1] = Some(node));
            };
            if level.len() <= capacity {
                link(&level, ROOT);
                nodes[0] = encode(&level, depth, self.node_bytes);
                break;
            }
            let mut above = Vec::new();
            for entries in level.chunks(capacity) {
                nodes.push(encode(entries, 0, self.node_bytes));
                let id = nodes.len() as u32;
                link(entries, id);
                let bounds = entries.iter().map(|entry| entry.bounds.map(f64::from)).reduce(union);
                above.extend(bounds.map(|bounds| IndexEntry::new(id, bounds)));
            }
            parents.resize(nodes.len(), None);
            level = above;
        }
        let link = |record: &mut RowBytes, node: u32| record.integer(node.into());
        store(pages.table(self.leaves), leaves, link)?;
        store(pages.table(self.parents), parents, link)?;
        store(pages.table(self.nodes), nodes.iter().map(Some), |record, node| {
            record.blob(|blob| blob.extend_from_slice(node));
        })
    }
}

/// Fills a table of one value for each key, counting keys from one.
fn store<T>(
    mut tree: TableTree,
    values: impl IntoIterator<Item = Option<T>>,
    put: impl Fn(&mut RowBytes, T),
) -> io::Result<()> {
    let (mut record, mut bytes) = (RowBytes::default(), Vec::new());
    for (key, value) in (1..).zip(values) {
        let Some(value) = value else { continue };
        put(&mut record, value);
        bytes.clear();
        record.finish(&mut bytes);
        tree.push(key, &bytes)?;
    }
    tree.finish()
}

fn encode(entries: &[IndexEntry], depth: u16, node_bytes: usize) -> Vec<u8> {
    let mut node = Vec::with_capacity(node_bytes);
    node.extend(depth.to_be_bytes());
    node.extend((entries.len() as u16).to_be_bytes());
    for entry in entries {
        node.extend(u64::from(entry.id).to_be_bytes());
        node.extend_from_slice(entry.bounds.map(f32::to_be_bytes).as_flattened());
    }
    node.resize(node_bytes, 0);
    node
}

/// The triggers of GeoPackage 1.2.1 annex F.3, which keep the index true when a user edits.
fn create_triggers(db: &Connection, table: &GpkgTable, index: &str) -> rusqlite::Result<()> {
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
