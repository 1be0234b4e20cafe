use rustc_hash::FxHashMap;

use crate::analysis::Domain;
use crate::lint::context::{Context, Values};
use crate::lint::definition::Lint;
use crate::lint::marks::{Mark, Marks};
use crate::lint::spelling::{are_successive_letters, are_twins};
use crate::lint::values::{Reading, readings};
use crate::plain;
use crate::syntax::{Atom, Predicate, Rule, Use};
use crate::text::{Diagnostic, Span};

pub const LINT: Lint = Lint {
    name: "swapped-arguments",
    is_default: true,
    summary: "Two arguments of an atom that seem to be the wrong way round.",
    reason: "Their values can never be in those places, and could be in each other's. Or every other atom of the predicate has their names the other way round. The lint keeps quiet where the two are of one sort, as the ends of an edge are.",
    example: "age(ida,10). child(ida).\nyoung(P) :- child(P), age(A,P), A < 12.",
    check,
};

/// Pairs of places are tried.
const MAX_ARITY: usize = 8;
/// Where only one of the two names is out of its place, so many other atoms must have it in the other.
const MIN_SUPPORT_BESIDE_A_VALUE: usize = 2;
/// `on(_,B)` beside `on(B,L)` is often meant, so it takes the custom of a large program.
const MIN_SUPPORT_BESIDE_ANY: usize = 8;

type Places = [usize; 2];

fn check(context: &Context) -> Vec<Diagnostic> {
    let (mut customs, mut findings) = (Customs::new(context), Vec::new());
    let mut clashes = clashes_by_rule(context);
    for rule in context.rules() {
        let read = rule
            .atoms()
            .into_iter()
            .filter(|(_, role)| *role != Use::Derived);
        let atoms = Vec::from_iter(read.map(|(atom, _)| atom).filter(|atom| {
            (2..=MAX_ARITY).contains(&atom.arguments.len()) && atom.argument_lists().count() == 1
        }));
        if let Some((atom, places)) = atoms
            .iter()
            .find_map(|atom| Some((atom, customs.defied_by(atom, rule)?)))
        {
            findings.push(finding(
                atom,
                places,
                "the other atoms of it have these names the other way round",
                context,
            ));
            continue;
        }
        let clashing = clashes
            .remove(&rule.span)
            .unwrap_or_default()
            .into_iter()
            .find_map(|clash| {
                let atom = atoms.iter().find(|it| it.span == clash.atom)?;
                (clash.is_of_sorts || !are_of_one_sort(atom, clash.places, rule))
                    .then_some((atom, clash.places))
            });
        findings.extend(clashing.map(|(atom, places)| {
            finding(
                atom,
                places,
                "their values fit only the other way round",
                context,
            )
        }));
    }
    findings
}

fn pairs(arity: usize) -> impl Iterator<Item = Places> {
    (0..arity).flat_map(|second| (0..second).map(move |first| [first, second]))
}

fn finding(atom: &Atom, [one, other]: Places, reason: &str, context: &Context) -> Diagnostic {
    let message = format!(
        "arguments {} and {} of `{}` look swapped: {reason}",
        one + 1,
        other + 1,
        atom.predicate()
    );
    let mut meant = atom.clone();
    meant.arguments.swap(one, other);
    let finding = LINT
        .finding(message)
        .at(atom.span)
        .help(format!("did you mean `{meant}`?"));
    match context.usages[&atom.predicate()].heads.first() {
        Some(&head) => finding
            .label(head, "or else they are swapped in this rule")
            .help("if not, look at the rules that derive it"),
        None => finding.suggest(atom.span, meant.to_string()),
    }
}

/// An atom that can never hold, but could with two arguments swapped.
struct Clash {
    atom: Span,
    places: Places,
    /// A number meets a symbol. Other clashes may be due to the few facts at hand.
    is_of_sorts: bool,
}

/// The last atom of a body comes first, since those before it give its variables their values.
fn clashes_by_rule(context: &Context) -> FxHashMap<Span, Vec<Clash>> {
    let values = Values::of(context);
    let is_wanted =
        |atom: &plain::Atom| (2..=MAX_ARITY).contains(&atom.arguments.len()) && values.knows(atom);
    let mut clashes: FxHashMap<Span, Vec<Clash>> = FxHashMap::default();
    for rule in &values.rules {
        for reading in readings(rule, |it| it.as_atom().is_some_and(is_wanted))
            .iter()
            .rev()
        {
            if let Some(clash) = clash(reading, values) {
                clashes.entry(rule.origin).or_default().push(clash);
            }
        }
    }
    clashes
}

