//! Steering and stopping a search, with the real clingo and with stand-ins for DLV.
#![cfg(unix)]

use std::io::{BufRead, BufReader};
use std::os::unix::fs::PermissionsExt;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use crate::support::*;

/// The best cost, 1, is soon found and never proved.
const PIGEONS: &str =
    "p(1..14). h(1..13). { in(P,H) : h(H) } 1 :- p(P). :- in(P,H), in(Q,H), P < Q.
    :~ p(P), not in(P,_). [1,P]";
const HOPELESS: &str = "1 { in(P,1..19) } :- P = 1..20. :- in(P,H), in(Q,H), P < Q.";

fn with_clingo(flags: &[&str], source: &str) -> Run {
    nfnsolve(
        &[&["--from", "clingo", "--clingo", clingo_path()], flags].concat(),
        source,
    )
}

/// A folder with the program `in.lp`, and the shell script `solver`.
fn folder_with_solver(source: &str, script: &str) -> Folder {
    let folder = Folder::with(&[
        ("in.lp", source),
        ("text", &format!("#!/bin/sh\n{script}\n")),
    ]);
    std::fs::set_permissions(folder.path().join("text"), PermissionsExt::from_mode(0o755)).unwrap();
    // A file that this process has had open for writing may be busy, so another one makes the copy.
    run_in(folder.path(), "cp", &["text", "solver"], "").ok();
    folder
}

fn start(folder: &Folder, arguments: &[&str]) -> Child {
    let mut command = Command::new(NFNSOLVE);
    command
        .current_dir(folder.path())
        .arg("in.lp")
        .args(arguments);
    command
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

fn wait_until(condition: impl Fn() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < PATIENCE);
        std::thread::sleep(Duration::from_millis(10));
    }
}

fn has_written(folder: &Folder, name: &str, text: &str) -> bool {
    std::fs::read_to_string(folder.path().join(name)).is_ok_and(|written| written.contains(text))
}

fn signal(name: &str, child: &Child) {
    run_in(
        root(),
        "sh",
        &["-c", &format!("kill -{name} {}", child.id())],
        "",
    )
    .ok();
}

#[test]
fn the_built_in_search_stops_at_the_time_limit() {
    let limit = ["--time-limit", "0.2"];
    let run = nfnsolve(&limit, HOPELESS);
    assert!(!run.err.contains("no answer set"));
    run.fails(3, "not final");
    let run = nfnsolve(
        &[&limit[..], &["--format", "json"]].concat(),
        "{ p(1..40) }.",
    );
    let result: serde_json::Value = serde_json::from_str(&run.out).unwrap();
    assert_eq!((run.code, &result["final"]), (3, &false.into()));
    nfn2dlp(&[&["verify"], &limit[..]].concat(), HOPELESS).fails(3, "not final");
    nfnsolve(&["--time-limit", "soon"], "a.").fails(2, "seconds");
}

#[test]
#[ignore = "needs clingo"]
fn a_time_limit_gives_the_best_so_far() {
    for flags in [
        ["--time-limit", "3"],
        ["--clingo-options", "--time-limit=3"],
        ["--clingo-options", "--solve-limit=9999"],
    ] {
        let run = with_clingo(&flags, PIGEONS);
        assert!(run.code == 3 && run.err.contains("not final"), "{run:?}");
        assert!(
            run.out.lines().count() == 2 && run.out.contains("}\nCost: "),
            "{run:?}"
        );
    }
    with_clingo(&["--time-limit", "1", "--cautious"], PIGEONS).fails(3, "not final");
    with_clingo(&["--clingo-options", "--solve-limit=1"], HOPELESS).fails(3, "not final");
}

#[test]
#[ignore = "needs clingo"]
fn ctrl_c_gives_the_best_so_far() {
    let folder = folder_with_solver(PIGEONS, &format!("'{}' \"$@\" | tee seen", clingo_path()));
    let child = start(&folder, &["--clingo", "./solver"]);
    wait_until(|| has_written(&folder, "seen", "Optimization: 1\n"));
    signal("INT", &child);
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(3));
    assert!(output.stdout.ends_with(b"}\nCost: 1\n"), "{output:?}");
}

#[test]
#[ignore = "needs clingo and Python"]
fn a_terminal_shows_each_better_cost() {
    let folder = Folder::with(&[("in.lp", "{ p(1..3) }. :~ not p(X), X = 1..3. [1,X]")]);
    let in_terminal = "import pty, sys; pty.spawn(sys.argv[1:])";
    let arguments = [
        "-c",
        in_terminal,
        NFNSOLVE,
        "in.lp",
        "--clingo",
        clingo_path(),
    ];
    let shown = run_in(folder.path(), python(), &arguments, "").ok();
    assert!(
        shown.contains("Best cost so far: 3") && shown.contains("Best cost so far: 0"),
        "{shown}"
    );
}

