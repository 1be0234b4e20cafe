//! A head, seen from each atom that it can make true.

use super::atom::Atom;
use super::head::Head;
use super::simple::Simple;
use super::uses::Atoms;
use super::variable::Variable;
use super::visit::Terms;

impl Head {
    /// Each such atom, with the condition that it needs beyond the body. Their variables are all global.
    pub fn derivable(&self) -> Vec<(Atom, Vec<Simple>)> {
        let mut found: Vec<(&Atom, &[Simple])> = Vec::new();
        match self {
            Head::Choice(choice) => {
                for element in &choice.elements {
                    let atom = element.literal.as_positive_atom();
                    found.extend(atom.map(|atom| (atom, &element.condition[..])));
                }
            }
            Head::Conditional(head) => {
                found.extend(head.atoms.iter().map(|atom| (atom, &[][..])));
                for part in &head.conditionals {
                    let atoms = part.conclusions.iter().filter_map(Simple::as_positive_atom);
                    found.extend(atoms.map(|atom| (atom, &part.condition[..])));
                }
            }
            Head::Disjunction(_) | Head::Directive(_) | Head::Theory(_) => {
                found.extend(self.derived_atoms().into_iter().map(|atom| (atom, &[][..])));
            }
        }
        found.into_iter().map(with_global_variables).collect()
    }
}

fn with_global_variables((atom, condition): (&Atom, &[Simple])) -> (Atom, Vec<Simple>) {
    let (mut atom, mut condition) = (atom.clone(), condition.to_vec());
    atom.each_variable_mut(&mut Variable::make_global);
    condition.each_variable_mut(&mut Variable::make_global);
    (atom, condition)
}
