//! The facts among which the solver may choose.

use fastrand::Rng;
use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::kinds::{Kind, Kinds, Shape};
use crate::plain::{Atom, Term, Terms};
use crate::text::Span;

/// With more instances of one atom, or more facts in all, some are drawn.
const MAX_INSTANCES: usize = 700;
const MAX_FACTS: usize = 2500;
/// Of the constants that the programs name for one kind.
const MAX_SYMBOLS: usize = 12;
/// How deep function terms are built where a rule has only a variable.
const MAX_DEPTH: usize = 2;
const MAX_RANGE_END: i32 = 12;
/// Of an instance's facts, so many are changed at a time.
const CHANGED_FACTS: usize = 40;

#[derive(Clone, Default)]
pub struct Scope {
    pub fixed: Vec<Atom>,
    pub open: Vec<Atom>,
    /// Some facts over its objects had to be left out.
    pub is_sample: bool,
}

struct ScopeBuilder<'a> {
    kinds: &'a Kinds,
    size_of: &'a mut dyn FnMut(usize, &mut Rng) -> usize,
    /// Whether the constants are drawn, or are the first ones.
    draws_constants: bool,
    random: &'a mut Rng,
    /// By the kind, without function terms.
    values: FxHashMap<usize, Vec<Term>>,
    is_sample: bool,
}

impl Scope {
    pub fn of_facts(facts: &[Atom]) -> Scope {
        Scope {
            fixed: facts.to_vec(),
            ..Scope::default()
        }
    }

    /// The instances of the `patterns` over so many objects of each kind, and over the first constants of each.
    pub fn even(size: usize, patterns: &[Atom], kinds: &Kinds, random: &mut Rng) -> Scope {
        ScopeBuilder::new(kinds, &mut |_, _| size, false, random).build(patterns)
    }

    /// With up to `most` objects of each kind in the `focus`, and few of the others.
    pub fn uneven(
        focus: &IndexSet<usize>,
        most: usize,
        patterns: &[Atom],
        kinds: &Kinds,
        random: &mut Rng,
    ) -> Scope {
        let size_of = &mut |kind, random: &mut Rng| match focus.contains(&kind) {
            true => [1, 2, 3.min(most), most, most][random.usize(..5)],
            false => random.usize(1..=2),
        };
        Scope {
            is_sample: true,
            ..ScopeBuilder::new(kinds, size_of, true, random).build(patterns)
        }
    }

    /// Any part of the instance.
    pub fn parts_of(instance: &[Atom]) -> Scope {
        Scope {
            open: instance.to_vec(),
            ..Scope::default()
        }
    }

    /// Some facts of the instance may go, and each of those may come with one value changed.
    pub fn near(instance: &[Atom], random: &mut Rng) -> Scope {
        let mut fixed = instance.to_vec();
        random.shuffle(&mut fixed);
        let mut open =
            IndexSet::<Atom>::from_iter(fixed.split_off(fixed.len().saturating_sub(CHANGED_FACTS)));
        for place in 0..open.len() {
            let fact = open[place].clone();
            let alike = Vec::from_iter(
                instance
                    .iter()
                    .filter(|other| other.predicate() == fact.predicate()),
            );
            let other = alike[random.usize(..alike.len())];
            let mut changed = fact.clone();
            change_one(changed.arguments_mut(), &other.arguments, random);
            open.insert(changed);
        }
        Scope {
            fixed,
            open: open.into_iter().collect(),
            is_sample: true,
        }
    }

    /// Whether each set of facts that `other` allows is one of its own.
    pub fn covers(&self, other: &Scope) -> bool {
        let open = FxHashSet::from_iter(&self.open);
        self.fixed == other.fixed && other.open.iter().all(|fact| open.contains(fact))
    }

    /// The fixed facts, and the open ones with these numbers.
    pub fn instance(&self, given: &[usize]) -> Vec<Atom> {
        let open = given.iter().map(|&number| &self.open[number]);
        self.fixed.iter().chain(open).cloned().collect()
    }
}

/// One value becomes its neighbour, or what `others` have in its place.
fn change_one(values: &mut [Term], others: &[Term], random: &mut Rng) {
    if values.is_empty() || values.len() != others.len() {
        return;
    }
    let place = random.usize(..values.len());
    match &mut values[place] {
        Term::Integer(number) if random.bool() => {
            *number = number.saturating_add(if random.bool() { 1 } else { -1 })
        }
        Term::Function(function) if random.bool() => {
            change_one(&mut function.arguments, others[place].subterms(), random)
        }
        value => *value = others[place].clone(),
    }
}

impl<'a> ScopeBuilder<'a> {
    fn new(
        kinds: &'a Kinds,
        size_of: &'a mut dyn FnMut(usize, &mut Rng) -> usize,
        draws_constants: bool,
        random: &'a mut Rng,
    ) -> Self {
        ScopeBuilder {
            kinds,
            size_of,
            draws_constants,
            random,
            values: FxHashMap::default(),
            is_sample: false,
        }
    }

