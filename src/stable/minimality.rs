//! The check for components with head cycles, where finding an unfounded set is itself a search.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::variables::Variables;
use crate::sat::Sat;
use crate::store::{Cancellation, Cancelled, GroundProgram, GroundRule, Limits, Lit, RuleKind};
use crate::wfs::unfounded::Loops;

/// For how many atoms of an unfounded set its loop formula is added.
const MAX_CLAUSES: usize = 8;

#[derive(Clone)]
pub struct MinimalityCheck {
    program: GroundProgram,
    variables: Variables,
    components: Vec<HeadCycleComponent>,
}

/// A component that holds two head atoms of one rule.
#[derive(Clone, Default)]
struct HeadCycleComponent {
    atoms: Vec<Lit>,
    /// Those with one of the atoms in the head.
    rules: Vec<u32>,
}

impl MinimalityCheck {
    /// `None` if the program has no head cycle.
    pub fn new(program: GroundProgram, loops: &Loops, variables: &Variables) -> Option<Self> {
        let components_of = |rule: GroundRule| {
            let mut components: Vec<u32> = rule
                .head
                .iter()
                .map(|head| loops.components.of(head.atom()))
                .collect();
            components.sort_unstable();
            components
        };
        let mut found: IndexMap<u32, HeadCycleComponent> = IndexMap::new();
        for (_, rule) in program.rules().filter(|(_, rule)| rule.head.len() > 1) {
            for same in components_of(rule).chunk_by(PartialEq::eq) {
                if same.len() > 1 {
                    found.entry(same[0]).or_default();
                }
            }
        }
        if found.is_empty() {
            return None;
        }
        for (index, rule) in program.rules() {
            for same in components_of(rule).chunk_by(PartialEq::eq) {
                if let Some(component) = found.get_mut(&same[0]) {
                    component.rules.push(index);
                }
            }
        }
        for (&number, component) in &mut found {
            let nodes = loops.components.members[number].iter().copied();
            let atoms = nodes.filter(|&node| (node as usize) < program.atom_count);
            component.atoms = atoms.map(Lit::positive).collect();
        }
        Some(MinimalityCheck {
            program,
            variables: variables.clone(),
            components: found.into_values().collect(),
        })
    }

    /// Whether the solver's model is minimal. If not, clauses that rule it out are added.
    pub fn confirm(&self, sat: &mut Sat) -> Result<bool, Cancelled> {
        let holds = |literal: Lit| sat.holds(self.variables.of(literal));
        let mut refutations = Vec::new();
        for component in &self.components {
            let unfounded = self.unfounded_set(component, holds, &sat.limits().cancellation)?;
            let ways_out = self.ways_out(component, &unfounded, holds);
            for &atom in unfounded.iter().take(MAX_CLAUSES) {
                refutations.push([&ways_out[..], &[!atom]].concat());
            }
        }
        for clause in &refutations {
            sat.add(clause.iter().map(|&literal| self.variables.of(literal)));
        }
        Ok(refutations.is_empty())
    }

    /// The true atoms of the component that some model of the reduct does without, sorted. There may be none.
    fn unfounded_set(
        &self,
        component: &HeadCycleComponent,
        holds: impl Fn(Lit) -> bool,
        cancellation: &Cancellation,
    ) -> Result<Vec<Lit>, Cancelled> {
        let mut smaller = Sat::new(1, &Limits::until(cancellation));
        let mut atoms = component.atoms.clone();
        atoms.retain(|&atom| holds(atom));
        let kept: FxHashMap<Lit, Lit> = atoms
            .iter()
            .map(|&atom| (atom, smaller.new_variable()))
            .collect();
        let value = |literal: Lit| match kept.get(&literal) {
            Some(&variable) => variable,
            None => Lit::TRUE.signed(holds(literal)),
        };
        for rule in component.rules.iter().map(|&rule| self.program.rule(rule)) {
            match rule.kind {
                RuleKind::Sum(sum) => {
                    let terms = sum
                        .terms()
                        .map(|(literal, weight)| (value(literal), weight));
                    smaller.add_at_most(!value(rule.head[0]), terms, sum.bound - 1);
                }
                RuleKind::Choice if !holds(rule.head[0]) => {}
                RuleKind::Plain | RuleKind::Choice => {
                    let failing = rule.body.iter().map(|&literal| !value(literal));
                    smaller.add(rule.head.iter().map(|&head| value(head)).chain(failing));
                }
            }
        }
        smaller.add(atoms.iter().map(|&atom| !value(atom)));
        let has_smaller_model = smaller.solve()?;
        atoms.retain(|&atom| has_smaller_model && !smaller.holds(value(atom)));
        atoms.sort_unstable();
        Ok(atoms)
    }

    /// False literals, one of which some rule would need to found the set from outside.
    fn ways_out(
        &self,
        component: &HeadCycleComponent,
        unfounded: &[Lit],
        holds: impl Fn(Lit) -> bool,
    ) -> Vec<Lit> {
        let is_unfounded = |literal: &Lit| unfounded.binary_search(literal).is_ok();
        let rules = component.rules.iter().map(|&rule| self.program.rule(rule));
        let mut ways_out = Vec::new();
        for rule in rules.filter(|rule| rule.head.iter().any(is_unfounded)) {
            let rivals = rule.head.iter().filter(|head| !is_unfounded(head));
            let needs = rule.body.iter().copied().chain(rivals.map(|&head| !head));
            let mut unmet = needs.filter(|&literal| !holds(literal));
            if rule.as_sum().is_some() {
                ways_out.extend(unmet);
            } else if !rule.body.iter().any(is_unfounded) {
                ways_out.extend(unmet.next());
            }
        }
        ways_out.sort_unstable();
        ways_out.dedup();
        ways_out
    }
}
