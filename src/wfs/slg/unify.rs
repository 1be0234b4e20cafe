//! Unification of interned terms, with the occurs check and without recursion.
//!
//! Terms share their subterms, so no walk here enters the same one again and again.

use std::hash::Hash;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use crate::store::{Shape, Stop, Value, Values};

/// Rebuilding a node costs about this many steps of a join.
const NODE_STEPS: usize = 4;

/// Most walks are over before they have met this many compound terms, and then a map would only cost time.
const UNRECORDED_VISITS: usize = 16;

/// The results for the subterms that a walk has been to, apart from the first few.
struct Visited<K, V> {
    count: usize,
    results: FxHashMap<K, V>,
}

impl<K: Eq + Hash, V: Copy> Visited<K, V> {
    fn new() -> Self {
        Visited {
            count: 0,
            results: FxHashMap::default(),
        }
    }

    fn result(&self, key: &K) -> Option<V> {
        self.results.get(key).copied()
    }

    fn record(&mut self, key: K, result: V) {
        self.count += 1;
        if self.count > UNRECORDED_VISITS {
            self.results.insert(key, result);
        }
    }
}

pub fn variables(count: usize, values: &mut Values) -> Result<Vec<Value>, Stop> {
    (0..count as u32)
        .map(|number| values.intern(Shape::Variable(number), &[]))
        .collect()
}

enum Replacement {
    Final(Value),
    /// Its own variables are replaced in turn.
    Open(Value),
}

enum Visit {
    Enter(Value),
    /// The arguments of this term have been rebuilt.
    Leave(Value),
}

fn replace_variables(
    term: Value,
    values: &mut Values,
    mut replace: impl FnMut(u32, &mut Values) -> Result<Replacement, Stop>,
) -> Result<Value, Stop> {
    if values.is_ground(term) {
        return Ok(term);
    }
    let mut pending: SmallVec<[Visit; 16]> = smallvec![Visit::Enter(term)];
    let mut built = SmallVec::<[Value; 16]>::new();
    let mut visited = Visited::new();
    while let Some(visit) = pending.pop() {
        values.meter.step(NODE_STEPS)?;
        match visit {
            Visit::Enter(term) if values.is_ground(term) => built.push(term),
            Visit::Enter(term) => {
                if let Shape::Variable(number) = values.shape(term) {
                    match replace(number, values)? {
                        Replacement::Final(value) => built.push(value),
                        Replacement::Open(value) => pending.push(Visit::Enter(value)),
                    }
                } else if let Some(rebuilt) = visited.result(&term) {
                    built.push(rebuilt);
                } else {
                    pending.push(Visit::Leave(term));
                    pending.extend(
                        values
                            .arguments(term)
                            .iter()
                            .rev()
                            .copied()
                            .map(Visit::Enter),
                    );
                }
            }
            Visit::Leave(term) => {
                let first = built.len() - values.arguments(term).len();
                let rebuilt = values.intern(values.shape(term), &built[first..])?;
                built.truncate(first);
                built.push(rebuilt);
                visited.record(term, rebuilt);
            }
        }
    }
    Ok(built[0])
}

/// Renumbers the variables in order of appearance, starting at `*next`, which moves past them.
pub fn rename(term: Value, next: &mut u32, values: &mut Values) -> Result<Value, Stop> {
    let mut numbers = FxHashMap::default();
    let first = *next;
    replace_variables(term, values, |number, values| {
        let fresh = first + numbers.len() as u32;
        let number = *numbers.entry(number).or_insert(fresh);
        *next = first + numbers.len() as u32;
        values
            .intern(Shape::Variable(number), &[])
            .map(Replacement::Final)
    })
}

#[derive(Default)]
pub struct Unifier {
    bindings: FxHashMap<u32, Value>,
}

impl Unifier {
    fn follow(&self, mut term: Value, values: &Values) -> Value {
        while let Shape::Variable(number) = values.shape(term)
            && let Some(&bound) = self.bindings.get(&number)
        {
            term = bound;
        }
        term
    }

