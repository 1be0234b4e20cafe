//! Ground atoms and rules as text.

use rustc_hash::FxHashSet;

use super::Database;
use super::lower::{answers, shown_terms};
use crate::eval::store::{BATCH, GroundProgram, Lit, MIN_ITEMS_TO_WARM, Truth, Value, Values, touch};
use crate::rewrite::{Goal, Translation};
use crate::syntax::{Declaration, Predicate};

/// Which atoms a user sees, and how.
pub struct View<'a> {
    predicates: Vec<Predicate>,
    /// Its one argument is shown in place of the atom.
    terms: Option<Predicate>,
    goal: Option<&'a Goal>,
}

impl<'a> View<'a> {
    /// The query's instances if there is a query; else what `#show` says, or all of the source's atoms.
    pub fn of(translation: &'a Translation) -> Self {
        let program = &translation.program;
        if let Some(goal) = &translation.goal {
            return View { predicates: vec![answers(program, goal)], terms: None, goal: Some(goal) };
        }
        let shows = program.declarations().filter_map(|(declaration, _)| match declaration {
            Declaration::Show(predicate) => Some(predicate.clone()),
            _ => None,
        });
        let shows: Vec<Option<Predicate>> = shows.collect();
        let mut predicates =
            if shows.is_empty() { translation.visible.clone() } else { shows.into_iter().flatten().collect() };
        predicates.push(shown_terms(program));
        View { predicates, terms: Some(shown_terms(program)), goal: None }
    }

    pub fn predicates(&self) -> &[Predicate] {
        &self.predicates
    }

    pub fn write(&self, predicate: &Predicate, arguments: &[Value], values: &Values, out: &mut String) {
        match self.goal {
            Some(goal) if goal.is_generated => {
                *out += &goal.instance(&arguments.iter().map(|&value| values.text(value)).collect::<Vec<_>>())
            }
            Some(goal) => write_atom(&goal.atom.predicate(), arguments, values, out),
            None if self.terms.as_ref() == Some(predicate) => values.write(arguments[0], out),
            None => write_atom(predicate, arguments, values, out),
        }
    }
}

#[inline]
fn write_atom(predicate: &Predicate, arguments: &[Value], values: &Values, out: &mut String) {
    if predicate.negated {
        out.push('-');
    }
    values.write_call(&predicate.name, arguments, out);
}

impl Database {
    pub fn atom_text(&self, predicate: &Predicate, arguments: &[Value]) -> String {
        let mut text = String::new();
        write_atom(predicate, arguments, &self.values, &mut text);
        text
    }
}

/// The atoms of a view that may be true, sorted by their text.
pub struct Listing {
    text: String,
    entries: Vec<Entry>,
}

struct Entry {
    /// The first bytes, which settle most comparisons.
    prefix: u128,
    start: usize,
    length: u32,
    atom: Lit,
}

impl Listing {
    pub fn new(database: &Database, view: &View) -> Listing {
        let mut listing = Listing { text: String::new(), entries: Vec::new() };
        let mut seen = FxHashSet::default();
        for (predicate, table) in view
            .predicates
            .iter()
            .filter(|&predicate| seen.insert(predicate))
            .filter_map(|predicate| database.tables.get_key_value(predicate))
        {
            for row in (0..table.rows.count()).filter(|&row| database.decided(table.atom(row)) != Lit::FALSE) {
                listing.push(database.decided(table.atom(row)), |out| {
                    view.write(predicate, table.rows.row(row), &database.values, out)
                });
            }
        }
        listing.sorted()
    }

    pub fn of_texts(texts: impl IntoIterator<Item = (String, Lit)>) -> Listing {
        let mut listing = Listing { text: String::new(), entries: Vec::new() };
        texts.into_iter().for_each(|(text, atom)| listing.push(atom, |out| out.push_str(&text)));
        listing.sorted()
    }

    fn push(&mut self, atom: Lit, write: impl FnOnce(&mut String)) {
        let start = self.text.len();
        write(&mut self.text);
        let written = &self.text.as_bytes()[start..];
        let mut prefix = [0; 16];
        prefix.iter_mut().zip(written).for_each(|(place, byte)| *place = *byte);
        self.entries.push(Entry { prefix: u128::from_be_bytes(prefix), start, length: written.len() as u32, atom });
    }

    fn sorted(mut self) -> Listing {
        let text = |entry: &Entry| &self.text.as_bytes()[entry.start..][..entry.length as usize];
        self.entries.sort_unstable_by(|first, second| {
            first.prefix.cmp(&second.prefix).then_with(|| text(first).cmp(text(second)))
        });
        self
    }

