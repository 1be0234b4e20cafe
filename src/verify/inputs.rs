//! What the two programs take as input, and where they differ.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::referee::compiled;
use super::search::{Kinds, Side};
use super::setup::Setup;
use crate::plain::{
    Atom, Atoms, Directive, Literal, Predicate, Program, Rule, Speller, Term, Terms,
};
use crate::stable::ground_and_simplify;
use crate::store::{Limits, Lit};
use crate::syntax;
use crate::text::{Diagnostic, Failure, Span};

/// Of the facts that a program states for one predicate, so many lend their values.
const MAX_STATED: usize = 30;
/// A number up to this may be a count that an instance has to pass.
const MAX_COUNT: i32 = 30;

#[derive(Default)]
pub struct Inputs {
    /// Neither side can derive them without facts of their own.
    pub predicates: IndexSet<Predicate>,
    /// Their atoms, as the rules read them.
    pub patterns: Vec<Atom>,
    pub kinds: Kinds,
    /// The statements that only one side has.
    pub differing: IndexSet<Span>,
    /// The small numbers in those.
    pub counts: IndexSet<usize>,
    /// Those in all statements. Facts may have to pass one for there to be any answer set.
    pub all_counts: IndexSet<usize>,
    /// An `#external` is declared wherever its body may hold, so facts and choices give it different atoms.
    pub are_like_choices: bool,
}

impl Inputs {
    /// Only `own` sides may have inputs that the other does not mention.
    pub fn of(
        sides: &[Side; 2],
        own: &[Side],
        assumption: Option<&Side>,
        stated: &[Atom],
        instances: &[Vec<Atom>],
        setup: &Setup,
    ) -> Inputs {
        let programs = sides.each_ref().map(|side| &side.program);
        let defined = FxHashSet::from_iter(programs.into_iter().flat_map(defined_by));
        let mut inputs = Inputs {
            are_like_choices: true,
            ..Inputs::default()
        };
        let mentioned = own.iter().flat_map(|side| side.program.visible.keys());
        inputs
            .predicates
            .extend(mentioned.filter(|it| !defined.contains(*it)).cloned());
        let assumed = assumption.map(|side| &side.program);
        if let Some(assumed) = assumed {
            let derived = FxHashSet::from_iter(defined_by(assumed));
            let read = assumed
                .visible
                .keys()
                .filter(|it| !defined.contains(*it) && !derived.contains(*it));
            inputs.predicates.extend(read.cloned());
        }
        inputs
            .predicates
            .retain(|predicate| setup.allows_facts_of(predicate));
        for rule in only_in(programs[0], programs[1]).chain(only_in(programs[1], programs[0])) {
            inputs.add_differing(rule);
        }
        let mut patterns = IndexSet::new();
        for rule in programs.into_iter().chain(assumed).flat_map(Program::rules) {
            inputs.kinds.add_rule(rule);
            inputs.all_counts.extend(counts_in(rule));
            let read = rule.atoms().into_iter().map(|(atom, _)| atom);
            patterns.extend(
                read.filter(|atom| inputs.predicates.contains(&atom.predicate()))
                    .map(without_variables),
            );
            let has_value = matches!(
                rule.head.as_directive(),
                Some(Directive::External { value: Some(_), .. })
            );
            inputs.are_like_choices &= !has_value || rule.body.is_empty();
        }
        inputs.patterns = patterns.into_iter().collect();
        for facts in stated.chunk_by(|one, other| one.predicate() == other.predicate()) {
            facts
                .iter()
                .take(MAX_STATED)
                .for_each(|fact| inputs.kinds.add_atom(fact));
        }
        instances
            .iter()
            .flatten()
            .for_each(|fact| inputs.kinds.add_seen(fact));
        inputs
    }

    fn add_differing(&mut self, rule: &Rule) {
        self.kinds.add_rule(rule);
        self.differing.insert(rule.origin);
        self.counts.extend(counts_in(rule));
    }
}

fn counts_in(rule: &Rule) -> Vec<usize> {
    let mut counts = Vec::new();
    rule.each_subterm(&mut |term| {
        if let Some(count @ 2..=MAX_COUNT) = term.value() {
            counts.push(count as usize);
        }
    });
    counts
}

/// A rule such as `edge(X,Y) :- edge(Y,X).` only adds to facts, and defines nothing.
pub fn defined_by(program: &Program) -> impl Iterator<Item = Predicate> {
    let derived = program.rules().flat_map(|rule| {
        let needed = Vec::from_iter(
            rule.body
                .iter()
                .filter_map(Literal::as_positive_atom)
                .map(Atom::predicate),
        );
        let own = rule.derived_atoms().into_iter().map(Atom::predicate);
        own.filter(move |predicate| !needed.contains(predicate))
    });
    derived.chain(
        program
            .facts()
            .flat_map(|facts| facts.predicates())
            .map(|(it, _)| it.clone()),
    )
}

fn only_in<'a>(program: &'a Program, other: &Program) -> impl Iterator<Item = &'a Rule> + use<'a> {
    let others = FxHashSet::from_iter(other.rules().map(Speller::meaning_of));
    program
        .rules()
        .filter(move |rule| !others.contains(&Speller::meaning_of(rule)))
}

/// Where a rule has `_`, one value is as good as all.
fn without_variables(atom: &Atom) -> Atom {
    let mut pattern = atom.clone();
    pattern.replace_subterms(&mut |term| match term {
        Term::Anonymous => Some(Term::Integer(1)),
        _ => (term.is_unknown() || term.is_computed() && !term.is_ground())
            .then_some(Term::Anonymous),
    });
    pattern
}

/// The atoms that the program makes true. It may have rules, but no guess.
pub fn facts_of(instance: syntax::Program, limits: &Limits) -> Result<Vec<Atom>, Failure> {
    let program = compiled(syntax::Program {
        query: None,
        ..instance
    })?;
    let (database, _) = ground_and_simplify(&program, limits)?;
    let mut facts = Vec::new();
    for (predicate, &place) in &program.visible {
        for (literal, atom) in database.atoms_of(predicate)? {
            match database.decided(literal) {
                Lit::TRUE => facts.push(atom),
                Lit::FALSE => {}
                _ => {
                    let error = Diagnostic::call(
                        "usage",
                        format!("`{atom}` is guessed, so this is no instance"),
                    );
                    return Err(error
                        .at(place)
                        .help("an instance has facts, and rules that derive more of them")
                        .into());
                }
            }
        }
    }
    Ok(facts)
}
