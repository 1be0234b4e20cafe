//! The atoms found so far, and the ground rules over those that are not plain facts.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::tuples::{Literals, Tuples};
use crate::plain::{Predicate, PredicateMap, Program};
use crate::store::*;
use crate::text::{Diagnostic, Span};

/// What things cost beyond their arguments or literals, in the meter's cells.
const ROW_CELLS: usize = 3;
const ASSUMED_ROW_CELLS: usize = 8;
const RULE_CELLS: usize = 4;
const GATE_CELLS: usize = 4;
const CELLS_PER_WEIGHTED: usize = 3;

/// No name in a program starts so.
const INTERNAL_MARK: char = '#';

pub struct Database {
    pub values: Values,
    pub tables: PredicateMap<Table>,
    pub program: GroundProgram,
    /// For each atom of `program`. Most facts never become such an atom.
    pub truth: Vec<Truth>,
    pub origins: Vec<Origin>,
    /// Whether literals that facts decide are dropped.
    pub simplifies: bool,
    /// Whether tagged relations get tables of their own. That does not pay for one small question.
    pub(super) selects_by_tags: bool,
    /// Tables with rows that the current round does not see yet.
    pub changed: Vec<u32>,
    /// How many facts and costs have been made, which are no rules of `program`.
    pub(super) unstored_rules: usize,
    /// Each tuple starts with the weight and the level.
    pub(super) costs: Tuples,
    /// Each declaration's value, and its place.
    pub(super) externals: IndexMap<Lit, Vec<(Value, Span)>, FxBuildHasher>,
    /// The value that each was declared with, if they were left open.
    pub open_externals: IndexMap<Lit, bool, FxBuildHasher>,
    pub(super) double_negations: FxHashMap<Lit, Lit>,
    /// The atoms before this one belong to earlier steps, and have all their rules.
    pub(super) first_of_step: u32,
}

/// The atoms of one predicate.
pub struct Table {
    /// Those that some rule can derive.
    pub rows: Rows,
    /// The atom of each row. A row past the end is a fact.
    atoms: Vec<Lit>,
    /// Those that stood under `not` before anything derived them.
    assumed: Rows,
    assumed_atoms: Vec<Lit>,
    /// No further row will come.
    pub is_complete: bool,
    /// Its rows are those of another table that have some tags.
    pub(super) is_selection: bool,
    /// The rows before `old_end` have been joined; those from there to `new_end` are being joined.
    pub old_end: u32,
    pub new_end: u32,
}

#[derive(Clone, Copy)]
pub enum Origin {
    Derived {
        table: u32,
        row: u32,
    },
    Assumed {
        table: u32,
        row: u32,
    },
    /// It names a sum, a disjunction or a conjunction.
    Internal,
}

/// A predicate that only the grounder knows. Its facts are not printed, and its other atoms have no name.
pub fn internal_predicate(name: &str, arity: usize) -> Predicate {
    Predicate {
        name: format!("{INTERNAL_MARK}{name}").into(),
        arity,
        negated: false,
    }
}

fn is_internal(predicate: &Predicate) -> bool {
    predicate.name.starts_with(INTERNAL_MARK)
}

impl Table {
    #[inline]
    pub fn atom(&self, row: u32) -> Lit {
        self.atoms.get(row as usize).copied().unwrap_or(Lit::TRUE)
    }

    fn set_newest_atom(&mut self, row: u32, atom: Lit) {
        self.atoms.resize(row as usize, Lit::TRUE);
        self.atoms.push(atom);
    }

    pub(super) fn is_large(&self) -> bool {
        (self.rows.count() + self.assumed.count()) as usize >= MIN_ITEMS_TO_PREFETCH
    }

    pub fn has_only_facts(&self) -> bool {
        self.atoms.is_empty()
    }
}

impl Database {
    pub(super) fn new<R>(program: &Program<R>, simplifies: bool, limits: &Limits) -> Database {
        let mut database = Database {
            values: Values::new(&program.names.lists(), limits),
            tables: PredicateMap::default(),
            program: GroundProgram::default(),
            truth: vec![Truth::True],
            origins: vec![Origin::Internal],
            simplifies,
            selects_by_tags: true,
            changed: Vec::new(),
            unstored_rules: 0,
            costs: Tuples::default(),
            externals: IndexMap::default(),
            open_externals: IndexMap::default(),
            double_negations: FxHashMap::default(),
            first_of_step: 1,
        };
        database.values.raw_strings = program.raw_strings;
        database
    }

