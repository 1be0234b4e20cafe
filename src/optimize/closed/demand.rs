//! Derives a hidden predicate only where it is asked for: magic sets, with the rules that read it as the queries.
//!
//! ```text
//! :- home(X), node(Y), not path(X,Y).      demand(X) :- home(X).
//! path(X,Y) :- go(X,Y).                    path(X,Y) :- demand(X), go(X,Y).
//! path(X,Z) :- path(X,Y), go(Y,Z).         path(X,Z) :- path(X,Y), go(Y,Z).
//! ```
//!
//! Only settled literals ask, so the demand is settled and adds nothing to the search. That is why the magic sets for a
//! query, which pass values through guesses too, do not serve here. The predicate has normal rules, and is recursive only
//! through itself and without `not`.

use indexmap::IndexSet;

use super::closing::Closing;
use super::closures::{has_fewer_ends, walked_from};
use super::edits::{Edit, Edits};
use super::quantities::assignment_count;
use crate::optimize::context::{HelperName, different, with_body};
use crate::optimize::groups::{binders, connected};
use crate::optimize::helpers::negated;
use crate::optimize::settings::Settings;
use crate::optimize::shadows::is_lookup;
use crate::plain::{
    Atom, Atoms, Literal, Predicate, Program, Rule, Simple, Term, Terms, Use, Variable,
};

pub fn derive_on_demand(mut program: Program, settings: &Settings) -> Program {
    let mut closing = Closing::new(&mut program, "demand", settings.reader);
    let mut edits = Edits::default();
    for predicate in closing.definitions.bottom_up().into_iter().rev() {
        if let Some(own) = restricted(&predicate, &edits, &mut closing) {
            edits.extend(own);
        }
    }
    closing.finish(program, edits)
}

/// An atom that a rule reads, and the settled literals that must hold for it to matter.
struct Call {
    atom: Atom,
    context: Vec<Literal>,
    can_be_unfolded: bool,
}

fn restricted(predicate: &Predicate, edits: &Edits, closing: &mut Closing) -> Option<Edits> {
    let numbers = candidate_rules(predicate, closing)?;
    let rules = Vec::from_iter(
        numbers
            .iter()
            .map(|&number| closing.definitions.rules[number].clone()),
    );
    let mut calls = Vec::new();
    for reader in closing
        .definitions
        .reading(predicate)
        .iter()
        .filter(|reader| !numbers.contains(reader))
    {
        closing.definitions.may_copy(*reader).then_some(())?;
        let unedited = std::slice::from_ref(&closing.definitions.rules[*reader]);
        for rule in edits.get(reader).map_or(unedited, |edit| &edit.rules) {
            calls.extend(calls_in(rule, predicate, closing)?);
        }
    }
    // Where a helper assigns an aggregate, unfolding does more, if it can reach all calls.
    let assigns = rules
        .iter()
        .any(|rule| assignment_count(&rule.body, closing) > 0);
    calls
        .iter()
        .any(|call| !assigns || !call.can_be_unfolded)
        .then_some(())?;
    closing.context.turn_to(&rules[0]);
    let (passed, domains) = (
        passed_places(predicate, &rules),
        domains_of(predicate, closing),
    );
    let narrowing =
        |places: &[usize], closing: &Closing| narrowing(places, &calls, &rules, &domains, closing);
    let is_bound = |place: &usize| {
        calls
            .iter()
            .all(|call| asking(call, &[*place], closing).is_some())
    };
    let bound = Vec::from_iter((0..predicate.arity).filter(is_bound));
    let kept = Vec::from_iter(bound.iter().copied().filter(|place| passed.contains(place)));
    let singles = kept.iter().map(|&place| vec![place]);
    let mut guarded = [kept.clone()].into_iter().chain(singles);
    let new_rules = if let Some((places, bodies)) =
        guarded.find_map(|places| Some((places.clone(), narrowing(&places, closing)?)))
    {
        let demand = define(&bodies, closing);
        rules
            .iter()
            .map(|rule| vec![with_guard(rule, &demand, &places)])
            .collect()
    } else {
        let moving = Vec::from_iter((0..predicate.arity).filter(|place| !passed.contains(place)));
        (!passed.is_empty()).then_some(())?;
        let demand = define(&narrowing(&moving, closing)?, closing);
        walked_unless_wide(&demand, &moving, &rules, closing)?
    };
    let edits = numbers
        .into_iter()
        .zip(new_rules)
        .zip(&rules)
        .filter(|((_, new), old)| new[..] != [Rule::clone(old)]);
    Some(
        edits
            .map(|((number, new), _)| (number, Edit::new(new, "derives only what is asked for")))
            .collect(),
    )
}

