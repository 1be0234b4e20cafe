//! The values that each argument can have.
//!
//! It holds as long as facts are added only for predicates that have neither a rule nor a fact, and constants keep
//! their values. Only the positive atoms and the comparisons outside every group of a body are looked at.

use rustc_hash::FxHashMap;

use super::domain::Domain;
use crate::analysis::dependencies::Dependencies;
use crate::nested::{NestedProgram, NestedRule};
use crate::plain::{Atom, Atoms, Literal, Name, Predicate, Term, UnaryOperator, Variable};
use crate::syntax::{self, TermKind};

/// After so many rounds, a range that still grows is taken to have no end.
const EXACT_ROUNDS: usize = 3;

#[derive(Clone, Default)]
pub struct Domains(FxHashMap<Predicate, Vec<Domain>>);

type Variables<'a> = FxHashMap<&'a Variable, Domain>;

impl Domains {
    /// The program's constants have been replaced.
    pub fn of(program: &NestedProgram) -> Domains {
        let mut domains = Domains::default();
        for facts in program.facts() {
            facts.each_atom(|fact| domains.state(fact.predicate(), &fact.arguments, &|_| false));
        }
        let rules = Vec::from_iter(program.rules());
        domains.closed_under(&rules, &Dependencies::of(rules.iter().copied()))
    }

    /// Adds a fact or a head. A constant for which `is_unknown` holds may stand for anything.
    pub fn state(
        &mut self,
        predicate: Predicate,
        arguments: &[syntax::Term],
        is_unknown: &dyn Fn(&Name) -> bool,
    ) {
        let of_argument = |term: &syntax::Term| match term.as_constant() {
            Some(name) if is_unknown(name) => Domain::ANY,
            _ => of_stated(term),
        };
        self.add(predicate, arguments.iter().map(of_argument));
    }

    /// The predicate may have any atoms.
    pub fn open(&mut self, predicate: &Predicate) {
        self.add(predicate.clone(), vec![Domain::ANY; predicate.arity]);
    }

    /// The values of each term where the body holds.
    pub fn of_terms(&self, terms: &[Term], body: &[&Literal]) -> Vec<Domain> {
        let variables = self.of_variables(body);
        terms.iter().map(|term| of_term(term, &variables)).collect()
    }

    /// The `dependencies` are those of the rules.
    pub fn closed_under(self, rules: &[&NestedRule], dependencies: &Dependencies) -> Domains {
        let mut domains = self;
        for predicate in dependencies
            .predicates()
            .filter(|it| dependencies.is_derived(it))
        {
            domains.add(predicate.clone(), []);
        }
        for module in dependencies.modules() {
            let own = Vec::from_iter(module.rules.iter().map(|&rule| rules[rule]));
            let reads_itself = |rule: &&NestedRule| {
                rule.read_atoms()
                    .iter()
                    .any(|atom| module.predicates.contains(&&atom.predicate()))
            };
            if module.predicates.len() > 1 || own.iter().any(reads_itself) {
                domains.close_under(&own);
            } else {
                domains
                    .consequences(&own)
                    .into_iter()
                    .for_each(|(predicate, arguments)| domains.add(predicate, arguments));
            }
        }
        domains
    }

    pub fn of_argument(&self, predicate: &Predicate, place: usize) -> &Domain {
        self.0
            .get(predicate)
            .map_or(&Domain::ANY, |own| &own[place])
    }

    fn add(&mut self, predicate: Predicate, arguments: impl IntoIterator<Item = Domain>) {
        let arity = predicate.arity;
        let own = self
            .0
            .entry(predicate)
            .or_insert_with(|| vec![Domain::empty(); arity]);
        for (domain, more) in own.iter_mut().zip(arguments) {
            domain.add(more);
        }
    }

    /// Widening loses the bound in `n(X+1) :- n(X), X < 9`. One more round from the start brings it back.
    fn close_under(&mut self, rules: &[&NestedRule]) {
        let mut start = Domains::default();
        for predicate in rules
            .iter()
            .flat_map(|rule| rule.derived_atoms())
            .map(Atom::predicate)
        {
            start
                .0
                .insert(predicate.clone(), self.0[&predicate].clone());
        }
        for round in 0.. {
            let mut has_grown = false;
            for rule in rules {
                for (predicate, arguments) in self.consequences(&[rule]) {
                    has_grown |= self.grow(&predicate, arguments, round >= EXACT_ROUNDS);
                }
            }
            if !has_grown {
                break;
            }
        }
        for (predicate, arguments) in self.consequences(rules) {
            start.add(predicate, arguments);
        }
        self.0.extend(start.0);
    }

    /// Says whether anything was new.
    fn grow(&mut self, predicate: &Predicate, arguments: Vec<Domain>, widens: bool) -> bool {
        let mut has_grown = false;
        for (domain, more) in self
            .0
            .get_mut(predicate)
            .into_iter()
            .flatten()
            .zip(arguments)
        {
            let before = domain.clone();
            domain.add(more);
            if widens {
                domain.widen_from(&before);
            }
            has_grown |= *domain != before;
        }
        has_grown
    }

