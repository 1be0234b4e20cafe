use indexmap::IndexMap;

use crate::lint::data::{Data, Value};
use crate::lint::definition::Lint;
use crate::syntax::Predicate;
use crate::text::Diagnostic;

pub const LINT: Lint = Lint {
    name: "text-in-sum",
    is_default: true,
    summary: "Text in a column of a table that the rules add up, compute with, or compare with a number.",
    reason: "A sum leaves such a row out, arithmetic drops the rule for it, and text is greater than every number.",
    example: "% room.csv:\n%   name,seats\n%   attic,4\n%   hall,many\n#include \"room.csv\".\n:- #sum{ S,R : room(R,S) } < 9.",
    check: |context| {
        Data::of(context.program)
            .as_ref()
            .map(findings)
            .unwrap_or_default()
    },
};

pub fn findings(data: &Data) -> Vec<Diagnostic> {
    let defined = data.program.replaced_constants();
    let mut first_texts = IndexMap::new();
    let pick = |column: &(Predicate, usize)| {
        Some((column.0.clone(), data.columns.computing_rule(column)?))
    };
    data.each_value(pick, |(predicate, rule), value, column, row| {
        let is_text = match value {
            Value::Integer(_) => false,
            Value::Constant(name) => !defined.contains(name),
            Value::String(_) => true,
        };
        if is_text && data.is_in_table(row) {
            first_texts
                .entry((predicate.clone(), column))
                .or_insert((value, row, *rule, 0))
                .3 += 1;
        }
    });
    let findings =
        first_texts
            .into_iter()
            .map(|((predicate, column), (value, row, rule, count))| {
                let others = if count > 1 {
                    format!(", the first of {count} such cells")
                } else {
                    String::new()
                };
                let message = format!(
                    "column {} of `{predicate}` has the text `{value}`{others}",
                    column + 1
                );
                LINT.finding(message)
                    .at(row)
                    .label(rule, "this needs a number there")
                    .help("write a plain integer, or delete the row")
            });
    findings.collect()
}
