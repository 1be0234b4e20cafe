//! Queries over numbers and lists end, and have the answers that the source has up to a bound.

use std::collections::BTreeSet;

use nfn2dlp::{
    Dialect, Limits, Options, Program, Reasoning, Source, Strategy as Flattening, Target,
};
use proptest::prelude::*;

use crate::support::clingo_path;
use crate::support::property::{Note, check, failure, one_of};
use crate::support::targets::options;
use crate::support::{nfn2dlp, nfnsolve};

const MEM: &str = "mem(X,[X|_]). mem(X,[_|T]) :- mem(X,T).";

/// Each with its brave answers.
fn examples() -> Vec<(String, &'static str)> {
    let examples = [
        (
            "tri(0,0). tri(N+1,S+N+1) :- tri(N,S). tri(4,S)?",
            "tri(4,10)\n",
        ),
        ("nat(0). nat(N+1) :- nat(N). nat(-1)?", "false"),
        ("nat(0). nat(N+1) :- nat(N). nat(a)?", "false"),
        ("nat(0). nat(N) :- nat(N-1). nat(7)?", "true"),
        ("low(0). low(N-2) :- low(N). low(-6)?", "true"),
        (
            "fib(0,0). fib(1,1). fib(N+2,A+B) :- fib(N,A), fib(N+1,B). fib(20,F)?",
            "fib(20,6765)\n",
        ),
        (
            "odd(1,0). odd(2*N+1,K+1) :- odd(N,K). odd(15,K)?",
            "odd(15,3)\n",
        ),
        (
            "e(a,b,2). e(b,a,3). at(a,0). at(Y,C+W) :- at(X,C), e(X,Y,W), W > 0. at(P,7)?",
            "at(b,7)\n",
        ),
        ("MEM { pick(X) } :- mem(X,[a,b]). pick(a)?", "true"),
        (
            "MEM n(C) :- C = #count{ X : mem(X,[a,b,a]) }. n(C)?",
            "n(2)\n",
        ),
        ("MEM d(a). d(b). all :- mem(X,[b,c,a]) : d(X). all?", "true"),
        ("even(z). even(s(X)) :- not even(X). even(s(s(z)))?", "true"),
        (
            "r(0,0). r(X+1,Y) :- r(X,Y). n(C) :- C = #count{ X : r(X,_) }. r(2,Y)?",
            "r(2,0)\n",
        ),
        (
            "l([a,b]). m(X) :- l(L), #member(X,L). m(X)?",
            "m(a)\nm(b)\n",
        ),
    ];
    examples
        .map(|(program, answers)| (program.replace("MEM", MEM), answers))
        .into()
}

fn check_examples(solver: &[&str]) {
    for (program, answers) in examples() {
        let run = nfnsolve(&[solver, &["--brave"]].concat(), &program);
        assert!(!run.err.contains("note"), "{program}: {run:?}");
        let output = run.ok();
        assert!(
            output == answers || output.contains(&format!("bravely {answers}")),
            "{program}: {output}"
        );
    }
}

#[test]
fn each_kind_ends() {
    check_examples(&[]);
}

#[test]
#[ignore = "needs clingo"]
fn each_kind_ends_in_clingo() {
    check_examples(&["--clingo", clingo_path()]);
}

#[test]
fn tabling_answers_what_no_rewriting_grounds() {
    let paths = format!(
        "{MEM} e(1,2). e(2,1). e(2,3). path(X,X,[X]). path(X,Z,[Z|P]) :- path(X,Y,P), e(Y,Z), not mem(Z,P). path(1,3,P)?"
    );
    let run = nfnsolve(&[], &paths);
    assert_eq!((&*run.out, &*run.err), ("path(1,3,[3,2,1])\n", ""));
    let note = nfn2dlp(&[], &paths).err;
    assert!(
        note.contains("clingo will not finish") && note.contains("wfs --method slg"),
        "{note}"
    );
    // Tabling would miss that these leave no answer set, or a choice.
    for more in [
        ":- e(1,2).",
        "a :- not a.",
        "-e(1,2).",
        "e(1,3) :- not b. b :- not e(1,3).",
    ] {
        nfnsolve(&["--max-atoms", "5000"], &format!("{more} {paths}")).fails(3, "limit");
    }
}

