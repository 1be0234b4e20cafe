//! What a user should know beside the verdict.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::inputs::defined_by;
use super::referee::Referee;
use super::report::{Mismatch, SideNames};
use super::results::Effort;
use super::search::Side;
use super::setup::{Compared, Counterpart};
use crate::plain::Predicate;
use crate::store::Limits;
use crate::syntax::{Declaration, Name, Program, Statement};
use crate::text::abridged;

/// Of the predicates in one remark.
const MAX_NAMED: usize = 5;

fn listed<'a>(predicates: impl Iterator<Item = &'a Predicate>) -> Option<String> {
    let names = Vec::from_iter(predicates.map(|predicate| format!("`{predicate}`")));
    (!names.is_empty()).then(|| abridged(names, MAX_NAMED))
}

/// For a difference between two encodings on all of the source's predicates.
pub fn only_hidden_differ(
    source: &Program,
    other: &Program,
    mismatch: &Mismatch,
    limits: &Limits,
) -> Option<String> {
    let referee = Referee::new(
        source,
        other.clone(),
        Counterpart::Encoding,
        Compared::ShownByEach,
    )
    .ok()?;
    let results = referee.list(&mismatch.facts, Effort::Small, limits).ok()?;
    let remark = "Only a predicate that `#show` hides differs here. `--closed` compares what each side shows.";
    (!results.differs() && referee.by_definition.is_none()).then(|| remark.to_owned())
}

/// For a pass on the source's predicates.
pub fn not_compared([source, other]: &[Side; 2], names: SideNames) -> Option<String> {
    let own =
        listed(other.program.visible.keys().filter(|it| {
            !source.program.visible.contains_key(*it) && !it.name.starts_with("aux_")
        }))?;
    Some(format!(
        "Only {} has {own}, which counted as hidden. `--closed` compares what each side shows, the same in either order.",
        names.other
    ))
}

/// For a pass on two encodings.
pub fn not_varied(source: &Program, has_inputs: bool) -> Option<String> {
    let predicates = source.facts().flat_map(|facts| facts.predicates());
    let predicates = IndexSet::<&Predicate>::from_iter(predicates.map(|(it, _)| it));
    let own = listed(predicates.into_iter()).filter(|_| has_inputs)?;
    Some(format!(
        "The programs state facts for {own}, so no others were tried there. To vary them, move them to an `--instance`."
    ))
}

/// For a difference without added facts.
pub fn instance_on_one_side(sides: &[Side; 2], names: SideNames) -> Option<String> {
    for ([own, other], name) in [([0, 1], names.source), ([1, 0], names.other)] {
        let (own, other) = (&sides[own].program, &sides[other].program);
        let defined = FxHashSet::from_iter(defined_by(other));
        let mut stated = FxHashSet::from_iter(
            own.facts()
                .flat_map(|facts| facts.predicates())
                .map(|(it, _)| it.clone()),
        );
        stated.extend(
            own.rules()
                .filter(|rule| rule.body.is_empty())
                .filter_map(|rule| Some(rule.head.as_atom()?.predicate())),
        );
        let lacking = other
            .visible
            .keys()
            .filter(|it| stated.contains(*it) && !defined.contains(*it));
        if let Some(predicates) = listed(lacking) {
            return Some(format!(
                "Only one side, {name}, has facts for {predicates}. To give an instance to both, name it with `--instance`."
            ));
        }
    }
    None
}

/// For each rule or fact outside `base`, the parameters of its part.
pub fn parts_beside_base(program: &Program) -> Vec<&[Name]> {
    let (mut open, mut parts) = (None, Vec::new());
    for statement in &program.statements {
        match statement {
            Statement::Declaration(part @ Declaration::Part(_, parameters), _) => {
                open = (*part != Declaration::base()).then_some(&parameters[..])
            }
            Statement::Rule(_) | Statement::Facts(_) => parts.extend(open),
            _ => {}
        }
    }
    parts
}
