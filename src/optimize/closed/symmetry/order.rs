//! The constraints that order two interchangeable objects.
//!
//! The atoms of one guess are gone through in the order of their arguments, each beside its image under the swap. At the
//! first pair that differs, the earlier atom must be the true one. To stop early only keeps more answer sets.
//!
//! ```text
//! tied(X,0)   :- next(X,_).
//! tied(X,N+1) :- tied(X,N), next(X,Y), turn(N,P), not in(P,X).
//! tied(X,N+1) :- tied(X,N), next(X,Y), turn(N,P), in(P,Y).
//!             :- tied(X,N), next(X,Y), turn(N,P), not in(P,X), in(P,Y).
//! ```
//!
//! Where each item takes one value, the third rule never fires: the objects come into use in their order.

use super::guess::Guess;
use super::swaps::{are_few, element, push_aggregate, swap_cases, tuple};
use crate::optimize::build::{compare, compute, key_variables, named};
use crate::optimize::closed::closing::Closing;
use crate::optimize::context::HelperName;
use crate::optimize::helpers::negated;
use crate::plain::{
    AggregateFunction, Atom, BinaryOperator, Head, Literal, Relation, Rule, Simple, Term,
};

/// For all pairs of objects of a kind together.
const MAX_COMPARISONS: i32 = 2000;
const MAX_ITEMS: i32 = 1000;

/// For the object `X` and the number `N`, the two atoms that are compared in that turn.
struct Turns {
    body: Vec<Literal>,
    earlier: Atom,
    later: Atom,
}

pub fn constraints(
    guess: &Guess,
    places: &[usize],
    next: &HelperName,
    closing: &mut Closing,
) -> Vec<Rule> {
    let (
        Turns {
            body,
            earlier,
            later,
        },
        has_one_value,
    ) = match *places {
        [place] => {
            let has_one_value = closing.keys.for_value(&guess.atom, place).is_some();
            (turns_of_items(guess, place, next, closing), has_one_value)
        }
        _ => (turns_of_atoms(guess, places, next, closing), false),
    };
    let [object, turn] = named(["X", "N"]);
    let following = [
        object.clone(),
        compute(&turn, BinaryOperator::Add, &Term::Integer(1)),
    ];
    let (is_false, is_true) = (negated(earlier), Literal::from(later));
    let while_tied = |tied: &HelperName, more: &[&Literal]| {
        let mut body = body.clone();
        body.push(tied.of([object.clone(), turn.clone()]).into());
        body.extend(more.iter().copied().cloned());
        body
    };
    let tied = closing.define("tied", |tied| {
        let is_ordered = next.of([object.clone(), Term::Anonymous]).into();
        let mut rules = vec![
            tied.rule([object.clone(), Term::Integer(0)], [is_ordered]),
            tied.rule(following.clone(), while_tied(tied, &[&is_false])),
        ];
        if !has_one_value {
            rules.push(tied.rule(following.clone(), while_tied(tied, &[&is_true])));
        }
        rules
    });
    let violation = if has_one_value {
        [&body[..], &[tied.of(following).into(), is_true]].concat()
    } else {
        while_tied(&tied, &[&is_false, &is_true])
    };
    vec![Rule::new(Head::FALSE, violation, closing.context.origin)]
}

/// The guess has one object in an atom, so all pairs go through the same items: the values of its other arguments.
fn turns_of_items(guess: &Guess, place: usize, next: &HelperName, closing: &mut Closing) -> Turns {
    let [one, other, turn, own, before] = named(["X", "Y", "N", "I", "J"]);
    let mut others = guess.atom.arguments.to_vec();
    let object = others.remove(place);
    let item = tuple(&others);
    let is_ordered = next.of([object, Term::Anonymous]).into();
    let body = [&guess.possible[..], &[is_ordered]].concat();
    let items = closing.define("item", |items| vec![items.rule([item.clone()], &body[..])]);

    let mut body = vec![
        are_few(&items, MAX_ITEMS, closing),
        items.of([own.clone()]).into(),
    ];
    push_turn(
        &mut body,
        items.of([before.clone()]),
        [&before, &own],
        next,
        closing,
    );
    let turns = closing.define("turn", |turns| {
        vec![turns.rule([turn.clone(), own.clone()], &body[..])]
    });

    let with = |object: &Term| {
        let mut atom = guess.atom.clone();
        atom.arguments_mut()[place] = object.clone();
        atom
    };
    Turns {
        earlier: with(&one),
        later: with(&other),
        body: vec![next.of([one, other]).into(), turns.of([turn, item]).into()],
    }
}

