//! Random programs with `#include <incmode>`. They end by step 3, and each atom has its rules in one step.

use proptest::prelude::*;
use proptest::sample::subsequence;

use super::property::one_of;

pub const LAST_STEP: usize = 3;

const BASE: &str = "#include <incmode>. #const imax=4. at(1,0).";
pub const FACTS: &str = "n(1..3). e(1,2). e(2,3). e(3,2).";
const IN_BASE: [&str; 5] = [
    "{ b(1..2) }.",
    "b(3) :- not b(1).",
    "at(2,0) :- b(2).",
    "#external x. [true]",
    "early(X) :- at(X,_).",
];
const MOVES: [&str; 5] = [
    "{ go(Y,t) : e(X,Y) } 1 :- at(X,t-1).",
    "{ go(X,t) : n(X) } = 1.",
    "go(Y,t) | wait(t) :- at(X,t-1), e(X,Y).",
    "go(Y,t) :- at(X,t-1), e(X,Y), not wait(t). wait(t) :- not go(_,t).",
    "{ go(X,t) } :- 0 < X < t+1, X < 3.",
];
const IN_STEP: [&str; 25] = [
    "all(t) :- at(2,T) : T = 1..t.",
    "tm(t). none(t) :- not go(3,T) : tm(T).",
    "at(X,t) :- at(X,t-1), not go(_,t).",
    "at(X,t) :- at(X,t-1), b(X).",
    "r(X,t) :- go(X,t). r(Y,t) :- r(X,t), e(X,Y).",
    "r(X,t) :- r(X,t-1), not b(X).",
    "u(t) | w(t) :- go(2,t). u(t) :- w(t). w(t) :- u(t), at(2,t-1).",
    "-at(X,t) :- n(X), go(X,t-1), x.",
    "many(t) :- #count{ X : at(X,t); X : at(X,t-1) } > 1.",
    "sum(S,t) :- S = #sum{ X,T : go(X,T) }.",
    "r(1,t) :- #count{ X : r(X,t); X : r(X,t-1) } >= 2.",
    "all(t) :- r(X,t) : at(X,t-1).",
    "seen(X,t) :- go(X,_).",
    "fresh(X,t) :- go(X,t), n(D), not go(X,t-D).",
    "shift(X,t) :- n(X), n(X+t).",
    ":- n(D), go(X,t-D), e(X,Y), at(Y,t), r(Z,t), e(Z,D).",
    ":- go(X,t), go(X,T), T < t, b(X).",
    ":- at(X,t), at(Y,t), r(X,t), r(Y,t), X != Y.",
    ":- at(X,t-1), at(Y,t-1), go(Z,t), e(X,Z), r(Y,t), X < Y, not b(Z).",
    "ahead(X,t) :- at(X,t), go(Y,t-1), X > Y.",
    ":~ go(X,t). [X,t]",
    ":~ at(X,t). [1@1,X]",
    "#show moved(X) : go(X,t).",
    "tick(t). n(1).",
    "#external y(t). :- y(t). z(t) :- not y(t-1).",
];
/// `-O` rewrites these, if it does not see the facts.
const CROWDED: [&str; 4] = [
    "",
    "",
    "{ on(X,Y,t) } :- e(X,Y), at(X,t-1). :- on(X,Z,t), on(Y,Z,t), X != Y.",
    "{ up(X,t) } :- n(X), t = 2. :- up(X,t), at(Y,t-1), e(X,A), e(Y,B), e(A,B).",
];
const GOALS: [&str; 7] = [
    ":- query(k), not at(3,k).",
    ":- query(k), k < 2.",
    ":- query(k), #count{ X,T : go(X,T) } < 2.",
    "goal :- query(k), at(3,k), k > 1. :- query(k), not goal.",
    "#external query(k). :- query(k), not r(3,k).",
    ":- at(2,k), b(1). :- query(k), not at(2,k-1).",
    ":- query(k).",
];
/// clingo reads none of these, so each comes with the same in flat rules.
const NESTED: [[&str; 2]; 3] = [
    ["", ""],
    [
        "ok(X,t) :- n(X), (go(X,t) v (at(X,t-1), not b(X))), (b(1) v at(_,t)).",
        "ok(X,t) :- n(X), go(X,t), b(1). ok(X,t) :- n(X), go(X,t), at(_,t). \
         ok(X,t) :- n(X), at(X,t-1), not b(X), b(1). ok(X,t) :- n(X), at(X,t-1), not b(X), at(_,t).",
    ],
    [
        "(p(t), q(t)) v s(t) :- go(2,t).",
        "p(t) | s(t) :- go(2,t). q(t) | s(t) :- go(2,t).",
    ],
];

#[derive(Clone, Debug)]
pub struct StepProgram {
    /// In clingo's dialect.
    pub text: String,
    /// A further file in nfn, and the same for clingo.
    pub nested: String,
    pub flat: String,
}

pub fn step_programs() -> impl Strategy<Value = StepProgram> {
    let ends = [
        "",
        "",
        "#const imin=3.",
        "#const istop=\"UNSAT\".",
        "#show at/2. #show go/2.",
    ];
    let parts = (
        subsequence(&IN_BASE, 0..=3),
        one_of(&MOVES),
        subsequence(&IN_STEP, 1..=6),
        one_of(&CROWDED),
        one_of(&GOALS),
        one_of(&ends),
        0..NESTED.len(),
    );
    parts.prop_map(|(base, moves, step, crowded, goal, end, nested)| {
        let (base, step) = (base.join("\n"), step.join("\n"));
        let [nested, flat] = NESTED[nested].map(|rules| format!("#program step(t).\n{rules}\n"));
        let text = format!("{BASE} {FACTS} {end}\n{base}\n#program step(t).\n{moves}\nat(X,t) :- go(X,t).\n{step}\n{crowded}\n#program check(k).\n{goal}\n");
        StepProgram { text, nested, flat }
    })
}
