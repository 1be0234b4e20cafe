//! The program remainder of Brass, Dix, Freitag and Zukowski.
//!
//! Atoms that become facts, or lose their last rule, are logged. Each step keeps its own place in a log,
//! so any order of steps costs time linear in the program, apart from loop detection.

use rustc_hash::FxHashMap;

use super::strategy::{StepStrategy, Transformation};
use super::unfounded::{Loops, SourcePointers};
use crate::analysis::Lists;
use crate::store::{Cancellation, Cancelled, GroundProgram, Lit, Tally, Truth};

/// How often each step of `Transformation::ALL` was applied.
pub type Counts = [usize; Transformation::ALL.len()];

pub struct Remainder<'a> {
    /// Normal; its constraints are ignored.
    program: &'a GroundProgram,
    /// The rules in which each literal occurs.
    occurrences: Lists,
    rules: Vec<RuleState>,
    /// For the rules that are sums. Their `literals_left` stay as they are, until enough hold.
    tallies: FxHashMap<u32, Tally>,
    /// The magic atom of each rule, up to the last rule that has one.
    magic_atoms: Vec<Lit>,
    rule_counts: Vec<u32>,
    pub truth: Vec<Truth>,
    facts: Vec<u32>,
    headless: Vec<u32>,
    /// How far each step has read its log.
    done: [usize; Transformation::ALL.len()],
    /// M does all that it can the first time.
    has_reduced_magic: bool,
    /// Rules that were down to one literal while they had their magic atom.
    nearly_facts: Vec<u32>,
    /// Without them no atom with a rule is unfounded.
    has_positive_literals: bool,
    detector: Option<Detector>,
    pub counts: Counts,
}

#[derive(Clone, Copy)]
struct RuleState {
    head: u32,
    literals_left: u32,
    filter: Filter,
    is_deleted: bool,
    /// A positive body atom has no rule, though F may not have run yet.
    has_false_atom: bool,
}

/// What has become of the magic atom that guards a rule.
#[derive(Clone, Copy, PartialEq)]
enum Filter {
    /// There was none, or S has taken it out.
    Absent,
    InBody,
    /// M or R has taken it out.
    Lifted,
}

/// The state of loop detection, which looks only at atoms whose support has changed.
struct Detector {
    sources: SourcePointers,
    /// The rule of each support, and the support of each rule on a cycle.
    rules: Vec<u32>,
    supports: Vec<Option<u32>>,
    by_head: Lists,
    /// For each atom, how many of its first rules are known to be of no use.
    passed: Vec<u32>,
    /// Atoms that have lost a rule since the last detection.
    weakened: Vec<u32>,
}

pub fn well_founded_truth(
    program: &GroundProgram,
    cancellation: &Cancellation,
) -> Result<Vec<Truth>, Cancelled> {
    cancellation.check()?;
    let mut remainder = Remainder::new(program, |_| false);
    remainder.run(&StepStrategy::complete(), cancellation)?;
    Ok(remainder.truth)
}

impl<'a> Remainder<'a> {
    pub fn new(program: &'a GroundProgram, is_magic: impl Fn(u32) -> bool) -> Self {
        let each_literal = |add: &mut dyn FnMut(u32, u32)| {
            program.normal_rules().for_each(|(index, _, rule)| {
                rule.body
                    .iter()
                    .for_each(|literal| add(literal.index(), index))
            });
        };
        let mut remainder = Remainder {
            program,
            occurrences: Lists::new(2 * program.atom_count, each_literal),
            rules: Vec::with_capacity(program.rule_count() as usize),
            tallies: program
                .sums()
                .map(|(rule, sum)| (rule, Tally::of(sum)))
                .collect(),
            magic_atoms: Vec::new(),
            rule_counts: vec![0; program.atom_count],
            truth: vec![Truth::Undefined; program.atom_count],
            facts: Vec::new(),
            headless: Vec::new(),
            done: Default::default(),
            has_reduced_magic: false,
            nearly_facts: Vec::new(),
            has_positive_literals: program
                .rules()
                .any(|(_, rule)| rule.positive_body().next().is_some()),
            detector: None,
            counts: Counts::default(),
        };
        remainder.truth[0] = Truth::True;
        for (index, rule) in program.rules() {
            let head = rule.head.first().map_or(0, |head| head.atom());
            let mut filter = Filter::Absent;
            if let Some(atom) = rule
                .positive_body()
                .find(|&atom| is_magic(atom) && !is_magic(head) && rule.as_sum().is_none())
            {
                remainder.magic_atoms.resize(index as usize + 1, Lit::TRUE);
                remainder.magic_atoms[index as usize] = Lit::positive(atom);
                filter = Filter::InBody;
            }
            let literals_left = rule.body.len() as u32;
            remainder.rules.push(RuleState {
                head,
                literals_left,
                filter,
                is_deleted: false,
                has_false_atom: false,
            });
            remainder.rule_counts[head as usize] += 1;
            remainder.inspect(index);
        }
        remainder.headless = (1..program.atom_count as u32)
            .filter(|&atom| remainder.rule_counts[atom as usize] == 0)
            .collect();
        for &atom in &remainder.headless {
            remainder.truth[atom as usize] = Truth::False;
        }
        remainder
    }

