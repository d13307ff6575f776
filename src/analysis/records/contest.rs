//! A recorded value that the records around it contradict.

use compact_str::CompactString;
use rustc_hash::FxHashMap;

use crate::analysis::network::{End, Network, Origin};
use crate::model::geometry::Coord;
use crate::model::units::{Length, Measure, Size, Slope};
use crate::settings::Role;
use crate::settings::fields::Field;

/// One cell of the data.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Holder {
    pub role: Role,
    pub row: usize,
    pub field: &'static Field,
}

impl Holder {
    /// Where the value belongs: at one end of a pipe, or else in the middle of the asset.
    pub fn spot(self, network: &Network) -> Option<Coord> {
        let shape = network.shape(self.role, self.row);
        let end = End::BOTH.into_iter().find(|end| self.field.name.starts_with(end.name()));
        match end.zip(network.lines(self.role)) {
            Some((end, (lines, first))) => {
                Some(shape.ends()?[lines.pipes[first + self.row].recorded_end(end) as usize])
            }
            None => shape.centre(),
        }
    }
}

#[derive(Debug, Clone)]
pub struct Contest {
    pub holder: Holder,
    /// None for a direction.
    pub recorded: Option<Measure>,
    /// What is taken in its place, and by which method.
    pub suggested: Option<(Measure, Origin)>,
    pub slip: Slip,
    pub evidence: Vec<Witness>,
    /// The asset whose contest this one only repeats, where one slip is in several rows.
    pub repeats: Option<(Role, usize)>,
}

/// A stand-in that a column holds this often is the utility's habit, and so one item.
const CUSTOMARY: usize = 10;

/// Makes the contests of a customary stand-in repeat the first of them.
pub(super) fn group_stand_ins(contests: &mut [Contest]) {
    let mut alike: FxHashMap<_, Vec<&mut Contest>> = FxHashMap::default();
    for contest in contests.iter_mut().filter(|contest| contest.slip == Slip::StandIn) {
        let value = contest.recorded.map(|recorded| recorded.si.to_bits());
        let key = (contest.holder.role, contest.holder.field.name, value);
        alike.entry(key).or_default().push(contest);
    }
    for group in alike.into_values().filter(|group| group.len() >= CUSTOMARY) {
        let Holder { role, row, .. } = group[0].holder;
        group.into_iter().skip(1).for_each(|contest| contest.repeats = Some((role, row)));
    }
}

/// How a value most likely came to be wrong.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Slip {
    Unexplained,
    WrongDigit,
    SwappedEnds,
    DepthForLevel,
    OtherUnit,
    OtherDatum,
    /// A stand-in for "unknown", such as 0.
    StandIn,
    CopiedToBlindEnd,
    /// A floor below all its pipes, which need not be a slip at all.
    PerhapsSump,
    /// A slope worked out from a level that is blank or wrong.
    SlopeFromBadLevel,
    Backwards,
}

/// Something that speaks against a value.
#[derive(Debug, Clone)]
pub enum Witness {
    PipeMeets {
        pipe: CompactString,
        invert: Length,
    },
    Floor(Length),
    /// The level that the recorded slope gives.
    RecordedSlope {
        slope: Slope,
        gives: Length,
    },
    /// The depth that the value would give, and the usual one.
    Depth {
        depth: Length,
        usual: Length,
    },
    /// The fall that the value would give; negative for a rise.
    Fall {
        fall: Length,
        run: Length,
    },
    Terrain(Length),
    /// The nearest believed level.
    LevelsBeside(Length),
    Sizes {
        above: Option<Size>,
        below: Option<Size>,
    },
}
