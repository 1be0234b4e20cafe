//! Seeks facts and an answer set, with its costs, that only one of two sides has.

use super::rejection::rejected_by;
use super::side::GroundSide;
use crate::sat::Outcome;
use crate::stable::{Search, search};
use crate::store::{Cancelled, CostLevel, GroundProgram, Limits, Lit, RuleKind};

/// After so many answer sets that the judge accepts after all, the search is given up.
const MAX_FALSE_LEADS: usize = 200;
/// On how many sets of facts for which a side drops an answer set the optima are compared.
const OPTIMA_COMPARED: usize = 40;

pub enum Finding {
    /// Each side has all that the other has. How often it has an answer set is not compared.
    Same,
    Differs(Witness),
    Inconclusive,
}

#[derive(Clone)]
pub struct Witness {
    /// The numbers of the open facts that are given.
    pub facts: Vec<usize>,
    /// Which side has the answer set.
    pub side: usize,
    /// Sorted.
    pub atoms: Vec<String>,
    /// Those that are not 0, each after its level, the highest first.
    pub costs: Vec<(i32, i64)>,
}

/// Signs that the sides may have an answer set different numbers of times.
#[derive(Default)]
pub struct Doubts {
    pub has_hidden_guess: bool,
    /// The numbers of some facts on which the sides differ in their hidden guesses.
    pub lead: Option<Vec<usize>>,
}

/// Only facts that give the `assumption` an answer set count. If the second side `may_drop_sets`, only the loss of the
/// optimum counts against it.
pub fn duel(
    sides: [&GroundSide; 2],
    assumption: Option<&GroundSide>,
    may_drop_sets: bool,
    limits: &Limits,
    doubts: &mut Doubts,
) -> Result<Finding, Cancelled> {
    let mut finding = Finding::Same;
    for side in 0..2 {
        let (seeker, judge) = (sides[side], sides[1 - side]);
        let rejection = rejected_by(judge, seeker, &limits.cancellation)?;
        doubts.has_hidden_guess |= rejection.has_hidden_guess;
        let Some(mut program) = rejection.program else {
            continue;
        };
        if let Some(assumption) = assumption {
            append(assumption, seeker, &mut program);
        }
        let mut round = Round {
            seeking: search(program, limits)?,
            judging: search(judge.rules.clone(), limits)?,
            side,
            seeker,
            judge,
            limits,
        };
        let found = if may_drop_sets && side == 0 {
            round.seek_lost_optimum()?
        } else {
            round.run(&mut doubts.lead)?
        };
        match found {
            Finding::Same => {}
            Finding::Inconclusive => finding = Finding::Inconclusive,
            differs => return Ok(differs),
        }
    }
    Ok(finding)
}

/// Whether some facts of the scope meet the assumption, and give the side an answer set.
pub fn has_answer_set(
    side: &GroundSide,
    assumption: Option<&GroundSide>,
    limits: &Limits,
) -> Result<bool, Cancelled> {
    let mut program = side.rules.clone();
    if let Some(assumption) = assumption {
        append(assumption, side, &mut program);
    }
    search(program, limits)?.at_any_cost().advance()
}

/// Adds the rules of `more` over atoms of their own, but for the seeker's choice of facts.
fn append(more: &GroundSide, seeker: &GroundSide, program: &mut GroundProgram) {
    let first = program.atom_count as u32;
    let mut atoms = vec![Lit::TRUE];
    atoms.extend((1..more.rules.atom_count).map(|_| program.new_atom()));
    for (own, &shared) in more.given.iter().zip(&seeker.given) {
        atoms[own.atom() as usize] = shared;
    }
    let map = |literal: &Lit| atoms[literal.atom() as usize].signed(!literal.is_negative());
    for (_, rule) in more.rules.rules() {
        match rule.kind {
            _ if rule.head.iter().any(|atom| map(atom).atom() < first) => {}
            RuleKind::Sum(sum) => {
                let terms = sum.terms().map(|(literal, weight)| (map(&literal), weight));
                program.add_sum(map(&rule.head[0]), terms.collect(), sum.bound)
            }
            _ => program.add(
                rule.head.iter().map(map),
                rule.body.iter().map(map),
                rule.is_choice(),
            ),
        }
    }
}

struct Round<'a> {
    seeking: Search,
    judging: Search,
    side: usize,
    seeker: &'a GroundSide,
    judge: &'a GroundSide,
    limits: &'a Limits,
}

