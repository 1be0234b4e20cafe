//! A ground aggregate, and the literals that say how its value compares with a bound.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::database::Database;
use super::outlook::{Outlook, extreme_of_nothing, weight_of};
use super::tuples::{Literals, Tuples};
use crate::plain::{AggregateFunction, Relation};
use crate::store::{Lit, Shape, Stop, Value, Weighted};

/// What keeping a ground aggregate costs, in the meter's cells.
const AGGREGATE_CELLS: usize = 24;

pub struct GroundAggregate {
    function: AggregateFunction,
    terms: Vec<AggregateTerm>,
    dependence: Dependence,
    /// By side, bound, and whether the bound itself counts.
    comparisons: FxHashMap<(Side, Value, bool), Lit>,
}

/// A tuple that may count.
#[derive(Clone, Copy)]
pub struct AggregateTerm {
    pub weight: Value,
    pub holds: Lit,
    pub fails: Lit,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Side {
    Above,
    Below,
}

/// How the value depends on atoms that the aggregate may help to derive.
#[derive(Clone, Copy, PartialEq)]
pub enum Dependence {
    /// Not at all, so classical logic will do.
    None,
    /// They move it to this side only. A bound on the other side is like a `not`.
    Towards(Side),
    /// In any way. Each term's `fails` is its opposite in the models of the reduct, too.
    Mixed,
}

impl GroundAggregate {
    pub fn new(
        function: AggregateFunction,
        terms: Vec<AggregateTerm>,
        dependence: Dependence,
    ) -> Self {
        GroundAggregate {
            function,
            terms,
            dependence,
            comparisons: FxHashMap::default(),
        }
    }

    /// For tuples whose conditions read only complete tables.
    pub fn stratified(
        function: AggregateFunction,
        tuples: &Tuples,
        database: &mut Database,
    ) -> Result<Self, Stop> {
        let mut terms = Vec::new();
        for (tuple, conditions) in tuples.iter() {
            if let Some(weight) = weight_of(function, tuple, &database.values) {
                let holds = database.any(conditions)?;
                terms.push(AggregateTerm {
                    weight,
                    holds,
                    fails: !holds,
                });
            }
        }
        database.values.meter.add_cells(AGGREGATE_CELLS)?;
        Ok(GroundAggregate::new(function, terms, Dependence::None))
    }

    pub fn is_convex(&self) -> bool {
        self.dependence != Dependence::Mixed
    }

    pub fn outlook(&self) -> Outlook {
        let weights = self
            .terms
            .iter()
            .map(|term| (term.weight, term.holds == Lit::TRUE));
        Outlook::new(self.function, weights)
    }

    /// Literals that all hold when the aggregate's value meets all the bounds.
    pub fn within(
        &mut self,
        bounds: &[(Relation, Value)],
        database: &mut Database,
    ) -> Result<Literals, Stop> {
        let mut conjunction = Literals::new();
        for &(relation, bound) in bounds {
            let mut lies = |side, or_equal| self.lies(side, bound, or_equal, database);
            match relation {
                Relation::Greater => conjunction.push(lies(Side::Above, false)?),
                Relation::GreaterOrEqual => conjunction.push(lies(Side::Above, true)?),
                Relation::Less => conjunction.push(lies(Side::Below, false)?),
                Relation::LessOrEqual => conjunction.push(lies(Side::Below, true)?),
                Relation::Equal => {
                    conjunction.extend([lies(Side::Above, true)?, lies(Side::Below, true)?])
                }
                Relation::NotEqual => {
                    let either = [[lies(Side::Above, false)?], [lies(Side::Below, false)?]];
                    conjunction.push(database.any(either)?);
                }
            }
        }
        Ok(conjunction)
    }

