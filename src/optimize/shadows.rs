//! Says with settled literals which atoms of a guess the grounder can find.
//!
//! No rule can count those atoms while grounding, so it counts their shadow. After `{ at(J,T) : time(T) } :- job(J).`
//! the shadow of `at(J,T)` is `job(J), time(T)`. Where that is not one short conjunction, it is a helper with a copy of
//! the predicate's rules, without their guesses:
//!
//! ```text
//! near(X,Z) :- near(X,Y), on(Y), edge(Y,Z).      shadow(X,Z) :- shadow(X,Y), node(Y), edge(Y,Z).
//! ```
//!
//! A shadow lacks the atoms that added facts bring, so no rewrite relies on it for its answer sets.

use indexmap::{IndexMap, IndexSet};

use super::catalog::{DerivingRule, Helper, HelperRole};
use super::context::RuleContext;
use super::groups::connected;
use super::instances::{instance, may_match};
use crate::analysis::{Standard, growth};
use crate::nested::NestedRule;
use crate::plain::{
    Atom, Atoms, FreshVariables, Literal, Predicate, Relation, Rule, Term, Terms, VariableSet,
};

/// The most rules that are copied for one shadow.
const MAX_COPIED_RULES: usize = 40;

/// The body with each helper's atom replaced by what it stands for. Under `not` or in an aggregate, it is dropped.
pub fn unfolded(
    body: &[Literal],
    fresh: &mut FreshVariables,
    context: &RuleContext,
) -> Vec<Literal> {
    let mut literals = Vec::new();
    for literal in body {
        let Some(atom) = literal.as_atom() else {
            let mut atoms = literal.atoms().into_iter();
            if atoms.all(|(atom, _)| context.catalog.helper(&atom.predicate()).is_none()) {
                literals.push(literal.clone());
            }
            continue;
        };
        let entry = context.catalog.get(&atom.predicate());
        match (&entry.helper, entry.derivations.first()) {
            // It only narrows what the source rule says.
            (Some(helper), _) if helper.role == HelperRole::Bound => {}
            (Some(helper), meaning) if helper.role.is_folded() => {
                if let Some(meaning) = meaning.filter(|_| literal.as_positive_atom().is_some()) {
                    let own = instance(meaning, atom, fresh);
                    literals.extend(unfolded(&own, fresh, context));
                }
            }
            _ => literals.push(literal.clone()),
        }
    }
    literals
}

/// Settled literals that hold for each instance of the body. They may leave some of its variables unbound.
pub fn shadow(
    body: &[Literal],
    fresh: &mut FreshVariables,
    context: &mut RuleContext,
) -> Option<Vec<Literal>> {
    let mut literals = Vec::new();
    for literal in body {
        match literal.as_positive_atom() {
            Some(atom) => literals.extend(shadow_of_atom(atom, fresh, context)?),
            None if context.is_settled(literal) => literals.push(literal.clone()),
            None => {}
        }
    }
    Some(without_unbound(literals, context))
}

/// It is quick to list, however often that is done.
pub fn shadow_of_atom(
    atom: &Atom,
    fresh: &mut FreshVariables,
    context: &mut RuleContext,
) -> Option<Vec<Literal>> {
    let literal = Literal::from(atom.clone());
    if !context.catalog.is_open(&literal) {
        // Nothing that the rule helps to derive is known before the rule is grounded.
        return (!context.is_recursive(&literal)).then(|| vec![literal]);
    }
    if let Some(literals) = short_shadow(atom, fresh, context).filter(|it| is_quick(it)) {
        return Some(literals);
    }
    copy_rules_of(atom.predicate(), context)?;
    Some(vec![copy_of(atom, context).into()])
}

/// The shadow of a body with helpers in it, for one use. `None` if that needs copies of rules.
pub fn short_shadow_of(body: &[Literal], context: &RuleContext) -> Option<Vec<Literal>> {
    let mut fresh = FreshVariables::for_rule(body);
    let body = unfolded(body, &mut fresh, context);
    if body
        .iter()
        .any(|literal| !context.catalog.is_open(literal) && context.is_recursive(literal))
    {
        return None;
    }
    let literals = replace_open_atoms(body, context, |atom| {
        short_shadow(atom, &mut fresh, context)
    })?;
    Some(without_unbound(literals, context))
}