impl Round<'_> {
    fn run(&mut self, lead: &mut Option<Vec<usize>>) -> Result<Finding, Cancelled> {
        for _ in 0..MAX_FALSE_LEADS {
            if self.seeking.solve_assuming(&[], u64::MAX)? != Outcome::Model {
                return Ok(Finding::Same);
            }
            let witness = self.current();
            if !self.is_accepted(&witness)? {
                return Ok(Finding::Differs(self.shrunk(witness)));
            }
            lead.get_or_insert(witness.facts);
            self.forbid_current();
        }
        Ok(Finding::Inconclusive)
    }

    fn seek_lost_optimum(&mut self) -> Result<Finding, Cancelled> {
        let mut own = search(self.seeker.rules.clone(), self.limits)?;
        for _ in 0..OPTIMA_COMPARED {
            if self.seeking.solve_assuming(&[], u64::MAX)? != Outcome::Model {
                break;
            }
            let facts = self.current().facts;
            let given = self.seeker.assuming(&facts);
            own.start_over(&given, self.limits);
            self.judging
                .start_over(&self.judge.assuming(&facts), self.limits);
            let (mut best, mut kept) = (own.copy_for_optimum(), self.judging.copy_for_optimum());
            if best.advance()? {
                let witness = self.witness_in(&best);
                if !kept.advance()?
                    || paid(&self.judge.rules.costs, |it| kept.holds(it)) != witness.costs
                {
                    return Ok(Finding::Differs(witness));
                }
            }
            self.seeking.forbid(&given);
        }
        Ok(Finding::Same)
    }

    fn current(&self) -> Witness {
        self.witness_in(&self.seeking)
    }

    fn witness_in(&self, search: &Search) -> Witness {
        let holds = |literal: Lit| search.holds(literal);
        let shown = self.seeker.shown.iter().filter(|&(_, &atom)| holds(atom));
        let mut atoms = Vec::from_iter(shown.map(|(text, _)| text.clone()));
        atoms.sort_unstable();
        Witness {
            facts: (0..self.seeker.given.len())
                .filter(|&fact| holds(self.seeker.given[fact]))
                .collect(),
            side: self.side,
            atoms,
            costs: paid(&self.seeker.rules.costs, holds),
        }
    }

    /// The same shown atoms may come at other costs, so what is paid counts too.
    fn forbid_current(&mut self) {
        let paying = self
            .seeker
            .rules
            .costs
            .iter()
            .flat_map(|level| &level.terms);
        let telling = self
            .seeker
            .given
            .iter()
            .chain(self.seeker.shown.values())
            .chain(paying.map(|(literal, _)| literal));
        let current =
            Vec::from_iter(telling.map(|&literal| literal.signed(self.seeking.holds(literal))));
        self.seeking.forbid(&current);
    }

    fn is_accepted(&mut self, witness: &Witness) -> Result<bool, Cancelled> {
        if witness
            .atoms
            .iter()
            .any(|text| !self.judge.shown.contains_key(text))
        {
            return Ok(false);
        }
        let mut assumptions = self.judge.assuming(&witness.facts);
        for (text, atom) in &self.judge.shown {
            assumptions.push(atom.signed(witness.atoms.binary_search(text).is_ok()));
        }
        self.judging.start_over(&assumptions, self.limits);
        while self.judging.advance()? {
            if paid(&self.judge.rules.costs, |literal| {
                self.judging.holds(literal)
            }) == witness.costs
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Drops facts, one at a time. When the time is up, what has been found stands.
    fn shrunk(&mut self, mut best: Witness) -> Witness {
        for fact in best.facts.clone().into_iter().rev() {
            if !best.facts.contains(&fact) {
                continue;
            }
            let is_absent =
                |&number: &usize| number == fact || best.facts.binary_search(&number).is_err();
            let given = &self.seeker.given;
            let absent = Vec::from_iter(
                (0..given.len())
                    .filter(is_absent)
                    .map(|number| !given[number]),
            );
            match self.seeking.solve_assuming(&absent, u64::MAX) {
                Ok(Outcome::Model) => {}
                Ok(_) => continue,
                Err(Cancelled) => break,
            }
            let smaller = self.current();
            if self.is_accepted(&smaller) == Ok(false) {
                best = smaller;
            }
        }
        best
    }
}

fn paid(levels: &[CostLevel], holds: impl Fn(Lit) -> bool) -> Vec<(i32, i64)> {
    let costs = levels.iter().map(|level| (level.level, level.cost(&holds)));
    costs.filter(|&(_, cost)| cost != 0).collect()
}
