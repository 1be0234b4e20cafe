//! A lower bound on a cost, from sets of its literals of which one must be paid (the algorithm OLL).
//!
//! The search assumes that nothing more is paid. A core of those assumptions raises the bound by its least weight,
//! and is replaced by a count that charges again for each further literal of the core that holds.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::stability::StableSolver;
use crate::sat::{Outcome, Sat};
use crate::store::{Cancelled, Lit, Weighted};

/// The effort that may go into dropping one literal from a core.
const SHRINKING_EFFORT: u64 = 20_000;

/// Every answer set costs at least `lower` plus the charges that hold in it.
pub struct Cores {
    pub lower: i64,
    charges: IndexMap<Lit, i64, FxBuildHasher>,
    /// Lighter charges are not assumed away yet.
    least_weight: i64,
    /// By the literal of a count, the count that is one higher. It is made once that literal is in a core.
    higher_counts: FxHashMap<Lit, CoreCount>,
    /// They wait for the next answer set, so that the cores up to it are small and apart.
    waiting: Vec<CoreCount>,
}

/// A charge for when at least `least` of the literals hold.
struct CoreCount {
    literals: Vec<Lit>,
    least: i64,
    weight: i64,
}

impl Cores {
    pub fn new(terms: &[Weighted], sat: &Sat) -> Cores {
        let (terms, lower) = sat.normalized(terms.iter().copied());
        let mut cores = Cores {
            lower,
            charges: terms.into_iter().collect(),
            least_weight: i64::MAX,
            higher_counts: FxHashMap::default(),
            waiting: Vec::new(),
        };
        cores.admit_lighter_charges();
        cores
    }

    /// One search. After a model, call `go_on`.
    pub fn step(
        &mut self,
        solver: &mut StableSolver,
        max_effort: u64,
    ) -> Result<Outcome, Cancelled> {
        let heavy = self
            .charges
            .iter()
            .filter(|charge| *charge.1 >= self.least_weight);
        let assumptions: Vec<Lit> = heavy.map(|(&literal, _)| !literal).collect();
        let outcome = solver.solve_within(&assumptions, max_effort)?;
        if outcome == Outcome::Refuted {
            let core = shrunk(solver, max_effort)?;
            self.pay(
                core.into_iter().map(|literal| !literal).collect(),
                &mut solver.sat,
            );
        }
        Ok(outcome)
    }

    /// Asks for more than the model that was just found.
    pub fn go_on(&mut self, sat: &mut Sat) {
        if self.waiting.is_empty() {
            self.admit_lighter_charges();
        }
        for count in std::mem::take(&mut self.waiting) {
            let name = sat.new_variable();
            sat.equate_sum(
                name,
                count.literals.iter().map(|&literal| (literal, 1)),
                count.least,
            );
            self.charges.insert(name, count.weight);
            if count.least < count.literals.len() as i64 {
                let least = count.least + 1;
                self.higher_counts
                    .insert(name, CoreCount { least, ..count });
            }
        }
    }

    /// Rules out each charge that would take the cost past `most`.
    pub fn harden(&mut self, most: i64, sat: &mut Sat) {
        let too_heavy = self
            .charges
            .extract_if(.., |_, weight| self.lower + *weight > most);
        for (literal, _) in too_heavy {
            sat.add([!literal]);
        }
    }

    fn admit_lighter_charges(&mut self) {
        let lighter = self
            .charges
            .values()
            .filter(|&&weight| weight < self.least_weight);
        self.least_weight = lighter.max().map_or(1, |&weight| (weight + 1) / 2);
    }

    /// One of the literals holds in every answer set.
    fn pay(&mut self, core: Vec<Lit>, sat: &mut Sat) {
        let weights = core.iter().map(|literal| self.charges[literal]);
        let weight = weights
            .min()
            .expect("there is an answer set, so no core is empty");
        self.lower += weight;
        for literal in &core {
            self.charges[literal] -= weight;
            self.waiting.extend(self.higher_counts.remove(literal));
        }
        self.charges.retain(|_, weight| *weight > 0);
        sat.add(core.iter().copied());
        if core.len() > 1 {
            self.waiting.push(CoreCount {
                literals: core,
                least: 2,
                weight,
            });
        }
    }
}

/// The core of the latest search, without the assumptions that quickly prove needless.
fn shrunk(solver: &mut StableSolver, max_effort: u64) -> Result<Vec<Lit>, Cancelled> {
    let (mut needed, mut untested) = (Vec::new(), solver.sat.core());
    while needed.len() + untested.len() > 1
        && solver.sat.effort() < max_effort
        && let Some(candidate) = untested.pop()
    {
        let allowed = solver.sat.effort() + SHRINKING_EFFORT;
        if solver.solve_within(&[&needed[..], &untested].concat(), allowed)? == Outcome::Refuted {
            let mut smaller = solver.sat.core();
            smaller.sort_unstable();
            untested.retain(|literal| smaller.binary_search(literal).is_ok());
        } else {
            needed.push(candidate);
        }
    }
    Ok([needed, untested].concat())
}
