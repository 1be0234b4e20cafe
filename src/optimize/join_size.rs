//! How many rows a conjunction has, given the sizes of its predicates.
//!
//! It binds the variables in the cheapest order that it finds. An atom whose variables are all bound is taken to hold,
//! since in an encoding most such atoms follow from the others.

use super::bits::{Bits, bit, bits};
use crate::analysis::Matching;
use crate::plain::{
    AggregateFunction, Atom, FreshVariables, Link, Literal, Predicate, Reach, Relation, Term,
    Terms, VariableSet,
};
use crate::rewrite::{WINDOW_RATE, link_pass_rate};

/// Further literals only filter, and looking at them would make long bodies slow.
const MAX_LITERALS: usize = 32;
/// How many atoms are tried as the first of a join.
const MAX_STARTS: usize = 6;

const VAST: i32 = 1 << 24;

pub trait Sizes {
    /// How many different rows the predicate has in these columns.
    fn distinct(&mut self, predicate: &Predicate, columns: Bits) -> f64;
    /// How many values a variable has, where nothing tells.
    fn values(&self) -> f64;
    fn is_open(&self, literal: &Literal) -> bool;
}

#[derive(Default)]
pub struct SizedJoin {
    variables: VariableSet,
    generators: Vec<Generator>,
    comparisons: Vec<SizedFilter>,
    is_empty: bool,
}

struct Generator {
    outputs: Bits,
    source: Source,
}

enum Source {
    Atom(Table),
    /// An equation or an aggregate. `filter` is the same literal among the comparisons.
    Function {
        inputs: Bits,
        results: f64,
        filter: Option<usize>,
    },
}

struct Table {
    predicate: Predicate,
    /// The variables in each column, and whether it has a `_` too.
    columns: Vec<(Bits, bool)>,
    constant_columns: Bits,
    known_sizes: Vec<(Bits, f64)>,
}

struct SizedFilter {
    variables: Bits,
    pass_rate: f64,
}

#[derive(Clone, Copy)]
pub struct RowEstimate {
    pub found: f64,
    /// Before the comparisons.
    pub tried: f64,
}

/// How many values the ranges in the terms stand for.
pub fn range_size(terms: &(impl Terms + ?Sized), unknown: f64) -> f64 {
    let mut size = 1.0;
    terms.each_subterm(&mut |term| {
        if let Some([least, greatest]) = term.as_range() {
            let ends = least.value().zip(greatest.value());
            size *= ends.map_or(unknown, |(least, greatest)| {
                (f64::from(greatest) - f64::from(least) + 1.0).max(1.0)
            });
        }
    });
    size
}

/// How many instances the elements of a literal have, for each value of their global variables.
pub fn element_count(literal: &Literal, sizes: &mut impl Sizes) -> f64 {
    let mut count = 0.0;
    for condition in literal.conditions() {
        let literals: Vec<Literal> = condition.iter().cloned().map(Literal::from).collect();
        let mut join = SizedJoin::new(&literals, sizes);
        count += join
            .rows_given(join.all(), join.bits(&literals.globals()), sizes)
            .found;
    }
    count
}

/// Whether it only keeps out what is no number or a vast one, which ordinary values all pass.
fn rules_out_extremes(link: &Link) -> bool {
    match (link.relation, link.right) {
        (Relation::Greater, Term::Infimum) => true,
        (Relation::Less | Relation::LessOrEqual, Term::Integer(limit)) => *limit >= VAST,
        _ => false,
    }
}

impl Table {
    /// The number of different values that these variables have in the atom.
    fn size(&mut self, variables: Bits, sizes: &mut impl Sizes) -> f64 {
        if let Some(&(_, size)) = self.known_sizes.iter().find(|known| known.0 == variables) {
            return size;
        }
        let (mut whole, mut touched) = (self.constant_columns, self.constant_columns);
        for (place, &(own, has_blank)) in self
            .columns
            .iter()
            .enumerate()
            .filter(|(_, column)| column.0 & variables != 0)
        {
            touched |= bit(place);
            whole |= if own & !variables == 0 && !has_blank {
                bit(place)
            } else {
                0
            };
        }
        let mut distinct = |columns| sizes.distinct(&self.predicate, columns).max(1.0);
        // A part of a function term counts as half its column.
        let size = ((distinct(whole) * distinct(touched)).sqrt() / distinct(self.constant_columns))
            .max(1.0);
        self.known_sizes.push((variables, size));
        size
    }
}

impl Generator {
    /// How many values it gives the `new` variables, for each value of the `bound` ones. `None` if it cannot run yet.
    fn fan_out(&mut self, bound: Bits, new: Bits, sizes: &mut impl Sizes) -> Option<f64> {
        let known = bound & self.outputs;
        match &mut self.source {
            Source::Atom(table) => {
                Some((table.size(known | new, sizes) / table.size(known, sizes)).max(1.0))
            }
            Source::Function {
                inputs, results, ..
            } => (*inputs & !bound == 0).then_some(*results),
        }
    }
}

impl SizedJoin {
    pub fn new(body: &[Literal], sizes: &mut impl Sizes) -> SizedJoin {
        let mut join = SizedJoin::default();
        let mut fresh = FreshVariables::for_rule(body);
        for literal in body.iter().take(MAX_LITERALS) {
            let Some(atom) = literal.as_positive_atom() else {
                join.add_other(literal, sizes);
                continue;
            };
            let mut atom = atom.clone();
            let binds_nothing = |term: &Term| {
                term.is_computed()
                    && !term.is_ground()
                    && Matching::Solving
                        .bound_by(std::slice::from_ref(term))
                        .is_empty()
            };
            for equation in fresh.lift(&mut atom, binds_nothing, Reach::Global) {
                join.add_other(&equation.into(), sizes);
            }
            join.add_atom(&atom, sizes);
        }
        join
    }

