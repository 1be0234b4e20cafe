//! The magic-set rewriting of Calimeri, Cozza, Ianni and Leone: adorned (their sections 4.1 and 4.2),
//! and MS_FR (5.2), its special case in which the head binds every argument of every call.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::adornment::{Adornment, Known, Mode, is_free};
use super::division::{Division, Need};
use super::economy::Economy;
use super::numbers::{Numbers, cap_from_body, cap_from_head};
use super::sideways::{CallSink, Prefix, Sequence, pass_bindings};
use super::unconfirmed::Unconfirmed;
use crate::analysis::{Matching, Order};
use crate::nested::{Formula, NestedRule, formulas};
use crate::plain::{
    Atom, Atoms, Block, FreshVariables, Head, Literal, Name, NameSet, Names, Predicate, QueryAtom,
    Reach, Rule, Simple, Term, Terms, VariableSet,
};
use crate::text::Diagnostic;

/// A predicate that is called in more ways than this is demanded whole from then on.
const MAX_ADORNMENTS: usize = 32;
/// Merging the patterns of one predicate changes the calls below it. The result is right after any round.
const MAX_MERGES: usize = 8;

#[derive(Clone, Copy, PartialEq)]
pub enum MagicMethod {
    FinitelyRecursive,
    Adorned(Numbers, Sequence),
}

impl MagicMethod {
    /// The method of the paper.
    pub const PLAIN: MagicMethod = MagicMethod::Adorned(Numbers::AsWritten, Sequence::MostBound);
}

pub struct MagicRules {
    /// The rules for the magic atoms, then the source's rules that those guard.
    pub rules: Vec<NestedRule>,
    pub names: Names,
    pub magic_names: NameSet,
    /// How each predicate is called, and the magic predicate for that.
    pub calls: FxHashMap<Predicate, Vec<(Adornment, Name)>>,
}

impl MagicRules {
    /// Whether the demand does arithmetic.
    pub fn computes(&self) -> bool {
        let is_magic = |atom: &&Atom| self.magic_names.contains(&atom.name);
        self.rules.iter().any(|rule| {
            rule.derived_atoms().iter().any(is_magic)
                && rule.has_subterm(|term| term.is_computed() && !term.is_ground())
        })
    }

    /// All rules of the rewritten program.
    pub fn with_kept<'a>(&'a self, division: &'a Division) -> impl Iterator<Item = &'a NestedRule> {
        self.rules
            .iter()
            .chain(division.kept.iter().flat_map(Block::rules))
    }
}

#[derive(Clone)]
struct CallPattern {
    predicate: Predicate,
    adornment: Adornment,
    method: MagicMethod,
}

pub fn rewrite(
    division: &Division,
    query: &QueryAtom,
    method: MagicMethod,
) -> Result<MagicRules, Diagnostic> {
    rewrite_with(division, query, method, None)
}

/// Leaves out the demand that would not pay.
pub fn rewrite_economically(
    division: &Division,
    query: &QueryAtom,
    method: MagicMethod,
) -> Result<MagicRules, Diagnostic> {
    let mut economy = Economy::new(division);
    let mut rules = rewrite_with(division, query, method, Some(&economy))?;
    for _ in 0..MAX_MERGES {
        let mut has_merged = false;
        for (predicate, calls) in &rules.calls {
            let patterns: Vec<&Adornment> = calls.iter().map(|(adornment, _)| adornment).collect();
            has_merged |= economy.merge(predicate, &patterns);
        }
        if !has_merged {
            break;
        }
        rules = rewrite_with(division, query, method, Some(&economy))?;
    }
    Ok(rules)
}

