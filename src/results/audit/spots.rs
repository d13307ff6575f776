//! Where findings and crossings are, in the coordinates that files need.

use rayon::prelude::*;

use super::Audit;
use super::finding::NOWHERE;
use crate::input::Frame;
use crate::model::geometry::Coord;

/// NaN is nowhere.
pub struct Spots {
    pub lonlats: Vec<Coord>,
    pub findings: Vec<Coord>,
    pub crossings: Vec<Coord>,
}

impl Spots {
    pub fn new(audit: &Audit) -> Self {
        let frame = &audit.study.network.inputs.frame;
        let moved = |mut points: Vec<Coord>, convert: fn(&Frame, &mut [Coord])| {
            points.par_chunks_mut(50_000).for_each(|chunk| convert(frame, chunk));
            points
        };
        let findings: Vec<Coord> =
            audit.findings.iter().map(|finding| finding.at().unwrap_or(NOWHERE)).collect();
        let crossings = audit.crossings.iter().map(|crossing| crossing.at).collect();
        Self {
            lonlats: moved(findings.clone(), Frame::to_lonlat),
            findings: moved(findings, Frame::to_output),
            crossings: moved(crossings, Frame::to_output),
        }
    }
}
