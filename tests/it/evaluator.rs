//! The built-in evaluator on costs, recursive aggregates and the rest of single-shot clingo.

use std::collections::BTreeSet;

use nfn2dlp::{Dialect, Limits, Options, Program, Reasoning, Source};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::support::ground_programs::{Shape, ground_programs};
use crate::support::property::{Note, Notes, check, failure, one_of};
use crate::support::solver::{AnswerSet, solve, solve_aspif};
use crate::support::targets::{built_in, consequences, optimal};
use crate::support::{nfn2dlp, nfnsolve};

const SEVERAL: Note = Note::Has("several answer sets");
const OUTDONE: Note = Note::Has("an answer set that is not optimal");
const MAX_ANSWER_SETS: usize = 2000;

fn note_variety(sets: &[AnswerSet], notes: &mut Notes) {
    if sets.len() > 1 {
        notes.insert(SEVERAL);
    }
    if optimal(sets).len() < sets.len() {
        notes.insert(OUTDONE);
    }
}

/// In clingo 5.8.2, an atom stops being external when a recursive aggregate that is not convex reads it.
fn without_externals(text: &str) -> String {
    let spelt_out = |line: &str| match line
        .strip_prefix("#external ")
        .and_then(|rest| rest.split_once(". "))
    {
        Some((atom, "[free]")) => format!("{{ {atom} }}.\n"),
        Some((atom, "[true]")) => format!("{atom}.\n"),
        _ => format!("{line}\n"),
    };
    text.lines().map(spelt_out).collect()
}

fn reasoned(text: &str, reasoning: Reasoning) -> Option<BTreeSet<String>> {
    let program = Program::read(Source::new("test.lp", text, Dialect::Clingo)).unwrap();
    let evaluator = program.evaluator(&Options::default()).unwrap();
    let found = evaluator
        .consequences(reasoning, &Limits::default())
        .unwrap()?;
    Some(found.atoms().map(str::to_owned).collect())
}

/// `all` are the program's answer sets, optimal or not.
fn compare_built_in(text: &str, all: &[AnswerSet]) -> Result<(), TestCaseError> {
    let expected = optimal(all);
    prop_assert_eq!(
        &built_in(text, &Options::default()).map_err(failure)?,
        &expected
    );
    let (brave, cautious) = consequences(&expected)
        .map(|it| (it.brave, it.cautious))
        .unzip();
    prop_assert_eq!(reasoned(text, Reasoning::Brave), brave);
    prop_assert_eq!(reasoned(text, Reasoning::Cautious), cautious);
    Ok(())
}

fn compare_ground_programs(text: &str, all: &[AnswerSet]) -> Result<(), TestCaseError> {
    let ground = |format| nfn2dlp(&["ground", "--from", "clingo", "--format", format], text).ok();
    prop_assert_eq!(
        &solve(&ground("text"), MAX_ANSWER_SETS).map_err(failure)?,
        all,
        "as text"
    );
    prop_assert_eq!(&solve_aspif(&ground("aspif")), all, "as aspif");
    Ok(())
}

#[test]
fn optimal_answer_sets_and_consequences_are_those_of_the_definition() {
    let counts = check(3000, ground_programs(Shape::Any), |program, notes| {
        let all = program.answer_sets();
        note_variety(&all, notes);
        compare_built_in(&program.text(), &all)
    });
    assert!(counts.of(SEVERAL) > counts.total / 4 && counts.of(OUTDONE) > counts.total / 20);
}

#[test]
fn verify_finds_no_difference_and_sees_a_changed_cost() {
    check(150, ground_programs(Shape::Any), |program, _| {
        let run = nfn2dlp(
            &["verify", "--from", "clingo", "--trials", "2"],
            &program.text(),
        );
        prop_assert_eq!(run.code, 0, "{:?}", run);
        Ok(())
    });
    // The optimum is the same in both.
    let folder = crate::support::Folder::with(&[
        ("one.lp", "{ a }. :~ a. [1]"),
        ("two.lp", "{ a }. :~ a. [2]"),
    ]);
    let run = folder.nfn2dlp(&["verify", "one.lp", "--against", "two.lp"]);
    assert_eq!(run.code, 1, "{run:?}");
}

