//! Ranks the projects, and gives each the first year that has the money for it.

use std::cmp::Reverse;

use super::outlook::USUAL_REACH;
use super::{Project, Unfunded};
use crate::results::condition::Priority;
use crate::settings::plan::PlanSettings;
use crate::settings::report::Remedy;

/// An inspection removes no risk, but is ranked as if it removed this part of what it looks at.
const WORTH_OF_KNOWING: f64 = 0.1;

/// Urgent work goes by its risk, whatever it costs. The rest goes by the risk removed for the money.
fn merit(project: &Project) -> impl Ord + Copy + use<> {
    let whole = |value: f64| Reverse((value * 1e9) as i64);
    let is_urgent = project.priority == Priority::Urgent;
    let risk = project.risk.unwrap_or_default();
    let is_enquiry = matches!(project.remedy, Remedy::Inspect | Remedy::Survey | Remedy::Meter);
    let examined = risk * project.length.map_or(1.0, |length| length / USUAL_REACH);
    let gain = if is_enquiry { examined * WORTH_OF_KNOWING } else { project.risk_removed };
    let for_the_money = project.cost.map(|cost| gain / cost.max(1.0));
    let first = if is_urgent { risk } else { for_the_money.unwrap_or_default() };
    // With no prices, the place of its leading action decides.
    (project.priority, whole(first), project.actions.iter().min().copied())
}

/// Sorts and numbers the projects. Each `follows` comes as a place in the list, and leaves as an id.
pub(super) fn rank(projects: &mut [Project]) {
    let mut merits: Vec<_> = projects.iter().map(merit).collect();
    // An upsizing is as pressing as any that waits for it. Those stand later in the list.
    for place in (0..projects.len()).rev() {
        if let Some(below) = projects[place].follows {
            merits[below] = merits[below].min(merits[place]);
        }
    }
    let mut order: Vec<usize> = (0..projects.len()).collect();
    order.sort_by_cached_key(|place| merits[*place]);
    order.into_iter().zip(1..).for_each(|(place, id)| projects[place].id = id);
    for place in 0..projects.len() {
        projects[place].follows = projects[place].follows.map(|below| projects[below].id);
    }
    projects.sort_by_cached_key(|project| project.id);
}

/// What a year does not spend is not carried over.
pub(super) fn into_years(projects: &mut [Project], settings: &PlanSettings, first_year: i16) {
    let Some(budget) = settings.budget else { return };
    let mut left = vec![budget; settings.years as usize];
    for place in 0..projects.len() {
        let below = projects[place].follows.map(|id| projects[id - 1].year);
        let project = &mut projects[place];
        let found = match (project.cost, below) {
            (None, _) => Err(Unfunded::NoPrice),
            (Some(cost), _) if settings.budgeted(cost, 0) > budget => Err(Unfunded::OverOneYear),
            (_, Some(None)) => Err(Unfunded::Waiting),
            (Some(cost), below) => (below.flatten().map_or(0, |it| it - first_year)
                ..settings.years)
                .map(|years_on| (years_on, settings.budgeted(cost, years_on)))
                .find(|(years_on, cost)| *cost <= left[*years_on as usize])
                .ok_or(Unfunded::Spent),
        };
        match found {
            Ok((years_on, cost)) => {
                left[years_on as usize] -= cost;
                (project.year, project.budgeted_cost) = (Some(first_year + years_on), Some(cost));
            }
            Err(why) => project.left_out = Some(why),
        }
    }
}
