//! Lets the output choose between a plan and its source rule, by a test on the facts that the grounder settles.
//!
//! ```text
//! size(…)  :- N = #count{ T : time(T) }, ….
//! pays     :- #sum{ S : size(S) } >= 40.
//! off      :- not pays.
//! :- needs(J,K), at(J,T), beyond(K,T), not off.
//! :- needs(J,K), at(J,T), at(K,U), T < U, not pays.
//! ```
//!
//! The plan's last rules never have more instances than the source. So it does no harm if each helper has fewer, and that
//! is what the test asks. Whichever way the test goes, the answer sets are the same. Both forms read it under `not`, so
//! that holds even if another file makes the test depend on the rule's own head.

use indexmap::IndexSet;

use super::catalog::{Catalog, HelperRole};
use super::context::{RuleContext, with_body};
use super::sizes::{DOUBLING, JoinCounter, Size, Tables};
use crate::plain::{
    Aggregate, AggregateFunction, Atom, Atoms, BinaryOperator, Bounds, Element, FreshVariables,
    Literal, Predicate, Reach, Relation, Rule, Sign, Term, Terms, Variable, VariableSet,
};
use crate::text::Span;

/// The source must have at least so many times the instances of a helper.
const MIN_LEAD: f64 = 2.4;
/// As a logarithm. Ranking takes only steps, so it may take twice as many as the source has instances.
const LEAD_OVER_RANKING: i32 = -DOUBLING;

#[derive(Clone, PartialEq)]
pub struct Switch {
    /// It holds where the values of the plan's chains are few enough to be listed. `pays` counts them.
    pub may_pay: Atom,
    pub pays: Atom,
}

impl Switch {
    /// `rules` are all that the plan needs. `None` if no test can tell whether it pays, or if it never does.
    pub fn new(source: &Rule, rules: &[Rule], context: &mut RuleContext) -> Option<Switch> {
        let views = Source::views(source, rules);
        let heads = rules.iter().flat_map(Atoms::derived_atoms);
        let mut costs = Vec::new();
        for helper in IndexSet::<Predicate>::from_iter(heads.map(Atom::predicate)) {
            costs.extend(costs_of(&helper, rules, context)?);
        }
        let lead = lead_over(&costs);
        let mut surpluses = Vec::new();
        for source in &views {
            for (work, size) in &costs {
                let mut surplus = source.size_beside(*work, context)?;
                surplus.scale(size, -1);
                surplus.constant -= if *work == Work::Ranking {
                    LEAD_OVER_RANKING
                } else {
                    lead
                };
                surpluses.push(surplus);
            }
        }
        let (late, early): (Vec<Size>, Vec<Size>) = strongest(surpluses)?
            .into_iter()
            .partition(|surplus| counts_a_chain(surplus, &context.catalog));

        // Each stage is looked at only if the one before has passed, and costs more.
        let mut passed = compare(None, &early, context);
        for part in Tables::of(&views[0].spelt_out, JoinCounter::Plain, context)?.doubtful_parts() {
            let body = Vec::from_iter([passed.into()].into_iter().chain(part).map(Literal::from));
            passed = context
                .define(HelperRole::Pays, |exists| vec![exists.rule([], &body[..])])
                .of([]);
        }
        let pays = match late[..] {
            [] => passed.clone(),
            _ => compare(Some(&passed), &late, context),
        };
        Some(Switch {
            may_pay: passed,
            pays,
        })
    }

    /// The test under which a helper is needed. `None` for those that the tests need.
    pub fn guard_of(&self, role: HelperRole) -> Option<&Atom> {
        match role {
            HelperRole::Bound | HelperRole::Value | HelperRole::After | HelperRole::End => {
                Some(&self.may_pay)
            }
            HelperRole::Part
            | HelperRole::Member
            | HelperRole::Key
            | HelperRole::Rank
            | HelperRole::Next
            | HelperRole::Beyond
            | HelperRole::Exception => Some(&self.pays),
            HelperRole::Shadow
            | HelperRole::Power
            | HelperRole::Size
            | HelperRole::Large
            | HelperRole::Pays
            | HelperRole::Off
            | HelperRole::Closed(_) => None,
        }
    }
}

/// What a helper does.
#[derive(Clone, Copy, PartialEq)]
enum Work {
    Join,
    /// It looks for exceptions, which takes steps and leaves no rules.
    Search,
    /// For each key, it runs through all values.
    Chain,
    /// It compares all ends of runs in pairs.
    Ranking,
}

