//! Says "this atom is missing" in a way that the models of the reduct see too, which `not` cannot.
//!
//! An aggregate that is not convex needs that, and so does the condition of an implication. With `f` for the
//! formula and `m` for "`a` is missing", the rules are those of Alviano, Faber and Gebser:
//!
//! ```text
//! m :- not a.    m :- f.    a | m :- not not f.
//! ```
//!
//! The last two are left out unless the ground atoms `a` and `f` lie on one positive cycle.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::database::Database;
use super::tuples::Literals;
use crate::analysis::Components;
use crate::store::{Lit, Stop};

#[derive(Default)]
pub struct Saturation {
    /// `m`, by `f` and `a`.
    missing: IndexMap<(Lit, Lit), Lit, FxBuildHasher>,
}

impl Saturation {
    /// A literal for "none of the conditions holds", to be used in the definition of the atom `formula`.
    pub fn none_of(
        &mut self,
        conditions: &[Literals],
        formula: Lit,
        database: &mut Database,
    ) -> Result<Lit, Stop> {
        let mut failures = Vec::new();
        for condition in conditions {
            let mut opposites = Vec::new();
            for &literal in condition {
                opposites.push([self.opposite(database.decided(literal), formula, database)?]);
            }
            failures.push(database.any(opposites)?);
        }
        database.all(&failures)
    }

    fn opposite(
        &mut self,
        literal: Lit,
        formula: Lit,
        database: &mut Database,
    ) -> Result<Lit, Stop> {
        if !database.is_recursive(literal) {
            return database.negate(literal);
        }
        if let Some(&known) = self.missing.get(&(formula, literal)) {
            return Ok(known);
        }
        let missing = database.new_gate()?;
        database.add_rule(&[missing], &[!literal], false)?;
        self.missing.insert((formula, literal), missing);
        Ok(missing)
    }

    /// A literal for "if one of the conditions holds, `conclusion` does".
    pub fn implication(
        &mut self,
        conditions: &[Literals],
        conclusion: Lit,
        database: &mut Database,
    ) -> Result<Lit, Stop> {
        let is_recursive = conditions
            .iter()
            .flatten()
            .any(|&literal| database.is_recursive(literal));
        if !is_recursive || conclusion == Lit::TRUE {
            let condition = database.any(conditions)?;
            let excuse = database.negate(condition)?;
            return database.any([[conclusion], [excuse]]);
        }
        let formula = database.new_gate()?;
        let excuse = self.none_of(conditions, formula, database)?;
        database.add_unless_decided(&[formula], &[conclusion])?;
        database.add_unless_decided(&[formula], &[excuse])?;
        Ok(formula)
    }

    /// Comes once the component's other rules, from `first_rule` on, are all there.
    pub fn finish(self, first_rule: u32, database: &mut Database) -> Result<(), Stop> {
        if self.missing.is_empty() {
            return Ok(());
        }
        let mut atoms: IndexSet<Lit, FxBuildHasher> = IndexSet::default();
        let mut node = |atom: Lit| atoms.insert_full(atom).0 as u32;
        let mut edges = Vec::new();
        for rule in first_rule..database.program.rule_count() {
            let rule = database.program.rule(rule);
            for &head in rule.head {
                edges.extend(
                    rule.positive_body()
                        .map(|atom| (node(head), node(Lit::positive(atom)))),
                );
            }
        }
        let mut pairs = Vec::new();
        for (&(formula, atom), &missing) in &self.missing {
            edges.push((node(missing), node(atom)));
            pairs.push((node(formula), node(atom)));
        }
        let components = Components::new(atoms.len(), edges);
        for (((formula, atom), missing), nodes) in self.missing.into_iter().zip(pairs) {
            if components.together(nodes.0, nodes.1) {
                let is_assumed = database.without_support(formula)?;
                database.add_rule(&[missing], &[formula], false)?;
                database.add_rule(&[atom, missing], &[is_assumed], false)?;
            }
        }
        Ok(())
    }
}
