use crate::lint::data::Data;
use crate::lint::definition::Lint;
use crate::text::Diagnostic;

pub const LINT: Lint = Lint {
    name: "unread-table",
    is_default: true,
    summary: "A table that no rule reads.",
    reason: "A table gives facts of the predicate that its file is named after, so `rooms.csv` does nothing for rules about `room`.",
    example: "% rooms.csv:\n%   name,seats\n%   attic,4\n#include \"rooms.csv\".\nlarge(R) :- room(R,S), S > 3.",
    check: |context| context.on_tables(findings),
};

pub fn findings(data: &Data) -> Vec<Diagnostic> {
    let mut findings = Vec::new();
    for (table, _) in data
        .unread_tables()
        .into_iter()
        .filter(|(_, namesake)| namesake.is_none())
    {
        let predicate = &table.predicate;
        let finding = LINT
            .finding(format!(
                "no rule reads `{predicate}`, which this table gives"
            ))
            .at(table.place);
        let distance = |other: &str| {
            strsim::damerau_levenshtein(&other.to_lowercase(), &predicate.name.to_lowercase())
        };
        let closest = data
            .read
            .iter()
            .map(|(it, _)| &it.name)
            .min_by_key(|name| distance(name));
        findings.push(
            finding.help(match closest.filter(|name| distance(name) <= 2) {
                Some(name) => format!(
                    "did you mean `{name}`? Rename the table, or give it as `--facts {name}=FILE`"
                ),
                None => "`--facts NAME=FILE` gives a table another predicate".to_owned(),
            }),
        );
    }
    findings
}
