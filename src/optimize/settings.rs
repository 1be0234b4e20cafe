//! What the optimiser's passes know beside the program.

use rustc_hash::FxHashMap;

use super::context::Audience;
use crate::analysis::constant_values;
use crate::plain::{Name, Program, Term};
use crate::rewrite::{Optimization, Options, Recipient, Route, Target};
use crate::syntax::{self, Dialect, Statement};

pub struct Settings {
    pub reader: Audience,
    /// The built-in grounder solves equations by itself.
    pub is_for_clingo: bool,
    pub is_whole: bool,
    /// Whether the output will be grounded on just the facts that counting sees.
    pub has_all_facts: bool,
    pub constants: FxHashMap<Name, Term>,
    /// The facts of the program and all of the sample, ready for the grounder. `None` if that cannot take them.
    pub instance: Option<Program>,
}

impl Settings {
    pub fn new(
        source: &syntax::Program,
        sample: Option<&syntax::Program>,
        recipient: Recipient,
        options: &Options,
    ) -> Settings {
        let is_dlv = source.max_int.is_some() || source.dialects.contains(&Dialect::Dlv);
        let reader = match recipient {
            Recipient::Solver(Target::Dlv) => Audience::ClassicDlv,
            Recipient::Solver(Target::Portable) if is_dlv => Audience::ClassicDlv,
            Recipient::Solver(Target::Dlv2) => Audience::Dlv2,
            _ => Audience::Clingo,
        };
        let mut instance = source.cut_down_to(|statement| matches!(statement, Statement::Facts(_)));
        instance
            .statements
            .extend(sample.iter().flat_map(|sample| sample.statements.clone()));
        let is_whole = options.optimization == Optimization::WholeProgram;
        Settings {
            reader,
            is_for_clingo: reader == Audience::Clingo && recipient != Recipient::Grounder,
            is_whole,
            has_all_facts: sample.is_none() && (is_whole || recipient == Recipient::Grounder),
            constants: constant_values(&instance),
            instance: Route::to(Recipient::Grounder).compile(instance).ok(),
        }
    }
}