/// The guess relates objects of one kind, so each pair moves atoms of its own.
fn turns_of_atoms(
    guess: &Guess,
    places: &[usize],
    next: &HelperName,
    closing: &mut Closing,
) -> Turns {
    let [one, other, turn, own, image, before] = named(["X", "Y", "N", "I", "M", "J"]);
    let arguments = |atom: &Atom| tuple(&atom.arguments);
    let is_any_ordered = closing.fold(
        "ordered",
        &[],
        &[next.of([Term::Anonymous, Term::Anonymous]).into()],
    );
    let body = [&[is_any_ordered.into()], &guess.possible[..]].concat();
    let items = closing.define("item", |items| {
        vec![items.rule([arguments(&guess.atom)], &body[..])]
    });
    let are_few = are_few(&items, MAX_ITEMS, closing);

    let objects = Vec::from_iter(
        places
            .iter()
            .map(|&place| guess.atom.arguments[place].clone()),
    );
    let moves = closing.define("move", |moves| {
        let mut rules = Vec::new();
        for case in swap_cases(&guess.atom, &objects, &one, &other) {
            let (from, to) = (arguments(&case.atom), arguments(&case.image));
            let mut body = vec![
                are_few.clone(),
                next.of([one.clone(), other.clone()]).into(),
                items.of([from.clone()]).into(),
                compare(&from, Relation::Less, &to).into(),
            ];
            body.extend(case.tests.into_iter().map(Literal::from));
            rules.push(moves.rule([one.clone(), from, to], body));
        }
        rules
    });

    let mut body = vec![moves.of([one.clone(), own.clone(), image.clone()]).into()];
    let earlier_move = moves.of([one.clone(), before.clone(), Term::Anonymous]);
    push_turn(&mut body, earlier_move, [&before, &own], next, closing);
    let columns = [one.clone(), turn.clone(), own, image];
    let turns = closing.define("turn", |turns| vec![turns.rule(columns.clone(), &body[..])]);

    let mut later = guess.atom.clone();
    later.arguments = key_variables(later.arguments.len()).into();
    Turns {
        body: vec![
            turns
                .of([one, turn, arguments(&guess.atom), arguments(&later)])
                .into(),
        ],
        earlier: guess.atom.clone(),
        later,
    }
}

/// Binds `N` to the number of values of `before` in `member` that come before `own`, if the budget reaches that far.
fn push_turn(
    body: &mut Vec<Literal>,
    member: Atom,
    [before, own]: [&Term; 2],
    next: &HelperName,
    closing: &mut Closing,
) {
    let [object, turn, pairs] = named(["X", "N", "C"]);
    let mut counted = Vec::new();
    let ordered = element(
        std::slice::from_ref(&object),
        [next.of([object.clone(), Term::Anonymous]).into()],
    );
    push_aggregate(
        &mut counted,
        &pairs,
        AggregateFunction::Count,
        vec![ordered],
    );
    body.push(
        closing
            .fold("pairs", std::slice::from_ref(&pairs), &counted)
            .into(),
    );

    let condition = [Simple::from(member), compare(before, Relation::Less, own)];
    push_aggregate(
        body,
        &turn,
        AggregateFunction::Count,
        vec![element(std::slice::from_ref(before), condition)],
    );
    let comparisons = compute(&turn, BinaryOperator::Multiply, &pairs);
    body.push(
        compare(
            &comparisons,
            Relation::Less,
            &Term::Integer(MAX_COMPARISONS),
        )
        .into(),
    );
}
