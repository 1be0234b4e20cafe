//! Text to syntax tree and back. One tree serves all three dialects.
//!
//! Nodes compare and hash by content: each marks its span with `#[derive_where(skip)]`.

mod arithmetic;
mod atom;
mod builtin;
mod characters;
mod clingo6;
mod cut;
mod facts;
mod formula;
mod gringo3;
mod layout;
mod limits;
mod list_builtin;
mod lists;
mod mentions;
mod parse;
mod parts;
mod print;
mod program;
mod read;
mod rule;
mod scripts;
mod term;
mod tokens;
mod uses;
mod walk;

#[cfg(any(test, fuzzing))]
pub mod laws;

pub use atom::*;
pub use builtin::*;
pub use characters::{has_outside_strings, is_name, outside_strings, words};
pub use facts::{FactPart, Facts};
pub use formula::*;
pub use layout::{Neck, Style, format};
pub use limits::MAX_TERM_DEPTH;
pub use list_builtin::{LIST_LIBRARY, ListBuiltin};
pub use lists::ListNames;
pub use mentions::{Mention, Role, mentions, name_span};
pub use parts::{Phase, query_predicate};
pub use print::{Printer, write_string};
pub use program::*;
pub use read::{Includes, Reader, read_text};
pub use rule::*;
pub use scripts::defines_main;
pub use term::*;
pub use tokens::{describe_foreign, is_foreign};
pub use uses::Use;
