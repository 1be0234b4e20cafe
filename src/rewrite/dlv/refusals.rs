//! What each target cannot express.

use std::cell::LazyCell;

use indexmap::IndexMap;

use crate::analysis::Dependencies;
use crate::nested::NestedProgram;
use crate::plain::{
    AggregateFunction, Atom, Atoms, BinaryOperator, ChoiceElement, Declaration, Directive, Functor,
    Head, Literal, Program, Rule, Sign, SimpleKind, Term, Terms, UnaryOperator,
};
use crate::syntax::{Facts, has_outside_strings};
use crate::text::{Diagnostic, Failure, Span};

const ODD_NAME: &str = "a name with `'` or a leading `_`";
const DLV_PREDICATE: &str = "a predicate that is quoted or starts with a capital letter";
const TIMES: &str = "`#times`";

#[derive(Clone, Copy, PartialEq)]
pub enum Version {
    Classic,
    Core2,
}

impl Version {
    pub fn name(self) -> &'static str {
        match self {
            Version::Classic => "classic DLV",
            Version::Core2 => "ASP-Core-2",
        }
    }
}

/// The first place of each kind of construct.
#[derive(Default)]
pub struct Refusals(IndexMap<&'static str, Span>);

impl Refusals {
    pub fn add(&mut self, construct: &'static str, span: Span) {
        self.0.entry(construct).or_insert(span);
    }

    pub fn finish(self, language: &str) -> Result<(), Failure> {
        let errors = self.0.into_iter().map(|(construct, span)| {
            let error = Diagnostic::error(
                "cannot-convert",
                format!("{language} cannot express {construct}"),
            );
            error
                .at(span)
                .help("`--to portable` keeps it as it is written")
        });
        Failure::check(errors.collect())
    }
}

pub fn refuse_for_clingo(program: NestedProgram) -> Result<NestedProgram, Failure> {
    let mut refusals = Refusals::default();
    let atoms = program.rules().flat_map(Atoms::atoms).map(|(atom, _)| atom);
    for atom in atoms.chain(program.query.iter().map(|query| &query.atom)) {
        if has_dlv_predicate(atom) {
            refusals.add(DLV_PREDICATE, atom.span);
        }
    }
    for literal in program.rules().flat_map(|rule| rule.body_literals()) {
        if matches!(literal, Literal::Aggregate(aggregate) if aggregate.function == AggregateFunction::Times)
        {
            refusals.add(TIMES, literal.span());
        }
    }
    refusals.finish("clingo")?;
    Ok(program)
}

/// Runs last, on what no conversion has taken away.
pub fn refuse(program: Program, version: Version) -> Result<Program, Failure> {
    let mut refusals = Refusals::default();
    for rule in program.rules() {
        version.check_rule(rule, &mut refusals);
    }
    if version == Version::Core2
        && let Some(span) = recursive_aggregate(&program)
    {
        refusals.add("a recursive aggregate", span);
    }
    for (declaration, span) in program.declarations() {
        let is_script = matches!(declaration, Declaration::Script(_));
        refusals.add(
            if is_script {
                "scripts"
            } else {
                "this directive"
            },
            span,
        );
    }
    for (fact, span) in program.facts().flat_map(Facts::lines) {
        if has_outside_strings(fact, '\'') {
            refusals.add(ODD_NAME, span);
        }
    }
    refusals.finish(version.name())?;
    Ok(program)
}

/// The first aggregate that depends on the head of its rule. DLV2 would lose instances of such a rule without a word.
fn recursive_aggregate(program: &Program) -> Option<Span> {
    let is_aggregate = |literal: &&Literal| matches!(literal, Literal::Aggregate(_));
    let dependencies = LazyCell::new(|| Dependencies::of(program.rules()));
    for (index, rule) in program.rules().enumerate() {
        for aggregate in rule.body.iter().filter(is_aggregate) {
            let own = dependencies.rule_node(index);
            let mut read = dependencies.nodes_of(aggregate).into_iter();
            if read.any(|node| dependencies.components.together(node, own)) {
                return Some(aggregate.span());
            }
        }
    }
    None
}

fn has_dlv_predicate(atom: &Atom) -> bool {
    !atom
        .name
        .trim_start_matches(['_', '\''])
        .starts_with(|first: char| first.is_ascii_lowercase())
}

fn is_odd_name(name: &str) -> bool {
    name != "_" && !name.starts_with('"') && (name.starts_with('_') || name.contains('\''))
}

impl Version {
    fn check_rule(self, rule: &Rule, refusals: &mut Refusals) {
        let mut refuse = |construct: Option<&'static str>, span| {
            if let Some(construct) = construct {
                refusals.add(construct, span);
            }
        };
        refuse(in_head(&rule.head), rule.origin);
        for (atom, _) in rule.atoms() {
            refuse(self.in_predicate(atom), atom.span);
        }
        for literal in &rule.body {
            refuse(self.in_literal(literal), literal.span());
        }
        let in_body = rule.body.iter().flat_map(Literal::conditions);
        for literal in rule.head.conditions().into_iter().chain(in_body).flatten() {
            if literal.sign() == Sign::NotNot {
                refuse(Some("`not not` in a condition"), literal.span);
            } else if let SimpleKind::BrokenChain(_) = literal.kind {
                refuse(
                    Some("a negated chain of comparisons in a condition"),
                    literal.span,
                );
            }
        }
        let is_fact = rule.body.is_empty() && rule.head.as_atom().is_some();
        rule.each_subterm(&mut |term| {
            refuse(
                self.in_term(term, is_fact),
                term.span().unwrap_or(rule.origin),
            )
        });
    }

    fn in_predicate(self, atom: &Atom) -> Option<&'static str> {
        if self == Version::Core2 && has_dlv_predicate(atom) {
            Some(DLV_PREDICATE)
        } else {
            is_odd_name(&atom.name).then_some(ODD_NAME)
        }
    }

    fn in_literal(self, literal: &Literal) -> Option<&'static str> {
        match literal {
            Literal::Simple(_) => None,
            Literal::Conditional(_) => Some("conditional literals"),
            Literal::Theory(..) => Some("theory atoms"),
            Literal::Aggregate(aggregate) => match (aggregate.function, self) {
                (AggregateFunction::SumPlus, _) => Some("`#sum+`"),
                (AggregateFunction::Times, Version::Core2) => Some(TIMES),
                (_, Version::Classic) if aggregate.elements.len() != 1 => {
                    Some("an aggregate, or a choice with bounds, that has several elements")
                }
                _ => None,
            },
        }
    }

    fn in_term(self, term: &Term, is_fact: bool) -> Option<&'static str> {
        use BinaryOperator::{Add, Divide, Multiply, Range, Subtract};
        let odd = |name: &str| is_odd_name(name).then_some(ODD_NAME);
        match term {
            Term::Integer(_) | Term::MaxInt | Term::Anonymous => None,
            Term::Constant(name) => odd(name),
            Term::Variable(variable) => odd(variable.written()?),
            Term::Function(function) => match &function.functor {
                Functor::Named(name) => odd(name),
                Functor::Tuple => Some("tuples"),
                Functor::Cons | Functor::Nil => None,
            },
            Term::String(content) => (self == Version::Classic && content.contains(['"', '\n']))
                .then_some("a quote or line break in a string"),
            Term::Infimum | Term::Supremum => Some("`#inf` and `#sup`"),
            Term::ScriptCall(_) => Some("calls of a script"),
            Term::Binary(Range, ..) if !is_fact => Some("a range here"),
            Term::Binary(Range, ends, _) => {
                let is_number = |end: &Term| matches!(end, Term::Integer(0..));
                (self == Version::Core2 && !ends.iter().all(is_number))
                    .then_some("a range whose ends are not numbers")
            }
            Term::Binary(Add | Subtract | Multiply | Divide, ..) => None,
            Term::Unary(UnaryOperator::Minus, ..) if self == Version::Core2 => None,
            Term::Binary(..) | Term::Unary(..) => Some("this operator"),
        }
    }
}

fn in_head(head: &Head) -> Option<&'static str> {
    match head {
        Head::Disjunction(_) => None,
        Head::Conditional(_) => Some("conditional literals"),
        Head::Choice(choice) if choice.function.is_some() => Some("an aggregate in a head"),
        Head::Choice(choice) => {
            let is_atom = |element: &ChoiceElement| element.literal.as_positive_atom().is_some();
            (!choice.elements.iter().all(is_atom)).then_some("a choice of anything but atoms")
        }
        Head::Theory(_) => Some("theory atoms"),
        Head::Directive(directive) => {
            (!matches!(**directive, Directive::Cost(_))).then_some("this directive")
        }
    }
}
