//! Random programs over clingo's constructs, under each target, each strategy and the built-in evaluator.
//!
//! The reference is what clingo makes of the multiplied-out program.

use nfn2dlp::{Dialect, Strategy, Target};
use proptest::sample::select;
use proptest::test_runner::TestCaseResult;

use crate::support::constructs::{DERIVED, Feature, Feature::*, Program, predicate_of, programs};
use crate::support::nfn2dlp;
use crate::support::property::{Note, Notes, check, failure};
use crate::support::solver::{AnswerSet, solve};
use crate::support::statement::{Locals, Statement};
use crate::support::targets::*;

/// More take too long to compare.
const MAX_ANSWER_SETS: usize = 128;

/// A construct that may be refused: words of the error, and texts of which the source must then hold one.
type Refusal = (&'static str, &'static [&'static str]);

const BEYOND_BOTH_DLVS: &[Refusal] = &[
    ("this directive", &["#external", "#show t"]),
    ("conditional literals", &[" : "]),
    (
        "an aggregate in a head",
        &["#count", "#sum", "#min", "#max"],
    ),
    ("`#sum+`", &["#sum+"]),
    (
        "braces that count anything but plain atoms",
        &["g(_)", "..", ";"],
    ),
    ("a negated chain of comparisons in a condition", &[" : "]),
    ("a pool inside an aggregate or a choice", &["(1;"]),
    ("a range here", &[".."]),
    ("tuples", &[",1)"]),
    ("`#inf` and `#sup`", &["#sup"]),
    (
        "this operator",
        &["-X", "-Y", "-V", "\\", "-1|", "#maximize"],
    ),
];

const BEYOND_DLV2: &[Refusal] = &[("a recursive aggregate", &["{"])];

const BEYOND_CLASSIC_DLV: &[Refusal] = &[
    ("several elements", &[";"]),
    ("holds for the empty set", &["#min", "#max"]),
    ("a negative cost", &["-", "#maximize"]),
];

/// Notes the refusal if each of its errors is one of those `allowed`.
fn note_refusal(
    error: &str,
    source: &str,
    allowed: &[Refusal],
    notes: &mut Notes,
) -> TestCaseResult {
    let mut messages = error
        .lines()
        .filter(|line| line.starts_with("error"))
        .peekable();
    if messages.peek().is_none() {
        return Err(failure(error));
    }
    for message in messages {
        let fits = |(words, marks): &&Refusal| {
            message.contains(words) && marks.iter().any(|mark| source.contains(mark))
        };
        let (words, _) = allowed.iter().find(fits).ok_or_else(|| failure(error))?;
        notes.insert(Note::Refused(words));
    }
    Ok(())
}

fn refusals_of(target: Target) -> Vec<Refusal> {
    match target {
        Target::Dlv => [BEYOND_BOTH_DLVS, BEYOND_CLASSIC_DLV].concat(),
        Target::Dlv2 => [BEYOND_BOTH_DLVS, BEYOND_DLV2].concat(),
        _ => Vec::new(),
    }
}

/// clingo confuses a choice's local variable with an aggregate's of the same name. A plain rule may be passed on
/// as it was written, so it gets no such names where clingo reads the output itself.
fn locals_for(target: Target) -> fn(&Statement) -> Locals {
    if target == Target::Dlv {
        return |_| Locals::Shared;
    }
    |statement| {
        if statement.has_plain_body() {
            Locals::Apart(0)
        } else {
            Locals::Shared
        }
    }
}

/// Whether the atom is an instance of a query with at most one argument.
fn is_instance(atom: &str, query: &str) -> bool {
    atom == query || query.ends_with("(X)") && predicate_of(atom) == predicate_of(query)
}

/// Why clingo 5.8.2 may be wrong about this rule of the program.
fn fault_of_clingo(rule: &str, program: &str) -> Option<&'static str> {
    let head = rule.split(":-").next().unwrap_or_default();
    let may_be_negative = program.replace(":-", "").contains('-');
    if head.contains("#sum+") && may_be_negative {
        // `#sum+{ -1 : a; 2 : b } 1.` has the answer set {a, b} there.
        Some("clingo subtracts a negative weight from `#sum+` in a head")
    } else if head.contains("(1;") && head.contains(" : ") && !head.contains(['{', '#']) {
        // With `q((1;V)) : d(V).`, `d(1). d(0).` has two answer sets there, and `d(0). d(1).` has one.
        Some("clingo's result for a pool in a conditional head depends on the order of the facts")
    } else {
        None
    }
}

/// A program with the answer sets that it should have. With a query, they hold only its instances.
struct Comparison<'a> {
    program: &'a Program,
    source: String,
    expected: Vec<AnswerSet>,
}

