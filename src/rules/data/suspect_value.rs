use crate::analysis::network::{Level, Origin};
use crate::analysis::records::{Contest, Holder, Slip, Witness};
use crate::input::{Suspect, SuspectKind};
use crate::rules::prelude::*;
use crate::settings::fields::manhole;

rule! {
    /// A value cannot be right, and was set aside.
    ///
    /// It is a stand-in for "unknown" such as 9999, text that is no number, or a level, size or
    /// slope that the records around it contradict. The message gives the evidence, and what was
    /// taken in its place; `fixes.csv` lists the same for correcting. Where ten rows, or over a tenth of
    /// a column, hold the same stand-in, that is said once, among the assumptions. A stand-in is
    /// a note, and so is what a GIS works out: a depth from a blank, or the slope of a riser.
    /// So is a floor that may be a sump, and a pipe that lies low at both ends as an inverted
    /// siphon does.
    id: "suspect-value",
    scope: Records(ROLES),
    needs: [],
    remedy: Survey, priority: Deferred,
    advice: "Look the value up or survey it, and correct the source or fill in fixes.csv.",
}

const ROLES: &[Role] = {
    use Role::*;
    &[Pipes, ForceMains, Laterals, Manholes, Stations, WaterMains, ReuseMains, Loads, Meters]
};

fn check(study: &Study, role: Role, row: usize, _: &Limits) -> Outcome {
    let unread = study.network.inputs.layers[&role].suspects_of(row);
    // A direction belongs to `reversed-line`.
    let contests = study.records.of(role, row).iter().filter(|it| it.slip != Slip::Backwards);
    if unread.is_empty() && contests.clone().next().is_none() {
        return Ok(Passed);
    }
    let faults = unread.iter().map(|it| describe_suspect(study, it));
    let faults: Vec<String> =
        faults.chain(contests.clone().map(|it| describe_contest(study, it))).collect();
    let mut breach = Breach::from(faults.join(" "));

    let is_minor = |slip| {
        use Slip::*;
        matches!(slip, StandIn | CopiedToBlindEnd | SlopeFromBadLevel | PerhapsSump)
    };
    if unread.iter().all(|it| it.kind == SuspectKind::Marker || is_worked_out(study, role, it))
        && contests.clone().all(|it| is_minor(it.slip))
    {
        breach = breach.at_most(Note);
    }
    if contests.clone().filter(|it| is_dipped(it)).count() == 2 {
        breach = breach
            .unverified("if it is an inverted siphon, laid low on purpose, mark it as one")
            .at_most(Note);
    }
    let mut levels = contests.clone().filter(|it| it.slip != Slip::SlopeFromBadLevel);
    let first = levels.next().filter(|first| levels.all(|it| it.repeats == first.repeats));
    if let Some((role, row)) = first.and_then(|it| it.repeats) {
        breach = breach.following(&RULE, role, row);
    }
    breach.at(contests.clone().next().and_then(|it| it.holder.spot(&study.network))).fail()
}

/// Whether an invert lies as far below its line as a siphon's would, with no slip to explain it.
fn is_dipped(contest: &Contest) -> bool {
    const DEEPEST_DIP: Length = Length::metres(5.0);
    let levels = contest.recorded.zip(contest.suggested);
    let dip = levels.map(|(recorded, (suggested, _))| Length::metres(suggested.si - recorded.si));
    contest.slip == Slip::Unexplained
        && fields::pipe::INVERTS.contains(contest.holder.field)
        && dip.is_some_and(|dip| dip > Length::ZERO && dip <= DEEPEST_DIP)
}

/// Whether an impossible value is only what a GIS works out: the slope of a riser, of a drop pipe or
/// of a pipe under pressure, or a depth from a rim or a floor that is blank.
fn is_worked_out(study: &Study, role: Role, suspect: &Suspect) -> bool {
    const LONGEST_RISER: Length = Length::metres(5.0);
    let network = &study.network;
    let is_blank = |field| network.column(role, field).quantity::<Length>(suspect.row).is_none();
    let is_level = |level: Level| {
        let typed = suspect.text.parse().map(|depth: f64| depth.abs());
        let levels = level.get().map(|level| [level.in_metres(), level.in_feet()]);
        levels
            .zip(typed.ok())
            .is_some_and(|(both, typed)| both.iter().any(|it| (it - typed).abs() < 0.5))
    };
    suspect.kind == SuspectKind::Impossible
        && match network.lines(role) {
            Some((lines, first)) => {
                let pipe = &lines.pipes[first + suspect.row];
                suspect.field == fields::pipe::SLOPE.name
                    && (!pipe.is_open_channel() || pipe.length <= LONGEST_RISER)
            }
            None if role == Role::Manholes && suspect.field == manhole::DEPTH.name => {
                let own = &network.manholes[suspect.row];
                is_blank(manhole::RIM) && is_level(own.invert)
                    || is_blank(manhole::INVERT) && is_level(own.rim)
            }
            None => false,
        }
}

