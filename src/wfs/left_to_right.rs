//! Left-to-right dynamic stratification (section 2 of Sagonas, Swift and Warren).

use super::atom_graph::AtomGraph;
use super::slg::Engine;
use crate::analysis::Verdict;
use crate::ground::all_rules;
use crate::plain::{Predicate, Program};
use crate::store::{Limits, Shape};
use crate::text::{Failure, Span};

/// By Theorem 5.1 of the paper, SLG_RD delays a ground subgoal exactly if it has no left-to-right stratum.
pub fn left_to_right(
    program: &Program,
    graph: &AtomGraph,
    limits: &Limits,
) -> Result<Verdict, Failure> {
    let mut engine = Engine::new(program, &all_rules(program), limits)?;
    // A bad order of goals can take far longer than grounding did, and "unknown" is a verdict too.
    engine.values().meter.may_not_end = true;
    let values = graph.values();
    for atom in graph.atoms() {
        let (name, negated) = match values.shape(atom) {
            Shape::Function(name) => (name, false),
            Shape::Negated(name) => (name, true),
            _ => unreachable!("an atom as a term is a function"),
        };
        let mut arguments = Vec::new();
        for &argument in values.arguments(atom) {
            let imported = engine.values().import(argument, values);
            arguments.push(imported.map_err(|stop| stop.at(Span::default(), limits))?);
        }
        let predicate = Predicate {
            name: values.name(name).into(),
            arity: arguments.len(),
            negated,
        };
        engine.solve(&predicate, Some(&arguments))?;
    }
    // A rule that facts rule out can still be stuck before it gets to them.
    for (predicate, arguments) in engine.ground_heads() {
        engine.solve(&predicate, Some(&arguments))?;
    }
    Ok(match engine.statistics().flummoxed {
        None => Verdict::Yes,
        Some((atom, true)) => {
            Verdict::No(format!("from left to right, `not {atom}` waits for itself"))
        }
        Some((atom, false)) => {
            Verdict::Unknown(format!("`not {atom}` waits for a call with variables"))
        }
    })
}
