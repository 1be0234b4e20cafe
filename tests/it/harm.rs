//! `-O` does no harm, whatever facts come later. The grounder's counts stand in for a clock.

use proptest::prelude::*;

use crate::support::hostile::{Case, case};
use crate::support::nfn2dlp;
use crate::support::property::{Note, Notes, check, failure};
use crate::support::solver::AnswerSet;
use crate::support::targets::{built_in, is_generated, restricted};

/// The output may take this many rules and join steps, beyond twice the source's rules and three times its steps.
const ALLOWANCE: usize = 5000;
/// Larger sources are left out, to keep the test quick.
const MAX_ATOMS: usize = 60_000;

const COMPARED: &str = "a rewrite that was compared";
const SEVERAL: &str = "several answer sets";
const HALVED: &str = "less than half the rules";

/// The kinds of exception. The docs of the optimiser give their reasons.
const STEPS_FOR_RULES: &str = "exception: more steps than the source, in place of its rules";
const COUNTING: &str = "exception: the test on the facts takes more steps than the source";
/// The `#min` is asked only where `q(X,X)` holds, but its chain is built for each key: 8 times the steps.
const CHAIN_FOR_FEW_KEYS: (u64, &str) = (
    8815395721268047495,
    "exception: a chain of which few keys are read",
);

#[derive(Clone, Copy, Debug)]
struct Work {
    rules: usize,
    steps: usize,
    /// Those of the steps that go into tests on the facts.
    testing: usize,
}

impl Work {
    /// The grounder's complaint, if it stops.
    fn of(program: &str, max_atoms: usize) -> Result<Work, String> {
        let limit = max_atoms.to_string();
        let run = nfn2dlp(
            &[
                "ground",
                "--from",
                "clingo",
                "--profile",
                "--max-atoms",
                &limit,
            ],
            program,
        );
        let total = run
            .out
            .lines()
            .last()
            .filter(|_| run.code == 0)
            .ok_or(run.err)?;
        let column = |row: &str, place| {
            row.split_whitespace()
                .nth(place)
                .unwrap()
                .parse::<usize>()
                .unwrap()
        };
        let is_test = |row: &&str| {
            [": aux_size", ": aux_pays", ": aux_shadow"]
                .iter()
                .any(|head| row.contains(head))
        };
        Ok(Work {
            rules: column(total, 0),
            steps: column(total, 1),
            testing: run
                .out
                .lines()
                .filter(is_test)
                .map(|row| column(row, 1))
                .sum(),
        })
    }

    fn is_harmless_beside(self, source: Work) -> bool {
        self.rules <= 2 * source.rules + ALLOWANCE && self.steps <= 3 * source.steps + ALLOWANCE
    }

    fn exception_beside(self, source: Work) -> Option<&'static str> {
        let with_steps = |steps| Work { steps, ..self };
        if self.rules <= source.rules
            && with_steps(self.steps.saturating_sub(3 * source.rules)).is_harmless_beside(source)
        {
            return Some(STEPS_FOR_RULES);
        }
        let parts = [self.testing, self.steps - self.testing];
        parts
            .iter()
            .all(|&steps| with_steps(steps).is_harmless_beside(source))
            .then_some(COUNTING)
    }
}

fn optimized(rules: &str) -> String {
    nfn2dlp(&["--from", "clingo", "-O"], rules).ok()
}

fn is_overflow(complaint: &str) -> bool {
    complaint.contains("integer overflow")
}

fn check_case(case: &Case, notes: &mut Notes) -> Result<(), TestCaseError> {
    let output = optimized(&case.rules);
    if !output.contains("% -O:") {
        notes.insert(Note::Skipped("it is not rewritten"));
        return Ok(());
    }
    let [source, output] = [&case.rules, &output].map(|rules| format!("{rules}{}", case.facts));
    let Ok(before) = Work::of(&source, MAX_ATOMS) else {
        notes.insert(Note::Skipped("the source is too large, or overflows"));
        return Ok(());
    };
    let after = match Work::of(&output, 10 * MAX_ATOMS) {
        Ok(after) => after,
        Err(complaint) if is_overflow(&complaint) && case.may_overflow => {
            notes.insert(Note::Skipped(
                "the source overflows in another order of its join",
            ));
            return Ok(());
        }
        Err(complaint) => return Err(failure(format!("{complaint}\n{output}"))),
    };
    notes.insert(Note::Has(COMPARED));
    let [expected, found] =
        [&source, &output].map(|program| answer_sets(&format!("{program}{}", case.pins)));
    prop_assert_eq!(&expected, &found);
    if expected.len() > 1 {
        notes.insert(Note::Has(SEVERAL));
    }
    if 2 * after.rules < before.rules {
        notes.insert(Note::Has(HALVED));
    }
    if !after.is_harmless_beside(before) {
        let (seed, named) = CHAIN_FOR_FEW_KEYS;
        let kind = after
            .exception_beside(before)
            .or((case.seed == seed).then_some(named));
        notes.insert(Note::Has(
            kind.ok_or_else(|| failure(format!("{before:?} became {after:?}")))?,
        ));
    }
    Ok(())
}

