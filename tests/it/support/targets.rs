//! Reads a translation back and solves it, whichever solver it was written for.

use std::collections::BTreeSet;

use nfn2dlp::{Dialect, Limits, Options, Program, Source, Strategy, Target};

use super::solver::AnswerSet;

pub const TARGETS: [Target; 4] = [Target::Portable, Target::Clingo, Target::Dlv, Target::Dlv2];

/// Those that take rules with variables.
pub const STRATEGIES: [Strategy; 3] = [Strategy::Auto, Strategy::Rewrite, Strategy::Distribute];

pub fn options(dialect: Dialect, target: Target, strategy: Strategy) -> Options {
    let mut options = Options::default();
    options.dialect = dialect;
    options.target = target;
    options.strategy = strategy;
    options
}

/// A program for clingo that means what `output` means to the target's solver. A query is left out.
pub fn read_back(output: &str, target: Target) -> Result<String, nfn2dlp::Error> {
    let is_query = |line: &str| line.ends_with('?');
    let rules: String = output
        .lines()
        .filter(|line| !is_query(line))
        .flat_map(|line| [line, "\n"])
        .collect();
    if target == Target::Dlv {
        nfn2dlp::translate(
            &rules,
            &options(Dialect::Dlv, Target::Clingo, Strategy::Auto),
        )
    } else {
        Ok(rules)
    }
}

pub fn is_generated(atom: &str) -> bool {
    let name = atom.trim_start_matches('-');
    name.starts_with("aux") || name.starts_with("magic_")
}

/// The answer sets, sorted, each with only the atoms that pass `keep`.
pub fn restricted(sets: &[AnswerSet], keep: impl Fn(&str) -> bool) -> Vec<AnswerSet> {
    let mut sets = sets.to_vec();
    for set in &mut sets {
        set.atoms.retain(|atom| keep(atom));
    }
    sets.sort();
    sets
}

/// Shifts all levels alike, so that the lowest that ever costs something is 0. DLV's levels start at 1.
pub fn with_levels_from_zero(mut sets: Vec<AnswerSet>) -> Vec<AnswerSet> {
    let levels = sets.iter().flat_map(|set| set.costs.keys());
    let lowest = levels.copied().min().unwrap_or(0);
    for set in &mut sets {
        set.costs = set
            .costs
            .iter()
            .map(|(level, &cost)| (level - lowest, cost))
            .collect();
    }
    sets
}

/// What a query's translation must keep.
#[derive(Debug, PartialEq)]
pub struct Consequences {
    pub brave: BTreeSet<String>,
    pub cautious: BTreeSet<String>,
}

/// `None` if there is no answer set.
pub fn consequences(sets: &[AnswerSet]) -> Option<Consequences> {
    let (first, others) = sets.split_first()?;
    let (mut brave, mut cautious) = (first.atoms.clone(), first.atoms.clone());
    for set in others {
        brave = &brave | &set.atoms;
        cautious = &cautious & &set.atoms;
    }
    Some(Consequences { brave, cautious })
}

/// Those of the least cost, the highest level first.
pub fn optimal(sets: &[AnswerSet]) -> Vec<AnswerSet> {
    let levels: BTreeSet<i64> = sets
        .iter()
        .flat_map(|set| set.costs.keys().copied())
        .collect();
    let costs = |set: &AnswerSet| {
        Vec::from_iter(
            levels
                .iter()
                .rev()
                .map(|level| set.costs.get(level).copied().unwrap_or(0)),
        )
    };
    let least = sets.iter().map(costs).min();
    sets.iter()
        .filter(|set| Some(costs(set)) == least)
        .cloned()
        .collect()
}

/// What the built-in evaluator makes of a program in clingo's language, sorted.
pub fn built_in(text: &str, options: &Options) -> Result<Vec<AnswerSet>, nfn2dlp::Error> {
    let program = Program::read(Source::new("test.lp", text, Dialect::Clingo))?;
    converted(
        program
            .evaluator(options)?
            .answer_sets(&Limits::default())?,
    )
}

/// The library's answer sets, sorted.
pub fn converted(
    found: impl Iterator<Item = Result<nfn2dlp::AnswerSet, nfn2dlp::Error>>,
) -> Result<Vec<AnswerSet>, nfn2dlp::Error> {
    let mut sets = Vec::new();
    for set in found {
        let set = set?;
        let paid = set.costs().filter(|&(_, cost)| cost != 0);
        sets.push(AnswerSet {
            atoms: set.atoms().map(str::to_owned).collect(),
            costs: paid.map(|(level, cost)| (level.into(), cost)).collect(),
        });
    }
    sets.sort();
    Ok(sets)
}

pub fn without_costs(sets: Vec<Vec<String>>) -> Vec<AnswerSet> {
    let mut sets: Vec<AnswerSet> = sets
        .into_iter()
        .map(|atoms| AnswerSet {
            atoms: BTreeSet::from_iter(atoms),
            costs: Default::default(),
        })
        .collect();
    sets.sort();
    sets
}
