use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::{Growth, Recursion, Standard, growth, is_safe_program, query_recursion};
use crate::lint::context::Context;
use crate::lint::definition::Lint;
use crate::lint::unify::may_unify;
use crate::syntax::*;
use crate::text::Diagnostic;

pub const LINT: Lint = Lint {
    name: "endless-grounding",
    is_default: true,
    summary: "Recursion that builds ever deeper terms, or ever larger numbers that no comparison bounds.",
    reason: "A grounder runs until memory ends. The lint keeps quiet when a query bounds the recursion, and when another \
        argument counts through a finite set or up to a bound. A sum of weights along a relation ends unless that relation has a cycle, \
        so it is reported only if the relation's facts are checked too. A rule that has its facts, in a program that grounds at once, is not reported.",
    example: "nat(z).\nnat(s(X)) :- nat(X).",
    check,
};

fn check(context: &Context) -> Vec<Diagnostic> {
    let program = context.program;
    let reads = recursive_reads(context);
    let parameters = program.parameters();
    let rules = context
        .rules()
        .filter(|rule| !reads_an_earlier_step(rule, &parameters))
        .filter(|rule| !likely_ends(rule, &reads, context));
    let rules = rules.flat_map(|rule| context.normal_form(rule));
    let mut growths = growth(rules, program.max_int.is_some(), Standard::Plausible);
    let is_bounding = |query: &Query| {
        matches!(
            query_recursion(program, context.normal_rules(), query),
            Recursion::Finite
        ) || !is_safe_program(program)
    };
    if !growths.is_empty() && program.query.as_ref().is_some_and(is_bounding) {
        growths.clear();
    }
    growths.into_iter().map(finding).collect()
}

/// For each predicate, the arguments with which the rules of its own recursion read it, each with its rule.
type RecursiveReads<'a> = FxHashMap<Predicate, Vec<(&'a [Term], &'a Rule)>>;

fn recursive_reads<'a>(context: &Context<'a>) -> RecursiveReads<'a> {
    let mut reads = RecursiveReads::default();
    for rule in context.rules() {
        let (derived, read): (Vec<_>, Vec<_>) = rule
            .atoms()
            .into_iter()
            .partition(|&(_, role)| role == Use::Derived);
        let component = |predicate: &Predicate| context.dependencies().component(predicate);
        let own =
            FxHashSet::from_iter(derived.iter().map(|(atom, _)| component(&atom.predicate())));
        for (atom, _) in read {
            for (predicate, arguments) in atom.predicates().zip(atom.argument_lists()) {
                if own.contains(&component(&predicate)) {
                    reads.entry(predicate).or_default().push((arguments, rule));
                }
            }
        }
    }
    reads
}

/// Each step is grounded by itself, so `at(X+1,t) :- at(X,t-1).` is no recursion.
fn reads_an_earlier_step(rule: &Rule, parameters: &NameSet) -> bool {
    let is_earlier = |term: &Term| {
        term.kind == TermKind::Binary(BinaryOperator::Subtract)
            && term.arguments[0]
                .as_constant()
                .is_some_and(|name| parameters.contains(name))
    };
    let mut atoms = rule.plain_body().filter_map(Literal::as_positive_atom);
    atoms.any(|atom| atom.arguments.iter().any(|term| term.any(&is_earlier)))
}

/// The idioms that end in practice, though no analysis here proves it.
fn likely_ends(rule: &Rule, reads: &RecursiveReads, context: &Context) -> bool {
    RecursiveRule::of(rule).is_some_and(|rule| {
        rule.has_finite_counter()
            || rule.sums_along_an_input(context)
            || rule.moves_along_an_order(context)
            || rule.is_capped_by_query(context)
            || rule.has_capped_values()
            || rule.leads_nowhere(reads, context)
    })
}

fn finding(growth: Growth) -> Diagnostic {
    let finding = LINT.finding(format!(
        "the grounding of `{}` may never end",
        growth.predicate
    ));
    if growth.is_arithmetic {
        finding
            .label(growth.term, "this number can move further in each round")
            .help("bound it by a comparison, or by an atom that lists its values")
    } else {
        finding
            .label(growth.term, "this term can get deeper in each round")
            .help("bound it by an atom that lists its values, or add a query")
    }
}

/// A rule with one head atom, and its positive body atoms sorted by whether they share its predicate.
struct RecursiveRule<'r> {
    rule: &'r Rule,
    head: &'r Atom,
    recursive: Vec<&'r Atom>,
    others: Vec<&'r Atom>,
}

impl<'r> RecursiveRule<'r> {
    fn of(rule: &'r Rule) -> Option<Self> {
        let head = rule.head_formula()?.as_positive_atom()?;
        let atoms = rule.plain_body().filter_map(Literal::as_positive_atom);
        let (recursive, others) = atoms.partition(|atom| atom.predicate() == head.predicate());
        Some(RecursiveRule {
            rule,
            head,
            recursive,
            others,
        })
    }

