//! Brings one rule into normal form, and spells out what its solver would read into it to make it safe.

use super::constants::{ConstantUse, Constants, Undefined};
use super::definitions::constants_of;
use super::domains::add_integer_domains;
use super::locals;
use super::ranges::{
    Trust, add_inferred_ranges, drop_needless_ranges, has_inferred_range, rests_on_contradiction,
};
use super::rules::read_rule;
use super::terms::is_zero_product;
use crate::analysis::contradiction::is_contradictory;
use crate::analysis::safety::{Given, is_safe, safety_errors};
use crate::nested::{
    NestedHead, NestedRule, case_count, cases, clause_count, distribute, formulas, has_chain,
    split_chains,
};
use crate::plain::{Counting, Head, Sign, Terms, Variable, VariableSet};
use crate::syntax::{self, Dialect};
use crate::text::Diagnostic;

/// The pools of a flat rule are multiplied out up to here. Beyond, they are groups like any other.
const MAX_POOL_RULES: usize = 64;
/// A rule that is safe only case by case is multiplied out up to here.
const MAX_CASES_FOR_SAFETY: usize = 4096;

pub struct Normalizer {
    pub constants: Constants,
    has_max_int: bool,
}

#[derive(Default)]
pub struct NormalForm {
    /// Together they mean what the source does.
    pub rules: Vec<NestedRule>,
    /// Why they are not safe.
    pub errors: Vec<Diagnostic>,
    /// Whether they have a range that clingo would not infer from the source.
    pub has_own_range: bool,
    /// Whether they have the constants' present values, without which they would be unsafe.
    pub has_present_values: bool,
}

impl Normalizer {
    pub fn new(program: &syntax::Program, usage: ConstantUse) -> Result<Normalizer, Diagnostic> {
        match usage {
            ConstantUse::Replace => Ok(Normalizer::with(constants_of(program, usage)?, program)),
            ConstantUse::Keep => Ok(Normalizer::keeping_constants(program)),
        }
    }

    /// Faulty definitions count as none here: the solver's command line may override them.
    pub fn keeping_constants(program: &syntax::Program) -> Normalizer {
        let usage = ConstantUse::Keep;
        let constants = constants_of(program, usage).unwrap_or(Constants {
            values: Default::default(),
            usage,
            parameters: program.parameters(),
        });
        Normalizer::with(constants, program)
    }

    fn with(constants: Constants, program: &syntax::Program) -> Normalizer {
        Normalizer {
            constants,
            has_max_int: program.max_int.is_some(),
        }
    }

    /// Fails only at a limit.
    pub fn normal_form(
        &self,
        source: &syntax::Rule,
        given: Given,
    ) -> Result<NormalForm, Diagnostic> {
        let mut drafts = read_rule(source, &self.constants)?;
        if !source.is_nested() {
            drafts = drafts.into_iter().flat_map(multiply_pools_out).collect();
        }
        let globals = &locals::written_globals(source);
        let has_zero_product = drafts.has_subterm(is_zero_product);
        // Such a product, or a constant without a value, keeps clingo from inferring a range.
        let clingo_infers = |trust: Trust| match trust.undefined {
            Undefined::Symbol => !has_zero_product,
            // The rule goes out as written, and is safe for clingo once `-c` gives the factor a sign.
            Undefined::MayBeNumber => trust.signs,
        };
        let completion = |trust| SafetyAttempt {
            normalizer: self,
            globals,
            given,
            trust,
        };
        let signs = !source.is_nested() && !has_zero_product;
        let mut form = NormalForm::default();
        let mut unsafe_rules = Vec::new();
        for draft in drafts {
            let attempt = |undefined, signs| {
                let trust = Trust { undefined, signs };
                let rules = completion(trust).safe_rules(&draft);
                rules.map(|rules| (rules, trust))
            };
            let safe = attempt(Undefined::Symbol, signs)
                .or_else(|_| attempt(Undefined::MayBeNumber, false))
                .or_else(|_| attempt(Undefined::MayBeNumber, signs));
            match safe {
                Ok((rules, trust)) => {
                    form.has_own_range |=
                        !clingo_infers(trust) && rules.iter().any(has_inferred_range);
                    form.rules.extend(rules);
                }
                Err(whole) => {
                    unsafe_rules.push(NestedRule::clone(&whole));
                    form.rules.push(*whole);
                }
            }
        }
        form.errors = safety_errors(&unsafe_rules, given);
        if !form.errors.is_empty()
            && given == Given::Nothing
            && !has_zero_product
            && let Some(form) = self.with_present_values(source)
        {
            return Ok(form);
        }
        Ok(form)
    }

