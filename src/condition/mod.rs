//! Condition, risk and what to do first.
