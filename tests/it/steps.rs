//! Programs with steps: built-in, unrolled by `--horizon`, and under `-O`.

use std::collections::BTreeSet;

use nfn2dlp::{Dialect, Input, Limits, Optimization, Options, Program, Source, Target};
use proptest::prelude::*;

use crate::support::property::{Note, check, failure};
use crate::support::public::rule_bytes;
use crate::support::step_programs::{FACTS, LAST_STEP, StepProgram, step_programs};
use crate::support::targets::is_generated;
use crate::support::{
    Folder, Run, clingo_path, folder_named_by, nfn2dlp, nfnsolve, python, read, root, run_in,
};

const WALK: &str = "#include <incmode>.
edge(1,2). edge(2,3). edge(3,4). at(1,0).
#program step(t).
{ go(Y,t) : edge(X,Y) } = 1 :- at(X,t-1).
at(Y,t) :- go(Y,t).
#program check(t).
:- query(t), not at(4,t).
#show go/2.
";
const PLAN: &str = "{go(2,1), go(3,2), go(4,3)}\n";

/// The optimal answer sets, each with the costs that are not 0.
type Plans = BTreeSet<(BTreeSet<String>, Vec<i64>)>;

fn plan(
    atoms: impl Iterator<Item = String>,
    costs: impl Iterator<Item = i64>,
) -> (BTreeSet<String>, Vec<i64>) {
    (
        atoms.filter(|atom| !is_generated(atom)).collect(),
        costs.filter(|&cost| cost != 0).collect(),
    )
}

fn input(program: &StepProgram) -> Input {
    let input = Input::from(Source::new("steps.lp", &program.text, Dialect::Clingo));
    input.with_source(Source::new("more.nfn", &program.nested, Dialect::Nfn))
}

fn options(optimization: Optimization) -> Options {
    let mut options = Options::default();
    (options.optimization, options.target) = (optimization, Target::Portable);
    options
}

fn built_in(input: Input, optimization: Optimization) -> Result<Plans, nfn2dlp::Error> {
    let mut plans = Plans::new();
    for set in Program::read(input)?
        .evaluator(&options(optimization))?
        .answer_sets(&Limits::default())?
    {
        let set = set?;
        let is_new = plans.insert(plan(
            set.atoms().map(str::to_owned),
            set.costs().map(|(_, cost)| cost),
        ));
        // Only hidden atoms can tell two of them apart.
        assert!(is_new || !set.contains("n(1)"), "{set} comes twice");
    }
    Ok(plans)
}

/// The last step, and its plans, by unrolling one horizon after the other.
fn unrolled(program: &StepProgram) -> Result<(usize, Plans), nfn2dlp::Error> {
    let (least, stops_at_plan) = (
        if program.text.contains("imin=3") {
            2
        } else {
            0
        },
        !program.text.contains("UNSAT"),
    );
    let mut step = 0;
    loop {
        let plans = built_in(input(program).with_horizon(step as u32), Optimization::Off)?;
        if step == LAST_STEP || step >= least && plans.is_empty() != stops_at_plan {
            return Ok((step, plans));
        }
        step += 1;
    }
}

/// The same, by clingo.
fn by_clingo(arguments: &[&str], text: &str) -> (usize, Plans) {
    let flags = [
        &["--outf=2", "--opt-mode=optN", "--eq=0", "--warn=none", "0"],
        arguments,
    ]
    .concat();
    let run = run_in(root(), clingo_path(), &flags, text);
    let report: serde_json::Value =
        serde_json::from_str(&run.out).unwrap_or_else(|_| panic!("{run:?}"));
    assert_ne!(report["Result"], "UNKNOWN", "{run:?}\n{text}");
    let calls = report["Call"].as_array().unwrap();
    let witnesses = Vec::from_iter(
        calls[calls.len() - 1]["Witnesses"]
            .as_array()
            .into_iter()
            .flatten(),
    );
    let costs = |witness: &serde_json::Value| {
        Vec::from_iter(
            witness["Costs"]
                .as_array()
                .into_iter()
                .flatten()
                .map(|it| it.as_i64().unwrap()),
        )
    };
    let least = witnesses.iter().map(|witness| costs(witness)).min();
    let optimal = witnesses
        .into_iter()
        .filter(|witness| Some(costs(witness)) == least)
        .map(|witness| {
            let atoms = witness["Value"]
                .as_array()
                .unwrap()
                .iter()
                .map(|atom| atom.as_str().unwrap().to_owned());
            plan(atoms, costs(witness).into_iter())
        });
    (calls.len() - 1, optimal.collect())
}

