//! An aggregate by its definition: the function is folded over the tuples, for each way in which they may count.

use indexmap::IndexMap;

use super::builder::Builder;
use crate::plain::{AggregateFunction, Relation};
use crate::store::{Lit, Shape, Stop, Value, Values};

/// Each distinct tuple, with the conditions under which it counts.
pub type TupleSet = IndexMap<Vec<Value>, Vec<Vec<Lit>>>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Partial {
    /// It may leave the range of terms on the way.
    Number(i64),
    Term(Value),
}

impl Builder<'_> {
    pub fn possible_values(
        &mut self,
        function: AggregateFunction,
        tuples: &TupleSet,
    ) -> Result<Vec<Value>, Stop> {
        let results = self.fold(function, tuples, i64::MAX)?.into_keys();
        let value = |result| match result {
            Partial::Number(number) => self.values.integer(number),
            Partial::Term(term) => Ok(term),
        };
        results.map(value).collect()
    }

    pub fn aggregate(
        &mut self,
        function: AggregateFunction,
        tuples: &TupleSet,
        bounds: &[(Relation, Value)],
    ) -> Result<Lit, Stop> {
        let numbers = bounds
            .iter()
            .filter_map(|bound| self.values.as_integer(bound.1).ok());
        let beyond_bounds = numbers.map(i64::from).max().unwrap_or(0) + 1;
        let mut fitting = Vec::new();
        for (result, when) in self.fold(function, tuples, beyond_bounds)? {
            if bounds
                .iter()
                .all(|&(relation, bound)| relation.holds(compare(result, bound, self.values)))
            {
                fitting.push([when]);
            }
        }
        let classical = self.any(fitting)?;
        self.in_both_models(classical)
    }

    /// Each result, and when it is the result. A sum that cannot fall again stops at `enough`.
    fn fold(
        &mut self,
        function: AggregateFunction,
        tuples: &TupleSet,
        enough: i64,
    ) -> Result<IndexMap<Partial, Lit>, Stop> {
        let is_negative = |tuple: &Vec<Value>| {
            tuple
                .first()
                .is_some_and(|&first| self.values.as_integer(first).is_ok_and(|weight| weight < 0))
        };
        let can_fall = function == AggregateFunction::Sum && tuples.keys().any(is_negative);
        let enough = if can_fall { i64::MAX } else { enough };
        let mut results = IndexMap::from([(of_nothing(function, self.values)?, Lit::TRUE)]);
        for (tuple, conditions) in tuples {
            let counts = self.any(conditions)?;
            let is_left_out = self.lacks(counts)?;
            let mut ways: IndexMap<Partial, Vec<[Lit; 2]>> = IndexMap::new();
            for (result, so_far) in results.drain(..) {
                let next = with_tuple(function, result, tuple, enough, self.values)?;
                if next == result {
                    ways.entry(result).or_default().push([so_far, Lit::TRUE]);
                } else {
                    ways.entry(result).or_default().push([so_far, is_left_out]);
                    ways.entry(next).or_default().push([so_far, counts]);
                }
            }
            self.values.meter.step(ways.len())?;
            for (result, ways) in ways {
                let when = self.any(ways)?;
                if when != Lit::FALSE {
                    results.insert(result, when);
                }
            }
        }
        Ok(results)
    }
}

fn of_nothing(function: AggregateFunction, values: &mut Values) -> Result<Partial, Stop> {
    Ok(match function {
        AggregateFunction::Count | AggregateFunction::Sum | AggregateFunction::SumPlus => {
            Partial::Number(0)
        }
        AggregateFunction::Times => Partial::Number(1),
        AggregateFunction::Min => Partial::Term(values.intern(Shape::Supremum, &[])?),
        AggregateFunction::Max => Partial::Term(values.intern(Shape::Infimum, &[])?),
    })
}

fn with_tuple(
    function: AggregateFunction,
    so_far: Partial,
    tuple: &[Value],
    enough: i64,
    values: &Values,
) -> Result<Partial, Stop> {
    let first = tuple.first().copied();
    let weight = first
        .and_then(|first| values.as_integer(first).ok())
        .map(i64::from);
    Ok(match (function, so_far, first, weight) {
        (AggregateFunction::Count, Partial::Number(count), ..) => {
            Partial::Number(enough.min(count + 1))
        }
        (AggregateFunction::Sum, Partial::Number(sum), _, Some(weight))
        | (AggregateFunction::SumPlus, Partial::Number(sum), _, Some(weight @ 0..)) => {
            Partial::Number(enough.min(sum + weight))
        }
        (AggregateFunction::Times, Partial::Number(product), _, Some(weight)) => {
            Partial::Number(product.checked_mul(weight).ok_or(Stop::Overflow)?)
        }
        (AggregateFunction::Min, _, Some(first), _) if compare(so_far, first, values).is_gt() => {
            Partial::Term(first)
        }
        (AggregateFunction::Max, _, Some(first), _) if compare(so_far, first, values).is_lt() => {
            Partial::Term(first)
        }
        _ => so_far,
    })
}

fn compare(result: Partial, term: Value, values: &Values) -> std::cmp::Ordering {
    match (result, values.as_integer(term)) {
        (Partial::Term(result), _) => values.compare(result, term),
        (Partial::Number(result), Ok(number)) => result.cmp(&number.into()),
        // All numbers compare alike with any other term.
        (Partial::Number(_), Err(_)) => values.compare(Value::ZERO, term),
    }
}