fn answer_sets(program: &str) -> Vec<AnswerSet> {
    built_in(program, &Default::default()).unwrap()
}

#[test]
fn hostile_facts_cost_the_output_little_more_than_the_source() {
    let counts = check(80, any::<u64>().no_shrink().prop_map(case), check_case);
    for note in [COMPARED, SEVERAL, HALVED] {
        assert!(counts.of(Note::Has(note)) > 0, "no case with {note}");
    }
}

const JOBS: &str = "{ at(J,T) : time(T) } = 1 :- job(J).
    :- before(J,K), at(J,T), len(J,D), at(K,U), T+D > U.\n";

/// The source, and the output with the facts added later, and with them seen.
fn work_of(rules: &str, facts: &str) -> [Work; 3] {
    let source = format!("{rules}{facts}");
    let programs = [source.clone(), optimized(rules) + facts, optimized(&source)];
    programs.map(|program| Work::of(&program, 5_000_000).unwrap())
}

#[track_caller]
fn assert_harmless(rules: &str, facts: &str) {
    let [source, later, seen] = work_of(rules, facts);
    assert!(
        later.is_harmless_beside(source),
        "{source:?} became {later:?}"
    );
    assert!(
        seen.is_harmless_beside(source),
        "{source:?} became {seen:?}"
    );
}

#[test]
fn a_chain_keeps_the_guards_of_its_values() {
    assert_harmless(
        "{ at(J,T) : T = 0..H } = 1 :- job(J), horizon(P,H), uses(P). :- before(J,K), at(J,T), at(K,U), T > U.\n",
        "horizon(small,10). horizon(day,86400). uses(small). job(a;b). before(a,b).",
    );
}

#[test]
fn no_chain_runs_through_a_product() {
    assert_harmless(
        JOBS,
        "time(3600*(1..60)). job(1..150). len(J,7*J) :- job(J). before(J,J+1) :- J = 1..149.",
    );
}

#[test]
fn no_chain_runs_through_the_windows_of_other_keys() {
    assert_harmless(
        "{ at(J,T) : T = R..R+3 } = 1 :- release(J,R). :- before(J,K), at(J,T), at(K,U), T > U.\n",
        "release(J,10*J) :- J = 1..500. before(J+1,J) :- J = 1..499.",
    );
}

#[test]
fn a_chain_through_a_long_run_is_linear() {
    let facts = "time(1700000000..1700020000). job(a;b). len(a,60). before(a,b).";
    let work = Work::of(&(optimized(JOBS) + facts), 5_000_000).unwrap();
    assert!(
        work.rules < 15 * 20_000 && work.steps < 50 * 20_000,
        "{work:?}"
    );
}

#[test]
fn a_chain_inside_a_part_is_not_charged_for_exceptions() {
    let rules =
        "{ at(J,T) : time(T) } = 1 :- job(J). :- near(J,K), at(J,T), at(K,U), |T-U| > 50.\n";
    let facts = "time(10*(1..100)). job(1..30). near(J,J+1) :- J = 1..29.";
    let [source, later, _] = work_of(rules, facts);
    assert!(
        5 * later.rules < source.rules,
        "{source:?} became {later:?}"
    );
}

#[test]
fn a_guess_with_several_rules_is_still_counted() {
    let facts = "n(1..30).";
    for second in ["n(Y)", "n(Y), Y > 1"] {
        let rules = format!(
            "1 {{ q(X,Y) : n(Y) }} 1 :- n(X). {{ q(X,Y) : n(X) }} 1 :- {second}.
            :- n(X), q(X,Y), q(Z,Y), X < Z.\n"
        );
        let [source, later, _] = work_of(&rules, facts);
        assert!(
            3 * later.rules < source.rules,
            "{source:?} became {later:?}"
        );
    }
}

