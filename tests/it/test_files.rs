//! `nfn2dlp test`.

use crate::support::{Folder, Run, clingo_path};

const DESKS: &str = "{ sit(P,D) : desk(D) } = 1 :- person(P).
:- sit(P,D), sit(Q,D), P < Q.
busy(D) :- sit(_,D).
:~ sit(P,D), far(D). [2@1,P]
:~ sit(P,_). [1@0,P]
#show sit/2.
";
const HEAD: &str = "#include \"desks.lp\".\ndesk(1..3). far(3).\n";

/// The cases start at line 3.
fn project(cases: &str) -> Folder {
    Folder::with(&[
        ("desks.lp", DESKS),
        ("desks.test.lp", &format!("{HEAD}{cases}")),
    ])
}

fn test(cases: &str, flags: &[&str]) -> Run {
    project(cases).nfn2dlp(&[&["test"], flags].concat())
}

const TWO: &str = "person(ann;bob).";
const FOUR: &str = "person(1..4).";
/// Facts, an expectation, and how it fails, if it does.
const VERDICTS: [(&str, &str, &str); 24] = [
    (TWO, "satisfiable", ""),
    (TWO, "unsatisfiable", "there is an answer set"),
    (TWO, "models 2", ""),
    (TWO, "models 6", "there are 2 answer sets"),
    (TWO, "models 1", "there are at least 2 answer sets"),
    (TWO, "cost 0 2", ""),
    (TWO, "cost 2 2", "the least cost is 0 2"),
    (TWO, "cost 2", ""),
    (TWO, "cost 2 0", "the least cost is 0 2"),
    (TWO, "cost 0", "the least cost is 0 2"),
    (
        "p :- not r. r :- not s. s :- p, u. :~ p. [1@2] :~ r. [5@1]",
        "cost 0 5 0",
        "",
    ),
    (
        "p :- not r. r :- not s. s :- p, u. :~ p. [1@2] :~ r. [5@1]",
        "cost 5",
        "",
    ),
    (TWO, "always busy(1), busy(2)", ""),
    (TWO, "always sit(ann,1)", "this does not always hold"),
    (TWO, "always #count{ D : busy(D) } = 2", ""),
    (TWO, "sometimes sit(ann,D), sit(bob,D+1)", ""),
    (TWO, "sometimes busy(3)", "this never holds"),
    (TWO, "never sit(_,3)", ""),
    (TWO, "never sit(P,D), not far(D)", "this can hold"),
    (FOUR, "unsatisfiable", ""),
    (FOUR, "models 0", ""),
    (FOUR, "satisfiable", "there is no answer set"),
    (FOUR, "never sit(1,1)", "there is no answer set"),
    (FOUR, "always person(1)", "there is no answer set"),
];

fn check_verdicts(flags: &[&str]) {
    let (mut cases, mut expected) = (String::new(), Vec::new());
    for (number, (facts, expectation, failure)) in VERDICTS.into_iter().enumerate() {
        cases += &format!("% test: case {number}\n{facts}\n% expect: {expectation}\n");
        if !failure.is_empty() {
            expected.push((format!("desks.test.lp:{}:1", 5 + 3 * number), failure));
        }
    }
    let run = test(&cases, &[flags, &["--format", "short"]].concat());
    assert_eq!(
        (run.code, run.out.lines().count()),
        (1, expected.len()),
        "{run:?}"
    );
    for (line, (place, failure)) in run.out.lines().zip(expected) {
        assert!(line.starts_with(&place) && line.contains(failure), "{line}");
    }
}

#[test]
fn expectations_speak_of_the_optimal_answer_sets_of_their_own_case() {
    check_verdicts(&[]);
}

#[test]
#[ignore = "needs clingo"]
fn clingo_gives_the_same_verdicts() {
    check_verdicts(&["--clingo", clingo_path()]);
}

#[test]
fn a_failure_shows_the_answer_set_or_the_reason() {
    let run = test(
        "% test: one\nperson(ann). :- sit(ann,1).\n% expect: never busy(2)",
        &[],
    );
    assert!(
        run.out.contains("5 │ % expect: never busy(2)") && run.out.contains("{sit(ann,2)}"),
        "{run:?}"
    );
    let run = test(&format!("% test: full\n{FOUR}\n% expect: satisfiable"), &[]);
    assert!(
        run.out.contains(":- sit(P,D), sit(Q,D), P < Q.") && run.err.contains("0 of 1 case passed"),
        "{run:?}"
    );
}

