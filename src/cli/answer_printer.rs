//! Prints what a solver finds, as it is found.

use std::io::IsTerminal;
use std::time::{Duration, Instant};

use rustc_hash::FxHashSet;
use serde_json::json;

use super::answer_tables::AnswerTables;
use super::arguments::{AnswerFormat, Nfnsolve};
use super::exit::{Abort, Exit};
use super::session::{Session, improvement_text};
use super::solver::{Answers, SolverQuestion};
use super::stop::{NothingFound, StopReason};
use crate::api::{PrintedQuery, Reasoning, Term};

/// The first answer sets are written at once, since a long search may follow any of them.
const UNBATCHED_ANSWERS: usize = 100;
/// Later ones are written in batches while they come faster than this.
const FLUSH_INTERVAL: Duration = Duration::from_millis(20);

pub struct AnswerPrinter<'a> {
    session: &'a mut Session,
    format: AnswerFormat,
    /// The predicates to show. If there are none, all are shown.
    filter: &'a [String],
    hidden_facts: FxHashSet<String>,
    question: SolverQuestion,
    query: Option<PrintedQuery>,
    /// A theory's values in the answer set that is being printed.
    assignment: Vec<String>,
    /// Of the optimum, if the search was stopped before it.
    lower_bound: Option<String>,
    count: usize,
    last_flush: Instant,
}

impl<'a> AnswerPrinter<'a> {
    pub fn new(
        session: &'a mut Session,
        arguments: &'a Nfnsolve,
        question: SolverQuestion,
        query: Option<PrintedQuery>,
        hidden_facts: FxHashSet<String>,
    ) -> Self {
        AnswerPrinter {
            session,
            format: arguments.format,
            filter: &arguments.filter,
            hidden_facts,
            question,
            query,
            assignment: Vec::new(),
            lower_bound: None,
            count: 0,
            last_flush: Instant::now(),
        }
    }

    /// It is given beside the cost of the next answer set.
    pub fn set_lower_bound(&mut self, costs: String) {
        self.lower_bound = Some(costs);
    }

    /// An answer set, or all the consequences. The atoms are sorted.
    pub fn print<'b>(
        &mut self,
        atoms: impl Iterator<Item = &'b str>,
        cost: Option<&str>,
    ) -> Result<(), Abort> {
        let shows_all = self.filter.is_empty() && self.hidden_facts.is_empty();
        if shows_all || self.query.is_some() {
            self.print_shown(atoms, cost)?;
        } else {
            let shown: Vec<&str> = atoms.filter(|atom| self.shows(atom)).collect();
            self.print_shown(shown.into_iter(), cost)?;
        }
        self.count += 1;
        if self.count <= UNBATCHED_ANSWERS || self.last_flush.elapsed() > FLUSH_INTERVAL {
            self.last_flush = Instant::now();
            self.session.flush()?;
        }
        self.session.end_if_unread()
    }

    /// `stopped` says why the search ended early, if it did.
    pub fn finish(self, stopped: Option<StopReason>) -> Result<Exit, Abort> {
        let has_answers = self.count > 0;
        if self.format == AnswerFormat::Json {
            self.session
                .print(json_ending(self.question, has_answers, stopped.is_none()))?;
        }
        self.session.flush()?;
        if let Some(reason) = stopped {
            self.session.tell(&if has_answers {
                reason.message()
            } else {
                self.session.stop.nothing_found().message(reason)
            });
            return Ok(Exit::NoVerdict);
        }
        if !has_answers {
            let (verdict, flag) = match self.session.stop.nothing_found().latest_step {
                Some(last) => (
                    format!("The steps have ended, and {}", last.words()),
                    format!(" --horizon {}", last.step),
                ),
                None => ("The program has no answer set".to_owned(), String::new()),
            };
            self.session.tell(&format!("{verdict}.\nTo see which statements clash, run `nfn2dlp why{flag}` on the same files.\n"));
        }
        Ok(Exit::Done)
    }

    fn shows(&self, atom: &str) -> bool {
        let is_wanted = |wanted: &String| passes(atom, wanted.trim());
        !self.hidden_facts.contains(atom)
            && (self.filter.is_empty() || self.filter.iter().any(is_wanted))
    }

    fn print_shown<'b>(
        &mut self,
        atoms: impl Iterator<Item = &'b str>,
        cost: Option<&str>,
    ) -> Result<(), Abort> {
        match (self.format, self.question) {
            (AnswerFormat::Rows, _) => self.session.print(&AnswerTables::of(atoms).to_json(cost)),
            (AnswerFormat::Csv, _) => {
                let table = AnswerTables::of(atoms).to_csv(self.filter)?;
                self.session.print(&table)?;
                if table.lines().nth(1).is_none() {
                    let advice = if table.is_empty() {
                        " A filter such as `at/3` gives its header."
                    } else {
                        ""
                    };
                    self.session.tell(&format!(
                        "The table has no rows: the answer shows no such atom.{advice}\n"
                    ));
                }
                if let Some(cost) = cost {
                    self.session.flush()?;
                    self.session.tell(&format!("Cost: {cost}\n"));
                }
                Ok(())
            }
            (_, SolverQuestion::AnswerSets { .. }) => self.print_answer_set(atoms, cost),
            (_, SolverQuestion::Consequences(reasoning)) => {
                self.print_consequences(atoms.collect(), reasoning)
            }
        }
    }

    fn print_answer_set<'b>(
        &mut self,
        atoms: impl Iterator<Item = &'b str>,
        cost: Option<&str>,
    ) -> Result<(), Abort> {
        if self.format == AnswerFormat::Json {
            let opening = match self.count {
                0 => "{\"satisfiable\":true,\"answer_sets\":[\n",
                _ => ",\n",
            };
            let mut set = json!({ "atoms": Vec::from_iter(atoms) });
            if !self.assignment.is_empty() {
                set["assignment"] = self.assignment.as_slice().into();
            }
            if let Some(cost) = cost {
                set["cost"] = cost.into();
            }
            if let Some(bound) = &self.lower_bound {
                set["lower_bound"] = bound.as_str().into();
            }
            return self.session.print(&format!("{opening}{set}"));
        }
        self.session.print_set(atoms)?;
        if !self.assignment.is_empty() {
            let values = self.assignment.join(" ");
            self.session.print(&format!("Assignment: {values}\n"))?;
        }
        if let Some(cost) = cost {
            self.session.print(&format!("Cost: {cost}\n"))?;
            if let Some(bound) = &self.lower_bound {
                self.session.flush()?;
                self.session.tell(&format!(
                    "The lower bound is {bound}: the optimum lies between that and {cost}.\n"
                ));
            }
        }
        Ok(())
    }

    fn print_consequences(&mut self, atoms: Vec<&str>, reasoning: Reasoning) -> Result<(), Abort> {
        let reasoning = match reasoning {
            Reasoning::Brave => "brave",
            Reasoning::Cautious => "cautious",
        };
        let holds = !atoms.is_empty();
        if self.format == AnswerFormat::Json {
            let mut result = json!({ "satisfiable": true, "reasoning": reasoning, "atoms": atoms });
            if let Some(query) = &self.query {
                result["query"] = query.text.as_str().into();
                result["holds"] = holds.into();
            }
            return self.session.print(&format!("{result}\n"));
        }
        match &self.query {
            None => self.session.print_set(atoms),
            Some(query) if query.is_ground => {
                let verdict = format!("{} is {reasoning}ly {holds}.\n", query.text);
                self.session.print(&verdict)
            }
            Some(_) => {
                for instance in atoms {
                    self.session.print(instance)?;
                    self.session.print("\n")?;
                }
                Ok(())
            }
        }
    }
}