    /// The constants' present values may make a rule safe. Its source still has their names, if it reaches the solver.
    fn with_present_values(&self, source: &syntax::Rule) -> Option<NormalForm> {
        let stays = !source.is_nested()
            && source
                .literals()
                .all(|literal| literal.sign != Sign::NotNot);
        if self.constants.usage == ConstantUse::Replace
            || self.constants.values.is_empty()
            || !stays
        {
            return None;
        }
        let replacing = Normalizer {
            constants: Constants {
                values: self.constants.values.clone(),
                usage: ConstantUse::Replace,
                parameters: self.constants.parameters.clone(),
            },
            has_max_int: self.has_max_int,
        };
        let form = replacing.normal_form(source, Given::Nothing).ok()?;
        (form.errors.is_empty() && form.rules.iter().all(is_fit_as_written)).then_some(NormalForm {
            has_present_values: true,
            ..form
        })
    }
}

/// Whether clingo would read the flat statement that the rule came from as we do.
pub fn is_fit_as_written(rule: &NestedRule) -> bool {
    rule.is_flat() && !locals::confuse_clingo(rule) && !rests_on_contradiction(rule)
}

/// One attempt to make the drafts of a statement safe.
struct SafetyAttempt<'a> {
    normalizer: &'a Normalizer,
    globals: &'a VariableSet,
    given: Given,
    trust: Trust,
}

impl SafetyAttempt<'_> {
    /// The first of these that is safe: the rule, its cases, and each of them once a call binds the head.
    /// If none is, the rule comes back.
    fn safe_rules(&self, draft: &NestedRule) -> Result<Vec<NestedRule>, Box<NestedRule>> {
        let whole = self.complete(draft.clone());
        if is_safe(&whole, Given::Nothing) {
            return Ok(vec![whole]);
        }
        if let Some(cases) = self.safe_cases(draft, Given::Nothing) {
            return Ok(cases);
        }
        match self.given {
            Given::Nothing => Err(whole.into()),
            Given::HeadAtoms if is_safe(&whole, self.given) => Ok(vec![whole]),
            Given::HeadAtoms => self
                .safe_cases(draft, self.given)
                .ok_or_else(|| whole.into()),
        }
    }

    /// The draft with its local variables apart, and with whatever its solver adds to bind the others.
    fn complete(&self, mut rule: NestedRule) -> NestedRule {
        locals::separate(&mut rule, self.globals);
        if self.normalizer.has_max_int && rule.dialect != Dialect::Clingo {
            add_integer_domains(&mut rule);
        } else if rule.dialect != Dialect::Dlv && needs_more_than_atoms(&rule) {
            shift_sole_condition(&mut rule);
            add_inferred_ranges(&mut rule, &self.normalizer.constants, self.trust);
            if self.trust.undefined == Undefined::MayBeNumber {
                rule = drop_needless_ranges(rule, |rule| is_safe(rule, self.given));
            }
        }
        rule
    }

    /// In `h(X,Y) :- (a(X) v a(Y)), X = Y.` no disjunction binds a variable, yet each case binds both.
    fn safe_cases(&self, draft: &NestedRule, given: Given) -> Option<Vec<NestedRule>> {
        // A negated chain has a case for each link.
        let split = has_chain(draft).then(|| split_chains(draft.clone()));
        let split = split.filter(|split| case_count(&split.body) > case_count(&draft.body));
        let draft = split.as_ref().unwrap_or(draft);
        let cost = draft.head.as_flat().and_then(Head::as_cost);
        let would_cost_twice = cost.is_some_and(|cost| cost.counting == Counting::Instances);
        if would_cost_twice || !(2..=MAX_CASES_FOR_SAFETY).contains(&case_count(&draft.body)) {
            return None;
        }
        let mut rules = Vec::new();
        for case in cases(&draft.body) {
            let rule = self.complete(draft.with_body(formulas(case)));
            if !is_safe(&rule, given) {
                return None;
            }
            if !is_contradictory(rule.body_literals()) {
                rules.push(rule);
            }
        }
        Some(rules)
    }
}

/// Whether the rule is unsafe though it has something that clingo reads more into.
fn needs_more_than_atoms(rule: &NestedRule) -> bool {
    let has_elements = rule
        .head
        .as_flat()
        .is_some_and(|head| !head.conditions().is_empty());
    let may_help = has_elements
        || rule
            .body_literals()
            .any(|literal| literal.as_atom().is_none());
    may_help && !is_safe(rule, Given::Nothing)
}

