//! Programs and their statements.

use derive_where::derive_where;
use rustc_hash::FxHashSet;

use super::characters::is_word_part;
use super::{
    Dialect, Facts, Formula, Head, Name, NameSet, Predicate, PredicateMap, Query, Rule, Term,
};
use crate::text::{Diagnostic, Span};

#[derive(Clone, Debug, Default)]
pub struct Program {
    pub statements: Vec<Statement>,
    pub query: Option<Query>,
    /// DLV's largest integer, from `#maxint` or the command line.
    pub max_int: Option<i32>,
    /// The user's names that look like generated ones.
    pub reserved: FxHashSet<Name>,
    /// The dialect of each file, in the order read.
    pub dialects: Vec<Dialect>,
    pub remarks: Vec<Remark>,
    pub tables: Vec<Table>,
}

/// Facts that were given as data. They stand in the file of `place`.
#[derive(Clone, Debug)]
pub struct Table {
    pub predicate: Predicate,
    pub place: Span,
    /// One for each column, if it has a header.
    pub headings: Vec<(Name, Span)>,
    /// For each column, if it has rows.
    pub contents: Vec<ColumnContent>,
}

impl Table {
    pub fn may_have_text(&self, column: usize) -> bool {
        self.contents
            .get(column)
            .is_some_and(|&it| it > ColumnContent::Integers)
    }
}

/// What a column is known to hold at most. It spares the lints a pass over the rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ColumnContent {
    Integers,
    /// Also constants without a capital letter.
    PlainNames,
    Anything,
}

#[derive(Clone, Debug)]
#[derive_where(PartialEq)]
pub enum Statement {
    Rule(Rule),
    Facts(Facts),
    Declaration(Declaration, #[derive_where(skip)] Span),
    Comment(Comment),
    Error(BrokenStatement),
}

/// Text that could not be read. It keeps its place among the other statements.
#[derive(Clone, Debug)]
#[derive_where(PartialEq)]
pub struct BrokenStatement {
    pub diagnostic: Diagnostic,
    /// It ends in `?`, so it may have been meant to bind the variables of heads.
    pub is_query: bool,
    /// All the text that was passed over. Nowhere, if a whole file could not be read.
    #[derive_where(skip)]
    pub span: Span,
}

/// A directive without a body.
#[derive(Clone, Debug, PartialEq)]
pub enum Declaration {
    /// `mode` is clingo's `[default]` or `[override]`.
    Const {
        name: Name,
        value: Term,
        mode: Option<Name>,
    },
    /// `#show p/1.`, or with no predicate `#show.`
    Show(Option<Predicate>),
    Defined(Predicate),
    Project(Predicate),
    /// `#program name(parameters).`
    Part(Name, Vec<Name>),
    /// `#include "file".`, until the reader has put the file in its place.
    Include(Name),
    /// `#include <incmode>.`
    Library(Name),
    /// DLV's `#include <ListAndSet>`, which needs no period.
    ListLibrary,
    /// A `#script` block, as text.
    Script(String),
    /// A `#theory` definition, as text.
    Theory(String),
}

#[derive(Clone, Debug)]
#[derive_where(PartialEq)]
pub struct Comment {
    /// With its `%`, or its `%*` and `*%`.
    pub text: String,
    pub dialect: Dialect,
    #[derive_where(skip)]
    pub span: Span,
}

/// A legal but doubtful spelling that the tree does not record.
#[derive(Clone, Copy, Debug)]
pub enum Remark {
    /// A comma that clingo reads as "or".
    HeadComma(Span),
    /// A comma that is read as "and" in a file that may be written for clingo.
    ConjunctiveComma(Span),
    /// A group without the parentheses that would show its extent.
    BareGroup(Span),
}

impl Program {
    /// Keeps generated names apart from those in the text.
    pub fn reserve_names(&mut self, text: &str) {
        let bytes = text.as_bytes();
        for prefix in ["aux", "magic_"] {
            for start in memchr::memmem::find_iter(bytes, prefix) {
                if start == 0 || !is_word_part(bytes[start - 1]) {
                    let length = bytes[start..]
                        .iter()
                        .take_while(|&&byte| is_word_part(byte))
                        .count();
                    self.reserved.insert(text[start..start + length].into());
                }
            }
        }
    }

