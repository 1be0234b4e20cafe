//! A fixed set of atoms, in which the grounder looks for the instances of a body.

use super::database::Database;
use super::grounder::{Simplify, ground_module};
use crate::analysis::Dependencies;
use crate::plain::{
    Atom, Atoms, Functor, Literal, Name, Predicate, Program, Rule, Sign, Simple, SimpleKind, Term,
    UnaryOperator,
};
use crate::store::{CONS, Limits, Lit, Meter, NIL, Shape, Stop, Truth, Value, Values};
use crate::text::{Diagnostic, Failure, Span};

/// No name in a program ends so.
const POSSIBLE_MARK: char = '?';
/// A search for one solution is stopped at so many atoms.
const ATOMS_FOR_ONE: usize = 16;
const SOLUTION: &str = "solution?";

type JoinResult = Result<(), Diagnostic>;

/// Makes rules of any kind into those that the grounder takes.
pub type Lowering = fn(Vec<Rule>) -> Result<Vec<Rule>, Failure>;

/// How a body takes an atom that is undefined.
#[derive(Clone, Copy, PartialEq)]
pub enum Reading {
    /// Neither it nor its negation holds.
    Certain,
    /// Both do.
    Possible,
}

pub struct Interpretation {
    /// The true atoms are facts. A predicate with undefined atoms has a second table, of all that are not false.
    database: Database,
    limits: Limits,
    lower: Lowering,
}

fn possible(predicate: &Predicate) -> Predicate {
    Predicate {
        name: format!("{}{POSSIBLE_MARK}", predicate.name).into(),
        ..predicate.clone()
    }
}

impl Interpretation {
    /// The atoms of the source's predicates in `grounded`, each with the value that `truth` gives it.
    pub fn new<R>(
        program: &Program<R>,
        grounded: &Database,
        truth: impl Fn(Lit) -> Truth,
        lower: Lowering,
        limits: &Limits,
    ) -> Result<Interpretation, Diagnostic> {
        let mut database = Database::new(program, true, &Limits::until(&limits.cancellation));
        database.selects_by_tags = false;
        for (predicate, &span) in &program.visible {
            let rows: Vec<(Truth, &[Value])> = grounded
                .rows_of(predicate)
                .map(|(atom, row)| (truth(atom), row))
                .collect();
            let mut fill = |name: &Predicate, least: Truth| -> Result<(), Stop> {
                let table = database.table_of(name);
                for (_, row) in rows.iter().filter(|(value, _)| *value >= least) {
                    limits.cancellation.check()?;
                    let imported = row
                        .iter()
                        .map(|&value| database.values.import(value, &grounded.values));
                    let row = imported.collect::<Result<Vec<_>, _>>()?;
                    database.table_mut(table).rows.insert(&row);
                }
                database.complete(&[table]);
                Ok(())
            };
            fill(predicate, Truth::True).map_err(|stop| stop.at(span, limits))?;
            if rows.iter().any(|(value, _)| *value == Truth::Undefined) {
                fill(&possible(predicate), Truth::Undefined)
                    .map_err(|stop| stop.at(span, limits))?;
            }
        }
        Ok(Interpretation {
            lower,
            database,
            limits: limits.clone(),
        })
    }

    /// Whether none of its atoms is undefined.
    pub fn is_decided(&self, predicate: &Predicate) -> bool {
        !self.database.tables.contains_key(&possible(predicate))
    }

    /// The true atoms, as text.
    pub fn true_atoms(&self) -> Vec<String> {
        let tables = self
            .database
            .tables
            .keys()
            .filter(|predicate| !predicate.name.ends_with(POSSIBLE_MARK));
        let mut atoms = Vec::new();
        for predicate in tables {
            atoms.extend(
                self.database
                    .rows_of(predicate)
                    .map(|(_, row)| self.database.atom_text(predicate, row)),
            );
        }
        atoms
    }

    /// The distinct values of `wanted` under which the body holds. The body is safe and binds their variables.
    pub fn solutions(
        &mut self,
        body: Vec<Literal>,
        wanted: Vec<Term>,
        reading: Reading,
    ) -> Result<Vec<Vec<Term>>, Diagnostic> {
        let rule = self.rule_for(body, wanted, reading);
        let (found, outcome) = self.run(rule, self.limits.clone())?;
        outcome.map(|()| found)
    }

    /// Like `solutions`, but it may stop after any of them. `p(X), p(Y), p(Z)` has too many to list.
    pub fn some_solutions(
        &mut self,
        body: Vec<Literal>,
        wanted: Vec<Term>,
        reading: Reading,
    ) -> Result<Vec<Vec<Term>>, Diagnostic> {
        let rule = self.rule_for(body.clone(), wanted.clone(), reading);
        match self.run(rule, self.limits.cut_down_to(ATOMS_FOR_ONE))? {
            (found, Err(_)) if found.is_empty() => self.solutions(body, wanted, reading),
            (found, _) => Ok(found),
        }
    }