#[test]
fn demand_through_choices_and_aggregates_keeps_a_grounding_finite() {
    for (program, answers) in [
        (
            "q(0,b). q(s(X),Y) :- q(X,Y), not p(X). { p(0) }. q(A,a)?",
            "",
        ),
        (
            "d(1..2). q(1,2). { q(X,Y) } :- q(X+1,Y), d(Y), d(X+1). q(3,Y)?",
            "",
        ),
        (
            "b(1). e(X) :- b(X). p(0). p(X+1) :- p(X), #count{ 1 : e(X) } = 0. p(X)?",
            "p(0)\np(1)\n",
        ),
    ] {
        for magic in ["auto", "adorned"] {
            assert_eq!(
                nfnsolve(&["--magic", magic, "--max-atoms", "5000"], program).ok(),
                answers
            );
        }
    }
}

#[test]
fn a_predicate_that_is_needed_whole_keeps_its_rules() {
    let rules = "sum(X,0,X) :- n(X).\nsum(X,B,C) :- sum(X,Y,Z), next(Y,B), next(Z,C).\n";
    let output = nfn2dlp(
        &[],
        &format!("{rules} odd(Z) :- n(Z), not even(Z). even(Z) :- sum(X,X,Z). odd(Z)?"),
    )
    .ok();
    assert!(
        output.contains(rules) && !output.contains("magic"),
        "{output}"
    );
    assert!(
        nfn2dlp(
            &[],
            &format!("{rules} of(Z) :- picked(X), sum(X,_,Z). of(Z)?")
        )
        .ok()
        .contains("magic_sum_bff")
    );
}

/// `«t»` marks where the oracle's copy of a rule is held to a finite universe.
#[derive(Clone, Debug)]
struct Case {
    rules: String,
    later: String,
}

/// What a rule for `p<own>` may ask of the number `N`.
fn condition(own: usize) -> BoxedStrategy<String> {
    let forms = [
        "1 = 1",
        "1 = 1",
        "N \\ 2 = 0",
        "not Q(N)",
        "Q(N)",
        "not Q(N-1)",
        "(Q(N) v N = 1)",
        "#count{ K : Q(K), K < N } < 2",
        "not Q(K) : b(K), K < N",
    ];
    (one_of(&forms), 0..=own)
        .prop_map(move |(form, other)| match other {
            // A predicate reads itself through `not` only further down, and never through an aggregate.
            _ if other == own && form.contains('K') => "not b(N)".to_owned(),
            _ => form.replace('Q', &format!("p{other}")),
        })
        .boxed()
}

fn number_rules(own: usize) -> impl Strategy<Value = String> {
    let steps = [
        "P(N+1) :- P(N), «N+1»",
        "P(N+2) :- P(N), «N+2»",
        "P(M) :- P(N), M = N+1, «M»",
        "P(M) :- P(M-1), N = M-1, «M»",
        "{ P(N+1) } :- P(N), «N+1»",
        "P(2*N) :- P(N), N > 0, «2*N»",
        "P(N+W) :- P(N), b(W), W > 0, «N+W»",
        "P(N+1) :- p0(N), «N+1»",
    ];
    let step = (one_of(&steps), condition(own))
        .prop_map(|(step, condition)| format!("{step}, {condition}. "));
    let base = one_of(&[
        "P(0). ",
        "P(N) :- b(N). ",
        "g v h. P(1) :- g. P(2) :- h. ",
        "1 { P(N) : b(N) } 1. ",
    ]);
    (base, prop::collection::vec(step, 1..=2))
        .prop_map(move |(base, steps)| (base + &steps.concat()).replace('P', &format!("p{own}")))
}

