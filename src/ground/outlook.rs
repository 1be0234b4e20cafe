//! Which values an aggregate can still take, judged by its tuples alone.

use crate::plain::{AggregateFunction, Relation};
use crate::store::{Shape, Stop, Value, Values};

/// What carrying a possible value past one weight costs, in the meter's steps.
const STEPS_PER_VALUE: usize = 2;

/// What a tuple brings to the aggregate. `None` if it is ignored.
#[inline]
pub fn weight_of(function: AggregateFunction, tuple: &[Value], values: &Values) -> Option<Value> {
    let first = tuple.first().copied();
    let number = || values.as_integer(first?).ok();
    match function {
        AggregateFunction::Count => Some(Value::ONE),
        AggregateFunction::Min | AggregateFunction::Max => first,
        AggregateFunction::Times => number().and(first),
        AggregateFunction::Sum => number().filter(|&weight| weight != 0).and(first),
        AggregateFunction::SumPlus => number().filter(|&weight| weight > 0).and(first),
    }
}

/// `#inf` for `#max`, and `#sup` for `#min`.
pub fn extreme_of_nothing(function: AggregateFunction, values: &mut Values) -> Result<Value, Stop> {
    let shape = match function {
        AggregateFunction::Max => Shape::Infimum,
        _ => Shape::Supremum,
    };
    values.intern(shape, &[])
}

pub struct Outlook {
    pub function: AggregateFunction,
    /// The weights of the tuples that count in any case.
    pub certain: Vec<Value>,
    pub uncertain: Vec<Value>,
}

impl Outlook {
    /// `tuples` are the weights, each with whether it is certain.
    pub fn new(
        function: AggregateFunction,
        tuples: impl Iterator<Item = (Value, bool)>,
    ) -> Outlook {
        let (mut certain, mut uncertain) = (Vec::new(), Vec::new());
        for (weight, is_certain) in tuples {
            if is_certain {
                &mut certain
            } else {
                &mut uncertain
            }
            .push(weight);
        }
        Outlook {
            function,
            certain,
            uncertain,
        }
    }

    pub fn possible_values(&self, values: &mut Values) -> Result<Vec<Value>, Stop> {
        match self.function {
            AggregateFunction::Min | AggregateFunction::Max => self.extremes(values),
            AggregateFunction::Times => self.results(1, i64::checked_mul, values),
            AggregateFunction::Count => {
                let least = self.certain.len() as i64;
                let counts = least..=least + self.uncertain.len() as i64;
                counts.map(|count| values.integer(count)).collect()
            }
            AggregateFunction::Sum | AggregateFunction::SumPlus => {
                self.results(0, i64::checked_add, values)
            }
        }
    }

    /// It may say yes where no value meets all the bounds, but never no where one does.
    pub fn may_meet(
        &self,
        bounds: &[(Relation, Value)],
        values: &mut Values,
    ) -> Result<bool, Stop> {
        let candidates = match self.function {
            AggregateFunction::Min | AggregateFunction::Max | AggregateFunction::Times => {
                self.possible_values(values)?
            }
            AggregateFunction::Count | AggregateFunction::Sum | AggregateFunction::SumPlus => {
                self.telling_sums(bounds, values)?
            }
        };
        let meets = |value: Value| {
            let mut bounds = bounds.iter();
            bounds.all(|&(relation, bound)| relation.holds(values.compare(value, bound)))
        };
        Ok(candidates.into_iter().any(meets))
    }

    /// The numbers between the least and the greatest sum that are at either end, or at or next to a bound.
    fn telling_sums(
        &self,
        bounds: &[(Relation, Value)],
        values: &mut Values,
    ) -> Result<Vec<Value>, Stop> {
        let base: i64 = numbers(&self.certain, values).sum();
        let (mut least, mut greatest) = (base, base);
        for weight in numbers(&self.uncertain, values) {
            *if weight < 0 {
                &mut least
            } else {
                &mut greatest
            } += weight;
        }
        let mut sums = vec![least, greatest];
        for bound in bounds
            .iter()
            .filter_map(|bound| values.as_integer(bound.1).ok())
        {
            let near = i64::from(bound) - 1..=i64::from(bound) + 1;
            sums.extend(near.filter(|sum| (least..=greatest).contains(sum)));
        }
        let fitted = sums
            .into_iter()
            .map(|sum| sum.clamp(i32::MIN.into(), i32::MAX.into()));
        fitted.map(|sum| values.integer(sum)).collect()
    }

    fn extremes(&self, values: &mut Values) -> Result<Vec<Value>, Stop> {
        let mut settled = extreme_of_nothing(self.function, values)?;
        let order = |first: &Value, second: &Value| match self.function {
            AggregateFunction::Max => values.compare(*second, *first),
            _ => values.compare(*first, *second),
        };
        for &weight in &self.certain {
            settled = std::cmp::min_by(settled, weight, order);
        }
        let mut extremes = self.uncertain.clone();
        extremes.retain(|weight| order(weight, &settled).is_lt());
        extremes.push(settled);
        extremes.sort_by(order);
        extremes.dedup();
        Ok(extremes)
    }

    fn results(
        &self,
        neutral: i64,
        combine: fn(i64, i64) -> Option<i64>,
        values: &mut Values,
    ) -> Result<Vec<Value>, Stop> {
        let base = numbers(&self.certain, values).try_fold(neutral, combine);
        let mut results = vec![base.ok_or(Stop::Overflow)?];
        for weight in Vec::from_iter(numbers(&self.uncertain, values)) {
            values
                .meter
                .unbounded_steps(results.len() * STEPS_PER_VALUE)?;
            for place in 0..results.len() {
                results.push(combine(results[place], weight).ok_or(Stop::Overflow)?);
            }
            // This sort merges the two sorted halves in linear time.
            results.sort();
            results.dedup();
        }
        results
            .into_iter()
            .map(|result| values.integer(result))
            .collect()
    }
}

fn numbers(weights: &[Value], values: &Values) -> impl Iterator<Item = i64> {
    let integers = weights
        .iter()
        .filter_map(|&weight| values.as_integer(weight).ok());
    integers.map(i64::from)
}
