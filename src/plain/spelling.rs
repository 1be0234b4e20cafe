//! Plain rules as syntax again, so that one printer writes both.

use std::fmt;

use rustc_hash::{FxHashMap, FxHashSet};

use super::aggregate::{Aggregate, Bounds, Choice};
use super::atom::Atom;
use super::head::{Cost, Counting, Directive, Head};
use super::literal::{Conditional, Literal, TheoryAtom, TheoryTerm};
use super::rule::Rule;
use super::simple::{Comparison, Simple, SimpleKind};
use super::term::{Functor, Term};
use super::variable::{Variable, VariableSet};
use super::visit::Terms;
use crate::syntax::{self, CostStyle, Dialect, Formula, LiteralKind, Name, Sign, TermKind};
use crate::text::Span;

/// Chooses the names of variables. The default writes each as the user did, which suits a message.
#[derive(Default)]
pub struct Speller {
    renamed: FxHashMap<Variable, Name>,
}

impl Speller {
    /// Gives no two variables of `rule` one name. Where it can, a variable keeps the user's.
    pub fn distinct(rule: &(impl Terms + ?Sized)) -> Speller {
        let mut speller = Speller::default();
        if !rule.has_subterm(|term| term.as_variable().is_some_and(|found| !found.is_named())) {
            return speller;
        }
        let (named, others): (Vec<_>, Vec<_>) =
            rule.variables().into_iter().partition(Variable::is_named);
        let mut taken: FxHashSet<Name> = named.into_iter().map(|variable| variable.name).collect();
        for variable in others {
            let mut name = match variable.written().filter(|name| *name != "_") {
                None => format!("V{}", variable.number),
                Some(own) if !variable.is_global() && !taken.contains(own) => own.to_string(),
                Some(own) => format!("{own}_{}", variable.number),
            };
            while !taken.insert(name.as_str().into()) {
                name.push('_');
            }
            speller.renamed.insert(variable, name.into());
        }
        speller
    }

    /// Names each variable after its place in `order`, so that the text does not depend on the names.
    pub fn numbered(order: VariableSet) -> Speller {
        let places = order.into_iter().enumerate();
        let renamed = places.map(|(place, variable)| (variable, format!("V{place}").into()));
        Speller {
            renamed: renamed.collect(),
        }
    }

    /// The same text for rules that differ only in the names of their variables.
    pub fn meaning_of(rule: &Rule) -> String {
        Speller::numbered(rule.variables()).rule(rule).to_string()
    }

    pub fn rule(&self, rule: &Rule) -> syntax::Rule {
        let body = rule.body.iter().map(|literal| self.literal(literal).into());
        syntax::Rule {
            head: self.head(&rule.head),
            body: body.collect(),
            dialect: Dialect::default(),
            span: rule.origin,
        }
    }

    pub fn head(&self, head: &Head) -> syntax::Head {
        let atom = |atom| Formula::from(self.atom(atom));
        let alternatives = match head {
            Head::Disjunction(atoms) => atoms.iter().map(atom).collect(),
            Head::Conditional(head) => {
                let conditionals = head.conditionals.iter();
                let conditionals = conditionals.map(|part| self.conditional(part).into());
                head.atoms.iter().map(atom).chain(conditionals).collect()
            }
            Head::Choice(choice) => vec![self.choice(choice).into()],
            Head::Theory(atom) => vec![self.theory_atom(Sign::Positive, atom).into()],
            Head::Directive(directive) => return self.directive(directive),
        };
        syntax::Head::Formula(Formula::or(alternatives, Span::default()))
    }

    fn directive(&self, directive: &Directive) -> syntax::Head {
        match directive {
            Directive::Cost(cost) => self.cost(cost),
            Directive::Show(term) => syntax::Head::Show(self.term(term)),
            Directive::External { atom, value } => syntax::Head::External {
                atom: self.atom(atom),
                value: value.as_ref().map(|value| self.term(value)),
            },
            Directive::Heuristic {
                atom,
                bias,
                priority,
                modifier,
            } => syntax::Head::Heuristic {
                atom: self.atom(atom),
                bias: self.term(bias),
                priority: priority.as_ref().map(|priority| self.term(priority)),
                modifier: self.term(modifier),
            },
            Directive::Project(atom) => syntax::Head::Project(self.atom(atom)),
            Directive::Edge { from, to } => {
                syntax::Head::Edge(tuple(vec![self.term(from), self.term(to)]))
            }
        }
    }

