//! Lists as function terms, for solvers that have no lists.

use super::Name;

/// `[H|T]` is `cons(H,T)` and `[]` is `nil`.
#[derive(Clone, Debug)]
pub struct ListNames {
    pub cons: Name,
    pub nil: Name,
}
