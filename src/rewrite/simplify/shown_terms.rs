//! `#show t : B.` becomes `l(t) :- B.`, so that an evaluation can list the terms like atoms.

use crate::plain::{Directive, Program, Rule, shown_term};
use crate::text::Failure;

pub fn derive_shown_terms(program: Program) -> Result<Program, Failure> {
    let shows_term = |rule: &Rule| matches!(rule.head.as_directive(), Some(Directive::Show(_)));
    program.rewrite_rules(shows_term, |mut rule, namer| {
        if let Some(Directive::Show(term)) = rule.head.as_directive() {
            rule.head = shown_term(term.clone(), namer, rule.origin).into();
        }
        Ok(vec![rule])
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::after;

    #[test]
    fn terms_become_atoms() {
        let text = "#show t(X) : p(X).";
        assert_eq!(after(derive_shown_terms, text), "aux_show(t(X)) :- p(X).");
    }
}
