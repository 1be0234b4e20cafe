//! Transitive closures: one step at a time, and from the end that is asked for.
//!
//! ```text
//! path(X,Z) :- path(X,Y), path(Y,Z).      path(X,Z) :- path(X,Y), go(Y,Z).
//! ```
//!
//! That is the predicate's only recursive rule, and `go(Y,Z)` stands for the body of each other one.

use super::closing::Closing;
use super::edits::{Edit, Edits};
use super::gates::IRREGULAR;
use crate::optimize::build::{assignment, compare, key_variables, keyed, named};
use crate::optimize::catalog::{HelperRole, derivations};
use crate::optimize::context::HelperName;
use crate::optimize::instances::instance;
use crate::optimize::settings::Settings;
use crate::plain::{
    AggregateFunction, Atom, Atoms, Element, FreshVariables, Functor, Literal, Predicate, Program,
    Reach, Relation, Rule, Term, Terms, VariableSet,
};

pub fn make_closures_linear(mut program: Program, settings: &Settings) -> Program {
    let closing = Closing::new(&mut program, "closures", settings.reader);
    let predicates = closing.definitions.dependencies.predicates();
    let edits = Edits::from_iter(predicates.filter_map(|predicate| linear(predicate, &closing)));
    closing.finish(program, edits)
}

fn linear(predicate: &Predicate, closing: &Closing) -> Option<(usize, Edit)> {
    let definitions = &closing.definitions;
    let rules = definitions
        .normal(predicate)
        .filter(|_| predicate.arity == 2)?;
    let (recursive, bases): (Vec<usize>, Vec<usize>) = rules
        .iter()
        .partition(|&&rule| definitions.is_on_a_cycle(predicate, rule));
    let [number] = recursive[..] else {
        return None;
    };
    let rule = &definitions.rules[number];
    let [first, second] = &rule.body[..] else {
        return None;
    };
    let (head, one, other) = (
        rule.head.as_atom()?,
        first.as_positive_atom()?,
        second.as_positive_atom()?,
    );
    let is_composed = |[left, right]: &[&Atom; 2]| {
        left.predicate() == *predicate
            && right.predicate() == *predicate
            && [&left.arguments[0], &left.arguments[1], &right.arguments[1]]
                == [&head.arguments[0], &right.arguments[0], &head.arguments[1]]
    };
    let [left, right] = [[one, other], [other, one]].into_iter().find(is_composed)?;
    (rule.variables().len() == 3 && rule.terms().iter().all(|term| term.as_variable().is_some()))
        .then_some(())?;
    let mut steps = Vec::new();
    for base in bases
        .iter()
        .flat_map(|&base| derivations(&definitions.rules[base]))
    {
        let step = instance(&base, right, &mut FreshVariables::for_rule(rule));
        steps.push(Rule::new(
            head.clone(),
            [vec![left.clone().into()], step].concat(),
            rule.origin,
        ));
    }
    closing.is_safe(&steps).then(|| {
        (
            number,
            Edit::new(steps, "extends a path by one step at a time"),
        )
    })
}

