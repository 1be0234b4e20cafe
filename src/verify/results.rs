//! What a search finds, as lines of text.

use std::collections::BTreeSet;

use crate::ground::Listing;
use crate::stable::Search;
use crate::text::Diagnostic;

const NO_ANSWER_SET: &str = "no answer set\n";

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
            return Err(Diagnostic::limit(format!(
                "there are more answer sets to compare than the limit of {most}"
            ))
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
    let mut lines = Vec::new();
    for set in sets {
        let mut text = format!("{{{}}}", set.atoms.join(", "));
        for (level, cost) in set.costs.iter().filter(|&&(_, cost)| cost != 0) {
            text += &format!(" [{cost}@{}]", i64::from(*level) - i64::from(level_raise));
        }
        lines.push(text + "\n");
    }
    lines.sort_unstable();
    lines.concat()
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

pub fn answers<L: std::borrow::Borrow<Listing>>(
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
