//! Which arguments of predicates the rules join, which constants they meet there, and which they compute with.

use indexmap::IndexSet;
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::nested::NestedRule;
use crate::plain::{
    AggregateFunction, Atom, Atoms, Head, Literal, Predicate, Term, Terms, Use, Variable,
};
use crate::text::Span;

/// A predicate, and a place in it from 0.
pub type Column = (Predicate, usize);

/// Columns that are joined form a group, which goes by a number.
pub struct Columns {
    columns: IndexSet<Column>,
    groups: Vec<usize>,
    /// The ground terms that the rules have in a column, or compare it with, each with its rule.
    named: Vec<(usize, Term, Span)>,
    /// The rule that needs numbers there.
    numeric: FxHashMap<usize, Span>,
    numeric_in_some_rows: Vec<Selection>,
    /// The rule that orders its values.
    ordered: FxHashMap<usize, Span>,
    /// The groups in which some rule tests two values for equality.
    compared: FxHashSet<usize>,
}

/// A place in the rows that an atom's constants pick.
pub struct Selection {
    pub atom: Atom,
    pub place: usize,
    pub rule: Span,
}

/// A place of an atom in a rule.
struct Occurrence<'a> {
    atom: &'a Atom,
    column: usize,
    term: &'a Term,
    is_derived: bool,
}

impl Occurrence<'_> {
    /// The atom has a constant, so it may pick a few rows of a column that holds several sorts.
    fn is_selective(&self) -> bool {
        self.atom.arguments.iter().any(Term::is_ground)
    }
}

impl Columns {
    pub fn of(rules: &[NestedRule]) -> Columns {
        let mut columns = IndexSet::new();
        let by_rule = Vec::from_iter(rules.iter().map(|rule| occurrences(rule, &mut columns)));
        let (mut sets, mut named) = (UnionFind::new(columns.len()), Vec::new());
        let mut compared = Vec::new();
        for (rule, occurrences) in rules.iter().zip(&by_rule) {
            let mut read = FxHashSet::default();
            let variables = occurrences
                .iter()
                .filter(|it| !it.is_derived && it.term.as_variable().is_some());
            compared.extend(
                variables
                    .filter(|it| !read.insert(it.term))
                    .map(|it| it.column),
            );
            let mut first_columns: FxHashMap<&Term, usize> = FxHashMap::default();
            for occurrence in occurrences {
                match occurrence.term {
                    Term::Variable(_) => {
                        _ = sets.union(
                            occurrence.column,
                            *first_columns
                                .entry(occurrence.term)
                                .or_insert(occurrence.column),
                        )
                    }
                    term if term.is_ground() => {
                        named.push((occurrence.column, term.clone(), rule.origin))
                    }
                    _ => {}
                }
            }
            for link in rule
                .body_literals()
                .flat_map(Literal::simple_literals)
                .flat_map(|it| it.links())
            {
                for link in [link, link.mirrored()]
                    .into_iter()
                    .filter(|it| it.relation.is_equality())
                {
                    match (first_columns.get(link.left), first_columns.get(link.right)) {
                        (Some(&one), Some(&other)) => {
                            sets.union(one, other);
                            compared.push(one);
                        }
                        (Some(&one), None) if link.right.is_ground() => {
                            named.push((one, link.right.clone(), rule.origin))
                        }
                        _ => {}
                    }
                }
            }
        }
        let groups = sets.into_labeling();
        compared.extend(named.iter().map(|(column, ..)| column));
        let numeric = columns_behind(numeric_variables, rules, &by_rule);
        Columns {
            numeric_in_some_rows: numeric_selections(&numeric, &columns, rules, &by_rule),
            compared: compared.into_iter().map(|column| groups[column]).collect(),
            groups,
            numeric,
            ordered: columns_behind(ordered_variables, rules, &by_rule),
            columns,
            named,
        }
    }

    /// `None` if no rule compares the column's values with anything.
    pub fn group(&self, column: &Column) -> Option<usize> {
        Some(self.groups[self.columns.get_index_of(column)?])
            .filter(|group| self.compared.contains(group))
    }

    /// Each after its group, and before its rule.
    pub fn named(&self) -> impl Iterator<Item = (usize, &Term, Span)> {
        self.named
            .iter()
            .map(|(column, term, rule)| (self.groups[*column], term, *rule))
    }

    /// A rule that takes the least or the greatest of the column's values, or compares them by their order.
    pub fn ordering_rule(&self, column: &Column) -> Option<Span> {
        self.ordered
            .get(&self.columns.get_index_of(column)?)
            .copied()
    }

    /// A rule that adds up the column's values, computes with them, or compares them with a number.
    pub fn computing_rule(&self, column: &Column) -> Option<Span> {
        self.numeric
            .get(&self.columns.get_index_of(column)?)
            .copied()
    }