#[test]
fn a_slip_is_an_error_and_never_a_pass() {
    for (cases, message) in [
        (
            "% test: a\n% expect: never bussy(1)",
            "did you mean `busy/1`?",
        ),
        ("% test: a\n% expect: never sit(1)", "no predicate `sit/1`"),
        (
            "% test: a\n% expect: never #count{ X : seat(X) } > 1",
            "no predicate `seat/1`",
        ),
        (
            "% test: a\n% expect: never not busy(D)",
            "in this expectation",
        ),
        (
            "% test: a\n% expect: satisfyable",
            "did you mean `satisfiable`?",
        ),
        ("% test: a\n% expect: models many", "takes a count"),
        (
            "% test: a\n% expect: satisfiable\n% expcet: models 7",
            "did you mean `% expect: …`?",
        ),
        (
            "% test: a\n% expect: satisfiable\n% expect models 7",
            "did you mean `% expect: …`?",
        ),
        (
            "% test: a\n% expect: satisfiable\n% Test: b",
            "did you mean `% test: …`?",
        ),
        (
            "% test: a\n% expect: satisfiable\n% test 2: b\nperson(1).\n% expect: models 2",
            "did you mean `% test: …`?",
        ),
        (
            "% test: a\n% expect: satisfiable\na :-\n% test: b\nbusy(1).\n% expect: satisfiable",
            "inside a rule",
        ),
        (
            "#include <incmode>.\n% test: a\n% expect: never busy(1)",
            "a program with steps",
        ),
        (
            "#program later.\nb.\n% test: a\n:- desk(1).\n% expect: satisfiable",
            "there is no answer set",
        ),
        (
            "% test: a\n% horizon = 6\n% expect: satisfiable",
            "did you mean `% horizon: …`?",
        ),
        (
            "% test: a\n% expect: unsatisfiable % a remark",
            "there is an answer set",
        ),
        ("% test: a\nperson(ann).", "expects nothing"),
        ("% expect: satisfiable", "must follow a `% test: NAME`"),
    ] {
        let run = test(cases, &[]);
        assert!(
            run.code == 1 && run.out.contains(message),
            "{cases}: {run:?}"
        );
    }
}

#[test]
fn a_filter_picks_cases_and_a_run_without_any_is_an_error() {
    let cases = "% test: good one\n% expect: satisfiable\n% test: bad one\n% expect: unsatisfiable";
    assert_eq!(test(cases, &[]).code, 1);
    assert_eq!(test(cases, &["--filter", "good"]).code, 0);
    test(cases, &["--filter", "other"]).fails(2, "there is no case to run");
    test("", &[]).fails(2, "there is no case to run");
}

#[test]
fn a_case_past_its_time_has_no_verdict_and_the_others_still_run() {
    let cases = "% test: hard\ndesk(4..30). person(1..31).\n% expect: unsatisfiable\n% test: easy\n% expect: models 1";
    let run = test(cases, &["--time-limit", "1"]);
    assert!(
        run.code == 3 && run.out.contains("`hard` was stopped") && run.err.contains("1 of 2"),
        "{run:?}"
    );
}

#[test]
fn failures_come_in_the_formats_of_check() {
    for (format, text) in [
        ("github", "::error file=desks.test.lp,line=4"),
        ("json", "\"test-failed\""),
        ("sarif", "\"ruleId\": \"test-failed\""),
    ] {
        let run = test("% test: a\n% expect: unsatisfiable", &["--format", format]);
        assert!(run.code == 1 && run.out.contains(text), "{run:?}");
    }
}

#[test]
fn check_and_fmt_take_each_case_by_itself() {
    let case = |name, count| {
        format!("% test: {name}\n#const n = {count}.\nperson(1..n).\n% expect: satisfiable\n")
    };
    let folder = project(&(case("one", 1) + &case("two", 2)));
    assert_eq!(
        folder
            .nfn2dlp(&["check", "--format", "short", "desks.test.lp"])
            .code,
        0
    );
    folder.nfn2dlp(&["fmt", "desks.test.lp"]).ok();
    assert!(
        folder
            .nfn2dlp(&["test"])
            .err
            .contains("2 of 2 cases passed")
    );
    let run = project("% test: a\n% expect: satisfyable").nfn2dlp(&["check", "desks.test.lp"]);
    assert!(
        run.code == 1 && run.out.contains("is no expectation"),
        "{run:?}"
    );
}
