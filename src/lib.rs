//! Compiles answer set programs with nested rules, function terms and queries into plain safe ones for DLV
//! and clingo. It also solves, checks and formats them.
//!
//! ```
//! let source = "guest(1). (tea(G), cake(G)) v coffee(G) :- guest(G).";
//! let output = nfn2dlp::translate(source, &nfn2dlp::Options::default()).unwrap();
//! assert!(output.contains("tea(G) | coffee(G) :- guest(G)."));
//! ```
//!
//! | To | Start at |
//! |---|---|
//! | Translate or solve one text | [`translate`], [`answer_sets`] |
//! | Give several files, includes or a query | [`Input`], [`Program::read`] |
//! | Take answer sets one at a time, or what holds in some or all | [`Evaluator`] |
//! | Ground once, and solve many times under assumptions | [`Program::ground`], [`Solver`] |
//! | Give facts and take answers as values | [`Term`], [`Input::with_facts`], [`AnswerSet::terms`] |
//! | Compute the well-founded model | [`Program::well_founded_model`] |
//! | Get the ground program or its profile | [`Grounder`] |
//! | Explain, compare or classify | [`Explanation`], [`Comparison`], [`Analysis`] |
//! | Bound or stop an evaluation | [`Limits`], [`Cancellation`] |
//! | Lint and format | [`check`], [`fix`], [`format()`] |
//! | Show errors in your own way | [`Diagnostic`] |
//!
//! Nothing here does input or output. The default feature `cli` builds the programs `nfn2dlp` and `nfnsolve`;
//! turn it off to leave out their dependencies.

#![warn(missing_docs)]
// Parts of the core serve only the two programs. The default build still reports what nothing uses.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod analysis;
mod api;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "cli")]
mod disk;
mod emit;
mod evaluate;
mod explain;
mod ground;
mod lint;
#[cfg(feature = "cli")]
mod lsp;
mod nested;
mod optimize;
mod plain;
mod rewrite;
mod sat;
mod stable;
mod stack;
mod store;
mod syntax;
mod tables;
#[cfg(test)]
mod testing;
mod text;
mod verify;
mod wfs;

pub use api::*;

#[cfg(fuzzing)]
pub use {stack::with_deep_stack, syntax::laws};

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct LibraryPage;
