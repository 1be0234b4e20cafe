//! Says why a variable has no value, and what to do about it.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::needs::{Given, Need, NeedPlace, scopes_of, unmet_needs};
use crate::analysis::scopes::{BODY, Scopes};
use crate::nested::{NestedHead, NestedRule};
use crate::plain::{
    Aggregate, Atom, Directive, Functor, Head, Literal, Sign, Simple, Speller, Term, Terms,
    Variable, VariableSet,
};
use crate::text::{Diagnostic, Span};

/// More than this many unsafe variables in one statement teach nothing new.
const MAX_ERRORS: usize = 20;
const MAX_POOL_CASES: usize = 64;
/// A longer alternative is pointed at, and not quoted.
const MAX_QUOTED_BYTES: usize = 60;

/// One error for each unsafe variable of `rules`, which all come from one statement.
pub fn safety_errors(rules: &[NestedRule], given: Given) -> Vec<Diagnostic> {
    let mut errors = Vec::new();
    let mut reported = FxHashSet::default();
    for rule in rules {
        let scopes = scopes_of(rule, given);
        let needs = unmet_needs(rule, &scopes);
        let unbound = VariableSet::from_iter(needs.iter().map(|need| need.variable.clone()));
        for need in needs {
            if waits_for_another(need.variable, rule, &unbound) {
                continue;
            }
            if let Some(error) = split_by_pool(need.variable, rule, rules) {
                if !errors.contains(&error) {
                    errors.push(error);
                }
                continue;
            }
            // A generated variable stands for a term, and lacks a value only if one of the user's does.
            let Some(name) = need.variable.written() else {
                continue;
            };
            let identity = (name.clone(), (name == "_").then_some(need.variable.span));
            if errors.len() < MAX_ERRORS && reported.insert(identity) {
                errors.push(
                    UnsafeCause {
                        need,
                        name,
                        rule,
                        scopes: &scopes,
                    }
                    .error(),
                );
            }
        }
    }
    errors
}

/// The result of an aggregate lacks a value only because a variable inside it does, which has an error of its own.
fn waits_for_another(variable: &Variable, rule: &NestedRule, unbound: &VariableSet) -> bool {
    let assignments = Vec::from_iter(rule.body_literals().filter_map(Literal::as_assignment));
    let is_cause = |inner: &Variable| {
        unbound.contains(inner) && assignments.iter().all(|(result, _)| *result != inner)
    };
    assignments.iter().any(|(result, aggregate)| {
        *result == variable && aggregate.elements.globals().iter().any(is_cause)
    })
}

/// As in `two(A,B) :- d(A;B).`, where each rule that the pool makes has only one of the atoms.
fn split_by_pool(variable: &Variable, rule: &NestedRule, all: &[NestedRule]) -> Option<Diagnostic> {
    if !(2..=MAX_POOL_CASES).contains(&all.len()) {
        return None;
    }
    let atoms = |rule| NestedRule::ungrouped_literals(rule).filter_map(Literal::as_positive_atom);
    let is_other_case = |atom: &&Atom| {
        mentions(*atom, variable)
            && atoms(rule).any(|own| own.span == atom.span && !mentions(own, variable))
    };
    let place = all.iter().flat_map(atoms).find(is_other_case)?.span;
    let cases = IndexSet::<String>::from_iter(
        all.iter()
            .flat_map(atoms)
            .filter(|atom| atom.span == place)
            .map(Atom::to_string),
    );
    let conjunction = Vec::from_iter(cases).join(", ");
    let error = Diagnostic::error(
        "unsafe-variable",
        "this pool splits the rule, and no part has a value for every variable",
    );
    Some(
        error
            .at(place)
            .help(format!("to ask for all of them, write `{conjunction}`"))
            .suggest(place, conjunction),
    )
}

struct UnsafeCause<'a> {
    need: Need<'a>,
    name: &'a str,
    rule: &'a NestedRule,
    scopes: &'a Scopes<'a>,
}

fn mentions(terms: &impl Terms, variable: &Variable) -> bool {
    terms.has_subterm(|term| term.as_variable() == Some(variable))
}

/// `p/1`, if the term reads like the atom `p(X)`.
fn as_predicate(term: &Term) -> Option<String> {
    let Term::Function(function) = term else {
        return None;
    };
    match &function.functor {
        Functor::Named(name) => Some(format!("{name}/{}", function.arguments.len())),
        Functor::Tuple | Functor::Cons | Functor::Nil => None,
    }
}