#[test]
fn step_by_step_gives_the_plans_of_the_unrolled_program() {
    let counts = check(300, step_programs(), |program, notes| {
        let (step, expected) = unrolled(program).map_err(failure)?;
        for optimization in [Optimization::Off, Optimization::Rules] {
            prop_assert_eq!(
                &built_in(input(program), optimization).map_err(failure)?,
                &expected
            );
        }
        notes.extend((step > 1 && !expected.is_empty()).then_some(Note::Has("a late plan")));
        Ok(())
    });
    assert!(counts.of(Note::Has("a late plan")) * 4 > counts.total);
}

#[test]
#[ignore = "needs clingo"]
fn clingo_agrees_on_the_last_step_and_its_plans() {
    let counts = check(250, step_programs(), |program, notes| {
        let expected = by_clingo(&[], &format!("{}{}", program.text, program.flat));
        prop_assert_eq!(
            &built_in(input(program), Optimization::Off).map_err(failure)?,
            &expected.1
        );
        prop_assert_eq!(&unrolled(program).map_err(failure)?, &expected);
        let without_facts = StepProgram {
            text: program.text.replace(FACTS, ""),
            ..program.clone()
        };
        let translation = Program::read(input(&without_facts))
            .and_then(|it| it.translate(&options(Optimization::Rules)));
        let output = translation.map_err(failure)?.to_text() + FACTS;
        notes.extend(output.contains("% -O:").then_some(Note::Has("a rewrite")));
        prop_assert_eq!(&by_clingo(&[], &output), &expected, "{}", output);
        // On such small facts the output keeps to the source, unless its tests are made to pass.
        let tests = output
            .lines()
            .filter(|line| line.starts_with("aux_pays"))
            .filter_map(|rule| rule.split([' ', '.']).next());
        let passed = String::from_iter(tests.map(|test| {
            format!(
                "#program {}. {test}.\n",
                if test.contains("(t)") {
                    "step(t)"
                } else {
                    "base"
                }
            )
        }));
        if !passed.is_empty() {
            notes.insert(Note::Has("a test"));
            prop_assert_eq!(
                &by_clingo(&[], &format!("{output}{passed}")),
                &expected,
                "{}",
                output
            );
        }
        Ok(())
    });
    assert!(
        counts.of(Note::Has("a rewrite")) * 5 > counts.total && counts.of(Note::Has("a test")) > 0
    );
}

fn solve(flags: &[&str], text: &str) -> Run {
    nfnsolve(&[&["--from", "clingo"], flags].concat(), text)
}

fn command(name: &str, flags: &[&str], text: &str) -> Run {
    nfn2dlp(&[&[name, "--from", "clingo"], flags].concat(), text)
}

#[test]
fn a_search_without_a_plan_says_how_far_it_came() {
    let endless =
        "#include <incmode>. #program step(t). { a(1..50,t) }. #program check(t). :- query(t).";
    solve(&["--time-limit", "1"], endless).fails(3, "So far, there is no answer set up to step ");
    solve(&["--max-atoms", "1000"], endless).fails(3, "there is no answer set up to step 19");
    let bounded = solve(&["-c", "imax=3"], WALK);
    assert!(
        bounded.err.contains("up to step 2")
            && bounded.err.contains("why --horizon 2")
            && bounded.ok().is_empty()
    );
    let hopeless = solve(
        &[],
        "#include <incmode>. #program check(t). :- t = 4. :- query(t).",
    );
    assert!(hopeless.err.contains("up to step 4") && hopeless.ok().is_empty());
    solve(&["-c", "imax=0"], WALK).fails(3, "not even step 0");
}