impl<'a> Comparison<'a> {
    /// `None` if there are too many answer sets, or clingo cannot be trusted with the program.
    fn new(program: &'a Program, notes: &mut Notes) -> Option<Self> {
        let reference = program.multiplied_out();
        if let Some(fault) = reference
            .lines()
            .find_map(|rule| fault_of_clingo(rule, &reference))
        {
            notes.insert(Note::Skipped(fault));
            return None;
        }
        let mut expected = solve(&reference, MAX_ANSWER_SETS + 1).unwrap_or_else(|complaint| {
            panic!("the reference is at fault: {complaint}\n{reference}")
        });
        if expected.len() > MAX_ANSWER_SETS {
            notes.insert(Note::Skipped("too many answer sets"));
            return None;
        }
        if let Some(query) = &program.query {
            expected = restricted(&expected, |atom| is_instance(atom, query));
        }
        let is_telling = |set: &AnswerSet| {
            !set.costs.is_empty()
                || set
                    .atoms
                    .iter()
                    .any(|atom| DERIVED.contains(&predicate_of(atom)))
        };
        if !expected.iter().any(is_telling) {
            notes.insert(Note::Trivial);
        }
        Some(Comparison {
            program,
            source: program.whole(),
            expected,
        })
    }

    fn with_the_evaluator(&self, strategy: Strategy) -> TestCaseResult {
        let options = options(Dialect::Clingo, Target::Portable, strategy);
        let sets = built_in(&self.source, &options).map_err(failure)?;
        self.compare(
            &optimal(&self.expected),
            &sets,
            &format!("built-in, {strategy:?}"),
        )
    }

    fn with_target(&self, target: Target, strategy: Strategy, notes: &mut Notes) -> TestCaseResult {
        let options = options(Dialect::Clingo, target, strategy);
        let mut outputs = String::new();
        for file in self.program.files(locals_for(target)) {
            match nfn2dlp::translate(&file, &options) {
                Ok(output) => outputs += &output,
                Err(error) => {
                    return note_refusal(
                        &format!("{target:?}:\n{error}"),
                        &file,
                        &refusals_of(target),
                        notes,
                    );
                }
            }
        }
        self.with_output(&outputs, target, &format!("{target:?}:\n{outputs}"))
    }

    fn with_output(&self, output: &str, target: Target, way: &str) -> TestCaseResult {
        let mut later = self.program.later();
        if target == Target::Dlv && later.contains('{') {
            let options = options(Dialect::Clingo, target, Strategy::Auto);
            later = nfn2dlp::translate(&later, &options).map_err(failure)?;
        }
        let rules = read_back(&(later + output), target)
            .map_err(|error| failure(format!("{way}{error}")))?;
        // One more than can be right, but magic sets may have more answer sets than their source.
        let most = if self.program.query.is_some() {
            100 * MAX_ANSWER_SETS
        } else {
            MAX_ANSWER_SETS + 1
        };
        let found =
            solve(&rules, most).map_err(|complaint| failure(format!("{way}{complaint}")))?;
        let found = restricted(&found, |atom| self.is_shown(atom, target));
        if target == Target::Dlv {
            let expected = with_levels_from_zero(self.expected.clone());
            self.compare(&expected, &with_levels_from_zero(found), way)
        } else {
            self.compare(&self.expected, &found, way)
        }
    }

    /// Only the output for clingo says itself what to show.
    fn is_shown(&self, atom: &str, target: Target) -> bool {
        match (target, &self.program.query) {
            (Target::Clingo, _) => true,
            (_, Some(query)) => is_instance(atom, query),
            (Target::Dlv | Target::Dlv2, None) if self.source.contains("#show p/1") => {
                predicate_of(atom) == "p"
            }
            (_, None) => !is_generated(atom),
        }
    }

    fn compare(&self, expected: &[AnswerSet], found: &[AnswerSet], way: &str) -> TestCaseResult {
        let agrees = match self.program.query {
            Some(_) => consequences(expected) == consequences(found),
            None => expected == found,
        };
        if agrees {
            return Ok(());
        }
        let lost = expected.iter().find(|set| !found.contains(set));
        let wrong = found.iter().find(|set| !expected.contains(set));
        Err(failure(format!(
            "{way}\n{} answer sets for {}\nlost: {lost:?}\nwrong: {wrong:?}",
            found.len(),
            expected.len()
        )))
    }
}

