//! `--closed` keeps shown atoms and costs on any facts that may be added, and says what it has done.

use nfn2dlp::{Dialect, Optimization, Strategy, Target};
use proptest::prelude::*;

use crate::support::across_rules::{Encoding, encodings};
use crate::support::every_set::{Solver, by_clingo, by_evaluator};
use crate::support::property::{Note, check, failure};
use crate::support::solver::AnswerSet;
use crate::support::targets::{is_generated, options, restricted};
use crate::support::{Folder, nfn2dlp, nfnsolve};

const PASSES: &[&str] = &[
    "aux_counted",
    "aux_cover",
    "the parts of the subtotals",
    "aux_near",
    "walks from one node",
    "unfolds a helper",
    "gives each tag a predicate",
    "extends a path by one step",
    "moves the test into the choice",
    "derives only what is asked for",
    "bounds an aggregate",
    "compares through an order encoding",
    "pays step by step",
    "only irregular facts need it",
];
const SHOP: &str = "{ at(J,T) : time(T) } = 1 :- lasts(J,_).
end(J,T+D) :- at(J,T), lasts(J,D).
:- at(J,S), end(J,E), at(K,T), J != K, S <= T, T < E.
:~ M = #max{ E : end(_,E) }. [M]
#show at/2.
";

fn closed(text: &str) -> Result<String, nfn2dlp::Error> {
    let mut options = options(Dialect::Clingo, Target::Portable, Strategy::Auto);
    options.optimization = Optimization::Closed;
    nfn2dlp::translate(text, &options)
}

/// `None` if the source's own arithmetic passes 32 bits.
fn difference(
    source: &str,
    output: &str,
    facts: &str,
    solver: Solver,
) -> Option<Result<(), String>> {
    if by_evaluator(&format!("{facts}\n{source}")).is_err_and(|error| error.contains("overflow")) {
        return None;
    }
    let solved = |rules| {
        Ok(restricted(&solver(&format!("{facts}\n{rules}"))?, |atom| {
            !is_generated(atom)
        }))
    };
    let (expected, found): (Vec<AnswerSet>, _) = (solved(source).ok()?, solved(output));
    Some(found.and_then(|found| {
        let lost = expected.iter().find(|set| !found.contains(set));
        let wrong = found.iter().find(|set| !expected.contains(set));
        (expected == found)
            .then_some(())
            .ok_or(format!("lost: {lost:?}\nwrong: {wrong:?}"))
    }))
}

fn check_encodings(count: usize, solver: Solver) {
    let counts = check(count, encodings(), |encoding: &Encoding, notes| {
        let output = closed(&encoding.rules).map_err(failure)?;
        notes.extend(
            PASSES
                .iter()
                .copied()
                .filter(|words| output.contains(words))
                .map(Note::Has),
        );
        for facts in &encoding.instances {
            match difference(&encoding.rules, &output, facts, solver) {
                Some(result) => {
                    prop_assert!(result.is_ok(), "{facts}\n{output}\n{}", result.unwrap_err())
                }
                None => _ = notes.insert(Note::Skipped("the source overflows on one instance")),
            }
        }
        Ok(())
    });
    for &words in PASSES {
        assert!(
            counts.of(Note::Has(words)) * 200 > counts.total,
            "`{words}` is seldom done"
        );
    }
    assert!(counts.of(Note::Skipped("the source overflows on one instance")) * 4 < counts.total);
}

#[test]
fn awkward_facts_give_the_source_s_shown_atoms_and_costs() {
    check_encodings(400, by_evaluator);
}

#[test]
#[ignore = "needs clingo's Python package"]
fn so_they_do_in_clingo() {
    check_encodings(400, by_clingo);
}

fn flagged(flags: &[&str], source: &str) -> String {
    nfn2dlp(&[&["--from", "clingo"], flags].concat(), source).ok()
}

fn ground_rules(text: &str) -> usize {
    nfn2dlp(&["ground", "--from", "clingo"], text)
        .ok()
        .lines()
        .filter(|line| line.contains(":-"))
        .count()
}

