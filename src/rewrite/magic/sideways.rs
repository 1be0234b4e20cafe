//! Sideways information passing: the order in which a body's literals hand values on.

use std::cmp::Reverse;
use std::collections::VecDeque;

use super::numbers::solution;
use super::unconfirmed::Unconfirmed;
use crate::analysis::{Binder, Matching};
use crate::nested::{Formula, formulas};
use crate::plain::{Atom, Literal, Sign, Simple, SimpleKind, Term, Terms, Variable, VariableSet};
use crate::text::Diagnostic;

/// A longer prefix is replaced by one atom, or the magic rules would be quadratic in the body.
const MAX_PREFIX: usize = 24;
/// A join of fewer atoms costs no more than a lookup of its result.
const MIN_SHARED: usize = 3;
/// How far ahead the next literal is sought.
const LOOKAHEAD: usize = 64;

/// The order in which a body's atoms are called. A negation waits in either.
#[derive(Clone, Copy, PartialEq)]
pub enum Sequence {
    MostBound,
    Written,
}

/// What is known to hold when a call is made. It is safe, and the body implies it.
#[derive(Clone, Default)]
pub struct Prefix {
    pub parts: Vec<Formula>,
    pub bound: VariableSet,
    pub unconfirmed: Unconfirmed,
    /// What the calls after the body will need.
    pub kept: VariableSet,
    /// The comparisons that hold wherever the call matters, whether they can be evaluated yet or not.
    pub comparisons: Vec<Literal>,
}

impl Prefix {
    /// The first `_`, or variable without a value.
    pub fn first_unknown<'t>(&self, terms: &'t impl Terms) -> Option<&'t Term> {
        terms.find_subterm(|term| {
            term.is_unknown()
                && term
                    .as_variable()
                    .is_none_or(|found| !self.bound.contains(found))
        })
    }

    pub fn binds(&self, terms: &impl Terms) -> bool {
        self.first_unknown(terms).is_none()
    }

    /// Whether a magic rule may evaluate the term.
    pub fn may_evaluate(&self, term: &Term) -> bool {
        self.binds(term) && !self.unconfirmed.may_overflow_in(term)
    }
}

/// Receives the calls that a body makes.
pub trait CallSink {
    fn matching(&self) -> Matching;
    fn atoms_pass_bindings(&self) -> bool;
    fn sequence(&self) -> Sequence;
    fn solves_equations(&self) -> bool;
    /// Whether a join that several magic rules start with gets an atom of its own.
    fn shares_joins(&self) -> bool;
    fn is_derived(&self, atom: &Atom) -> bool;
    /// Returns the magic atom of the call, if the atom's predicate has rules.
    fn call(&mut self, atom: &Atom, prefix: &Prefix) -> Result<Option<Atom>, Diagnostic>;
    /// An atom over `variables` that `parts` derive.
    fn summarize(&mut self, parts: Vec<Formula>, variables: &VariableSet) -> Atom;
}

/// Makes the calls of the conjunction `body`, and extends `prefix` as it goes.
pub fn pass_bindings(
    body: &[Formula],
    prefix: &mut Prefix,
    sink: &mut dyn CallSink,
) -> Result<(), Diagnostic> {
    let mut listed = VariableSet::default();
    if sink.atoms_pass_bindings() {
        let inputs = body
            .iter()
            .filter_map(Formula::as_positive_atom)
            .filter(|atom| !sink.is_derived(atom));
        listed.extend(inputs.flat_map(|atom| sink.matching().bound_by(&atom.arguments)));
    }
    Passer {
        prefix,
        sink,
        listed,
    }
    .conjunction(body, true)
}

struct Passer<'a> {
    prefix: &'a mut Prefix,
    sink: &'a mut dyn CallSink,
    /// The variables whose values facts list, so that no large range has to.
    listed: VariableSet,
}

