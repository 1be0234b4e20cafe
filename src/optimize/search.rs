//! Searches for plans by estimates: again and again the rewrite that should gain most.

use std::ops::Range;

use indexmap::IndexSet;

use super::catalog::HelperRole;
use super::context::RuleContext;
use super::estimate::{Estimator, Scenario};
use super::gain::{InstanceShape, worthwhile_ratio};
use super::helpers::Helpers;
use super::plan::{Plan, is_linear};
use super::trial::Counter;
use super::{chains, counting, decompose, extremes};
use crate::plain::{Predicate, Rule};

/// The most rewrites in one plan.
const MAX_REWRITES: usize = 16;
/// The best first step need not lead to the best plan, so this many are followed up.
const FIRST_STEPS: usize = 4;

struct Rewrite {
    /// Each proposal is some rules that can take the place of the given one.
    proposals: fn(&Rule, &mut RuleContext) -> Vec<Vec<Rule>>,
    note: &'static str,
}

const REWRITES: [Rewrite; 4] = [
    Rewrite {
        proposals: counting::proposals,
        note: "counts instead of listing what differs",
    },
    Rewrite {
        proposals: chains::proposals,
        note: "follows the sorted values instead of comparing all pairs",
    },
    Rewrite {
        proposals: extremes::proposals,
        note: "finds the extreme along the sorted values",
    },
    Rewrite {
        proposals: decompose::proposals,
        note: "joins a part first and drops its variables",
    },
];

/// What a search looks for.
#[derive(Clone, Copy, PartialEq)]
pub enum Aim {
    /// A win on the imagined instances together, and little loss on any.
    Plausible,
    /// The same, by helpers that cannot outgrow what they read.
    Linear,
    /// A win on the densest imagined instance.
    Dense,
    /// A win on the facts at hand.
    Actual,
}

impl Aim {
    /// Places among the scenarios.
    fn scenarios(self) -> Range<usize> {
        match self {
            Aim::Plausible | Aim::Linear => 0..4,
            Aim::Dense => 3..4,
            Aim::Actual => 4..5,
        }
    }
}

pub struct Planner {
    pub context: RuleContext,
    pub trials: Counter,
    pub helpers: Helpers,
    scenarios: [Scenario; 5],
}

/// One search for a plan.
struct PlanSearch {
    aim: Aim,
    /// Without the rules of the helpers that are in the output already.
    plan: Plan,
    new_helpers: IndexSet<Predicate>,
    rewrite_count: usize,
    /// The helpers whose rules are being improved. A step that used one would define it by itself.
    unfinished: Vec<Predicate>,
}

/// One rewrite of one rule.
struct RewriteStep {
    note: &'static str,
    rules: Vec<Rule>,
    /// The cost afterwards over the cost before.
    ratio: f64,
}

/// What a rule costs in one scenario.
struct Baseline {
    scenario: usize,
    inputs: f64,
    own: f64,
}

impl Planner {
    pub fn new(context: RuleContext, trials: Counter) -> Planner {
        let imagined = |shape| Scenario::new(shape, false);
        let scenarios = [
            imagined(InstanceShape::KEYED),
            imagined(InstanceShape::SMALL),
            imagined(InstanceShape::SPARSE),
            imagined(InstanceShape::DENSE),
            Scenario::new(InstanceShape::SPARSE, true),
        ];
        Planner {
            context,
            trials,
            scenarios,
            helpers: Helpers::default(),
        }
    }

    /// Those that gain, the best first.
    pub fn plans(&mut self, rule: &Rule, aim: Aim) -> Vec<Plan> {
        let start = || PlanSearch {
            aim,
            plan: Plan::default(),
            new_helpers: IndexSet::new(),
            rewrite_count: 0,
            unfinished: Vec::new(),
        };
        let mut rated = Vec::new();
        for step in self.steps(rule, &start(), FIRST_STEPS) {
            let mut search = start();
            self.take(step, &mut search);
            let baselines = self.baselines(rule, &search);
            rated.extend(
                self.ratio(&search.plan.rules, &baselines)
                    .map(|ratio| (ratio, search.plan)),
            );
        }
        rated.sort_by(|first, second| first.0.total_cmp(&second.0));
        let mut plans = Vec::new();
        for (_, mut plan) in rated {
            plan.rules = self.helpers.completed(&plan.rules, &self.context.catalog);
            plans.push(plan);
        }
        plans
    }

    /// Adds the rule to the plan, or what it is better rewritten to.
    fn improve(&mut self, rule: Rule, search: &mut PlanSearch) {
        if search.rewrite_count < MAX_REWRITES
            && let Some(step) = self.steps(&rule, search, 1).pop()
        {
            self.take(step, search);
        } else {
            search.plan.rules.push(rule);
        }
    }