pub fn describe_suspect(
    study: &Study,
    Suspect { column, text, kind, field, .. }: &Suspect,
) -> String {
    let (column, text, meaning) = (column.to_string(), text.to_string(), field.replace('_', " "));
    match kind {
        SuspectKind::Marker => stand_in(study, column, text),
        SuspectKind::Impossible => impossible(study, column, text, meaning),
        SuspectKind::Unreadable => unreadable(study, column, text, meaning),
    }
}

/// What is wrong, the evidence, and what is taken instead.
pub fn describe_contest(study: &Study, contest: &Contest) -> String {
    // As the source has it, so that the value can be found in the table.
    let Holder { role, row, field } = contest.holder;
    let layer = &study.network.inputs.layers[&role];
    let column = layer.column_holding(*field, row, study.settings.data_units);
    let own = |si: f64| column.as_ref().map_or(si, |column| column.to_source(si));
    let level = |level: &Length| own(level.si());
    let evidence = contest.evidence.iter().map(|evidence| match evidence {
        Witness::PipeMeets { pipe, invert } => pipe_meets(study, pipe, level(invert)),
        Witness::Floor(floor) => floor_is(study, level(floor)),
        Witness::RecordedSlope { slope, gives } => slope_gives(study, *slope, level(gives)),
        Witness::Depth { depth, .. } if *depth <= Length::ZERO => above_ground(study, -*depth),
        Witness::Depth { depth, usual } => odd_depth(study, *depth, *usual),
        Witness::Fall { fall, run } if *fall < Length::ZERO => climbs(study, -*fall, *run),
        Witness::Fall { fall, run } => plunges(study, *fall, *run),
        Witness::Terrain(ground) => terrain_is(study, level(ground)),
        Witness::LevelsBeside(near) => nearest_is(study, level(near)),
        Witness::Sizes { above, below } => {
            let [above, below] = [(above, "above"), (below, "below")]
                .map(|(size, side)| size.map(|size| size_is(study, side, size)));
            above.into_iter().chain(below).collect::<Vec<_>>().join(", and ")
        }
    });
    let evidence = Some(evidence.collect::<Vec<_>>().join("; ")).filter(|all| !all.is_empty());
    let evidence = evidence.map(|all| format!(": {all}"));
    let Some(recorded) = contest.recorded else { return backwards(study, evidence) };
    let fault = match contest.slip {
        Slip::WrongDigit => "seems to have a wrong digit",
        Slip::SwappedEnds => "seems to be swapped with the other end's",
        Slip::DepthForLevel => "seems to be a depth, typed as a level",
        Slip::OtherUnit => "seems to be in another unit",
        Slip::OtherDatum => "seems to be on another datum",
        Slip::StandIn => "seems to stand for unknown",
        Slip::CopiedToBlindEnd => "is a copy of the other end's, with no manhole to measure it in",
        Slip::PerhapsSump => "is wrong, unless the manhole has a sump or is a wet well",
        Slip::SlopeFromBadLevel => "was worked out from an invert that is blank or wrong",
        Slip::Unexplained | Slip::Backwards => "disagrees with the records around it",
    };
    let instead = match contest.suggested {
        Some((size, _)) if size.dimension == Dimension::Size => likely_size(study, own(size.si)),
        Some((value, Origin::Slip | Origin::Recorded)) => taken(study, own(value.si), None::<&str>),
        Some((value, origin)) => {
            taken(study, own(value.si), Some(format!(", {}", origin.method())))
        }
        None => missing(study),
    };
    contested(study, field.name.replace('_', " "), own(recorded.si), fault, evidence, instead)
}

wording! {
    stand_in(column, text) -> String:
        "Column {column} holds {text}, a stand-in for an unknown value.";
    impossible(column, text, meaning) -> String:
        "Column {column} holds {text}, which is not a possible {meaning}.";
    unreadable(column, text, meaning) -> String:
        "Column {column} holds \"{text}\", which cannot be read as the {meaning}.";
    contested(field, value, fault, evidence, instead) -> String:
        "The {field}, {value}, {fault}{evidence}. {instead}";
    backwards(evidence) -> String:
        "It seems to be recorded against its flow{evidence}. It is taken the other way round.";
    taken(value, method) -> String: "It is taken as {value}{method}.";
    likely_size(size) -> String: "It is likely {size}, and is treated as missing.";
    missing() -> String: "It is treated as missing.";
    pipe_meets(pipe, invert) -> String: "pipe {pipe} has its invert there at {invert}";
    floor_is(floor) -> String: "the manhole's floor is at {floor}";
    slope_gives(slope, level) -> String: "the recorded slope of {slope} gives {level}";
    above_ground(height) -> String: "the invert would be {height} above the rim";
    odd_depth(depth, usual) -> String: "the sewer would be {depth} deep, where {usual} is usual";
    climbs(rise, run) -> String: "the pipe would rise {rise} in {run}";
    plunges(fall, run) -> String: "the pipe would fall {fall} in {run}";
    terrain_is(ground) -> String: "the terrain is at {ground}";
    nearest_is(level) -> String: "the nearest level around it is {level}";
    size_is(side, size) -> String: "the pipe {side} is {size}";
}
