//! An answer as tables: `--format csv` and `--format rows`.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::exit::Abort;
use crate::api::Term;

/// The rows of each predicate, by `name/arity`, in clingo's order.
pub struct AnswerTables(BTreeMap<String, Vec<Vec<Term>>>);

impl AnswerTables {
    /// A shown term that is no atom is a row of its own, under `/1`.
    pub fn of<'a>(atoms: impl Iterator<Item = &'a str>) -> AnswerTables {
        let mut tables: BTreeMap<String, Vec<Vec<Term>>> = BTreeMap::new();
        for text in atoms {
            let term = Term::read_either(text).unwrap_or_else(|| Term::string(text));
            let row = match term.name() {
                Some(_) => term.arguments().collect(),
                None => vec![term.clone()],
            };
            let sign = if term.is_negated() { "-" } else { "" };
            let key = format!("{sign}{}/{}", term.name().unwrap_or_default(), row.len());
            tables.entry(key).or_default().push(row);
        }
        tables.values_mut().for_each(|rows| rows.sort_unstable());
        AnswerTables(tables)
    }

    /// One line. `cost` is as a solver prints it.
    pub fn to_json(&self, cost: Option<&str>) -> String {
        let value = |term: &Term| match (term.as_integer(), term.as_string()) {
            (Some(number), _) => Value::from(number),
            (_, Some(content)) => content.into(),
            _ => term.to_string().into(),
        };
        let mut atoms = json!({});
        for (key, rows) in &self.0 {
            atoms[key] = rows
                .iter()
                .map(|row| Value::from_iter(row.iter().map(value)))
                .collect();
        }
        // DLV2 writes each with its level, as `3@1`.
        let costs = cost
            .unwrap_or_default()
            .split_whitespace()
            .filter_map(|it| it.split('@').next());
        let costs = Vec::from_iter(costs.map(|it| {
            it.parse::<i64>()
                .map_or_else(|_| Value::from(it), Value::from)
        }));
        format!("{}\n", json!({ "atoms": atoms, "costs": costs }))
    }

    /// The only table, with a header. `filter` names it where it has no rows.
    pub fn to_csv(&self, filter: &[String]) -> Result<String, Abort> {
        // `--filter p` takes in `-p`, which one table cannot tell from it.
        let named = filter
            .first()
            .map(|it| it.trim())
            .filter(|_| filter.len() == 1);
        let is_wanted =
            |key: &str| !key.starts_with('-') || named.is_none_or(|name| name.starts_with('-'));
        let tables = Vec::from_iter(self.0.iter().filter(|(key, _)| is_wanted(key)));
        let (key, rows) = match tables[..] {
            [] => (named.unwrap_or_default(), &[][..]),
            [(key, rows)] => (key.as_str(), &rows[..]),
            [(one, _), (other, _), ..] => {
                return Err(Abort::usage(&format!(
                    "a table holds one predicate, but the answer has `{one}` and `{other}`; pick one, as in `--filter {one}`, or use `--format rows`"
                )));
            }
        };
        let Some((name, Ok(arity))) = key
            .rsplit_once('/')
            .map(|(name, arity)| (name, arity.parse::<usize>()))
        else {
            return Ok(String::new());
        };
        if arity == 0 {
            return Err(Abort::usage(&format!(
                "`{key}` has no arguments, so it makes no table; use `--format rows`"
            )));
        }
        let stem = name.trim_start_matches('-');
        let mut text = csv_line((1..=arity).map(|column| format!("{stem}_{column}")));
        text.extend(
            rows.iter()
                .map(|row| csv_line(row.iter().map(Term::to_cell))),
        );
        Ok(text)
    }
}

/// Any possible separator is quoted, so that no reader takes it for the table's.
fn csv_line(cells: impl Iterator<Item = String>) -> String {
    let quoted = cells.map(|cell| {
        if cell.is_empty() || cell.contains([',', ';', '\t', '|', '"', '\n']) {
            format!("\"{}\"", cell.replace('"', "\"\""))
        } else {
            cell
        }
    });
    Vec::from_iter(quoted).join(",") + "\n"
}