/// Whether the body's short shadow has the literal, or else each rule for one of its atoms does.
pub fn is_in_shadow(literal: &Literal, body: &[Literal], context: &RuleContext) -> bool {
    if short_shadow_of(body, context).is_some_and(|shadow| shadow.contains(literal)) {
        return true;
    }
    let mut fresh = FreshVariables::for_rule(body);
    open_atoms(body, context).into_iter().any(|atom| {
        let rules = &context.catalog.get(&atom.predicate()).derivations;
        let has_it = |rule| instance(rule, atom, &mut fresh).contains(literal);
        !rules.is_empty() && rules.iter().all(has_it)
    })
}

/// Whether `shadow` needs no copies of rules for the body.
pub fn has_quick_shadow(body: &[Literal], context: &RuleContext) -> bool {
    let mut fresh = FreshVariables::for_rule(body);
    let mut atoms = open_atoms(body, context).into_iter();
    atoms.all(|atom| short_shadow(atom, &mut fresh, context).is_some_and(|it| is_quick(&it)))
}

/// Whether listing it takes about as many steps as it has instances: no test thins out a product.
fn is_quick(shadow: &[Literal]) -> bool {
    let atoms = shadow.iter().filter_map(Literal::as_positive_atom);
    let atoms = Vec::from_iter(atoms.filter(|atom| atom.is_total()));
    let in_atoms = VariableSet::from_iter(atoms.iter().flat_map(|atom| atom.variables()));
    let thins_out = |literal: &Literal| {
        let variables = literal.variables();
        let is_assignment = literal.links().any(|link| link.relation == Relation::Equal)
            && !variables.is_subset(&in_atoms);
        let is_lookup = variables.len() <= 1
            || atoms
                .iter()
                .any(|atom| variables.is_subset(&atom.variables()));
        !is_assignment && !is_lookup
    };
    !shadow.iter().any(thins_out)
}

/// The parts of a shadow that can be listed each on its own. Only lookups can: a join or a range needs every guard.
pub fn factors(shadow: &[Literal]) -> Vec<Vec<Literal>> {
    let groups = connected(shadow);
    if groups.iter().all(|group| is_lookup(group)) {
        groups
    } else {
        vec![shadow.to_vec()]
    }
}

/// The factors of a shadow that say something about the variables.
pub fn factors_with(variables: &VariableSet, shadow: &[Literal]) -> Vec<Literal> {
    let mut factors = factors(shadow);
    factors.retain(|factor| !factor.globals().is_disjoint(variables));
    factors.concat()
}

pub fn given_by_atoms(body: &[Literal]) -> VariableSet {
    let atoms = body.iter().filter_map(Literal::as_positive_atom);
    atoms.flat_map(|atom| atom.variables()).collect()
}

/// Whether it has at most one instance for each row of one atom.
pub fn is_lookup(body: &[Literal]) -> bool {
    let atoms = Vec::from_iter(body.iter().filter_map(Literal::as_positive_atom));
    let variables = given_by_atoms(body);
    let enumerates =
        |literal: &Literal| literal.as_simple().is_none() || literal.has_subterm(Term::is_range);
    let has_all = |atom: &&Atom| variables.is_subset(&atom.variables());
    !body.iter().any(enumerates) && (atoms.is_empty() || atoms.iter().any(has_all))
}

/// The body of the atom's only rule, if that reads only facts, or else one guess whose variables all reach the head.
fn short_shadow(
    atom: &Atom,
    fresh: &mut FreshVariables,
    context: &RuleContext,
) -> Option<Vec<Literal>> {
    let derivation = only_derivation(atom, context)?;
    let kept = derivation.atom.variables();
    match open_atoms(&derivation.body, context)[..] {
        [] => {}
        [only] if only.is_single_valued() && only.variables().is_subset(&kept) => {}
        _ => return None,
    }
    let body = instance(derivation, atom, fresh);
    let literals = replace_open_atoms(body, context, |open| shadow_of_guess(open, fresh, context))?;
    binding(literals, atom, context)
}

