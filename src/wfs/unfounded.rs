//! Finds unfounded sets incrementally, with source pointers.
//!
//! Each atom on a positive cycle remembers one support that founds it. When supports go, only the atoms
//! that rested on them are looked at again.

use rustc_hash::FxHashMap;

use crate::analysis::{Components, Lists};
use crate::store::{Cancellation, Cancelled, GroundProgram, Lit, Weighted};

const NO_SOURCE: u32 = u32::MAX;
/// The source of an atom that needs none.
const GRANTED: u32 = u32::MAX - 1;

/// The strongly connected parts of the positive dependency graph.
pub struct Loops {
    pub components: Components,
    pub is_cyclic: Vec<bool>,
}

impl Loops {
    pub fn of(program: &GroundProgram, cancellation: &Cancellation) -> Result<Loops, Cancelled> {
        // A rule with several head atoms is a node of its own, which keeps the graph linear.
        let mut node_count = program.atom_count;
        let mut edges = Vec::new();
        for (_, rule) in program
            .rules()
            .filter(|(_, rule)| !rule.head.is_empty() && rule.positive_body().next().is_some())
        {
            cancellation.check()?;
            let mut from = rule.head[0].atom();
            if rule.head.len() > 1 {
                from = node_count as u32;
                node_count += 1;
                edges.extend(rule.head.iter().map(|head| (head.atom(), from)));
            }
            edges.extend(rule.positive_body().map(|atom| (from, atom)));
        }
        let components = Components::checked(node_count, &edges, || cancellation.check())?;
        let mut is_cyclic = vec![false; node_count];
        for &(from, to) in &edges {
            if components.together(from, to) {
                is_cyclic[from as usize] = true;
            }
        }
        Ok(Loops {
            components,
            is_cyclic,
        })
    }
}

#[derive(Clone)]
pub struct SourcePointers {
    heads: Vec<u32>,
    pub by_head: Lists,
    /// For each support, its positive body atoms in the head's component.
    pub inner_atoms: Lists,
    by_inner_atom: Lists,
    /// For each support, how many of its inner atoms have no source.
    missing: Vec<u32>,
    /// The supports that are sums. They can do without some of their literals.
    sums: FxHashMap<u32, SumSupport>,
    source: Vec<u32>,
    /// Atoms without a source that have not been looked at since they lost it.
    pub suspects: Vec<u32>,
}

#[derive(Clone)]
pub struct SumSupport {
    /// The positive atoms in the head's component.
    pub inner: Vec<Weighted>,
    pub outer: Vec<Weighted>,
    bound: i64,
}

impl SourcePointers {
    /// Each support is an atom on a cycle and a rule of `program` that has it in its head.
    pub fn new(program: &GroundProgram, loops: &Loops, supports: &[(u32, u32)]) -> SourcePointers {
        let each_inner = |visit: &mut dyn FnMut(u32, u32)| {
            for (support, &(head, rule)) in (0..).zip(supports) {
                program
                    .rule(rule)
                    .positive_body()
                    .filter(|&atom| loops.components.together(head, atom))
                    .for_each(|atom| visit(support, atom));
            }
        };
        let inner_atoms = Lists::new(supports.len(), each_inner);
        let mut sums = FxHashMap::default();
        for (support, &(head, rule)) in (0..).zip(supports) {
            if let Some(sum) = program.rule(rule).as_sum() {
                let (inner, outer) = sum.terms().partition(|(literal, _)| {
                    !literal.is_negative() && loops.components.together(head, literal.atom())
                });
                let bound = sum.bound;
                sums.insert(
                    support,
                    SumSupport {
                        inner,
                        outer,
                        bound,
                    },
                );
            }
        }
        SourcePointers {
            sums,
            heads: supports.iter().map(|support| support.0).collect(),
            by_head: Lists::new(program.atom_count, |add| {
                (0..)
                    .zip(supports)
                    .for_each(|(support, &(head, _))| add(head, support))
            }),
            by_inner_atom: Lists::new(program.atom_count, |add| {
                each_inner(&mut |support, atom| add(atom, support))
            }),
            missing: inner_atoms.iter().map(|atoms| atoms.len() as u32).collect(),
            inner_atoms,
            source: vec![NO_SOURCE; program.atom_count],
            suspects: (0..program.atom_count as u32)
                .filter(|&atom| loops.is_cyclic[atom as usize])
                .collect(),
        }
    }

    pub fn has_source(&self, atom: u32) -> bool {
        self.source[atom as usize] != NO_SOURCE
    }

    pub fn as_sum(&self, support: u32) -> Option<&SumSupport> {
        self.sums.get(&support)
    }

