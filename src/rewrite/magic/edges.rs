//! Keeps a step of the demand from passing either end of the integers.
//!
//! `magic_p(N-1) :- magic_p(N)` gets the test `N != -2147483648`. No atom has a number beyond that, so no call is lost.
//! The tests come last, because they would pass for bounds in a proof that the demand ends.

use indexmap::IndexSet;

use super::demand::MagicRules;
use crate::analysis::as_offset;
use crate::nested::{Formula, NestedRule, formulas};
use crate::plain::{
    Atom, Atoms, BinaryOperator, Link, Literal, NameSet, Relation, Simple, Term, Terms, VariableSet,
};
use crate::text::Span;

#[derive(Clone, Copy, PartialEq)]
pub enum Integers {
    /// clingo wraps a result that passes them.
    Of32Bits,
    /// Classic DLV drops it.
    UpToMaxInt,
}

pub fn keep_off_edges(magic: &mut MagicRules) {
    for rule in &mut magic.rules {
        let is_magic = |atom: &&Atom| magic.magic_names.contains(&atom.name);
        if rule.derived_atoms().iter().any(is_magic) {
            let tests = tests_for(rule, &magic.magic_names);
            rule.body.extend(formulas(tests));
        }
    }
}

fn tests_for(rule: &NestedRule, magic_names: &NameSet) -> IndexSet<Simple> {
    let (mut demanded, mut confirmed) = (VariableSet::default(), VariableSet::default());
    let mut evaluated = rule.head.terms();
    for atom in rule.body.iter().filter_map(Formula::as_positive_atom) {
        if magic_names.contains(&atom.name) {
            demanded.extend(atom.variables());
        } else {
            let plain = atom
                .arguments
                .iter()
                .filter(|term| !term.has_subterm(Term::is_computed));
            confirmed.extend(plain.flat_map(Terms::variables));
            evaluated.extend(atom.terms());
        }
    }
    let links: Vec<Link> = (rule.body.iter())
        .filter_map(Formula::as_literal)
        .flat_map(Literal::links)
        .flat_map(|link| [link, link.mirrored()])
        .collect();
    for link in &links {
        // `V = N+1` only checks an `N` that was computed from `V`.
        let is_check = link.relation == Relation::Equal
            && link
                .right
                .as_variable()
                .is_some_and(|other| demanded.contains(other))
            && link.left.variables().is_disjoint(&demanded);
        if !is_check {
            evaluated.push(link.left);
        }
    }
    let mut tests = IndexSet::new();
    for term in evaluated {
        term.each_subterm(&mut |inner| {
            if let Some((operand @ Term::Variable(variable), step)) = as_offset(inner)
                && !confirmed.contains(variable)
                && step != 0
                && !links
                    .iter()
                    .any(|link| link.left == operand && leaves_room(link, step))
            {
                tests.insert(room_for(operand, step, rule.origin));
            }
        });
    }
    tests
}

/// Whether the comparison keeps its left side a step away from the edge.
fn leaves_room(link: &Link, step: i64) -> bool {
    let limit = match (link.relation, link.right.as_range()) {
        (Relation::Equal, Some([least, greatest])) => {
            if step > 0 {
                greatest
            } else {
                least
            }
        }
        (Relation::Equal, None) => link.right,
        (Relation::Less | Relation::LessOrEqual, _) if step > 0 => link.right,
        (Relation::Greater | Relation::GreaterOrEqual, _) if step < 0 => link.right,
        _ => return false,
    };
    let fits = |limit: i32| i32::try_from(i64::from(limit) + step).is_ok();
    limit.value().is_some_and(fits)
}

fn room_for(operand: &Term, step: i64, span: Span) -> Simple {
    let (edge, relation) = if step > 0 {
        (i32::MAX, Relation::LessOrEqual)
    } else {
        (i32::MIN, Relation::GreaterOrEqual)
    };
    if step.abs() == 1 {
        return Simple::comparison(
            operand.clone(),
            Relation::NotEqual,
            Term::Integer(edge),
            span,
        );
    }
    // From a plain bound clingo would infer a range, and might list it.
    let value = Term::binary(
        BinaryOperator::Divide,
        operand.clone(),
        Term::Integer(1),
        span,
    );
    let last = (i64::from(edge) - step) as i32;
    Simple::comparison(value, relation, Term::Integer(last), span)
}