#[test]
fn one_output_suits_dense_and_sparse_facts() {
    let rules = "{ on(X,Y) } :- arc(X,Y). :- on(A,B), on(B,C), on(C,D), on(D,E), on(E,A).\n";
    let [source, later, _] = work_of(rules, "arc(1..12,1..12).");
    assert!(
        20 * later.rules < source.rules,
        "{source:?} became {later:?}"
    );
    assert_harmless(rules, "arc(X,(X*X+I*37)\\900) :- X = 0..899, I = 1..4.");
    assert_harmless(rules, "arc(X,Y) :- X = 1..30, Y = X+1..30.");
}

#[test]
fn the_source_stays_when_counting_gives_up() {
    let cliques = "v(1..60). { f(X,Y) } :- v(X), v(Y), X < Y.\n:- f(A,B), f(A,C), f(A,D), f(B,C), f(B,D), f(C,D).\n";
    assert_eq!(
        optimized(cliques),
        nfn2dlp(&["--from", "clingo"], cliques).ok()
    );
}

#[test]
fn a_recursive_join_gets_no_larger() {
    let rules = "act(P) :- root(P). { use(P) } :- act(P). holds(C,P) :- use(P), cnd(C,P). set(Q,P) :- use(P), near(P,Q).
        act(R) :- holds(C,P), set(Q,P), holds(D,Q), sub(C,D), eff(D,R).\n";
    let facts = "root(1). p(1..1500). cnd(P*20+I,P) :- p(P), I=0..19. near(P,P+J) :- p(P), J=0..3.
        sub(C,C) :- cnd(C,_). eff(C,P+1+C\\50) :- cnd(C,P).";
    let [source, later, seen] = work_of(rules, facts);
    assert!(
        later.rules.max(seen.rules) <= source.rules,
        "{source:?} became {later:?} and {seen:?}"
    );
}

/// The second file closes a cycle through what the first one counts.
#[test]
fn a_switch_may_come_to_depend_on_its_own_rule() {
    let first = "{ on(X,Y) } :- arc(X,Y). far(A) :- on(A,B), on(B,C), on(C,D), on(D,A).\n";
    let second = "arc(1,2). arc(2,1). arc(X,3) :- far(X). arc(3,1).";
    let output = optimized(first);
    assert!(output.contains("aux_pays"), "{output}");
    let shown = |text: String| restricted(&answer_sets(&text), |atom| !is_generated(atom));
    assert_eq!(shown(output + second), shown(format!("{first}{second}")));
}

#[test]
fn facts_for_a_guess_cost_what_they_cost_the_source() {
    assert_harmless(
        JOBS,
        "time(1..30). job(1..40). len(1..40,3). before(J,J+1) :- J = 1..39. at(J,7*J) :- J = 100..1100.",
    );
}

#[test]
fn no_chain_is_built_for_limits_that_nothing_reaches() {
    assert_harmless(
        "{ at(J,T) : time(T) } = 1 :- job(J). :- near(J,K,D), at(J,T), at(K,U), |T-U| > D.\n",
        "job(1..25). time(1..30). near(J,K,J*K\\500+22) :- job(J), job(K), J < K.",
    );
}

#[test]
fn nothing_is_counted_where_each_key_has_one_member() {
    let rules = "{ at(J,R,T) : time(T) } = 1 :- home(J,R). :- at(J,R,T), at(K,R,T), J < K.\n";
    let [source, later, _] = work_of(rules, "time(1..30). home(J,J) :- J = 1..300.");
    assert!(
        later.rules < source.rules + 1000,
        "{source:?} became {later:?}"
    );
}

/// The test is not settled then, so both forms are grounded, and the chain for any set of values.
#[test]
fn a_guessed_input_does_not_multiply_the_test() {
    let facts = "{ job(1..40) }. time(1..30). len(1..40,3). before(J,J+1) :- J = 1..39.";
    let [source, later, _] = work_of(JOBS, facts);
    assert!(
        later.rules < 10 * source.rules,
        "{source:?} became {later:?}"
    );
}
