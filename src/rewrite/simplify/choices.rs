//! `1 { a : c; b } :- B.` becomes `{ a } :- B, c.`, `{ b } :- B.` and `:- B, not 1 { a : c; b }.`

use crate::nested::{Formula, NestedRule, formulas};
use crate::plain::{
    Aggregate, AggregateFunction, Atom, BinaryOperator, Choice, ChoiceElement, Element,
    FreshVariables, Head, Literal, Program, Reach, Rule, Sign, Simple, Term, Terms, Variable,
    count_literals,
};
use crate::text::Failure;

/// A choice without its body: each part still needs that.
pub struct SplitChoice {
    /// Each atom that may be chosen, and when. It computes nothing, and all variables are global.
    pub options: Vec<(Atom, Vec<Simple>)>,
    /// Holds when the bounds are broken.
    pub violation: Option<Aggregate>,
}

/// Afterwards each choice is that of one atom, without a condition or bounds.
pub fn split_choices(program: Program) -> Result<Program, Failure> {
    let has_choice = |rule: &Rule| matches!(rule.head, Head::Choice(_));
    program.rewrite_rules(has_choice, |rule, _| {
        Ok(split_rule(rule, |atom| Choice::of(atom.into()).into()))
    })
}

/// `choose` makes the head that chooses one atom.
pub fn split_rule(rule: Rule, mut choose: impl FnMut(Atom) -> Head) -> Vec<Rule> {
    let Head::Choice(choice) = &rule.head else {
        return vec![rule];
    };
    let split = split_choice(choice, &mut FreshVariables::for_rule(&rule));
    let mut rules = Vec::new();
    for (atom, condition) in split.options {
        let body = rule
            .body
            .iter()
            .cloned()
            .chain(condition.into_iter().map(Literal::from));
        rules.push(Rule::new(choose(atom), body.collect(), rule.origin));
    }
    if let Some(violation) = split.violation {
        let body = [rule.body, vec![violation.into()]].concat();
        rules.push(Rule::new(Head::FALSE, body, rule.origin));
    }
    rules
}

/// For a nested rule whose head is `choice`: a rule for each atom, and the body that breaks the bounds.
pub fn split_nested_choice(
    choice: &Choice,
    rule: &NestedRule,
) -> (Vec<NestedRule>, Option<Vec<Formula>>) {
    let split = split_choice(choice, &mut FreshVariables::for_rule(rule));
    let with_body = |more: Vec<Formula>| [rule.body.clone(), more].concat();
    let mut rules = Vec::new();
    for (atom, condition) in split.options {
        rules.push(rule.derive(Choice::of(atom.into()), with_body(formulas(condition))));
    }
    (
        rules,
        split
            .violation
            .map(|violation| with_body(vec![violation.into()])),
    )
}

pub fn split_choice(choice: &Choice, fresh: &mut FreshVariables) -> SplitChoice {
    // An undefined bound drops the whole instance of the rule.
    let mut bounds = choice.bounds.clone();
    bounds.replace_subterms(&mut |term| term.value().map(Term::Integer));
    let defined_bounds = fresh.lift(&mut bounds, Term::is_computed, Reach::Global);
    let mut options = Vec::new();
    for element in &choice.elements {
        let mut element = element.clone();
        if ignores_tuple(&element, choice) {
            element.tuple.clear();
        } else if !can_count(&element, choice) {
            continue;
        }
        element.each_variable_mut(&mut Variable::make_global);
        let Some(mut atom) = element.literal.as_positive_atom().cloned() else {
            continue;
        };
        let mut condition = element.condition;
        condition.extend(fresh.lift(&mut atom, Term::is_computed, Reach::Global));
        condition.extend(tuple_tests(element.tuple, choice, fresh));
        condition.extend(defined_bounds.iter().cloned());
        options.push((atom, condition));
    }
    let violation = (!choice.bounds.is_empty()).then(|| Aggregate {
        sign: Sign::Not,
        function: choice.function.unwrap_or(AggregateFunction::Count),
        bounds: choice.bounds.clone(),
        elements: counted_elements(choice, fresh),
        span: choice.span,
    });
    SplitChoice { options, violation }
}

/// Among several elements without bounds, clingo takes one without a condition for a plain choice.
fn ignores_tuple(element: &ChoiceElement, choice: &Choice) -> bool {
    choice.bounds.is_empty() && choice.elements.len() > 1 && element.condition.is_empty()
}

/// clingo drops an element without a weight where it needs the weights.
fn can_count(element: &ChoiceElement, choice: &Choice) -> bool {
    let needs_weight = choice
        .function
        .is_some_and(|function| function != AggregateFunction::Count);
    !needs_weight || !element.tuple.is_empty() || choice.is_sole_and_unbounded()
}

/// Equations that hold if the tuple has a value, and for a sum if its weight is a number.
fn tuple_tests(mut tuple: Vec<Term>, choice: &Choice, fresh: &mut FreshVariables) -> Vec<Simple> {
    let is_sum = matches!(
        choice.function,
        Some(AggregateFunction::Sum | AggregateFunction::SumPlus)
    );
    if let Some(weight) = tuple
        .first_mut()
        .filter(|weight| is_sum && weight.value().is_none())
    {
        *weight = Term::binary(
            BinaryOperator::Add,
            weight.clone(),
            Term::Integer(0),
            choice.span,
        );
    }
    fresh.lift(&mut tuple[..], Term::is_computed, Reach::Global)
}

fn counted_elements(choice: &Choice, fresh: &mut FreshVariables) -> Vec<Element> {
    let elements = choice.elements.clone();
    if choice.function.is_none() {
        return count_literals(elements, fresh, Reach::Local);
    }
    let counted = elements.into_iter().map(|element| Element {
        tuple: element.tuple,
        condition: [vec![element.literal], element.condition].concat(),
    });
    counted.collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::after;

    #[test]
    fn the_variables_of_a_condition_stay_apart_from_the_bodys() {
        assert_eq!(
            after(split_choices, "{ p(V) : q(V) } 1 :- 2 { q(V) }."),
            "{ p(V_1) } :- 2 <= #count{ V : q(V) }, q(V_1). \
             :- 2 <= #count{ V : q(V) }, not #count{ V_1 : p(V_1), q(V_1) } <= 1."
        );
    }

    #[test]
    fn an_element_without_a_weight_cannot_be_chosen() {
        assert_eq!(
            after(split_choices, "#sum{ X : p(X) : d(X) }."),
            "{ p(X_1) } :- d(X_1), V2 = X_1+0."
        );
    }
}