#[test]
fn a_step_may_not_redefine_an_atom_but_for_a_fact_or_an_external() {
    let steps = |base: &str, step: &str| {
        format!("#include <incmode>. #const imin=3. {base}\n#program step(t).\n{step}")
    };
    solve(&[], &steps("{ b }.", "a :- b.")).fails(1, "<stdin>:3:1");
    solve(&[], &steps("{ b }. a :- b.", "a.")).fails(1, "an earlier step has defined");
    assert_eq!(
        solve(&["--filter", "a"], &steps("a.", "a :- t = 2.")).ok(),
        "{a}\n"
    );
    assert_eq!(
        solve(
            &["--filter", "c"],
            &steps("#external e. c :- e.", "e :- t = 2.")
        )
        .ok(),
        "{c}\n"
    );
    assert_eq!(
        solve(
            &["--filter", "b,c"],
            &steps("{ b }. #external e. c :- e.", "e :- b, t = 2.")
        )
        .sets()
        .len(),
        2
    );
}

#[test]
fn a_constant_may_not_take_the_place_of_the_step() {
    for (constant, step) in [("t", "t"), ("t", "k"), ("k", "k")] {
        let source = format!(
            "#include <incmode>. #const {constant}=7. #program check({step}). :- query({step}), {step} < 2."
        );
        let complaint = format!("`{constant}` names the step");
        solve(&[], &source).fails(1, &complaint);
        solve(&["--horizon", "2"], &source).fails(1, &complaint);
    }
    solve(&["-c", "t=7"], WALK).fails(1, "`t` names the step");
}

#[test]
fn the_query_is_shown_and_may_be_declared_ahead() {
    for (rules, expected) in [
        (
            "#const imin=3. #program step(t). a(t).",
            "{a(1), a(2), query(2)}",
        ),
        (
            "#external query(0..5). a :- query(2). #program check(t). :- query(t), t < 2.",
            "{a, query(2)}",
        ),
        (
            "#const imin=2. a :- not b. b :- not a. :- b. #program step(t). #external a.",
            "{a, query(1)}",
        ),
        ("#external query(0..5). :- query(T), T < 2.", "{query(2)}"),
        (
            "#program check(t). #external query(0..t+1). :- query(t), t < 2.",
            "{query(2)}",
        ),
    ] {
        assert_eq!(
            solve(&[], &format!("#include <incmode>. {rules}"))
                .ok()
                .trim_end(),
            expected,
            "{rules}"
        );
    }
}

#[test]
fn a_loop_over_several_steps_is_no_verdict() {
    let source = "#include <incmode>. #const imin=3. #program step(t). #external e(t). p(t) :- e(t). e(t-1) :- p(t-1).";
    solve(&[], source).fails(3, "a loop over several steps");
}

#[test]
fn a_rule_sees_no_later_step() {
    let source =
        "#include <incmode>. #const imin=3. #program step(t). p(t) :- not p(t+1). #show p/1.";
    assert_eq!(solve(&[], source).ok(), "{p(1), p(2)}\n");
    solve(&["--horizon", "2"], source).fails(1, "looks at a later step");
    solve(
        &["--horizon", "2"],
        "#program step(t). p(t). q(t) :- not p(_).",
    )
    .fails(1, "may look at a later step");
    solve(
        &["--horizon", "2"],
        "p(5). #program step(t). p(t). q(X,t) :- p(X).",
    )
    .fails(1, "may look at a later step");
    assert_eq!(
        solve(
            &["--horizon", "2", "--filter", "q"],
            "#program step(t). p(t). q(X,t) :- p(X)."
        )
        .ok(),
        "{q(1,1), q(1,2), q(2,2)}\n"
    );
}

