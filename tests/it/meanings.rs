//! Corners of the language that the generators do not draw. Each expected result is clingo's, unless its test says otherwise.

use crate::support::*;

#[track_caller]
fn built_in(source: &str) -> String {
    nfnsolve(&["--from", "clingo", "--no-facts"], source).ok()
}

#[track_caller]
fn through_clingo(source: &str) -> String {
    nfnsolve(
        &["--from", "clingo", "--no-facts", "--clingo", clingo_path()],
        source,
    )
    .ok()
}

#[test]
#[ignore = "needs clingo"]
fn a_comparison_between_symbols_is_no_range() {
    for (source, expected) in [
        (
            "mid(X) :- a < X, X < z. mid(m)?",
            "mid(m) is cautiously true.\n",
        ),
        (
            "p(m). h(X,Y) :- (p(X) v q(X)), (a < X < z v r), 0 < Y < 2.",
            "{h(m,1)}\n",
        ),
        (
            "p(m). h(X,Y) :- (p(X) v p(Y)), X = Y, a < X < z.",
            "{h(m,m)}\n",
        ),
    ] {
        assert_eq!(through_clingo(source), expected);
        assert_eq!(built_in(source), expected);
    }
    let translation = nfn2dlp(
        &["--from", "clingo"],
        "p(m). h(X,Y) :- (p(X) v q(X)), (a < X < z v r), 0 < Y < n.",
    )
    .ok();
    let run = run_in(root(), clingo_path(), &["-c", "n=2"], translation);
    assert!(run.out.contains("h(m,1)"), "{run:?}");
}

/// clingo 5.8.2 subtracts such a weight in a head, though not in a body. The expected result is the definition's.
#[test]
fn a_positive_sum_in_a_head_counts_a_negative_weight_as_zero() {
    assert_eq!(
        parse_sets(&built_in("#sum+{ -1 : a; 2 : b } = 2.")),
        [vec!["a", "b"], vec!["b"]]
    );
}

#[test]
fn verify_assigns_both_bounds_of_an_aggregate() {
    let source = "{ p(1..2) }. h(S,T) :- S = #count{ X : p(X) } = T.";
    assert!(built_in(source).contains("h(2,2)"));
    nfn2dlp(&["verify", "--trials", "3"], source).ok();
}

#[test]
#[ignore = "needs clingo"]
fn a_strongly_negated_atom_is_projected_for_clingo() {
    assert_eq!(
        through_clingo("-q(1). h :- not -q(_). k :- not -r(_)."),
        "{k}\n"
    );
}

#[test]
fn classic_dlv_gets_constant_weights_computed_and_no_unsafe_rule() {
    nfn2dlp(
        &["--to", "dlv"],
        "{ a }. #maximize{ -1 : a }. #minimize{ 3+(-1) : a }.",
    )
    .ok();
    nfn2dlp(&["--to", "dlv"], "h(X) :- p(X+1/0).").fails(1, "cannot express");
}

#[test]
#[ignore = "needs clingo"]
fn a_shown_term_is_no_answer_to_a_query() {
    assert_eq!(
        through_clingo("p(1). q(X) :- p(X). #show q(7). q(7)?"),
        "q(7) is cautiously false.\n"
    );
}

/// Here it is clingo's default that is wrong, and the built-in evaluator gives the expected result.
#[test]
#[ignore = "needs clingo"]
fn clingo_runs_without_its_faulty_preprocessing() {
    let source = "{ g(1) }. g(2) | k. d(1). e(1,1). { q(1) : d(V) } 1 :- d(X), not h.
        q(X) | p(Y) :- e(X,_), g(Y). h | p(Y) :- e(X,_), g(Y).";
    assert_eq!(
        parse_sets(&through_clingo(source)),
        parse_sets(&built_in(source))
    );
}

#[test]
fn without_bounds_only_some_tuples_matter() {
    for (source, count) in [
        ("#sum{ x : a; 1 : b }.", 4),
        ("d(0). #sum{ 1/X : a; 1 : b } :- d(X).", 4),
        ("d(-1). #sum+{ X : a : d(X); 1 : b }.", 4),
        ("d(x). #sum{ X : a : d(X); 1 : b }.", 2),
        ("#sum{ x : a }.", 1),
    ] {
        assert_eq!(built_in(source).lines().count(), count, "{source}");
    }
}

#[test]
fn no_range_depends_on_the_sign_of_a_constant_that_may_change() {
    let for_clingo = |source| nfn2dlp(&["--from", "clingo"], source);
    for_clingo("#const n=2. h(X) :- -5 < n*X < 5, (a v b).").fails(1, "unsafe-variable");
    for flat in [
        "#const n = 2.\nh(X) :- -5 < n*X < 5.\n",
        "#const k = 0.\np(X,Y) :- Y = 1..2, 0 <= X <= k*Y+1.\n",
    ] {
        assert_eq!(for_clingo(flat).ok(), flat);
    }
}