    fn rule_for(&self, mut body: Vec<Literal>, wanted: Vec<Term>, reading: Reading) -> Rule {
        body.iter_mut()
            .for_each(|literal| self.choose_tables(literal, reading));
        let origin = body.first().map(Literal::span).unwrap_or_default();
        Rule::new(Atom::new(SOLUTION.into(), wanted, origin), body, origin)
    }

    /// The arguments of the heads that were derived, and whether those are all.
    fn run(
        &mut self,
        rule: Rule,
        limits: Limits,
    ) -> Result<(Vec<Vec<Term>>, JoinResult), Diagnostic> {
        limits.cancellation.check()?;
        let head = rule.derived_atoms()[0].predicate();
        let rules = (self.lower)(vec![rule]).map_err(|mut failure| failure.0.remove(0))?;
        let database = &mut self.database;
        let (table_count, atom_count) = (database.tables.len(), database.truth.len());
        let mut completion = Ok(());
        for module in Dependencies::of(&rules).modules() {
            let own: Vec<&Rule> = module.rules.iter().map(|&rule| &rules[rule]).collect();
            if !own.is_empty() && completion.is_ok() {
                let is_last = module.predicates.contains(&&head);
                database.values.meter = Meter::new(if is_last { &limits } else { &self.limits });
                completion =
                    ground_module(&module.predicates, &own, &mut Simplify::ByFacts, database);
            }
        }
        let found = database.atoms_of(&head);
        database.forget_since(table_count, atom_count);
        database.changed.clear();
        let arguments = found?.into_iter().map(|(_, atom)| atom.arguments.to_vec());
        Ok((arguments.collect(), completion))
    }

    fn choose_tables(&self, literal: &mut Literal, reading: Reading) {
        let choose = |simple: &mut Simple, is_condition: bool| {
            if let SimpleKind::Atom(sign, atom) = &mut simple.kind
                && ((*sign == Sign::Not) != is_condition) == (reading == Reading::Certain)
                && !self.is_decided(&atom.predicate())
            {
                atom.name = possible(&atom.predicate()).name;
            }
        };
        if let Literal::Simple(simple) = literal {
            return choose(simple, false);
        }
        // The more cases a conditional literal has, the harder it is to meet.
        let is_conditional = matches!(literal, Literal::Conditional(_));
        for element in literal.elements_mut() {
            element
                .literals
                .iter_mut()
                .for_each(|simple| choose(simple, false));
            element
                .condition
                .iter_mut()
                .for_each(|simple| choose(simple, is_conditional));
        }
    }
}

impl Database {
    fn rows_of(&self, predicate: &Predicate) -> impl Iterator<Item = (Lit, &[Value])> + use<'_> {
        let table = self.tables.get(predicate).into_iter();
        table.flat_map(|table| {
            (0..table.rows.count()).map(|row| (table.atom(row), table.rows.row(row)))
        })
    }

    /// The atoms of the predicate that some rule can derive.
    pub fn atoms_of(&self, predicate: &Predicate) -> Result<Vec<(Lit, Atom)>, Diagnostic> {
        self.rows_of(predicate)
            .map(|(literal, row)| {
                self.values.meter.limits.cancellation.check()?;
                Ok((literal, self.plain_atom(predicate, row)?))
            })
            .collect()
    }

    pub fn plain_atom(&self, predicate: &Predicate, row: &[Value]) -> Result<Atom, Diagnostic> {
        if self.values.check_printable([(predicate, row)]).is_err() {
            return Err(Diagnostic::limit(
                "a term of the explanation is too large to print",
            ));
        }
        let arguments: Vec<Term> = row
            .iter()
            .map(|&value| term_of(value, &self.values))
            .collect();
        let mut atom = Atom::new(predicate.name.clone(), arguments, Span::default());
        atom.negated = predicate.negated;
        Ok(atom)
    }
}

/// The limit on depth bounds this recursion.
fn term_of(value: Value, values: &Values) -> Term {
    let function = |symbol| {
        let functor = match (symbol, values.name(symbol)) {
            (CONS, _) => Functor::Cons,
            (NIL, _) => Functor::Nil,
            (_, "") => Functor::Tuple,
            (_, name) => Functor::Named(Name::from(name)),
        };
        let arguments = values
            .arguments(value)
            .iter()
            .map(|&inner| term_of(inner, values));
        Term::function(functor, arguments.collect(), Span::default())
    };
    match values.shape(value) {
        Shape::Infimum => Term::Infimum,
        Shape::Supremum => Term::Supremum,
        Shape::Integer(number) => Term::Integer(number),
        Shape::String(content) => Term::String(values.name(content).into()),
        Shape::Function(symbol) => function(symbol),
        Shape::Negated(symbol) => {
            Term::unary(UnaryOperator::Minus, function(symbol), Span::default())
        }
        Shape::Variable(_) => unreachable!("a grounding has no variables"),
    }
}