/// The evaluator runs under each strategy. The targets share one, drawn with the program, since clingo takes longer.
fn check_family(count: usize, features: &'static [Feature]) {
    let cases = (programs(features), select(&STRATEGIES[..]));
    let counts = check(count, cases, |(program, for_targets), notes| {
        let Some(comparison) = Comparison::new(program, notes) else {
            return Ok(());
        };
        for strategy in STRATEGIES {
            comparison.with_the_evaluator(strategy)?;
        }
        for target in TARGETS {
            comparison.with_target(target, *for_targets, notes)?;
        }
        Ok(())
    });
    assert!(
        counts.of(Note::Trivial) < counts.total * 2 / 3,
        "the programs say too little"
    );
}

macro_rules! families {
    ($($name:ident: $count:expr, $features:expr;)*) => {
        mod family {
            use super::*;
            $(
                #[test]
                #[ignore = "needs clingo's Python package"]
                fn $name() {
                    check_family($count, &$features);
                }
            )*
        }
    };
}

families! {
    undefined_arithmetic: 200, [Arithmetic];
    mixed_values: 200, [MixedValues, Arithmetic, ClingoTerms];
    ranges: 200, [Ranges, Chains];
    chains: 200, [Chains, Arithmetic, MixedValues];
    aggregates: 200, [Aggregates, RichAggregates, Arithmetic, MixedValues];
    shared_locals: 300, [Choices, Aggregates];
    head_aggregates: 200, [HeadAggregates, Aggregates, RichAggregates, Arithmetic, MixedValues];
    conditional_literals: 200, [Conditionals, Arithmetic, MixedValues, Chains];
    costs: 200, [Costs, Arithmetic];
    constants: 150, [Constants, Chains];
    externals: 150, [Externals, Arithmetic];
    many_tests: 100, [ManyTests, Externals, Arithmetic];
    shows: 100, [Shows, Arithmetic, Ranges];
    files_apart: 100, [TwoFiles, Choices, Aggregates];
    costs_apart: 100, [TwoFiles, Costs];
    queries: 150, [Query, Constants, Arithmetic];
    queries_with_choices: 100, [Query, Choices, Aggregates];
    all_at_once: 150, [
        Arithmetic, MixedValues, ClingoTerms, Ranges, Chains, Aggregates, RichAggregates, Choices, HeadAggregates,
        Conditionals, Constants
    ];
}

const EVALUATED: &[Feature] = &[
    Aggregates,
    RichAggregates,
    Choices,
    HeadAggregates,
    Conditionals,
    Arithmetic,
    Ranges,
    Shows,
    Costs,
];

#[test]
#[ignore = "needs clingo's Python package"]
fn clingo_solves_what_ground_prints() {
    check(150, programs(EVALUATED), |program, notes| {
        let Some(comparison) = Comparison::new(program, notes) else {
            return Ok(());
        };
        let ground = nfn2dlp(&["ground", "--from", "clingo"], &comparison.source).ok();
        let found = solve(&ground, MAX_ANSWER_SETS + 1).map_err(failure)?;
        comparison.compare(&comparison.expected, &found, &ground)
    });
}

/// `verify` reads aggregates and choices on its own, so this needs no clingo.
#[test]
fn verify_accepts_the_translations() {
    const FEATURES: &[Feature] = &[
        Aggregates,
        RichAggregates,
        Choices,
        Arithmetic,
        Chains,
        Costs,
    ];
    const CONVERTED: Note = Note::Has("a translation for classic DLV");
    let counts = check(100, programs(FEATURES), |program, notes| {
        let source = program.whole();
        for (target, name) in [
            (Target::Portable, "portable"),
            (Target::Dlv, "dlv"),
            (Target::Dlv2, "dlv2"),
        ] {
            let run = nfn2dlp(
                &["verify", "--from", "clingo", "--trials", "1", "--to", name],
                &source,
            );
            if run.code != 0 {
                note_refusal(&(run.out + &run.err), &source, &refusals_of(target), notes)?;
            } else if target == Target::Dlv {
                notes.insert(CONVERTED);
            }
        }
        Ok(())
    });
    assert!(counts.of(CONVERTED) > counts.total / 10);
}