#[test]
fn regular_facts_ground_far_smaller_and_irregular_ones_as_the_source() {
    let output = flagged(&["--closed"], SHOP);
    let sizes =
        |facts: &str| [SHOP, &output].map(|rules| ground_rules(&format!("{facts} {rules}")));
    for times in [
        "time(1..60).",
        "time(5*(1..60)).",
        "time(700000001..700000060).",
    ] {
        let [source, ours] = sizes(&format!("lasts(1..4,20). {times}"));
        assert!(ours * 4 < source, "{times}: {ours} for {source}");
    }
    let [source, ours] = sizes("lasts(1..4,20). time(1..60;late).");
    assert!(
        source <= ours && ours < source * 11 / 10,
        "{ours} for {source}"
    );
}

#[test]
fn jobs_whose_windows_cannot_meet_are_not_compared() {
    let source = "{ at(J,T) : may(J,T) } = 1 :- len(J,_). :- at(A,S), at(B,T), len(A,D), A != B, S <= T, T < S+D. #show at/2.";
    let output = flagged(&["--closed"], source);
    assert!(output.contains("order encoding"));
    let [few, many] = [50, 100].map(|count| {
        ground_rules(&format!(
            "len(1..{count},4). may(J,10*J+(0;7;13)) :- len(J,_). {output}"
        ))
    });
    assert!(many < few * 21 / 10, "{few}, then {many}");
}

#[test]
fn a_long_job_grounds_no_larger_than_a_short_one() {
    for rule in [
        "busy(J,T..T+L-1) :- at(J,T), len(J,L).",
        "busy(J,U) :- at(J,T), len(J,L), U = T..T+L-1.",
    ] {
        let output = flagged(
            &["--closed"],
            &format!("{{ at(J,1..200) }} = 1 :- len(J,_). {rule} #show busy/2."),
        );
        let [short, long] =
            [5, 50].map(|length| ground_rules(&format!("len(1..2,{length}). {output}")));
        assert!(long < short * 3 / 2, "{rule}: {short}, then {long}");
    }
}

/// The random facts have too few values for a ladder to pay.
#[test]
fn long_ranges_keep_their_points_on_a_ladder() {
    let facts = "job(a;b). time(-3..14;16). len(a,6). len(b,(7;9)). only(b,2..4).";
    for range in ["S..S+D-1", "S-D..S", "S+1..S+6", "S-D..S+D"] {
        for rule in [
            "seen(J,@) :- at(J,S), len(J,D).",
            "seen(J,U) :- at(J,S), len(J,D), U = @, 0 <= U, U < 12.",
            "seen(J,U) :- only(J,U), at(J,S), len(J,D), @ = U.",
            "seen(U,2) :- time(U), #count{ J : at(J,S), len(J,D), U = @ } > 1.",
        ] {
            let rule = rule.replace('@', range);
            let source = format!("{{ at(J,T) : time(T) }} = 1 :- job(J). {rule} #show seen/2.");
            let output = flagged(&["--closed"], &source);
            let ground = nfn2dlp(
                &["ground", "--from", "clingo"],
                &format!("{facts} {output}"),
            )
            .ok();
            assert!(ground.contains("aux_from"), "{rule}");
            assert_kept(&source, facts);
        }
    }
}

#[test]
fn ranges_that_gain_nothing_from_a_ladder_ground_as_the_source() {
    let source = "{ at(J,T) : slot(J,T) } = 1 :- len(J,_). #show busy/2.
        busy(J,U) :- at(J,T), len(J,L), U = T..T+L-1, 0 <= U, U <= 900.";
    let output = flagged(&["--closed"], source);
    assert!(output.contains("order encoding"));
    for facts in [
        "slot(1..2,1..90). len(1..2,2).",
        "slot(1..2,10*(1..90)). len(1..2,10).",
        "slot(1,895..915). len(1,100000).",
    ] {
        let [theirs, ours] = [source, &output].map(|it| ground_rules(&format!("{facts} {it}")));
        assert_eq!(ours, theirs, "{facts}");
    }
    let source = "{ at(J,1..50) } = 1 :- len(J,_). { off(1) }. off(J) :- never(J). #show busy/2.
        busy(J,T..T+L-1) :- at(J,T), len(J,L), not off(J).";
    let output = flagged(&["--closed"], source);
    assert!(ground_rules(&format!("len(1,6). len(2,100000). never(2). {output}")) < 1000);
    let short = "{ at(1..9) } = 1. busy(T..T+1) :- at(T). #show busy/1.";
    assert!(!flagged(&["--closed"], short).contains("order encoding"));
}

