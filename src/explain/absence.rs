//! Why no rule derives an atom: for each one that could, the literal that fails.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::derivation::derive_if_certain;
use super::derivers::Deriver;
use super::instances::{Matcher, evaluated, is_closed, substituted};
use super::report::{Absence, Alternative, Attempt, Definition, Obstacle, Step};
use super::subject::Subject;
use super::wording::{atom_text, named_values, part_text};
use crate::analysis::{Scopes, Substitution};
use crate::lint::likely_meant;
use crate::nested::Formula;
use crate::plain::{Atom, Atoms, Literal, Sign, Simple, SimpleKind, Terms, Variable};
use crate::text::{Diagnostic, Span};

/// A failing atom is explained in turn, up to so many in all.
const MAX_ATOMS: usize = 8;
/// Of one disjunction, and of the groups inside each other, so many are looked into.
const MAX_ALTERNATIVES: usize = 20;
const MAX_NESTING: usize = 8;
/// Ordering a body is cubic, so a longer one stays as it is written.
const MAX_ORDERED_PARTS: usize = 64;

pub struct AbsenceFinder<'s, 'm> {
    subject: &'s Subject<'s>,
    /// It holds whatever any answer set can. What fails here fails in all of them.
    possible: &'m mut Matcher,
    answer_set: Option<&'m mut Matcher>,
    explained: FxHashSet<Atom>,
}

/// The first part of a body that leaves no instance, and the values up to there.
struct Failure {
    part: Formula,
    values: Substitution,
}

/// How far the search inside one rule has come.
#[derive(Clone, Copy)]
struct Inquest {
    statement: Span,
    is_inevitable: bool,
    /// How often a failing atom may still be explained in turn.
    depth: usize,
    nesting: usize,
}

impl<'s, 'm> AbsenceFinder<'s, 'm> {
    pub fn new(
        subject: &'s Subject<'s>,
        possible: &'m mut Matcher,
        answer_set: Option<&'m mut Matcher>,
    ) -> Self {
        AbsenceFinder {
            subject,
            possible,
            answer_set,
            explained: FxHashSet::default(),
        }
    }

    /// `depth` says how often a failing atom is explained in turn.
    pub fn absence(&mut self, atom: &Atom, depth: usize) -> Result<Absence, Diagnostic> {
        let (subject, predicate) = (self.subject, atom.predicate());
        self.explained.insert(atom.clone());
        let mut attempts = Vec::new();
        for deriver in subject.derivers(&predicate) {
            attempts.extend(self.attempt(atom, deriver, depth)?);
        }
        attempts.sort_by_key(|attempt| attempt.statement);
        let defined = || {
            subject
                .program
                .visible
                .keys()
                .filter(|other| subject.first_definition(other).is_some())
        };
        let definition = match subject.first_definition(&predicate) {
            Some(statement) => Definition::At(statement),
            None if let Some(&statement) = subject.left_out.get(&predicate) => {
                Definition::InOtherPart(statement)
            }
            None => Definition::Missing {
                meant: likely_meant(&predicate, defined()).map(ToString::to_string),
            },
        };
        Ok(Absence {
            atom: atom_text(atom),
            predicate: predicate.to_string(),
            definition,
            attempts,
        })
    }

    /// `None` if the head cannot be this atom.
    fn attempt(
        &mut self,
        atom: &Atom,
        deriver: &Deriver,
        depth: usize,
    ) -> Result<Option<Attempt>, Diagnostic> {
        let Some(given) = deriver.values_for(atom) else {
            return Ok(None);
        };
        let body = in_telling_order(&deriver.whole_body(), &given, self.possible);
        let decidable: Vec<Formula> = body
            .iter()
            .map(|part| without_open_aggregates(part, self.possible))
            .collect();
        let statement = deriver.statement;
        let without_failure = |obstacle| Attempt {
            statement,
            values: named_values(&given),
            obstacle,
        };
        if deriver.is_switched_off {
            return Ok(Some(without_failure(Obstacle::FalseExternal)));
        }
        let inevitable = first_failure(&decidable, &given, self.possible)?;
        let is_inevitable = inevitable.is_some() || self.answer_set.is_none();
        let failure = match (inevitable, &mut self.answer_set) {
            (Some(failure), _) => Some(failure),
            // The rule derives other atoms than those of the pattern.
            (None, _) if !atom.is_ground() => return Ok(None),
            (None, Some(answer_set)) => first_failure(&body, &given, answer_set)?,
            (None, None) => self.failing_aggregate(&body, &decidable, &given)?,
        };
        let Some(Failure { part, values }) = failure else {
            return Ok(Some(without_failure(Obstacle::NotChosen)));
        };
        let is_in_head = part
            .as_simple()
            .is_some_and(|simple| deriver.equations.contains(simple));
        if is_in_head && deriver.body.is_empty() {
            return Ok(None);
        }
        let failure = Failure { part, values };
        Ok(Some(Attempt {
            statement,
            values: named_values(&failure.values),
            obstacle: self.obstacle(
                &failure,
                Inquest {
                    statement,
                    is_inevitable,
                    depth,
                    nesting: 0,
                },
            )?,
        }))
    }

