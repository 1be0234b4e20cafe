//! One ground program, asked again and again: no call changes what a later one gives.

use std::collections::BTreeSet;

use nfn2dlp::{
    Assumptions, Cancellation, Dialect, ErrorKind, Limits, Optimization, Options, Program,
    Reasoning, Solver, Source, Term,
};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::support::ground_programs::{Shape, ground_programs};
use crate::support::property::{Note, Notes, check, failure};
use crate::support::solver::{AnswerSet, solve};
use crate::support::targets::{built_in, consequences, converted, optimal};

/// `b` is hidden, and `x` is external. The constraint never fires, and mentions every predicate.
const FRAME: &str = "#show a/0. #show p/1. #show x/0. :- a, b, x, p(9).\n";
const ATOMS: [&str; 7] = ["a", "b", "p(1)", "p(2)", "p(3)", "p(9)", "x"];

const CHANGED: Note = Note::Has("a call whose result differs from that of the one before");

#[derive(Clone, Copy, Debug, PartialEq)]
enum Question {
    Optimal,
    AtAnyCost,
    Brave,
    Cautious,
    /// It takes one answer set, and keeps the search open to the end.
    LeftOpen,
    /// It takes one answer set, and drops the search.
    Dropped,
    Cancelled,
}

#[derive(Clone, Debug)]
struct Call {
    question: Question,
    /// `None` sets the atom free.
    assumed: Vec<(&'static str, Option<bool>)>,
}

fn calls() -> impl Strategy<Value = Vec<Call>> {
    use Question::*;
    let question = select(
        &[
            Optimal, AtAnyCost, Brave, Cautious, LeftOpen, Dropped, Cancelled,
        ][..],
    );
    let assumed = vec((select(&ATOMS[..]), any::<Option<bool>>()), 0..=2);
    vec(
        (question, assumed).prop_map(|(question, assumed)| Call { question, assumed }),
        2..=8,
    )
}

impl Call {
    fn value_of(&self, atom: &str) -> Option<Option<bool>> {
        let latest = self.assumed.iter().rfind(|(own, _)| *own == atom);
        latest.map(|(_, value)| *value)
    }

    fn assumptions(&self) -> Assumptions {
        let mut assumptions = Assumptions::new();
        for &(atom, value) in &self.assumed {
            let atom: Term = atom.parse().unwrap();
            assumptions = match value {
                Some(holds) => assumptions.with(atom, holds),
                None => assumptions.with_free(atom),
            };
        }
        assumptions
    }

