//! The helpers that are in the output, and under which tests each is needed.
//!
//! Rules share a helper, so it is switched off only where all of them keep their source form.

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::catalog::{Catalog, HelperRole};
use super::context::RuleContext;
use super::switch::Switch;
use crate::plain::{Atom, Atoms, Literal, Predicate, Rule, Simple};

#[derive(Default)]
pub struct Helpers {
    /// Each with its rules, as they were improved.
    rules: FxHashMap<Predicate, Vec<Rule>>,
    needs: FxHashMap<Predicate, HelperNeed>,
}

enum HelperNeed {
    Always,
    /// Where one of these tests holds.
    Where(IndexSet<Atom>),
}

impl Helpers {
    pub fn contains(&self, helper: &Predicate) -> bool {
        self.rules.contains_key(helper)
    }

    /// The helpers that the rules need and that are not `there`, each after those that it needs itself.
    pub fn missing(
        &self,
        rules: &[Rule],
        is_there: &dyn Fn(&Predicate) -> bool,
        catalog: &Catalog,
    ) -> Vec<Predicate> {
        let mut walk = HelperWalk {
            helpers: self,
            catalog,
            is_there,
            seen: FxHashSet::default(),
            missing: Vec::new(),
        };
        walk.visit(rules);
        walk.missing
    }

    fn rules_of<'a>(&'a self, helper: &Predicate, catalog: &'a Catalog) -> &'a [Rule] {
        let proposed = catalog.helper(helper).map(|helper| &helper.rules);
        self.rules
            .get(helper)
            .or(proposed)
            .map_or(&[], Vec::as_slice)
    }

    /// The rules, after those of all helpers that they need and do not define.
    pub fn completed(&self, rules: &[Rule], catalog: &Catalog) -> Vec<Rule> {
        let defined = FxHashSet::from_iter(
            rules
                .iter()
                .flat_map(Atoms::derived_atoms)
                .map(Atom::predicate),
        );
        let missing = self.missing(rules, &|helper| defined.contains(helper), catalog);
        let helping = missing
            .iter()
            .flat_map(|helper| self.rules_of(helper, catalog));
        helping.chain(rules).cloned().collect()
    }

    /// What goes into the output for `rules`: they, after those of the helpers that are not there yet.
    pub fn admit(
        &mut self,
        rules: &[Rule],
        switch: Option<&Switch>,
        catalog: &Catalog,
    ) -> Vec<Rule> {
        let mut admitted = Vec::new();
        let mut new = FxHashSet::default();
        for rule in self.completed(rules, catalog) {
            if let Some((helper, role)) = catalog.helper_defined_by(&rule) {
                self.note_need(
                    helper.clone(),
                    switch.and_then(|switch| switch.guard_of(role)),
                );
                if self.contains(&helper) && !new.contains(&helper) {
                    continue;
                }
                self.rules
                    .entry(helper.clone())
                    .or_default()
                    .push(rule.clone());
                new.insert(helper);
            }
            admitted.push(rule);
        }
        admitted
    }

    /// Like `admit`, but only for what the bodies read, which is needed whatever the facts.
    pub fn admit_read_by(&mut self, rules: &[Rule], catalog: &Catalog) -> Vec<Rule> {
        let mut admitted = Vec::new();
        for helper in self.missing(rules, &|helper| self.contains(helper), catalog) {
            let rules = self.rules_of(&helper, catalog).to_vec();
            admitted.extend(rules.clone());
            self.rules.insert(helper, rules);
        }
        admitted
    }

    fn note_need(&mut self, helper: Predicate, test: Option<&Atom>) {
        let need = self
            .needs
            .entry(helper)
            .or_insert(HelperNeed::Where(IndexSet::new()));
        match (need, test) {
            (HelperNeed::Where(tests), Some(test)) => _ = tests.insert(test.clone()),
            (need, _) => *need = HelperNeed::Always,
        }
    }

    /// Once all rules are chosen: lets each helper's rule among these fire only where the helper is needed.
    pub fn switch_off_unneeded(
        &mut self,
        rules: Vec<Rule>,
        context: &mut RuleContext,
    ) -> Vec<Rule> {
        let mut switched = Vec::new();
        for mut rule in rules {
            let helper = rule.head.as_atom().map(Atom::predicate);
            if let Some(HelperNeed::Where(tests)) =
                helper.and_then(|helper| self.needs.get(&helper))
            {
                context.origin = rule.origin;
                rule.body
                    .push(where_any_holds(&Vec::from_iter(tests), context));
                switched.extend(self.admit_read_by(std::slice::from_ref(&rule), &context.catalog));
            }
            switched.push(rule);
        }
        switched
    }
}

/// `not off`, with `off :- not test.`
pub fn where_any_holds(tests: &[&Atom], context: &mut RuleContext) -> Literal {
    let body = Vec::from_iter(tests.iter().map(|&test| negated(test.clone())));
    let off = context.define_like(
        HelperRole::Off,
        |off| vec![off.rule([], &body[..])],
        |_| Vec::new(),
    );
    negated(off.of([]))
}

pub fn negated(atom: Atom) -> Literal {
    Simple::from(atom).negate().into()
}

struct HelperWalk<'a> {
    helpers: &'a Helpers,
    catalog: &'a Catalog,
    is_there: &'a dyn Fn(&Predicate) -> bool,
    seen: FxHashSet<Predicate>,
    missing: Vec<Predicate>,
}

impl HelperWalk<'_> {
    fn visit(&mut self, rules: &[Rule]) {
        for (atom, _) in rules
            .iter()
            .flat_map(|rule| &rule.body)
            .flat_map(Atoms::atoms)
        {
            let predicate = atom.predicate();
            if self.catalog.helper(&predicate).is_some()
                && !(self.is_there)(&predicate)
                && self.seen.insert(predicate.clone())
            {
                self.visit(self.helpers.rules_of(&predicate, self.catalog));
                self.missing.push(predicate);
            }
        }
    }
}
