//! Magic sets: narrowing a program to what its query depends on.
//!
//! They run on nested rules, before flattening, so a magic atom can make a nested rule safe.

mod adornment;
mod choose;
mod demand;
mod division;
mod economy;
mod edges;
mod ending;
mod numbers;
mod sideways;
mod unconfirmed;

pub use choose::{apply, for_well_founded};
pub use edges::Integers;
pub use ending::MAY_NOT_GROUND;
