//! Changes to a program's rules, which go by their numbers among all its rules.

use indexmap::{IndexMap, IndexSet};

use crate::optimize::context::with_body;
use crate::plain::{Atom, Block, Freedom, Program, Rule, Statement};

/// What takes the place of one rule.
#[derive(Default)]
pub struct Edit {
    /// Later passes may go on with these.
    pub rules: Vec<Rule>,
    /// They leave these alone.
    pub finished: Vec<Rule>,
    /// What was done, for the comment in the output.
    pub notes: IndexSet<&'static str>,
}

pub type Edits = IndexMap<usize, Edit>;

impl Edit {
    pub fn new(rules: Vec<Rule>, note: &'static str) -> Edit {
        Edit {
            rules,
            finished: Vec::new(),
            notes: [note].into(),
        }
    }

    /// The rule as it is, for the facts on which the flag holds.
    pub fn only_for(flag: Atom, rule: &Rule) -> Edit {
        let mut edit = Edit::new(Vec::new(), "only irregular facts need it");
        edit.finished
            .push(with_body(rule, &[&[flag.into()], &rule.body]));
        edit
    }

    pub fn extend(&mut self, other: Edit) {
        self.rules.extend(other.rules);
        self.finished.extend(other.finished);
        self.notes.extend(other.notes);
    }
}

/// The finished rules of a statement follow it in a block of their own.
pub fn apply(program: &mut Program, mut edits: Edits) {
    let mut numbers = 0..;
    for statement in std::mem::take(&mut program.statements) {
        let Statement::Rules(mut block) = statement else {
            program.statements.push(statement);
            continue;
        };
        let mut whole = Edit::default();
        for (rule, number) in block.rules().iter().zip(&mut numbers) {
            match edits.swap_remove(&number) {
                Some(edit) => whole.extend(edit),
                None => whole.rules.push(rule.clone()),
            }
        }
        let mut finished = Block::new(whole.finished, block.origin, block.raw_strings);
        finished.freedom = Freedom::Copy;
        if !whole.notes.is_empty() {
            block.improve(whole.rules, whole.notes);
        }
        program.statements.push(Statement::Rules(block));
        if !finished.rules().is_empty() {
            program.statements.push(Statement::Rules(finished));
        }
    }
}
