//! The model of a program, or the answers to its query, by the methods that ground it first.

use super::alternating;
use super::model::{Method, Model, Request, statistics, violation};
use super::remainder::{Counts, Remainder};
use super::strategy::{StepStrategy, Transformation};
use crate::ground::{
    Database, Externals, Grounding, Guidance, Listing, Simplify, View, all_rules, ground,
    write_program,
};
use crate::plain::{NameSet, Program};
use crate::store::{GroundProgram, Lit, Truth};
use crate::text::{Diagnostic, Failure, Span};

/// `program` is normal, and made for the evaluator. `magic_names` are those of its magic predicates.
pub fn by_grounding(
    program: &Program,
    magic_names: &NameSet,
    method: Method,
    request: &Request,
) -> Result<Model, Failure> {
    // M and R must see a magic atom before anything concludes from its being undefined.
    let settles_components =
        method == Method::Remainder && request.steps.is_none() && magic_names.is_empty();
    let mut evaluation = GroundEvaluation::new(program, request, settles_components)?;
    let mut statistics = match method {
        _ if settles_components => evaluation.step_statistics("remainder"),
        Method::Remainder => evaluation.transform(magic_names)?,
        _ => evaluation.alternate(method == Method::TopDown)?,
    };
    let GroundEvaluation {
        database,
        rules,
        listing,
        rest,
        mut notes,
        constraints,
        ..
    } = evaluation;
    statistics.push(("ground rules".to_owned(), rules.rule_count().to_string()));
    if program.query.is_none() {
        notes.extend(violations(&rules, &constraints, &database.truth));
    }
    let mut remainder = None;
    if request.wants_remainder {
        let rest = rest.unwrap_or_else(|| rules.simplified(&database.truth));
        remainder = Some(as_text(&database, &rest, program)?);
    }
    Ok(Model {
        listing,
        truth: database.truth,
        remainder,
        statistics,
        notes,
    })
}

type NamedCounts = Vec<(String, String)>;

/// A grounded program. A method leaves its result in the database's truth values.
struct GroundEvaluation<'a> {
    request: &'a Request,
    database: Database,
    rules: GroundProgram,
    constraints: Vec<(u32, Span)>,
    listing: Listing,
    counts: Counts,
    /// What the requested steps leave of the rules.
    rest: Option<GroundProgram>,
    notes: Vec<Diagnostic>,
}

impl<'a> GroundEvaluation<'a> {
    /// If it `settles_components`, the grounder finds the whole model on its way.
    fn new(
        program: &Program,
        request: &'a Request,
        settles_components: bool,
    ) -> Result<Self, Diagnostic> {
        let mut counts = Counts::default();
        let mut model_of = |component: &GroundProgram| {
            let mut remainder = Remainder::new(component, |_| false);
            remainder.run(&StepStrategy::complete(), &request.limits.cancellation)?;
            for (total, count) in counts.iter_mut().zip(remainder.counts) {
                *total += count;
            }
            Ok(remainder.truth)
        };
        let simplify = match request.steps {
            Some(_) => Simplify::Nothing,
            None if settles_components => Simplify::ByModel(&mut model_of),
            None => Simplify::ByFacts,
        };
        let Grounding {
            mut database,
            constraints,
        } = ground(
            program,
            &all_rules(program),
            simplify,
            Externals::Fixed,
            &request.limits,
        )?;
        let listing = Listing::new(&database, &View::of(program))?;
        let mut rules = std::mem::take(&mut database.program);
        check_ground_normal(&rules)?;
        if !settles_components {
            for atom in 1..rules.atom_count as u32 {
                if database.truth[atom as usize] == Truth::True {
                    rules.add([Lit::positive(atom)], [], false);
                }
            }
        }
        Ok(GroundEvaluation {
            request,
            database,
            rules,
            constraints,
            listing,
            counts,
            rest: None,
            notes: Vec::new(),
        })
    }

