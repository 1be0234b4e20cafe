use rustc_hash::{FxHashMap, FxHashSet};

use crate::lint::context::Context;
use crate::lint::definition::Lint;
use crate::lint::occurrences::{Occurrence, Position, occurrences};
use crate::lint::spelling;
use crate::syntax::*;
use crate::text::Diagnostic;

pub const LINT: Lint = Lint {
    name: "misspelt-variable",
    is_default: true,
    summary: "A variable that occurs once, where another variable of the rule seems to be meant.",
    reason: "It joins nothing, so the rule holds in more cases than it should. The lint reports a name that is one slip \
        away from another in the rule, a name at an argument where other rules have a variable that this rule has too, \
        an atom that shares no variable with the rest, and a value that is computed and never used. It keeps quiet about \
        a name for an unused argument, about numbered names in copies of one atom, and about a name that starts with `_`.",
    example: "reached(Node) :- edge(Start,Node), reached(Strat).",
    check,
};

/// A rule with more occurrences of variables is generated, and comparing them is quadratic.
const MAX_OCCURRENCES: usize = 200;

fn check(context: &Context) -> Vec<Diagnostic> {
    let rules = context.rules().map(|rule| RuleVariables {
        rule,
        occurrences: occurrences(rule),
    });
    let rules: Vec<RuleVariables> = rules
        .filter(|rule| (2..=MAX_OCCURRENCES).contains(&rule.occurrences.len()))
        .collect();
    let customs = Customs::of(&rules);
    rules
        .iter()
        .filter_map(|rule| rule.likeliest_slip(&customs))
        .collect()
}

/// How the program names and joins its variables. Each entry counts rules.
#[derive(Default)]
struct Customs<'r> {
    names: FxHashMap<&'r Name, usize>,
    names_at: FxHashMap<(&'r Position<'r>, &'r Name), usize>,
    uses: FxHashMap<&'r Position<'r>, usize>,
    /// The positions of two predicates at which some rule has one variable.
    joins: FxHashSet<(&'r Position<'r>, &'r Position<'r>)>,
}

impl<'r> Customs<'r> {
    fn of(rules: &'r [RuleVariables<'r>]) -> Self {
        let mut customs = Customs::default();
        for rule in rules {
            let names: FxHashSet<_> = rule.occurrences.iter().map(|each| each.name).collect();
            for name in names {
                *customs.names.entry(name).or_default() += 1;
            }
            let placed: FxHashSet<_> = rule.placed().collect();
            for &(position, name) in &placed {
                *customs.names_at.entry((position, name)).or_default() += 1;
                *customs.uses.entry(position).or_default() += 1;
                let partners = placed
                    .iter()
                    .filter(|other| other.1 == name && !other.0.shares_predicate(position));
                customs
                    .joins
                    .extend(partners.map(|other| (position, other.0)));
            }
        }
        customs
    }

    /// Whether other rules name the position, and never so.
    fn has_other_name(&self, position: &'r Position<'r>, name: &'r Name) -> bool {
        self.uses_at(position, name) == 1 && self.uses[position] > 1
    }

    fn uses_at(&self, position: &'r Position<'r>, name: &'r Name) -> usize {
        self.names_at.get(&(position, name)).copied().unwrap_or(0)
    }
}

/// Why a variable looks like a slip. The weakest reason comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Evidence<'r> {
    /// Its atom shares no variable with the rest of the rule.
    Detached,
    /// It is one side of an equation.
    NeverUsed,
    /// Other rules have this variable at its position.
    Custom(&'r Name),
    Spelling(&'r Name),
}

struct RuleVariables<'r> {
    rule: &'r Rule,
    occurrences: Vec<Occurrence<'r>>,
}

impl<'r> RuleVariables<'r> {
    fn placed(&self) -> impl Iterator<Item = (&Position<'r>, &'r Name)> {
        self.occurrences
            .iter()
            .filter_map(|each| Some((each.position.as_ref()?, each.name)))
    }

    fn is_in_atom_of(&self, name: &Name, suspect: &Occurrence) -> bool {
        self.occurrences
            .iter()
            .any(|other| other.name == name && share_an_atom(suspect, other))
    }

    fn is_single(&self, name: &Name) -> bool {
        self.occurrences
            .iter()
            .filter(|each| each.name == name)
            .count()
            == 1
    }

    /// A slip often leaves two variables alone. The one whose name is rarer is to blame.
    fn likeliest_slip(&'r self, customs: &Customs<'r>) -> Option<Diagnostic> {
        let suspects = self
            .occurrences
            .iter()
            .filter(|each| !each.name.starts_with('_') && self.is_single(each.name));
        let (suspect, evidence) = suspects
            .filter_map(|suspect| Some((suspect, self.evidence(suspect, customs)?)))
            .max_by_key(|&(suspect, evidence)| {
                let meant = evidence.meant();
                (
                    meant.is_some(),
                    customs.names[suspect.name] == 1,
                    matches!(evidence, Evidence::Spelling(_)),
                )
            })?;
        let name = suspect.name;
        let finding = LINT
            .finding(format!("`{name}` occurs only once"))
            .at(suspect.span);
        let finding = match evidence {
            Evidence::Spelling(meant) | Evidence::Custom(meant) => finding
                .help(format!("did you mean `{meant}`?"))
                .suggest(suspect.span, meant.as_str()),
            Evidence::Detached => {
                finding.help("its atom shares no variable with the rest of the rule")
            }
            Evidence::NeverUsed => finding.help("it gets a value that nothing uses"),
        };
        let mut atoms = self.rule.atoms().into_iter();
        let is_negated =
            atoms.any(|(atom, role)| Some(atom.span) == suspect.atom && role == Use::Negative);
        // Under `not` it is unsafe by any name, and that error has its own advice.
        Some(match is_negated {
            true => finding,
            false => finding.help(format!("if any value will do, write `_` or `_{name}`")),
        })
    }

