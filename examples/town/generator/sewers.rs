//! Where the sewers run: down each street to a collector on each bank, and so to the plant.

use geo::{Coord, Vector2DOps};

use super::land::{COLUMN, ROW, heading};
use super::model::{District, Easement, Street};
use super::plan::{BANKS, Bank, ROWS_PER_BLOCK, u};

/// Sewers lie this far downhill of the centre line of the street.
pub const OFFSET: f64 = 5.0;
/// How far a lift station stands beyond the last street.
pub const STATION_SETBACK: f64 = 170.0;
/// Gives about one easement for every ten pipes.
const LANE_SHARE: f64 = 0.128;

pub fn lay(district: &mut District) {
    for bank in BANKS {
        for column in 0..district.plan.columns {
            lay_street(district, bank, column);
        }
        lay_collector(district, bank);
    }
    lay_split(district);
    lay_outfall(district);
}

fn manhole(district: &mut District, u: f64, v: f64) -> usize {
    let land = &district.land;
    district.add_manhole(land.at(u, v), land.valley(u, v), land.year_built(u, v))
}

fn grid_manhole(district: &mut District, bank: Bank, column: usize, row: usize) -> usize {
    if let Some(&node) = district.grid.get(&(bank, column, row)) {
        return node;
    }
    let node = manhole(district, u(column, OFFSET), bank.v(row, -OFFSET));
    district.grid.insert((bank, column, row), node);
    node
}

fn join(district: &mut District, bank: Bank, from: (usize, usize), to: (usize, usize)) -> usize {
    let [from, to] = [from, to].map(|(column, row)| grid_manhole(district, bank, column, row));
    district.add_pipe(from, to)
}

/// Whether a sewer could leave this corner by the cross street, with a good fall.
fn can_turn(district: &District, bank: Bank, column: usize, level: usize) -> bool {
    let (plan, v) = (&district.plan, bank.v(level * ROWS_PER_BLOCK, 0.0));
    let fall =
        district.land.valley(u(column, 0.0), v) - district.land.valley(u(column + 1, 0.0), v);
    column != plan.plant && level < plan.blocks(bank, column) && fall > 0.0125 * COLUMN
}

fn lay_street(district: &mut District, bank: Bank, column: usize) {
    let height = district.plan.height(bank, column);
    let [left, right] = district.plan.flanks(bank, column);
    let mut above_is_lane = false;
    for block in (0..height).rev() {
        let top = (block + 1) * ROWS_PER_BLOCK;
        let turns =
            block > 0 && can_turn(district, bank, column, block + 1) && district.chance(0.2);
        let mut pipes = [0; ROWS_PER_BLOCK];
        for (step, pipe) in pipes.iter_mut().enumerate().skip(usize::from(turns)) {
            *pipe = join(district, bank, (column, top - step), (column, top - step - 1));
        }
        if turns {
            join(district, bank, (column, top), (column + 1, top));
            pipes[0] = pipes[1];
        }
        // With blocks on both sides, the water mains round a lane still form a loop.
        let is_lane =
            !turns && !above_is_lane && block < left.min(right) && district.chance(LANE_SHARE);
        if is_lane {
            reserve_easement(district, &pipes, 20.0);
        }
        above_is_lane = is_lane;
        let first = district.pipes[pipes[0]].from;
        let is_head = district.pipes.iter().all(|pipe| pipe.to != first);
        district.streets.push(Street {
            bank,
            column,
            block,
            pipes,
            is_head,
            is_lane,
            has_laterals: false,
            water: None,

            cross_water: None,
        });
    }
}

fn lay_collector(district: &mut District, bank: Bank) {
    let (last, plant) = (district.plan.columns - 1, district.plan.plant);
    for column in (0..last).filter(|&column| column != plant) {
        join(district, bank, (column, 0), (column + 1, 0));
    }
    if plant == last {
        return;
    }
    let station = manhole(district, u(last, STATION_SETBACK), bank.v(0, -OFFSET));
    district.nodes[station].id = district.id("LS");
    district.nodes[station].kind = "station";
    district.add_pipe(district.grid[&(bank, last, 0)], station);

    let mut main = district.new_pipe("FM", station, district.grid[&(bank, plant, 0)]);
    let beside = |column, offset| district.land.at(u(column, offset), bank.v(0, -17.0));
    let route = std::iter::once(beside(last, STATION_SETBACK - 15.0))
        .chain((plant + 1..=last).rev().map(|column| beside(column, 0.0)))
        .chain([beside(plant, 20.0)]);
    main.line.splice(1..1, route);
    main.kind = "force";
    district.force_mains.push(main);
}

/// A relief sewer, which leaves one long street and rejoins it at the collector.
fn lay_split(district: &mut District) {
    let longest = (district.streets.iter())
        .filter(|street| street.block == 0 && street.is_whole() && !street.is_head)
        .filter(|street| can_turn(district, street.bank, street.column, 1))
        .max_by_key(|street| district.plan.height(street.bank, street.column));
    if let Some(&Street { bank, column, .. }) = longest {
        join(district, bank, (column, ROWS_PER_BLOCK), (column + 1, ROWS_PER_BLOCK));
    }
}

/// The south bank passes under the creek in a siphon, joins the north, and runs to the plant.
fn lay_outfall(district: &mut District) {
    let plant = district.plan.plant;
    let [north, south] = BANKS.map(|bank| district.grid[&(bank, plant, 0)]);
    let [inlet, junction, last, outfall] = [(0, -ROW), (0, ROW), (1, ROW), (2, ROW)]
        .map(|(step, v)| manhole(district, u(plant + step, OFFSET), v));
    district.nodes[outfall].kind = "outfall";
    let crossing =
        [(south, inlet), (inlet, junction)].map(|(from, to)| district.add_pipe(from, to));
    district.pipes[crossing[1]].kind = "siphon";
    let trunk = [(north, junction), (junction, last), (last, outfall)]
        .map(|(from, to)| district.add_pipe(from, to));
    reserve_easement(district, &crossing, 30.0);
    reserve_easement(district, &trunk, 30.0);
    district.nodes[outfall].paved = false;
}

/// Takes a run of pipes off the pavement, and gives each a strip that is mitred to the next.
fn reserve_easement(district: &mut District, run: &[usize], width: f64) {
    let mut points: Vec<Coord> = run.iter().map(|&pipe| district.pipes[pipe].line[0]).collect();
    points.push(district.pipes[run[run.len() - 1]].line[1]);
    let headings: Vec<Coord> = points.windows(2).map(|ends| heading(ends[0], ends[1])).collect();
    points[0] = points[0] - headings[0] * width / 2.0;
    points[run.len()] = points[run.len()] + headings[run.len() - 1] * width / 2.0;
    let end = |n: usize| {
        let (before, after) = (headings[n.saturating_sub(1)], headings[n.min(run.len() - 1)]);
        (points[n], (before + after).left() / (1.0 + before.dot_product(after)))
    };
    for (n, &index) in run.iter().enumerate() {
        let pipe = &mut district.pipes[index];
        pipe.paved = false;
        pipe.easement =
            Some(Easement { ends: [end(n), end(n + 1)], left: width / 2.0, right: width / 2.0 });
        if n > 0 {
            let node = &mut district.nodes[pipe.from];
            (node.paved, node.watertight) = (false, true);
        }
    }
}