    /// Each argument of a recursive atom, with the head's argument at the same place.
    fn argument_pairs(&self) -> impl Iterator<Item = (&Term, &Term)> {
        self.recursive
            .iter()
            .flat_map(|atom| atom.arguments.iter().zip(&self.head.arguments))
    }

    /// Whether some argument moves one way through a finite set, as the step does in `fuel(F-C,T) :- fuel(F,T-1), drive(C,T).`
    fn has_finite_counter(&self) -> bool {
        self.argument_pairs()
            .any(|(before, after)| self.is_finite_counter(before, after))
    }

    fn is_finite_counter(&self, before: &Term, after: &Term) -> bool {
        let steps_through_listed_values = offset_from(before, after).is_some()
            && is_argument(after, &self.others)
            || offset_from(after, before).is_some() && is_argument(before, &self.others);
        let compared = self.strictly_compared_with(before);
        let moves_to_listed_value = compared.contains(&after)
            && (is_argument(after, &self.others) || is_argument(after, &self.recursive));
        let is_divided =
            after.kind == TermKind::Binary(BinaryOperator::Divide) && after.arguments[0] == *before;
        let shrinks_to_a_bound = is_divided && !compared.is_empty();
        steps_through_listed_values
            || moves_to_listed_value
            || shrinks_to_a_bound
            || self.steps_to_a_bound(before, after)
            || self.steps_to_a_mark(before, after)
    }

    /// As in `on(D,T+1) :- on(D,T), not last(T).`
    fn steps_to_a_mark(&self, before: &Term, after: &Term) -> bool {
        let negated = self
            .rule
            .plain_body()
            .filter(|literal| literal.sign == Sign::Not);
        let mut marks = negated.filter_map(Literal::as_atom);
        step_between(before, after).is_some()
            && marks.any(|mark| matches!(&mark.arguments[..], [only] if only == before))
    }

    /// As in `d(N+1,s(T)) :- d(N,T), N < 3.`
    fn steps_to_a_bound(&self, before: &Term, after: &Term) -> bool {
        let Some(step) = step_between(before, after) else {
            return false;
        };
        let holds_back = |term: &Term, relation: Relation, bound: &Term| {
            let is_ahead = match relation {
                Relation::Less | Relation::LessOrEqual => step > 0,
                Relation::Greater | Relation::GreaterOrEqual => step < 0,
                Relation::Equal | Relation::NotEqual => false,
            };
            is_ahead && (term == before || term == after) && bound.is_ground()
        };
        let mut links = self.rule.plain_body().flat_map(Literal::links);
        links.any(|(left, relation, right)| {
            holds_back(left, relation, right) || holds_back(right, relation.mirrored(), left)
        })
    }

    /// Whether the query gives a value for an argument that moves one way.
    fn is_capped_by_query(&self, context: &Context) -> bool {
        let asked = context
            .query
            .iter()
            .flat_map(Rule::atoms)
            .map(|(atom, _)| atom);
        asked
            .filter(|atom| atom.predicate() == self.head.predicate())
            .any(|atom| {
                let given = atom.arguments.iter().cycle();
                self.argument_pairs()
                    .zip(given)
                    .any(|((before, after), given)| {
                        given.is_ground() && step_between(before, after).is_some()
                    })
            })
    }

    /// Whether no rule of the recursion reads what this one derives, as with `c(green,N-1) :- c(white,N).`
    fn leads_nowhere(&self, reads: &RecursiveReads, context: &Context) -> bool {
        let is_constant = |term: &Term| term.is_ground() && term.is_total();
        let is_tagged = |term: &Term| is_constant(term) || term.is_constructor();
        if self.recursive.is_empty() || !self.head.arguments.iter().any(is_tagged) {
            return false;
        }
        // A constant head cannot grow, whatever reads it.
        if self.head.arguments.iter().all(is_constant) {
            return true;
        }
        let mut own = reads.get(&self.head.predicate()).into_iter().flatten();
        !own.any(|(arguments, reader)| {
            let mut pairs = arguments.iter().zip(&self.head.arguments);
            may_unify(arguments, &self.head.arguments, &context.replaced_constants)
                && !pairs.any(|(read, value)| {
                    is_constant(value) && rules_out(reader, read, value, context)
                })
        })
    }