    fn cost(&self, cost: &Cost) -> syntax::Head {
        let (style, tuple) = match &cost.counting {
            Counting::Tuples(tuple) => (CostStyle::Tuples, self.terms(tuple)),
            Counting::Instances => (CostStyle::Instances, Vec::new()),
        };
        syntax::Head::Cost {
            style,
            weight: self.term(&cost.weight),
            level: self.term(&cost.level),
            tuple,
        }
    }

    pub fn literal(&self, literal: &Literal) -> syntax::Literal {
        match literal {
            Literal::Simple(simple) => self.simple(simple),
            Literal::Aggregate(aggregate) => self.aggregate(aggregate),
            Literal::Conditional(conditional) => self.conditional(conditional),
            Literal::Theory(sign, atom) => self.theory_atom(*sign, atom),
        }
    }

    fn simple(&self, simple: &Simple) -> syntax::Literal {
        let kind = match &simple.kind {
            SimpleKind::Atom(_, atom) => LiteralKind::Atom(self.atom(atom)),
            SimpleKind::Comparison(comparison) | SimpleKind::BrokenChain(comparison) => {
                self.comparison(comparison)
            }
            SimpleKind::Boolean(value) => LiteralKind::Boolean(*value),
            SimpleKind::Builtin(_, builtin, arguments) => {
                LiteralKind::Builtin(*builtin, self.terms(arguments))
            }
        };
        syntax::Literal {
            sign: simple.sign(),
            kind,
            span: simple.span,
        }
    }

    fn comparison(&self, comparison: &Comparison) -> LiteralKind {
        let terms = comparison.terms().into_iter().map(|term| self.term(term));
        let relations = comparison.links().map(|link| link.relation);
        LiteralKind::Comparison(terms.collect(), relations.collect())
    }

    fn element(
        &self,
        terms: Vec<syntax::Term>,
        literal: Option<syntax::Literal>,
        condition: &[Simple],
    ) -> syntax::Element {
        syntax::Element {
            terms,
            literal,
            condition: condition.iter().map(|simple| self.simple(simple)).collect(),
        }
    }

    fn bounds(&self, bounds: &Bounds) -> [Option<(syntax::Relation, syntax::Term)>; 2] {
        [&bounds.left, &bounds.right].map(|side| {
            let bound = side.as_ref()?;
            Some((bound.relation, self.term(&bound.term)))
        })
    }

    fn aggregate(&self, aggregate: &Aggregate) -> syntax::Literal {
        let elements = aggregate.elements.iter();
        let elements =
            elements.map(|part| self.element(self.terms(&part.tuple), None, &part.condition));
        let spelt = syntax::Aggregate {
            function: Some(aggregate.function),
            bounds: self.bounds(&aggregate.bounds),
            elements: elements.collect(),
        };
        syntax::Literal {
            sign: aggregate.sign,
            kind: LiteralKind::Aggregate(Box::new(spelt)),
            span: aggregate.span,
        }
    }

    fn choice(&self, choice: &Choice) -> syntax::Literal {
        let elements = choice.elements.iter().map(|part| {
            let literal = self.simple(&part.literal);
            self.element(self.terms(&part.tuple), Some(literal), &part.condition)
        });
        let spelt = syntax::Aggregate {
            function: choice.function,
            bounds: self.bounds(&choice.bounds),
            elements: elements.collect(),
        };
        syntax::Literal::positive(LiteralKind::Aggregate(Box::new(spelt)), choice.span)
    }

    fn conditional(&self, conditional: &Conditional) -> syntax::Literal {
        let cases = conditional.conclusions.iter().map(|case| self.simple(case));
        let conclusion = pooled(cases.collect());
        let element = self.element(Vec::new(), conclusion, &conditional.condition);
        let kind = LiteralKind::Conditional(Box::new(element));
        syntax::Literal::positive(kind, conditional.span)
    }

    fn theory_atom(&self, sign: Sign, atom: &TheoryAtom) -> syntax::Literal {
        let elements = atom.elements.iter().map(|part| {
            let tuple = part.tuple.iter().map(|term| self.theory_term(term));
            self.element(tuple.collect(), None, &part.condition)
        });
        let spelt = syntax::TheoryAtom {
            name: self.term(&atom.name),
            elements: elements.collect(),
            guard: atom.guard.as_ref().map(|guard| self.theory_term(guard)),
        };
        syntax::Literal {
            sign,
            kind: LiteralKind::Theory(Box::new(spelt)),
            span: atom.span,
        }
    }

