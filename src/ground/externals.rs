//! Gives the atoms of `#external` their values, once everything is grounded.
//!
//! As in clingo, a rule for such an atom overrules its declaration, and until then the atom counts as undecided.

use super::database::Database;
use crate::store::{GroundRule, Lit, Stop, Value};
use crate::text::Span;

#[derive(Clone, Copy, PartialEq)]
pub enum Externals {
    /// Each has the value that it was declared with.
    Fixed,
    /// Each is a choice, and a search has to assume the values in `Database::open_externals`, or others.
    Open,
}

impl Database {
    pub(super) fn declare_external(
        &mut self,
        table: u32,
        arguments: &[Value],
        value: Value,
        place: Span,
    ) -> Result<(), Stop> {
        if matches!(
            self.values.text(value).as_str(),
            "true" | "false" | "free" | "release"
        ) {
            let atom = match self.derive(table, arguments, false) {
                // An atom that an earlier step has defined stays as it is.
                Err(Stop::Redefinition) => return Ok(()),
                derived => derived?,
            };
            self.externals.entry(atom).or_default().push((value, place));
        }
        Ok(())
    }

    pub(super) fn assign_externals(&mut self, kind: Externals) {
        let mut externals = std::mem::take(&mut self.externals);
        for (_, rule) in self.program.rules() {
            for &atom in rule.head {
                if externals.contains_key(&atom) && self.can_derive(rule, atom) {
                    externals.swap_remove(&atom);
                }
            }
        }
        for (atom, mut declarations) in externals {
            declarations.sort_by_key(|&(_, place)| place);
            let values: Vec<String> = declarations
                .iter()
                .map(|&(value, _)| self.values.text(value))
                .collect();
            let is_released = values.iter().any(|value| value == "release");
            let Some(last) = values.last().filter(|_| !is_released && atom != Lit::TRUE) else {
                continue;
            };
            match (last.as_str(), kind) {
                ("free", _) => self.program.add([atom], [], true),
                (_, Externals::Open) => {
                    self.program.add([atom], [], true);
                    self.open_externals.insert(atom, last == "true");
                }
                ("true", Externals::Fixed) => self.program.add([atom], [], false),
                (_, Externals::Fixed) => {}
            }
        }
    }

    fn can_derive(&self, rule: GroundRule, atom: Lit) -> bool {
        let is_in_vain = |&literal: &Lit| {
            literal.atom() == atom.atom()
                || self.decided(literal) == Lit::FALSE
                || rule.body.contains(&!literal)
        };
        !rule.body.iter().any(is_in_vain)
    }
}
