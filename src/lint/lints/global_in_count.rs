use crate::analysis::AtMostOne;
use crate::lint::context::Context;
use crate::lint::definition::Lint;
use crate::lint::tuples::{Collected, check_elements};
use crate::nested::NestedRule;
use crate::plain::{
    AggregateFunction, Atom, Head, Literal, Simple, Term, Terms, Variable, VariableSet,
};
use crate::syntax::Rule;
use crate::text::Diagnostic;

pub const LINT: Lint = Lint {
    name: "global-in-count",
    is_default: true,
    summary: "An aggregate or a bounded choice that has only variables that the rest of the rule binds.",
    reason: "Each instance of the rule has one value for them, so there is one element at most: nothing is counted, added up or \
        chosen from. The lint also finds a global variable that should tell weights apart, or that a choice has in two places.",
    example: "word(1..3).\nsize(V,S) :- word(V), S = #count{ V : word(V) }.",
    check,
};

fn check(context: &Context) -> Vec<Diagnostic> {
    // Bare braces count too, but `{ p(X) } 0` is an idiom for `not p(X)`.
    let is_written = |element: &Collected| context.sources.slice(element.span).contains('#');
    let mut findings = check_elements(context, |element, rule| {
        collects_one(element)
            .or_else(|| adds_up_one_key(element, rule))
            .filter(|_| is_written(element))
    });
    let is_whole = |rule: &&Rule| context.normal_form(rule).len() == 1;
    let rules = context
        .rules()
        .filter(is_whole)
        .flat_map(|rule| context.normal_form(rule));
    findings.extend(rules.filter_map(|rule| {
        chooses_from_one(rule)
            .or_else(|| repeats_a_global(rule))
            .or_else(|| lacks_a_condition(rule))
    }));
    findings
}

fn collects_one(element: &Collected) -> Option<Diagnostic> {
    let variables: VariableSet = element
        .tuple
        .iter()
        .flat_map(|term| term.variables())
        .collect();
    let is_one_tuple = element.is_alone
        && element.tuple.iter().all(|term| term.is_total())
        && variables.iter().all(Variable::is_global);
    (is_one_tuple && !variables.is_empty()).then_some(())?;
    // `#sum{ W : on(X) }` is a way to say "W if it is on".
    let is_listed = element
        .sources
        .iter()
        .any(|atom| !atom.variables().is_disjoint(&variables));
    let (effect, aim) = match element.function? {
        AggregateFunction::Count => ("this count is at most 1", "count"),
        _ if !is_listed => return None,
        AggregateFunction::Sum | AggregateFunction::SumPlus => ("nothing is added up", "add up"),
        AggregateFunction::Min | AggregateFunction::Max => {
            ("there is only one value to pick", "compare")
        }
        _ => return None,
    };
    let listed = VariableSet::from_iter(element.sources.iter().flat_map(|atom| atom.variables()));
    let mut finding = finding(&Vec::from_iter(&variables), effect, aim)?.at(element.span);
    if !variables.is_subset(&listed) {
        finding.help = vec![format!(
            "to {aim} the values, move the atoms that give them into the braces"
        )];
    }
    Some(finding)
}

/// As in `:- in(P), #sum{ W,P : in(P), weight(P,W) } > 9.`, where `P` is meant to tell the weights apart.
fn adds_up_one_key(element: &Collected, rule: &NestedRule) -> Option<Diagnostic> {
    element.weight().filter(|weight| {
        element.is_alone && element.function.is_some() && weight.globals().is_empty()
    })?;
    let keys: Vec<&Variable> = element.tuple[1..]
        .iter()
        .map(|term| term.as_variable())
        .collect::<Option<_>>()?;
    // With `part(P)` outside and `in(P,I)` inside, it is one sum for each part.
    let is_listed = |key: &Variable| {
        let outside = rule
            .ungrouped_literals()
            .filter_map(Literal::as_positive_atom)
            .filter(|atom| atom.variables().contains(key));
        let outside = Vec::from_iter(outside.map(Atom::predicate));
        element
            .sources
            .iter()
            .any(|atom| atom.variables().contains(key) && outside.contains(&atom.predicate()))
    };
    (!keys.is_empty() && keys.iter().all(|key| key.is_global() && is_listed(key))).then_some(())?;
    Some(finding(&keys, "the sum is over one value of it", "add up over")?.at(element.span))
}

