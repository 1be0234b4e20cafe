//! Random encodings that have the optimiser's patterns, or just miss them, with facts to add afterwards.
//!
//! `c/1`, `d/1`, `e/2` and `m/1` are inputs, `p/2` is guessed, `q/2` and `h/1` are derived.

use std::fmt;

use proptest::collection::vec;
use proptest::prelude::*;

use super::property::{one_of, weighted};

#[derive(Clone)]
pub struct Encoding {
    pub rules: String,
    facts: Vec<String>,
}

impl Encoding {
    /// Only those about the encoding's predicates.
    pub fn facts(&self) -> String {
        let is_mentioned = |fact: &&String| self.rules.contains(&format!(" {}", &fact[..2]));
        self.facts
            .iter()
            .filter(is_mentioned)
            .map(|fact| format!("{fact}. "))
            .collect()
    }
}

impl fmt::Debug for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}% added later:\n{}", self.rules, self.facts())
    }
}

/// The text with one of the alternatives for each `[first/second/…]`. The first is the likeliest, and `;;` is `/`.
fn template(text: &str) -> BoxedStrategy<String> {
    let mut parts = Vec::new();
    for (place, part) in text.split(['[', ']']).enumerate() {
        let texts: Vec<&str> = part.split('/').collect();
        parts.push(if place % 2 == 0 {
            one_of(&[part])
        } else {
            prop_oneof![one_of(&texts[..1]), one_of(&texts)].boxed()
        });
    }
    parts
        .prop_map(|parts| parts.concat().replace(";;", "/"))
        .boxed()
}

fn any_of(templates: &[&str]) -> BoxedStrategy<String> {
    weighted(templates.iter().map(|text| (1, template(text))))
}

/// Each binds `X` and `Y`.
const BODIES: &[&str] = &[
    "p(X,Y), [p/p/q](Z,Y), X [!=/</>/<=/=] Z[/, c(X)/, c(Z)/, c(X), c(Z)/, e(X,Z)/, not d(X)/, not d(X), not d(Z)/, d(Y)/, Z != Y/, X > 0]",
    "p(Y,X), p(Y,Z), p(Y,W), X [!=/</<=] Z, Z [!=/</>] W[, X != W/, W < X/, X < W/]",
    "p(X,V), p(Z,W), c(Y), X [</!=/<=] Z, [X+V = Z+W/X-Z = W-V/X-Z = V-W/X+V = Z+W+1/X+V = Z-W/V = W/V;;2 = W;;2/X*V = Z*W/2*X-2*Z = W-V/-V = -W/V+Y = W+Y/V-W = 0][/, V != W/, V < W]",
    "p(X,Y), p(Z,W), X [!=/</>] Z, |Y-W| = [|X-Z|/Z-X/X-Z/1][/, Y != W]",
    "p(X,V), p(Z,W), e(X,Y), e(Z,[Y/V/_]), (X,V) [!=/<] ([Z,W/W,Z/Z,V])",
    "e(X,Y), p(X,T), [p/q](Y,U), T [</<=/>/>=/!=] [U/U+1/U+X/2;;U/f(U)/-U/U*U][/, c(U)/, not c(U)/, U != X]",
    "p(X,Y), p(Z,W), X [!=/</<=/>=] Z, [|Y-W|/2*|Y-W|/|Y-W|+1/|Y-W|-|X-Z|] = [|X-Z|/|X-Z|*2/1+|Z-X|/0/Z-X/Z-X-1/Z-X+1]",
    "p(X,T), p(Y,U), m(K), [|T-U|-1/2*|T-U|/K-|T-U|/|T-U|+T/|T-U|-K/-|T-U|] [>/</>=/<=] [K/1/k/0]",
    "p(X,T), p(Y,U), m(K), [T-U/|T-U|/U-T+X/T-T+U/2*T-U] [>/</>=/<=] [K/1/k/K+1/-K]",
    "p(X,T), e(X,D), p(Y,U), [X != Y, /]T <= U, U < T+D",
    "c(Y), X = [#max/#min]{ [T/T+1/T,Z/2;;T/T,2;;Z] : [p(Z,T)/p(Y,T), c(Z)/q(Z,T), not d(Z)/p(Z,T), Z < Y][/; 1/; T : d(T)] }",
    "d(X), c(Y), [/not ][#max/#min]{ T : [p(_,T)/p(Y,T)/q(_,T)] } [>/</>=/<=/=/!=] [X/X+1/2;;X]",
    "p(X,A), [p/q](A,B), [p/q/e](B,[C/C+1]), p(C,Y)[/, not p(A,C)/, A < C/, not e(B,_)/, A+B = 2/, #count{ V : p(V,B) } > 1/, p(V,A) : c(V)]",
    "p(X,A), p(Y,B), e(S,X), e(S,Y)[/, X < Y/, A != S/, S = 2*W/, W = A+1/, W = 2;;B]",
    "p(X,Y), d(I), p([X+I/X-I/2*X+I/X*I/X+I+k],[Y/Y+I/_])",
    "c(X), d(Y), d(Z), [X+Y = Z/X-Z = 1/Z = X*X/-X = Z/2*X = Y+Z/X+Y = Z+k]",
    "p(X,Y), [c(X), d(Y)/e(X,Y)/not m(X)/c(Y)]",
];

