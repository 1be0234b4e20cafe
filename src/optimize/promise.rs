//! What the user has promised not to add, and what keeps that promise from being of use.

use super::settings::{Additions, Settings};
use crate::analysis::Predicates;
use crate::plain::{Atoms, Declaration, Program, Statement};
use crate::syntax::{Comment, Dialect};
use crate::text::{Diagnostic, Span};

/// A script, a theory or a later step may add to the program, or read its hidden atoms.
pub fn opening(program: &Program) -> Option<Span> {
    let may_add_more = |declaration: &Declaration| match declaration {
        Declaration::Script(_) | Declaration::Theory(_) | Declaration::Library(_) => true,
        Declaration::Part(..) => *declaration != Declaration::base(),
        _ => false,
    };
    let (_, place) = program.declarations().find(|(it, _)| may_add_more(it))?;
    Some(place)
}

/// Records the promise for the passes that follow, and for the reader of the output.
pub fn state(mut program: Program, settings: &Settings) -> Program {
    if let Additions::FactsOf(predicates) = &settings.additions {
        program.later_facts = Some(predicates.clone());
    }
    let Some(flag) = settings.promise else {
        return program;
    };
    program.notes.extend(note_on_use(&program, flag));
    let additions = what_may_be_added(settings);
    let comment = Comment {
        text: if settings.breaks_symmetry {
            format!(
                "% {flag} --break-symmetry: {additions}. Renamings of an answer set may be missing."
            )
        } else {
            format!("% {flag}: {additions}.")
        },
        dialect: Dialect::Clingo,
        span: Span::default(),
    };
    program.statements.insert(0, Statement::Comment(comment));
    program
}

fn what_may_be_added(settings: &Settings) -> String {
    if settings.additions == Additions::Nothing {
        return "add nothing to this program".to_owned();
    }
    let mut text = "add only facts, and only of predicates that depend on no guess".to_owned();
    for input in &settings.inputs {
        text += &format!(" or of {input}");
    }
    text
}

fn note_on_use(program: &Program, flag: &str) -> Option<Diagnostic> {
    if let Some(place) = opening(program) {
        let message = format!("`{flag}` does no more than `-O` here");
        let note = Diagnostic::note("not-optimized", message);
        return Some(note.label(place, "this may add rules, or read hidden atoms"));
    }
    if program.shown_predicates().is_some() || program.query.is_some() {
        return None;
    }
    let predicates = Predicates::of(program.rules());
    let normal = program.rules().filter(|rule| rule.head.as_atom().is_some());
    let helper = normal.flat_map(Atoms::derived_atoms).find(|atom| {
        let predicate = atom.predicate();
        predicates.is_guessed(&predicate) && program.visible.contains_key(&predicate)
    })?;
    let message =
        format!("without a `#show` nothing is hidden, so `{flag}` must keep every predicate whole");
    let label = format!(
        "if `{}` were hidden, it could be unfolded, or derived only where it is asked for",
        helper.predicate()
    );
    let note = Diagnostic::note("not-optimized", message).label(helper.span, label);
    Some(note.help("name the predicates that you want to see, each as `#show name/arity.`"))
}
