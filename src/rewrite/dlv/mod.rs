//! Conversions between DLV's language and clingo's. What a target cannot say is refused with the reason.

mod chains;
mod choices;
mod costs;
mod from_dlv;
mod meanings;
mod refusals;
mod shows;
mod terms;
mod warnings;

pub use chains::split_chains;
pub use choices::guess_by_disjunction;
pub use costs::{count_instances, label_instances};
pub use from_dlv::spell_out;
pub use meanings::check_meanings;
pub use refusals::{Version, refuse, refuse_for_clingo};
pub use shows::drop_shows;
pub use terms::{atoms_in_elements, basic_tuples, plain_terms, single_operations};
pub use warnings::{needs_no_finite_check, note_negative_weights, warn_of_classic_limits};
