//! Where the dialects differ, and the conversions between them.

use crate::support::{Folder, clingo_with_costs, nfn2dlp, nfnsolve};

fn solve(dialect: &str, source: &str) -> crate::support::Run {
    nfnsolve(&["--from", dialect, "--no-facts"], source)
}

#[test]
fn a_head_comma_is_or_only_in_clingo() {
    assert_eq!(solve("nfn", "a, b.").sets(), [["a", "b"]]);
    assert_eq!(solve("dlv", "a, b.").sets(), [["a", "b"]]);
    assert_eq!(solve("clingo", "(a, b).").sets(), [["a", "b"]]);
    let run = solve("clingo", "a, b.");
    assert!(run.err.contains("warning[head-comma]"));
    assert_eq!(run.sets(), [["a"], ["b"]]);
}

#[test]
fn a_body_semicolon_is_and_only_in_clingo() {
    assert_eq!(solve("clingo", "rain. wet :- rain; hose.").ok(), "{}\n");
    solve("dlv", "wet :- rain; hose.").fails(1, "two readings");
    solve("clingo", "wet :- (rain; hose).").fails(1, "two readings");
    assert_eq!(solve("nfn", "b. a :- c : d; b.").ok(), "{a}\n");
}

#[test]
fn precedence_differs_between_head_and_body() {
    assert_eq!(
        solve("nfn", "a, b v c.").sets(),
        [vec!["a", "b"], vec!["c"]]
    );
    assert_eq!(solve("nfn", "c. h :- a, b v c.").ok(), "{}\n");
    assert_eq!(
        solve("nfn", "e(1,2). v(X), v(Y) :- e(X,Y).").ok(),
        "{v(1), v(2)}\n"
    );
}

#[test]
fn blanks_comments_and_capitals_follow_the_dialect() {
    assert_eq!(solve("clingo", "a :- not p(_).").ok(), "{a}\n");
    solve("dlv", "a :- not p(_).").fails(1, "some_p :- p(_).");
    assert_eq!(solve("dlv", "%* line\na :- 1 < 2.").ok(), "{a}\n");
    assert_eq!(solve("nfn", "%* %* *% a :- 1 < 2.").ok(), "{a}\n");
    assert_eq!(solve("clingo", "%* %* *% b. *% a :- 1 < 2.").ok(), "{a}\n");
    assert_eq!(
        solve("dlv", "Big(\"a\\\") :- non Small.").ok(),
        "{Big(\"a\\\")}\n"
    );
    solve("clingo", "Big(a).").fails(1, "write `big`");
}

#[test]
fn the_extension_names_the_dialect() {
    let folder = Folder::with(&[("a.lp", "a, b."), ("c.dl", "C :- a."), ("d.txt", "d, e.")]);
    assert_eq!(
        folder.nfnsolve(&["a.lp", "c.dl", "d.txt"]).sets(),
        [vec!["C", "a", "d", "e"], vec!["b", "d", "e"]]
    );
    assert_eq!(
        folder.nfnsolve(&["--from", "nfn", "a.lp"]).sets(),
        [["a", "b"]]
    );
}

#[test]
fn dlv_arithmetic_stays_within_maxint() {
    assert_eq!(
        solve(
            "dlv",
            "#maxint = 2. n(0). n(Y) :- n(X), +(X,1,Y). m(Y) :- n(X), Y = X-2."
        )
        .ok(),
        "{m(0), n(1), n(2)}\n"
    );
    assert_eq!(
        solve(
            "dlv",
            "#maxint = 1. s(X,Y) :- #succ(X,Y). z(X) :- 1 = X+Y. t(#maxint) :- not #int(2)."
        )
        .ok(),
        "{s(0,1), t(1), z(0), z(1)}\n"
    );
    assert_eq!(
        nfnsolve(&["--from", "dlv", "--maxint", "1"], "n(X) :- #int(X).").ok(),
        "{n(0), n(1)}\n"
    );
    solve("dlv", "n(X) :- #int(X).").fails(1, "--maxint");
    assert_eq!(
        solve(
            "dlv",
            "low :- #min{ X : p(X) } > 0. none :- not #max{ X : p(X) } < 1."
        )
        .ok(),
        "{none}\n"
    );
}

