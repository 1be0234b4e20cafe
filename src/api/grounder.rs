//! The ground program, for reading or for another solver.

use std::convert::Infallible;
use std::fmt;
use std::sync::Arc;

use super::diagnostic::Diagnostic;
use super::error::Error;
use super::limits::Limits;
use super::profile::Profile;
use super::source_map::SourceMap;
use super::term::Term;
use crate::ground::{Database, Guidance, View, with_small_sums, write_aspif, write_program};
use crate::plain;
use crate::stable::ground_and_simplify;
use crate::stack::{Deep, with_deep_stack};
use crate::store::{self, CostTable, Lit};
use crate::text;

/// A program that is ready to be ground, from [`Program::grounder`](crate::Program::grounder).
///
/// ```
/// use nfn2dlp::{Limits, Options, Program};
///
/// let grounder = Program::read("n(1..2). { p(X) } :- n(X), X > 1.")?.grounder(&Options::default())?;
/// let ground = grounder.ground(&Limits::default())?;
/// assert_eq!(ground.to_text(), "n(1).\nn(2).\n{ p(2) }.\n");
/// assert_eq!((ground.facts().len(), ground.rule_count()), (2, 1));
/// assert_eq!(ground.open_atoms(), ["p(2)".parse()?]);
/// # Ok::<(), nfn2dlp::Error>(())
/// ```
pub struct Grounder {
    tree: Arc<Deep<plain::Program>>,
    notes: Vec<Diagnostic>,
    map: Arc<SourceMap>,
}

/// The simplified ground program that `nfn2dlp ground` prints. [`Grounder`] has an example.
pub struct GroundProgram {
    database: Database,
    rules: store::GroundProgram,
    guidance: Guidance,
    tree: Arc<Deep<plain::Program>>,
}

#[derive(Clone, Copy, Default)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub(crate) enum GroundFormat {
    /// Rules that clingo reads
    #[default]
    Text,
    /// What `clingo --mode=clasp` reads
    Aspif,
}

impl Grounder {
    pub(super) fn new(tree: Deep<plain::Program>, map: Arc<SourceMap>) -> Grounder {
        Grounder {
            notes: Diagnostic::all(tree.notes.clone(), &map),
            tree: Arc::new(tree),
            map,
        }
    }

    /// What the user should know about the rewriting, such as that the grounding may not end.
    pub fn notes(&self) -> &[Diagnostic] {
        &self.notes
    }

    /// Grounds and simplifies. `#heuristic` and `#project` are kept.
    pub fn ground(&self, limits: &Limits) -> Result<GroundProgram, Error> {
        with_deep_stack(|| GroundProgram::of(&self.tree, limits.for_core()))
            .map_err(|error| Error::new(error, &self.map))
    }

    /// Grounds only to count. A grounding that reaches a limit has a profile too. [`Profile`] has an example.
    pub fn profile(&self, limits: &Limits) -> Profile {
        let costs = CostTable::default();
        let mut limits = limits.for_core().clone();
        limits.profile = Some(costs.clone());
        let failure = with_deep_stack(|| ground_and_simplify(&self.tree, &limits).err());
        Profile::new(
            &costs,
            failure.map(|it| Error::new(it, &self.map)),
            &self.map,
        )
    }
}

impl GroundProgram {
    fn of(
        tree: &Arc<Deep<plain::Program>>,
        limits: &store::Limits,
    ) -> Result<GroundProgram, text::Diagnostic> {
        let (mut database, mut rules) = ground_and_simplify(tree, limits)?;
        let guidance = Guidance::take(&mut database, &mut rules, tree);
        database.check_printable(&rules)?;
        (database.values.writes_lists, database.values.raw_strings) = (false, false);
        Ok(GroundProgram {
            database,
            rules: with_small_sums(rules)?,
            guidance,
            tree: Arc::clone(tree),
        })
    }

    /// The atoms of the source's predicates that the grounding has found to be true, shown or not, in clingo's order.
    pub fn facts(&self) -> Vec<Term> {
        self.atoms_where(|atom| atom == Lit::TRUE)
    }

    /// Likewise those that it has left to the search.
    pub fn open_atoms(&self) -> Vec<Term> {
        self.atoms_where(|atom| atom != Lit::TRUE && atom != Lit::FALSE)
    }

    /// How many rules are left beside the facts.
    pub fn rule_count(&self) -> usize {
        self.rules.rule_count() as usize
    }

    /// Rules that clingo reads.
    pub fn to_text(&self) -> String {
        self.written_as(GroundFormat::Text)
    }

    /// What `clingo --mode=clasp` reads.
    pub fn to_aspif(&self) -> String {
        self.written_as(GroundFormat::Aspif)
    }

    fn written_as(&self, format: GroundFormat) -> String {
        let mut text = String::new();
        let Ok(()) = self.write::<Infallible>(format, &mut |piece| {
            text += piece;
            Ok(())
        });
        text
    }

    /// Hands `sink` the text a piece at a time.
    pub(crate) fn write<E>(
        &self,
        format: GroundFormat,
        sink: &mut dyn FnMut(&str) -> Result<(), E>,
    ) -> Result<(), E> {
        let GroundProgram {
            database,
            rules,
            guidance,
            tree,
        } = self;
        match format {
            GroundFormat::Text => write_program(database, rules, guidance, tree, sink),
            GroundFormat::Aspif => write_aspif(database, rules, guidance, &View::of(tree), sink),
        }
    }

    fn atoms_where(&self, is_wanted: impl Fn(Lit) -> bool) -> Vec<Term> {
        let mut atoms = Vec::new();
        for (predicate, table) in self.database.named_tables() {
            if !self.tree.visible.contains_key(predicate) {
                continue;
            }
            for row in 0..table.rows.count() {
                if is_wanted(self.database.decided(table.atom(row))) {
                    let text = self.database.atom_text(predicate, table.rows.row(row));
                    atoms.push(Term::of_printed(&text, false));
                }
            }
        }
        atoms.sort_unstable();
        atoms
    }
}

impl fmt::Debug for Grounder {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Grounder")
            .field("notes", &self.notes)
            .finish_non_exhaustive()
    }
}

impl fmt::Debug for GroundProgram {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("GroundProgram").finish_non_exhaustive()
    }
}