#[test]
#[ignore = "needs clingo"]
fn optima_stream() {
    let folder = Folder::with(&[("in.lp", "{ p(1..40) }. a. :~ a. [1]")]);
    let mut child = start(&folder, &["--clingo", clingo_path()]);
    let lines = BufReader::new(child.stdout.take().unwrap()).lines();
    let first: std::collections::BTreeSet<String> = lines.take(2000).map(Result::unwrap).collect();
    assert_eq!(first.len(), 1001);
    assert!(child.wait().unwrap().success());
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "needs clingo"]
fn clingo_never_outlives_us() {
    for name in ["TERM", "HUP", "KILL"] {
        let folder = folder_with_solver(
            HOPELESS,
            &format!(
                "cat > input; '{}' input & echo $! > pid; wait",
                clingo_path()
            ),
        );
        let mut child = start(&folder, &["--clingo", "./solver"]);
        wait_until(|| has_written(&folder, "pid", "\n"));
        signal(name, &child);
        assert!(!child.wait().unwrap().success());
        let status = format!("/proc/{}/status", folder.read("pid").trim());
        wait_until(|| {
            std::fs::read_to_string(&status).map_or(true, |status| status.contains("zombie"))
        });
    }
}

#[test]
#[ignore = "needs clingo"]
fn clingo_s_messages_point_at_the_source() {
    let run = with_clingo(
        &[],
        "(a, b) v (c, d) :- e v f.  d(0).\n\n\n\n\n\n\n\n\n\n\n  p(1/X) :- d(X).",
    );
    assert!(
        run.err.contains("<stdin>:12:3: info: operation undefined"),
        "{run:?}"
    );
}

#[test]
#[ignore = "needs clingo"]
fn options_reach_clingo() {
    let options = |options, source| with_clingo(&["--clingo-options", options], source);
    for count in [
        "1",
        "-n 1",
        "--models=1",
        "-t 2 -n1",
        "--configuration=crafty 1",
    ] {
        assert_eq!(options(count, "a; b.").sets().len(), 1, "{count}");
    }
    assert_eq!(options("-t 2", "a; b.").sets().len(), 2);
    let weighted = "a; b. :~ a. [1] :~ b. [2]";
    assert_eq!(options("--opt-mode=opt", weighted).ok(), "{a}\nCost: 1\n");
    assert_eq!(
        options("--opt-mode=enum", weighted)
            .ok()
            .matches("Cost: ")
            .count(),
        2
    );
    options("-V0", "a.").fails(2, "changes what clingo prints");
    options("-e brave", "a.").fails(2, "`--brave`");
    options("--no-such-option", "a.").fails(2, "unknown option");
    assert_eq!(
        with_clingo(&["--brave"], "a; b; c. :~ c. [1]").ok(),
        "{a, b}\n"
    );
}

#[test]
#[ignore = "needs clingo"]
fn the_case_of_an_option_s_value_does_not_matter() {
    let solve = |options| with_clingo(&["--clingo-options", options], "1 { a; b }. :~ a. [1]");
    for options in [
        "--opt-mode=ENUM",
        "--opt-mode Enum,1",
        "--opt-mode=IGNORE,1",
    ] {
        assert_eq!(solve(options).sets().len(), 3, "{options}");
    }
    for options in ["--enum-mode=Brave", "-eCAUTIOUS"] {
        solve(options).fails(2, "`--brave`");
    }
    with_clingo(&["--brave", "--clingo-options", "--opt-mode=OPT"], "a.")
        .fails(2, "all answer sets");
}

fn with_stand_in(flag: &str, source: &str, output: &str, flags: &[&str]) -> (Run, Folder) {
    let folder = folder_with_solver(
        source,
        &format!("cat > input; echo \"$@\" > arguments; printf '{output}'"),
    );
    (
        folder.nfnsolve(&[&["in.lp", flag, "./solver"], flags].concat()),
        folder,
    )
}

#[test]
fn the_result_of_a_clingo_that_always_exits_0_is_read_from_its_output() {
    let solve = |models: &str, flags: &[&str]| {
        let output = format!(
            "Solving...\\nAnswer: 1\\na\\nAnswer: 2\\nb\\nSATISFIABLE\\n\\nModels       : {models}\\n"
        );
        let (run, _) = with_stand_in("--clingo", "{ a; b }.", &output, flags);
        (run.code, run.out.lines().count())
    };
    assert_eq!(solve("2", &[]), (0, 2));
    assert_eq!(solve("2+", &[]), (3, 2));
    assert_eq!(solve("2+", &["-n", "3"]), (3, 2));
    assert_eq!(solve("2+", &["--brave"]), (3, 0));
    assert_eq!(solve("2+", &["--clingo-options", "3"]), (3, 2));
    assert_eq!(
        solve("2+", &["--clingo-options", "2 --solve-limit=9"]),
        (0, 2)
    );
}

