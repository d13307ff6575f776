//! Bottlenecks, a failing lift station, and poor laterals.

use super::super::hydraulics::capacity;
use super::super::model::{District, hundredths};
use super::super::plan::Bank;

/// Three lengths of the south collector stay at 8 in, although the town has grown above them.
pub fn choke_collector(district: &mut District) {
    let collector: Vec<usize> =
        (0..district.plan.plant).map(|column| district.outlet(Bank::South, column, 0)).collect();
    let load = |district: &District, pipe: usize| {
        let pipe = &district.pipes[pipe];
        pipe.flow.wet_peak() / capacity(8.0, pipe.slope())
    };
    let Some(run) =
        collector.windows(3).find(|run| run.iter().all(|&pipe| load(district, pipe) > 1.6))
    else {
        return;
    };
    for &pipe in run {
        let done = format!(
            "made 8 in, for a wet peak of {:.0} % of its capacity",
            100.0 * load(district, pipe)
        );
        district.pipes[pipe].diameter = 8.0;
        for rule in ["capacity-dry", "capacity-wet", "surcharge"] {
            district.expect_on_pipe(rule, pipe, &done);
        }
    }
    district.expect_on_pipe("size-reduction", run[0], "made 8 in");
    district.expect_on_node(
        "overflow-risk",
        district.pipes[run[0]].from,
        "lies above three overloaded pipes",
    );
}

pub fn steepen_outfall(district: &mut District) {
    let last = district.pipes.iter().position(|pipe| district.nodes[pipe.to].kind == "outfall");
    let last = last.expect("every district has an outfall");
    let chute = district.cut(last, district.pipes[last].length() - 20.0);
    district.pipes[chute].inverts[1] = hundredths(district.pipes[chute].inverts[0] - 1.4);
    for rule in ["max-velocity", "max-slope"] {
        district.expect_on_pipe(rule, chute, "the last 20 ft of the trunk laid at 7 %");
    }
}

/// The south station is worn out and was built cheaply. The north one stays sound.
pub fn spoil_station(district: &mut District) {
    let (station, main) = (&mut district.stations[1], &mut district.force_mains[1]);
    let inflow = main.flow.wet_peak();
    // Friction falls with the flow, so the curve must drop too if the pump is to deliver less.
    let lift = main.inverts[1] - station.pump_off;
    let share = 0.7 * inflow / station.duty[0];
    station.duty =
        [(share * station.duty[0]).round(), lift + (station.duty[1] - lift) * share * share];
    station.pump_off = station.pump_on - 0.75;
    station.alarm = station.pump_on + 0.5;
    station.standby_power = false;
    (main.material, main.pressure_rating) = ("PVC", Some(35.0));

    let (node, main) = (station.node, main.id.clone());
    for (rule, done) in [
        ("station-capacity", "each pump cut to 70 % of the wet peak"),
        ("wet-well-volume", "the working range cut to 9 in"),
        ("wet-well-levels", "the alarm set 6 in above the start level"),
        ("station-power", "no generator"),
    ] {
        district.expect_on_node(rule, node, done);
    }
    for (rule, done) in [
        ("force-main-velocity", "its pumps cut to 70 % of the wet peak"),
        ("force-main-size", "made of PVC"),
        ("force-main-surge", "rated for 35 psi"),
    ] {
        district.expect(rule, main.clone(), done);
    }
}

pub fn spoil_laterals(district: &mut District) {
    for index in (5..district.laterals.len()).step_by(60) {
        district.laterals[index].diameter = 4.0;
        district.expect("lateral-size", district.laterals[index].id.clone(), "made 4 in");
        let flat = &mut district.laterals[index - 3];
        flat.inverts[0] = hundredths(flat.inverts[1] + 0.004 * flat.length());
        let id = flat.id.clone();
        district.expect("lateral-slope", id, "laid at 0.4 %");
    }
}
