//! What a search finds, as lines of text.

use std::borrow::Borrow;
use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::ground::Listing;
use crate::stable::Search;
use crate::text::{Diagnostic, Failure};

const TOO_MANY_SETS: &str = "there are more answer sets to compare than the limit of";
const NO_ANSWER_SET: &str = "no answer set\n";

/// What the two sides make of one set of facts, a line for each answer set or other answer.
pub struct Results {
    pub source: String,
    pub other: String,
    /// What the lines are, in words.
    pub compared: String,
    /// That of instantiating the source.
    pub effort: usize,
}

/// Invented facts are cut down rather than given the time that the user's own may take.
#[derive(Clone, Copy, PartialEq)]
pub enum Effort {
    Full,
    Small,
}

impl Effort {
    pub fn max_answer_sets(self) -> usize {
        match self {
            Effort::Full => 20_000,
            Effort::Small => 2_000,
        }
    }
}

impl Results {
    pub fn differs(&self) -> bool {
        self.source != self.other
    }

    pub fn has_answer_set(&self) -> bool {
        self.source
            .lines()
            .any(|line| line.starts_with('{') || line.starts_with("brave"))
    }

    /// Whether any atom or cost was there to compare.
    pub fn has_content(&self) -> bool {
        self.source
            .lines()
            .any(|line| line.contains('{') && !line.ends_with("{}"))
    }
}

pub fn answer_sets_in_words(has_costs: bool) -> String {
    format!(
        "answer sets{}, one to one",
        if has_costs { " and their costs" } else { "" }
    )
}

pub fn is_too_many_sets(failure: &Failure) -> bool {
    failure
        .0
        .iter()
        .any(|error| error.message.starts_with(TOO_MANY_SETS))
}

pub struct ListedSet<'a> {
    atoms: Vec<&'a str>,
    /// For each level, the highest first.
    costs: Vec<(i32, i64)>,
}

pub fn line<'a>(label: &str, atoms: impl Iterator<Item = &'a str>) -> String {
    format!("{label}{{{}}}\n", atoms.collect::<Vec<_>>().join(", "))
}

/// Optimal or not.
pub fn all_sets(
    search: Search,
    listing: &Listing,
    most: usize,
) -> Result<Vec<ListedSet<'_>>, Diagnostic> {
    let mut search = search.at_any_cost();
    let mut sets = Vec::new();
    while search.advance()? {
        if sets.len() == most {
            return Err(Diagnostic::limit(format!("{TOO_MANY_SETS} {most}"))
                .help("verify the encoding without its instance"));
        }
        sets.push(ListedSet {
            atoms: listing.select(|atom| search.holds(atom)).collect(),
            costs: search.costs(),
        });
    }
    Ok(sets)
}

/// A level that costs nothing is left out, since only one side may know of it.
pub fn sets_as_text(sets: &[ListedSet], level_raise: i32) -> String {
    let mut lines = Vec::from_iter(
        sets.iter()
            .map(|set| set_as_line(&set.atoms, &set.costs, level_raise)),
    );
    lines.sort_unstable();
    lines.concat()
}

pub fn set_as_line(atoms: &[impl Borrow<str>], costs: &[(i32, i64)], level_raise: i32) -> String {
    let mut text = format!("{{{}}}", atoms.join(", "));
    for (level, cost) in costs.iter().filter(|&&(_, cost)| cost != 0) {
        text += &format!(" [{cost}@{}]", i64::from(*level) - i64::from(level_raise));
    }
    text + "\n"
}

/// For a side that may drop sets: those that it lists, and an optimal one if it lists none.
pub fn sets_that_must_stay<'a>(sets: Vec<ListedSet<'a>>, listed: &str) -> Vec<ListedSet<'a>> {
    let mut counts: FxHashMap<&str, usize> = FxHashMap::default();
    for line in listed.split_inclusive('\n') {
        *counts.entry(line).or_default() += 1;
    }
    let (mut kept, mut dropped) = (Vec::new(), Vec::new());
    for set in sets {
        match counts.get_mut(set_as_line(&set.atoms, &set.costs, 0).as_str()) {
            Some(count) if *count > 0 => {
                *count -= 1;
                kept.push(set);
            }
            _ => dropped.push(set),
        }
    }
    let best = dropped.into_iter().min_by(|a, b| a.costs.cmp(&b.costs));
    let lost = best.filter(|best| kept.iter().all(|set| best.costs < set.costs));
    kept.extend(lost);
    kept
}

/// What `answers` would say of the cheapest of these sets.
pub fn optimal_answers(sets: &[ListedSet]) -> String {
    let Some(least) = sets.iter().map(|set| &set.costs).min() else {
        return NO_ANSWER_SET.to_owned();
    };
    let optimal = || sets.iter().filter(|set| set.costs == *least);
    let brave: BTreeSet<&str> = optimal()
        .flat_map(|set| set.atoms.iter().copied())
        .collect();
    let is_in_all = |atom: &&str| optimal().all(|set| set.atoms.binary_search(atom).is_ok());
    line("brave: ", brave.iter().copied())
        + &line("cautious: ", brave.iter().copied().filter(is_in_all))
}

pub fn answers<L: Borrow<Listing>>(
    prepare: impl Fn() -> Result<(Search, L), Diagnostic>,
) -> Result<String, Diagnostic> {
    let mut text = String::new();
    for (label, brave) in [("brave: ", true), ("cautious: ", false)] {
        let (mut search, listing) = prepare()?;
        let listing = listing.borrow();
        let Some(holds) = search.consequences(&listing.open_atoms(), brave)? else {
            return Ok(NO_ANSWER_SET.to_owned());
        };
        text += &line(label, listing.select(|atom| holds[atom.atom() as usize]));
    }
    Ok(text)
}
