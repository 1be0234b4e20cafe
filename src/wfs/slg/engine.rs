//! The state of a tabled evaluation: the compiled program and its tables.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::tables::{Statistics, Tables};
use crate::ground::{CompiledRule, Database, compile};
use crate::plain::{FreshVariables, Literal, Predicate, Program, Reach, Rule, Sign};
use crate::store::{Expression, Limits, Stop, Value, Values};
use crate::text::{Diagnostic, Span};

/// The rules of one predicate.
#[derive(Default)]
pub(super) struct Definition {
    /// Those with a ground head, by that head.
    pub(super) ground: FxHashMap<Vec<Value>, Vec<u32>>,
    pub(super) open: Vec<u32>,
    pub(super) all: Vec<u32>,
}

pub struct Engine {
    pub(super) database: Database,
    pub(super) rules: Rc<[CompiledRule]>,
    pub(super) definitions: FxHashMap<u32, Definition>,
    pub(super) tables: Tables,
    /// The rule that is running.
    pub(super) place: Span,
}

/// Why an evaluation ended early.
pub(super) enum EarlyEnd {
    Stop(Stop),
    /// This literal was selected with a variable in it.
    Floundered(Span),
}

impl From<Stop> for EarlyEnd {
    fn from(stop: Stop) -> EarlyEnd {
        EarlyEnd::Stop(stop)
    }
}

pub fn beyond_tabling(construct: &str, span: Span) -> Diagnostic {
    Diagnostic {
        help: vec!["use `--method remainder`".to_owned()],
        ..Diagnostic::unsupported(&format!("{construct} under `--method slg`"), span)
    }
}

impl Engine {
    /// `rules` are normal, and made for the evaluator. Constraints and costs among them play no part.
    pub fn new(program: &Program, rules: &[Rule], limits: &Limits) -> Result<Engine, Diagnostic> {
        let mut database = Database::with_facts(program, true, limits)?;
        let mut definitions: FxHashMap<u32, Definition> = FxHashMap::default();
        let mut compiled = Vec::new();
        for (index, rule) in (0..).zip(rules.iter().filter(|rule| rule.head.as_atom().is_some())) {
            let mut rule = rule.clone();
            let origin = rule.origin;
            FreshVariables::for_rule(&rule).name_anonymous(&mut rule, Reach::Global, origin);
            let is_beyond = |literal: &&Literal| {
                literal.as_simple().is_none() || literal.sign() == Sign::NotNot
            };
            if let Some(literal) = rule.body.iter().find(is_beyond) {
                return Err(beyond_tabling("aggregates or `not not`", literal.span()));
            }
            let rule = compile(&rule, &mut database)?;
            let definition = definitions.entry(rule.head.calls()[0].table).or_default();
            match rule.head.calls()[0]
                .arguments
                .iter()
                .map(Expression::as_value)
                .collect()
            {
                Some(head) => definition.ground.entry(head).or_default().push(index),
                None => definition.open.push(index),
            }
            definition.all.push(index);
            compiled.push(rule);
        }
        // Over a fixed set of terms there are only so many calls and answers.
        database.values.meter.may_not_end = compiled.iter().any(CompiledRule::makes_terms);
        Ok(Engine {
            database,
            rules: compiled.into(),
            definitions,
            tables: Tables::default(),
            place: Span::default(),
        })
    }

    /// The predicate and arguments of each head without variables.
    pub fn ground_heads(&self) -> Vec<(Predicate, Vec<Value>)> {
        let mut heads = Vec::new();
        for head in self.rules.iter().flat_map(|rule| rule.head.calls()) {
            if let Some(arguments) = head.arguments.iter().map(Expression::as_value).collect()
                && let Some((predicate, _)) = self.database.tables.get_index(head.table as usize)
            {
                heads.push((predicate.clone(), arguments));
            }
        }
        heads
    }

    pub fn values(&mut self) -> &mut Values {
        &mut self.database.values
    }

    pub fn statistics(self) -> Statistics {
        self.tables.statistics
    }
}
