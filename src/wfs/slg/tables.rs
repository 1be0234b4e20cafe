//! The system of subgoals: their answers, the rules that wait on them, and the work that is due.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::store::{Truth, Value};

#[derive(Default)]
pub struct Statistics {
    pub subgoals: usize,
    pub answers: usize,
    pub suspensions: usize,
    pub early_completions: usize,
    pub delays: usize,
    /// The first subgoal whose `not` had to be delayed, and whether all subgoals stuck with it were ground.
    pub flummoxed: Option<(String, bool)>,
}

/// A rule part of the way through its body.
#[derive(Clone)]
pub struct Frame {
    pub subgoal: u32,
    pub rule: u32,
    /// The next goal of the body.
    pub position: u32,
    /// Earlier goals that could not run yet, because they only test and had a variable.
    pub postponed: SmallVec<[u32; 2]>,
    pub slots: SmallVec<[Value; 4]>,
    /// No variable in `slots` has this number or a higher one.
    pub variable_count: u32,
    pub delays: Vec<Delay>,
}

#[derive(Clone, Copy)]
pub enum Delay {
    Answer(u32),
    /// The negation of a ground subgoal.
    Not(u32),
}

/// A frame that waits for the answers to its call.
pub struct Consumer {
    pub frame: Frame,
    pub call: SmallVec<[Value; 4]>,
}

pub enum Task {
    Run(Frame),
    Return(Rc<Consumer>, u32),
}

pub struct Answer {
    /// A tuple, with its variables numbered in order.
    pub arguments: Value,
    /// Undefined while it rests on delayed literals.
    pub truth: Truth,
}

#[derive(Default)]
pub struct Subgoal {
    pub answers: SmallVec<[u32; 2]>,
    pub is_complete: bool,
    /// Its tasks that are due, plus its edges to subgoals that are not complete.
    pub open_work: u32,
    pub callees: SmallVec<[u32; 2]>,
    /// One entry for each edge that ends here.
    pub callers: SmallVec<[u32; 2]>,
    pub consumers: Vec<Rc<Consumer>>,
    pub suspended: Vec<Frame>,
    /// Each conditional answer with each of its lists of delayed literals.
    pub conditions: Vec<(u32, Vec<Delay>)>,
}

#[derive(Default)]
pub struct Tables {
    /// By table and the tuple of arguments, with its variables numbered in order.
    pub subgoals: indexmap::IndexMap<(u32, Value), Subgoal, rustc_hash::FxBuildHasher>,
    pub answers: Vec<Answer>,
    answer_numbers: FxHashMap<(u32, Value), u32>,
    pub tasks: Vec<Task>,
    /// Subgoals that have no open work left.
    pub exhausted: Vec<u32>,
    pub statistics: Statistics,
}

impl Task {
    pub fn subgoal(&self) -> u32 {
        match self {
            Task::Run(frame) => frame.subgoal,
            Task::Return(consumer, _) => consumer.frame.subgoal,
        }
    }
}

impl Tables {
    pub fn get(&mut self, subgoal: u32) -> &mut Subgoal {
        &mut self.subgoals[subgoal as usize]
    }

    pub fn is_complete(&self, subgoal: u32) -> bool {
        self.subgoals[subgoal as usize].is_complete
    }

    /// The table and arguments.
    pub fn call_of(&self, subgoal: u32) -> (u32, Value) {
        self.subgoals.keys()[subgoal as usize]
    }

    /// Those that are not known to be false.
    pub fn answers_of(&self, subgoal: u32) -> impl DoubleEndedIterator<Item = (u32, &Answer)> {
        let answers = self.subgoals[subgoal as usize]
            .answers
            .iter()
            .map(|&number| (number, &self.answers[number as usize]));
        answers.filter(|(_, answer)| answer.truth != Truth::False)
    }

    /// Of a ground subgoal that is complete.
    pub fn truth_of(&self, subgoal: u32) -> Truth {
        self.answers_of(subgoal)
            .next()
            .map_or(Truth::False, |(_, answer)| answer.truth)
    }

    pub fn schedule(&mut self, task: Task) {
        self.get(task.subgoal()).open_work += 1;
        self.tasks.push(task);
    }

    pub fn finish_work(&mut self, subgoal: u32) {
        let entry = self.get(subgoal);
        entry.open_work -= 1;
        if entry.open_work == 0 {
            self.exhausted.push(subgoal);
        }
    }

    /// `caller` cannot be complete before `callee` is.
    pub fn add_edge(&mut self, caller: u32, callee: u32) {
        self.get(caller).open_work += 1;
        self.get(caller).callees.push(callee);
        self.get(callee).callers.push(caller);
    }

    /// Says whether the answer is new.
    pub fn add_answer(&mut self, subgoal: u32, arguments: Value, delays: Vec<Delay>) -> bool {
        let next = self.answers.len() as u32;
        let number = *self
            .answer_numbers
            .entry((subgoal, arguments))
            .or_insert(next);
        let is_new = number == next;
        if is_new {
            self.answers.push(Answer {
                arguments,
                truth: Truth::Undefined,
            });
            self.statistics.answers += 1;
            self.get(subgoal).answers.push(number);
            for place in 0..self.get(subgoal).consumers.len() {
                let consumer = Rc::clone(&self.get(subgoal).consumers[place]);
                self.schedule(Task::Return(consumer, number));
            }
        }
        if !delays.is_empty() {
            self.get(subgoal).conditions.push((number, delays));
            return is_new;
        }
        self.answers[number as usize].truth = Truth::True;
        // Early completion: an answer as general as the call leaves nothing to find.
        let (_, call) = self.call_of(subgoal);
        if call == arguments {
            self.statistics.early_completions += 1;
            self.get(subgoal).conditions.clear();
            for &covered in &self.subgoals[subgoal as usize].answers {
                self.answers[covered as usize].truth = Truth::True;
            }
            self.mark_complete(&[subgoal]);
        }
        is_new
    }

    /// The truth of the subgoals' answers is final. The rules that were suspended on them go on.
    pub fn mark_complete(&mut self, subgoals: &[u32]) {
        for &subgoal in subgoals {
            self.get(subgoal).is_complete = true;
        }
        for &subgoal in subgoals {
            let entry = self.get(subgoal);
            let (suspended, callers) = (
                std::mem::take(&mut entry.suspended),
                std::mem::take(&mut entry.callers),
            );
            (entry.consumers, entry.callees) = Default::default();
            for mut frame in suspended {
                if self.pass_negation(subgoal, &mut frame) {
                    self.schedule(Task::Run(frame));
                }
            }
            for caller in callers {
                self.finish_work(caller);
            }
        }
    }

    /// Whether a frame gets past the negation of a complete subgoal.
    pub fn pass_negation(&self, subgoal: u32, frame: &mut Frame) -> bool {
        let truth = self.truth_of(subgoal);
        if truth == Truth::Undefined {
            frame.delays.push(Delay::Not(subgoal));
        }
        truth != Truth::True
    }
}
