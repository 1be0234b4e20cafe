//! Compares the two programs on one set of facts, or over one scope.

use std::time::Duration;

use super::definition::{ByDefinition, align_writing};
use super::report::Mismatch;
use super::results::{Effort, Results, all_sets, answer_sets_in_words, set_as_line, sets_as_text};
use super::search::{Doubts, Finding, GroundSide, Scope, Side, duel};
use super::setup::{Compared, Counterpart};
use crate::ground::View;
use crate::plain::{self, Atom};
use crate::rewrite::{Recipient, Route, Strategy};
use crate::stable;
use crate::store::{Limits, Stop};
use crate::syntax::Program;
use crate::text::{Diagnostic, Failure, Fault};

/// For a grounding with facts that are not the user's.
const MAX_INVENTED_ATOMS: usize = 400_000;
/// For each of the two ways to confirm a difference.
const CONFIRMATION_TIME: Duration = Duration::from_secs(2);

pub struct Referee {
    /// Not where two encodings are compared on what each shows: then both are evaluated alike.
    pub by_definition: Option<ByDefinition>,
    /// Not with a query, whose translation has other answer sets.
    pub sides: Option<[Side; 2]>,
    pub assumption: Option<Side>,
    counterpart: Counterpart,
}

/// `None` where the work met a limit or ran out of time, and the user has not ended it.
pub fn unless_too_much<T>(
    result: Result<T, impl Into<Failure>>,
    limits: &Limits,
) -> Result<Option<T>, Failure> {
    limits.cancellation.check()?;
    match result.map_err(Into::into) {
        Ok(value) => Ok(Some(value)),
        Err(failure) if failure.fault() == Fault::NoVerdict => Ok(None),
        Err(failure) => Err(failure),
    }
}

pub fn compiled(program: Program) -> Result<plain::Program, Failure> {
    Route::to(Recipient::Grounder).compile(program)
}

fn is_overflow(error: &Diagnostic) -> bool {
    error.message == Stop::OVERFLOW
}

impl Referee {
    pub fn new(
        source: &Program,
        mut other: Program,
        counterpart: Counterpart,
        compared: Compared,
    ) -> Result<Referee, Failure> {
        let level_raise = counterpart.level_raise();
        let sides = |source, other| {
            [
                Side {
                    program: source,
                    level_raise: 0,
                },
                Side {
                    program: other,
                    level_raise,
                },
            ]
        };
        if compared == Compared::ShownByEach && source.query.is_none() && other.query.is_none() {
            align_writing(&mut other, source);
            let sides = Some(sides(compiled(source.clone())?, compiled(other)?));
            return Ok(Referee {
                by_definition: None,
                sides,
                assumption: None,
                counterpart,
            });
        }
        let mut by_definition = ByDefinition::new(source, other);
        by_definition.level_raise = level_raise;
        by_definition.may_drop_sets = counterpart.may_drop_sets();
        if compared != Compared::AllOfSource {
            let normal = Route::to(Recipient::Definition).normal_form(source.clone())?;
            by_definition.compared_predicates = normal.shown_predicates();
        }
        let flat_source = source
            .query
            .is_none()
            .then(|| multiplied_out(&by_definition.source))
            .flatten();
        let sides = flat_source
            .zip(compiled(by_definition.other.clone()).ok())
            .map(|(mut source, mut other)| {
                let all = || source.visible.keys().cloned().collect();
                let compared = by_definition
                    .compared_predicates
                    .clone()
                    .unwrap_or_else(all);
                source.show_only(compared.clone());
                other.show_only(compared);
                sides(source, other)
            });
        Ok(Referee {
            by_definition: Some(by_definition),
            sides,
            assumption: None,
            counterpart,
        })
    }

    /// Whether the facts give the assumption an answer set.
    pub fn allows(&self, facts: &[Atom], limits: &Limits) -> Result<bool, Failure> {
        let Some(assumption) = &self.assumption else {
            return Ok(true);
        };
        let program = assumption.over(&Scope::of_facts(facts));
        let (search, _) = stable::prepare(&program, &View::of(&program), limits)?;
        Ok(search.at_any_cost().advance()?)
    }

    /// Lists the results of both sides.
    pub fn list(
        &self,
        facts: &[Atom],
        effort: Effort,
        limits: &Limits,
    ) -> Result<Results, Failure> {
        let listed = match (&self.by_definition, &self.sides) {
            (Some(by_definition), _) => by_definition.compare(facts, effort, limits),
            (None, Some(sides)) => list_alike(sides, facts, effort, &cut_down(effort, limits)),
            (None, None) => unreachable!("a referee has one of the two"),
        };
        match listed {
            Err(failure) if failure.0.iter().any(is_overflow) => {
                self.one_sided_overflow(facts, limits).ok_or(failure)
            }
            listed => listed,
        }
    }

