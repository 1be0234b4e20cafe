//! Which literal of the solver stands for each atom.
//!
//! An atom without a rule is false. One whose only rule is `a :- b.` or `a :- not b.` shares the variable of `b`.

use crate::sat::Sat;
use crate::store::{GroundProgram, Lit, RuleKind};
use crate::wfs::unfounded::Loops;

#[derive(Clone)]
pub struct Variables(Vec<Lit>);

impl Variables {
    /// Each atom is the variable of its own number.
    pub fn one_each(atom_count: usize) -> Variables {
        Variables((0..atom_count as u32).map(Lit::positive).collect())
    }

    /// The last atoms have their literals already, which are `known`.
    pub fn new(
        program: &GroundProgram,
        rule_counts: &[u32],
        loops: &Loops,
        known: &[Lit],
        sat: &mut Sat,
    ) -> Self {
        let first_known = program.atom_count - known.len();
        let mut equals = Variables::one_each(program.atom_count);
        for (_, atom, rule) in program.normal_rules() {
            if let (RuleKind::Plain, &[body]) = (rule.kind, rule.body)
                && rule_counts[atom as usize] == 1
                && (atom as usize) < first_known
                && !loops.is_cyclic[atom as usize]
            {
                equals.join(atom, body);
            }
        }
        let mut literals = vec![Lit::FALSE; program.atom_count];
        literals[Lit::TRUE.atom() as usize] = Lit::TRUE;
        literals[first_known..].copy_from_slice(known);
        for (atom, &count) in (0..).zip(&rule_counts[..first_known]) {
            if count > 0 && equals.root(Lit::positive(atom)).atom() == atom {
                literals[atom as usize] = sat.new_variable();
            }
        }
        let mut variables = Variables(literals);
        for atom in 0..program.atom_count as u32 {
            variables.0[atom as usize] = variables.of(equals.root(Lit::positive(atom)));
        }
        variables
    }

    #[inline]
    pub fn of(&self, literal: Lit) -> Lit {
        self.0[literal.atom() as usize].signed(!literal.is_negative())
    }

    pub fn extend(&mut self, literals: impl IntoIterator<Item = Lit>) {
        self.0.extend(literals);
    }

    pub fn atom_count(&self) -> usize {
        self.0.len()
    }

    /// Union-find: `atom` is still its own root. Where it would close a cycle, it stays so.
    fn join(&mut self, atom: u32, literal: Lit) {
        let root = self.root(literal);
        if root.atom() != atom {
            self.0[atom as usize] = root;
        }
    }

    fn root(&mut self, mut literal: Lit) -> Lit {
        while self.of(literal) != literal {
            let atom = Lit::positive(literal.atom());
            self.0[atom.atom() as usize] = self.of(self.of(atom));
            literal = self.of(literal);
        }
        literal
    }
}
