//! The rules that an evaluation adds to a program's own.

use crate::plain::{Atom, Predicate, Program, QueryAtom, Rule};

/// The predicate that holds the arguments of the query's instances.
pub fn answers<R>(program: &Program<R>, query: &QueryAtom) -> Predicate {
    Predicate {
        name: program.names.fixed("aux_answer"),
        arity: query.atom.arguments.len(),
        negated: false,
    }
}

/// The constraints of strong negation, and the rule that picks out the query's instances.
pub fn implied_rules<R>(program: &Program<R>) -> Vec<Rule> {
    let mut rules = program.consistency_constraints();
    if let Some(query) = &program.query {
        let QueryAtom { atom, written, .. } = query;
        let answer = Atom::new(
            answers(program, query).name,
            atom.arguments.clone(),
            atom.span,
        );
        rules.push(Rule::new(answer, vec![atom.clone().into()], written.span));
    }
    rules
}

/// The program's own rules, and then the implied ones.
pub fn all_rules(program: &Program) -> Vec<Rule> {
    program
        .rules()
        .cloned()
        .chain(implied_rules(program))
        .collect()
}
