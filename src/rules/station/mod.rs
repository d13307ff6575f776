//! Lift stations and force mains.

pub(super) const RULES: &[super::Rule] = &[];
