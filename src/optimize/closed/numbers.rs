//! The pass over the rules that compare numbers or pay for them: `costs.rs`, `order.rs` and `bounds.rs` in turn.
//!
//! It starts at the rules that are needed anyway, and goes down to what they still read. So a helper that all its users
//! have unfolded is not rewritten: it goes, or stays for irregular facts alone.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashSet;

use super::closing::Closing;
use super::draft::Replacement;
use super::edits::{Edit, Edits};
use super::gates::IRREGULAR;
use super::unfold::find_carriers;
use super::{bounds, conditions, costs, order, ranges};
use crate::optimize::settings::{Settings, Variant};
use crate::optimize::whole::needed_anyway;
use crate::plain::{Atom, Atoms, Program, Rule};

pub fn rewrite_numbers(mut program: Program, settings: &Settings) -> Program {
    let mut closing = Closing::new(&mut program, "numbers", settings.reader);
    find_carriers(&mut closing);
    let definitions = &closing.definitions;
    let mut needed = IndexSet::<usize>::from_iter(needed_anyway(
        &program,
        &definitions.surface,
        &definitions.dependencies,
    ));
    let (mut edits, mut fallbacks) = (Edits::default(), Vec::new());
    let (mut next, mut read) = (0, FxHashSet::default());
    while let Some(&number) = needed.get_index(next) {
        next += 1;
        let mut readers = vec![closing.definitions.rules[number].clone()];
        if let Some(Replacement {
            mut edit,
            fallbacks: own,
        }) = replacement(number, settings.variant, &mut closing)
        {
            readers = closing.with_helpers(&[&edit.rules[..], &edit.finished].concat());
            edit.finished
                .extend(own.iter().map(|(_, rule)| rule.clone()));
            edits.insert(number, edit);
            fallbacks.extend(own);
        }
        for atom in readers.iter().flat_map(Atoms::read_atoms) {
            if read.insert(atom.predicate()) {
                needed.extend(closing.definitions.deriving(&atom.predicate()));
            }
        }
    }
    edits.extend(only_for_fallbacks(&fallbacks, &needed, &mut closing));
    closing.finish(program, edits)
}

fn replacement(number: usize, variant: Variant, closing: &mut Closing) -> Option<Replacement> {
    let source = closing.definitions.rules[number].clone();
    let is_open = source.body.iter().any(|literal| closing.is_open(literal));
    if !is_open || !closing.definitions.may_change(number) || closing.keys.is_proof(number) {
        return None;
    }
    closing.context.turn_to(&source);
    if !matches!(
        variant,
        Variant::NoOrderEncodings | Variant::NoStepwiseCosts
    ) && let Some(paid) = costs::rewrite(number, closing)
    {
        return Some(paid);
    }
    let rewrite = |rule: &Rule, closing: &mut Closing| {
        let ordered = (variant != Variant::NoOrderEncodings)
            .then(|| ranges::rewrite(rule, closing).or_else(|| order::rewrite(rule, closing)));
        ordered.flatten().or_else(|| bounds::rewrite(rule, closing))
    };
    let mut replacement = rewrite(&source, closing).unwrap_or_else(|| Replacement {
        edit: Edit {
            rules: vec![source],
            ..Edit::default()
        },
        fallbacks: Vec::new(),
    });
    for place in 0..replacement.edit.rules.len() {
        let helpers = conditions::rewrite(&mut replacement.edit.rules[place], &rewrite, closing);
        replacement.extend(helpers);
    }
    (!replacement.edit.notes.is_empty()).then_some(replacement)
}

/// The guessed rules that only source rules need, each under the flags of those.
fn only_for_fallbacks(
    fallbacks: &[(Atom, Rule)],
    needed: &IndexSet<usize>,
    closing: &mut Closing,
) -> Edits {
    let mut flags: IndexMap<usize, IndexSet<Atom>> = IndexMap::new();
    for (flag, fallback) in fallbacks {
        let mut pending = Vec::from_iter(fallback.read_atoms());
        while let Some(atom) = pending.pop() {
            let is_open = closing.context.catalog.get(&atom.predicate()).is_open;
            for number in closing.definitions.deriving(&atom.predicate()) {
                if is_open
                    && !needed.contains(&number)
                    && flags.entry(number).or_default().insert(flag.clone())
                {
                    pending.extend(closing.definitions.rules[number].read_atoms());
                }
            }
        }
    }
    let mut edits = Edits::default();
    for (number, flags) in flags {
        let rule = closing.definitions.rules[number].clone();
        closing.context.turn_to(&rule);
        let flag = match Vec::from_iter(&flags)[..] {
            [only] => only.clone(),
            _ => closing
                .define(IRREGULAR, |any| {
                    flags
                        .iter()
                        .map(|flag| any.rule([], [flag.clone().into()]))
                        .collect()
                })
                .of([]),
        };
        edits.insert(number, Edit::only_for(flag, &rule));
    }
    edits
}
