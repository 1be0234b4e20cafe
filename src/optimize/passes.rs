//! The optimiser's passes, in their order. Each takes a program and gives one.

use super::context::Audience;
use super::settings::{Additions, Settings, Steering, Variant};
use super::{closed, left_alone, promise, rule_by_rule, whole};
use crate::plain::{Program, Rule};
use crate::rewrite::{Checked, Optimization, Options, Recipient, Route};
use crate::syntax;
use crate::text::{Diagnostic, Failure};

/// The plain program for the recipient. `sample` only steers the optimiser's choices.
pub fn compile(
    source: syntax::Program,
    sample: Option<&syntax::Program>,
    steering: &Steering,
    recipient: Recipient,
    options: &Options,
) -> Result<Program, Failure> {
    let options = &options.with_implied();
    let route = Route::to(recipient).with(options);
    if options.optimization == Optimization::Off {
        return route.compile(source);
    }
    if let Some(query) = source.query.as_ref().filter(|_| options.break_symmetry) {
        let message =
            "`--break-symmetry` drops answer sets, which would change the answers to a query";
        let error = Diagnostic::call("usage", message).at(query.span);
        return Err(error.help("`--closed` keeps them all").into());
    }
    let settings = Settings::new(&source, sample, steering, recipient, options);
    let optimizer = |program| optimize(program, &settings);
    Route {
        optimizer: Some(&optimizer),
        ..route
    }
    .compile(source)
}

fn optimize(program: Checked<Rule>, settings: &Settings) -> Checked<Rule> {
    let is_closed =
        settings.additions != Additions::Any && promise::opening(program.so_far()).is_none();
    let is_whole = is_closed && settings.additions == Additions::Nothing;
    let is_for_clingo = settings.reader == Audience::Clingo;
    program
        .improve(|program| promise::state(program, settings))
        .improve(|program| left_alone::mark(program, &settings.constants))
        .improve_if(settings.breaks_symmetry, |program| {
            closed::break_symmetry(program, settings)
        })
        .improve_if(is_closed && is_for_clingo, |program| {
            closed::add_up_subtotals(program, settings)
        })
        .improve_if(is_closed && is_for_clingo, whole::inline_sums)
        .improve_if(is_whole && is_for_clingo, whole::remove_implied_literals)
        .improve_if(is_whole, whole::remove_subsumed_rules)
        .improve_if(is_closed, closed::split_tags)
        .improve_if(is_closed, |program| {
            closed::inline_products(program, settings)
        })
        .improve_if(is_closed, whole::remove_unused_predicates)
        .improve_if(is_closed, |program| {
            closed::make_closures_linear(program, settings)
        })
        .improve_if(is_closed && is_for_clingo, |program| {
            closed::connect_from_one_root(program, settings)
        })
        .improve_if(is_closed && is_for_clingo, |program| {
            closed::move_tests_into_choices(program, settings)
        })
        .improve_if(is_closed, |program| {
            closed::derive_on_demand(program, settings)
        })
        .improve_if(is_closed && is_for_clingo, |program| {
            closed::rewrite_numbers(program, settings)
        })
        .improve_if(is_closed, whole::remove_unused_predicates)
        .improve_if(is_closed, whole::remove_unused_arguments)
        .improve_if(
            is_closed && settings.variant == Variant::AtomByAtom,
            |program| closed::ground_atom_by_atom(program, settings),
        )
        .improve_if(settings.variant != Variant::AcrossRulesOnly, |program| {
            rule_by_rule::rewrite(program, settings)
        })
}
