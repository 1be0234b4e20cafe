//! Decides which ground instances of the source there are: from its facts upwards, or from its query downwards.

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::bindings::Bindings;
use super::circuit::Circuit;
use super::instances::{Halt, Instantiator, Purpose};
use super::rules::{SourceRule, with_single_choices};
use crate::analysis::Dependencies;
use crate::ground::{Call, Database, Listing, View, implied_rules};
use crate::nested::{NestedProgram, NestedRule};
use crate::plain::{Atom, Atoms, Use};
use crate::store::{Expression, Limits, Value};
use crate::text::{Diagnostic, Span};

#[derive(Clone, Copy, PartialEq)]
pub enum Start {
    /// All instances whose bodies can hold.
    FromFacts,
    /// The query's relevant subprogram (Definition 5.2 of Calimeri, Cozza, Ianni and Leone).
    FromQuery,
}

pub struct Instantiation {
    pub circuit: Circuit,
    pub listing: Listing,
    /// The least limit on atoms that would have allowed it.
    pub effort: usize,
}

pub fn instantiate(
    source: &NestedProgram,
    direction: Start,
    limits: &Limits,
) -> Result<Instantiation, Diagnostic> {
    let mut rules: Vec<NestedRule> = source.rules().flat_map(with_single_choices).collect();
    rules.extend(implied_rules(source).into_iter().map(NestedRule::from));
    let mut database = Database::with_facts(source, true, limits)?;
    database.values.meter.may_not_end = true;
    let mut this = Instantiator::new(database);
    match direction {
        Start::FromFacts => this.bottom_up(&rules)?,
        Start::FromQuery => this.top_down(&rules, source)?,
    }
    let directives = std::mem::take(&mut this.directives);
    let added = directives.add_to(&mut this.builder());
    added.map_err(|stop| {
        stop.at(
            rules.last().map_or(Span::default(), |rule| rule.origin),
            limits,
        )
    })?;
    let listing = this.listing(&View::of(source))?;
    Ok(Instantiation {
        circuit: this.circuit,
        listing,
        effort: this.database.values.meter.effort(),
    })
}

/// Some calls of some rules, by their table and, where they have no variable, by their arguments.
struct CallIndex<'r> {
    rules: &'r [SourceRule],
    by_atom: FxHashMap<CallKey, Vec<(usize, &'r Call)>>,
}

type CallKey = (u32, Option<Vec<Value>>);

impl<'r> CallIndex<'r> {
    fn new(rules: &'r [SourceRule], calls_of: impl Fn(&'r SourceRule) -> Vec<&'r Call>) -> Self {
        let mut by_atom: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (index, rule) in rules.iter().enumerate() {
            for call in calls_of(rule) {
                let ground = call.arguments.iter().map(Expression::as_value).collect();
                by_atom
                    .entry((call.table, ground))
                    .or_default()
                    .push((index, call));
            }
        }
        CallIndex { rules, by_atom }
    }
}

impl Instantiator {
    fn explain(&self, halt: Halt, rule: Span) -> Diagnostic {
        match halt {
            Halt::Stop(stop) => stop.at(rule, &self.database.values.meter.limits),
            Halt::Refusal(construct) => Diagnostic {
                help: Vec::new(),
                ..Diagnostic::unsupported(construct, rule)
            },
        }
    }

    fn compile(&mut self, rules: &[&NestedRule]) -> Result<Vec<SourceRule>, Diagnostic> {
        rules
            .iter()
            .map(|rule| SourceRule::new(rule, &mut self.database))
            .collect()
    }

    fn run(
        &mut self,
        rule: &SourceRule,
        given: &Bindings,
        purpose: Purpose,
    ) -> Result<(), Diagnostic> {
        self.rule(rule, given, purpose)
            .map_err(|halt| self.explain(halt, rule.span))
    }

