//! Programs. Those of nested rules and those of flat ones differ only in the type of their rules.

use std::fmt::Display;

use super::atom::Atom;
use super::block::{Block, Freedom};
use super::head::Head;
use super::names::{Namer, Names, ProgramPart, digest};
use super::query::QueryAtom;
use super::rule::Rule;
use crate::syntax::{Comment, Declaration, Facts, Predicate, PredicateMap};
use crate::text::{Diagnostic, Failure, Span};

#[derive(Clone, Debug)]
pub struct Program<R = Rule> {
    pub statements: Vec<Statement<R>>,
    pub query: Option<QueryAtom>,
    /// The predicates of the source, each with its first occurrence.
    pub visible: PredicateMap<Span>,
    pub names: Names,
    /// Under `--closed`, the only predicates that may get further facts.
    pub later_facts: Option<Vec<Predicate>>,
    /// Whether `p` and `-p` exclude each other. An explanation has constraints of its own for that.
    pub implies_consistency: bool,
    /// DLV's largest integer, for as long as some rule is left to DLV's arithmetic.
    pub max_int: Option<i32>,
    /// Whether answers write strings as the source did, without escapes.
    pub raw_strings: bool,
    /// What a pass has added to each level of costs.
    pub level_raise: i32,
    /// What the passes have to tell the user.
    pub notes: Vec<Diagnostic>,
}

#[derive(Clone, Debug)]
pub enum Statement<R = Rule> {
    Rules(Block<R>),
    Facts(Facts),
    Declaration(Declaration, Span),
    Comment(Comment),
}

impl<R> Program<R> {
    /// For running a pass on some rules alone.
    pub fn of_rules(rules: Vec<R>) -> Program<R> {
        Program {
            statements: vec![Statement::Rules(Block::new(rules, Span::default(), false))],
            query: None,
            visible: PredicateMap::default(),
            names: Names::default(),
            later_facts: None,
            implies_consistency: true,
            max_int: None,
            raw_strings: false,
            level_raise: 0,
            notes: Vec::new(),
        }
    }

    pub fn blocks(&self) -> impl Iterator<Item = &Block<R>> {
        self.statements
            .iter()
            .filter_map(|statement| match statement {
                Statement::Rules(block) => Some(block),
                _ => None,
            })
    }

    /// Each statement with the part that it stands in, or that it opens.
    pub fn by_part(&self) -> impl Iterator<Item = (ProgramPart, &Statement<R>)> {
        self.statements
            .iter()
            .scan(ProgramPart::default(), |part, statement| {
                if let Statement::Declaration(declaration, _) = statement {
                    part.follow(declaration);
                }
                Some((part.clone(), statement))
            })
    }

    pub fn blocks_by_part(&self) -> impl Iterator<Item = (ProgramPart, &Block<R>)> {
        self.by_part()
            .filter_map(|(part, statement)| match statement {
                Statement::Rules(block) => Some((part, block)),
                _ => None,
            })
    }

    pub fn blocks_by_part_mut(&mut self) -> impl Iterator<Item = (ProgramPart, &mut Block<R>)> {
        let parts = Vec::from_iter(self.by_part().map(|(part, _)| part));
        parts.into_iter().zip(&mut self.statements).filter_map(
            |(part, statement)| match statement {
                Statement::Rules(block) => Some((part, block)),
                _ => None,
            },
        )
    }

    pub fn has_incmode(&self) -> bool {
        self.declarations()
            .any(|(it, _)| matches!(it, Declaration::Library(_)))
    }

    pub fn rules(&self) -> impl Iterator<Item = &R> {
        self.blocks().flat_map(Block::rules)
    }

    /// Each rule, and whether `-O` may change it.
    pub fn rules_with_freedom(&self) -> impl Iterator<Item = (&R, bool)> {
        self.blocks().flat_map(|block| {
            block
                .rules()
                .iter()
                .map(|rule| (rule, block.freedom == Freedom::Change))
        })
    }

    pub fn changeable_blocks(&mut self) -> impl Iterator<Item = &mut Block<R>> {
        self.statements
            .iter_mut()
            .filter_map(|statement| match statement {
                Statement::Rules(block) if block.freedom == Freedom::Change => Some(block),
                _ => None,
            })
    }

    pub fn facts(&self) -> impl Iterator<Item = &Facts> {
        self.statements
            .iter()
            .filter_map(|statement| match statement {
                Statement::Facts(facts) => Some(facts),
                _ => None,
            })
    }

