//! The types of the CSV files' columns, as a Frictionless Data Package. Without them a script
//! would take the id `007` for a number.

use serde_json::json;

use super::columns::storable_kind;
use crate::model::sheet::{CellKind, Sheet, SheetColumn};

pub fn data_package(tables: &[Sheet]) -> String {
    let resource = |sheet: &Sheet| {
        let field = |column: &SheetColumn| {
            let kind = match storable_kind(column, sheet.rows) {
                CellKind::Integer => "integer",
                CellKind::Real => "number",
                CellKind::Flag => "boolean",
                CellKind::Date => "date",
                CellKind::Text | CellKind::DateTime => "string",
            };
            json!({ "name": column.name, "type": kind })
        };
        json!({
            "name": sheet.name,
            "path": format!("{}.csv", sheet.name),
            "encoding": "utf-8",
            "schema": { "fields": sheet.columns.iter().map(field).collect::<Vec<_>>() },
        })
    };
    format!("{:#}\n", json!({ "resources": tables.iter().map(resource).collect::<Vec<_>>() }))
}