#[test]
fn a_rule_sees_no_query_of_a_later_step() {
    let three_steps = |rule: &str| {
        format!(
            "#include <incmode>. #const imin=3. #program step(t). a(t). #program check(t). {rule}"
        )
    };
    for (rule, expected) in [
        (":- query(_), not a(t).", "{a(1), a(2), query(2)}\n"),
        ("c(t) :- query(T).", "{a(1), a(2), c(2), query(2)}\n"),
        ("c(t) :- query(_).", "{a(1), a(2), c(2), query(2)}\n"),
    ] {
        assert_eq!(solve(&[], &three_steps(rule)).ok(), expected, "{rule}");
        assert_eq!(
            solve(&["--horizon", "2"], &three_steps(rule)).ok(),
            expected,
            "{rule}"
        );
    }
    for rule in ["c(t) :- not query(_).", "c(t) :- query(t+1)."] {
        solve(&["--horizon", "2"], &three_steps(rule)).fails(1, "at a later step");
    }
}

#[test]
#[ignore = "needs clingo"]
fn through_clingo_the_last_step_counts() {
    let three = "#include <incmode>. #const imin=3. #program step(t). a(t). { b(t) }. #show a/1. #show b/1.";
    let ends_badly =
        "#include <incmode>. #const istop=\"UNSAT\". #program step(t). a(t). :- t = 2.";
    for solver in [&[][..], &["--clingo", clingo_path()]] {
        let ask = |flags: &[&str], text| solve(&[solver, flags].concat(), text).ok();
        assert_eq!(
            ask(&["--format", "csv", "--filter", "a/1"], three),
            "a_1\n1\n2\n"
        );
        assert_eq!(ask(&["--format", "rows"], three).lines().count(), 4);
        assert_eq!(ask(&["--brave"], ends_badly), "");
        let folder = Folder::with(&[
            (
                "a.test.lp",
                &format!("{three}\n% test: a\n% expect: models 4"),
            ),
            (
                "b.test.lp",
                &format!("{ends_badly}\n% test: b\n% expect: unsatisfiable"),
            ),
        ]);
        folder.nfn2dlp(&[&["test"], solver].concat()).ok();
    }
}

#[test]
fn every_command_takes_a_horizon() {
    assert_eq!(solve(&[], WALK).ok(), PLAN);
    assert_eq!(
        solve(
            &["--horizon", "3"],
            &WALK.replace("#include <incmode>.", "")
        )
        .ok(),
        PLAN
    );
    assert!(
        command("ground", &["--horizon", "3", "--profile"], WALK)
            .ok()
            .contains("at(Y,t) :- go(Y,t).")
    );
    assert!(
        command(
            "verify",
            &["--horizon", "2", "--closed", "--scope", "1"],
            WALK
        )
        .ok()
        .starts_with("No difference")
    );
    for name in ["ground", "verify", "why", "wfs"] {
        command(name, &[], WALK).fails(3, "`--horizon N` takes the program at step N");
    }
    solve(&["--horizon", "3"], "a.").fails(2, "the program has no steps");
}

#[test]
fn an_unrolled_translation_takes_facts_later_also_for_dlv() {
    let (rules, facts) = (
        WALK.replace("edge(1,2). edge(2,3). edge(3,4).", ""),
        "edge(1,2). edge(2,3). edge(3,4).",
    );
    for (target, dialect) in [("clingo", "clingo"), ("dlv2", "clingo"), ("dlv", "dlv")] {
        let output = nfn2dlp(
            &[
                "--from",
                "clingo",
                "--horizon",
                "3",
                "--to",
                target,
                "--maxint",
                "9",
            ][..if target == "dlv" { 8 } else { 6 }],
            &rules,
        )
        .ok();
        assert!(!output.contains("#program"), "{output}");
        assert_eq!(
            nfnsolve(&["--from", dialect, "--filter", "go"], &(output + facts)).ok(),
            PLAN,
            "{target}"
        );
    }
}

