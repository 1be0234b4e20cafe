//! The statements that can reject answer sets, each made into constraints that can be switched off.
//!
//! A rule that rejects by what it derives, as on an odd cycle, becomes `h :- B, not skip(V).` with `{ skip(V) } :- B.`
//! and the constraint `:- skip(V).`

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::report::Rejection;
use super::subject::Subject;
use crate::analysis::{Scopes, nodes_on_odd_cycles};
use crate::nested::{Formula, NestedHead, NestedProgram, NestedRule, formulas};
use crate::plain::{
    Atom, Atoms, Choice, Directive, Head, Namer, Predicate, Simple, Term, Use, Variable,
};
use crate::rewrite::split_nested_choice;
use crate::store::Lit;
use crate::syntax::Dialect;
use crate::text::{Failure, Span};

pub struct Rejector {
    pub statement: Span,
    pub place: Span,
    pub rejection: Rejection,
    /// One for each rule that the statement has become.
    pub cases: Vec<Case>,
}

pub struct Case {
    /// No answer set may make this body true.
    pub violation: Vec<Formula>,
    /// The body of the source's rule. It binds the same variables.
    pub body: Vec<Formula>,
}

/// Which rules may be skipped, besides those that reject by their form.
pub enum Suspects {
    /// The recursive ones that derive these predicates.
    OnOddCycles(FxHashSet<Predicate>),
    All,
}

/// A program that has an answer set, and the constraints that make it the subject again.
pub struct Relaxed {
    pub program: NestedProgram,
    pub rejectors: Vec<Rejector>,
}

/// A cycle of predicates often has no odd cycle of atoms, as where it steps through time.
pub fn odd_predicates(subject: &Subject) -> Result<Suspects, Failure> {
    if subject
        .dependencies
        .inconsistent_nodes(subject.program.rules())
        .is_empty()
    {
        return Ok(Suspects::OnOddCycles(FxHashSet::default()));
    }
    let grounding = subject.ground()?;
    let mut edges = Vec::new();
    for (_, rule) in grounding.rules.rules() {
        for head in rule.head {
            edges.extend(
                rule.body
                    .iter()
                    .map(|literal| (head.atom(), literal.atom(), literal.is_negative())),
            );
        }
        // The atoms of a disjunction act as each other's negations. Three of them close an odd cycle.
        let rivals = rule.head.windows(2).chain(rule.head.get(..3));
        for (one, other) in
            rivals.map(|atoms: &[Lit]| (atoms[0].atom(), atoms[atoms.len() - 1].atom()))
        {
            edges.extend([(one, other, true), (other, one, true)]);
        }
    }
    let atoms = nodes_on_odd_cycles(grounding.rules.atom_count, &edges).into_iter();
    let described = atoms.filter_map(|atom| grounding.database.describe(atom));
    Ok(Suspects::OnOddCycles(
        described.map(|(predicate, _)| predicate.clone()).collect(),
    ))
}

pub fn relax(subject: &Subject, suspects: &Suspects) -> Result<Relaxed, Failure> {
    let mut rejectors: IndexMap<Span, Rejector> = IndexMap::new();
    let program = subject.program.clone().rewrite_rules(
        |_| true,
        |rule, namer| {
            let (statement, place) = (rule.origin, place_of(&rule));
            let Some(rejection) = rejection_of(&rule, suspects) else {
                let is_cost = rule.head.as_flat().and_then(Head::as_cost).is_some();
                return Ok(if is_cost { Vec::new() } else { vec![rule] });
            };
            let (kept, case) = split(rule, namer);
            let new = || Rejector {
                statement,
                place,
                rejection,
                cases: Vec::new(),
            };
            rejectors
                .entry(statement)
                .or_insert_with(new)
                .cases
                .push(case);
            Ok(kept)
        },
    )?;
    let mut rejectors: Vec<Rejector> = rejectors.into_values().collect();
    rejectors.extend(strong_negations(subject));
    Ok(Relaxed { program, rejectors })
}

