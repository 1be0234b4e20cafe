//! The statements that made no difference in any scope that was searched. A pass says nothing about those.

use indexmap::IndexSet;

use super::inquiry::Inquiry;
use super::referee::{GroundScope, cut_down};
use super::results::Effort;
use super::search::{Doubts, Finding, Side, duel};
use super::setup::Counterpart;
use crate::plain::{Rule, shown_terms};
use crate::store::Limits;
use crate::text::{Diagnostic, Span};

/// The idle statements, and how many there was no time for.
pub fn idle_statements(inquiry: &Inquiry) -> (Vec<Span>, usize) {
    let Some(sides) = &inquiry.referee.sides else {
        return (Vec::new(), 0);
    };
    let own_sides = if inquiry.setup.counterpart == Counterpart::Encoding {
        0..2
    } else {
        0..1
    };
    let mut suspects = IndexSet::new();
    for side in own_sides {
        let rules = sides[side].program.rules().filter(|rule| !is_fact(rule));
        suspects.extend(rules.map(|rule| (side, rule.origin)));
    }
    let mut suspects = Vec::from_iter(suspects);
    let time = inquiry.time_until(1.0);
    match inquiry
        .limits
        .within(time, |limits| acquit(&mut suspects, sides, inquiry, limits))
    {
        Ok(()) => (
            suspects
                .into_iter()
                .map(|(_, statement)| statement)
                .collect(),
            0,
        ),
        Err(_) => (Vec::new(), suspects.len()),
    }
}

/// Takes out each statement without which its side has other answer sets, or may have.
fn acquit(
    suspects: &mut Vec<(usize, Span)>,
    sides: &[Side; 2],
    inquiry: &Inquiry,
    limits: &Limits,
) -> Result<(), Diagnostic> {
    for scope in &inquiry.scopes {
        if suspects.is_empty() {
            break;
        }
        let effort = if scope.open.is_empty() {
            Effort::Full
        } else {
            Effort::Small
        };
        let Some(GroundScope {
            sides: whole,
            assumption,
        }) = inquiry.referee.ground(scope, effort, limits)?
        else {
            break;
        };
        for place in (0..suspects.len()).rev() {
            let (side, statement) = suspects[place];
            let lacking = without(statement, &sides[side]).ground(scope, &cut_down(effort, limits));
            limits.cancellation.check()?;
            let is_idle = match lacking {
                Ok(lacking) => matches!(
                    duel(
                        [&lacking, &whole[side]],
                        assumption.as_ref(),
                        false,
                        limits,
                        &mut Doubts::default()
                    )?,
                    Finding::Same
                ),
                Err(_) => false,
            };
            if !is_idle {
                suspects.remove(place);
            }
        }
    }
    Ok(())
}

fn is_fact(rule: &Rule) -> bool {
    rule.body.is_empty() && rule.head.as_atom().is_some()
}

/// The rules for its labels stay, since other statements may share them.
fn without(statement: Span, side: &Side) -> Side {
    let names = &side.program.names;
    let defines_label = |rule: &Rule| {
        let head = rule.head.as_atom();
        head.is_some_and(|atom| {
            names.origin(&atom.name).is_some() && atom.predicate() != shown_terms(names)
        })
    };
    let goes = |rule: &Rule| rule.origin == statement && !defines_label(rule);
    let program = side
        .program
        .clone()
        .rewrite_rules(goes, |_, _| Ok(Vec::new()));
    Side {
        program: program.expect("dropping a rule cannot fail"),
        ..*side
    }
}
