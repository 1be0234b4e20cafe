//! Chooses, for each part of a head, between labels and multiplying out.

use super::bodies::flatten_body;
use super::definitions::{Definitions, SharedLabels};
use super::head_cycles::PositiveCycles;
use super::settled::Settled;
use crate::analysis::Predicates;
use crate::nested::{Formula, NestedHead, NestedProgram, NestedRule, clause_count, clauses};
use crate::plain::{Atom, Head, Namer, Rule, Terms};
use crate::rewrite::flatten::head::{Guarding, label_body, label_head};
use crate::text::Diagnostic;

/// How many clauses are worth it to avoid a head cycle, which makes solving harder by a whole level.
const MAX_CLAUSES_AGAINST_CYCLE: usize = 256;
/// Past this many copied literals, a body that many heads share gets a label.
const MAX_SHARED_BODY_LITERALS: usize = 4096;

pub struct Chooser {
    predicates: Predicates,
    cycles: PositiveCycles,
    shared: SharedLabels,
}

impl Chooser {
    pub fn new(program: &NestedProgram) -> Self {
        let has_nested_rules = !program.rules().all(NestedRule::is_flat);
        let rules: Vec<&NestedRule> = program.rules().filter(|_| has_nested_rules).collect();
        Chooser {
            predicates: Predicates::of(rules.iter().copied()),
            cycles: PositiveCycles::new(&rules, is_worth_distributing),
            shared: SharedLabels::default(),
        }
    }

    pub fn flatten(
        &mut self,
        mut rule: NestedRule,
        namer: &mut Namer,
    ) -> Result<Vec<Rule>, Diagnostic> {
        let settled = Settled::for_rule(&rule, &self.predicates);
        let definitions = &mut Definitions::new(&rule, settled, &mut self.shared, namer);
        let head = match &rule.head {
            NestedHead::Flat(head) => {
                return Ok(flatten_body(vec![head.clone()], rule.body, definitions));
            }
            NestedHead::Grouped(head) => head,
        };
        // `(a, b) :- B.` is `a :- B.` and `b :- B.`
        let mut flat = Vec::new();
        let mut grouped = Vec::new();
        for part in head.conjuncts() {
            let avoids_cycle = || {
                clause_count(part) <= MAX_CLAUSES_AGAINST_CYCLE
                    && self.cycles.labels_would_close_one(part)
            };
            if is_worth_distributing(part) || avoids_cycle() {
                flat.extend(
                    without_subsumed(clauses(part))
                        .into_iter()
                        .map(Head::Disjunction),
                );
            } else {
                grouped.push(part.clone());
            }
        }
        let mut rules = Vec::new();
        if (flat.len() + grouped.len() - 1) * rule.body_literals().count()
            > MAX_SHARED_BODY_LITERALS
        {
            let definition = label_body(&mut rule, definitions.namer);
            rules.extend(flatten_body(
                vec![definition.head],
                definition.body,
                definitions,
            ));
        }
        for part in grouped {
            for labelled in label_head(
                rule.derive(part, rule.body.clone()),
                Guarding::ForSize,
                definitions.namer,
            )? {
                rules.extend(flatten_body(
                    vec![labelled.head],
                    labelled.body,
                    definitions,
                ));
            }
        }
        if !flat.is_empty() {
            rules.extend(flatten_body(flat, rule.body, definitions));
        }
        Ok(rules)
    }
}

/// Whether a head has no more clauses than its labels would need rules.
fn is_worth_distributing(head: &Formula<Atom>) -> bool {
    let groups = head.alternatives().iter().filter(|part| !part.is_literal());
    clause_count(head)
        <= 1 + groups
            .map(|group| group.literals().count() + 1)
            .sum::<usize>()
}

/// `a` makes `a v b` needless. So `(a, b) v (a, c)` leaves `a` and `b v c`.
fn without_subsumed(clauses: Vec<Vec<Atom>>) -> Vec<Vec<Atom>> {
    if clauses.len() > MAX_CLAUSES_AGAINST_CYCLE {
        return clauses;
    }
    let subsumes = |small: &[Atom], large: &[Atom]| {
        small.len() <= large.len()
            && small
                .iter()
                .all(|atom| atom.is_total() && large.contains(atom))
    };
    let mut kept: Vec<Vec<Atom>> = Vec::new();
    for clause in clauses {
        if !kept.iter().any(|known| subsumes(known, &clause)) {
            kept.retain(|known| !subsumes(&clause, known));
            kept.push(clause);
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use crate::rewrite::flatten::flatten;
    use crate::rewrite::options::Strategy;
    use crate::testing::{lines, program};

    fn auto(text: &str) -> String {
        lines(flatten(program(text), Strategy::Auto).unwrap().rules())
    }

    #[test]
    fn a_small_head_is_multiplied_out_and_factored() {
        assert_eq!(auto("(a, b) v (a, c)."), "a. b v c.");
    }

    #[test]
    fn a_label_saves_running_a_long_join_twice() {
        assert_eq!(auto("h(X) :- a(X) v b(X)."), "h(X) :- a(X). h(X) :- b(X).");
        assert_eq!(
            auto("h(X,Z) :- (a(X,_) v not b(X)), l(X,Y), l(Y,Z)."),
            "aux_or(X) :- a(X,_). aux_or(X) :- l(X,Y), not b(X). h(X,Z) :- aux_or(X), l(X,Y), l(Y,Z)."
        );
    }

    #[test]
    fn a_label_does_not_list_a_large_range() {
        let rules = auto("h(X,Z) :- s(X), (X = 1..30000000 v b(X,_) v c(X,_)), l(X,Y), l(Y,Z).");
        assert!(
            rules.starts_with("aux_or(X) :- s(X), X = 1..30000000."),
            "{rules}"
        );
    }

    #[test]
    fn only_a_solver_is_given_the_rows_that_fail() {
        let body = "k(A,B), m(B,C), m(C,D), (A<B v A<1), (A<B v A<2), (A<B v A<3), (A<B v A<4), (A<B v A<5)";
        assert!(auto(&format!("k(1,1) :- t. e(A,B) :- {body}.")).contains("not aux_fails"));
        assert!(!auto(&format!("#external e(A,B) : {body}.")).contains("not"));
    }
}
