//! The program that is explained, in the forms that an explanation needs.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use super::derivers::{Deriver, derivers_of};
use crate::analysis::Dependencies;
use crate::ground::{Database, Interpretation, check_coverage};
use crate::nested::{NestedProgram, NestedRule};
use crate::plain::{self, Atom, Predicate, PredicateMap};
use crate::rewrite::{self, Recipient, Route};
use crate::stable::ground_and_simplify;
use crate::store::{GroundProgram, Limits, Lit, Truth};
use crate::syntax;
use crate::text::{Diagnostic, Failure, Span};

pub struct Subject<'a> {
    pub program: NestedProgram,
    pub dependencies: Dependencies,
    pub limits: &'a Limits,
    /// The predicates that the other parts derive, each with the first place.
    pub left_out: PredicateMap<Span>,
    written: FxHashMap<Span, &'a syntax::Rule>,
    derivers: PredicateMap<Vec<Deriver>>,
    /// The place of each plain fact, by its text.
    facts: OnceCell<FxHashMap<String, Span>>,
}

pub struct GroundSubject {
    pub database: Database,
    pub rules: GroundProgram,
}

impl<'a> Subject<'a> {
    /// A query plays no part.
    pub fn new(source: &'a syntax::Program, limits: &'a Limits) -> Result<Subject<'a>, Failure> {
        check_coverage(source)?;
        let mut without_query = syntax::Program {
            query: None,
            ..source.clone()
        };
        without_query.remove_shows();
        let program = Route::to(Recipient::Grounder).normal_form(without_query)?;
        let mut derivers: PredicateMap<Vec<Deriver>> = PredicateMap::default();
        for deriver in program.rules().flat_map(derivers_of) {
            derivers
                .entry(deriver.head.predicate())
                .or_default()
                .push(deriver);
        }
        derivers
            .values_mut()
            .for_each(|list| list.sort_by_key(|deriver| deriver.kind));
        Ok(Subject {
            dependencies: Dependencies::of(program.rules()),
            left_out: source.derived_outside_base(),
            written: source.rules().map(|rule| (rule.span, rule)).collect(),
            program,
            limits,
            derivers,
            facts: OnceCell::new(),
        })
    }

    pub fn written(&self, statement: Span) -> Option<&'a syntax::Rule> {
        self.written.get(&statement).copied()
    }

    /// Those that force an atom come before those that allow it.
    pub fn derivers(&self, predicate: &Predicate) -> &[Deriver] {
        self.derivers.get(predicate).map_or(&[], Vec::as_slice)
    }

    pub fn plain_fact(&self, atom: &Atom) -> Option<Span> {
        let index = || {
            let lines = self.program.facts().flat_map(|facts| facts.lines());
            let mut places = FxHashMap::default();
            for (text, span) in lines {
                places.entry(text.to_owned()).or_insert(span);
            }
            places
        };
        self.facts
            .get_or_init(index)
            .get(&format!("{atom}."))
            .copied()
    }

    /// The first statement with a fact or a head of the predicate.
    pub fn first_definition(&self, predicate: &Predicate) -> Option<Span> {
        let facts = self.program.facts().flat_map(|facts| facts.predicates());
        let facts = facts
            .filter(|(own, _)| *own == predicate)
            .map(|(_, span)| span);
        facts
            .chain(
                self.derivers(predicate)
                    .iter()
                    .map(|deriver| deriver.statement),
            )
            .min()
    }

    pub fn are_recursive(&self, one: &Atom, other: &Atom) -> bool {
        let component = |atom: &Atom| self.dependencies.component(&atom.predicate());
        component(one).is_some() && component(one) == component(other)
    }

    pub fn ground(&self) -> Result<GroundSubject, Failure> {
        self.ground_with(Vec::new())
    }

    /// With these rules besides.
    pub fn ground_with(&self, rules: Vec<NestedRule>) -> Result<GroundSubject, Failure> {
        Ok(GroundSubject::of(
            &compiled(self.program.clone(), rules)?,
            self.limits,
        )?)
    }

    pub fn interpretation(
        &self,
        database: &Database,
        truth: impl Fn(Lit) -> Truth,
    ) -> Result<Interpretation, Diagnostic> {
        Interpretation::new(
            &self.program,
            database,
            truth,
            rewrite::rules_for_grounder,
            self.limits,
        )
    }

    /// What the grounding has decided. All else is undefined.
    pub fn decided(&self, database: &Database) -> Result<Interpretation, Diagnostic> {
        self.interpretation(database, |atom| atom.truth(&database.truth))
    }
}

pub fn compiled(
    mut program: NestedProgram,
    added: Vec<NestedRule>,
) -> Result<plain::Program, Failure> {
    program
        .statements
        .extend(added.into_iter().map(NestedRule::into_statement));
    Route::to(Recipient::Grounder).flatten(program)
}

impl GroundSubject {
    pub fn of(program: &plain::Program, limits: &Limits) -> Result<GroundSubject, Diagnostic> {
        let (database, rules) = ground_and_simplify(program, limits)?;
        Ok(GroundSubject { database, rules })
    }
}

/// `TRUE` or `FALSE` if the grounding has decided the atom.
pub fn literal_of(atom: &Atom, database: &Database) -> Result<Lit, Diagnostic> {
    let atoms = database.atoms_of(&atom.predicate())?;
    let found = atoms.iter().find(|(_, other)| other == atom);
    Ok(found.map_or(Lit::FALSE, |&(literal, _)| database.decided(literal)))
}
