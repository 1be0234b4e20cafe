//! An explanation as data. It holds only the user's names.

use crate::text::Span;

pub enum Account {
    HasAnswerSet,
    /// `cycle` is there if the atom that was asked about is undefined in the well-founded model.
    NoAnswerSet {
        core: Core,
        cycle: Vec<CycleLink>,
    },
    /// `model` is the answer set, or the true atoms of the well-founded model.
    True {
        derivation: Derivation,
        model: Vec<String>,
    },
    /// The first answer set lacks the atom, and another has it.
    TrueElsewhere {
        difference: ModelChange,
        derivation: Derivation,
        model: Vec<String>,
    },
    /// Rules can derive the atom, but these statements rule it out.
    Forbidden(Core),
    Underivable(Absence),
    Undefined(Vec<CycleLink>),
}

/// Statements that together leave no answer set.
pub struct Core {
    pub entries: Vec<CoreEntry>,
    /// The search was not stopped, so without any one entry the rest would leave an answer set.
    pub is_minimal: bool,
}

pub struct CoreEntry {
    pub statement: Span,
    /// The part of the statement that rejects.
    pub place: Span,
    pub rejection: Rejection,
    /// Those of all entries clash. There are none if finding them takes much longer than the core did.
    pub instances: Vec<ClashingInstance>,
}

/// How a statement rejects answer sets.
#[derive(Clone, PartialEq)]
pub enum Rejection {
    Constraint,
    Bounds,
    /// No answer set has an atom of this predicate and its strong negation.
    StrongNegation(String),
    OddCycle,
    /// A head's condition depends on the head, with no `not` between them.
    SelfConditioned,
    /// It lies on that cycle, or on one through a disjunction or an aggregate.
    CycleWithoutNot,
    /// A head with conditions needs one of them to hold.
    ConditionalHead,
    /// `#edge` forbids cycles.
    Edge,
    /// In some way that has no name here.
    Rule,
}

pub struct ClashingInstance {
    pub text: String,
    /// Only the first few instances are looked into.
    pub background: Background,
}

/// What makes an instance apply.
#[derive(Default)]
pub struct Background {
    pub facts: Vec<String>,
    /// The rule instances that derive its other atoms.
    pub steps: Vec<Step>,
    /// The atoms that it needs and that nothing can derive.
    pub absences: Vec<Absence>,
}

/// Each step comes after the steps of its premises. The last one is the atom that was asked about.
pub struct Derivation {
    pub steps: Vec<Step>,
}

pub struct Step {
    pub atom: String,
    pub kind: StepKind,
    pub statement: Span,
    pub values: NamedValues,
    /// The statement with its values.
    pub instance: String,
    /// The alternatives of a nested body that held.
    pub alternatives: Vec<Span>,
    pub premises: Vec<Premise>,
}

/// The user's variables, each with its value.
pub type NamedValues = Vec<(String, String)>;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum StepKind {
    Fact,
    Rule,
    Disjunction,
    Choice,
    External,
}

#[derive(Clone)]
pub enum Premise<A = usize> {
    /// In a derivation, the number of an earlier step.
    Atom(A),
    /// An atom that is false. With `_` in it, all its instances are.
    Absent(String),
    /// An atom under `not not`, which needs no derivation.
    Assumed(String),
    /// A comparison or a built-in.
    Test(String),
    /// An aggregate or a conditional literal, and what makes it hold.
    Group(String, Vec<Premise<A>>),
}

pub struct ModelChange {
    pub gained: Vec<String>,
    pub lost: Vec<String>,
    /// Those of the first answer set and of the other, if the atom is in no optimal one.
    pub costs: Option<[Vec<i64>; 2]>,
}

/// Why an atom is false.
pub struct Absence {
    pub atom: String,
    pub predicate: String,
    pub definition: Definition,
    /// One for each rule whose head matches the atom.
    pub attempts: Vec<Attempt>,
}

pub enum Definition {
    /// Nothing defines the predicate. Perhaps this one was meant.
    Missing { meant: Option<String> },
    /// Its only rules stand in a part that is never grounded. This is the first.
    InOtherPart(Span),
    /// The place of its first fact or head.
    At(Span),
}

