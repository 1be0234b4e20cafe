//! The table of `analyze --predicates`.

use super::error::Error;
use super::program::Program;
use crate::analysis::{Domains, Predicates, Surface, proven_keys};
use crate::ground::check_coverage;
use crate::nested::NestedProgram;
use crate::rewrite::{Recipient, Route};

impl Program {
    /// What is proven of each predicate of the part `base`.
    pub(crate) fn describe_predicates(self) -> Result<String, Error> {
        let described = self.run(|mut tree| {
            check_coverage(&tree)?;
            tree.query = None;
            Ok(describe(&Route::to(Recipient::Grounder).normal_form(tree)?))
        });
        described.map(|(text, _)| text)
    }
}

fn describe(program: &NestedProgram) -> String {
    let (predicates, surface) = (Predicates::of(program.rules()), Surface::of(program));
    let (domains, keys) = (Domains::of(program), proven_keys(program, &surface));
    let shown = program.shown_predicates();
    let mut text = String::new();
    for predicate in program.visible.keys() {
        let origin = match (
            predicates.is_input(predicate),
            predicates.is_guessed(predicate),
        ) {
            (true, _) if surface.is_stated(predicate) => "facts",
            (true, _) => "input",
            (false, true) => "guessed",
            (false, false) => "settled",
        };
        let is_shown = shown.as_ref().is_none_or(|shown| shown.contains(predicate));
        text += &format!(
            "{predicate}: {origin}, {}\n",
            if is_shown { "shown" } else { "hidden" }
        );
        for place in 0..predicate.arity {
            text += &format!("  {}: {}", place + 1, domains.of_argument(predicate, place));
            for proven in keys
                .iter()
                .filter(|it| it.predicate == *predicate && it.value == place)
            {
                let key = Vec::from_iter(proven.key.iter().map(|place| (place + 1).to_string()));
                text += &match key.is_empty() {
                    true => "; one value".to_owned(),
                    false => format!("; one value for each value of {}", key.join(" and ")),
                };
            }
            text += "\n";
        }
    }
    text
}