    pub fn table_of(&mut self, predicate: &Predicate) -> u32 {
        let new = || {
            let (rows, assumed) = (Rows::new(predicate.arity), Rows::new(predicate.arity));
            Table {
                rows,
                atoms: Vec::new(),
                assumed,
                assumed_atoms: Vec::new(),
                is_complete: false,
                is_selection: false,
                old_end: 0,
                new_end: 0,
            }
        };
        self.tables
            .get_index_of(predicate)
            .unwrap_or_else(|| self.tables.insert_full(predicate.clone(), new()).0) as u32
    }

    pub(super) fn new_internal_predicate(&self, arity: usize) -> Predicate {
        internal_predicate(&self.tables.len().to_string(), arity)
    }

    /// The tables of the program's own predicates.
    pub fn named_tables(&self) -> impl Iterator<Item = (&Predicate, &Table)> {
        self.tables
            .iter()
            .filter(|(predicate, _)| !is_internal(predicate))
    }

    /// Whether it is an undecided atom of the component that is being grounded.
    pub(super) fn is_recursive(&self, literal: Lit) -> bool {
        let is_growing = match self.origins[literal.atom() as usize] {
            Origin::Derived { table, .. } => !self.table(table).is_complete,
            Origin::Assumed { .. } | Origin::Internal => false,
        };
        is_growing
            && literal.atom() >= self.first_of_step
            && !literal.is_negative()
            && !self.decided(literal).is_constant()
    }

    #[inline]
    pub fn table(&self, table: u32) -> &Table {
        &self.tables[table as usize]
    }

    #[inline]
    pub fn table_mut(&mut self, table: u32) -> &mut Table {
        &mut self.tables[table as usize]
    }

    /// The predicate and arguments of an atom that is not internal.
    pub fn describe(&self, atom: u32) -> Option<(&Predicate, &[Value])> {
        let (table, row, is_derived) = match self.origins[atom as usize] {
            Origin::Derived { table, row } => (table, row, true),
            Origin::Assumed { table, row } => (table, row, false),
            Origin::Internal => return None,
        };
        let (predicate, table) = self.tables.get_index(table as usize)?;
        let rows = if is_derived {
            &table.rows
        } else {
            &table.assumed
        };
        (!is_internal(predicate)).then(|| (predicate, rows.row(row)))
    }

    /// Comes before the facts and `rules` are printed.
    pub fn check_printable(&self, rules: &GroundProgram) -> Result<(), Diagnostic> {
        for (predicate, table) in self.named_tables() {
            let facts =
                (0..table.rows.count()).filter(|&row| self.decided(table.atom(row)) == Lit::TRUE);
            self.values
                .check_printable(facts.map(|row| (predicate, table.rows.row(row))))?;
        }
        let literals = rules
            .rules()
            .flat_map(|(_, rule)| rule.head.iter().chain(rule.body));
        self.values
            .check_printable(literals.filter_map(|literal| self.describe(literal.atom())))
    }

    fn new_atom(&mut self, origin: Origin) -> Lit {
        self.origins.push(origin);
        self.truth.push(Truth::Undefined);
        self.program.new_atom()
    }

    /// The literal, or `TRUE` or `FALSE` if it is decided.
    #[inline]
    pub fn decided(&self, literal: Lit) -> Lit {
        literal.decided(&self.truth)
    }

    /// Notes that a rule has this atom in its head.
    #[inline]
    pub(super) fn derive(
        &mut self,
        table: u32,
        arguments: &[Value],
        is_fact: bool,
    ) -> Result<Lit, Stop> {
        let entry = &mut self.tables[table as usize];
        if entry.has_only_facts() && entry.rows.is_in_bitmap(arguments) {
            return Ok(Lit::TRUE);
        }
        let (row, is_new) = entry.rows.insert(arguments);
        if !is_new {
            let atom = entry.atom(row);
            let is_closed = atom.atom() < self.first_of_step && self.decided(atom) != Lit::TRUE;
            if is_closed && !self.open_externals.contains_key(&atom) {
                return Err(Stop::Redefinition);
            }
            return Ok(atom);
        }
        if row == entry.new_end {
            self.changed.push(table);
        }
        self.values.meter.add_atom(arguments.len() + ROW_CELLS)?;
        let assumed = (entry.assumed.count() > 0)
            .then(|| entry.assumed.find(arguments))
            .flatten();
        let atom = match assumed.map(|assumed| entry.assumed_atoms[assumed as usize]) {
            None if is_fact => {
                self.unstored_rules += 1;
                return Ok(Lit::TRUE);
            }
            None => self.new_atom(Origin::Internal),
            Some(atom) => atom,
        };
        self.origins[atom.atom() as usize] = Origin::Derived { table, row };
        self.table_mut(table).set_newest_atom(row, atom);
        Ok(atom)
    }

