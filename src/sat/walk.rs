//! Local search for values that leave few clauses false (the algorithm probSAT). Decisions then start from them.
//!
//! It ends many searches that have few, scattered models. It sees no sums and no loops, and concludes nothing.

use super::clauses::Clauses;
use super::propagator::Assignment;
use super::trail::Trail;
use crate::analysis::Lists;
use crate::store::{Cancellation, Lit};

/// A flip is this many times less likely for each clause that it would make false.
const BREAK_PENALTY: f64 = 4.0;

struct Walk {
    /// For each literal.
    occurrences: Lists,
    true_counts: Vec<u32>,
    false_clauses: Vec<u32>,
    /// For each false clause, its place in that list.
    places: Vec<u32>,
    effort: u64,
}

/// Changes `values`, one for each variable, to the best that it comes across.
pub fn walk(
    clauses: &Clauses,
    trail: &Trail,
    values: &mut [bool],
    max_effort: u64,
    cancellation: &Cancellation,
) {
    let clauses = &open_clauses(clauses, trail);
    let mut random = fastrand::Rng::with_seed(max_effort);
    let mut walk = Walk::new(clauses, values);
    let mut fewest = walk.false_clauses.len();
    let (mut flipped, mut chances) = (Vec::new(), Vec::new());
    while walk.effort < max_effort
        && !cancellation.is_cancelled()
        && let Some(&clause) = random.choice(&walk.false_clauses)
    {
        let mut total = 0.0;
        chances.clear();
        for &literal in &clauses[clause] {
            total += BREAK_PENALTY.powi(-walk.broken_by(literal));
            chances.push(total);
        }
        let drawn = random.f64() * total;
        let literal = clauses[clause][chances.partition_point(|&chance| chance < drawn)];
        walk.make_true(literal);
        flipped.push(literal);
        if walk.false_clauses.len() < fewest {
            fewest = walk.false_clauses.len();
            for literal in flipped.drain(..) {
                values[literal.atom() as usize] = !literal.is_negative();
            }
        }
    }
}

/// The permanent clauses that the trail does not satisfy, without their false literals.
fn open_clauses(clauses: &Clauses, trail: &Trail) -> Lists<Lit> {
    let (mut count, mut literals) = (0, Vec::new());
    clauses.each_permanent(|clause| {
        let open = clause.iter().filter(|&&literal| !trail.is_false(literal));
        if open.clone().next().is_some() && !clause.iter().any(|&literal| trail.is_false(!literal))
        {
            literals.extend(open.map(|&literal| (count, literal)));
            count += 1;
        }
    });
    Lists::from_pairs(count as usize, &literals)
}

impl Walk {
    fn new(clauses: &Lists<Lit>, values: &[bool]) -> Walk {
        let holds = |literal: &&Lit| values[literal.atom() as usize] != literal.is_negative();
        let true_counts: Vec<u32> = clauses
            .iter()
            .map(|clause| clause.iter().filter(holds).count() as u32)
            .collect();
        let occurrences = Lists::new(2 * values.len(), |add| {
            for (number, clause) in (0..).zip(clauses.iter()) {
                clause
                    .iter()
                    .for_each(|literal| add(literal.index(), number));
            }
        });
        let (mut false_clauses, mut places) = (Vec::new(), vec![0; true_counts.len()]);
        for clause in (0..true_counts.len()).filter(|&clause| true_counts[clause] == 0) {
            places[clause] = false_clauses.len() as u32;
            false_clauses.push(clause as u32);
        }
        Walk {
            occurrences,
            true_counts,
            false_clauses,
            places,
            effort: 0,
        }
    }

    /// How many clauses become false if this literal becomes true.
    fn broken_by(&mut self, literal: Lit) -> i32 {
        let clauses = &self.occurrences[(!literal).index()];
        self.effort += 1 + (clauses.len() / 8) as u64;
        clauses
            .iter()
            .filter(|&&clause| self.true_counts[clause as usize] == 1)
            .count() as i32
    }

    fn make_true(&mut self, literal: Lit) {
        for &clause in &self.occurrences[literal.index()] {
            self.true_counts[clause as usize] += 1;
            if self.true_counts[clause as usize] == 1 {
                let place = self.places[clause as usize];
                self.false_clauses.swap_remove(place as usize);
                if let Some(&moved) = self.false_clauses.get(place as usize) {
                    self.places[moved as usize] = place;
                }
            }
        }
        for &clause in &self.occurrences[(!literal).index()] {
            self.true_counts[clause as usize] -= 1;
            if self.true_counts[clause as usize] == 0 {
                self.places[clause as usize] = self.false_clauses.len() as u32;
                self.false_clauses.push(clause);
            }
        }
    }
}
