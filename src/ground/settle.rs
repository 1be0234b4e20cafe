//! Simplifies a component by its well-founded model, before the next one is grounded.

use rustc_hash::{FxHashMap, FxHashSet};

use super::database::{Database, Origin};
use crate::store::{Cancelled, GroundProgram, Lit, Truth};

/// Takes over the well-founded model of the atoms from `first_atom` on, under the rules from `first_rule` on.
///
/// What this component does not decide counts as undefined: earlier atoms, choices and disjunctions.
pub fn settle(
    database: &mut Database,
    tables: &[u32],
    first_atom: u32,
    first_rule: u32,
    model: &mut dyn FnMut(&GroundProgram) -> Result<Vec<Truth>, Cancelled>,
) -> Result<(), Cancelled> {
    let Database {
        program,
        origins,
        truth,
        values,
        ..
    } = database;
    // In the part, the component's atoms come first and keep their order.
    let own_atoms = first_atom..program.atom_count as u32;
    let own = |atom: u32| Lit::positive(atom - first_atom + 1);
    let mut part = GroundProgram::default();
    part.atom_count += own_atoms.len();
    let undefined = part.new_undefined_atom();
    let mut earlier: FxHashMap<u32, Lit> = FxHashMap::default();
    for rule in (first_rule..program.rule_count()).map(|rule| program.rule(rule)) {
        values.meter.limits.cancellation.check()?;
        for literal in rule.head.iter().chain(rule.body) {
            if literal.atom() < first_atom {
                earlier
                    .entry(literal.atom())
                    .or_insert_with(|| part.new_atom());
            }
        }
        let rename = |literal: Lit| match literal.atom() {
            atom if atom < first_atom => earlier[&atom].signed(!literal.is_negative()),
            atom => own(atom).signed(!literal.is_negative()),
        };
        if let Some(sum) = rule.as_sum() {
            let terms = sum
                .terms()
                .map(|(literal, weight)| (rename(literal), weight));
            part.add_sum(rename(rule.head[0]), terms.collect(), sum.bound);
            continue;
        }
        let doubt = (rule.is_choice() || rule.head.len() > 1).then_some(undefined);
        for &head in rule.head {
            let body = rule.body.iter().map(|&literal| rename(literal));
            part.add([rename(head)], body.chain(doubt), false);
        }
    }
    let atoms = own_atoms
        .map(|atom| (atom, own(atom)))
        .chain(earlier.iter().map(|(&atom, &renamed)| (atom, renamed)));
    let inside: FxHashSet<u32> = tables.iter().copied().collect();
    for (atom, renamed) in atoms.clone() {
        let is_outside = matches!(origins[atom as usize], Origin::Derived { table, .. } if !inside.contains(&table));
        match truth[atom as usize] {
            Truth::True => part.add([renamed], [], false),
            Truth::Undefined if atom < first_atom || is_outside => {
                part.add([renamed], [undefined], false)
            }
            Truth::Undefined | Truth::False => {}
        }
    }
    let settled = model(&part)?;
    for (atom, renamed) in atoms {
        truth[atom as usize] = renamed.truth(&settled);
    }
    Ok(())
}
