//! A sum of subtotals becomes one sum of their parts, so that it need not wait for their values to be listed.
//!
//! ```text
//! spent(D,S) :- dept(D), S = #sum{ C,P : fund(P,D,C) }.
//! :- #sum{ S,D : spent(D,S) } > 90.                      :- #sum{ C,(P,),D : dept(D), fund(P,D,C) } > 90.
//! ```
//!
//! The helper has just that rule, and does not depend on the head. Only the weight uses the subtotal. Equal tuples count
//! once, so the tuple must tell the subtotals apart, and the sum has no other element.
//!
//! No guess picks the subtotals, and each goes into one sum. Otherwise parts that are certain would be listed under that
//! guess, or copied for each sum, where the source has one value.

use super::closing::Closing;
use super::edits::{Edit, Edits};
use super::totals::weighted_elements;
use crate::analysis::Matching;
use crate::optimize::instances::instance;
use crate::optimize::settings::Settings;
use crate::plain::{
    AggregateFunction, Element, FreshVariables, Functor, Literal, Program, Reach, Simple, Term,
    Terms, Variable,
};

pub fn add_up_subtotals(mut program: Program, settings: &Settings) -> Program {
    let mut closing = Closing::new(&mut program, "subtotals", settings.reader);
    let mut edits = Edits::default();
    for number in 0..closing.definitions.rules.len() {
        let mut rule = closing.definitions.rules[number].clone();
        let is_sum = |literal: &Literal| matches!(literal, Literal::Aggregate(it) if it.function == AggregateFunction::Sum);
        if !closing.definitions.may_change(number) || !rule.body.iter().any(is_sum) {
            continue;
        }
        closing.context.turn_to(&rule);
        let mut fresh = FreshVariables::for_rule(&rule);
        for literal in rule
            .body
            .iter_mut()
            .filter(|it| is_sum(it) && !closing.context.is_recursive(it))
        {
            while let Literal::Aggregate(sum) = literal
                && let [only] = &sum.elements[..]
                && let Some(parts) = parts_of(only, &mut fresh, &closing)
            {
                sum.elements = parts;
            }
        }
        if rule != closing.definitions.rules[number] && closing.context.is_safe(&rule) {
            edits.insert(
                number,
                Edit::new(vec![rule], "adds up the parts of the subtotals"),
            );
        }
    }
    closing.finish(program, edits)
}

fn parts_of(
    element: &Element,
    fresh: &mut FreshVariables,
    closing: &Closing,
) -> Option<Vec<Element>> {
    let (globals, mut element) = (element.globals(), element.clone());
    element.each_variable_mut(&mut Variable::make_global);
    let (weight, keys) = element.tuple.split_first()?;
    let subtotal = weight.as_variable().filter(|it| !globals.contains(*it))?;
    let mut body = with_helper_unfolded(&element.condition, weight, fresh, closing)?;
    let place = body
        .iter()
        .position(|it| it.as_assignment().is_some_and(|(own, _)| own == subtotal))?;
    let assignment = body.remove(place);
    let (_, total) = assignment.as_assignment()?;
    let adds_up = matches!(
        total.function,
        AggregateFunction::Count | AggregateFunction::Sum | AggregateFunction::SumPlus
    );
    let is_told_apart = total
        .elements
        .globals()
        .is_subset(&(&Matching::Structural.bound_by(keys) | &globals));
    let is_only_weight = !(&body.variables() | &keys.variables()).contains(subtotal)
        && !total.elements.variables().contains(subtotal);
    let is_used_once = globals.is_subset(&total.elements.globals());
    let is_picked = body.iter().any(|literal| closing.is_open(literal));
    (adds_up && is_told_apart && is_only_weight && keys.is_total()).then_some(())?;
    (is_used_once && !is_picked).then_some(())?;

    let shared: Vec<Simple> = body
        .iter()
        .map(|it| it.as_simple().cloned())
        .collect::<Option<_>>()?;
    let mut parts = weighted_elements(total);
    for part in &mut parts {
        let own = Term::function(Functor::Tuple, part.tuple.split_off(1), total.span);
        part.tuple.extend([&[own], keys].concat());
        part.condition.splice(0..0, shared.iter().cloned());
        let locals = &part.variables() - &globals;
        fresh.rename_some(part, &locals, Reach::Local);
    }
    (!parts.is_empty()).then_some(parts)
}

/// The condition, with the body of its only rule for the guessed atom that gives the weight.
fn with_helper_unfolded(
    condition: &[Simple],
    weight: &Term,
    fresh: &mut FreshVariables,
    closing: &Closing,
) -> Option<Vec<Literal>> {
    let place = condition.iter().position(|it| {
        it.as_positive_atom()
            .is_some_and(|atom| atom.arguments.contains(weight))
    })?;
    let atom = condition[place]
        .as_atom()
        .filter(|it| it.is_single_valued())?;
    let (predicate, definitions) = (atom.predicate(), &closing.definitions);
    let entry = closing.context.catalog.get(&predicate);
    (entry.is_open
        && definitions.normal(&predicate)?.len() == 1
        && !definitions.is_recursive(&predicate))
    .then_some(())?;
    let mut body = Vec::from_iter(condition.iter().cloned().map(Literal::from));
    body.splice(
        place..=place,
        instance(entry.derivations.first()?, atom, fresh),
    );
    Some(body)
}
