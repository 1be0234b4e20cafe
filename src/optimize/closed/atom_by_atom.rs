//! Grounds a dense constraint one literal at a time, and leaves the join to the solver: body-decoupled grounding.
//!
//! ```text
//! :- e(X,Y), e(Y,Z), e(X,Z).      pick_x(X) : node(X) :- active.      fine :- pick_x(X), pick_y(Y), not holds(X,Y).
//!                                 pick_x(X) :- fine, node(X).         :- active, not fine.
//! ```
//!
//! A disjunction picks a value for each variable, and `fine` makes all picks true. That is a minimal model only if every
//! way to pick fails on some literal. The grounding grows with the widest literal, not with the rule, but the search
//! gets much harder. So only `tune` tries it. The constraint has no aggregates, and more variables than any of its literals.

use super::closing::Closing;
use super::edits::{Edit, Edits};
use crate::optimize::catalog::HelperRole;
use crate::optimize::helpers::negated;
use crate::optimize::settings::Settings;
use crate::plain::{
    Atom, Conditional, ConditionalHead, FreshVariables, Head, Literal, Program, Reach, Rule,
    Speller, Term, Terms, Variable, VariableSet,
};

pub fn ground_atom_by_atom(mut program: Program, settings: &Settings) -> Program {
    let mut closing = Closing::new(&mut program, "atoms", settings.reader);
    let mut edits = Edits::default();
    for number in 0..closing.definitions.rules.len() {
        let rule = closing.definitions.rules[number].clone();
        if closing.definitions.may_change(number) && is_dense(&rule, &closing) {
            closing.context.turn_to(&rule);
            if let Some(rules) =
                saturated(&rule, &mut closing).filter(|rules| closing.is_safe(rules))
            {
                let mut edit = Edit::new(Vec::new(), "grounds the constraint atom by atom");
                edit.finished = rules;
                edits.insert(number, edit);
            }
        }
    }
    closing.finish(program, edits)
}

fn is_dense(rule: &Rule, closing: &Closing) -> bool {
    let count = rule.variables().len();
    let is_narrow =
        |literal: &Literal| literal.as_simple().is_some() && literal.variables().len() < count;
    let open = rule.body.iter().filter(|literal| closing.is_open(literal));
    rule.head.is_false() && count > 2 && open.count() > 1 && rule.body.iter().all(is_narrow)
}

fn saturated(constraint: &Rule, closing: &mut Closing) -> Option<Vec<Rule>> {
    let (variables, origin) = (constraint.variables(), constraint.origin);
    let label = |word, closing: &mut Closing, detail: usize| {
        let meaning = format!("{} {detail}", Speller::meaning_of(constraint));
        closing.context.label(HelperRole::Closed(word), &meaning)
    };
    let (active, fine) = (
        label("active", closing, 0).of([]),
        label("fine", closing, 0).of([]),
    );
    let (mut rules, mut domains, mut picks) = (Vec::new(), Vec::new(), Vec::new());
    for (index, variable) in variables.iter().enumerate() {
        let domain = domain_of(variable, constraint, closing)?;
        let pick = label("pick", closing, index).of([variable.clone().into()]);
        let mut conditional = Conditional {
            conclusions: vec![pick.clone().into()],
            condition: vec![domain.clone().into()],
            span: origin,
        };
        FreshVariables::for_rule(constraint).rename(&mut conditional, Reach::Local);
        let head = ConditionalHead {
            atoms: Vec::new(),
            conditionals: vec![conditional],
        };
        rules.push(Rule::new(
            Head::Conditional(Box::new(head)),
            vec![active.clone().into()],
            origin,
        ));
        rules.push(Rule::new(
            pick.clone(),
            vec![fine.clone().into(), domain.clone().into()],
            origin,
        ));
        domains.push(domain);
        picks.push(pick);
    }
    for literal in &constraint.body {
        let own = literal.variables();
        let of_own = |atoms: &[Atom]| {
            Vec::from_iter(
                atoms
                    .iter()
                    .filter(|atom| atom.variables().is_subset(&own))
                    .cloned()
                    .map(Literal::from),
            )
        };
        // A literal that is undefined has no negation, so it gets an atom.
        let holds = closing.fold(
            "holds",
            &Term::variables(&own),
            &[of_own(&domains), vec![literal.clone()]].concat(),
        );
        rules.push(Rule::new(
            fine.clone(),
            [of_own(&picks), vec![negated(holds)]].concat(),
            origin,
        ));
    }
    domains.replace_subterms(&mut |_| Some(Term::Anonymous));
    rules.push(Rule::new(
        active.clone(),
        domains.into_iter().map(Literal::from).collect(),
        origin,
    ));
    rules.push(Rule::new(
        Head::FALSE,
        vec![active.into(), negated(fine)],
        origin,
    ));
    Some(rules)
}

/// A settled atom with the values that the first atom to bind the variable may give it.
fn domain_of(variable: &Variable, constraint: &Rule, closing: &mut Closing) -> Option<Atom> {
    let own = VariableSet::from_iter([variable.clone()]);
    let mut atoms = constraint.body.iter().filter_map(Literal::as_positive_atom);
    let binder = atoms.find(|atom| {
        closing
            .context
            .matching()
            .bound_by(&atom.arguments)
            .contains(variable)
    })?;
    let binder = closing.context.narrowed(binder, &own);
    let body = closing.possible(&[binder.into()], &own)?;
    Some(closing.fold("value", &Term::variables(&own), &body))
}
