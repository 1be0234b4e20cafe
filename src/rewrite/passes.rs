//! The one list of passes, and the entry points that pick from it.

use std::convert::identity;

use super::check::Checked;
use super::options::{Magic, Options, Strategy, Target};
use super::{dlv, flatten, lists, magic, simplify};
use crate::analysis::{ConstantUse, Given, Normalizing, normalize};
use crate::nested::{NestedProgram, NestedRule};
use crate::plain::{Program, Rule};
use crate::syntax::{self, Dialect};
use crate::text::Failure;

/// Who reads the result.
#[derive(Clone, Copy, PartialEq)]
pub enum Recipient {
    Solver(Target),
    Grounder,
    /// The grounder, and then a solver that reads the ground program.
    GroundSolver,
    /// An evaluation in which calls bind the variables that bodies do not.
    TopDown,
}

/// The program for the solver that `options` name, without `-O`.
pub fn translate(source: syntax::Program, options: Options) -> Result<Program, Failure> {
    compile(
        source,
        Recipient::Solver(options.target),
        options.strategy,
        options.magic,
        identity,
    )
}

/// The program for the built-in grounder, without `-O`.
pub fn for_evaluator(
    source: syntax::Program,
    strategy: Strategy,
    magic: Magic,
) -> Result<Program, Failure> {
    compile(source, Recipient::Grounder, strategy, magic, identity)
}

/// Like [`for_evaluator`], for tabling. The rules need not be safe.
pub fn for_top_down(source: syntax::Program) -> Result<Program, Failure> {
    compile(
        source,
        Recipient::TopDown,
        Strategy::Auto,
        Magic::Off,
        identity,
    )
}

/// The safe rules of the base part, with their constants and DLV's arithmetic spelt out.
pub fn normal_form_for_evaluator(source: syntax::Program) -> Result<NestedProgram, Failure> {
    let normal = normalize(source, settings_for(Recipient::Grounder, false))?;
    let spelt_out = dlv::spell_out(simplify::keep_base_part(normal)?)?;
    spelt_out.rewrite_rules(
        |_| true,
        |rule, _| {
            Ok(vec![NestedRule {
                dialect: Dialect::Clingo,
                ..rule
            }])
        },
    )
}

/// Like [`for_evaluator`], from what [`normal_form_for_evaluator`] has made.
pub fn for_evaluator_from(program: NestedProgram) -> Result<Program, Failure> {
    run_passes(
        program,
        Recipient::Grounder,
        Strategy::Auto,
        Magic::Off,
        identity,
    )
}

/// Plain rules with the choices, list built-ins and projections that the built-in grounder takes.
pub fn rules_for_grounder(rules: Vec<Rule>) -> Result<Vec<Rule>, Failure> {
    let lowered = lists::compile_for_grounding(Program::of_rules(rules))
        .and_then(simplify::split_choices)
        .and_then(simplify::project_negations)?;
    Ok(lowered.rules().cloned().collect())
}

/// The rules of the base part as they stand, with their constants and DLV's arithmetic spelt out. They need not be safe.
pub fn without_rewriting(source: syntax::Program) -> Result<NestedProgram, Failure> {
    let settings = Normalizing {
        constants: ConstantUse::Replace,
        safety: None,
        keeps_wording: false,
    };
    let program = simplify::keep_base_part(normalize(source, settings)?)?;
    lists::compile_nested(dlv::spell_out(program)?)
}

/// `optimize` gets the program as soon as it is plain.
pub fn compile(
    source: syntax::Program,
    recipient: Recipient,
    strategy: Strategy,
    magic: Magic,
    optimize: impl FnOnce(Program) -> Program,
) -> Result<Program, Failure> {
    let magic = if source.query.is_some() {
        magic
    } else {
        Magic::Off
    };
    let program = normalize(source, settings_for(recipient, magic != Magic::Off))?;
    run_passes(program, recipient, strategy, magic, optimize)
}

fn settings_for(recipient: Recipient, has_magic: bool) -> Normalizing {
    Normalizing {
        constants: match recipient {
            Recipient::Solver(Target::Portable | Target::Clingo) => ConstantUse::Keep,
            Recipient::Solver(Target::Dlv | Target::Dlv2)
            | Recipient::Grounder
            | Recipient::GroundSolver
            | Recipient::TopDown => ConstantUse::Replace,
        },
        safety: match recipient {
            Recipient::TopDown => None,
            Recipient::Solver(_) | Recipient::Grounder | Recipient::GroundSolver => {
                Some(Given::by_query(has_magic))
            }
        },
        keeps_wording: matches!(recipient, Recipient::Solver(_)),
    }
}

fn run_passes(
    program: NestedProgram,
    recipient: Recipient,
    strategy: Strategy,
    magic: Magic,
    optimize: impl FnOnce(Program) -> Program,
) -> Result<Program, Failure> {
    let is = |target| recipient == Recipient::Solver(target);
    let is_classic_dlv = is(Target::Dlv);
    let is_any_dlv = is(Target::Dlv) || is(Target::Dlv2);
    let version = if is_classic_dlv {
        dlv::Version::Classic
    } else {
        dlv::Version::Core2
    };
    let is_built_in = !matches!(recipient, Recipient::Solver(_));
    let may_be_read_by_dlv = is(Target::Portable) || is(Target::Dlv);
    let has_magic = magic != Magic::Off;
    let integers = if is_classic_dlv || program.max_int.is_some() {
        magic::Integers::UpToMaxInt
    } else {
        magic::Integers::Of32Bits
    };
    let flatten = |program| match recipient {
        Recipient::TopDown => flatten::for_top_down(program),
        _ => flatten::flatten(program, strategy),
    };
    let compile_lists = match recipient {
        Recipient::Solver(_) | Recipient::Grounder | Recipient::GroundSolver => {
            lists::compile_for_grounding
        }
        Recipient::TopDown => lists::compile_for_top_down,
    };

    let program = Checked::new(program, settings_for(recipient, has_magic).safety)
        .pass_if(is_built_in, simplify::keep_base_part)?
        .pass_if(is(Target::Clingo), dlv::refuse_for_clingo)?
        .pass_if(!may_be_read_by_dlv, dlv::spell_out)?
        .pass_if(is_any_dlv, dlv::split_chains)?
        .pass_if(has_magic, |program| magic::apply(program, magic, integers))?
        .expect_safe_rules()
        .pass_if(is_classic_dlv, dlv::check_meanings)?
        .pass_if(may_be_read_by_dlv, dlv::label_instances)?
        .pass(flatten)?
        .pass_if(!is_classic_dlv, compile_lists)?
        .pass(|program| Ok(optimize(program)))?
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
        .pass_if(is_classic_dlv, lists::include_library)?;
    Ok(program.finish())
}
