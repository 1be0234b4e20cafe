//! The order of the passes over a whole program.

use super::{arguments, implied, objective, subsumed, unused};
use crate::analysis::Surface;
use crate::optimize::context::Reader;
use crate::optimize::draft::Draft;
use crate::plain::{Declaration, Program};
use crate::text::Diagnostic;

/// A script, a theory or a later step may add to the program, or read its hidden atoms.
fn may_add_more(declaration: &Declaration) -> bool {
    match declaration {
        Declaration::Script(_) | Declaration::Theory(_) | Declaration::Library(_) => true,
        Declaration::Part(..) => *declaration != Declaration::base(),
        _ => false,
    }
}

pub fn simplify(drafts: &mut [Draft], program: &mut Program, reader: Reader) {
    let opening = program.declarations().find(|(it, _)| may_add_more(it));
    if let Some((_, place)) = opening {
        let note = Diagnostic::note(
            "not-optimized",
            "`--whole-program` does no more than `-O` here",
        );
        program
            .notes
            .push(note.label(place, "this may add rules, or read hidden atoms"));
        return;
    }
    let surface = Surface::of(program);
    if reader == Reader::Clingo {
        objective::inline_sums(drafts, &surface, &mut program.names);
        implied::remove_implied_literals(drafts, &surface);
    }
    subsumed::remove_subsumed_rules(drafts);
    unused::remove_unused_predicates(drafts, &surface, program);
    arguments::remove_unused_arguments(drafts, &surface, &mut program.names);
}
