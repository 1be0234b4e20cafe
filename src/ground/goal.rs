//! Rules as an evaluation runs them: with tables for their predicates and slots for their variables.
//!
//! What is matched holds no arithmetic, and a range stands only in a goal of its own.

use std::ops::RangeInclusive;

use smallvec::{SmallVec, smallvec};

use crate::plain::{AggregateFunction, Relation, Sign};
use crate::store::{Expression, Stop, Value, Values};
use crate::text::Span;

pub struct CompiledRule {
    pub head: Conclusion,
    pub goals: Conjunction,
    pub slot_count: usize,
    /// The source statement that the rule came from.
    pub span: Span,
}

/// What comes of each instance of a body.
pub enum Conclusion {
    Disjunction(Vec<Call>),
    Choice(Call),
    /// The atom and its value. The body's undecided literals play no part.
    External(Call, Expression),
    /// The weight, the level, and the rest of the tuple.
    Cost(Vec<Expression>),
    Part(Part),
}

/// A part of a construct that is postponed.
pub struct Part {
    /// Its number in the component.
    pub construct: usize,
    pub role: Role,
    /// The construct's global variables.
    pub key: Vec<Expression>,
    pub tuple: Vec<Expression>,
    /// It is derived, and handed over in the place of the body.
    pub atom: Option<Call>,
}

#[derive(Clone, Copy)]
pub enum Role {
    /// A rule has come to the construct, with these bounds.
    Question,
    /// The tuple of an aggregate, or a case of a condition.
    Element,
    /// In a body, a way for a case's conclusion to hold. In a head, an atom that the case concludes.
    Conclusion,
    /// In a head, a way for a conclusion that is no atom to fail.
    Failure,
}

pub struct Call {
    pub table: u32,
    pub arguments: Vec<Expression>,
}

pub enum Goal {
    Atom(Call, Sign),
    Compare(Expression, Relation, Expression),
    /// The value lies between the two ends.
    Range(Expression, [Expression; 2]),
    Aggregate(Box<CompiledAggregate>),
    /// It binds nothing, and waits until all its slots have values.
    Check(Check),
}

/// A combination of comparisons. One that is undefined does not hold.
pub enum Check {
    Compare(Expression, Relation, Expression),
    /// With no checks, this is false.
    Any(Vec<Check>),
    Fails(Box<Check>),
}

/// Goals, each with the place of its literal.
pub type Conjunction = Vec<(Goal, Span)>;

pub struct CompiledAggregate {
    pub function: AggregateFunction,
    pub sign: Sign,
    pub bounds: Vec<(Relation, Expression)>,
    /// Each element's tuple and condition.
    pub elements: Vec<(Vec<Expression>, Conjunction)>,
    /// The slots of the rule that the elements read.
    pub inputs: Vec<usize>,
}

type Expressions<'a> = SmallVec<[&'a Expression; 4]>;

impl Goal {
    /// The expressions outside the elements of an aggregate.
    pub fn expressions(&self) -> impl Iterator<Item = &Expression> {
        let expressions: Expressions = match self {
            Goal::Atom(call, _) => call.arguments.iter().collect(),
            Goal::Compare(left, _, right) => smallvec![left, right],
            Goal::Range(value, [least, greatest]) => smallvec![least, greatest, value],
            Goal::Aggregate(aggregate) => aggregate.bounds.iter().map(|(_, bound)| bound).collect(),
            Goal::Check(check) => check.expressions(),
        };
        expressions.into_iter()
    }

    pub fn each_slot(&self, visit: &mut impl FnMut(usize)) {
        for expression in self.expressions() {
            expression.each_slot(visit);
        }
        if let Goal::Aggregate(aggregate) = self {
            aggregate.inputs.iter().copied().for_each(visit);
        }
    }