/// For a recursion that changes just the arguments that are asked for: rules that walk from those, in the place of `rules`.
///
/// ```text
/// path(X,Y) :- go(X,Y).                   reached(X,X) :- asked(X).
/// path(X,Z) :- go(X,Y), path(Y,Z).        reached(S,Y) :- reached(S,X), go(X,Y).
///                                         path(S,Y) :- reached(S,X), go(X,Y).
/// ```
pub fn walked_from(
    asked: &HelperName,
    places: &[usize],
    rules: &[Rule],
    closing: &mut Closing,
) -> Option<Vec<Vec<Rule>>> {
    let predicate = rules.first()?.head.as_atom()?.predicate();
    let reached = closing
        .context
        .label(HelperRole::Closed("reached"), &predicate.to_string());
    closing
        .context
        .catalog
        .make_open(reached.predicate(2 * places.len()));
    let moving =
        |atom: &Atom| Vec::from_iter(places.iter().map(|&place| atom.arguments[place].clone()));
    let mut walked = Vec::new();
    for rule in rules {
        let (mut head, mut body) = (rule.head.as_atom()?.clone(), rule.body.clone());
        let mut fresh = FreshVariables::for_rule(rule);
        let starts = Vec::from_iter(
            places
                .iter()
                .map(|_| Term::from(fresh.generated(Reach::Global, rule.origin))),
        );
        let at = |atom: &Atom| keyed(&starts, &Vec::from_iter(&moving(atom)));
        (moving(&head).is_total()).then_some(())?;
        let so_far = Literal::from(reached.of(at(&head)));
        let is_call = |literal: &Literal| {
            literal
                .read_atoms()
                .iter()
                .any(|atom| atom.predicate() == predicate)
        };
        let mut own = match body.iter().position(is_call) {
            Some(place) => {
                let call = body.remove(place).as_positive_atom()?.clone();
                let is_bound = (&moving(&head).variables() | &moving(&call).variables())
                    .is_subset(&closing.context.bound_by(&body));
                (!body.iter().any(is_call)
                    && is_bound
                    && moving(&call).is_total()
                    && passes_the_rest(&head, &call, places, &body))
                .then_some(())?;
                vec![reached.rule(at(&call), [vec![so_far], body].concat())]
            }
            None => {
                places
                    .iter()
                    .zip(&starts)
                    .for_each(|(&place, start)| head.arguments_mut()[place] = start.clone());
                vec![Rule::new(head, [vec![so_far], body].concat(), rule.origin)]
            }
        };
        if walked.is_empty() {
            own.insert(
                0,
                reached.rule(
                    [&starts[..], &starts].concat(),
                    [asked.of(&starts[..]).into()],
                ),
            );
        }
        walked.push(own);
    }
    walked
        .iter()
        .flatten()
        .all(|rule| closing.context.is_safe(rule))
        .then_some(walked)
}

/// A settled atom that holds if there are more starts than ends. Then the recursion as written walks from the narrower side.
pub fn has_fewer_ends(
    starts: &HelperName,
    places: &[usize],
    rules: &[Rule],
    closing: &mut Closing,
) -> Option<Atom> {
    let mut ends = Vec::new();
    for rule in rules {
        let head = rule.head.as_atom()?;
        if rule
            .read_atoms()
            .iter()
            .all(|atom| atom.predicate() != head.predicate())
        {
            let others = head
                .arguments
                .iter()
                .enumerate()
                .filter(|(place, _)| !places.contains(place));
            let end = Term::function(
                Functor::Tuple,
                others.map(|(_, term)| term.clone()).collect(),
                head.span,
            );
            ends.push((closing.possible(&rule.body, &end.variables())?, end));
        }
    }
    (!ends.is_empty()).then_some(())?;
    let ends = closing.define("end", |helper| {
        ends.iter()
            .map(|(body, end)| helper.rule([end.clone()], &body[..]))
            .collect()
    });
    let [many, few] = named(["S", "E"]);
    let count = |result, helper: &HelperName, arity| {
        let all = Element {
            tuple: key_variables(arity),
            condition: vec![helper.of(key_variables(arity)).into()],
        };
        assignment(result, AggregateFunction::Count, vec![all], &[])
    };
    let body = [
        count(&many, starts, places.len()),
        count(&few, &ends, 1),
        compare(&many, Relation::Greater, &few).into(),
    ];
    Some(closing.fold(IRREGULAR, &[], &body))
}

/// Whether each other argument is a variable that goes from the call to the head, and nowhere else.
fn passes_the_rest(head: &Atom, call: &Atom, places: &[usize], body: &[Literal]) -> bool {
    let mut seen: VariableSet = body.variables();
    (0..head.arguments.len())
        .filter(|place| !places.contains(place))
        .all(|place| {
            let variable = head.arguments[place].as_variable();
            head.arguments[place] == call.arguments[place]
                && variable.is_some_and(|it| seen.insert(it.clone()))
        })
}
