//! Rules that may take the place of a source rule, and the facts for which they may not.

use indexmap::IndexSet;

use super::closing::Closing;
use super::edits::Edit;
use super::gates::IRREGULAR;
use crate::optimize::catalog::HelperRole;
use crate::optimize::context::{HelperName, different, with_body};
use crate::optimize::helpers::negated;
use crate::plain::{Atom, Literal, Rule, Speller};

/// Each is a settled body. If one holds, the facts are irregular.
pub type Doubts = IndexSet<Vec<Literal>>;

#[derive(Default)]
pub struct Draft {
    pub edit: Edit,
    pub doubts: Doubts,
    label_count: usize,
}

/// What becomes of a rule.
#[derive(Default)]
pub struct Replacement {
    pub edit: Edit,
    /// Source rules, each for the facts on which its atom holds.
    pub fallbacks: Vec<(Atom, Rule)>,
}

impl Draft {
    pub fn new(edit: Edit, doubts: Doubts) -> Draft {
        Draft {
            edit,
            doubts,
            label_count: 0,
        }
    }

    /// A helper whose rules are the draft's own, so that they too fire only on regular facts.
    pub fn label(
        &mut self,
        word: &'static str,
        source: &Rule,
        closing: &mut Closing,
    ) -> HelperName {
        self.label_count += 1;
        let meaning = format!("{} {}", Speller::meaning_of(source), self.label_count);
        closing.context.label(HelperRole::Closed(word), &meaning)
    }

    /// `None` if a rule is not safe.
    pub fn replacing(self, source: &Rule, closing: &mut Closing) -> Option<Replacement> {
        let Draft {
            mut edit, doubts, ..
        } = self;
        edit.finished = different(edit.finished.into_iter());
        let mut fallbacks = Vec::new();
        if !doubts.is_empty() {
            let flag = closing.define(IRREGULAR, |flag| {
                different(doubts.iter().map(|body| flag.rule([], &body[..])))
            });
            let flag = flag.of([]);
            for rule in edit.rules.iter_mut().chain(&mut edit.finished) {
                rule.body.insert(0, negated(flag.clone()));
            }
            edit.notes.insert("keeps the source for irregular facts");
            fallbacks.push((
                flag.clone(),
                with_body(source, &[&[flag.into()], &source.body]),
            ));
        }
        let is_safe = closing.is_safe(&[&edit.rules[..], &edit.finished].concat());
        is_safe.then_some(Replacement { edit, fallbacks })
    }
}

impl Replacement {
    pub fn extend(&mut self, other: Replacement) {
        self.edit.extend(other.edit);
        self.fallbacks.extend(other.fallbacks);
    }
}
