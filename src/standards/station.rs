//! `[station]`: the constants of a standard's lift station calculations.

use super::Param;

pub const PARAMS: &[Param] = &[];
