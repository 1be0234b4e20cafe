//! The instances of a nested body that hold in an interpretation.

use crate::analysis::{Scopes, Substitution};
use crate::ground::{Interpretation, Reading};
use crate::nested::{Formula, formulas};
use crate::plain::{Atom, Atoms, Literal, Term, Terms, UnaryOperator, Variable};
use crate::text::{Diagnostic, Span};

#[derive(Clone, Default)]
pub struct Instance {
    pub values: Substitution,
    /// The literals that hold, without their values filled in.
    pub literals: Vec<Literal>,
    /// The alternatives that they come from.
    pub alternatives: Vec<Span>,
}

/// Which instances are wanted.
#[derive(Clone, Copy)]
pub enum WantedInstances<'a> {
    First,
    /// All that differ in the atoms that pass this test, and maybe more.
    AllThatDiffer(&'a dyn Fn(&Atom) -> bool),
}

pub struct Matcher {
    pub interpretation: Interpretation,
    pub reading: Reading,
}

pub fn substituted<T: Terms + Clone>(pattern: &T, values: &Substitution) -> T {
    let mut result = pattern.clone();
    result.substitute(|variable| values.get(variable).cloned());
    result
}

/// With its values, and with the results of its arithmetic.
pub fn evaluated(atom: &Atom, values: &Substitution) -> Atom {
    let mut atom = substituted(atom, values);
    atom.each_term_mut(&mut compute);
    atom
}

fn compute(term: &mut Term) {
    term.subterms_mut().iter_mut().for_each(compute);
    if let Some(number) = term.value() {
        *term = Term::Integer(number);
    } else if let Term::Unary(UnaryOperator::Minus, operand, _) = term
        && let Term::Unary(UnaryOperator::Minus, inner, _) = &**operand
    {
        *term = Term::clone(inner);
    }
}

/// Whether the literals give all their variables values.
pub fn is_closed(literals: &[Literal]) -> bool {
    literals
        .globals()
        .is_subset(&Scopes::of(&formulas(literals.to_vec())).bound())
}

/// Takes out the literals that can be run together now.
fn take_ready(pending: &mut Vec<Formula>, values: &Substitution) -> Vec<Literal> {
    let mut ready: Vec<Formula> = pending.extract_if(.., |part| part.is_literal()).collect();
    loop {
        let filled: Vec<Formula> = ready.iter().map(|part| substituted(part, values)).collect();
        let bound = Scopes::of(&filled).bound();
        let waiting = ready.extract_if(.., |part| {
            !substituted(part, values).globals().is_subset(&bound)
        });
        let known = pending.len();
        pending.extend(waiting);
        if pending.len() == known {
            return ready
                .into_iter()
                .filter_map(Formula::into_literal)
                .collect();
        }
    }
}

impl Matcher {
    /// A literal that nothing gives its values is passed over.
    pub fn instances(
        &mut self,
        body: &[Formula],
        given: &Substitution,
        wanted: WantedInstances,
    ) -> Result<Vec<Instance>, Diagnostic> {
        let start = Instance {
            values: given.clone(),
            ..Instance::default()
        };
        let mut found = Vec::new();
        self.extend(start, body.to_vec(), wanted, &mut found)?;
        Ok(found)
    }

    pub fn first(
        &mut self,
        body: &[Formula],
        given: &Substitution,
    ) -> Result<Option<Instance>, Diagnostic> {
        Ok(self.instances(body, given, WantedInstances::First)?.pop())
    }

    pub fn holds(&mut self, literal: impl Into<Formula>) -> Result<bool, Diagnostic> {
        Ok(self
            .first(&[literal.into()], &Substitution::default())?
            .is_some())
    }

    fn extend(
        &mut self,
        mut so_far: Instance,
        mut pending: Vec<Formula>,
        wanted: WantedInstances,
        found: &mut Vec<Instance>,
    ) -> Result<(), Diagnostic> {
        let ready = take_ready(&mut pending, &so_far.values);
        let body: Vec<Literal> = ready
            .iter()
            .map(|literal| substituted(literal, &so_far.values))
            .collect();
        let variables = body.globals();
        so_far.literals.extend(ready);
        let group = pending
            .iter()
            .position(|part| !part.is_literal())
            .map(|place| pending.remove(place));
        let (interpretation, unknown) = (&mut self.interpretation, Term::variables(&variables));
        let solutions = match (wanted, &group) {
            (WantedInstances::First, None) => {
                interpretation.some_solutions(body, unknown, self.reading)?
            }
            _ => interpretation.solutions(body, unknown, self.reading)?,
        };
        for solution in solutions {
            let mut instance = so_far.clone();
            instance
                .values
                .extend(variables.iter().cloned().zip(solution));
            match &group {
                Some(group) => self.branch(&instance, group, &pending, wanted, found)?,
                None => found.push(instance),
            }
            if matches!(wanted, WantedInstances::First) && !found.is_empty() {
                break;
            }
        }
        Ok(())
    }

    fn branch(
        &mut self,
        so_far: &Instance,
        group: &Formula,
        rest: &[Formula],
        wanted: WantedInstances,
        found: &mut Vec<Instance>,
    ) -> Result<(), Diagnostic> {
        let mut alternatives: Vec<&Formula> = group.alternatives().iter().collect();
        // Without this, a body of many disjunctions would be multiplied out.
        let unknown = substituted(group, &so_far.values).globals();
        let is_independent = match wanted {
            WantedInstances::First => unknown.is_disjoint(&rest.globals()),
            // The head may have the variable too.
            WantedInstances::AllThatDiffer(_) => !unknown.iter().any(Variable::is_named),
        };
        if is_independent {
            for alternative in group.alternatives() {
                if !wanted.tells_apart(alternative)
                    && self
                        .first(alternative.conjuncts(), &so_far.values)?
                        .is_some()
                {
                    alternatives = vec![alternative];
                    break;
                }
            }
        }
        for alternative in alternatives {
            let mut instance = so_far.clone();
            instance.alternatives.push(alternative.span());
            self.extend(
                instance,
                [alternative.conjuncts(), rest].concat(),
                wanted,
                found,
            )?;
            if matches!(wanted, WantedInstances::First) && !found.is_empty() {
                break;
            }
        }
        Ok(())
    }
}

impl WantedInstances<'_> {
    fn tells_apart(self, alternative: &Formula) -> bool {
        let mut atoms = alternative.literals().flat_map(Atoms::atoms);
        matches!(self, WantedInstances::AllThatDiffer(test) if atoms.any(|(atom, _)| test(atom)))
    }
}