/// As in `{ likes(P,P,D) : pet(P), drink(D) } = 1 :- person(P).`, where the condition lists values for a variable that has one.
fn repeats_a_global(rule: &NestedRule) -> Option<Diagnostic> {
    let Some(Head::Choice(choice)) = rule.head.as_flat() else {
        return None;
    };
    for element in &choice.elements {
        let chosen = &element.literal.as_atom()?.arguments;
        for atom in element
            .condition
            .iter()
            .filter_map(Simple::as_positive_atom)
        {
            if let [term @ Term::Variable(variable)] = &atom.arguments[..]
                && variable.is_global()
                && chosen.iter().filter(|it| *it == term).count() > 1
            {
                return Some(
                    finding(
                        &[variable],
                        "this lists no values to choose from",
                        "choose among",
                    )?
                    .at(atom.span),
                );
            }
        }
    }
    None
}

fn chooses_from_one(rule: &NestedRule) -> Option<Diagnostic> {
    let Some(Head::Choice(choice)) = rule.head.as_flat() else {
        return None;
    };
    let [element] = &choice.elements[..] else {
        return None;
    };
    let chosen = element.literal.variables();
    if choice.bounds.is_empty()
        || !element.literal.is_single_valued()
        || !chosen.iter().all(Variable::is_global)
    {
        return None;
    }
    let listed = element.condition.variables();
    let variable = chosen.iter().rev().find(|it| listed.contains(*it))?;
    Some(
        finding(
            &[variable],
            "this choice has one element at most",
            "choose among",
        )?
        .at(choice.span),
    )
}

/// As in `1 { duty(D,P) } 1 :- day(D), person(P).`, where an atom of the body belongs in the braces.
fn lacks_a_condition(rule: &NestedRule) -> Option<Diagnostic> {
    let Some(Head::Choice(choice)) = rule.head.as_flat() else {
        return None;
    };
    let [element] = &choice.elements[..] else {
        return None;
    };
    let chosen = element.literal.variables();
    let lists_one = |literal: &Literal| {
        let argument = literal.as_positive_atom().map(|atom| &atom.arguments[..]);
        matches!(argument, Some([Term::Variable(it)]) if chosen.contains(it))
    };
    let is_of_one = element.condition.is_empty()
        && element.literal.is_single_valued()
        && chosen.iter().all(Variable::is_global);
    let is_exact = AtMostOne::in_rule(rule.head.as_flat()?, &[])
        .iter()
        .any(|it| it.is_exact);
    (is_of_one && is_exact && chosen.len() > 1 && rule.body_literals().all(lists_one))
        .then_some(())?;
    let finding =
        LINT.finding("all its variables are global, so this choice makes each of these atoms true");
    Some(
        finding.at(choice.span).help(
            "move the atom that lists the values to choose among into the braces, after a `:`",
        ),
    )
}

fn finding(variables: &[&Variable], effect: &str, aim: &str) -> Option<Diagnostic> {
    let names = Vec::from_iter(
        variables
            .iter()
            .filter_map(|it| Some(format!("`{}`", it.written()?))),
    );
    let (is, its) = match names.len() {
        0 => return None,
        1 => ("is", "its"),
        _ => ("are", "their"),
    };
    let names = names.join(" and ");
    let finding = LINT.finding(format!("{names} {is} global, so {effect}"));
    Some(finding.help(format!(
        "to {aim} {its} values, rename the {names} inside the braces"
    )))
}