    /// Whether enough of the support's inner atoms have sources.
    #[inline]
    fn rests_on_sources(&self, support: u32, is_false: &impl Fn(Lit) -> bool) -> bool {
        let Some(sum) = self.as_sum(support) else {
            return self.missing[support as usize] == 0;
        };
        let founded = sum
            .inner
            .iter()
            .filter(|term| self.has_source(term.0.atom()));
        let mut needed = sum.bound;
        for &(_, weight) in founded.chain(&sum.outer).filter(|term| !is_false(term.0)) {
            needed -= weight;
            if needed <= 0 {
                return true;
            }
        }
        false
    }

    /// The atom is founded from now on, whatever its supports do.
    pub fn take_for_granted(&mut self, atom: u32) {
        if !self.has_source(atom) {
            for &dependent in &self.by_inner_atom[atom] {
                self.missing[dependent as usize] -= 1;
            }
        }
        self.source[atom as usize] = GRANTED;
    }

    /// The support can no longer found its atom, or it is a sum that has lost a literal.
    pub fn retract(&mut self, support: u32) {
        let mut next = self.suspects.len();
        self.drop_source(support);
        while let Some(&atom) = self.suspects.get(next) {
            next += 1;
            for place in 0..self.by_inner_atom[atom].len() {
                let dependent = self.by_inner_atom[atom][place];
                self.missing[dependent as usize] += 1;
                self.drop_source(dependent);
            }
        }
    }

    fn drop_source(&mut self, support: u32) {
        let head = self.heads[support as usize];
        if self.source[head as usize] == support {
            self.source[head as usize] = NO_SOURCE;
            self.suspects.push(head);
        }
    }

    /// Finds sources for the suspects, and returns those that have none. Together they are unfounded.
    pub fn clear_suspects(
        &mut self,
        is_usable: impl Fn(u32) -> bool,
        is_false: impl Fn(Lit) -> bool,
    ) -> Vec<u32> {
        let mut suspects = std::mem::take(&mut self.suspects);
        let mut founding = Vec::new();
        for &suspect in &suspects {
            let can_found =
                |&&support: &&u32| self.rests_on_sources(support, &is_false) && is_usable(support);
            if !self.has_source(suspect)
                && let Some(&support) = self.by_head[suspect].iter().find(can_found)
            {
                founding.push(support);
            }
        }
        let mut next = 0;
        while let Some(&support) = founding.get(next) {
            next += 1;
            let head = self.heads[support as usize];
            if self.has_source(head) {
                continue;
            }
            self.source[head as usize] = support;
            for &dependent in &self.by_inner_atom[head] {
                self.missing[dependent as usize] -= 1;
                if !self.has_source(self.heads[dependent as usize])
                    && self.rests_on_sources(dependent, &is_false)
                    && is_usable(dependent)
                {
                    founding.push(dependent);
                }
            }
        }
        suspects.retain(|&atom| !self.has_source(atom));
        suspects
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_loop_is_unfounded_once_its_last_outside_support_goes() {
        let program =
            GroundProgram::of_normal_rules(&[(1, &[2]), (2, &[1]), (1, &[-3]), (2, &[-4])]);
        let loops = Loops::of(&program, &Cancellation::default()).unwrap();
        assert_eq!(loops.is_cyclic, [false, true, true, false, false]);
        let mut sources = SourcePointers::new(&program, &loops, &[(1, 0), (2, 1), (1, 2), (2, 3)]);
        assert!(sources.clear_suspects(|_| true, |_| false).is_empty());
        sources.retract(2);
        assert!(
            sources
                .clear_suspects(|support| support != 2, |_| false)
                .is_empty()
        );
        sources.retract(3);
        assert_eq!(
            sources.clear_suspects(|support| support < 2, |_| false),
            [2, 1]
        );
    }

    #[test]
    fn a_sum_founds_its_atom_without_the_literals_that_it_can_spare() {
        let [a, sum, x, y] = [1, 2, 3, 4].map(Lit::positive);
        let mut program = GroundProgram::over(5);
        program.add([a], [sum], false);
        program.add_sum(sum, vec![(a, 2), (x, 1), (y, 1)], 2);
        let mut sources = SourcePointers::new(
            &program,
            &Loops::of(&program, &Cancellation::default()).unwrap(),
            &[(1, 0), (2, 1)],
        );
        assert!(sources.clear_suspects(|_| true, |_| false).is_empty());
        sources.retract(1);
        assert_eq!(
            sources.clear_suspects(|_| true, |literal| literal == x),
            [2, 1]
        );
    }
}