impl UnsafeCause<'_> {
    fn error(&self) -> Diagnostic {
        match self.need.place {
            NeedPlace::Element(owner) => self.local(owner),
            NeedPlace::Head => self
                .blame_alternative(BODY)
                .unwrap_or_else(|| self.global()),
            NeedPlace::Body { scope, .. } => self
                .blame_alternative(scope)
                .unwrap_or_else(|| self.global()),
        }
    }

    fn with_message(&self, message: String) -> Diagnostic {
        Diagnostic::error("unsafe-variable", message).label(self.need.variable.span, "needed here")
    }

    fn local(&self, owner: Span) -> Diagnostic {
        let name = self.name;
        self.with_message(format!("nothing gives the local variable `{name}` a value"))
            .label(owner, format!("`{name}` is local to this"))
            .help(format!(
                "add a positive atom with `{name}` to the condition after `:`"
            ))
    }

    /// Finds a disjunction near `scope` that binds the variable in some alternatives only.
    fn blame_alternative(&self, scope: usize) -> Option<Diagnostic> {
        let (scopes, variable, name) = (self.scopes, self.need.variable, self.name);
        let binds_somewhere = |&inner: &usize| !scopes.bindings_within(inner, variable).is_empty();
        let nearby = scopes
            .outwards(scope)
            .flat_map(|outer| &scopes.scopes[outer].disjunctions);
        let disjunction = nearby
            .map(|&index| &scopes.disjunctions[index])
            .find(|disjunction| disjunction.alternatives.iter().any(binds_somewhere))?;
        let alternatives = || {
            disjunction
                .alternatives
                .iter()
                .zip(disjunction.formula.alternatives())
        };
        let holding_the_need =
            alternatives().find(|(inner, _)| scopes.outwards(scope).any(|outer| outer == **inner));
        let (_, alternative) = holding_the_need
            .or_else(|| alternatives().find(|(inner, _)| !scopes.is_bound(**inner, variable)))?;

        let text = alternative.to_syntax(&Speller::default()).to_string();
        let case = if text.len() < MAX_QUOTED_BYTES {
            format!("`{text}`")
        } else {
            "this alternative".to_owned()
        };
        let fault = if mentions(alternative, variable) {
            format!("this alternative leaves `{name}` free")
        } else {
            format!("this alternative does not mention `{name}`")
        };
        let help = format!(
            "add a positive atom with `{name}` to every alternative, or bind it outside the disjunction"
        );
        let error = self.with_message(format!("nothing gives `{name}` a value when {case} holds"));
        Some(error.label(alternative.span(), fault).help(help))
    }

    fn global(&self) -> Diagnostic {
        let name = self.name;
        let error = self.with_message(format!("nothing gives `{name}` a value"));
        if name == "_" {
            if let NeedPlace::Body { literal, .. } = self.need.place
                && let (Some(atom), Sign::Not | Sign::NotNot) = (literal.as_atom(), literal.sign())
            {
                let as_clingo = "clingo reads it that way by itself: for a file that is written for clingo, use `--from clingo`";
                return error.help(self.projection(atom)).help(as_clingo);
            }
            return error.help("`_` can only skip an argument of a positive body atom");
        }
        if let Some(error) = self.counted_and_assigned() {
            return error;
        }
        if let Some(form) = self.directive_with_condition() {
            return error.help(form);
        }
        let add_domain = format!(
            "add a positive atom that lists the values of `{name}`, such as `domain({name})`"
        );
        let mut literals = self.rule.body_literals();
        if let Some(user) = literals.find(|literal| mentions(*literal, self.need.variable)) {
            let reason = self.why_not_bound_by(user);
            let error = self.with_message(format!("`{name}` needs a value, but {reason}"));
            let error = error.label(user.span(), reason);
            return match (user, user.as_atom()) {
                (_, Some(atom)) if user.sign() == Sign::Not && self.is_lone_argument(atom) => {
                    self.any_value(error, atom)
                }
                (Literal::Aggregate(aggregate), _)
                    if let Some(choices) = self.inside_or_outside(aggregate) =>
                {
                    error.help(choices)
                }
                _ => error.help(add_domain),
            };
        }
        if name.starts_with('_') && self.rule.body.is_empty() {
            return error.help(
                "a fact holds no variables: write a value, or add a body that lists the values",
            );
        }
        let bare = name.trim_start_matches(['_', '\'']);
        let constant = bare[..1].to_lowercase() + &bare[1..];
        let as_constant = format!(
            "a capital letter starts a variable; for a constant write `{constant}` or `\"{name}\"`"
        );
        if self.rule.body.is_empty() {
            error.help(as_constant).help(
                "a fact holds no variables; to say it of many values, add a body that lists them",
            )
        } else {
            error.help(add_domain).help(as_constant)
        }
    }

    fn is_lone_argument(&self, atom: &Atom) -> bool {
        let mut count = 0;
        self.rule
            .each_variable(&mut |other| count += usize::from(other == self.need.variable));
        count == 1 && atom.is_total()
    }

    /// `not ban(U,Year)` means that there is no such year. A domain for it would ask for just one year without a ban.
    fn any_value(&self, error: Diagnostic, atom: &Atom) -> Diagnostic {
        if self.rule.dialect.covers_clingo() {
            let help = format!("to say that there is none, write `_` for `{}`", self.name);
            error.help(help).suggest(self.need.variable.span, "_")
        } else {
            error.help(self.projection(atom))
        }
    }

    /// For a variable that only the elements of an aggregate bind.
    fn inside_or_outside(&self, aggregate: &Aggregate) -> Option<String> {
        let (variable, name) = (self.need.variable, self.name);
        let conditions = aggregate
            .elements
            .iter()
            .flat_map(|element| &element.condition);
        let mut atom = conditions
            .filter_map(Simple::as_positive_atom)
            .find(|atom| mentions(*atom, variable))?
            .clone();
        atom.substitute(|other| (other != variable).then_some(Term::Anonymous));
        Some(format!(
            "for one result for each `{name}`, add `{atom}` outside the braces; for one over all, also rename the `{name}` inside them"
        ))
    }

    /// As in `S = #count{ S : w(S) }`.
    fn counted_and_assigned(&self) -> Option<Diagnostic> {
        let (variable, name) = (self.need.variable, self.name);
        let aggregate = self
            .rule
            .body_literals()
            .find_map(|literal| match literal {
                Literal::Aggregate(aggregate)
                    if aggregate.elements.globals().contains(variable) =>
                {
                    let mut bounds = aggregate.bounds.iter();
                    bounds
                        .any(|bound| bound.term.as_variable() == Some(variable))
                        .then_some(aggregate)
                }
                _ => None,
            })?;
        let message =
            format!("`{name}` is both the result of this aggregate and a variable inside it");
        let help = format!("rename the `{name}` inside the braces");
        Some(
            self.with_message(message)
                .label(
                    aggregate.span,
                    format!("this needs `{name}` before it can give it a value"),
                )
                .help(help),
        )
    }

    /// The right form of a `#show` or a cost that lacks its condition.
    fn directive_with_condition(&self) -> Option<String> {
        let NestedHead::Flat(Head::Directive(directive)) = &self.rule.head else {
            return None;
        };
        if !self.rule.body.is_empty() {
            return None;
        }
        let name = self.name;
        Some(match &**directive {
            Directive::Show(term) => match as_predicate(term) {
                Some(predicate) => format!(
                    "for the atoms, write `#show {predicate}.`; a term needs a condition, as in `#show {term} : {term}.`"
                ),
                None => format!("a term needs a condition, as in `#show {term} : domain({name}).`"),
            },
            Directive::Cost(cost) => {
                // `#maximize` has negated its weight.
                let written = match &cost.weight {
                    Term::Unary(_, operand, _) => operand,
                    weight => weight,
                };
                let condition = match as_predicate(written) {
                    Some(_) => written.to_string(),
                    None => format!("domain({name})"),
                };
                format!(
                    "an element is `weight,terms : condition`: `{name} : {condition}` adds up the values, and `1,{name} : {condition}` counts them"
                )
            }
            Directive::External { atom, .. } => {
                format!("it needs a condition, as in `#external {atom} : domain({name}).`")
            }
            Directive::Heuristic { .. } | Directive::Project(_) | Directive::Edge { .. } => {
                return None;
            }
        })
    }

    fn why_not_bound_by(&self, literal: &Literal) -> String {
        let name = self.name;
        if literal.sign() != Sign::Positive {
            format!("`not` gives `{name}` no value")
        } else if literal.as_atom().is_some() {
            format!("this arithmetic cannot be solved for `{name}`")
        } else if literal.is_comparison() {
            format!("this comparison can only test `{name}`")
        } else {
            format!("this gives `{name}` no value outside itself")
        }
    }

    /// The rule that says what `not p(X,_)` is meant to say.
    fn projection(&self, atom: &Atom) -> String {
        let is_elsewhere = |variable: &Variable| {
            let users = self
                .rule
                .body_literals()
                .filter(|literal| mentions(*literal, variable));
            mentions(&self.rule.head, variable) || users.count() > 1
        };
        let mut pattern = atom.clone();
        pattern.replace_subterms(&mut |term| {
            let variable = term.as_variable()?;
            (!is_elsewhere(variable)).then_some(Term::Anonymous)
        });
        let name = format!("some_{}", atom.name.trim_matches('"'));
        let some = Atom::new(
            name.into(),
            Term::variables(&pattern.variables()),
            atom.span,
        );
        format!("to say that there is none, add `{some} :- {pattern}.` and write `not {some}`")
    }
}