#[test]
fn short_ranges_are_still_joined_one_by_one() {
    let source = "{ x(P,1..9) } = 1 :- box(P,_,_,_). { y(P,1..9) } = 1 :- box(P,_,_,_). { z(P,1..9) } = 1 :- box(P,_,_,_).
        fills(P,U,V,W) :- x(P,X), y(P,Y), z(P,Z), box(P,A,B,C), U = X..X+A-1, V = Y..Y+B-1, W = Z..Z+C-1. #show fills/4.";
    let [theirs, ours] = [source, &flagged(&["--closed"], source)]
        .map(|it| ground_rules(&format!("box(1..3,3,3,3). {it}")));
    assert!(ours * 3 < theirs, "{ours} for {theirs}");
}

#[test]
fn ranges_that_may_not_overlap_are_counted() {
    let source =
        "{ at(J,T) : time(T) } = 1 :- len(J,_). busy(J,U) :- at(J,T), len(J,L), U = T..T+L-1.
        :- busy(A,U), busy(B,U), A != B. #show at/2.";
    for flag in ["-O", "--closed"] {
        assert!(
            flagged(&[flag], source).contains("counts instead of listing"),
            "{flag}"
        );
    }
}

#[test]
fn few_large_weights_are_not_counted_through() {
    let source = "{ in(I) } :- w(I,_). load(N) :- N = #sum{ W,I : in(I), w(I,W) }. :~ load(N), N > 9. [N-9] #show in/1.";
    let output = flagged(&["--closed"], source);
    assert!(output.contains("pays step by step"));
    for weights in [
        "w(1,1). w(2..5,3000000).",
        "w(1..3,2000000). w(4..5,3000000).",
    ] {
        assert!(ground_rules(&format!("{weights} {output}")) < 100);
        assert_eq!(
            difference(source, &output, weights, by_evaluator),
            Some(Ok(()))
        );
    }
}

#[test]
fn the_first_comment_says_what_may_be_added() {
    let first = |flags: &[&str]| flagged(flags, SHOP).lines().next().unwrap().to_owned();
    assert_eq!(
        first(&["--closed"]),
        "% --closed: add only facts, and only of predicates that depend on no guess."
    );
    assert!(first(&["--closed", "--input", "at/2"]).ends_with("no guess or of at/2."));
    assert_eq!(
        first(&["--whole-program"]),
        "% --whole-program: add nothing to this program."
    );
}

#[test]
fn a_guessed_predicate_that_is_named_as_input_may_get_facts() {
    let facts = "lasts(a,2). lasts(b,1). time(1..3).";
    for (input, fact) in [("at/2", "at(c,2). at(a,9)."), ("end/2", "end(a,9).")] {
        let output = flagged(&["--closed", "--input", input], SHOP);
        assert_eq!(
            difference(SHOP, &output, &format!("{facts} {fact}"), by_evaluator),
            Some(Ok(()))
        );
    }
    let unnamed = difference(
        SHOP,
        &flagged(&["--closed"], SHOP),
        &format!("{facts} end(a,9)."),
        by_evaluator,
    );
    assert!(unnamed.unwrap().is_err());
    nfn2dlp(&["--from", "clingo", "--closed", "--input", "at"], SHOP)
        .fails(2, "did you mean `at/2`?");
    nfn2dlp(&["--input", "at/2"], SHOP).fails(2, "--closed");
}

#[test]
fn a_derived_predicate_that_depends_on_no_guess_may_get_facts() {
    let source = "total(S) :- S = #sum{ X : n(X) }. { a }. :~ total(S), a. [S] :- total(S), S > 5, not a. #show a/0.";
    let output = flagged(&["--closed"], source);
    assert_eq!(
        difference(source, &output, "n(1). total(9).", by_evaluator),
        Some(Ok(()))
    );
}

#[test]
fn without_a_show_a_note_says_what_one_would_allow() {
    let source = SHOP.replace("#show at/2.", "");
    let run = nfn2dlp(&["--from", "clingo", "--closed"], &source);
    assert!(
        run.err.contains("if `end/2` were hidden") && run.out.contains("end(J,T+D) :- at(J,T)"),
        "{run:?}"
    );
    assert_eq!(nfnsolve(&["--from", "clingo", "-O"], &source).err, "");
}

