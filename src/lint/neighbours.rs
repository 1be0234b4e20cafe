//! The files that are checked together, the program's own among them. A run may give any of them to the solver with it.

use std::sync::{Arc, LazyLock, OnceLock};

use indexmap::IndexSet;

use super::marks::Marks;
use super::mentions::{Mentions, count_constants, repeated};
use super::unify::may_unify;
use super::usage::{Usage, Usages, usages_of};
use crate::syntax::{Atom, Name, NameSet, Predicate, Program, Term};

/// What one file says of its predicates.
pub struct Neighbour {
    usages: Usages,
    mentions: Mentions,
    replaced_constants: NameSet,
    is_whole: bool,
}

/// Filled by whoever first reads the file. `None` if it cannot be read.
pub type NeighbourCell = Arc<OnceLock<Option<Arc<Neighbour>>>>;

impl Neighbour {
    pub fn of(program: &Program) -> Neighbour {
        let usages = usages_of(program);
        Neighbour {
            mentions: count_constants(program),
            replaced_constants: program.replaced_constants(),
            is_whole: is_whole(program, &usages),
            usages,
        }
    }
}

/// Whether the program has its own facts and its own guesses, and all that it reads, but for one slip.
fn is_whole(program: &Program, usages: &Usages) -> bool {
    program.first_choice().is_some()
        && usages.values().any(|usage| usage.first_fact.is_some())
        && input_count(usages) <= 1
}

fn input_count(usages: &Usages) -> usize {
    usages.values().filter(|usage| !usage.is_defined()).count()
}

type NeighbourReader = Box<dyn FnOnce() -> Vec<Arc<Neighbour>> + Send>;

/// They are read when a lint first asks.
#[derive(Clone)]
pub struct Neighbours {
    files: Arc<LazyLock<Vec<Arc<Neighbour>>, NeighbourReader>>,
    skips_whole_programs: bool,
    /// The program guesses and has one input, so a file of facts may be its instance and share nothing else.
    has_sole_input: bool,
}

impl Default for Neighbours {
    fn default() -> Neighbours {
        Neighbours::read_by(Vec::new)
    }
}

impl Neighbours {
    pub fn read_by(read: impl FnOnce() -> Vec<Arc<Neighbour>> + Send + 'static) -> Neighbours {
        Neighbours {
            files: Arc::new(LazyLock::new(Box::new(read))),
            skips_whole_programs: false,
            has_sole_input: false,
        }
    }

    /// Two whole programs in a folder are rivals, and neither is the other's input.
    pub fn seen_from(self, program: &Program, usages: &Usages) -> Neighbours {
        Neighbours {
            skips_whole_programs: is_whole(program, usages),
            has_sole_input: program.first_choice().is_some() && input_count(usages) == 1,
            ..self
        }
    }

    fn files(&self) -> impl Iterator<Item = &Neighbour> {
        let files = self.files.iter().map(|file| &**file);
        files.filter(|file| !(self.skips_whole_programs && file.is_whole))
    }

    pub fn define(&self, predicate: &Predicate) -> bool {
        self.usages(predicate).any(Usage::is_defined)
    }

    /// How many of them read the predicate.
    pub fn readers(&self, predicate: &Predicate) -> usize {
        self.usages(predicate)
            .filter(|usage| !usage.reads.is_empty())
            .count()
    }

    /// The established predicates that the program lacks, of its instances and of the files that share one with it.
    pub fn vocabulary<'n>(&'n self, own: &Usages) -> IndexSet<&'n Predicate> {
        let related = self.files().filter(|file| {
            let is_instance = file.usages.values().all(|usage| usage.reads.is_empty());
            self.has_sole_input && is_instance
                || file
                    .usages
                    .keys()
                    .any(|predicate| own.contains_key(predicate))
        });
        let mentioned = related.flat_map(|file| file.usages.keys());
        let mut found: IndexSet<&Predicate> = mentioned
            .filter(|predicate| !own.contains_key(*predicate))
            .collect();
        found.retain(|predicate| self.define(predicate) || self.readers(predicate) > 1);
        found
    }

    /// Constants in `macros` may stand for anything.
    pub fn may_derive(&self, atom: &Atom, macros: &NameSet) -> bool {
        let predicate = atom.predicate();
        let mut definitions = self.usages(&predicate).filter(|usage| usage.is_defined());
        definitions.any(|usage| {
            usage.argument_lists().is_none_or(|lists| {
                lists
                    .iter()
                    .any(|arguments| may_unify(arguments, &atom.arguments, macros))
            })
        })
    }

    /// Those of each file that defines the predicate, if it tells.
    pub fn argument_lists(
        &self,
        predicate: &Predicate,
    ) -> impl Iterator<Item = Option<&[Vec<Term>]>> {
        self.usages(predicate)
            .filter(|usage| usage.is_defined())
            .map(Usage::argument_lists)
    }

    /// How many statements of all files mention or define the constant.
    pub fn mentions(&self, constant: &Name) -> usize {
        let in_file = |file: &Neighbour| {
            file.mentions.get(constant).copied().unwrap_or(0)
                + usize::from(file.replaced_constants.contains(constant))
        };
        self.files().map(in_file).sum()
    }

    /// Those that some file defines, or mentions several times.
    pub fn usual_constants(&self) -> impl Iterator<Item = &Name> {
        let defined = self.files().flat_map(|file| &file.replaced_constants);
        defined.chain(self.files().flat_map(|file| repeated(&file.mentions)))
    }

    /// Those of all files together.
    pub fn marks(&self, predicate: &Predicate) -> Marks {
        let mut marks = Marks::default();
        self.usages(predicate)
            .for_each(|usage| marks.add_all(&usage.marks));
        marks
    }

    /// Whether a fact or a head of the predicate has this argument.
    pub fn have_argument(&self, predicate: &Predicate, argument: &Term) -> bool {
        let mut lists = self
            .usages(predicate)
            .filter_map(Usage::argument_lists)
            .flatten();
        lists.any(|arguments| arguments.contains(argument))
    }

    fn usages(&self, predicate: &Predicate) -> impl Iterator<Item = &Usage> {
        self.files()
            .filter_map(|neighbour| neighbour.usages.get(predicate))
    }
}