    /// A literal that holds when the value lies on this side of the bound.
    fn lies(
        &mut self,
        side: Side,
        bound: Value,
        or_equal: bool,
        database: &mut Database,
    ) -> Result<Lit, Stop> {
        let is_min = self.function == AggregateFunction::Min;
        let direct = match self.dependence {
            Dependence::None if is_min => Side::Below,
            Dependence::None => Side::Above,
            Dependence::Towards(direct) => direct,
            Dependence::Mixed => side,
        };
        if side != direct {
            let opposite = self.lies(direct, bound, !or_equal, database)?;
            return match self.dependence {
                Dependence::None => Ok(!opposite),
                Dependence::Towards(_) | Dependence::Mixed => database.negate(opposite),
            };
        }
        // "Above 3" and "at least 4" share one literal.
        let step = if side == Side::Above { 1 } else { -1 };
        let is_extreme = is_min || self.function == AggregateFunction::Max;
        let key = match database
            .values
            .as_integer(bound)
            .map(|bound| bound.checked_add(step))
        {
            Ok(Some(next)) if !or_equal && !is_extreme => {
                (side, database.values.integer(next.into())?, true)
            }
            _ => (side, bound, or_equal),
        };
        if let Some(&known) = self.comparisons.get(&key) {
            return Ok(known);
        }
        let literal = if is_extreme {
            self.extreme_lies(side, bound, or_equal, database)?
        } else {
            self.number_lies(side, bound, or_equal, database)?
        };
        self.comparisons.insert(key, literal);
        Ok(literal)
    }

    /// A maximum is above if some weight is, and below if no weight is not. A minimum is the other way round.
    fn extreme_lies(
        &self,
        side: Side,
        bound: Value,
        or_equal: bool,
        database: &mut Database,
    ) -> Result<Lit, Stop> {
        let nothing = AggregateTerm {
            weight: extreme_of_nothing(self.function, &mut database.values)?,
            holds: Lit::TRUE,
            fails: Lit::FALSE,
        };
        let lies = |term: &&AggregateTerm| {
            let order = database.values.compare(term.weight, bound);
            if order.is_eq() {
                or_equal
            } else {
                order.is_gt() == (side == Side::Above)
            }
        };
        let terms = self.terms.iter().chain([&nothing]);
        if (self.function == AggregateFunction::Max) == (side == Side::Above) {
            let witnesses = terms.filter(lies).map(|term| [term.holds]);
            database.any(Vec::from_iter(witnesses))
        } else {
            let absences = terms.filter(|term| !lies(term)).map(|term| term.fails);
            database.all(&Vec::from_iter(absences))
        }
    }

    fn number_lies(
        &self,
        side: Side,
        bound: Value,
        or_equal: bool,
        database: &mut Database,
    ) -> Result<Lit, Stop> {
        let Ok(bound) = database.values.as_integer(bound) else {
            let is_above = database.values.shape(bound) == Shape::Infimum;
            return Ok(Lit::TRUE.signed(is_above == (side == Side::Above)));
        };
        // "Below" is "above" with every number negated.
        let sign = if side == Side::Above { 1 } else { -1 };
        let mut least = sign * i64::from(bound) + i64::from(!or_equal);
        if self.function == AggregateFunction::Times {
            let products = self.products(database)?.into_iter();
            let fitting = products.filter(|&(product, _)| product.saturating_mul(sign) >= least);
            return database.any(fitting.map(|(_, literal)| [literal]));
        }
        let mut terms: Vec<Weighted> = Vec::with_capacity(self.terms.len());
        for term in &self.terms {
            let weight = sign * i64::from(database.values.as_integer(term.weight)?);
            // A negative weight counts from the start, and is taken back when its tuple fails.
            least -= weight.min(0);
            match if weight < 0 { term.fails } else { term.holds } {
                Lit::TRUE => least -= weight.abs(),
                Lit::FALSE => {}
                literal => terms.push((literal, weight.abs())),
            }
        }
        database.at_least(&terms, least)
    }

    /// Each possible product, and when it is the product.
    fn products(&self, database: &mut Database) -> Result<IndexMap<i64, Lit>, Stop> {
        let mut products = IndexMap::from([(1i64, Lit::TRUE)]);
        for term in &self.terms {
            let factor = database.values.as_integer(term.weight)?.into();
            let mut ways: IndexMap<i64, Vec<[Lit; 2]>> = IndexMap::new();
            for (product, so_far) in products.drain(..) {
                let with_factor = product.checked_mul(factor).ok_or(Stop::Overflow)?;
                ways.entry(with_factor)
                    .or_default()
                    .push([so_far, term.holds]);
                ways.entry(product).or_default().push([so_far, term.fails]);
            }
            for (product, ways) in ways {
                let literal = database.any(ways)?;
                if literal != Lit::FALSE {
                    products.insert(product, literal);
                }
            }
        }
        Ok(products)
    }
}
