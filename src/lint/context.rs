//! What the lints share: the program, and a summary of its predicates and constants.

use std::cell::OnceCell;
use std::ops::Range;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::data::Data;
use super::gaps::Gaps;
use super::mentions::{Mentions, count_constants, repeated};
use super::neighbours::Neighbours;
use super::usage::{Usage, Usages, usages_of};
use crate::analysis::{Dependencies, Domains, normal_rules};
use crate::nested::NestedRule;
use crate::syntax::*;
use crate::text::{Diagnostic, Sources, Span};

pub struct Context<'a> {
    pub program: &'a Program,
    pub sources: &'a Sources,
    /// The warnings of a translation do without it.
    normal: OnceCell<NormalRules>,
    pub query: Option<Rule>,
    pub usages: Usages,
    pub neighbours: Neighbours,
    pub gaps: Gaps<'a>,
    /// The constants that `#const` or a `#program` parameter replaces.
    pub replaced_constants: NameSet,
    /// For each constant, how many statements mention it.
    mentions: OnceCell<Mentions>,
    vocabulary: OnceCell<Vec<Predicate>>,
    data: Option<Data<'a>>,
    /// `Values::of` fills it.
    pub values: OnceCell<Values>,
}

/// What each argument can hold.
pub struct Values {
    pub domains: Domains,
    /// The normal rules, with `_` for each constant that may be given a value.
    pub rules: Vec<NestedRule>,
}

struct NormalRules {
    rules: Vec<NestedRule>,
    dependencies: Dependencies,
    /// Where in `rules` each statement's are.
    by_origin: FxHashMap<Span, Range<usize>>,
}

impl NormalRules {
    fn new(rules: Vec<NestedRule>) -> NormalRules {
        NormalRules {
            dependencies: Dependencies::of(&rules),
            by_origin: ranges_by_origin(&rules),
            rules,
        }
    }
}

impl<'a> Context<'a> {
    pub fn new(program: &'a Program, sources: &'a Sources, neighbours: Neighbours) -> Self {
        let query = program.query.as_ref().map(Query::as_constraint);
        let usages = usages_of(program);
        Context {
            program,
            sources,
            normal: OnceCell::new(),
            vocabulary: OnceCell::new(),
            data: Data::of(program),
            values: OnceCell::new(),
            replaced_constants: program.replaced_constants(),
            mentions: OnceCell::new(),
            query,
            neighbours: neighbours.seen_from(program, &usages),
            usages,
            gaps: Gaps::of(program, sources),
        }
    }

    /// For a caller that has them already.
    pub fn with_normal_rules(mut self, rules: Vec<NestedRule>) -> Self {
        self.normal = NormalRules::new(rules).into();
        self
    }

    fn normal(&self) -> &NormalRules {
        self.normal
            .get_or_init(|| NormalRules::new(normal_rules(self.program, self.program.rules())))
    }

    /// The rules in normal form, in the order of the statements that they come from.
    pub fn normal_rules(&self) -> &[NestedRule] {
        &self.normal().rules
    }

    /// The graph of the normal rules.
    pub fn dependencies(&self) -> &Dependencies {
        &self.normal().dependencies
    }

    /// The established predicates of the neighbours that the program lacks.
    pub fn vocabulary(&self) -> &[Predicate] {
        self.vocabulary.get_or_init(|| {
            self.neighbours
                .vocabulary(&self.usages)
                .into_iter()
                .cloned()
                .collect()
        })
    }

    /// Runs a lint on tables, if the program has both tables and rules.
    pub fn on_tables(&self, check: fn(&Data) -> Vec<Diagnostic>) -> Vec<Diagnostic> {
        self.data.as_ref().map(check).unwrap_or_default()
    }

    /// Whether the predicate may have atoms that the lints do not see. A table's rows change without the program.
    pub fn has_unseen_atoms(&self, predicate: &Predicate) -> bool {
        let tables = &self.program.tables;
        tables.iter().any(|it| it.predicate == *predicate) || self.gaps.may_mention(&predicate.name)
    }

    pub fn rules(&self) -> impl Iterator<Item = &'a Rule> {
        self.program.rules()
    }

    /// How many statements mention the constant.
    pub fn mentions(&self, constant: &Name) -> usize {
        self.all_mentions().get(constant).copied().unwrap_or(0)
    }

    fn all_mentions(&self) -> &Mentions {
        self.mentions.get_or_init(|| count_constants(self.program))
    }

    /// Those that `#const` defines, and some that several statements mention, here or in a file nearby.
    pub fn usual_constants(&self) -> impl Iterator<Item = &Name> {
        const MOST: usize = 500;
        let own = self
            .replaced_constants
            .iter()
            .chain(repeated(self.all_mentions()));
        own.take(MOST)
            .chain(self.neighbours.usual_constants().take(MOST))
    }

    /// By the program, by a statement that could not be read, or by a file nearby.
    pub fn may_be_defined(&self, predicate: &Predicate) -> bool {
        self.usages.get(predicate).is_some_and(Usage::is_defined)
            || self.gaps.may_mention(&predicate.name)
            || self.neighbours.define(predicate)
    }

    /// By a statement that could not be read, or by a file nearby.
    pub fn may_be_read_elsewhere(&self, predicate: &Predicate) -> bool {
        self.gaps.may_mention(&predicate.name) || self.neighbours.readers(predicate) > 0
    }

    /// The predicates that the program reads and that nothing defines. One that two files read is an input.
    pub fn dangling(&self) -> Vec<(&Predicate, &Usage)> {
        let is_dangling =
            |predicate| !self.may_be_defined(predicate) && self.neighbours.readers(predicate) < 2;
        self.usages
            .iter()
            .filter(|(predicate, _)| is_dangling(predicate))
            .collect()
    }

    /// The rules in normal form that together say what `rule` does.
    pub fn normal_form(&self, rule: &Rule) -> &[NestedRule] {
        let NormalRules {
            rules, by_origin, ..
        } = self.normal();
        &rules[by_origin.get(&rule.span).cloned().unwrap_or_default()]
    }

    /// All argument lists that the predicate can hold for, if this file tells.
    pub fn argument_lists_of(&self, predicate: &Predicate) -> Option<&[Vec<Term>]> {
        let lists = self.usages.get(predicate)?.argument_lists();
        lists.filter(|_| !self.has_unseen_atoms(predicate))
    }
}

fn ranges_by_origin(rules: &[NestedRule]) -> FxHashMap<Span, Range<usize>> {
    let mut ranges = FxHashMap::default();
    for (index, rule) in rules.iter().enumerate() {
        ranges.entry(rule.origin).or_insert(index..index).end = index + 1;
    }
    ranges
}

/// How often each name occurs, in the order of first occurrence.
pub type NameCounts<'t> = IndexMap<&'t Name, usize, FxBuildHasher>;

/// Counts the names that `name_of` finds in the terms, at any depth.
pub fn count_names<'t>(
    terms: impl Iterator<Item = &'t Term>,
    name_of: fn(&Term) -> Option<&Name>,
) -> NameCounts<'t> {
    let mut counts = NameCounts::default();
    for term in terms {
        term.walk(&mut |inner| {
            if let Some(name) = name_of(inner) {
                *counts.entry(name).or_default() += 1;
            }
        });
    }
    counts
}
