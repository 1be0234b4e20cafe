//! Totals that share out the same items add up to the weight of those items. A solver cannot find that out by itself.
//!
//! ```text
//! { on(I,M) : machine(M) } = 1 :- job(I,_).      counted(W,I) :- machine(M), on(I,M), job(I,W).
//! L = #sum{ W,I : on(I,M), job(I,W) }            :- #sum{ V-U,M,V : from(M,V), next(M,U,V); -W,I : counted(W,I) } != 0.
//! ```
//!
//! The constraint follows from the program, and tells the solver at once that not all loads can lie below their mean. It
//! needs a guess that gives each tuple one key at most, and is left out where the facts do not prove that.

use super::closing::Closing;
use super::draft::Doubts;
use super::guesses::doubts_about;
use super::ladder::{Scale, lies_outside};
use super::quantities::{Quantity, QuantityOrigin, quantities, variables_of};
use crate::analysis::Matching;
use crate::optimize::build::{assignment, compare, compute, key_variables, keyed, named};
use crate::optimize::context::HelperName;
use crate::optimize::helpers::negated;
use crate::plain::BinaryOperator::Subtract;
use crate::plain::{
    AggregateFunction, Bounds, Element, Functor, Head, Literal, Relation, Rule, Simple, Term,
    Terms, Variable,
};
use crate::text::Span;

/// Within these, the weights of the constraint add up to less than 32 bits.
const MAX_KEYS: i32 = 500;
const MAX_TOTAL: i32 = 500_000;
const ZERO: Term = Term::Integer(0);

/// How the tuples of a `#sum` are shared out among its keys.
pub struct Sharing {
    keys: Vec<Term>,
    tuple: Vec<Term>,
    condition: Vec<Literal>,
    /// Each gives a tuple one value for one of the keys. The other keys only part the totals into groups.
    guesses: Vec<Quantity>,
}

/// What the constraint reads, apart from the ladder's own atoms.
pub struct Conservation {
    /// For each key, whether the tuples are shared out among its values.
    is_shared: Vec<bool>,
    domain: HelperName,
    scale: Scale,
    counted: HelperName,
    is_proven: Literal,
}

impl Sharing {
    /// `keys` are the global variables of the elements.
    pub fn of(elements: &[Element], keys: &[Term], closing: &Closing) -> Option<Sharing> {
        let [element] = elements else {
            return None;
        };
        let mut element = element.clone();
        element.each_variable_mut(&mut Variable::make_global);
        let condition = Vec::from_iter(element.condition.into_iter().map(Literal::from));
        let mut guesses = quantities(&condition, closing);
        guesses.retain(|it| keys.contains(&it.term()));
        let told = &Matching::Structural.bound_by(&element.tuple)
            | &(&keys.variables() - &variables_of(&guesses));
        let is_told = guesses
            .iter()
            .all(|it| it.keys.variables().is_subset(&told));
        (is_told && !guesses.is_empty() && element.tuple.is_single_valued()).then(|| Sharing {
            keys: keys.to_vec(),
            tuple: element.tuple,
            condition,
            guesses,
        })
    }

    /// `doubts` are those under which the scale lacks values.
    pub fn conservation(
        self,
        domain: &HelperName,
        scale: &Scale,
        mut doubts: Doubts,
        closing: &mut Closing,
    ) -> Option<Conservation> {
        for guess in &self.guesses {
            if let QuantityOrigin::Guess(atom, key) = &guess.origin {
                doubts.extend(doubts_about(&atom.predicate(), key, closing)?);
            }
        }
        doubts.extend(doubts_on_size(domain, scale, self.keys.len()));
        let unproven = closing.define("unproven", |flag| {
            doubts.iter().map(|body| flag.rule([], &body[..])).collect()
        });

        let is_proven = negated(unproven.of([]));
        let is_shared = Vec::from_iter(
            self.keys
                .iter()
                .map(|key| self.guesses.iter().any(|it| it.term() == *key)),
        );
        let rest = Term::function(Functor::Tuple, self.tuple[1..].to_vec(), Span::default());
        let arguments = keyed(&group_of(&self.keys, &is_shared), &[&self.tuple[0], &rest]);
        let body = [
            vec![is_proven.clone(), domain.of(self.keys).into()],
            self.condition,
        ]
        .concat();
        Some(Conservation {
            is_shared,
            domain: domain.clone(),
            scale: scale.clone(),
            counted: closing.define("counted", |counted| {
                vec![counted.rule(&arguments[..], &body[..])]
            }),
            is_proven,
        })
    }
}

