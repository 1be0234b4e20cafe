//! From what people wrote to the normal form that all later stages take.

mod constants;
mod definitions;
mod domains;
mod intervals;
mod literals;
mod locals;
mod normalizer;
mod program;
mod ranges;
mod rules;
mod terms;

pub use constants::ConstantUse;
pub use definitions::check_constants;
pub use locals::confuse_clingo;
pub use program::{
    Normalizing, check_safety, constant_values, is_safe_program, normal_rules,
    normal_rules_and_errors, normalize,
};
pub use ranges::has_inferred_range;
pub use terms::is_zero_product;
