//! The network as a model for EPA SWMM.