    pub fn declarations(&self) -> impl Iterator<Item = (&Declaration, Span)> {
        self.statements
            .iter()
            .filter_map(|statement| match statement {
                Statement::Declaration(declaration, span) => Some((declaration, *span)),
                _ => None,
            })
    }

    /// The predicates of `#show p/1.` `None` if the program does not say which atoms to show.
    pub fn shown_predicates(&self) -> Option<Vec<Predicate>> {
        let mut shown = None;
        for (declaration, _) in self.declarations() {
            if let Declaration::Show(predicate) = declaration {
                shown.get_or_insert_with(Vec::new).extend(predicate.clone());
            }
        }
        shown
    }

    /// Shows these predicates in the place of whatever `#show p/1.` said.
    pub fn show_only(&mut self, predicates: impl IntoIterator<Item = Predicate>) {
        let show = |shown| Statement::Declaration(Declaration::Show(shown), Span::default());
        self.statements.retain(|statement| {
            !matches!(statement, Statement::Declaration(Declaration::Show(_), _))
        });
        // At the start they stand in the base part.
        let shows = [None]
            .into_iter()
            .chain(predicates.into_iter().map(Some))
            .map(show);
        self.statements.splice(..0, shows);
    }

    /// The constraints `:- p(X), -p(X).` that strong negation implies.
    pub fn consistency_constraints(&self) -> Vec<Rule> {
        let mut constraints = Vec::new();
        for (predicate, &span) in self.visible.iter().filter(|(known, _)| known.negated) {
            let complement = predicate.complement();
            if self.implies_consistency && self.visible.contains_key(&complement) {
                let body = [predicate, &complement].map(|side| Atom::open(side, span).into());
                constraints.push(Rule::new(Head::FALSE, body.into(), span));
            }
        }
        constraints
    }

    /// Replaces each rule that `applies` picks by the rules that `rewrite` makes of it.
    pub fn rewrite_rules(
        self,
        applies: impl Fn(&R) -> bool,
        mut rewrite: impl FnMut(R, &mut Namer) -> Result<Vec<R>, Diagnostic>,
    ) -> Result<Program<R>, Failure> {
        self.map_blocks(|block, namer| block.rewrite(&applies, |rule| rewrite(rule, namer)))
    }

    /// Replaces each block, and gathers the errors of all.
    pub fn map_blocks<S>(
        mut self,
        mut replace: impl FnMut(Block<R>, &mut Namer) -> Result<Block<S>, Diagnostic>,
    ) -> Result<Program<S>, Failure> {
        let mut part = ProgramPart::default();
        let mut errors = Vec::new();
        let mut statements = Vec::with_capacity(self.statements.len());
        for statement in self.statements {
            match statement {
                Statement::Rules(block) => {
                    let mut namer = self.names.namer(&part, block.origin);
                    match replace(block, &mut namer) {
                        Ok(block) => statements.push(Statement::Rules(block)),
                        Err(error) => errors.push(error),
                    }
                }
                Statement::Declaration(declaration, span) => {
                    part.follow(&declaration);
                    statements.push(Statement::Declaration(declaration, span));
                }
                Statement::Facts(facts) => statements.push(Statement::Facts(facts)),
                Statement::Comment(comment) => statements.push(Statement::Comment(comment)),
            }
        }
        Failure::check(errors)?;
        Ok(Program {
            statements,
            query: self.query,
            visible: self.visible,
            names: self.names,
            later_facts: self.later_facts,
            implies_consistency: self.implies_consistency,
            max_int: self.max_int,
            raw_strings: self.raw_strings,
            level_raise: self.level_raise,
            notes: self.notes,
        })
    }
}

impl<R: Clone + Display> Program<R> {
    /// Replaces each changeable rule for which `better` has other rules, in order. `how` goes into the output's comment.
    pub fn improve_rules(
        &mut self,
        how: &'static str,
        mut better: impl FnMut(&R) -> Option<Vec<R>>,
    ) {
        for block in self.changeable_blocks() {
            let replacements = Vec::from_iter(block.rules().iter().map(&mut better));
            if replacements.iter().any(Option::is_some) {
                let pairs = replacements.into_iter().zip(block.rules());
                let rules = pairs.flat_map(|(new, old)| new.unwrap_or_else(|| vec![old.clone()]));
                block.improve(rules.collect(), [how]);
            }
        }
    }

    /// Tells this program from others that are translated apart, even where they share a rule.
    pub fn fingerprint(&self) -> String {
        let rules = self.rules().map(ToString::to_string);
        digest(rules.chain(self.facts().map(|facts| facts.text().to_owned())))
    }
}