fn rewrite_with(
    division: &Division,
    query: &QueryAtom,
    method: MagicMethod,
    economy: Option<&Economy>,
) -> Result<MagicRules, Diagnostic> {
    let mut demand = Demand {
        division,
        economy,
        method,
        caller: Caller::outside(NestedRule {
            dialect: query.written.dialect,
            ..Rule::new(Head::FALSE, Vec::new(), query.written.span).into()
        }),
        names: division.names.clone(),
        magic: FxHashMap::default(),
        magic_names: NameSet::default(),
        patterns: Vec::new(),
        magic_rules: IndexSet::new(),
    };
    demand.call(&query.atom, &Prefix::default())?;
    for constraint in &division.constraints {
        demand.caller = Caller::outside(constraint.with_body(Vec::new()));
        // Nothing binds a constraint's variables but its own atoms, even under MS_FR.
        demand.method = match method {
            MagicMethod::FinitelyRecursive if !constraint.is_ground() => MagicMethod::PLAIN,
            _ => method,
        };
        pass_bindings(&constraint.body, &mut Prefix::default(), &mut demand)?;
    }
    let mut modified = IndexSet::new();
    let mut next = 0;
    while let Some(pattern) = demand.patterns.get(next).cloned() {
        next += 1;
        demand.method = pattern.method;
        for rule in division.defining(&pattern.predicate) {
            let heads = rule.derived_atoms().into_iter();
            for called in heads.filter(|atom| atom.predicate() == pattern.predicate) {
                modified.insert(demand.modify(rule, called, &pattern.adornment)?);
            }
        }
    }
    Ok(MagicRules {
        rules: demand.magic_rules.into_iter().chain(modified).collect(),
        names: demand.names,
        magic_names: demand.magic_names,
        calls: demand.magic,
    })
}

/// The rule whose calls are being made.
struct Caller {
    /// Lends its origin and dialect to the magic rules.
    rule: NestedRule,
    /// The variables of its guard.
    given: VariableSet,
    /// That of its head, if the body reads it.
    recursion: Option<u32>,
    needs_demand: bool,
    has_cap: bool,
}

impl Caller {
    /// The query or a constraint.
    fn outside(rule: NestedRule) -> Caller {
        Caller {
            rule,
            given: VariableSet::default(),
            recursion: None,
            needs_demand: false,
            has_cap: false,
        }
    }
}

struct Demand<'a> {
    division: &'a Division,
    economy: Option<&'a Economy<'a>>,
    /// The method for the calls of the current rule.
    method: MagicMethod,
    caller: Caller,
    names: Names,
    magic: FxHashMap<Predicate, Vec<(Adornment, Name)>>,
    magic_names: NameSet,
    /// In the order in which they were first called.
    patterns: Vec<CallPattern>,
    magic_rules: IndexSet<NestedRule>,
}

/// What a rule for `head` knows under this adornment, and the tests that keep the head within its caps.
fn known_of_head(
    rule: &NestedRule,
    head: &Atom,
    adornment: &Adornment,
) -> (Vec<Known>, Vec<Simple>) {
    let mut fresh = FreshVariables::for_rule(rule);
    let mut tests = Vec::new();
    let known = head
        .arguments
        .iter()
        .zip(adornment)
        .map(|(argument, &mode)| match mode {
            Mode::Free => Known::Nothing,
            Mode::Bound => Known::Value(argument.clone()),
            Mode::Capped(direction) => {
                let cap = Term::from(fresh.generated(Reach::Global, head.span));
                tests.push(Simple::comparison(
                    argument.clone(),
                    direction.relation(),
                    cap.clone(),
                    head.span,
                ));
                Known::Cap(direction, cap)
            }
        });
    (known.collect(), tests)
}

