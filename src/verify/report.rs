//! The result of a comparison, and its words.

use similar::{Algorithm, ChangeTag, TextDiff};

/// How many equal lines a diff shows around each difference.
const CONTEXT_LINES: usize = 2;

pub enum Report {
    Agreement { compared: String, tried: Tried },
    Difference(Mismatch),
}

/// The results of the two sides, a line for each answer set or other answer.
pub struct Mismatch {
    /// Without their periods.
    pub facts: Vec<String>,
    pub source: String,
    pub other: String,
}

/// What a report calls the two programs.
#[derive(Clone, Copy)]
pub struct SideNames<'a> {
    pub source: &'a str,
    pub other: &'a str,
}

/// The random fact sets on which the programs agreed.
#[derive(Default)]
pub struct Tried {
    pub seed: u64,
    pub fact_sets: usize,
    pub most_facts: usize,
    /// Sets that were too much for the limits, however they were cut down.
    pub given_up: usize,
}

impl Report {
    pub fn text(&self, names: SideNames) -> String {
        match self {
            Report::Agreement { compared, tried } => format!(
                "No difference found between {} and {}.\nCompared: {compared}.\n{}This is a test, not a proof.\n",
                names.source,
                names.other,
                tried.text()
            ),
            Report::Difference(mismatch) => mismatch.text(names),
        }
    }
}

impl Tried {
    fn text(&self) -> String {
        let mut text = "Tried: the program as given".to_owned();
        if self.fact_sets > 0 {
            text += &format!(
                ", and with {} random sets of up to {} facts (seed {})",
                self.fact_sets, self.most_facts, self.seed
            );
        }
        if self.given_up > 0 {
            text += &format!(
                ".\nGiven up: {} random sets that made the program too large",
                self.given_up
            );
        }
        text + ".\n"
    }
}

impl Mismatch {
    /// The lines that only the source has, and those that only the other side has.
    pub fn unmatched(&self) -> [Vec<String>; 2] {
        let diff = self.diff();
        [ChangeTag::Delete, ChangeTag::Insert].map(|side| {
            let own = diff.iter_all_changes().filter(|line| line.tag() == side);
            own.map(|line| line.value().trim_end().to_owned()).collect()
        })
    }

    fn diff(&self) -> TextDiff<'_, '_, str> {
        TextDiff::configure()
            .algorithm(Algorithm::Patience)
            .diff_lines(&*self.source, &*self.other)
    }

    fn text(&self, names: SideNames) -> String {
        let when = if self.facts.is_empty() {
            "as given".to_owned()
        } else {
            format!("with these facts added: {}.", self.facts.join(". "))
        };
        let diff = self.diff();
        let mut lines = diff.unified_diff();
        lines
            .context_radius(CONTEXT_LINES)
            .header(names.source, names.other);
        format!("The programs differ {when}\n{lines}")
    }
}
