//! A constraint that tests one guessed atom against the facts moves into the choices of that atom.
//!
//! ```text
//! { at(J,T) : time(T) } = 1 :- job(J).      { at(J,T) : time(T), not banned(J,T) } = 1 :- job(J).
//! :- at(J,T), ready(J,R), T < R.            banned(J,T) :- job(J), time(T), ready(J,R), T < R.
//! ```
//!
//! No rule is then grounded for the banned atoms. Only choices derive the predicate.

use indexmap::IndexMap;

use super::closing::Closing;
use super::edits::{Edit, Edits};
use super::unfold::{find_carriers, unfolded};
use crate::optimize::catalog::HelperRole;
use crate::optimize::context::HelperName;
use crate::optimize::settings::Settings;
use crate::optimize::shadows::{has_quick_shadow, shadow_of_atom};
use crate::plain::{FreshVariables, Head, Literal, Predicate, Program, Reach, Rule, Simple, Terms};

pub fn move_tests_into_choices(mut program: Program, settings: &Settings) -> Program {
    let mut closing = Closing::new(&mut program, "choices", settings.reader);
    find_carriers(&mut closing);
    let (mut edits, mut banned) = (Edits::default(), IndexMap::new());
    for number in 0..closing.definitions.rules.len() {
        let rule = closing.definitions.rules[number].clone();
        if rule.head.is_false() && closing.definitions.may_change(number) {
            closing.context.turn_to(&rule);
            if let Some(bans) = bans(&rule, &mut closing) {
                let mut edit = Edit::new(Vec::new(), "moves the test into the choice");
                for (predicate, name, rule) in bans {
                    banned.insert(predicate, name);
                    edit.finished.push(rule);
                }
                edits.insert(number, edit);
            }
        }
    }
    for number in banned
        .keys()
        .flat_map(|predicate| closing.definitions.deriving(predicate))
    {
        let rule = without_banned(&closing.definitions.rules[number], &banned);
        edits.insert(
            number,
            Edit::new(vec![rule], "leaves out what a constraint forbids"),
        );
    }
    closing.finish(program, edits)
}

/// For each case of the constraint: the guessed predicate, its helper, and a rule for that.
fn bans(constraint: &Rule, closing: &mut Closing) -> Option<Vec<(Predicate, HelperName, Rule)>> {
    let mut bans = Vec::new();
    for case in unfolded(constraint, &[], closing)? {
        let (open, mut body): (Vec<Literal>, Vec<Literal>) = case
            .body
            .iter()
            .cloned()
            .partition(|it| closing.is_open(it));
        let [guess] = &open[..] else {
            return None;
        };
        let mut atom = guess
            .as_positive_atom()
            .filter(|atom| !atom.has_subterm(|it| it.is_many_valued()))?
            .clone();
        (is_only_chosen(&atom.predicate(), closing) && has_quick_shadow(&open, &closing.context))
            .then_some(())?;
        let mut fresh = FreshVariables::for_rule(&case);
        fresh.name_anonymous(&mut atom, Reach::Global, case.origin);
        body.splice(
            ..0,
            shadow_of_atom(&atom, &mut fresh, &mut closing.context)?,
        );
        let name = closing
            .context
            .label(HelperRole::Closed("banned"), &atom.predicate().to_string());
        let rule = name.rule(atom.arguments.clone(), body);
        closing.context.is_safe(&rule).then_some(())?;
        bans.push((atom.predicate(), name, rule));
    }
    Some(bans)
}

fn is_only_chosen(predicate: &Predicate, closing: &Closing) -> bool {
    let is_plain_choice = |&number: &usize| {
        let head = &closing.definitions.rules[number].head;
        head.is_choice()
            && head
                .derivable()
                .iter()
                .all(|(atom, _)| atom.is_single_valued())
    };
    closing
        .definitions
        .complete(predicate)
        .is_some_and(|rules| rules.iter().all(is_plain_choice))
}

fn without_banned(rule: &Rule, banned: &IndexMap<Predicate, HelperName>) -> Rule {
    let mut rule = rule.clone();
    if let Head::Choice(choice) = &mut rule.head {
        for element in &mut choice.elements {
            if let Some(atom) = element.literal.as_positive_atom()
                && let Some(name) = banned.get(&atom.predicate())
            {
                element
                    .condition
                    .push(Simple::from(name.of(atom.arguments.clone())).negate());
            }
        }
    }
    rule
}
