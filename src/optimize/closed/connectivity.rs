//! That all nodes reach each other is tested from one of them.
//!
//! ```text
//! path(X,Y) :- go(X,Y).                          reached(Y) :- root(X), go(X,Y).
//! path(X,Z) :- path(X,Y), go(Y,Z).               reached(Z) :- reached(Y), go(Y,Z).
//! :- node(X), node(Y), X != Y, not path(X,Y).    :- node(Y), not root(Y), not reached(Y).
//! ```
//!
//! The root is the least node. Unless each step can be taken back, a second walk follows the steps backwards, and `X < Y`
//! will not do for `X != Y`. `path` is the transitive closure of its steps, and may hold from each node to itself too.

use indexmap::IndexSet;

use super::closing::Closing;
use super::edits::{Edit, Edits};
use crate::optimize::build::{assignment, compare, named};
use crate::optimize::context::{HelperName, with_body};
use crate::optimize::equations::as_link;
use crate::optimize::helpers::negated;
use crate::optimize::settings::Settings;
use crate::plain::{
    AggregateFunction, Atom, Atoms, Element, Literal, Predicate, Program, Relation, Rule, Sign,
    Speller, Term, Terms,
};

pub fn connect_from_one_root(mut program: Program, settings: &Settings) -> Program {
    let mut closing = Closing::new(&mut program, "connectivity", settings.reader);
    let mut edits = Edits::default();
    for number in 0..closing.definitions.rules.len() {
        let rule = closing.definitions.rules[number].clone();
        if closing.definitions.may_change(number) {
            closing.context.turn_to(&rule);
            let rules = rooted(&rule, &mut closing);
            edits.extend(rules.map(|rules| {
                (
                    number,
                    Edit::new(rules, "walks from one node instead of from all"),
                )
            }));
        }
    }
    closing.finish(program, edits)
}

/// A body that holds if some node does not reach another.
struct Gap<'r> {
    /// It has `variable` for the node.
    node: &'r Atom,
    variable: &'r Term,
    path: Predicate,
    test: Option<Relation>,
}

/// One rule for the steps of a closure.
#[derive(Clone)]
struct Step {
    ends: [Term; 2],
    body: Vec<Literal>,
}

struct Closure {
    steps: Vec<Step>,
    has_each_node: bool,
}

fn rooted(rule: &Rule, closing: &mut Closing) -> Option<Vec<Rule>> {
    let gap = Gap::of(rule)?;
    (!rule.body.iter().any(|it| closing.context.is_recursive(it))).then_some(())?;
    let Closure {
        steps,
        has_each_node,
    } = Closure::of(&gap, closing)?;
    let mut directions = vec![steps.clone()];
    if !are_reversible(&steps, closing) {
        gap.test.is_none_or(Relation::is_equality).then_some(())?;
        directions.push(steps.iter().map(Step::reversed).collect());
    }
    let root = root(&gap, closing);
    let (mut rules, node) = (Vec::new(), [gap.variable.clone()]);
    for steps in directions {
        let reached = walk(&root, &steps, closing);
        let mut body = vec![gap.node.clone().into(), negated(reached.of(node.clone()))];
        if gap.test.is_some() || has_each_node {
            body.push(negated(root.of(node.clone())));
        }
        rules.push(with_body(rule, &[&body]));
    }
    closing.is_safe(&rules).then_some(rules)
}

impl<'r> Gap<'r> {
    fn of(rule: &'r Rule) -> Option<Gap<'r>> {
        let is_plain = rule.head.is_false() || rule.head.as_atom().is_some_and(Terms::is_ground);
        let mut simple = rule.body.iter().filter_map(Literal::as_simple);
        let path = simple.find(|it| it.sign() == Sign::Not)?.as_atom()?;
        let [one @ Term::Variable(_), other @ Term::Variable(_)] = &path.arguments[..] else {
            return None;
        };
        let [first, second] =
            Vec::from_iter(rule.body.iter().filter_map(Literal::as_positive_atom))[..]
        else {
            return None;
        };
        let (node, twin) = if first.arguments.contains(one) {
            (first, second)
        } else {
            (second, first)
        };
        let lists_nodes = node.variables() == one.variables()
            && node.is_total()
            && renamed(node, one, other) == *twin;
        let test = rule.body.iter().find_map(as_link).filter(|link| {
            let tells_apart = matches!(
                link.relation,
                Relation::NotEqual | Relation::Less | Relation::Greater
            );
            tells_apart && [[one, other], [other, one]].contains(&[link.left, link.right])
        });
        let is_all = rule.body.len() == 3 + usize::from(test.is_some());
        (is_plain && one != other && lists_nodes && is_all).then(|| Gap {
            node,
            variable: one,
            path: path.predicate(),
            test: test.map(|link| link.relation),
        })
    }
}

fn renamed(atom: &Atom, old: &Term, new: &Term) -> Atom {
    let mut atom = atom.clone();
    atom.replace_subterms(&mut |term| (term == old).then(|| new.clone()));
    atom
}

impl Step {
    fn of(rule: &Rule) -> Option<Step> {
        let ends = <&[Term; 2]>::try_from(&rule.head.as_atom()?.arguments[..]).ok()?;
        ends.iter()
            .all(|it| it.as_variable().is_some())
            .then(|| Step {
                ends: ends.clone(),
                body: rule.body.clone(),
            })
    }

