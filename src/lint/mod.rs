//! The linter. To add a lint, write one file in `lints` and list it in `lints/mod.rs`.

mod context;
mod data;
mod definition;
mod fix;
mod gaps;
mod levels;
mod lints;
mod marks;
mod mentions;
mod neighbours;
mod occurrences;
mod overlap;
mod places;
mod reference;
mod run;
mod spelling;
mod suppress;
#[cfg(test)]
mod testing;
mod tuples;
mod unify;
mod usage;
mod values;

pub use definition::Lint;
pub use fix::apply_fixes;
pub use levels::{Level, Levels};
pub use lints::LINTS;
pub use lints::endless_grounding::LINT as ENDLESS_GROUNDING;
pub use neighbours::{Neighbour, NeighbourCell, Neighbours};
pub use reference::reference;
pub use run::{lint, translation_warnings};
pub use spelling::likely_meant;
