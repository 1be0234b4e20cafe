//! `verify` searches for the facts on which two encodings differ.

use std::collections::BTreeSet;

use nfn2dlp::{Dialect, Limits, Program, Source, Verdict, Verification};
use proptest::prelude::*;
use serde_json::Value;

use crate::support::ground_programs::{GroundProgram, Shape, ground_programs};
use crate::support::property::{Note, check};
use crate::support::solver::{AnswerSet, solve};
use crate::support::{Folder, NFN2DLP, Run, folder_named_by, nfn2dlp, python, read, root};

/// `flags` may name the file `more.lp`.
fn compare(source: &str, other: &str, more: &str, flags: &[&str]) -> Run {
    let folder = Folder::with(&[("old.lp", source), ("new.lp", other), ("more.lp", more)]);
    folder.nfn2dlp(&[&["verify", "old.lp", "--against", "new.lp"], flags].concat())
}

fn report(source: &str, other: &str, more: &str, flags: &[&str]) -> Value {
    let run = compare(
        source,
        other,
        more,
        &[flags, &["--format", "json"]].concat(),
    );
    let report: Value = serde_json::from_str(&run.out).unwrap_or_else(|_| panic!("{run:?}"));
    let verdicts = [(0, "same"), (1, "different"), (3, "unknown")];
    assert!(
        verdicts.contains(&(run.code, report["verdict"].as_str().unwrap())),
        "{run:?}"
    );
    report
}

fn facts_in(report: &Value) -> Vec<&str> {
    assert_eq!(report["verdict"], "different", "{report}");
    let facts = report["facts"].as_array().unwrap();
    facts.iter().map(|fact| fact.as_str().unwrap()).collect()
}

#[track_caller]
fn assert_says(run: Run, code: i32, text: &str) {
    assert!(run.code == code && run.out.contains(text), "{run:?}");
}

#[test]
fn a_hidden_predicate_counts_unless_the_comparison_is_closed() {
    let (more, less) = ("{a}. b :- a. #show a/0.", "{a}. #show a/0.");
    assert_says(
        compare(more, less, "", &[]),
        1,
        "hides differs here. `--closed`",
    );
    assert_says(compare(less, more, "", &[]), 0, "Only new.lp has `b/0`");
    assert_says(compare(more, less, "", &["--closed"]), 0, "No difference");
    assert_says(compare(less, more, "", &["--closed"]), 0, "No difference");
}

#[test]
fn where_nothing_is_compared_there_is_no_verdict() {
    let (colours, paths) = ("{ red(X) } :- node(X).", "far(X) :- link(X,_).");
    assert_says(
        compare(colours, paths, "", &["--whole-program"]),
        3,
        "nothing was compared",
    );
    let never = ":- not a. :- a. b :- c(X).";
    assert_says(
        compare(never, never, "", &["--closed"]),
        3,
        "give an answer set",
    );
    assert_says(
        compare(
            colours,
            colours,
            ":- not b. :- b.",
            &["--assume", "more.lp"],
        ),
        3,
        "meet the assumption",
    );
}

#[test]
fn steps_get_no_pass() {
    let steps = "#program step(t). {a(t)}.";
    assert_says(
        compare(&format!("{steps} :- a(t)."), steps, "", &[]),
        3,
        "other parts were not compared",
    );
}

#[test]
fn a_translation_with_a_plain_part_passes_and_says_what_was_left_out() {
    assert_says(
        nfn2dlp(&["verify"], "a. #program other. b."),
        0,
        "Only the part `base` was compared.",
    );
    assert_says(
        nfn2dlp(&["verify"], "a. #program step(t). b(t)."),
        3,
        "No verdict",
    );
}

#[test]
fn an_instance_on_one_side_is_named() {
    let (rule, facts) = ("{ in(X) } :- item(X).", "item(1..2).");
    assert_says(
        compare(rule, rule, facts, &["more.lp"]),
        1,
        "name it with `--instance`",
    );
    assert_says(
        compare(rule, rule, facts, &["--instance", "more.lp"]),
        0,
        "with 1 instance of yours",
    );
}

#[test]
fn an_overflow_on_one_side_is_a_difference() {
    let with = |test| format!("#const m=2147483647. {{ a(T) }} :- t(T). :- a(T), a(U), {test}.");
    assert_says(
        compare(&with("T-U > m"), &with("T > U+m"), "", &[]),
        1,
        "+an integer overflow",
    );
}

#[test]
fn a_rule_that_needs_many_facts_is_reached_and_its_facts_are_least() {
    let with = |most| {
        format!(
            "{{ on(P,D) }} :- free(P,D). :- nurse(P), #count{{ D : on(P,D), night(D) }} > {most}."
        )
    };
    let found = report(&with(4), &with(5), "", &["--closed"]);
    assert_eq!(facts_in(&found).len(), 11, "{found}");
}

