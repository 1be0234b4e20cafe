//! An explanation as JSON. Nothing is folded or left out.

use serde_json::{Map, Value, json};

use super::outline::ExplanationPage;
use crate::explain::{
    Absence, Account, Attempt, Core, CoreEntry, CycleLink, Definition, Derivation, NamedValues,
    Obstacle, Premise, Step,
};
use crate::text::Span;

pub fn json(page: &ExplanationPage) -> Value {
    let mut object = match page.account {
        Account::HasAnswerSet => json!({}),
        Account::NoAnswerSet { core, cycle } if cycle.is_empty() => page.core(core),
        Account::NoAnswerSet { core, cycle } => joined(
            page.core(core),
            json!({ "value": "undefined", "cycle": page.cycle(cycle) }),
        ),
        Account::True { derivation, model } => {
            json!({ "value": "true", "derivation": page.derivation(derivation), "model": model })
        }
        Account::TrueElsewhere {
            difference,
            derivation,
            model,
        } => json!({
            "value": "false",
            "elsewhere": {
                "adds": difference.gained,
                "lacks": difference.lost,
                "costs": difference.costs.as_ref().map(|[least, own]| json!({ "least": least, "own": own })),
            },
            "derivation": page.derivation(derivation),
            "model": model,
        }),
        Account::Forbidden(core) => joined(page.core(core), json!({ "value": "false" })),
        Account::Underivable(absence) => joined(page.absence(absence), json!({ "value": "false" })),
        Account::Undefined(cycle) => {
            json!({ "value": "undefined", "cycle": page.cycle(cycle) })
        }
    };
    if !page.is_well_founded {
        object["satisfiable"] = (!matches!(page.account, Account::NoAnswerSet { .. })).into();
    }
    if !page.atom.is_empty() {
        object["atom"] = page.atom.into();
    }
    object
}

fn joined(mut object: Value, more: Value) -> Value {
    if let (Value::Object(own), Value::Object(more)) = (&mut object, more) {
        own.extend(more);
    }
    object
}

fn values(values: &NamedValues) -> Map<String, Value> {
    values
        .iter()
        .map(|(name, value)| (name.clone(), value.as_str().into()))
        .collect()
}

fn premise(premise: &Premise, steps: &[Step]) -> Value {
    match premise {
        Premise::Atom(number) => json!({ "atom": steps[*number].atom }),
        Premise::Absent(atom) => json!({ "not": atom }),
        Premise::Assumed(atom) => json!({ "not_not": atom }),
        Premise::Test(text) => json!({ "test": text }),
        Premise::Group(text, parts) => {
            json!({ "group": text, "premises": Value::from_iter(parts.iter().map(|part| self::premise(part, steps))) })
        }
    }
}

impl ExplanationPage<'_> {
    fn located(&self, span: Span, more: Value) -> Value {
        let (file, line) = self.file_and_line(span);
        joined(
            json!({ "file": file, "line": line, "text": self.sources.slice(span) }),
            more,
        )
    }

    fn core(&self, core: &Core) -> Value {
        let entry = |CoreEntry {
                         statement,
                         rejection,
                         instances,
                         ..
                     }: &CoreEntry| {
            let facts: indexmap::IndexSet<&String> = instances
                .iter()
                .flat_map(|instance| &instance.background.facts)
                .collect();
            let texts = Vec::from_iter(instances.iter().map(|instance| &instance.text));
            self.located(*statement, json!({ "kind": rejection.name(), "instances": texts, "facts": Vec::from_iter(facts) }))
        };
        json!({ "core": Value::from_iter(core.entries.iter().map(entry)), "minimal": core.is_minimal })
    }

    fn derivation(&self, Derivation { steps }: &Derivation) -> Value {
        let step = |step: &Step| {
            let more = json!({
                "atom": step.atom,
                "kind": step.kind.name(),
                "values": values(&step.values),
                "instance": step.instance,
                "alternatives": Vec::from_iter(step.alternatives.iter().map(|&span| self.sources.slice(span))),
                "premises": Value::from_iter(step.premises.iter().map(|each| premise(each, steps))),
            });
            self.located(step.statement, more)
        };
        steps.iter().map(step).collect()
    }

    fn attempt(&self, attempt: &Attempt) -> Value {
        let mut obstacle = json!({ "fails": null });
        if let Obstacle::Literal {
            text,
            is_inevitable,
            cause,
            blocker,
            alternatives,
            ..
        } = &attempt.obstacle
        {
            obstacle = json!({ "fails": text, "always": is_inevitable, "cause": cause.as_ref().map(|cause| self.absence(cause)) });
            if let Some(step) = blocker {
                obstacle["because"] = self.located(step.statement, json!({ "atom": step.atom, "kind": step.kind.name(), "instance": step.instance }));
            }
            if !alternatives.is_empty() {
                let each = alternatives
                    .iter()
                    .map(|it| joined(self.attempt(&it.attempt), json!({ "holds": it.held })));
                obstacle["alternatives"] = each.collect();
            }
        }
        self.located(
            attempt.statement,
            joined(obstacle, json!({ "values": values(&attempt.values) })),
        )
    }

    fn absence(&self, absence: &Absence) -> Value {
        let suggestion = match &absence.definition {
            Definition::Missing { meant } => meant.as_ref(),
            Definition::At(_) | Definition::InOtherPart(_) => None,
        };
        json!({ "atom": absence.atom, "rules": Value::from_iter(absence.attempts.iter().map(|it| self.attempt(it))), "suggestion": suggestion })
    }

    fn cycle(&self, links: &[CycleLink]) -> Value {
        let link = |link: &CycleLink| {
            self.located(
                link.place,
                json!({ "from": link.from, "to": link.to, "negative": link.is_negative }),
            )
        };
        links.iter().map(link).collect()
    }
}
