//! The pass that plans each rule by itself. Its rewrites are right whatever facts are added later.

use super::catalog::{Catalog, HelperRole};
use super::choose::choose;
use super::context::RuleContext;
use super::join_order::with_computed_keys;
use super::left_alone::can_gain;
use super::parts::place_helpers;
use super::plan::Plan;
use super::search::Planner;
use super::settings::Settings;
use super::trial::Counter;
use crate::plain::{Atoms, Freedom, Program, Rule, Use};

pub fn rewrite(mut program: Program, settings: &Settings) -> Program {
    let rules = Vec::from_iter(program.rules());
    let trials = Counter::new(
        settings.instance.as_ref(),
        &rules,
        settings.constants.clone(),
    );
    let context = RuleContext::new(
        Catalog::of_program(&program),
        std::mem::take(&mut program.names),
        settings.reader,
    );
    let mut planner = Planner::new(context, trials);
    for (part, block) in program
        .blocks_by_part_mut()
        .filter(|(_, block)| block.freedom == Freedom::Change)
    {
        planner.context.part = part;
        let mut whole = Plan::default();
        for rule in block.rules() {
            let plan = plan_for(rule, settings, &mut planner);
            whole.rules.extend(plan.rules);
            whole.notes.extend(plan.notes);
        }
        if !whole.notes.is_empty() {
            block.improve(whole.rules, whole.notes);
        }
    }
    let Planner {
        mut context,
        mut helpers,
        ..
    } = planner;
    for (part, block) in program
        .blocks_by_part_mut()
        .filter(|(_, block)| block.freedom == Freedom::Change)
    {
        context.part = part;
        if !block.improvements().is_empty() {
            block.improve(
                helpers.switch_off_unneeded(block.rules().to_vec(), &mut context),
                [],
            );
        }
    }
    program.names = context.names;
    place_helpers(program, &context.catalog)
}

fn plan_for(rule: &Rule, settings: &Settings, planner: &mut Planner) -> Plan {
    if !can_gain(rule) {
        return Plan::unchanged(rule);
    }
    let mut plan = choose(rule, settings, planner);
    if settings.is_for_clingo {
        help_with_join_order(&mut plan, planner);
    }
    plan
}

/// Only the joins that do the plan's work get help, not its tests and fallbacks.
fn help_with_join_order(plan: &mut Plan, planner: &mut Planner) {
    for rule in std::mem::take(&mut plan.rules) {
        let catalog = &planner.context.catalog;
        let does_work =
            rule.atoms()
                .iter()
                .all(|(atom, usage)| match catalog.role(&atom.predicate()) {
                    None | Some(HelperRole::Part | HelperRole::Member) => true,
                    Some(HelperRole::Pays | HelperRole::Exception) => false,
                    Some(_) => *usage != Use::Derived,
                });
        match does_work
            .then(|| with_computed_keys(&rule, &mut planner.context))
            .flatten()
        {
            Some(helped) => {
                plan.rules.extend(
                    planner
                        .helpers
                        .admit_read_by(&helped, &planner.context.catalog),
                );
                plan.rules.extend(helped);
                plan.notes.insert("computes a key before it is looked up");
            }
            None => plan.rules.push(rule),
        }
    }
}
