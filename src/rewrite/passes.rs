//! The one list of passes. A [`Route`] says which of them a program takes.

use super::check::Checked;
use super::options::{Magic, Options, Strategy, Target};
use super::{dlv, flatten, lists, magic, simplify};
use crate::analysis::{ConstantUse, Given, Normalizing, normalize};
use crate::nested::NestedProgram;
use crate::plain::{Program, Rule};
use crate::syntax;
use crate::text::{Diagnostic, Failure};

/// Who reads the result.
#[derive(Clone, Copy, PartialEq)]
pub enum Recipient {
    Solver(Target),
    Grounder,
    /// The grounder, step by step.
    Stepper,
    /// The grounder, and then a solver that reads the ground program.
    GroundSolver,
    /// An evaluation in which calls bind the variables that bodies do not.
    TopDown,
    /// The same, for one that takes the normal form and reads it by the definition.
    Definition,
}

/// Passes that get the program as soon as it is plain.
pub type FurtherPasses<'a> = &'a dyn Fn(Checked<Rule>) -> Checked<Rule>;

/// What is wanted of the passes.
#[derive(Clone, Copy)]
pub struct Route<'a> {
    pub recipient: Recipient,
    pub strategy: Strategy,
    pub magic: Magic,
    pub optimizer: Option<FurtherPasses<'a>>,
}

