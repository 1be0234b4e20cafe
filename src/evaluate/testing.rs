//! What the evaluator's tests share.

use crate::ground::View;
use crate::rewrite::{Recipient, Route};
use crate::stable::{self, Search};
use crate::store::{Cancellation, Limits};
use crate::syntax::{Dialect, Program, read_text};

pub fn read(source: &str) -> Program {
    let source = source.to_owned();
    read_text("test", source, Dialect::Clingo, &mut Default::default()).unwrap()
}

pub fn search(source: &str) -> (Search, Cancellation) {
    let limits = Limits::default();
    let program = Route::to(Recipient::Grounder)
        .compile(read(source))
        .unwrap();
    let (search, _) = stable::prepare(&program, &View::of(&program), &limits).unwrap();
    (search, limits.cancellation)
}
