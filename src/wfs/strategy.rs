//! Regular strategy expressions (Definitions 43, 54 and 64 of Brass, Dix, Freitag and Zukowski).

use std::str::FromStr;

use crate::store::Cancelled;

const MAX_NESTING: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Transformation {
    /// `not a` goes from a body when `a` has no rule.
    PositiveReduction,
    /// A rule with `not a` goes when `a` is a fact.
    NegativeReduction,
    /// `a` goes from a body when it is a fact.
    Success,
    /// A rule with `a` in its body goes when `a` has no rule.
    Failure,
    /// The rules of an unfounded set go.
    LoopDetection,
    /// A magic atom that has a rule goes from the rules that it guards.
    MagicReduction,
    /// The same, where nothing else is left of the body.
    RestrictedMagicReduction,
}

impl Transformation {
    pub const ALL: [(char, Transformation); 7] = [
        ('P', Transformation::PositiveReduction),
        ('N', Transformation::NegativeReduction),
        ('S', Transformation::Success),
        ('F', Transformation::Failure),
        ('L', Transformation::LoopDetection),
        ('M', Transformation::MagicReduction),
        ('R', Transformation::RestrictedMagicReduction),
    ];
}

#[derive(Clone, Debug)]
pub enum StepStrategy {
    /// Applied until it no longer can be.
    Step(Transformation),
    Sequence(Vec<StepStrategy>),
    /// Repeated until nothing changes.
    Repeat(Box<StepStrategy>),
}

impl StepStrategy {
    /// The magic remainder, `(((PSNF)*R)*L)*`. Without magic atoms it is the remainder, `((PSNF)*L)*`.
    pub fn complete() -> StepStrategy {
        use Transformation::*;
        let repeat = |parts| StepStrategy::Repeat(Box::new(StepStrategy::Sequence(parts)));
        let fitting = repeat(
            [PositiveReduction, Success, NegativeReduction, Failure]
                .map(StepStrategy::Step)
                .into(),
        );
        repeat(vec![
            repeat(vec![fitting, StepStrategy::Step(RestrictedMagicReduction)]),
            StepStrategy::Step(LoopDetection),
        ])
    }

    pub fn uses_magic(&self) -> bool {
        match self {
            StepStrategy::Step(step) => {
                matches!(
                    step,
                    Transformation::MagicReduction | Transformation::RestrictedMagicReduction
                )
            }
            StepStrategy::Sequence(parts) => parts.iter().any(StepStrategy::uses_magic),
            StepStrategy::Repeat(inner) => inner.uses_magic(),
        }
    }

    /// Says whether `apply` changed anything.
    pub fn run(
        &self,
        apply: &mut impl FnMut(Transformation) -> Result<bool, Cancelled>,
    ) -> Result<bool, Cancelled> {
        let mut has_changed = false;
        match self {
            StepStrategy::Step(step) => has_changed = apply(*step)?,
            StepStrategy::Sequence(parts) => {
                for part in parts {
                    has_changed |= part.run(apply)?;
                }
            }
            StepStrategy::Repeat(inner) => {
                while inner.run(apply)? {
                    has_changed = true;
                }
            }
        }
        Ok(has_changed)
    }
}

impl FromStr for StepStrategy {
    type Err = String;

    fn from_str(text: &str) -> Result<StepStrategy, String> {
        let (mut outer, mut parts) = (Vec::new(), Vec::new());
        for (place, character) in (1..)
            .zip(text.chars())
            .filter(|(_, character)| !character.is_whitespace())
        {
            let fault = |what: &str| format!("`{character}` at place {place} {what}");
            let part = match character {
                '(' if outer.len() == MAX_NESTING => return Err(fault("nests too deep")),
                '(' => {
                    outer.push(std::mem::take(&mut parts));
                    continue;
                }
                ')' => StepStrategy::Sequence(std::mem::replace(
                    &mut parts,
                    outer.pop().ok_or_else(|| fault("closes nothing"))?,
                )),
                '*' => match parts.pop().ok_or_else(|| fault("repeats nothing"))? {
                    repeated @ StepStrategy::Repeat(_) => repeated,
                    other => StepStrategy::Repeat(Box::new(other)),
                },
                letter => match Transformation::ALL.iter().find(|(own, _)| *own == letter) {
                    Some(&(_, step)) => StepStrategy::Step(step),
                    None => return Err(fault("is none of P, N, S, F, L, M and R")),
                },
            };
            parts.push(part);
        }
        match (outer.is_empty(), parts.is_empty()) {
            (false, _) => Err("a `(` is never closed".to_owned()),
            (_, true) => Err("there is no step".to_owned()),
            (true, false) => Ok(StepStrategy::Sequence(parts)),
        }
    }
}
