use crate::lint::data::Data;
use crate::lint::definition::Lint;
use crate::text::Diagnostic;

pub const LINT: Lint = Lint {
    name: "table-width",
    is_default: true,
    summary: "A table with another number of columns than the rules use.",
    reason: "`room/3` and `room/2` are unrelated, so the rules see none of its rows.",
    example: "% room.csv:\n%   name,seats,floor\n%   attic,4,3\n#include \"room.csv\".\nlarge(R) :- room(R,S), S > 3.",
    check: |context| context.on_tables(findings),
};

pub fn findings(data: &Data) -> Vec<Diagnostic> {
    let mut findings = Vec::new();
    for (table, namesake) in data.unread_tables() {
        if let Some((read, place)) = namesake {
            let message = format!(
                "this table gives `{}`, but the rules read `{read}`",
                table.predicate
            );
            let help = "give the table one column for each argument, or write `_` for those that a rule does not need";
            findings.push(
                LINT.finding(message)
                    .at(table.place)
                    .label(*place, "here")
                    .help(help),
            );
        }
    }
    findings
}