#[test]
#[ignore = "needs clingo's Python package"]
fn clingo_as_a_python_module_is_final_only_when_it_is() {
    let queens = "{ q(R,1..8) } = 1 :- R = 1..8. :- q(R,C), q(S,C), R < S.
        :- q(R,C), q(S,D), R < S, S-R = |C-D|.";
    let folder = folder_with_solver(queens, &format!("exec '{}' -m clingo \"$@\"", python()));
    let solve =
        |options| folder.nfnsolve(&["in.lp", "--clingo=./solver", "--clingo-options", options]);
    assert_eq!(solve("--solve-limit=1000000").sets().len(), 92);
    let run = solve("--solve-limit=100");
    assert!(run.code == 3 && run.out.lines().count() < 92, "{run:?}");
    folder.write("broken.lp", "p(X).");
    solve("--solve-limit=100 broken.lp").fails(2, "unsafe");
}

#[test]
fn clingo_gets_options_that_version_6_takes_too() {
    let (run, folder) = with_stand_in("--clingo", "a.", "Answer: 1\\na\\nSATISFIABLE\\n", &[]);
    assert_eq!(run.ok(), "{a}\n");
    assert_eq!(folder.read("arguments"), "--models=0 -Wno-atom-undefined\n");
}

/// The output has the form of clingo-dl 1.5.0's.
#[test]
fn a_theory_s_assignment_is_printed_with_its_answer_set() {
    let solve = |rules: &str, output: &str, flags| {
        let source = format!("{{ a }}. &diff{{ x-y }} <= -3 :- a. &diff{{ 0-x }} <= -1. {rules}");
        with_stand_in("--clingo", &source, &output.replace('|', "\\n"), flags)
            .0
            .ok()
    };
    let two = "Answer: 1||Assignment:|x=1|Answer: 2|a|Assignment:|x=1 y=4|SATISFIABLE|";
    assert_eq!(
        solve("", two, &[]),
        "{}\nAssignment: x=1\n{a}\nAssignment: x=1 y=4\n"
    );
    assert_eq!(solve("", two, &["-n", "1"]), "{}\nAssignment: x=1\n");
    assert_eq!(solve("", two, &["--brave"]), "{a}\n");
    let json = solve("", two, &["--format", "json"]);
    let json: serde_json::Value = serde_json::from_str(&json).unwrap();
    assert_eq!(
        json["answer_sets"][1]["assignment"],
        serde_json::json!(["x=1", "y=4"])
    );
    let optimum = "Answer: 1|a|Assignment:|x=1 y=4|Optimization: 0|OPTIMUM FOUND|";
    assert_eq!(
        solve(":~ not a. [1]", optimum, &[]),
        "{a}\nAssignment: x=1 y=4\nCost: 0\n"
    );
    assert_eq!(
        solve("", "Answer: 1|a|Answer: 2||SATISFIABLE|", &[]),
        "{a}\n{}\n"
    );
}

#[test]
fn dlv2_gets_asp_core_2_and_its_answers_are_read() {
    let solve = |source, output, flags| with_stand_in("--dlv2", source, output, flags);
    let (run, folder) = solve("a; b.", "{b, aux_or_1}\\n{a}\\n", &[]);
    assert_eq!(run.ok(), "{b}\n{a}\n");
    assert_eq!(
        [folder.read("input"), folder.read("arguments")],
        ["a | b.\n", "--stdin --silent -n0\n"]
    );
    solve("a. :- a.", "INCOHERENT\\n", &[])
        .0
        .fails(0, "no answer set");
    solve("a.", "", &[]).0.fails(2, "failed");

    let weighted = "a; b; c. :~ c. [1@1]";
    let output = "{c}\\nCOST 1@1\\n{a}\\nCOST 0@1\\nOPTIMUM\\n{b}\\nCOST 0@1\\n{a}\\nCOST 0@1\\n";
    assert_eq!(
        solve(weighted, output, &[]).0.ok(),
        "{a}\nCost: 0@1\n{b}\nCost: 0@1\n"
    );
    assert_eq!(solve(weighted, output, &["--brave"]).0.ok(), "{a, b}\n");
}

