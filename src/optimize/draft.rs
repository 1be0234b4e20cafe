//! The rules of a program while they are being optimised, statement by statement.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::left_alone::Obstacle;
use crate::plain::{Block, Declaration, Name, Program, Rule, Statement, Term};

/// What one statement has become so far.
pub struct Draft {
    pub rules: Vec<Rule>,
    /// What was done. Without a note, the statement stays as it was.
    pub notes: IndexSet<&'static str>,
    /// Why it has to stay as it is.
    pub obstacle: Option<Obstacle>,
}

impl Draft {
    pub fn is_fixed(&self) -> bool {
        self.obstacle.is_some()
    }
}

/// One for each block of rules, in order.
pub fn drafts(program: &Program, constants: &FxHashMap<Name, Term>) -> Vec<Draft> {
    let in_program = Obstacle::in_program(program, constants);
    let mut in_part = None;
    let mut drafts = Vec::new();
    for statement in &program.statements {
        match statement {
            Statement::Declaration(part @ Declaration::Part(..), _) => {
                in_part = (*part != Declaration::base()).then_some(Obstacle::OtherPart)
            }
            Statement::Rules(block) => drafts.push(Draft {
                rules: block.rules().to_vec(),
                notes: IndexSet::new(),
                obstacle: in_program
                    .or(in_part)
                    .or_else(|| Obstacle::in_block(block, program, constants)),
            }),
            Statement::Declaration(..) | Statement::Facts(_) | Statement::Comment(_) => {}
        }
    }
    drafts
}

pub fn all_rules(drafts: &[Draft]) -> Vec<&Rule> {
    drafts.iter().flat_map(|draft| &draft.rules).collect()
}

/// Puts each changed statement into the program, under a comment with its source and what was done.
pub fn write_back(drafts: Vec<Draft>, program: &mut Program) {
    let blocks = program
        .statements
        .iter_mut()
        .filter_map(|statement| match statement {
            Statement::Rules(block) => Some(block),
            _ => None,
        });
    for (block, draft) in blocks
        .zip(drafts)
        .filter(|(_, draft)| !draft.notes.is_empty())
    {
        let source = match (block.heading.take(), block.as_written()) {
            (Some(heading), _) => heading,
            (None, Some(source)) => source.to_string(),
            (None, None) => Vec::from_iter(block.rules().iter().map(Rule::to_string)).join("\n"),
        };
        *block = Block::new(draft.rules, block.origin, block.raw_strings);
        block.heading = Some(format!(
            "{source}\n-O: {}.",
            Vec::from_iter(draft.notes).join("; ")
        ));
    }
}
