//! Weight constraints: the weights of the literals that hold must reach a bound.

use super::literal::Lit;

/// A literal, and what it weighs if it holds.
pub type Weighted = (Lit, i64);

/// The weights of a body, in the order of its literals. Those are sorted and distinct, and each weighs more than 0.
#[derive(Clone, Copy)]
pub struct Sum<'a> {
    pub literals: &'a [Lit],
    pub weights: &'a [i64],
    pub bound: i64,
}

impl<'a> Sum<'a> {
    pub fn terms(self) -> impl ExactSizeIterator<Item = Weighted> + Clone + use<'a> {
        self.literals
            .iter()
            .copied()
            .zip(self.weights.iter().copied())
    }

    pub fn weight_of(self, literal: Lit) -> i64 {
        let place = self.literals.binary_search(&literal);
        place.map_or(0, |place| self.weights[place])
    }
}

/// Sorts the terms, and adds up the weights of equal literals.
pub fn merge_terms(terms: &mut Vec<Weighted>) {
    terms.sort_unstable();
    terms.dedup_by(|later, earlier| {
        let is_same = later.0 == earlier.0;
        if is_same {
            earlier.1 += later.1;
        }
        is_same
    });
}

/// How far a sum is from holding and from failing, while its literals are decided one by one.
#[derive(Clone, Copy)]
pub struct Tally {
    needed: i64,
    spare: i64,
}

impl Tally {
    pub fn of(sum: Sum) -> Tally {
        Tally {
            needed: sum.bound,
            spare: sum.weights.iter().sum::<i64>() - sum.bound,
        }
    }

    /// A literal of this weight has become true. Says whether the sum holds now.
    pub fn gain(&mut self, weight: i64) -> bool {
        self.needed -= weight;
        self.needed <= 0
    }

    /// A literal of this weight has become false. Says whether the sum fails now.
    pub fn lose(&mut self, weight: i64) -> bool {
        self.spare -= weight;
        self.spare < 0
    }
}