    /// Adds a row that stands for an atom of another table.
    pub(super) fn add_selected_row(
        &mut self,
        table: u32,
        arguments: &[Value],
        atom: Lit,
    ) -> Result<(), Stop> {
        let entry = self.table_mut(table);
        let (row, is_new) = entry.rows.insert(arguments);
        if is_new && atom != Lit::TRUE {
            entry.set_newest_atom(row, atom);
        }
        self.values.meter.add_cells(arguments.len() + ROW_CELLS)
    }

    /// Adds a rule with one head atom.
    #[inline]
    pub fn add_normal_rule(
        &mut self,
        table: u32,
        arguments: &[Value],
        body: &[Lit],
        is_choice: bool,
    ) -> Result<(), Stop> {
        let is_fact = body.is_empty() && !is_choice && self.simplifies;
        let atom = self.derive(table, arguments, is_fact)?;
        if is_fact {
            self.truth[atom.atom() as usize] = Truth::True;
        } else if self.decided(atom) != Lit::TRUE {
            self.add_rule(&[atom], body, is_choice)?;
        }
        Ok(())
    }

    /// Adds a rule with any number of head atoms, unless a fact satisfies it.
    pub fn add_disjunction(&mut self, head: &[(u32, &[Value])], body: &[Lit]) -> Result<(), Stop> {
        if head
            .iter()
            .any(|&(table, arguments)| self.find(table, arguments) == Lit::TRUE)
        {
            return Ok(());
        }
        if let [(table, arguments), rest @ ..] = head
            && rest.iter().all(|other| *other == head[0])
        {
            return self.add_normal_rule(*table, arguments, body, false);
        }
        let mut atoms = head
            .iter()
            .map(|&(table, arguments)| self.derive(table, arguments, false))
            .collect::<Result<Vec<_>, _>>()?;
        atoms.sort_unstable();
        atoms.dedup();
        self.add_rule(&atoms, body, false)
    }

    /// Adds a rule over atoms that exist, without its decided literals, unless those satisfy it.
    pub(super) fn add_unless_decided(&mut self, head: &[Lit], body: &[Lit]) -> Result<(), Stop> {
        let decided = |literals: &[Lit], needless: Lit| -> Literals {
            let literals = literals.iter().map(|&literal| self.decided(literal));
            literals.filter(|&literal| literal != needless).collect()
        };
        let (mut head, body) = (decided(head, Lit::FALSE), decided(body, Lit::TRUE));
        if head.contains(&Lit::TRUE) || body.contains(&Lit::FALSE) {
            return Ok(());
        }
        head.sort_unstable();
        head.dedup();
        self.add_rule(&head, &body, false)
    }

    pub(super) fn new_gate(&mut self) -> Result<Lit, Stop> {
        self.values.meter.add_atom(GATE_CELLS)?;
        Ok(self.new_atom(Origin::Internal))
    }

    pub(super) fn add_sum(
        &mut self,
        name: Lit,
        terms: &[Weighted],
        bound: i64,
    ) -> Result<(), Stop> {
        self.program.add_sum(name, terms.to_vec(), bound);
        self.values
            .meter
            .add_cells(RULE_CELLS + CELLS_PER_WEIGHTED * terms.len())
    }

    #[inline]
    pub(super) fn add_rule(
        &mut self,
        head: &[Lit],
        body: &[Lit],
        is_choice: bool,
    ) -> Result<(), Stop> {
        self.program
            .add(head.iter().copied(), body.iter().copied(), is_choice);
        self.values
            .meter
            .add_cells(RULE_CELLS + head.len() + body.len())
    }

    /// The atom as far as it is decided. `FALSE` if nothing has derived it so far.
    #[inline]
    fn find(&self, table: u32, arguments: &[Value]) -> Lit {
        let table = self.table(table);
        table
            .rows
            .find(arguments)
            .map_or(Lit::FALSE, |row| self.decided(table.atom(row)))
    }

