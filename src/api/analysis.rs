//! The classes that a program is in, and how its predicates depend on each other.

use std::fmt;

use indexmap::IndexSet;

use super::limits::Limits;
use super::program::Program;
use crate::analysis::{Dependencies, Verdict, normal_rules, static_classes};
use crate::evaluate::strata;
use crate::optimize::{kinds, opening};
use crate::rewrite::{Recipient, Route, Target};
use crate::stack::with_deep_stack;
use crate::syntax::{self, Predicate, Use};
use crate::text::{Sources, dot_string, place};

/// Which classes a program is in. It displays as `nfn2dlp analyze` prints it.
///
/// ```
/// use nfn2dlp::{Limits, Program};
///
/// let analysis = Program::read("a :- not b. b :- not a.")?.analyze(&Limits::default());
/// let stratified = analysis.classes().iter().find(|class| class.name() == "stratified").unwrap();
/// assert_eq!(stratified.holds(), Some(false));
/// assert!(stratified.reason().is_some());
/// # Ok::<(), nfn2dlp::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Analysis {
    classes: Vec<Class>,
}

/// One line of an [`Analysis`], which has an example.
#[derive(Clone, Debug)]
pub struct Class {
    name: String,
    verdict: Verdict,
}

impl Program {
    /// It grounds the program only where the rules do not tell. A class that the limits leave open is unknown.
    pub fn analyze(self, limits: &Limits) -> Analysis {
        let classes = with_deep_stack(|| {
            let symmetries = symmetries(&self.tree, &self.map.sources);
            let mut verdicts = static_classes(&self.tree, &self.map.sources);
            let strata = strata(self.tree.into_inner(), limits.for_core());
            verdicts.extend([
                ("locally stratified", strata.local),
                ("left-to-right dynamically stratified", strata.left_to_right),
                ("dynamically stratified", strata.dynamic),
            ]);
            let classes = verdicts.into_iter().map(|(name, verdict)| Class {
                name: name.to_owned(),
                verdict,
            });
            classes.chain(symmetries).collect()
        });
        Analysis { classes }
    }

    /// A graph for Graphviz, in which an arrow leads from a predicate to one that it depends on.
    ///
    /// ```
    /// assert!(nfn2dlp::Program::read("a :- b.").unwrap().dependencies_as_dot().contains(r#""a/0" -> "b/0""#));
    /// ```
    pub fn dependencies_as_dot(&self) -> String {
        with_deep_stack(|| dependency_graph(&self.tree))
    }
}

impl Analysis {
    /// A later version may know more of them.
    pub fn classes(&self) -> &[Class] {
        &self.classes
    }

    /// As `--format json` prints it.
    #[cfg(feature = "json")]
    pub fn to_json(&self) -> String {
        let mut object = serde_json::json!({});
        for class in &self.classes {
            object[class.name.replace(' ', "-")] =
                serde_json::json!({ "verdict": class.word(), "reason": class.reason() });
        }
        format!("{object:#}\n")
    }
}

impl Class {
    /// Such as `stratified` or `head-cycle-free`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether the program is in it. `None` if that is unknown.
    pub fn holds(&self) -> Option<bool> {
        match self.verdict {
            Verdict::Yes => Some(true),
            Verdict::No(_) => Some(false),
            Verdict::Unknown(_) => None,
        }
    }

    /// Why the program is not in it, or why that is unknown.
    pub fn reason(&self) -> Option<&str> {
        match &self.verdict {
            Verdict::Yes => None,
            Verdict::No(reason) | Verdict::Unknown(reason) => Some(reason),
        }
    }

    fn word(&self) -> &'static str {
        match self.holds() {
            Some(true) => "yes",
            Some(false) => "no",
            None => "unknown",
        }
    }
}

impl fmt::Display for Analysis {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for class in &self.classes {
            match class.reason() {
                Some(reason) => writeln!(f, "{}: {} ({reason})", class.name, class.word())?,
                None => writeln!(f, "{}: {}", class.name, class.word())?,
            }
        }
        Ok(())
    }
}

/// One for each kind of object that is guessed.
fn symmetries(source: &syntax::Program, sources: &Sources) -> Vec<Class> {
    let compiled = Route::to(Recipient::Solver(Target::Clingo)).compile(source.clone());
    let Some(program) = compiled.ok().filter(|it| opening(it).is_none()) else {
        return Vec::new();
    };
    let classes = kinds(&program).into_iter().map(|kind| Class {
        name: format!("symmetric in {kind}"),
        verdict: kind.obstacle.map_or(Verdict::Yes, |obstacle| {
            Verdict::No(format!(
                "{} at {}",
                obstacle.reason,
                place(obstacle.rule, sources)
            ))
        }),
    });
    classes.collect()
}

fn dependency_graph(program: &syntax::Program) -> String {
    let dependencies = Dependencies::of(&normal_rules(program, program.rules()));
    let quoted = |predicate: &Predicate| dot_string(&predicate.to_string());
    let names: Vec<String> = dependencies.predicates().map(quoted).collect();
    let mut text = "digraph dependencies {\n".to_owned();
    for predicate in program.predicates().keys() {
        text += &format!("  {};\n", quoted(predicate));
    }
    let arcs = dependencies.arcs().map(|(from, to, role)| {
        let style = match role {
            Use::Negative => " [style=dashed, label=\"not\"]",
            Use::DoublyNegative => " [style=dashed, label=\"not not\"]",
            Use::Aggregated => " [style=dotted]",
            Use::Positive | Use::Derived => "",
        };
        (from as usize, to as usize, style)
    });
    for (from, to, style) in arcs.collect::<IndexSet<_>>() {
        text += &format!("  {} -> {}{style};\n", names[from], names[to]);
    }
    text + "}\n"
}
