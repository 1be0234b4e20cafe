//! A helper that only one rewrite reads is not grounded where the facts are irregular for that rewrite.

use rustc_hash::{FxHashMap, FxHashSet};

use super::edits::Edits;
use crate::optimize::catalog::{Catalog, HelperRole};
use crate::optimize::context::with_body;
use crate::optimize::helpers::Helpers;
use crate::plain::{Literal, Predicate, Rule, Sign};

/// The word in the name of a flag that holds on irregular facts.
pub const IRREGULAR: &str = "irregular";

/// Each helper follows the first of the edits that needs it.
pub fn add_helpers(edits: &mut Edits, catalog: &Catalog) {
    let (gates, mut added) = (gates(edits, catalog), FxHashSet::default());
    for edit in edits.values_mut() {
        let readers = [&edit.rules[..], &edit.finished].concat();
        for helper in Helpers::default().missing(&readers, &|it| added.contains(it), catalog) {
            let gate = gates[&helper].as_slice();
            let rules = catalog.helper(&helper).into_iter().flat_map(|it| &it.rules);
            edit.finished
                .extend(rules.map(|rule| with_body(rule, &[gate, &rule.body])));
            added.insert(helper);
        }
    }
}

/// For each helper, the `not irregular` that all its readers have, if the flag does not need the helper itself.
fn gates(edits: &Edits, catalog: &Catalog) -> FxHashMap<Predicate, Option<Literal>> {
    let needed_by = |rule: Rule| Helpers::default().missing(&[rule], &|_| false, catalog);
    let mut gates = FxHashMap::default();
    for rule in edits
        .values()
        .flat_map(|edit| edit.rules.iter().chain(&edit.finished))
    {
        let gate = rule.body.first().filter(|it| is_gate(it, catalog)).cloned();
        let for_flag = needed_by(with_body(rule, &[gate.as_slice()]));
        for helper in needed_by(rule.clone()) {
            let own = gate.clone().filter(|_| !for_flag.contains(&helper));
            let common = gates.entry(helper).or_insert_with(|| own.clone());
            if *common != own {
                *common = None;
            }
        }
    }
    gates
}

fn is_gate(literal: &Literal, catalog: &Catalog) -> bool {
    let helper = literal
        .as_atom()
        .and_then(|atom| catalog.helper(&atom.predicate()));
    literal.sign() == Sign::Not && helper.is_some_and(|it| it.role == HelperRole::Closed(IRREGULAR))
}
