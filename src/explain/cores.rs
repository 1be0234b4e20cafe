//! A minimal set of the statements that reject answer sets, and then of their ground instances.

use rustc_hash::FxHashSet;

use super::background::background;
use super::derivers::with_whole_atoms;
use super::instances::{Matcher, evaluated};
use super::rejectors::{
    Case, Rejector, Relaxed, Suspects, added_rule, odd_predicates, relax, telling_variables,
};
use super::report::{Background, ClashingInstance, Core, CoreEntry, Rejection};
use super::shrink::Shrinker;
use super::subject::{GroundSubject, Subject, compiled, literal_of};
use super::wording::statement_text;
use crate::analysis::Substitution;
use crate::ground::{Database, Reading};
use crate::nested::{Formula, NestedProgram, NestedRule, literals_of};
use crate::plain::{Atom, Choice, FreshVariables, Head, Literal, Term, Terms, Use, Variable};
use crate::sat::Outcome;
use crate::stable::{self, Search};
use crate::store::{Limits, Lit};
use crate::text::{Diagnostic, Failure, Fault};

/// Finding the instances may take this much effort, or a few times that of refuting the whole program.
const MIN_EFFORT_FOR_INSTANCES: u64 = 5_000_000;
const EFFORT_FACTOR: u64 = 2;
/// Likewise for the atoms of its grounding.
const MIN_ATOMS_FOR_INSTANCES: usize = 200_000;
const ATOM_FACTOR: usize = 4;
/// For so many instances of each statement, the facts behind them are traced.
pub const TRACED_INSTANCES: usize = 3;

/// `None` if there is an answer set that meets the `demands`, which are constraints. The core is empty if no
/// statement is to blame for that.
pub fn find_core(subject: &Subject, demands: &[NestedRule]) -> Result<Option<Core>, Failure> {
    let core = core_among(relax(subject, &odd_predicates(subject)?)?, demands, subject)?;
    if demands.is_empty() && core.as_ref().is_some_and(|core| core.entries.is_empty()) {
        return core_among(relax(subject, &Suspects::All)?, demands, subject);
    }
    Ok(core)
}

/// Grounds the program with the rules, and without the constraints that strong negation implies.
fn ground(
    program: NestedProgram,
    rules: Vec<NestedRule>,
    limits: &Limits,
) -> Result<(Database, Search), Failure> {
    limits.cancellation.check()?;
    let mut program = compiled(program, rules)?;
    program.implies_consistency = false;
    let GroundSubject { database, rules } = GroundSubject::of(&program, limits)?;
    Ok((database, stable::search(rules, limits)?))
}

