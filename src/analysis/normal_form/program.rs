//! Brings a whole program into normal form.

use rustc_hash::FxHashMap;

use super::constants::ConstantUse;
use super::normalizer::{NormalForm, Normalizer, is_fit_as_written};
use crate::analysis::safety::Given;
use crate::analysis::scopes::Scopes;
use crate::nested::{NestedProgram, NestedRule};
use crate::plain::{
    Atom, Block, FreshVariables, Name, Names, QueryAtom, Reach, Statement, Term, Variable,
};
use crate::syntax::{self, Declaration, Dialect, Facts, TermKind};
use crate::text::{Diagnostic, Failure};

#[derive(Clone, Copy)]
pub struct Normalizing {
    pub constants: ConstantUse,
    /// What counts as bound when safety is checked. `None` lets unsafe rules pass.
    pub safety: Option<Given>,
    /// Whether the result may be printed, so that the source's wording is of use.
    pub keeps_wording: bool,
}

/// Reports all unsafe rules at once. A query gets a rule of its own unless it is one plain atom.
pub fn normalize(
    mut source: syntax::Program,
    settings: Normalizing,
) -> Result<NestedProgram, Failure> {
    let mut builder = ProgramBuilder {
        normalizer: Normalizer::new(&source, settings.constants)?,
        settings,
        errors: Vec::new(),
        program: NestedProgram {
            statements: Vec::new(),
            query: None,
            visible: source.predicates(),
            names: Names::avoiding(std::mem::take(&mut source.reserved)),
            later_facts: None,
            implies_consistency: true,
            max_int: source.max_int,
            raw_strings: source.is_dlv(),
            level_raise: 0,
            notes: Vec::new(),
        },
    };
    for statement in source.statements {
        builder.statement(statement);
    }
    if let Some(query) = source.query {
        builder.query(query);
    }
    Failure::check(builder.errors)?;
    Ok(builder.program)
}

/// The errors that `normalize` would report for unsafe rules.
pub fn check_safety(program: &syntax::Program, given: Given) -> Result<(), Failure> {
    check_rules(program, &Normalizer::keeping_constants(program), given)
}

fn check_rules(
    program: &syntax::Program,
    normalizer: &Normalizer,
    given: Given,
) -> Result<(), Failure> {
    let query = program.query.as_ref().map(syntax::Query::as_constraint);
    let mut errors = Vec::new();
    for rule in program.rules().chain(&query) {
        if can_be_unsafe(rule) {
            match normalizer.normal_form(rule, given) {
                Ok(form) => errors.extend(form.errors),
                Err(limit) => errors.push(limit),
            }
        }
    }
    Failure::check(errors)
}

/// Whether each body binds all the variables of its rule, with the constants as they are now.
pub fn is_safe_program(program: &syntax::Program) -> bool {
    let normalizer = Normalizer::new(program, ConstantUse::Replace);
    let normalizer = normalizer.unwrap_or_else(|_| Normalizer::keeping_constants(program));
    check_rules(program, &normalizer, Given::Nothing).is_ok()
}

/// The value that each `#const` has now.
pub fn constant_values(program: &syntax::Program) -> FxHashMap<Name, Term> {
    Normalizer::keeping_constants(program).constants.values
}

/// The rules in normal form, safe or not, for an analysis of the source. One that is too large is left out.
pub fn normal_rules<'a>(
    program: &syntax::Program,
    rules: impl IntoIterator<Item = &'a syntax::Rule>,
) -> Vec<NestedRule> {
    normal_rules_and_errors(program, rules).0
}

/// The same, with the errors that `check_safety` finds in these rules when nothing is given.
pub fn normal_rules_and_errors<'a>(
    program: &syntax::Program,
    rules: impl IntoIterator<Item = &'a syntax::Rule>,
) -> (Vec<NestedRule>, Vec<Diagnostic>) {
    let normalizer = Normalizer::keeping_constants(program);
    let (mut normal, mut errors) = (Vec::new(), Vec::new());
    for rule in rules {
        let own = match normalizer.normal_form(rule, Given::Nothing) {
            Ok(form) => {
                normal.extend(form.rules);
                form.errors
            }
            Err(limit) => vec![limit],
        };
        if !own.is_empty() && can_be_unsafe(rule) {
            errors.extend(own);
        }
    }
    (normal, errors)
}

fn can_be_unsafe(rule: &syntax::Rule) -> bool {
    rule.find_term(syntax::Term::is_unknown).is_some()
}

struct ProgramBuilder {
    normalizer: Normalizer,
    settings: Normalizing,
    program: NestedProgram,
    errors: Vec<Diagnostic>,
}

