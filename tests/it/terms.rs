//! Terms as values: their text, their order, and their way into a program and out of it.

use nfn2dlp::{Assumptions, Dialect, Input, Limits, Options, Program, Source, Term};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::support::property::{check, failure};
use crate::support::solver::solve;

fn terms() -> impl Strategy<Value = Term> {
    let texts = [
        "a", "v", "b'", "_c", "not", "A", "", "a b", "p(1). q", "\"", "\\", "x\ny", "é", "007", "%",
    ];
    let leaf = prop_oneof![
        select(&[0, 9, 10, -1, i32::MIN, i32::MAX][..]).prop_map(Term::from),
        select(texts.to_vec()).prop_map(Term::from),
        select(texts.to_vec()).prop_map(Term::string),
        select(vec![Term::infimum(), Term::supremum()]),
    ];
    leaf.prop_recursive(3, 8, 3, |inner| {
        let function = (select(&["f", "g", "-f"][..]), vec(inner.clone(), 0..=2));
        prop_oneof![
            function.prop_map(|(name, arguments)| Term::function(name, arguments).unwrap()),
            vec(inner, 0..=3).prop_map(Term::tuple),
        ]
    })
}

fn only_answer_set(input: impl Into<Input>) -> Vec<Term> {
    let evaluator = Program::read(input)
        .unwrap()
        .evaluator(&Options::default())
        .unwrap();
    let mut sets = evaluator.answer_sets(&Limits::default()).unwrap();
    sets.next().unwrap().unwrap().terms()
}

#[test]
fn what_goes_in_as_facts_comes_out_the_same() {
    check(300, vec(terms(), 1..=4), |terms, _| {
        let mut facts = Vec::from_iter(
            terms
                .iter()
                .map(|term| Term::function("p", [term]).unwrap()),
        );
        for fact in &facts {
            prop_assert_eq!(&fact.to_string().parse::<Term>().map_err(failure)?, fact);
        }
        let input = Input::new().with_facts("p", terms.iter().map(|term| (term,)));
        facts.sort();
        facts.dedup();
        prop_assert_eq!(&only_answer_set(input.clone()), &facts);

        let solver = Program::read(input)
            .unwrap()
            .ground(&Options::default(), &Limits::default())
            .unwrap();
        let denied = Assumptions::new().with(&facts[0], false);
        prop_assert_eq!(
            solver
                .answer_sets(&denied, &Limits::default())
                .unwrap()
                .count(),
            0
        );
        Ok(())
    });
}

#[test]
#[ignore = "needs clingo's Python package"]
fn the_order_is_clingo_s() {
    check(2000, (terms(), terms()), |(first, second), _| {
        let text = format!("first({first}). second({second}). less :- first(X), second(Y), X < Y.");
        let atoms = solve(&text, 1).map_err(failure)?.remove(0).atoms;
        prop_assert_eq!(atoms.contains("less"), first < second);
        prop_assert!(atoms.contains(&format!("first({first})")), "{atoms:?}");
        Ok(())
    });
}

#[test]
fn lists_and_dlv_s_strings_come_out_as_values() {
    let list = only_answer_set("p([1,[a],[]|b]).").remove(0);
    assert_eq!(list.to_string(), "p([1,[a],[]|b])");
    assert_eq!(list.arguments().next().unwrap().name(), Some("[|]"));
    assert_eq!(
        only_answer_set(Input::new().with_facts("p", list.arguments())),
        [list]
    );
    let path = only_answer_set(Source::new("a.dl", r#"p("a\nb")."#, Dialect::Dlv)).remove(0);
    assert_eq!(path.arguments().next().unwrap().as_string(), Some(r"a\nb"));
}

#[test]
fn a_deep_term_needs_no_deep_stack() {
    let text = format!("{}z{}", "s(".repeat(200_000), ")".repeat(200_000));
    let term: Term = text.parse().unwrap();
    assert_eq!(term.to_string(), text);
    assert!(term.arguments().next().unwrap() < term);
}

#[test]
fn what_is_no_term_or_no_fact_is_an_error() {
    for text in [
        "",
        "X",
        "p(",
        "p(1,)",
        "p(1) q",
        "1+2",
        "(a)",
        "\"a",
        "\"\\t\"",
        "2147483648",
        "[a|]",
        "-",
        "é",
    ] {
        assert!(text.parse::<Term>().is_err(), "{text}");
    }
    for (predicate, cell) in [("P", "a"), ("p. q", "a"), ("p", "a\rb")] {
        assert!(
            Program::read(Input::new().with_facts(predicate, [cell])).is_err(),
            "{predicate}"
        );
    }
}
