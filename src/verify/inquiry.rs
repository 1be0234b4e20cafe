//! Tries facts on both programs, stage by stage, until they differ or the time is up.

use std::time::{Duration, Instant};

use fastrand::Rng;

use super::inputs::Inputs;
use super::invent::Inventor;
use super::referee::{GroundScope, Referee, unless_too_much};
use super::report::{Coverage, Mismatch};
use super::results::{Effort, Results, is_too_many_sets};
use super::search::{Doubts, Finding, Scope, duel, has_answer_set};
use super::setup::{Counterpart, Setup};
use crate::plain::Atom;
use crate::store::Limits;
use crate::text::{Diagnostic, Failure};

const USUAL_TRIALS: usize = 100;
/// The most objects of a kind, and how many uneven scopes follow. Flattening alone treats all facts alike, and needs less.
const USUAL_SEARCH: (usize, usize) = (6, 60);
const SEARCH_OF_FLATTENING: (usize, usize) = (3, 4);
/// How often an instance's facts are changed a little.
const CHANGES: usize = 5;

/// The shares of the time by which each stage is to end.
pub mod until {
    pub const OWN_FACTS: f64 = 0.6;
    pub const NEAR_INSTANCES: f64 = 0.7;
    pub const EVEN_SCOPES: f64 = 0.45;
    pub const UNEVEN_SCOPES: f64 = 0.8;
    pub const RANDOM_FACTS: f64 = 0.87;
}
/// One of many tries gets this share of the time at most.
const ONE_TRY: f64 = 0.08;
/// The share of random facts where nothing else has been compared.
const LAST_RESORT: f64 = 0.5;

/// Why the stages end early.
pub enum Ending {
    Differ(Mismatch),
    Failed(Failure),
}

impl<F: Into<Failure>> From<F> for Ending {
    fn from(failure: F) -> Ending {
        Ending::Failed(failure.into())
    }
}

pub struct Inquiry<'a> {
    pub referee: Referee,
    pub inputs: Inputs,
    pub setup: &'a Setup,
    pub limits: &'a Limits,
    pub coverage: Coverage,
    /// Those that were searched to the end.
    pub scopes: Vec<Scope>,
    start: Instant,
    random: Rng,
}

impl<'a> Inquiry<'a> {
    pub fn new(referee: Referee, inputs: Inputs, setup: &'a Setup, limits: &'a Limits) -> Self {
        Inquiry {
            referee,
            inputs,
            setup,
            limits,
            coverage: Coverage {
                seed: setup.seed,
                ..Coverage::default()
            },
            scopes: Vec::new(),
            start: Instant::now(),
            random: Rng::with_seed(setup.seed),
        }
    }

    /// What is left until that share of the time has passed.
    pub fn time_until(&self, share: f64) -> Duration {
        self.setup
            .time
            .mul_f64(share)
            .saturating_sub(self.start.elapsed())
    }

    fn one_try_until(&self, share: f64) -> Duration {
        self.time_until(share).min(self.setup.time.mul_f64(ONE_TRY))
    }

    fn note(&mut self, facts: &[Atom], results: Results) -> Result<(), Ending> {
        if results.differs() {
            return Err(Ending::Differ(Mismatch::new(
                facts,
                results.source,
                results.other,
            )));
        }
        self.coverage.has_answer_set |= results.has_answer_set();
        self.coverage.has_content |= results.has_content() || !facts.is_empty();
        self.coverage.compared.get_or_insert(results.compared);
        Ok(())
    }

    /// The programs as given, or with an instance of the user's. Says whether the assumption allows that.
    pub fn try_own(&mut self, facts: &[Atom]) -> Result<bool, Ending> {
        if !self.referee.allows(facts, self.limits)? {
            return Ok(false);
        }
        self.scopes.push(Scope::of_facts(facts));
        if self.referee.sides.is_none() || self.referee.by_definition.is_some() && facts.is_empty()
        {
            let listed = self.referee.list(facts, Effort::Full, self.limits);
            self.start = Instant::now();
            match listed {
                Ok(results) => {
                    if let Some(by_definition) = &mut self.referee.by_definition {
                        by_definition.effort_as_given =
                            by_definition.effort_as_given.max(results.effort);
                    }
                    return self.note(facts, results).map(|()| true);
                }
                Err(failure)
                    if is_too_many_sets(&failure)
                        && self.setup.counterpart == Counterpart::Encoding
                        && self.referee.sides.is_some() => {}
                Err(failure) => return Err(failure.into()),
            }
        }
        let time = self
            .time_until(until::OWN_FACTS)
            .max(self.setup.time.mul_f64(ONE_TRY));
        let sought = self.limits.within(time, |limits| {
            self.referee.seek_one_set(facts, Effort::Full, limits)
        });
        let are_same_sets = match unless_too_much(sought, self.limits)? {
            Some(Err(mismatch)) => {
                return Err(Ending::Differ(
                    self.referee
                        .confirm(facts, self.limits)?
                        .unwrap_or(mismatch),
                ));
            }
            Some(Ok(are_same)) => are_same,
            None => false,
        };
        match self.list_briefly(facts, Effort::Full)? {
            Some(results) => self.note(facts, results)?,
            None if are_same_sets => {
                self.coverage.has_uncounted_sets = true;
                self.coverage.has_content = true;
                self.coverage.has_answer_set = true;
            }
            None => self.coverage.undecided += 1,
        }
        Ok(true)
    }

