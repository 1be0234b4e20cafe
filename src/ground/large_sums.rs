//! A solver reads a sum only if its weights add up within 32 bits. A larger one is said with smaller ones.
//!
//! Each step keeps the sum monotone in its literals, so the answer sets stay the same where it is recursive too.

use crate::store::{GroundProgram, Lit, Sum, Weighted};
use crate::text::Diagnostic;

const MAX_TOTAL: i64 = i32::MAX as i64;
/// The carries of a sum repeat its terms, and may have so many in all.
const MAX_CARRY_TERMS: i64 = 50_000_000;

/// The program without sums that pass 32 bits. It may have further atoms, which the others determine.
pub fn with_small_sums(program: GroundProgram) -> Result<GroundProgram, Diagnostic> {
    if !program.sums().any(|(_, sum)| is_large(sum)) {
        return Ok(program);
    }
    let mut result = GroundProgram::over(program.atom_count);
    for (_, rule) in program.rules() {
        match rule.as_sum().filter(|&sum| is_large(sum)) {
            Some(sum) => add_small(&mut result, rule.head[0], sum.terms().collect(), sum.bound)?,
            None => result.add_replacing(rule, |literal| literal),
        }
    }
    result.costs = program.costs;
    Ok(result)
}

fn is_large(sum: Sum) -> bool {
    sum.weights.iter().sum::<i64>() > MAX_TOTAL
}

fn total(terms: &[Weighted]) -> i64 {
    terms.iter().map(|&(_, weight)| weight).sum()
}

/// Makes `name` hold when the terms reach the bound.
fn add_small(
    program: &mut GroundProgram,
    name: Lit,
    mut terms: Vec<Weighted>,
    bound: i64,
) -> Result<(), Diagnostic> {
    // No weight needs to pass the bound, and a common divisor can go.
    let mut divisor = 0;
    for (_, weight) in &mut terms {
        *weight = bound.min(*weight);
        divisor = greatest_common_divisor(divisor, *weight);
    }
    terms.iter_mut().for_each(|(_, weight)| *weight /= divisor);
    let bound = divide_rounding_up(bound, divisor);
    if total(&terms) <= MAX_TOTAL {
        program.add_sum(name, terms, bound);
        return Ok(());
    }
    add_by_digits(program, name, &terms, bound)
}

/// Adds as on paper, with two digits: each carry from the low digits is an atom that weighs 1 among the high ones.
fn add_by_digits(
    program: &mut GroundProgram,
    name: Lit,
    terms: &[Weighted],
    bound: i64,
) -> Result<(), Diagnostic> {
    // This base leaves half of the room for the carries.
    let base = divide_rounding_up(total(terms), MAX_TOTAL / 2);
    let digits = |digit: &dyn Fn(i64) -> i64| -> Vec<Weighted> {
        let each = terms
            .iter()
            .map(|&(literal, weight)| (literal, digit(weight)));
        each.filter(|&(_, digit)| digit > 0).collect()
    };
    let (mut high, low) = (
        digits(&|weight| weight / base),
        digits(&|weight| weight % base),
    );
    // With this added to both sides, the bound has no low digit.
    let high_bound = divide_rounding_up(bound, base);
    let padding = high_bound * base - bound;
    let carries = (total(&low) + padding) / base;
    if total(&low) > MAX_TOTAL || carries * low.len() as i64 > MAX_CARRY_TERMS {
        let message = format!(
            "the {} weights of a sum add up to {}, which is too much to write within 32 bits",
            terms.len(),
            total(terms)
        );
        return Err(
            Diagnostic::limit(message).help("scale the weights down, or solve with `nfnsolve`")
        );
    }
    for count in 1..=carries {
        let carry = program.new_atom();
        program.add_sum(carry, low.clone(), count * base - padding);
        high.push((carry, 1));
    }
    program.add_sum(name, high, high_bound);
    Ok(())
}

fn divide_rounding_up(dividend: i64, divisor: i64) -> i64 {
    (dividend + divisor - 1) / divisor
}

fn greatest_common_divisor(mut one: i64, mut other: i64) -> i64 {
    while other != 0 {
        (one, other) = (other, one % other);
    }
    one
}