    /// A translation may be free of an overflow that its source has.
    fn one_sided_overflow(&self, facts: &[Atom], limits: &Limits) -> Option<Results> {
        let overflows = |side: &Side| match side
            .ground(&Scope::of_facts(facts), &cut_down(Effort::Small, limits))
        {
            Ok(_) => Some(false),
            Err(error) => is_overflow(&error).then_some(true),
        };
        let [source, other] = self.sides.as_ref()?.each_ref().map(overflows);
        let (source, other) = (source?, other?);
        let line = |overflows| {
            if overflows {
                "an integer overflow\n"
            } else {
                "no overflow\n"
            }
            .to_owned()
        };
        (source != other && (other || self.counterpart == Counterpart::Encoding)).then(|| Results {
            source: line(source),
            other: line(other),
            compared: String::new(),
            effort: 0,
        })
    }

    /// Both sides, and the assumption. `None` with a query.
    pub fn ground(
        &self,
        scope: &Scope,
        effort: Effort,
        limits: &Limits,
    ) -> Result<Option<GroundScope>, Diagnostic> {
        let Some([source, other]) = &self.sides else {
            return Ok(None);
        };
        let limits = cut_down(effort, limits);
        let ground = |side: &Side| side.ground(scope, &limits);
        Ok(Some(GroundScope {
            sides: [ground(source)?, ground(other)?],
            assumption: self.assumption.as_ref().map(ground).transpose()?,
        }))
    }

    /// Solves both sides on these facts alone. `None` if they agree, or if that takes too long.
    pub fn confirm(&self, facts: &[Atom], limits: &Limits) -> Result<Option<Mismatch>, Failure> {
        if !self.allows(facts, limits)? {
            return Ok(None);
        }
        let listed = limits.within(CONFIRMATION_TIME, |limits| {
            self.list(facts, Effort::Small, limits)
        });
        if let Some(results) = unless_too_much(listed, limits)? {
            return Ok(results
                .differs()
                .then(|| Mismatch::new(facts, results.source, results.other)));
        }
        let found = limits.within(CONFIRMATION_TIME, |limits| {
            self.seek_one_set(facts, Effort::Full, limits)
        });
        Ok(unless_too_much(found, limits)?.and_then(Result::err))
    }

    /// For facts with too many answer sets to list. `Ok` says whether each side is known to have all of the other's.
    pub fn seek_one_set(
        &self,
        facts: &[Atom],
        effort: Effort,
        limits: &Limits,
    ) -> Result<Result<bool, Mismatch>, Failure> {
        let Some(ground) = self.ground(&Scope::of_facts(facts), effort, limits)? else {
            return Ok(Ok(false));
        };
        Ok(
            match duel(
                ground.sides.each_ref(),
                None,
                self.counterpart.may_drop_sets(),
                limits,
                &mut Doubts::default(),
            )? {
                Finding::Same => Ok(true),
                Finding::Inconclusive => Ok(false),
                Finding::Differs(witness) => {
                    let mut lines = [String::new(), String::new()];
                    lines[witness.side] = set_as_line(&witness.atoms, &witness.costs, 0);
                    let [source, other] = lines;
                    Err(Mismatch {
                        is_one_of_many: true,
                        ..Mismatch::new(facts, source, other)
                    })
                }
            },
        )
    }
}

pub struct GroundScope {
    pub sides: [GroundSide; 2],
    pub assumption: Option<GroundSide>,
}

pub fn cut_down(effort: Effort, limits: &Limits) -> Limits {
    match effort {
        Effort::Full => limits.clone(),
        Effort::Small => limits.for_trial(MAX_INVENTED_ATOMS),
    }
}

/// The flat rules that have least in common with a translation's.
fn multiplied_out(source: &Program) -> Option<plain::Program> {
    let route = Route {
        strategy: Strategy::Distribute,
        ..Route::to(Recipient::Grounder)
    };
    route
        .compile(source.clone())
        .or_else(|_| compiled(source.clone()))
        .ok()
}

fn list_alike(
    sides: &[Side; 2],
    facts: &[Atom],
    effort: Effort,
    limits: &Limits,
) -> Result<Results, Failure> {
    let list = |side: &Side| -> Result<String, Diagnostic> {
        let program = side.over(&Scope::of_facts(facts));
        let (search, listing) = stable::prepare(&program, &View::of(&program), limits)?;
        Ok(sets_as_text(
            &all_sets(search, &listing, effort.max_answer_sets())?,
            side.level_raise,
        ))
    };
    let has_costs = |side: &Side| {
        side.program
            .rules()
            .any(|rule| rule.head.as_cost().is_some())
    };
    Ok(Results {
        source: list(&sides[0])?,
        other: list(&sides[1])?,
        compared: format!(
            "the shown atoms of {}",
            answer_sets_in_words(sides.iter().any(has_costs))
        ),
        effort: 0,
    })
}
