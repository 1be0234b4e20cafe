//! The order encoding of a quantity: for each value that it can have, an atom says that it has that or a greater one.

use super::closing::Closing;
use super::draft::Doubts;
use crate::optimize::build::{assignment, compare, key_variables, keyed, named};
use crate::optimize::context::HelperName;
use crate::optimize::helpers::negated;
use crate::optimize::successors::{afters, successors};
use crate::plain::{
    AggregateFunction, Comparison, Element, Literal, Relation, Rule, Simple, SimpleKind, Term,
};

/// The values of a ladder lie within this, so that an offset can be added. Unix times do.
pub const MAX_VALUE: i32 = 2_000_000_000;

/// Runs of integers are sorted in quadratic time.
const MAX_RUNS: i32 = 1000;

/// Settled values in their order.
#[derive(Clone, PartialEq)]
pub struct Scale {
    /// 0 if all keys share them.
    key_count: usize,
    values: HelperName,
    next: HelperName,
    least: HelperName,
}

#[derive(Clone, PartialEq)]
pub struct Ladder {
    key_count: usize,
    /// The settled keys.
    domain: HelperName,
    pub scale: Scale,
    from: HelperName,
    /// That the key has a value at all.
    present: HelperName,
    /// The keys with their very values, if a guess has those at hand.
    pub exact: Option<HelperName>,
    /// Where one of these holds, the ladder means nothing.
    pub doubts: Doubts,
    /// Where one of these does, a value is no number, or too large.
    pub doubts_on_numbers: Doubts,
}

impl Scale {
    /// With the doubt that the values are too scattered to be sorted.
    pub fn sorted(
        values: HelperName,
        key_count: usize,
        closing: &mut Closing,
    ) -> (Scale, Vec<Literal>) {
        let (keys, [value, count]) = (key_variables(key_count), named(["V", "N"]));
        let [own, after] = [&values, &afters(&values, key_count, &mut closing.context)]
            .map(|it| Simple::from(it.of(keyed(&keys, &[&value]))));
        let starts = Element {
            tuple: vec![value.clone()],
            condition: vec![own, after.negate()],
        };
        let body = [
            values.of(keyed(&keys, &[&Term::Anonymous])).into(),
            assignment(&count, AggregateFunction::Count, vec![starts], &keys),
            compare(&count, Relation::Greater, &Term::Integer(MAX_RUNS)).into(),
        ];
        let is_scattered = closing.fold("scattered", &[], &body);
        let next = successors(
            &values,
            key_count,
            &[negated(is_scattered.clone())],
            &mut closing.context,
        );
        (
            Scale::new(values, next, key_count, closing),
            vec![is_scattered.into()],
        )
    }

    pub fn new(
        values: HelperName,
        next: HelperName,
        key_count: usize,
        closing: &mut Closing,
    ) -> Scale {
        let (keys, [value]) = (key_variables(key_count), named(["V"]));
        let body = [
            values.of(keyed(&keys, &[&value])).into(),
            negated(next.of(keyed(&keys, &[&Term::Anonymous, &value]))),
        ];
        let least = closing.define("least", |least| {
            vec![least.rule(keyed(&keys, &[&value]), body.clone())]
        });
        Scale {
            key_count,
            values,
            next,
            least,
        }
    }

    fn atom(&self, helper: &HelperName, keys: &[Term], values: &[&Term]) -> Literal {
        helper.of(keyed(&keys[..self.key_count], values)).into()
    }

    pub fn has(&self, keys: &[Term], value: &Term) -> Literal {
        self.atom(&self.values, keys, &[value])
    }

    pub fn lacks(&self, keys: &[Term], value: &Term) -> Literal {
        negated(self.values.of(keyed(&keys[..self.key_count], &[value])))
    }

    pub fn step(&self, keys: &[Term], lower: &Term, upper: &Term) -> Literal {
        self.atom(&self.next, keys, &[lower, upper])
    }

    pub fn starts_at(&self, keys: &[Term], value: &Term) -> Literal {
        self.atom(&self.least, keys, &[value])
    }

    /// That the key's values run from `least` to `greatest`. `None` if all keys have the same.
    pub fn extent(
        &self,
        keys: &[Term],
        [least, greatest]: &[Term; 2],
        closing: &mut Closing,
    ) -> Option<[Literal; 2]> {
        (self.key_count > 0).then_some(())?;
        let (own, [value]) = (key_variables(self.key_count), named(["V"]));
        let body = [
            self.has(&own, &value),
            negated(self.next.of(keyed(&own, &[&value, &Term::Anonymous]))),
        ];
        let last = closing.define("greatest", |last| {
            vec![last.rule(keyed(&own, &[&value]), body.clone())]
        });
        Some([
            self.starts_at(keys, least),
            self.atom(&last, keys, &[greatest]),
        ])
    }

    /// Other terms may lie between `lower` and the next value, `upper`. Before the least value, `lower` is `#inf`.
    fn gap(&self, keys: &[Term], lower: &Term, upper: &Term, closing: &mut Closing) -> Literal {
        let (own, [below, above]) = (key_variables(self.key_count), named(["V", "W"]));
        let after = afters(&self.values, self.key_count, &mut closing.context);
        let inner = [
            self.step(&own, &below, &above),
            negated(after.of(keyed(&own, &[&above]))),
        ];
        let gap = closing.define("gap", |gap| {
            vec![
                gap.rule(keyed(&own, &[&below, &above]), inner.clone()),
                gap.rule(
                    keyed(&own, &[&Term::Infimum, &above]),
                    [self.starts_at(&own, &above)],
                ),
            ]
        });
        self.atom(&gap, keys, &[lower, upper])
    }

