//! Puts a sum straight into the objective, instead of one atom for each value that it can take.
//!
//! ```text
//! total(S) :- S = #sum{ P,I : buy(I,P) }.      :~ buy(I,P). [P@0,aux_sum,I]
//! :~ total(S). [S@0]
//! ```
//!
//! The hidden predicate has just that rule, or the aggregate stands in the weak constraint itself. Only the weight
//! uses the sum. Equal tuples cost once, so the tuple must tell apart the aggregate's instances, and no other cost may
//! have a tuple like it.

use rustc_hash::FxHashMap;

use crate::analysis::{Given, Surface, is_safe};
use crate::optimize::catalog::DerivingRule;
use crate::optimize::instances::instance;
use crate::plain::{
    Aggregate, AggregateFunction, Atoms, Cost, Counting, Directive, FreshVariables, Literal, Names,
    Predicate, Program, Rule, Simple, Term, Terms, UnaryOperator, Variable,
};

/// Each cost is compared with all others.
const MAX_COSTS: usize = 300;

pub fn inline_sums(mut program: Program) -> Program {
    let costs = Vec::from_iter(
        program
            .rules()
            .filter_map(|rule| rule.head.as_cost())
            .cloned(),
    );
    if costs.is_empty() || costs.len() > MAX_COSTS {
        return program;
    }
    let (surface, definitions) = (Surface::of(&program), only_definitions(&program));
    let mut names = std::mem::take(&mut program.names);
    program.improve_rules("pays the parts of the sum one by one", |rule| {
        let cost = rule.head.as_cost()?;
        // It may coincide with itself.
        let is_alone = costs
            .iter()
            .filter(|other| may_coincide(cost, other))
            .count()
            == 1;
        is_alone.then(|| inlined(rule, &definitions, &surface, &mut names))?
    });
    program.names = names;
    program
}

/// `None` for a predicate that has several rules, or one that must stay.
type Definitions = FxHashMap<Predicate, Option<Rule>>;

fn only_definitions(program: &Program) -> Definitions {
    let mut definitions = Definitions::default();
    for (rule, may_change) in program.rules_with_freedom() {
        for head in rule.derived_atoms() {
            let entry = definitions.entry(head.predicate());
            entry
                .and_modify(|only| *only = None)
                .or_insert_with(|| may_change.then(|| rule.clone()));
        }
    }
    definitions
}

fn inlined(
    rule: &Rule,
    definitions: &Definitions,
    surface: &Surface,
    names: &mut Names,
) -> Option<Vec<Rule>> {
    let unfolded =
        (0..rule.body.len()).filter_map(|place| unfolded(rule, place, definitions, surface));
    let rules = [rule.clone()]
        .into_iter()
        .chain(unfolded)
        .find_map(|rule| by_elements(&rule, names))?;
    rules
        .iter()
        .all(|rule| is_safe(&rule.clone().into(), Given::Nothing))
        .then_some(rules)
}

fn may_coincide(first: &Cost, second: &Cost) -> bool {
    let differ = |first: &Term, second: &Term| {
        first
            .value()
            .zip(second.value())
            .is_some_and(|(first, second)| first != second)
    };
    match (&first.counting, &second.counting) {
        (Counting::Tuples(own), Counting::Tuples(other)) => {
            own.len() == other.len()
                && !differ(&first.level, &second.level)
                && !own.iter().zip(other).any(|(own, other)| differ(own, other))
        }
        _ => true,
    }
}

/// The rule with the atom at `place` replaced by the body of its only rule.
fn unfolded(
    rule: &Rule,
    place: usize,
    definitions: &Definitions,
    surface: &Surface,
) -> Option<Rule> {
    let atom = rule.body[place]
        .as_positive_atom()
        .filter(|atom| atom.is_single_valued())?;
    let predicate = atom.predicate();
    let definition = definitions.get(&predicate)?.as_ref()?;
    let head = definition.head.as_atom().filter(|head| {
        head.is_total() && surface.is_hidden(&predicate) && !surface.is_stated(&predicate)
    })?;
    let derivation = DerivingRule {
        atom: head.clone(),
        body: definition.body.clone(),
    };
    let body = instance(&derivation, atom, &mut FreshVariables::for_rule(rule));
    let mut unfolded = rule.clone();
    unfolded.body.splice(place..=place, body);
    Some(unfolded)
}

