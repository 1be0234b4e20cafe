//! Grounds a program with `#include <incmode>` one step after the other, each once.
//!
//! The tables last from step to step. A step's rules may read any atom so far, and derive only new ones.

use rustc_hash::FxHashSet;

use super::database::Database;
use super::externals::Externals;
use super::grounder::{Simplify, declared_external, ground_rules};
use super::implied::implied_rules;
use super::listing::Listing;
use super::settle::settle;
use super::unused::{Unused, project_unused};
use super::view::View;
use crate::analysis::Dependencies;
use crate::plain::{
    Atom, Atoms, Directive, Program, Rule, Statement, Term, Terms, Use, shown_terms,
};
use crate::store::{GroundProgram, Limits, Lit, Stop, Truth};
use crate::syntax::{Phase, query_predicate};
use crate::text::{Diagnostic, Span};

pub struct StepGrounder<'a> {
    program: &'a Program,
    rules: Vec<(Phase, &'a Rule)>,
    database: Database,
    /// The tables past these serve one step.
    lasting_tables: usize,
    /// Those with a head that lacks the step. Once such an atom is false for good, a step may derive it again.
    timeless_tables: Vec<u32>,
    /// The tables of `p` and `-p`, each with its rows that have been checked against the other.
    complements: Vec<[(u32, u32); 2]>,
    /// The tables of externals that a recursive rule defines, each with that rule.
    recursive_externals: Vec<(u32, Span)>,
    /// The first atom of the step before the latest.
    recent: [u32; 2],
}

/// The ground rules that one step adds.
pub struct StepRules {
    pub rules: GroundProgram,
    /// Atoms before this one are known already. Only one that was external may get rules.
    pub first_atom: u32,
    /// Of those that were external: the literals that grounding has made true.
    pub decided: Vec<Lit>,
}

impl<'a> StepGrounder<'a> {
    /// `program` is what `rewrite` makes for the stepper.
    pub fn new(program: &'a Program, limits: &Limits) -> Result<Self, Diagnostic> {
        let (mut phase, mut rules) = (Phase::Base, Vec::new());
        for statement in &program.statements {
            match statement {
                Statement::Declaration(declaration, _) => {
                    phase = Phase::opened_by(declaration).unwrap_or(phase)
                }
                Statement::Rules(block) => {
                    rules.extend(block.rules().iter().map(|rule| (phase.clone(), rule)))
                }
                Statement::Facts(_) | Statement::Comment(_) => {}
            }
        }
        let mut database = Database::with_facts(program, true, limits)?;
        let mut timeless_tables = Vec::new();
        database.table_of(&query_predicate());
        for (phase, rule) in &rules {
            for (atom, _) in at_step(rule, phase, 0, program).atoms() {
                database.table_of(&atom.predicate());
            }
            let lacks_step = |atom: &&Atom| {
                phase.parameter().is_some() && !atom.has_subterm(|term| is_parameter(term, phase))
            };
            timeless_tables.extend(
                rule.derived_atoms()
                    .into_iter()
                    .filter(lacks_step)
                    .map(|atom| database.table_of(&atom.predicate())),
            );
        }
        let mut complements = Vec::new();
        for constraint in program.consistency_constraints() {
            complements.push([0, 1].map(|side| {
                (
                    database.table_of(&constraint.atoms()[side].0.predicate()),
                    0,
                )
            }));
        }
        let recursive = recursive_externals(program).into_iter();
        let recursive_externals = recursive
            .map(|atom| (database.table_of(&atom.predicate()), atom.span))
            .collect();
        Ok(StepGrounder {
            recursive_externals,
            lasting_tables: database.tables.len(),
            program,
            rules,
            database,
            timeless_tables,
            complements,
            recent: [1; 2],
        })
    }

