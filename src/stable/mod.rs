//! Answer sets: a SAT solver searches the program's completion, a propagator refutes unfounded sets, and
//! components with head cycles get a minimality check.

mod branch;
mod completion;
mod cores;
mod foundedness;
mod growing;
mod incmode;
mod loops;
mod minimality;
mod optimum;
mod pool;
mod search;
mod stability;
mod variables;

pub use foundedness::search;
pub use incmode::{StopRule, prepare_steps};
pub use pool::{LentSearch, SearchPool, Wanted};
pub use search::Search;
pub use stability::{Stability, StableSolver};
pub use variables::Variables;

use crate::ground::{
    Database, Externals, Listing, Simplify, Unused, View, all_rules, ground, project_unused,
};
use crate::plain::Program;
use crate::store::{GroundProgram, Limits};
use crate::text::Diagnostic;
use crate::wfs::well_founded_truth;

/// Grounds the program. The well-founded model simplifies each component before the next is grounded.
pub fn ground_and_simplify(
    program: &Program,
    limits: &Limits,
) -> Result<(Database, GroundProgram), Diagnostic> {
    ground_with(Externals::Fixed, program, limits)
}

fn ground_with(
    externals: Externals,
    program: &Program,
    limits: &Limits,
) -> Result<(Database, GroundProgram), Diagnostic> {
    let rules = project_unused(all_rules(program), Unused::Any);
    let mut database = ground(
        program,
        &rules,
        Simplify::ByModel(&mut |part| well_founded_truth(part, &limits.cancellation)),
        externals,
        limits,
    )?
    .database;
    let program = std::mem::take(&mut database.program)
        .simplified_until(&database.truth, &limits.cancellation)?;
    Ok((database, program))
}

/// The ground program, with its symbols and the atoms of it that are shown.
pub fn ground_and_list(
    program: &Program,
    view: &View,
    externals: Externals,
    limits: &Limits,
) -> Result<(Database, GroundProgram, Listing), Diagnostic> {
    let (database, mut rules) = ground_with(externals, program, limits)?;
    let mut listing = Listing::new(&database, view)?;
    listing.merge_equal_texts(&mut rules);
    Ok((database, rules, listing))
}

/// A search through the answer sets of a program, and the atoms of it that are shown.
pub fn prepare(
    program: &Program,
    view: &View,
    limits: &Limits,
) -> Result<(Search, Listing), Diagnostic> {
    let (database, program, listing) = ground_and_list(program, view, Externals::Fixed, limits)?;
    drop(database);
    Ok((search(program, limits)?, listing))
}