    /// A body that holds if some value is no number, or too large.
    pub fn doubt_on_numbers(&self) -> Vec<Literal> {
        let [value] = named(["V"]);
        vec![
            self.has(&key_variables(self.key_count), &value),
            lies_outside(&value, MAX_VALUE),
        ]
    }

    /// The rule by which `from` passes down the values.
    pub fn descent(&self, from: &HelperName, key_count: usize) -> Rule {
        let (keys, [lower, upper]) = (key_variables(key_count), named(["V", "W"]));
        let body = [
            from.of(keyed(&keys, &[&upper])).into(),
            self.step(&keys, &lower, &upper),
        ];
        from.rule(keyed(&keys, &[&lower]), body)
    }
}

/// `not -limit <= term <= limit`, which holds for a symbol too.
pub fn lies_outside(term: &Term, limit: i32) -> Literal {
    let within = Comparison {
        left: Term::Integer(-limit),
        relation: Relation::LessOrEqual,
        right: term.clone(),
        further: vec![(Relation::LessOrEqual, Term::Integer(limit))],
    };
    Simple {
        kind: SimpleKind::BrokenChain(Box::new(within)),
        span: Default::default(),
    }
    .into()
}

impl Ladder {
    /// `certain` are constraints that follow from the program, given the name of `present`. They help the solver.
    pub fn new(
        (domain, key_count): (HelperName, usize),
        scale: Scale,
        from: HelperName,
        certain: impl Fn(&HelperName) -> Vec<Rule>,
        closing: &mut Closing,
    ) -> Ladder {
        let (keys, [value]) = (key_variables(key_count), named(["V"]));
        let body = [
            from.of(keyed(&keys, &[&value])).into(),
            scale.starts_at(&keys, &value),
        ];
        let present = closing.define("present", |present| {
            [
                vec![present.rule(&keys[..], body.clone())],
                certain(present),
            ]
            .concat()
        });
        Ladder {
            key_count,
            domain,
            scale,
            from,
            present,
            exact: None,
            doubts: Doubts::default(),
            doubts_on_numbers: Doubts::default(),
        }
    }

    pub fn all_doubts(&self) -> Doubts {
        &self.doubts | &self.doubts_on_numbers
    }

    pub fn has_key(&self, keys: &[Term]) -> Literal {
        self.domain.of(keys).into()
    }

    pub fn is_present(&self, keys: &[Term]) -> Literal {
        self.present.of(keys).into()
    }

    /// The value is `bound` or greater. Unless `bound` is on the scale, it has to be `asked` for.
    pub fn reaches(&self, keys: &[Term], bound: &Term) -> Simple {
        self.from.of(keyed(keys, &[bound])).into()
    }

    /// The rule that gives `reaches` its meaning for the keys and bounds of a settled helper.
    pub fn asked(&self, asked: &HelperName, closing: &mut Closing) -> Rule {
        let (keys, [bound, lower, upper]) = (key_variables(self.key_count), named(["B", "V", "W"]));
        let body = [
            asked.of(keyed(&keys, &[&bound])).into(),
            self.scale.gap(&keys, &lower, &upper, closing),
            compare(&lower, Relation::LessOrEqual, &bound).into(),
            compare(&bound, Relation::Less, &upper).into(),
            self.reaches(&keys, &upper).into(),
        ];
        self.from.rule(keyed(&keys, &[&bound]), body)
    }

    /// They hold for each `value` on the scale up to the true one.
    pub fn at_least(&self, keys: &[Term], value: &Term) -> Vec<Literal> {
        vec![
            self.scale.has(keys, value),
            self.reaches(keys, value).into(),
        ]
    }

    /// They hold for each `value` on the scale from the true one on.
    pub fn at_most(&self, keys: &[Term], value: &Term, closing: &mut Closing) -> Vec<Literal> {
        vec![
            self.scale.has(keys, value),
            self.is_present(keys),
            self.is_not_above(keys, value, closing),
        ]
    }

    pub fn exactly(&self, keys: &[Term], value: &Term, closing: &mut Closing) -> Vec<Literal> {
        match &self.exact {
            Some(exact) => vec![exact.of(keyed(keys, &[value])).into()],
            None => [
                self.at_least(keys, value),
                vec![self.is_not_above(keys, value, closing)],
            ]
            .concat(),
        }
    }

    fn is_not_above(&self, keys: &[Term], value: &Term, closing: &mut Closing) -> Literal {
        let (own, [lower, upper]) = (key_variables(self.key_count), named(["V", "W"]));
        let body = [
            self.reaches(&own, &upper).into(),
            self.scale.step(&own, &lower, &upper),
        ];
        let above = closing.define("above", |above| {
            vec![above.rule(keyed(&own, &[&lower]), body.clone())]
        });
        negated(above.of(keyed(keys, &[value])))
    }
}
