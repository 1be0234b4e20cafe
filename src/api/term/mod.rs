//! Ground terms as values.

mod node;
mod pattern;
mod read;
mod value;
mod write;

pub use value::Term;
