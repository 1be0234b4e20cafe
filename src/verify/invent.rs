//! Small random fact sets. They are instances of rule bodies, so that joins find something to match.

use std::ops::RangeInclusive;

use indexmap::IndexSet;

use crate::analysis::{Dependencies, Substitution, normal_rules};
use crate::nested::NestedRule;
use crate::plain::{Atom, Atoms, Term, Terms};
use crate::syntax;

const MAX_FACTS: usize = 12;
/// A set is made of the atoms of this many rule instances.
const INSTANCES: RangeInclusive<usize> = 1..=6;
/// Its values are the numbers from 1 to one of these, and this many of the program's constants.
const GREATEST_NUMBER: RangeInclusive<i32> = 2..=3;
const CONSTANTS: RangeInclusive<usize> = 0..=3;
/// A larger number is likely the end of a range, and facts with it would make the grounding large.
const MAX_CONSTANT: u32 = 999;
/// The chance of an atom to become a fact: if no rule derives it, and else in one set of three.
const INPUT_CHANCE: f64 = 0.7;
const DERIVED_CHANCES: [f64; 3] = [0.3, 0.0, 0.0];

pub struct Inventor {
    random: fastrand::Rng,
    /// For each rule, the atoms that facts may stand for.
    bodies: Vec<Vec<FactPattern>>,
    constants: IndexSet<Term>,
}

struct FactPattern {
    atom: Atom,
    is_derived: bool,
}

impl Inventor {
    pub fn new(program: &syntax::Program, includes_derived: bool, seed: u64) -> Self {
        let query = program.query.as_ref().map(syntax::Query::as_constraint);
        let rules = normal_rules(program, program.rules().chain(&query));
        let dependencies = Dependencies::of(rules.iter().filter(|rule| !rule.is_fact()));
        let mut bodies = Vec::new();
        for rule in &rules {
            let mut patterns = Vec::new();
            for (atom, _) in rule.atoms() {
                let is_derived = dependencies.is_derived(&atom.predicate());
                if includes_derived || !is_derived {
                    patterns.push(FactPattern {
                        atom: atom.clone(),
                        is_derived,
                    });
                }
            }
            if !patterns.is_empty() {
                bodies.push(patterns);
            }
        }
        Inventor {
            random: fastrand::Rng::with_seed(seed),
            bodies,
            constants: constants_in(&rules),
        }
    }

    pub fn facts(&mut self) -> Vec<Atom> {
        let random = &mut self.random;
        let mut pool: Vec<Term> = (1..=random.i32(GREATEST_NUMBER))
            .map(Term::Integer)
            .collect();
        let wanted = random.usize(CONSTANTS);
        pool.extend(random.choose_multiple(self.constants.iter().cloned(), wanted));
        let derived_chance = DERIVED_CHANCES[random.usize(..DERIVED_CHANCES.len())];
        let mut facts = IndexSet::new();
        for _ in 0..random.usize(INSTANCES) {
            let mut values = Substitution::default();
            for pattern in random.choice(&self.bodies).into_iter().flatten() {
                let chance = if pattern.is_derived {
                    derived_chance
                } else {
                    INPUT_CHANCE
                };
                if random.f64() < chance {
                    facts.insert(instance(&pattern.atom, &mut values, &pool, random));
                }
            }
        }
        let mut facts = Vec::from_iter(facts);
        random.shuffle(&mut facts);
        facts.truncate(MAX_FACTS);
        facts
    }
}

/// A number comes with its neighbours, so that a comparison with it can go either way.
fn constants_in(rules: &[NestedRule]) -> IndexSet<Term> {
    let mut constants = IndexSet::new();
    rules.each_subterm(&mut |term| match term {
        Term::Integer(number) if number.unsigned_abs() <= MAX_CONSTANT => {
            constants.extend((number - 1..=number + 1).map(Term::Integer));
        }
        Term::Constant(_) | Term::String(_) => {
            constants.insert(term.clone());
        }
        _ => {}
    });
    constants
}

fn instance(
    atom: &Atom,
    values: &mut Substitution,
    pool: &[Term],
    random: &mut fastrand::Rng,
) -> Atom {
    let mut pick = || pool[random.usize(..pool.len())].clone();
    let mut fact = atom.clone();
    fact.replace_subterms(&mut |term| match term {
        Term::Variable(variable) => Some(
            values
                .entry(variable.clone())
                .or_insert_with(&mut pick)
                .clone(),
        ),
        Term::Anonymous | Term::MaxInt => Some(pick()),
        _ => term.is_computed().then(&mut pick),
    });
    fact
}