#[test]
fn every_operation_stays_within_maxint_for_every_target() {
    for (rules, expected) in [
        ("s(S) :- S = #count{ X+1 : #int(X) }.", "{s(3)}"),
        ("s(S) :- S = #sum{ X*2 : #int(X) }.", "{s(2)}"),
        ("s(f(X+1,X+2)) :- #int(X), X > 0.", "{s(f(2,3))}"),
        ("s(X+2-2) :- #int(X).", "{s(0), s(1)}"),
        ("s(Y) :- #int(X), Y = X-2+2.", "{s(2), s(3)}"),
        ("s(X) :- #int(X), #mod(X+2,2,1).", "{s(1)}"),
        ("s(1+2). s(2+2). s(1-2+1).", "{s(3)}"),
        ("s((2..3)+1) :- #int(0).", "{s(3)}"),
        ("{ s(X+1) } :- #int(X), X > 2.", "{}"),
        ("1 { s(X+2) : #int(X), X > 0 } 1.", "{s(3)}"),
        ("s(1). :~ #int(X). [X+2@0,X]", "{s(1)}\nCost: 5"),
    ] {
        let source = format!("#maxint = 3. {rules}");
        let expected = format!("{expected}\n");
        assert_eq!(nfnsolve(&["--filter", "s"], &source).ok(), expected);
        for (target, dialect) in [("dlv", "dlv"), ("portable", "nfn"), ("clingo", "clingo")] {
            let output = nfn2dlp(&["--to", target], &source).ok();
            let run = nfnsolve(&["--from", dialect, "--filter", "s"], &output);
            assert_eq!(run.ok(), expected, "{output}");
        }
    }
    let run = nfn2dlp(&["--to", "dlv"], "#maxint = 3. :~ #int(X). [1@X]");
    assert!(run.err.contains("passes `#maxint` is lost"), "{run:?}");
}

#[test]
#[ignore = "needs clingo"]
fn dlv_weak_constraints_count_instances_once() {
    let costs = |source: &str, strategy| {
        let output = nfn2dlp(
            &["--from", "dlv", "--to", "clingo", "--strategy", strategy],
            source,
        )
        .ok();
        clingo_with_costs(&output)
            .unwrap()
            .into_iter()
            .map(|witness| witness.1)
            .collect::<Vec<_>>()
    };
    for strategy in ["auto", "rewrite", "distribute"] {
        assert_eq!(
            costs("p(1). p(2). a v b. :~ p(X). [1:1]", strategy),
            [[2], [2]]
        );
        assert_eq!(costs("p(1). :~ p(_). [3:] :~ p(_). [3:]", strategy), [[6]]);
        let nested = "p(1). q(1). q(2). r(1,5). r(1,6). :~ p(X) v q(X) v r(X,Y). [1:1]";
        assert_eq!(costs(nested, strategy), [[2]]);
        assert_eq!(
            costs(
                &nfn2dlp(
                    &["--from", "dlv", "--to", "dlv", "--strategy", strategy],
                    nested
                )
                .ok(),
                strategy
            ),
            [[2]]
        );
        assert_eq!(
            costs(
                &nfn2dlp(
                    &["--to", "dlv", "--strategy", strategy],
                    "p(1;2). :~ p(X). [5@0] :~ p(1). [5@0]"
                )
                .ok(),
                strategy
            ),
            [[5]]
        );
    }
}

