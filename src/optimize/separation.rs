//! Takes a group of literals out of a body, together with what it needs to stand alone.

use super::catalog::HelperRole;
use super::context::{HelperName, RuleContext};
use super::shadows::{factors_with, has_quick_shadow, short_shadow_of};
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
        context: &mut RuleContext,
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
    pub fn bind(&mut self, variables: &VariableSet, context: &mut RuleContext) -> Option<()> {
        loop {
            let bound = context.bound_by(&self.inside);
            let mut unbound = variables.difference(&bound).peekable();
            if unbound.peek().is_none() {
                return Some(());
            }
            let binder = unbound.find_map(|variable| self.binder(variable, variables, context))?;
            self.inside.push(known_ahead(binder, context));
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

/// A copy of a guess would keep the helper from firing until the guess holds, just when the solver should rule it out.
fn known_ahead(binder: Literal, context: &mut RuleContext) -> Literal {
    let (keys, copy) = (Term::variables(&binder.variables()), [binder.clone()]);
    if !context.catalog.is_open(&binder)
        || context.is_recursive(&binder)
        || !has_quick_shadow(&copy, context)
    {
        return binder;
    }
    match expected_keys(&keys, &copy, context) {
        Some(expected) => key_atom(&keys, &copy, Some(expected), context),
        None => binder,
    }
}

/// The keys, and settled literals that give them their values.
pub fn expected_keys<'a>(
    keys: &'a [Term],
    copy: &[Literal],
    context: &RuleContext,
) -> Option<(&'a [Term], Vec<Literal>)> {
    let body = factors_with(&keys.variables(), &short_shadow_of(copy, context)?);
    keys.variables()
        .is_subset(&context.bound_by(&body))
        .then_some((keys, body))
}

/// It holds for the expected keys from the start, and for any other once the `members` do.
pub fn key_atom(
    group: &[Term],
    members: &[Literal],
    expected: Option<(&[Term], Vec<Literal>)>,
    context: &mut RuleContext,
) -> Literal {
    let rules = |key: &HelperName| {
        let ahead = expected
            .iter()
            .map(|(keys, body)| key.rule(*keys, &body[..]));
        Vec::from_iter(ahead.chain([key.rule(group, members)]))
    };
    let key = context.define_like(HelperRole::Key, rules, |key| rules(key)[..1].to_vec());
    key.of(group).into()
}
