//! From a source to an evaluation: which passes it goes through, and which method evaluates the result.

#[cfg(test)]
mod cancellation_tests;
#[cfg(test)]
mod effort_tests;
mod fallback;
mod strata;
#[cfg(test)]
mod testing;
mod well_founded;

pub use fallback::{decided_by_tabling, may_need_tabling};
pub use strata::strata;
pub use well_founded::{check_normal, well_founded_model, well_founded_model_of_plain};