    /// What the rules can derive in one step.
    fn consequences(&self, rules: &[&NestedRule]) -> Vec<(Predicate, Vec<Domain>)> {
        let mut derived = Vec::new();
        for rule in rules {
            for (atom, condition) in rule.head.derivable() {
                let condition = Vec::from_iter(condition.into_iter().map(Literal::from));
                let body = Vec::from_iter(rule.ungrouped_literals().chain(&condition));
                let variables = self.of_variables(&body);
                let arguments = atom.arguments.iter().map(|term| of_term(term, &variables));
                derived.push((atom.predicate(), arguments.collect()));
            }
        }
        derived
    }

    fn of_variables<'a>(&self, body: &[&'a Literal]) -> Variables<'a> {
        let mut variables = Variables::default();
        for atom in body.iter().filter_map(|literal| literal.as_positive_atom()) {
            for (place, argument) in atom.arguments.iter().enumerate() {
                restrict(
                    argument,
                    self.of_argument(&atom.predicate(), place),
                    &mut variables,
                );
            }
        }
        // The second time, an equation sees what a later one has found.
        for link in body.iter().chain(body).flat_map(|literal| literal.links()) {
            for link in [link, link.mirrored()] {
                let allowed = of_term(link.right, &variables).related_by(link.relation);
                restrict(link.left, &allowed, &mut variables);
            }
        }
        variables
    }
}

fn restrict<'a>(term: &'a Term, allowed: &Domain, variables: &mut Variables<'a>) {
    if let Term::Variable(variable) = term {
        variables
            .entry(variable)
            .or_insert(Domain::ANY)
            .keep_common(allowed);
    }
}

fn of_term(term: &Term, variables: &Variables) -> Domain {
    if let Some(number) = term.value() {
        return Domain::between(number.into(), number.into());
    }
    match term {
        Term::Variable(variable) => variables.get(variable).cloned().unwrap_or(Domain::ANY),
        Term::Constant(_) | Term::String(_) | Term::Infimum | Term::Supremum => {
            Domain::of_symbol(term.clone())
        }
        Term::Function(_) => Domain::ANY_SYMBOL,
        Term::Binary(operator, sides, _) => {
            of_term(&sides[0], variables).combined(*operator, &of_term(&sides[1], variables))
        }
        Term::Unary(operator, operand, _) => of_unary(*operator, &of_term(operand, variables)),
        Term::Integer(_) | Term::MaxInt | Term::Anonymous | Term::ScriptCall(_) => Domain::ANY,
    }
}

fn of_unary(operator: UnaryOperator, operand: &Domain) -> Domain {
    let mut result = Domain::empty();
    if let Some((least, greatest)) = operand.numbers {
        let ends = [least, greatest].map(|end| operator.apply(end));
        let passes_zero = operator == UnaryOperator::Absolute && least < 0 && greatest > 0;
        let lowest = if passes_zero { 0 } else { ends[0].min(ends[1]) };
        result = Domain::between(lowest, ends[0].max(ends[1]));
    }
    if operator == UnaryOperator::Minus && operand.has_symbols() {
        result.add(Domain::ANY_SYMBOL);
    }
    result
}

/// An argument of a plain fact.
fn of_stated(term: &syntax::Term) -> Domain {
    match &term.kind {
        TermKind::Integer(number) => Domain::between((*number).into(), (*number).into()),
        TermKind::String(content) => Domain::of_symbol(Term::String(content.clone())),
        TermKind::Function(name) if term.arguments.is_empty() => {
            Domain::of_symbol(Term::Constant(name.clone()))
        }
        TermKind::Function(_) => Domain::ANY_SYMBOL,
        TermKind::Binary(_) => Domain::between(i64::MIN, i64::MAX),
        _ => Domain::ANY,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::program;

    fn values_of_p(text: &str) -> String {
        let predicate = Predicate {
            name: "p".into(),
            arity: 1,
            negated: false,
        };
        Domains::of(&program(text))
            .of_argument(&predicate, 0)
            .to_string()
    }

    #[test]
    fn values_follow_joins_tests_and_arithmetic() {
        for (text, expected) in [
            ("p(3). p(a). p(-1).", "-1..3, a"),
            ("q(1..9). r(a;4;20). { p(X) : r(X) } :- q(X).", "4..9"),
            ("q(1..9). p(2*X-Y) :- q(X), q(Y), X > 5.", "3..17"),
            ("p(0). p(X+1) :- p(X), X < 900.", "0..900"),
            ("p(X+1) :- input(X).", "any number"),
            ("p(X) :- input(X).", "any term"),
            ("q(a). p(X+1) :- q(X).", "nothing"),
        ] {
            assert_eq!(values_of_p(text), expected, "{text}");
        }
    }
}
