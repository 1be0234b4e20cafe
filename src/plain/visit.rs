//! The traversals of terms that every stage shares.

use super::aggregate::{Aggregate, Bounds, Choice, ChoiceElement, Element};
use super::atom::Atom;
use super::elements::ElementParts;
use super::head::{ConditionalHead, Cost, Counting, Directive, Head};
use super::literal::{Conditional, Literal, TheoryAtom, TheoryElement, TheoryTerm};
use super::rule::Rule;
use super::simple::{Comparison, Simple, SimpleKind};
use super::sites::Site;
use super::term::Term;
use super::variable::{Variable, VariableSet};

/// Anything that holds terms.
pub trait Terms {
    /// Visits the outermost terms from left to right, those in elements too.
    fn each_term<'a>(&'a self, visit: &mut dyn FnMut(&'a Term));

    fn each_term_mut(&mut self, visit: &mut dyn FnMut(&mut Term));

    fn terms(&self) -> Vec<&Term> {
        let mut terms = Vec::new();
        self.each_term(&mut |term| terms.push(term));
        terms
    }

    /// Visits every term at every depth, the outer ones first.
    fn each_subterm<'a>(&'a self, visit: &mut dyn FnMut(&'a Term)) {
        self.each_term(&mut |term| {
            visit(term);
            term.subterms().each_subterm(visit);
        });
    }

    /// The first term, at any depth, that passes `test`.
    fn find_subterm(&self, test: impl Fn(&Term) -> bool) -> Option<&Term> {
        fn search<'a>(term: &'a Term, test: &impl Fn(&Term) -> bool) -> Option<&'a Term> {
            if test(term) {
                return Some(term);
            }
            term.subterms().iter().find_map(|inner| search(inner, test))
        }
        let mut found = None;
        self.each_term(&mut |term| found = found.or_else(|| search(term, &test)));
        found
    }

    fn has_subterm(&self, test: impl Fn(&Term) -> bool) -> bool {
        self.find_subterm(test).is_some()
    }

    /// Replaces each outermost subterm for which `replace` has a replacement.
    fn replace_subterms(&mut self, replace: &mut dyn FnMut(&Term) -> Option<Term>) {
        self.each_term_mut(&mut |term| match replace(term) {
            Some(replacement) => *term = replacement,
            None => term.subterms_mut().replace_subterms(replace),
        });
    }

    /// Replaces each variable that has a value by that value.
    fn substitute(&mut self, value_of: impl Fn(&Variable) -> Option<Term>) {
        self.replace_subterms(&mut |term| value_of(term.as_variable()?));
    }

    /// Visits each occurrence of a variable, global or local.
    fn each_variable<'a>(&'a self, visit: &mut dyn FnMut(&'a Variable)) {
        self.each_subterm(&mut |term| {
            if let Term::Variable(variable) = term {
                visit(variable);
            }
        });
    }

    fn each_variable_mut(&mut self, visit: &mut dyn FnMut(&mut Variable)) {
        self.each_term_mut(&mut |term| match term {
            Term::Variable(variable) => visit(variable),
            _ => term.subterms_mut().each_variable_mut(visit),
        });
    }

    /// All variables, in order of appearance.
    fn variables(&self) -> VariableSet {
        let mut variables = VariableSet::default();
        self.each_variable(&mut |variable| _ = variables.insert(variable.clone()));
        variables
    }

    /// The variables that belong to the rule, in order of appearance.
    fn globals(&self) -> VariableSet {
        let mut variables = self.variables();
        variables.retain(Variable::is_global);
        variables
    }

    fn is_ground(&self) -> bool {
        !self.has_subterm(Term::is_unknown)
    }

    /// Whether no term stands for several values, as a range or `_` does. Arithmetic may still be undefined.
    fn is_single_valued(&self) -> bool {
        !self.has_subterm(|term| term.is_many_valued() || term.is_anonymous())
    }

    /// Whether each instance of each term has exactly one value.
    fn is_total(&self) -> bool {
        !self.has_subterm(Term::is_computed)
    }
}

impl Terms for Term {
    fn each_term<'a>(&'a self, visit: &mut dyn FnMut(&'a Term)) {
        visit(self);
    }

    fn each_term_mut(&mut self, visit: &mut dyn FnMut(&mut Term)) {
        visit(self);
    }
}

impl<T: Terms> Terms for [T] {
    fn each_term<'a>(&'a self, visit: &mut dyn FnMut(&'a Term)) {
        self.iter().for_each(|item| item.each_term(visit));
    }

    fn each_term_mut(&mut self, visit: &mut dyn FnMut(&mut Term)) {
        self.iter_mut().for_each(|item| item.each_term_mut(visit));
    }
}

impl<T: Terms> Terms for Option<T> {
    fn each_term<'a>(&'a self, visit: &mut dyn FnMut(&'a Term)) {
        self.as_slice().each_term(visit);
    }