    fn take(&mut self, RewriteStep { note, rules, .. }: RewriteStep, search: &mut PlanSearch) {
        search.rewrite_count += 1;
        search.plan.notes.insert(note);
        for helper in self.missing_helpers(&rules, search) {
            if !search.new_helpers.contains(&helper) {
                search.unfinished.push(helper.clone());
                for own in self.rules_of(&helper).to_vec() {
                    match self.context.catalog.role(&helper) {
                        Some(HelperRole::Part | HelperRole::Member) => self.improve(own, search),
                        _ => search.plan.rules.push(own),
                    }
                }
                search.new_helpers.extend(search.unfinished.pop());
            }
        }
        for rule in rules {
            self.improve(rule, search);
        }
    }

    fn missing_helpers(&self, rules: &[Rule], search: &PlanSearch) -> Vec<Predicate> {
        let is_there = |helper: &Predicate| {
            self.helpers.contains(helper) || search.new_helpers.contains(helper)
        };
        self.helpers
            .missing(rules, &is_there, &self.context.catalog)
    }

    fn rules_of(&self, helper: &Predicate) -> &[Rule] {
        self.context
            .catalog
            .helper(helper)
            .map_or(&[], |helper| &helper.rules)
    }

    /// At most `most` steps that gain, the best first.
    fn steps(&mut self, rule: &Rule, search: &PlanSearch, most: usize) -> Vec<RewriteStep> {
        let proposed = self.proposals(rule);
        if proposed.is_empty() {
            return Vec::new();
        }
        let baselines = self.baselines(rule, search);
        let mut rated = Vec::new();
        for (note, rules) in proposed {
            if let Some(all) = self.with_new_helpers(&rules, search)
                && let Some(ratio) = self.ratio(&all, &baselines)
            {
                rated.push((RewriteStep { note, rules, ratio }, all));
            }
        }
        rated.sort_by(|first, second| first.0.ratio.total_cmp(&second.0.ratio));
        let mut steps: Vec<RewriteStep> = Vec::new();
        for (step, all) in rated {
            // Steps with the same ratio are mostly mirror images.
            let is_new = steps.last().is_none_or(|last| last.ratio < step.ratio);
            if steps.len() < most && is_new && all.iter().all(|rule| self.context.is_safe(rule)) {
                steps.push(step);
            }
        }
        steps
    }

    fn proposals(&mut self, rule: &Rule) -> Vec<(&'static str, Vec<Rule>)> {
        let mut proposed = Vec::new();
        for Rewrite { proposals, note } in REWRITES {
            for rules in proposals(rule, &mut self.context) {
                proposed.push((note, rules));
            }
        }
        proposed
    }

    /// All rules that a step would add. `None` if the search may not take it.
    fn with_new_helpers(&self, rules: &[Rule], search: &PlanSearch) -> Option<Vec<Rule>> {
        let catalog = &self.context.catalog;
        let helpers = self.missing_helpers(rules, search);
        if helpers
            .iter()
            .any(|helper| search.unfinished.contains(helper))
        {
            return None;
        }
        if search.aim == Aim::Linear && !is_linear(&self.helpers.completed(rules, catalog), catalog)
        {
            return None;
        }
        let helping = helpers.iter().flat_map(|helper| self.rules_of(helper));
        Some(helping.chain(rules).cloned().collect())
    }

    fn baselines(&mut self, rule: &Rule, search: &PlanSearch) -> Vec<Baseline> {
        let baseline = |scenario| {
            let mut estimator = self.estimator(scenario);
            Baseline {
                scenario,
                inputs: estimator.cost_of_inputs(rule).total().max(1.0),
                own: estimator.cost(rule).total(),
            }
        };
        search.aim.scenarios().map(baseline).collect()
    }

    /// `None` unless the rules are worth having in the place of the one that the baselines are for.
    fn ratio(&mut self, rules: &[Rule], baselines: &[Baseline]) -> Option<f64> {
        worthwhile_ratio(baselines.iter().map(|baseline| {
            let mut estimator = self.estimator(baseline.scenario);
            let cost: f64 = rules.iter().map(|rule| estimator.cost(rule).total()).sum();
            (baseline.inputs + cost) / (baseline.inputs + baseline.own)
        }))
    }

    fn estimator(&mut self, scenario: usize) -> Estimator<'_> {
        Estimator {
            scenario: &mut self.scenarios[scenario],
            catalog: &self.context.catalog,
            trials: &self.trials,
        }
    }
}