fn number_cases() -> impl Strategy<Value = Case> {
    let goal = one_of(&[
        "ans(K) :- K = 4, p2(K).",
        "ans(K) :- p2(K), K < 6.",
        "ans(K) :- b(K), K < 7, not p2(K).",
        "ans(K+1) :- p1(K), p2(K), K <= 3.",
    ]);
    let constraint = one_of(&["", "", "", ":- p1(3), not p0(2)."]);
    let later = prop::collection::vec(
        one_of(&[
            "b(0).", "b(2).", "b(-2).", "b(3).", "p0(-3).", "p1(2).", "p2(-1).", "p0(z).",
        ]),
        0..3,
    );
    let rules = (number_rules(0), number_rules(1), number_rules(2));
    (rules, constraint, goal, later).prop_map(|(rules, constraint, goal, later)| Case {
        rules: format!("b(1). {}{}{}{constraint} {goal}", rules.0, rules.1, rules.2),
        later: later.concat(),
    })
}

fn list_cases() -> impl Strategy<Value = Case> {
    let library = "mem(X,c(X,T)) :- «c(X,T)». mem(X,c(H,T)) :- mem(X,T), «c(H,T)».
        len(n,0). len(c(H,T),N+1) :- len(T,N), «c(H,T)».
        app(n,L,L) :- «L». app(c(H,T),L,c(H,R)) :- app(T,L,R), «c(H,R)».
        alt(n). alt(c(H,T)) :- not alt(T), «c(H,T)».";
    let guesses = [
        "{ in(X) } :- l(L), mem(X,L).",
        "1 { in(X) : mem(X,L) } 1 :- l(L), alt(L).",
        "in(X) v out(X) :- l(L), mem(X,L).",
        "in(X) :- l(L), app(A,B,L), len(A,1), mem(X,B).",
        "in(X) :- l(L), X = 1..2, not mem(X,L).",
    ];
    let goals = [
        "ans(X) :- in(X).",
        "ans(N) :- l(L), N = #count{ X : mem(X,L), in(X) }.",
        "ans(N) :- l(L), len(L,N), mem(X,L) : in(X).",
        "ans(A) :- l(L), app(A,B,L), not alt(B), in(X) : mem(X,A).",
        "ans(X) :- in(X), not mem(X,c(1,n)).",
        "ans(S) :- in(X), S = #sum{ Y : mem(Y,c(X,c(2,n))) }.",
    ];
    let constraint = one_of(&[
        "",
        "",
        ":- l(L), #count{ X : mem(X,L), in(X) } > 1.",
        "spare(N) :- N = #count{ X : in(X) }.",
    ]);
    let list = || {
        prop::collection::vec(1..=2, 0..=3).prop_map(|items| {
            format!(
                "l({}).",
                items
                    .iter()
                    .fold("n".to_owned(), |rest, item| format!("c({item},{rest})"))
            )
        })
    };
    (one_of(&guesses), one_of(&goals), constraint, list(), list()).prop_map(
        move |(guess, goal, constraint, own, later)| Case {
            rules: format!("{library} {own} {guess} {constraint} {goal}"),
            later,
        },
    )
}

/// Every rule leads from less to more, so cutting the universe off changes nothing inside it.
const UNIVERSE: &str = "within(-5..8). size(n,0). size(c(X,T),N+1) :- size(T,N), N < 3, X = 1..2. within(L) :- size(L,_).";

type Answers = [Option<BTreeSet<String>>; 2];

fn built_in(text: &str) -> Result<Answers, String> {
    let answers = |reasoning| {
        let evaluator = Program::read(Source::new("test.lp", text, Dialect::Clingo))?
            .evaluator(&Options::default())?;
        let found = evaluator.consequences(reasoning, &Limits::default().with_max_atoms(20_000))?;
        Ok(found.map(|found| found.atoms().map(str::to_owned).collect()))
    };
    let explain = |error: nfn2dlp::Error| format!("{error}\n{text}");
    Ok([
        answers(Reasoning::Brave).map_err(explain)?,
        answers(Reasoning::Cautious).map_err(explain)?,
    ])
}

fn by_clingo(text: &str) -> Result<Answers, String> {
    // clingo has no limit to stop at.
    built_in(text)?;
    Ok(["--brave", "--cautious"].map(|reasoning| {
        let sets = nfnsolve(
            &["--clingo", clingo_path(), "--from", "clingo", reasoning],
            text,
        )
        .sets();
        sets.first().map(|atoms| atoms.iter().cloned().collect())
    }))
}