/// The orders are those of `WaspFacade::solve` in DLV2's solver.
#[test]
fn each_of_dlv2_s_optima_gets_its_cost() {
    let solve = |output: &str, flags| {
        let output = output.replace('|', "\\n");
        with_stand_in(
            "--dlv2",
            "a; b; c. :~ c. [2@1] :~ not c. [1@1]",
            &output,
            flags,
        )
    };
    let both = "{b}\nCost: 1@1\n{a}\nCost: 1@1\n";
    let improving = "{c}|COST 2@1|{a}|COST 1@1|{b}|{a}|OPTIMUM|";
    let only_optima = "{b}|{a}|COST 1@1|OPTIMUM|";
    for output in [improving, only_optima] {
        assert_eq!(solve(output, &[]).0.ok(), both);
        assert_eq!(solve(output, &["--brave"]).0.ok(), "{a, b}\n");
    }
    let (run, folder) = solve("{c}|COST 2@1|{a}|COST 1@1|OPTIMUM|", &["-n", "1"]);
    assert_eq!(run.ok(), "{a}\nCost: 1@1\n");
    assert_eq!(folder.read("arguments"), "--stdin --silent -n1\n");
    // No weak constraint may have a ground instance.
    assert_eq!(solve("{b}|{a}|", &[]).0.ok(), "{b}\n{a}\n");
}

#[test]
fn classic_dlv_is_told_where_magic_sets_bound_a_recursion() {
    let source = "n(z). n(s(X)) :- n(X). n(s(z))?";
    let (run, folder) = with_stand_in("--dlv", source, "{n(s(z))}\\n", &[]);
    assert_eq!(run.ok(), "n(s(z)) is cautiously true.\n");
    assert_eq!(folder.read("arguments"), "-silent -nofinitecheck --\n");
    assert!(
        nfn2dlp(&["--to", "dlv"], source)
            .ok()
            .contains("-nofinitecheck")
    );
    let (_, folder) = with_stand_in("--dlv", "n(z). n(s(X)) :- n(X).", "", &[]);
    assert_eq!(folder.read("arguments"), "-silent --\n");
}

#[test]
fn a_hang_up_is_ignored_under_nohup() {
    let folder = folder_with_solver("a.", "cat > input; kill -HUP $PPID; sleep 0.2; echo '{a}'");
    let run = run_in(
        folder.path(),
        "nohup",
        &[NFNSOLVE, "in.lp", "--dlv", "./solver"],
        "",
    );
    assert_eq!(run.ok(), "{a}\n");
}

#[test]
fn a_solver_that_has_closed_its_output_is_stopped_too() {
    let folder = folder_with_solver("a.", "exec >&-; sleep 1000");
    folder
        .nfnsolve(&["in.lp", "--dlv", "./solver", "--time-limit", "0.2"])
        .fails(3, "not final");
}

#[test]
#[ignore = "needs clingo"]
fn only_a_proved_optimum_is_final() {
    for options in ["--opt-stop=5", "--solve-l=100", "--opt-mode=opt 1"] {
        let run = with_clingo(&["--clingo-options", options], PIGEONS);
        assert!(run.code == 3 && run.err.contains("not final"), "{run:?}");
    }
    let improving = "{ p(1..3) }. :~ not p(X), X = 1..3. [1,X]";
    let run = with_clingo(
        &["-n", "1", "--clingo-options", "--opt-mode=opt"],
        improving,
    );
    assert!(run.ok().ends_with("Cost: 0\n"));
    with_clingo(&["--clingo-options", "--enum=brave"], "a.").fails(2, "`--brave`");
    let (run, _) = with_stand_in("--dlv2", "a. :~ a. [1@1]", "{a}\\nCOST 1@1\\n", &[]);
    assert_eq!((run.code, &*run.out), (3, "{a}\nCost: 1@1\n"));
}

#[test]
#[ignore = "needs clingo"]
fn costs_count_wherever_they_come_from() {
    let steps = "#include <incmode>. #const imin=3. #program step(t). { q(t) }. :~ not q(t). [1,t]
        #program check(t). #external query(t). #show q/1.";
    let folder = Folder::with(&[
        ("in.lp", "{ a }."),
        ("costs.lp", ":~ not a. [1]"),
        ("steps.lp", steps),
    ]);
    let solve = |arguments: &[&str]| {
        folder
            .nfnsolve(&[&["--clingo", clingo_path()], arguments].concat())
            .ok()
    };
    assert_eq!(
        solve(&["in.lp", "--clingo-options", "costs.lp"]),
        "{a}\nCost: 0\n"
    );
    assert!(solve(&["steps.lp"]).ends_with("{q(1), q(2)}\nCost: 0\n"));
    assert_eq!(solve(&["steps.lp"]).matches("Cost").count(), 1);
}
