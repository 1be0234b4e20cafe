//! An explanation for people, in the look of the other diagnostics.

use super::outline::{ExplanationPage, Outline, outline, values_text};
use super::summary::summary;
use crate::explain::{
    Absence, Account, Alternative, Attempt, ClashingInstance, Core, CoreEntry, CycleLink,
    Definition, Derivation, ModelChange, Obstacle, Rejection, Step, StepKind, TRACED_INSTANCES,
};
use crate::text::{Diagnostic, cost_text, render};

/// Of the atoms in one list.
const MAX_LISTED: usize = 8;
/// Of the links of a cycle, half from each end.
const MAX_LINKS: usize = 12;
/// Of the rules that fail to derive an atom, below the first level.
const MAX_ATTEMPTS: usize = 3;
const MAX_LINES_WITHOUT_SUMMARY: usize = 30;

pub fn text(page: &ExplanationPage, colour: bool) -> String {
    let mut writer = TextWriter {
        page,
        colour,
        text: String::new(),
    };
    writer.explanation();
    let text = writer.text.trim_end().to_owned() + "\n";
    match text
        .split_once("\n\n")
        .filter(|_| text.lines().count() > MAX_LINES_WITHOUT_SUMMARY)
    {
        Some((verdict, rest)) => format!("{verdict}\n\n{}{rest}", summary(page)),
        None => text,
    }
}

fn listed(atoms: &[String]) -> String {
    crate::text::abridged(atoms.to_vec(), MAX_LISTED)
}

struct TextWriter<'a> {
    page: &'a ExplanationPage<'a>,
    colour: bool,
    text: String,
}

