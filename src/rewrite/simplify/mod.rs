//! Passes that say one construct of a plain rule with simpler ones.

mod choices;
mod double_negation;
mod edges;
mod guidance;
mod parts;
mod projection;
mod shown_terms;
mod zero_products;

pub use choices::{split_choice, split_choices, split_nested_choice, split_rule};
pub use double_negation::remove_double_negation;
pub use edges::forbid_cycles;
pub use guidance::{derive_guidance, drop_guidance};
pub use parts::{keep_grounded_parts, left_out_note};
pub use projection::{project_negations, project_strong_negations};
pub use shown_terms::derive_shown_terms;
pub use zero_products::solve_around_zero_products;
