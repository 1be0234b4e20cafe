//! Literals over numbered atoms, and their three truth values.

use std::ops::Not;

/// An atom or its default negation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Lit(u32);

impl Lit {
    /// Atom 0 is true in every program.
    pub const TRUE: Lit = Lit(0);
    pub const FALSE: Lit = Lit(1);

    pub fn positive(atom: u32) -> Lit {
        Lit(atom << 1)
    }

    pub fn atom(self) -> u32 {
        self.0 >> 1
    }

    /// Whether it is `TRUE` or `FALSE`.
    pub fn is_constant(self) -> bool {
        self.atom() == Lit::TRUE.atom()
    }

    pub fn is_negative(self) -> bool {
        self.0 & 1 == 1
    }

    /// A number below twice the count of atoms.
    pub fn index(self) -> u32 {
        self.0
    }

    pub fn from_index(index: u32) -> Lit {
        Lit(index)
    }

    pub fn signed(self, holds: bool) -> Lit {
        if holds { self } else { !self }
    }

    /// `TRUE` or `FALSE` if `atoms` decide it, and else the literal itself.
    #[inline]
    pub fn decided(self, atoms: &[Truth]) -> Lit {
        match self.truth(atoms) {
            Truth::Undefined => self,
            truth => Lit::TRUE.signed(truth == Truth::True),
        }
    }

    pub fn truth(self, atoms: &[Truth]) -> Truth {
        let truth = atoms[self.atom() as usize];
        if self.is_negative() { !truth } else { truth }
    }
}

impl Not for Lit {
    type Output = Lit;

    fn not(self) -> Lit {
        Lit(self.0 ^ 1)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Truth {
    False,
    Undefined,
    True,
}

impl Not for Truth {
    type Output = Truth;

    fn not(self) -> Truth {
        match self {
            Truth::False => Truth::True,
            Truth::Undefined => Truth::Undefined,
            Truth::True => Truth::False,
        }
    }
}
