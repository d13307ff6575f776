//! The table of lift stations, and each one's calculation sheet.

mod calculation;
mod chart;
mod checks;
mod entry;
mod force_main;
mod heads;
mod machinery;
mod missing;
mod page;
mod storage;
mod table;
mod text;
mod values;

pub use calculation::Calculations;
pub use chart::chart;
pub use table::sheet;
pub use values::write_value_tables;
