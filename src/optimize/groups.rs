//! The literals of a body that belong together.

use indexmap::IndexMap;

use super::context::RuleContext;
use crate::analysis::{Components, Scopes};
use crate::nested::formulas;
use crate::plain::{Literal, Term, Terms, VariableSet};

/// The items, in the groups that shared variables connect.
pub fn connected<T: Terms + Clone>(items: &[T]) -> Vec<Vec<T>> {
    let variables = items.globals();
    let mut edges = Vec::new();
    for (node, item) in (0..).zip(items) {
        for place in item
            .globals()
            .iter()
            .filter_map(|own| variables.get_index_of(own))
        {
            let other = (items.len() + place) as u32;
            edges.extend([(node, other), (other, node)]);
        }
    }
    let components = Components::new(items.len() + variables.len(), edges);
    let mut groups: IndexMap<u32, Vec<T>> = IndexMap::new();
    for (node, item) in (0..).zip(items) {
        groups
            .entry(components.of(node))
            .or_default()
            .push(item.clone());
    }
    groups.into_values().collect()
}

/// Literals that the body implies and that bind the variables, with what the body has to keep their values few.
pub fn binders(body: &[Literal], variables: &VariableSet, context: &RuleContext) -> Vec<Literal> {
    let mut found = Scopes::of(&formulas(body.to_vec())).binding_literals(variables);
    // What keeps a range short may stand anywhere.
    if found.has_subterm(Term::is_range) {
        return body.to_vec();
    }
    if connected(&found).len() > 1 {
        connect(&mut found, body);
    }
    let bound = found.globals();
    for literal in body {
        let is_filter = literal.as_simple().is_some()
            && context.is_settled(literal)
            && literal.globals().is_subset(&bound);
        if is_filter && !found.contains(literal) {
            found.push(literal.clone());
        }
    }
    found
}

/// Adds the atoms of the body that tie the groups in `found` together, which would else make a product.
fn connect(found: &mut Vec<Literal>, body: &[Literal]) {
    let is_tie = |literal: &&Literal| {
        literal.as_positive_atom().is_some_and(Terms::is_total) && !found.contains(literal)
    };
    let mut ties: Vec<Literal> = body.iter().filter(is_tie).cloned().collect();
    let groups_with = |ties: &[Literal]| {
        let groups = connected(&[&found[..], ties].concat());
        groups
            .iter()
            .filter(|group| found.contains(&group[0]))
            .count()
    };
    let fewest = groups_with(&ties);
    for place in (0..ties.len()).rev() {
        let tie = ties.remove(place);
        if groups_with(&ties) > fewest {
            ties.insert(place, tie);
        }
    }
    found.extend(ties);
}
