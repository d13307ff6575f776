//! Waivers, and comparison with an earlier run.
