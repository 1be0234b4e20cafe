//! One program of a comparison, ground over a scope.

use rustc_hash::{FxHashMap, FxHashSet};

use super::scope::Scope;
use crate::ground::{Externals, View};
use crate::plain::{Atom, Block, Choice, Predicate, Program, Rule, Statement, Term};
use crate::stable::ground_and_list;
use crate::store::{GroundProgram, Limits, Lit};
use crate::text::{Diagnostic, Span};

/// No program can spell this name.
const GIVEN: &str = "aux given";

#[derive(Clone)]
pub struct Side {
    /// It is ready for the grounder, and shows what is compared.
    pub program: Program,
    /// What it adds to each level of costs.
    pub level_raise: i32,
}

pub struct GroundSide {
    pub rules: GroundProgram,
    /// For each open fact of the scope, whether it is given.
    pub given: Vec<Lit>,
    /// By their text.
    pub shown: FxHashMap<String, Lit>,
    /// Likewise all atoms that can hold, and the predicates that the program has.
    pub named: FxHashMap<String, Lit>,
    pub predicates: FxHashSet<Predicate>,
    /// By the number of the atom.
    pub names: Vec<Option<(String, Predicate)>>,
}

impl Side {
    /// The program with the scope's fixed facts, and a choice for each open one.
    pub fn over(&self, scope: &Scope) -> Program {
        let nowhere = Span::default();
        let mut rules = Vec::from_iter(
            scope
                .fixed
                .iter()
                .map(|fact| Rule::new(fact.clone(), Vec::new(), nowhere)),
        );
        for (number, fact) in (0..).zip(&scope.open) {
            // The program may state the fact itself, so the choice needs an atom of its own.
            let given = Atom::new(GIVEN.into(), [Term::Integer(number)], nowhere);
            rules.push(Rule::new(
                Choice::of(given.clone().into()),
                Vec::new(),
                nowhere,
            ));
            rules.push(Rule::new(fact.clone(), vec![given.into()], nowhere));
        }
        let mut program = self.program.clone();
        for fact in scope.fixed.iter().chain(&scope.open) {
            program.visible.entry(fact.predicate()).or_insert(nowhere);
        }
        program
            .statements
            .push(Statement::Rules(Block::new(rules, nowhere, false)));
        program
    }

    pub fn ground(&self, scope: &Scope, limits: &Limits) -> Result<GroundSide, Diagnostic> {
        let program = self.over(scope);
        let (database, mut rules, listing) =
            ground_and_list(&program, &View::of(&program), Externals::Fixed, limits)?;
        database.check_printable(&rules)?;
        for level in &mut rules.costs {
            level.level = level.level.saturating_sub(self.level_raise);
        }
        let (mut named, mut names) = (FxHashMap::default(), vec![None; rules.atom_count]);
        for (predicate, table) in database.named_tables() {
            limits.cancellation.check()?;
            for row in 0..table.rows.count() {
                let (atom, arguments) = (database.decided(table.atom(row)), table.rows.row(row));
                if database
                    .values
                    .check_printable([(predicate, arguments)])
                    .is_err()
                {
                    continue;
                }
                let text = database.atom_text(predicate, arguments);
                if !atom.is_constant() {
                    names[atom.atom() as usize] = Some((text.clone(), predicate.clone()));
                }
                named.insert(text, atom);
            }
        }
        Ok(GroundSide {
            given: (0..scope.open.len())
                .map(|number| named[&format!("{GIVEN}({number})")])
                .collect(),
            shown: listing
                .entries()
                .map(|(text, atom)| (text.to_owned(), atom))
                .collect(),
            predicates: database
                .named_tables()
                .map(|(predicate, _)| predicate.clone())
                .collect(),
            rules,
            named,
            names,
        })
    }
}

impl GroundSide {
    /// Whether the atom is one of the program's, and is not shown.
    pub fn hides(&self, atom: usize) -> bool {
        let name = self.names[atom].as_ref();
        name.is_some_and(|(text, _)| !text.starts_with(GIVEN) && !self.shown.contains_key(text))
    }

    /// `FALSE` for a text that it never shows.
    pub fn shows(&self, text: &str) -> Lit {
        self.shown.get(text).copied().unwrap_or(Lit::FALSE)
    }
}

impl GroundSide {
    /// That just the open facts with these sorted numbers are given.
    pub fn assuming(&self, facts: &[usize]) -> Vec<Lit> {
        let numbered = self.given.iter().enumerate();
        numbered
            .map(|(number, given)| given.signed(facts.binary_search(&number).is_ok()))
            .collect()
    }
}
