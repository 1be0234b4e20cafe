//! Picks a rewriting that is sound and keeps the grounding finite, or none.

use std::rc::Rc;

use super::demand::{MagicMethod, MagicRules, rewrite, rewrite_economically};
use super::division::{Division, Elements, Semantics, turned_off, waits_for_query};
use super::edges::{Integers, keep_off_edges};
use super::ending::{Ending, Rewriting, is_proved_finite};
use super::numbers::Numbers;
use super::sideways::Sequence;
use crate::analysis::{Dependencies, Given, safety_errors};
use crate::nested::{NestedProgram, NestedRule, distribute};
use crate::plain::{NameSet, Program, QueryAtom, Statement, Terms};
use crate::rewrite::options::Magic;
use crate::text::{Diagnostic, Failure};

/// Of two that are known to end equally well, the earlier is taken.
const METHODS: [MagicMethod; 6] = [
    MagicMethod::Adorned(Numbers::Solved, Sequence::MostBound),
    MagicMethod::PLAIN,
    MagicMethod::Adorned(Numbers::Capped, Sequence::MostBound),
    MagicMethod::Adorned(Numbers::Solved, Sequence::Written),
    MagicMethod::Adorned(Numbers::AsWritten, Sequence::Written),
    MagicMethod::Adorned(Numbers::Capped, Sequence::Written),
];

type MagicRewriter = fn(&Division, &QueryAtom, MagicMethod) -> Result<MagicRules, Diagnostic>;

struct MagicCandidate {
    division: Rc<Division>,
    rules: MagicRules,
    ending: Ending,
    /// Demand has put a test that may end a recursion beyond the grounder.
    opens_test: bool,
    /// Demand has made an aggregate recursive, which grounds badly and which DLV refuses.
    ties_aggregate: bool,
}

/// Rewrites the program for its query. The result is safe.
pub fn apply(
    mut program: NestedProgram,
    magic: Magic,
    integers: Integers,
) -> Result<NestedProgram, Failure> {
    let Some(query) = &program.query else {
        return Ok(program);
    };
    let chooser = MagicChooser {
        source: &program,
        query,
    };
    let chosen = match magic {
        Magic::Fr => match chooser.divide(Elements::Whole) {
            Ok(division) => {
                Ok(chooser.candidate(&division, rewrite, MagicMethod::FinitelyRecursive)?)
            }
            Err(note) => Err(note),
        },
        Magic::Adorned => chooser
            .divide(Elements::Followed)
            .and_then(|division| chooser.adorned(&division, rewrite)),
        Magic::Auto => chooser.choose(),
        Magic::Off => Err(turned_off("`--magic off` says so")),
    };
    match chosen {
        Ok(mut candidate) => {
            if matches!(candidate.ending, Ending::DemandEnds | Ending::Unknown) {
                let note = chooser.view(&candidate).note_on_tabling();
                program.notes.extend(note);
            }
            if integers == Integers::Of32Bits {
                keep_off_edges(&mut candidate.rules);
            }
            install(&mut program, candidate);
        }
        Err(note) => program.notes.push(note),
    }
    require_safety(program)
}

/// The adorned rewriting of a flat normal program, and its magic predicates. Fails with a note if it may not ground.
pub fn for_well_founded(
    program: &Program,
    query: &QueryAtom,
) -> Result<(Program, NameSet), Failure> {
    let nested = program
        .clone()
        .map_blocks(|block, _| block.convert(|rule| Ok(rule.into()), |_| Ok(Vec::new())));
    let mut nested: NestedProgram = nested?;
    let division = Rc::new(Division::of(
        &nested,
        query,
        Semantics::WellFounded,
        Elements::Whole,
    )?);
    let chooser = MagicChooser {
        source: &nested,
        query,
    };
    let mut candidate = chooser.candidate(&division, rewrite, MagicMethod::PLAIN)?;
    chooser.view(&candidate).keeps_finite()?;
    keep_off_edges(&mut candidate.rules);
    let magic_names = candidate.rules.magic_names.clone();
    install(&mut nested, candidate);
    let flat = nested
        .map_blocks(|block, _| block.convert(NestedRule::into_plain, |rule| distribute(&rule)))?;
    Ok((flat, magic_names))
}

