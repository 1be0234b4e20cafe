//! What an editor asks of a program that may be half typed. Call all of it on a deep stack.

use std::convert::Infallible;

use super::input::Input;
use super::place::Place;
use super::read::{ReadInput, read};
use super::source_map::SourceMap;
use crate::emit::emit_pieces;
use crate::rewrite::{Recipient, Route, Target};
use crate::syntax::{
    self, Declaration, Dialect, Head, Mention, Predicate, Rule, Statement, TermKind, words,
};
use crate::text::{Sources, Span};

pub(crate) struct Survey(ReadInput);

/// A declaration that an outline lists.
pub(crate) enum Landmark<'a> {
    Constant(&'a str),
    Part(&'a str),
}

impl Survey {
    pub fn of(input: Input) -> Survey {
        Survey(read(input, SourceMap::default()))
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

    pub fn landmarks(&self) -> impl Iterator<Item = (Landmark<'_>, Span)> {
        self.0
            .tree
            .declarations()
            .filter_map(|(declaration, span)| match declaration {
                Declaration::Const { name, .. } => Some((Landmark::Constant(name), span)),
                Declaration::Part(name, _) => Some((Landmark::Part(name), span)),
                _ => None,
            })
    }

    /// Whether every dialect reads this as the name of a predicate.
    pub fn is_predicate_name(name: &str) -> bool {
        let rule = format!("{name} :- {name}.");
        let reads_in =
            |dialect| syntax::read_text("", rule.clone(), dialect, &mut Sources::default()).is_ok();
        words(name).eq([name])
            && name != "v"
            && [Dialect::Nfn, Dialect::Clingo].into_iter().all(reads_in)
    }

    /// Fails if something that is no mention may need the predicate's name.
    pub fn check_renamable(&self, predicate: &Predicate) -> Result<(), String> {
        let name = &predicate.name;
        for (declaration, _) in self.0.tree.declarations() {
            match declaration {
                Declaration::Library(library) if predicate.is(false, "query", 1) => {
                    return Err(format!(
                        "`#include <{library}>` needs `query/1` by that name"
                    ));
                }
                Declaration::Script(script) if words(script).any(|word| word == name) => {
                    return Err(format!(
                        "a script mentions `{name}`, and may need that name"
                    ));
                }
                _ => {}
            }
        }
        for broken in self.0.tree.broken_statements() {
            if let Some(place) = self.place(broken.span)
                && words(self.text(broken.span)).any(|word| word == name)
            {
                return Err(format!(
                    "mend the statement at {place} first: it mentions `{name}`"
                ));
            }
        }
        Ok(())
    }

    /// The first nested rule at a wanted place, with the flat rules that can stand in for it.
    pub fn translation_at(&self, is_wanted: impl Fn(Place) -> bool) -> Option<(Place<'_>, String)> {
        let mut nested = self.0.tree.rules().filter(|rule| rule.is_nested());
        let rule = nested.find(|rule| self.place(rule.span).is_some_and(&is_wanted))?;
        Some((self.place(rule.span)?, self.translation_of(rule)?))
    }

    /// `None` if the rule is unsafe, or if its flat rules need more.
    fn translation_of(&self, rule: &Rule) -> Option<String> {
        if !self.can_be_replaced_alone(rule) {
            return None;
        }
        let alone = self.0.tree.cut_down_to(
            |statement| matches!(statement, Statement::Rule(own) if own.span == rule.span),
        );
        let target = match rule.dialect {
            Dialect::Dlv => Target::Dlv,
            Dialect::Clingo => Target::Clingo,
            Dialect::Nfn | Dialect::Mixed => Target::Portable,
        };
        let flat = Route::to(Recipient::Solver(target)).compile(alone).ok()?;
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