pub struct Attempt {
    pub statement: Span,
    /// The values with which the rule gets furthest.
    pub values: NamedValues,
    pub obstacle: Obstacle,
}

pub enum Obstacle {
    Literal {
        place: Span,
        text: String,
        /// It fails whatever is chosen, not just in the answer set that was looked at.
        is_inevitable: bool,
        /// Why the literal's atom is false.
        cause: Option<Box<Absence>>,
        /// Why the atom under its `not` is true.
        blocker: Option<Box<Step>>,
        /// If it is a disjunction, what its first alternatives lack.
        alternatives: Vec<Alternative>,
    },
    /// The body holds, but the head does not force the atom.
    NotChosen,
    FalseExternal,
}

pub struct Alternative {
    /// The parts of it that hold before one fails.
    pub held: Vec<String>,
    /// Its `statement` is the alternative's place, and its values are those that the alternative adds.
    pub attempt: Attempt,
}

/// One undefined atom waits for another.
pub struct CycleLink {
    pub from: String,
    pub to: String,
    pub is_negative: bool,
    /// The literal that holds `to`.
    pub place: Span,
}

impl Account {
    /// The places that it rests on, each with its ground text if that is known.
    pub fn reasons(&self) -> Vec<(Span, Option<&str>)> {
        let mut reasons = Vec::new();
        match self {
            Account::HasAnswerSet => {}
            Account::NoAnswerSet { core, .. } | Account::Forbidden(core) => {
                for entry in &core.entries {
                    if entry.instances.is_empty() {
                        reasons.push((entry.statement, None));
                    }
                    for instance in &entry.instances {
                        reasons.push((entry.statement, Some(&*instance.text)));
                    }
                }
            }
            Account::True { derivation, .. } | Account::TrueElsewhere { derivation, .. } => {
                for step in &derivation.steps {
                    reasons.push((step.statement, Some(&*step.instance)));
                }
            }
            Account::Underivable(absence) => {
                for attempt in &absence.attempts {
                    reasons.push(match &attempt.obstacle {
                        Obstacle::Literal { place, text, .. } => (*place, Some(&**text)),
                        Obstacle::NotChosen | Obstacle::FalseExternal => (attempt.statement, None),
                    });
                }
            }
            Account::Undefined(links) => {
                reasons.extend(links.iter().map(|link| (link.place, Some(&*link.to))));
            }
        }
        reasons
    }
}

impl Attempt {
    /// The literals at which the search for a cause ends, each with its place.
    pub fn failed_leaves(&self) -> Vec<(Span, &str)> {
        let Obstacle::Literal {
            place,
            text,
            cause,
            alternatives,
            ..
        } = &self.obstacle
        else {
            return Vec::new();
        };
        let causes = cause.iter().flat_map(|absence| &absence.attempts);
        let below = alternatives.iter().map(|it| &it.attempt).chain(causes);
        let leaves = Vec::from_iter(below.flat_map(Attempt::failed_leaves));
        if leaves.is_empty() {
            vec![(*place, text)]
        } else {
            leaves
        }
    }
}

impl<A> Premise<A> {
    /// The atoms that it needs derived.
    pub fn atoms(&self) -> Vec<&A> {
        match self {
            Premise::Atom(atom) => vec![atom],
            Premise::Group(_, parts) => parts.iter().flat_map(Premise::atoms).collect(),
            Premise::Absent(_) | Premise::Assumed(_) | Premise::Test(_) => Vec::new(),
        }
    }

    /// Leaves out the atoms for which `replace` has nothing.
    pub fn filter_map<B>(&self, replace: &impl Fn(&A) -> Option<B>) -> Option<Premise<B>> {
        Some(match self {
            Premise::Atom(atom) => Premise::Atom(replace(atom)?),
            Premise::Group(text, parts) => Premise::Group(
                text.clone(),
                parts
                    .iter()
                    .filter_map(|part| part.filter_map(replace))
                    .collect(),
            ),
            Premise::Absent(text) => Premise::Absent(text.clone()),
            Premise::Assumed(text) => Premise::Assumed(text.clone()),
            Premise::Test(text) => Premise::Test(text.clone()),
        })
    }
}
