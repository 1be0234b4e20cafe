//! What swapping two objects does to an atom, case by case, and the aggregates that the rules about it need.

use crate::optimize::build::{assignment, compare, named};
use crate::optimize::closed::closing::Closing;
use crate::optimize::context::HelperName;
use crate::plain::{
    AggregateFunction, Atom, Element, Functor, Literal, Relation, Simple, Term, Terms,
};
use crate::text::Span;

/// Where the tests hold, the swap turns `atom` into `image`.
pub struct SwapCase {
    pub atom: Atom,
    pub image: Atom,
    pub tests: Vec<Simple>,
}

/// The cases in which one of the two stands for at least one of `objects`, which are variables of the atom.
pub fn swap_cases(atom: &Atom, objects: &[Term], one: &Term, other: &Term) -> Vec<SwapCase> {
    let with = |atom: &Atom, object: &Term, value: &Term| {
        let mut atom = atom.clone();
        atom.replace_subterms(&mut |term| (term == object).then(|| value.clone()));
        atom
    };
    let mut cases = vec![SwapCase {
        atom: atom.clone(),
        image: atom.clone(),
        tests: Vec::new(),
    }];
    for object in objects {
        for mut case in std::mem::take(&mut cases) {
            for (own, swapped) in [(one, other), (other, one)] {
                cases.push(SwapCase {
                    atom: with(&case.atom, object, own),
                    image: with(&case.image, object, swapped),
                    tests: case.tests.clone(),
                });
            }
            case.tests
                .extend([one, other].map(|it| compare(object, Relation::NotEqual, it)));
            cases.push(case);
        }
    }
    cases.retain(|case| case.atom != case.image);
    cases
}

pub fn tuple(terms: &[Term]) -> Term {
    match terms {
        [only] => only.clone(),
        _ => Term::function(Functor::Tuple, terms.to_vec(), Span::default()),
    }
}

pub fn element(tuple: &[Term], condition: impl Into<Vec<Simple>>) -> Element {
    Element {
        tuple: tuple.to_vec(),
        condition: condition.into(),
    }
}

/// Adds `result = #function{ elements }`. The variables that the body does not have yet are local.
pub fn push_aggregate(
    body: &mut Vec<Literal>,
    result: &Term,
    function: AggregateFunction,
    elements: Vec<Element>,
) {
    let known = Term::variables(&body.variables());
    body.push(assignment(result, function, elements, &known));
}

/// An atom that holds if the helper, which has one argument, has at most so many atoms. Ranking them is quadratic.
pub fn are_few(helper: &HelperName, most: i32, closing: &mut Closing) -> Literal {
    let [member, count] = named(["M", "N"]);
    let mut body = Vec::new();
    let members = element(
        std::slice::from_ref(&member),
        [helper.of([member.clone()]).into()],
    );
    push_aggregate(&mut body, &count, AggregateFunction::Count, vec![members]);
    body.push(compare(&count, Relation::LessOrEqual, &Term::Integer(most)).into());
    closing.fold("few", &[], &body).into()
}
