//! Without a script clingo grounds only the part `base`, or under incmode also `step` and `check`. So does the evaluator.

use crate::nested::NestedProgram;
use crate::plain::{Declaration, Statement};
use crate::syntax::{Phase, Printer};
use crate::text::{Diagnostic, Failure, Span};

/// A declaration such as `#show p/1.` holds in whichever part it stands, but `#project p/1.` does not.
pub fn keep_grounded_parts(
    mut program: NestedProgram,
    has_steps: bool,
) -> Result<NestedProgram, Failure> {
    let mut is_grounded = true;
    for statement in std::mem::take(&mut program.statements) {
        if let Statement::Declaration(declaration, span) = &statement
            && let Some(phase) = Phase::opened_by(declaration)
        {
            is_grounded = phase == Phase::Base || has_steps && phase != Phase::Other;
            program
                .notes
                .extend((!is_grounded).then(|| left_out_note(declaration, *span)));
            if has_steps && is_grounded {
                program.statements.push(statement);
            }
            continue;
        }
        match &statement {
            Statement::Rules(_)
            | Statement::Facts(_)
            | Statement::Declaration(Declaration::Project(_), _)
                if !is_grounded => {}
            _ => program.statements.push(statement),
        }
    }
    Ok(program)
}

pub fn left_out_note(part: &Declaration, span: Span) -> Diagnostic {
    let mut printer = Printer::default();
    printer.declaration(part);
    let note = Diagnostic::note(
        "part-left-out",
        format!("the rules under `{}` are never grounded", printer.text),
    )
    .at(span);
    if Phase::opened_by(part) == Some(Phase::Other) {
        return note.help("without a script, only `base` is grounded, and with steps also `step(t)` and `check(t)`");
    }
    note.help("`--horizon N` unrolls the steps, and `#include <incmode>.` lets the solver go through them")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{lines, program};

    #[test]
    fn a_part_with_parameters_is_not_the_base() {
        let text =
            "a :- x. #program step. b :- x. #program base(t). c :- x. #program base. d :- x.";
        assert_eq!(
            lines(keep_grounded_parts(program(text), false).unwrap().rules()),
            "a :- x. d :- x."
        );
    }
}