    fn alternate(&mut self, is_top_down: bool) -> Result<NamedCounts, Diagnostic> {
        let (truth, searches) =
            alternating::alternate(&self.rules, is_top_down, &self.request.limits.cancellation)?;
        self.database.truth = truth;
        Ok(if is_top_down {
            statistics(
                "top-down",
                [
                    ("top-down searches", searches.top_down),
                    ("general searches", searches.bottom_up),
                ],
            )
        } else {
            statistics("alternating", [("searches", searches.bottom_up)])
        })
    }

    /// Applies the requested steps, and warns if more steps would decide more.
    fn transform(&mut self, magic_names: &NameSet) -> Result<NamedCounts, Diagnostic> {
        let cancellation = &self.request.limits.cancellation;
        let all_steps = StepStrategy::complete();
        let is_magic = |atom| {
            let described = self.database.describe(atom);
            described.is_some_and(|(predicate, _)| magic_names.contains(&predicate.name))
        };
        let mut remainder = Remainder::new(&self.rules, is_magic);
        remainder.run(
            self.request.steps.as_ref().unwrap_or(&all_steps),
            cancellation,
        )?;
        let truth = remainder.truth.clone();
        self.counts = remainder.counts;
        if self.request.wants_remainder {
            self.rest = Some(remainder.current_rules(false).without_true_heads(&truth));
        }
        remainder.run(&all_steps, cancellation)?;
        let is_undecided = |atom: Lit| atom.truth(&remainder.truth) != atom.truth(&truth);
        let undecided: Vec<&str> = self.listing.select(is_undecided).collect();
        if let Some(example) = undecided.first() {
            self.notes.push(stopped_short(undecided.len(), example));
        }
        self.database.truth = truth;
        Ok(self.step_statistics(if magic_names.is_empty() {
            "remainder"
        } else {
            "magic remainder"
        }))
    }

    fn step_statistics(&self, method: &str) -> NamedCounts {
        statistics(
            method,
            Transformation::ALL
                .iter()
                .map(|step| step.0)
                .zip(self.counts),
        )
    }
}

fn as_text(
    database: &Database,
    rules: &GroundProgram,
    program: &Program,
) -> Result<String, Diagnostic> {
    database.check_printable(rules)?;
    let mut text = String::new();
    write_program::<Diagnostic>(
        database,
        rules,
        &Guidance::default(),
        program,
        &mut |piece| {
            text.push_str(piece);
            Ok(())
        },
    )?;
    Ok(text)
}

pub fn check_ground_normal(rules: &GroundProgram) -> Result<(), Diagnostic> {
    if rules
        .rules()
        .all(|(_, rule)| !rule.is_choice() && rule.head.len() <= 1)
    {
        return Ok(());
    }
    let construct = "the well-founded model with a free `#external`, or with recursion through a condition or an aggregate that is not convex";
    Err(Diagnostic {
        help: vec![
            "for what holds in some or all answer sets, use `nfnsolve --brave` or `--cautious`"
                .to_owned(),
        ],
        labels: Vec::new(),
        ..Diagnostic::unsupported(construct, Span::default())
    })
}

fn stopped_short(count: usize, example: &str) -> Diagnostic {
    let message = format!(
        "these steps stop short of the well-founded model: it decides {count} more atom(s), such as {example}"
    );
    Diagnostic::warning("incomplete-steps", message)
        .help("`((PSNF)*L)*` always reaches it, and with a query `(((PSNF)*R)*L)*`")
}

fn violations(
    program: &GroundProgram,
    constraints: &[(u32, Span)],
    truth: &[Truth],
) -> Vec<Diagnostic> {
    let broken = program.rules().filter(|(_, rule)| {
        rule.head.is_empty()
            && rule
                .body
                .iter()
                .all(|literal| literal.truth(truth) == Truth::True)
    });
    let mut spans: Vec<_> = broken
        .map(|(rule, _)| constraints[constraints.partition_point(|first| first.0 <= rule) - 1].1)
        .collect();
    spans.dedup();
    spans.into_iter().map(violation).collect()
}