#[test]
fn the_methods_agree_on_a_well_founded_model_that_every_answer_set_extends() {
    check(120, ground_programs(Shape::Monotone), |program, _| {
        let model = |method| {
            nfn2dlp(
                &["wfs", "--from", "clingo", "--method", method],
                &program.text(),
            )
            .ok()
        };
        let text = model("remainder");
        prop_assert_eq!(&model("alternating"), &text);
        prop_assert_eq!(&model("top-down"), &text);
        let atoms = |line: &str| {
            BTreeSet::from_iter(
                crate::support::parse_sets(line.split_once(' ').unwrap().1).concat(),
            )
        };
        let [holding, undefined] = [0, 1].map(|line| atoms(text.lines().nth(line).unwrap()));
        let sets = program.answer_sets();
        for set in &sets {
            prop_assert!(
                holding.is_subset(&set.atoms) && set.atoms.is_subset(&(&holding | &undefined))
            );
        }
        prop_assert!(!undefined.is_empty() || sets.len() == 1);
        Ok(())
    });
}

#[test]
#[ignore = "needs clingo and its Python package"]
fn clingo_agrees_with_the_definition() {
    check(
        1000,
        ground_programs(Shape::WithoutConditionalHeads),
        |program, _| {
            prop_assert_eq!(
                solve(&without_externals(&program.text()), MAX_ANSWER_SETS).map_err(failure)?,
                program.answer_sets()
            );
            Ok(())
        },
    );
}

#[test]
#[ignore = "needs clingo and its Python package"]
fn what_ground_prints_has_the_answer_sets_of_the_definition() {
    check(300, ground_programs(Shape::Any), |program, _| {
        compare_ground_programs(&program.text(), &program.answer_sets())
    });
}

/// Rules with variables over a small weighted graph. `r` and `s` recur through aggregates and conditions.
fn graph_programs() -> impl Strategy<Value = String> {
    let edge =
        (1..=4, 1..=4, -1..=3).prop_map(|(from, to, weight)| format!("e({from},{to},{weight}). "));
    let head = one_of(&["r(X)", "r(X)", "s(X)", "{ r(X) }", "r(X) | s(X)"]);
    let body = one_of(&[
        "#sum{ W,Y : @(Y), e(Y,X,W) } # 1",
        "#count{ Y : @(Y), e(Y,X,_) } # 1",
        "#max{ W : @(Y), e(Y,X,W) } # 1",
        "#min{ Y : @(Y), Y < X; 3 : not g(X) } # 2",
        "not #count{ Y : @(Y), Y != X } # 2",
        "N = #count{ Y : @(Y), e(Y,X,_) }, N # 1, N < 3",
        "#sum{ 2,Y : @(Y), Y < X; -1,Y : g(Y) } # 0",
        "@(Y) : e(Y,X,_)",
        "g(Y) : @(Y), e(X,Y,_)",
        "g(X)",
        "e(Y,X,_), @(Y), e(_,_,_)",
    ]);
    let rule = (
        head,
        body,
        one_of(&["r", "r", "s"]),
        one_of(&[">=", ">", "<=", "=", "!="]),
    )
        .prop_map(|(head, body, name, relation)| {
            format!(
                "{head} :- n(X), {}.\n",
                body.replace('@', &name)
                    .replace(" # ", &format!(" {relation} "))
            )
        });
    let directive = one_of(&[
        "",
        "#minimize{ 1@1,X : r(X); -X,X : g(X) }.",
        "#maximize{ W@X\\2,Y : e(X,Y,W), r(Y) }.",
        ":~ s(X), not g(X). [X@1]",
        "#edge (X,Y) : e(X,Y,_), r(X), X != Y.",
        "#external g(4). [free]",
        "#external s(5..6). [true]",
    ]);
    (vec(edge, 1..=6), vec(rule, 1..=4), vec(directive, 2)).prop_map(
        |(edges, rules, directives)| {
            format!(
                "n(1..4). {{ g(1..3) }}. {}\n{}{}\n",
                edges.concat(),
                rules.concat(),
                directives.join("\n")
            )
        },
    )
}

