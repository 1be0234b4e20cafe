//! The source's nested rules with compiled literals.

use rustc_hash::FxHashMap;

use crate::ground::{Call, Compiler, Conclusion, Database, Goal};
use crate::nested::{Formula, NestedHead, NestedRule, formulas};
use crate::plain::{Atom, Conditional, Directive, Head, Literal, Sign, Simple, Terms, Variable};
use crate::rewrite::split_nested_choice;
use crate::store::Expression;
use crate::text::{Diagnostic, Span};

pub struct SourceRule {
    pub head: SourceHead,
    pub body: NestedBody,
    pub slot_count: usize,
    pub span: Span,
}

pub enum SourceHead {
    Formula(HeadPart),
    /// The atom and its value.
    External(Call, Expression),
    /// The weight, the level, and the rest of the tuple.
    Cost(Vec<Expression>),
    Edge(Vec<Expression>),
}

pub enum HeadPart {
    /// The atom for all values that the equations give its computed arguments.
    Atom(Call, NestedBody),
    Choice(Call),
    And(Vec<HeadPart>),
    Or(Vec<HeadPart>),
    /// A literal that is no atom: no instance of this, its opposite, holds.
    Unless(NestedBody),
    /// `conclusion : condition`
    Conditional(Box<HeadPart>, NestedBody),
}

/// A conjunction.
#[derive(Default)]
pub struct NestedBody {
    pub goals: Vec<Goal>,
    pub disjunctions: Vec<Disjunction>,
    /// The conditional literals. They bind nothing.
    pub implications: Vec<Implication>,
}

/// In each case of the condition, some instance of one of the conclusions holds.
pub struct Implication {
    pub condition: NestedBody,
    pub conclusions: Vec<NestedBody>,
    /// The slots of the rule that it reads.
    pub inputs: Vec<usize>,
}

pub struct Disjunction {
    pub alternatives: Vec<NestedBody>,
    /// The slots that also occur outside it. The others mean "for some value".
    pub shared: Vec<usize>,
}

/// The rule with a choice taken apart into single atoms and a constraint. A directive that cannot change the
/// answer sets gives no rule.
pub fn with_single_choices(rule: &NestedRule) -> Vec<NestedRule> {
    let choice = match &rule.head {
        NestedHead::Flat(Head::Choice(choice)) => choice,
        NestedHead::Flat(Head::Directive(directive))
            if matches!(
                **directive,
                Directive::Show(_) | Directive::Heuristic { .. } | Directive::Project(_)
            ) =>
        {
            return Vec::new();
        }
        NestedHead::Flat(_) | NestedHead::Grouped(_) => return vec![rule.clone()],
    };
    let (mut rules, violation) = split_nested_choice(choice, rule);
    rules.extend(violation.map(|body| rule.derive(Head::FALSE, body)));
    rules
}

impl SourceRule {
    /// `rule` comes from `with_single_choices`.
    pub fn new(rule: &NestedRule, database: &mut Database) -> Result<SourceRule, Diagnostic> {
        let mut builder = SourceCompiler {
            occurrences: occurrences(rule),
            compiler: Compiler::new(rule.origin, database),
        };
        let mut body = builder.conjunction(&rule.body)?;
        // Where a head is flat its equations join the body, so that a call of the head can run them backwards.
        let mut equations = Vec::new();
        let head = match &rule.head {
            NestedHead::Flat(head) => builder.flat_head(head, &mut equations)?,
            NestedHead::Grouped(head) => SourceHead::Formula(builder.head(head)?),
        };
        body.goals
            .extend(equations.into_iter().map(|(goal, _)| goal));
        Ok(SourceRule {
            head,
            body,
            slot_count: builder.compiler.slot_count(),
            span: rule.origin,
        })
    }
}

impl NestedBody {
    /// The positive atoms at every depth.
    pub fn positive_calls(&self) -> Vec<&Call> {
        let mut calls = Vec::new();
        for goal in &self.goals {
            if let Goal::Atom(call, Sign::Positive) = goal {
                calls.push(call);
            }
        }
        for disjunction in &self.disjunctions {
            calls.extend(
                disjunction
                    .alternatives
                    .iter()
                    .flat_map(NestedBody::positive_calls),
            );
        }
        calls
    }
}

impl SourceRule {
    pub fn derived_calls(&self) -> Vec<&Call> {
        match &self.head {
            SourceHead::Formula(formula) => formula.calls(),
            SourceHead::External(call, _) => vec![call],
            SourceHead::Cost(_) | SourceHead::Edge(_) => Vec::new(),
        }
    }
}

impl HeadPart {
    fn calls(&self) -> Vec<&Call> {
        match self {
            HeadPart::Atom(call, _) | HeadPart::Choice(call) => vec![call],
            HeadPart::And(parts) | HeadPart::Or(parts) => {
                parts.iter().flat_map(HeadPart::calls).collect()
            }
            HeadPart::Unless(_) => Vec::new(),
            HeadPart::Conditional(conclusion, _) => conclusion.calls(),
        }
    }
}