fn core_among(
    relaxed: Relaxed,
    demands: &[NestedRule],
    subject: &Subject,
) -> Result<Option<Core>, Failure> {
    let Relaxed {
        mut program,
        mut rejectors,
    } = relaxed;
    // The last are dropped first, and a constraint tells more than a rule does.
    rejectors.sort_by_key(|rejector| {
        matches!(rejector.rejection, Rejection::OddCycle | Rejection::Rule)
    });
    let mut rules = demands.to_vec();
    let mut switches = Vec::new();
    for Rejector {
        statement, cases, ..
    } in &rejectors
    {
        let switch = Atom::new(program.names.unique("aux_on", *statement), [], *statement);
        rules.push(added_rule(
            Choice::of(switch.clone().into()),
            Vec::new(),
            *statement,
        ));
        let guarded = |case: &Case| [case.violation.clone(), vec![switch.clone().into()]].concat();
        rules.extend(
            cases
                .iter()
                .map(|case| added_rule(Head::FALSE, guarded(case), *statement)),
        );
        switches.push(switch);
    }
    let (database, mut search) = ground(program.clone(), rules, subject.limits)?;
    let switches = switches
        .iter()
        .map(|switch| literal_of(switch, &database))
        .collect::<Result<Vec<Lit>, _>>()?;
    if search
        .solve_assuming(&switches, u64::MAX)
        .map_err(Diagnostic::from)?
        == Outcome::Model
    {
        return Ok(None);
    }
    let allowance = InstanceBudget {
        effort: MIN_EFFORT_FOR_INSTANCES.max(EFFORT_FACTOR * search.effort()),
        atoms: MIN_ATOMS_FOR_INSTANCES.max(ATOM_FACTOR * database.values.meter.effort()),
    };
    let mut shrinker = Shrinker::new(&mut search, switches.clone(), true);
    let is_minimal = shrinker.run(u64::MAX).is_ok();
    let kept = shrinker.core();
    drop(search);
    let in_core = rejectors
        .into_iter()
        .zip(switches)
        .filter(|(_, switch)| kept.contains(switch));
    let mut rejectors: Vec<Rejector> = in_core.map(|(rejector, _)| rejector).collect();
    rejectors.sort_by_key(|rejector| rejector.statement);
    name_cycles_without_not(&mut rejectors, subject);
    let finder = InstanceFinder {
        subject,
        demands,
        rejectors: &rejectors,
        allowance,
    };
    let mut instances = match finder.instances(program, &database) {
        Err(failure) if failure.fault() == Fault::NoVerdict => Vec::new(),
        found => found?,
    }
    .into_iter();
    let entry = |Rejector {
                     statement,
                     place,
                     rejection,
                     ..
                 }| CoreEntry {
        statement,
        place,
        rejection,
        instances: instances.next().unwrap_or_default(),
    };
    Ok(Some(Core {
        entries: rejectors.into_iter().map(entry).collect(),
        is_minimal,
    }))
}

/// A condition, a disjunction or an aggregate can close an odd cycle too, where the user has written no `not`.
fn name_cycles_without_not(rejectors: &mut [Rejector], subject: &Subject) {
    let mut on_cycles = Vec::from_iter(
        rejectors
            .iter_mut()
            .filter(|it| it.rejection == Rejection::OddCycle),
    );
    let has_not = |rejector: &&mut Rejector| {
        let mut atoms = subject
            .written(rejector.statement)
            .into_iter()
            .flat_map(|rule| rule.atoms());
        atoms.any(|(_, role)| role == Use::Negative)
    };
    if on_cycles.iter().any(has_not) {
        return;
    }
    for rejector in &mut on_cycles {
        let mut heads = subject
            .written(rejector.statement)
            .into_iter()
            .flat_map(|rule| rule.head_literals());
        rejector.rejection = if heads.any(|it| it.is_conditional()) {
            Rejection::SelfConditioned
        } else {
            Rejection::CycleWithoutNot
        };
    }
}

struct InstanceBudget {
    effort: u64,
    atoms: usize,
}

struct InstanceFinder<'a> {
    subject: &'a Subject<'a>,
    demands: &'a [NestedRule],
    rejectors: &'a [Rejector],
    allowance: InstanceBudget,
}

/// A case with an atom that holds for each instance that is violated.
struct WatchedCase {
    rejector: usize,
    body: Vec<Formula>,
    variables: Vec<Variable>,
    violated: Atom,
}