    /// Says whether anything changed.
    pub fn run(
        &mut self,
        strategy: &StepStrategy,
        cancellation: &Cancellation,
    ) -> Result<bool, Cancelled> {
        strategy.run(&mut |step| {
            cancellation.check()?;
            let before = self.counts[step as usize];
            match step {
                Transformation::LoopDetection => self.detect_loops(cancellation)?,
                Transformation::MagicReduction => self.reduce_magic(),
                Transformation::RestrictedMagicReduction => {
                    for rule in std::mem::take(&mut self.nearly_facts) {
                        self.lift_filter(rule, step);
                    }
                }
                Transformation::PositiveReduction
                | Transformation::NegativeReduction
                | Transformation::Success
                | Transformation::Failure => self.reduce(step),
            }
            Ok(self.counts[step as usize] > before)
        })
    }

    fn inspect(&mut self, rule: u32) {
        let RuleState {
            head,
            literals_left,
            filter,
            ..
        } = self.rules[rule as usize];
        if literals_left == 0 && self.truth[head as usize] == Truth::Undefined {
            self.truth[head as usize] = Truth::True;
            self.facts.push(head);
        } else if literals_left == 1 && filter == Filter::InBody {
            self.nearly_facts.push(rule);
        }
    }

    fn delete(&mut self, rule: u32) {
        let state = &mut self.rules[rule as usize];
        state.is_deleted = true;
        let head = state.head;
        self.rule_counts[head as usize] -= 1;
        if self.rule_counts[head as usize] == 0 {
            self.truth[head as usize] = Truth::False;
            self.headless.push(head);
        }
        if let Some(detector) = &mut self.detector {
            detector.lose(rule, head);
        }
    }

    /// The next literal that the step has not dealt with.
    fn next_literal(&mut self, step: Transformation) -> Option<Lit> {
        let log = if matches!(
            step,
            Transformation::Success | Transformation::NegativeReduction
        ) {
            &self.facts
        } else {
            &self.headless
        };
        let atom = Lit::positive(*log.get(self.done[step as usize])?);
        self.done[step as usize] += 1;
        Some(atom.signed(!matches!(
            step,
            Transformation::PositiveReduction | Transformation::NegativeReduction
        )))
    }

    fn is_filter(&self, literal: Lit, rule: u32, state: Filter) -> bool {
        self.rules[rule as usize].filter == state && self.magic_atoms[rule as usize] == literal
    }

    /// Runs `visit` on the rules that still have `literal` in the body.
    fn each_rule_with(&mut self, literal: Lit, mut visit: impl FnMut(&mut Self, u32)) {
        for place in 0..self.occurrences[literal.index()].len() {
            let rule = self.occurrences[literal.index()][place];
            if !self.rules[rule as usize].is_deleted
                && !self.is_filter(literal, rule, Filter::Lifted)
            {
                visit(self, rule);
            }
        }
    }

    /// P, N, S and F.
    fn reduce(&mut self, step: Transformation) {
        while let Some(literal) = self.next_literal(step) {
            self.each_rule_with(literal, |this, rule| {
                this.counts[step as usize] += 1;
                if let Transformation::NegativeReduction | Transformation::Failure = step {
                    this.falsify_literal(literal, rule);
                } else {
                    this.drop_literal(literal, rule);
                }
            });
        }
    }

    /// The tally of a rule that is a sum, and the literal's weight in it.
    fn tally(&mut self, literal: Lit, rule: u32) -> Option<(&mut Tally, i64)> {
        let tally = self.tallies.get_mut(&rule)?;
        Some((tally, self.program.rule(rule).as_sum()?.weight_of(literal)))
    }

    fn falsify_literal(&mut self, literal: Lit, rule: u32) {
        let tally = self.tally(literal, rule);
        if tally.is_none_or(|(tally, weight)| tally.lose(weight)) {
            self.delete(rule);
        } else if let Some(detector) = &mut self.detector {
            detector.lose(rule, self.rules[rule as usize].head);
        }
    }

    fn drop_literal(&mut self, literal: Lit, rule: u32) {
        match self
            .tally(literal, rule)
            .map(|(tally, weight)| tally.gain(weight))
        {
            None => self.rules[rule as usize].literals_left -= 1,
            Some(true) => self.rules[rule as usize].literals_left = 0,
            Some(false) => {}
        }
        if self.is_filter(literal, rule, Filter::InBody) {
            self.rules[rule as usize].filter = Filter::Absent;
        }
        self.inspect(rule);
    }

    fn reduce_magic(&mut self) {
        if self.has_reduced_magic {
            return;
        }
        self.has_reduced_magic = true;
        for rule in 0..self.program.rule_count() {
            self.lift_filter(rule, Transformation::MagicReduction);
        }
        // The cycles through magic atoms are gone.
        self.detector = None;
        self.done[Transformation::LoopDetection as usize] = 0;
    }

