use rustc_hash::FxHashMap;

use crate::lint::context::{Context, Values};
use crate::lint::definition::Lint;
use crate::lint::spelling::{are_successive_letters, are_twins};
use crate::lint::values::{Reading, readings};
use crate::nested::NestedRule;
use crate::plain::{Atom, Atoms, Name, Predicate, Term};
use crate::text::Diagnostic;

pub const LINT: Lint = Lint {
    name: "swapped-arguments",
    is_default: true,
    summary: "Two arguments of an atom that seem to be the wrong way round.",
    reason: "Their values can never be in those places, and could be in each other's. Or every other atom of the predicate has the two names the other way round, and no rule treats the two places alike.",
    example: "age(ida,10). child(ida).\nyoung(P) :- child(P), age(A,P), A < 12.",
    check,
};

/// Pairs of places are tried.
const MAX_ARITY: usize = 8;
/// So many atoms of a predicate are looked at, which keeps the lint linear.
const MAX_COMPARED: usize = 200;

fn check(context: &Context) -> Vec<Diagnostic> {
    let values = Values::of(context);
    let customs = Customs::of(&values.rules);
    let mut findings: Vec<Diagnostic> = Vec::new();
    for rule in &values.rules {
        let is_wanted = |atom: &Atom| (2..=MAX_ARITY).contains(&atom.arguments.len());
        let by_names = rule
            .read_atoms()
            .into_iter()
            .filter(|it| is_wanted(it))
            .find_map(|atom| Some((atom, customs.defied_by(atom, rule)?)));
        let readings = readings(rule, |it| {
            it.as_atom()
                .is_some_and(|atom| is_wanted(atom) && values.knows(atom))
        });
        let by_values = || {
            readings
                .iter()
                .rev()
                .find_map(|reading| clash(reading, values))
        };
        let found = match by_names {
            Some((atom, places)) => Some(finding(
                atom,
                places,
                "every other atom of it has these names the other way round",
                context,
            )),
            None => by_values().map(|(atom, places)| {
                finding(
                    atom,
                    places,
                    "their values fit only the other way round",
                    context,
                )
            }),
        };
        findings
            .extend(found.filter(|it| findings.last().is_none_or(|last| last.span() != it.span())));
    }
    findings
}

fn pairs(atom: &Atom) -> impl Iterator<Item = [usize; 2]> {
    (0..atom.arguments.len()).flat_map(|second| (0..second).map(move |first| [first, second]))
}

/// Two places whose swap leaves the atom without the clash that it has.
fn clash<'r>(reading: &Reading<'r>, values: &Values) -> Option<(&'r Atom, [usize; 2])> {
    let atom = reading.literal.as_atom()?;
    let domains = values.offered_and_possible(atom, &reading.others);
    let clashes = |from: usize, to: usize| domains[from].0.clashes_with(domains[to].1);
    // Numbers outside a range are mostly meant, as at the edge of a board.
    let differs_in_sort = |place: usize| {
        clashes(place, place) && (domains[place].0.has_symbols() || domains[place].1.has_symbols())
    };
    let is_mended = |&[one, other]: &[usize; 2]| {
        let is_rest_right = (0..domains.len())
            .all(|place| place == one || place == other || !clashes(place, place));
        let has_evidence = differs_in_sort(one)
            || differs_in_sort(other)
            || clashes(one, one) && clashes(other, other);
        has_evidence && is_rest_right && !clashes(one, other) && !clashes(other, one)
    };
    Some((atom, pairs(atom).find(is_mended)?))
}

fn finding(atom: &Atom, [one, other]: [usize; 2], reason: &str, context: &Context) -> Diagnostic {
    let message = format!(
        "arguments {} and {} of `{}` look swapped: {reason}",
        one + 1,
        other + 1,
        atom.predicate()
    );
    let finding = LINT.finding(message).at(atom.span);
    let mut written = context
        .rules()
        .filter(|rule| rule.span.contains(atom.span))
        .flat_map(|rule| rule.atoms());
    match written.find(|(it, _)| it.span == atom.span && it.arguments.len() == atom.arguments.len())
    {
        Some((written, _)) => {
            let mut meant = written.clone();
            meant.arguments.swap(one, other);
            let finding = finding.help(format!("did you mean `{meant}`?"));
            match context.usages[&atom.predicate()].heads.first() {
                Some(&head) => finding
                    .label(head, "or else they are swapped in this rule")
                    .help("if not, look at the rules that derive it"),
                None => finding.suggest(atom.span, meant.to_string()),
            }
        }
        None => finding,
    }
}

/// The atoms of each predicate that have variables.
struct Customs<'r>(FxHashMap<Predicate, Vec<&'r Atom>>);

fn name_at(atom: &Atom, place: usize) -> Option<&Name> {
    atom.arguments[place]
        .as_variable()?
        .written()
        .filter(|name| !name.starts_with('_'))
}

impl<'r> Customs<'r> {
    fn of(rules: &'r [NestedRule]) -> Customs<'r> {
        let mut atoms: FxHashMap<Predicate, Vec<_>> = FxHashMap::default();
        for rule in rules {
            for (atom, _) in rule.atoms().into_iter().filter(|(it, _)| {
                it.arguments.len() > 1 && it.arguments.iter().any(Term::is_unknown)
            }) {
                atoms.entry(atom.predicate()).or_default().push(atom);
            }
        }
        Customs(atoms)
    }

    fn defied_by(&self, atom: &Atom, rule: &NestedRule) -> Option<[usize; 2]> {
        let all = self.0.get(&atom.predicate())?;
        let others = || {
            all.iter()
                .take(MAX_COMPARED)
                .filter(|other| other.span != atom.span)
        };
        pairs(atom).find(|&[one, other]| {
            let (Some(first), Some(second)) = (name_at(atom, one), name_at(atom, other)) else {
                return false;
            };
            let has = |place, name| others().any(|it| name_at(it, place) == Some(name));
            let are_of_one_sort = || {
                are_twins(first, second)
                    || are_successive_letters(first, second)
                    || are_successive_letters(second, first)
                    || share_a_place(first, second, rule)
            };
            first != second
                && !has(one, first)
                && !has(other, second)
                && has(one, second)
                && has(other, first)
                && !are_of_one_sort()
        })
    }
}

/// As `A` and `C` do in `at(A), at(C)`.
fn share_a_place(first: &Name, second: &Name, rule: &NestedRule) -> bool {
    let atoms = rule.atoms();
    let places_of = |name| {
        let places = atoms
            .iter()
            .flat_map(|(atom, _)| (0..atom.arguments.len()).map(move |place| (*atom, place)));
        Vec::from_iter(
            places
                .filter(|&(atom, place)| name_at(atom, place) == Some(name))
                .map(|(atom, place)| (atom.predicate(), place)),
        )
    };
    places_of(first)
        .iter()
        .any(|place| places_of(second).contains(place))
}