#[test]
fn what_a_target_cannot_express_is_refused() {
    for (target, source, reason) in [
        ("clingo", "p(X) :- X = #times{ Y : q(Y) }.", "`#times`"),
        ("clingo", "\"a b\".", "quoted"),
        ("dlv", "a :- b : c.", "conditional literals"),
        (
            "dlv",
            "a :- #count{ 1 : b; 2 : c } > 1.",
            "several elements",
        ),
        ("dlv2", "p((1,2)).", "tuples"),
        ("dlv2", "#external a.", "this directive"),
        ("dlv2", "p(1..X) :- q(X).", "a range"),
        ("dlv2", "p(1..n).", "not numbers"),
        ("dlv2", "p(X) :- X = m..3.", "not numbers"),
        (
            "dlv2",
            "{ e(1) }. r(X) :- e(X), #count{ Y : r(Y) } >= 0.",
            "a recursive aggregate",
        ),
        (
            "dlv2",
            "a :- not 1 { b }. b :- c. c v d :- a.",
            "a recursive aggregate",
        ),
    ] {
        nfn2dlp(&["--to", target], source).fails(1, reason);
    }
}

/// The rules for DLV2 without the hashes in their names, after a check that they mean what the source does.
fn for_dlv2(source: &str) -> String {
    let output = nfn2dlp(&["--to", "dlv2", "--verify", "--trials", "5"], source).ok();
    let mut pieces = output.split("aux_range_");
    let first = pieces.next().unwrap().to_owned();
    let rules = pieces.fold(first, |text, piece| {
        text + "range" + piece.trim_start_matches(char::is_alphanumeric)
    });
    rules.trim_end().replace('\n', " ")
}

#[test]
fn dlv2_gets_a_range_only_as_a_fact_s_whole_argument() {
    for (source, expected) in [
        ("#const n = 3. p(1..n,a).", "p(1..3,a)."),
        ("p(f(1..3)).", "range(1..3). p(f(V1)) :- range(V1)."),
        ("p(2*(1..3)).", "range(1..3). p(2*V1) :- range(V1)."),
        ("p(-2..3).", "range(0..5). p(V1-2) :- range(V1)."),
        ("p(1..-1).", "range(1..0). p(V1) :- range(V1)."),
    ] {
        assert_eq!(for_dlv2(source), expected);
    }
}

#[test]
fn dlv2_gets_an_atom_in_each_element_and_keeps_what_it_takes() {
    assert_eq!(
        for_dlv2("q(1). s(S) :- S = #sum{ X+1 }, q(X)."),
        "q(1). aux_true. s(S) :- S = #sum{ V1 : V1 = X+1, aux_true }, q(X)."
    );
    let not_through_the_aggregate = "r(Y) :- r(X), e(X,Y), #count{ Z : e(Y,Z) } > 1.";
    assert_eq!(
        for_dlv2(not_through_the_aggregate),
        not_through_the_aggregate
    );
    let run = nfn2dlp(&["--to", "dlv2"], "{ a }. #maximize{ 2 : a }.");
    assert!(
        run.out.contains("[-2@0]") && run.err.contains("higher by a constant"),
        "{run:?}"
    );
}

#[test]
fn includes_are_relative_and_read_once() {
    let folder = Folder::with(&[
        (
            "main.nfn",
            "#include \"lib/a.lp\". #include \"lib/b.lp\". m.",
        ),
        ("lib/a.lp", "#include \"b.lp\". a."),
        ("lib/b.lp", "#include \"../main.nfn\". b. #program late. c."),
        ("broken.nfn", "#include \"gone.lp\"."),
    ]);
    assert_eq!(
        folder.nfn2dlp(&["main.nfn"]).ok(),
        "b.\n#program late.\nc.\n#program base.\na.\nm.\n"
    );
    folder
        .nfn2dlp(&["broken.nfn"])
        .fails(2, "cannot read gone.lp");
}

