//! What is known of each predicate.
//!
//! `likely_keys.rs` only estimates, and its type serves no other file here. All else is proven.

mod guesses;
mod likely_keys;
mod surface;

pub use guesses::Predicates;
pub use likely_keys::LikelyKeys;
pub use surface::Surface;