    fn each_term_mut(&mut self, visit: &mut dyn FnMut(&mut Term)) {
        self.as_mut_slice().each_term_mut(visit);
    }
}

impl<T: Terms> Terms for &mut T {
    fn each_term<'a>(&'a self, visit: &mut dyn FnMut(&'a Term)) {
        T::each_term(self, visit);
    }

    fn each_term_mut(&mut self, visit: &mut dyn FnMut(&mut Term)) {
        T::each_term_mut(self, visit);
    }
}

impl Terms for Atom {
    fn each_term<'a>(&'a self, visit: &mut dyn FnMut(&'a Term)) {
        self.arguments.each_term(visit);
    }

    fn each_term_mut(&mut self, visit: &mut dyn FnMut(&mut Term)) {
        self.arguments_mut().each_term_mut(visit);
    }
}

impl Terms for Bounds {
    fn each_term<'a>(&'a self, visit: &mut dyn FnMut(&'a Term)) {
        self.iter().for_each(|bound| visit(&bound.term));
    }

    fn each_term_mut(&mut self, visit: &mut dyn FnMut(&mut Term)) {
        self.iter_mut().for_each(|bound| visit(&mut bound.term));
    }
}

/// A term with something else before it.
impl<T> Terms for (T, Term) {
    fn each_term<'a>(&'a self, visit: &mut dyn FnMut(&'a Term)) {
        visit(&self.1);
    }

    fn each_term_mut(&mut self, visit: &mut dyn FnMut(&mut Term)) {
        visit(&mut self.1);
    }
}

/// Implements `Terms` from a list of patterns, each with the parts of it that hold terms.
macro_rules! terms_in {
    ($node:ty: $($pattern:pat => [$($part:ident),*]),+ $(,)?) => {
        impl Terms for $node {
            fn each_term<'a>(&'a self, visit: &mut dyn FnMut(&'a Term)) {
                match self {
                    $($pattern => { $($part.each_term(visit);)* })+
                }
            }

            fn each_term_mut(&mut self, visit: &mut dyn FnMut(&mut Term)) {
                match self {
                    $($pattern => { $($part.each_term_mut(visit);)* })+
                }
            }
        }
    };
}

terms_in!(Comparison: Comparison { left, right, further, .. } => [left, right, further]);
terms_in!(Simple: Simple { kind, .. } => [kind]);
terms_in!(SimpleKind:
    SimpleKind::Atom(_, atom) => [atom],
    SimpleKind::Comparison(comparison) | SimpleKind::BrokenChain(comparison) => [comparison],
    SimpleKind::Boolean(_) => [],
    SimpleKind::Builtin(_, _, arguments) => [arguments],
);
terms_in!(Element: Element { tuple, condition } => [tuple, condition]);
terms_in!(Aggregate: Aggregate { bounds, elements, .. } => [bounds, elements]);
terms_in!(ChoiceElement: ChoiceElement { tuple, literal, condition } => [tuple, literal, condition]);
terms_in!(Choice: Choice { bounds, elements, .. } => [bounds, elements]);
terms_in!(Conditional: Conditional { conclusions, condition, .. } => [conclusions, condition]);
terms_in!(TheoryTerm: TheoryTerm { pieces, .. } => [pieces]);
terms_in!(TheoryElement: TheoryElement { tuple, condition } => [tuple, condition]);
terms_in!(TheoryAtom: TheoryAtom { name, elements, guard, .. } => [name, guard, elements]);
terms_in!(Literal:
    Literal::Simple(simple) => [simple],
    Literal::Aggregate(aggregate) => [aggregate],
    Literal::Conditional(conditional) => [conditional],
    Literal::Theory(_, atom) => [atom],
);
terms_in!(Counting: Counting::Tuples(tuple) => [tuple], Counting::Instances => []);
terms_in!(Directive:
    Directive::Cost(Cost { weight, level, counting }) => [weight, level, counting],
    Directive::Show(term) => [term],
    Directive::External { atom, value } => [atom, value],
    Directive::Heuristic { atom, bias, priority, modifier } => [atom, bias, priority, modifier],
    Directive::Project(atom) => [atom],
    Directive::Edge { from, to } => [from, to],
);
terms_in!(ConditionalHead: ConditionalHead { atoms, conditionals } => [atoms, conditionals]);
terms_in!(ElementParts<'_>: ElementParts { tuple, literals, condition } => [tuple, literals, condition]);
terms_in!(Head:
    Head::Disjunction(atoms) => [atoms],
    Head::Conditional(head) => [head],
    Head::Choice(choice) => [choice],
    Head::Theory(atom) => [atom],
    Head::Directive(directive) => [directive],
);
terms_in!(Site<'_>: Site::Literal(literal) | Site::Conclusion(literal) => [literal], Site::Term(term) => [term]);
terms_in!(Rule: Rule { head, body, .. } => [head, body]);
