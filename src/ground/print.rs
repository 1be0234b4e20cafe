//! A ground program as text.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::database::Database;
use super::guidance::{Guidance, MODIFIERS};
use super::pieces::{Pieces, Sink, statements};
use super::view::{View, write_atom};
use crate::plain::{Atom, Name, Predicate, Program};
use crate::store::{CostLevel, GroundProgram, Lit, Sum};
use crate::text::Span;

/// Hands `sink` the facts and then `rules`, a piece at a time, as text that clingo reads.
///
/// If generated atoms occur, `#show` lines follow that hide them.
pub fn write_program<E>(
    database: &Database,
    rules: &GroundProgram,
    guidance: &Guidance,
    program: &Program,
    sink: Sink<E>,
) -> Result<(), E> {
    let mut writer = GroundWriter {
        database,
        gate: program.names.fixed("aux_gate"),
        has_gates: false,
        out: Pieces::new(sink),
    };
    for (predicate, table) in database.named_tables() {
        if guidance.guides.contains(predicate) {
            continue;
        }
        for row in 0..table.rows.count() {
            if database.decided(table.atom(row)) == Lit::TRUE {
                write_atom(
                    predicate,
                    table.rows.row(row),
                    &database.values,
                    &mut writer.out.text,
                );
                writer.out.end_line(".\n")?;
            }
        }
    }
    for statement in statements(rules) {
        writer.rule(rules, statement);
        writer.out.end_line(".\n")?;
    }
    for level in &rules.costs {
        writer.costs(level);
        writer.out.end_line(".\n")?;
    }
    writer.guidance(guidance)?;
    writer.shows(&View::of(program));
    writer.out.finish()
}

struct GroundWriter<'a, 's, E> {
    database: &'a Database,
    /// The predicate of the atoms that the grounder made up.
    gate: Name,
    has_gates: bool,
    out: Pieces<'s, E>,
}

impl<E> GroundWriter<'_, '_, E> {
    fn rule(&mut self, rules: &GroundProgram, statement: Range<u32>) {
        let rule = rules.rule(statement.start);
        if rule.is_choice() {
            self.braces(
                statement.map(|chosen| rules.rule(chosen).head[0]),
                Self::literal,
            );
        } else {
            self.list(rule.head.iter().copied(), " | ", Self::literal);
        }
        if rule.head.is_empty() {
            self.out.text.push_str(":- ");
        } else if !rule.body.is_empty() {
            self.out.text.push_str(" :- ");
        }
        match rule.as_sum() {
            Some(sum) => self.sum(sum),
            None => self.list(rule.body.iter().copied(), ", ", Self::literal),
        }
    }

    fn sum(&mut self, sum: Sum) {
        self.out.number(sum.bound);
        if sum.weights.iter().all(|&weight| weight == 1) {
            self.out.text.push_str(" <= ");
            return self.braces(sum.literals.iter().copied(), Self::literal);
        }
        self.out.text.push_str(" <= #sum");
        self.braces(
            sum.terms().enumerate(),
            |this, (place, (literal, weight))| {
                this.out.number(weight);
                this.rest_of_element(place, literal);
            },
        );
    }

    fn costs(&mut self, level: &CostLevel) {
        self.out.text.push_str("#minimize");
        self.braces(
            level.terms.iter().enumerate(),
            |this, (place, &(literal, weight))| {
                // A level stays, even if nothing on it can cost.
                this.out
                    .number(if literal == Lit::FALSE { 0 } else { weight });
                this.out.text.push('@');
                this.out.number(level.level);
                this.rest_of_element(place, literal);
            },
        );
    }

    fn guidance(&mut self, guidance: &Guidance) -> Result<(), E> {
        // Without an atom to project onto, clingo would take the shown ones.
        if guidance.projection.as_ref().is_some_and(Vec::is_empty) {
            self.has_gates = true;
            self.out.text += &format!("{0}.\n#project {0}.\n", self.gate);
        }
        for &atom in guidance.projection.iter().flatten() {
            self.out.text.push_str("#project ");
            self.literal(atom);
            self.out.end_line(".\n")?;
        }
        for heuristic in &guidance.heuristics {
            self.out.text.push_str("#heuristic ");
            self.literal(heuristic.atom);
            self.condition(heuristic.condition);
            let (bias, priority) = (heuristic.bias, heuristic.priority);
            let modifier = MODIFIERS[heuristic.modifier];
            self.out
                .end_line(&format!(". [{bias}@{priority},{modifier}]\n"))?;
        }
        Ok(())
    }

    /// The place keeps equal weights apart.
    fn rest_of_element(&mut self, place: usize, condition: Lit) {
        self.out.text.push(',');
        self.out.number(place + 1);
        self.condition(condition);
    }

    fn condition(&mut self, condition: Lit) {
        if !condition.is_constant() {
            self.out.text.push_str(" : ");
            self.literal(condition);
        }
    }

    fn braces<T>(&mut self, items: impl Iterator<Item = T>, write: impl Fn(&mut Self, T)) {
        self.out.text.push_str("{ ");
        self.list(items, "; ", write);
        self.out.text.push_str(" }");
    }

    fn list<T>(
        &mut self,
        items: impl Iterator<Item = T>,
        separator: &str,
        write: impl Fn(&mut Self, T),
    ) {
        for (index, item) in items.enumerate() {
            if index > 0 {
                self.out.text.push_str(separator);
            }
            write(self, item);
        }
    }

    fn literal(&mut self, literal: Lit) {
        if literal.is_negative() {
            self.out.text.push_str("not ");
        }
        // The carries of a large sum are newer than the database.
        let known =
            Some(literal.atom()).filter(|&atom| (atom as usize) < self.database.origins.len());
        if let Some((predicate, arguments)) = known.and_then(|atom| self.database.describe(atom)) {
            write_atom(
                predicate,
                arguments,
                &self.database.values,
                &mut self.out.text,
            );
        } else {
            self.has_gates = true;
            self.out.text.extend([&self.gate, "("]);
            self.out.number(literal.atom());
            self.out.text.push(')');
        }
    }

    fn shows(&mut self, view: &View) {
        let mut visible: FxHashSet<&Predicate> = view.predicates().iter().collect();
        if let Some(terms) = &view.terms {
            visible.remove(terms);
        }
        let tables = self
            .database
            .named_tables()
            .filter(|(_, table)| table.rows.count() > 0);
        let occurring: Vec<&Predicate> = tables.map(|(predicate, _)| predicate).collect();
        let hides_some = occurring
            .iter()
            .any(|predicate| !visible.contains(predicate));
        if !self.has_gates && view.query.is_none() && !hides_some {
            return;
        }
        self.out.text.push_str("#show.\n");
        let open = |predicate: &Predicate| Atom::open(predicate, Span::default());
        for predicate in occurring {
            let atom = open(predicate);
            let shown = match view.query {
                _ if view.terms.as_ref() == Some(predicate) => {
                    format!("{} : {atom}", atom.arguments[0])
                }
                _ if !visible.contains(predicate) => continue,
                Some(query) => format!("{} : {atom}", open(&query.atom.predicate())),
                None => predicate.to_string(),
            };
            self.out.text += &format!("#show {shown}.\n");
        }
    }
}