#[test]
fn a_query_binds_before_a_range_does() {
    let collatz = "c(1). c(N) :- (1 < N, N < 1000000000, N\\2 = 0, c(N/2)) v (1 < N, N < 1000000000, N\\2 = 1, c(3*N+1)). c(6)?";
    assert_eq!(
        nfnsolve(&["--max-atoms", "10000"], collatz).ok(),
        "c(6) is cautiously true.\n"
    );
    assert!(
        nfn2dlp(&["wfs"], "p(X) :- a < X < z. p(m)?")
            .ok()
            .starts_with("True: {p(m)}")
    );
}

#[test]
#[ignore = "needs clingo"]
fn a_projection_does_not_hide_a_consequence() {
    let run = nfnsolve(
        &["--brave", "--clingo", clingo_path()],
        "{ a; b }. #project a/0. b?",
    );
    assert_eq!(run.ok(), "b is bravely true.\n");
}

#[test]
fn a_dlv_constant_is_spelt_like_the_rules() {
    let output = nfn2dlp(&["--from", "dlv"], r#"#const a = "x\y". q :- p("x\y")."#).ok();
    assert_eq!(output.matches(r#""x\y""#).count(), 2);
}

#[test]
fn what_clingo_would_call_unsafe_is_spelt_out_or_refused() {
    let for_clingo = |source| nfn2dlp(&["--from", "clingo", "--to", "clingo"], source);
    let output = for_clingo("h(X) :- a < X < z.").ok();
    assert!(output.contains("\nh(X) :- a < X < z, X = "), "{output}");
    let output = for_clingo("#const n=0. p(X) :- q(X+2*n).").ok();
    assert!(output.contains(", X = V1-2*n"), "{output}");
    for_clingo("#const n=0. p(X) :- q(X*(1+2*n)).").fails(1, "unsafe-variable");
    let needs_a_sign = "h(X) :- -5 < n*X < 5.\n";
    let run = for_clingo(needs_a_sign);
    assert!(run.err.contains("`-c n=") && run.ok().starts_with(needs_a_sign));
    let bound_anyway = "#const n = 0.\np(X) :- r(X), q(X+2*n).\n";
    assert!(for_clingo(bound_anyway).ok().starts_with(bound_anyway));
}

#[test]
#[ignore = "needs clingo"]
fn what_is_spelt_out_for_clingo_follows_its_constants() {
    // The answer sets as the translation stands, and with `-c n=2`.
    for (source, by_default, with_two) in [
        ("h(X) :- 0 < X < n.", "", "h(1)"),
        ("h(S) :- S = #count{ X : 0 <= X < n }.", "h(0)", "h(2)"),
        ("#const n=0. h(X) :- q(X+2*n).", "h(7)", "h(3)"),
        ("#const n=0. h(X) :- q(n*3-X).", "h(-7)", "h(-1)"),
        ("#const n=0. h(X) :- q(2*(X+n*n)+1).", "h(3)", "h(-1)"),
        ("#const n=0. h(X) :- q(Y), X+2*n = Y.", "h(7)", "h(3)"),
        ("#const n=0. h(X) :- q(X+2*n) v r(X).", "h(7)", "h(3)"),
        (
            "#const n=0. h(S) :- S = #sum{ X : q(X+2*n) }.",
            "h(7)",
            "h(3)",
        ),
        (
            "#const n=0. h(X) :- X+2*n = #sum{ Y : q(Y) }.",
            "h(7)",
            "h(3)",
        ),
        (
            "#const n=0. h(X) :- 0 < X < 2+|n*2|/4.",
            "h(1)",
            "h(1) h(2)",
        ),
        ("h(X) :- q(X+0*5).", "h(7)", "h(7)"),
    ] {
        let source = format!("q(7). #show h/1. {source}");
        let output = nfn2dlp(&["--from", "clingo", "--to", "clingo"], &source).ok();
        for (flags, expected) in [(&["-V0"][..], by_default), (&["-V0", "-cn=2"], with_two)] {
            let run = run_in(root(), clingo_path(), flags, output.as_str());
            assert_eq!(run.out, format!("{expected}\nSATISFIABLE\n"), "{output}");
        }
    }
}

/// Programs over `p(0..5)` whose sums pass 32 bits, each with its answer sets by plain arithmetic.
fn large_sums() -> Vec<(String, Sets)> {
    let mut random = fastrand::Rng::with_seed(1);
    let mut sums = vec![(vec![2_000_000_000, -2_000_000_000, 5], 1_000_000_000)];
    while sums.len() < 30 {
        let weights: Vec<i64> = (0..6).map(|_| random.i32(-i32::MAX..).into()).collect();
        // A bound next to the sum of a subset shows an error in the last digit.
        let subset: i64 = weights.iter().filter(|_| random.bool()).sum();
        let bound = subset + random.i64(0..=1);
        if bound.abs() <= i32::MAX.into() {
            sums.push((weights, bound));
        }
    }
    let with_sets = |(weights, bound): (Vec<i64>, i64)| {
        let places = 0..weights.len();
        let elements: Vec<String> = places
            .clone()
            .map(|at| format!("{},{at} : p({at})", weights[at]))
            .collect();
        let (last, elements) = (weights.len() - 1, elements.join("; "));
        let mut sets = Vec::new();
        for subset in 0..1 << weights.len() {
            let chosen = places.clone().filter(|at| subset >> at & 1 == 1);
            if chosen.clone().map(|at| weights[at]).sum::<i64>() >= bound {
                sets.push(chosen.map(|at| format!("p({at})")).collect());
            }
        }
        (
            format!("{{ p(0..{last}) }}. :- #sum{{ {elements} }} < {bound}."),
            sorted(sets),
        )
    };
    sums.into_iter().map(with_sets).collect()
}

#[test]
fn sums_past_32_bits_are_solved_and_grounded_exactly() {
    for (source, expected) in large_sums() {
        assert_eq!(nfnsolve(&[], &source).sets(), expected, "{source}");
        let ground = nfn2dlp(&["ground"], &source).ok();
        assert_eq!(
            nfnsolve(&["--from", "clingo"], &ground).sets(),
            expected,
            "{ground}"
        );
    }
}

/// The answer sets that clingo finds in what `ground` prints, each as a line.
fn after_ground(source: &str, format: &str, flags: &[&str]) -> Vec<String> {
    let ground = nfn2dlp(&["ground", "--from", "clingo", "--format", format], source).ok();
    let mode = if format == "aspif" {
        "--mode=clasp"
    } else {
        "--mode=clingo"
    };
    let run = run_in(
        root(),
        clingo_path(),
        &[&["-V0", mode], flags].concat(),
        ground.as_str(),
    );
    let mut lines: Vec<String> = run.out.lines().map(str::to_owned).collect();
    assert!(
        lines
            .pop()
            .is_some_and(|result| result.ends_with("SATISFIABLE")),
        "{ground}{run:?}"
    );
    lines
}

#[test]
#[ignore = "needs clingo"]
fn clingo_reads_the_ground_form_of_sums_past_32_bits() {
    for (source, expected) in large_sums() {
        for format in ["text", "aspif"] {
            let lines = after_ground(&source, format, &["0"]);
            let sets = lines
                .iter()
                .map(|line| line.split_whitespace().map(str::to_owned).collect());
            assert_eq!(sorted(sets.collect()), expected, "{source}");
        }
    }
}

#[test]
fn the_ground_program_keeps_projections_and_heuristics() {
    let source = "{ a; b }. #project a/0. #heuristic b. [2@1,true]";
    let aspif = nfn2dlp(&["ground", "--format", "aspif"], source).ok();
    let number_of = |name: &str| {
        let shown = aspif
            .lines()
            .find_map(|line| line.strip_prefix(&format!("4 1 {name} 1 ")));
        shown.unwrap()
    };
    let directives = format!("\n3 1 {}\n7 4 {} 2 1 0\n", number_of("a"), number_of("b"));
    assert!(aspif.contains(&directives), "{aspif}");
    let text = nfn2dlp(&["ground"], source).ok();
    assert!(
        text.contains("#project a.\n#heuristic b. [2@1,true]\n"),
        "{text}"
    );
}

#[test]
#[ignore = "needs clingo"]
fn projections_and_heuristics_guide_clingo_after_ground() {
    for format in ["text", "aspif"] {
        for (directives, count) in [
            ("#project a/0.", 2),
            ("#project -b/0. #project p/1.", 16),
            ("#project p(X) : X > 1.", 4),
            ("#project p(_) : not a.", 8),
            ("#project p(1..2;7).", 4),
            ("#project f/0.", 1),
            ("#project nothing/0.", 32),
            ("#program other. #project a/0.", 32),
        ] {
            let source = format!("f. {{ a; -b; p(1..3) }}. {directives}");
            let found = after_ground(&source, format, &["0", "--project"]);
            assert_eq!(found.len(), count, "{source}");
        }
        for (directives, first) in [
            ("#heuristic p(X). [X,true]", "p(3)"),
            ("#heuristic p(X+1). [9-X,true]", "p(1)"),
            (
                "#heuristic p(2) : not a. [1,true] #heuristic a. [2,false]",
                "p(2)",
            ),
            (
                "#heuristic p(2) : a. [2,true] #heuristic p(3). [1,true] #heuristic a. [3,false]",
                "p(3)",
            ),
            (
                "#heuristic p(1..2). [1@1,false] #heuristic p(_). [1,true] #heuristic p(1). [x,y]",
                "p(3)",
            ),
        ] {
            let source = format!("{{ a }}. {{ p(1..3) }} = 1. #show p/1. {directives}");
            assert_eq!(
                after_ground(&source, format, &["--heuristic=Domain"]),
                [first],
                "{source}"
            );
        }
    }
}
