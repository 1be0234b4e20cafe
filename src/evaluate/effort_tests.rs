//! Programs that the search must find easy. Its effort is a count, so no clock is needed.

use super::testing::search;
use crate::sat::Outcome;

#[test]
fn a_wide_sum_takes_few_passes_over_its_terms() {
    const MAX_EFFORT: u64 = 200_000;
    for source in [
        "2000 { seat(1..4000) } 2000. :- seat(S), seat(S+1), S \\ 9 = 0.",
        "3500 { seat(1..4000) }. :- seat(S), seat(S+1), S \\ 9 = 0.",
        "2000 { seat(1..4000) } 2000. :- seat(S), seat(S+1), S \\ 2 = 1.",
        "20 { seat(1..4000) } 20. :- seat(S), seat(S+1).",
        "{ seat(1..4000) }. :- not #sum{ S \\ 5 + 1,S : seat(S) } >= 6000. :- seat(S), seat(S+1), S \\ 3 = 0.",
        "100 { seat(H,1..200) } 100 :- H = 1..10. :- seat(H,S), seat(H,S+1), S \\ 3 = 0.",
    ] {
        let (mut search, _) = search(source);
        let outcome = search.solve_assuming(&[], MAX_EFFORT);
        assert_eq!(outcome, Ok(Outcome::Model), "{source}");
    }
}

/// Each bound is about three times what the search takes.
#[test]
fn well_known_problems_take_little_effort() {
    for (source, expected, max_effort) in [
        (
            "{ in(P,1..7) } = 1 :- P = 1..8. :- in(P,H), in(Q,H), P < Q.",
            Outcome::Refuted,
            1_600_000,
        ),
        (
            "{ q(R,1..30) } = 1 :- R = 1..30. :- q(R,C), q(S,C), R < S. :- q(R,C), q(S,D), R < S, S-R = |C-D|.",
            Outcome::Model,
            30_000,
        ),
        (
            "{ box(1..3,N) } = 1 :- N = 1..14. :- box(B,X), box(B,Y), box(B,X+Y).",
            Outcome::Refuted,
            15_000,
        ),
        (
            "{ go(X,(X*K+K)\\41) : K = 2..4 } = 1 :- X = 0..40. :- go(X,Z), go(Y,Z), X < Y. at(Y) :- go(0,Y). at(Y) :- at(X), go(X,Y). :- X = 0..40, not at(X).",
            Outcome::Model,
            1_500,
        ),
    ] {
        let (mut search, _) = search(source);
        let outcome = search.solve_assuming(&[], u64::MAX);
        assert!(
            outcome == Ok(expected) && search.effort() <= max_effort,
            "{} for {source}",
            search.effort()
        );
    }
}
