//! Chooses what becomes of a rule, so that it does no harm.
//!
//! Where the facts are at hand, the grounder counts which plan is best. Otherwise the best by estimates goes into the
//! output beside its source, under a switch. Where no switch can be had, only helpers that cannot outgrow their input do.

use super::catalog::HelperRole;
use super::context::{Audience, with_body};
use super::equations::plainly_spelt;
use super::helpers::{negated, where_any_holds};
use super::plan::{Plan, is_linear};
use super::search::{Aim, Planner};
use super::settings::{Settings, Variant};
use super::shadows::has_quick_shadow;
use super::switch::Switch;
use super::trial::CountResult;
use crate::plain::{Head, Rule};

/// Where counting has shown the gain, a switch may add this much to the cost.
const MAX_SHARE_OF_SWITCH: f64 = 0.1;

/// The rules for the output, with those of the helpers that are not in it yet.
pub fn choose(source: &Rule, settings: &Settings, planner: &mut Planner) -> Plan {
    planner.context.turn_to(source);
    let rule = plainly_spelt(source);
    let mut estimated = planner.plans(&rule, Aim::Plausible);
    if settings.variant == Variant::RunnersUp && estimated.len() > 1 {
        estimated.remove(0);
    }
    let choice = match count(source, &rule, &estimated, planner) {
        CountResult::Source => None,
        CountResult::Best(plan, _) if settings.has_all_facts => Some((plan, None)),
        CountResult::Best(plan, cost) => {
            let switch = cheap_switch(&rule, &plan, cost.total(), planner);
            Some((plan, switch))
        }
        CountResult::NoFacts => harmless_choice(&rule, estimated, planner),
        CountResult::OverBudget => switched_choice(&rule, &estimated, planner)
            .filter(|(_, switch)| is_on(switch, planner) != Some(false))
            .map(|(plan, switch)| (plan, Some(switch))),
    };
    match choice {
        Some((plan, switch)) => admit(source, plan, switch.as_ref(), planner),
        None => Plan::unchanged(source),
    }
}

/// With facts, bolder plans are tried too.
fn count(source: &Rule, rule: &Rule, estimated: &[Plan], planner: &mut Planner) -> CountResult {
    // Counting grounds `base` alone.
    if !planner.context.part.is_base() || !planner.trials.has_facts_for(source) {
        return CountResult::NoFacts;
    }
    let mut plans = estimated.to_vec();
    for aim in [Aim::Actual, Aim::Dense] {
        for plan in planner.plans(rule, aim) {
            if !plans.contains(&plan) {
                plans.push(plan);
            }
        }
    }
    planner
        .trials
        .best(source, estimated.first(), plans, &planner.context.catalog)
}

/// For the facts that may yet be added. It must agree with the count on those at hand.
fn cheap_switch(rule: &Rule, plan: &Plan, cost: f64, planner: &mut Planner) -> Option<Switch> {
    if !needs_switch(rule, plan, planner) {
        return None;
    }
    let switch = switch_for(rule, plan, planner)?;
    let (holds, price) = planner
        .trials
        .test(&rules_of_test(&switch, planner), &switch.pays)?;
    (holds && price.total() <= MAX_SHARE_OF_SWITCH * cost).then_some(switch)
}

fn is_on(switch: &Switch, planner: &mut Planner) -> Option<bool> {
    let rules = rules_of_test(switch, planner);
    planner
        .trials
        .test(&rules, &switch.pays)
        .map(|(holds, _)| holds)
}

fn rules_of_test(switch: &Switch, planner: &Planner) -> Vec<Rule> {
    let user = Rule::new(
        Head::FALSE,
        vec![switch.pays.clone().into()],
        switch.pays.span,
    );
    let mut rules = planner.helpers.completed(&[user], &planner.context.catalog);
    rules.pop();
    rules
}

fn harmless_choice(
    rule: &Rule,
    estimated: Vec<Plan>,
    planner: &mut Planner,
) -> Option<(Plan, Option<Switch>)> {
    let best = estimated.first()?;
    if !needs_switch(rule, best, planner) {
        return Some((best.clone(), None));
    }
    if let Some((plan, switch)) = switched_choice(rule, &estimated, planner) {
        return Some((plan, Some(switch)));
    }
    let linear = planner.plans(rule, Aim::Linear).into_iter().next()?;
    Some((linear, None))
}

fn switched_choice(rule: &Rule, plans: &[Plan], planner: &mut Planner) -> Option<(Plan, Switch)> {
    plans
        .iter()
        .find_map(|plan| Some((plan.clone(), switch_for(rule, plan, planner)?)))
}

/// Passes over a predicate cost no more than a test would, if its rules had to be copied for that.
fn needs_switch(rule: &Rule, plan: &Plan, planner: &Planner) -> bool {
    let context = &planner.context;
    !is_linear(&plan.rules, &context.catalog) || has_quick_shadow(&rule.body, context)
}

fn switch_for(rule: &Rule, plan: &Plan, planner: &mut Planner) -> Option<Switch> {
    let context = &mut planner.context;
    let catalog = &context.catalog;
    // A grounder leaves a join of facts at its first match, which no count foresees.
    let is_open = rule.body.iter().any(|literal| catalog.is_open(literal));
    // The shadow of a recursion takes as many steps as the recursion. Only a chain makes up for that.
    let is_recursive = rule
        .body
        .iter()
        .any(|literal| context.is_recursive(literal));
    let has_chain = (plan.rules.iter()).any(|rule| {
        matches!(
            catalog.helper_defined_by(rule),
            Some((_, HelperRole::Beyond))
        )
    });
    // Classic DLV may bound the numbers that a test computes.
    if !is_open || is_recursive && !has_chain || context.reader == Audience::ClassicDlv {
        return None;
    }
    let switch = Switch::new(rule, &plan.rules, context)?;
    let rules = rules_of_test(&switch, planner);
    rules
        .iter()
        .all(|rule| planner.context.is_safe(rule))
        .then_some(switch)
}

fn admit(source: &Rule, mut plan: Plan, switch: Option<&Switch>, planner: &mut Planner) -> Plan {
    if let Some(switch) = switch {
        let is_on = where_any_holds(&[&switch.pays], &mut planner.context);
        for rule in &mut plan.rules {
            if planner.context.catalog.helper_defined_by(rule).is_none() {
                rule.body.push(is_on.clone());
            }
        }
        plan.rules.push(with_body(
            source,
            &[&source.body, &[negated(switch.pays.clone())]],
        ));
        plan.notes
            .insert("keeps the source for facts on which that does not pay");
    }
    plan.rules = planner
        .helpers
        .admit(&plan.rules, switch, &planner.context.catalog);
    if let Some(switch) = switch {
        // A reader wants to see the rewrite before its test.
        let catalog = &planner.context.catalog;
        plan.rules.sort_by_key(|rule| {
            let helper = catalog.helper_defined_by(rule);
            helper.is_some_and(|(_, role)| switch.guard_of(role).is_none())
        });
    }
    plan
}