/// Puts the rewritten rules in the place of the program's. Facts and declarations stay.
fn install(
    program: &mut NestedProgram,
    MagicCandidate {
        rules, division, ..
    }: MagicCandidate,
) {
    let mut statements: Vec<_> = rules
        .rules
        .into_iter()
        .map(NestedRule::into_statement)
        .collect();
    statements.extend(division.kept.iter().cloned().map(Statement::Rules));
    program
        .statements
        .retain(|statement| matches!(statement, Statement::Facts(_) | Statement::Declaration(..)));
    program.statements.splice(..0, statements);
    program.names = rules.names;
}

impl MagicCandidate {
    /// Lower is better.
    fn rank(&self) -> (Ending, bool, bool) {
        (self.ending, self.opens_test, self.ties_aggregate)
    }

    fn is_flawless(&self) -> bool {
        self.rank() == (Ending::Proved, false, false)
    }

    fn or_better(self, other: MagicCandidate) -> MagicCandidate {
        if other.rank() < self.rank() {
            other
        } else {
            self
        }
    }
}

struct MagicChooser<'a> {
    source: &'a NestedProgram,
    query: &'a QueryAtom,
}

impl MagicChooser<'_> {
    /// The first rewriting that is known to ground finitely, or else one that is no worse than the source.
    fn choose(&self) -> Result<MagicCandidate, Diagnostic> {
        let division = self.divide(Elements::Followed)?;
        let mut ms_fr = None;
        if division.constraints.is_ground() {
            ms_fr = self
                .candidate(&division, rewrite, MagicMethod::FinitelyRecursive)
                .ok();
        }
        if let Some(finite) = ms_fr.take_if(|ms_fr| ms_fr.is_flawless() && !ms_fr.rules.computes())
        {
            return Ok(finite);
        }
        let adorned = self.adorned(&division, rewrite_economically);
        // MS_FR computes on values that no atom has confirmed, up to any bound. So it is the last resort.
        if division.needs_demand(&self.query.atom.predicate())
            && !adorned.as_ref().is_ok_and(MagicCandidate::is_flawless)
            && let Some(finite) = ms_fr.take_if(|ms_fr| ms_fr.is_flawless())
        {
            return Ok(finite);
        }
        let adorned = adorned?;
        if !self.source.rules().any(waits_for_query) {
            self.view(&adorned).keeps_finite()?;
            return Ok(adorned);
        }
        let is_only_way = |ms_fr: &MagicCandidate| {
            ms_fr.ending != Ending::Unsafe && adorned.ending == Ending::Unsafe
        };
        Ok(ms_fr.filter(is_only_way).unwrap_or(adorned))
    }

    /// The best adorned rewriting. Demand follows choices and aggregates unless they do better whole.
    fn adorned(
        &self,
        followed: &Rc<Division>,
        rewriter: MagicRewriter,
    ) -> Result<MagicCandidate, Diagnostic> {
        let best = self.by_best_method(followed, rewriter)?;
        if best.is_flawless() || !followed.has_elements() {
            return Ok(best);
        }
        let is_better_as_it_is = || {
            let may_lose_its_end = best.opens_test && best.ties_aggregate;
            !self.source.rules().any(waits_for_query)
                && (may_lose_its_end || is_proved_finite(self.source))
        };
        match self.divide(Elements::Whole) {
            Ok(whole) => Ok(best.or_better(self.by_best_method(&whole, rewriter)?)),
            Err(note) if is_better_as_it_is() => Err(note),
            Err(_) => Ok(best),
        }
    }

    fn by_best_method(
        &self,
        division: &Rc<Division>,
        rewriter: MagicRewriter,
    ) -> Result<MagicCandidate, Diagnostic> {
        let [first, others @ ..] = METHODS;
        let mut best = self.candidate(division, rewriter, first)?;
        for method in others {
            if best.ending != Ending::Proved {
                best = best.or_better(self.candidate(division, rewriter, method)?);
            }
        }
        Ok(best)
    }

    fn divide(&self, elements: Elements) -> Result<Rc<Division>, Diagnostic> {
        Division::of(self.source, self.query, Semantics::AnswerSets, elements).map(Rc::new)
    }

    fn candidate(
        &self,
        division: &Rc<Division>,
        rewriter: MagicRewriter,
        method: MagicMethod,
    ) -> Result<MagicCandidate, Diagnostic> {
        let rules = rewriter(division, self.query, method)?;
        let rewriting = Rewriting {
            source: self.source,
            division,
            rewritten: &rules,
        };
        let ending = rewriting.ending();
        let opens_test = ending != Ending::Proved && rewriting.has_open_test();
        let ties_aggregate = Dependencies::of(&rules.rules)
            .aggregate_cycles()
            .next()
            .is_some();
        Ok(MagicCandidate {
            division: Rc::clone(division),
            rules,
            ending,
            opens_test,
            ties_aggregate,
        })
    }

    fn view<'c>(&'c self, candidate: &'c MagicCandidate) -> Rewriting<'c> {
        Rewriting {
            source: self.source,
            division: &candidate.division,
            rewritten: &candidate.rules,
        }
    }
}

