//! Which predicates matter beyond the rules that mention them.

use rustc_hash::FxHashSet;

use super::guesses::AnyRule;
use crate::plain::{Atom, Atoms, Declaration, Predicate, Program};

pub struct Surface {
    /// `None` if all are shown.
    observed: Option<FxHashSet<Predicate>>,
    /// They have facts or `#external`, or may get facts, so their rules do not tell all their atoms.
    stated: FxHashSet<Predicate>,
}

impl Surface {
    pub fn of<R: AnyRule>(program: &Program<R>) -> Surface {
        let mut observed = program.shown_predicates().map(FxHashSet::from_iter);
        if let Some(observed) = &mut observed {
            observed.extend(program.query.iter().map(|query| query.atom.predicate()));
            observed.extend(
                program
                    .consistency_constraints()
                    .iter()
                    .flat_map(Atoms::atoms)
                    .map(|(atom, _)| atom.predicate()),
            );
            for (declaration, _) in program.declarations() {
                if let Declaration::Project(predicate) = declaration {
                    observed.insert(predicate.clone());
                }
            }
        }
        let mut stated: FxHashSet<Predicate> = program
            .facts()
            .flat_map(|facts| facts.predicates())
            .map(|(predicate, _)| predicate.clone())
            .collect();
        stated.extend(program.rules().filter_map(R::external).map(Atom::predicate));
        stated.extend(program.later_facts.iter().flatten().cloned());
        Surface { observed, stated }
    }

    pub fn is_hidden(&self, predicate: &Predicate) -> bool {
        self.observed
            .as_ref()
            .is_some_and(|observed| !observed.contains(predicate))
    }

    pub fn is_stated(&self, predicate: &Predicate) -> bool {
        self.stated.contains(predicate)
    }
}
