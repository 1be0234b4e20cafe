//! What the source by its definition, and the other side, make of one set of facts.

use super::answer_sets::search;
use super::instantiate::{Instantiation, Start, instantiate};
use super::results::{
    Effort, Results, all_sets, answer_sets_in_words, answers, line, optimal_answers, sets_as_text,
    sets_that_must_stay,
};
use super::well_founded::well_founded_truth;
use crate::analysis::{is_safe_program, may_ground_endlessly};
use crate::evaluate::well_founded_model_of_plain;
use crate::ground::View;
use crate::nested::NestedProgram;
use crate::plain::{self, Names, Predicate, Speller};
use crate::rewrite::{Magic, Recipient, Route};
use crate::stable;
use crate::store::{Limits, Truth};
use crate::syntax::{Declaration, Dialect, Head, NameSet, Program, Rule, Statement, Use};
use crate::text::{Diagnostic, Failure};
use crate::wfs;

/// With invented facts the source may take this many atoms, plus a multiple of what it took without them.
const ATOMS_WHEN_INVENTED: usize = 250_000;
/// The same for a source whose grounding may not end. Most fact sets that get this far would never stop.
const ATOMS_WHEN_MAYBE_ENDLESS: usize = 1_000;
const GROWTH_WHEN_INVENTED: usize = 10;
/// The other side may take this many times the source's atoms.
const OTHER_SIDE_FACTOR: usize = 100;

pub struct ByDefinition {
    pub source: Program,
    pub other: Program,
    /// The second is tried if the first fails.
    directions: (Start, Option<Start>),
    may_not_end: bool,
    /// What the other side adds to each level of costs.
    pub level_raise: i32,
    pub may_drop_sets: bool,
    /// `None` stands for all of the source's.
    pub compared_predicates: Option<Vec<Predicate>>,
    pub effort_as_given: usize,
}

fn with_facts(program: &Program, facts: &[plain::Atom]) -> Program {
    let mut program = program.clone();
    program.statements.extend(
        facts.iter().map(|fact| {
            Statement::Rule(Rule::fact(Speller::default().atom(fact), Dialect::Clingo))
        }),
    );
    program
}

impl ByDefinition {
    pub fn new(source: &Program, mut other: Program) -> Self {
        let mut source = source.clone();
        source.remove_shows();
        other.remove_shows();
        align_writing(&mut other, &source);
        other.query = source.query.clone();
        // A query may use a constant that the translation has replaced.
        add_constants(&mut other, &source);
        let may_not_end = may_ground_endlessly(&source);
        ByDefinition {
            directions: directions(&source, may_not_end),
            may_not_end,
            level_raise: 0,
            may_drop_sets: false,
            compared_predicates: None,
            source,
            other,
            effort_as_given: 0,
        }
    }

    pub fn compare(
        &self,
        facts: &[plain::Atom],
        effort: Effort,
        outer: &Limits,
    ) -> Result<Results, Failure> {
        outer.cancellation.check()?;
        let mut source =
            Route::to(Recipient::Definition).normal_form(with_facts(&self.source, facts))?;
        let mut other = Route::to(Recipient::Grounder).compile(with_facts(&self.other, facts))?;
        let compared = self
            .compared_predicates
            .clone()
            .unwrap_or_else(|| source.visible.keys().cloned().collect());
        source.show_only(compared.clone());
        other.show_only(compared);
        let (ground, direction) = self.instantiate(&source, &self.limits_for(effort, 1, outer))?;
        let limits = self.limits_for(effort, OTHER_SIDE_FACTOR, outer);
        let most = effort.max_answer_sets();
        let source_search = || search(&ground.circuit, &outer.cancellation);
        let other_search = || stable::prepare(&other, &View::of(&other), &limits);
        let has_costs = !ground.circuit.costs.is_empty();
        if source.query.is_some() {
            return Ok(Results {
                other: answers(other_search)?,
                source: if has_costs {
                    optimal_answers(&all_sets(source_search(), &ground.listing, most)?)
                } else {
                    answers(|| Ok((source_search(), &ground.listing)))?
                },
                compared: match direction {
                    Start::FromFacts => "brave and cautious answers",
                    Start::FromQuery => {
                        "brave and cautious answers, on the query's relevant subprogram"
                    }
                }
                .to_owned(),
                effort: ground.effort,
            });
        }
        let (other_search, other_listing) = other_search()?;
        // This side goes first: it is the quicker one to reach the limit.
        let other_text = sets_as_text(
            &all_sets(other_search, &other_listing, most)?,
            self.level_raise,
        );
        let mut sets = all_sets(source_search(), &ground.listing, most)?;
        let mut compared = answer_sets_in_words(has_costs);
        if self.may_drop_sets {
            sets = sets_that_must_stay(sets, &other_text);
            compared = "that no answer set is new, and that an optimal one stays".to_owned();
        }
        let mut outcome = Results {
            other: other_text,
            source: sets_as_text(&sets, 0),
            compared,
            effort: ground.effort,
        };
        if !self.may_drop_sets && is_plainly_normal(&self.source) && is_plainly_normal(&self.other)
        {
            self.add_well_founded_models(&mut outcome, &ground, other, limits)?;
        }
        Ok(outcome)
    }

