//! Streets, lots and buildings, and the load that each pipe takes from them.

use geo::{Coord, Vector2DOps};

use super::land::{COLUMN, ROW, heading, oblong};
use super::model::{District, Load, Street};
use super::output::{Layer, Shape, values};
use super::plan::{BANKS, ROWS_PER_BLOCK, u};
use super::sewers::STATION_SETBACK;

/// From the centre line to the property line.
pub const HALF_STREET: f64 = 30.0;
const HALF_PAVEMENT: f64 = 18.0;
const FRONT_YARD: f64 = 24.0;
const LOTS_PER_SIDE: usize = 2 * ROWS_PER_BLOCK;
const BUILDINGS_PER_PIPE: usize = 4;

#[derive(Clone, Copy, PartialEq)]
enum Use {
    House,
    Flats,
    Shop,
    Park,
}

/// The middle of a lot's frontage, the direction along the street, and that into the lot.
#[derive(Clone, Copy)]
struct Frontage {
    at: Coord,
    along: Coord,
    inward: Coord,
}

pub fn build(district: &mut District) {
    pave(district);
    let mut houses = Vec::new();
    let mut buildings = 0;
    for street in district.streets.clone() {
        for side in [-1.0, 1.0] {
            let remoteness = district
                .land
                .remoteness(u(street.column, 0.0), street.bank.v(street.bottom_row(), 0.0));
            let is_park = !street.is_head && district.chance(0.06);
            for lot in 0..LOTS_PER_SIDE {
                let land_use = if is_park {
                    Use::Park
                } else if street.is_head && lot < 2 && district.chance(0.85) {
                    Use::Flats
                } else if remoteness < 0.16 && !street.is_lane && district.chance(0.7) {
                    Use::Shop
                } else {
                    Use::House
                };
                let frontage = build_lot(district, &street, side, lot, land_use);
                buildings += usize::from(land_use != Use::Park);
                if land_use == Use::House {
                    houses.push(frontage);
                }
            }
        }
    }
    let garages = (BUILDINGS_PER_PIPE * district.pipes.len()).saturating_sub(buildings);
    for n in 0..garages {
        let Frontage { at, along, inward } = houses[n * houses.len() / garages];
        let outline =
            oblong(at + inward * 94.0 + along * district.within(-14.0, 14.0), along, 20.0, 20.0);
        district.draw(Layer::Buildings, Shape::Polygon(outline), values!["garage", 0.0]);
    }
}

fn pave(district: &mut District) {
    let mut centre_lines = Vec::new();
    for street in district.streets.clone() {
        let (bank, rows) = (street.bank, [street.bottom_row(), street.top_row()]);
        if street.is_lane {
            let across = [-HALF_STREET, HALF_STREET].map(|offset| u(street.column, offset));
            let along = [bank.v(rows[0], HALF_STREET), bank.v(rows[1], -HALF_STREET)];
            let outline = district.land.rectangle(across, along);
            district.draw(Layer::Parcels, Shape::Polygon(outline), values!["private lane", 0.0]);
        } else {
            centre_lines.push((bank, [u(street.column, 0.0); 2], rows));
        }
    }
    let mut cross_streets = district.plan.cross_streets();
    cross_streets.sort_by_key(|&(bank, column, row)| (bank as usize, row, column));
    for (bank, column, row) in cross_streets {
        centre_lines.push((bank, [u(column, 0.0), u(column + 1, 0.0)], [row; 2]));
    }
    // One polygon for each unbroken length of road.
    centre_lines.dedup_by(|(bank, us, rows), (last_bank, last_us, last_rows)| {
        let goes_on = bank == last_bank && us[0] == last_us[1] && rows[1] == last_rows[0];
        if goes_on {
            (last_us[1], last_rows[0]) = (us[1], rows[0]);
        }
        goes_on
    });
    if !district.force_mains.is_empty() {
        let drive = [0.0, STATION_SETBACK].map(|offset| u(district.plan.columns - 1, offset));
        centre_lines.extend(BANKS.map(|bank| (bank, drive, [0; 2])));
    }
    for (bank, [u0, u1], [bottom, top]) in centre_lines {
        for (layer, half) in [(Layer::RightsOfWay, HALF_STREET), (Layer::Pavement, HALF_PAVEMENT)] {
            let outline = district
                .land
                .rectangle([u0 - half, u1 + half], [bank.v(bottom, -half), bank.v(top, half)]);
            district.draw(layer, Shape::Polygon(outline), values![]);
        }
    }
}

/// Lots are counted from the top of the block. `side` is -1 upstream and 1 downstream.
fn build_lot(
    district: &mut District,
    street: &Street,
    side: f64,
    lot: usize,
    land_use: Use,
) -> Frontage {
    let block = ROWS_PER_BLOCK as f64 * ROW;
    let edges = [lot, lot + 1].map(|edge| {
        let height = block * (1.0 - edge as f64 / LOTS_PER_SIDE as f64);
        street.bank.v(street.bottom_row(), height.clamp(HALF_STREET, block - HALF_STREET))
    });
    let [front, back] = [HALF_STREET, COLUMN / 2.0].map(|offset| u(street.column, side * offset));
    let (land, middle) = (&district.land, (edges[0] + edges[1]) / 2.0);
    let along = heading(land.at(front, middle + 1.0), land.at(front, middle - 1.0));
    let centre = land.at(front + side * 50.0, middle);
    let frontage =
        Frontage { at: centre - along.left() * side * 50.0, along, inward: along.left() * side };
    let parcel = land.rectangle([front, back], edges);

    let acres = (COLUMN / 2.0) * (edges[0] - edges[1]).abs() / 43_560.0;
    let empty = Load { acres, ..Load::default() };
    let (name, load) = match land_use {
        Use::House => ("single-family", Load { houses: 1.0, ..empty }),
        Use::Flats => ("multifamily", Load { flats: 4.0, ..empty }),
        Use::Shop => ("commercial", Load { trade: 0.35, ..empty }),
        Use::Park => ("park", Load::default()),
    };
    district.pipes[street.pipes[lot / 2]].load += load;
    let dwellings = load.houses + load.flats;
    district.draw(Layer::Parcels, Shape::Polygon(parcel), values![name, dwellings]);
    if land_use != Use::Park {
        let outline = footprint(district, frontage, land_use);
        district.draw(Layer::Buildings, Shape::Polygon(outline), values![name, dwellings]);
    }
    frontage
}

fn footprint(district: &mut District, frontage: Frontage, land_use: Use) -> Vec<Coord> {
    let (width, depth) = match land_use {
        Use::House => (district.within(36.0, 54.0), district.within(32.0, 46.0)),
        _ => (district.within(50.0, 56.0), district.within(60.0, 76.0)),
    };
    let setback = FRONT_YARD + district.within(0.0, 6.0);
    let corners: &[(f64, f64)] = if district.chance(0.25) {
        &[(-0.5, 0.0), (0.5, 0.0), (0.5, 1.0), (0.05, 1.0), (0.05, 0.65), (-0.5, 0.65)]
    } else {
        &[(-0.5, 0.0), (0.5, 0.0), (0.5, 1.0), (-0.5, 1.0)]
    };
    let Frontage { at, along, inward } = frontage;
    corners.iter().map(|&(x, y)| at + along * x * width + inward * (setback + y * depth)).collect()
}
