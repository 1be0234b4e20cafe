//! A ground program, seen from each atom, in a form in which equal rules are equal values.

use crate::store::{GroundProgram, Lit, RuleKind, Weighted, merge_terms};

/// One way in which an atom can come to hold.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Reason {
    /// The body holds, and none of the other atoms of the head, which are the `rivals`.
    Rule {
        body: Vec<Lit>,
        rivals: Vec<Lit>,
    },
    Choice(Vec<Lit>),
    Sum {
        terms: Vec<Weighted>,
        bound: i64,
    },
}

pub struct Supports {
    /// By the number of the atom, each sorted.
    pub reasons: Vec<Vec<Reason>>,
    pub constraints: Vec<Vec<Lit>>,
}

impl Supports {
    pub fn of(program: &GroundProgram) -> Supports {
        let mut reasons = vec![Vec::new(); program.atom_count];
        let mut constraints = Vec::new();
        for (_, rule) in program.rules() {
            if rule.head.is_empty() {
                constraints.extend(conjunction(rule.body.iter().copied()));
            }
            for &atom in rule.head {
                let body = rule.body.to_vec();
                reasons[atom.atom() as usize].push(match rule.kind {
                    RuleKind::Plain => {
                        let rivals = rule.head.iter().copied().filter(|&other| other != atom);
                        Reason::Rule {
                            body,
                            rivals: rivals.collect(),
                        }
                    }
                    RuleKind::Choice => Reason::Choice(body),
                    RuleKind::Sum(sum) => Reason::Sum {
                        terms: sum.terms().collect(),
                        bound: sum.bound,
                    },
                });
            }
        }
        let reasons = reasons
            .iter()
            .map(|own| mapped(own, |literal| literal))
            .collect();
        Supports {
            reasons,
            constraints,
        }
    }
}

/// Sorted, and without constants. `None` if it is false.
pub fn conjunction(literals: impl IntoIterator<Item = Lit>) -> Option<Vec<Lit>> {
    let mut literals = Vec::from_iter(literals.into_iter().filter(|&literal| literal != Lit::TRUE));
    literals.sort_unstable();
    literals.dedup();
    let is_clash = |pair: &[Lit]| pair[0] == !pair[1];
    (!literals.contains(&Lit::FALSE) && !literals.windows(2).any(is_clash)).then_some(literals)
}

/// The reasons over other literals. `replace` gets a rival as its negation.
pub fn mapped(reasons: &[Reason], replace: impl Fn(Lit) -> Lit) -> Vec<Reason> {
    let all = |literals: &[Lit]| conjunction(literals.iter().map(|&literal| replace(literal)));
    let map = |reason: &Reason| {
        Some(match reason {
            Reason::Rule { body, rivals } => {
                let absent = conjunction(rivals.iter().map(|&rival| replace(!rival)))?;
                Reason::Rule {
                    body: all(body)?,
                    rivals: absent.into_iter().map(|literal| !literal).collect(),
                }
            }
            Reason::Choice(body) => Reason::Choice(all(body)?),
            Reason::Sum { terms, bound } => {
                let mut terms = Vec::from_iter(
                    terms
                        .iter()
                        .map(|&(literal, weight)| (replace(literal), weight)),
                );
                merge_terms(&mut terms);
                terms.sort_unstable();
                Reason::Sum {
                    terms,
                    bound: *bound,
                }
            }
        })
    };
    let mut reasons = Vec::from_iter(reasons.iter().filter_map(map));
    reasons.sort_unstable();
    reasons.dedup();
    reasons
}

impl Reason {
    /// The literals that it reads, with each rival negated.
    pub fn literals(&self) -> Vec<Lit> {
        match self {
            Reason::Rule { body, rivals } => body
                .iter()
                .copied()
                .chain(rivals.iter().map(|&rival| !rival))
                .collect(),
            Reason::Choice(body) => body.clone(),
            Reason::Sum { terms, .. } => terms.iter().map(|&(literal, _)| literal).collect(),
        }
    }

    /// Adds a rule that derives `head` for this reason. A choice counts where `is_chosen` holds.
    pub fn derive(&self, head: Lit, is_chosen: Lit, program: &mut GroundProgram) {
        let chosen = match self {
            Reason::Sum { terms, bound } => return program.add_sum(head, terms.clone(), *bound),
            Reason::Rule { .. } => Lit::TRUE,
            Reason::Choice(_) => is_chosen,
        };
        if let Some(body) = conjunction(self.literals().into_iter().chain([chosen])) {
            program.add([head], body, false);
        }
    }
}