/// For each rule: itself for the facts on which a walk from the demand would be the longer one, and else that walk.
fn walked_unless_wide(
    demand: &HelperName,
    places: &[usize],
    rules: &[Rule],
    closing: &mut Closing,
) -> Option<Vec<Vec<Rule>>> {
    let is_wide = has_fewer_ends(demand, places, rules, closing)?;
    let mut walked = walked_from(demand, places, rules, closing)?;
    for (own, source) in walked.iter_mut().zip(rules) {
        own.iter_mut()
            .for_each(|rule| rule.body.insert(0, negated(is_wide.clone())));
        own.push(with_body(
            source,
            &[&[is_wide.clone().into()], &source.body],
        ));
    }
    Some(walked)
}

/// The rules of a hidden guessed predicate, if a demand may restrict them and could save work.
fn candidate_rules(predicate: &Predicate, closing: &Closing) -> Option<Vec<usize>> {
    let definitions = &closing.definitions;
    closing.is_helper(predicate).then_some(())?;
    let (numbers, mut may_gain) = (definitions.normal(predicate)?, false);
    for rule in numbers.iter().map(|&number| &definitions.rules[number]) {
        for (atom, usage) in rule
            .atoms()
            .into_iter()
            .filter(|&(_, usage)| usage != Use::Derived)
        {
            let other = atom.predicate();
            let is_on_the_cycle = definitions.dependencies.component(&other)
                == definitions.dependencies.component(predicate);
            (!is_on_the_cycle || other == *predicate && usage == Use::Positive).then_some(())?;
            may_gain |= closing.is_helper(&other);
        }
        may_gain |= !is_lookup(&rule.body);
    }
    may_gain.then_some(numbers)
}

/// `None` if the rule has the predicate where no context can be told.
fn calls_in(rule: &Rule, predicate: &Predicate, closing: &Closing) -> Option<Vec<Call>> {
    // A range could list far more than the rule would look up.
    let is_context = |literal: &Literal| {
        literal.as_simple().is_some()
            && !closing.is_open(literal)
            && !literal.has_subterm(Term::is_many_valued)
    };
    let mut calls = Vec::new();
    let mut add = |literals: &[Simple], condition: &[Simple]| {
        for atom in literals
            .iter()
            .filter_map(Simple::as_atom)
            .filter(|atom| atom.predicate() == *predicate)
        {
            let own = condition.iter().cloned().map(Literal::from);
            let mut call = Call {
                can_be_unfolded: rule.body.contains(&atom.clone().into()),
                atom: atom.clone(),
                context: rule
                    .body
                    .iter()
                    .cloned()
                    .chain(own)
                    .filter(is_context)
                    .collect(),
            };
            call.atom.each_variable_mut(&mut Variable::make_global);
            call.context.each_variable_mut(&mut Variable::make_global);
            calls.push(call);
        }
    };
    for literal in &rule.body {
        match literal {
            Literal::Simple(simple) => add(std::slice::from_ref(simple), &[]),
            Literal::Conditional(conditional) => {
                add(&conditional.conclusions, &conditional.condition)
            }
            Literal::Aggregate(_) | Literal::Theory(..) => {}
        }
    }
    for condition in rule
        .body
        .iter()
        .flat_map(Literal::conditions)
        .chain(rule.head.conditions())
    {
        add(condition, condition);
    }
    let read = rule
        .read_atoms()
        .into_iter()
        .filter(|atom| atom.predicate() == *predicate);
    (read.count() == calls.len()).then_some(calls)
}

/// The places that a guard can test: each recursive call has the head's own term there.
fn passed_places(predicate: &Predicate, rules: &[Rule]) -> Vec<usize> {
    let is_passed = |&place: &usize| {
        rules.iter().all(|rule| {
            let own = rule.head.terms()[place];
            let mut calls = rule
                .read_atoms()
                .into_iter()
                .filter(|atom| atom.predicate() == *predicate);
            own.is_single_valued() && calls.all(|call| call.arguments[place] == *own)
        })
    };
    (0..predicate.arity).filter(is_passed).collect()
}

