//! The few lines that open a long explanation: where to look first.

use indexmap::IndexSet;

use super::outline::ExplanationPage;
use crate::explain::{Absence, Account, Attempt, CoreEntry};
use crate::text::shortened;

const MAX_LINES: usize = 4;
const MAX_WIDTH: usize = 140;

/// Empty for a derivation, which starts with its last step anyway.
pub fn summary(page: &ExplanationPage) -> String {
    let lines: IndexSet<String> = match page.account {
        Account::NoAnswerSet { core, .. } | Account::Forbidden(core) => core
            .entries
            .iter()
            .map(|entry| of_entry(entry, page))
            .collect(),
        Account::Underivable(absence) => leaves(absence, page).into_iter().collect(),
        _ => return String::new(),
    };
    let mut text = "In short:\n".to_owned();
    for line in lines.iter().take(MAX_LINES) {
        text += &format!("  {line}\n");
    }
    if lines.len() > MAX_LINES {
        text += &format!("  and {} more below\n", lines.len() - MAX_LINES);
    }
    if lines.is_empty() {
        String::new()
    } else {
        text + "\n"
    }
}

fn of_entry(entry: &CoreEntry, page: &ExplanationPage) -> String {
    let place = page.place(entry.statement);
    let Some(instance) = entry.instances.first() else {
        return format!(
            "{place}: {}",
            shortened(&page.excerpt(entry.statement), MAX_WIDTH)
        );
    };
    let mut line = format!("{place}: {}", shortened(&instance.text, MAX_WIDTH));
    if let Some(absence) = instance.background.absences.first() {
        line += &format!(
            "\n    nothing derives `{}`",
            shortened(&absence.atom, MAX_WIDTH)
        );
        line.extend(
            leaves(absence, page)
                .first()
                .map(|leaf| format!("; see {leaf}")),
        );
    }
    line
}

fn leaves(absence: &Absence, page: &ExplanationPage) -> Vec<String> {
    let leaves = absence.attempts.iter().flat_map(Attempt::failed_leaves);
    leaves
        .map(|(place, text)| {
            format!(
                "{}: `{}` fails",
                page.place(place),
                shortened(text, MAX_WIDTH)
            )
        })
        .collect()
}