impl Route<'_> {
    /// With the default strategy, and without magic sets or `-O`.
    pub fn to(recipient: Recipient) -> Self {
        Route {
            recipient,
            strategy: Strategy::Auto,
            magic: Magic::Off,
            optimizer: None,
        }
    }

    pub fn with(self, options: &Options) -> Self {
        Route {
            strategy: options.strategy,
            magic: options.magic,
            ..self
        }
    }

    pub fn compile(mut self, source: syntax::Program) -> Result<Program, Failure> {
        if source.query.is_none() {
            self.magic = Magic::Off;
        }
        let has_max_int = source.max_int.is_some();
        self.rest(self.normal_form(source)?, has_max_int)
    }

    /// The first half of `compile`. For the built-in evaluator it leaves the parts that are grounded, with all of DLV spelt out.
    pub fn normal_form(self, mut source: syntax::Program) -> Result<NestedProgram, Failure> {
        if self.recipient == Recipient::Stepper {
            source.spell_out_facts_of_steps();
        }
        let settings = Normalizing {
            constants: if self.is(Target::Portable) || self.is(Target::Clingo) {
                ConstantUse::Keep
            } else {
                ConstantUse::Replace
            },
            safety: self.safety(),
            keeps_wording: !self.is_built_in(),
        };
        let program = Checked::new(normalize(source, settings)?, self.safety())
            .pass_if(self.is_built_in(), |program| {
                simplify::keep_grounded_parts(program, self.recipient == Recipient::Stepper)
            })?
            .pass_if(self.is(Target::Clingo), dlv::refuse_for_clingo)?
            .pass_if(!self.may_be_read_by_dlv(), dlv::spell_out)?
            .pass_if(
                self.recipient == Recipient::Definition,
                lists::compile_nested,
            )?;
        Ok(program.finish())
    }

    /// The second half, for a route without magic sets.
    pub fn flatten(self, program: NestedProgram) -> Result<Program, Failure> {
        self.rest(program, false)
    }

    fn rest(self, program: NestedProgram, had_max_int: bool) -> Result<Program, Failure> {
        let Route {
            recipient,
            strategy,
            magic,
            optimizer,
        } = self;
        let is = |target| self.is(target);
        let is_built_in = self.is_built_in();
        let is_classic_dlv = is(Target::Dlv);
        let is_any_dlv = is(Target::Dlv) || is(Target::Dlv2);
        let version = if is_classic_dlv {
            dlv::Version::Classic
        } else {
            dlv::Version::Core2
        };
        let integers = if is_classic_dlv || had_max_int {
            magic::Integers::UpToMaxInt
        } else {
            magic::Integers::Of32Bits
        };
        let flatten = |program| match recipient {
            Recipient::TopDown => flatten::for_top_down(program),
            _ => flatten::flatten(program, strategy),
        };
        let compile_lists = match recipient {
            Recipient::TopDown => lists::compile_for_top_down,
            _ => lists::compile_for_grounding,
        };

        let mut program = Checked::new(program, self.safety())
            .pass_if(is_any_dlv, dlv::split_chains)?
            .pass_if(magic != Magic::Off, |program| {
                magic::apply(program, magic, integers)
            })?
            .expect_safe_rules()
            .pass_if(is_classic_dlv, dlv::check_meanings)?
            .pass_if(self.may_be_read_by_dlv(), dlv::label_instances)?
            .pass(flatten)?
            .pass_if(!is_classic_dlv, compile_lists)?;
        if let Some(optimize) = optimizer {
            program = optimize(program);
        }
        let program = program
            .pass_if(is_any_dlv, dlv::drop_shows)?
            .pass_if(is_classic_dlv, dlv::count_instances)?
            .pass_if(is_classic_dlv, dlv::guess_by_disjunction)?
            .pass_if(
                recipient == Recipient::GroundSolver,
                simplify::derive_guidance,
            )?
            .pass_if(is_built_in, simplify::drop_guidance)?
            .pass_if(is_built_in, simplify::derive_shown_terms)?
            .pass_if(is_built_in, simplify::forbid_cycles)?
            .pass_if(is_built_in, simplify::split_choices)?
            .pass_if(is_built_in || is_any_dlv, simplify::project_negations)?
            .pass_if(
                is(Target::Portable) || is(Target::Clingo),
                simplify::project_strong_negations,
            )?
            .pass_if(
                is_any_dlv || is(Target::Portable) && strategy != Strategy::Distribute,
                simplify::remove_double_negation,
            )?
            .pass_if(
                is(Target::Portable) || is(Target::Clingo),
                simplify::solve_around_zero_products,
            )?
            .pass_if(is_any_dlv, |program| dlv::plain_terms(program, version))?
            .pass_if(is(Target::Dlv2), dlv::basic_tuples)?
            .pass_if(is(Target::Dlv2), dlv::atoms_in_elements)?
            .pass_if(is(Target::Dlv2), dlv::note_negative_weights)?
            .pass_if(is_classic_dlv, dlv::single_operations)?
            .pass_if(is_classic_dlv, dlv::warn_of_classic_limits)?
            .pass_if(is_any_dlv, |program| dlv::refuse(program, version))?
            .pass_if(is_classic_dlv, lists::include_library)?
            .pass_if(!is_built_in, warn_of_fixed_constants)?;
        Ok(program.finish())
    }

    fn is(self, target: Target) -> bool {
        self.recipient == Recipient::Solver(target)
    }

    fn is_built_in(self) -> bool {
        !matches!(self.recipient, Recipient::Solver(_))
    }

    fn may_be_read_by_dlv(self) -> bool {
        self.is(Target::Portable) || self.is(Target::Dlv)
    }

    fn safety(self) -> Option<Given> {
        let may_be_unsafe = matches!(self.recipient, Recipient::TopDown | Recipient::Definition);
        (!may_be_unsafe).then(|| Given::by_query(self.magic != Magic::Off))
    }
}

/// Plain rules with the choices, list built-ins and projections that the built-in grounder takes.
pub fn rules_for_grounder(rules: Vec<Rule>) -> Result<Vec<Rule>, Failure> {
    let lowered = lists::compile_for_grounding(Program::of_rules(rules))
        .and_then(simplify::split_choices)
        .and_then(simplify::project_negations)?;
    Ok(lowered.rules().cloned().collect())
}

/// For each statement that is safe only by the constants' present values, and that some pass has had to rewrite.
fn warn_of_fixed_constants(mut program: Program) -> Result<Program, Failure> {
    let mut warnings = Vec::new();
    for block in program.blocks() {
        if block.has_present_values && block.as_written().is_none() {
            let message = "this rule is safe only by the present values of its constants, so the output has them written in";
            let warning = Diagnostic::warning("fixed-constant", message).at(block.origin);
            warnings.push(
                warning.help("the solver's `-c` does not reach it; give `-c` to nfn2dlp instead"),
            );
        }
    }
    program.notes.extend(warnings);
    Ok(program)
}
