//! What a building or a lot is used for, and which one a service pipe leads to.

use std::sync::LazyLock;

use compact_str::CompactString;

use super::Network;
use crate::model::geometry::{Coord, Segment};
use crate::model::units::{Quantity, SmallArea};
use crate::settings::Role;
use crate::settings::fields::load as field;
use crate::settings::method::LoadSettings;

/// In order of precedence, where a lot has several buildings.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Occupancy {
    /// A shed, a park or an empty lot.
    Unoccupied,
    House,
    /// A duplex or a townhouse.
    Attached,
    Flats,
    /// Any use that is not housing.
    Business,
}

/// The first row that has a word of the land use wins. A `*` stands for any ending.
const WORDS: [(Occupancy, &str); 6] = [
    (Occupancy::Flats, "mobile manufactured"),
    (
        Occupancy::Unoccupied,
        "accessory barn canopy carport deck garage greenhouse parkade parking ruin shed silo tank \
        park vacant open lane road agricultur*",
    ),
    (
        Occupancy::Business,
        "nonresidential non commerc* retail industr* office* institution* school education* church \
        religio* government warehouse hospital hotel motel restaurant shop* store mixed utilit* \
        nursing manufacturing medical civic business factory",
    ),
    (
        Occupancy::Flats,
        "multi* apartment* condo* flats triplex fourplex quadplex fiveplex sixplex dormitory \
        barracks high medium mf mfr",
    ),
    (Occupancy::Attached, "duplex townho* semi semidetached rowhouse terrace* attached two"),
    (Occupancy::House, "single* detached house residen* dwelling home bungalow sf sfr sfd"),
];

impl Occupancy {
    pub fn named(land_use: &str) -> Option<Self> {
        static LISTED: LazyLock<Vec<(Occupancy, &str)>> = LazyLock::new(|| {
            let rows = WORDS.into_iter();
            rows.flat_map(|(its, words)| words.split_whitespace().map(move |it| (its, it)))
                .collect()
        });
        let text = land_use.to_lowercase();
        let words: Vec<&str> = text.split(|c: char| !c.is_alphabetic()).collect();
        let has = |listed: &str| match listed.strip_suffix('*') {
            Some(stem) => words.iter().any(|word| word.starts_with(stem)),
            None => words.contains(&listed),
        };
        LISTED.iter().find(|(_, listed)| has(listed)).map(|row| row.0)
    }

    /// Whether each home stands on its own ground.
    pub fn is_house(self) -> bool {
        matches!(self, Self::House | Self::Attached)
    }
}

/// A building or a lot.
#[derive(Debug, Clone, Copy)]
pub struct Premises {
    pub role: Role,
    pub row: usize,
    pub occupancy: Option<Occupancy>,
    pub dwellings: Option<f64>,
    /// The occupancy is guessed from the size of a footprint.
    pub is_guessed: bool,
}

impl Premises {
    fn recorded(network: &Network, role: Role, row: usize) -> Self {
        let dwellings = network.column(role, field::DWELLINGS).number(row);
        let named = network.column(role, field::LAND_USE).text(row).and_then(Occupancy::named);
        let counted = dwellings.filter(|count| *count >= 1.0).map(|count| match count.round() {
            ..1.5 => Occupancy::House,
            ..2.5 => Occupancy::Attached,
            _ => Occupancy::Flats,
        });
        let occupancy = match named {
            None | Some(Occupancy::House) => counted.or(named),
            _ => named,
        };
        Self { role, row, occupancy, dwellings, is_guessed: false }
    }

    pub fn building(network: &Network, sizes: &LoadSettings, row: usize) -> Self {
        let recorded = Self::recorded(network, Role::Buildings, row);
        let footprint = SmallArea::from_si(network.shape(Role::Buildings, row).area());
        let is_shed = footprint > SmallArea::ZERO && footprint < sizes.least_footprint;
        match recorded.occupancy {
            None if is_shed => Self { occupancy: Some(Occupancy::Unoccupied), ..recorded },
            None if footprint <= sizes.house_footprint => {
                Self { occupancy: Some(Occupancy::House), is_guessed: true, ..recorded }
            }
            // Many layers give a garage the type of its house.
            Some(Occupancy::House) if is_shed && recorded.dwellings.is_none() => {
                Self { occupancy: Some(Occupancy::Unoccupied), ..recorded }
            }
            _ => recorded,
        }
    }

