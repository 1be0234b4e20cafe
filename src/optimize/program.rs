//! Runs the optimiser over a program, in its place among the other passes.

use rustc_hash::FxHashMap;

use super::catalog::{Catalog, Role};
use super::choose::choose;
use super::context::{Context, Reader};
use super::draft::{Draft, all_rules, drafts, write_back};
use super::join_order::with_computed_keys;
use super::left_alone::{self, Obstacle};
use super::plan::Plan;
use super::search::Planner;
use super::trial::Trials;
use super::whole;
use crate::analysis::constant_values;
use crate::plain::{Atoms, Name, Program, Rule, Term, Terms, Use};
use crate::rewrite::{Checked, Optimization, Options, Recipient, Route, Target};
use crate::syntax::{self, Dialect, Statement};
use crate::text::{Failure, Span};

struct Settings {
    reader: Reader,
    /// The built-in grounder solves equations by itself.
    is_for_clingo: bool,
    is_whole: bool,
    /// Whether the output will be grounded on just the facts that counting sees.
    has_all_facts: bool,
    constants: FxHashMap<Name, Term>,
    /// The facts of the program and all of the sample, ready for the grounder. `None` if that cannot take them.
    instance: Option<Program>,
}

/// The plain program for the recipient. `sample` only steers the optimiser's choices.
pub fn compile(
    source: syntax::Program,
    sample: Option<&syntax::Program>,
    recipient: Recipient,
    options: &Options,
) -> Result<Program, Failure> {
    let route = Route::to(recipient).with(options);
    if options.optimization == Optimization::Off {
        return route.compile(source);
    }
    let settings = Settings::new(&source, sample, recipient, options);
    let optimizer =
        |program: Checked<Rule>| program.pass(|program| Ok(optimize(program, &settings)));
    Route {
        optimizer: Some(&optimizer),
        ..route
    }
    .compile(source)
}

impl Settings {
    fn new(
        source: &syntax::Program,
        sample: Option<&syntax::Program>,
        recipient: Recipient,
        options: &Options,
    ) -> Settings {
        let is_dlv = source.max_int.is_some() || source.dialects.contains(&Dialect::Dlv);
        let reader = match recipient {
            Recipient::Solver(Target::Dlv) => Reader::ClassicDlv,
            Recipient::Solver(Target::Portable) if is_dlv => Reader::ClassicDlv,
            Recipient::Solver(Target::Dlv2) => Reader::Dlv2,
            _ => Reader::Clingo,
        };
        let mut instance = source.cut_down_to(|statement| matches!(statement, Statement::Facts(_)));
        instance
            .statements
            .extend(sample.iter().flat_map(|sample| sample.statements.clone()));
        let is_whole = options.optimization == Optimization::WholeProgram;
        Settings {
            reader,
            is_for_clingo: reader == Reader::Clingo && recipient != Recipient::Grounder,
            is_whole,
            has_all_facts: sample.is_none() && (is_whole || recipient == Recipient::Grounder),
            constants: constant_values(&instance),
            instance: Route::to(Recipient::Grounder).compile(instance).ok(),
        }
    }
}

fn optimize(mut program: Program, settings: &Settings) -> Program {
    let mut drafts = drafts(&program, &settings.constants);
    if settings.is_whole && !drafts.iter().all(Draft::is_fixed) {
        whole::simplify(&mut drafts, &mut program, settings.reader);
    }
    let rules = all_rules(&drafts);
    let trials = Trials::new(
        settings.instance.as_ref(),
        &rules,
        settings.constants.clone(),
    );
    let context = Context::new(
        catalog(&drafts),
        std::mem::take(&mut program.names),
        settings.reader,
    );
    let mut planner = Planner::new(context, trials);
    for draft in drafts.iter_mut().filter(|draft| !draft.is_fixed()) {
        for rule in std::mem::take(&mut draft.rules) {
            let mut plan = Plan::unchanged(&rule);
            if can_gain(&rule) {
                plan = choose(&rule, settings.has_all_facts, &mut planner);
                if settings.is_for_clingo {
                    help_with_join_order(&mut plan, &mut planner);
                }
            }
            draft.rules.extend(plan.rules);
            draft.notes.extend(plan.notes);
        }
    }
    let Planner {
        mut context,
        mut helpers,
        ..
    } = planner;
    for draft in drafts.iter_mut().filter(|draft| !draft.is_fixed()) {
        draft.rules = helpers.switch_off_unneeded(std::mem::take(&mut draft.rules), &mut context);
    }
    program.names = context.names;
    program
        .notes
        .extend(left_alone::notes(drafts.iter().filter_map(missed_chance)));
    write_back(drafts, &mut program);
    program
}

fn catalog(drafts: &[Draft]) -> Catalog {
    let mut catalog = Catalog::of(&all_rules(drafts));
    for draft in drafts {
        if !matches!(
            draft.obstacle,
            None | Some(Obstacle::Directive | Obstacle::TooLong)
        ) {
            for atom in draft.rules.iter().flat_map(Atoms::derived_atoms) {
                catalog.make_opaque(atom.predicate());
            }
        }
    }
    catalog
}

/// A statement that could not have gained anyway is not worth a note.
fn missed_chance(draft: &Draft) -> Option<(Obstacle, Span)> {
    let rule = draft.rules.iter().find(|rule| can_gain(rule))?;
    Some((draft.obstacle?, rule.origin))
}

fn can_gain(rule: &Rule) -> bool {
    let joins = rule.body.len() > 1
        || rule
            .body
            .iter()
            .any(|literal| literal.as_simple().is_none());
    joins && !rule.body.globals().is_empty()
}

/// Only the joins that do the plan's work get help, not its tests and fallbacks.
fn help_with_join_order(plan: &mut Plan, planner: &mut Planner) {
    for rule in std::mem::take(&mut plan.rules) {
        let catalog = &planner.context.catalog;
        let does_work =
            rule.atoms()
                .iter()
                .all(|(atom, usage)| match catalog.role(&atom.predicate()) {
                    None | Some(Role::Part | Role::Member) => true,
                    Some(Role::Pays | Role::Stray) => false,
                    Some(_) => *usage != Use::Derived,
                });
        match does_work
            .then(|| with_computed_keys(&rule, &mut planner.context))
            .flatten()
        {
            Some(helped) => {
                plan.rules.extend(
                    planner
                        .helpers
                        .admit_read_by(&helped, &planner.context.catalog),
                );
                plan.rules.extend(helped);
                plan.notes.insert("computes a key before it is looked up");
            }
            None => plan.rules.push(rule),
        }
    }
}
