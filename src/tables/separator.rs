//! Which character parts the cells of a table.

use super::records::{Record, Records};
use crate::text::{Diagnostic, SourceFile};

const CANDIDATES: [u8; 4] = [b'\t', b';', b',', b'|'];
const SAMPLED_RECORDS: usize = 50;

pub struct Separator {
    pub byte: u8,
    /// The offset after the `sep=` line, if there is one.
    pub start: usize,
    /// The first records.
    pub sample: Vec<Record>,
}

impl Separator {
    pub fn of(file: &SourceFile) -> Result<Separator, Diagnostic> {
        if let Some((byte, start)) = declared(&file.text) {
            return Separator::sampled(file, start, byte);
        }
        let readings = CANDIDATES.map(|byte| Separator::sampled(file, 0, byte));
        let mut splitting = Vec::from_iter(
            readings
                .into_iter()
                .flatten()
                .filter(|it| it.fit() != Fit::default()),
        );
        // Bars are common in text, so they count only where they part every row but a title.
        splitting.retain(|it| {
            it.byte != b'|' || it.fit().is_even || it.fit().rows_split + 1 >= it.sample.len().max(3)
        });
        let best = splitting.iter().map(Separator::fit).max();
        splitting.retain(|it| Some(it.fit()) == best);
        match &splitting[..] {
            [first, ..] if first.byte != b'\t' && file.name.to_lowercase().ends_with(".tsv") => {
                let name = char::from(first.byte);
                let message = format!(
                    "row {}: the file's name says that tabs part the cells, but `{name}` seems to",
                    first.sample[0].row
                );
                let help =
                    format!("add a first line `sep={name}`, or for one column `sep=` and a tab");
                Err(Diagnostic::error("table", message)
                    .at(first.sample[0].span)
                    .help(help))
            }
            [] => Separator::sampled(file, 0, b','),
            [one, other, ..] if one.byte != b'\t' && other.byte != b'|' => {
                let [one_name, other_name] = [one, other].map(|it| char::from(it.byte));
                let message = format!(
                    "row {}: both `{one_name}` and `{other_name}` could part the cells",
                    one.sample[0].row
                );
                let help = format!("add a first line `sep={one_name}` or `sep={other_name}`");
                Err(Diagnostic::error("table", message)
                    .at(one.sample[0].span)
                    .help(help))
            }
            _ => Ok(splitting.swap_remove(0)),
        }
    }

    fn sampled(file: &SourceFile, start: usize, byte: u8) -> Result<Separator, Diagnostic> {
        let (mut records, mut record, mut sample) = (
            Records::new(file, start, byte),
            Record::default(),
            Vec::new(),
        );
        while sample.len() < SAMPLED_RECORDS {
            match records.advance(&mut record) {
                Ok(true) => sample.push(record.clone()),
                // A later fault is reported when its row is read.
                Err(error) if sample.is_empty() => return Err(error),
                Ok(false) | Err(_) => break,
            }
        }
        Ok(Separator {
            byte,
            start,
            sample,
        })
    }

    fn fit(&self) -> Fit {
        let width = self.sample.last().map_or(0, Record::width);
        Fit {
            is_even: width > 1 && self.sample.iter().all(|record| record.width() == width),
            rows_split: self
                .sample
                .iter()
                .filter(|record| record.width() > 1)
                .count(),
        }
    }
}

/// The greater, the likelier.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Fit {
    is_even: bool,
    rows_split: usize,
}

/// By a first line `sep=;`, which may be in quotes or have empty cells after it.
fn declared(text: &str) -> Option<(u8, usize)> {
    let line = text.split_inclusive('\n').next()?;
    let (key, rest) = line.trim_start_matches(['"', ' ']).split_at_checked(4)?;
    let byte = rest
        .bytes()
        .next()
        .filter(|byte| byte.is_ascii_punctuation() || matches!(byte, b'\t' | b' '))?;
    let has_no_more = rest[1..]
        .bytes()
        .all(|it| it == byte || b"\"\n ,;\t".contains(&it));
    (key.eq_ignore_ascii_case("sep=") && byte != b'"' && has_no_more).then_some((byte, line.len()))
}
