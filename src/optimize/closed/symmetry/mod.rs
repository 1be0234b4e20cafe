//! `--break-symmetry`: of answer sets that differ only by a renaming of objects, some are dropped.
//!
//! `kinds.rs` finds the objects that the rules treat alike. The output finds those that the facts treat alike too
//! (`alike.rs`), and orders them (`order.rs`). All kinds follow one order of the guessed atoms, so that the greatest of
//! the renamings of an answer set meets all the added constraints at once.

mod alike;
mod guess;
mod kinds;
mod mirror;
mod order;
mod swaps;
mod usage;

use super::closing::Closing;
use super::edits::Edits;
use crate::optimize::context::Audience;
use crate::optimize::helpers::Helpers;
use crate::optimize::promise::opening;
use crate::optimize::settings::Settings;
use crate::plain::{Block, Freedom, Program, Rule, Statement};
use crate::text::{Diagnostic, Span};
use guess::Guess;
pub use kinds::{Kind, kinds};
use usage::Obstacle;

pub fn break_symmetry(mut program: Program, settings: &Settings) -> Program {
    if opening(&program).is_some() {
        return program;
    }
    if settings.reader != Audience::Clingo {
        let message = "no symmetry is broken, since DLV could not read the rules for that";
        program.notes.push(Diagnostic::note("no-symmetry", message));
        return program;
    }
    let kinds = kinds(&program);
    let mut closing = Closing::new(&mut program, "symmetry", settings.reader);
    let (mut helpers, mut blocks, mut obstacles) = (Helpers::default(), Vec::new(), Vec::new());
    for kind in &kinds {
        closing.context.origin = kind.origin;
        match ordering_constraints(kind, &mut closing) {
            Ok(constraints) => {
                let mut rules = helpers.admit_read_by(&constraints, &closing.context.catalog);
                rules.extend(constraints);
                let heading = format!(
                    "The rules treat the objects in {kind} alike. These order those that the facts treat alike too."
                );
                blocks.push(finished_block(rules, heading, kind.origin));
            }
            Err(obstacle) => obstacles.push((kind, obstacle)),
        }
    }
    let mut program = closing.finish(program, Edits::default());
    if blocks.is_empty() {
        program.notes.push(nothing_is_symmetric(&obstacles));
        return program;
    }
    if let Some(first) = blocks.first_mut().and_then(|it| it.heading.as_mut()) {
        let lines = obstacles.iter().map(|(kind, obstacle)| {
            let rule = source_of(obstacle.rule, &program);
            format!(
                "The objects in {kind} are told apart, since {}: {rule}\n",
                obstacle.reason
            )
        });
        first.insert_str(0, &String::from_iter(lines));
    }
    program
        .statements
        .extend(blocks.into_iter().map(Statement::Rules));
    program
}

fn ordering_constraints(kind: &Kind, closing: &mut Closing) -> Result<Vec<Rule>, Obstacle> {
    if let Some(obstacle) = kind.obstacle {
        return Err(obstacle);
    }
    // A guess that cannot be listed has no place in the common order, for any kind.
    let mut guesses = kind.guesses.iter();
    let listed =
        guesses.find_map(|(predicate, places)| Some((Guess::listed(predicate, closing)?, places)));
    let Some((guess, places)) = listed else {
        return Err(Obstacle {
            reason: "the facts alone do not tell what may be guessed",
            rule: kind.origin,
        });
    };
    let next = alike::next_alike(kind, &guess, places, closing);
    Ok(order::constraints(&guess, places, &next, closing))
}

fn finished_block(rules: Vec<Rule>, heading: String, origin: Span) -> Block<Rule> {
    let mut block = Block::new(rules, origin, false);
    block.heading = Some(heading);
    block.freedom = Freedom::Copy;
    block
}

fn source_of(origin: Span, program: &Program) -> String {
    let block = program.blocks().find(|block| block.origin == origin);
    let text = block.and_then(|block| {
        let written = block.as_written().map(ToString::to_string);
        let first = || block.rules().first().map(ToString::to_string);
        written.or(block.heading.clone()).or_else(first)
    });
    text.unwrap_or_default()
}

fn nothing_is_symmetric(obstacles: &[(&Kind, Obstacle)]) -> Diagnostic {
    let message = "nothing is symmetric, so `--break-symmetry` does no more than `--closed`";
    let mut note = Diagnostic::note("no-symmetry", message);
    for (kind, obstacle) in obstacles {
        let label = format!(
            "the objects in {kind} are told apart, since {}",
            obstacle.reason
        );
        note = note.label(obstacle.rule, label);
    }
    note
}
