//! Unfolds a hidden helper that only multiplies guesses, where each use needs a small part of that product.
//!
//! ```text
//! menu(S,M,W) :- starter(S), main(M), wine(W).      :- starter(S), main(M), wine(W), veto(S,M,W).
//! :- menu(S,M,W), veto(S,M,W).                      :- starter(_), main(M), wine(W), spoils(W,M).
//! :- menu(_,M,W), spoils(W,M).
//! ```
//!
//! The helper has one rule and is not recursive, and each use is a plain atom of a body. It keeps all variables of its
//! guesses, so it saves no join; what a use ignores is projected again by the rewrites of single rules. Or it measures
//! them, as a distance does, and a few constraints only test that measure: they then list just what they forbid.

use rustc_hash::FxHashSet;

use super::closing::Closing;
use super::edits::{Edit, Edits};
use super::unfold::simplified;
use crate::optimize::instances::instance;
use crate::optimize::settings::Settings;
use crate::optimize::shadows::is_lookup;
use crate::plain::{
    Atom, Atoms, FreshVariables, Literal, Predicate, Program, Rule, Term, Terms, VariableSet,
};

const MAX_LITERALS: usize = 24;
/// Each test of a measure goes through the product again, which is far cheaper than to write it out.
const MAX_TESTS_OF_A_MEASURE: usize = 4;

enum Product {
    /// The head has the guesses' variables.
    Whole,
    /// Some of them only go into a number.
    Measured,
}

pub fn inline_products(mut program: Program, settings: &Settings) -> Program {
    let closing = Closing::new(&mut program, "inline", settings.reader);
    let (mut edits, mut touched) = (Edits::default(), FxHashSet::default());
    for predicate in closing.definitions.bottom_up().into_iter().rev() {
        let Some((own, product)) = product_rule(&predicate, &closing) else {
            continue;
        };
        let readers = closing.definitions.reading(&predicate).to_vec();
        let unfolded: Option<Vec<_>> = readers
            .iter()
            .map(|&reader| inlined(reader, &predicate, &product, &closing))
            .collect();
        // A rule that has been unfolded into others has readers that the definitions do not know.
        let is_current = readers.iter().all(|reader| !touched.contains(reader));
        if let Some(unfolded) = unfolded.filter(|_| is_current) {
            touched.extend(readers.iter().copied().chain([own]));
            let new = unfolded
                .into_iter()
                .map(|rule| Edit::new(Vec::from_iter(rule), "unfolds a helper"));
            edits.extend(readers.into_iter().zip(new));
        }
    }
    closing.finish(program, edits)
}

fn product_rule(predicate: &Predicate, closing: &Closing) -> Option<(usize, Product)> {
    let definitions = &closing.definitions;
    let [number] = definitions.normal(predicate)?[..] else {
        return None;
    };
    let rule = &definitions.rules[number];
    let guesses = Vec::from_iter(
        rule.body
            .iter()
            .filter(|literal| closing.is_open(literal))
            .cloned(),
    );
    let is_plain = rule
        .body
        .iter()
        .all(|literal| literal.as_simple().is_some() && !literal.has_subterm(Term::is_range))
        && rule.head.is_single_valued();
    (is_plain
        && !is_lookup(&guesses)
        && definitions.surface.is_hidden(predicate)
        && !definitions.is_recursive(predicate))
    .then_some(())?;
    if rule.head.is_total() && guesses.variables().is_subset(&rule.head.variables()) {
        return Some((number, Product::Whole));
    }
    let head = rule.head.as_atom()?;
    let atoms = rule.body.iter().filter_map(Literal::as_positive_atom);
    let given = VariableSet::from_iter(atoms.flat_map(|atom| atom.variables()));
    let is_computed = |term: &Term| term.is_arithmetic() || !term.variables().is_subset(&given);
    let measures = head.arguments.iter().any(is_computed);
    let has_few_uses = definitions.reading(predicate).len() <= MAX_TESTS_OF_A_MEASURE;
    (has_few_uses && measures).then_some((number, Product::Measured))
}

/// `Some(None)` if the rule can never fire.
fn inlined(
    reader: usize,
    predicate: &Predicate,
    product: &Product,
    closing: &Closing,
) -> Option<Option<Rule>> {
    let mut rule = closing.definitions.rules[reader].clone();
    let is_own = |atom: &&Atom| atom.predicate() == *predicate;
    let place = rule
        .body
        .iter()
        .position(|literal| literal.as_positive_atom().filter(is_own).is_some())?;
    let atom = rule.body[place].as_atom()?.clone();
    let is_only_use = rule.read_atoms().into_iter().filter(is_own).count() == 1;
    let gains = match product {
        Product::Whole => is_narrowed(&atom, &rule, closing) || only_tests(&atom, &rule, closing),
        Product::Measured => rule.head.is_false() && only_tests(&atom, &rule, closing),
    };
    (is_only_use && gains && closing.definitions.may_change(reader)).then_some(())?;
    let derivation = closing.context.catalog.get(predicate).derivations.first()?;
    let body = instance(derivation, &atom, &mut FreshVariables::for_rule(&rule));
    rule.body.splice(place..=place, body);
    (rule.body.len() <= MAX_LITERALS && closing.context.is_safe(&rule))
        .then(|| simplified(&rule, closing))
}

/// Whether the use ignores or fixes an argument, or a settled atom ties two of them.
fn is_narrowed(atom: &Atom, rule: &Rule, closing: &Closing) -> bool {
    let settled = rule.body.iter().filter(|literal| !closing.is_open(literal));
    let mut ties = settled.filter_map(Literal::as_positive_atom);
    atom.arguments
        .iter()
        .any(|term| term.is_anonymous() || term.is_ground())
        || ties.any(|tie| (&tie.variables() & &atom.variables()).len() > 1)
}

/// Whether the rule has no guess but the atom, picks among its values, and looks up only what it compares.
fn only_tests(atom: &Atom, rule: &Rule, closing: &Closing) -> bool {
    let (open, settled): (Vec<Literal>, Vec<Literal>) = rule
        .body
        .iter()
        .cloned()
        .partition(|it| closing.is_open(it));
    let tests = settled.iter().filter(|literal| literal.is_comparison());
    let compared = VariableSet::from_iter(tests.flat_map(|literal| literal.variables()));
    let picks = !compared.is_empty() || atom.arguments.iter().any(Terms::is_ground);
    open.len() == 1
        && picks
        && settled
            .globals()
            .is_subset(&(&atom.variables() | &compared))
}
