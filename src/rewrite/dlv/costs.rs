//! Weak constraints. DLV counts each ground instance of one; ASP-Core-2 counts each distinct tuple.

use std::collections::BTreeMap;

use crate::analysis::Scopes;
use crate::nested::{Formula, NestedHead, NestedProgram, NestedRule};
use crate::plain::{
    Atom, BinaryOperator, Block, Cost, Counting, Directive, FreshVariables, Head, Literal, Name,
    Names, Predicate, Program, Reach, Relation, Rule, Simple, Statement, Term, VariableSet,
};
use crate::text::{Diagnostic, Failure, Span};

pub fn counts_instances(rule: &NestedRule) -> bool {
    let cost = rule.head.as_flat().and_then(Head::as_cost);
    cost.is_some_and(|cost| cost.counting == Counting::Instances)
}

/// The variables that tell the instances of a rule apart: those that its body always binds.
fn instance_variables(rule: &mut NestedRule) -> VariableSet {
    let mut fresh = FreshVariables::for_rule(rule);
    for part in rule
        .body
        .iter_mut()
        .filter(|part| part.as_positive_atom().is_some())
    {
        fresh.name_anonymous(part, Reach::Global, rule.origin);
    }
    Scopes::of(&rule.body).bound()
}

/// `:~ p(X). [1:2]` becomes `:~ p(X). [1@2,tag,X]`. No other constraint may have this `tag`.
pub fn count_tuples(rule: &mut NestedRule, tag: Name) {
    let variables = Term::variables(&instance_variables(rule));
    if let NestedHead::Flat(head) = &mut rule.head
        && let Some(cost) = head.as_cost_mut()
    {
        cost.counting = Counting::Tuples([vec![Term::Constant(tag)], variables].concat());
    }
}

/// Gives the nested body of a DLV weak constraint a label, so that two alternatives do not cost twice.
pub fn label_instances(program: NestedProgram) -> Result<NestedProgram, Failure> {
    program.rewrite_rules(
        |rule| counts_instances(rule) && !rule.is_flat(),
        |mut rule, namer| {
            namer.seed(&rule.to_string());
            let label = namer.label("cost", "", &instance_variables(&mut rule), rule.origin);
            let charge = rule.with_body(vec![Formula::from(label.clone())]);
            Ok(vec![rule.derive(label, rule.body.clone()), charge])
        },
    )
}

/// Collects the tuples of all weak constraints in predicates, whose instances DLV can count.
///
/// Files that are translated apart share those predicates. Each marks its own tuples, and counts only
/// those that no file with a lesser mark has too.
pub fn count_instances(mut program: Program) -> Result<Program, Failure> {
    let counts_tuples = |rule: &&Rule| {
        rule.head
            .as_cost()
            .is_some_and(|cost| cost.counting != Counting::Instances)
    };
    let Some(origin) = program.rules().find(counts_tuples).map(|rule| rule.origin) else {
        return Ok(program);
    };
    let raise = level_raise(&program);
    program.level_raise = raise;
    program.notes.push(raised_levels(raise, origin));
    program.notes.extend(level_past_max_int(&program));
    let mark = Term::Constant(
        program
            .names
            .fixed(&format!("aux_file_{}", program.fingerprint())),
    );
    let mut collected = BTreeMap::new();
    let mut program = program.rewrite_rules(
        |rule| rule.head.as_cost().is_some(),
        |mut rule, namer| {
            if let Some(cost) = rule.head.as_cost_mut() {
                let raised = Term::binary(
                    BinaryOperator::Add,
                    cost.level.clone(),
                    Term::Integer(raise),
                    rule.origin,
                );
                cost.level = raised.value().map_or(raised, Term::Integer);
                if let Counting::Tuples(tuple) = &cost.counting {
                    let name = namer.shared(&format!("aux_cost{}", tuple.len()));
                    let arguments = [
                        &[mark.clone(), cost.weight.clone(), cost.level.clone()],
                        &tuple[..],
                    ]
                    .concat();
                    let atom = Atom::new(name, arguments, rule.origin);
                    collected.entry(atom.predicate()).or_insert(rule.origin);
                    rule.head = atom.into();
                }
            }
            Ok(vec![rule])
        },
    )?;
    for (predicate, origin) in collected {
        let rules = counter(&predicate, &mark, &mut program.names, origin);
        program
            .statements
            .push(Statement::Rules(Block::new(rules, origin, false)));
    }
    Ok(program)
}

