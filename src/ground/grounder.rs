//! Grounds a program one component after the other, and its constraints last.

use super::database::Database;
use super::externals::Externals;
use super::goal::{CompiledRule, Goal};
use super::schedule::ground_component;
use super::settle::settle;
use super::split::CompiledComponent;
use crate::analysis::{Dependencies, Standard, growth};
use crate::nested::NestedRule;
use crate::plain::{Atom, Directive, Predicate, Program, Rule};
use crate::store::{Cancelled, GroundProgram, Limits, Truth};
use crate::text::{Diagnostic, Span};

/// How much the grounder leaves to later steps.
pub enum Simplify<'a> {
    /// Every literal stays, even a fact.
    Nothing,
    /// It drops the literals that facts decide.
    ByFacts,
    /// After each recursive component it also asks for the well-founded model of that component's rules.
    ByModel(&'a mut dyn FnMut(&GroundProgram) -> Result<Vec<Truth>, Cancelled>),
}

pub struct Grounding {
    pub database: Database,
    /// For each constraint, the first of its ground rules. They come last, and in this order.
    pub constraints: Vec<(u32, Span)>,
}

/// `program` is what `rewrite` makes for the evaluator. Its facts, and `rules` in place of its rules, are grounded.
pub fn ground(
    program: &Program,
    rules: &[Rule],
    mut simplify: Simplify,
    externals: Externals,
    limits: &Limits,
) -> Result<Grounding, Diagnostic> {
    let mut database =
        Database::with_facts(program, !matches!(simplify, Simplify::Nothing), limits)?;
    let has_externals = rules.iter().any(|rule| declared_external(rule).is_some());
    let constraints = ground_rules(rules, has_externals, &mut simplify, &mut database)?;
    let last_rule = constraints.last().map_or(Span::default(), |last| last.1);
    database
        .collect_costs()
        .map_err(|stop| stop.at(last_rule, limits))?;
    database.assign_externals(externals);
    if has_externals && let Simplify::ByModel(model) = simplify {
        let tables = Vec::from_iter(0..database.tables.len() as u32);
        settle(&mut database, &tables, 1, 0, model)?;
    }
    Ok(Grounding {
        database,
        constraints,
    })
}

pub(super) fn declared_external(rule: &Rule) -> Option<&Atom> {
    match rule.head.as_directive()? {
        Directive::External { atom, .. } => Some(atom),
        _ => None,
    }
}

/// Gives the first ground rule of each constraint.
///
/// Which atoms are external depends on what grounding leaves open, so with `has_externals` that is no less than in clingo.
pub(super) fn ground_rules(
    rules: &[Rule],
    has_externals: bool,
    simplify: &mut Simplify,
    database: &mut Database,
) -> Result<Vec<(u32, Span)>, Diagnostic> {
    let mut constraints = Vec::new();
    for module in Dependencies::of(rules).modules() {
        database.values.meter.limits.cancellation.check()?;
        let rules: Vec<&Rule> = module.rules.iter().map(|&index| &rules[index]).collect();
        if module.predicates.is_empty() {
            for rule in rules {
                constraints.push((database.program.rule_count(), rule.origin));
                ground_module(&[], &[rule], simplify, database)?;
            }
        } else if has_externals {
            ground_module(&module.predicates, &rules, &mut Simplify::ByFacts, database)?;
        } else {
            ground_module(&module.predicates, &rules, simplify, database)?;
        }
    }
    Ok(constraints)
}

pub(super) fn ground_module(
    predicates: &[&Predicate],
    rules: &[&Rule],
    simplify: &mut Simplify,
    database: &mut Database,
) -> Result<(), Diagnostic> {
    let mut component = CompiledComponent::default();
    component.tables.extend(
        predicates
            .iter()
            .map(|predicate| database.table_of(predicate)),
    );
    // An earlier step may have completed them.
    for &table in &component.tables {
        database.table_mut(table).is_complete = false;
    }
    for rule in rules {
        component.add(rule, database)?;
    }
    let tables = component.tables.clone();
    let first_atom = database.program.atom_count as u32;
    let first_rule = database.program.rule_count();
    let is_recursive = component
        .rules
        .iter()
        .any(|rule| reads_incomplete_table(rule, database));
    let makes_terms =
        !component.postponed.is_empty() || component.rules.iter().any(CompiledRule::makes_terms);
    database.values.meter.may_not_end = is_recursive && makes_terms && may_grow(rules);
    ground_component(component, database)?;
    database.values.meter.may_not_end = false;
    // An atom of a postponed construct may be left without a rule, so it counts as well.
    let has_grown = database.program.rule_count() > first_rule
        || database.program.atom_count as u32 > first_atom;
    if let Simplify::ByModel(model) = simplify
        && is_recursive
        && has_grown
    {
        settle(database, &tables, first_atom, first_rule, model)?;
    }
    Ok(())
}

fn reads_incomplete_table(rule: &CompiledRule, database: &Database) -> bool {
    let mut goals = rule.goals.iter();
    goals.any(
        |(goal, _)| matches!(goal, Goal::Atom(call, _) if !database.table(call.table).is_complete),
    )
}

fn may_grow(rules: &[&Rule]) -> bool {
    let rules: Vec<NestedRule> = rules.iter().map(|&rule| rule.clone().into()).collect();
    !growth(&rules, false, Standard::Proof).is_empty()
}
