//! Takes a group of literals out of a body, together with what it needs to stand alone.

use indexmap::IndexMap;

use super::context::RuleContext;
use crate::analysis::{Components, Scopes};
use crate::nested::formulas;
use crate::plain::{Literal, Term, Terms, Variable, VariableSet};

/// The body is equivalent to `inside` and `outside` together.
pub struct Separation {
    /// It binds all its variables. For that it may hold weaker copies of atoms outside.
    pub inside: Vec<Literal>,
    pub outside: Vec<Literal>,
}

impl Separation {
    /// Inside are the literals with one of the `own` variables. They must bind the `wanted` ones too.
    pub fn new(
        body: &[Literal],
        own: &VariableSet,
        wanted: &VariableSet,
        context: &RuleContext,
    ) -> Option<Separation> {
        let (inside, outside) = body
            .iter()
            .cloned()
            .partition(|literal| !literal.globals().is_disjoint(own));
        let mut separation = Separation { inside, outside };
        let variables = &separation.inside.globals() | wanted;
        separation.take_in_filters(&variables, context);
        separation.bind(&variables, context)?;
        Some(separation)
    }

    /// A group that loses its filter, or the sparse relation that ties its variables together, can grow very large.
    fn take_in_filters(&mut self, variables: &VariableSet, context: &RuleContext) {
        for literal in std::mem::take(&mut self.outside) {
            let own = literal.globals();
            let shared = own.intersection(variables).count();
            if shared == 0 || literal.as_simple().is_none() || !context.is_settled(&literal) {
                self.outside.push(literal);
            } else if shared == own.len() {
                self.inside.push(literal);
            } else {
                let tie = literal.as_positive_atom().filter(|_| shared > 1);
                self.inside
                    .extend(tie.map(|atom| context.narrowed(atom, variables).into()));
                self.outside.push(literal);
            }
        }
    }

    /// Copies atoms from outside until the inside binds these variables. `None` if there is no such atom.
    pub fn bind(&mut self, variables: &VariableSet, context: &RuleContext) -> Option<()> {
        loop {
            let bound = context.bound_by(&self.inside);
            let mut unbound = variables.difference(&bound).peekable();
            if unbound.peek().is_none() {
                return Some(());
            }
            let binder = unbound.find_map(|variable| self.binder(variable, variables, context))?;
            self.inside.push(binder);
        }
    }

    fn binder(
        &self,
        variable: &Variable,
        kept: &VariableSet,
        context: &RuleContext,
    ) -> Option<Literal> {
        let atoms = self.outside.iter().filter_map(Literal::as_positive_atom);
        let copies = atoms.map(|atom| context.narrowed(atom, kept));
        let binding = copies.filter(|atom| {
            context
                .matching()
                .bound_by(&atom.arguments)
                .contains(variable)
        });
        binding
            .map(Literal::from)
            .min_by_key(|literal| !context.is_settled(literal))
    }

    /// Those of the inside's variables that the outside or `others` have too.
    pub fn interface(&self, others: &VariableSet) -> VariableSet {
        &self.inside.globals() & &(&self.outside.globals() | others)
    }
}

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
