//! Every evaluator ends with an error, never with a verdict, once it is cancelled.

use std::sync::Arc;

use super::testing::{read, search};
use super::well_founded_model;
use crate::ground::{Listing, View};
use crate::rewrite::{Recipient, Route};
use crate::stable;
use crate::store::{Cancelled, Limits};
use crate::text::Fault;
use crate::wfs::{Method, Request};

#[test]
fn a_cancelled_enumeration_never_reports_its_end() {
    let (mut search, cancellation) = search("a | b.");
    assert_eq!(search.advance(), Ok(true));
    cancellation.cancel();
    for _ in 0..3 {
        assert_eq!(search.advance(), Err(Cancelled));
    }
    assert_eq!(search.consequences(&[], true), Err(Cancelled));
}

#[test]
fn another_thread_ends_a_hopeless_search() {
    let (mut search, cancellation) =
        search("1 { in(P,1..19) } :- P = 1..20. :- in(P,H), in(Q,H), P < Q.");
    std::thread::spawn(move || {
        // The result is the same whenever this comes. The pause lets the solver start first.
        std::thread::sleep(std::time::Duration::from_millis(50));
        cancellation.cancel();
    });
    assert_eq!(search.advance(), Err(Cancelled));
}

#[test]
fn every_method_stops_amid_an_endless_evaluation() {
    for method in [
        Method::Remainder,
        Method::Alternating,
        Method::TopDown,
        Method::Slg,
    ] {
        let mut request = Request {
            method: Some(method),
            ..Request::default()
        };
        let cancellation = request.limits.cancellation.clone();
        request.limits.progress = Some(Arc::new(move |_| cancellation.cancel()));
        let failure =
            well_founded_model(read("n(0). n(X+1) :- n(X)."), &Default::default(), &request)
                .err()
                .unwrap();
        assert_eq!(failure.0[0].code, "cancelled", "{method:?}");
        assert!(failure.fault() == Fault::NoVerdict);
    }
}

#[test]
fn each_stage_between_grounding_and_search_stops() {
    let source = read("{ use(1..6) }. bill(B) :- B = #sum{ P*P : use(P) }.");
    let program = Route::to(Recipient::Grounder).compile(source).unwrap();
    let limits = Limits::default();
    let (database, rules) = stable::ground_and_simplify(&program, &limits).unwrap();
    limits.cancellation.cancel();
    let simplified = rules.simplified_until(&database.truth, &limits.cancellation);
    assert_eq!(simplified.err(), Some(Cancelled));
    let listing = Listing::new(&database, &View::of(&program));
    assert_eq!(listing.err().unwrap().code, Cancelled::CODE);
    assert_eq!(stable::search(rules, &limits).err(), Some(Cancelled));
}