    fn build(mut self, patterns: &[Atom]) -> Scope {
        let mut facts = IndexSet::new();
        for pattern in patterns {
            for arguments in self.argument_lists(
                &pattern.arguments,
                self.kinds.columns(&pattern.predicate()),
                MAX_DEPTH,
            ) {
                let mut fact = Atom::new(pattern.name.clone(), arguments, Span::default());
                fact.negated = pattern.negated;
                facts.insert(fact);
            }
        }
        let mut open = Vec::from_iter(facts);
        if open.len() > MAX_FACTS {
            open = self.random.choose_multiple(open, MAX_FACTS);
            self.is_sample = true;
        }
        Scope {
            fixed: Vec::new(),
            open,
            is_sample: self.is_sample,
        }
    }

    fn argument_lists(
        &mut self,
        patterns: &[Term],
        kinds: &[usize],
        depth: usize,
    ) -> Vec<Vec<Term>> {
        let options = Vec::from_iter(
            patterns
                .iter()
                .zip(kinds)
                .map(|(pattern, &kind)| self.instances(pattern, kind, depth)),
        );
        let count = options
            .iter()
            .fold(1, |count: usize, own| count.saturating_mul(own.len()));
        self.is_sample |= count > MAX_INSTANCES;
        let mut lists = Vec::new();
        for mut number in 0..count.min(MAX_INSTANCES) {
            let mut list = Vec::new();
            for own in &options {
                let place = if count > MAX_INSTANCES {
                    self.random.usize(..own.len())
                } else {
                    number % own.len()
                };
                list.push(own[place].clone());
                number /= own.len();
            }
            lists.push(list);
        }
        lists
    }

    fn instances(&mut self, pattern: &Term, kind: usize, depth: usize) -> Vec<Term> {
        let shapes = &self.kinds.get(kind).shapes;
        match pattern {
            _ if pattern.is_ground() && pattern.is_total() => vec![pattern.clone()],
            Term::Function(function) => {
                let parts = &shapes[&Shape::of(function)];
                let lists = self
                    .argument_lists(&function.arguments, parts, depth)
                    .into_iter();
                lists
                    .map(|list| Term::function(function.functor.clone(), list, Span::default()))
                    .collect()
            }
            _ => {
                let mut values = self.plain_values(kind, depth == 0);
                for Shape(function) in shapes.keys().filter(|_| depth > 0) {
                    let any = Term::Function(Box::new(function.clone()));
                    values.extend(self.instances(&any, kind, depth - 1));
                }
                values
            }
        }
    }

    /// A kind that the rules only ever take apart has none, unless nothing else is left.
    fn plain_values(&mut self, kind: usize, is_needed: bool) -> Vec<Term> {
        let (kind, own) = (self.kinds.root(kind), self.kinds.get(kind));
        let is_plain = own.is_computed
            || !own.numbers.is_empty()
            || !own.symbols.is_empty()
            || !own.seen.is_empty();
        if !own.shapes.is_empty() && !is_plain && !is_needed {
            return Vec::new();
        }
        if !self.values.contains_key(&kind) {
            let size = (self.size_of)(kind, self.random);
            let mut values = objects(own, size);
            values.extend(self.constants(own, size));
            self.values.insert(kind, values.into_iter().collect());
        }
        self.values[&kind].clone()
    }

    /// A number comes with its neighbours, so that a comparison with it can go either way.
    fn constants(&mut self, kind: &Kind, size: usize) -> Vec<Term> {
        let mut symbols = Vec::from_iter(kind.symbols.iter().cloned());
        let mut numbers = Vec::from_iter(kind.numbers.iter().copied());
        numbers.retain(|number| {
            !kind.ends_range || number.abs_diff(0) <= MAX_RANGE_END.unsigned_abs()
        });
        if self.draws_constants {
            self.random.shuffle(&mut symbols);
            self.random.shuffle(&mut numbers);
            numbers.truncate(self.random.usize(..=2));
            numbers.extend((kind.is_computed && self.random.u8(..4) == 0).then_some(0));
        } else {
            numbers.truncate(size.div_ceil(2));
        }
        symbols.truncate(MAX_SYMBOLS.min(4 * size));
        let spread = i32::from(size > 1 || self.draws_constants);
        let around = |number: i32| number.saturating_sub(spread)..=number.saturating_add(spread);
        let zero = (kind.is_computed && size > 2).then_some(0);
        symbols.extend(
            numbers
                .into_iter()
                .flat_map(around)
                .chain(zero)
                .map(Term::Integer),
        );
        symbols
    }
}

/// The least of the user's own values, and then numbers.
fn objects(kind: &Kind, size: usize) -> IndexSet<Term> {
    let mut seen = Vec::from_iter(&kind.seen);
    seen.sort_by_key(|value| value.value());
    let mut objects = IndexSet::new();
    for value in seen.into_iter().cloned().chain((1..).map(Term::Integer)) {
        if objects.len() >= size {
            break;
        }
        objects.insert(value);
    }
    objects
}
