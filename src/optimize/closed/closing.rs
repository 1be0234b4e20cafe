//! What a rewrite across rules may ask, and how its helpers get into the program.

use rustc_hash::FxHashMap;

use super::definitions::Definitions;
use super::edits::{Edits, apply};
use super::gates::add_helpers;
use super::keys::Keys;
use crate::optimize::catalog::{Catalog, HelperRole};
use crate::optimize::context::{Audience, HelperName, RuleContext};
use crate::optimize::groups::connected;
use crate::optimize::helpers::Helpers;
use crate::optimize::shadows::shadow;
use crate::plain::{
    Atom, FreshVariables, Literal, Predicate, Program, Rule, Term, Terms, VariableSet,
};

pub struct Closing {
    pub context: RuleContext,
    pub definitions: Definitions,
    pub keys: Keys,
    /// For the predicates that may be unfolded: the places that pass on a number, and what kind.
    pub carried: FxHashMap<Predicate, Vec<(usize, Carried)>>,
}

/// Where a number comes from.
#[derive(Clone, Copy, PartialEq)]
pub enum Carried {
    Guess,
    Aggregate,
}

impl Closing {
    /// It has the program's names until `finish`.
    pub fn new(program: &mut Program, pass: &'static str, reader: Audience) -> Closing {
        let definitions = Definitions::of(program);
        let mut catalog = Catalog::of_program(program);
        // No shadow can tell the atoms that facts give.
        for predicate in definitions.dependencies.predicates() {
            if definitions.surface.is_stated(predicate) {
                catalog.make_opaque(predicate.clone());
            }
        }
        let mut context = RuleContext::new(catalog, std::mem::take(&mut program.names), reader);
        context.pass = pass;
        Closing {
            keys: Keys::of(&definitions, &context.catalog),
            carried: FxHashMap::default(),
            context,
            definitions,
        }
    }

    pub fn finish(self, mut program: Program, mut edits: Edits) -> Program {
        add_helpers(&mut edits, &self.context.catalog);
        program.names = self.context.names;
        apply(&mut program, edits);
        program
    }

    pub fn is_open(&self, literal: &Literal) -> bool {
        self.context.catalog.is_open(literal)
    }

    /// Whether it is hidden, depends on a guess, and has only normal rules that may be changed.
    pub fn is_helper(&self, predicate: &Predicate) -> bool {
        self.definitions.surface.is_hidden(predicate)
            && self.context.catalog.get(predicate).is_open
            && self.definitions.normal(predicate).is_some()
    }

    pub fn define(
        &mut self,
        word: &'static str,
        rules: impl Fn(&HelperName) -> Vec<Rule>,
    ) -> HelperName {
        self.context.define(HelperRole::Closed(word), rules)
    }

    /// An atom that holds for these terms wherever the body does.
    pub fn fold(&mut self, word: &'static str, arguments: &[Term], body: &[Literal]) -> Atom {
        self.define(word, |helper| vec![helper.rule(arguments, body)])
            .of(arguments)
    }

    /// Settled literals that hold wherever the body does in an answer set, and that bind the variables.
    pub fn possible(&mut self, body: &[Literal], variables: &VariableSet) -> Option<Vec<Literal>> {
        let mut fresh = FreshVariables::for_rule(body);
        let mut groups = connected(&shadow(body, &mut fresh, &mut self.context)?);
        // A ground literal may switch all of it off, at no cost.
        groups
            .retain(|group| !group.globals().is_disjoint(variables) || group.globals().is_empty());
        let literals = groups.concat();
        variables
            .is_subset(&self.context.bound_by(&literals))
            .then_some(literals)
    }

    /// The rules, and those of all helpers that they read, also of one that they add to.
    pub fn with_helpers(&self, rules: &[Rule]) -> Vec<Rule> {
        [
            rules,
            &Helpers::default().admit_read_by(rules, &self.context.catalog),
        ]
        .concat()
    }

    pub fn is_safe(&self, rules: &[Rule]) -> bool {
        self.with_helpers(rules)
            .iter()
            .all(|rule| self.context.is_safe(rule))
    }
}