const HEADS: &[&str] = &[
    " :- @.",
    " :- @.",
    " h(1) :- @.",
    " h(Y) :- @.",
    " h(X) :- @.",
    " q(X,Y) :- @.",
    " q(Y,[1/Y/2;;Y]) :- @.",
    " { h(Y) } :- @.",
    " h(Y) | h(1) :- @.",
    " p(Y,Y) :- @, c(Y).",
    " :~ @. <[1/X/Y]^[1/0],[Y/1/X]>",
    " #show t(Y) : @.",
];

const GUESSES: &[&str] = &[
    " { p(X,Y) : d(Y) } [/1] :- c(X).",
    " { p(X,Y) } :- [e(X,Y)/e(X,Y), not m(X)/e(Y,X)].",
    " p(X,Y) | q(X,Y) :- c(X), d(Y).",
];

const EXTRAS: &[&str] = &[
    "",
    " q(X,Y) :- p([Y,X/X,Y]).",
    " q(X,Y) :- h(X), d(Y).",
    " :- p(X,Y), [c(X)/e(X,Y)/h(Y)]. :- p(1,Z), [c(1)/e(1,Z)/h(1)], d(Z).",
    " r(X,[Y/Y+1]) :- p(X,Y). h(X) :- [r(X,_)/r(X,Z)/c(X), not r(X,_)/r(X,X)].",
    " s([G/1],S) :- c(G), S = [#sum/#count]{ Y[/,X] : p([G/X],Y), c(X) }. :~ s(G,S). <[S/-S]^[2/1][,G//,G,S]>",
];

pub fn encodings() -> BoxedStrategy<Encoding> {
    let rule = (any_of(HEADS), any_of(BODIES))
        .prop_map(|(head, body)| brackets(&head).replace('@', &body).replace('^', "@"));
    let extra = any_of(EXTRAS).prop_map(|text| brackets(&text).replace('^', "@"));
    let shows = one_of(&["", "#show p/2. #show h/1.", "#show p/2."]);
    let value = || {
        weighted([
            (12, one_of(&["1", "2", "0", "3"])),
            (1, one_of(&["a", "-1", "f(1)", "#inf", "#sup", "-a"])),
        ])
    };
    let unary = |name: &'static str, count| {
        vec(
            value().prop_map(move |value| format!("{name}({value})")),
            count,
        )
    };
    let binary = |name: &'static str, count| {
        vec(
            (value(), value()).prop_map(move |(first, second)| format!("{name}({first},{second})")),
            count,
        )
    };
    let facts = [
        unary("c", 2..=3),
        unary("d", 2..=3),
        unary("m", 1..=1),
        unary("h", 0..=1),
    ];
    let facts = (
        facts,
        [binary("e", 3..=6), binary("p", 0..=2), binary("q", 0..=1)],
    )
        .prop_map(|(unary, binary)| [unary.concat(), binary.concat()].concat());
    (any_of(GUESSES), vec(rule, 1..=2), extra, shows, facts)
        .prop_map(|(guess, rules, extra, shows, facts)| Encoding {
            rules: format!(
                "#const k = 1.\n{guess}\n{}\n{extra}\n{shows}\n",
                rules.join("\n")
            ),
            facts,
        })
        .boxed()
}

/// A template writes the brackets of a cost as `<…>`, and its `@` as `^`.
fn brackets(text: &str) -> String {
    text.replace(". <", ". [").replace('>', "]")
}