/// The aggregate of `sum = #sum{ … }` or `sum = #count{ … }`.
fn assigning<'a>(literal: &'a Literal, sum: &Variable) -> Option<&'a Aggregate> {
    let (variable, aggregate) = literal.as_assignment()?;
    let adds_up = matches!(
        aggregate.function,
        AggregateFunction::Sum | AggregateFunction::Count
    );
    (adds_up && variable == sum).then_some(aggregate)
}

fn by_elements(rule: &Rule, names: &mut Names) -> Option<Vec<Rule>> {
    let Cost {
        weight,
        level,
        counting: Counting::Tuples(tuple),
    } = rule.head.as_cost()?
    else {
        return None;
    };
    let sum = match weight {
        Term::Unary(UnaryOperator::Minus, operand, _) => operand.as_variable()?,
        _ => weight.as_variable()?,
    };
    let (place, aggregate) =
        (0..rule.body.len()).find_map(|place| Some((place, assigning(&rule.body[place], sum)?)))?;
    let rest = [&rule.body[..place], &rule.body[place + 1..]].concat();
    let mut tuple = tuple.clone();
    tuple.retain(|term| term.as_variable() != Some(sum));
    let is_told_apart = aggregate.elements.globals().iter().all(|variable| {
        tuple
            .iter()
            .any(|term| term.as_variable() == Some(variable))
    });
    let is_used_elsewhere = rest.variables().contains(sum)
        || tuple.variables().contains(sum)
        || level.variables().contains(sum);
    if !is_told_apart || is_used_elsewhere || !tuple.is_single_valued() || !level.is_single_valued()
    {
        return None;
    }
    tuple.insert(0, Term::Constant(names.unique("aux_sum", rule.origin)));
    let paying = |amount: Term, further: &[Term], condition: &[Simple]| {
        let mut weight = weight.clone();
        weight.substitute(|_| Some(amount.clone()));
        let cost = Cost {
            weight,
            level: level.clone(),
            counting: Counting::Tuples([&tuple[..], further].concat()),
        };
        Rule::new(
            Directive::Cost(cost),
            rest.iter()
                .cloned()
                .chain(condition.iter().cloned().map(Literal::from))
                .collect(),
            rule.origin,
        )
    };
    // This one keeps the level where the sum has no element.
    let mut rules = vec![paying(Term::Integer(0), &[], &[])];
    for element in &aggregate.elements {
        let mut element = element.clone();
        element.each_variable_mut(&mut Variable::make_global);
        rules.push(match element.tuple.split_first() {
            _ if aggregate.function == AggregateFunction::Count => {
                paying(Term::Integer(1), &element.tuple, &element.condition)
            }
            Some((amount, further)) => paying(amount.clone(), further, &element.condition),
            None => continue,
        });
    }
    Some(rules)
}

#[cfg(test)]
mod tests {
    use crate::optimize::testing::as_whole_program;

    #[test]
    fn sums_by_groups_are_inlined_only_if_equal_ones_count_apart() {
        let sums = "{ b(1,1) }. t(G,S) :- g(G), S = #sum{ P : b(G,P) }. #show. ";
        assert_eq!(
            as_whole_program(&format!("{sums}:~ t(G,S). [S,G]")),
            "{ b(1,1) }. :~ g(G). [0@0,aux_sum,G] :~ g(G), b(G,P_1). [P_1@0,aux_sum,G]"
        );
        assert!(!as_whole_program(&format!("{sums}:~ t(G,S). [S]")).contains("aux_sum"));
    }
}