fn check_queries(
    count: usize,
    cases: impl Strategy<Value = Case>,
    solve: fn(&str) -> Result<Answers, String>,
) {
    let translate = |text: &str| {
        nfn2dlp::translate(
            text,
            &options(Dialect::Nfn, Target::Portable, Flattening::Auto),
        )
        .map_err(failure)
    };
    check(count, cases, |case, notes| {
        let solve = |program: String| {
            solve(&format!(
                "{}{} #show ans/1.",
                program.replace("ans(Q)?", ""),
                case.later
            ))
            .map_err(failure)
        };
        let expected = solve(translate(
            &(case.rules.replace('«', "within(").replace('»', ")") + UNIVERSE),
        )?)?;
        let found = solve(translate(&format!(
            "{} ans(Q)?",
            case.rules.replace('«', "1 = 1 %* ").replace('»', " *%")
        ))?)?;
        if expected[0].as_ref().is_none_or(BTreeSet::is_empty) {
            notes.insert(Note::Trivial);
        }
        prop_assert_eq!(found, expected);
        Ok(())
    });
}

#[test]
fn on_numbers() {
    check_queries(300, number_cases(), built_in);
}

#[test]
fn on_lists() {
    check_queries(200, list_cases(), built_in);
}

#[test]
#[ignore = "needs clingo"]
fn in_clingo() {
    check_queries(60, number_cases(), by_clingo);
    check_queries(60, list_cases(), by_clingo);
}

/// Each with its brave answers. All but the last two ground at once without magic sets.
const NEAR_THE_EDGES: [(&str, &str); 12] = [
    (
        "e(3,a). s(X,Y) :- e(X,Y), X < Y, not s(X+1,Y). s(3,a)?",
        "true",
    ),
    (
        "e(3). s(X) :- e(X), X < 1000000000, not s(X+1). s(3)?",
        "true",
    ),
    (
        "e(3). d(X) :- e(X). s(4). s(X) :- s(X+1), X < 1000000000, d(X). s(3)?",
        "true",
    ),
    (
        "e(3). d(X) :- e(X). s(4). s(X) :- Y = X+1, s(Y), Y < 1000000000, d(X). s(3)?",
        "true",
    ),
    (
        "e(3). d(X) :- e(X). t(2). t(X) :- X > 0, t(X-1), d(X). t(1700000000)?",
        "false",
    ),
    (
        "e(3). d(X) :- e(X). q(X) :- X*X > 5, d(X). q(1700000000)?",
        "false",
    ),
    (
        "e(3). d(X) :- e(X). r(X) :- e(X). q(X) :- r(X*1000), d(X). q(1700000000)?",
        "false",
    ),
    (
        "e(3). d(X) :- e(X). r(X) :- e(X). q(X) :- r(X+1), d(X). q(2147483647)?",
        "false",
    ),
    (
        "e(1700000003). d(X) :- e(X). p(X-1700000000) :- d(X). p(1700000000)?",
        "false",
    ),
    (
        "e(3,-4). d(X,Y) :- e(X,Y). w(-9). p(X+W) :- w(W), d(X,_). p(2147483647)?",
        "false",
    ),
    ("nat(0). nat(N+1) :- nat(N). nat(-2147483647-1)?", "false"),
    ("n(0). n(X+1) :- n(X), X < 1000000000. n(5)?", "true"),
];

fn check_near_the_edges(solver: &[&str]) {
    for (program, verdict) in NEAR_THE_EDGES {
        let flags = [solver, &["--brave", "--max-atoms", "1000"]].concat();
        let output = nfnsolve(&flags, program).ok();
        assert!(
            output.contains(&format!("bravely {verdict}")),
            "{program}: {output}"
        );
        // Without its query, the translation is evaluated as it stands, and never by tabling.
        let translation = nfn2dlp(&["--to", "clingo"], program).ok();
        nfn2dlp(&["ground", "--max-atoms", "1000"], &translation).ok();
    }
}

#[test]
fn demand_neither_counts_to_a_vast_bound_nor_passes_32_bits() {
    check_near_the_edges(&[]);
}

#[test]
#[ignore = "needs clingo"]
fn demand_neither_counts_nor_wraps_in_clingo() {
    check_near_the_edges(&["--clingo", clingo_path()]);
}
