//! The completion as clauses: every rule holds, and every true atom has a rule that supports it alone.
//!
//! Each further variable is defined by the atoms, so models and sets of atoms match one to one.

use smallvec::SmallVec;

use super::variables::Variables;
use crate::analysis::Lists;
use crate::sat::Sat;
use crate::store::{Cancelled, GroundProgram, GroundRule, Lit, RuleKind};
use crate::wfs::unfounded::Loops;

/// Up to this many head atoms, "none of the others" is spelt out.
const NARROW_HEAD: usize = 4;

/// A rule for an atom on a cycle.
pub struct Support {
    pub atom: u32,
    pub rule: u32,
    /// Without this literal of the solver, the rule cannot found the atom.
    pub literal: Lit,
}

type BodyLiterals = SmallVec<[Lit; 8]>;

struct Completion<'a> {
    sat: &'a mut Sat,
    loops: &'a Loops,
    variables: Variables,
    rule_counts: Vec<u32>,
    /// Each atom with a literal that supports it. One whose rule is its definition is not here.
    reasons: Vec<(u32, Lit)>,
    supports: Vec<Support>,
}

/// The program's last atoms have their literals already, which are `known`.
pub fn complete(
    program: &GroundProgram,
    loops: &Loops,
    known: &[Lit],
    sat: &mut Sat,
) -> Result<(Variables, Vec<Support>), Cancelled> {
    let cancellation = sat.limits().cancellation.clone();
    cancellation.check()?;
    let mut rule_counts = vec![0u32; program.atom_count];
    for head in program.rules().flat_map(|(_, rule)| rule.head) {
        rule_counts[head.atom() as usize] += 1;
    }
    let mut completion = Completion {
        variables: Variables::new(program, &rule_counts, loops, known, sat),
        sat,
        loops,
        rule_counts,
        reasons: Vec::new(),
        supports: Vec::new(),
    };
    // What constraints fix makes the other rules simpler, and most sums are left with one direction.
    for (_, rule) in program.rules().filter(|(_, rule)| rule.head.is_empty()) {
        cancellation.check()?;
        let body = completion.literals(rule.body);
        completion.sat.add(body.into_iter().map(|literal| !literal));
    }
    for (index, rule) in program.rules() {
        cancellation.check()?;
        if !rule.head.is_empty() && rule.as_sum().is_none() {
            completion.add_rule(index, rule);
        }
    }
    completion.require_reasons()?;
    for (index, _) in program.sums() {
        cancellation.check()?;
        completion.add_rule(index, program.rule(index));
    }
    Ok((completion.variables, completion.supports))
}

impl Completion<'_> {
    fn literals(&self, literals: &[Lit]) -> BodyLiterals {
        let mapped = literals.iter().map(|&literal| self.variables.of(literal));
        mapped.collect()
    }

    fn is_cyclic(&self, head: Lit) -> bool {
        self.loops.is_cyclic[head.atom() as usize]
    }

    fn add_rule(&mut self, index: u32, rule: GroundRule) {
        let (heads, body) = (self.literals(rule.head), self.literals(rule.body));
        match (rule.kind, rule.head) {
            (RuleKind::Sum(sum), _) => {
                let terms = body.iter().copied().zip(sum.weights.iter().copied());
                self.sat.equate_sum(heads[0], terms, sum.bound);
                self.add_cyclic_supports(index, rule, Lit::TRUE, &[Lit::TRUE]);
            }
            // An atom with one rule is a name for that rule's body.
            (RuleKind::Plain, &[head])
                if self.rule_counts[head.atom() as usize] == 1 && !self.is_cyclic(head) =>
            {
                self.sat.equate(heads[0], &body);
            }
            (RuleKind::Plain, _)
                if heads.iter().all(|&head| self.sat.fixed(head) == Lit::FALSE) =>
            {
                self.sat.add(body.into_iter().map(|literal| !literal));
            }
            (RuleKind::Plain | RuleKind::Choice, _) => {
                let body = self.sat.all(body);
                if !rule.is_choice() {
                    self.sat.add(heads.iter().copied().chain([!body]));
                }
                let alone = self.supports_alone(&heads, body);
                let atoms = rule.head.iter().map(|head| head.atom());
                self.reasons.extend(atoms.zip(alone.iter().copied()));
                self.add_cyclic_supports(index, rule, body, &alone);
            }
        }
    }

    /// For each head atom: the body holds and no other head atom does.
    fn supports_alone(&mut self, heads: &[Lit], body: Lit) -> BodyLiterals {
        if heads.len() > NARROW_HEAD {
            return self.sat.without_the_others(heads, body).into();
        }
        let mut alone = BodyLiterals::new();
        for place in 0..heads.len() {
            let others = heads[..place].iter().chain(&heads[place + 1..]);
            alone.push(self.sat.all(others.map(|&other| !other).chain([body])));
        }
        alone
    }

    /// Head atoms on one cycle may found each other, so only the atoms outside it rule a support out.
    fn add_cyclic_supports(&mut self, index: u32, rule: GroundRule, body: Lit, alone: &[Lit]) {
        let component = |head: &Lit| self.loops.components.of(head.atom());
        let pairs = rule.head.iter().copied().zip(alone.iter().copied());
        let mut cyclic: SmallVec<[(Lit, Lit); 4]> =
            pairs.filter(|&(head, _)| self.is_cyclic(head)).collect();
        cyclic.sort_by_key(|(head, _)| component(head));
        for together in cyclic.chunk_by(|first, second| component(&first.0) == component(&second.0))
        {
            let own = component(&together[0].0);
            let outside = rule.head.iter().filter(|head| component(head) != own);
            let literal = match together {
                [(_, alone)] => *alone,
                _ => {
                    let absent = outside.map(|&head| !self.variables.of(head));
                    self.sat.all(absent.chain([body]))
                }
            };
            self.supports
                .extend(together.iter().map(|(head, _)| Support {
                    atom: head.atom(),
                    rule: index,
                    literal,
                }));
        }
    }

    fn require_reasons(&mut self) -> Result<(), Cancelled> {
        let reasons = Lists::from_pairs(self.rule_counts.len(), &self.reasons);
        for (atom, reasons) in (0..).zip(reasons.iter()) {
            self.sat.limits().cancellation.check()?;
            if !reasons.is_empty() {
                let absent = !self.variables.of(Lit::positive(atom));
                self.sat.add(reasons.iter().copied().chain([absent]));
            }
        }
        Ok(())
    }
}
