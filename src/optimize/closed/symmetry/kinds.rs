//! The kinds of object that are guessed: the arguments and variables that the rules join.

use std::fmt;

use indexmap::{IndexMap, IndexSet};
use petgraph::unionfind::UnionFind;

use super::usage::{Holder, Naming, Obstacle, Usage};
use crate::analysis::{Predicates, Surface};
use crate::plain::{Atom, Atoms, Predicate, Program, Rule, Sign, Term, Terms, Variable};
use crate::text::Span;

/// A swap has three cases for each place of a kind in an atom.
const MAX_PLACES: usize = 3;

/// Without an obstacle, a renaming of its objects that keeps the relations and the namings maps answer sets to answer
/// sets of the same cost.
pub struct Kind {
    /// Each with the places that hold the objects, in an order that all kinds share. There is at least one.
    pub guesses: IndexMap<Predicate, Vec<usize>>,
    /// The first rule that guesses it.
    pub origin: Span,
    pub(super) relations: IndexSet<SettledRelation>,
    pub(super) namings: IndexSet<Naming>,
    pub obstacle: Option<Obstacle>,
}

/// A settled atom as some rule reads it. It has no arithmetic.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct SettledRelation {
    pub atom: Atom,
    /// The variables that stand for objects of the kind.
    pub objects: Vec<Term>,
    pub others: Vec<Term>,
}

pub fn kinds(program: &Program) -> Vec<Kind> {
    let rules = [
        Vec::from_iter(program.rules().cloned()),
        program.consistency_constraints(),
    ]
    .concat();
    let predicates = Predicates::of(&rules);
    let guesses = guesses(program, &predicates);
    let usage = Usage::of(&rules, &predicates, &Surface::of(program), program);
    let mut sets = UnionFind::new(usage.holders.len());
    for &(one, other) in &usage.joins {
        sets.union(one, other);
    }
    let roots = sets.into_labeling();
    let root_of = |holder: &Holder| Some(roots[usage.holders.get_index_of(holder)?]);

    let mut kinds: IndexMap<usize, Kind> = IndexMap::new();
    for (predicate, &origin) in &guesses {
        for place in 0..predicate.arity {
            if let Some(root) = root_of(&Holder::Argument(predicate.clone(), place)) {
                let kind = kinds.entry(root).or_insert_with(|| Kind::new(origin));
                kind.guesses
                    .entry(predicate.clone())
                    .or_default()
                    .push(place);
            }
        }
    }
    for (holder, obstacle) in &usage.obstacles {
        if let Some(kind) = kinds.get_mut(&roots[*holder]) {
            kind.obstacle.get_or_insert(*obstacle);
        }
    }
    for (holder, naming) in &usage.namings {
        if let Some(kind) = kinds.get_mut(&roots[*holder]) {
            kind.namings.insert(naming.clone());
        }
    }
    for (rule, atom) in &usage.settled_atoms {
        let root_of = |variable: &Variable| root_of(&Holder::Variable(*rule, variable.clone()));
        for root in IndexSet::<usize>::from_iter(atom.variables().iter().filter_map(root_of)) {
            if let Some(kind) = kinds.get_mut(&root) {
                let is_object = |variable: &Variable| root_of(variable) == Some(root);
                kind.relations.insert(SettledRelation::new(atom, is_object));
            }
        }
    }
    kinds.into_values().map(Kind::within_limits).collect()
}

/// The user's predicates that a choice, a disjunction or a cycle through `not` derives, each with its first such rule.
fn guesses(program: &Program, predicates: &Predicates) -> IndexMap<Predicate, Span> {
    let component = |atom: &Atom| predicates.dependencies.component(&atom.predicate());
    let denies_own_cycle = |rule: &Rule, head: &Atom| {
        let negative = rule.body.iter().filter(|it| it.sign() != Sign::Positive);
        negative
            .filter_map(|it| it.as_atom())
            .any(|atom| component(atom) == component(head))
    };
    let mut guesses = IndexMap::new();
    for rule in program
        .rules()
        .filter(|rule| rule.head.as_directive().is_none())
    {
        if rule
            .head
            .as_atom()
            .is_none_or(|head| denies_own_cycle(rule, head))
        {
            for atom in rule.derived_atoms() {
                guesses.entry(atom.predicate()).or_insert(rule.origin);
            }
        }
    }
    guesses.retain(|predicate, _| program.visible.contains_key(predicate));
    // Only a kind's first guess is compared, and the widest tells most objects apart: `in(I,B)` more than `open(B)`.
    guesses.sort_by(|one, _, other, _| other.arity.cmp(&one.arity));
    guesses
}

impl Kind {
    fn new(origin: Span) -> Kind {
        Kind {
            guesses: IndexMap::new(),
            origin,
            relations: IndexSet::new(),
            namings: IndexSet::new(),
            obstacle: None,
        }
    }

    fn within_limits(mut self) -> Kind {
        let in_relations = self.relations.iter().map(|it| it.objects.len());
        let mut widths = self.guesses.values().map(Vec::len).chain(in_relations);
        if widths.any(|width| width > MAX_PLACES) {
            self.obstacle.get_or_insert(Obstacle {
                reason: "an atom holds more than three of them",
                rule: self.origin,
            });
        }
        self
    }
}

impl SettledRelation {
    /// The variables are renamed, so that two readings of the same shape are equal.
    fn new(read: &Atom, is_object: impl Fn(&Variable) -> bool) -> SettledRelation {
        let (mut objects, mut others) = (Vec::new(), Vec::new());
        let mut renamed: IndexMap<Variable, Term> = IndexMap::new();
        let mut fresh = |is_object: bool| {
            let name = format!("V{}", objects.len() + others.len() + 1);
            let variable = Term::from(Variable::named(name.into(), read.span));
            if is_object { &mut objects } else { &mut others }.push(variable.clone());
            variable
        };
        let mut atom = read.clone();
        atom.replace_subterms(&mut |term| match term {
            Term::Variable(variable) => {
                let entry = renamed.entry(variable.clone());
                Some(entry.or_insert_with(|| fresh(is_object(variable))).clone())
            }
            _ => term.is_computed().then(|| fresh(false)),
        });
        SettledRelation {
            atom,
            objects,
            others,
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.guesses.first() {
            Some((predicate, places)) => write!(f, "argument {} of {predicate}", places[0] + 1),
            None => Ok(()),
        }
    }
}
