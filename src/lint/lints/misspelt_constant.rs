use indexmap::IndexSet;

use crate::lint::context::Context;
use crate::lint::definition::Lint;
use crate::lint::spelling::{is_near, is_slip, is_slip_of_the_fingers};
use crate::lint::values::place_of;
use crate::syntax::{Name, Predicate, Rule, Term, Use, words};
use crate::text::{Diagnostic, Span};

pub const LINT: Lint = Lint {
    name: "misspelt-constant",
    is_default: true,
    summary: "A constant that occurs once, and is one slip away from one that the program relies on.",
    reason: "It equals nothing, and it is greater than every number. The lint looks at rules, also inside terms and bounds, and at the only stranger in a column of facts. It keeps quiet about plurals, numbered names, and those that differ by a `_` or `'` at one end.",
    example: "#const budget=90.\n:- #sum{ P,I : buy(I), price(I,P) } > budgte.",
    check,
};

/// In a shorter name, one changed letter often makes another word.
const MIN_LENGTH_FOR_ANY_SLIP: usize = 5;
/// Each is compared with the whole vocabulary.
const MAX_SUSPECTS: usize = 200;

fn check(context: &Context) -> Vec<Diagnostic> {
    let in_rules = context.rules().flat_map(|rule| suspects_in(rule, context));
    let suspects = Vec::from_iter(
        in_rules
            .chain(strangers_in_facts(context))
            .take(MAX_SUSPECTS),
    );
    if suspects.is_empty() {
        return Vec::new();
    }
    let usual = IndexSet::<&Name>::from_iter(context.usual_constants());
    let finding = |suspect: &Suspect| {
        let Suspect { name, place, .. } = *suspect;
        let mut known = suspect
            .alternatives(context)
            .into_iter()
            .chain(usual.iter().copied());
        let meant = known.find(|it| suspect.is_slip_for(it))?;
        let finding = LINT.finding(format!("`{name}` occurs only here")).at(place);
        Some(
            finding
                .help(format!("did you mean `{meant}`?"))
                .suggest(place, meant.as_str()),
        )
    };
    suspects.iter().filter_map(finding).collect()
}

struct Suspect<'c> {
    name: &'c Name,
    place: Span,
    role: Role,
}

enum Role {
    /// It is looked for among the atoms of this predicate.
    Sought(Predicate),
    InRule,
    InFact,
}

impl<'c> Suspect<'c> {
    /// The constants that the atoms among which it is sought have.
    fn alternatives(&self, context: &'c Context) -> Vec<&'c Name> {
        let Role::Sought(predicate) = &self.role else {
            return Vec::new();
        };
        let nearby = context.neighbours.argument_lists(predicate).flatten();
        let mut names = Vec::new();
        for term in nearby
            .chain(context.argument_lists_of(predicate))
            .flatten()
            .flatten()
        {
            term.walk(&mut |inner| names.extend(inner.as_constant()));
        }
        names
    }

    fn is_slip_for(&self, meant: &str) -> bool {
        let name = self.name.as_str();
        // `request` and `requests` are two words, and so are `night` and `right`.
        let has_ending =
            |long: &str, short: &str| matches!(long.strip_prefix(short), Some("s" | "d"));
        // People mark a related name on purpose, as in `_query` or `state'`.
        let is_marked = name.trim_matches(['_', '\'']) == meant.trim_matches(['_', '\'']);
        if name.len().abs_diff(meant.len()) > 1
            || is_marked
            || has_ending(name, meant)
            || has_ending(meant, name)
            || name[1..] == meant[1..]
        {
            return false;
        }
        match self.role {
            _ if name.len().max(meant.len()) < MIN_LENGTH_FOR_ANY_SLIP => {
                is_slip_of_the_fingers(name, meant)
            }
            // Facts are full of names, and `maria` is no slip for `mario`.
            Role::InFact => {
                is_slip(name, meant)
                    && (name.len() != meant.len() || is_slip_of_the_fingers(name, meant))
            }
            Role::Sought(_) | Role::InRule => is_near(name, meant),
        }
    }
}

fn is_lone(name: &Name, context: &Context) -> bool {
    context.mentions(name) == 1
        && !context.replaced_constants.contains(name)
        && !context.gaps.may_mention(name)
        && context.neighbours.mentions(name) <= 1
}

fn suspects_in<'c>(rule: &'c Rule, context: &Context) -> Vec<Suspect<'c>> {
    let mut constants = Vec::new();
    for term in rule
        .terms()
        .filter(|term| !rule.is_fact() || term.is_computed() && !term.is_pool())
    {
        term.walk(&mut |inner| {
            constants.extend(inner.as_constant().map(|name| (name, inner.span)))
        });
    }
    constants.retain(|(name, _)| is_lone(name, context));
    let role_at = |place: Span| {
        let mut read = rule
            .atoms()
            .into_iter()
            .filter(|(_, role)| *role != Use::Derived);
        read.find(|(atom, _)| atom.span.contains(place))
            .map_or(Role::InRule, |(atom, _)| Role::Sought(atom.predicate()))
    };
    Vec::from_iter(constants.into_iter().map(|(name, place)| Suspect {
        name,
        place,
        role: role_at(place),
    }))
}

/// A column of a relation in which each constant but one is known from elsewhere.
fn strangers_in_facts<'c>(context: &'c Context) -> Vec<Suspect<'c>> {
    let mut strangers = Vec::new();
    for (predicate, usage) in context
        .usages
        .iter()
        .filter(|(it, usage)| it.arity > 1 && usage.heads.is_empty())
    {
        let lists = context.argument_lists_of(predicate).unwrap_or_default();
        for place in 0..predicate.arity {
            let names = lists
                .iter()
                .map(|list| &list[place])
                .filter_map(Term::as_constant);
            let (lone, known): (Vec<_>, Vec<_>) = names.partition(|name| is_lone(name, context));
            if let ([name], [_, ..]) = (&lone[..], &known[..])
                && !usage.reads.is_empty()
            {
                strangers.extend(place_in_facts(name, context).map(|place| Suspect {
                    name,
                    place,
                    role: Role::InFact,
                }));
            }
        }
    }
    strangers
}

fn place_in_facts(name: &Name, context: &Context) -> Option<Span> {
    let program = context.program;
    let plain = program.facts().flat_map(|facts| facts.lines());
    let mut plain = plain.filter(|(text, _)| words(text).any(|word| word == name));
    match plain.next() {
        Some((_, fact)) => place_of(name, fact, context),
        None => Some(
            program
                .rules()
                .find_map(|rule| rule.find_term(|it| it.as_constant() == Some(name)))?
                .span,
        ),
    }
}
