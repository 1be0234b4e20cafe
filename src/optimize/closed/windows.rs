//! Reads the comparisons of a rule as windows: one quantity lies between two bounds, which may move with another.

use super::ladders::computes_with;
use super::quantities::{Quantity, QuantityOrigin, variables_of};
use crate::optimize::equations::as_link;
use crate::optimize::linear_form::Summands;
use crate::plain::{AggregateFunction, Link, Relation, Rule, Terms, VariableSet};

/// `anchor + start <= target < anchor + end`, for each start and each end.
#[derive(Clone)]
pub struct Window {
    pub target: Quantity,
    pub anchor: Option<Quantity>,
    pub starts: Vec<Summands>,
    pub ends: Vec<Summands>,
    /// It is one comparison of two bare variables and adds nothing, so it suits symbols too.
    pub is_bare: bool,
}

/// `upper - lower + offset >= 0`, where one of the two may be missing. Both are places among the quantities.
struct Difference {
    upper: Option<usize>,
    lower: Option<usize>,
    offset: Summands,
}

/// The windows that together say all that the rule says of their quantities.
pub fn windows(rule: &Rule, all: Vec<Quantity>) -> Option<Vec<Window>> {
    let links = Vec::from_iter(rule.body.iter().filter_map(as_link));
    let mut free = candidates(rule, &links, all);
    let differences = loop {
        let variables = variables_of(&free);
        let own = links
            .iter()
            .filter(|link| !variables_in(link).is_disjoint(&variables));
        match own
            .map(|&link| Ok((link, difference(link, &free)?)))
            .collect::<Result<Vec<_>, VariableSet>>()
        {
            Ok(differences) => break differences,
            Err(kept) => free.retain(|quantity| !kept.contains(&quantity.variable)),
        }
    };
    let mut windows: Vec<Window> = Vec::new();
    for (
        link,
        Difference {
            upper,
            lower,
            offset,
        },
    ) in &differences
    {
        let shares = |other: &Difference| {
            [[*upper, *lower], [*lower, *upper]].contains(&[other.upper, other.lower])
        };
        let mut sharing = differences
            .iter()
            .map(|(_, other)| other)
            .filter(|other| shares(other));
        let (first, is_alone) = (sharing.next()?, sharing.next().is_none());
        // A bound from below on the anchor is one link. But `X <= Y` needs no arithmetic only the other way round.
        let turns = is_alone && !(first.offset.parts.is_empty() && first.offset.constant == 0);
        let (target, anchor) = match (first.upper, first.lower) {
            (Some(upper), Some(lower)) if turns => (lower, Some(upper)),
            (Some(upper), lower) => (upper, lower),
            (None, lower) => (lower?, None),
        };
        let is_own = |window: &Window| {
            window.target.variable == free[target].variable
                && window.anchor.as_ref().map(|it| &it.variable)
                    == anchor.map(|place| &free[place].variable)
        };
        let place = windows.iter().position(is_own).unwrap_or_else(|| {
            let is_bare =
                is_alone && anchor.is_some() && link.left.is_unknown() && link.right.is_unknown();
            let (target, anchor) = (
                free[target].clone(),
                anchor.map(|place| free[place].clone()),
            );
            windows.push(Window {
                target,
                anchor,
                starts: Vec::new(),
                ends: Vec::new(),
                is_bare,
            });
            windows.len() - 1
        });
        if *upper == Some(target) {
            windows[place].starts.push(offset.clone().negated());
        } else {
            windows[place].ends.push(offset.clone().plus(1)?);
        }
    }
    Some(windows)
}

fn variables_in(link: &Link) -> VariableSet {
    &link.left.variables() | &link.right.variables()
}

/// Those that are compared and nothing else, and that are not each other's keys.
fn candidates(rule: &Rule, links: &[Link], all: Vec<Quantity>) -> Vec<Quantity> {
    let extremes = variables_of(all.iter().filter(|it| it.is_extreme()));
    let mut free: Vec<Quantity> = Vec::new();
    for quantity in all {
        let own = Vec::from_iter(
            links
                .iter()
                .filter(|link| variables_in(link).contains(&quantity.variable)),
        );
        let is_entangled = |other: &Quantity| {
            other.keys.variables().contains(&quantity.variable)
                || quantity.keys.variables().contains(&other.variable)
        };
        let needs_a_value = match &quantity.origin {
            QuantityOrigin::Extreme(it) => own
                .iter()
                .any(|link| fails_if_empty(**link, &quantity, it.function, &extremes)),
            _ => !own.is_empty(),
        };
        if needs_a_value
            && quantity.is_only_compared(&rule.body)
            && !rule.head.variables().contains(&quantity.variable)
            && !free.iter().any(is_entangled)
        {
            free.push(quantity);
        }
    }
    free
}

/// A ladder has no rung for `#inf` or `#sup`, so the rule must not fire with those.
fn fails_if_empty(
    link: Link,
    extreme: &Quantity,
    function: AggregateFunction,
    extremes: &VariableSet,
) -> bool {
    [link, link.mirrored()].iter().any(|link| {
        let points_away = match link.relation {
            Relation::Greater | Relation::GreaterOrEqual => function == AggregateFunction::Max,
            Relation::Less | Relation::LessOrEqual => function == AggregateFunction::Min,
            Relation::Equal | Relation::NotEqual => false,
        };
        computes_with(link.left, extreme)
            || *link.left == extreme.term()
                && points_away
                && link.right.variables().is_disjoint(extremes)
    })
}

/// The error has the quantities that must stay in the rule for this comparison.
fn difference(link: Link, free: &[Quantity]) -> Result<Difference, VariableSet> {
    let all = &variables_in(&link) & &variables_of(free);
    let mut offset = Summands::slack(link).ok_or_else(|| all.clone())?;
    let (mut uppers, mut lowers) = (Vec::new(), Vec::new());
    for (place, quantity) in free
        .iter()
        .enumerate()
        .filter(|(_, it)| all.contains(&it.variable))
    {
        match offset.take(&quantity.variable) {
            Some(1) => uppers.push(place),
            Some(-1) => lowers.push(place),
            _ => return Err(all),
        }
    }
    if uppers.len() <= 1 && lowers.len() <= 1 {
        return Ok(Difference {
            upper: uppers.pop(),
            lower: lowers.pop(),
            offset,
        });
    }
    // In `S + D <= T` with a guessed length, the two starts make the window.
    let pairs = uppers.iter().flat_map(|&upper| {
        lowers
            .iter()
            .map(move |&lower| [&free[upper], &free[lower]])
    });
    let alike = Vec::from_iter(pairs.filter(|[upper, lower]| are_alike(upper, lower)));
    match alike[..] {
        [pair] => Err(&all - &variables_of(pair)),
        _ => Err(all),
    }
}

fn are_alike(first: &Quantity, second: &Quantity) -> bool {
    match (&first.origin, &second.origin) {
        (QuantityOrigin::Guess(one, own), QuantityOrigin::Guess(other, its)) => {
            one.predicate() == other.predicate() && own.value == its.value
        }
        _ => false,
    }
}