    /// Invented facts get less than the user's own, so that an endless grounding is given up quickly.
    fn limits_for(&self, effort: Effort, factor: usize, outer: &Limits) -> Limits {
        if effort == Effort::Full {
            return outer.clone();
        }
        let base = if self.may_not_end {
            ATOMS_WHEN_MAYBE_ENDLESS
        } else {
            ATOMS_WHEN_INVENTED
        };
        outer.cut_down_to(factor * (base + GROWTH_WHEN_INVENTED * self.effort_as_given))
    }

    fn instantiate(
        &self,
        source: &NestedProgram,
        limits: &Limits,
    ) -> Result<(Instantiation, Start), Diagnostic> {
        let attempt = |direction| Ok((instantiate(source, direction, limits)?, direction));
        match (attempt(self.directions.0), self.directions.1) {
            (Err(_), Some(second)) => attempt(second),
            (result, _) => result,
        }
    }

    fn add_well_founded_models(
        &self,
        outcome: &mut Results,
        ground: &Instantiation,
        other: plain::Program,
        limits: Limits,
    ) -> Result<(), Failure> {
        let truth = well_founded_truth(&ground.circuit, &limits.cancellation)?;
        let request = wfs::Request {
            limits,
            ..Default::default()
        };
        let model =
            well_founded_model_of_plain(other, wfs::Method::Remainder, Magic::Auto, &request)?;
        for (name, value) in [("true", Truth::True), ("undefined", Truth::Undefined)] {
            let label = format!("well-founded, {name}: ");
            outcome.source += &line(&label, ground.listing.with_truth(value, &truth));
            outcome.other += &line(&label, model.atoms(value));
        }
        outcome.compared += ", and well-founded models";
        Ok(())
    }
}

/// Has the other side write lists and strings as the source does.
pub fn align_writing(other: &mut Program, source: &Program) {
    let lists = Names::avoiding(source.reserved.clone()).lists();
    other.reserved.extend(source.reserved.iter().cloned());
    other.reserved.remove(&lists.cons);
    other.reserved.remove(&lists.nil);
    other.dialects = source.dialects.clone();
}

/// Gives the program those of the constants that it does not define.
pub fn add_constants(program: &mut Program, from: &Program) {
    let known: NameSet = program.constants().map(|(name, _)| name.clone()).collect();
    for (declaration, span) in from.declarations() {
        if matches!(declaration, Declaration::Const { name, .. } if !known.contains(name)) {
            program
                .statements
                .push(Statement::Declaration(declaration.clone(), span));
        }
    }
}

fn directions(source: &Program, may_not_end: bool) -> (Start, Option<Start>) {
    if source.query.is_none() {
        return (Start::FromFacts, None);
    }
    if !is_safe_program(source) {
        return (Start::FromQuery, None);
    }
    if may_not_end {
        (Start::FromQuery, Some(Start::FromFacts))
    } else {
        (Start::FromFacts, None)
    }
}

/// Aggregates and `not not` have no one well-founded meaning.
fn is_plainly_normal(program: &Program) -> bool {
    let deriving = program.rules().filter(|rule| !rule.is_constraint());
    let mut atoms = deriving.flat_map(Rule::atoms);
    let is_declared = |rule: &Rule| matches!(rule.head, Head::External { .. } | Head::Edge(_));
    program.first_choice().is_none()
        && !program.rules().any(is_declared)
        && atoms.all(|(_, role)| matches!(role, Use::Derived | Use::Positive | Use::Negative))
}
