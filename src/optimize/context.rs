//! What a rewrite may ask about the rule in hand, and how it defines helpers.

use derive_where::derive_where;
use rustc_hash::FxHashSet;

use super::catalog::{Catalog, Helper, HelperRole};
use crate::analysis::{Given, Matching, Scopes, is_safe};
use crate::nested::formulas;
use crate::plain::{
    Atom, Atoms, FreshVariables, Head, Literal, Name, Names, Predicate, ProgramPart, Reach, Rule,
    Simple, Speller, Term, Terms, Variable, VariableSet,
};
use crate::text::Span;

/// The least capable of those who may read the output.
#[derive(Clone, Copy, PartialEq)]
pub enum Audience {
    Clingo,
    Dlv2,
    /// It has no negative numbers, and may have a greatest one.
    ClassicDlv,
}

pub struct RuleContext {
    pub catalog: Catalog,
    pub names: Names,
    pub reader: Audience,
    /// Of the source rule.
    pub origin: Span,
    /// Keeps the helpers of one pass apart from those of another, which sees other rules.
    pub pass: &'static str,
    /// That of the source rule. Parts share no helpers but shadows.
    pub part: ProgramPart,
    head_components: Vec<u32>,
}

/// A helper's name.
#[derive(Clone)]
#[derive_where(PartialEq, Eq, Hash)]
pub struct HelperName {
    name: Name,
    #[derive_where(skip)]
    origin: Span,
}

impl HelperName {
    /// For a predicate of the user's that does a helper's job.
    pub fn of_user(atom: &Atom) -> HelperName {
        HelperName {
            name: atom.name.clone(),
            origin: atom.span,
        }
    }

    pub fn of(&self, arguments: impl Into<Box<[Term]>>) -> Atom {
        Atom::new(self.name.clone(), arguments, self.origin)
    }

    pub fn predicate(&self, arity: usize) -> Predicate {
        Predicate {
            name: self.name.clone(),
            arity,
            negated: false,
        }
    }

    pub fn rule(&self, arguments: impl Into<Box<[Term]>>, body: impl Into<Vec<Literal>>) -> Rule {
        Rule::new(self.of(arguments), body.into(), self.origin)
    }
}

impl RuleContext {
    pub fn new(catalog: Catalog, names: Names, reader: Audience) -> RuleContext {
        RuleContext {
            catalog,
            names,
            reader,
            origin: Span::default(),
            pass: "",
            part: ProgramPart::default(),
            head_components: Vec::new(),
        }
    }

    pub fn turn_to(&mut self, source: &Rule) {
        self.origin = source.origin;
        let entries = source
            .derived_atoms()
            .into_iter()
            .map(|atom| self.catalog.get(&atom.predicate()));
        self.head_components = entries.flat_map(|entry| entry.components.clone()).collect();
    }

    /// Whether it reads something that the source rule helps to derive.
    pub fn is_recursive(&self, literal: &Literal) -> bool {
        !self.head_components.is_empty()
            && self
                .catalog
                .components_in([literal])
                .iter()
                .any(|read| self.head_components.contains(read))
    }

    /// Whether the grounder has decided it by the time that it reaches the source rule.
    pub fn is_settled(&self, literal: &Literal) -> bool {
        !self.catalog.is_open(literal) && !self.is_recursive(literal)
    }

    pub fn matching(&self) -> Matching {
        match self.reader {
            Audience::Clingo => Matching::Solving,
            Audience::Dlv2 | Audience::ClassicDlv => Matching::Structural,
        }
    }

    pub fn bound_by(&self, body: &[Literal]) -> VariableSet {
        let (rule, step) =
            self.as_clingo_binds(&Rule::new(Head::FALSE, body.to_vec(), self.origin));
        let mut bound = Scopes::new(
            &formulas(rule.body),
            self.matching(),
            &VariableSet::default(),
        )
        .bound();
        bound.retain(|variable| Some(variable) != step.as_ref());
        bound
    }

