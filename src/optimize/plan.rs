//! The rules that one source rule may become.

use indexmap::IndexSet;

use super::catalog::{Catalog, Helper, HelperRole};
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

/// Whether no helper among the rules can outgrow a predicate that it reads.
pub fn is_linear(rules: &[Rule], catalog: &Catalog) -> bool {
    rules
        .iter()
        .all(|rule| match catalog.helper_defined_by(rule) {
            None => true,
            Some((_, HelperRole::Part | HelperRole::Member)) => is_lookup(&rule.body),
            Some((helper, HelperRole::Key | HelperRole::Exception)) => {
                let mut joins = catalog.helper(&helper).into_iter().flat_map(Helper::joins);
                joins.all(|join| is_lookup(&join.body))
            }
            Some(_) => false,
        })
}