    /// Whether the body fixes each computed value: by `1 = A+B`, or by `D = #min{ E+L : …, E+L < 9 }`.
    fn has_capped_values(&self) -> bool {
        let is_compared =
            |term: &Term, literals: &mut dyn Iterator<Item = &Literal>, relations: &[Relation]| {
                literals
                    .flat_map(Literal::links)
                    .any(|(left, relation, right)| {
                        left == term && right.is_ground() && relations.contains(&relation)
                            || right == term
                                && left.is_ground()
                                && relations.contains(&relation.mirrored())
                    })
            };
        let is_capped_extreme = |literal: &Literal| {
            let is_extreme = matches!(&literal.kind, LiteralKind::Aggregate(it) if matches!(it.function, Some(AggregateFunction::Min | AggregateFunction::Max)));
            let is_capped = |element: &Element| {
                let caps = [Relation::Less, Relation::LessOrEqual];
                element
                    .terms
                    .first()
                    .is_some_and(|term| is_compared(term, &mut element.condition.iter(), &caps))
            };
            is_extreme && literal.elements().iter().all(is_capped)
        };
        let is_fixed = |term: &Term| match term.as_variable() {
            Some(_) if is_argument(term, &self.others) || is_argument(term, &self.recursive) => {
                true
            }
            Some(_) => self
                .rule
                .plain_body()
                .any(|it| it.global_terms().any(|own| own == term) && is_capped_extreme(it)),
            None => {
                term.is_ground()
                    || is_compared(term, &mut self.rule.plain_body(), &[Relation::Equal])
            }
        };
        let has_other_arithmetic = self.recursive.iter().any(|atom| {
            !atom
                .arguments
                .iter()
                .all(|it| it.is_unknown() || it.is_ground())
        });
        let is_plain_copy = self.head.arguments.iter().all(|term| {
            is_argument(term, &self.others)
                || is_argument(term, &self.recursive)
                || term.is_ground()
        });
        !is_plain_copy && !has_other_arithmetic && self.head.arguments.iter().all(is_fixed)
    }

    /// The terms that the body compares with `term` by `<` or `>`.
    fn strictly_compared_with(&self, term: &Term) -> Vec<&Term> {
        let mut compared = Vec::new();
        for (left, relation, right) in self.rule.plain_body().flat_map(Literal::links) {
            if !matches!(relation, Relation::Less | Relation::Greater) {
                continue;
            }
            if left == term {
                compared.push(right);
            } else if right == term {
                compared.push(left);
            }
        }
        compared
    }

    /// As in `dist(Y,D+W) :- dist(X,D), edge(X,Y,W).` where the edges come from an instance.
    fn sums_along_an_input(&self, context: &Context) -> bool {
        let operands = variables_of(self.rule.terms().filter(|term| term.is_arithmetic()));
        let gives_weight = |edge: &Atom| {
            let mut variables = edge.arguments.iter().filter_map(Term::as_variable);
            variables.any(|name| operands.contains(name))
        };
        self.others.iter().any(|edge| {
            gives_weight(edge) && self.moves_along(edge) && rests_on_input(edge, context)
        })
    }

    /// As in `rank(Y,N+1) :- rank(X,N), next(X,Y).` where each rule for `next(X,Y)` has `X < Y`.
    fn moves_along_an_order(&self, context: &Context) -> bool {
        let place_in = |edge: &Atom, end: &Term| {
            let place = edge.arguments.iter().position(|argument| argument == end);
            place.filter(|_| end.as_variable().is_some())
        };
        self.others.iter().any(|edge| {
            self.argument_pairs().any(|(before, after)| {
                let Some((from, to)) = place_in(edge, before).zip(place_in(edge, after)) else {
                    return false;
                };
                let predicate = edge.predicate();
                ascends(&predicate, from, to, context) || ascends(&predicate, to, from, context)
            })
        })
    }

    /// Whether some argument goes from one variable of `edge` to another.
    fn moves_along(&self, edge: &Atom) -> bool {
        let is_end = |term: &Term| term.as_variable().is_some() && edge.arguments.contains(term);
        self.argument_pairs()
            .any(|(before, after)| before != after && is_end(before) && is_end(after))
    }
}

/// Whether another atom of the rule keeps the variable from having the value.
fn rules_out(rule: &Rule, variable: &Term, value: &Term, context: &Context) -> bool {
    let mut atoms = rule.plain_body().filter_map(Literal::as_positive_atom);
    atoms.any(|atom| {
        let place = atom
            .arguments
            .iter()
            .position(|it| it == variable && it.as_variable().is_some());
        place
            .zip(context.argument_lists_of(&atom.predicate()))
            .is_some_and(|(place, lists)| {
                let may_be_it = |list: &Vec<Term>| {
                    may_unify(
                        &list[place..=place],
                        std::slice::from_ref(value),
                        &context.replaced_constants,
                    )
                };
                !lists.iter().any(may_be_it)
            })
    })
}

