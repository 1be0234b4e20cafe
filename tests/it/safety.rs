//! Safety against clingo, on random statements that are mostly unsafe.
//!
//! What clingo accepts, we accept, and what we accept comes out safe for clingo. A nested statement is judged by its
//! multiplied-out rules.

use std::fmt;

use nfn2dlp::{Dialect, Target};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::TestCaseResult;

use crate::support::constructs::around;
use crate::support::property::{Note, Notes, check, failure, one_of};
use crate::support::solver::{Verdict, judge};
use crate::support::statement::{Formula, Head, Literal, Locals, Statement};
use crate::support::targets::{STRATEGIES, options};

const CONSTANTS: &str = "#const n = 2. #const zero = 0.\n";

const SAFE: Note = Note::Has("a safe statement");
const UNDECIDED: Note = Note::Skipped("clingo's inference of bounds does not end");

#[derive(Clone)]
struct Case(Statement);

impl fmt::Debug for Case {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{CONSTANTS}{}", self.0.text(Locals::Shared))
    }
}

fn term() -> BoxedStrategy<String> {
    prop_oneof![
        one_of(&["1", "X", "X", "X", "X", "Y", "Y", "Z", "_", "3", "n"]),
        one_of(&[
            "X+1", "2*Y", "X+Y", "-X", "X/2", "f(X,_)", "(X,Y)", "1..3", "1..X", "(X;Y)", "X*0",
            "X*(1-1)", "X*zero", "n*X", "|X|", "3-Z",
        ]),
    ]
    .boxed()
}

fn sign() -> BoxedStrategy<String> {
    one_of(&["", "", "", "", "not ", "not not "])
}

fn relation() -> BoxedStrategy<String> {
    one_of(&["=", "=", "<", ">=", "!="])
}

fn simple_literal() -> BoxedStrategy<String> {
    let unsigned = prop_oneof![
        3 => term().prop_map(|only| format!("p({only})")),
        1 => (term(), term()).prop_map(|(first, second)| format!("q({first},{second})")),
        2 => (term(), relation(), term()).prop_map(|(left, relation, right)| format!("{left} {relation} {right}")),
        1 => (term(), term(), relation(), term())
            .prop_map(|(first, second, relation, third)| format!("{first} < {second} {relation} {third}")),
    ];
    (sign(), unsigned)
        .prop_map(|(sign, literal)| sign + &literal)
        .boxed()
}

fn braces(before: String, element: String) -> Formula {
    Formula::Literal(Literal::Braces {
        before,
        elements: vec![element],
        after: String::new(),
    })
}

fn literal() -> BoxedStrategy<Formula> {
    let conditional =
        (simple_literal(), simple_literal()).prop_map(|(then, given)| format!("{then} : {given}"));
    let sum = (
        sign(),
        term(),
        relation(),
        term(),
        vec(simple_literal(), 1..=2),
    )
        .prop_map(|(sign, bound, relation, weight, condition)| {
            braces(
                format!("{sign}{bound} {relation} #sum"),
                format!("{weight} : {}", condition.join(", ")),
            )
        });
    let count = (sign(), term(), conditional.clone())
        .prop_map(|(sign, bound, element)| braces(format!("{sign}{bound} "), element));
    prop_oneof![
        7 => simple_literal().prop_map(Formula::simple),
        2 => sum,
        1 => count,
        1 => conditional.prop_map(|text| Formula::Literal(Literal::Conditional(text))),
    ]
    .boxed()
}

fn head() -> BoxedStrategy<Head> {
    proptest::sample::select(vec![
        Head::Formula(Formula::simple("h")),
        Head::Formula(Formula::simple("h(X)")),
        Head::Formula(braces(String::new(), "h(X,Y) : p(Y)".to_owned())),
        Head::Formula(Formula::Literal(Literal::Conditional(
            "h(X) : p(X)".to_owned(),
        ))),
        around("#show X :", ""),
        around("#heuristic h(X) :", " [X,true]"),
    ])
    .boxed()
}

fn flat_statements() -> impl Strategy<Value = Case> {
    (head(), vec(literal(), 1..=3)).prop_map(|(head, body)| Case(Statement { head, body }))
}

fn nested_statements() -> impl Strategy<Value = Case> {
    let binder = one_of(&[
        "p(X)",
        "q(X,Y)",
        "p(Y)",
        "0 < X < n",
        "X = Y",
        "X = 1",
        "0 < X",
        "X < 3",
    ]);
    let literal = prop_oneof![3 => binder.prop_map(Formula::simple), 2 => literal()];
    let alternative =
        vec(literal.clone(), 1..=2).prop_map(|parts| Formula::group(parts, Formula::And));
    let disjunction = vec(alternative, 2).prop_map(Formula::Or);
    let others = vec(prop_oneof![3 => literal, 1 => disjunction.clone()], 0..=2);
    (head(), disjunction, others).prop_map(|(head, disjunction, mut body)| {
        body.push(disjunction);
        Case(Statement { head, body })
    })
}

