//! `h :- p(L), #member(X,L).` becomes `ask(L) :- p(L).` and `h :- p(L), member(X,L).`, with rules for `member`.
//!
//! Wherever the rest of the body holds, the call has been asked for and has its true value.

use std::cell::LazyCell;

use super::library::{Evaluation, Library, PrivateCopy};
use super::support::CallBinders;
use crate::analysis::{Given, is_safe};
use crate::nested::{NestedProgram, NestedRule, distribute};
use crate::plain::{
    Atom, Builtin, Declaration, ElementParts, Head, ListBuiltin, Literal, Namer, Program, Rule,
    Sign, Simple, Statement, Term, Terms, Variable, VariableSet,
};
use crate::text::{Failure, Span};

pub fn compile_for_grounding(program: Program) -> Result<Program, Failure> {
    compile(program, Evaluation::Grounding)
}

pub fn compile_for_top_down(program: Program) -> Result<Program, Failure> {
    compile(program, Evaluation::TopDown)
}

/// For rules that may be nested or unsafe.
pub fn compile_nested(program: NestedProgram) -> Result<NestedProgram, Failure> {
    let applies = |rule: &NestedRule| {
        rule.body_literals().any(has_call) || rule.head.as_flat().is_some_and(head_has_call)
    };
    let [for_grounding, for_top_down] = [Evaluation::Grounding, Evaluation::TopDown]
        .map(|evaluation| LazyCell::new(move || Library::new(evaluation)));
    program.rewrite_rules(applies, |rule, namer| {
        let library: &Library = if is_safe(&rule, Given::Nothing) {
            &for_grounding
        } else {
            &for_top_down
        };
        let rules = distribute(&rule)?.into_iter();
        Ok(rules
            .flat_map(|rule| without_calls(rule, library, namer))
            .map(NestedRule::from)
            .collect())
    })
}

/// DLV has the built-ins only from its library.
pub fn include_library(mut program: Program) -> Result<Program, Failure> {
    if program.rules().any(rule_has_call) {
        program.statements.insert(
            0,
            Statement::Declaration(Declaration::ListLibrary, Span::default()),
        );
    }
    Ok(program)
}

fn compile(program: Program, evaluation: Evaluation) -> Result<Program, Failure> {
    if !program.rules().any(rule_has_call) {
        return Ok(program);
    }
    let library = Library::new(evaluation);
    program.rewrite_rules(rule_has_call, |rule, namer| {
        Ok(without_calls(rule, &library, namer))
    })
}

fn is_call(simple: &Simple) -> bool {
    simple.as_list_call().is_some()
}

fn has_call(literal: &Literal) -> bool {
    match literal {
        Literal::Simple(simple) => is_call(simple),
        _ => literal.simple_literals().into_iter().any(is_call),
    }
}

fn head_has_call(head: &Head) -> bool {
    head.conditions().into_iter().flatten().any(is_call)
}

fn rule_has_call(rule: &Rule) -> bool {
    rule.body.iter().any(has_call) || head_has_call(&rule.head)
}

/// The variables that must have values before the literal's calls can be made.
fn needs(literal: &Literal) -> VariableSet {
    match (literal, literal.as_simple().and_then(Simple::as_list_call)) {
        (_, Some((builtin, arguments))) if literal.sign() == Sign::Positive => {
            Builtin::List(builtin).split(arguments).0.variables()
        }
        (Literal::Simple(simple), _) => simple.variables(),
        (Literal::Aggregate(aggregate), _) => aggregate.elements.globals(),
        _ => literal.globals(),
    }
}

fn without_calls(mut rule: Rule, library: &Library, namer: &mut Namer) -> Vec<Rule> {
    namer.seed(&format!("lists {rule}"));
    if library.evaluation == Evaluation::TopDown {
        rule.body = with_calls_in_order(rule.body);
    }
    let mut replacer = Replacer {
        library,
        namer,
        origin: rule.origin,
        call_count: 0,
        rules: Vec::new(),
    };
    replacer.conjunction(&mut rule.body, &[]);
    for element in rule.head.elements_mut() {
        replacer.element(element, &rule.body);
    }
    [vec![rule], replacer.rules].concat()
}