fn doubts_on_size(domain: &HelperName, scale: &Scale, key_count: usize) -> [Vec<Literal>; 2] {
    let (keys, [value, count]) = (key_variables(key_count), named(["V", "N"]));
    let each_key = Element {
        tuple: keys.clone(),
        condition: vec![domain.of(&keys[..]).into()],
    };
    [
        vec![scale.has(&keys, &value), lies_outside(&value, MAX_TOTAL)],
        vec![
            assignment(&count, AggregateFunction::Count, vec![each_key], &[]),
            compare(&count, Relation::Greater, &Term::Integer(MAX_KEYS)).into(),
        ],
    ]
}

fn group_of(keys: &[Term], is_shared: &[bool]) -> Vec<Term> {
    let own = keys
        .iter()
        .zip(is_shared)
        .filter(|(_, is_shared)| !**is_shared);
    own.map(|(key, _)| key.clone()).collect()
}

impl Conservation {
    pub fn constraints(&self, from: &HelperName) -> [Rule; 2] {
        [self.no_step_is_skipped(from), self.steps_add_up(from)]
    }

    /// Without it, a solver that knows a total to reach a step could not count those below.
    fn no_step_is_skipped(&self, from: &HelperName) -> Rule {
        let (keys, [lower, upper]) = (key_variables(self.is_shared.len()), named(["U", "V"]));
        let body = vec![
            self.is_proven.clone(),
            from.of(keyed(&keys, &[&upper])).into(),
            self.scale.step(&keys, &lower, &upper),
            negated(from.of(keyed(&keys, &[&lower]))),
        ];
        Rule::new(Head::FALSE, body, Span::default())
    }

    /// A total is its least value plus each step that it reaches.
    fn steps_add_up(&self, from: &HelperName) -> Rule {
        let (keys, [lower, upper, weight, rest]) = (
            key_variables(self.is_shared.len()),
            named(["U", "V", "W", "T"]),
        );
        let group = group_of(&keys, &self.is_shared);
        let element = |weight: &Term, part: i32, terms: Vec<Term>, condition: &[Literal]| Element {
            tuple: [vec![weight.clone(), Term::Integer(part)], terms].concat(),
            condition: Vec::<Simple>::from_iter(
                condition.iter().filter_map(Literal::as_simple).cloned(),
            ),
        };
        let rung = keyed(&keys, &[&upper]);
        let step = [
            from.of(&rung[..]).into(),
            self.scale.step(&keys, &lower, &upper),
        ];
        let counted = self.counted.of(keyed(&group, &[&weight, &rest]));
        let elements = vec![
            element(
                &upper,
                0,
                keys.clone(),
                &[self.scale.starts_at(&keys, &upper)],
            ),
            element(&compute(&upper, Subtract, &lower), 1, rung.clone(), &step),
            element(
                &compute(&ZERO, Subtract, &weight),
                2,
                vec![rest.clone()],
                &[counted.into()],
            ),
        ];
        let mut balance = assignment(&ZERO, AggregateFunction::Sum, elements, &group);
        if let Literal::Aggregate(sum) = &mut balance {
            sum.bounds = Bounds::only(Relation::NotEqual, ZERO);
        }
        let some_key = keys.iter().map(|key| {
            if group.contains(key) {
                key.clone()
            } else {
                Term::Anonymous
            }
        });
        let body = vec![
            self.is_proven.clone(),
            self.domain.of(Vec::from_iter(some_key)).into(),
            balance,
        ];
        Rule::new(Head::FALSE, body, Span::default())
    }
}
