//! Encodings over three items and three slots that are symmetric or nearly so, with facts of the same two sorts.
//!
//! In the templates, `I1` to `I3` and `S1` to `S3` stand for the objects.

use proptest::prelude::*;
use proptest::sample::{select, subsequence};

use super::property::one_of;

pub type Objects = [&'static str; 3];

const OBJECTS: [Objects; 6] = [
    ["1", "2", "3"],
    ["b", "c", "a"],
    ["\"x\"", "\"\"", "\"Y z\""],
    ["f(1)", "f(2)", "g(0,0)"],
    ["(1,2)", "-4", "z"],
    ["3", "1", "20"],
];
const GUESSES: [&str; 11] = [
    "1 { at(I,S) : slot(S) } 1 :- item(I).",
    "{ at(I,S) : slot(S) } 1 :- item(I).",
    "{ at(I,S) : item(I) } = 1 :- slot(S).",
    "{ at(I,S) : item(I), slot(S) } 4.",
    "at(I,S) :- item(I), slot(S), not out(I,S). out(I,S) :- item(I), slot(S), not at(I,S).",
    "at(I,S) : slot(S) :- item(I).",
    "{ at(I,S) : slot(S), not shut(I,S) } = 1 :- item(I).",
    "{ at(I,S) : S = 1..3, slot(S) } = 1 :- item(I).",
    "{ at(I,S) : S = 1..N, slot(S) } 1 :- item(I), most(N).",
    "{ at(I,S) } :- item(I), slot(S). :- at(I,S), at(I,T), S != T.",
    "{ at(I,S) : slot(S) } = 1 :- item(I). { -at(I,S) : slot(S) } = 1 :- item(I), I = I1.",
];
/// Each joins its guess to the slots of `at`, so that one renaming serves all.
const SECOND_GUESSES: [&str; 6] = [
    "",
    "",
    "{ on(S) : slot(S) }. :- at(_,S), on(S), big(S).",
    "{ on(S) : slot(S) } 2. :- at(_,S), not on(S).",
    "{ link(S,T) : slot(S), slot(T), S != T } 2. :- link(S,T), not at(_,S), not at(_,T). :- link(S,S).",
    "1 { link(S,T) : slot(S), slot(T) } 1. :- link(S,S), at(_,S).",
];
const SYMMETRIC: [&str; 26] = [
    ":- at(I,S), at(J,S), I != J.",
    ":- at(I,S), at(J,S), I < J.",
    ":- at(I,S), at(J,S), at(K,S), I < J < K.",
    ":- at(I,S), at(J,T), I > J, near(S,T), near(T,S).",
    ":- at(I,S), at(J,T), I < J, S != T, size(I,A), size(J,B), |A-B| > 0.",
    ":- at(I,S), at(J,S), foe(I,J).",
    ":- at(I,S), at(J,T), (I,S) != (J,T), foe(I,J), near(S,T).",
    ":- at(I,S), shut(I,S).",
    ":- at(I,S), size(I,A), A > 1, not big(S).",
    ":- at(I,S), tag(S,red,_), size(I,1).",
    ":- at(I,S), boxed(box(S)), not foe(I,_).",
    ":- slot(S), #sum{ A,I : at(I,S), size(I,A) } > 2.",
    ":- slot(S), 3 { at(I,S) }.",
    ":- slot(S), 3 { at(_,S) }.",
    ":- #count{ S : at(_,S); I : at(I,S), big(S) } < 2.",
    ":- #count{ s(S) : at(_,S); i(I) : at(I,S), big(S) } < 2.",
    ":- slot(S), at(I,S) : item(I).",
    "r(S) :- at(_,S), big(S). r(T) :- r(S), near(S,T). :- at(_,S), not r(S).",
    "has(S) :- tag(S,_,A), A+1 > 2. :- at(_,S), has(S).",
    ":~ at(_,S). [1,S]",
    ":~ at(I,_), foe(I,_). [1,I]",
    ":~ at(I,S), size(I,A), big(S). [A@1,I]",
    ":~ at(I,S), at(J,S), I < J. [1@2,I,J]",
    ":~ big(S). [1,S]",
    ":~ at(I,S), near(S,T). [-1,f(I),T]",
    "#heuristic at(I,S) : item(I), slot(S), S < I. [1,true]",
];
const NEARLY: [&str; 24] = [
    ":- at(I1,S2).",
    ":- not at(_,S3).",
    ":- at(I,S), I != I3, S = S1.",
    ":- at(I,S), at(J,T), I < J, S > T.",
    ":- at(I,S), at(J,S), I < J, size(I,1).",
    ":- at(I,S), at(J,S), I < J, foe(I,J).",
    ":- at(I,S), at(J,T), at(K,T), I < J, I < K, S != T, J != K.",
    ":- at(I,S), at(J,S), at(K,S), I < J, I < K, foe(J,K), foe(K,J).",
    ":- at(I,S), at(I,T), S <= T, big(T).",
    ":- at(_,S), at(_,S+1).",
    ":- at(_,S), not slot(S-1).",
    ":- at(I,I).",
    ":- at(_,f(X)), X > 1.",
    ":- at(_,2..3), not at(_,1).",
    ":- #sum{ S,I : at(I,S) } > 4.",
    ":- #max{ S : at(_,S) } = M, big(M).",
    ":- #count{ S\\2 : at(_,S) } < 2.",
    ":- #count{ S : at(_,S); S2 : item(_) } < 3.",
    ":~ at(I,S). [S,I]",
    ":~ at(_,S). [1@S,S]",
    ":~ slot(S). [1,S3]  :~ at(_,S). [1,S]",
    ":~ at(I,S), at(J,S), I < J. [1@3,I]",
    ":~ at(I,S), at(J,S), I < J. [1@4,I,J]  :~ foe(I,J). [1@4,I,J]",
    "at(I3,S3).",
];
const EVEN_FACTS: [&str; 7] = [
    "size(I1,1). size(I2,1). size(I3,1).",
    "big(S1). big(S2). big(S3).",
    "near(S1,S2). near(S2,S1). near(S2,S3). near(S3,S2).",
    "foe(I1,I2). foe(I2,I1).",
    "tag(S1,red,1). tag(S2,red,2). tag(S3,red,3).",
    "boxed(box(S1)). boxed(box(S3)). boxed(S2).",
    "most(3).",
];
const ODD_FACTS: [&str; 12] = [
    "",
    "",
    "",
    "size(I2,2).",
    "big(S3).",
    "near(S1,S3).",
    "near(S3,S3).",
    "foe(I3,I1).",
    "shut(I1,S1).",
    "shut(I3,S2). shut(I2,S3).",
    "tag(S1,blue,5).",
    "most(2).",
];

#[derive(Clone, Debug)]
pub struct SymmetricCase {
    pub rules: String,
    pub instances: Vec<String>,
    pub items: Objects,
    pub slots: Objects,
}

pub fn symmetric_cases() -> impl Strategy<Value = SymmetricCase> {
    let guesses = (one_of(&GUESSES), one_of(&SECOND_GUESSES), any::<bool>());
    let rules = (subsequence(&SYMMETRIC, 0..=3), subsequence(&NEARLY, 0..=1));
    let instance = (subsequence(&EVEN_FACTS, 1..=6), one_of(&ODD_FACTS));
    let objects = (select(&OBJECTS[..]), select(&OBJECTS[..]));
    (guesses, rules, [instance.clone(), instance], objects).prop_map(
        |((first, second, is_reversed), (symmetric, nearly), instances, (items, slots))| {
            let with_objects = |mut text: String| {
                for (number, (item, slot)) in (1..).zip(items.iter().zip(slots)) {
                    text = text
                        .replace(&format!("I{number}"), item)
                        .replace(&format!("S{number}"), slot);
                }
                text
            };
            let guesses = if is_reversed {
                [second, first]
            } else {
                [first, second]
            };
            let rules = [guesses.join("\n"), symmetric.join("\n"), nearly.join("\n")].join("\n");
            let facts = |(even, odd): (Vec<&str>, String)| {
                format!("item(I1;I2;I3). slot(S1;S2;S3). {} {odd}", even.join(" "))
            };
            SymmetricCase {
                rules: with_objects(rules + "\n#show at/2. #show on/1. #show link/2.\n"),
                instances: instances.map(facts).map(with_objects).into(),
                items,
                slots,
            }
        },
    )
}