    /// Whether the goal holds for these values of all its slots. `None` if that depends on atoms.
    #[inline]
    pub fn decide(&self, slots: &[Value], values: &mut Values) -> Result<Option<bool>, Stop> {
        Ok(match self {
            Goal::Compare(left, relation, right) => {
                Some(compare(left, *relation, right, slots, values)?)
            }
            Goal::Range(value, ends) => {
                let lies_within = range(ends, slots, values)
                    .and_then(|range| Ok(range.contains(&number(value, slots, values)?)));
                Some(Stop::unless_undefined(lies_within)? == Some(true))
            }
            Goal::Check(check) => Some(check.holds(slots, values)?),
            Goal::Atom(..) | Goal::Aggregate(_) => None,
        })
    }

    /// Whether the values alone make the goal true.
    #[inline]
    pub fn holds(&self, slots: &[Value], values: &mut Values) -> Result<bool, Stop> {
        Ok(self.decide(slots, values)? == Some(true))
    }
}

impl Check {
    fn expressions(&self) -> Expressions<'_> {
        match self {
            Check::Compare(left, _, right) => smallvec![left, right],
            Check::Any(checks) => checks.iter().flat_map(Check::expressions).collect(),
            Check::Fails(check) => check.expressions(),
        }
    }

    fn holds(&self, slots: &[Value], values: &mut Values) -> Result<bool, Stop> {
        match self {
            Check::Compare(left, relation, right) => compare(left, *relation, right, slots, values),
            Check::Fails(check) => Ok(!check.holds(slots, values)?),
            Check::Any(checks) => {
                for check in checks {
                    if check.holds(slots, values)? {
                        return Ok(true);
                    }
                }
                Ok(false)
            }
        }
    }
}

#[inline]
fn compare(
    left: &Expression,
    relation: Relation,
    right: &Expression,
    slots: &[Value],
    values: &mut Values,
) -> Result<bool, Stop> {
    let sides = left
        .evaluate(slots, values)
        .and_then(|left| Ok((left, right.evaluate(slots, values)?)));
    Ok(
        Stop::unless_undefined(sides)?.is_some_and(|(left, right)| match relation {
            Relation::Equal => left == right,
            Relation::NotEqual => left != right,
            _ => relation.holds(values.compare(left, right)),
        }),
    )
}

fn number(expression: &Expression, slots: &[Value], values: &mut Values) -> Result<i32, Stop> {
    let value = expression.evaluate(slots, values)?;
    values.as_integer(value)
}

pub fn range(
    ends: &[Expression; 2],
    slots: &[Value],
    values: &mut Values,
) -> Result<RangeInclusive<i32>, Stop> {
    Ok(number(&ends[0], slots, values)?..=number(&ends[1], slots, values)?)
}

impl Conclusion {
    /// The atoms that it derives.
    pub fn calls(&self) -> &[Call] {
        match self {
            Conclusion::Disjunction(calls) => calls,
            Conclusion::Choice(call) | Conclusion::External(call, _) => std::slice::from_ref(call),
            Conclusion::Cost(_) => &[],
            Conclusion::Part(part) => part.atom.as_slice(),
        }
    }

    pub fn expressions(&self) -> impl Iterator<Item = &Expression> {
        let others: [&[Expression]; 2] = match self {
            Conclusion::Disjunction(_) | Conclusion::Choice(_) => [&[], &[]],
            Conclusion::External(_, value) => [std::slice::from_ref(value), &[]],
            Conclusion::Cost(tuple) => [tuple, &[]],
            Conclusion::Part(part) => [&part.key, &part.tuple],
        };
        let arguments = self.calls().iter().flat_map(|call| &call.arguments);
        others.into_iter().flatten().chain(arguments)
    }
}

impl CompiledRule {
    /// Whether it can come to hold a term that is nowhere in the program.
    pub fn makes_terms(&self) -> bool {
        let goals = || self.goals.iter().map(|(goal, _)| goal);
        let mut expressions = self
            .head
            .expressions()
            .chain(goals().flat_map(Goal::expressions));
        expressions.any(|expression| {
            !matches!(
                expression,
                Expression::Value(_) | Expression::Slot(_) | Expression::Any
            )
        }) || goals().any(|goal| matches!(goal, Goal::Range(..) | Goal::Aggregate(_)))
    }
}
