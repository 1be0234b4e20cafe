//! Removes a comparison that only keeps the keys of two copies of a quantity apart, so that one of them can be projected.
//!
//! In `:- shifts(P,N), shifts(Q,M), P != Q, N-M > 3.` the test `P != Q` says nothing, since `N-N > 3` is false. With
//! `P < Q, |N-M| > 3` the two cases of the absolute value are mirror images, and together they are that rule.

use super::quantities::{Quantity, without};
use super::windows::Window;
use crate::optimize::build::{compare, keyed};
use crate::optimize::equations::as_link;
use crate::optimize::linear_form::Summands;
use crate::plain::{Atom, Literal, Relation, Rule, Simple, Speller, Term, Terms};

/// A rule, and the windows of its comparisons.
pub type Case = (Rule, Vec<Window>);

/// The one pair of variables in which the keys differ, if the window compares two copies of a quantity from one side.
fn differing_keys(window: &Window, case: &Rule) -> Option<[Term; 2]> {
    let (anchor, target) = (window.anchor.as_ref()?, &window.target);
    let meaning = |quantity: &Quantity| {
        let head = Atom::new(
            "copy".into(),
            keyed(&quantity.keys, &[&quantity.term()]),
            case.origin,
        );
        Speller::meaning_of(&Rule::new(
            head,
            vec![case.body[quantity.place].clone()],
            case.origin,
        ))
    };
    (window.starts.is_empty() && window.ends.len() == 1 && meaning(anchor) == meaning(target))
        .then_some(())?;
    match Vec::from_iter(
        anchor
            .keys
            .iter()
            .zip(&target.keys)
            .filter(|(own, other)| own != other),
    )[..]
    {
        [(own @ Term::Variable(_), other @ Term::Variable(_))] => {
            Some([own.clone(), other.clone()])
        }
        _ => None,
    }
}

/// The place of a comparison of just these two terms, by one of the relations.
fn tie(body: &[Literal], [one, other]: &[Term; 2], relations: &[Relation]) -> Option<usize> {
    body.iter().position(|literal| {
        as_link(literal).is_some_and(|link| {
            relations.contains(&link.relation)
                && [[one, other], [other, one]].contains(&[link.left, link.right])
        })
    })
}

/// `rest` without its `P != Q`, and a test of the offset under which it would be needed after all.
pub fn without_tie(
    window: &Window,
    case: &Rule,
    rest: &[Literal],
) -> Option<(Vec<Literal>, Option<Simple>)> {
    let place = tie(rest, &differing_keys(window, case)?, &[Relation::NotEqual])?;
    // Equal values lie in the window just where its end is positive.
    let Summands { parts, constant } = &window.ends[0];
    let doubt = match &parts[..] {
        [] if *constant <= 0 => None,
        [(1, part)] => Some(compare(part, Relation::Greater, &Term::Integer(-constant))),
        [(-1, part)] => Some(compare(part, Relation::Less, &Term::Integer(*constant))),
        _ => return None,
    };
    Some(([&rest[..place], &rest[place + 1..]].concat(), doubt))
}

/// The one case with `P != Q` that stands for two with `P < Q`.
pub fn merged(cases: &[Case]) -> Option<Case> {
    let [(first, own), (second, others)] = cases else {
        return None;
    };
    let ([own], [other]) = (&own[..], &others[..]) else {
        return None;
    };
    let keys = differing_keys(own, first)?;
    let are_mirrored = differing_keys(other, second)? == [keys[1].clone(), keys[0].clone()]
        && own.anchor.as_ref()?.variable == other.target.variable
        && own.target.variable == other.anchor.as_ref()?.variable
        && own.ends[0].to_term()? == other.ends[0].to_term()?;
    let gone = [own.target.clone(), own.anchor.clone()?];
    let [mut rest, other_rest] =
        [first, second].map(|case| without(&case.body, &gone, &case.head.globals()));
    let same_quantities = gone
        .iter()
        .all(|it| first.body.get(it.place) == second.body.get(it.place));
    (are_mirrored && same_quantities && rest == other_rest && first.head == second.head)
        .then_some(())?;

    let orders = [Relation::Less, Relation::Greater];
    rest.remove(tie(&rest, &keys, &orders)?);
    let mut swapped = rest.clone();
    swapped.replace_subterms(&mut |term| {
        Some(keys[1 - keys.iter().position(|key| key == term)?].clone())
    });
    let elsewhere = &first.head.variables() | &own.ends[0].to_term()?.variables();
    (swapped.iter().all(|literal| rest.contains(literal))
        && elsewhere.is_disjoint(&keys.variables()))
    .then_some(())?;
    let mut case = first.clone();
    case.body[tie(&first.body, &keys, &orders)?] =
        compare(&keys[0], Relation::NotEqual, &keys[1]).into();
    Some((case, vec![own.clone()]))
}
