//! One comparison, from the two programs to its report.

use super::definition::add_constants;
use super::idle::idle_statements;
use super::inputs::{Inputs, facts_of};
use super::inquiry::{Ending, Inquiry};
use super::invent::Inventor;
use super::referee::{Referee, compiled};
use super::remarks;
use super::report::{Conclusion, Report, SideNames};
use super::search::Side;
use super::setup::{Compared, Counterpart, Setup};
use crate::ground::check_coverage;
use crate::plain::Atom;
use crate::store::Limits;
use crate::syntax::{Program, Statement};
use crate::text::Failure;

pub fn verify(
    mut source: Program,
    mut other: Program,
    setup: &Setup,
    names: SideNames,
    limits: &Limits,
) -> Result<Report, Failure> {
    for program in [&source, &other]
        .into_iter()
        .chain(&setup.instances)
        .chain(&setup.assumption)
    {
        check_coverage(program)?;
    }
    for instance in &setup.instances {
        add_constants(&mut source, instance);
        add_constants(&mut other, instance);
    }
    let instances = instances(&source, setup, limits)?;
    let mut inquiry = prepare(&source, &other, &instances, setup, limits)?;
    let mut remarks = Vec::new();
    let is_on_source_s_predicates =
        setup.counterpart == Counterpart::Encoding && setup.compared == Compared::AllOfSource;
    let conclusion = match run_stages(&mut inquiry, &source, &other, &instances) {
        Err(Ending::Failed(failure)) => return Err(failure),
        Err(Ending::Differ(mismatch)) => {
            let mismatch = inquiry.shrunk(mismatch);
            let sides = inquiry
                .referee
                .sides
                .as_ref()
                .filter(|_| mismatch.facts.is_empty());
            remarks.extend(sides.and_then(|sides| remarks::instance_on_one_side(sides, names)));
            if is_on_source_s_predicates && remarks.is_empty() {
                let hidden = |limits: &Limits| {
                    remarks::only_hidden_differ(&source, &other, &mismatch, limits)
                };
                remarks.extend(limits.within(setup.time / 8, hidden));
            }
            Conclusion::Different(mismatch)
        }
        Ok(()) => match reason_for_no_verdict(&inquiry, &source, &other) {
            Some(reason) => Conclusion::Unknown(reason),
            None => {
                (inquiry.coverage.idle, inquiry.coverage.unexamined) = idle_statements(&inquiry);
                let sides = inquiry
                    .referee
                    .sides
                    .as_ref()
                    .filter(|_| is_on_source_s_predicates);
                remarks.extend(sides.and_then(|sides| remarks::not_compared(sides, names)));
                if setup.counterpart == Counterpart::Encoding
                    && setup.compared == Compared::ShownByEach
                {
                    remarks.extend(remarks::not_varied(
                        &source,
                        !inquiry.inputs.patterns.is_empty(),
                    ));
                }
                if !remarks::parts_beside_base(&source).is_empty() {
                    remarks.push("Only the part `base` was compared.".to_owned());
                }
                Conclusion::Same
            }
        },
    };
    Ok(Report {
        conclusion,
        coverage: inquiry.coverage,
        remarks,
    })
}

/// The facts of each, and of several also all together, since they may be the parts of one.
fn instances(source: &Program, setup: &Setup, limits: &Limits) -> Result<Vec<Vec<Atom>>, Failure> {
    let mut instances = Vec::new();
    for mut instance in setup.instances.iter().cloned() {
        add_constants(&mut instance, source);
        instances.push(facts_of(instance, limits)?);
    }
    if instances.len() > 1 {
        instances.push(
            indexmap::IndexSet::<Atom>::from_iter(instances.concat())
                .into_iter()
                .collect(),
        );
    }
    Ok(instances)
}

