//! Test files: their cases, and whether a program meets what they expect.

mod expectation;
mod file;
mod judge;

pub(crate) use file::{Case, cases_of, is_test_file};
pub(crate) use judge::{Answer, Backend, BuiltIn};
