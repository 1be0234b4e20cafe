//! What can be known of a program from its text: bindings, safety, dependencies, termination.

mod binding;
mod classes;
mod consistency;
mod contradiction;
mod cycles;
mod declarations;
mod dependencies;
mod descent;
mod finite_recursion;
mod graph;
mod linear;
mod matching;
mod normal_form;
mod order;
mod predicates;
mod safety;
mod scopes;
mod steps;
mod termination;

pub use binding::{Binder, Matching};
pub use classes::{Verdict, static_classes};
pub use consistency::nodes_on_odd_cycles;
pub use contradiction::is_contradictory;
pub use declarations::declaration_errors;
pub use dependencies::Dependencies;
pub use finite_recursion::{Recursion, query_recursion};
pub use graph::{Components, Lists, shortest_path};
pub use linear::{Linear, Number, as_offset, can_undo};
pub use matching::{Substitution, match_terms};
pub use normal_form::{
    ConstantUse, Normalizing, check_safety, confuse_clingo, constant_values, has_inferred_range,
    is_safe_program, is_zero_product, normal_rules, normal_rules_and_errors, normalize,
};
pub use order::{Direction, Order};
pub use predicates::{
    AtMostOne, Columns, Domain, Domains, LikelyKeys, Predicates, Selection, Surface, key_by_pairs,
    proven_keys,
};
pub use safety::{Given, is_safe, safety_errors};
pub use scopes::{BODY, Reason, Scopes};
pub use steps::{Sight, StepHeads, StepPlace, is_for_latest_step};
pub use termination::{Growth, Standard, growth, may_ground_endlessly};
