//! The classes of programs that can be told from the text.

use super::cycles::Cycle;
use super::dependencies::Dependencies;
use super::finite_recursion::{Recursion, query_recursion};
use super::normal_form::{is_safe_program, normal_rules};
use super::termination::{Standard, growth};
use crate::nested::NestedRule;
use crate::syntax::{Program, Rule, Use};
use crate::text::{Sources, Span, place};

/// A longer piece of source is cut short in a reason.
const MAX_QUOTED_CHARACTERS: usize = 80;

/// Whether a program is in a class, with the reason unless it is.
#[derive(Clone, Debug)]
pub enum Verdict {
    Yes,
    No(String),
    Unknown(String),
}

impl Verdict {
    fn unless(witness: Option<Cycle>) -> Verdict {
        witness.map_or(Verdict::Yes, |cycle| Verdict::No(cycle.to_string()))
    }
}

/// Each class by its name.
pub fn static_classes(program: &Program, sources: &Sources) -> Vec<(&'static str, Verdict)> {
    let rules = normal_rules(program, program.rules());
    let dependencies = Dependencies::of(&rules);
    let odd_cycle = dependencies
        .odd_nodes(&rules)
        .first()
        .and_then(|&node| dependencies.odd_cycle(node));
    let classifier = Classifier {
        program,
        rules: &rules,
        sources,
    };
    let mut classes = vec![
        ("positive", classifier.positive()),
        ("normal", classifier.normal()),
        ("stratified", Verdict::unless(dependencies.negative_cycle())),
        (
            "head-cycle-free",
            Verdict::unless(dependencies.head_cycle(&rules)),
        ),
        ("free of odd cycles", Verdict::unless(odd_cycle)),
        ("argument-restricted", classifier.argument_restricted()),
    ];
    if let Some(query) = &program.query {
        let recursion = query_recursion(program, &rules, query);
        classes.push((
            "finitely recursive query",
            classifier.finitely_recursive(recursion),
        ));
    }
    classes
}

struct Classifier<'a> {
    program: &'a Program,
    rules: &'a [NestedRule],
    sources: &'a Sources,
}

impl Classifier<'_> {
    fn quote(&self, span: Span) -> String {
        let words = self.sources.slice(span).split_whitespace();
        let characters = words.flat_map(|word| word.chars().chain([' ']));
        let text: String = characters.take(MAX_QUOTED_CHARACTERS).collect();
        format!("`{}` at {}", text.trim_end(), place(span, self.sources))
    }

    fn positive(&self) -> Verdict {
        for (atom, role) in self.program.rules().flat_map(Rule::atoms) {
            let position = match role {
                Use::Derived | Use::Positive => continue,
                Use::Negative | Use::DoublyNegative => "under `not`",
                Use::Aggregated => "in an aggregate or condition",
            };
            return Verdict::No(format!("{} stands {position}", self.quote(atom.span)));
        }
        Verdict::Yes
    }

    fn normal(&self) -> Verdict {
        match self.program.first_choice() {
            Some(head) => Verdict::No(format!("{} is a disjunction or choice", self.quote(head))),
            None => Verdict::Yes,
        }
    }

    fn argument_restricted(&self) -> Verdict {
        let has_max_int = self.program.max_int.is_some();
        match growth(self.rules, has_max_int, Standard::Proof).first() {
            Some(growth) => Verdict::No(format!(
                "{} may keep growing in {}",
                self.quote(growth.term),
                growth.predicate
            )),
            None if is_safe_program(self.program) => Verdict::Yes,
            None => {
                Verdict::No("a rule is unsafe, so a variable may stand for any term".to_owned())
            }
        }
    }

    fn finitely_recursive(&self, recursion: Recursion) -> Verdict {
        match recursion {
            Recursion::Finite => Verdict::Yes,
            Recursion::OpenVariable(variable) => Verdict::No(format!(
                "{} can be any of infinitely many terms",
                self.quote(variable)
            )),
            Recursion::Growing {
                term,
                certain: true,
            } => Verdict::No(format!("{} gets deeper with each call", self.quote(term))),
            Recursion::Growing {
                term,
                certain: false,
            } => Verdict::Unknown(format!(
                "{} may get deeper with each call",
                self.quote(term)
            )),
            Recursion::Unknown => Verdict::Unknown(
                "its calls depend on arithmetic, or are too many to follow".to_owned(),
            ),
        }
    }
}