#[test]
fn a_scope_grows_past_a_count_that_any_answer_set_needs() {
    let team =
        |test| format!("{{ t(P) : player(P) }} = 11. :- #count{{ P : t(P), keeper(P) }} {test} 1.");
    let found = report(&team("!="), &team("<"), "", &["--closed"]);
    assert!(facts_in(&found).len() >= 13, "{found}");
}

#[test]
fn a_pass_names_the_stated_facts_that_it_did_not_vary() {
    let source = "room(a). { at(M,R) : room(R) } = 1 :- meeting(M).";
    assert_says(
        compare(source, source, "", &["--closed"]),
        0,
        "facts for `room/1`, so no others",
    );
}

#[test]
fn values_under_different_tags_are_of_different_kinds() {
    let with = |test| {
        format!(
            "at(R,(X,Y)) :- init(object(robot,R),value(at,(X,Y))). load(R,W) :- init(object(robot,R),value(load,(W,_))).
             home(R,S) :- init(object(robot,R),value(home,S)), init(object(station,S),_).
             {{ go(R) }} :- at(R,_), home(R,_). :- go(R), go(Q), at(R,C), at(Q,C), R < Q, load(R,W), W {test} 40."
        )
    };
    let found = report(
        &with(">"),
        &with(">="),
        "",
        &["--closed", "--trials", "0", "--scope", "2"],
    );
    assert!(
        facts_in(&found)
            .iter()
            .any(|fact| fact.contains("load,(40,")),
        "{found}"
    );
}

#[test]
fn an_assumption_narrows_the_facts() {
    let (by_order, by_step) = (
        "{ on(T) } :- time(T). :- on(T), time(U), U > T. #show on/1.",
        "{ on(T) } :- time(T). :- on(T), time(T+1). #show on/1.",
    );
    assert_eq!(
        facts_in(&report(by_order, by_step, "", &["--closed"])).len(),
        2
    );
    let no_gap = ":- time(T), time(U), U > T, not time(T+1).";
    let passed = report(
        by_order,
        by_step,
        no_gap,
        &["--closed", "--assume", "more.lp", "--scope", "4"],
    );
    assert_eq!(
        (&passed["verdict"], &passed["exhaustive"]["scope"]),
        (&"same".into(), &4.into()),
        "{passed}"
    );
}

#[test]
fn a_predicate_that_only_the_assumption_has_gets_facts() {
    let (from, to) = ("r(X) :- e(X,_). #show r/1.", "r(Y) :- e(_,Y). #show r/1.");
    let found = report(
        from,
        to,
        ":- e(X,_), not node(X).",
        &["--closed", "--assume", "more.lp"],
    );
    assert!(
        facts_in(&found)
            .iter()
            .any(|fact| fact.starts_with("node(")),
        "{found}"
    );
}

#[test]
fn a_predicate_that_rules_only_add_to_is_an_input() {
    let one_way = "r(X) :- e(X,Y). #show r/1.";
    let found = report(
        &format!("e(X,Y) :- e(Y,X). {one_way}"),
        one_way,
        "",
        &["--closed"],
    );
    assert_eq!(facts_in(&found).len(), 1);
}

#[test]
fn a_pass_says_so_if_a_hidden_guess_may_repeat_an_answer_set() {
    let remark = "differ only in hidden atoms";
    for (program, is_said) in [
        ("{ h } :- p(X). #show.", true),
        ("{ h } :- p(X). #show h/0.", false),
    ] {
        assert_eq!(
            compare(program, program, "", &["--closed"])
                .ok()
                .contains(remark),
            is_said,
            "{program}"
        );
    }
}

#[test]
fn the_user_s_instance_lends_values_that_no_rule_names() {
    let with = |rest| {
        format!("{{ in(X) }} :- item(X). :- in(X), in(Y), X*X - Y*Y = 2*Y+{rest}, X*Y > 999*999.")
    };
    let (source, other) = (with("1"), with("1, X < 2000"));
    let found = report(
        &source,
        &other,
        "item(5000..5003).",
        &["--closed", "--instance", "more.lp"],
    );
    assert_eq!(facts_in(&found).len(), 2, "{found}");
}

#[test]
fn a_pass_names_the_statements_that_never_mattered() {
    let program = "{ in(X) } :- item(X).\n:- in(X), bad(X).\n:- in(X), X*X = 121.";
    let passed = report(program, program, "", &["--closed", "--scope", "2"]);
    let lines = passed["never_mattered"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| &it["line"]);
    assert_eq!(Vec::from_iter(lines), [3, 3], "{passed}");
}

/// The answer sets as a user sees them, without `x` and with it.
fn seen(program: &GroundProgram, hides: bool) -> [Vec<AnswerSet>; 2] {
    [program.answer_sets(), program.given_x().answer_sets()].map(|mut sets| {
        for set in &mut sets {
            set.atoms.retain(|atom| !hides || atom.starts_with('p'));
        }
        sets.sort();
        sets
    })
}

