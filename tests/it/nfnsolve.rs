//! `nfnsolve`'s flags, and how it talks to other solvers.

use crate::support::{clingo_path, nfnsolve};

const MENU: &str =
    "guest(1). drink(tea) v drink(milk). sweet :- drink(tea) v drink(milk). row([1,2]).";

fn check_flags(solver: &[&str]) {
    let solve = |flags: &[&str]| nfnsolve(&[flags, solver].concat(), MENU);
    assert_eq!(
        solve(&[]).sets(),
        [
            ["drink(milk)", "guest(1)", "row([1,2])", "sweet"],
            ["drink(tea)", "guest(1)", "row([1,2])", "sweet"]
        ]
    );
    assert_eq!(solve(&["-n", "1"]).sets().len(), 1);
    assert_eq!(
        solve(&["--filter", "guest,sweet/0,drink/2"]).ok(),
        "{guest(1), sweet}\n".repeat(2)
    );
    assert_eq!(
        solve(&["--brave", "--no-facts"]).ok(),
        "{drink(milk), drink(tea), sweet}\n"
    );
    assert_eq!(solve(&["--cautious", "--no-facts"]).ok(), "{sweet}\n");
    assert_eq!(
        solve(&["--query", "drink(tea)"]).ok(),
        "drink(tea) is cautiously false.\n"
    );
    assert_eq!(
        solve(&["--query", "drink(X)?", "--brave"]).ok(),
        "drink(milk)\ndrink(tea)\n"
    );
    assert_eq!(
        solve(&["--query", "row([_|T]), sweet"]).ok(),
        "row([_|[2]]), sweet\n"
    );
    let json = |flags: &[&str]| {
        serde_json::from_str::<serde_json::Value>(
            &solve(&[flags, &["--format", "json"]].concat()).ok(),
        )
        .unwrap()
    };
    assert_eq!(
        json(&["--filter", "sweet"])["answer_sets"],
        serde_json::json!([{ "atoms": ["sweet"] }, { "atoms": ["sweet"] }])
    );
    assert_eq!(json(&["--query", "sweet"])["holds"], true);
    nfnsolve(solver, "a. :- a.").fails(0, "no answer set");
}

#[test]
fn the_flags_work_with_the_built_in_evaluator() {
    check_flags(&[]);
    nfnsolve(&["--query", "drink("], MENU).fails(2, "--query:1:");
}

#[test]
#[ignore = "needs clingo"]
fn the_flags_work_with_clingo() {
    check_flags(&["--clingo", clingo_path()]);
}

#[test]
#[ignore = "needs clingo"]
fn clingo_s_optima_costs_and_errors_come_through() {
    let solve = |source| nfnsolve(&["--clingo", clingo_path(), "--no-facts"], source);
    let optima = solve("p(1). p(2). a v b v c. :~ p(X). [1:1] :~ c. [5:1]").ok();
    assert!(
        optima.matches("Cost: 2\n").count() == 2
            && optima.contains("{a}")
            && optima.contains("{b}"),
        "{optima}"
    );
    assert_eq!(solve("a v b. :~ a. [1@1]").ok(), "{b}\nCost: 0\n");
    assert_eq!(solve("a v b. :~ c. [1@1]").sets(), [["a"], ["b"]]);
    solve("&undeclared { a }.").fails(2, "no definition found for theory atom");
}

#[test]
fn consequences_are_found_without_enumerating() {
    let source = "n(1..3000). in(X) v out(X) :- n(X). some :- in(X). some :- out(X).";
    assert_eq!(
        nfnsolve(&["--cautious", "--no-facts"], source).ok(),
        "{some}\n"
    );
    assert_eq!(
        nfnsolve(&["--brave", "--no-facts"], source).sets()[0].len(),
        6001
    );
}

#[test]
fn what_is_not_covered_is_no_verdict() {
    for (source, construct) in [
        ("#script (python)\n#end.", "scripts"),
        ("&sum { a }.", "theory atoms"),
        ("p(@f(1)).", "calls of scripts"),
    ] {
        let run = nfnsolve(&[], source);
        assert!(run.err.contains("nfnsolve --clingo"));
        run.fails(3, construct);
    }
    nfnsolve(&[], "p(2147483647). q(X+1) :- p(X).").fails(3, "overflow");
}