    pub fn ground(&mut self, step: i32, simplify: &mut Simplify) -> Result<StepRules, Diagnostic> {
        let own = self
            .rules
            .iter()
            .filter(|(phase, _)| phase.is_grounded_at(step));
        let mut rules =
            Vec::from_iter(own.map(|(phase, rule)| at_step(rule, phase, step, self.program)));
        // The mode declares `query(t)` itself, and makes it true.
        let atom = Atom::new(
            query_predicate().name,
            [Term::Integer(step)],
            Span::default(),
        );
        rules.retain(|rule| declared_external(rule) != Some(&atom));
        let has_externals = rules.iter().any(|rule| declared_external(rule).is_some());
        let query = Directive::External {
            atom,
            value: Some(Term::Constant("true".into())),
        };
        rules.push(Rule::new(query, Vec::new(), Span::default()));

        let first_atom = self.database.first_of_step;
        let constraints = ground_rules(
            &project_unused(rules, Unused::AnyInOneStep),
            has_externals,
            simplify,
            &mut self.database,
        )?;
        let place = constraints.last().map_or(Span::default(), |last| last.1);
        self.forbid_complements()
            .map_err(|stop| stop.at(place, &self.database.values.meter.limits))?;
        self.refuse_loop_over_steps(first_atom)?;
        let query = self.query(step);
        let database = &mut self.database;
        let earlier_externals = Vec::from_iter(database.open_externals.keys().copied());
        for head in database
            .program
            .rules()
            .flat_map(|(_, rule)| rule.head)
            .filter(|head| head.atom() < first_atom)
        {
            database.open_externals.swap_remove(head);
        }
        database.assign_externals(Externals::Open);
        // The program may have declared it too, as false.
        if let Some(value) = query.and_then(|query| database.open_externals.get_mut(&query)) {
            *value = true;
        }
        if has_externals && let Simplify::ByModel(model) = simplify {
            settle(
                database,
                &Vec::from_iter(0..database.tables.len() as u32),
                first_atom,
                0,
                *model,
            )?;
        }
        let decided = earlier_externals
            .into_iter()
            .filter(|&atom| database.decided(atom) == Lit::TRUE)
            .collect();
        database
            .open_externals
            .retain(|atom, _| !atom.decided(&database.truth).is_constant());
        let rules = self.take_rules()?;
        self.database.end_step(self.lasting_tables);
        self.recent = [self.recent[1], first_atom];
        Ok(StepRules {
            rules,
            first_atom,
            decided,
        })
    }

    fn query(&mut self, step: i32) -> Option<Lit> {
        let step = self.database.values.integer(step.into()).ok()?;
        Some(self.database.atom(&query_predicate(), &[step]))
    }

    /// The search looks for loops within a step. One over several needs an external that gets its rule later.
    fn refuse_loop_over_steps(&self, first_atom: u32) -> Result<(), Diagnostic> {
        for &(table, place) in &self.recursive_externals {
            let table = self.database.table(table);
            let mut heads = self
                .database
                .program
                .rules()
                .flat_map(|(_, rule)| rule.head);
            if heads.any(|&head| {
                head.atom() < first_atom
                    && (0..table.rows.count()).any(|row| table.atom(row) == head)
            }) {
                let error = Diagnostic::limit(
                    "this rule defines an external of an earlier step, and may close a loop over several steps",
                );
                return Err(error.at(place).help("`nfnsolve --clingo` runs it"));
            }
        }
        Ok(())
    }

    fn take_rules(&mut self) -> Result<GroundProgram, Diagnostic> {
        let Database {
            program,
            truth,
            values,
            ..
        } = &mut self.database;
        let rules = std::mem::replace(program, GroundProgram::over(program.atom_count));
        Ok(rules.simplified_until(truth, &values.meter.limits.cancellation)?)
    }