fn prepare<'a>(
    source: &Program,
    other: &Program,
    instances: &[Vec<Atom>],
    setup: &'a Setup,
    limits: &'a Limits,
) -> Result<Inquiry<'a>, Failure> {
    let mut referee = Referee::new(source, other.clone(), setup.counterpart, setup.compared)?;
    let stated = source.cut_down_to(|statement| matches!(statement, Statement::Facts(_)));
    if let Some(mut assumption) = setup.assumption.clone() {
        add_constants(&mut assumption, source);
        let facts = stated
            .statements
            .iter()
            .filter(|it| matches!(it, Statement::Facts(_)));
        assumption.statements.extend(facts.cloned());
        assumption.query = None;
        referee.assumption = Some(Side {
            program: compiled(assumption)?,
            level_raise: 0,
        });
    }
    let inputs = match &referee.sides {
        Some(sides) => {
            let own = if setup.compared == Compared::ShownByEach {
                &sides[..]
            } else {
                &sides[..1]
            };
            let stated = if setup.invents_facts {
                facts_of(stated, limits)?
            } else {
                Vec::new()
            };
            Inputs::of(
                sides,
                own,
                referee.assumption.as_ref(),
                &stated,
                instances,
                setup,
            )
        }
        None => Inputs::default(),
    };
    Ok(Inquiry::new(referee, inputs, setup, limits))
}

fn run_stages(
    inquiry: &mut Inquiry,
    source: &Program,
    other: &Program,
    instances: &[Vec<Atom>],
) -> Result<(), Ending> {
    let setup = inquiry.setup;
    inquiry.coverage.is_tried_as_given = inquiry.try_own(&[])?;
    for instance in instances {
        inquiry.coverage.instances += usize::from(inquiry.try_own(instance)?);
    }
    if !setup.invents_facts {
        return Ok(());
    }
    inquiry.try_even_scopes()?;
    for instance in instances {
        inquiry.try_near(instance)?;
    }
    inquiry.try_uneven_scopes()?;
    let inventor = |program| {
        Inventor::new(
            program,
            setup.counterpart != Counterpart::Encoding,
            setup.seed,
        )
    };
    if inquiry.referee.by_definition.is_some() {
        let is_allowed = |fact: &Atom, _: &Inputs| setup.allows_facts_of(&fact.predicate());
        return inquiry.try_random_facts(&mut [inventor(source)], is_allowed);
    }
    let is_input = |fact: &Atom, inputs: &Inputs| inputs.predicates.contains(&fact.predicate());
    inquiry.try_random_facts(&mut [inventor(source), inventor(other)], is_input)
}

fn reason_for_no_verdict(
    inquiry: &Inquiry,
    source: &Program,
    other: &Program,
) -> Option<&'static str> {
    let coverage = &inquiry.coverage;
    let has_inputs = !inquiry.inputs.patterns.is_empty();
    let is_tried = coverage.is_tried_as_given || coverage.has_content;
    let parts = [source, other].map(remarks::parts_beside_base).concat();
    let has_steps = parts.iter().any(|parameters| !parameters.is_empty());
    if has_steps || !parts.is_empty() && inquiry.setup.counterpart == Counterpart::Encoding {
        Some(
            "they agree in the part `base`, and the other parts were not compared; `--horizon N` compares steps",
        )
    } else if coverage.undecided > 0 {
        Some("with your own facts the search did not end in time; `--time-limit` gives it more")
    } else if !is_tried {
        Some("nothing was compared, since no facts that were tried meet the assumption")
    } else if has_inputs && !coverage.has_content {
        Some("nothing was compared, since no facts were tried; name some with `--instance`")
    } else if coverage.has_answer_set || !has_inputs {
        None
    } else if inquiry.referee.assumption.is_some() {
        Some(
            "nothing was compared, since no facts that were tried meet the assumption and give an answer set; name some with `--instance`",
        )
    } else if inquiry.setup.counterpart == Counterpart::Encoding {
        Some(
            "nothing was compared, since no facts that were tried give an answer set; name some with `--instance`",
        )
    } else {
        None
    }
}