/// A flat rule with pools is a few flat rules, as it is for clingo.
fn multiply_pools_out(draft: NestedRule) -> Vec<NestedRule> {
    if draft.is_flat() {
        return vec![draft];
    }
    let head = draft.head.as_grouped();
    let count = head
        .map_or(1, clause_count)
        .saturating_mul(case_count(&draft.body));
    let size = head.map_or(0, |head| head.literals().count()) + draft.body_literals().count();
    if count <= size.max(MAX_POOL_RULES)
        && let Ok(rules) = distribute(&draft)
    {
        let nested = rules
            .into_iter()
            .map(|rule| draft.derive(rule.head, formulas(rule.body)));
        return nested.collect();
    }
    vec![draft]
}

/// clingo reads `{ a : c } :- B.` as `{ a } :- B, c.`, so the condition can bind the body's variables.
fn shift_sole_condition(rule: &mut NestedRule) {
    if let NestedHead::Flat(Head::Choice(choice)) = &mut rule.head
        && choice.is_sole_and_unbounded()
    {
        choice.each_variable_mut(&mut Variable::make_global);
        rule.body
            .extend(formulas(std::mem::take(&mut choice.elements[0].condition)));
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::normal_form;

    #[test]
    fn negation_moves_inwards_and_tests_leave_the_head() {
        assert_eq!(
            normal_form("a v not b v X < 1 :- p(X), not (c, (not d v X = 2))."),
            "a :- p(X), (not c v (not not d, X != 2)), not not b, X >= 1."
        );
    }

    #[test]
    fn pools_are_cases() {
        assert_eq!(
            normal_form("p(1;2) :- q(3;4)."),
            "p(1) :- q(3). p(1) :- q(4). p(2) :- q(3). p(2) :- q(4)."
        );
        assert_eq!(
            normal_form("p(1;2) :- q(3;4) v r."),
            "(p(1), p(2)) :- (q(3) v q(4) v r)."
        );
        assert_eq!(
            normal_form("h :- p(1;2) : q(3;4)."),
            "h :- p(1;2) : q(3); p(1;2) : q(4)."
        );
    }

    #[test]
    fn each_element_has_its_own_variables() {
        assert_eq!(
            normal_form("{ p(V) : q(V) } :- #count{ V : r(V) } = 0 v z."),
            "{ p(V) : q(V) } :- (#count{ V_2 : r(V_2) } = 0 v z)."
        );
        assert_eq!(
            normal_form("h :- #count{ V : r(V) } = 0 v s(V)."),
            "h :- (#count{ V_1 : r(V_1) } = 0 v s(V))."
        );
    }

    #[test]
    fn braces_count_distinct_literals() {
        assert_eq!(
            normal_form(":- 2 { p(_) }."),
            ":- 2 <= #count{ V2 : p(V2) }."
        );
        assert_eq!(
            normal_form(":- 2 { a; not a; a : b }."),
            ":- 2 <= #count{ 0 : a; 1 : not a; 0 : a, b }."
        );
    }

    #[test]
    fn comparisons_give_ranges_in_each_alternative() {
        assert_eq!(
            normal_form("t(U) :- 0 < U, (U < 3 v 7 < U < 9)."),
            "t(U) :- 0 < U, ((U < 3, U = 1..2) v (7 < U < 9, U = 8..8))."
        );
    }

    #[test]
    fn a_range_in_a_bound_or_a_head_bounds_its_ends() {
        assert_eq!(
            normal_form("h :- 1..X { p }, X < 3."),
            "h :- 1..X <= #count{ 0 : p }, X < 3, X = 1..2."
        );
        assert_eq!(
            normal_form("h(1..X) :- X < 3."),
            "h(1..X) :- X < 3, X = 1..2."
        );
    }

    #[test]
    fn a_negated_chain_binds_link_by_link() {
        assert_eq!(
            normal_form("h :- p(X), not 1 < X != Y."),
            "h :- p(X), 1 >= X. h :- p(X), X = Y."
        );
    }

    #[test]
    fn a_range_follows_a_constant_that_may_still_change() {
        assert_eq!(
            normal_form("#const n = 3. h(X) :- 0 < X < n, (a v b)."),
            "h(X) :- 0 < X < n, (a v b), X = 1..n-1."
        );
    }

    #[test]
    fn a_rule_that_is_safe_only_case_by_case_is_multiplied_out() {
        assert_eq!(
            normal_form("h(X,Y) :- (a(X) v a(Y)), X = Y."),
            "h(X,Y) :- a(X), X = Y. h(X,Y) :- a(Y), X = Y."
        );
    }
}