    pub fn rules(&self) -> impl Iterator<Item = &Rule> {
        self.statements
            .iter()
            .filter_map(|statement| match statement {
                Statement::Rule(rule) => Some(rule),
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

    pub fn broken_statements(&self) -> impl Iterator<Item = &BrokenStatement> {
        self.statements
            .iter()
            .filter_map(|statement| match statement {
                Statement::Error(broken) => Some(broken),
                _ => None,
            })
    }

    /// What is wrong with each broken statement, in the order read.
    pub fn errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.broken_statements().map(|broken| &broken.diagnostic)
    }

    /// Whether there is a query, even a broken one.
    pub fn has_query(&self) -> bool {
        self.query.is_some() || self.broken_statements().any(|broken| broken.is_query)
    }

    /// The `#const` definitions.
    pub fn constants(&self) -> impl Iterator<Item = (&Name, &Term)> {
        self.declarations()
            .filter_map(|(declaration, _)| match declaration {
                Declaration::Const { name, value, .. } => Some((name, value)),
                _ => None,
            })
    }

    /// Every predicate that occurs, with its first occurrence.
    pub fn predicates(&self) -> PredicateMap<Span> {
        let mut found = PredicateMap::default();
        let mut add = |predicate, span| {
            found.entry(predicate).or_insert(span);
        };
        let query = self
            .query
            .as_ref()
            .map(|query| Statement::Rule(query.as_constraint()));
        for statement in self.statements.iter().chain(&query) {
            match statement {
                Statement::Rule(rule) => {
                    rule.each_atom(&mut |atom, _| atom.predicates().for_each(|p| add(p, atom.span)))
                }
                Statement::Facts(facts) => facts
                    .predicates()
                    .for_each(|(predicate, span)| add(predicate.clone(), span)),
                _ => {}
            }
        }
        found
    }

    /// The constants that `#const` or a `#program` parameter replaces.
    pub fn replaced_constants(&self) -> NameSet {
        let defined = self.constants().map(|(name, _)| name.clone());
        defined.chain(self.parameters()).collect()
    }

    /// Those of all parts.
    pub fn parameters(&self) -> NameSet {
        let mut names = NameSet::default();
        for (declaration, _) in self.declarations() {
            if let Declaration::Part(_, parameters) = declaration {
                names.extend(parameters.iter().cloned());
            }
        }
        names
    }

    /// The wanted statements, with the constants and parts that give them their meaning, and no query.
    pub fn cut_down_to(&self, is_wanted: impl Fn(&Statement) -> bool) -> Program {
        let is_kept = |statement: &&Statement| match statement {
            Statement::Declaration(Declaration::Const { .. } | Declaration::Part(..), _) => true,
            other => is_wanted(other),
        };
        Program {
            statements: self.statements.iter().filter(is_kept).cloned().collect(),
            max_int: self.max_int,
            dialects: self.dialects.clone(),
            reserved: self.reserved.clone(),
            ..Program::default()
        }
    }

    /// Takes out every `#show`, so that all atoms are shown.
    pub fn remove_shows(&mut self) {
        self.statements.retain(|statement| match statement {
            Statement::Rule(rule) => !matches!(rule.head, Head::Show(_)),
            other => !matches!(other, Statement::Declaration(Declaration::Show(_), _)),
        });
    }

    /// The first head that keeps the program from being normal.
    pub fn first_choice(&self) -> Option<Span> {
        let heads = self
            .rules()
            .filter(|rule| !rule.is_constraint())
            .filter_map(Rule::head_formula);
        heads
            .filter(|head| {
                head.conjuncts()
                    .iter()
                    .any(|part| part.as_positive_atom().is_none())
            })
            .map(Formula::span)
            .next()
    }

    /// Ends any `#program` part that is open.
    pub fn return_to_base(&mut self) {
        let last_part = self
            .statements
            .iter()
            .rev()
            .find_map(|statement| match statement {
                Statement::Declaration(part @ Declaration::Part(..), _) => Some(part),
                _ => None,
            });
        if last_part.is_some_and(|part| *part != Declaration::base()) {
            self.statements
                .push(Statement::Declaration(Declaration::base(), Span::default()));
        }
    }

    /// Whether all of the program is classic DLV, whose strings have no escapes.
    pub fn is_dlv(&self) -> bool {
        !self.dialects.is_empty() && self.dialects.iter().all(|&dialect| dialect == Dialect::Dlv)
    }
}

impl Declaration {
    pub fn base() -> Declaration {
        Declaration::Part("base".into(), Vec::new())
    }
}
