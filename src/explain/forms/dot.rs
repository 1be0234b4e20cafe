//! An explanation as a graph for Graphviz. An arrow leads from a claim to what it rests on.

use indexmap::{IndexMap, IndexSet};

use super::outline::{ExplanationPage, Outline, outline};
use crate::explain::{
    Absence, Account, Alternative, Core, CycleLink, Definition, Derivation, Obstacle, Step,
    StepKind, TRACED_INSTANCES,
};
use crate::text::{dot_string, shortened};

/// A line of a label is broken at the first blank after so many characters.
const LABEL_WIDTH: usize = 44;
/// Graphviz refuses very long strings, and nobody reads them.
const MAX_LINE_LENGTH: usize = 300;
/// Of the facts behind one instance.
const MAX_FACTS: usize = 6;

const FACT: &str = "style=filled, fillcolor=gray92";
const CHOSEN: &str = "style=\"rounded,filled\", fillcolor=lightyellow";
const DERIVED: &str = "style=rounded";
const ABSENT: &str = "style=dashed";
const REJECTING: &str = "style=filled, fillcolor=mistyrose";
const CONNECTIVE: &str = "shape=ellipse";
const REMARK: &str = "shape=plaintext";

pub fn dot(page: &ExplanationPage) -> String {
    let mut graph = Graph {
        page,
        nodes: IndexMap::new(),
        edges: IndexSet::new(),
    };
    match page.account {
        Account::HasAnswerSet => _ = graph.node("The program has an answer set.", REMARK),
        Account::NoAnswerSet { core, .. } => graph.core("no answer set", core),
        Account::Forbidden(core) => graph.core(&format!("never {}", page.atom), core),
        Account::True { derivation, .. } | Account::TrueElsewhere { derivation, .. } => {
            graph.derivation(derivation)
        }
        Account::Underivable(absence) => _ = graph.absence(absence),
        Account::Undefined(links) => graph.cycle(links),
    }
    let mut text = "digraph why {\n  rankdir=LR;\n  node [shape=box];\n".to_owned();
    for (number, (label, style)) in graph.nodes.values().enumerate() {
        text += &format!(
            "  n{number} [label={}, {style}];\n",
            dot_string(&wrapped(label))
        );
    }
    for (from, to, style) in graph.edges {
        text += &format!("  n{from} -> n{to}{style};\n");
    }
    text + "}\n"
}

fn wrapped(label: &str) -> String {
    let (mut text, mut column) = (String::new(), 0);
    let lines = Vec::from_iter(label.lines().map(|line| shortened(line, MAX_LINE_LENGTH)));
    for character in lines.join("\n").chars() {
        let breaks = character == '\n' || character == ' ' && column >= LABEL_WIDTH;
        text.push(if breaks { '\n' } else { character });
        column = if breaks { 0 } else { column + 1 };
    }
    text
}