/// So far a rule could count on calls to bind its head. Now it shows whether they do.
fn require_safety(mut program: NestedProgram) -> Result<NestedProgram, Failure> {
    let rules = program.rules().map(std::slice::from_ref);
    let mut errors: Vec<Diagnostic> = rules
        .flat_map(|rule| safety_errors(rule, Given::Nothing))
        .collect();
    if errors.is_empty() {
        return Ok(program);
    }
    errors.sort_by_key(Diagnostic::span);
    errors.dedup_by_key(|error| error.span());
    for error in &mut errors {
        error.help.truncate(1);
        error.help.insert(
            0,
            "a query binds a head variable only if every call of the rule gives it a value"
                .to_owned(),
        );
    }
    errors.append(&mut program.notes);
    Err(Failure(errors))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{lines, program};

    fn rewritten(text: &str) -> String {
        let program = apply(program(text), Magic::Auto, Integers::Of32Bits).unwrap();
        lines(program.rules())
            + &lines(
                program
                    .notes
                    .iter()
                    .map(|note| format!(" % {}", note.message)),
            )
    }

    #[test]
    fn a_ground_query_binds_every_call() {
        assert_eq!(
            rewritten("n(s(X)) :- n(X). other :- n(z). n(s(z))?"),
            "magic_n(s(z)). magic_n(X) :- magic_n(s(X)). n(s(X)) :- magic_n(s(X)), n(X)."
        );
    }

    #[test]
    fn values_pass_from_atom_to_atom() {
        assert_eq!(
            rewritten("r(X,Z) :- e(X,Y), r(Y,Z). r(1,Z)?"),
            "magic_r_bf(1). magic_r_bf(Y) :- magic_r_bf(X), e(X,Y). r(X,Z) :- magic_r_bf(X), e(X,Y), r(Y,Z)."
        );
    }

    #[test]
    fn a_disjunction_on_a_negative_cycle_stays_whole() {
        let rules = rewritten(
            "g | h. a | b. c | d. d :- g, not b. c :- g, not a. a :- g, not d. b :- g, not c. g?",
        );
        assert!(
            rules.contains("d :- g, not b.") && rules.contains("magic sets are off"),
            "{rules}"
        );
    }

    #[test]
    fn demand_does_not_run_through_a_large_range() {
        let rules = rewritten("q(X) :- X = 1..30000000, r(X), s(X). r(X) :- t(X). q(Y)?");
        assert!(
            rules.contains("magic_r_b(X) :- s(X), X = 1..30000000."),
            "{rules}"
        );
    }
}
