//! The solver against trying every assignment.

use super::{Outcome, Sat};
use crate::store::{Lit, Weighted};

const VARIABLES: u32 = 10;

/// The terms that hold must weigh at least this much. A clause is one of these too.
type DrawnConstraint = (Vec<Weighted>, i64);

fn random_literal(random: &mut fastrand::Rng) -> Lit {
    Lit::positive(random.u32(1..=VARIABLES)).signed(random.bool())
}

fn random_constraint(random: &mut fastrand::Rng) -> DrawnConstraint {
    if random.u8(..4) > 0 {
        return (
            (0..random.usize(2..=4))
                .map(|_| (random_literal(random), 1))
                .collect(),
            1,
        );
    }
    let terms = (0..random.usize(3..=9))
        .map(|_| (random_literal(random), random.i64(-3..=6)))
        .collect();
    (terms, random.i64(-1..=8))
}

fn satisfies(
    holds: impl Fn(Lit) -> bool,
    constraints: &[DrawnConstraint],
    assumptions: &[Lit],
) -> bool {
    let weight = |terms: &[Weighted]| -> i64 {
        terms
            .iter()
            .filter(|term| holds(term.0))
            .map(|term| term.1)
            .sum()
    };
    assumptions.iter().all(|&literal| holds(literal))
        && constraints
            .iter()
            .all(|(terms, least)| weight(terms) >= *least)
}

fn has_model(constraints: &[DrawnConstraint], assumptions: &[Lit]) -> bool {
    (0..1u32 << VARIABLES).any(|set| {
        let holds = |literal: Lit| (set >> (literal.atom() - 1) & 1 == 1) != literal.is_negative();
        satisfies(holds, constraints, assumptions)
    })
}

#[test]
fn models_and_cores_are_right_while_constraints_are_added() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..150 {
        let mut sat = Sat::new(VARIABLES as usize + 1, &Default::default());
        let (mut constraints, mut assumptions) = (Vec::new(), Vec::new());
        for _ in 0..40 {
            if random.bool() {
                let (terms, least) = random_constraint(&mut random);
                sat.add_at_least(Lit::TRUE, terms.iter().copied(), least);
                constraints.push((terms, least));
            }
            assumptions.truncate(random.usize(..=4));
            assumptions.push(random_literal(&mut random));
            if sat.solve_within(&assumptions, &mut (), u64::MAX) == Ok(Outcome::Model) {
                assert!(satisfies(
                    |literal| sat.holds(literal),
                    &constraints,
                    &assumptions
                ));
            } else {
                assert!(
                    sat.core()
                        .iter()
                        .all(|literal| assumptions.contains(literal))
                );
                assert!(!has_model(&constraints, &sat.core()));
            }
        }
    }
}

/// It takes many restarts and clean-ups, and a wrong clause would lose the planted model.
#[test]
fn a_long_search_finds_a_planted_model() {
    const COUNT: u32 = 260;
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..4 {
        let planted: Vec<bool> = (0..=COUNT).map(|_| random.bool()).collect();
        let mut clauses = Vec::new();
        while clauses.len() < 1150 {
            let clause =
                [(); 3].map(|()| Lit::positive(random.u32(1..=COUNT)).signed(random.bool()));
            let agreeing = clause
                .iter()
                .filter(|literal| planted[literal.atom() as usize] != literal.is_negative())
                .count();
            // Fewer clauses that agree much, or else the signs would give the model away.
            if agreeing > 0 && random.f64() < 0.6f64.powi(agreeing as i32) {
                clauses.push(clause);
            }
        }
        let mut sat = Sat::new(COUNT as usize + 1, &Default::default());
        for clause in &clauses {
            sat.add(*clause);
        }
        assert_eq!(sat.solve(), Ok(true));
        assert!(
            clauses
                .iter()
                .all(|clause| clause.iter().any(|&literal| sat.holds(literal)))
        );
    }
}
