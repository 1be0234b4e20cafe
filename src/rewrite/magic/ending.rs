//! What is known of whether a rewritten program grounds finitely.

use super::adornment::is_free;
use super::demand::MagicRules;
use super::division::{Division, turned_off};
use crate::analysis::{Dependencies, Given, Growth, Predicates, Standard, growth, is_safe};
use crate::nested::{NestedProgram, NestedRule};
use crate::plain::{Atom, Atoms, Use};
use crate::text::Diagnostic;

/// The code of the note that points to tabling.
pub const MAY_NOT_GROUND: &str = "may-not-ground";

/// The best comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Ending {
    Proved,
    /// The calls end, though what they derive may not.
    DemandEnds,
    Unknown,
    Unsafe,
}

pub struct Rewriting<'a> {
    pub source: &'a NestedProgram,
    pub division: &'a Division,
    pub rewritten: &'a MagicRules,
}

fn growth_of<'a>(
    rules: impl IntoIterator<Item = &'a NestedRule>,
    source: &NestedProgram,
) -> Option<Growth> {
    growth(rules, source.max_int.is_some(), Standard::Proof)
        .into_iter()
        .next()
}

pub fn is_proved_finite(source: &NestedProgram) -> bool {
    growth_of(source.rules(), source).is_none()
}

impl Rewriting<'_> {
    fn rules(&self) -> impl Iterator<Item = &NestedRule> {
        self.rewritten.with_kept(self.division)
    }

    fn growth_of_demand(&self) -> Option<Growth> {
        let is_magic = |atom: &&Atom| self.rewritten.magic_names.contains(&atom.name);
        growth_of(
            self.rules()
                .filter(|rule| rule.derived_atoms().iter().any(is_magic)),
            self.source,
        )
    }

    pub fn ending(&self) -> Ending {
        if !self.rules().all(|rule| is_safe(rule, Given::Nothing)) {
            Ending::Unsafe
        } else if growth_of(self.rules(), self.source).is_none() {
            Ending::Proved
        } else if self.growth_of_demand().is_none() {
            Ending::DemandEnds
        } else {
            Ending::Unknown
        }
    }

    /// Checks that the rewriting grounds finitely if the source does.
    pub fn keeps_finite(&self) -> Result<(), Diagnostic> {
        let Some(grows) = growth_of(self.rules(), self.source) else {
            return Ok(());
        };
        let demand_grows = self.growth_of_demand();
        if demand_grows.is_none() && !self.has_open_test() && !is_proved_finite(self.source) {
            return Ok(());
        }
        let note = turned_off("they could make a finite grounding infinite");
        let note = note.label(demand_grows.unwrap_or(grows).term, "this may keep growing");
        Err(note.help("`--magic adorned` applies them anyway"))
    }

    /// A grounder may stop at a `not` or an aggregate that it can evaluate, and demand can take that away.
    pub fn has_open_test(&self) -> bool {
        let predicates = Predicates::of(self.rules());
        let is_open = |atom: &Atom| predicates.is_guessed(&atom.predicate());
        let growths = growth(self.rules(), self.source.max_int.is_some(), Standard::Proof);
        growths.iter().any(|growth| {
            self.tests_in(growth, &predicates.dependencies)
                .into_iter()
                .any(is_open)
        })
    }

    /// The demanded atoms that stand under `not` or in an aggregate in the growing recursion.
    fn tests_in(&self, growth: &Growth, dependencies: &Dependencies) -> Vec<&Atom> {
        let component = dependencies.component(&growth.predicate);
        let is_inside = |atom: &&Atom| dependencies.component(&atom.predicate()) == component;
        let rules = self
            .rules()
            .filter(|rule| rule.derived_atoms().iter().any(is_inside));
        let tested = rules
            .flat_map(Atoms::atoms)
            .filter(|(_, role)| !matches!(role, Use::Positive | Use::Derived));
        tested
            .map(|(atom, _)| atom)
            .filter(|atom| self.rewritten.calls.contains_key(&atom.predicate()))
            .collect()
    }

    /// For a recursion that nothing stops but a `not` inside it, or that is called without any value.
    pub fn note_on_tabling(&self) -> Option<Diagnostic> {
        let dependencies = Dependencies::of(self.rules());
        let growths = growth(
            self.rules(),
            self.source.max_int.is_some(),
            Standard::Plausible,
        );
        growths.into_iter().find_map(|growth| {
            let component = dependencies.component(&growth.predicate);
            let test = self.tests_in(&growth, &dependencies).into_iter().find(|atom| dependencies.component(&atom.predicate()) == component);
            let calls = self.rewritten.calls.get(&growth.predicate);
            let is_called_freely = calls.is_some_and(|calls| calls.iter().any(|(adornment, _)| is_free(adornment)));
            let note = |message| Diagnostic::note(MAY_NOT_GROUND, message).label(growth.term, "this keeps growing");
            let note = match test {
                Some(test) => note("clingo will not finish if only this test ends the recursion")
                    .label(test.span, "a grounder cannot evaluate this inside the recursion that demands it"),
                None if is_called_freely => note("clingo will not finish unless the facts end this recursion"),
                None => return None,
            };
            Some(note.help("`nfn2dlp wfs --method slg` answers by tabling, and so does `nfnsolve` where it can"))
        })
    }
}