    /// What a recursive rule adds to a path, and whether at its end.
    fn beside_call(mut self, path: &Predicate) -> Option<(Step, bool)> {
        let place = self.body.iter().position(|it| {
            it.as_positive_atom()
                .is_some_and(|atom| atom.predicate() == *path)
        })?;
        let call = self.body.remove(place).as_atom()?.arguments.clone();
        let kept = (0..2).find(|&end| call[end] == self.ends[end])?;
        let middle = call[1 - kept].clone();
        middle.as_variable()?;
        let passed = std::mem::replace(&mut self.ends[kept], middle);
        let is_only_passed = passed
            .variables()
            .is_disjoint(&(&self.body.variables() | &self.ends.variables()));
        is_only_passed.then_some((self, kept == 0))
    }

    fn reversed(&self) -> Step {
        Step {
            ends: [self.ends[1].clone(), self.ends[0].clone()],
            body: self.body.clone(),
        }
    }

    /// Equal for steps that differ only in the names of their variables.
    fn meaning(&self) -> String {
        let head = Atom::new("step".into(), self.ends.to_vec(), Default::default());
        Speller::meaning_of(&Rule::new(head, self.body.clone(), Default::default()))
    }
}

fn meanings(steps: &[Step]) -> IndexSet<String> {
    steps.iter().map(Step::meaning).collect()
}

/// Those of a guessed predicate, which gets no facts.
fn rules_as_steps(predicate: &Predicate, closing: &Closing) -> Option<Vec<Step>> {
    let numbers = closing
        .definitions
        .normal(predicate)
        .filter(|_| closing.context.catalog.get(predicate).is_open)?;
    numbers
        .into_iter()
        .map(|number| Step::of(&closing.definitions.rules[number]))
        .collect()
}

impl Closure {
    fn of(gap: &Gap, closing: &Closing) -> Option<Closure> {
        let dependencies = &closing.definitions.dependencies;
        let is_recursive = |step: &Step| {
            let mut read = step.body.iter().flat_map(Atoms::read_atoms);
            read.any(|atom| {
                dependencies.component(&atom.predicate()) == dependencies.component(&gap.path)
            })
        };
        let (recursive, bases): (Vec<Step>, Vec<Step>) = rules_as_steps(&gap.path, closing)?
            .into_iter()
            .partition(is_recursive);
        let extensions: Option<Vec<_>> = recursive
            .into_iter()
            .map(|it| it.beside_call(&gap.path))
            .collect();
        let (steps, sides): (Vec<Step>, Vec<bool>) = extensions?.into_iter().unzip();
        let is_linear = !steps.is_empty()
            && !steps.iter().any(is_recursive)
            && sides.iter().all(|&it| it == sides[0]);
        let stay = Step {
            ends: [gap.variable.clone(), gap.variable.clone()],
            body: vec![gap.node.clone().into()],
        };
        let (mut starts, own) = (meanings(&bases), meanings(&steps));
        let has_each_node = starts.shift_remove(&stay.meaning());
        let starts_with_any_step = if has_each_node {
            starts.is_subset(&own)
        } else {
            starts == own
        };
        (is_linear && starts_with_any_step).then_some(Closure {
            steps,
            has_each_node,
        })
    }
}

/// Whether the steps are the same when they are turned round: by themselves, or by the rules of the one atom that gives them.
fn are_reversible(steps: &[Step], closing: &Closing) -> bool {
    let are_closed = |steps: &[Step]| {
        meanings(steps)
            == steps
                .iter()
                .map(|it| it.reversed().meaning())
                .collect::<IndexSet<_>>()
    };
    let mirrors_itself = |rule: &Step, predicate: &Predicate| {
        let call = sole_atom(&rule.reversed())
            .filter(|it| it.predicate() == *predicate)
            .map(|it| it.arguments.to_vec());
        call.is_some_and(|call| call == rule.reversed().ends)
    };
    let is_symmetric = |step: &Step| {
        let predicate = sole_atom(step)?.predicate();
        let rules = rules_as_steps(&predicate, closing)?;
        Some(are_closed(&rules) || rules.iter().any(|rule| mirrors_itself(rule, &predicate)))
    };
    are_closed(steps) || steps.iter().all(|step| is_symmetric(step) == Some(true))
}

/// The body's only literal, if it has just the two ends.
fn sole_atom(step: &Step) -> Option<Atom> {
    let [only] = &step.body[..] else {
        return None;
    };
    let atom = only.as_positive_atom()?;
    let has_ends = atom.arguments[..] == step.ends || atom.arguments[..] == step.reversed().ends;
    (has_ends && step.ends[0] != step.ends[1]).then(|| atom.clone())
}

fn root(gap: &Gap, closing: &mut Closing) -> HelperName {
    let [least, other] = named(["R", "X"]);
    let is_node = |term| renamed(gap.node, gap.variable, term);
    let mut nodes = Element {
        tuple: vec![other.clone()],
        condition: vec![is_node(&other).into()],
    };
    let body = if closing.is_open(&gap.node.clone().into()) {
        nodes
            .condition
            .push(compare(&other, Relation::Less, &least));
        let is_first = assignment(
            &Term::Integer(0),
            AggregateFunction::Count,
            vec![nodes],
            std::slice::from_ref(&least),
        );
        vec![is_node(&least).into(), is_first]
    } else {
        vec![assignment(&least, AggregateFunction::Min, vec![nodes], &[])]
    };
    closing.define("root", |root| vec![root.rule([least.clone()], &body[..])])
}

/// The ends of the paths of one step or more from the root.
fn walk(root: &HelperName, steps: &[Step], closing: &mut Closing) -> HelperName {
    closing.define("reached", |reached| {
        let mut rules = Vec::new();
        for Step {
            ends: [from, to],
            body,
        } in steps
        {
            for start in [root, reached] {
                rules.push(reached.rule(
                    [to.clone()],
                    [&[start.of([from.clone()]).into()], &body[..]].concat(),
                ));
            }
        }
        rules
    })
}
