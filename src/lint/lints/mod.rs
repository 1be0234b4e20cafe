//! One file for each lint: what it finds, why, an example, and the check.

use super::definition::Lint;
use crate::text::Diagnostic;

mod constant_as_step;
mod cross_product;
mod duplicate_rule;
pub mod endless_grounding;
mod endless_query;
mod foreign_parameter;
mod global_in_count;
pub mod head_comma;
pub mod impossible_value;
mod integer_overflow;
pub mod lowercase_variable;
pub mod merged_weights;
pub mod missed_join;
mod missing_query;
pub mod misspelt_constant;
pub mod misspelt_predicate;
pub mod misspelt_variable;
mod mixed_connectives;
pub mod never_fires;
mod odd_cycle;
pub mod semicolon_as_or;
mod shared_local;
mod shown_constant;
pub mod singleton_variable;
pub mod split_neck;
pub mod swapped_arguments;
pub mod table_width;
pub mod text_in_sum;
mod undefined_arithmetic;
pub mod undefined_constant;
mod undefined_predicate;
mod uneven_pool;
mod ungrounded_part;
pub mod unread_table;
mod unused_predicate;
pub mod unused_suppression;
mod weight_not_a_number;
pub mod wrong_arity;
mod wrong_step;

/// Where two find something at one place, the earlier is reported.
pub const LINTS: &[Lint] = &[
    unread_table::LINT,
    table_width::LINT,
    text_in_sum::LINT,
    missed_join::LINT,
    ungrounded_part::LINT,
    constant_as_step::LINT,
    foreign_parameter::LINT,
    wrong_step::LINT,
    missing_query::LINT,
    misspelt_predicate::LINT,
    wrong_arity::LINT,
    singleton_variable::LINT,
    misspelt_variable::LINT,
    lowercase_variable::LINT,
    uneven_pool::LINT,
    swapped_arguments::LINT,
    impossible_value::LINT,
    misspelt_constant::LINT,
    semicolon_as_or::LINT,
    never_fires::LINT,
    duplicate_rule::LINT,
    endless_grounding::LINT,
    endless_query::LINT,
    head_comma::LINT,
    mixed_connectives::LINT,
    merged_weights::LINT,
    weight_not_a_number::LINT,
    global_in_count::LINT,
    shared_local::LINT,
    shown_constant::LINT,
    split_neck::LINT,
    undefined_arithmetic::LINT,
    integer_overflow::LINT,
    unused_suppression::LINT,
    undefined_constant::LINT,
    undefined_predicate::LINT,
    unused_predicate::LINT,
    odd_cycle::LINT,
    cross_product::LINT,
];

/// The lint that finds all that this one does. Whoever allows that one allows this one too.
pub fn broader_lint(name: &str) -> Option<&'static str> {
    (name == misspelt_variable::LINT.name).then_some(singleton_variable::LINT.name)
}

impl Lint {
    pub fn named(name: &str) -> Result<&'static Lint, Diagnostic> {
        if let Some(lint) = LINTS.iter().find(|lint| lint.name == name) {
            return Ok(lint);
        }
        let names = LINTS.iter().map(|lint| lint.name);
        let closest = names
            .min_by_key(|known| strsim::damerau_levenshtein(known, name))
            .expect("there are lints");
        let error = Diagnostic::call("unknown-lint", format!("there is no lint `{name}`"));
        Err(error.help(format!(
            "did you mean `{closest}`? `nfn2dlp check --explain` lists them all"
        )))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_misspelt_name_gets_the_closest() {
        let error = Lint::named("od-cycle").err().unwrap();
        assert!(error.help[0].starts_with("did you mean `odd-cycle`?"));
    }
}
