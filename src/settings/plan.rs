//! `[plan]`: the money that there is for projects, year by year.

use serde::{Deserialize, Deserializer};

use crate::model::units::{Length, Share};

#[derive(Debug, Clone, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct PlanSettings {
    /// For each year. With none, projects are ranked but not scheduled.
    #[serde(deserialize_with = "budget")]
    pub budget: Option<f64>,
    #[serde(deserialize_with = "years")]
    pub years: i16,
    /// Else the year after the report's date.
    #[serde(deserialize_with = "first_year")]
    pub first_year: Option<i16>,
    /// How much prices rise each year after the first.
    #[serde(deserialize_with = "allowance")]
    pub escalation: Share,
    #[serde(deserialize_with = "allowance")]
    pub contingency: Share,
    #[serde(deserialize_with = "longest")]
    pub longest_project: Length,
}

impl Default for PlanSettings {
    fn default() -> Self {
        Self {
            budget: None,
            years: 10,
            first_year: None,
            escalation: Share::ratio(0.0),
            contingency: Share::ratio(0.0),
            longest_project: Length::metres(1500.0),
        }
    }
}

impl PlanSettings {
    /// What must be set aside for a cost, so many years after the first.
    pub fn budgeted(&self, cost: f64, years_on: i16) -> f64 {
        let risen = (1.0 + self.escalation.as_ratio()).powi(years_on.into());
        (cost * risen * (1.0 + self.contingency.as_ratio())).round()
    }
}

fn within<'de, D: Deserializer<'de>, T: Deserialize<'de> + PartialOrd>(
    from: D,
    [least, most]: [T; 2],
    demand: &str,
) -> Result<T, D::Error> {
    super::report::checked(from, |value| least <= *value && *value <= most, demand)
}

fn budget<'de, D: Deserializer<'de>>(from: D) -> Result<Option<f64>, D::Error> {
    within(from, [0.0, 1e15], "must be the money for one year, such as 500000").map(Some)
}

fn years<'de, D: Deserializer<'de>>(from: D) -> Result<i16, D::Error> {
    within(from, [1, 100], "must be from 1 to 100")
}

fn first_year<'de, D: Deserializer<'de>>(from: D) -> Result<Option<i16>, D::Error> {
    within(from, [1900, 2200], "must be a year, such as 2027").map(Some)
}

fn allowance<'de, D: Deserializer<'de>>(from: D) -> Result<Share, D::Error> {
    within(from, [0.0, 2.0].map(Share::ratio), "must be from \"0 %\" to \"200 %\"")
}

fn longest<'de, D: Deserializer<'de>>(from: D) -> Result<Length, D::Error> {
    within(from, [1.0, 1e7].map(Length::metres), "must be a length, such as \"5000 ft\"")
}