/// What `term` adds to `origin`, if that is a number other than 0.
fn offset_from(term: &Term, origin: &Term) -> Option<i64> {
    let sign = match term.kind {
        TermKind::Binary(BinaryOperator::Add) => 1,
        TermKind::Binary(BinaryOperator::Subtract) => -1,
        _ => return None,
    };
    let (left, step) = (&term.arguments[0], &term.arguments[1]);
    step.value()
        .filter(|&step| step != 0 && left == origin)
        .map(|step| sign * i64::from(step))
}

fn step_between(before: &Term, after: &Term) -> Option<i64> {
    offset_from(after, before).or_else(|| offset_from(before, after).map(|step| -step))
}

fn is_argument(term: &Term, atoms: &[&Atom]) -> bool {
    atoms.iter().any(|atom| atom.arguments.contains(term))
}

/// Whether the predicate has rules, and each says that the argument at `lower` is less than the one at `upper`.
fn ascends(predicate: &Predicate, lower: usize, upper: usize, context: &Context) -> bool {
    let usage = &context.usages[predicate];
    if usage.heads.is_empty() || usage.first_fact.is_some() || usage.is_declared {
        return false;
    }
    context.rules().all(|rule| {
        let mut heads = rule.atoms();
        heads.retain(|(atom, role)| {
            *role == Use::Derived && atom.predicates().any(|own| own == *predicate)
        });
        heads.iter().all(|(head, _)| {
            let ends = (head.arguments.get(lower), head.arguments.get(upper));
            let mut links = rule.plain_body().flat_map(Literal::links);
            links.any(|(left, relation, right)| {
                relation == Relation::Less && ends == (Some(left), Some(right))
                    || relation == Relation::Greater && ends == (Some(right), Some(left))
            })
        })
    })
}

/// Whether the atom depends on a predicate that the program does not define.
fn rests_on_input(atom: &Atom, context: &Context) -> bool {
    let dependencies = context.dependencies();
    let below = dependencies.below(dependencies.node(&atom.predicate()));
    dependencies
        .predicates()
        .zip(below)
        .any(|(predicate, is_below)| is_below && !context.usages[predicate].is_defined())
}

#[cfg(test)]
mod tests {
    use super::LINT;
    use crate::lint::testing::run;

    #[test]
    fn finds_growing_terms_and_numbers() {
        let linted = run(&LINT, "n(z). n(s(X)) :- n(X).");
        assert_eq!(
            linted.findings(),
            "s(X) => the grounding of `n/1` may never end"
        );
        let linted = run(&LINT, "n(0). n(X+1) :- n(X).");
        assert_eq!(
            linted.findings(),
            "X+1 => the grounding of `n/1` may never end"
        );
    }

    #[test]
    fn a_comparison_a_query_or_a_counter_bounds_the_recursion() {
        let linted = run(&LINT, "n(0). n(X+1) :- n(X), X < 9.");
        assert_eq!(linted.findings(), "");
        let linted = run(&LINT, "n(z). n(s(X)) :- n(X). n(s(z))?");
        assert_eq!(linted.findings(), "");
        let linted = run(&LINT, "fuel(F-C,T) :- fuel(F,T-1), drive(C,T).");
        assert_eq!(linted.findings(), "");
    }

    #[test]
    fn each_reason_to_end_has_its_near_miss() {
        for (ends, goes_on) in [
            (
                "on(D,T+1) :- on(D,T), not last(T).",
                "on(D,T+1) :- on(D,T), not moved(D,T).",
            ),
            (
                "e(X,Y) :- n(X), n(Y), X < Y. r(Y,N+1) :- r(X,N), e(X,Y).",
                "e(X,Y) :- n(X), n(Y), X <= Y. r(Y,N+1) :- r(X,N), e(X,Y).",
            ),
            (
                "p(M) :- M = #max{ N : p(N), n(N) }.",
                "p(M) :- M = #max{ N+1 : p(N) }.",
            ),
            (
                "c(green,N-1) :- c(white,N).",
                "c(green,N-1) :- c(white,N). c(white,N) :- c(green,N).",
            ),
            (
                "d(N+1,s(T)) :- d(N,T), N < 3.",
                "d(N+1,s(T)) :- d(N,T), N > 3.",
            ),
            (
                "t(N,S+N) :- N > 0, t(N-1,S). t(4,10)?",
                "t(N,S+N) :- N > 0, t(N-1,S). t(N,10)?",
            ),
        ] {
            assert_eq!(run(&LINT, ends).findings(), "", "{ends}");
            assert_ne!(run(&LINT, goes_on).findings(), "", "{goes_on}");
        }
    }

    #[test]
    fn a_sum_along_an_input_is_trusted() {
        let linted = run(&LINT, "d(a,0). d(Y,D+W) :- d(X,D), e(X,Y,W).");
        assert_eq!(linted.findings(), "");
    }
}