/// The predicates that give this one its values. To ask for all that one of them has is to ask for everything.
fn domains_of(predicate: &Predicate, closing: &Closing) -> IndexSet<Predicate> {
    let (mut domains, mut next) = (IndexSet::from([predicate.clone()]), 0);
    while let Some(known) = domains.get_index(next) {
        for number in closing.definitions.deriving(known) {
            let atoms = closing.definitions.rules[number].atoms().into_iter();
            let giving = atoms.filter(|(_, usage)| !matches!(usage, Use::Derived | Use::Negative));
            domains.extend(giving.map(|(atom, _)| atom.predicate()));
        }
        next += 1;
    }
    domains
}

/// The call's terms at these places, and literals of its context that bind them.
fn asking(call: &Call, places: &[usize], closing: &Closing) -> Option<(Vec<Term>, Vec<Literal>)> {
    let terms = Vec::from_iter(
        places
            .iter()
            .map(|&place| call.atom.arguments[place].clone()),
    );
    let mut context = call.context.clone();
    let bound = closing.context.bound_by(&context);
    context.retain(|literal| literal.globals().is_subset(&bound));
    (terms.is_single_valued() && terms.variables().is_subset(&bound)).then_some(())?;
    let body = binders(&context, &terms.variables(), &closing.context);
    let is_bound =
        (&terms.variables() | &body.variables()).is_subset(&closing.context.bound_by(&body));
    is_bound.then_some((terms, body))
}

/// What each call asks for at these places, if that is likely to be a small part, and is cheap to list.
fn narrowing(
    places: &[usize],
    calls: &[Call],
    rules: &[Rule],
    domains: &IndexSet<Predicate>,
    closing: &Closing,
) -> Option<Vec<(Vec<Term>, Vec<Literal>)>> {
    let is_product = |rule: &Rule| {
        let own = Vec::from_iter(places.iter().map(|&place| rule.head.terms()[place].clone()))
            .variables();
        !rule
            .body
            .iter()
            .filter_map(Literal::as_positive_atom)
            .any(|atom| own.is_subset(&atom.variables()))
    };
    (!places.is_empty()).then_some(())?;
    let mut all = Vec::new();
    for call in calls {
        let (terms, body) = asking(call, places, closing)?;
        let atoms = Vec::from_iter(body.iter().filter_map(Literal::as_positive_atom));
        let as_literals = Vec::from_iter(
            atoms
                .iter()
                .filter(|atom| !atom.is_ground())
                .map(|&atom| Atom::clone(atom)),
        );
        let is_cheap =
            is_lookup(&body) || connected(&as_literals).len() == 1 && rules.iter().any(is_product);
        let is_narrow = terms.iter().any(Terms::is_ground)
            || IndexSet::<&Term>::from_iter(&terms).len() < terms.len()
            || terms.len() > 1 && rules.iter().any(is_product)
            || atoms.iter().any(|atom| {
                !domains.contains(&atom.predicate()) || atom.arguments.iter().any(Terms::is_ground)
            });
        (is_cheap && is_narrow).then_some(())?;
        all.push((terms, body));
    }
    Some(all)
}

fn define(bodies: &[(Vec<Term>, Vec<Literal>)], closing: &mut Closing) -> HelperName {
    closing.define("demand", |demand| {
        different(
            bodies
                .iter()
                .map(|(terms, body)| demand.rule(&terms[..], &body[..])),
        )
    })
}

/// A recursive rule needs none, since its call has passed one.
fn with_guard(rule: &Rule, demand: &HelperName, places: &[usize]) -> Rule {
    let mut guarded = rule.clone();
    let (head, terms) = (rule.derived_atoms()[0].predicate(), rule.head.terms());
    if rule
        .read_atoms()
        .iter()
        .all(|atom| atom.predicate() != head)
    {
        let guard = demand.of(Vec::from_iter(
            places.iter().map(|&place| terms[place].clone()),
        ));
        guarded.body.insert(0, guard.into());
    }
    guarded
}