/// `filter` is `p` or `p/2`, which take in `-p`, or the same with `-`.
fn passes(atom: &str, filter: &str) -> bool {
    let has_name = |name: &str| {
        let rest = atom
            .strip_prefix(name)
            .or_else(|| atom.strip_prefix('-')?.strip_prefix(name));
        rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('('))
    };
    let has_arity = |arity: &str| {
        Term::read_either(atom).is_some_and(|term| arity.parse() == Ok(term.arguments().len()))
    };
    has_name(filter)
        || filter
            .rsplit_once('/')
            .is_some_and(|(name, arity)| has_name(name) && has_arity(arity))
}

pub fn nothing_found(question: SolverQuestion, format: AnswerFormat) -> NothingFound {
    NothingFound {
        result: if format == AnswerFormat::Json {
            json_ending(question, false, false)
        } else {
            ""
        },
        sought_answer_set: matches!(question, SolverQuestion::AnswerSets { .. }),
        latest_step: None,
    }
}

fn json_ending(question: SolverQuestion, has_answers: bool, is_final: bool) -> &'static str {
    match (question, has_answers, is_final) {
        (SolverQuestion::AnswerSets { .. }, true, true) => "\n]}\n",
        (SolverQuestion::AnswerSets { .. }, true, false) => "\n],\"final\":false}\n",
        (SolverQuestion::AnswerSets { .. }, false, true) => {
            "{\"satisfiable\":false,\"answer_sets\":[]}\n"
        }
        (SolverQuestion::AnswerSets { .. }, false, false) => {
            "{\"satisfiable\":null,\"answer_sets\":[],\"final\":false}\n"
        }
        (SolverQuestion::Consequences(_), true, _) => "",
        (SolverQuestion::Consequences(_), false, true) => "{\"satisfiable\":false}\n",
        (SolverQuestion::Consequences(_), false, false) => {
            "{\"satisfiable\":null,\"final\":false}\n"
        }
    }
}

impl Answers for AnswerPrinter<'_> {
    fn answer(
        &mut self,
        atoms: Vec<&str>,
        assignment: Vec<String>,
        cost: Option<&str>,
    ) -> Result<(), Abort> {
        self.assignment = assignment;
        self.print(atoms.into_iter(), cost)
    }

    fn improvement(&mut self, cost: &str) {
        if std::io::stderr().is_terminal() {
            self.session.tell(&improvement_text(cost));
        }
    }

    fn pause(&mut self) -> Result<(), Abort> {
        self.session.flush()?;
        self.session.end_if_unread()
    }

    fn remark(&mut self, text: &str) {
        self.session.tell(text);
    }
}
