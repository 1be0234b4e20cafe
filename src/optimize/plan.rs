//! The rules that one source rule may become.

use indexmap::IndexSet;

use super::catalog::{Catalog, Role};
use super::shadows::is_lookup;
use crate::plain::Rule;

#[derive(Clone, Default, PartialEq)]
pub struct Plan {
    /// Those of the helpers come first, also of the ones that an earlier rule has brought in.
    pub rules: Vec<Rule>,
    /// What was done, for the comment in the output.
    pub notes: IndexSet<&'static str>,
}

impl Plan {
    pub fn unchanged(rule: &Rule) -> Plan {
        Plan {
            rules: vec![rule.clone()],
            notes: IndexSet::new(),
        }
    }
}

/// How many passes over one predicate the helpers among the rules take. `None` if one can outgrow all that it reads.
pub fn linear_passes(rules: &[Rule], catalog: &Catalog) -> Option<usize> {
    let mut helpers = IndexSet::new();
    for rule in rules {
        let Some((helper, role)) = catalog.helper_defined_by(rule) else {
            continue;
        };
        let is_linear = match role {
            Role::Part | Role::Member => is_lookup(&rule.body),
            Role::Key | Role::Stray => catalog
                .helper(&helper)?
                .joins()
                .iter()
                .all(|join| is_lookup(&join.body)),
            _ => false,
        };
        is_linear.then_some(())?;
        helpers.insert(helper);
    }
    Some(helpers.len())
}
