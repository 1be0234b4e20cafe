//! What the rules do with the objects in each variable and in each argument of a guessed predicate.
//!
//! A settled atom joins nothing: the output tests that a renaming keeps it, whichever rules derive it.

use indexmap::IndexSet;

use super::mirror::without_mirror_tests;
use crate::analysis::{Predicates, Surface};
use crate::plain::{
    AggregateFunction, Atom, Atoms, Bounds, Cost, Counting, Declaration, Directive, Head, Literal,
    Name, Predicate, Program, Rule, Simple, SimpleKind, Term, Terms, Variable,
};
use crate::text::Span;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Holder {
    Argument(Predicate, usize),
    /// After the number of its rule.
    Variable(usize, Variable),
}

/// Why no two objects of a kind may be swapped.
#[derive(Clone, Copy)]
pub struct Obstacle {
    pub reason: &'static str,
    pub rule: Span,
}

/// A rule tells the values of the term from other objects.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Naming {
    pub term: Term,
    /// Settled literals that bind the term's variables.
    pub context: Vec<Literal>,
}

const COMPUTES: &str = "a rule computes with them";
const ORDERS: &str = "a rule compares them by their order";
const WEIGHS: &str = "a rule uses them as weights or bounds";
const TAKES_APART: &str = "a rule builds them from parts, or takes them apart";
const IS_STATED: &str = "a guessed predicate has facts or externals for them";

/// The numbers are those of `holders`.
#[derive(Default)]
pub struct Usage {
    pub holders: IndexSet<Holder>,
    pub joins: Vec<(usize, usize)>,
    pub obstacles: Vec<(usize, Obstacle)>,
    pub namings: Vec<(usize, Naming)>,
    /// Each after the number of its rule.
    pub settled_atoms: Vec<(usize, Atom)>,
}

struct Reader<'a> {
    usage: Usage,
    rules: &'a [Rule],
    predicates: &'a Predicates,
    surface: &'a Surface,
    /// Those of `#const`, which may stand for any term.
    constants: Vec<Name>,
}

/// A part of the rule with that number.
type In<'a, T> = (usize, &'a T);

impl Usage {
    pub fn of(
        rules: &[Rule],
        predicates: &Predicates,
        surface: &Surface,
        program: &Program,
    ) -> Usage {
        let constants = program.declarations().filter_map(|(it, _)| match it {
            Declaration::Const { name, .. } => Some(name.clone()),
            _ => None,
        });
        let mut reader = Reader {
            usage: Usage::default(),
            rules,
            predicates,
            surface,
            constants: constants.collect(),
        };
        let numbered = rules.iter().enumerate();
        let costs = Vec::from_iter(
            numbered.filter_map(|(number, rule)| Some((number, rule.head.as_cost()?))),
        );
        let mut shares_tuples = vec![false; rules.len()];
        for &one in costs.iter().filter(|(_, cost)| !tuple_of(cost).is_ground()) {
            for &other in costs.iter().filter(|other| other.0 != one.0) {
                shares_tuples[one.0] |= reader.costs_meet(one, other);
            }
        }
        for (number, rule) in rules.iter().enumerate() {
            let is_guessed = |(atom, _): &(&Atom, _)| predicates.is_guessed(&atom.predicate());
            if rule.head.as_cost().is_some() || rule.atoms().iter().any(is_guessed) {
                reader.rule(number, &without_mirror_tests(rule, shares_tuples[number]));
            }
        }
        reader.usage
    }
}

fn tuple_of(cost: &Cost) -> &[Term] {
    match &cost.counting {
        Counting::Tuples(tuple) => tuple,
        Counting::Instances => &[],
    }
}