impl Passer<'_> {
    fn conjunction(&mut self, parts: &[Formula], may_summarize: bool) -> Result<(), Diagnostic> {
        let is_test = |literal: &&Literal| literal.as_atom().is_none();
        let mut tests: Vec<&Literal> = parts
            .iter()
            .filter_map(Formula::as_literal)
            .filter(is_test)
            .collect();
        let mut pending: VecDeque<&Formula> = parts
            .iter()
            .filter(|part| part.as_literal().filter(is_test).is_none())
            .collect();
        let comparisons = tests.iter().filter(|test| test.is_comparison());
        self.prefix
            .comparisons
            .extend(comparisons.map(|&test| test.clone()));
        loop {
            tests = self.take_tests(tests)?;
            let best = (0..pending.len().min(LOOKAHEAD))
                .min_by_key(|&index| self.priority(pending[index]));
            let Some(part) = best.and_then(|index| pending.remove(index)) else {
                return tests.into_iter().try_for_each(|test| self.elements(test));
            };
            if may_summarize
                && (self.prefix.parts.len() > MAX_PREFIX || self.is_shared(part, &pending))
            {
                let in_parts = pending
                    .iter()
                    .chain([&part])
                    .flat_map(|part| part.variables());
                self.summarize(
                    &in_parts
                        .chain(tests.iter().flat_map(|test| test.variables()))
                        .collect(),
                );
            }
            match part.as_literal() {
                Some(literal) => self.atom(literal)?,
                None => self.disjunction(part)?,
            }
        }
    }

    /// Whether the prefix is a join that both the `next` call and a later one would repeat.
    fn is_shared(&self, next: &Formula, later: &VecDeque<&Formula>) -> bool {
        let calls = |part: &Formula| {
            part.literals()
                .filter_map(Literal::as_atom)
                .any(|atom| self.sink.is_derived(atom))
        };
        let atoms = self
            .prefix
            .parts
            .iter()
            .filter_map(Formula::as_positive_atom);
        self.sink.shares_joins()
            && atoms.count() >= MIN_SHARED
            && calls(next)
            && later.iter().take(LOOKAHEAD).any(|part| calls(part))
    }

    /// Makes the calls of an aggregate or a conditional literal. Each element starts from the same prefix.
    fn elements(&mut self, literal: &Literal) -> Result<(), Diagnostic> {
        if literal.as_simple().is_some() {
            return Ok(());
        }
        let mut literal = literal.clone();
        literal.each_variable_mut(&mut Variable::make_global);
        for element in literal.elements_mut() {
            let before = self.prefix.clone();
            self.conjunction(&formulas(element.condition.clone()), false)?;
            for conclusion in element.literals.iter().filter_map(Simple::as_atom) {
                self.sink.call(conclusion, self.prefix)?;
            }
            *self.prefix = before;
        }
        Ok(())
    }

    fn summarize(&mut self, needed: &VariableSet) {
        let Prefix {
            parts, bound, kept, ..
        } = &mut *self.prefix;
        bound.retain(|variable| needed.contains(variable) || kept.contains(variable));
        *parts = vec![self.sink.summarize(std::mem::take(parts), bound).into()];
    }

    /// Moves the tests that can be evaluated into the prefix, for as long as that binds more. Returns the others.
    fn take_tests<'l>(
        &mut self,
        mut tests: Vec<&'l Literal>,
    ) -> Result<Vec<&'l Literal>, Diagnostic> {
        loop {
            let bound_before = self.prefix.bound.len();
            let mut waiting = Vec::new();
            for test in tests {
                if !self.take_test(test)? {
                    waiting.push(test);
                }
            }
            tests = waiting;
            if self.prefix.bound.len() == bound_before {
                return Ok(tests);
            }
        }
    }

    /// Adds what it can of the test to the prefix, and says whether it is done with.
    fn take_test(&mut self, test: &Literal) -> Result<bool, Diagnostic> {
        if self.prefix.unconfirmed.may_overflow_in(test) {
            return Ok(false);
        }
        let binders = self.sink.matching().binders(test);
        let binder = binders.into_iter().find(|binder| self.is_usable(binder));
        let has_elements = test.as_simple().is_none();
        if let Some(binder) = &binder {
            self.elements(test)?;
            let outputs = &binder.outputs - &self.prefix.bound;
            self.prefix.unconfirmed.pass_on(test, &outputs);
            self.prefix.bound.extend(outputs);
        } else if self.sink.solves_equations()
            && let Some(solution) = solution(test, &self.prefix.bound)
            && !self.prefix.unconfirmed.may_overflow_in(&solution)
        {
            let outputs = &solution.variables() - &self.prefix.bound;
            self.prefix.unconfirmed.pass_on(&solution, &outputs);
            self.prefix.bound.extend(outputs);
            self.prefix.parts.push(solution.into());
        }
        if !has_elements && self.prefix.binds(test) {
            self.prefix.unconfirmed.confirm_by(test);
            self.prefix.parts.push(test.clone().into());
            return Ok(true);
        }
        self.prefix
            .parts
            .extend(binder.iter().map(|binder| binder.weakened().into()));
        Ok(has_elements && binder.is_some())
    }

    fn is_usable(&self, binder: &Binder) -> bool {
        // `#int(X)` and `#succ(X,Y)` would demand every integer, so they only test.
        let kind = binder.literal.as_simple().map(|simple| &simple.kind);
        let lists_all_integers = binder.enumerates()
            && matches!(kind, Some(SimpleKind::Builtin(_, _, arguments)) if arguments.len() < 3);
        let is_needless_range =
            binder.is_large() == Some(true) && binder.outputs.is_subset(&self.listed);
        let bound = &self.prefix.bound;
        // A built-in cannot be weakened by `_`.
        let is_partial = binder
            .literal
            .as_simple()
            .and_then(Simple::as_list_call)
            .is_some()
            && !binder
                .literal
                .variables()
                .is_subset(&(bound | &binder.outputs));
        binder.inputs.is_subset(bound)
            && !is_partial
            && !binder.outputs.is_subset(bound)
            && !lists_all_integers
            && !is_needless_range
    }

    /// Lower goes first: what can bind before what cannot, then by bound arguments, facts before rules.
    fn priority(&self, part: &Formula) -> impl Ord + use<> {
        let literals = || part.literals().take(LOOKAHEAD);
        let atoms = || literals().filter_map(Literal::as_atom);
        let bound_count = |atom: &Atom| {
            atom.arguments
                .iter()
                .filter(|argument| self.prefix.binds(*argument))
                .count()
        };
        let has_rules = atoms().any(|atom| self.sink.is_derived(atom));
        let is_lookup = !has_rules && atoms().all(|atom| self.prefix.binds(atom));
        let only_waits = !is_lookup && literals().any(|literal| literal.sign() != Sign::Positive);
        let is_free = atoms().any(|atom| !atom.arguments.is_empty() && bound_count(atom) == 0);
        let least_bound = atoms().map(bound_count).min().unwrap_or(0);
        let by_bindings = (is_free, !is_lookup, Reverse(least_bound), has_rules);
        (
            only_waits,
            (self.sink.sequence() == Sequence::MostBound).then_some(by_bindings),
        )
    }

    fn atom(&mut self, literal: &Literal) -> Result<(), Diagnostic> {
        if let Some(atom) = literal.as_atom() {
            self.sink.call(atom, self.prefix)?;
        }
        if let Some(atom) = literal
            .as_positive_atom()
            .filter(|_| self.sink.atoms_pass_bindings())
        {
            let mut passed = atom.clone();
            for argument in passed
                .arguments_mut()
                .iter_mut()
                .filter(|argument| !self.prefix.may_evaluate(argument))
            {
                self.sink.matching().blank_computed(argument);
            }
            self.prefix.unconfirmed.confirm(&passed.variables());
            self.prefix.bound.extend(passed.variables());
            self.prefix.parts.push(passed.into());
        }
        Ok(())
    }

    /// Each alternative starts from the same prefix. What they all bind is bound afterwards.
    fn disjunction(&mut self, group: &Formula) -> Result<(), Diagnostic> {
        let (length, bound_before) = (self.prefix.parts.len(), self.prefix.bound.clone());
        let comparison_count = self.prefix.comparisons.len();
        let mut agreed: Option<VariableSet> = None;
        let mut passed = Vec::new();
        let unconfirmed_before = std::mem::take(&mut self.prefix.unconfirmed);
        let mut unconfirmed_after = Unconfirmed::default();
        for alternative in group.alternatives() {
            self.prefix.unconfirmed = unconfirmed_before.clone();
            self.conjunction(alternative.conjuncts(), false)?;
            unconfirmed_after.add(std::mem::take(&mut self.prefix.unconfirmed));
            self.prefix.comparisons.truncate(comparison_count);
            passed.push(self.prefix.parts.split_off(length));
            let mut bound = std::mem::replace(&mut self.prefix.bound, bound_before.clone());
            if let Some(agreed) = &agreed {
                bound = agreed.intersection(&bound).cloned().collect();
            }
            agreed = Some(bound);
        }
        self.prefix.unconfirmed = unconfirmed_after;
        // An alternative that passes nothing holds always, and so does the disjunction.
        if passed.iter().all(|parts| !parts.is_empty()) {
            let alternatives = passed
                .into_iter()
                .map(|parts| Formula::and(parts, group.span()));
            self.prefix.bound = agreed.unwrap_or(bound_before);
            self.prefix
                .parts
                .push(Formula::or(alternatives.collect(), group.span()));
        }
        Ok(())
    }
}
