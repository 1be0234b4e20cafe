//! The ways to write a program that `tune` races.

use super::diagnostic::Diagnostic;
use super::error::Error;
use super::handover::traits_of;
use super::input::Input;
use super::program::Program;
use crate::optimize::Variant;
use crate::rewrite::{Optimization, Options, Target};

/// A translation for clingo.
pub(crate) struct Rewriting {
    pub name: String,
    pub text: String,
    /// An option that clingo must be given.
    pub needs: &'static str,
    pub notes: Vec<Diagnostic>,
}

const WITHIN_A_RULE: [(Variant, &str); 2] = [
    (Variant::Usual, ""),
    (Variant::RunnersUp, ", second-best plans"),
];
const ACROSS_RULES: [(Variant, &str); 6] = [
    (Variant::Usual, ""),
    (Variant::AcrossRulesOnly, ", across rules only"),
    (Variant::NoStepwiseCosts, ", costs as written"),
    (Variant::NoOrderEncodings, ", no order encodings"),
    (Variant::RunnersUp, ", second-best plans"),
    (Variant::AtomByAtom, ", atom by atom"),
];
const WITH_ORDERED_OBJECTS: [(Variant, &str); 2] = [
    (Variant::Usual, ""),
    (Variant::AcrossRulesOnly, ", across rules only"),
];

impl Program {
    /// Those that differ in their rules and keep the `promise`, the source first. `sample` steers one of them.
    pub(crate) fn rewritings(
        &self,
        promise: Option<Optimization>,
        may_break_symmetry: bool,
        sample: Option<Input>,
    ) -> Result<Vec<Rewriting>, Error> {
        let mut found = Rewritings::default();
        found.add(
            "as written".to_owned(),
            self.clone(),
            with(Optimization::Off),
        )?;
        let flag = match promise {
            Some(Optimization::Closed) => "--closed",
            Some(_) => "--whole-program",
            None => "-O",
        };
        let boldest = with(promise.unwrap_or(Optimization::Rules));
        for (variant, words) in WITH_ORDERED_OBJECTS
            .into_iter()
            .filter(|_| may_break_symmetry)
        {
            let options = Options {
                break_symmetry: true,
                ..boldest
            };
            found.add(
                format!("--break-symmetry{words}"),
                self.varied(variant),
                options,
            )?;
        }
        for (variant, words) in ACROSS_RULES.into_iter().filter(|_| promise.is_some()) {
            found.add(format!("{flag}{words}"), self.varied(variant), boldest)?;
        }
        for (variant, words) in WITHIN_A_RULE {
            found.add(
                format!("-O{words}"),
                self.varied(variant),
                with(Optimization::Rules),
            )?;
        }
        if let Some(sample) = sample {
            found.add(
                format!("{flag} --tune-for"),
                self.clone().tuned_for(sample)?,
                boldest,
            )?;
        }
        Ok(found.0)
    }

    fn varied(&self, variant: Variant) -> Program {
        let mut program = self.clone();
        program.steering.variant = variant;
        program
    }
}

fn with(optimization: Optimization) -> Options {
    Options {
        target: Target::Clingo,
        optimization,
        ..Options::default()
    }
}

#[derive(Default)]
struct Rewritings(Vec<Rewriting>);

impl Rewritings {
    fn add(&mut self, name: String, program: Program, options: Options) -> Result<(), Error> {
        let translation = program.translate(&options)?;
        let text = translation.to_text();
        let rules = |text| str::lines(text).filter(|line| !line.starts_with('%'));
        if !self
            .0
            .iter()
            .any(|known| rules(&known.text).eq(rules(&text)))
        {
            // With its equivalence preprocessing, clingo 5.8.2 finds unsupported atoms in some such programs.
            let needs = if traits_of(&translation.tree, Target::Clingo).mixes_guesses {
                "--eq=0"
            } else {
                ""
            };
            self.0.push(Rewriting {
                name,
                needs,
                notes: translation.notes().to_vec(),
                text,
            });
        }
        Ok(())
    }
}