#[test]
fn constants_may_use_each_other_but_not_themselves() {
    assert_eq!(
        nfnsolve(&[], "#const n = m+1. #const m = 1. p(n). q(1..n).").ok(),
        "{p(2), q(1), q(2)}\n"
    );
    assert_eq!(
        nfnsolve(&[], "#const n = 2. p(2). p(n)?").ok(),
        "p(n) is cautiously true.\n"
    );
    nfnsolve(&[], "#const a = b. #const b = a.").fails(1, "in terms of itself");
}

#[test]
fn a_keyword_ends_where_clingo_ends_it() {
    for (source, formatted, shown) in [
        ("#shows/1.", "#show s/1.\n", "{s(1)}\n"),
        ("#shows / 1 .", "#show s/1.\n", "{s(1)}\n"),
        ("#show_t/0.", "#show _t/0.\n", "{_t}\n"),
        ("#show'u/0.", "#show 'u/0.\n", "{'u}\n"),
        ("#const'n=1.", "#const 'n = 1.\n", "{'u, _t, s(1)}\n"),
    ] {
        for text in [source, formatted] {
            let program = format!("s(1). _t. 'u. {text}");
            assert_eq!(nfnsolve(&["--from", "clingo"], &program).ok(), shown);
            assert_eq!(nfn2dlp(&["fmt", "--from", "clingo"], text).ok(), formatted);
        }
    }
    for typo in ["#shows p/1.", "#shows(1).", "#shows.", "#shows/1 : a."] {
        solve("clingo", typo).fails(1, "did you mean `#show`?");
    }
    solve("clingo", "#defineds/1.").fails(1, "did you mean `#defined`?");
    solve("clingo", "#constn=1.").fails(1, "did you mean `#const`?");
}

#[test]
fn what_only_clingo_6_reads_is_named() {
    for (source, name) in [
        ("p(1'000).", "between digits"),
        ("p(f\"{X} euros\") :- q(X).", "f-strings"),
        ("#parts base.", "`#parts`"),
    ] {
        solve("clingo", source).fails(1, name);
    }
    solve("clingo", "p(3000000000).").fails(1, "to 2147483647");
    for source in ["p(\"1'000\" a).", "p(of\"a\").", "p(\"f\",X1' a)."] {
        let run = solve("clingo", source);
        assert!(run.code == 1 && !run.err.contains("clingo 6"), "{run:?}");
    }
}

/// clingo 5 rounds a quotient towards 0, and clingo 6 rounds it down.
#[test]
fn a_quotient_that_depends_on_the_solver_is_left_to_it() {
    for (source, kept, built_in) in [
        ("h :- (a v -7\\4 < 0), (b v 0 < 1).", "-7\\4", "{h}\n"),
        ("h :- (a v -7\\4 > 0), (b v 0 < 1).", "-7\\4", "{}\n"),
        (
            "h(X) :- -7/4 <= X < 0, (a v not b).",
            "X = -7/4",
            "{h(-1)}\n",
        ),
        ("h. :~ h v a. [-(7/-4)]", "7/-4", "{h}\nCost: 1\n"),
        ("h :- a v 2**-1 = 0.", "2**-1", "{h}\n"),
    ] {
        for flags in [&["--to", "clingo"][..], &["--to", "clingo", "-O"]] {
            let output = nfn2dlp(flags, source).ok();
            let mut rules = output.lines().filter(|line| !line.starts_with('%'));
            assert!(rules.any(|rule| rule.contains(kept)), "{output}");
        }
        assert_eq!(nfnsolve(&[], source).ok(), built_in, "{source}");
    }
    nfn2dlp(&[], "p(X) :- q(X*(-1/4)).").fails(1, "unsafe");
}

#[test]
fn portable_keeps_what_only_clingo_reads_and_dlv2_converts_it() {
    let source = ":- 2 <= { a; b }.\nh(X) :- p(X), not X < 3.\n";
    assert_eq!(nfn2dlp(&["--to", "portable"], source).ok(), source);
    assert_eq!(
        for_dlv2(source),
        ":- 2 <= #count{ 0 : a; 1 : b }. h(X) :- p(X), X >= 3."
    );
}
