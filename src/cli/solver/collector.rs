//! Passes answer sets on at once, unless a later one can overrule them.

use std::collections::BTreeSet;

use super::command::{ExternalSolver, SolverKind};
use super::question::{Answers, SolverQuestion, Steps};
use crate::api::{Reasoning, Traits};
use crate::cli::exit::Abort;

pub struct Collector<'a> {
    answers: &'a mut dyn Answers,
    question: SolverQuestion,
    kind: SolverKind,
    traits: Traits,
    /// Whether an answer set counts even if it is not optimal.
    takes_any_cost: bool,
    /// The latest answer set, until it is known whether an assignment or a cost follows.
    latest: Option<FoundSet>,
    /// Those with the least cost so far, which may not be the optimum. A solver that is still improving prints one.
    best: Vec<FoundSet>,
    least_cost: Option<String>,
    /// Optima that wait for their cost. With `--printonlyoptimum`, DLV2 prints it once, after all of them.
    without_cost: Vec<FoundSet>,
    /// Passed on when they were proved optimal. The solver may list them again.
    confirmed: Vec<BTreeSet<String>>,
    consequences: Option<BTreeSet<String>>,
    /// Those of the step in hand, if only the last step counts.
    of_step: Option<Vec<FoundSet>>,
    passed_on: usize,
}

struct FoundSet {
    atoms: BTreeSet<String>,
    assignment: Vec<String>,
    cost: Option<String>,
    is_optimal: bool,
}

impl<'a> Collector<'a> {
    pub fn new(
        answers: &'a mut dyn Answers,
        question: SolverQuestion,
        steps: Steps,
        solver: &ExternalSolver,
        traits: Traits,
    ) -> Self {
        Collector {
            answers,
            question,
            kind: solver.kind,
            traits,
            takes_any_cost: solver.lists_any_cost(),
            latest: None,
            best: Vec::new(),
            least_cost: None,
            without_cost: Vec::new(),
            confirmed: Vec::new(),
            consequences: None,
            of_step: (traits.has_steps && steps == Steps::Last).then(Vec::new),
            passed_on: 0,
        }
    }

    pub fn begin_call(&mut self) {
        if let Some(earlier) = &mut self.of_step {
            earlier.clear();
            self.best.clear();
            self.confirmed.clear();
            (self.latest, self.least_cost, self.consequences) = (None, None, None);
        }
    }

    pub fn add(&mut self, atoms: BTreeSet<String>, is_optimal: bool) -> Result<(), Abort> {
        self.settle_latest()?;
        self.latest = Some(FoundSet {
            atoms,
            assignment: Vec::new(),
            cost: None,
            is_optimal,
        });
        if self.traits.has_costs || self.traits.has_theory {
            Ok(())
        } else {
            self.settle_latest()
        }
    }

    pub fn set_assignment(&mut self, values: &[&str]) -> Result<(), Abort> {
        if let Some(latest) = &mut self.latest {
            latest.assignment = values.iter().map(|&value| value.to_owned()).collect();
        }
        if self.traits.has_costs {
            Ok(())
        } else {
            self.settle_latest()
        }
    }

    pub fn set_cost(&mut self, cost: &str) -> Result<(), Abort> {
        // Costs only fall, so the answers with another cost than the latest are not optimal.
        if !self.takes_any_cost && self.least_cost.as_deref() != Some(cost) {
            self.least_cost = Some(cost.to_owned());
            self.best.clear();
            self.answers.improvement(cost);
        }
        if let Some(latest) = &mut self.latest {
            latest.cost = Some(cost.to_owned());
            latest.is_optimal |= !self.without_cost.is_empty();
        }
        self.release_waiting()?;
        self.settle_latest()
    }

    fn release_waiting(&mut self) -> Result<(), Abort> {
        for mut optimum in std::mem::take(&mut self.without_cost) {
            optimum.cost = self.least_cost.clone();
            self.accept(optimum)?;
        }
        Ok(())
    }

    fn settle_latest(&mut self) -> Result<(), Abort> {
        let Some(mut latest) = self.latest.take() else {
            return Ok(());
        };
        // DLV2 prints a cost with each improvement. Then it lists all optima anew, without their cost.
        if self.kind == SolverKind::Dlv2 && self.traits.has_costs && latest.cost.is_none() {
            if self.least_cost.is_none() {
                self.without_cost.push(latest);
                return Ok(());
            }
            (latest.cost, latest.is_optimal) = (self.least_cost.clone(), true);
        }
        // Of several solve calls with costs, the last one counts.
        let may_be_overruled = !latest.is_optimal || self.traits.is_multi_shot;
        if latest.cost.is_some() && may_be_overruled && !self.takes_any_cost {
            self.best
                .retain(|earlier| earlier.is_optimal == latest.is_optimal);
            self.best.push(latest);
            return Ok(());
        }
        // clingo lists all optima anew, also the one that it found first.
        self.best.clear();
        match self
            .confirmed
            .iter()
            .position(|atoms| *atoms == latest.atoms)
        {
            Some(repeated) => _ = self.confirmed.swap_remove(repeated),
            None => self.accept(latest)?,
        }
        Ok(())
    }

    /// The best so far are optimal.
    pub fn confirm_best(&mut self) -> Result<(), Abort> {
        self.settle_latest()?;
        for candidate in std::mem::take(&mut self.best) {
            self.confirmed.push(candidate.atoms.clone());
            self.accept(candidate)?;
        }
        Ok(())
    }

    fn accept(&mut self, found: FoundSet) -> Result<(), Abort> {
        let SolverQuestion::Consequences(reasoning) = self.question else {
            if let Some(of_step) = &mut self.of_step {
                of_step.push(found);
                return Ok(());
            }
            return self.pass_on(&found.atoms, found.assignment, found.cost.as_deref());
        };
        let mut atoms = found.atoms;
        // clingo's last answer is the result. DLV lists the answer sets.
        if let Some(earlier) = self
            .consequences
            .take()
            .filter(|_| self.kind != SolverKind::Clingo)
        {
            match reasoning {
                Reasoning::Brave => atoms.extend(earlier),
                Reasoning::Cautious => atoms.retain(|atom| earlier.contains(atom)),
            }
        }
        self.consequences = Some(atoms);
        Ok(())
    }

    pub fn pause(&mut self) -> Result<(), Abort> {
        self.answers.pause()
    }

    pub fn has_enough(&self) -> bool {
        matches!(self.question, SolverQuestion::AnswerSets { most: Some(most) } if self.passed_on >= most)
    }

    /// `messages` are what the solver wrote to standard error.
    pub fn finish(mut self, messages: &str, is_final: bool) -> Result<(), Abort> {
        self.answers.remark(messages);
        // The solver was stopped before it printed this one's cost.
        if !is_final && self.least_cost.is_some() {
            self.latest = None;
        }
        self.confirm_best()?;
        self.release_waiting()?;
        for found in self.of_step.take().unwrap_or_default() {
            self.pass_on(&found.atoms, found.assignment, found.cost.as_deref())?;
        }
        // Consequences of only some answer sets would be wrong ones.
        match self.consequences.take() {
            Some(atoms) if is_final => self.pass_on(&atoms, Vec::new(), None),
            _ => Ok(()),
        }
    }

    fn pass_on(
        &mut self,
        atoms: &BTreeSet<String>,
        assignment: Vec<String>,
        cost: Option<&str>,
    ) -> Result<(), Abort> {
        if self.has_enough() {
            return Ok(());
        }
        self.passed_on += 1;
        self.answers
            .answer(atoms.iter().map(String::as_str).collect(), assignment, cost)
    }
}
