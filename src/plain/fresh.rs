//! New variables for a rule, and the rewritings of terms that need them.

use super::atom::Atom;
use super::simple::Simple;
use super::term::Term;
use super::variable::{Reach, Variable, VariableSet};
use super::visit::Terms;
use crate::syntax::Name;
use crate::text::Span;

/// Gives out variables that differ from each other and from all that one rule has.
#[derive(Default)]
pub struct FreshVariables {
    last: u32,
}

impl FreshVariables {
    pub fn for_rule(rule: &(impl Terms + ?Sized)) -> FreshVariables {
        let mut last = 0;
        rule.each_variable(&mut |variable| last = last.max(variable.number));
        FreshVariables { last }
    }

    fn next(&mut self, name: Name, reach: Reach, span: Span) -> Variable {
        self.last += 1;
        Variable {
            name,
            number: self.last,
            reach,
            span,
        }
    }

    /// A variable that the user never wrote.
    pub fn generated(&mut self, reach: Reach, span: Span) -> Variable {
        self.next(Name::default(), reach, span)
    }

    /// The variable that one `_` stands for.
    pub fn anonymous(&mut self, reach: Reach, span: Span) -> Variable {
        self.next("_".into(), reach, span)
    }

    /// Another variable that goes by the same name.
    pub fn copy_of(&mut self, variable: &Variable, reach: Reach) -> Variable {
        self.next(variable.name.clone(), reach, variable.span)
    }

    /// Replaces each variable in `terms` by a copy.
    pub fn rename(&mut self, terms: &mut (impl Terms + ?Sized), reach: Reach) {
        self.rename_some(terms, &terms.variables(), reach);
    }

    /// For a second copy of an element.
    pub fn rename_locals(&mut self, terms: &mut (impl Terms + ?Sized)) {
        self.rename_some(
            terms,
            &(&terms.variables() - &terms.globals()),
            Reach::Local,
        );
    }

    pub fn rename_some(
        &mut self,
        terms: &mut (impl Terms + ?Sized),
        variables: &VariableSet,
        reach: Reach,
    ) {
        let copies = Vec::from_iter(variables.iter().map(|own| self.copy_of(own, reach)));
        terms.replace_subterms(&mut |term| {
            Some(
                copies[variables.get_index_of(term.as_variable()?)?]
                    .clone()
                    .into(),
            )
        });
    }

    /// Gives each `_` in `terms` a variable.
    pub fn name_anonymous(&mut self, terms: &mut (impl Terms + ?Sized), reach: Reach, span: Span) {
        terms.replace_subterms(&mut |term| {
            term.is_anonymous()
                .then(|| self.anonymous(reach, span).into())
        });
    }

    /// Replaces each outermost subterm that passes `test` by a new variable, and returns their equations.
    pub fn lift(
        &mut self,
        terms: &mut (impl Terms + ?Sized),
        test: impl Fn(&Term) -> bool,
        reach: Reach,
    ) -> Vec<Simple> {
        let mut equations = Vec::new();
        // Looking first leaves the arguments of an untouched atom shared.
        if terms.has_subterm(&test) {
            terms.replace_subterms(&mut |term| {
                test(term).then(|| self.stand_in(term, reach, &mut equations))
            });
        }
        equations
    }

    /// Like `lift`, from the inside out, so that no equation holds a second subterm that passes `test`.
    pub fn lift_innermost(
        &mut self,
        terms: &mut (impl Terms + ?Sized),
        test: impl Fn(&Term) -> bool,
        reach: Reach,
    ) -> Vec<Simple> {
        let mut equations = Vec::new();
        if terms.has_subterm(&test) {
            terms.each_term_mut(&mut |term| self.lift_within(term, &test, reach, &mut equations));
        }
        equations
    }

    fn lift_within(
        &mut self,
        term: &mut Term,
        test: &impl Fn(&Term) -> bool,
        reach: Reach,
        equations: &mut Vec<Simple>,
    ) {
        for inner in term.subterms_mut() {
            self.lift_within(inner, test, reach, equations);
        }
        if test(term) {
            *term = self.stand_in(term, reach, equations);
        }
    }

    fn stand_in(&mut self, term: &Term, reach: Reach, equations: &mut Vec<Simple>) -> Term {
        let span = term.span().unwrap_or_default();
        let variable = Term::from(self.generated(reach, span));
        equations.push(Simple::equality(variable.clone(), term.clone(), span));
        variable
    }

    /// Splits `p(f(X),_)` into the pattern `p(V,_)` and the pair of `V` and `f(X)`.
    ///
    /// The terms that pass `stays` stay in the pattern.
    pub fn project(
        &mut self,
        atom: &Atom,
        stays: impl Fn(&Term) -> bool,
    ) -> (Atom, Vec<(Variable, Term)>) {
        let mut pattern = atom.clone();
        let mut kept = Vec::new();
        pattern.replace_subterms(&mut |term| {
            if term.has_subterm(Term::is_anonymous) {
                return None;
            }
            if stays(term) {
                return Some(term.clone());
            }
            let variable = self.generated(Reach::Global, atom.span);
            kept.push((variable.clone(), term.clone()));
            Some(variable.into())
        });
        (pattern, kept)
    }
}
