//! What is known of each predicate.
//!
//! `likely_keys.rs` only estimates, and its type serves no other file here. All else is proven.

mod at_most_one;
mod columns;
mod domain;
mod domains;
mod guesses;
mod keys;
mod likely_keys;
mod surface;

pub use at_most_one::AtMostOne;
pub use columns::{Columns, Selection};
pub use domain::Domain;
pub use domains::Domains;
pub use guesses::Predicates;
pub use keys::{key_by_pairs, proven_keys};
pub use likely_keys::LikelyKeys;
pub use surface::Surface;