    pub fn unify(&mut self, left: &[Value], right: &[Value], values: &Values) -> bool {
        let mut pending: SmallVec<[(Value, Value); 8]> = pairs(left, right).collect();
        let mut visited = Visited::new();
        while let Some((left, right)) = pending.pop() {
            let (left, right) = (self.follow(left, values), self.follow(right, values));
            if left == right || visited.result(&(left, right)).is_some() {
                continue;
            }
            match (values.shape(left), values.shape(right), left, right) {
                (Shape::Variable(number), _, variable, term)
                | (_, Shape::Variable(number), term, variable) => {
                    if self.occurs(variable, term, values) {
                        return false;
                    }
                    self.bindings.insert(number, term);
                }
                _ => {
                    let are_ground = values.is_ground(left) && values.is_ground(right);
                    if are_ground || !have_same_functor(left, right, values) {
                        return false;
                    }
                    visited.record((left, right), ());
                    pending.extend(pairs(values.arguments(left), values.arguments(right)));
                }
            }
        }
        true
    }

    fn occurs(&self, variable: Value, term: Value, values: &Values) -> bool {
        let mut pending: SmallVec<[Value; 8]> = smallvec![term];
        let mut visited = Visited::new();
        while let Some(term) = pending.pop() {
            let term = self.follow(term, values);
            if term == variable {
                return true;
            }
            if !values.is_ground(term) && visited.result(&term).is_none() {
                visited.record(term, ());
                pending.extend_from_slice(values.arguments(term));
            }
        }
        false
    }

    pub fn apply(&self, term: Value, values: &mut Values) -> Result<Value, Stop> {
        replace_variables(term, values, |number, values| {
            match self.bindings.get(&number) {
                Some(&bound) => Ok(Replacement::Open(bound)),
                None => values
                    .intern(Shape::Variable(number), &[])
                    .map(Replacement::Final),
            }
        })
    }
}

/// Whether `instance` is an instance of `general`.
pub fn subsumes(general: Value, instance: Value, values: &Values) -> bool {
    let mut bindings = FxHashMap::default();
    let mut pending = vec![(general, instance)];
    let mut visited = Visited::new();
    while let Some(pair @ (general, instance)) = pending.pop() {
        if let Shape::Variable(number) = values.shape(general) {
            if *bindings.entry(number).or_insert(instance) != instance {
                return false;
            }
        } else if values.is_ground(general) {
            if general != instance {
                return false;
            }
        } else if visited.result(&pair).is_none() {
            if !have_same_functor(general, instance, values) {
                return false;
            }
            visited.record(pair, ());
            pending.extend(pairs(values.arguments(general), values.arguments(instance)));
        }
    }
    true
}

fn have_same_functor(left: Value, right: Value, values: &Values) -> bool {
    values.shape(left) == values.shape(right)
        && values.arguments(left).len() == values.arguments(right).len()
}

fn pairs(left: &[Value], right: &[Value]) -> impl Iterator<Item = (Value, Value)> {
    left.iter().copied().zip(right.iter().copied())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::plain::Names;
    use crate::store::Limits;

    fn values() -> Values {
        Values::new(&Names::default().lists(), &Limits::default())
    }

    /// A full binary tree with 2^100 leaves.
    fn tree(leaf: Value, values: &mut Values) -> Value {
        (0..100).fold(leaf, |below, _| values.tuple(&[below, below]).unwrap())
    }

    #[test]
    fn shared_subterms_are_walked_once() {
        let values = &mut values();
        let [x, y] = variables(2, values).unwrap()[..] else {
            unreachable!()
        };
        let [of_x, of_y, of_zero] = [x, y, Value::ZERO].map(|leaf| tree(leaf, values));
        assert_eq!(rename(of_y, &mut 0, values), Ok(of_x));
        assert!(subsumes(of_x, of_zero, values));
        assert!(!subsumes(of_zero, of_x, values));
        assert!(Unifier::default().unify(&[y], &[of_x], values));
        assert!(!Unifier::default().unify(&[x], &[of_x], values));
        let mut unifier = Unifier::default();
        assert!(unifier.unify(&[of_x, of_y], &[of_y, of_zero], values));
        assert_eq!(unifier.apply(of_x, values), Ok(of_zero));
        assert_eq!(self::values().import(of_zero, values).map(|_| ()), Ok(()));
    }

    #[test]
    fn bindings_that_double_a_term_are_applied_once() {
        let values = &mut values();
        let chain = variables(101, values).unwrap();
        let doubled: Vec<Value> = chain[..100]
            .iter()
            .map(|&below| values.tuple(&[below, below]).unwrap())
            .collect();
        let mut unifier = Unifier::default();
        assert!(unifier.unify(&chain[1..], &doubled, values));
        assert_eq!(
            unifier.apply(chain[100], values),
            Ok(tree(chain[0], values))
        );
    }
}