#[test]
#[ignore = "needs clingo and its Python package"]
fn recursion_with_variables_has_the_answer_sets_and_costs_of_clingo() {
    let counts = check(300, graph_programs(), |text, notes| {
        let all = solve(&without_externals(text), MAX_ANSWER_SETS).map_err(failure)?;
        note_variety(&all, notes);
        compare_built_in(text, &all)?;
        compare_ground_programs(text, &all)
    });
    assert!(counts.of(OUTDONE) > counts.total / 4);
}

/// Covers of a random graph, with weights on two levels. They take long enough for cores to get their turns.
#[test]
fn the_optimum_is_the_least_cost_of_all_covers() {
    const NODES: usize = 12;
    let cases = (
        vec((0..NODES, 0..NODES), 5..30),
        vec((-1..=9i64, 0..=1i64), NODES),
    );
    check(150, cases, |(edges, prices), _| {
        let mut text = format!("{{ in(0..{}) }}.\n", NODES - 1);
        for (from, to) in edges {
            text += &format!(":- not in({from}), not in({to}).\n");
        }
        for (node, (weight, level)) in prices.iter().enumerate() {
            text += &format!(":~ in({node}). [{weight}@{level},{node}]\n");
        }
        let mut covers = Vec::new();
        for set in 0..1u32 << NODES {
            let has = |node: usize| set >> node & 1 == 1;
            if edges.iter().all(|&(from, to)| has(from) || has(to)) {
                let mut cover = AnswerSet::default();
                for node in (0..NODES).filter(|&node| has(node)) {
                    cover.atoms.insert(format!("in({node})"));
                    *cover.costs.entry(prices[node].1).or_default() += prices[node].0;
                }
                cover.costs.retain(|_, cost| *cost != 0);
                covers.push(cover);
            }
        }
        covers.sort();
        compare_built_in(&text, &covers)
    });
}

#[test]
fn a_symbol_that_is_shown_as_an_atom_or_as_a_term_is_one_consequence() {
    let always = reasoned("a; b. #show a : b.", Reasoning::Cautious).unwrap();
    assert_eq!(Vec::from_iter(always), ["a"]);
}

#[test]
fn a_wide_count_is_grounded_whole() {
    let ground = nfn2dlp(&["ground", "--from", "clingo"], "200 { p(1..400) } 200.").ok();
    assert!(ground.lines().count() < 10, "{ground}");
}

#[test]
fn an_unused_variable_does_not_multiply_the_rules() {
    let text = "{ p(1..30,1..30) }. { q(1..30,1..30) }. r(X) :- p(X,_), q(X,Y).";
    let ground = nfn2dlp(&["ground", "--from", "clingo"], text).ok();
    assert!(
        ground.lines().count() < 3 * 30 * 30,
        "{}",
        ground.lines().count()
    );
}

/// Seating all is a pigeonhole problem with different weights, which no search here ends.
const ENDLESS: &str =
    "{ at(P,1..24) } 1 :- P = 1..25. :- at(P,H), at(Q,H), P < Q. seated(P) :- at(P,_).";

#[test]
fn a_stopped_search_gives_its_best_set_and_never_claims_that_there_is_none() {
    let flags = ["--from", "clingo", "--time-limit", "1"];
    let run = nfnsolve(
        &flags,
        &format!("{ENDLESS} :~ P = 1..25, not seated(P). [1,P]"),
    );
    assert!(
        run.code == 3 && run.out.contains("\nCost: ") && run.err.contains("not final"),
        "{run:?}"
    );
    let run = nfnsolve(&flags, &format!("{ENDLESS} :- P = 1..25, not seated(P)."));
    assert!(
        run.code == 3 && run.out.is_empty() && !run.err.contains("no answer set"),
        "{run:?}"
    );
    assert!(
        run.err.contains("No answer set was found so far"),
        "{run:?}"
    );
}

