//! The ladder of a guess that has one value for each key.
//!
//! ```text
//! { at(J,T) : time(T) } = 1 :- job(J).      from(J,T) :- at(J,T).
//!                                           from(J,T) :- from(J,U), next(T,U).
//! ```

use super::closing::Closing;
use super::draft::Doubts;
use super::keys::Key;
use super::ladder::{Ladder, Scale};
use crate::analysis::AtMostOne;
use crate::optimize::build::{compare, key_variables, keyed, named};
use crate::optimize::context::HelperName;
use crate::optimize::groups::connected;
use crate::optimize::helpers::negated;
use crate::optimize::shadows::shadow_of_atom;
use crate::plain::{
    Atom, FreshVariables, Functor, Head, Literal, Predicate, Reach, Relation, Rule, Term, Terms,
    Variable,
};

/// `None` if no settled literals tell its atoms.
pub fn ladder_of_guess(predicate: &Predicate, key: &Key, closing: &mut Closing) -> Option<Ladder> {
    let (keys, [value]) = (key_variables(key.places.len()), named(["V"]));
    let mut atom = Atom::open(predicate, closing.context.origin);
    for (place, term) in key.places.iter().zip(&keys).chain([(&key.value, &value)]) {
        atom.arguments_mut()[*place] = term.clone();
    }
    let (guess, arguments) = ([Literal::from(atom.clone())], keyed(&keys, &[&value]));
    let doubts = doubts_about(predicate, key, closing)?;
    let possible = closing.possible(&guess, &arguments.variables())?;
    let (of_value, of_keys): (Vec<_>, Vec<_>) = connected(&possible)
        .into_iter()
        .partition(|group| !group.variables().is_disjoint(&value.variables()));
    let (of_value, of_keys) = (of_value.concat(), of_keys.concat());

    let are_shared = of_value.variables().is_disjoint(&keys.variables());
    let (scale_keys, of_value) = if are_shared {
        (&keys[..0], &of_value)
    } else {
        (&keys[..], &possible)
    };
    let values = closing.define("value", |values| {
        vec![values.rule(keyed(scale_keys, &[&value]), &of_value[..])]
    });
    let (scale, is_scattered) = Scale::sorted(values, scale_keys.len(), closing);
    let of_keys = if are_shared {
        of_keys
    } else {
        vec![scale.has(&keys, &Term::Anonymous)]
    };
    let domain = closing.define("key", |domain| vec![domain.rule(&keys[..], &of_keys[..])]);

    let exact = if atom.arguments[..] == arguments[..] && !atom.negated {
        HelperName::of_user(&atom)
    } else {
        closing.define("exact", |exact| {
            vec![exact.rule(&arguments[..], guess.clone())]
        })
    };
    let from = closing.define("from", |from| {
        let start = from.rule(&arguments[..], [exact.of(&arguments[..]).into()]);
        vec![start, scale.descent(from, keys.len())]
    });
    let certain = key
        .limit
        .as_ref()
        .filter(|limit| limit.is_exact && !limit.body.iter().any(|it| closing.is_open(it)));
    let certain = |present: &HelperName| {
        Vec::from_iter(certain.map(|limit| {
            let body = [&limit.body[..], &[negated(present.of(key_of(limit)))]].concat();
            Rule::new(Head::FALSE, body, atom.span)
        }))
    };
    let doubt_on_numbers = scale.doubt_on_numbers();
    let mut ladder = Ladder::new((domain, keys.len()), scale, from, certain, closing);
    (ladder.exact, ladder.doubts) = (Some(exact), doubts);
    ladder.doubts.insert(is_scattered);
    ladder.doubts_on_numbers.insert(doubt_on_numbers);
    Some(ladder)
}

fn key_of(limit: &AtMostOne) -> Vec<Term> {
    let (atom, _) = &limit.members[0];
    limit
        .key
        .iter()
        .map(|&place| atom.arguments[place].clone())
        .collect()
}

/// The facts on which the key may have two values. `None` if they cannot be told.
pub fn doubts_about(predicate: &Predicate, key: &Key, closing: &mut Closing) -> Option<Doubts> {
    let mut doubts = Doubts::default();
    let Some(limit) = &key.limit else {
        return Some(doubts);
    };
    if !limit.others.is_empty() {
        doubts.insert(has_two_instances(limit, closing)?);
    }
    if key.may_have_others {
        doubts.insert(has_other_atom(predicate, limit, closing)?);
    }
    Some(doubts)
}

/// With `tile(a,2). tile(a,3).` a choice over `0..W` is made twice for `a`.
fn has_two_instances(limit: &AtMostOne, closing: &mut Closing) -> Option<Vec<Literal>> {
    let others = Term::function(
        Functor::Tuple,
        Term::variables(&limit.others),
        Default::default(),
    );
    let arguments = keyed(&key_of(limit), &[&others]);
    let body = closing.possible(&limit.body, &arguments.variables())?;
    let instance = closing.define("instance", |instance| {
        vec![instance.rule(&arguments[..], &body[..])]
    });
    let (keys, [one, other]) = (key_variables(limit.key.len()), named(["A", "B"]));
    let [first, second] = [&one, &other].map(|own| instance.of(keyed(&keys, &[own])).into());
    Some(vec![
        first,
        second,
        compare(&one, Relation::Less, &other).into(),
    ])
}

fn has_other_atom(
    predicate: &Predicate,
    limit: &AtMostOne,
    closing: &mut Closing,
) -> Option<Vec<Literal>> {
    let mut members = Vec::new();
    for (atom, condition) in &limit.members {
        let (mut atom, mut condition) = (atom.clone(), condition.clone());
        atom.each_variable_mut(&mut Variable::make_global);
        condition.each_variable_mut(&mut Variable::make_global);
        let mut body = limit.body.clone();
        body.extend(condition.into_iter().map(Literal::from));
        let mut fresh = FreshVariables::for_rule(&Rule::new(atom.clone(), body.clone(), atom.span));
        let span = atom.span;
        fresh.name_anonymous(&mut atom, Reach::Global, span);
        body.extend(shadow_of_atom(&atom, &mut fresh, &mut closing.context)?);
        members.push((atom, body));
    }
    let member = closing.define("member", |member| {
        members
            .iter()
            .map(|(atom, body)| member.rule(atom.arguments.clone(), &body[..]))
            .collect()
    });
    let atom = Atom::open(predicate, closing.context.origin);
    let mut body = closing.possible(&[atom.clone().into()], &atom.variables())?;
    body.push(negated(member.of(atom.arguments.clone())));
    Some(body)
}
