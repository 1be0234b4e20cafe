//! `--horizon N`: the program at step `N` as one plain program, with `base`, `check(0..N)`, `step(1..N)` and `query(N)`.
//!
//! ```text
//! #program step(t).
//! at(R,t) :- at(R,t-1), not moves(R,t).      at(R,T) :- at(R,T-1), not moves(R,T), T = 1..N.
//! seen(t) :- at(r,S), far(S).                seen(T) :- at(r,S), S <= T, far(S), T = 1..N.
//! ```
//!
//! Step by step, a rule sees no later step. A test keeps that where its step is a variable, and other such rules are refused.
//! What is added has the place of the `#program` statement, so that an explanation can leave it out.

use super::simplify::left_out_note;
use crate::analysis::{Sight, StepHeads, StepPlace, is_for_latest_step};
use crate::syntax::{
    Atom, BinaryOperator, Declaration, Dialect, Formula, Head, Literal, LiteralKind, Name, Phase,
    Program, Relation, Rule, Sign, Statement, Term, TermKind, defines_main, query_predicate,
    variables_of,
};
use crate::text::{Diagnostic, Failure, Span};

/// Also gives the notes on the parts that are left out.
pub fn unroll(mut source: Program, horizon: i32) -> Result<(Program, Vec<Diagnostic>), Failure> {
    let opening = first_opening(&source)?;
    source.check_names_of_steps()?;
    source.spell_out_facts_of_steps();
    let unroller = Unroller {
        heads: StepHeads::of(&source).with_query(opening),
        source: &source,
        horizon,
    };
    let (mut statements, mut errors, mut notes) = (Vec::new(), Vec::new(), Vec::new());
    let mut part = opening;
    for (phase, statement) in source.by_phase() {
        let unrolled = match statement {
            Statement::Declaration(declaration, span) => {
                if Phase::opened_by(declaration).is_some() {
                    part = *span;
                    notes
                        .extend((phase == Phase::Other).then(|| left_out_note(declaration, *span)));
                }
                unroller
                    .keeps(declaration, *span, &phase)
                    .map(|keeps| keeps.then(|| statement.clone()))
            }
            Statement::Rule(_) | Statement::Facts(_) if phase == Phase::Other => continue,
            Statement::Rule(rule) => unroller
                .rule(rule, &phase, part)
                .map(|rule| rule.map(Statement::Rule)),
            Statement::Facts(_) | Statement::Comment(_) | Statement::Error(_) => {
                Ok(Some(statement.clone()))
            }
        };
        match unrolled {
            Ok(own) => statements.extend(own),
            Err(error) => errors.push(error),
        }
    }
    Failure::check(errors)?;
    let latest = Atom {
        negated: false,
        name: query_predicate().name,
        arguments: vec![Term::integer(horizon, opening)],
        span: opening,
    };
    statements.push(Statement::Rule(Rule::fact(latest, Dialect::Clingo)));
    Ok((
        Program {
            statements,
            ..source
        },
        notes,
    ))
}

fn first_opening(source: &Program) -> Result<Span, Diagnostic> {
    let has_steps = |declaration: &Declaration| {
        matches!(declaration, Declaration::Library(_))
            || Phase::opened_by(declaration).is_some_and(|it| it.parameter().is_some())
    };
    let first = source
        .declarations()
        .find(|(declaration, _)| has_steps(declaration));
    first.map(|(_, span)| span).ok_or_else(|| {
        Diagnostic::call("usage", "a horizon is given, and the program has no steps")
            .help("steps stand in `#program step(t).` and `#program check(t).`; `-c horizon=N` sets a constant of that name")
    })
}

fn over_range(mut rule: Rule, phase: &Phase, horizon: i32, part: Span) -> Rule {
    let stem = phase
        .parameter()
        .map(|name| name.trim_start_matches('_').to_uppercase());
    let name = unused_variable(&stem.unwrap_or_default(), &rule);
    rule.each_term_mut(&mut |term| {
        term.replace(&mut |inner| {
            phase
                .is_parameter(inner)
                .then(|| Term::variable(name.clone(), inner.span))
        })
    });
    let steps = Term::binary(
        BinaryOperator::Range,
        Term::integer(phase.first_step(), part),
        Term::integer(horizon, part),
    );
    rule.body.push(Formula::Literal(Literal::equality(
        Term::variable(name, part),
        steps,
    )));
    rule
}

