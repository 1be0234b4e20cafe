//! Terms compiled for evaluation and for matching. Variables are numbered slots.

use super::limits::Stop;
use super::value::{Symbol, Value};
use super::values::{Shape, Values};
use crate::plain::{BinaryOperator, UnaryOperator};

#[derive(Clone, Debug)]
pub enum Expression {
    Value(Value),
    Slot(usize),
    /// `_`, which only a pattern can hold.
    Any,
    Function(Symbol, Vec<Expression>),
    Unary(UnaryOperator, Box<Expression>),
    Binary(Box<Operation>),
}

#[derive(Clone, Debug)]
pub struct Operation {
    pub operator: BinaryOperator,
    pub operands: [Expression; 2],
    /// For each operand, whether the result and the other operand determine it.
    pub is_solvable: [bool; 2],
}

fn compute_unary(
    operator: UnaryOperator,
    operand: Value,
    values: &mut Values,
) -> Result<Value, Stop> {
    let flipped = match (operator, values.shape(operand)) {
        (_, Shape::Integer(number)) => return values.integer(operator.apply(number)),
        (UnaryOperator::Minus, Shape::Function(name)) => Shape::Negated(name),
        (UnaryOperator::Minus, Shape::Negated(name)) => Shape::Function(name),
        _ => return Err(Stop::Undefined),
    };
    let arguments = values.arguments(operand).to_vec();
    values.intern(flipped, &arguments)
}

#[inline]
fn compute_binary(
    operator: BinaryOperator,
    left: Value,
    right: Value,
    values: &mut Values,
) -> Result<Value, Stop> {
    values.integer(
        operator
            .apply(values.as_integer(left)?, values.as_integer(right)?)
            .ok_or(Stop::Undefined)?,
    )
}

impl Expression {
    pub fn function(
        name: Symbol,
        arguments: Vec<Expression>,
        values: &mut Values,
    ) -> Result<Expression, Stop> {
        match arguments
            .iter()
            .map(Expression::as_value)
            .collect::<Option<Vec<_>>>()
        {
            Some(ground) => values
                .intern(Shape::Function(name), &ground)
                .map(Expression::Value),
            None => Ok(Expression::Function(name, arguments)),
        }
    }

    pub fn as_value(&self) -> Option<Value> {
        match self {
            Expression::Value(value) => Some(*value),
            _ => None,
        }
    }

    fn operands(&self) -> &[Expression] {
        match self {
            Expression::Function(_, arguments) => arguments,
            Expression::Unary(_, operand) => std::slice::from_ref(operand),
            Expression::Binary(operation) => &operation.operands,
            Expression::Value(_) | Expression::Slot(_) | Expression::Any => &[],
        }
    }

    pub fn each_slot(&self, visit: &mut impl FnMut(usize)) {
        match self {
            Expression::Slot(slot) => visit(*slot),
            _ => self
                .operands()
                .iter()
                .for_each(|operand| operand.each_slot(visit)),
        }
    }

    /// Whether it can be evaluated once the slots that pass `is_bound` have values.
    pub fn is_known(&self, is_bound: &impl Fn(usize) -> bool) -> bool {
        match self {
            Expression::Slot(slot) => is_bound(*slot),
            Expression::Any => false,
            _ => self
                .operands()
                .iter()
                .all(|operand| operand.is_known(is_bound)),
        }
    }

    pub fn is_arithmetic(&self) -> bool {
        matches!(self, Expression::Unary(..) | Expression::Binary(..))
    }

    #[inline]
    pub fn evaluate(&self, slots: &[Value], values: &mut Values) -> Result<Value, Stop> {
        match self {
            Expression::Slot(slot) => Ok(slots[*slot]),
            Expression::Value(value) => Ok(*value),
            _ => self.compute(slots, values),
        }
    }

    fn compute(&self, slots: &[Value], values: &mut Values) -> Result<Value, Stop> {
        match self {
            Expression::Function(name, arguments) => {
                let mut evaluated = smallvec::SmallVec::<[Value; 6]>::new();
                for argument in arguments {
                    evaluated.push(argument.evaluate(slots, values)?);
                }
                values.intern(Shape::Function(*name), &evaluated)
            }
            Expression::Unary(operator, operand) => {
                compute_unary(*operator, operand.evaluate(slots, values)?, values)
            }
            Expression::Binary(operation) => {
                let [left, right] = &operation.operands;
                let (left, right) = (
                    left.evaluate(slots, values)?,
                    right.evaluate(slots, values)?,
                );
                compute_binary(operation.operator, left, right, values)
            }
            Expression::Slot(slot) => Ok(slots[*slot]),
            Expression::Value(value) => Ok(*value),
            Expression::Any => unreachable!("a pattern with `_` is matched, never evaluated"),
        }
    }
}