/// The body of the atom's only rule, if that reads only facts.
fn shadow_of_guess(
    atom: &Atom,
    fresh: &mut FreshVariables,
    context: &RuleContext,
) -> Option<Vec<Literal>> {
    let body = instance(only_derivation(atom, context)?, atom, fresh);
    binding(replace_open_atoms(body, context, |_| None)?, atom, context)
}

/// Rules with the same body count as one, such as a choice in each row and a choice in each column.
fn only_derivation<'a>(atom: &Atom, context: &'a RuleContext) -> Option<&'a DerivingRule> {
    let entry = context.catalog.get(&atom.predicate());
    let mut fitting = (entry.derivations.iter()).filter(|own| {
        may_match(
            &own.atom.arguments,
            &atom.arguments,
            &context.catalog.settable,
        )
    });
    let only = fitting.next()?;
    let mut fresh = FreshVariables::for_rule(&[Literal::from(atom.clone())][..]);
    let mut body_of = |rule| IndexSet::<Literal>::from_iter(instance(rule, atom, &mut fresh));
    if !fitting.all(|other| body_of(other) == body_of(only)) {
        return None;
    }
    // The rule's body speaks of its own step.
    let mut pairs = only.atom.arguments.iter().zip(&atom.arguments);
    let is_of_this_step = |(own, read): (&Term, &Term)| {
        own == read
            || !own.has_subterm(
                |it| matches!(it, Term::Constant(name) if context.catalog.settable.contains(name)),
            )
    };
    if entry.is_stepwise && !pairs.all(is_of_this_step) {
        return None;
    }
    // A shadow may be put into an aggregate, which takes no other.
    let is_flat =
        |literal: &Literal| literal.as_simple().is_some() || context.catalog.is_open(literal);
    (!entry.is_opaque && only.body.iter().all(is_flat)).then_some(only)
}

fn open_atoms<'a>(body: &'a [Literal], context: &RuleContext) -> Vec<&'a Atom> {
    let open = body
        .iter()
        .filter(|literal| context.catalog.is_open(literal));
    open.filter_map(Literal::as_positive_atom).collect()
}

/// Any other open literal is dropped.
fn replace_open_atoms(
    body: Vec<Literal>,
    context: &RuleContext,
    mut replacement: impl FnMut(&Atom) -> Option<Vec<Literal>>,
) -> Option<Vec<Literal>> {
    let mut literals = Vec::new();
    for literal in body {
        if !context.catalog.is_open(&literal) {
            literals.push(literal);
        } else if let Some(atom) = literal.as_positive_atom() {
            literals.extend(replacement(atom)?);
        }
    }
    Some(literals)
}

/// The literals that are safe, if they still bind what the atom does.
fn binding(literals: Vec<Literal>, atom: &Atom, context: &RuleContext) -> Option<Vec<Literal>> {
    let given = &atom.variables() - &context.matching().bound_by(&atom.arguments);
    let literals = if given.is_empty() {
        without_unbound(literals, context)
    } else {
        literals
    };
    let bound = &context.bound_by(&literals) | &given;
    (&atom.variables() | &literals.globals())
        .is_subset(&bound)
        .then_some(literals)
}

fn without_unbound(mut literals: Vec<Literal>, context: &RuleContext) -> Vec<Literal> {
    loop {
        let (bound, count) = (context.bound_by(&literals), literals.len());
        literals.retain(|literal| literal.globals().is_subset(&bound));
        if literals.len() == count {
            return literals;
        }
    }
}