    fn obstacle(&mut self, failure: &Failure, inquest: Inquest) -> Result<Obstacle, Diagnostic> {
        let Failure { part, values } = failure;
        let Inquest {
            is_inevitable,
            depth,
            ..
        } = inquest;
        let missing = part.as_positive_atom().map(|atom| evaluated(atom, values));
        let is_new =
            |atom: &Atom| self.explained.len() < MAX_ATOMS && !self.explained.contains(atom);
        let cause = match missing.filter(|atom| depth > 0 && is_new(atom)) {
            Some(atom) if is_inevitable || atom.is_ground() => {
                Some(Box::new(self.absence(&atom, depth - 1)?))
            }
            _ => None,
        };
        let mut alternatives = Vec::new();
        if !part.is_literal() && inquest.nesting < MAX_NESTING {
            for alternative in part.alternatives().iter().take(MAX_ALTERNATIVES) {
                alternatives.extend(self.alternative(alternative, values, inquest)?);
            }
        }
        Ok(Obstacle::Literal {
            place: part.span(),
            text: part_text(self.subject, inquest.statement, part, values),
            is_inevitable,
            cause,
            blocker: self.blocker(part, values, is_inevitable)?.map(Box::new),
            alternatives,
        })
    }

    /// `None` if only an aggregate over undecided atoms keeps it from holding.
    fn alternative(
        &mut self,
        alternative: &Formula,
        given: &Substitution,
        inquest: Inquest,
    ) -> Result<Option<Alternative>, Diagnostic> {
        let parts = in_telling_order(alternative.conjuncts(), given, self.possible);
        let failure = match &mut self.answer_set {
            Some(answer_set) if !inquest.is_inevitable => first_failure(&parts, given, answer_set)?,
            _ => {
                let decidable = Vec::from_iter(
                    parts
                        .iter()
                        .map(|part| without_open_aggregates(part, self.possible)),
                );
                first_failure(&decidable, given, self.possible)?
            }
        };
        let Some(failure) = failure else {
            return Ok(None);
        };
        let held = parts
            .iter()
            .take_while(|part| part.span() != failure.part.span())
            .filter(|part| !is_spelt_out_range(part));
        let mut added = failure.values.clone();
        added.retain(|variable, _| !given.contains_key(variable));
        Ok(Some(Alternative {
            held: held
                .map(|part| part_text(self.subject, inquest.statement, part, &failure.values))
                .collect(),
            attempt: Attempt {
                statement: alternative.span(),
                values: named_values(&added),
                obstacle: self.obstacle(
                    &failure,
                    Inquest {
                        nesting: inquest.nesting + 1,
                        ..inquest
                    },
                )?,
            },
        }))
    }

    /// The atom is false though all else in the body may hold, so an aggregate over undecided atoms is to blame.
    fn failing_aggregate(
        &mut self,
        body: &[Formula],
        decidable: &[Formula],
        given: &Substitution,
    ) -> Result<Option<Failure>, Diagnostic> {
        if let Some(failure) = first_failure(body, given, self.possible)? {
            return Ok(Some(failure));
        }
        let open = body
            .iter()
            .zip(decidable)
            .find(|(part, stand_in)| part != stand_in);
        let instance = self.possible.first(decidable, given)?;
        Ok(open.zip(instance).map(|((part, _), instance)| Failure {
            part: part.clone(),
            values: instance.values,
        }))
    }