    fn run_all<'r>(
        &mut self,
        rules: impl IntoIterator<Item = &'r SourceRule>,
        purpose: Purpose,
    ) -> Result<(), Diagnostic> {
        rules
            .into_iter()
            .try_for_each(|rule| self.run(rule, &Bindings::new(rule.slot_count), purpose))
    }

    /// For each call that matches the atom: its rule's number, and the values that the match gives.
    fn matches(
        &mut self,
        calls: &CallIndex,
        table: u32,
        arguments: &[Value],
    ) -> Result<Vec<(usize, Bindings)>, Diagnostic> {
        let mut found = Vec::new();
        let keys = [(table, Some(arguments.to_vec())), (table, None)];
        for &(index, call) in keys
            .iter()
            .filter_map(|key| calls.by_atom.get(key))
            .flatten()
        {
            let rule = &calls.rules[index];
            let bindings = Bindings::new(rule.slot_count).matching(
                &call.arguments,
                arguments,
                &mut self.database.values,
            );
            if let Some(bindings) = bindings.map_err(|stop| self.explain(stop.into(), rule.span))? {
                found.push((index, bindings));
            }
        }
        Ok(found)
    }

    /// Each component is run until its atoms stop changing, and then once more for its rules.
    fn bottom_up(&mut self, rules: &[NestedRule]) -> Result<(), Diagnostic> {
        for module in Dependencies::of(rules).modules() {
            let rules: Vec<&NestedRule> = module.rules.iter().map(|&index| &rules[index]).collect();
            let rereading: Vec<usize> = (0..rules.len())
                .filter(|&index| self.has_growing_elements(rules[index]))
                .collect();
            let rules = self.compile(&rules)?;
            if !module.predicates.is_empty() {
                self.saturate(&rules, &rereading)?;
            }
            let tables: Vec<u32> = module
                .predicates
                .into_iter()
                .map(|predicate| self.database.table_of(predicate))
                .collect();
            self.database.complete(&tables);
            self.run_all(&rules, Purpose::RecordRules)?;
        }
        Ok(())
    }

    fn has_growing_elements(&self, rule: &NestedRule) -> bool {
        let is_growing = |atom: &Atom| {
            let table = self.database.tables.get(&atom.predicate());
            table.is_none_or(|table| !table.is_complete)
        };
        let mut atoms = rule.atoms().into_iter();
        atoms.any(|(atom, role)| role == Use::Aggregated && is_growing(atom))
    }

    /// After a first round, only instances with a changed atom in the body can give something new.
    /// The `rereading` rules have such atoms in their elements, and are run in full whenever all else is at rest.
    fn saturate(&mut self, rules: &[SourceRule], rereading: &[usize]) -> Result<(), Diagnostic> {
        let readers = CallIndex::new(rules, |rule| rule.body.positive_calls());
        self.changed.clear();
        self.run_all(rules, Purpose::FindAtoms)?;
        while !self.changed.is_empty() {
            let mut starts = IndexSet::new();
            for (table, row) in std::mem::take(&mut self.changed) {
                let arguments = self.database.table(table).rows.row(row).to_vec();
                starts.extend(self.matches(&readers, table, &arguments)?);
            }
            for (index, given) in &starts {
                self.run(&rules[*index], given, Purpose::FindAtoms)?;
            }
            if self.changed.is_empty() {
                self.run_all(
                    rereading.iter().map(|&index| &rules[index]),
                    Purpose::FindAtoms,
                )?;
            }
        }
        Ok(())
    }

    fn top_down(&mut self, rules: &[NestedRule], source: &NestedProgram) -> Result<(), Diagnostic> {
        let (facts, rules): (Vec<&NestedRule>, Vec<&NestedRule>) =
            rules.iter().partition(|rule| rule.is_fact());
        let dependencies = Dependencies::of(rules.iter().copied());
        if let Some(&node) = dependencies
            .inconsistent_nodes(rules.iter().copied())
            .first()
        {
            let place = dependencies.odd_cycle(node).map(|cycle| cycle.span());
            let refusal = Halt::Refusal("an odd cycle in a source that does not ground");
            return Err(self.explain(refusal, place.unwrap_or_default()));
        }
        let (facts, rules) = (self.compile(&facts)?, self.compile(&rules)?);
        self.on_demand = rules
            .iter()
            .flat_map(SourceRule::derived_calls)
            .map(|call| call.table)
            .collect();
        let asked = View::of(source)
            .predicates()
            .first()
            .map(|predicate| self.database.table_of(predicate));
        self.database
            .complete(&(0..self.database.tables.len() as u32).collect::<Vec<_>>());
        let is_root = |rule: &&SourceRule| {
            rule.derived_calls()
                .iter()
                .all(|call| Some(call.table) == asked)
        };
        self.run_all(&facts, Purpose::FindAtoms)?;
        self.run_all(rules.iter().filter(is_root), Purpose::RecordRules)?;
        let heads = CallIndex::new(&rules, SourceRule::derived_calls);
        let mut seen = FxHashSet::default();
        while let Some((table, arguments)) = self.mentioned.pop() {
            if seen.insert((table, arguments.clone())) && Some(table) != asked {
                for (index, given) in self.matches(&heads, table, &arguments)? {
                    self.run(&rules[index], &given, Purpose::RecordRules)?;
                }
            }
        }
        Ok(())
    }

    fn listing(&self, view: &View) -> Result<Listing, Diagnostic> {
        let tables = view
            .predicates()
            .iter()
            .filter_map(|shown| self.database.tables.get_full(shown));
        let atoms = tables.flat_map(|(table, predicate, entry)| {
            (0..entry.rows.count())
                .map(move |row| (predicate, entry.rows.row(row), self.atom(table as u32, row)))
        });
        Listing::of_atoms(atoms, view, &self.database.values)
    }
}