    /// To clingo a part's parameter is a variable with a value, so `p(X+t)` does not bind `X`. Also gives that variable.
    fn as_clingo_binds(&self, rule: &Rule) -> (Rule, Option<Variable>) {
        let is_parameter = |term: &Term| matches!(term, Term::Constant(name) if self.catalog.parameters.contains(name));
        let mut rule = rule.clone();
        if !rule.has_subterm(is_parameter) {
            return (rule, None);
        }
        let step = FreshVariables::for_rule(&rule).generated(Reach::Global, rule.origin);
        rule.replace_subterms(&mut |term| is_parameter(term).then(|| step.clone().into()));
        rule.body
            .push(Simple::equality(step.clone().into(), Term::Integer(1), rule.origin).into());
        (rule, Some(step))
    }

    pub fn is_safe(&self, rule: &Rule) -> bool {
        is_safe(&self.as_clingo_binds(rule).0.into(), Given::Nothing)
            && (self.reader == Audience::Clingo
                || rule.globals().is_subset(&self.bound_by(&rule.body)))
    }

    /// The atom with `_` for all that it cannot say about these variables alone. The atom implies that.
    pub fn narrowed(&self, atom: &Atom, kept: &VariableSet) -> Atom {
        let mut narrowed = atom.clone();
        narrowed.replace_subterms(&mut |term| match term {
            Term::Function(_) => None,
            _ if term.variables().is_subset(kept) => Some(term.clone()),
            _ => Some(Term::Anonymous),
        });
        self.matching().blank_computed(&mut narrowed);
        narrowed
    }

    /// The same meaning always gives the same name.
    pub fn label(&mut self, role: HelperRole, meaning: &str) -> HelperName {
        let (origin, mut meaning) = (self.origin, [self.pass, meaning].concat());
        if !self.part.is_base() && role != HelperRole::Shadow {
            meaning += &format!(" in {}({})", self.part.name, self.part.parameters.join(","));
        }
        let part = ProgramPart::default();
        let name = self.names.namer(&part, origin).name(role.word(), &meaning);
        HelperName { name, origin }
    }

    /// `rules` must give at least one rule, all for one predicate.
    pub fn define(
        &mut self,
        role: HelperRole,
        rules: impl Fn(&HelperName) -> Vec<Rule>,
    ) -> HelperName {
        self.define_like(role, &rules, &rules)
    }

    /// The name comes from the rules alone, so that equal helpers are one, also in files that are translated apart.
    pub fn define_like(
        &mut self,
        role: HelperRole,
        rules: impl Fn(&HelperName) -> Vec<Rule>,
        likeness: impl Fn(&HelperName) -> Vec<Rule>,
    ) -> HelperName {
        let origin = self.origin;
        let mut meaning = String::new();
        for rule in rules(&HelperName {
            name: Name::default(),
            origin,
        }) {
            meaning += &Speller::meaning_of(&rule);
            // Fewer rewrites suit a helper that lies on a cycle, so it is not shared with one that does not.
            if rule.body.iter().any(|literal| self.is_recursive(literal)) {
                meaning += " recursive";
            }
        }
        let label = self.label(role, &meaning);
        let rules = rules(&label);
        let predicate = rules[0].derived_atoms()[0].predicate();
        self.catalog
            .add_helper(predicate, Helper { role, rules }, &likeness(&label));
        label
    }
}

/// The rule with another body.
pub fn with_body(rule: &Rule, parts: &[&[Literal]]) -> Rule {
    Rule::new(rule.head.clone(), parts.concat(), rule.origin)
}

/// Without those that differ from an earlier one only in the names of their variables.
pub fn different(rules: impl Iterator<Item = Rule>) -> Vec<Rule> {
    let mut seen = FxHashSet::default();
    rules
        .filter(|rule| seen.insert(Speller::meaning_of(rule)))
        .collect()
}