    fn theory_term(&self, term: &TheoryTerm) -> syntax::Term {
        let text = |text: &Name| node(TermKind::Verbatim(text.clone()), Vec::new());
        let mut parts = Vec::new();
        for (before, variable) in &term.pieces {
            parts.extend([text(before), self.term(variable)]);
        }
        parts.push(text(&term.rest));
        node(TermKind::Verbatim(Name::default()), parts)
    }

    pub fn atom(&self, atom: &Atom) -> syntax::Atom {
        syntax::Atom {
            negated: atom.negated,
            name: atom.name.clone(),
            arguments: self.terms(&atom.arguments),
            span: atom.span,
        }
    }

    fn terms(&self, terms: &[Term]) -> Vec<syntax::Term> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    pub fn term(&self, term: &Term) -> syntax::Term {
        let kind = match term {
            Term::Integer(value) => TermKind::Integer(*value),
            Term::String(content) => TermKind::String(content.clone()),
            Term::Constant(name) => TermKind::Function(name.clone()),
            Term::Infimum => TermKind::Infimum,
            Term::Supremum => TermKind::Supremum,
            Term::MaxInt => TermKind::MaxInt,
            Term::Variable(variable) => match self.renamed.get(variable).or(variable.written()) {
                Some(name) => TermKind::Variable(name.clone()),
                None => TermKind::Anonymous,
            },
            Term::Anonymous => TermKind::Anonymous,
            Term::Function(function) => match &function.functor {
                Functor::Named(name) => TermKind::Function(name.clone()),
                Functor::Tuple => TermKind::Function(Name::default()),
                Functor::Cons | Functor::Nil => return self.list(term),
            },
            Term::Unary(operator, ..) => TermKind::Unary(*operator),
            Term::Binary(operator, ..) => TermKind::Binary(*operator),
            Term::ScriptCall(call) => TermKind::External(call.name.clone()),
        };
        node(kind, self.terms(term.subterms()))
    }

    fn list(&self, mut rest: &Term) -> syntax::Term {
        let is = |term: &Term, wanted: Functor| matches!(term, Term::Function(function) if function.functor == wanted);
        let mut items = Vec::new();
        while let (true, [item, tail]) = (is(rest, Functor::Cons), rest.subterms()) {
            items.push(self.term(item));
            rest = tail;
        }
        let has_tail = !is(rest, Functor::Nil);
        if has_tail {
            items.push(self.term(rest));
        }
        node(TermKind::List { has_tail }, items)
    }
}

fn node(kind: TermKind, arguments: Vec<syntax::Term>) -> syntax::Term {
    syntax::Term {
        kind,
        arguments,
        span: Span::default(),
    }
}

fn tuple(items: Vec<syntax::Term>) -> syntax::Term {
    node(TermKind::Function(Name::default()), items)
}

/// The one literal whose pools stand for all of `cases`.
fn pooled(cases: Vec<syntax::Literal>) -> Option<syntax::Literal> {
    let mut literal = cases.first()?.clone();
    if cases.len() == 1 {
        return Some(literal);
    }
    let terms_of = |case: &syntax::Literal| case.global_terms().cloned().collect::<Vec<_>>();
    let lists: Vec<Vec<syntax::Term>> = cases.iter().map(terms_of).collect();
    if let LiteralKind::Atom(atom) = &mut literal.kind {
        let tuples = lists.into_iter().map(tuple).collect();
        atom.arguments = vec![node(TermKind::ArgumentPool, tuples)];
        return Some(literal);
    }
    // The cases of a comparison combine every value of one side with every value of the other.
    for (place, term) in literal.global_terms_mut().enumerate() {
        let values: indexmap::IndexSet<_> = lists.iter().map(|list| list[place].clone()).collect();
        if values.len() > 1 {
            *term = node(TermKind::Pool, values.into_iter().collect());
        }
    }
    Some(literal)
}

macro_rules! display_with {
    ($($node:ty: $method:ident),*) => {$(
        impl fmt::Display for $node {
            fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
                Speller::distinct(self).$method(self).fmt(f)
            }
        }
    )*};
}

display_with!(Term: term, Atom: atom, Simple: simple, Literal: literal, Rule: rule);
