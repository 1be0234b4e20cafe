//! Very deep and very long input works, or is refused with the name of its limit.

use std::process::{Command, Stdio};

use crate::support::{NFN2DLP, NFNSOLVE, nfn2dlp, nfnsolve};

const COMMANDS: [&[&str]; 10] = [
    &[],
    &["--strategy", "rewrite"],
    &["--to", "dlv"],
    &["check"],
    &["fmt"],
    &["analyze"],
    &["ground"],
    &["wfs"],
    &["wfs", "--method", "slg"],
    &["verify", "--trials", "1"],
];

fn nest(open: &str, core: &str, close: &str, depth: usize) -> String {
    [open.repeat(depth), core.to_owned(), close.repeat(depth)].concat()
}

/// Each source derives `ok`.
fn works_everywhere(source: &str) {
    for command in COMMANDS {
        let run = nfn2dlp(command, source);
        assert_eq!(run.code, 0, "{command:?}: {:.300}", run.err);
    }
    assert_eq!(nfnsolve(&["--filter", "ok"], source).ok(), "{ok}\n");
    assert_eq!(
        nfnsolve(&["--filter", "ok"], &nfn2dlp(&[], source).ok()).ok(),
        "{ok}\n"
    );
}

#[test]
fn deep_terms_work() {
    works_everywhere(&format!(
        "p({}). ok :- p({}).",
        nest("f(", "a", ")", 1000),
        nest("f(", "_", ")", 1000)
    ));
    works_everywhere(&format!("ok :- 1 = {}.", nest("(", "1", ")", 1000)));
}

#[test]
fn deep_groups_work() {
    works_everywhere(&format!(
        "a(1). ok :- a(X), {}.",
        nest("(b(X) v (not c(X), ", "a(X)", "))", 500)
    ));
    works_everywhere(&format!("a. ok :- {}.", nest("(", "a", ")", 1000)));
    assert_eq!(
        nfnsolve(
            &[],
            &format!(":- b. {}.", nest("(a, (b v ", "ok", "))", 500))
        )
        .ok(),
        "{a, ok}\n"
    );
}

#[test]
fn long_lists_sums_and_bodies_work() {
    works_everywhere(&format!("p([{}0]). ok :- p([1|_]).", "1,".repeat(9_999)));
    works_everywhere(&format!("ok :- 5000 = 1{}.", "+1".repeat(4_999)));
    let atoms: Vec<String> = (0..3000).map(|index| format!("a{index}")).collect();
    works_everywhere(&format!(
        "{}. ok :- {}.",
        atoms.join(". "),
        atoms.join(", ")
    ));
}

#[test]
fn a_query_walks_a_list_of_ten_thousand() {
    let source = format!(
        "among(X,[H|T]) :- X = H v among(X,T). among(0,[{}0])?",
        "1,".repeat(9_999)
    );
    assert!(
        nfnsolve(&[], &source)
            .ok()
            .ends_with("is cautiously true.\n")
    );
    assert!(
        nfn2dlp(&["wfs"], &source)
            .ok()
            .starts_with("True: {among(0,[1,")
    );
    assert!(
        nfn2dlp(&["analyze"], &source)
            .ok()
            .contains("finitely recursive query: yes")
    );
}

#[test]
fn past_a_limit_comes_a_refusal_that_names_it() {
    let huge = 200_000;
    for (source, limit) in [
        (format!("p({}).", nest("f(", "a", ")", huge)), "20000"),
        (format!("p({}).", nest("|", "1", "|", huge)), "20000"),
        (format!("p({}1).", "-".repeat(huge)), "20000"),
        (format!("p(1{}).", "+1".repeat(huge)), "20000"),
        (format!("p([{}0]).", "1,".repeat(huge)), "20000"),
        (format!("a :- {}.", nest("(", "b", ")", 3000)), "2000"),
    ] {
        nfn2dlp(&[], &source).fails(3, &format!("limit of {limit}"));
        nfn2dlp(&["fmt"], &source).fails(3, "limit of");
    }
}

#[test]
fn a_runaway_is_stopped_at_its_rule() {
    for source in [
        "a.\nn(0). n(X+1) :- n(X).",
        "a.\nn(z). n(s(X)) :- n(X).",
        "a.\nn(1..1000000000).",
        "a.\nn(1). n(X+Y) :- n(X), n(Y).",
        "a.\nn(a). n(f(X,X)) :- n(X).",
    ] {
        for command in [&["ground"][..], &["wfs"], &["wfs", "--method", "slg"]] {
            nfn2dlp(&[command, &["--max-atoms", "50000"]].concat(), source).fails(3, "<stdin>:2:");
        }
        nfnsolve(&["--max-atoms", "50000"], source).fails(3, "this rule kept growing");
        nfn2dlp(&[], source).ok();
    }
}

#[test]
fn steps_count_only_where_rules_make_new_terms() {
    let facts: String = (0..70).map(|number| format!("p({number}). ")).collect();
    let search = |last_test: &str| {
        let source = format!("{facts}found :- p(X), p(Y), p(Z), X < Y, {last_test}. found?");
        nfn2dlp(&["wfs", "--method", "slg", "--max-atoms", "1000"], &source)
    };
    assert_eq!(search("Y < Z, Z < X").ok(), "True: {}\nUndefined: {}\n");
    search("Y < Z, Z+1 < X").fails(3, "used up the steps");
}