    /// `:- p(X), -p(X).` for the new rows.
    fn forbid_complements(&mut self) -> Result<(), Stop> {
        let database = &mut self.database;
        for pair in &mut self.complements {
            for side in 0..2 {
                let ((table, seen), other) = (pair[side], pair[1 - side].0);
                // A table that drops rows is checked whole.
                let first = if self.timeless_tables.contains(&table) {
                    0
                } else {
                    seen
                };
                pair[side].1 = database.table(table).rows.count();
                for row in first..pair[side].1 {
                    let (own, other) = (database.table(table), database.table(other));
                    if let Some(found) = other.rows.find(own.rows.row(row)) {
                        let both = [own.atom(row), other.atom(found)];
                        database.add_unless_decided(&[], &both)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// The values that the externals have now.
    pub fn assumptions(&self) -> Vec<Lit> {
        self.database
            .open_externals
            .iter()
            .map(|(atom, &value)| atom.signed(value))
            .collect()
    }

    /// Gives `query(step)`, which is false from now on, if it was external.
    pub fn release(&mut self, step: i32) -> Option<Lit> {
        let atom = self.query(step)?;
        self.database
            .open_externals
            .swap_remove(&atom)
            .map(|_| atom)
    }

    /// Takes over what the search knows of the latest atoms for good, so that the next steps ground less.
    pub fn learn(&mut self, fixed: impl Fn(Lit) -> Truth) {
        let database = &mut self.database;
        let mut atoms = Vec::from_iter((self.recent[0]..database.first_of_step).map(Lit::positive));
        for &table in &self.timeless_tables {
            let table = database.table(table);
            atoms.extend((0..table.rows.count()).map(|row| table.atom(row)));
        }
        for atom in atoms {
            // An external may yet get a rule, which must not look like a second definition.
            if !database.decided(atom).is_constant() && !database.open_externals.contains_key(&atom)
            {
                database.truth[atom.atom() as usize] = fixed(atom);
            }
        }
        for &table in &self.timeless_tables {
            database.drop_false_rows(table);
        }
    }

    /// After the last step: the rules for the costs and for a query, and the atoms that are shown.
    pub fn finish(mut self, simplify: &mut Simplify) -> Result<(StepRules, Listing), Diagnostic> {
        let first_atom = self.database.first_of_step;
        ground_rules(
            &implied_rules(self.program),
            false,
            simplify,
            &mut self.database,
        )?;
        let limits = self.database.values.meter.limits.clone();
        self.database
            .collect_costs()
            .map_err(|stop| stop.at(Span::default(), &limits))?;
        let mut rules = self.take_rules()?;
        let mut listing = Listing::new(
            &self.database,
            &View::of(self.program).with_steps(self.program),
        )?;
        listing.merge_equal_texts(&mut rules);
        Ok((
            StepRules {
                rules,
                first_atom,
                decided: Vec::new(),
            },
            listing,
        ))
    }
}

/// The heads that have the predicate of an external, and that depend on themselves through a positive body atom.
fn recursive_externals(program: &Program) -> Vec<&Atom> {
    let externals = FxHashSet::from_iter(
        program
            .rules()
            .filter_map(declared_external)
            .map(Atom::predicate),
    );
    let dependencies = Dependencies::of(program.rules());
    let component = |atom: &Atom| dependencies.component(&atom.predicate());
    let mut found = Vec::new();
    for rule in program
        .rules()
        .filter(|rule| declared_external(rule).is_none())
    {
        let mut read = rule.atoms();
        read.retain(|(_, usage)| matches!(usage, Use::Positive | Use::Aggregated));
        let is_recursive = |head: &&Atom| {
            read.iter()
                .any(|(atom, _)| component(atom) == component(head))
        };
        found.extend(
            rule.derived_atoms()
                .into_iter()
                .filter(|head| externals.contains(&head.predicate()))
                .filter(is_recursive),
        );
    }
    found
}

fn is_parameter(term: &Term, phase: &Phase) -> bool {
    matches!(term, Term::Constant(name) if Some(name) == phase.parameter())
}

/// Several steps may show one term, so each has an atom of its own for it.
fn at_step(rule: &Rule, phase: &Phase, step: i32, program: &Program) -> Rule {
    let mut rule = rule.clone();
    rule.replace_subterms(&mut |term| {
        if term.is_arithmetic() && term.is_ground() {
            let mut folded = term.clone();
            folded.replace_subterms(&mut |inner| {
                is_parameter(inner, phase).then_some(Term::Integer(step))
            });
            return Some(folded.own_value().map_or(folded, Term::Integer));
        }
        is_parameter(term, phase).then_some(Term::Integer(step))
    });
    if let Some(atom) = rule
        .head
        .as_atom()
        .filter(|atom| atom.predicate() == shown_terms(&program.names))
    {
        let arguments = [atom.arguments[0].clone(), Term::Integer(step)];
        rule.head = Atom::new(atom.name.clone(), arguments, atom.span).into();
    }
    rule
}
