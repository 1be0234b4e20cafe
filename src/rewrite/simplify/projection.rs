//! `not p(X,_)` becomes `not l(X)`, with `l(V) :- p(V,_).`

use crate::plain::{
    FreshVariables, Head, Literal, Namer, Program, Rule, Sign, Simple, SimpleKind, Site, Term,
    Terms,
};
use crate::text::Failure;

/// Afterwards `_` stands only in positive atoms of bodies and conditions.
pub fn project_negations(program: Program) -> Result<Program, Failure> {
    let applies = |rule: &Rule| {
        let is_matched = |literal: &Literal| literal.as_positive_atom().is_some();
        let in_body = rule
            .body
            .iter()
            .any(|literal| !is_matched(literal) && literal.has_subterm(Term::is_anonymous));
        in_body
            || !matches!(rule.head, Head::Directive(_)) && rule.head.has_subterm(Term::is_anonymous)
    };
    program.rewrite_rules(applies, |rule, namer| Ok(project(rule, namer)))
}

/// clingo projects `not p(_)` itself, but calls `not -p(_)` unsafe.
pub fn project_strong_negations(program: Program) -> Result<Program, Failure> {
    let is_beyond_clingo = |literal: &Simple| {
        let is_strong = literal.as_atom().is_some_and(|atom| atom.negated);
        is_strong && literal.sign() != Sign::Positive && literal.has_subterm(Term::is_anonymous)
    };
    let applies = |rule: &Rule| {
        if !rule.has_subterm(Term::is_anonymous) {
            return false;
        }
        let in_head = rule.head.conditions().into_iter().flatten();
        in_head
            .chain(rule.body.iter().flat_map(Literal::simple_literals))
            .any(is_beyond_clingo)
    };
    program.rewrite_rules(applies, |rule, namer| Ok(project(rule, namer)))
}

fn project(mut rule: Rule, namer: &mut Namer) -> Vec<Rule> {
    namer.seed(&rule.to_string());
    let origin = rule.origin;
    let mut rules = Vec::new();
    rule.change_sites(&mut |site, _| {
        let literal = match site {
            Site::Literal(literal) if literal.sign() != Sign::Positive => literal,
            // An evaluation looks for the cases in which a conclusion fails.
            Site::Conclusion(literal) => literal,
            Site::Literal(_) | Site::Term(_) => return Vec::new(),
        };
        if let Simple {
            kind: SimpleKind::Atom(_, atom),
            ..
        } = literal
            && atom.has_subterm(Term::is_anonymous)
        {
            // Otherwise each step would project all steps so far.
            let (pattern, kept) =
                FreshVariables::default().project(atom, |term| namer.is_of_parameters(term));
            let (variables, values): (Vec<_>, _) = kept.into_iter().unzip();
            let name = namer.name("some", &pattern.to_string());
            let head = namer.atom(name.clone(), Term::variables(&variables), atom.span);
            rules.push(Rule::new(head, vec![pattern.into()], origin));
            *atom = namer.atom(name, values, atom.span);
        }
        Vec::new()
    });
    rules.push(rule);
    rules
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::after;

    #[test]
    fn only_what_is_negated_is_projected() {
        assert_eq!(
            after(project_negations, "a(X) :- q(X,_), not p(X+1,f(_))."),
            "aux_some(V1) :- p(V1,f(_)). a(X) :- q(X,_), not aux_some(X+1)."
        );
    }
}