fn place_of(rule: &NestedRule) -> Span {
    match &rule.head {
        NestedHead::Flat(Head::Choice(choice)) => choice.span,
        NestedHead::Flat(_) | NestedHead::Grouped(_) => rule.origin,
    }
}

fn rejection_of(rule: &NestedRule, suspects: &Suspects) -> Option<Rejection> {
    match rule.head.as_flat() {
        Some(head) if head.is_false() => return Some(Rejection::Constraint),
        Some(Head::Choice(choice)) => {
            let chooses = !rule.derived_atoms().is_empty();
            let rejection = if chooses {
                Rejection::Bounds
            } else {
                Rejection::Constraint
            };
            return (!choice.bounds.is_empty()).then_some(rejection);
        }
        Some(Head::Directive(directive)) => {
            return matches!(**directive, Directive::Edge { .. }).then_some(Rejection::Edge);
        }
        Some(Head::Conditional(_)) if rule.derived_atoms().is_empty() => {
            return Some(Rejection::Constraint);
        }
        Some(Head::Conditional(head)) if head.atoms.is_empty() => {
            return Some(Rejection::ConditionalHead);
        }
        Some(Head::Conditional(_) | Head::Disjunction(_) | Head::Theory(_)) | None => {}
    }
    let Suspects::OnOddCycles(predicates) = suspects else {
        return (!rule.is_fact()).then_some(Rejection::Rule);
    };
    let is_odd = |atom: &Atom| predicates.contains(&atom.predicate());
    let reads_odd = rule
        .atoms()
        .into_iter()
        .any(|(atom, role)| role != Use::Derived && is_odd(atom));
    let is_on_cycle =
        rule.derived_atoms().into_iter().any(is_odd) && (reads_odd || !rule.head.is_definite());
    is_on_cycle.then_some(Rejection::OddCycle)
}

/// The rules that stay, and the constraint that they lack.
fn split(mut rule: NestedRule, namer: &mut Namer) -> (Vec<NestedRule>, Case) {
    let body = rule.body.clone();
    if rule.is_constraint() {
        return (
            Vec::new(),
            Case {
                violation: body.clone(),
                body,
            },
        );
    }
    if let NestedHead::Flat(Head::Choice(choice)) = &rule.head {
        let (options, violation) = split_nested_choice(choice, &rule);
        let violation = violation.unwrap_or(body);
        return (
            options,
            Case {
                body: violation.clone(),
                violation,
            },
        );
    }
    namer.seed(&format!("why {:?} {rule}", rule.origin));
    let name = namer.name("skip", "");
    let skip = namer.atom(
        name,
        Term::variables(&telling_variables(&body)),
        rule.origin,
    );
    let may_skip = rule.derive(Choice::of(skip.clone().into()), body.clone());
    rule.body.push(Simple::from(skip.clone()).negate().into());
    (
        vec![rule, may_skip],
        Case {
            violation: vec![skip.into()],
            body,
        },
    )
}

/// The variables that tell the instances of a body apart.
pub fn telling_variables(body: &[Formula]) -> Vec<Variable> {
    Scopes::of(body)
        .bound()
        .into_iter()
        .filter(Variable::is_global)
        .collect()
}

fn strong_negations(subject: &Subject) -> Vec<Rejector> {
    let mut rejectors = Vec::new();
    for constraint in subject.program.consistency_constraints() {
        let [(negated, _), (positive, _)] = constraint.atoms()[..] else {
            continue;
        };
        let statement = subject
            .first_definition(&negated.predicate())
            .unwrap_or(constraint.origin);
        let rejection = Rejection::StrongNegation(positive.predicate().to_string());
        let body = formulas([positive.clone(), negated.clone()]);
        rejectors.push(Rejector {
            statement,
            place: statement,
            rejection,
            cases: vec![Case {
                violation: body.clone(),
                body,
            }],
        });
    }
    rejectors
}

/// A rule that only an explanation has.
pub fn added_rule(head: impl Into<NestedHead>, body: Vec<Formula>, origin: Span) -> NestedRule {
    NestedRule {
        head: head.into(),
        body,
        dialect: Dialect::Clingo,
        origin,
    }
}