    /// The program with the assumptions as constraints, and the external as a fact, a choice or nothing.
    fn spelt_out(&self, program: &str) -> String {
        let mut text = String::new();
        for line in program.lines() {
            let Some(declared) = line.strip_prefix("#external x. ") else {
                text += &format!("{line}\n");
                continue;
            };
            let as_declared = (declared != "[free]").then_some(declared == "[true]");
            text += match self.value_of("x").unwrap_or(as_declared) {
                Some(true) => "x.\n",
                Some(false) => "",
                None => "{ x }.\n",
            };
        }
        for atom in ATOMS {
            if let Some(Some(holds)) = self.value_of(atom) {
                text += &format!(":- {}{atom}.\n", if holds { "not " } else { "" });
            }
        }
        text
    }
}

fn ground(text: &str) -> Solver {
    let program = Program::read(Source::new("test.lp", text, Dialect::Clingo)).unwrap();
    program
        .ground(&Options::default(), &Limits::default())
        .unwrap()
}

fn without_costs(mut sets: Vec<AnswerSet>) -> Vec<AnswerSet> {
    sets.iter_mut().for_each(|set| set.costs.clear());
    sets.sort();
    sets
}

/// The optimal answer sets of a program, and all of them without their costs.
type Reference = fn(&str) -> Result<[Vec<AnswerSet>; 2], String>;

fn by_a_fresh_evaluator(text: &str) -> Result<[Vec<AnswerSet>; 2], String> {
    let costless: String = text
        .split_inclusive('\n')
        .filter(|line| !line.starts_with(":~"))
        .collect();
    let solve = |text| built_in(text, &Options::default()).map_err(|error| error.to_string());
    Ok([solve(text)?, solve(&costless)?])
}

fn by_clingo(text: &str) -> Result<[Vec<AnswerSet>; 2], String> {
    let all = solve(text, 2000)?;
    Ok([optimal(&all), without_costs(all)])
}

fn check_calls(
    program: &str,
    calls: &[Call],
    reference: Reference,
    notes: &mut Notes,
) -> Result<(), TestCaseError> {
    let (solver, limits) = (ground(program), Limits::default());
    let (mut left_open, mut before) = (Vec::new(), None);
    for call in calls {
        let [best, all] = reference(&call.spelt_out(program)).map_err(failure)?;
        let assumptions = call.assumptions();
        let ask = |reasoning| {
            let found = solver
                .consequences(reasoning, &assumptions, &limits)
                .unwrap();
            found.map(|found| BTreeSet::from_iter(found.atoms().map(str::to_owned)))
        };
        let optimal_sets = || solver.answer_sets(&assumptions, &limits).unwrap();
        let all_sets = || {
            solver
                .answer_sets_at_any_cost(&assumptions, &limits)
                .unwrap()
        };
        match call.question {
            Question::Optimal => prop_assert_eq!(&converted(optimal_sets()).unwrap(), &best),
            Question::AtAnyCost => {
                prop_assert_eq!(&without_costs(converted(all_sets()).unwrap()), &all)
            }
            Question::Brave => prop_assert_eq!(
                ask(Reasoning::Brave),
                consequences(&best).map(|it| it.brave)
            ),
            Question::Cautious => prop_assert_eq!(
                ask(Reasoning::Cautious),
                consequences(&best).map(|it| it.cautious)
            ),
            Question::Dropped => prop_assert_eq!(all_sets().next().is_some(), !all.is_empty()),
            Question::LeftOpen => {
                let mut sets = all_sets();
                left_open.push((sets.next(), sets, all.clone()));
            }
            Question::Cancelled => {
                let cancellation = Cancellation::default();
                let mut sets = solver
                    .answer_sets(
                        &assumptions,
                        &limits.clone().with_cancellation(&cancellation),
                    )
                    .unwrap();
                cancellation.cancel();
                prop_assert!(sets.next().unwrap().unwrap_err().is_cancelled());
            }
        }
        if before
            .replace(all.clone())
            .is_some_and(|before| before != all)
        {
            notes.insert(CHANGED);
        }
    }
    for (first, rest, all) in left_open {
        prop_assert_eq!(
            without_costs(converted(first.into_iter().chain(rest)).unwrap()),
            all
        );
    }
    Ok(())
}

fn check_sequences(count: usize, shape: Shape, reference: Reference) {
    let counts = check(
        count,
        (ground_programs(shape), calls()),
        |(program, calls), notes| {
            check_calls(
                &format!("{FRAME}{}", program.text()),
                calls,
                reference,
                notes,
            )
        },
    );
    assert!(counts.of(CHANGED) > counts.total / 3);
}

#[test]
fn each_call_equals_a_fresh_solve_with_constraints() {
    check_sequences(500, Shape::Any, by_a_fresh_evaluator);
}

#[test]
#[ignore = "needs clingo's Python package"]
fn each_call_equals_clingo() {
    check_sequences(500, Shape::WithoutConditionalHeads, by_clingo);
}

#[test]
fn an_atom_of_an_unknown_predicate_cannot_be_assumed() {
    let solver = ground("{ at(1) }.");
    for atom in [Term::from("att"), Term::from("at(1)"), Term::from(1)] {
        let assumptions = Assumptions::new().with(atom, false);
        let error = solver
            .answer_sets(&assumptions, &Limits::default())
            .unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Call);
    }
}

#[test]
fn no_rewriting_takes_an_atom_away_that_may_be_assumed() {
    let mut options = Options::default();
    options.optimization = Optimization::WholeProgram;
    for text in ["a v b. c :- a. #show b/0.", "a v b. c :- a. b?"] {
        let solver = Program::read(text)
            .unwrap()
            .ground(&options, &Limits::default())
            .unwrap();
        let sets = solver.answer_sets(&Assumptions::new().with("c", true), &Limits::default());
        assert_eq!(converted(sets.unwrap()).unwrap(), [AnswerSet::default()]);
    }
}

#[test]
fn threads_share_a_solver() {
    let solver = ground("{ p(1..6) }.");
    std::thread::scope(|scope| {
        for number in 1..=4 {
            let assumptions = Assumptions::new().with(Term::function("p", [number]).unwrap(), true);
            let solver = &solver;
            scope.spawn(move || {
                assert_eq!(
                    solver
                        .answer_sets(&assumptions, &Limits::default())
                        .unwrap()
                        .count(),
                    32
                )
            });
        }
    });
}