    fn list_briefly(&self, facts: &[Atom], effort: Effort) -> Result<Option<Results>, Failure> {
        let time = self.setup.time.mul_f64(ONE_TRY);
        unless_too_much(
            self.limits
                .within(time, |limits| self.referee.list(facts, effort, limits)),
            self.limits,
        )
    }

    /// Parts of the instance, and small changes to it.
    pub fn try_near(&mut self, instance: &[Atom]) -> Result<(), Ending> {
        let mut scopes = vec![Scope::parts_of(instance)];
        scopes.extend((0..CHANGES).map(|_| Scope::near(instance, &mut self.random)));
        for scope in scopes {
            let is_done = self.search(scope, self.one_try_until(until::NEAR_INSTANCES))?;
            self.coverage.near_instances += usize::from(is_done);
        }
        Ok(())
    }

    fn breadth(&self) -> (usize, usize) {
        let (size, uneven) = match self.setup.counterpart {
            Counterpart::Translation {
                is_optimized: false,
                ..
            } => SEARCH_OF_FLATTENING,
            _ => USUAL_SEARCH,
        };
        (self.setup.scope.unwrap_or(size), uneven)
    }

    /// Every set of facts over one object of each kind, then two, and so on.
    pub fn try_even_scopes(&mut self) -> Result<(), Ending> {
        // Where sets may be dropped, the optimum is compared on some of a scope's facts only.
        let mut is_exhaustive =
            self.inputs.are_like_choices && !self.setup.counterpart.may_drop_sets();
        let mut fact_count = 0;
        for size in 1..=self.breadth().0 {
            let scope = Scope::even(
                size,
                &self.inputs.patterns,
                &self.inputs.kinds,
                &mut self.random,
            );
            let (is_sample, count_before) = (scope.is_sample, fact_count);
            fact_count = scope.open.len();
            if fact_count == 0 || fact_count == count_before && size > 2 {
                break;
            }
            // A scope may be hard because it is too small, as with pigeons and holes, so the next gets its turn.
            let share = if size < self.breadth().0 { 2 } else { 1 };
            let time = (self.time_until(until::EVEN_SCOPES) / share)
                .max(self.one_try_until(until::UNEVEN_SCOPES) * u32::from(size <= 2));
            let is_done = self.search(scope, time)?;
            is_exhaustive &= is_done && !is_sample;
            if is_exhaustive {
                self.coverage.exhaustive = Some((size, fact_count));
            } else {
                self.coverage.sampled_scopes += usize::from(is_done);
            }
        }
        Ok(())
    }

    /// Scopes that have many objects only of the kinds of one statement in which the sides differ.
    pub fn try_uneven_scopes(&mut self) -> Result<(), Ending> {
        let (size, count) = self.breadth();
        let statements = Vec::from_iter(self.inputs.differing.iter().copied());
        for (round, &statement) in statements.iter().cycle().take(count).enumerate() {
            if self.inputs.patterns.is_empty() || self.time_until(until::UNEVEN_SCOPES).is_zero() {
                break;
            }
            let counts = match self.coverage.has_answer_set {
                true => &self.inputs.counts,
                false => &self.inputs.all_counts,
            };
            let past_count = self
                .random
                .choice(counts)
                .filter(|_| round % 2 == 1)
                .map(|count| count + 1 + round / 2 % 2);
            let most = past_count.unwrap_or_else(|| self.random.usize(1..=size.max(1)));
            let most = most.min(self.setup.scope.unwrap_or(usize::MAX));
            let Inputs {
                kinds, patterns, ..
            } = &self.inputs;
            let scope = Scope::uneven(
                &kinds.in_statement(statement),
                most,
                patterns,
                kinds,
                &mut self.random,
            );
            if self.scopes.iter().any(|searched| searched.covers(&scope)) {
                continue;
            }
            let is_done = self.search(scope, self.one_try_until(until::UNEVEN_SCOPES))?;
            self.coverage.sampled_scopes += usize::from(is_done);
        }
        Ok(())
    }

