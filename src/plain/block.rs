//! The rules that one source statement has become.

use std::fmt::Display;

use crate::syntax;
use crate::text::{Diagnostic, Span};

#[derive(Clone, Debug)]
pub struct Block<R> {
    pub origin: Span,
    /// A comment for the output, which shows the source of rewritten rules.
    pub heading: Option<String>,
    /// Whether the source wrote its strings without escapes.
    pub raw_strings: bool,
    pub freedom: Freedom,
    /// The rules have the values of the constants written in, so only the source follows a solver's `-c`.
    pub has_present_values: bool,
    /// What `-O` has done to the rules.
    improvements: Vec<&'static str>,
    rules: Vec<R>,
    /// The source, for as long as it says what `rules` say. Any change to them clears it.
    as_written: Option<Box<syntax::Rule>>,
}

/// What `-O` may do with a block's rules.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Freedom {
    Change,
    /// They stay, but a helper may copy them.
    Copy,
    /// They may mean something else if they are copied.
    None,
}

impl<R: Display> Block<R> {
    /// Replaces the rules. The heading keeps the source, and `how` says what was done.
    pub fn improve(&mut self, rules: Vec<R>, how: impl IntoIterator<Item = &'static str>) {
        let as_written = self.as_written.take();
        self.heading.get_or_insert_with(|| match as_written {
            Some(source) => source.to_string(),
            None => Vec::from_iter(self.rules.iter().map(R::to_string)).join("\n"),
        });
        self.rules = rules;
        for improvement in how {
            if !self.improvements.contains(&improvement) {
                self.improvements.push(improvement);
            }
        }
    }
}

impl<R> Block<R> {
    pub fn new(rules: Vec<R>, origin: Span, raw_strings: bool) -> Block<R> {
        Block {
            origin,
            heading: None,
            raw_strings,
            freedom: Freedom::Change,
            has_present_values: false,
            improvements: Vec::new(),
            rules,
            as_written: None,
        }
    }

    /// `source` may be printed in place of the rules.
    pub fn written_as(self, source: syntax::Rule) -> Block<R> {
        Block {
            as_written: Some(Box::new(source)),
            ..self
        }
    }

    pub fn rules(&self) -> &[R] {
        &self.rules
    }

    pub fn improvements(&self) -> &[&'static str] {
        &self.improvements
    }

    pub fn as_written(&self) -> Option<&syntax::Rule> {
        self.as_written.as_deref()
    }

    /// Replaces each rule that `applies` picks by the rules that `rewrite` makes of it.
    pub fn rewrite(
        self,
        applies: impl Fn(&R) -> bool,
        rewrite: impl FnMut(R) -> Result<Vec<R>, Diagnostic>,
    ) -> Result<Block<R>, Diagnostic> {
        if !self.rules.iter().any(&applies) {
            return Ok(self);
        }
        self.convert(
            |rule| if applies(&rule) { Err(rule) } else { Ok(rule) },
            rewrite,
        )
    }

    /// Changes the type of the rules. `keep` returns a rule as it is, or hands it back for `rewrite`.
    pub fn convert<S>(
        self,
        keep: impl Fn(R) -> Result<S, R>,
        mut rewrite: impl FnMut(R) -> Result<Vec<S>, Diagnostic>,
    ) -> Result<Block<S>, Diagnostic> {
        let mut as_written = self.as_written;
        let mut rules = Vec::new();
        for rule in self.rules {
            match keep(rule) {
                Ok(kept) => rules.push(kept),
                Err(rule) => {
                    as_written = None;
                    rules.extend(rewrite(rule)?);
                }
            }
        }
        rules.shrink_to_fit();
        Ok(Block {
            origin: self.origin,
            heading: self.heading,
            raw_strings: self.raw_strings,
            freedom: self.freedom,
            has_present_values: self.has_present_values,
            improvements: self.improvements,
            rules,
            as_written,
        })
    }
}