/// Why we may refuse a statement that clingo accepts. `docs/language.md` gives the reasons.
fn exception(error: &nfn2dlp::Error, statement: &Statement) -> Option<&'static str> {
    let text = statement.text(Locals::Shared);
    if is_about_scope(error, statement) {
        Some("a variable that one alternative makes global is global in all")
    } else if is_safe_with_values(&text) {
        Some("only the present value of a constant makes it safe")
    } else if has_negated_chain(&text) && statement.has_elements() {
        Some("inside an element, a negated chain binds nothing")
    } else {
        None
    }
}

/// `h :- p(X) : q; (r(X) v s).` is unsafe, though `X` would be local in the rule for `s`.
fn is_about_scope(error: &nfn2dlp::Error, statement: &Statement) -> bool {
    let is_named = |variable: char| error.to_string().contains(&format!("`{variable}`"));
    ['X', 'Y', 'Z']
        .into_iter()
        .any(|variable| is_named(variable) && statement.changes_scope(variable))
}

fn is_safe_with_values(text: &str) -> bool {
    let with_value = |piece: &str| {
        let word = piece.trim_end_matches(|letter: char| !letter.is_alphabetic());
        match word {
            "n" => piece.replace('n', "2"),
            _ => piece.replace("zero", "0"),
        }
    };
    let pieces = text.split_inclusive(|letter: char| !letter.is_alphabetic());
    let replaced: String = pieces.map(with_value).collect();
    let options = options(Dialect::Clingo, Target::Clingo, nfn2dlp::Strategy::Auto);
    replaced != text && nfn2dlp::translate(&replaced, &options).is_ok()
}

/// No term holds a space.
fn has_negated_chain(text: &str) -> bool {
    let words: Vec<&str> = text
        .split(' ')
        .map(|word| word.trim_start_matches('('))
        .collect();
    let mut windows = words.windows(5);
    windows.any(|window| matches!(window, ["not", _, "<", _, "=" | "<" | ">=" | "!="]))
}

fn agrees_with_clingo(Case(statement): &Case, notes: &mut Notes) -> TestCaseResult {
    let source = format!("{CONSTANTS}{}", statement.text(Locals::Shared));
    let verdict = judge(&format!("{CONSTANTS}{}", statement.multiplied_out()));
    if verdict == Verdict::Undecided {
        notes.insert(UNDECIDED);
        return Ok(());
    }
    for strategy in STRATEGIES {
        let output = match nfn2dlp::translate(
            &source,
            &options(Dialect::Clingo, Target::Clingo, strategy),
        ) {
            Ok(output) => output,
            Err(error) if verdict == Verdict::Accepted => {
                let complaint = || {
                    failure(format!(
                        "clingo accepts it, and {strategy:?} does not:\n{error}"
                    ))
                };
                notes.insert(Note::Refused(
                    exception(&error, statement).ok_or_else(complaint)?,
                ));
                return Ok(());
            }
            Err(_) => {
                notes.insert(Note::Refused("unsafe for clingo too"));
                return Ok(());
            }
        };
        match judge(&output) {
            Verdict::Accepted => _ = notes.insert(SAFE),
            Verdict::Undecided => _ = notes.insert(UNDECIDED),
            Verdict::Refused(complaint) => {
                return Err(failure(format!(
                    "clingo refuses the output of {strategy:?}:\n{output}{complaint}"
                )));
            }
        }
    }
    Ok(())
}

#[test]
#[ignore = "needs clingo's Python package"]
fn of_flat_statements() {
    let counts = check(3000, flat_statements(), agrees_with_clingo);
    assert!(counts.of(SAFE) > counts.total / 10);
}

#[test]
#[ignore = "needs clingo's Python package"]
fn of_nested_statements() {
    let counts = check(1500, nested_statements(), agrees_with_clingo);
    assert!(counts.of(SAFE) > counts.total / 10);
}

#[test]
fn a_constant_s_value_is_never_written_in_without_a_warning() {
    let with = |more| format!("#const n=2. p(X,n) :- 0 < (n-2)*Y+X < 3, q(Y){more}.");
    let translate =
        |more| crate::support::nfn2dlp(&["--from", "clingo", "--to", "clingo"], &with(more));
    let (kept, rewritten) = (translate(""), translate(", not -r(X,_)"));
    assert!(
        kept.out.contains("p(X,n)") && kept.err.is_empty(),
        "{kept:?}"
    );
    assert!(
        rewritten.out.contains("p(X,2)") && rewritten.err.contains("warning[fixed-constant]"),
        "{rewritten:?}"
    );
}