    /// A lot, by its own record, or else by the buildings that stand on it.
    pub fn lot(network: &Network, sizes: &LoadSettings, row: usize) -> Self {
        let recorded = Self::recorded(network, Role::Parcels, row);
        let buildings = network.indexed(Role::Buildings).filter(|_| recorded.occupancy.is_none());
        let (Some(buildings), lot) = (buildings, network.shape(Role::Parcels, row)) else {
            return recorded;
        };
        let mut rows = Vec::new();
        buildings.edges_in(lot.bounds(), |edge| rows.push(edge.feature));
        rows.sort_unstable();
        rows.dedup();
        rows.retain(|row| buildings.shapes.get(*row).centre().is_some_and(|at| lot.holds(at)));
        let all: Vec<_> = rows.into_iter().map(|row| Self::building(network, sizes, row)).collect();
        let occupancy = match all.iter().map(|it| it.occupancy).collect::<Option<Vec<_>>>() {
            Some(known) => Some(known.into_iter().max().unwrap_or(Occupancy::Unoccupied)),
            None => all
                .iter()
                .filter_map(|it| it.occupancy)
                .max()
                .filter(|it| *it > Occupancy::Attached),
        };
        let mut alike = all.iter().filter(|it| it.occupancy == occupancy);
        let dwellings = all.iter().filter_map(|it| it.dwellings).reduce(|a, b| a + b);
        let is_guessed = !all.is_empty() && alike.all(|it| it.is_guessed);
        Self { occupancy, dwellings, is_guessed, ..recorded }
    }

    /// What a service leads to, given the last segment towards its free end: the building that it
    /// reaches, or else the lot that it enters, or else the building that it points at.
    pub fn served(network: &Network, sizes: &LoadSettings, last: Segment) -> Option<Self> {
        const AT_THE_WALL: f64 = 3.0;
        const FRONT_YARD: f64 = 30.0;
        let (buildings, tip) = (network.indexed(Role::Buildings), last.b);
        let rank = |row: usize| {
            let building = Self::building(network, sizes, row);
            (building.occupancy != Some(Occupancy::Unoccupied)).then(|| building.id(network))
        };
        let reached = buildings.and_then(|buildings| {
            let mut holders = Vec::new();
            buildings.holders(tip, |row| holders.extend(rank(row).map(|id| (id, row))));
            let holder = holders.into_iter().min().map(|(_, row)| row);
            holder.or_else(|| Some(buildings.nearest_to(tip, AT_THE_WALL, rank)?.feature))
        });
        let ahead = || {
            let mut met = Vec::new();
            buildings?
                .stretches(Segment::new(tip, tip + last.direction() * FRONT_YARD), |row, span| {
                    met.extend(rank(row).map(|id| ((span.from * 1e3) as i64, id, row)))
                });
            met.into_iter().min().map(|(.., row)| Self::building(network, sizes, row))
        };
        let lot = || network.lot_entered(last).map(|row| Self::lot(network, sizes, row));
        match reached.map(|row| Self::building(network, sizes, row)) {
            Some(building) if building.is_known() => Some(building),
            Some(building) => lot().filter(Self::is_known).or(Some(building)),
            None => lot().or_else(ahead),
        }
    }

    pub fn is_known(&self) -> bool {
        self.occupancy.is_some() && !self.is_guessed
    }

    pub fn id(&self, network: &Network) -> CompactString {
        network.id(self.role, self.row)
    }

    /// What to call it: `building B-12`, or `lot 7`.
    pub fn name(&self, network: &Network) -> String {
        let noun = if self.role == Role::Parcels { "lot" } else { "building" };
        format!("{noun} {}", self.id(network))
    }
}

impl Network {
    /// The smallest parcel that holds a spot.
    pub fn lot_at(&self, at: Coord) -> Option<usize> {
        let (parcels, mut rows) = (self.indexed(Role::Parcels)?, Vec::new());
        parcels.holders(at, |row| rows.push(row));
        if rows.len() < 2 {
            return rows.pop();
        }
        let order =
            |row: &usize| (parcels.shapes.get(*row).area() as i64, self.id(Role::Parcels, *row));
        rows.into_iter().min_by_key(order)
    }

    /// The lot at the free end of a service, which is often drawn only to the property line.
    pub fn lot_entered(&self, last: Segment) -> Option<usize> {
        let beyond = last.direction() * (2.0 * self.settings.boundary_tolerance.in_metres());
        self.lot_at(last.b - last.direction() * 0.05).or_else(|| self.lot_at(last.b + beyond))
    }
}

#[cfg(test)]
mod tests {
    use super::Occupancy::{self, *};

    #[test]
    fn the_more_telling_word_wins() {
        for (text, occupancy) in [
            ("Detached House", Some(House)),
            ("RESIDENTIAL-LOW RISE", Some(House)),
            ("SF-3", Some(House)),
            ("Semi-detached", Some(Attached)),
            ("Multi-Family Residential", Some(Flats)),
            ("Mobile Home Park", Some(Flats)),
            ("Retail and Residence", Some(Business)),
            ("Non-residential", Some(Business)),
            ("Warehouse", Some(Business)),
            ("Residential garage", Some(Unoccupied)),
            ("Other", None),
        ] {
            assert_eq!(Occupancy::named(text), occupancy, "{text}");
        }
    }
}