/// Defines the helpers that copy the rules of the predicate, and of the open ones below it.
fn copy_rules_of(predicate: Predicate, context: &mut RuleContext) -> Option<()> {
    let mut copies: IndexMap<Predicate, Vec<Rule>> = IndexMap::new();
    let mut pending = vec![predicate];
    while let Some(predicate) = pending.pop() {
        let own = copy_of(&Atom::open(&predicate, context.origin), context).predicate();
        if !copies.contains_key(&own) && context.catalog.helper(&own).is_none() {
            copies.insert(own, copied_rules(&predicate, &mut pending, context)?);
        }
        if copies.values().map(Vec::len).sum::<usize>() > MAX_COPIED_RULES {
            return None;
        }
    }
    // The source may end only because of a `not` that the copies lack.
    let rules = Vec::from_iter(copies.values().flatten().cloned().map(NestedRule::from));
    if !growth(&rules, false, Standard::Proof).is_empty() {
        return None;
    }
    for (own, rules) in copies {
        let likeness = rules.clone();
        context.catalog.add_helper(
            own,
            Helper {
                role: HelperRole::Shadow,
                rules,
            },
            &likeness,
        );
    }
    Some(())
}

/// Adds the predicates whose copies they read to `needed`.
fn copied_rules(
    predicate: &Predicate,
    needed: &mut Vec<Predicate>,
    context: &mut RuleContext,
) -> Option<Vec<Rule>> {
    let entry = context.catalog.get(predicate);
    if entry.is_opaque || entry.derivations.len() > MAX_COPIED_RULES {
        return None;
    }
    let mut rules = Vec::new();
    for DerivingRule { atom, body } in entry.derivations.clone() {
        let mut fresh =
            FreshVariables::for_rule(&Rule::new(atom.clone(), body.clone(), context.origin));
        let mut copied = IndexMap::new();
        for open in open_atoms(&body, context) {
            let quick = shadow_of_guess(open, &mut fresh, context).filter(|it| is_quick(it));
            let literals = quick.unwrap_or_else(|| {
                needed.push(open.predicate());
                vec![copy_of(open, context).into()]
            });
            copied.insert(open.clone(), literals);
        }
        let body = replace_open_atoms(body, context, |open| copied.get(open).cloned())?;
        // Its place tells which rule it copies.
        let mut head = copy_of(&atom, context);
        head.span = atom.span;
        let rule = Rule::new(head, without_unbound(body, context), context.origin);
        context.is_safe(&rule).then_some(())?;
        rules.push(rule);
    }
    Some(rules)
}

fn copy_of(atom: &Atom, context: &mut RuleContext) -> Atom {
    let label = context.label(HelperRole::Shadow, &atom.predicate().to_string());
    label.of(atom.arguments.clone())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::optimize::testing::{last_rule_in_context, with_helpers};

    fn shadowed(text: &str) -> Option<String> {
        let (mut rule, mut context) = last_rule_in_context(text);
        rule.body = shadow(
            &rule.body,
            &mut FreshVariables::for_rule(&rule),
            &mut context,
        )?;
        Some(with_helpers(vec![rule], &context.catalog))
    }

    #[test]
    fn a_shadow_keeps_the_guards_of_its_guess() {
        assert_eq!(
            shadowed(
                "{ at(J,T) : T = 0..H } :- job(J), day(P,H), uses(P). :- at(a,U), not at(b,U)."
            )
            .unwrap(),
            ":- job(a), day(P_1,H_2), uses(P_1), U = 0..H_2."
        );
    }

    #[test]
    fn a_recursion_is_copied() {
        assert_eq!(
            shadowed(
                "{ on(X) } :- n(X). r(X) :- s(X). r(Y) :- r(X), on(X), e(X,Y), not on(Y). :- r(Z)."
            )
            .unwrap(),
            "aux_shadow(X) :- s(X). aux_shadow(Y) :- aux_shadow(X), n(X), e(X,Y). :- aux_shadow(Z)."
        );
    }

    #[test]
    fn there_is_none_that_might_not_end_or_be_unsafe() {
        assert_eq!(
            shadowed("{ stop(3) }. stop(9). n(0). n(X+1) :- n(X), not stop(X). :- n(X)."),
            None
        );
        assert_eq!(
            shadowed("{ a(1) }. n(N) :- N = #count{ X : a(X) }. :- n(X)."),
            None
        );
    }
}
