//! What is known of each predicate.
//!
//! `likely_keys.rs` only estimates, and its type serves no other file here. All else is proven.

mod domain;
mod domains;
mod guesses;
mod keys;
mod likely_keys;
mod surface;

pub use domains::Domains;
pub use guesses::Predicates;
pub use keys::proven_keys;
pub use likely_keys::LikelyKeys;
pub use surface::Surface;