/// An expression as it is matched against a value at one point of a join.
#[derive(Clone, Debug)]
pub enum Pattern {
    Any,
    Bind(usize),
    Equal(Expression),
    Function(Symbol, Vec<Pattern>),
    Negated(Box<Pattern>),
    /// One operand of `+`, `-` or `*` is known, and the other is solved for.
    Solved {
        operator: BinaryOperator,
        known: Expression,
        known_is_left: bool,
        unknown: Box<Pattern>,
    },
}

impl Pattern {
    /// `None` if matching cannot find all the values. Otherwise the slots that it binds are added to `binds`.
    pub fn new(
        expression: &Expression,
        is_bound: &impl Fn(usize) -> bool,
        binds: &mut Vec<usize>,
    ) -> Option<Pattern> {
        let is_known = |expression: &Expression, binds: &[usize]| {
            expression.is_known(&|slot| is_bound(slot) || binds.contains(&slot))
        };
        Some(match expression {
            Expression::Any => Pattern::Any,
            Expression::Function(name, arguments) => Pattern::Function(
                *name,
                arguments
                    .iter()
                    .map(|argument| Pattern::new(argument, is_bound, binds))
                    .collect::<Option<_>>()?,
            ),
            _ if is_known(expression, binds) => Pattern::Equal(expression.clone()),
            Expression::Slot(slot) => {
                binds.push(*slot);
                Pattern::Bind(*slot)
            }
            Expression::Unary(UnaryOperator::Minus, operand) => {
                Pattern::Negated(Box::new(Pattern::new(operand, is_bound, binds)?))
            }
            Expression::Binary(operation) => {
                let Operation {
                    operator,
                    operands,
                    is_solvable,
                } = &**operation;
                let unknown = (0..2)
                    .find(|&side| is_solvable[side] && is_known(&operands[1 - side], binds))?;
                Pattern::Solved {
                    operator: *operator,
                    known: operands[1 - unknown].clone(),
                    known_is_left: unknown == 1,
                    unknown: Box::new(Pattern::new(&operands[unknown], is_bound, binds)?),
                }
            }
            Expression::Value(_) | Expression::Unary(..) => return None,
        })
    }

    #[inline]
    pub fn matches(
        &self,
        value: Value,
        slots: &mut [Value],
        values: &mut Values,
    ) -> Result<bool, Stop> {
        match self {
            Pattern::Bind(slot) => {
                slots[*slot] = value;
                Ok(true)
            }
            _ => Ok(Stop::unless_undefined(self.take_apart(value, slots, values))? == Some(true)),
        }
    }

    fn take_apart(
        &self,
        value: Value,
        slots: &mut [Value],
        values: &mut Values,
    ) -> Result<bool, Stop> {
        match self {
            Pattern::Any | Pattern::Bind(_) => Ok(true),
            Pattern::Equal(expression) => Ok(expression.evaluate(slots, values)? == value),
            Pattern::Negated(operand) => {
                let negated = compute_unary(UnaryOperator::Minus, value, values);
                operand.matches_solution(negated, slots, values)
            }
            Pattern::Function(name, patterns) => {
                let mut matches = values.shape(value) == Shape::Function(*name)
                    && values.arguments(value).len() == patterns.len();
                for (place, pattern) in patterns.iter().enumerate() {
                    matches = matches
                        && pattern.matches(values.arguments(value)[place], slots, values)?;
                }
                Ok(matches)
            }
            Pattern::Solved {
                operator,
                known,
                known_is_left,
                unknown,
            } => {
                let known = known.evaluate(slots, values)?;
                let (result, known) = (
                    i64::from(values.as_integer(value)?),
                    i64::from(values.as_integer(known)?),
                );
                let solution = match operator {
                    BinaryOperator::Add => result - known,
                    BinaryOperator::Subtract if *known_is_left => known - result,
                    BinaryOperator::Subtract => result + known,
                    _ if result.checked_rem(known) == Some(0) => result / known,
                    _ => return Ok(false),
                };
                unknown.matches_solution(values.integer(solution), slots, values)
            }
        }
    }

    /// No integer lies past 32 bits, so there the equation has no solution. The rule itself has computed nothing.
    fn matches_solution(
        &self,
        solution: Result<Value, Stop>,
        slots: &mut [Value],
        values: &mut Values,
    ) -> Result<bool, Stop> {
        match solution {
            Err(Stop::Overflow) => Ok(false),
            _ => self.matches(solution?, slots, values),
        }
    }
}