impl ProgramBuilder {
    fn statement(&mut self, statement: syntax::Statement) {
        let replaces_constants = self.settings.constants == ConstantUse::Replace;
        let statement = match statement {
            syntax::Statement::Rule(rule) => Statement::Rules(self.block(rule)),
            syntax::Statement::Facts(facts) if replaces_constants => {
                return self.facts_with_values(facts);
            }
            syntax::Statement::Facts(facts) => Statement::Facts(facts),
            syntax::Statement::Declaration(Declaration::Const { .. }, _) if replaces_constants => {
                return;
            }
            // The output gets it where it is needed.
            syntax::Statement::Declaration(Declaration::ListLibrary, _) => return,
            syntax::Statement::Declaration(declaration, span) => {
                Statement::Declaration(declaration, span)
            }
            syntax::Statement::Comment(comment) => Statement::Comment(comment),
            syntax::Statement::Error(broken) => return self.errors.push(broken.diagnostic),
        };
        self.program.statements.push(statement);
    }

    fn facts_with_values(&mut self, mut facts: Facts) {
        let mut changed = Vec::new();
        if !self.normalizer.constants.values.is_empty() {
            let is_defined = |term: &syntax::Term| self.is_defined_constant(term);
            changed = facts.extract(|atom| atom.arguments.iter().any(|term| term.any(&is_defined)));
        }
        self.program.statements.push(Statement::Facts(facts));
        for atom in changed {
            self.statement(syntax::Statement::Rule(syntax::Rule::fact(
                atom,
                Dialect::Clingo,
            )));
        }
    }

    fn is_defined_constant(&self, term: &syntax::Term) -> bool {
        term.as_constant()
            .is_some_and(|name| self.normalizer.constants.values.contains_key(name))
    }

    /// Its errors are recorded here.
    fn normal_form(&mut self, source: &syntax::Rule) -> NormalForm {
        let given = self.settings.safety.unwrap_or(Given::HeadAtoms);
        match self.normalizer.normal_form(source, given) {
            Ok(mut form) => {
                if self.settings.safety.is_some() {
                    self.errors.append(&mut form.errors);
                }
                form.rules.shrink_to_fit();
                form
            }
            Err(limit) => {
                self.errors.push(limit);
                NormalForm::default()
            }
        }
    }

    fn block(&mut self, source: syntax::Rule) -> Block<NestedRule> {
        let form = self.normal_form(&source);
        let mut block = Block::new(form.rules, source.span, source.dialect == Dialect::Dlv);
        block.has_present_values = form.has_present_values;
        if !self.settings.keeps_wording {
            return block;
        }
        if source.is_nested()
            || form.has_own_range
            || block.rules().is_empty()
            || !block.rules().iter().all(is_fit_as_written)
        {
            block.heading = Some(source.to_string());
            block
        } else if self.settings.constants == ConstantUse::Keep {
            block.written_as(source)
        } else {
            block
        }
    }

    /// `a(X), b(X)?` gets the rule `aux_query(X) :- a(X), b(X).`
    fn query(&mut self, written: syntax::Query) {
        let constraint = written.as_constraint();
        let mut rules = self.normal_form(&constraint).rules;
        let needs_a_rule = |term: &syntax::Term| {
            term.is_computed() || term.kind == TermKind::MaxInt || self.is_defined_constant(term)
        };
        let is_plain = constraint.find_term(needs_a_rule).is_none();
        let own_atom = match (&written.body[..], &rules[..]) {
            ([only], [rule]) if is_plain && only.as_positive_atom().is_some() => {
                rule.body[0].as_positive_atom()
            }
            _ => None,
        };
        let is_generated = own_atom.is_none();
        let atom = match own_atom.cloned() {
            Some(mut atom) => {
                FreshVariables::for_rule(&atom).name_anonymous(
                    &mut atom,
                    Reach::Global,
                    written.span,
                );
                atom
            }
            None => {
                let name = self.program.names.shared("aux_query", written.span);
                let atom = Atom::new(name, answer_variables(&constraint, &rules), written.span);
                rules
                    .iter_mut()
                    .for_each(|rule| rule.head = atom.clone().into());
                let block = Block::new(rules, written.span, written.dialect == Dialect::Dlv);
                self.program.statements.push(Statement::Rules(block));
                atom
            }
        };
        self.program.query = Some(QueryAtom {
            atom,
            written,
            is_generated,
        });
    }
}

/// The variables of a query that have a value whichever of its cases holds.
fn answer_variables(query: &syntax::Rule, rules: &[NestedRule]) -> Vec<Term> {
    let names = syntax::variables_of(query.global_terms()).into_iter();
    let mut variables: Vec<Variable> = names
        .map(|name| Variable::named(name, query.span))
        .collect();
    for rule in rules {
        let bound = Scopes::of(&rule.body).bound();
        variables.retain(|variable| bound.contains(variable));
    }
    Term::variables(&variables)
}