    fn enter(&mut self, item: &impl Terms) -> Bits {
        let mut bits = 0;
        item.each_variable(&mut |variable| {
            bits |= bit(self.variables.insert_full(variable.clone()).0)
        });
        bits
    }

    fn add_atom(&mut self, atom: &Atom, sizes: &mut impl Sizes) {
        let mut table = Table {
            predicate: atom.predicate(),
            columns: Vec::new(),
            constant_columns: 0,
            known_sizes: Vec::new(),
        };
        let mut outputs = 0;
        for (place, argument) in atom.arguments.iter().enumerate() {
            let own = self.enter(argument);
            outputs |= own;
            table
                .columns
                .push((own, argument.has_subterm(Term::is_anonymous)));
            table.constant_columns |= if argument.is_ground() { bit(place) } else { 0 };
        }
        self.is_empty |= sizes.distinct(&table.predicate, 0) == 0.0;
        self.generators.push(Generator {
            outputs,
            source: Source::Atom(table),
        });
    }

    fn add_other(&mut self, literal: &Literal, sizes: &mut impl Sizes) {
        let mut filter = None;
        for link in literal.links().filter(|link| !rules_out_extremes(link)) {
            let variables = self.enter(literal);
            let closes_a_window = self
                .comparisons
                .iter()
                .any(|other| (other.variables & variables).count_ones() > 1);
            let pass_rate = match link.relation {
                Relation::Equal => (range_size(literal, sizes.values()) / sizes.values()).min(1.0),
                other if other != Relation::NotEqual && closes_a_window => WINDOW_RATE,
                other => link_pass_rate(other),
            };
            filter = Some(self.comparisons.len());
            self.comparisons.push(SizedFilter {
                variables,
                pass_rate,
            });
        }
        for binder in Matching::Solving.binders(literal) {
            let results = match literal {
                Literal::Aggregate(_) if !sizes.is_open(literal) => 1.0,
                Literal::Aggregate(aggregate) => match aggregate.function {
                    AggregateFunction::Count => element_count(literal, sizes),
                    AggregateFunction::Min | AggregateFunction::Max => {
                        element_count(literal, sizes).min(sizes.values())
                    }
                    _ => element_count(literal, sizes) * sizes.values(),
                },
                _ => range_size(literal, sizes.values()),
            };
            let [inputs, outputs] = [&binder.inputs, &binder.outputs].map(|variables| {
                bits(
                    variables
                        .iter()
                        .map(|variable| self.variables.insert_full(variable.clone()).0),
                )
            });
            self.generators.push(Generator {
                outputs,
                source: Source::Function {
                    inputs,
                    results: results.max(1.0),
                    filter,
                },
            });
        }
    }

    pub fn bits(&self, variables: &VariableSet) -> Bits {
        let places = variables
            .iter()
            .filter_map(|variable| self.variables.get_index_of(variable));
        bits(places)
    }

    pub fn all(&self) -> Bits {
        self.generators
            .iter()
            .fold(0, |bits, generator| bits | generator.outputs)
    }

    /// The different values of the `wanted` variables.
    pub fn rows(&mut self, wanted: Bits, sizes: &mut impl Sizes) -> RowEstimate {
        self.rows_given(wanted, 0, sizes)
    }

    fn rows_given(&mut self, wanted: Bits, given: Bits, sizes: &mut impl Sizes) -> RowEstimate {
        if self.is_empty {
            return RowEstimate {
                found: 0.0,
                tried: 0.0,
            };
        }
        let guess = sizes.values().powi((wanted & !given).count_ones() as i32);
        let mut best: Option<RowEstimate> = None;
        // It may be cheaper to bind further variables on the way.
        let mut choices = vec![wanted, self.all()];
        choices.dedup();
        for allowed in choices {
            for start in 0..self.generators.len().min(MAX_STARTS) {
                if let Some(rows) = self.bind_greedily(start, [given, wanted, allowed], sizes)
                    && best.is_none_or(|best| rows.tried < best.tried)
                {
                    best = Some(rows);
                }
            }
        }
        best.unwrap_or(RowEstimate {
            found: guess,
            tried: guess,
        })
    }

    fn bind_greedily(
        &mut self,
        start: usize,
        [mut bound, wanted, allowed]: [Bits; 3],
        sizes: &mut impl Sizes,
    ) -> Option<RowEstimate> {
        let (mut tried, mut used_filters) = (1.0, 0);
        let mut candidates = start..start + 1;
        while wanted & !bound != 0 {
            let mut cheapest: Option<(f64, f64, usize)> = None;
            for place in std::mem::replace(&mut candidates, 0..self.generators.len()) {
                let new = self.generators[place].outputs & allowed & !bound;
                if new != 0
                    && let Some(fan_out) = self.generators[place].fan_out(bound, new, sizes)
                {
                    let price = fan_out.ln() / f64::from(new.count_ones());
                    if cheapest.is_none_or(|best| price < best.0) {
                        cheapest = Some((price, fan_out, place));
                    }
                }
            }
            let (_, fan_out, place) = cheapest?;
            tried *= fan_out;
            bound |= self.generators[place].outputs & allowed;
            if let Source::Function {
                filter: Some(filter),
                ..
            } = self.generators[place].source
            {
                used_filters |= bit(filter);
            }
        }
        let filters = self.comparisons.iter().enumerate();
        let applying = filters.filter(|(place, filter)| {
            used_filters & bit(*place) == 0 && filter.variables & !wanted == 0
        });
        let found = tried
            * applying
                .map(|(_, filter)| filter.pass_rate)
                .product::<f64>();
        Some(RowEstimate { found, tried })
    }
}
