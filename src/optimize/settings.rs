//! What the optimiser's passes know beside the program.

use rustc_hash::FxHashMap;

use super::context::Audience;
use crate::analysis::{Predicates, constant_values, normal_rules};
use crate::plain::{Name, Predicate, Program, Term};
use crate::rewrite::{Optimization, Options, Recipient, Route, Target};
use crate::syntax::{self, Dialect, Statement};

/// What the optimiser is told beside the options.
#[derive(Clone, Default)]
pub struct Steering {
    /// Guessed predicates that may get facts under `--closed`.
    pub inputs: Vec<Predicate>,
    /// The result is solved as it is, and only what it shows is seen. So `-O` may take the program to be whole.
    pub has_every_file: bool,
    pub variant: Variant,
}

/// Another way to optimise, which only a race can tell from the usual one.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Variant {
    #[default]
    Usual,
    NoOrderEncodings,
    NoStepwiseCosts,
    /// The rewrites across rules, and none of a rule by itself.
    AcrossRulesOnly,
    /// For each rule, the plan that the estimates put second.
    RunnersUp,
    AtomByAtom,
}

/// What may be added to the output.
#[derive(Clone, PartialEq)]
pub enum Additions {
    Any,
    FactsOf(Vec<Predicate>),
    Nothing,
}

pub struct Settings {
    pub reader: Audience,
    /// The built-in grounder solves equations by itself.
    pub is_for_clingo: bool,
    pub additions: Additions,
    /// The flag by which the user has limited those.
    pub promise: Option<&'static str>,
    pub inputs: Vec<Predicate>,
    pub breaks_symmetry: bool,
    pub variant: Variant,
    /// Whether the output will be grounded on just the facts that counting sees.
    pub has_all_facts: bool,
    pub constants: FxHashMap<Name, Term>,
    /// The facts of the program and all of the sample, ready for the grounder. `None` if that cannot take them.
    pub instance: Option<Program>,
}

impl Settings {
    pub fn new(
        source: &syntax::Program,
        sample: Option<&syntax::Program>,
        steering: &Steering,
        recipient: Recipient,
        options: &Options,
    ) -> Settings {
        let is_dlv = source.max_int.is_some() || source.dialects.contains(&Dialect::Dlv);
        let reader = match recipient {
            Recipient::Solver(Target::Dlv) => Audience::ClassicDlv,
            Recipient::Solver(Target::Portable) if is_dlv => Audience::ClassicDlv,
            Recipient::Solver(Target::Dlv2) => Audience::Dlv2,
            _ => Audience::Clingo,
        };
        let mut instance = source.cut_down_to(|statement| matches!(statement, Statement::Facts(_)));
        instance
            .statements
            .extend(sample.iter().flat_map(|sample| sample.statements.clone()));
        let promise = match options.optimization {
            Optimization::Closed => Some("--closed"),
            Optimization::WholeProgram => Some("--whole-program"),
            Optimization::Off | Optimization::Rules => None,
        };
        let is_whole =
            options.optimization == Optimization::WholeProgram || steering.has_every_file;
        let additions = match promise {
            _ if is_whole => Additions::Nothing,
            Some(_) => Additions::FactsOf(open_to_facts(source, &steering.inputs)),
            None => Additions::Any,
        };
        Settings {
            reader,
            is_for_clingo: reader == Audience::Clingo
                && !matches!(recipient, Recipient::Grounder | Recipient::Stepper),
            additions,
            promise,
            breaks_symmetry: options.break_symmetry,
            variant: steering.variant,
            inputs: steering.inputs.clone(),
            has_all_facts: sample.is_none() && (is_whole || recipient == Recipient::Grounder),
            constants: constant_values(&instance),
            instance: Route::to(Recipient::Grounder).compile(instance).ok(),
        }
    }
}

/// They are read off the source, since a pass may make a predicate look guessed that is not.
fn open_to_facts(source: &syntax::Program, inputs: &[Predicate]) -> Vec<Predicate> {
    let predicates = Predicates::of(&normal_rules(source, source.rules()));
    let all = predicates.dependencies.predicates();
    let settled = all.filter(|predicate| !predicates.is_guessed(predicate));
    settled.chain(inputs).cloned().collect()
}