/// DLV's levels start at 1. The raise is the same in every file, unless a negative level needs more.
fn level_raise(program: &Program) -> i32 {
    let levels = program
        .rules()
        .filter_map(|rule| rule.head.as_cost()?.level.value());
    1i32.saturating_sub(levels.fold(0, i32::min))
}

fn raised_levels(raise: i32, origin: Span) -> Diagnostic {
    let message = format!("DLV's levels start at 1, so every level is raised by {raise}");
    if raise == 1 {
        let help = "a file whose weak constraints are all written `[w:l]` keeps its levels: translate it with this one";
        Diagnostic::note("levels-raised", message)
            .at(origin)
            .help(help)
    } else {
        let help =
            "a negative level needs that: translate all files with weak constraints in one run";
        Diagnostic::warning("levels-raised", message)
            .at(origin)
            .help(help)
    }
}

/// A level that is not constant is raised by DLV's own addition.
fn level_past_max_int(program: &Program) -> Option<Diagnostic> {
    program.max_int?;
    let computes_level = |rule: &&Rule| {
        rule.head
            .as_cost()
            .is_some_and(|cost| cost.level.value().is_none())
    };
    let origin = program.rules().find(computes_level)?.origin;
    let warning = Diagnostic::warning(
        "levels-raised",
        "a cost whose raised level passes `#maxint` is lost",
    );
    Some(warning.at(origin).help("keep the levels below `#maxint`"))
}

/// `:~ cost(mark,W,L,T), not counted(mark,W,L,T). [W:L]`, and the rule for `counted`.
fn counter(tuples: &Predicate, mark: &Term, names: &mut Names, origin: Span) -> Vec<Rule> {
    let anyones = Atom::open(tuples, origin);
    let [other_mark, weight, level] = [0, 1, 2].map(|place| anyones.arguments[place].clone());
    let mut own = anyones.clone();
    own.arguments_mut()[0] = mark.clone();
    let mut counted = own.clone();
    counted.name = names.shared(&format!("{}_elsewhere", tuples.name), origin);
    let comes_first = Simple::comparison(other_mark, Relation::Less, mark.clone(), origin);
    let cost = Directive::Cost(Cost {
        weight,
        level,
        counting: Counting::Instances,
    });
    let charged: Vec<Literal> = vec![own.into(), Simple::from(counted.clone()).negate().into()];
    vec![
        Rule::new(counted, vec![anyones.into(), comes_first.into()], origin),
        Rule::new(cost, charged, origin),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::Dialect;
    use crate::testing::{after, lines, program_in};

    #[test]
    fn tuples_are_collected_one_level_up() {
        assert_eq!(
            after(count_instances, ":~ p(X). [2@0,X]"),
            "aux_cost1(aux_file,2,1,X) :- p(X). \
             aux_cost1_elsewhere(aux_file,X2,X3,X4) :- aux_cost1(X1,X2,X3,X4), X1 < aux_file. \
             :~ aux_cost1(aux_file,X2,X3,X4), not aux_cost1_elsewhere(aux_file,X2,X3,X4). [X2:X3]"
        );
    }

    #[test]
    fn two_alternatives_cost_once() {
        let labelled =
            label_instances(program_in(Dialect::Dlv, ":~ p(X) v q(X,Y). [1:1]")).unwrap();
        assert_eq!(
            lines(labelled.rules()),
            "aux_cost(X) :- (p(X) v q(X,Y)). :~ aux_cost(X). [1:1]"
        );
    }
}
