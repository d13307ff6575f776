//! The style that QGIS applies to a layer when it is added by itself.

use rusqlite::{Connection, params};

use super::super::qgis_style::Style;
use super::table::GpkgTable;

/// Stores the layer's default style, if it has a column to be styled by.
pub fn store(db: &Connection, table: &GpkgTable) -> rusqlite::Result<()> {
    let Some((style, geometry)) = style_of(table).zip(table.survey) else { return Ok(()) };
    let renderer = style.renderer(geometry.kind);
    let qml = format!(r#"<qgis version="3.22" styleCategories="Symbology">{renderer}</qgis>"#);
    db.execute(
        "INSERT INTO layer_styles (f_table_catalog, f_table_schema, f_table_name,
         f_geometry_column, styleName, styleQML, useAsDefault) VALUES ('', '', ?1, ?2, ?1, ?3, 1)",
        params![table.sheet.name, table.geometry, qml],
    )?;
    Ok(())
}

fn style_of(table: &GpkgTable) -> Option<Style> {
    let column = |name: &str| {
        let position = table.sheet.columns.iter().rposition(|column| column.name == name)?;
        Some(table.columns[position].as_str())
    };
    let special = match table.sheet.name.as_str() {
        "manholes" => column("headroom_dwellings").map(|_| Style::headroom()),
        "crossings" => Some(Style::crossings()),
        "path" | "path_stations" => Some(Style::screened()),
        "fixes" => Some(Style::fixes()),
        "projects" | "project_points" => Some(Style::projects(None)),
        _ => None,
    };
    special.or_else(|| column("worst_severity").or_else(|| column("severity")).map(Style::severity))
}