    /// Like `find`, for any predicate.
    pub fn atom(&self, predicate: &Predicate, arguments: &[Value]) -> Lit {
        let table = self.tables.get_index_of(predicate);
        table.map_or(Lit::FALSE, |table| self.find(table as u32, arguments))
    }

    /// Fetches what deriving or negating the rows in `cells` will read.
    pub(super) fn prefetch(&self, table: u32, cells: &[Value]) {
        let table = self.table(table);
        for (rows, atoms) in [
            (&table.rows, &table.atoms),
            (&table.assumed, &table.assumed_atoms),
        ] {
            let row_numbers = rows.prefetch(cells).into_iter().map(|row| row as usize);
            let atoms = Prefetch(atoms).items(row_numbers);
            Prefetch(&self.truth).at(atoms.iter().map(|atom| atom.atom() as usize));
        }
    }

    /// The literal `not atom`.
    pub fn negation(&mut self, table: u32, arguments: &[Value]) -> Result<Lit, Stop> {
        let known = self.find(table, arguments);
        let entry = &mut self.tables[table as usize];
        if known != Lit::FALSE || entry.is_complete && self.simplifies {
            return Ok(!known);
        }
        let (row, is_new) = entry.assumed.insert(arguments);
        if is_new {
            self.values
                .meter
                .add_cells(arguments.len() + ASSUMED_ROW_CELLS)?;
            let atom = self.new_atom(Origin::Assumed { table, row });
            self.table_mut(table).assumed_atoms.push(atom);
        }
        Ok(!self.table(table).assumed_atoms[row as usize])
    }

    /// Drops the tables and atoms past these counts, and all rules. The other tables have not grown since.
    pub(super) fn forget_since(&mut self, table_count: usize, atom_count: usize) {
        self.tables.truncate(table_count);
        self.truth.truncate(atom_count);
        self.origins.truncate(atom_count);
        self.program = GroundProgram::over(atom_count);
        self.double_negations.clear();
    }

    /// Drops the tables past this count, and all that was only assumed.
    pub(super) fn end_step(&mut self, table_count: usize) {
        for origin in &mut self.origins[self.first_of_step as usize..] {
            if !matches!(*origin, Origin::Derived { table, .. } if (table as usize) < table_count) {
                *origin = Origin::Internal;
            }
        }
        self.tables.truncate(table_count);
        for (predicate, table) in self
            .tables
            .iter_mut()
            .filter(|(_, table)| table.assumed.count() > 0)
        {
            (table.assumed, table.assumed_atoms) = (Rows::new(predicate.arity), Vec::new());
        }
        self.changed.clear();
        self.first_of_step = self.program.atom_count as u32;
    }

    /// Drops the table's false rows, so that a later step may derive them anew.
    pub(super) fn drop_false_rows(&mut self, table: u32) {
        let arity = self
            .tables
            .get_index(table as usize)
            .map_or(0, |(predicate, _)| predicate.arity);
        let entry = &mut self.tables[table as usize];
        if entry
            .atoms
            .iter()
            .all(|atom| atom.decided(&self.truth) != Lit::FALSE)
        {
            return;
        }
        let atoms = Vec::from_iter((0..entry.rows.count()).map(|row| entry.atom(row)));
        let rows = std::mem::replace(&mut entry.rows, Rows::new(arity));
        entry.atoms.clear();
        for (old, atom) in (0..).zip(atoms) {
            let mut origin = Origin::Internal;
            if atom.decided(&self.truth) != Lit::FALSE {
                let (row, _) = entry.rows.insert(rows.row(old));
                entry.atoms.push(atom);
                origin = Origin::Derived { table, row };
            }
            if atom != Lit::TRUE {
                self.origins[atom.atom() as usize] = origin;
            }
        }
        self.complete(&[table]);
    }

    /// Marks the tables as complete. What was assumed in them and never derived is false.
    pub fn complete(&mut self, tables: &[u32]) {
        for &table in tables {
            let table = &mut self.tables[table as usize];
            table.is_complete = true;
            table.old_end = table.rows.count();
            table.new_end = table.rows.count();
            if !self.simplifies {
                continue;
            }
            for atom in &table.assumed_atoms {
                let atom = atom.atom() as usize;
                if let Origin::Assumed { .. } = self.origins[atom] {
                    self.truth[atom] = Truth::False;
                }
            }
        }
    }
}
