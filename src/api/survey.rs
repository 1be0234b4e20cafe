//! What an editor asks of a program that may be half typed. Call all of it on a deep stack.

use std::convert::Infallible;

use super::input::Input;
use super::place::Place;
use super::read::{ReadInput, read};
use super::source_map::SourceMap;
use crate::emit::emit_pieces;
use crate::rewrite::{self, Options, Target};
use crate::syntax::{self, Declaration, Dialect, Head, Mention, Rule, Statement, TermKind};
use crate::text::{Sources, Span};

pub(crate) struct Survey(ReadInput);

impl Survey {
    pub fn of(input: Input) -> Survey {
        Survey(read(input, SourceMap::default()))
    }

    pub fn tree(&self) -> &syntax::Program {
        &self.0.tree
    }

    pub fn file_names(&self) -> impl Iterator<Item = &str> {
        self.0.map.sources.names()
    }

    pub fn mentions(&self) -> Vec<Mention> {
        syntax::mentions(&self.0.tree, &self.0.map.sources)
    }

    pub fn place(&self, span: Span) -> Option<Place<'_>> {
        Place::of(span, &self.0.map)
    }

    pub fn text(&self, span: Span) -> &str {
        self.0.map.sources.slice(span)
    }

    /// The flat rules that can stand in the place of a nested one. `None` if it is unsafe, or if they need more.
    pub fn translation_of(&self, rule: &Rule) -> Option<String> {
        if !self.can_be_replaced_alone(rule) {
            return None;
        }
        let mut alone = syntax::Program {
            query: None,
            ..self.0.tree.clone()
        };
        alone.statements.retain(|statement| match statement {
            Statement::Rule(other) => other.span == rule.span,
            other => matches!(
                other,
                Statement::Declaration(Declaration::Const { .. } | Declaration::Part(..), _)
            ),
        });
        let target = match rule.dialect {
            Dialect::Dlv => Target::Dlv,
            Dialect::Clingo => Target::Clingo,
            Dialect::Nfn | Dialect::Mixed => Target::Portable,
        };
        let flat = rewrite::translate(
            alone,
            Options {
                target,
                ..Options::default()
            },
        )
        .ok()?;
        let mut text = String::new();
        let Ok(()) = emit_pieces::<Infallible>(&flat, target, &mut |piece, origin| {
            if origin == rule.span {
                text += piece;
            }
            Ok(())
        });
        let text = text.trim_end();
        syntax::read_text("", text.to_owned(), rule.dialect, &mut Sources::default()).ok()?;
        Some(self.place(rule.span)?.with_own_line_ends(text))
    }

    /// Lists and DLV's costs are converted for a whole program at once, and a comment inside would be lost.
    fn can_be_replaced_alone(&self, rule: &Rule) -> bool {
        let has_comment = |statement: &Statement| matches!(statement, Statement::Comment(comment) if rule.span.contains(comment.span));
        matches!(rule.head, Head::Formula(_))
            && rule
                .find_term(|term| matches!(term.kind, TermKind::List { .. }))
                .is_none()
            && !rule
                .builtins()
                .any(|builtin| matches!(builtin, syntax::Builtin::List(_)))
            && !self.0.tree.statements.iter().any(has_comment)
    }
}
