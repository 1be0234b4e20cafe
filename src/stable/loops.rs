//! Makes the atoms of unfounded sets false while the solver searches.

use std::collections::BinaryHeap;

use super::completion::Support;
use super::variables::Variables;
use crate::analysis::Lists;
use crate::sat::{Assignment, Propagator};
use crate::store::{GroundProgram, Lit};
use crate::wfs::unfounded::{Loops, SourcePointers};

/// An atom on a cycle has a source, is a suspect, is in `unfounded`, or is false and `parked`.
#[derive(Clone)]
pub struct LoopPropagator {
    sources: SourcePointers,
    variables: Variables,
    /// For each support, the literal without which it founds nothing.
    conditions: Vec<Lit>,
    /// The supports that end or get weaker when a literal becomes true.
    ended_by: Lists,
    /// For each variable, its latest position in the assignment.
    positions: Vec<u32>,
    seen: usize,
    /// Without a source under the current assignment, and not yet false.
    unfounded: Vec<u32>,
    /// After the position at which they became false. They need a source again once that is undone.
    parked: BinaryHeap<(u32, u32)>,
    /// A token is a place in this list.
    explanations: Vec<LoopReason>,
    in_set: Vec<bool>,
}

#[derive(Clone)]
struct LoopReason {
    /// The length of the assignment when the set was found.
    length: usize,
    /// The false literals, one of which the set would need to be founded.
    ways_out: Vec<Lit>,
}

impl LoopPropagator {
    /// `None` if the program has no cycle.
    pub fn new(
        program: &GroundProgram,
        loops: &Loops,
        supports: &[Support],
        variables: &Variables,
        variable_count: usize,
    ) -> Option<Self> {
        if !loops.is_cyclic.contains(&true) {
            return None;
        }
        let rules: Vec<(u32, u32)> = supports
            .iter()
            .map(|support| (support.atom, support.rule))
            .collect();
        let ended_by = Lists::new(2 * variable_count, |add| {
            for (number, support) in (0..).zip(supports) {
                match program.rule(support.rule).as_sum() {
                    None => add((!support.literal).index(), number),
                    Some(sum) => {
                        for &literal in sum.literals {
                            add(variables.of(!literal).index(), number);
                        }
                    }
                }
            }
        });
        Some(LoopPropagator {
            sources: SourcePointers::new(program, loops, &rules),
            variables: variables.clone(),
            conditions: supports.iter().map(|support| support.literal).collect(),
            ended_by,
            positions: vec![0; variable_count],
            seen: 0,
            unfounded: Vec::new(),
            parked: BinaryHeap::new(),
            explanations: Vec::new(),
            in_set: vec![false; program.atom_count],
        })
    }

    fn variable(&self, atom: u32) -> Lit {
        self.variables.of(Lit::positive(atom))
    }

    fn retract_ended_supports(&mut self, assignment: &impl Assignment) {
        for position in self.seen..assignment.length() {
            let literal = assignment.literal_at(position);
            // Variables that came later occur in no rule.
            if let Some(latest) = self.positions.get_mut(literal.atom() as usize) {
                *latest = position as u32;
                for &support in &self.ended_by[literal.index()] {
                    self.sources.retract(support);
                }
            }
        }
        self.seen = assignment.length();
    }

    /// A small unfounded set around `atom`. Its members are marked `in_set`.
    fn unfounded_set(&mut self, atom: u32, assignment: &impl Assignment) -> Vec<u32> {
        let mut set = vec![atom];
        self.in_set[atom as usize] = true;
        let mut next = 0;
        while let Some(&member) = set.get(next) {
            next += 1;
            for &support in &self.sources.by_head[member] {
                let is_sum = self.sources.as_sum(support).is_some();
                if assignment.is_false(self.conditions[support as usize])
                    || !is_sum && self.needs_the_set(support)
                {
                    continue;
                }
                // One unfounded atom blocks a conjunction, but a sum may need them all.
                for &inner in &self.sources.inner_atoms[support] {
                    let is_spare = self.sources.has_source(inner)
                        || self.in_set[inner as usize]
                        || is_sum && assignment.is_false(self.variable(inner));
                    if !is_spare {
                        self.in_set[inner as usize] = true;
                        set.push(inner);
                        if !is_sum {
                            break;
                        }
                    }
                }
            }
        }
        set
    }

    fn needs_the_set(&self, support: u32) -> bool {
        let inner = &self.sources.inner_atoms[support];
        inner.iter().any(|&atom| self.in_set[atom as usize])
    }

    fn ways_out(&self, set: &[u32], assignment: &impl Assignment) -> Vec<Lit> {
        let mut ways_out = Vec::new();
        for &support in set.iter().flat_map(|&member| &self.sources.by_head[member]) {
            if let Some(sum) = self.sources.as_sum(support) {
                let terms = sum.inner.iter().chain(&sum.outer);
                let literals = terms.map(|&(literal, _)| self.variables.of(literal));
                ways_out.extend(literals.filter(|&literal| assignment.is_false(literal)));
            } else if !self.needs_the_set(support) {
                ways_out.push(self.conditions[support as usize]);
            }
        }
        ways_out.sort_unstable();
        ways_out.dedup();
        ways_out
    }

    /// Makes an unfounded set around `atom` false.
    fn falsify(&mut self, atom: u32, assignment: &mut impl Assignment) {
        let set = self.unfounded_set(atom, assignment);
        let token = self.explanations.len() as u32;
        self.explanations.push(LoopReason {
            length: assignment.length(),
            ways_out: self.ways_out(&set, assignment),
        });
        for &member in &set {
            self.in_set[member as usize] = false;
        }
        let members = set.iter().map(|&member| self.variable(member));
        // A true atom makes a conflict at once, before anything else is implied.
        if let Some(holding) = members.clone().find(|&member| assignment.is_false(!member)) {
            assignment.imply(!holding, token);
            return;
        }
        for member in members {
            if !assignment.is_false(member) {
                assignment.imply(!member, token);
            }
        }
    }
}

impl Propagator for Option<LoopPropagator> {
    fn propagate(&mut self, assignment: &mut impl Assignment) {
        let Some(this) = self else { return };
        this.retract_ended_supports(assignment);
        if !this.sources.suspects.is_empty() {
            this.unfounded.extend(this.sources.clear_suspects(
                |support| !assignment.is_false(this.conditions[support as usize]),
                |literal| assignment.is_false(this.variables.of(literal)),
            ));
        }
        while let Some(&atom) = this.unfounded.last() {
            let variable = this.variable(atom);
            if !assignment.is_false(variable) {
                return this.falsify(atom, assignment);
            }
            this.unfounded.pop();
            this.parked
                .push((this.positions[variable.atom() as usize], atom));
        }
    }

    fn backtrack(&mut self, length: usize) {
        let Some(this) = self else { return };
        this.seen = this.seen.min(length);
        this.sources.suspects.append(&mut this.unfounded);
        while let Some(&(position, atom)) = this.parked.peek()
            && position as usize >= length
        {
            this.parked.pop();
            this.sources.suspects.push(atom);
        }
        let kept = this
            .explanations
            .partition_point(|made| made.length < length);
        this.explanations.truncate(kept);
    }

    fn explain(&self, token: u32, clause: &mut Vec<Lit>) {
        if let Some(this) = self {
            clause.extend(&this.explanations[token as usize].ways_out);
        }
    }
}
