//! What values each argument can hold, and the slips that this shows.

use super::context::{Context, Values};
use super::spelling;
use crate::analysis::{Domain, Domains};
use crate::nested::NestedRule;
use crate::plain::{Atom, Literal, Name, Simple, Term, Terms};
use crate::text::{Diagnostic, Span};

/// Looking at each literal beside all others is quadratic.
const MAX_LITERALS: usize = 40;

/// A simple literal of a rule, and the other literals that hold wherever it counts.
pub struct Reading<'r> {
    pub literal: &'r Simple,
    pub others: Vec<Literal>,
}

impl Values {
    pub fn of<'c>(context: &'c Context) -> &'c Values {
        context.values.get_or_init(|| Values::find(context))
    }

    fn find(context: &Context) -> Values {
        let is_unknown = |name: &Name| {
            context.replaced_constants.contains(name) || context.gaps.may_mention(name)
        };
        let mut domains = Domains::default();
        for facts in context.program.facts() {
            facts.each_atom(|fact| domains.state(fact.predicate(), &fact.arguments, &is_unknown));
        }
        for (predicate, usage) in &context.usages {
            if usage.is_declared || context.has_unseen_atoms(predicate) {
                domains.open(predicate);
            }
            for lists in context.neighbours.argument_lists(predicate) {
                match lists {
                    Some(lists) => lists
                        .iter()
                        .for_each(|list| domains.state(predicate.clone(), list, &is_unknown)),
                    None => domains.open(predicate),
                }
            }
        }
        let mut rules = context.normal_rules().to_vec();
        for rule in &mut rules {
            rule.replace_subterms(&mut |term| without_unknown_constants(term, &is_unknown));
        }
        Values {
            domains: domains.closed_under(&Vec::from_iter(&rules), context.dependencies()),
            rules,
        }
    }

    /// The values that the arguments get from the other literals, each beside those that its place can hold.
    pub fn offered_and_possible(&self, atom: &Atom, others: &[Literal]) -> Vec<(Domain, &Domain)> {
        let predicate = atom.predicate();
        let offered = self
            .domains
            .of_terms(&atom.arguments, &Vec::from_iter(others));
        offered
            .into_iter()
            .enumerate()
            .map(|(place, own)| (own, self.domains.of_argument(&predicate, place)))
            .collect()
    }

    /// Whether anything is known of the atom's places.
    pub fn knows(&self, atom: &Atom) -> bool {
        let predicate = atom.predicate();
        (0..predicate.arity)
            .any(|place| *self.domains.of_argument(&predicate, place) != Domain::ANY)
    }
}

/// `clingo -c` may define any constant, so one that is computed with is taken for a number.
fn without_unknown_constants(term: &Term, is_unknown: &dyn Fn(&Name) -> bool) -> Option<Term> {
    match term {
        Term::Constant(name) if is_unknown(name) => Some(Term::Anonymous),
        Term::Binary(..) => {
            let mut computed = term.clone();
            computed.replace_subterms(&mut |inner| {
                matches!(inner, Term::Constant(_)).then_some(Term::Anonymous)
            });
            Some(computed)
        }
        _ => None,
    }
}

/// Those that `is_wanted` picks, in the body and in conditions.
pub fn readings<'r>(rule: &'r NestedRule, is_wanted: impl Fn(&Simple) -> bool) -> Vec<Reading<'r>> {
    let mut found = Vec::new();
    if rule.body_literals().count() > MAX_LITERALS {
        return found;
    }
    let mut add = |literal: &'r Simple, condition: &[Simple]| {
        if is_wanted(literal) && condition.len() <= MAX_LITERALS {
            let around = rule
                .ungrouped_literals()
                .filter_map(Literal::as_simple)
                .chain(condition);
            let others = around.filter(|other| !std::ptr::eq(*other, literal));
            found.push(Reading {
                literal,
                others: others.cloned().map(Literal::from).collect(),
            });
        }
    };
    let mut conditions = rule
        .head
        .as_flat()
        .map(|head| head.conditions())
        .unwrap_or_default();
    for literal in rule.body_literals() {
        match literal {
            Literal::Simple(simple) => add(simple, &[]),
            Literal::Conditional(inner) => inner
                .conclusions
                .iter()
                .for_each(|it| add(it, &inner.condition)),
            Literal::Aggregate(_) | Literal::Theory(..) => {}
        }
        conditions.extend(literal.conditions());
    }
    for condition in conditions {
        condition.iter().for_each(|literal| add(literal, condition));
    }
    found
}

/// The value among the `possible` ones that a constant or a string is a slip for.
pub fn value_meant<'d>(
    written: &Term,
    possible: impl Iterator<Item = &'d Term> + Clone,
    context: &Context,
) -> Option<&'d Term> {
    let text_of = |term: &Term| match term {
        Term::Constant(text) | Term::String(text) => Some(text.clone()),
        Term::Integer(number) => Some(number.to_string().into()),
        _ => None,
    };
    let own = text_of(written)?;
    let is_rare = matches!(written, Term::String(_)) || context.mentions(&own) <= 1;
    let mut candidates = possible
        .filter(|term| *term != written)
        .filter_map(|term| Some((term, text_of(term)?)));
    let is_slip = |text: &str| {
        own.len() + text.len() > 4
            && own.len().abs_diff(text.len()) < 2
            && spelling::is_near(&own, text)
    };
    let twin = candidates
        .clone()
        .find(|(_, text)| letters(text).eq(letters(&own)));
    twin.or_else(|| candidates.find(|(_, text)| is_rare && is_slip(text)))
        .map(|(term, _)| term)
}

/// The slip may be in either place, so the help names both.
pub fn with_value_meant(finding: Diagnostic, place: Span, meant: &Term) -> Diagnostic {
    finding
        .help(format!(
            "did you mean `{meant}`? If not, correct `{meant}` where it is given"
        ))
        .suggest(place, meant.to_string())
}

fn letters(text: &str) -> impl Iterator<Item = u8> {
    text.bytes()
        .filter(|byte| !b"_ ".contains(byte))
        .map(|byte| byte.to_ascii_lowercase())
}

/// The place of a ground term in a literal, which the normal form and plain facts do not keep.
pub fn place_of(term: &impl ToString, literal: Span, context: &Context) -> Option<Span> {
    let (source, written) = (context.sources.slice(literal), term.to_string());
    let is_word_part = |it: char| it.is_ascii_alphanumeric() || "_'\"".contains(it);
    let mut starts = source.match_indices(&written).map(|(start, _)| start);
    let start = starts.find(|&start| {
        let rest = &source[start + written.len()..];
        !source[..start].ends_with(is_word_part)
            && !rest.starts_with(is_word_part)
            && !rest.starts_with('(')
    })?;
    Some(literal.part(start..start + written.len()))
}