#[test]
fn nfnsolve_rewrites_across_rules_by_itself() {
    let source = "{ in(1..40) }. load(N) :- N = #sum{ 1000*I*I+I**3\\997,I : in(I) }. :- load(N), N < 22000000. #show in/1.";
    let solve = |flags: &[&str]| {
        nfnsolve(
            &[
                &["--from", "clingo", "-n", "1", "--max-atoms", "5000"],
                flags,
            ]
            .concat(),
            source,
        )
    };
    assert!(solve(&["-O"]).ok().contains("in(40)"));
    assert_eq!(solve(&[]).code, 3);
}

#[test]
fn verify_gives_a_closed_translation_only_the_facts_that_it_may_get() {
    let folder = Folder::with(&[
        ("shop.lp", SHOP),
        ("more.lp", "lasts(a,1). time(1). end(a,9)."),
    ]);
    let passed = folder
        .nfn2dlp(&[
            "verify", "--closed", "shop.lp", "--scope", "2", "--trials", "20",
        ])
        .ok();
    assert!(passed.starts_with("No difference"), "{passed}");
    assert_eq!(
        folder
            .nfn2dlp(&["verify", "--closed", "shop.lp", "--instance", "more.lp"])
            .code,
        1
    );
}

#[test]
fn a_helper_that_a_ladder_reads_is_kept_for_regular_facts() {
    let source = "1 { at(1..3) } 2. late(T-1) :- at(T), T > 1. :- N = #min{ V : late(V) }, N+1 != 2. #show at/1.";
    let output = flagged(&["--closed"], source);
    assert!(output.contains("order encoding"));
    assert_eq!(difference(source, &output, "", by_evaluator), Some(Ok(())));
}

#[test]
fn counts_that_are_compared_in_pairs_ground_linearly_however_the_pairs_are_spelt() {
    for test in ["N > M+1", "P != Q, N-M > gap", "P < Q, |N-M| > 1"] {
        let source = format!(
            "#const gap=1. {{ works(P,1..6) }} :- person(P). has(P,N) :- person(P), N = #count{{ D : works(P,D) }}.
            :- has(P,N), has(Q,M), {test}. #show works/2."
        );
        let output = flagged(&["--closed"], &source);
        let [few, many] =
            [20, 40].map(|count| ground_rules(&format!("person(1..{count}). {output}")));
        assert!(many < few * 21 / 10, "{test}: {few}, then {many}");
    }
}

#[test]
fn loads_that_cannot_all_lie_below_their_mean_are_refuted_without_a_search() {
    // To a solver this is a pigeonhole problem, until it is told what the loads add up to.
    let source =
        "{ on(I,M) : m(M) } = 1 :- w(I,_). load(M,L) :- m(M), L = #sum{ W,I : on(I,M), w(I,W) }.
        :- load(A,X), load(B,Y), X > Y. #show on/2.";
    let output = flagged(&["--closed"], source);
    let flags = ["--from", "clingo", "--time-limit", "20"];
    let run = nfnsolve(&flags, &format!("m(1..6). w(1..43,2). {output}"));
    assert!(run.err.contains("has no answer set"), "{run:?}");
    // Sums with many values become one sum for each pair.
    assert!(ground_rules(&format!("m(1..2). w(I,1000+I*I) :- I = 1..20. {output}")) < 100);
}

fn assert_kept(source: &str, facts: &str) {
    assert_eq!(
        difference(source, &flagged(&["--closed"], source), facts, by_evaluator),
        Some(Ok(())),
        "{source}"
    );
}

#[test]
fn a_product_is_not_computed_for_values_that_a_helper_keeps_out() {
    let source = "{ in(1..2) }. over(J,N-D) :- N = #sum{ X : in(X) }, len(J,D), N > D.
        seen(J) :- over(J,E), len(J,D), E < D*D. #show seen/1.";
    assert_kept(source, "len(a,2). len(b,1700000000).");
}

#[test]
fn a_total_of_subtotals_lists_none_of_them() {
    let source = "{ fund(P) } :- cost(P,_,_). spent(D,S) :- dept(D), S = #sum{ C,P : fund(P), cost(P,D,C) }.
        total(T) :- T = #sum{ S,D : spent(D,S) }. :- total(T), budget(B), 10*T < 8*B. #show fund/1.";
    let output = flagged(&["--closed"], source);
    assert!(
        ground_rules(&format!(
            "dept(0..1). cost(P,P\\2,100+P*P) :- P = 1..20. budget(900). {output}"
        )) < 10,
        "{output}"
    );
    assert_kept(
        source,
        "dept(0..1). cost(1,0,3). cost(2,1,3). cost(3,1,3). cost(3,0,-1). budget(7).",
    );
}