fn clash(reading: &Reading, values: &Values) -> Option<Clash> {
    let atom = reading.literal.as_atom()?;
    let domains = values.offered_and_possible(atom, &reading.others);
    let clashes = |from: usize, to: usize| domains[from].0.clashes_with(domains[to].1);
    // A place that lists its symbols has no compound term.
    let fits = |from: usize, to: usize| {
        let is_compound = matches!(atom.arguments[from], plain::Term::Function(_));
        !clashes(from, to) && (!is_compound || domains[to].1.symbols.is_none())
    };
    // Numbers outside a range are mostly meant, as at the edge of a board.
    let has_wrong_symbols = |place: usize| {
        clashes(place, place) && (domains[place].0.has_symbols() || domains[place].1.has_symbols())
    };
    let places = pairs(domains.len()).find(|&[one, other]| {
        let is_rest_right = (0..domains.len())
            .all(|place| place == one || place == other || !clashes(place, place));
        let has_evidence = has_wrong_symbols(one)
            || has_wrong_symbols(other)
            || clashes(one, one) && clashes(other, other);
        has_evidence && is_rest_right && fits(one, other) && fits(other, one)
    })?;
    let [one, other] = places.map(|place| domains[place].1);
    let is_numeric = |domain: &Domain| !domain.has_symbols();
    Some(Clash {
        atom: atom.span,
        places,
        is_of_sorts: is_numeric(one) != is_numeric(other),
    })
}

/// The marks of each predicate, in the program and in the files nearby.
struct Customs<'c> {
    context: &'c Context<'c>,
    shared: FxHashMap<Predicate, Marks>,
}

impl<'c> Customs<'c> {
    fn new(context: &'c Context) -> Customs<'c> {
        Customs {
            context,
            shared: FxHashMap::default(),
        }
    }

    fn defied_by(&mut self, atom: &Atom, rule: &Rule) -> Option<Places> {
        let (context, predicate) = (self.context, atom.predicate());
        let own = &context.usages[&predicate].marks;
        let marks = Vec::from_iter(atom.arguments.iter().map(Mark::of));
        let is_usual = |marks: &Marks, place: usize, mark: &Option<Mark>| {
            mark.as_ref().is_some_and(|it| marks.count(place, it) > 1)
        };
        let mut open = pairs(marks.len())
            .filter(|places| {
                places
                    .iter()
                    .all(|&place| !is_usual(own, place, &marks[place]))
            })
            .peekable();
        open.peek()?;
        // The files nearby have the program's own among them, so the counts are not added.
        let shared = &*self
            .shared
            .entry(predicate.clone())
            .or_insert_with(|| context.neighbours.marks(&predicate));
        let support = |from: usize, to: usize| {
            let counts = marks[from]
                .iter()
                .flat_map(|mark| [own, shared].map(|it| it.count(to, mark)));
            counts.max().unwrap_or(0)
        };
        let is_enough = |count: usize, partner: usize| match &atom.arguments[partner] {
            term if term.is_anonymous() => count >= MIN_SUPPORT_BESIDE_ANY,
            term => !term.is_unknown() && count >= MIN_SUPPORT_BESIDE_A_VALUE,
        };
        open.find(|&[one, other]| {
            let supports = [support(one, other), support(other, one)];
            let is_against_custom = !supports.contains(&0)
                || (is_enough(supports[0], other) || is_enough(supports[1], one))
                    && [own, shared]
                        .iter()
                        .all(|it| are_kept_apart([one, other], it, &marks))
                    && !share_a_symbol(&predicate, [one, other], context);
            marks[one] != marks[other]
                && is_against_custom
                && [one, other]
                    .iter()
                    .all(|&place| !is_usual(shared, place, &marks[place]))
                && !are_of_one_sort(atom, [one, other], rule)
        })
    }
}

/// Whether the names that other atoms have in the two places are of two sorts.
fn are_kept_apart([one, other]: Places, marks: &Marks, suspect: &[Option<Mark>]) -> bool {
    let usual_at = |place: usize| {
        marks
            .at(place)
            .filter(move |mark| Some(*mark) != suspect[place].as_ref())
    };
    usual_at(one).all(|first| usual_at(other).all(|second| !are_alike(first, second)))
}

fn are_alike(one: &Mark, other: &Mark) -> bool {
    match (one, other) {
        (Mark::Variable(first), Mark::Variable(second)) => {
            first == second || are_twins(first, second) || are_successive_letters(first, second)
        }
        _ => one == other,
    }
}

fn share_a_symbol(predicate: &Predicate, places: Places, context: &Context) -> bool {
    let domains = &Values::of(context).domains;
    match places.map(|place| &domains.of_argument(predicate, place).symbols) {
        [Some(one), Some(other)] => !one.is_disjoint(other),
        _ => false,
    }
}

/// As `X` and `Y` are by their names, and `A` and `C` by their places in `at(A), at(C)`.
fn are_of_one_sort(atom: &Atom, places: Places, rule: &Rule) -> bool {
    let atoms = rule.atoms();
    let [first, second] = places.map(|place| {
        let own = &atom.arguments[place];
        let mut columns = Vec::new();
        for (other, _) in atoms.iter().filter(|_| own.as_variable().is_some()) {
            let same = other
                .arguments
                .iter()
                .enumerate()
                .filter(|(_, term)| *term == own);
            columns.extend(same.map(|(place, _)| (other.predicate(), place)));
        }
        columns
    });
    let is_at_both = |columns: &[(Predicate, usize)]| {
        places
            .iter()
            .all(|&place| columns.contains(&(atom.predicate(), place)))
    };
    // `R1` and `S1` are not told apart by their letters alone.
    let have_like_names = match places.map(|place| atom.arguments[place].as_variable()) {
        [Some(one), Some(other)] => are_twins(one, other) || are_successive_letters(one, other),
        _ => false,
    };
    have_like_names
        || first.iter().any(|column| second.contains(column))
        || is_at_both(&first)
        || is_at_both(&second)
}
