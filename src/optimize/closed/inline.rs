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
//! Facts are irregular where a table that a test looks up has many rows for one key, since each would repeat the product.

use rustc_hash::FxHashSet;

use super::closing::Closing;
use super::draft::{Doubts, Draft};
use super::edits::{Edit, Edits};
use super::unfold::simplified;
use crate::optimize::build::{assignment, compare};
use crate::optimize::equations::as_link;
use crate::optimize::instances::instance;
use crate::optimize::settings::Settings;
use crate::optimize::shadows::{given_by_atoms, is_lookup};
use crate::plain::{
    AggregateFunction, Atom, Atoms, Element, FreshVariables, Literal, Predicate, Program, Reach,
    Relation, Rule, Term, Terms, VariableSet,
};

const MAX_LITERALS: usize = 24;
/// Each test goes through the product again, which is far cheaper than to write it out.
const MAX_TESTS: usize = 4;
const MAX_ROWS_FOR_A_KEY: i32 = 2;

#[derive(PartialEq)]
enum Product {
    /// The head has the guesses' variables.
    Whole,
    /// Some of them only go into a number.
    Measured,
}

pub fn inline_products(mut program: Program, settings: &Settings) -> Program {
    let mut closing = Closing::new(&mut program, "inline", settings.reader);
    let (mut edits, mut touched) = (Edits::default(), FxHashSet::default());
    for predicate in closing.definitions.bottom_up().into_iter().rev() {
        let Some((own, product)) = product_rule(&predicate, &closing) else {
            continue;
        };
        let readers = closing.definitions.reading(&predicate).to_vec();
        // A rule that has been unfolded into others has readers that the definitions do not know.
        let is_current = readers.iter().all(|reader| !touched.contains(reader));
        if is_current
            && let Some(doubts) = doubts_about_gain(own, &product, &closing)
            && let Some(unfolded) = unfolded_everywhere(own, doubts, &mut closing)
        {
            touched.extend(readers.into_iter().chain([own]));
            edits.extend(unfolded);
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
    let (head, given) = (rule.head.as_atom()?, given_by_atoms(&rule.body));
    let is_computed = |term: &Term| term.is_arithmetic() || !term.variables().is_subset(&given);
    let measures = head.arguments.iter().any(is_computed);
    measures.then_some((number, Product::Measured))
}

/// The facts on which it may not pay to unfold the helper with the rule `own`. `None` if it is unlikely to pay at all.
fn doubts_about_gain(own: usize, product: &Product, closing: &Closing) -> Option<Doubts> {
    let helper = &closing.definitions.rules[own];
    let predicate = helper.head.as_atom()?.predicate();
    let (mut test_count, mut doubts) = (0, Doubts::default());
    for &reader in closing.definitions.reading(&predicate) {
        let rule = &closing.definitions.rules[reader];
        let (_, atom) = only_use(&predicate, rule)?;
        if *product == Product::Whole && is_narrowed(atom, rule, closing) {
            continue;
        }
        let suits = *product == Product::Whole || rule.head.is_false();
        (suits && only_tests(atom, rule, closing)).then_some(())?;
        test_count += 1;
        let tables = rule.body.iter().filter_map(Literal::as_positive_atom);
        doubts.extend(tables.filter_map(|table| has_many_rows(table, &atom.variables())));
    }
    let most = if may_be_selective(helper) {
        1
    } else {
        MAX_TESTS
    };
    // A rule that stays for irregular facts would keep these whole, where a later pass can do without them.
    let keeps_helpers = !doubts.is_empty()
        && helper
            .read_atoms()
            .iter()
            .any(|atom| closing.is_helper(&atom.predicate()));
    (test_count <= most && !keeps_helpers).then_some(doubts)
}

fn unfolded_everywhere(own: usize, doubts: Doubts, closing: &mut Closing) -> Option<Edits> {
    let helper = closing.definitions.rules[own].clone();
    let predicate = helper.head.as_atom()?.predicate();
    let mut edits = Edits::default();
    for reader in closing.definitions.reading(&predicate).to_vec() {
        closing.definitions.may_change(reader).then_some(())?;
        let source = closing.definitions.rules[reader].clone();
        closing.context.turn_to(&source);
        let rules = Vec::from_iter(inlined(&source, &predicate, closing)?);
        let draft = Draft::new(Edit::new(rules, "unfolds a helper"), doubts.clone());
        let mut replacement = draft.replacing(&source, closing)?;
        for (flag, fallback) in replacement.fallbacks {
            replacement.edit.finished.push(fallback);
            edits.insert(own, Edit::only_for(flag, &helper));
        }
        edits.insert(reader, replacement.edit);
    }
    Some(edits)
}

fn only_use<'a>(predicate: &Predicate, rule: &'a Rule) -> Option<(usize, &'a Atom)> {
    let is_own = |atom: &&Atom| atom.predicate() == *predicate;
    (rule.read_atoms().into_iter().filter(is_own).count() == 1).then_some(())?;
    let mut literals = rule.body.iter().enumerate();
    literals.find_map(|(place, it)| Some((place, it.as_positive_atom().filter(is_own)?)))
}

/// `Some(None)` if the rule can never fire.
fn inlined(source: &Rule, predicate: &Predicate, closing: &Closing) -> Option<Option<Rule>> {
    let (place, atom) = only_use(predicate, source)?;
    let derivation = closing.context.catalog.get(predicate).derivations.first()?;
    let body = instance(derivation, atom, &mut FreshVariables::for_rule(source));
    let mut rule = source.clone();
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
        && settled.is_single_valued()
        && settled
            .globals()
            .is_subset(&(&atom.variables() | &compared))
}

/// A body that holds if the table has many rows for the same `known` values. `None` if those are all that it has.
fn has_many_rows(table: &Atom, known: &VariableSet) -> Option<Vec<Literal>> {
    let own = &table.variables() - known;
    (!own.is_empty()).then_some(())?;
    let rows = Element {
        tuple: Term::variables(&own),
        condition: vec![table.clone().into()],
    };
    let count = Term::from(FreshVariables::for_rule(table).generated(Reach::Global, table.span));
    let keys = Term::variables(&(&table.variables() & known));
    Some(vec![
        table.clone().into(),
        assignment(&count, AggregateFunction::Count, vec![rows], &keys),
        compare(
            &count,
            Relation::Greater,
            &Term::Integer(MAX_ROWS_FOR_A_KEY),
        )
        .into(),
    ])
}

/// Whether a comparison may leave so little of the product that going through it is most of the work. `A < B` leaves half.
fn may_be_selective(helper: &Rule) -> bool {
    let given = given_by_atoms(&helper.body);
    let is_mild = |literal: &Literal| {
        let is_given = |side: &Term| side.as_variable().is_some_and(|it| given.contains(it));
        as_link(literal).is_some_and(|link| match link.relation {
            Relation::Equal => !literal.variables().is_subset(&given),
            _ => is_given(link.left) && is_given(link.right),
        })
    };
    !helper
        .body
        .iter()
        .filter(|it| it.is_comparison())
        .all(is_mild)
}