#[test]
fn why_names_the_goal_of_a_horizon_that_is_too_short() {
    let explanation = command("why", &["--horizon", "2"], WALK).ok();
    assert!(
        explanation.contains(":- query(2), not at(4,2)."),
        "{explanation}"
    );
}

#[test]
fn verify_compares_steps_at_a_horizon() {
    let folder = Folder::with(&[
        ("old.lp", "#program step(t). { a(t) }. :- a(t)."),
        ("new.lp", "#program step(t). { a(t) }."),
    ]);
    assert_eq!(
        folder
            .nfn2dlp(&["verify", "old.lp", "--against", "new.lp", "--horizon", "1"])
            .code,
        1
    );
    assert_eq!(
        folder
            .nfn2dlp(&["verify", "old.lp", "--against", "old.lp", "--horizon", "1"])
            .code,
        0
    );
}

#[test]
fn a_test_file_has_a_horizon_for_all_cases_or_for_one() {
    let cases = "#include \"walk.lp\".\n% horizon: 3\n% test: three steps\n% expect: always go(3,2)\n\
        % test: too few\n% horizon: 2\n% expect: unsatisfiable\n";
    let stepwise = "#include \"walk.lp\".\n% test: step by step\n% expect: models 1\n";
    Folder::with(&[
        ("walk.lp", WALK),
        ("a.test.lp", cases),
        ("b.test.lp", stepwise),
    ])
    .nfn2dlp(&["test"])
    .ok();
}

#[test]
fn a_part_that_is_left_out_is_named() {
    let source = "#program setup. n(1..2).";
    assert!(
        command("why", &["--atom", "n(1)"], source)
            .ok()
            .contains("is in a part that is never grounded")
    );
    for run in [
        command("ground", &["--profile"], source),
        solve(&[], source),
        solve(&["--horizon", "1"], &format!("{WALK}{source}")),
    ] {
        assert!(
            run.err
                .contains("the rules under `#program setup.` are never grounded"),
            "{run:?}"
        );
    }
}

#[test]
fn check_names_each_slip_and_reads_ilp_files() {
    for (written, slip, lint) in [
        ("step(t)", "steps(t)", "ungrounded-part"),
        ("check(t)", "check(k)", "foreign-parameter"),
        ("t-1", "t+1", "wrong-step"),
        (":- go(Y,t)", ":- go(Y,T)", "wrong-step"),
        ("query(t), ", "", "missing-query"),
    ] {
        let folder = Folder::with(&[
            ("walk.ilp", &WALK.replace(written, slip)),
            ("other.ilp", "Maximize\n obj: x + 2 y\n"),
        ]);
        let run = folder.nfn2dlp(&["check", "--format", "short", "."]);
        assert!(
            run.out.contains(lint) && !run.out.contains("other.ilp"),
            "{slip}: {run:?}"
        );
    }
    assert_eq!(
        command("check", &["--warn", "undefined-predicate"], WALK).ok(),
        ""
    );
}

