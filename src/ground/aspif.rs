//! A ground program in aspif, the format between clingo's grounder and its solver.

use std::ops::Range;

use super::database::Database;
use super::guidance::Guidance;
use super::listing::shown_atoms;
use super::pieces::{Pieces, Sink, statements};
use super::view::View;
use crate::store::{CostLevel, GroundProgram, Lit};

pub fn write_aspif<E>(
    database: &Database,
    rules: &GroundProgram,
    guidance: &Guidance,
    view: &View,
    sink: Sink<E>,
) -> Result<(), E> {
    let mut out = Pieces::new(sink);
    out.end_line("asp 1 0 0\n")?;
    for statement in statements(rules) {
        write_rule(rules, statement, &mut out)?;
    }
    // Atom 0 does not exist there, so what is paid in any case is charged to an atom without a rule.
    let always = !Lit::positive(rules.atom_count as u32);
    for level in &rules.costs {
        write_costs(level, always, &mut out)?;
    }
    write_guidance(guidance, &mut out)?;
    let mut name = String::new();
    for (predicate, arguments, atom) in shown_atoms(database, view) {
        name.clear();
        view.write(predicate, arguments, &database.values, &mut name);
        out.text.push_str("4 ");
        out.number(name.len());
        out.text.extend([" ", &name]);
        write_condition(atom, &mut out);
        out.end_line("\n")?;
    }
    out.end_line("0\n")?;
    out.finish()
}

fn write_rule<E>(
    rules: &GroundProgram,
    statement: Range<u32>,
    out: &mut Pieces<E>,
) -> Result<(), E> {
    let rule = rules.rule(statement.start);
    if rule.is_choice() {
        out.text.push_str("1 1 ");
        out.number(statement.len());
        for chosen in statement {
            write_literal(rules.rule(chosen).head[0], out);
        }
    } else {
        out.text.push_str("1 0");
        write_literals(rule.head, out);
    }
    if let Some(sum) = rule.as_sum() {
        out.text.push_str(" 1 ");
        out.number(sum.bound);
        write_weighted(sum.terms(), out);
    } else {
        out.text.push_str(" 0");
        write_literals(rule.body, out);
    }
    out.end_line("\n")
}

fn write_costs<E>(level: &CostLevel, always: Lit, out: &mut Pieces<E>) -> Result<(), E> {
    out.text.push_str("2 ");
    out.number(level.level);
    let level = level.map(|literal| match literal {
        Lit::TRUE | Lit::FALSE => always.signed(literal == Lit::TRUE),
        open => open,
    });
    write_weighted(level.terms.iter().copied(), out);
    out.end_line("\n")
}

fn write_guidance<E>(guidance: &Guidance, out: &mut Pieces<E>) -> Result<(), E> {
    if let Some(atoms) = &guidance.projection {
        out.text.push('3');
        write_literals(atoms, out);
        out.end_line("\n")?;
    }
    for heuristic in &guidance.heuristics {
        out.text.push_str("7 ");
        out.number(heuristic.modifier);
        write_literal(heuristic.atom, out);
        for number in [heuristic.bias, heuristic.priority] {
            out.text.push(' ');
            out.number(number);
        }
        write_condition(heuristic.condition, out);
        out.end_line("\n")?;
    }
    Ok(())
}

fn write_condition<E>(condition: Lit, out: &mut Pieces<E>) {
    let open = Some(condition).filter(|&condition| condition != Lit::TRUE);
    write_literals(open.as_slice(), out);
}

fn write_weighted<E>(terms: impl ExactSizeIterator<Item = (Lit, i64)>, out: &mut Pieces<E>) {
    out.text.push(' ');
    out.number(terms.len());
    for (literal, weight) in terms {
        write_literal(literal, out);
        out.text.push(' ');
        out.number(weight);
    }
}

#[inline]
fn write_literals<E>(literals: &[Lit], out: &mut Pieces<E>) {
    out.text.push(' ');
    out.number(literals.len());
    for &literal in literals {
        write_literal(literal, out);
    }
}

#[inline]
fn write_literal<E>(literal: Lit, out: &mut Pieces<E>) {
    out.text.push(' ');
    if literal.is_negative() {
        out.text.push('-');
    }
    out.number(literal.atom());
}
