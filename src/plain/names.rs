//! The one supply of generated names.
//!
//! Most names hold a hash of their rule and of what they stand for. So the same input gives the same
//! names, and files that were translated apart do not clash.

use rustc_hash::{FxHashMap, FxHashSet};

use super::atom::Atom;
use super::term::Term;
use super::variable::VariableSet;
use super::visit::Terms;
use crate::syntax::{Declaration, ListNames, Name};
use crate::text::Span;

/// Twelve digits in base 36 hold 62 bits.
const DIGITS: usize = 12;
const BASE: u32 = 36;

#[derive(Clone, Debug, Default)]
pub struct Names {
    /// The user's names that look like generated ones.
    reserved: FxHashSet<Name>,
    /// The source statement that each name was first made for.
    origins: FxHashMap<Name, Span>,
}

impl Names {
    pub fn avoiding(reserved: FxHashSet<Name>) -> Names {
        Names {
            reserved,
            origins: FxHashMap::default(),
        }
    }

    /// The source statement of a generated name.
    pub fn origin(&self, name: &str) -> Option<Span> {
        self.origins.get(name).copied()
    }

    /// A name that starts with `stem` and is not the user's. The same stem always gives the same name.
    pub fn fixed(&self, stem: &str) -> Name {
        let mut name = stem.to_owned();
        while self.reserved.contains(name.as_str()) {
            name.push('_');
        }
        name.into()
    }

    /// Like `fixed`, for a predicate that rules are about to derive.
    pub fn shared(&mut self, stem: &str, origin: Span) -> Name {
        let name = self.fixed(stem);
        self.origins.entry(name.clone()).or_insert(origin);
        name
    }

    /// A name that starts with `stem` and that nothing else has.
    pub fn unique(&mut self, stem: &str, origin: Span) -> Name {
        let mut name = self.fixed(stem);
        while self.origins.contains_key(&name) {
            name = self.fixed(&format!("{name}_{}", self.origins.len()));
        }
        self.origins.insert(name.clone(), origin);
        name
    }

    /// The function symbols that stand for lists where a solver has none.
    pub fn lists(&self) -> ListNames {
        ListNames {
            cons: self.fixed("aux_cons"),
            nil: self.fixed("aux_nil"),
        }
    }

    /// Makes the names for what becomes of the statement at `origin`.
    pub fn namer<'a>(&'a mut self, part: &'a ProgramPart, origin: Span) -> Namer<'a> {
        Namer {
            names: self,
            part,
            origin,
            seed: 0,
        }
    }
}

/// `#program name(parameters).` The parameters are arguments of every atom that is generated in the part.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ProgramPart {
    pub name: Name,
    pub parameters: Vec<Name>,
}

impl ProgramPart {
    pub fn is_base(&self) -> bool {
        *self == ProgramPart::default()
    }

    pub fn is_parameter(&self, term: &Term) -> bool {
        matches!(term, Term::Constant(name) if self.parameters.contains(name))
    }

    /// Becomes the part that the declaration opens, if it opens one.
    pub fn follow(&mut self, declaration: &Declaration) {
        if let Declaration::Part(name, parameters) = declaration {
            (self.name, self.parameters) = (name.clone(), parameters.clone());
        }
    }
}

impl Default for ProgramPart {
    fn default() -> ProgramPart {
        ProgramPart {
            name: "base".into(),
            parameters: Vec::new(),
        }
    }
}

pub struct Namer<'a> {
    names: &'a mut Names,
    part: &'a ProgramPart,
    origin: Span,
    seed: u128,
}

impl Namer<'_> {
    /// The part as it is declared.
    pub fn part(&self) -> String {
        format!("{}({})", self.part.name, self.part.parameters.join(","))
    }

    /// Whether the term has a parameter of the part, and one value once that has.
    pub fn is_of_parameters(&self, term: &Term) -> bool {
        term.is_ground()
            && term.is_single_valued()
            && term.has_subterm(|inner| self.part.is_parameter(inner))
    }

    /// Makes the names that follow depend on `text`, which should tell the pass and the rule.
    pub fn seed(&mut self, text: &str) {
        self.seed = hash(hash(0, &self.part()), text);
    }

    /// `meaning` must tell apart all the things that one seed names with this `role`.
    pub fn name(&mut self, role: &str, meaning: &str) -> Name {
        let mut state = hash(hash(self.seed, role), meaning);
        loop {
            let name = Name::from(format!("aux_{role}_{}", digits(state)));
            if !self.names.reserved.contains(&name) {
                self.names
                    .origins
                    .entry(name.clone())
                    .or_insert(self.origin);
                return name;
            }
            state = hash(state, "taken");
        }
    }

    /// See [`Names::shared`].
    pub fn shared(&mut self, stem: &str) -> Name {
        self.names.shared(stem, self.origin)
    }

    pub fn atom(&self, name: Name, mut arguments: Vec<Term>, span: Span) -> Atom {
        arguments.extend(self.part.parameters.iter().cloned().map(Term::Constant));
        Atom::new(name, arguments, span)
    }

    /// An atom over `variables` that stands for `meaning`.
    pub fn label(
        &mut self,
        role: &str,
        meaning: &str,
        variables: &VariableSet,
        span: Span,
    ) -> Atom {
        let mut meaning = meaning.to_owned();
        for variable in variables {
            meaning += &format!(" {}#{}", variable.name, variable.number);
        }
        let name = self.name(role, &meaning);
        self.atom(name, Term::variables(variables), span)
    }
}

/// A short text that stands for all of `texts`.
pub(super) fn digest(texts: impl Iterator<Item = String>) -> String {
    digits(texts.fold(0, |state, text| hash(state, &text)))
}

fn digits(state: u128) -> String {
    let mut rest = (state >> 64) as u64 ^ state as u64;
    let mut digits = String::new();
    for _ in 0..DIGITS {
        digits.extend(char::from_digit((rest % u64::from(BASE)) as u32, BASE));
        rest /= u64::from(BASE);
    }
    digits
}

/// 128-bit FNV-1a. It is spelt out because the names must not change with a dependency's version.
fn hash(seed: u128, text: &str) -> u128 {
    const OFFSET: u128 = 0x6c62_272e_07bb_0142_62b8_2175_6295_c58d;
    const PRIME: u128 = (1 << 88) + 0x13b;
    // These bytes occur in no text. They end it, and carry its last bytes into the upper bits.
    const END: [u8; 8] = [0xff; 8];
    let mut state = seed ^ OFFSET;
    for byte in text.bytes().chain(END) {
        state = (state ^ u128::from(byte)).wrapping_mul(PRIME);
    }
    state
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_avoids_the_users_and_knows_its_origin() {
        let part = ProgramPart::default();
        let first = Names::default()
            .namer(&part, Span::default())
            .name("or", "a v b");
        let mut names = Names::avoiding([first.clone(), "magic_p".into()].into_iter().collect());
        let second = names.namer(&part, Span::default()).name("or", "a v b");
        assert_ne!(first, second);
        assert!(names.origin(&second).is_some() && names.origin(&first).is_none());
        assert_eq!(names.unique("magic_p", Span::default()), "magic_p_");
        assert_eq!(names.unique("magic_p", Span::default()), "magic_p__2");
    }
}