impl Demand<'_> {
    /// Adds the magic rules for a call of one head atom, and returns the rule guarded by its magic atoms.
    fn modify(
        &mut self,
        rule: &NestedRule,
        called: &Atom,
        adornment: &Adornment,
    ) -> Result<NestedRule, Diagnostic> {
        let (known, tests) = known_of_head(rule, called, adornment);
        let guard = self.magic_atom(called, known);
        self.caller = Caller {
            rule: rule.derive(Head::FALSE, Vec::new()),
            given: guard.variables(),
            recursion: self.division.recursion(rule, called),
            needs_demand: self.division.needs_demand(&called.predicate()),
            has_cap: !tests.is_empty(),
        };
        let mut prefix = Prefix {
            unconfirmed: if self.caller.needs_demand || !self.atoms_pass_bindings() {
                Unconfirmed::default()
            } else {
                Unconfirmed::of(guard.variables())
            },
            bound: guard.variables(),
            parts: formulas(guard.clone()),
            kept: &rule.head.variables() | &tests.variables(),
            comparisons: Vec::new(),
        };
        let body = [formulas(tests), rule.body.clone()].concat();
        pass_bindings(&body, &mut prefix, self)?;
        let mut guards = IndexSet::new();
        // Whether one head atom is true depends on the others, so they are demanded too.
        for atom in rule.derived_atoms() {
            guards.extend(if atom == called {
                guard.clone()
            } else {
                self.call(atom, &prefix)?
            });
        }
        Ok(rule.with_body([formulas(guards), body].concat()))
    }

    /// `None` if all of the predicate is evaluated, without a guard.
    fn magic_atom(&mut self, atom: &Atom, mut known: Vec<Known>) -> Option<Atom> {
        let predicate = atom.predicate();
        let mut adornment: Adornment = known.iter().map(Known::mode).collect();
        let calls = self.magic.get(&predicate).map_or(&[][..], Vec::as_slice);
        let name_for = |wanted: &Adornment| {
            calls
                .iter()
                .find(|(adornment, _)| adornment == wanted)
                .map(|(_, name)| name.clone())
        };
        if name_for(&adornment).is_none() && calls.len() >= MAX_ADORNMENTS {
            adornment.fill(Mode::Free);
            known.clear();
        }
        let name = name_for(&adornment).unwrap_or_else(|| self.declare(&predicate, &adornment));
        let is_whole = is_free(&adornment) && self.economy_for(&predicate).is_some();
        let arguments: Vec<Term> = known.into_iter().filter_map(Known::into_term).collect();
        (!is_whole).then(|| Atom::new(name, arguments, atom.span))
    }

    fn economy_for(&self, predicate: &Predicate) -> Option<&Economy<'_>> {
        self.economy
            .filter(|_| !self.division.needs_demand(predicate))
    }

    fn known_of_call(&self, atom: &Atom, prefix: &Prefix) -> Vec<Known> {
        let predicate = atom.predicate();
        let is_recursive = self.is_recursive(atom);
        let counts = |argument: &Term| is_recursive && prefix.unconfirmed.are_stepped_in(argument);
        let value = |argument: &Term| {
            if prefix.may_evaluate(argument) && !counts(argument) {
                Known::Value(argument.clone())
            } else {
                Known::Nothing
            }
        };
        let mut known: Vec<Known> = atom.arguments.iter().map(value).collect();
        if let Some(economy) = self.economy_for(&predicate) {
            economy.widen(&predicate, &mut known, &prefix.parts, &self.magic_names);
        }
        if self.division.may_compute && self.atoms_pass_bindings() {
            if self.division.needs_demand(&predicate) {
                self.add_caps(atom, &mut known, prefix);
            } else if is_recursive {
                self.cap_counted_arguments(atom, &mut known, prefix);
            }
        }
        known
    }

    fn is_recursive(&self, call: &Atom) -> bool {
        self.caller.recursion.is_some() && self.caller.recursion == self.division.component(call)
    }

    /// A recursion that ends without demand may still count to a vast bound. A cap stops it at what is asked for.
    fn cap_counted_arguments(&self, atom: &Atom, known: &mut [Known], prefix: &Prefix) {
        let order = Order::of(prefix.comparisons.iter().flat_map(Literal::links));
        let given = &self.caller.given & &prefix.bound;
        let predicate = atom.predicate();
        for (place, (argument, known)) in atom.arguments.iter().zip(known).enumerate() {
            if matches!(known, Known::Nothing)
                && self
                    .economy
                    .is_none_or(|economy| economy.may_bind(&predicate, place))
                && let Some(cap) = cap_from_head(&order, argument, &given, atom.span)
                && (cap.is_computed || self.caller.has_cap)
            {
                *known = cap.known;
            }
        }
    }

    fn add_caps(&self, atom: &Atom, known: &mut [Known], prefix: &Prefix) {
        let order = Order::of(prefix.comparisons.iter().flat_map(Literal::links));
        let given = &self.caller.given & &prefix.bound;
        let is_recursive = self.is_recursive(atom);
        let prefers_caps = matches!(self.method, MagicMethod::Adorned(Numbers::Capped, _));
        let needs_values = self.division.need(&atom.predicate()) == Need::Values;
        for (argument, known) in atom.arguments.iter().zip(known) {
            let from_head = || cap_from_head(&order, argument, &given, atom.span);
            let cap = match known {
                Known::Nothing => from_head()
                    .or_else(|| cap_from_body(&order, argument, &prefix.bound, atom.span)),
                _ if !prefers_caps => None,
                // Values that the body finds would feed the demand with what it derives.
                _ if !needs_values && !argument.variables().is_subset(&given) => {
                    from_head().or_else(|| cap_from_body(&order, argument, &given, atom.span))
                }
                _ if is_recursive => from_head().filter(|cap| cap.is_computed),
                _ => None,
            };
            if let Some(cap) = cap {
                *known = cap.known;
            }
        }
    }

    fn declare(&mut self, predicate: &Predicate, adornment: &Adornment) -> Name {
        let plain = predicate
            .name
            .trim_matches('"')
            .replace(|character: char| !character.is_ascii_alphanumeric(), "_");
        let mut stem = format!(
            "magic_{}{plain}",
            if predicate.negated { "neg_" } else { "" }
        );
        if self.atoms_pass_bindings() && !adornment.is_empty() {
            stem.push('_');
            stem.extend(adornment.iter().map(|mode| mode.letter()));
        }
        let name = self.magic_name(&stem);
        self.magic
            .entry(predicate.clone())
            .or_default()
            .push((adornment.clone(), name.clone()));
        self.patterns.push(CallPattern {
            predicate: predicate.clone(),
            adornment: adornment.clone(),
            method: self.method,
        });
        name
    }

    fn magic_name(&mut self, stem: &str) -> Name {
        let name = self.names.unique(stem, self.caller.rule.origin);
        self.magic_names.insert(name.clone());
        name
    }

    fn beyond_ms_fr(&self, atom: &Atom, unknown: &Term) -> Diagnostic {
        let error = |reason: String| Diagnostic::error("not-finitely-recursive", reason);
        let span = unknown.span().unwrap_or(atom.span);
        let error = if self.patterns.is_empty() {
            error("MS_FR needs a ground query".to_owned()).label(span, "a variable")
        } else {
            let name = unknown
                .as_variable()
                .map_or(Some("_"), |variable| variable.written().map(Name::as_str));
            let what = name.map_or_else(|| "this argument".to_owned(), |name| format!("`{name}`"));
            error(format!(
                "MS_FR cannot call `{}`: nothing binds {what}",
                atom.predicate()
            ))
            .label(
                span,
                "the head atom that is called does not have this variable",
            )
        };
        error.help("`--magic adorned` passes values from atom to atom and can leave arguments free")
    }
}