    fn evidence(
        &'r self,
        suspect: &'r Occurrence<'r>,
        customs: &Customs<'r>,
    ) -> Option<Evidence<'r>> {
        let is_new_name = customs.names[suspect.name] == 1;
        let mut others = self
            .occurrences
            .iter()
            .filter(|other| other.name != suspect.name);
        let is_slip_for = |other: &&Occurrence| {
            spelling::is_slip(suspect.name, other.name)
                || is_new_name
                    && spelling::is_slip_in_short_name(suspect.name, other.name)
                    && !self.is_in_atom_of(other.name, suspect)
        };
        if !self.is_named_as_usual(suspect, customs) {
            if let Some(meant) = others.clone().find(is_slip_for) {
                return Some(Evidence::Spelling(meant.name));
            }
            // A variable in bare braces is there to be counted.
            if let Some(meant) = self
                .customary_instead(suspect, customs)
                .filter(|_| !suspect.is_counted || is_new_name)
            {
                return Some(Evidence::Custom(meant));
            }
        }
        if self.is_assigned(suspect) {
            return Some(Evidence::NeverUsed);
        }
        let is_unusual = suspect
            .position
            .as_ref()
            .is_some_and(|position| customs.has_other_name(position, suspect.name));
        let is_apart =
            others.clone().any(|other| !share_an_atom(suspect, other)) && self.is_detached(suspect);
        let is_only_argument = self
            .occurrences
            .iter()
            .filter(|other| share_an_atom(suspect, other))
            .count()
            == 1;
        let only_other = others
            .next()
            .filter(|first| others.all(|other| other.name == first.name));
        match only_other {
            Some(meant) if is_apart && is_only_argument && is_new_name => {
                Some(Evidence::Custom(meant.name))
            }
            _ => (is_unusual && is_apart).then_some(Evidence::Detached),
        }
    }

    /// Whether another rule has the name at this position, or another copy of the atom has its twin, as with `Y1`, `Y2`.
    fn is_named_as_usual(&'r self, suspect: &'r Occurrence<'r>, customs: &Customs<'r>) -> bool {
        let Some(position) = &suspect.position else {
            return false;
        };
        let is_twin = |(own, name): (&Position, &Name)| {
            own == position && spelling::are_twins(name, suspect.name)
        };
        customs.uses_at(position, suspect.name) > 1 || self.placed().any(is_twin)
    }

    /// The variable of this rule that other rules would put in the suspect's place.
    fn customary_instead(
        &'r self,
        suspect: &'r Occurrence<'r>,
        customs: &Customs<'r>,
    ) -> Option<&'r Name> {
        let position = suspect.position.as_ref()?;
        let candidates = self
            .occurrences
            .iter()
            .filter(|other| !self.is_in_atom_of(other.name, suspect))
            // Two copies of an atom may each name what nothing uses, as in `load(A,X), load(B,Y), X > Y`.
            .filter(|other| other.position != suspect.position || !self.is_single(other.name));
        let weighed = candidates.map(|other| {
            let is_named_there = customs.uses_at(position, other.name) > 0;
            let is_joined = other
                .position
                .as_ref()
                .is_some_and(|own| customs.joins.contains(&(position, own)));
            let is_left_alone = self.is_single(other.name);
            let is_second_of_a_sort =
                !is_left_alone && spelling::are_successive_letters(suspect.name, other.name);
            (
                ((is_named_there || is_joined) && !is_second_of_a_sort).then_some((
                    is_left_alone,
                    is_named_there,
                    is_joined,
                )),
                other.name,
            )
        });
        let (weight, name) = weighed.max_by_key(|&(weight, _)| weight)?;
        weight.map(|_| name)
    }

    fn is_assigned(&self, suspect: &Occurrence) -> bool {
        let elements = self.rule.literals().flat_map(Literal::elements);
        let mut literals = self
            .rule
            .body_literals()
            .chain(elements.flat_map(|element| &element.condition));
        literals.any(|literal| {
            matches!(
                literal.kind,
                LiteralKind::Comparison(..) | LiteralKind::Aggregate(_)
            ) && literal.global_terms().any(|term| term.span == suspect.span)
        })
    }

    fn is_detached(&self, suspect: &Occurrence) -> bool {
        let mut in_its_atom = self
            .occurrences
            .iter()
            .filter(|other| share_an_atom(suspect, other));
        suspect.atom.is_some()
            && !suspect.is_counted
            && in_its_atom.all(|other| self.is_single(other.name))
    }
}

impl<'r> Evidence<'r> {
    fn meant(self) -> Option<&'r Name> {
        match self {
            Evidence::Spelling(name) | Evidence::Custom(name) => Some(name),
            Evidence::Detached | Evidence::NeverUsed => None,
        }
    }
}

fn share_an_atom(one: &Occurrence, other: &Occurrence) -> bool {
    one.atom.is_some() && one.atom == other.atom
}