/// No DLV binary is at hand, so a script replays its output format.
#[cfg(unix)]
mod dlv_stand_in {
    use std::os::unix::fs::PermissionsExt;

    use crate::support::{Folder, Run, run_in};

    fn solve(script: &str, flags: &[&str]) -> (Run, Folder) {
        let source = "row([1,2]). name(\"a, b\"). (x, y) v z.";
        let folder = Folder::with(&[
            ("in.nfn", source),
            (
                "text",
                &format!("#!/bin/sh\ncat > input\nprintf '%s\\n' \"$@\" > arguments\n{script}\n"),
            ),
        ]);
        std::fs::set_permissions(
            folder.path().join("text"),
            std::fs::Permissions::from_mode(0o755),
        )
        .unwrap();
        // A file that this process has had open for writing may be busy, so another one makes the copy.
        run_in(folder.path(), "cp", &["text", "my dlv"], "").ok();
        (
            folder.nfnsolve(&[&["in.nfn", "-d", "./my dlv"], flags].concat()),
            folder,
        )
    }

    const TWO_SETS: &str = r#"echo 'DLV [build BEN/Dec 17 2012   gcc 4.6.1]'; echo
echo '{row([1,2]), name("a, b"), y, x, aux_head_1}'; echo '{z, row([1,2]), name("a, b")}'"#;

    #[test]
    fn answers_are_sorted_without_generated_atoms() {
        let (run, folder) = solve(
            TWO_SETS,
            &["-n", "5", "--dlvoptions", "-nofacts '-x=a b' $HOME;"],
        );
        assert_eq!(
            run.ok(),
            "{name(\"a, b\"), row([1,2]), x, y}\n{name(\"a, b\"), row([1,2]), z}\n"
        );
        assert_eq!(
            folder.read("arguments"),
            "-silent\n-n=5\n-nofacts\n-x=a b\n$HOME;\n--\n"
        );
        assert!(
            folder.read("input").contains("row([1,2]).") && folder.read("input").contains("x v z.")
        );
    }

    #[test]
    fn queries_and_costs_are_read() {
        assert_eq!(
            solve(TWO_SETS, &["--query", "z", "--brave"]).0.ok(),
            "z is bravely true.\n"
        );
        assert_eq!(
            solve(TWO_SETS, &["--query", "z"]).0.ok(),
            "z is cautiously false.\n"
        );
        assert_eq!(
            solve(TWO_SETS, &["--query", "row([H|T])"]).0.ok(),
            "row([1,2])\n"
        );
        assert_eq!(
            solve(
                "echo 'Best model: {z}'; echo 'Cost ([Weight:Level]): <[2:1]>'",
                &[]
            )
            .0
            .ok(),
            "{z}\n"
        );
    }

    #[test]
    fn a_solver_that_never_ends_is_stopped_after_enough_answers() {
        assert_eq!(solve("exec yes '{z}'", &["-n", "2"]).0.ok(), "{z}\n{z}\n");
    }

    #[test]
    fn failures_carry_the_solver_s_message() {
        solve("echo 'line 1: syntax error.' >&2; exit 1", &[])
            .0
            .fails(2, "line 1: syntax error.");
        solve("true", &[]).0.fails(0, "no answer set");
        crate::support::nfnsolve(&["--dlv", "./missing"], "a.").fails(2, "cannot start ./missing");
    }
}

#[test]
fn a_dense_relation_loses_and_gains_no_row() {
    let program = "less(X,X+1) :- X = 1..99. less(X,Z) :- less(X,Y), less(Y,Z).";
    let pairs =
        (1..=100).flat_map(|low| (low + 1..=100).map(move |high| format!("less({low},{high})")));
    assert_eq!(
        nfnsolve(&[], program).sets(),
        crate::support::sorted(vec![pairs.collect()])
    );
}
