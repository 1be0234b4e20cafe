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