#[test]
fn subtotals_that_a_guess_picks_or_many_sums_share_stay_whole() {
    for rules in [
        "sub(G,S) :- on(G), S = #sum{ W,I : item(G,I,W) }. seen(T) :- T = #sum{ S,G : sub(G,S) }.",
        "sub(G,S) :- g(G), S = #sum{ W,I : item(G,I,W), on(I) }. seen(T) :- T = #sum{ S,G : sub(G,S), on(G) }.",
        "sub(G,S) :- g(G), S = #count{ W : item(G,I,W), on(I) }. seen(D) :- day(D), #sum{ S,G : sub(G,S), open(G,D) } > 9.",
    ] {
        let output = flagged(
            &["--closed"],
            &format!("{{ on(G) }} :- g(G). {rules} #show seen/1."),
        );
        assert!(!output.contains("the parts of the subtotals"), "{rules}");
    }
}

#[test]
fn a_start_that_the_guess_only_spares_is_no_domain() {
    let source = "{ shut(X) } :- node(X), not home(X). go(X,Y) :- edge(X,Y), not shut(X), not shut(Y).
        path(X,Y) :- go(X,Y). path(X,Z) :- path(X,Y), go(Y,Z). :- home(X), node(Y), not shut(Y), not path(X,Y). #show shut/1.";
    let facts = |count: usize| {
        format!("home(1). node(1..{count}). edge(X,Y) :- node(X), node(Y), |X-Y| = 1.")
    };
    let output = flagged(&["--closed"], source);
    let [few, many] = [50, 100].map(|count| ground_rules(&(facts(count) + &output)));
    assert!(many < few * 21 / 10, "{few}, then {many}");
    assert_kept(source, &facts(5));
}

#[test]
fn a_product_that_is_only_tested_lists_what_the_tests_pick() {
    let places = "{ at(H,X,Y) : n(X), n(Y) } = 1 :- h(H). #show at/3.";
    for rules in [
        "far(A,B,D) :- at(A,X,Y), at(B,U,V), A < B, D = |X-U|+|Y-V|. :- far(_,_,D), D < 2. :- twin(A,B), far(A,B,D), D > 12.",
        "both(X,Y,U,V) :- at(1,X,Y), at(2,U,V). bad :- both(X,Y,U,V), X*Y+U*V < 9. :- bad, twin(1,2).",
    ] {
        let source = format!("{places} {rules}");
        let [theirs, ours] = [&source, &flagged(&["--closed"], &source)]
            .map(|it| ground_rules(&format!("n(1..9). h(1..3). twin(1,2). {it}")));
        assert!(ours * 5 < theirs, "{rules}: {ours} for {theirs}");
        assert_kept(&source, "n(1..3;a). h(1..2). twin(1,2).");
    }
}

#[test]
fn a_product_is_not_repeated_for_many_rows_or_many_tests() {
    let guesses = "{ a(X) : n(X) } = 1. { b(X) : n(X) } = 1. #show a/1. #show b/1.";
    let source = format!("{guesses} area(X*Y) :- a(X), b(Y). :- area(D), cap(L), D > L.");
    let output = flagged(&["--closed"], &source);
    let sizes =
        |caps: &str| [&source, &output].map(|it| ground_rules(&format!("n(1..30). {caps} {it}")));
    let ([theirs, ours], [many_theirs, many_ours]) =
        (sizes("cap(500)."), sizes("cap(10*(1..50))."));
    assert!(ours * 4 < theirs && many_ours <= many_theirs, "{output}");
    for caps in ["cap(5).", "cap(5..9)."] {
        assert_kept(&source, &format!("n(1..4). {caps}"));
    }
    for rules in [
        "p(X,Y) :- a(X), b(Y), X*Y\\97 = 1. :- p(X,Y), X+Y < 9. :- p(X,Y), X-Y > 9.",
        "p(X,Y) :- a(X), b(Y). :- p(X,Y), L = 1..90, X*Y = L*L.",
    ] {
        let output = flagged(&["--closed"], &format!("{guesses} {rules}"));
        assert!(!output.contains("unfolds a helper"), "{rules}");
    }
}