    /// Where the rules need numbers only in the rows that have certain constants.
    pub fn numeric_selections(&self) -> &[Selection] {
        &self.numeric_in_some_rows
    }
}

fn numeric_selections(
    numeric: &FxHashMap<usize, Span>,
    columns: &IndexSet<Column>,
    rules: &[NestedRule],
    by_rule: &[Vec<Occurrence>],
) -> Vec<Selection> {
    let mut selections = Vec::new();
    for (rule, occurrences) in rules.iter().zip(by_rule) {
        let operands = numeric_variables(rule);
        for read in occurrences
            .iter()
            .filter(|it| !it.is_derived && it.is_selective())
        {
            let Some(variable) = read.term.as_variable() else {
                continue;
            };
            let mut heads = occurrences
                .iter()
                .filter(|it| it.is_derived && it.term == read.term);
            let needing = match operands.contains(variable) {
                true => Some(rule.origin),
                false => heads.find_map(|head| numeric.get(&head.column).copied()),
            };
            selections.extend(needing.map(|rule| Selection {
                atom: read.atom.clone(),
                place: columns[read.column].1,
                rule,
            }));
        }
    }
    selections
}

fn occurrences<'a>(rule: &'a NestedRule, columns: &mut IndexSet<Column>) -> Vec<Occurrence<'a>> {
    let mut found = Vec::new();
    rule.each_atom(&mut |atom: &'a Atom, role| {
        for (place, term) in atom.arguments.iter().enumerate() {
            found.push(Occurrence {
                atom,
                column: columns.insert_full((atom.predicate(), place)).0,
                term,
                is_derived: role == Use::Derived,
            });
        }
    });
    found
}

/// The columns whose values reach the picked variables of some rule, each with that rule.
fn columns_behind(
    pick: fn(&NestedRule) -> IndexSet<Variable>,
    rules: &[NestedRule],
    by_rule: &[Vec<Occurrence>],
) -> FxHashMap<usize, Span> {
    let mut sources: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
    let mut pending = Vec::new();
    for (rule, occurrences) in rules.iter().zip(by_rule) {
        let operands = pick(rule);
        for read in occurrences
            .iter()
            .filter(|it| !it.is_derived && !it.is_selective())
        {
            if read
                .term
                .as_variable()
                .is_some_and(|it| operands.contains(it))
            {
                pending.push((read.column, rule.origin));
            }
            for head in occurrences
                .iter()
                .filter(|it| it.is_derived && it.term == read.term)
            {
                sources.entry(head.column).or_default().push(read.column);
            }
        }
    }
    let mut numeric = FxHashMap::default();
    while let Some((column, rule)) = pending.pop() {
        numeric.entry(column).or_insert(rule);
        pending.extend(
            sources
                .remove(&column)
                .into_iter()
                .flatten()
                .map(|source| (source, rule)),
        );
    }
    numeric
}

fn numeric_variables(rule: &NestedRule) -> IndexSet<Variable> {
    let mut operands: Vec<&Term> = Vec::new();
    rule.each_subterm(&mut |term| {
        if term.is_computed() {
            operands.extend(term.subterms());
        }
    });
    match rule.head.as_flat() {
        Some(Head::Choice(choice)) => operands.extend(choice.bounds.terms()),
        head => operands.extend(head.and_then(Head::as_cost).map(|cost| &cost.weight)),
    }
    for literal in rule.body_literals() {
        if let Literal::Aggregate(aggregate) = literal
            && !matches!(
                aggregate.function,
                AggregateFunction::Min | AggregateFunction::Max
            )
        {
            operands.extend(aggregate.bounds.terms());
            let weights = aggregate.elements.iter().filter_map(|it| it.tuple.first());
            operands.extend(weights.filter(|_| aggregate.function != AggregateFunction::Count));
        }
        for link in literal.links().filter(|link| !link.relation.is_equality()) {
            if [link.left, link.right]
                .iter()
                .any(|side| side.is_arithmetic() || side.value().is_some())
            {
                operands.extend([link.left, link.right]);
            }
        }
    }
    operands
        .into_iter()
        .filter_map(Term::as_variable)
        .cloned()
        .collect()
}

fn ordered_variables(rule: &NestedRule) -> IndexSet<Variable> {
    let mut operands: Vec<&Term> = Vec::new();
    for literal in rule.body_literals() {
        if let Literal::Aggregate(aggregate) = literal
            && matches!(
                aggregate.function,
                AggregateFunction::Min | AggregateFunction::Max
            )
        {
            operands.extend(aggregate.elements.iter().filter_map(|it| it.tuple.first()));
        }
        let links = literal
            .simple_literals()
            .into_iter()
            .flat_map(|it| it.links());
        operands.extend(
            links
                .filter(|link| !link.relation.is_equality())
                .flat_map(|link| [link.left, link.right]),
        );
    }
    operands
        .into_iter()
        .filter_map(Term::as_variable)
        .cloned()
        .collect()
}