/// Without `go` neither side has an answer set, and no facts are drawn, so only the search can tell them apart.
#[test]
fn the_search_finds_a_difference_just_where_brute_force_does() {
    let cases = (
        ground_programs(Shape::Any),
        0..10usize,
        any::<bool>(),
        any::<bool>(),
    );
    let counts = check(
        400,
        cases,
        |(program, dropped, hides, is_swapped), notes| {
            let mut sides = program.with_and_without(*dropped);
            if *is_swapped {
                sides.reverse();
            }
            let [source, other] = sides.each_ref().map(|side| {
                let text = format!(
                    "{}\n:- not go. {{ a; b; p(1) }} :- not go. {}",
                    side.text(),
                    if *hides { "#show p/1." } else { "" }
                );
                Source::new("side.lp", text, Dialect::Clingo)
            });
            let how = Verification::default()
                .closed()
                .with_trials(0)
                .with_scope(1);
            let comparison = Program::read(source)
                .unwrap()
                .verify_against(other, &how, &Limits::default())
                .unwrap();
            let [one, other] = sides.each_ref().map(|side| seen(side, *hides));
            if one == other {
                prop_assert_ne!(comparison.verdict(), Verdict::Different, "{}", comparison);
                notes.insert(Note::Has("no difference"));
            } else if one.map(BTreeSet::from_iter) != other.map(BTreeSet::from_iter) {
                prop_assert_eq!(comparison.verdict(), Verdict::Different, "{}", comparison);
                notes.insert(Note::Has("a difference"));
            }
            Ok(())
        },
    );
    for what in ["no difference", "a difference"] {
        assert!(counts.of(Note::Has(what)) > counts.total / 5, "{counts}");
    }
}

fn workload(name: &str) -> String {
    read(&format!(
        "{}/{name}.lp",
        folder_named_by("NFN2DLP_WORKLOADS")
    ))
}

#[track_caller]
fn assert_confirmed(source: &str, other: &str, facts: &[&str]) {
    let facts = String::from_iter(facts.iter().map(|fact| format!("{fact}.\n")));
    let sets = |program| solve(&format!("{program}\n{facts}"), 100_000).unwrap();
    assert_ne!(sets(source), sets(other), "{facts}");
}

#[test]
#[ignore = "needs the workloads and clingo"]
fn workloads_ten_changes_to_the_meetings_are_found() {
    let source = workload("broken/meetings");
    let deleted = source.lines().skip(1).take(5).map(|line| (line, ""));
    let edited = [
        ("P > C", "P >= C"),
        ("at(M,_,T), at(N,_,T)", "at(M,R,T), at(N,R,T)"),
        ("T >= U", "T > U"),
        ("> 3", "> 4"),
        ("[C-P,M]", "[C-P]"),
    ];
    for (old, new) in deleted.chain(edited) {
        let other = source.replace(old, new);
        for flags in [&[][..], &["--closed"]] {
            assert_confirmed(
                &source,
                &other,
                &facts_in(&report(&source, &other, "", flags)),
            );
        }
    }
}

/// The twin also takes for granted that only masts are near, and at no negative distance.
#[test]
#[ignore = "needs the workloads and clingo"]
fn workloads_masts_differ_from_their_twin_by_a_gap_in_the_band() {
    let (source, twin) = (workload("closed/masts"), workload("closed/masts.tuned"));
    let flags = ["--closed", "--assume", "more.lp", "--scope", "3"];
    assert_confirmed(
        &source,
        &twin,
        &facts_in(&report(&source, &twin, "", &["--closed"])),
    );
    let sane = ":- near(_,B,_), not mast(B). :- near(_,_,D), D < 0.";
    let found = report(&source, &twin, sane, &flags);
    assert_confirmed(&source, &twin, &facts_in(&found));
    let no_gap = format!("{sane} :- band(F), band(G), F < G, not band(F+1).");
    let passed = report(&source, &twin, &no_gap, &flags);
    assert_eq!(passed["verdict"], "same", "{passed}");
}

/// The script has the bounds. The time is generous, so that the result does not depend on the machine.
#[test]
#[ignore = "needs the workloads, the corpora and clingo"]
fn small_changes_to_workloads_and_corpora_are_found_without_their_facts() {
    let script = root().join("benches/verification.py");
    let mut command = std::process::Command::new(python());
    let run = command
        .arg("-B")
        .arg(script)
        .args([NFN2DLP, "--time-limit", "30"])
        .output()
        .unwrap();
    println!("{}", String::from_utf8_lossy(&run.stdout));
    assert!(
        run.status.success(),
        "{}",
        String::from_utf8_lossy(&run.stderr)
    );
}
