//! Two totals of which a cost needs only the difference become one, as in `#minimize{ |A-B| : left(A), right(B) }`.

use super::closing::Closing;
use super::quantities::{Quantity, quantities, variables_of};
use super::totals::{Weighted, sum_of};
use crate::optimize::build::compare;
use crate::optimize::equations::as_link;
use crate::optimize::linear_form::Summands;
use crate::plain::{Bounds, FreshVariables, Literal, Reach, Relation, Rule, Term, Terms};

/// `None` unless all linear terms and comparisons have the totals in the same proportions.
pub fn with_one_sum(rule: &Rule, closing: &Closing) -> Option<Rule> {
    let mut totals = quantities(&rule.body, closing);
    totals.retain(|it| !it.is_guess() && !it.is_extreme());
    (totals.len() > 1 && totals.iter().all(|it| it.is_only_compared(&rule.body))).then_some(())?;
    let mut fresh = FreshVariables::for_rule(rule);
    let sum = Term::from(fresh.generated(Reach::Global, rule.origin));
    let mut merger = Merger {
        totals: &totals,
        sum: &sum,
        factors: None,
    };
    let mut merged = Rule::new(rule.head.clone(), Vec::new(), rule.origin);
    let weight = &mut merged.head.as_cost_mut()?.weight;
    *weight = merger.term(weight)?;
    for (place, literal) in rule.body.iter().enumerate() {
        match as_link(literal) {
            _ if totals.iter().any(|it| it.place == place) => {}
            Some(link) => {
                let (left, right) = merger.sides(link.left, link.right)?;
                merged
                    .body
                    .push(compare(&left, link.relation, &right).into());
            }
            None => merged.body.push(literal.clone()),
        }
    }
    merged
        .variables()
        .is_disjoint(&variables_of(&totals))
        .then_some(())?;
    let parts = totals.iter().zip(merger.factors?);
    let parts = parts.map(|(it, factor)| Weighted {
        factor,
        multipliers: Vec::new(),
        total: it.aggregate(),
    });
    let mut aggregate = sum_of(&Vec::from_iter(parts), &mut fresh);
    aggregate.bounds = Bounds::only(Relation::Equal, sum);
    merged.body.push(Literal::from(aggregate));
    Some(merged)
}

struct Merger<'a> {
    totals: &'a [Quantity],
    sum: &'a Term,
    /// Those of the totals in the sum, from the first term that has them.
    factors: Option<Vec<i32>>,
}

impl Merger<'_> {
    fn has_total(&self, term: &Term) -> bool {
        !term.variables().is_disjoint(&variables_of(self.totals))
    }

    fn sides(&mut self, left: &Term, right: &Term) -> Option<(Term, Term)> {
        if self.has_total(left) && self.has_total(right) {
            return Some((
                self.linear(Summands::between(left, right)?)?,
                Term::Integer(0),
            ));
        }
        Some((self.term(left)?, self.term(right)?))
    }

    fn term(&mut self, term: &Term) -> Option<Term> {
        if !self.has_total(term) {
            return Some(term.clone());
        }
        self.linear(Summands::of(term)?)
    }

    fn linear(&mut self, mut sum: Summands) -> Option<Term> {
        let mut factors = vec![0; self.totals.len()];
        for (factor, mut part) in std::mem::take(&mut sum.parts) {
            if let Some(place) = self.totals.iter().position(|it| it.term() == part) {
                factors[place] = factor;
                continue;
            }
            for inner in part.subterms_mut() {
                *inner = self.term(inner)?;
            }
            sum.parts.push((factor, part));
        }
        if factors.iter().any(|&factor| factor != 0) {
            let known = self.factors.get_or_insert_with(|| factors.clone());
            let fits = |sign: &i32| {
                known
                    .iter()
                    .zip(&factors)
                    .all(|(known, own)| sign * known == *own)
            };
            sum.parts
                .insert(0, ([1, -1].into_iter().find(fits)?, self.sum.clone()));
        }
        sum.to_term()
    }
}