fn unused_variable(stem: &str, rule: &Rule) -> Name {
    let (taken, mut name) = (variables_of(rule.terms()), stem.to_owned());
    while taken.contains(name.as_str()) {
        name.push('_');
    }
    name.into()
}

struct Unroller<'a> {
    source: &'a Program,
    heads: StepHeads,
    horizon: i32,
}

impl Unroller<'_> {
    fn keeps(
        &self,
        declaration: &Declaration,
        span: Span,
        phase: &Phase,
    ) -> Result<bool, Diagnostic> {
        let refuse = |message: String| Err(Diagnostic::error("horizon", message).at(span));
        let is_call = |term: &Term| matches!(term.kind, TermKind::External(_));
        match declaration {
            Declaration::Part(..) => match self.source.constants().find(|(_, value)| {
                value.any(&|term| phase.is_parameter(term))
            }) {
                Some((name, _)) => refuse(format!("the definition of the constant `{name}` uses the name of this part's parameter; rename one of them")),
                None => Ok(false),
            },
            Declaration::Script(text) if defines_main(text) => match self.source.rules().any(|rule| rule.find_term(is_call).is_some()) {
                true => refuse("this script's `main` would drive the unrolled program; move it to a file of its own".to_owned()),
                false => Ok(false),
            },
            Declaration::Library(_) => Ok(false),
            Declaration::Project(_) => Ok(*phase != Phase::Other),
            _ => Ok(true),
        }
    }

    fn rule(&self, rule: &Rule, phase: &Phase, part: Span) -> Result<Option<Rule>, Diagnostic> {
        if matches!(&rule.head, Head::External { atom, .. } if atom.predicate() == query_predicate())
        {
            return Ok(None);
        }
        let mut rule = rule.clone();
        if !is_for_latest_step(&rule, phase) {
            Blinder {
                unroller: self,
                phase,
                part,
                blank: unused_variable("Step", &rule),
                blank_count: 0,
            }
            .rule(&mut rule)?;
        }
        if rule.find_term(|term| phase.is_parameter(term)).is_none() {
            return Ok((phase.first_step() <= self.horizon).then_some(rule));
        }
        Ok(Some(over_range(rule, phase, self.horizon, part)))
    }
}

/// Keeps one rule from seeing later steps.
struct Blinder<'a> {
    unroller: &'a Unroller<'a>,
    phase: &'a Phase,
    part: Span,
    /// The stem of the names for `_` in the place of a step.
    blank: Name,
    blank_count: usize,
}