/// Tabling reads a body from left to right, so a call goes behind the literals that give it its arguments.
fn with_calls_in_order(mut pending: Vec<Literal>) -> Vec<Literal> {
    let gives = |literal: &Literal| match literal.sign() {
        Sign::Positive if has_call(literal) => &literal.variables() - &needs(literal),
        Sign::Positive => literal.variables(),
        Sign::Not | Sign::NotNot => VariableSet::default(),
    };
    let mut ordered = Vec::new();
    while !pending.is_empty() {
        let to_come: VariableSet = pending.iter().flat_map(gives).collect();
        let missing = &to_come - &ordered.iter().flat_map(gives).collect::<VariableSet>();
        let is_ready =
            |literal: &Literal| !has_call(literal) || needs(literal).is_disjoint(&missing);
        ordered.push(pending.remove(pending.iter().position(is_ready).unwrap_or(0)));
    }
    ordered
}

struct Replacer<'a, 'n> {
    library: &'a Library,
    namer: &'a mut Namer<'n>,
    origin: Span,
    call_count: usize,
    rules: Vec<Rule>,
}

impl Replacer<'_, '_> {
    /// Replaces the calls in an order in which each has its arguments. `outer` holds wherever `literals` are read.
    fn conjunction(&mut self, literals: &mut [Literal], outer: &[Literal]) {
        while let Some(first) = literals.iter().position(has_call) {
            let done: Vec<Literal> = literals
                .iter()
                .filter(|literal| !has_call(literal))
                .cloned()
                .collect();
            let bound = CallBinders::of(done.iter().chain(outer)).bound;
            let is_ready =
                |literal: &Literal| has_call(literal) && needs(literal).is_subset(&bound);
            let place = literals.iter().position(is_ready).unwrap_or(first);
            match &mut literals[place] {
                Literal::Simple(simple) => self.call(simple, &done, outer),
                other => other
                    .elements_mut()
                    .into_iter()
                    .for_each(|element| self.element(element, &done)),
            }
        }
    }

    fn element(&mut self, element: ElementParts, body: &[Literal]) {
        let mut condition: Vec<Literal> = element.condition.drain(..).map(Literal::from).collect();
        self.conjunction(&mut condition, body);
        for conclusion in element.literals {
            self.call(conclusion, &condition, body);
        }
        element
            .condition
            .extend(condition.iter().filter_map(Literal::as_simple).cloned());
    }

    fn call(&mut self, literal: &mut Simple, beside: &[Literal], outer: &[Literal]) {
        let Some((builtin, arguments)) = literal.as_list_call() else {
            return;
        };
        let (is_negative, span) = (literal.sign() == Sign::Not, literal.span);
        if *builtin == ListBuiltin::LIST
            && let [items @ .., list] = arguments
        {
            let equation =
                Simple::equality(list.clone(), Term::list(items.to_vec(), None, span), span);
            *literal = if is_negative {
                equation.negate()
            } else {
                equation
            };
            return;
        }
        let name = builtin
            .keyword
            .replace('#', if is_negative { "no_" } else { "" });
        let atom = Atom::new(name.into(), arguments, span);
        let is_given = (0..arguments.len())
            .map(|place| is_negative || builtin.is_input(place, arguments.len()));
        self.call_count += 1;
        let mut copy = PrivateCopy::new(self.library, self.namer, self.call_count, span);
        let mut ask = copy.ask(&atom, is_given.collect());
        if self.library.evaluation == Evaluation::Grounding {
            let given = ask.variables();
            let mut support = CallBinders::of(beside);
            if !given.is_subset(&support.bound) {
                support = CallBinders::of(beside.iter().chain(outer));
            }
            ask.each_variable_mut(&mut Variable::make_global);
            self.rules
                .push(Rule::new(ask, support.body_for(given), self.origin));
        }
        *literal = copy.own(&atom).into();
        self.rules.extend(copy.into_rules(self.origin));
    }
}
