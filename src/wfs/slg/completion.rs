//! Decides when subgoals are complete, delays when they are flummoxed, and settles conditional answers.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::engine::{EarlyEnd, Engine};
use super::tables::{Delay, Task};
use crate::analysis::Components;
use crate::store::{GroundProgram, Lit, Stop, Truth};
use crate::wfs::remainder::well_founded_truth;

impl Engine {
    /// Works until `root` and all that it depends on is complete.
    pub(super) fn complete(&mut self, root: u32) -> Result<(), EarlyEnd> {
        // Groups of subgoals, each depending only on those above it when it was pushed.
        let mut groups = vec![vec![root]];
        loop {
            self.work_off()?;
            let Some(group) = groups.pop() else {
                return Ok(());
            };
            let mut components = self.components_from(&group);
            if let [only] = &components[..] {
                let was_flummoxed = self.delay_suspensions(only);
                if was_flummoxed {
                    groups.append(&mut components);
                } else {
                    self.settle(only)?;
                }
            } else {
                groups.extend(components.into_iter().rev());
            }
        }
    }

    fn work_off(&mut self) -> Result<(), EarlyEnd> {
        loop {
            if let Some(subgoal) = self.tables.exhausted.pop() {
                if !self.tables.is_complete(subgoal) {
                    self.settle(&[subgoal])?;
                }
                continue;
            }
            let Some(task) = self.tables.tasks.pop() else {
                return Ok(());
            };
            let subgoal = task.subgoal();
            if !self.tables.is_complete(subgoal) {
                self.perform(task)?;
                self.tables.finish_work(subgoal);
            }
        }
    }

    /// The strongly connected groups of unfinished subgoals that `group` reaches, independent ones first.
    fn components_from(&mut self, group: &[u32]) -> Vec<Vec<u32>> {
        let mut reached: IndexSet<u32, FxBuildHasher> = group
            .iter()
            .copied()
            .filter(|&subgoal| !self.tables.is_complete(subgoal))
            .collect();
        let mut edges = Vec::new();
        let mut next = 0;
        while let Some(&caller) = reached.get_index(next) {
            let mut callees = std::mem::take(&mut self.tables.get(caller).callees);
            callees.retain(|callee| !self.tables.is_complete(*callee));
            for &callee in &callees {
                let (number, _) = reached.insert_full(callee);
                edges.push((next as u32, number as u32));
            }
            self.tables.get(caller).callees = callees;
            next += 1;
        }
        let components = Components::new(reached.len(), edges);
        components
            .members
            .iter()
            .map(|members| {
                members
                    .iter()
                    .map(|&member| reached[member as usize])
                    .collect()
            })
            .collect()
    }

    /// A group that depends on nothing else and waits for its own negation is flummoxed. Says whether it was.
    fn delay_suspensions(&mut self, group: &[u32]) -> bool {
        let members: IndexSet<u32, FxBuildHasher> = group.iter().copied().collect();
        let before = self.tables.statistics.delays;
        for &callee in group {
            let inside: Vec<_> = self
                .tables
                .get(callee)
                .suspended
                .extract_if(.., |frame| members.contains(&frame.subgoal))
                .collect();
            if !inside.is_empty() && self.tables.statistics.flummoxed.is_none() {
                self.note_flummoxed(callee, group);
            }
            for mut frame in inside {
                frame.delays.push(Delay::Not(callee));
                self.tables.statistics.delays += 1;
                self.tables.schedule(Task::Run(frame));
            }
        }
        self.tables.statistics.delays > before
    }

    fn note_flummoxed(&mut self, callee: u32, group: &[u32]) {
        let values = &self.database.values;
        let is_ground = group
            .iter()
            .all(|&subgoal| values.is_ground(self.tables.call_of(subgoal).1));
        let (table, call) = self.tables.call_of(callee);
        let predicate = &self.database.tables.keys()[table as usize];
        let text = self.database.atom_text(predicate, values.arguments(call));
        self.tables.statistics.flummoxed = Some((text, is_ground));
    }

    /// Simplification and answer completion: the conditional answers are a ground program of their own.
    fn settle(&mut self, group: &[u32]) -> Result<(), Stop> {
        let cancellation = &self.database.values.meter.limits.cancellation;
        cancellation.check()?;
        let mut conditions = Vec::new();
        for &subgoal in group {
            conditions.extend(std::mem::take(&mut self.tables.get(subgoal).conditions));
        }
        if !conditions.is_empty() {
            let (residual, atoms) = self.residual_program(&conditions);
            let truth = well_founded_truth(&residual, cancellation)?;
            for (answer, atom) in atoms {
                self.tables.answers[answer as usize].truth = atom.truth(&truth);
            }
        }
        self.tables.mark_complete(group);
        Ok(())
    }

    /// A rule for each conditional answer that is still undefined, and the atom that stands for each of those answers.
    fn residual_program(
        &self,
        conditions: &[(u32, Vec<Delay>)],
    ) -> (GroundProgram, FxHashMap<u32, Lit>) {
        let truth_of = |answer: u32| self.tables.answers[answer as usize].truth;
        let mut residual = GroundProgram::default();
        let (undefined, fact) = (residual.new_undefined_atom(), residual.new_atom());
        residual.add([fact], [], false);
        let mut atoms: FxHashMap<u32, Lit> = FxHashMap::default();
        for &(answer, _) in conditions {
            if truth_of(answer) == Truth::Undefined {
                atoms.entry(answer).or_insert_with(|| residual.new_atom());
            }
        }
        let literal = |answer: u32| match truth_of(answer) {
            Truth::True => fact,
            Truth::False => !fact,
            Truth::Undefined => atoms.get(&answer).copied().unwrap_or(undefined),
        };
        let delayed = |delay: &Delay| match *delay {
            Delay::Answer(answer) => literal(answer),
            Delay::Not(subgoal) => match self.tables.answers_of(subgoal).next() {
                Some((answer, _)) => !literal(answer),
                None => fact,
            },
        };
        for (answer, delays) in conditions {
            if let Some(&head) = atoms.get(answer) {
                residual.add([head], delays.iter().map(delayed), false);
            }
        }
        (residual, atoms)
    }
}
