//! The result of a comparison, and its words.

use similar::{Algorithm, ChangeTag, TextDiff};

use crate::plain::Atom;
use crate::text::{Sources, Span, excerpt};

/// How many equal lines a diff shows around each difference.
const CONTEXT_LINES: usize = 2;
/// Of the statements that never mattered.
const MAX_LISTED: usize = 12;

pub struct Report {
    pub conclusion: Conclusion,
    pub coverage: Coverage,
    pub remarks: Vec<String>,
}

pub enum Conclusion {
    Same,
    Different(Mismatch),
    /// With the reason.
    Unknown(&'static str),
}

/// The results of the two sides, a line for each answer set or other answer.
pub struct Mismatch {
    pub facts: Vec<Atom>,
    pub source: String,
    pub other: String,
    /// There were too many answer sets to list, so it has only one that differs.
    pub is_one_of_many: bool,
}

/// What a report calls the two programs.
#[derive(Clone, Copy)]
pub struct SideNames<'a> {
    pub source: &'a str,
    pub other: &'a str,
}

/// What the programs agreed on.
#[derive(Default)]
pub struct Coverage {
    /// In words.
    pub compared: Option<String>,
    pub is_tried_as_given: bool,
    pub instances: usize,
    /// Of those, and of the programs as given.
    pub undecided: usize,
    /// For some facts it was not compared how often a side has each answer set.
    pub has_uncounted_sets: bool,
    /// The greatest size of which every set of facts was searched, and how many facts it has.
    pub exhaustive: Option<(usize, usize)>,
    pub sampled_scopes: usize,
    pub near_instances: usize,
    /// Those that were too large, or whose search did not end in time.
    pub unfinished_scopes: usize,
    pub seed: u64,
    pub fact_sets: usize,
    pub most_facts: usize,
    /// Random sets that were too much for the limits, however they were cut down.
    pub given_up: usize,
    pub idle: Vec<Span>,
    /// The statements of which it is not known whether they are idle.
    pub unexamined: usize,
    pub has_answer_set: bool,
    /// Some facts were tried, or some atom was there to compare.
    pub has_content: bool,
}

impl Report {
    pub fn text(&self, names: SideNames, sources: &Sources) -> String {
        let SideNames { source, other } = names;
        let remarks = String::from_iter(self.remarks.iter().map(|remark| format!("{remark}\n")));
        match &self.conclusion {
            Conclusion::Different(mismatch) => mismatch.text(names) + &remarks,
            Conclusion::Unknown(reason) => {
                format!("No verdict on {source} and {other}: {reason}.\n{remarks}")
            }
            Conclusion::Same => format!(
                "No difference found between {source} and {other}.\n{}{remarks}This is a test, not a proof.\n",
                self.coverage.text(sources)
            ),
        }
    }
}

fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

impl Coverage {
    fn text(&self, sources: &Sources) -> String {
        let mut lines = vec![format!(
            "Compared: {}.",
            self.compared
                .as_deref()
                .unwrap_or("answer sets and their costs")
        )];
        if self.has_uncounted_sets {
            lines.push("Answer sets that differ only in hidden atoms were counted just for the facts that were tried one by one.".to_owned());
        }
        if let Some((size, facts)) = self.exhaustive {
            let (objects, facts) = (
                counted(size, "object", "objects"),
                counted(facts, "fact", "facts"),
            );
            lines.push(format!("Searched exhaustively: every set of {facts}, over {objects} of each kind and some constants."));
        }
        let mut samples = Vec::new();
        if self.sampled_scopes > 0 {
            samples.push(
                counted(self.sampled_scopes, "other choice", "other choices") + " of objects",
            );
        }
        if self.near_instances > 0 {
            samples.push("parts and small changes of your facts".to_owned());
        }
        if !samples.is_empty() {
            lines.push(format!("Sampled: {}.", samples.join(", and ")));
        }
        lines.extend(self.tried());
        if self.unfinished_scopes > 0 && self.exhaustive.is_none() && self.sampled_scopes == 0 {
            lines.push("Not even the smallest choice of objects could be searched to the end, so this says little.".to_owned());
        }
        if self.given_up > 0 {
            lines.push(format!(
                "Given up: {} random sets that made the program too large.",
                self.given_up
            ));
        }
        if !self.has_answer_set {
            lines.push("Neither has an answer set with any of these facts.".to_owned());
        }
        if !self.idle.is_empty() {
            lines.push("Never mattered in the search, so nothing is known of them:".to_owned());
            lines.extend(
                self.idle
                    .iter()
                    .take(MAX_LISTED)
                    .map(|&statement| format!("  {}", excerpt(statement, sources))),
            );
            lines.extend(
                (self.idle.len() > MAX_LISTED)
                    .then(|| format!("  and {} more", self.idle.len() - MAX_LISTED)),
            );
        }
        if self.unexamined > 0 {
            lines.push(format!(
                "There was no time to tell whether {} ever mattered.",
                counted(self.unexamined, "statement", "statements")
            ));
        }
        lines.join("\n") + "\n"
    }

    fn tried(&self) -> Option<String> {
        let mut parts = Vec::from_iter(self.is_tried_as_given.then(|| "as given".to_owned()));
        if self.instances > 0 {
            parts.push(format!(
                "with {} of yours",
                counted(self.instances, "instance", "instances")
            ));
        }
        if self.fact_sets > 0 {
            parts.push(format!(
                "with {} random sets of up to {} facts (seed {})",
                self.fact_sets, self.most_facts, self.seed
            ));
        }
        (!parts.is_empty()).then(|| format!("Tried: the program {}.", parts.join(", and ")))
    }
}

impl Mismatch {
    pub fn new(facts: &[Atom], source: String, other: String) -> Mismatch {
        Mismatch {
            facts: facts.to_vec(),
            source,
            other,
            is_one_of_many: false,
        }
    }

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
            let facts = Vec::from_iter(self.facts.iter().map(|fact| format!("{fact}.")));
            format!("with these facts added: {}", facts.join(" "))
        };
        let diff = self.diff();
        let mut lines = diff.unified_diff();
        lines
            .context_radius(CONTEXT_LINES)
            .header(names.source, names.other);
        let rest = if self.is_one_of_many {
            "There are too many answer sets to list. This is one that only one side has.\n"
        } else {
            ""
        };
        format!("The programs differ {when}\n{lines}{rest}")
    }
}