impl CallSink for Demand<'_> {
    fn matching(&self) -> Matching {
        match self.method {
            MagicMethod::FinitelyRecursive => Matching::Solving,
            // Solving `X+1 = N` for `X` can turn a count up into an endless count down, so `Numbers` decides.
            MagicMethod::Adorned(..) => Matching::Structural,
        }
    }

    fn atoms_pass_bindings(&self) -> bool {
        self.method != MagicMethod::FinitelyRecursive
    }

    fn sequence(&self) -> Sequence {
        match self.method {
            MagicMethod::Adorned(_, sequence) => sequence,
            MagicMethod::FinitelyRecursive => Sequence::MostBound,
        }
    }

    fn solves_equations(&self) -> bool {
        let is_recursive = self.caller.recursion.is_some();
        self.division.may_compute
            && match self.method {
                MagicMethod::Adorned(Numbers::Solved, _) => {
                    !is_recursive || self.caller.needs_demand
                }
                MagicMethod::Adorned(Numbers::Capped, _) => !is_recursive,
                MagicMethod::Adorned(Numbers::AsWritten, _) | MagicMethod::FinitelyRecursive => {
                    false
                }
            }
    }

    /// The proof that a recursion ends needs its tests beside its arithmetic.
    fn shares_joins(&self) -> bool {
        self.economy.is_some() && !self.caller.needs_demand && !self.caller.given.is_empty()
    }

    fn is_derived(&self, atom: &Atom) -> bool {
        self.division.dependencies.is_derived(&atom.predicate())
    }

    fn call(&mut self, atom: &Atom, prefix: &Prefix) -> Result<Option<Atom>, Diagnostic> {
        if !self.is_derived(atom) {
            return Ok(None);
        }
        if let (MagicMethod::FinitelyRecursive, Some(unknown)) =
            (self.method, prefix.first_unknown(atom))
        {
            return Err(self.beyond_ms_fr(atom, unknown));
        }
        let Some(magic) = self.magic_atom(atom, self.known_of_call(atom, prefix)) else {
            return Ok(None);
        };
        if !prefix.parts.contains(&magic.clone().into()) {
            self.magic_rules
                .insert(self.caller.rule.derive(magic.clone(), prefix.parts.clone()));
        }
        Ok(Some(magic))
    }

    fn summarize(&mut self, parts: Vec<Formula>, variables: &VariableSet) -> Atom {
        let summary = Atom::new(
            self.magic_name("magic_prefix"),
            Term::variables(variables),
            self.caller.rule.origin,
        );
        self.magic_rules
            .insert(self.caller.rule.derive(summary.clone(), parts));
        summary
    }
}