    /// For `not a`, the step that makes `a` true.
    fn blocker(
        &mut self,
        part: &Formula,
        values: &Substitution,
        is_inevitable: bool,
    ) -> Result<Option<Step>, Diagnostic> {
        let negated = part
            .as_simple()
            .filter(|literal| literal.sign() == Sign::Not)
            .and_then(Simple::as_atom);
        let Some(atom) = negated
            .map(|atom| evaluated(atom, values))
            .filter(Terms::is_ground)
        else {
            return Ok(None);
        };
        let matcher = match &mut self.answer_set {
            Some(answer_set) if !is_inevitable => answer_set,
            _ => &mut self.possible,
        };
        let derivation = derive_if_certain(&atom, self.subject, matcher, 1)?;
        Ok(derivation.and_then(|mut derivation| derivation.steps.pop()))
    }
}

/// The normal form gives the range in `p(1..2)` a variable and an equation.
fn is_spelt_out_range(part: &Formula) -> bool {
    part.as_literal().is_some_and(Literal::is_comparison)
        && !part.variables().iter().all(Variable::is_named)
}

fn reads_undecided(literal: &Literal, possible: &Matcher) -> bool {
    let mut atoms = literal.atoms().into_iter();
    atoms.any(|(atom, _)| !possible.interpretation.is_decided(&atom.predicate()))
}

/// An aggregate or a conditional literal over undecided atoms may hold.
pub fn without_open_aggregates(part: &Formula, possible: &Matcher) -> Formula {
    let is_open =
        |literal: &Literal| literal.as_simple().is_none() && reads_undecided(literal, possible);
    let mut part = part.clone();
    part.each_literal_mut(&mut |literal| {
        if is_open(literal) {
            *literal = Simple {
                kind: SimpleKind::Boolean(true),
                span: literal.span(),
            }
            .into();
        }
    });
    part
}

fn first_failure(
    body: &[Formula],
    given: &Substitution,
    matcher: &mut Matcher,
) -> Result<Option<Failure>, Diagnostic> {
    if matcher.first(body, given)?.is_some() {
        return Ok(None);
    }
    // The parts before `holding` have an instance, and those before `failing` have none.
    let (mut holding, mut failing, mut values) = (0, body.len(), given.clone());
    while failing - holding > 1 {
        let middle = holding.midpoint(failing);
        match matcher.first(&body[..middle], given)? {
            Some(instance) => (holding, values) = (middle, instance.values),
            None => failing = middle,
        }
    }
    Ok(Some(Failure {
        part: body[holding].clone(),
        values,
    }))
}

/// Each literal comes when it can be run: tests first, then joins, and facts before guesses. Disjunctions come when
/// no literal can.
fn in_telling_order(body: &[Formula], given: &Substitution, possible: &Matcher) -> Vec<Formula> {
    if body.len() > MAX_ORDERED_PARTS {
        return body.to_vec();
    }
    let mut pending: Vec<(Formula, Formula)> = body
        .iter()
        .map(|part| (part.clone(), substituted(part, given)))
        .collect();
    let (mut ordered, mut filled) = (Vec::new(), Vec::new());
    while !pending.is_empty() {
        let bound = Scopes::of(&filled).bound();
        let rank = |(part, with_values): &(Formula, Formula)| {
            let unknown = with_values.globals().difference(&bound).count();
            let mut literals: Vec<Literal> = filled
                .iter()
                .filter_map(Formula::as_literal)
                .cloned()
                .collect();
            literals.extend(with_values.as_literal().cloned());
            let can_run = unknown == 0 || part.is_literal() && is_closed(&literals);
            let is_joined = unknown < part.globals().len() || unknown == 0;
            (
                Reverse(can_run),
                Reverse(can_run || !part.is_literal()),
                Reverse(is_joined),
                unknown.min(1),
                part.literals()
                    .any(|literal| reads_undecided(literal, possible)),
            )
        };
        let next = (0..pending.len())
            .min_by_key(|&index| rank(&pending[index]))
            .unwrap_or_default();
        let (part, with_values) = pending.remove(next);
        ordered.push(part);
        filled.push(with_values);
    }
    ordered
}