/// The source rule, as its size is taken.
struct Source<'a> {
    rule: &'a Rule,
    /// The `#min` or `#max` that the plan has replaced.
    extreme: Option<&'a Aggregate>,
    /// With the condition of that aggregate in the body.
    spelt_out: Rule,
    weight: VariableSet,
}

impl<'a> Source<'a> {
    /// One for each aggregate that the plan has replaced, or else just the rule.
    fn views(rule: &'a Rule, plan: &[Rule]) -> Vec<Source<'a>> {
        let mut views = Vec::new();
        for literal in &rule.body {
            if let Literal::Aggregate(aggregate) = literal
                && matches!(
                    aggregate.function,
                    AggregateFunction::Min | AggregateFunction::Max
                )
                && !plan.iter().any(|rule| rule.body.contains(literal))
                && let Some(mut element) = aggregate.elements.first().cloned()
            {
                element.each_variable_mut(&mut Variable::make_global);
                let condition = Vec::from_iter(element.condition.into_iter().map(Literal::from));
                views.push(Source {
                    rule,
                    extreme: Some(aggregate),
                    spelt_out: with_body(rule, &[&rule.body, &condition]),
                    weight: element.tuple.variables(),
                });
            }
        }
        if views.is_empty() {
            views.push(Source {
                rule,
                extreme: None,
                spelt_out: rule.clone(),
                weight: VariableSet::default(),
            });
        }
        views
    }

    /// The part of its cost that the work saves.
    fn size_beside(&self, work: Work, context: &mut RuleContext) -> Option<Size> {
        match (work, self.extreme) {
            (Work::Chain | Work::Ranking, Some(extreme)) => self.size_of_extreme(extreme, context),
            (Work::Ranking, None) => {
                Some(Tables::of(self.rule, JoinCounter::Projecting, context)?.instances(context))
            }
            _ => Some(Tables::of(&self.spelt_out, JoinCounter::Plain, context)?.instances(context)),
        }
    }

    /// For each key, the aggregate lists its weights once for each bound. In an assignment, each weight is a bound.
    fn size_of_extreme(&self, extreme: &Aggregate, context: &mut RuleContext) -> Option<Size> {
        let (keys, bound) = (extreme.elements.globals(), extreme.bounds.variables());
        let (others, condition) = self.spelt_out.body.split_at(self.rule.body.len());
        let others = Vec::from_iter(others.iter().filter(|it| it.as_simple().is_some()).cloned());
        let is_assignment = !bound.is_subset(&context.bound_by(&others));
        let head = Atom::new(
            "extreme".into(),
            Term::variables(&(&(&keys | &bound) | &self.weight)),
            self.rule.origin,
        );
        let mut tables_of = |body: &[Literal]| {
            Tables::of(
                &Rule::new(head.clone(), body.to_vec(), self.rule.origin),
                JoinCounter::Plain,
                context,
            )
        };
        let (asking, listing) = (tables_of(&others)?, tables_of(condition)?);

        let mut weights = listing.values(&(&keys | &self.weight), context);
        weights.scale(&listing.values(&keys, context), -1);
        let mut size = asking.values(&(&keys | &bound), context);
        size.scale(&weights, if is_assignment { 2 } else { 1 });
        Some(size)
    }
}

/// What the helper may cost. The helpers that are left out cost no more than these.
fn costs_of(
    helper: &Predicate,
    plan: &[Rule],
    context: &mut RuleContext,
) -> Option<Vec<(Work, Size)>> {
    let entry = context.catalog.get(helper);
    let Some(own) = &entry.helper else {
        return Some(Vec::new());
    };
    let mut costs = Vec::new();
    match own.role {
        HelperRole::Beyond => {
            let links = &entry.derivations[0];
            let links = Rule::new(links.atom.clone(), links.body.clone(), context.origin);
            let tables = Tables::of(&links, JoinCounter::Plain, context)?;
            costs.push((Work::Chain, tables.values(&links.head.globals(), context)));
        }
        HelperRole::Rank => {
            let ends = Tables::of(&own.rules[0].clone(), JoinCounter::Plain, context)?;
            let mut pairs = Size::default();
            pairs.scale(&ends.instances(context), 2);
            costs.push((Work::Ranking, pairs));
        }
        _ => {
            let work = if own.role == HelperRole::Exception {
                Work::Search
            } else {
                Work::Join
            };
            let joins = match own.role {
                HelperRole::Part => joins_of_part(helper, plan, &context.catalog),
                _ => own.joins(),
            };
            for join in joins {
                let tables = Tables::of(&join, JoinCounter::Plain, context)?;
                // The tables spell a chain out as the pairs that it has saved.
                let size = if reads(&join, HelperRole::Beyond, &context.catalog) {
                    tables.values(&join.globals(), context)
                } else {
                    tables.instances(context)
                };
                costs.push((work, size));
            }
        }
    }
    Some(costs)
}

/// Its rules as the plan has improved them. Those for exceptions are left out: they have no instance unless a value is near
/// the ends of the integers, or a fact stands in for a guess.
fn joins_of_part(part: &Predicate, plan: &[Rule], catalog: &Catalog) -> Vec<Rule> {
    let is_own = |rule: &&Rule| {
        rule.head
            .as_atom()
            .is_some_and(|head| head.predicate() == *part)
    };
    let mut joins = Vec::from_iter(plan.iter().filter(is_own).cloned());
    joins.retain(|rule| !reads(rule, HelperRole::Exception, catalog));
    joins
}

fn reads(rule: &Rule, role: HelperRole, catalog: &Catalog) -> bool {
    let mut atoms = rule.body.iter().filter_map(Literal::as_positive_atom);
    atoms.any(|atom| catalog.role(&atom.predicate()) == Some(role))
}

/// How many times as large as each helper the source must be, as a logarithm. Seldom are all helpers the largest.
fn lead_over(costs: &[(Work, Size)]) -> i32 {
    let large = costs.iter().filter(|(work, _)| *work != Work::Search);
    let times = (0.6 * large.count() as f64).max(MIN_LEAD);
    (f64::from(DOUBLING) * times.log2()) as i32
}

/// Leaves out those that are not below 0 unless another one is. `None` if one always is.
fn strongest(surpluses: Vec<Size>) -> Option<Vec<Size>> {
    let is_never_negative =
        |size: &Size| size.constant >= 0 && size.measures.values().all(|&factor| factor > 0);
    let follows = |weak: &Size, strong: &Size| {
        let mut difference = weak.clone();
        difference.scale(strong, -1);
        is_never_negative(&difference)
    };
    let mut kept: Vec<Size> = Vec::new();
    for surplus in surpluses {
        if surplus.constant < 0 && surplus.measures.values().all(|&factor| factor < 0) {
            return None;
        }
        if !is_never_negative(&surplus) && !kept.iter().any(|strong| follows(&surplus, strong)) {
            kept.retain(|weak| !follows(weak, &surplus));
            kept.push(surplus);
        }
    }
    Some(kept)
}

fn counts_a_chain(size: &Size, catalog: &Catalog) -> bool {
    let helpers = size
        .measures
        .keys()
        .filter_map(|measure| catalog.helper(&measure.predicate(1)));
    let mut atoms = helpers
        .flat_map(|helper| &helper.rules)
        .flat_map(Atoms::atoms);
    atoms.any(|(atom, _)| {
        matches!(
            catalog.role(&atom.predicate()),
            Some(HelperRole::Value | HelperRole::End)
        )
    })
}

/// An atom that holds where the stage before has passed, and no surplus is below 0.
fn compare(before: Option<&Atom>, surpluses: &[Size], context: &mut RuleContext) -> Atom {
    let mut body = Vec::from_iter(before.cloned().map(Literal::from));
    let mut fresh = FreshVariables::default();
    for surplus in surpluses {
        body.push(is_not_negative(surplus, &mut fresh, context.origin));
    }
    context
        .define(HelperRole::Pays, |pays| vec![pays.rule([], &body[..])])
        .of([])
}

/// A sum, not a join of the measures: where another file guesses an input, each measure has many values.
fn is_not_negative(size: &Size, fresh: &mut FreshVariables, origin: Span) -> Literal {
    let mut elements = Vec::new();
    for (place, (measure, &factor)) in (1..).zip(&size.measures) {
        let logarithm = Term::from(fresh.generated(Reach::Local, origin));
        let weight = match factor {
            1 => logarithm.clone(),
            _ => Term::binary(
                BinaryOperator::Multiply,
                Term::Integer(factor),
                logarithm.clone(),
                origin,
            ),
        };
        elements.push(Element {
            tuple: vec![weight, Term::Integer(place)],
            condition: vec![measure.of([logarithm]).into()],
        });
    }
    Literal::from(Aggregate {
        sign: Sign::Positive,
        function: AggregateFunction::Sum,
        bounds: Bounds::only(Relation::GreaterOrEqual, Term::Integer(-size.constant)),
        elements,
        span: origin,
    })
}