    /// Says whether the scope was searched to the end.
    fn search(&mut self, scope: Scope, time: Duration) -> Result<bool, Ending> {
        if time.is_zero() {
            return Ok(false);
        }
        let mut doubts = Doubts::default();
        let searched = self.limits.within(time, |limits| -> Result<_, Diagnostic> {
            let Some(GroundScope { sides, assumption }) =
                self.referee.ground(&scope, Effort::Small, limits)?
            else {
                return Ok((Finding::Inconclusive, false));
            };
            let finding = duel(
                sides.each_ref(),
                assumption.as_ref(),
                self.setup.counterpart.may_drop_sets(),
                limits,
                &mut doubts,
            )?;
            let is_open_question =
                !self.coverage.has_answer_set && matches!(finding, Finding::Same);
            Ok((
                finding,
                is_open_question && has_answer_set(&sides[0], assumption.as_ref(), limits)?,
            ))
        });
        self.limits.cancellation.check()?;
        // As a choice, a fact can make an error that it would not make by itself.
        let (finding, has_answer_set) = searched.unwrap_or((Finding::Inconclusive, false));
        let is_same = matches!(finding, Finding::Same);
        if let Finding::Differs(witness) = finding
            && let Some(mismatch) = self
                .referee
                .confirm(&scope.instance(&witness.facts), self.limits)?
        {
            return Err(Ending::Differ(mismatch));
        }
        // The sides may have an answer set different numbers of times.
        if let Some(facts) = doubts.lead.map(|given| scope.instance(&given))
            && let Some(results) = self.list_briefly(&facts, Effort::Small)?
        {
            self.note(&facts, results)?;
        }
        if is_same {
            self.coverage.has_answer_set |= has_answer_set;
            self.coverage.has_uncounted_sets |= doubts.has_hidden_guess;
            self.coverage.has_content = true;
            self.scopes.push(scope);
        }
        self.coverage.unfinished_scopes += usize::from(!is_same);
        Ok(is_same)
    }

    /// The inventors take turns. `is_wanted` picks among their facts.
    pub fn try_random_facts(
        &mut self,
        inventors: &mut [Inventor],
        is_wanted: impl Fn(&Atom, &Inputs) -> bool,
    ) -> Result<(), Ending> {
        // The searches before may have overrun, with nothing to show. The last resort must not go without time for that.
        let share = if self.coverage.has_content {
            ONE_TRY
        } else {
            LAST_RESORT
        };
        let least = self.setup.time.mul_f64(share);
        let end = Instant::now() + self.time_until(until::RANDOM_FACTS).max(least);
        for trial in 0..self.setup.trials.unwrap_or(USUAL_TRIALS) {
            let time = match self.setup.trials {
                Some(_) => Duration::MAX,
                None => end.saturating_duration_since(Instant::now()),
            };
            if time.is_zero() {
                break;
            }
            let mut facts = inventors[trial % inventors.len()].facts();
            facts.retain(|fact| is_wanted(fact, &self.inputs));
            if facts.is_empty() || !self.referee.allows(&facts, self.limits)? {
                continue;
            }
            match self.list_some_of(&mut facts, time)? {
                Some(results) => self.note(&facts, results)?,
                None => self.coverage.given_up += 1,
            }
            self.coverage.fact_sets += usize::from(!facts.is_empty());
            self.coverage.most_facts = self.coverage.most_facts.max(facts.len());
        }
        Ok(())
    }

    /// Only a fact set that can be checked to the end counts, so one that is too much is halved, perhaps to nothing.
    fn list_some_of(
        &self,
        facts: &mut Vec<Atom>,
        time: Duration,
    ) -> Result<Option<Results>, Failure> {
        let listed = self.limits.within(time, |limits| {
            while !facts.is_empty() && self.referee.allows(facts, limits)? {
                let listed =
                    unless_too_much(self.referee.list(facts, Effort::Small, limits), limits);
                match listed.map_err(|failure| naming_facts(failure, facts))? {
                    Some(results) => return Ok(Some(results)),
                    None => facts.truncate(facts.len() / 2),
                }
            }
            Ok::<_, Failure>(None)
        });
        let results = unless_too_much(listed, self.limits)?.flatten();
        if results.is_none() {
            facts.clear();
        }
        Ok(results)
    }

    /// Drops facts for as long as a difference remains: first many at once, and then one by one.
    pub fn shrunk(&self, mut mismatch: Mismatch) -> Mismatch {
        let end = Instant::now()
            + self
                .time_until(until::RANDOM_FACTS)
                .max(self.setup.time.mul_f64(ONE_TRY));
        let mut length = mismatch.facts.len().div_ceil(2);
        while length > 0 {
            let (mut start, count_before) = (0, mismatch.facts.len());
            while start < mismatch.facts.len() {
                let time = end.saturating_duration_since(Instant::now());
                if time.is_zero() || self.limits.cancellation.is_cancelled() {
                    return mismatch;
                }
                let mut fewer = mismatch.facts.clone();
                fewer.drain(start..(start + length).min(fewer.len()));
                match self
                    .limits
                    .within(time, |limits| self.referee.confirm(&fewer, limits))
                {
                    Ok(Some(smaller)) => mismatch = smaller,
                    _ => start += length,
                }
            }
            let may_go_on = length == 1 && mismatch.facts.len() < count_before;
            length = if may_go_on { 1 } else { length / 2 };
        }
        mismatch
    }
}

fn naming_facts(failure: Failure, facts: &[Atom]) -> Failure {
    let facts = Vec::from_iter(facts.iter().map(|fact| format!("{fact}."))).join(" ");
    let help = format!("this happened with the invented facts {facts}; `--trials 0` invents none");
    Failure(
        failure
            .0
            .into_iter()
            .map(|error| error.help(&help))
            .collect(),
    )
}