/// How often each global variable occurs.
fn occurrences(terms: &impl Terms) -> FxHashMap<Variable, usize> {
    let mut counts = FxHashMap::default();
    terms.each_variable(&mut |variable| {
        if variable.is_global() {
            *counts.entry(variable.clone()).or_default() += 1;
        }
    });
    counts
}

struct SourceCompiler<'a> {
    compiler: Compiler<'a>,
    occurrences: FxHashMap<Variable, usize>,
}

impl SourceCompiler<'_> {
    fn conjunction(&mut self, parts: &[Formula]) -> Result<NestedBody, Diagnostic> {
        let mut body = NestedBody::default();
        for part in parts {
            match part.as_literal() {
                None => body.disjunctions.push(self.disjunction(part)?),
                Some(Literal::Conditional(conditional)) => {
                    body.implications.push(self.implication(conditional)?)
                }
                Some(literal) => {
                    let goals = self.compiler.goals([literal])?;
                    body.goals.extend(goals.into_iter().map(|(goal, _)| goal));
                }
            }
        }
        Ok(body)
    }

    fn simple(&mut self, literals: &[Simple]) -> Result<NestedBody, Diagnostic> {
        self.conjunction(&formulas(literals.to_vec()))
    }

    fn implication(&mut self, conditional: &Conditional) -> Result<Implication, Diagnostic> {
        let conclusions = conditional
            .conclusions
            .chunks(1)
            .map(|one| self.simple(one));
        Ok(Implication {
            conclusions: conclusions.collect::<Result<_, _>>()?,
            condition: self.simple(&conditional.condition)?,
            inputs: conditional
                .globals()
                .iter()
                .map(|variable| self.compiler.slot_of(variable))
                .collect(),
        })
    }

    fn flat_head(
        &mut self,
        head: &Head,
        equations: &mut Vec<(Goal, Span)>,
    ) -> Result<SourceHead, Diagnostic> {
        if let Head::Conditional(head) = head {
            let mut parts = Vec::new();
            for atom in &head.atoms {
                parts.push(self.head_atom(atom)?);
            }
            for conditional in &head.conditionals {
                parts.push(self.conditional_head(conditional)?);
            }
            return Ok(SourceHead::Formula(HeadPart::Or(parts)));
        }
        if let Some(Directive::Edge { from, to }) = head.as_directive() {
            return Ok(SourceHead::Edge(
                self.compiler
                    .expressions(&[from.clone(), to.clone()], equations)?,
            ));
        }
        let whole = |call| HeadPart::Atom(call, NestedBody::default());
        Ok(match self.compiler.head(head, equations)? {
            Conclusion::Disjunction(calls) => {
                SourceHead::Formula(match <[Call; 1]>::try_from(calls) {
                    Ok([only]) => whole(only),
                    Err(calls) => HeadPart::Or(calls.into_iter().map(whole).collect()),
                })
            }
            Conclusion::Choice(call) => SourceHead::Formula(HeadPart::Choice(call)),
            Conclusion::External(call, value) => SourceHead::External(call, value),
            Conclusion::Cost(tuple) => SourceHead::Cost(tuple),
            Conclusion::Part(_) => unreachable!("only the grounder splits rules"),
        })
    }

    fn conditional_head(&mut self, conditional: &Conditional) -> Result<HeadPart, Diagnostic> {
        let mut parts = Vec::new();
        for conclusion in &conditional.conclusions {
            parts.push(match conclusion.as_positive_atom() {
                Some(atom) => self.head_atom(atom)?,
                None => HeadPart::Unless(self.simple(&[conclusion.clone().negate()])?),
            });
        }
        Ok(HeadPart::Conditional(
            Box::new(HeadPart::And(parts)),
            self.simple(&conditional.condition)?,
        ))
    }

    fn head_atom(&mut self, atom: &Atom) -> Result<HeadPart, Diagnostic> {
        let mut equations = Vec::new();
        let call = self.compiler.call(atom, &mut equations)?;
        let equations = NestedBody {
            goals: equations.into_iter().map(|(goal, _)| goal).collect(),
            ..NestedBody::default()
        };
        Ok(HeadPart::Atom(call, equations))
    }

    fn disjunction(&mut self, group: &Formula) -> Result<Disjunction, Diagnostic> {
        let alternatives = group
            .alternatives()
            .iter()
            .map(|alternative| self.conjunction(alternative.conjuncts()));
        let alternatives = alternatives.collect::<Result<_, _>>()?;
        let mut shared = Vec::new();
        for (variable, inside) in occurrences(group) {
            if self.occurrences[&variable] > inside {
                shared.push(self.compiler.slot_of(&variable));
            }
        }
        Ok(Disjunction {
            alternatives,
            shared,
        })
    }

    fn head(&mut self, head: &Formula<Atom>) -> Result<HeadPart, Diagnostic> {
        let parts = head
            .parts()
            .iter()
            .map(|part| self.head(part))
            .collect::<Result<_, _>>()?;
        Ok(match head {
            Formula::And(..) => HeadPart::And(parts),
            Formula::Or(..) => HeadPart::Or(parts),
            Formula::Literal(atom) => self.head_atom(atom)?,
        })
    }
}
