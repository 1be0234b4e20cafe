//! A translation as another solver gets it, and the way back from what that solver prints.

use std::collections::BTreeSet;
use std::convert::Infallible;
use std::sync::Arc;

use super::presenter::Presenter;
use super::source_map::SourceMap;
use super::translation::Translation;
use crate::emit::emit_pieces;
use crate::plain::{Declaration, Directive, Head, Literal, Predicate, Program, Rule, Statement};
use crate::rewrite::{Target, needs_no_finite_check};
use crate::text::{Span, place};

/// Call all of it on a deep stack.
pub(crate) struct Handover {
    pub text: Arc<String>,
    pub traits: Traits,
    /// Where each statement starts in the text, and the source that it came from.
    starts: Vec<(usize, Span)>,
    presenter: Presenter,
    map: Arc<SourceMap>,
}

/// What a solver's arguments depend on.
#[derive(Clone, Copy)]
pub(crate) struct Traits {
    /// Or may have them, from a script or a further file.
    pub has_costs: bool,
    /// A script or `<incmode>` may solve several times.
    pub is_multi_shot: bool,
    /// Under `<incmode>`, each solve call is one step.
    pub has_steps: bool,
    /// It has theory atoms, so an assignment may follow each answer set.
    pub has_theory: bool,
    /// It has both a disjunction and a choice.
    pub mixes_guesses: bool,
    /// The grounding is finite, though classic DLV may not see that.
    pub is_finite: bool,
}

impl Handover {
    pub fn new(translation: Translation, asks_consequences: bool) -> Handover {
        let target = translation.options.target;
        let mut program = translation.tree.into_inner();
        let presenter = Presenter::new(&program, target);
        // The solver shows all of the query's predicate, and the presenter picks out the instances.
        if let Some(query) = program.query.take()
            && target == Target::Clingo
        {
            program = showing_only(program, query.atom.predicate());
        }
        if asks_consequences {
            program = without_projection(program);
        }
        let (mut text, mut starts) = (String::new(), Vec::new());
        let Ok(()) = emit_pieces::<Infallible>(&program, target, &mut |piece, origin| {
            starts.push((text.len(), origin));
            text += piece;
            Ok(())
        });
        Handover {
            text: Arc::new(text),
            traits: traits_of(&program, target),
            starts,
            presenter,
            map: translation.map,
        }
    }

    /// What the user sees of the atoms that the solver has printed.
    pub fn present(&self, atoms: &[&str]) -> BTreeSet<String> {
        self.presenter.present(atoms)
    }

    /// The place in the source that a line of the text comes from. Lines count from 1.
    pub fn origin_of_line(&self, line: usize) -> Option<String> {
        let lines = self.text.split_inclusive('\n').take(line.checked_sub(1)?);
        let offset: usize = lines.map(str::len).sum();
        let passed = self.starts.partition_point(|&(start, _)| start <= offset);
        let &(_, origin) = self.starts[..passed].last()?;
        (origin != Span::default()).then(|| place(origin, &self.map.sources))
    }
}

fn showing_only(mut program: Program, predicate: Predicate) -> Program {
    let shows_term = |rule: &Rule| matches!(rule.head.as_directive(), Some(Directive::Show(_)));
    program.show_only([predicate]);
    without_rules(program, shows_term)
}

/// clingo would look for consequences only among the projected atoms.
fn without_projection(mut program: Program) -> Program {
    let projects = |rule: &Rule| matches!(rule.head.as_directive(), Some(Directive::Project(_)));
    program.statements.retain(|statement| {
        !matches!(
            statement,
            Statement::Declaration(Declaration::Project(_), _)
        )
    });
    without_rules(program, projects)
}

fn without_rules(program: Program, test: impl Fn(&Rule) -> bool) -> Program {
    let rest = program.rewrite_rules(test, |_, _| Ok(Vec::new()));
    rest.expect("dropping a rule cannot fail")
}

fn has_theory_atom(rule: &Rule) -> bool {
    let is_theory_atom = |literal: &Literal| matches!(literal, Literal::Theory(..));
    matches!(rule.head, Head::Theory(_)) || rule.body.iter().any(is_theory_atom)
}

pub(super) fn traits_of(program: &Program, target: Target) -> Traits {
    let has_head = |test: fn(&Head) -> bool| program.rules().any(|rule| test(&rule.head));
    let is_disjunction = |head: &Head| match head {
        Head::Disjunction(atoms) => atoms.len() > 1,
        _ => matches!(head, Head::Conditional(_)),
    };
    let declares = |test: fn(&Declaration) -> bool| {
        program
            .declarations()
            .any(|(declaration, _)| test(declaration))
    };
    let has_script = declares(|declaration| matches!(declaration, Declaration::Script(_)));
    Traits {
        has_costs: has_head(|head| head.as_cost().is_some()) || has_script,
        is_multi_shot: has_script || program.has_incmode(),
        has_steps: program.has_incmode(),
        has_theory: program.rules().any(has_theory_atom),
        mixes_guesses: has_head(is_disjunction) && has_head(|head| matches!(head, Head::Choice(_))),
        is_finite: target == Target::Dlv && needs_no_finite_check(program),
    }
}