impl InstanceFinder<'_> {
    /// For each rejector. There are none if the allowance does not suffice.
    fn instances(
        &self,
        mut program: NestedProgram,
        first_grounding: &Database,
    ) -> Result<Vec<Vec<ClashingInstance>>, Failure> {
        if self.rejectors.is_empty() {
            return Ok(Vec::new());
        }
        let mut rules = self.demands.to_vec();
        let mut watched = Vec::new();
        for (
            rejector,
            Rejector {
                statement, cases, ..
            },
        ) in self.rejectors.iter().enumerate()
        {
            for case in cases {
                let (violation, body) = with_telling_blanks(case);
                let variables = telling_variables(&violation);
                let violated = Atom::new(
                    program.names.unique("aux_violated", *statement),
                    Term::variables(&variables),
                    *statement,
                );
                rules.push(added_rule(violated.clone(), violation, *statement));
                watched.push(WatchedCase {
                    rejector,
                    body,
                    variables,
                    violated,
                });
            }
        }
        let (database, mut search) = ground(
            program,
            rules,
            &self.subject.limits.cut_down_to(self.allowance.atoms),
        )?;
        let mut candidates = Vec::new();
        for case in &watched {
            let atoms = database.atoms_of(&case.violated.predicate())?.into_iter();
            candidates.extend(atoms.map(|(atom, values)| (!database.decided(atom), case, values)));
        }
        let Some(clash) = self.clash(
            &mut search,
            candidates.iter().map(|candidate| candidate.0).collect(),
        )?
        else {
            return Ok(Vec::new());
        };
        candidates.retain(|(assumption, ..)| clash.contains(assumption));
        // All instances that the facts alone violate have the same literal, and one will do.
        if clash.contains(&Lit::FALSE) {
            candidates.truncate(TRACED_INSTANCES);
        }
        let mut matcher = Matcher {
            interpretation: self.subject.decided(first_grounding)?,
            reading: Reading::Possible,
        };
        let mut instances: Vec<Vec<ClashingInstance>> =
            self.rejectors.iter().map(|_| Vec::new()).collect();
        for (_, case, atom) in candidates {
            let values = case
                .variables
                .iter()
                .cloned()
                .zip(atom.arguments.iter().cloned())
                .collect();
            let own = &mut instances[case.rejector];
            let text = self.text(case, &values);
            if own.last().is_some_and(|previous| previous.text == text) {
                continue;
            }
            let is_traced = own.len() < TRACED_INSTANCES;
            own.push(ClashingInstance {
                text,
                background: if is_traced {
                    background(&case.body, &values, self.subject, &mut matcher)?
                } else {
                    Background::default()
                },
            });
        }
        Ok(instances)
    }

    fn clash(
        &self,
        search: &mut Search,
        mut assumptions: Vec<Lit>,
    ) -> Result<Option<FxHashSet<Lit>>, Diagnostic> {
        assumptions.retain(|&assumption| assumption != Lit::TRUE);
        if assumptions.contains(&Lit::FALSE) {
            return Ok(Some(FxHashSet::from_iter([Lit::FALSE])));
        }
        if search.solve_assuming(&assumptions, self.allowance.effort)? != Outcome::Refuted {
            return Ok(None);
        }
        let mut shrinker = Shrinker::new(search, assumptions, false);
        shrinker.run(self.allowance.effort)?;
        Ok(Some(shrinker.core()))
    }

    fn text(&self, case: &WatchedCase, values: &Substitution) -> String {
        let rejector = &self.rejectors[case.rejector];
        let literals: Vec<Literal> = literals_of(&case.body).cloned().collect();
        let as_written = match rejector.rejection {
            Rejection::StrongNegation(_) => None,
            _ => statement_text(self.subject, rejector.statement, values, &literals),
        };
        as_written.unwrap_or_else(|| {
            let atoms = literals.iter().filter_map(Literal::as_atom);
            Vec::from_iter(atoms.map(|atom| evaluated(atom, values).to_string())).join(", ")
        })
    }
}

/// The violation and the body. In `:- error(_).` the `_` tells the instances apart. Those of several atoms would
/// multiply.
fn with_telling_blanks(case: &Case) -> (Vec<Formula>, Vec<Formula>) {
    let has_blank = |part: &&Formula| {
        part.as_positive_atom()
            .is_some_and(|atom| atom.has_subterm(Term::is_anonymous))
    };
    if case.violation != case.body || case.body.iter().filter(has_blank).count() > 1 {
        return (case.violation.clone(), case.body.clone());
    }
    let body = with_whole_atoms(
        case.body.clone(),
        &mut FreshVariables::for_rule(&case.body[..]),
    );
    (body.clone(), body)
}