#[test]
fn long_chains_need_no_deep_stack() {
    let source = "next(X,X+1) :- X = 1..50000. win(X) :- next(X,Y), not win(Y). win(X) :- win(X).";
    for method in ["remainder", "alternating", "top-down", "slg"] {
        assert_eq!(
            nfn2dlp(&["wfs", "--method", method, "--query", "win(2)"], source).ok(),
            "True: {win(2)}\nUndefined: {}\n"
        );
    }
}

/// From 65,536 rows on, a table's lookups are fetched ahead in batches.
#[test]
fn large_tables_give_the_same_answers() {
    const COUNT: usize = 70_000;
    let node = |number: usize| match number % 3 {
        0 => format!("n{number}"),
        1 => format!("\"{number}\""),
        _ => format!("f({number},x)"),
    };
    let mut source = String::from(
        "wins(X) :- edge(X,Y), not wins(Y). both(X,Z) :- edge(X,Y), edge(Y,Z), wins(Z), on.\n",
    );
    for step in 0..COUNT + 1000 {
        let from = step * 7919 % COUNT;
        source += &format!(
            "edge({},{}). {}",
            node(from),
            node(from + 1),
            if step % 999 == 0 { "on.\n" } else { "" }
        );
    }
    let edges = (0..COUNT).map(|from| format!("edge({},{})", node(from), node(from + 1)));
    let wins = (1..COUNT)
        .step_by(2)
        .map(|from| format!("wins({})", node(from)));
    let both = (1..COUNT - 2)
        .step_by(2)
        .map(|from| format!("both({},{})", node(from), node(from + 2)));
    let mut expected: Vec<String> = edges
        .chain(wins)
        .chain(both)
        .chain(["on".to_owned()])
        .collect();
    expected.sort_unstable();
    let atoms_of = |line: &str| {
        let mut atoms: Vec<String> = line
            .trim_end()
            .trim_matches(['{', '}'])
            .split(", ")
            .map(String::from)
            .collect();
        atoms.sort_unstable();
        atoms
    };
    assert!(atoms_of(&nfnsolve(&[], &source).ok()) == expected);
    for method in ["remainder", "alternating"] {
        let model = nfn2dlp(&["wfs", "--method", method], &source).ok();
        let true_atoms = model
            .strip_prefix("True: ")
            .and_then(|rest| rest.strip_suffix("Undefined: {}\n"))
            .unwrap();
        assert!(atoms_of(true_atoms) == expected, "{method}");
    }
}

const DOUBLING: &str = "d(0,leaf). d(N+1,f(T,T)) :- d(N,T), N < 30. ok :- d(30,_).";
const WFS_METHODS: [&str; 4] = ["remainder", "alternating", "top-down", "slg"];

#[test]
fn a_term_that_is_never_printed_may_be_large() {
    let compared = "e(0,tip). e(N+1,f(T,T)) :- e(N,T), N < 30. less :- d(30,S), e(30,T), S < T.";
    let source = format!("{DOUBLING} {compared} #show ok/0. #show less/0.");
    assert_eq!(nfnsolve(&[], &source).ok(), "{less, ok}\n");
    for method in WFS_METHODS {
        let model = nfn2dlp(&["wfs", "--method", method], &source).ok();
        assert_eq!(model, "True: {less, ok}\nUndefined: {}\n");
    }
}

#[test]
fn a_large_term_with_variables_can_be_tabled() {
    let source = "t(0,X,X). t(N,X,f(T,T)) :- N > 0, t(N-1,X,T). ok :- t(60,_,T), t(60,leaf,T). ok?";
    assert_eq!(
        nfn2dlp(&["wfs", "--method", "slg"], source).ok(),
        "True: {ok}\nUndefined: {}\n"
    );
}

#[test]
fn printing_a_large_term_is_refused() {
    let refusal = "a term in `d/2` is too large to print";
    nfnsolve(&[], DOUBLING).fails(3, refusal);
    for command in [
        &["ground"][..],
        &["verify"],
        &["wfs"],
        &["wfs", "--remainder"],
        &["wfs", "--method", "slg"],
    ] {
        nfn2dlp(command, DOUBLING).fails(3, refusal);
    }
}

#[test]
fn a_body_of_a_million_and_a_half_literals_grounds() {
    let source = format!("a. ok :- a{}.", ", a".repeat(1_500_000));
    assert_eq!(nfn2dlp(&["ground"], &source).ok(), "a.\nok.\n");
}

#[test]
fn the_plans_of_a_long_recursive_body_count_as_memory() {
    let source = format!("p(0). p(1) :- p(X){}.", ", p(X)".repeat(600));
    nfn2dlp(&["ground", "--max-atoms", "1000"], &source).fails(3, "outgrew the memory");
}

/// An input that never ends stands for any stage that is too slow.
#[test]
fn the_time_limit_ends_each_command_wherever_it_is() {
    let json = "{\"satisfiable\":null,\"answer_sets\":[],\"final\":false}\n";
    for (program, argument, result) in [
        (NFN2DLP, "ground", ""),
        (NFN2DLP, "wfs", ""),
        (NFN2DLP, "verify", ""),
        (NFN2DLP, "why", ""),
        (NFNSOLVE, "--format=json", json),
    ] {
        let mut child = Command::new(program)
            .args([argument, "--time-limit=0.01"])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let _open_input = child.stdin.take();
        let output = child.wait_with_output().unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(3), "{argument}: {said}");
        assert!(said.starts_with("The time limit was reached"), "{said}");
        assert_eq!(
            said.contains("No answer set was found"),
            program == NFNSOLVE
        );
        assert_eq!(String::from_utf8_lossy(&output.stdout), result);
    }
}
