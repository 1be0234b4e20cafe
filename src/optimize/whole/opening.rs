//! What keeps a program from being whole.

use crate::plain::{Declaration, Program};
use crate::text::{Diagnostic, Span};

/// A script, a theory or a later step may add to the program, or read its hidden atoms.
pub fn opening(program: &Program) -> Option<Span> {
    let may_add_more = |declaration: &Declaration| match declaration {
        Declaration::Script(_) | Declaration::Theory(_) | Declaration::Library(_) => true,
        Declaration::Part(..) => *declaration != Declaration::base(),
        _ => false,
    };
    let (_, place) = program.declarations().find(|(it, _)| may_add_more(it))?;
    Some(place)
}

pub fn note_opening(mut program: Program) -> Program {
    if let Some(place) = opening(&program) {
        let note = Diagnostic::note(
            "not-optimized",
            "`--whole-program` does no more than `-O` here",
        );
        program
            .notes
            .push(note.label(place, "this may add rules, or read hidden atoms"));
    }
    program
}