    fn lift_filter(&mut self, rule: u32, step: Transformation) {
        let state = &mut self.rules[rule as usize];
        if state.filter == Filter::InBody
            && !state.is_deleted
            && self.magic_atoms[rule as usize].truth(&self.truth) != Truth::False
        {
            state.filter = Filter::Lifted;
            state.literals_left -= 1;
            self.counts[step as usize] += 1;
            self.inspect(rule);
            let state = self.rules[rule as usize];
            if state.literals_left == 0
                && let Some(detector) = &mut self.detector
            {
                detector.sources.take_for_granted(state.head);
            }
        }
    }

    /// Deletes the rules of the greatest unfounded set.
    fn detect_loops(&mut self, cancellation: &Cancellation) -> Result<(), Cancelled> {
        if !self.has_positive_literals {
            return Ok(());
        }
        let mut detector = match self.detector.take() {
            Some(detector) => detector,
            None => self.new_detector(cancellation)?,
        };
        let mut unfounded = Vec::new();
        loop {
            cancellation.check()?;
            // An atom whose rules all wait for atoms without rules is unfounded, even off every cycle.
            while let Some(literal) = self.next_literal(Transformation::LoopDetection) {
                self.each_rule_with(literal, |this, rule| {
                    this.rules[rule as usize].has_false_atom = !this.tallies.contains_key(&rule);
                    detector.lose(rule, this.rules[rule as usize].head);
                });
            }
            let is_usable = |rule: u32| {
                !self.rules[rule as usize].is_deleted && !self.rules[rule as usize].has_false_atom
            };
            for atom in std::mem::take(&mut detector.weakened) {
                if !detector.has_usable_rule(atom, is_usable) {
                    unfounded.push(atom);
                }
            }
            unfounded.extend(detector.sources.clear_suspects(
                |support| is_usable(detector.rules[support as usize]),
                |literal| literal.truth(&self.truth) == Truth::False,
            ));
            unfounded.retain(|&atom| self.truth[atom as usize] == Truth::Undefined);
            if unfounded.is_empty() {
                self.detector = Some(detector);
                return Ok(());
            }
            self.counts[Transformation::LoopDetection as usize] += 1;
            for atom in unfounded.drain(..) {
                for &rule in &detector.by_head[atom] {
                    if !self.rules[rule as usize].is_deleted {
                        self.delete(rule);
                    }
                }
            }
        }
    }

    fn new_detector(&self, cancellation: &Cancellation) -> Result<Detector, Cancelled> {
        let rest = self.current_rules(true);
        let loops = Loops::of(&rest, cancellation)?;
        let supports: Vec<(u32, u32)> = rest
            .normal_rules()
            .filter(|rule| loops.is_cyclic[rule.1 as usize])
            .map(|(rule, head, _)| (head, rule))
            .collect();
        let mut by_rule = vec![None; self.rules.len()];
        for (support, &(_, rule)) in (0..).zip(&supports) {
            by_rule[rule as usize] = Some(support);
        }
        let sources = SourcePointers::new(&rest, &loops, &supports);
        cancellation.check()?;
        Ok(Detector {
            sources,
            rules: supports.iter().map(|support| support.1).collect(),
            supports: by_rule,
            by_head: Lists::new(self.program.atom_count, |add| {
                rest.normal_rules()
                    .for_each(|(rule, head, _)| add(head, rule))
            }),
            weakened: (1..self.program.atom_count as u32).collect(),
            passed: vec![0; self.program.atom_count],
        })
    }

    /// The rules as the steps have left them. To keep their numbers, deleted ones can stay as empty constraints.
    pub fn current_rules(&self, keeps_numbers: bool) -> GroundProgram {
        let mut is_gone = vec![false; 2 * self.program.atom_count];
        for &atom in &self.facts[..self.done[Transformation::Success as usize]] {
            is_gone[Lit::positive(atom).index() as usize] = true;
        }
        for &atom in &self.headless[..self.done[Transformation::PositiveReduction as usize]] {
            is_gone[(!Lit::positive(atom)).index() as usize] = true;
        }
        let mut rest = GroundProgram::over(self.program.atom_count);
        for ((index, rule), state) in self.program.rules().zip(&self.rules) {
            if !state.is_deleted && !rule.head.is_empty() {
                rest.add_replacing(rule, |literal| {
                    let is_lifted = self.is_filter(literal, index, Filter::Lifted);
                    if is_lifted || is_gone[literal.index() as usize] {
                        Lit::TRUE
                    } else {
                        literal
                    }
                });
            } else if keeps_numbers {
                rest.add([], [], false);
            }
        }
        rest
    }
}

impl Detector {
    fn lose(&mut self, rule: u32, head: u32) {
        if let Some(support) = self.supports[rule as usize] {
            self.sources.retract(support);
        }
        self.weakened.push(head);
    }

    /// Rules never become usable again, so each is passed over only once.
    fn has_usable_rule(&mut self, atom: u32, is_usable: impl Fn(u32) -> bool) -> bool {
        let (rules, passed) = (&self.by_head[atom], &mut self.passed[atom as usize]);
        *passed += rules[*passed as usize..]
            .iter()
            .take_while(|&&rule| !is_usable(rule))
            .count() as u32;
        (*passed as usize) < rules.len()
    }
}
