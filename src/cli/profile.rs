//! The table of `ground --profile`.

use crate::ground::GroundCost;
use crate::store::{Profile, StatementCost};
use crate::text::{Sources, Span};

const MAX_STATEMENT_CHARACTERS: usize = 70;

/// The order goes by rules and steps, which unlike the time are the same in every run.
pub fn profile_table(profile: &Profile, sources: &Sources, is_complete: bool) -> String {
    let weight = |cost: &StatementCost| {
        GroundCost {
            rules: cost.rules as f64,
            literals: cost.rules as f64,
            steps: cost.steps as f64,
        }
        .total()
    };
    let mut statements = profile.statements();
    statements.sort_by(|first, second| {
        weight(&second.1)
            .total_cmp(&weight(&first.1))
            .then(first.0.cmp(&second.0))
    });
    let mut table = format!(
        "{:>10} {:>12} {:>9}  Statement\n",
        "Rules", "Join steps", "Seconds"
    );
    let mut total = StatementCost::default();
    for (statement, cost) in statements {
        table += &row(cost, &describe(statement, sources));
        total += cost;
    }
    table
        + &row(
            total,
            if is_complete {
                "in all"
            } else {
                "in all, until the grounding was stopped"
            },
        )
}

fn row(cost: StatementCost, what: &str) -> String {
    format!(
        "{:>10} {:>12} {:>9.3}  {what}\n",
        cost.rules,
        cost.steps,
        cost.time.as_secs_f64()
    )
}

fn describe(statement: Span, sources: &Sources) -> String {
    let Some(file) = sources.file_of(statement) else {
        return "(no statement)".to_owned();
    };
    let (line, _) = file.position(file.range(statement).start);
    let mut text = Vec::from_iter(file.slice(statement).split_whitespace()).join(" ");
    if let Some((end, _)) = text.char_indices().nth(MAX_STATEMENT_CHARACTERS) {
        text.replace_range(end.., "…");
    }
    format!("{}:{line}: {text}", file.name)
}
