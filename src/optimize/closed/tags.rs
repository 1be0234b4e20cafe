//! Splits a predicate that holds several relations under constant tags.
//!
//! ```text
//! prop(node,Q) :- prop(node,P), dep(P,Q).      prop_node(Q) :- prop_node(P), dep(P,Q).
//! { prop(flag,P) } :- prop(node,P).            { prop_flag(P) } :- prop_node(P).
//! ```
//!
//! The relations then no longer look like one recursion, and some turn out to be settled. Each rule for the predicate has a
//! constant or a function symbol at that place. If it is shown, or read without a tag, rules derive it from its parts.

use indexmap::IndexMap;

use super::definitions::Definitions;
use super::edits::{Edit, Edits, apply};
use crate::analysis::AtMostOne;
use crate::optimize::build::key_variables;
use crate::optimize::catalog::Catalog;
use crate::optimize::instances::may_match;
use crate::plain::{Atom, Atoms, Functor, Name, Predicate, Program, Rule, Term};

/// Each split may reveal another, and looks at the whole program again.
const MAX_SPLITS: usize = 20;
const MAX_TAGS: usize = 200;

pub fn split_tags(mut program: Program) -> Program {
    for _ in 0..MAX_SPLITS {
        let (definitions, catalog) = (Definitions::of(&program), Catalog::of_program(&program));
        let mut predicates = definitions.dependencies.predicates();
        let Some(split) =
            predicates.find_map(|predicate| Split::of(predicate, &definitions, &catalog))
        else {
            break;
        };
        let edits = split.edits(&definitions, &mut program);
        apply(&mut program, edits);
    }
    program
}

struct Split {
    predicate: Predicate,
    place: usize,
    /// Each with variables for the arguments of its function symbol, and with the first rule that derives it.
    tags: IndexMap<Term, usize>,
    is_read_whole: bool,
}

/// The term with variables for its arguments. `None` if it is no tag.
fn tag_of(term: &Term) -> Option<Term> {
    match term {
        Term::Constant(_) | Term::String(_) | Term::Integer(_) => Some(term.clone()),
        Term::Function(function) if matches!(function.functor, Functor::Named(_)) => {
            let arguments = key_variables(function.arguments.len());
            Some(Term::function(
                function.functor.clone(),
                arguments,
                function.span,
            ))
        }
        _ => None,
    }
}

impl Split {
    fn of(predicate: &Predicate, definitions: &Definitions, catalog: &Catalog) -> Option<Split> {
        let rules = definitions.complete(predicate)?;
        let is_bounded = |&number: &usize| {
            let rule = &definitions.rules[number];
            !AtMostOne::in_rule(&rule.head, &rule.body).is_empty()
        };
        let may_gain =
            definitions.is_recursive(predicate) || rules.len() > 1 && rules.iter().any(is_bounded);
        (may_gain && catalog.get(predicate).is_open).then_some(())?;
        (0..predicate.arity)
            .find_map(|place| Split::at(predicate, place, &rules, definitions, catalog))
    }

    fn at(
        predicate: &Predicate,
        place: usize,
        rules: &[usize],
        definitions: &Definitions,
        catalog: &Catalog,
    ) -> Option<Split> {
        let is_own = |atom: &&Atom| atom.predicate() == *predicate;
        let mut tags = IndexMap::new();
        for &number in rules {
            for atom in definitions.rules[number]
                .derived_atoms()
                .into_iter()
                .filter(is_own)
            {
                tags.entry(tag_of(&atom.arguments[place])?)
                    .or_insert(number);
            }
        }
        (2..=MAX_TAGS).contains(&tags.len()).then_some(())?;
        let one = std::slice::from_ref;
        let is_apart = |tag: &Term| {
            tags.keys()
                .filter(|other| may_match(one(tag), one(other), &catalog.settable))
                .count()
                == 1
        };
        tags.keys().all(is_apart).then_some(())?;
        let mut is_read_whole = !definitions.surface.is_hidden(predicate);
        for &number in definitions.reading(predicate) {
            let mut atoms = definitions.rules[number]
                .read_atoms()
                .into_iter()
                .filter(is_own);
            let is_tagged = |atom: &Atom| {
                tag_of(&atom.arguments[place]).is_some_and(|tag| tags.contains_key(&tag))
            };
            if !definitions.may_change(number) || !atoms.all(is_tagged) {
                // The whole must follow from the parts, and not the other way round.
                (!definitions.is_on_a_cycle(predicate, number)).then_some(())?;
                is_read_whole = true;
            }
        }
        Some(Split {
            predicate: predicate.clone(),
            place,
            tags,
            is_read_whole,
        })
    }

    fn edits(&self, definitions: &Definitions, program: &mut Program) -> Edits {
        let mut names: Vec<Name> = Vec::new();
        for (tag, &number) in &self.tags {
            let stem = format!(
                "aux_{}_{}",
                self.predicate.name,
                tag.to_string().split('(').next().unwrap_or_default()
            );
            let stem = stem.replace(|letter: char| !letter.is_ascii_alphanumeric(), "_");
            names.push(
                program
                    .names
                    .unique(&stem, definitions.rules[number].origin),
            );
        }
        let mut edits = Edits::default();
        for number in definitions
            .deriving(&self.predicate)
            .into_iter()
            .chain(definitions.reading(&self.predicate).iter().copied())
        {
            let mut rule = definitions.rules[number].clone();
            rule.each_atom_mut(&mut |atom| {
                *atom = self.part(atom, &names).unwrap_or_else(|| atom.clone())
            });
            if definitions.may_change(number) && rule != definitions.rules[number] {
                edits.insert(
                    number,
                    Edit::new(vec![rule], "gives each tag a predicate of its own"),
                );
            }
        }
        for (tag, number) in self.tags.iter().filter(|_| self.is_read_whole) {
            let origin = definitions.rules[*number].origin;
            let mut whole = Atom::open(&self.predicate, origin);
            whole.arguments_mut()[self.place] = tag.clone();
            let body = Vec::from_iter(self.part(&whole, &names).map(Into::into));
            edits
                .entry(*number)
                .or_default()
                .rules
                .push(Rule::new(whole, body, origin));
        }
        edits
    }

    /// The atom of the relation that this one belongs to.
    fn part(&self, atom: &Atom, names: &[Name]) -> Option<Atom> {
        let tagged = atom
            .arguments
            .get(self.place)
            .filter(|_| atom.predicate() == self.predicate)?;
        let name = &names[self.tags.get_index_of(&tag_of(tagged)?)?];
        let mut arguments = atom.arguments.to_vec();
        arguments.splice(self.place..=self.place, tagged.subterms().iter().cloned());
        Some(Atom::new(name.clone(), arguments, atom.span))
    }
}