impl Blinder<'_> {
    fn rule(&mut self, rule: &mut Rule) -> Result<(), Diagnostic> {
        if let Head::Formula(head) = &mut rule.head {
            self.formula(head, true)?;
        }
        for mut part in std::mem::take(&mut rule.body) {
            self.formula(&mut part, false)?;
            rule.body.extend(part.into_conjuncts());
        }
        Ok(())
    }

    fn formula(&mut self, formula: &mut Formula, is_head: bool) -> Result<(), Diagnostic> {
        let Formula::Literal(literal) = formula else {
            return formula
                .parts_mut()
                .iter_mut()
                .try_for_each(|part| self.formula(part, is_head));
        };
        let is_conditional = literal.is_conditional();
        for element in literal.elements_mut() {
            let mut tests = Vec::new();
            for literal in &mut element.condition {
                let may_test = literal.sign != Sign::Not;
                tests.extend(self.test(literal, may_test)?);
            }
            element.condition.extend(tests);
            if let Some(own) = element
                .literal
                .as_mut()
                .filter(|own| !is_head || own.sign != Sign::Positive)
                && !self.is_held_back(own, &element.condition)
            {
                let may_test = !is_head && !is_conditional && own.sign != Sign::Not;
                element.condition.extend(self.test(own, may_test)?);
            }
        }
        if (!is_head || literal.sign != Sign::Positive)
            && let Some(mut test) = self.test(literal, !is_head)?
        {
            let (span, own) = (literal.span, Formula::Literal(literal.clone()));
            *formula = if literal.sign == Sign::Not {
                test.sign = Sign::Not;
                Formula::or(vec![own, Formula::Literal(test)], span)
            } else {
                Formula::and(vec![own, Formula::Literal(test)], span)
            };
        }
        Ok(())
    }

    /// Whether the condition keeps the literal's step from being a later one, as `T = 1..t` does.
    fn is_held_back(&self, literal: &Literal, condition: &[Literal]) -> bool {
        let Some(atom) = literal.as_atom() else {
            return false;
        };
        let Sight::Depends(place, _) = self.unroller.heads.sight(atom, self.phase) else {
            return false;
        };
        let step = place.term_in(&atom.arguments).and_then(Term::as_variable);
        let bounds = |lesser: &Term, relation, greater| {
            step.is_some()
                && lesser.as_variable() == step
                && matches!(
                    relation,
                    Relation::Less | Relation::LessOrEqual | Relation::Equal
                )
                && place.is_past(greater, self.phase)
        };
        let mut links = condition
            .iter()
            .filter(|it| it.sign == Sign::Positive)
            .flat_map(Literal::links);
        links.any(|(left, relation, right)| {
            bounds(left, relation, right) || bounds(right, relation.mirrored(), left)
        })
    }

    /// The comparison that holds where the rule can see the literal's atom, if it needs one.
    fn test(
        &mut self,
        literal: &mut Literal,
        may_test: bool,
    ) -> Result<Option<Literal>, Diagnostic> {
        let LiteralKind::Atom(atom) = &mut literal.kind else {
            return Ok(None);
        };
        let (place, head) = match self.unroller.heads.sight(atom, self.phase) {
            Sight::Past => return Ok(None),
            Sight::Later(head) => return Err(refusal("looks at a later step", atom.span, head)),
            Sight::Unclear(head) => {
                return Err(refusal("may look at a later step", atom.span, head));
            }
            Sight::Depends(place, head) => (place, head),
        };
        let is_plain = place.is_past_in_base(
            &atom.predicate(),
            self.phase.first_step(),
            self.unroller.source,
        );
        let refusal = refusal("may look at a later step", atom.span, head);
        let step = self
            .step_term(atom, &place, literal.sign)
            .filter(|_| may_test && is_plain)
            .ok_or(refusal.clone())?;
        let offset = i32::try_from(place.offset).map_err(|_| refusal)?;
        let latest = match (self.phase.parameter(), offset) {
            (None, _) => Term::integer(offset, self.part),
            (Some(name), 0) => Term::constant(name.clone(), self.part),
            (Some(name), _) => Term::binary(
                BinaryOperator::Add,
                Term::constant(name.clone(), self.part),
                Term::integer(offset, self.part),
            ),
        };
        Ok(Some(Literal {
            span: self.part,
            ..Literal::comparison(step, Relation::LessOrEqual, latest)
        }))
    }

    /// A `_` in that place gets a name.
    fn step_term(&mut self, atom: &mut Atom, place: &StepPlace, sign: Sign) -> Option<Term> {
        let mut term = atom.arguments.get_mut(place.path[0])?;
        for &index in &place.path[1..] {
            term = term.arguments.get_mut(index)?;
        }
        if term.is_anonymous() && sign == Sign::Positive {
            self.blank_count += 1;
            term.kind = TermKind::Variable(format!("{}{}_", self.blank, self.blank_count).into());
        }
        Some(term.clone()).filter(|term| !term.any(&Term::is_anonymous))
    }
}

fn refusal(what: &str, atom: Span, head: Span) -> Diagnostic {
    Diagnostic::error("horizon", format!("this atom {what}, so the rule cannot be unrolled"))
        .label(atom, "step by step, clingo finds nothing there yet")
        .label(head, "a step derives it here")
        .help("read this step or an earlier one, or add `query(t)` to a rule that is meant for the last step")
}