#[test]
fn a_helper_carries_its_part_s_parameters_unless_it_is_the_same_at_each_step() {
    let rule = "#program step(t). { at(X,t) } :- n(X). :- at(X,t), at(Y,t), k(X,A), k(Y,B), l(A,B), X != Y.
        { on(X,Y,t) } :- l(X,Y). :- on(X,Z,t), on(Y,Z,t), X != Y.";
    let output = nfn2dlp(
        &["--from", "clingo", "-O"],
        &format!("#include <incmode>. {rule}"),
    )
    .ok();
    let (steps, base) = output.split_once("#program base.").unwrap();
    let heads = |text: &str| {
        Vec::from_iter(
            text.lines()
                .filter(|line| line.starts_with("aux_"))
                .map(|line| line.split(" :- ").next().unwrap().to_owned()),
        )
    };
    assert!(
        !heads(base).is_empty() && heads(base).iter().all(|head| !head.contains("t)")),
        "{output}"
    );
    assert!(
        !heads(steps).is_empty() && heads(steps).iter().all(|head| head.contains("t)")),
        "{output}"
    );
    let driven = format!("#script (python)\ndef main(control): pass\n#end.\n{rule}");
    let output = nfn2dlp(&["--from", "clingo", "-O"], &driven).ok();
    assert!(
        output.contains("% -O:") && heads(&output).iter().all(|head| head.contains("t)")),
        "{output}"
    );
}

#[test]
#[ignore = "needs the workloads and clingo"]
fn workloads_robots_ground_far_smaller_under_the_optimiser() {
    let folder = folder_named_by("NFN2DLP_WORKLOADS");
    let facts = run_in(
        root(),
        python(),
        &[&format!("{folder}/facts"), "robots", "9"],
        "",
    )
    .ok();
    let source = read(&format!("{folder}/steps/robots.lp"));
    let output = nfn2dlp(&["--from", "clingo", "-O"], &source).ok();
    let flags = ["--mode=gringo", "-c", "imin=12", "-c", "imax=12"];
    let [before, after] = [&source, &output].map(|rules| {
        rule_bytes(&run_in(root(), clingo_path(), &flags, format!("{facts}{rules}")).ok())
    });
    assert!(5 * after < before, "{before} to {after}");
}

/// Each with the flags that bound it.
const PUBLIC_PLANS: [&str; 10] = [
    "clingo/tests/istop.lp",
    "clingo/tests/show.lp",
    "clingo/tests/elevator.lp",
    "clingo/examples/gringo/toh/tohE.lp clingo/examples/gringo/toh/tohI.lp",
    "clingo/examples/clingo/iclingo/incmode-int.lp clingo/examples/clingo/iclingo/example.lp",
    "clingo/examples/clingo/15puzzle/encoding.lp clingo/examples/clingo/15puzzle/instance1.lp -c imax=7",
    "clingo/examples/clingo/solitaire/solitaire.lp clingo/examples/clingo/solitaire/instance.lp -c imax=4",
    "clingo/examples/clingo/unblock/unblock.lp clingo/examples/clingo/unblock/inst1.lp",
    "wild/asprilo/m/encoding.ilp wild/asprilo/examples/x4_y4_n16_r2_s3_ps1_pr2_u4_o2_N1.lp",
    "wild/asprilo/abc/encoding-b.ilp wild/asprilo/examples/x2_y2_n4_r2_s2_ps1_pr2_u4_o2_N1.lp",
];

#[test]
#[ignore = "needs the corpora and clingo"]
fn corpora_with_steps_give_clingo_s_plans() {
    let folder = folder_named_by("NFN2DLP_CORPORA");
    for run in PUBLIC_PLANS {
        let arguments = Vec::from_iter(run.split(' ').map(|word| {
            if word.contains('/') {
                format!("{folder}/{word}")
            } else {
                word.to_owned()
            }
        }));
        let arguments = Vec::from_iter(arguments.iter().map(String::as_str));
        let expected = by_clingo(&arguments, "");
        assert_eq!(
            by_clingo(&[], &nfn2dlp(&[&arguments[..], &["-O"]].concat(), "").ok()),
            expected,
            "{run}"
        );
        let found = BTreeSet::from_iter(
            nfnsolve(&arguments, "")
                .sets()
                .into_iter()
                .map(BTreeSet::from_iter),
        );
        assert_eq!(
            found,
            expected.1.into_iter().map(|(atoms, _)| atoms).collect(),
            "{run}"
        );
    }
}
