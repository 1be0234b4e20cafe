//! The rules by which the grounder finds objects that the facts treat alike.
//!
//! Objects are sorted by a profile that a swap keeps, and then by themselves. Each is linked to the next one with which
//! it can be swapped. Only that last test matters for soundness: the rest keeps the number of tests linear.

use super::guess::Guess;
use super::kinds::{Kind, SettledRelation};
use super::swaps::{SwapCase, are_few, element, push_aggregate, swap_cases, tuple};
use crate::optimize::build::{compare, compute, named};
use crate::optimize::closed::closing::Closing;
use crate::optimize::context::HelperName;
use crate::optimize::helpers::negated;
use crate::plain::{
    AggregateFunction, BinaryOperator, Element, FreshVariables, Literal, Reach, Relation, Rule,
    Simple, Term, Terms,
};

const MAX_OBJECTS: i32 = 500;
/// How many of the following objects with the same profile are tried.
const REACH: i32 = 16;
/// Among more objects only neighbours are tried: in a large regular graph, all have one profile.
const MAX_OBJECTS_WITH_REACH: i32 = 100;
const MAX_RELATIONS_IN_PROFILE: usize = 8;

/// `next(X,Y)`: the two can be swapped, and `X < Y`. No object has two next ones.
pub fn next_alike(
    kind: &Kind,
    guess: &Guess,
    places: &[usize],
    closing: &mut Closing,
) -> HelperName {
    let objects = closing.define("object", |object| {
        let rule = |&place: &usize| {
            object.rule([guess.atom.arguments[place].clone()], &guess.possible[..])
        };
        places.iter().map(rule).collect()
    });
    let mut relations = Vec::from_iter(kind.relations.iter().cloned());
    relations.extend(relation_of_namings(kind, &objects, closing));
    let ranks = ranks(&objects, &relations, closing);

    let [one, other, rank, later, profile] = named(["X", "Y", "I", "J", "P"]);
    let ranked = |rank: &Term, object: &Term| {
        Literal::from(ranks.of([rank.clone(), profile.clone(), object.clone()]))
    };
    let after = |steps| compute(&rank, BinaryOperator::Add, &Term::Integer(steps));
    let if_alike = |mut body: Vec<Literal>| {
        let differences = differences(&relations, &one, &other);
        if !differences.is_empty() {
            push_aggregate(
                &mut body,
                &Term::Integer(0),
                AggregateFunction::Count,
                differences,
            );
        }
        body
    };
    let pair = [one.clone(), other.clone()];
    let body = if_alike(vec![ranked(&rank, &one), ranked(&after(1), &other)]);
    let adjacent = closing.fold("adjacent", &pair, &body);

    let mut has_adjacent = adjacent.clone();
    has_adjacent.arguments_mut()[1] = Term::Anonymous;
    let within_reach = Term::range(after(2), after(REACH), kind.origin);
    let body = if_alike(vec![
        are_few(&objects, MAX_OBJECTS_WITH_REACH, closing),
        ranked(&rank, &one),
        negated(has_adjacent),
        compare(&later, Relation::Equal, &within_reach).into(),
        ranked(&later, &other),
    ]);
    let further = closing.fold("further", &pair, &body);

    let [nearest] = named(["Z"]);
    let mut first_of_further = vec![objects.of([one.clone()]).into()];
    let candidates = element(std::slice::from_ref(&other), [further.clone().into()]);
    push_aggregate(
        &mut first_of_further,
        &nearest,
        AggregateFunction::Min,
        vec![candidates],
    );
    let mut is_further = further;
    is_further.arguments_mut()[1] = nearest.clone();
    first_of_further.push(is_further.into());
    closing.define("next", |next| {
        vec![
            next.rule(pair.clone(), [adjacent.clone().into()]),
            next.rule([one.clone(), nearest.clone()], &first_of_further[..]),
        ]
    })
}

/// `named(X,W)`: the object is a value of the term that `W` stands for.
fn relation_of_namings(
    kind: &Kind,
    objects: &HelperName,
    closing: &mut Closing,
) -> Option<SettledRelation> {
    if kind.namings.is_empty() {
        return None;
    }
    let helper = closing.define("named", |helper| {
        let mut rules: Vec<Rule> = Vec::new();
        for (number, naming) in (0..).zip(&kind.namings) {
            let mut fresh = FreshVariables::for_rule(&naming.context[..]);
            let object = Term::from(fresh.generated(Reach::Global, kind.origin));
            let which = [
                vec![Term::Integer(number)],
                Term::variables(&naming.term.variables()),
            ]
            .concat();
            let mut body = naming.context.clone();
            body.push(objects.of([object.clone()]).into());
            body.push(compare(&object, Relation::Equal, &naming.term).into());
            rules.push(helper.rule([object, tuple(&which)], body));
        }
        rules
    });
    let [object, which] = named(["V1", "V2"]);
    Some(SettledRelation {
        atom: helper.of([object.clone(), which.clone()]),
        objects: vec![object],
        others: vec![which],
    })
}

/// `rank(I,P,X)`, counted from 0.
fn ranks(objects: &HelperName, relations: &[SettledRelation], closing: &mut Closing) -> HelperName {
    let [object, other, profile, other_profile, rank] = named(["X", "Y", "P", "Q", "I"]);
    let mut body = vec![
        are_few(objects, MAX_OBJECTS, closing),
        objects.of([object.clone()]).into(),
    ];
    let mut marks = Vec::new();
    for relation in relations
        .iter()
        .filter(|it| !it.objects.is_empty())
        .take(MAX_RELATIONS_IN_PROFILE)
    {
        let mut row = relation.atom.clone();
        row.replace_subterms(&mut |term| (*term == relation.objects[0]).then(|| object.clone()));
        let mut measures = vec![(
            AggregateFunction::Count,
            tuple(&[&relation.objects[1..], &relation.others].concat()),
        )];
        if !relation.others.is_empty() {
            measures.push((AggregateFunction::Min, tuple(&relation.others)));
        }
        for (function, measured) in measures {
            let [mark] = named([&format!("M{}", marks.len())]);
            push_aggregate(
                &mut body,
                &mark,
                function,
                vec![element(&[measured], [row.clone().into()])],
            );
            marks.push(mark);
        }
    }
    let profiles = closing.define("profile", |it| {
        vec![it.rule([tuple(&marks), object.clone()], &body[..])]
    });

    let (own, other) = ([profile.clone(), object.clone()], [other_profile, other]);
    let is_before = compare(&tuple(&other), Relation::Less, &tuple(&own));
    let before = element(&other[1..], [profiles.of(other.clone()).into(), is_before]);
    let mut body = vec![profiles.of(own).into()];
    push_aggregate(&mut body, &rank, AggregateFunction::Count, vec![before]);
    closing.define("rank", |it| {
        vec![it.rule([rank.clone(), profile.clone(), object.clone()], &body[..])]
    })
}

/// Each holds for a row whose image under the swap is missing.
fn differences(relations: &[SettledRelation], one: &Term, other: &Term) -> Vec<Element> {
    let cases = relations
        .iter()
        .flat_map(|it| swap_cases(&it.atom, &it.objects, one, other));
    let difference = |case: SwapCase| {
        let rows = [case.atom.into(), Simple::from(case.image).negate()];
        element(&[Term::Integer(1)], [&rows[..], &case.tests].concat())
    };
    cases.map(difference).collect()
}