#[test]
fn a_measure_of_two_sums_lists_neither() {
    let source =
        "{ in(I,1..2) } = 1 :- w(I,_). load(B,N) :- B = 1..2, N = #sum{ W,I : in(I,B), w(I,W) }.
        tilt(|M-N|) :- load(1,M), load(2,N). :- tilt(D), most(K), D > K. #show in/2.";
    let output = flagged(&["--closed"], source);
    let rules = ground_rules(&format!("w(I,I*I) :- I = 1..12. most(3). {output}"));
    assert!(rules < 100, "{rules}: {output}");
}

#[test]
fn a_factor_does_not_go_into_weights_that_it_would_overflow() {
    let source =
        "{ on(1..2) }. seen(0) :- N = #sum{ W,I : w(I,W); 1,J : on(J) }, 2*N > 3. #show seen/1.";
    assert!(flagged(&["--closed"], source).contains("bounds an aggregate"));
    for facts in ["w(a,1700000000). w(b,-1700000000).", "w(a,1). w(b,c)."] {
        assert_kept(source, facts);
    }
}

#[test]
fn an_empty_minimum_wins_a_maximum() {
    for (inner, outer) in [("#min", "#max"), ("#max", "#min")] {
        let source = format!(
            "{{ in(X,D) }} :- d(X,D). l(X,N) :- t(X), N = {inner}{{ D : in(X,D) }}. :~ M = {outer}{{ N : l(_,N) }}. [M] #show in/2."
        );
        assert_kept(&source, "t(1..2). d(1,3). d(1,-2). d(2,5).");
    }
}

#[test]
fn sums_that_would_pass_32_bits_together_stay_apart() {
    let source = "{ l(I); r(I) } = 1 :- w(I,_). #show l/1.
        :- A = #sum{ W,I : l(I), w(I,W) }, B = #sum{ W,I : r(I), w(I,W) }, A > B.";
    let output = flagged(&["--closed"], source).replace("#show l/1.", "");
    let is_irregular = |facts: &str| {
        nfnsolve(
            &["--from", "clingo", "-n", "1"],
            format!("{facts} {output}").as_str(),
        )
        .ok()
        .contains("aux_irregular")
    };
    assert!(
        is_irregular("w(a,600000000). w(b,600000001).") && !is_irregular("w(a,6000). w(b,6001).")
    );
}

#[test]
fn a_recursion_is_walked_from_its_narrower_end() {
    let rules = |base: &str, call: &str| {
        format!(
            "{{ go(X,Y) }} :- e(X,Y). r(X,Y) :- go(X,Y){base}. r(X,Z) :- go(X,Y), r(Y,Z). :- {call}. #show go/2."
        )
    };
    for source in [
        rules(", goal(Y)", "n(X), not r(X,_)"),
        rules("", "home(X), goal(Y), not r(X,Y)"),
    ] {
        let output = flagged(&["--closed"], &source);
        assert!(
            ground_rules(&format!(
                "n(1..200). e(X,X+1) :- n(X). goal(201). home(1). {output}"
            )) < 1000,
            "{source}"
        );
    }
}

#[test]
fn that_all_nodes_are_connected_grounds_linearly() {
    for (links, test) in [("", "X != Y"), ("go(B,A) :- go(A,B).", "X < Y")] {
        let source = format!(
            "{{ use(X,Y) }} :- e(X,Y). go(X,Y) :- use(X,Y). {links} r(X,Y) :- go(X,Y). r(X,Z) :- r(X,Y), r(Y,Z).
            :- n(X), n(Y), {test}, not r(X,Y). #show use/2."
        );
        let output = flagged(&["--closed"], &source);
        assert!(
            ground_rules(&format!("n(0..99). e(X,(X+1)\\100) :- n(X). {output}")) < 1000,
            "{output}"
        );
    }
}

#[test]
fn scattered_values_are_not_sorted() {
    let output = flagged(
        &["--closed"],
        "{ at(T) : t(T) } = 1. :~ at(T). [T] #show at/1.",
    );
    let facts = nfn2dlp(
        &["ground", "--from", "clingo"],
        format!("t(10*(1..1500)). {}", output.replace("#show at/1.", "")).as_str(),
    )
    .ok();
    assert!(facts.contains("aux_scattered") && !facts.contains("aux_rank"));
}
