//! The dependencies between ground atoms, for the rule instances that facts and tests do not rule out.

use indexmap::IndexSet;

use crate::analysis::{Components, Dependencies, Lists, Scopes, shortest_path};
use crate::ground::{Database, Externals, Simplify, ground};
use crate::nested::formulas;
use crate::plain::{
    Atom, Atoms, Functor, Literal, Name, Predicate, Program, Rule, Sign, Term, Terms, UnaryOperator,
};
use crate::store::{Limits, Value, Values};
use crate::text::Diagnostic;

pub struct AtomGraph {
    database: Database,
    /// Each atom as a term.
    atoms: IndexSet<Value>,
    edges: Vec<AtomEdge>,
}

#[derive(Clone, Copy, Default)]
struct AtomEdge {
    from: u32,
    to: u32,
    is_negative: bool,
}

impl AtomGraph {
    /// Grounds rules that derive every possible atom, and one fact for each edge. `program` is made for the evaluator.
    pub fn of(program: &Program, limits: &Limits) -> Result<AtomGraph, Diagnostic> {
        let mut literals = program.rules().flat_map(|rule| &rule.body);
        if let Some(aggregate) = literals.find(|literal| literal.as_simple().is_none()) {
            return Err(
                Diagnostic::note("aggregate", "it is not defined for aggregates")
                    .at(aggregate.span()),
            );
        }
        let is_fact =
            |rule: &Rule| rule.body.is_empty() && rule.head.as_atom().is_some_and(Terms::is_ground);
        let edge_rules = EdgeRules {
            dependencies: Dependencies::of(program.rules().filter(|rule| !is_fact(rule))),
            name: program.names.fixed("aux_edge"),
        };
        let rules: Vec<Rule> = program
            .rules()
            .flat_map(|rule| edge_rules.of(rule))
            .collect();
        let database =
            ground(program, &rules, Simplify::ByFacts, Externals::Fixed, limits)?.database;
        let mut atoms = IndexSet::new();
        let mut edges = Vec::new();
        if let Some(table) = database.tables.get(&edge_rules.predicate()) {
            for row in (0..table.rows.count()).map(|row| table.rows.row(row)) {
                edges.push(AtomEdge {
                    from: atoms.insert_full(row[0]).0 as u32,
                    to: atoms.insert_full(row[1]).0 as u32,
                    is_negative: row[2] != Value::ZERO,
                });
            }
        }
        Ok(AtomGraph {
            database,
            atoms,
            edges,
        })
    }

    /// Each as a term of `values`.
    pub fn atoms(&self) -> impl Iterator<Item = Value> {
        self.atoms.iter().copied()
    }

    pub fn values(&self) -> &Values {
        &self.database.values
    }

    pub fn negative_cycle(&self) -> Option<String> {
        let components = Components::new(
            self.atoms.len(),
            self.edges.iter().map(|edge| (edge.from, edge.to)),
        );
        let first = *self
            .edges
            .iter()
            .find(|edge| edge.is_negative && components.together(edge.from, edge.to))?;
        let outgoing = Lists::new(self.atoms.len(), |add| {
            self.edges.iter().for_each(|&edge| add(edge.from, edge))
        });
        let steps = |atom| outgoing[atom].iter().map(|&edge| (edge, edge.to));
        let back = shortest_path([first.to], |atom| atom == first.from, steps)?;
        let mut text = self.values().text(self.atoms[first.from as usize]);
        for edge in [first].into_iter().chain(back) {
            text += if edge.is_negative { " -> not " } else { " -> " };
            text += &self.values().text(self.atoms[edge.to as usize]);
        }
        Some(text)
    }
}

/// Makes the rules for `edge(From, To, IsNegative)`.
struct EdgeRules {
    dependencies: Dependencies,
    name: Name,
}

impl EdgeRules {
    fn predicate(&self) -> Predicate {
        Predicate {
            name: self.name.clone(),
            arity: 3,
            negated: false,
        }
    }

    fn derived_atom<'l>(&self, literal: &'l Literal) -> Option<&'l Atom> {
        literal
            .as_atom()
            .filter(|atom| self.dependencies.is_derived(&atom.predicate()))
    }

    fn of(&self, rule: &Rule) -> Vec<Rule> {
        let mut possible = rule.body.clone();
        possible.retain(|literal| {
            literal.sign() == Sign::Positive || self.derived_atom(literal).is_none()
        });
        let instances = self.instances(&possible);
        let mut rules = Vec::new();
        for head in rule.derived_atoms() {
            rules.push(Rule::new(head.clone(), possible.clone(), rule.origin));
            for literal in &rule.body {
                if let Some(target) = self.derived_atom(literal)
                    && !target.has_subterm(Term::is_anonymous)
                {
                    let is_negative = Term::Integer((literal.sign() != Sign::Positive).into());
                    let edge = Atom::new(
                        self.name.clone(),
                        [as_term(head), as_term(target), is_negative],
                        rule.origin,
                    );
                    rules.push(Rule::new(edge, instances.clone(), rule.origin));
                }
            }
        }
        rules
    }

    /// A derived atom restricts the instances only where a variable needs it.
    fn instances(&self, body: &[Literal]) -> Vec<Literal> {
        let (derived, mut known): (Vec<_>, Vec<_>) = body
            .iter()
            .cloned()
            .partition(|literal| self.derived_atom(literal).is_some());
        for atom in derived {
            if !atom
                .variables()
                .is_subset(&Scopes::of(&formulas(known.clone())).bound())
            {
                known.push(atom);
            }
        }
        known
    }
}

fn as_term(atom: &Atom) -> Term {
    let term = Term::function(
        Functor::Named(atom.name.clone()),
        atom.arguments.to_vec(),
        atom.span,
    );
    if atom.negated {
        Term::unary(UnaryOperator::Minus, term, atom.span)
    } else {
        term
    }
}
