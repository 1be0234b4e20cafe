//! Without a script clingo grounds only the part `base`, and so does the evaluator.

use crate::nested::NestedProgram;
use crate::plain::{Declaration, Statement};
use crate::text::Failure;

/// A declaration such as `#show p/1.` holds in whichever part it stands, but `#project p/1.` does not.
pub fn keep_base_part(mut program: NestedProgram) -> Result<NestedProgram, Failure> {
    let mut is_in_base = true;
    for statement in std::mem::take(&mut program.statements) {
        match &statement {
            Statement::Declaration(part @ Declaration::Part(..), _) => {
                is_in_base = *part == Declaration::base()
            }
            Statement::Rules(_)
            | Statement::Facts(_)
            | Statement::Declaration(Declaration::Project(_), _)
                if !is_in_base => {}
            _ => program.statements.push(statement),
        }
    }
    Ok(program)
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
            lines(keep_base_part(program(text)).unwrap().rules()),
            "a :- x. d :- x."
        );
    }
}