impl TextWriter<'_> {
    fn line(&mut self, line: impl AsRef<str>) {
        self.text.extend([line.as_ref(), "\n"]);
    }

    fn paragraph(&mut self, line: impl AsRef<str>) {
        self.text.extend([line.as_ref(), "\n\n"]);
    }

    /// What follows belongs to it, so there is no empty line.
    fn note(&mut self, note: Diagnostic) {
        self.line(render(&note, self.page.sources, self.colour).trim_end());
    }

    fn explanation(&mut self) {
        let atom = self.page.atom;
        let model = if self.page.is_well_founded {
            "the well-founded model"
        } else {
            "every answer set"
        };
        match self.page.account {
            Account::HasAnswerSet => {
                self.line("The program has an answer set. `--atom` explains an atom in it.")
            }
            Account::NoAnswerSet { core, cycle } => {
                self.core("The program has no answer set.", "there would be one", core);
                if !cycle.is_empty() {
                    self.cycle(cycle);
                }
            }
            Account::True { derivation, .. } => {
                let model = if self.page.is_well_founded {
                    model
                } else {
                    "an answer set"
                };
                self.derivation(format!("`{atom}` is true in {model}"), derivation);
            }
            Account::TrueElsewhere {
                difference,
                derivation,
                ..
            } => {
                self.difference(difference);
                self.derivation(format!("`{atom}` is true there"), derivation);
            }
            Account::Forbidden(core) => self.core(
                &format!("`{atom}` is false in every answer set, though rules can derive it."),
                "it could hold",
                core,
            ),
            Account::Underivable(absence) => {
                self.paragraph(format!("`{atom}` is false in {model}."));
                self.absence(absence);
            }
            Account::Undefined(cycle) => self.cycle(cycle),
        }
    }

    fn core(&mut self, verdict: &str, otherwise: &str, core: &Core) {
        self.line(verdict);
        self.paragraph(match (core.entries.len(), core.is_minimal) {
            (1, true) => "This statement is to blame.".to_owned(),
            (count, true) => {
                format!("These {count} statements clash. With only some of them, {otherwise}.")
            }
            (_, false) => {
                "These statements clash. The search was stopped, so the set may not be minimal."
                    .to_owned()
            }
        });
        for entry in &core.entries {
            self.core_entry(entry);
        }
        if core.is_minimal && core.entries.iter().all(|entry| entry.instances.is_empty()) {
            self.paragraph("Telling which of their instances clash would take much longer.");
        }
    }

    fn core_entry(&mut self, entry: &CoreEntry) {
        let message = match &entry.rejection {
            Rejection::Constraint => "this constraint".to_owned(),
            Rejection::Bounds => "the bounds of this choice".to_owned(),
            Rejection::StrongNegation(predicate) => {
                format!("`{predicate}` and `-{predicate}` exclude each other")
            }
            Rejection::OddCycle => {
                "this rule, which lies on a cycle through an odd number of `not`".to_owned()
            }
            Rejection::SelfConditioned => "this head, whose condition depends on the head's own atoms".to_owned(),
            Rejection::CycleWithoutNot => "this rule, which lies on a cycle through a condition, a disjunction or an aggregate".to_owned(),
            Rejection::ConditionalHead => {
                "this head, which needs one case of its condition".to_owned()
            }
            Rejection::Edge => "these edges, which must not form a cycle".to_owned(),
            Rejection::Rule => "this rule".to_owned(),
        };
        self.note(Diagnostic::note(entry.rejection.name(), message).at(entry.place));
        for (index, instance) in entry.instances.iter().take(TRACED_INSTANCES).enumerate() {
            self.instance(instance, index == 0);
        }
        match entry.instances.len().saturating_sub(TRACED_INSTANCES) {
            0 => {}
            1 => self.line("  = and 1 more instance"),
            more => self.line(format!("  = and {more} more instances")),
        }
        self.line("");
    }

    /// The reasons of further instances are mostly those of the first.
    fn instance(&mut self, instance: &ClashingInstance, is_first: bool) {
        self.line(format!("  = {}", instance.text));
        let background = &instance.background;
        for step in background.steps.iter().filter(|_| is_first) {
            self.line(format!(
                "      by {}: {}",
                self.page.place(step.statement),
                step.instance
            ));
        }
        if !background.facts.is_empty() {
            self.line(format!("      facts: {}", listed(&background.facts)));
        }
        for absence in background.absences.iter().filter(|_| is_first) {
            self.brief_absence(absence, "      ");
        }
    }

    fn difference(&mut self, difference: &ModelChange) {
        let atom = self.page.atom;
        self.line(match &difference.costs {
            None => format!("`{atom}` is false in the first answer set, but another has it."),
            Some([least, own]) => format!(
                "`{atom}` is false in every optimal answer set. They cost {}, and the best one with it costs {}.",
                cost_text(least),
                cost_text(own)
            ),
        });
        self.line(format!("  = that one adds: {}", listed(&difference.gained)));
        if !difference.lost.is_empty() {
            self.line(format!("  = and lacks: {}", listed(&difference.lost)));
        }
        self.line("");
    }

    fn derivation(&mut self, message: String, derivation: &Derivation) {
        let Some(last) = derivation.steps.last() else {
            return;
        };
        let label = if last.values.is_empty() {
            String::new()
        } else {
            format!("with {}", values_text(&last.values))
        };
        let mut note = Diagnostic::note("true", message).label(last.statement, label);
        for &alternative in &last.alternatives {
            note = note.label(alternative, "this alternative holds");
        }
        self.note(note);
        self.line("");
        self.tree(&outline(derivation), &derivation.steps, "", "");
    }

    /// `first` starts the first line, and `rest` all others.
    fn tree(&mut self, outline: &Outline, steps: &[Step], first: &str, rest: &str) {
        let (text, parts): (String, &[Outline]) = match outline {
            Outline::Step(number, parts) => (self.step_text(&steps[*number]), parts),
            Outline::Repeated(number) => (format!("{}, as above", steps[*number].atom), &[]),
            Outline::Folded(count, next) => (
                format!("… {count} more steps like this"),
                std::slice::from_ref(next),
            ),
            Outline::Group(text, parts) => (text.to_string(), parts),
            Outline::Absent(atom) => (format!("not {atom}"), &[]),
            Outline::Assumed(atom) => (format!("not not {atom}"), &[]),
            Outline::More(count) => (format!("… {count} more; `--format json` has all"), &[]),
        };
        self.line(format!("{first}{text}"));
        for (index, part) in parts.iter().enumerate() {
            let (branch, below) = if index + 1 == parts.len() {
                ("└─ ", "   ")
            } else {
                ("├─ ", "│  ")
            };
            self.tree(
                part,
                steps,
                &format!("{rest}{branch}"),
                &format!("{rest}{below}"),
            );
        }
    }

    fn step_text(&self, step: &Step) -> String {
        let (atom, place, instance) = (&step.atom, self.page.place(step.statement), &step.instance);
        let mut text = match step.kind {
            StepKind::Fact => format!("{atom}, a fact at {place}"),
            StepKind::Rule => format!("{atom}, by {place}: {instance}"),
            StepKind::Disjunction | StepKind::Choice => {
                format!("{atom}, chosen at {place}: {instance}")
            }
            StepKind::External => format!("{atom}, external at {place}"),
        };
        for &alternative in &step.alternatives {
            text += &format!(" [through `{}`]", self.page.excerpt(alternative));
        }
        text
    }

    fn lack_of_rules(&self, absence: &Absence) -> String {
        let Absence {
            atom, predicate, ..
        } = absence;
        match &absence.definition {
            Definition::Missing { meant: Some(meant) } => {
                format!("nothing defines `{predicate}`; did you mean `{meant}`?")
            }
            Definition::Missing { meant: None } => format!("nothing defines `{predicate}`"),
            Definition::InOtherPart(first) => format!(
                "the rule for `{predicate}` at {} is in a part that is never grounded",
                self.page.place(*first)
            ),
            Definition::At(first) => format!(
                "no fact or rule gives `{atom}`; the first for `{predicate}` is at {}",
                self.page.place(*first)
            ),
        }
    }

    fn obstacle_text(&self, attempt: &Attempt) -> String {
        let text = match &attempt.obstacle {
            Obstacle::Literal {
                text,
                is_inevitable: true,
                ..
            } => format!("`{text}` cannot hold"),
            Obstacle::Literal { text, .. } => format!("`{text}` fails in the first answer set"),
            Obstacle::NotChosen => "the body holds, but the atom is not chosen here".to_owned(),
            Obstacle::FalseExternal => "it is declared external, and false".to_owned(),
        };
        match attempt.values.is_empty() {
            true => text,
            false => format!("with {}, {text}", values_text(&attempt.values)),
        }
    }

    fn absence(&mut self, absence: &Absence) {
        if absence.attempts.is_empty() {
            self.note(Diagnostic::note("false", self.lack_of_rules(absence)));
        }
        for attempt in &absence.attempts {
            let place = match &attempt.obstacle {
                Obstacle::Literal { place, .. } => *place,
                Obstacle::NotChosen | Obstacle::FalseExternal => attempt.statement,
            };
            let note = Diagnostic::note(
                "false",
                format!("this rule does not derive `{}`", absence.atom),
            );
            self.note(note.label(place, self.obstacle_text(attempt)));
            self.causes(attempt, "  = ");
            self.line("");
        }
    }

    /// What lies behind the attempt's obstacle.
    fn causes(&mut self, attempt: &Attempt, start: &str) {
        let Obstacle::Literal {
            cause,
            blocker,
            alternatives,
            ..
        } = &attempt.obstacle
        else {
            return;
        };
        if let Some(cause) = cause {
            self.brief_absence(cause, start);
        }
        if let Some(step) = blocker {
            self.line(format!("{start}{}", self.step_text(step)));
        }
        for (index, Alternative { held, attempt }) in alternatives.iter().enumerate() {
            let word = if index == 0 { "either" } else { "or" };
            let given = if held.is_empty() {
                String::new()
            } else {
                format!(", given {}", listed(held))
            };
            self.line(format!(
                "{start}{word}: {}{given}",
                self.obstacle_text(attempt)
            ));
            self.causes(attempt, &" ".repeat(start.len() + 2));
        }
    }

    fn brief_absence(&mut self, absence: &Absence, start: &str) {
        if absence.attempts.is_empty() {
            self.line(format!("{start}{}", self.lack_of_rules(absence)));
        }
        for attempt in absence.attempts.iter().take(MAX_ATTEMPTS) {
            let place = self.page.place(attempt.statement);
            self.line(format!(
                "{start}no `{}` by {place}: {}",
                absence.atom,
                self.obstacle_text(attempt)
            ));
            self.causes(attempt, &" ".repeat(start.len() + 2));
        }
        if absence.attempts.len() > MAX_ATTEMPTS {
            self.line(format!(
                "{start}nor by {} more rules",
                absence.attempts.len() - MAX_ATTEMPTS
            ));
        }
    }

    fn cycle(&mut self, links: &[CycleLink]) {
        let message = format!(
            "`{}` is undefined in the well-founded model: it waits on a cycle through `not`",
            self.page.atom
        );
        let mut note = Diagnostic::note("undefined", message);
        let places: indexmap::IndexSet<_> = links.iter().map(|link| link.place).collect();
        for &place in places.iter().take(MAX_LINKS) {
            note = note.at(place);
        }
        self.note(note);
        let folded = MAX_LINKS / 2..links.len().saturating_sub(MAX_LINKS / 2);
        for (
            index,
            CycleLink {
                from,
                to,
                is_negative,
                place,
            },
        ) in links.iter().enumerate()
        {
            if !folded.contains(&index) {
                let sign = if *is_negative { "not " } else { "" };
                self.line(format!(
                    "  = {from} needs {sign}{to}, at {}",
                    self.page.place(*place)
                ));
            } else if index == folded.start {
                self.line(format!("  = … {} more links", folded.len()));
            }
        }
    }
}