/// The join steps of the whole grounding.
fn join_steps(source: &str) -> usize {
    let profile = nfn2dlp(&["ground", "--from", "clingo", "--profile"], source).ok();
    let total = profile.lines().last().unwrap();
    total.split_whitespace().nth(1).unwrap().parse().unwrap()
}

#[test]
fn relations_that_tags_tell_apart_are_joined_in_linear_time() {
    for rules in [
        "prop(node,1,0). prop(node,Q,0) :- prop(node,P,0), dep(P,Q).
         { prop(flag,P,O) : O = 1..4 } 1 :- prop(node,P,0).
         prop(same,P,O) :- prop(flag,P,O), dep(P,Q), prop(flag,Q,O).",
        "p(P,Q,dep) :- dep(P,Q). { p(P,1..4,flag) } :- p(P,_,dep).
         p(P,O,same) :- p(P,O,flag), p(Q,O,flag), p(P,Q,dep).",
        "p(P,Q,dep) :- dep(P,Q). { p(P,1..4,flag) } :- dep(P,_).
         :- p(P,O,flag), p(Q,O,flag), p(P,Q,dep).",
        "holds(dep(P,Q)) :- dep(P,Q). holds(node(1)).
         holds(node(Q)) :- holds(node(P)), holds(dep(P,Q)).",
    ] {
        let steps = |size| join_steps(&format!("dep(P,P+1) :- P = 1..{size}. {rules}"));
        let (small, large) = (steps(500), steps(2000));
        assert!(small > 0 && large < 5 * small, "{rules}: {small}, {large}");
    }
}

#[test]
fn a_stopped_optimisation_gives_its_lower_bound() {
    let source =
        format!("{ENDLESS} a;b. :~ a. [3@2] :~ b. [4@2] :~ P = 1..25, not seated(P). [1@1,P]");
    let flags = ["--from", "clingo", "--time-limit", "1"];
    let run = nfnsolve(&flags, &source);
    assert!(run.err.contains("The lower bound is 3 0:"), "{run:?}");
    let run = nfnsolve(&[&flags[..], &["--format", "json"]].concat(), &source);
    assert!(run.out.contains("\"lower_bound\":\"3 0\""), "{run:?}");
}

#[test]
fn only_arithmetic_that_an_instance_needs_can_overflow() {
    let solve = |source: &str| nfnsolve(&["--from", "clingo", "--filter", "ok"], source);
    for source in [
        "p(-2147483647-1;3). ok(X) :- p(X+1).",
        "p(-2147483647-1;-2). ok(X) :- p(-X).",
        "p(1700000000;-1699999998). ok(X) :- p(X-1700000000).",
        "p(1700000000;2). small(2,1..9). ok(X) :- p(X), X*X > 3, small(X,_).",
        "p(1700000000;2). ok(X) :- p(X), X*X > 3, X < 9.",
    ] {
        assert_eq!(solve(source).ok(), "{ok(2)}\n", "{source}");
    }
    solve("p(1700000000). big(1700000000,1..9). ok(X) :- p(X), X*X > 3, big(X,_).")
        .fails(3, "overflow");
    solve("p(1700000000). q(1,1). q(X,1) :- p(X), q(_,1). q(X,2) :- p(X), X*X > 3, q(X,_).")
        .fails(3, "overflow");
}

#[test]
fn a_label_computes_only_on_values_that_its_rule_has() {
    let facts = "a(2,1). a(1700000000,1). b(2147483647,1). l(2,3). l(3,4).";
    for rule in [
        "h(X,Z) :- ((a(X,_), X*X > 3) v b(X,_)), l(X,Y), l(Y,Z).",
        "h(X,Z) :- (a(X,_) v (b(X,_), not c(X+1))), l(X,Y), l(Y,Z).",
        "h(X,Z) :- ((a(X,_), X*X > 3) v b(X,_)), X < 9, l(X,Y), l(Y,Z).",
    ] {
        let source = format!("{facts} {rule}");
        assert!(nfn2dlp(&[], &source).ok().contains("aux_or"), "{rule}");
        assert_eq!(nfnsolve(&["--filter", "h"], &source).ok(), "{h(2,4)}\n");
    }
}