struct Graph<'a> {
    page: &'a ExplanationPage<'a>,
    /// The label and style of each, by what it stands for.
    nodes: IndexMap<String, (String, &'static str)>,
    edges: IndexSet<(usize, usize, &'static str)>,
}

impl Graph<'_> {
    /// Equal labels are one node.
    fn node(&mut self, label: &str, style: &'static str) -> usize {
        self.nodes
            .insert_full(label.to_owned(), (label.to_owned(), style))
            .0
    }

    /// A node that nothing else shares.
    fn own_node(&mut self, label: String, style: &'static str) -> usize {
        self.nodes
            .insert_full(format!("#{}", self.nodes.len()), (label, style))
            .0
    }

    fn edge(&mut self, from: usize, to: usize) {
        self.edges.insert((from, to, ""));
    }

    fn core(&mut self, verdict: &str, core: &Core) {
        let root = self.node(verdict, REMARK);
        for entry in &core.entries {
            let label = format!(
                "{}\n{}",
                self.page.excerpt(entry.statement),
                self.page.place(entry.statement)
            );
            let statement = self.own_node(label, REJECTING);
            self.edge(root, statement);
            for instance in entry.instances.iter().take(TRACED_INSTANCES) {
                let ground = self.own_node(instance.text.clone(), DERIVED);
                self.edge(statement, ground);
                for fact in instance.background.facts.iter().take(MAX_FACTS) {
                    let fact = self.node(fact, FACT);
                    self.edge(ground, fact);
                }
                for absence in &instance.background.absences {
                    let absent = self.absence(absence);
                    self.edge(ground, absent);
                }
            }
            if entry.instances.len() > TRACED_INSTANCES {
                let more = self.own_node(
                    format!("{} more", entry.instances.len() - TRACED_INSTANCES),
                    REMARK,
                );
                self.edge(statement, more);
            }
        }
    }

    fn derivation(&mut self, derivation: &Derivation) {
        self.outline(&outline(derivation), &derivation.steps);
    }

    fn outline(&mut self, outline: &Outline, steps: &[Step]) -> usize {
        let (node, parts): (usize, &[Outline]) = match outline {
            Outline::Step(number, parts) => (self.step(&steps[*number]), parts),
            Outline::Repeated(number) => (self.step(&steps[*number]), &[]),
            Outline::Folded(count, next) => (
                self.own_node(format!("{count} more steps"), REMARK),
                std::slice::from_ref(next),
            ),
            Outline::Group(text, parts) => (self.own_node(text.to_string(), REMARK), parts),
            Outline::Absent(atom) => (self.node(&format!("not {atom}"), ABSENT), &[]),
            Outline::Assumed(atom) => (self.node(&format!("not not {atom}"), ABSENT), &[]),
            Outline::More(count) => (self.own_node(format!("{count} more"), REMARK), &[]),
        };
        for part in parts {
            let inner = self.outline(part, steps);
            self.edge(node, inner);
        }
        node
    }

    fn step(&mut self, step: &Step) -> usize {
        let style = match step.kind {
            StepKind::Fact | StepKind::External => FACT,
            StepKind::Rule => DERIVED,
            StepKind::Disjunction | StepKind::Choice => CHOSEN,
        };
        self.node(
            &format!(
                "{}\n{} at {}",
                step.atom,
                step.kind.name(),
                self.page.place(step.statement)
            ),
            style,
        )
    }

    fn absence(&mut self, absence: &Absence) -> usize {
        let node = self.node(&format!("not {}", absence.atom), ABSENT);
        if let Definition::Missing { meant } = &absence.definition {
            let advice = meant
                .as_ref()
                .map(|meant| format!("\ndid you mean {meant}?"))
                .unwrap_or_default();
            let remark = self.node(
                &format!("nothing defines {}{advice}", absence.predicate),
                REMARK,
            );
            self.edge(node, remark);
        }
        if let Definition::InOtherPart(first) = absence.definition {
            let remark = self.node(
                &format!(
                    "{} is in a part that is never grounded",
                    self.page.place(first)
                ),
                REMARK,
            );
            self.edge(node, remark);
        }
        for attempt in &absence.attempts {
            let kind = if matches!(attempt.obstacle, Obstacle::FalseExternal) {
                "external"
            } else {
                "rule"
            };
            let rule = self.obstacle(
                &attempt.obstacle,
                &format!("\n{kind} at {}", self.page.place(attempt.statement)),
            );
            self.edge(node, rule);
        }
        node
    }

    /// A group is a tree of `or` and `and`, in which the leaves that fail are filled.
    fn obstacle(&mut self, obstacle: &Obstacle, origin: &str) -> usize {
        let (text, cause, blocker, alternatives) = match obstacle {
            Obstacle::Literal {
                text,
                cause,
                blocker,
                alternatives,
                ..
            } => (text, cause, blocker, alternatives),
            Obstacle::FalseExternal => return self.own_node(format!("false{origin}"), REJECTING),
            Obstacle::NotChosen => return self.own_node(format!("not chosen{origin}"), REJECTING),
        };
        let node = if alternatives.is_empty() {
            self.own_node(format!("{text} fails{origin}"), REJECTING)
        } else {
            self.own_node(format!("or{origin}"), CONNECTIVE)
        };
        if let Some(cause) = cause {
            let inner = self.absence(cause);
            self.edge(node, inner);
        }
        if let Some(step) = blocker {
            let inner = self.step(step);
            self.edge(node, inner);
        }
        for Alternative { held, attempt } in alternatives {
            let mut parent = node;
            if !held.is_empty() {
                parent = self.own_node("and".to_owned(), CONNECTIVE);
                self.edge(node, parent);
            }
            for part in held.iter().take(MAX_FACTS) {
                let part = self.own_node(part.clone(), DERIVED);
                self.edge(parent, part);
            }
            let failing = self.obstacle(&attempt.obstacle, "");
            self.edge(parent, failing);
        }
        node
    }

    fn cycle(&mut self, links: &[CycleLink]) {
        for link in links {
            let [from, to] = [&link.from, &link.to].map(|atom| self.node(atom, DERIVED));
            self.edges.insert((
                from,
                to,
                if link.is_negative {
                    " [style=dashed, label=\"not\"]"
                } else {
                    ""
                },
            ));
        }
    }
}