    fn text_of(&self, entry: &Entry) -> &str {
        &self.text[entry.start..][..entry.length as usize]
    }

    /// Sorting has left the texts where they were.
    fn warm(&self, batch: &[Entry]) {
        if self.entries.len() >= MIN_ITEMS_TO_WARM {
            batch.iter().for_each(|entry| touch(self.text.as_bytes().get(entry.start).copied()));
        }
    }

    /// The atoms that are not facts.
    pub fn open_atoms(&self) -> Vec<Lit> {
        self.entries.iter().map(|entry| entry.atom).filter(|&atom| atom != Lit::TRUE).collect()
    }

    /// The texts of the atoms that pass `test`, each once.
    pub fn select(&self, test: impl Fn(Lit) -> bool) -> impl Iterator<Item = &str> {
        let mut previous: Option<&Entry> = None;
        let is_repeated = |first: &Entry, second: &Entry| {
            first.prefix == second.prefix && self.text_of(first) == self.text_of(second)
        };
        let batches = self.entries.chunks(BATCH).inspect(|batch| self.warm(batch));
        let selected = batches.flatten().filter(move |entry| {
            test(entry.atom) && !previous.replace(entry).is_some_and(|previous| is_repeated(previous, entry))
        });
        selected.map(|entry| self.text_of(entry))
    }

    pub fn with_truth(&self, wanted: Truth, truth: &[Truth]) -> impl Iterator<Item = &str> {
        self.select(move |atom| atom.truth(truth) == wanted)
    }
}

/// Hands `sink` the facts and then `rules`, a piece at a time, as text that clingo reads.
///
/// If generated atoms occur, `#show` lines follow that hide them.
pub fn write_program<E>(
    database: &Database,
    rules: &GroundProgram,
    translation: &Translation,
    sink: &mut dyn FnMut(&str) -> Result<(), E>,
) -> Result<(), E> {
    const PIECE: usize = 1 << 16;
    let mut out = String::with_capacity(2 * PIECE);
    let mut end_line = |out: &mut String| {
        out.push_str(".\n");
        if out.len() < PIECE { Ok(()) } else { sink(out).map(|()| out.clear()) }
    };
    for (predicate, table) in &database.tables {
        for row in (0..table.rows.count()).filter(|&row| database.decided(table.atom(row)) == Lit::TRUE) {
            write_atom(predicate, table.rows.row(row), &database.values, &mut out);
            end_line(&mut out)?;
        }
    }
    let internal = translation.program.unused_name("aux_gate");
    let mut has_internal = false;
    let mut write = |literals: &[Lit], separator: &str, out: &mut String| {
        for (index, literal) in literals.iter().enumerate() {
            out.extend([if index > 0 { separator } else { "" }, if literal.is_negative() { "not " } else { "" }]);
            match database.describe(literal.atom()) {
                Some((predicate, arguments)) => write_atom(predicate, arguments, &database.values, out),
                None => {
                    (has_internal, _) =
                        (true, out.extend([&internal, "(", itoa::Buffer::new().format(literal.atom()), ")"]))
                }
            }
        }
    };
    for (_, rule) in rules.rules() {
        out.push_str(if rule.is_choice { "{ " } else { "" });
        write(rule.head, " | ", &mut out);
        out.push_str(if rule.is_choice { " }" } else { "" });
        out.push_str(if rule.head.is_empty() {
            ":- "
        } else if rule.body.is_empty() {
            ""
        } else {
            " :- "
        });
        write(rule.body, ", ", &mut out);
        end_line(&mut out)?;
    }
    let view = View::of(translation);
    let visible: FxHashSet<&Predicate> =
        view.predicates.iter().filter(|&predicate| Some(predicate) != view.terms.as_ref()).collect();
    let mut occurring =
        database.tables.iter().filter(|(_, table)| table.rows.count() > 0).map(|(predicate, _)| predicate);
    if has_internal || view.goal.is_some() || !occurring.clone().all(|predicate| visible.contains(predicate)) {
        out.push_str("#show.\n");
        occurring.try_for_each(|predicate| {
            out += &show(predicate, &view, visible.contains(predicate));
            Ok(())
        })?;
    }
    sink(&out)
}

fn show(predicate: &Predicate, view: &View, is_visible: bool) -> String {
    let atom = predicate.open_atom(Default::default());
    match view.goal {
        Some(goal) if is_visible => format!("#show {} : {atom}.\n", goal.atom.predicate().open_atom(atom.span)),
        _ if is_visible => format!("#show {predicate}.\n"),
        _ if view.terms.as_ref() == Some(predicate) => format!("#show {} : {atom}.\n", atom.arguments[0]),
        _ => String::new(),
    }
}