impl Reader<'_> {
    fn rule(&mut self, number: usize, rule: &Rule) {
        match &rule.head {
            Head::Disjunction(atoms) => atoms.iter().for_each(|atom| self.atom((number, atom))),
            Head::Conditional(head) => {
                head.atoms.iter().for_each(|atom| self.atom((number, atom)));
                let conclusions = head.conditionals.iter().flat_map(|it| &it.conclusions);
                conclusions.for_each(|simple| self.simple((number, simple)));
            }
            Head::Choice(choice) => {
                let tuples = Vec::from_iter(choice.elements.iter().map(|it| &it.tuple[..]));
                self.aggregate(number, choice.function, &choice.bounds, &tuples);
                choice
                    .elements
                    .iter()
                    .for_each(|it| self.simple((number, &it.literal)));
            }
            Head::Theory(atom) => self.set_apart((number, &**atom), COMPUTES),
            Head::Directive(directive) => match &**directive {
                Directive::Cost(cost) => {
                    self.set_apart((number, &cost.weight), WEIGHS);
                    self.set_apart((number, &cost.level), WEIGHS);
                    self.set_operands_apart((number, &cost.counting));
                    if cost.counting == Counting::Instances {
                        self.set_apart((number, rule), WEIGHS);
                    }
                }
                edge @ Directive::Edge { .. } => {
                    self.set_apart((number, edge), "`#edge` joins them")
                }
                // They change no answer set. The atoms of an external are stated.
                Directive::Show(_)
                | Directive::Heuristic { .. }
                | Directive::Project(_)
                | Directive::External { .. } => return,
            },
        }
        for simple in rule.head.conditions().into_iter().flatten() {
            self.simple((number, simple));
        }
        for literal in &rule.body {
            literal
                .simple_literals()
                .into_iter()
                .for_each(|simple| self.simple((number, simple)));
            if let Literal::Aggregate(aggregate) = literal {
                let tuples = Vec::from_iter(aggregate.elements.iter().map(|it| &it.tuple[..]));
                self.aggregate(number, Some(aggregate.function), &aggregate.bounds, &tuples);
            }
        }
    }

    fn simple(&mut self, (rule, simple): In<Simple>) {
        match &simple.kind {
            SimpleKind::Atom(_, atom) => self.atom((rule, atom)),
            SimpleKind::Comparison(test) if !test.is_chain() && test.relation.is_equality() => {
                self.equate((rule, &test.left), (rule, &test.right));
            }
            SimpleKind::Comparison(_) | SimpleKind::BrokenChain(_) => {
                self.set_operands_apart((rule, simple));
                self.set_apart((rule, simple), ORDERS);
            }
            SimpleKind::Builtin(..) => self.set_apart((rule, simple), COMPUTES),
            SimpleKind::Boolean(_) => {}
        }
    }

    fn atom(&mut self, (rule, atom): In<Atom>) {
        let predicate = atom.predicate();
        self.set_operands_apart((rule, atom));
        if !self.predicates.is_guessed(&predicate) {
            self.usage.settled_atoms.push((rule, atom.clone()));
            return;
        }
        for (place, term) in atom.arguments.iter().enumerate() {
            let holder = self.number_of(Holder::Argument(predicate.clone(), place));
            self.hold(holder, (rule, term));
            if self.surface.is_stated(&predicate) {
                self.obstruct(holder, rule, IS_STATED);
            }
        }
    }

    fn aggregate(
        &mut self,
        rule: usize,
        function: Option<AggregateFunction>,
        bounds: &Bounds,
        tuples: &[&[Term]],
    ) {
        self.set_apart((rule, bounds), WEIGHS);
        for (number, &tuple) in tuples.iter().enumerate().filter(|(_, it)| !it.is_ground()) {
            self.set_operands_apart((rule, tuple));
            if function != Some(AggregateFunction::Count) {
                self.set_apart((rule, &tuple[0]), WEIGHS);
            }
            for &other in tuples[..number].iter().chain(&tuples[number + 1..]) {
                self.tuples_meet((rule, tuple), (rule, other));
            }
        }
    }

    /// Says whether the two may pay for the same tuple.
    fn costs_meet(&mut self, (rule, one): In<Cost>, (other_rule, other): In<Cost>) -> bool {
        let differ = |a: &Term, b: &Term| a.value().zip(b.value()).is_some_and(|(a, b)| a != b);
        !differ(&one.level, &other.level)
            && !differ(&one.weight, &other.weight)
            && self.tuples_meet((rule, tuple_of(one)), (other_rule, tuple_of(other)))
    }

    /// Equal tuples count once, so a renaming must keep them equal. Says whether they may be.
    fn tuples_meet(&mut self, (rule, one): In<[Term]>, (other_rule, other): In<[Term]>) -> bool {
        let may_be_equal = self.may_be_equal(one, other);
        if may_be_equal {
            for (one, other) in one.iter().zip(other) {
                self.equate((rule, one), (other_rule, other));
            }
        }
        may_be_equal
    }

    fn may_be_equal(&self, one: &[Term], other: &[Term]) -> bool {
        let is_rigid = |term: &Term| match term {
            Term::Constant(name) => !self.constants.contains(name),
            _ => matches!(term, Term::Function(_) | Term::String(_)),
        };
        let may_meet = |pair: (&Term, &Term)| match pair {
            (Term::Function(a), Term::Function(b)) => {
                a.functor == b.functor && self.may_be_equal(&a.arguments, &b.arguments)
            }
            (Term::Integer(a), Term::Integer(b)) => a == b,
            (a, b) => a == b || !is_rigid(a) || !is_rigid(b),
        };
        one.len() == other.len() && one.iter().zip(other).all(may_meet)
    }

    /// The two are tested for equality.
    fn equate(&mut self, one: In<Term>, other: In<Term>) {
        match (one, other) {
            ((rule, Term::Variable(variable)), term) | (term, (rule, Term::Variable(variable))) => {
                let holder = self.number_of(Holder::Variable(rule, variable.clone()));
                self.hold(holder, term);
            }
            ((rule, Term::Function(a)), (other_rule, Term::Function(b)))
                if a.functor == b.functor && a.arguments.len() == b.arguments.len() =>
            {
                for (a, b) in a.arguments.iter().zip(&b.arguments) {
                    self.equate((rule, a), (other_rule, b));
                }
            }
            _ => {
                self.set_apart(one, COMPUTES);
                self.set_apart(other, COMPUTES);
            }
        }
    }

    /// The holder has the term's value, or is tested for it.
    fn hold(&mut self, holder: usize, (rule, term): In<Term>) {
        match term {
            Term::Anonymous => {}
            Term::Variable(variable) => {
                let own = self.number_of(Holder::Variable(rule, variable.clone()));
                self.usage.joins.push((holder, own));
            }
            _ => {
                let reason = if term.is_computed() {
                    COMPUTES
                } else {
                    TAKES_APART
                };
                self.set_apart((rule, term), reason);
                match self.naming(&self.rules[rule], term) {
                    Some(naming) => self.usage.namings.push((holder, naming)),
                    None => self.obstruct(holder, rule, reason),
                }
            }
        }
    }

    /// For a ground term, and for a range whose ends the facts give.
    fn naming(&self, rule: &Rule, term: &Term) -> Option<Naming> {
        if !term.is_ground() && !term.is_range() {
            return None;
        }
        let needed = term.variables();
        let binds = |literal: &&Literal| {
            literal.as_positive_atom().is_some_and(|atom| {
                atom.is_total()
                    && !self.predicates.is_guessed(&atom.predicate())
                    && !atom.variables().is_disjoint(&needed)
            })
        };
        let mut context = Vec::from_iter(rule.body.iter().filter(binds).cloned());
        let bound = context.variables();
        let is_guard = |it: &&Literal| it.is_comparison() && it.variables().is_subset(&bound);
        context.extend(rule.body.iter().filter(is_guard).cloned());
        needed.is_subset(&bound).then(|| Naming {
            term: term.clone(),
            context,
        })
    }

    fn set_operands_apart<T: Terms + ?Sized>(&mut self, (rule, terms): In<T>) {
        terms.each_subterm(&mut |term| {
            if term.is_computed() {
                self.set_apart((rule, term), COMPUTES);
            }
        });
    }

    fn set_apart<T: Terms + ?Sized>(&mut self, (rule, terms): In<T>, reason: &'static str) {
        for variable in terms.variables() {
            let holder = self.number_of(Holder::Variable(rule, variable));
            self.obstruct(holder, rule, reason);
        }
    }

    fn obstruct(&mut self, holder: usize, rule: usize, reason: &'static str) {
        let rule = self.rules[rule].origin;
        self.usage
            .obstacles
            .push((holder, Obstacle { reason, rule }));
    }

    fn number_of(&mut self, holder: Holder) -> usize {
        self.usage.holders.insert_full(holder).0
    }
}
