//! Comparisons that cannot all hold.

use indexmap::IndexSet;

use super::linear::as_offset;
use crate::plain::{Literal, Relation, Term, Terms};

/// The search is cubic, so only this many comparisons of a body are looked at.
const MAX_COMPARISONS: usize = 100;

/// The base `to` is at least the base `from` plus `gap`.
#[derive(Clone, Copy, PartialEq)]
struct DifferenceBound {
    from: usize,
    to: usize,
    gap: i64,
}

impl DifferenceBound {
    fn reversed(self) -> DifferenceBound {
        DifferenceBound {
            from: self.to,
            to: self.from,
            gap: -self.gap,
        }
    }

    fn strict(self) -> DifferenceBound {
        DifferenceBound {
            gap: self.gap + 1,
            ..self
        }
    }
}

/// Whether no values satisfy the comparisons among `literals`, as far as differences of two terms show.
///
/// That is right for terms other than numbers too: all terms are ordered, and only integers lie between integers.
pub fn is_contradictory<'a>(literals: impl IntoIterator<Item = &'a Literal>) -> bool {
    let links = literals.into_iter().flat_map(Literal::links);
    let links = links.filter(|link| link.left.is_single_valued() && link.right.is_single_valued());
    let mut bases = IndexSet::new();
    let mut differences = Vec::new();
    let mut unequal = Vec::new();
    for link in links.take(MAX_COMPARISONS) {
        let (left, left_offset) = split_offset(link.left);
        let (right, right_offset) = split_offset(link.right);
        let at_most = DifferenceBound {
            from: bases.insert_full(left).0,
            to: bases.insert_full(right).0,
            gap: left_offset - right_offset,
        };
        let at_least = at_most.reversed();
        match link.relation {
            Relation::Equal => differences.extend([at_most, at_least]),
            Relation::NotEqual => unequal.push(at_most),
            Relation::LessOrEqual => differences.push(at_most),
            Relation::GreaterOrEqual => differences.push(at_least),
            Relation::Less => differences.push(at_most.strict()),
            Relation::Greater => differences.push(at_least.strict()),
        }
    }
    let is_equality = |pair: &DifferenceBound| {
        *pair == pair.reversed()
            || differences.contains(pair) && differences.contains(&pair.reversed())
    };
    unequal.iter().any(is_equality) || has_rising_cycle(&differences, bases.len())
}

/// Bellman and Ford: the least values keep rising only on a cycle that cannot be met.
fn has_rising_cycle(differences: &[DifferenceBound], base_count: usize) -> bool {
    let mut least = vec![0; base_count];
    for _ in 0..=base_count {
        let mut has_risen = false;
        for &DifferenceBound { from, to, gap } in differences {
            if least[to] < least[from] + gap {
                least[to] = least[from] + gap;
                has_risen = true;
            }
        }
        if !has_risen {
            return false;
        }
    }
    true
}

/// `X+1` as the base `X` and 1. A number has no base.
fn split_offset(term: &Term) -> (Option<&Term>, i64) {
    match (term.value(), as_offset(term)) {
        (Some(number), _) => (None, number.into()),
        (None, Some((base, offset))) => (Some(base), offset),
        (None, None) => (Some(term), 0),
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::rule;

    fn is_contradictory(body: &str) -> bool {
        super::is_contradictory(rule(&format!(":- p(X,Y,Z), {body}.")).body_literals())
    }

    #[test]
    fn cycles_that_cannot_be_met_are_found() {
        for body in [
            "X < Y, Y < X",
            "X < Y < X+1",
            "X = 1, X = 2",
            "X = Y, Y != X",
            "1+X <= Y, Y <= X",
            "f(X) < f(X)",
        ] {
            assert!(is_contradictory(body), "{body}");
        }
    }

    #[test]
    fn what_some_values_satisfy_is_left() {
        // With symbols for X and Y, `-` keeps their order. `#const` may make a and b equal.
        for body in [
            "X < Y < X+2",
            "X < Y, -X < -Y",
            "X = a, X = b",
            "X = 1..2, X != 1..2",
            "not X < Y < X",
        ] {
            assert!(!is_contradictory(body), "{body}");
        }
    }
}
