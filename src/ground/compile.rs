//! Compiles plain rules and literals into goals.

use rustc_hash::FxHashMap;

use super::database::Database;
use super::goal::{Call, Check, CompiledAggregate, CompiledRule, Conclusion, Conjunction, Goal};
use crate::analysis::{Matching, Scopes, can_undo};
use crate::nested::formulas;
use crate::plain::{
    Aggregate, AggregateFunction, Atom, BinaryOperator, Comparison, Conditional, Cost, Counting,
    Directive, Function, Functor, Head, Literal, Relation, Rule, Sign, Simple, SimpleKind, Term,
    Terms, Variable, VariableSet,
};
use crate::store::{CONS, Expression, NIL, Operation, Shape, Stop};
use crate::text::{Diagnostic, Span};

/// The rule's choice, if it has one, is that of one atom, and its head has no conditional literal.
pub fn compile(rule: &Rule, database: &mut Database) -> Result<CompiledRule, Diagnostic> {
    let mut compiler = Compiler::new(rule.origin, database);
    let mut goals = compiler.goals(&rule.body)?;
    let head = compiler.head(&rule.head, &mut goals)?;
    Ok(compiler.finish(head, goals))
}

/// Compiles the parts of one rule. Whatever a literal computes gets goals of its own, just before it.
pub struct Compiler<'a> {
    database: &'a mut Database,
    origin: Span,
    slots: FxHashMap<Variable, usize>,
    slot_count: usize,
}

type Compiled<T> = Result<T, Diagnostic>;

impl<'a> Compiler<'a> {
    pub fn new(origin: Span, database: &'a mut Database) -> Self {
        Compiler {
            database,
            origin,
            slots: FxHashMap::default(),
            slot_count: 0,
        }
    }

    pub fn finish(self, head: Conclusion, goals: Conjunction) -> CompiledRule {
        CompiledRule {
            head,
            goals,
            slot_count: self.slot_count,
            span: self.origin,
        }
    }

    pub fn head(&mut self, head: &Head, goals: &mut Conjunction) -> Compiled<Conclusion> {
        Ok(match (head, head.as_directive()) {
            (Head::Disjunction(atoms), _) => {
                let calls = atoms.iter().map(|atom| self.call(atom, goals));
                Conclusion::Disjunction(calls.collect::<Compiled<_>>()?)
            }
            (Head::Choice(choice), _) if let Some(atom) = choice.only_atom() => {
                Conclusion::Choice(self.call(atom, goals)?)
            }
            (_, Some(Directive::External { atom, value })) => {
                let value = value.clone().unwrap_or(Term::Constant("false".into()));
                Conclusion::External(self.call(atom, goals)?, self.expression(&value, goals)?)
            }
            (
                _,
                Some(Directive::Cost(Cost {
                    weight,
                    level,
                    counting: Counting::Tuples(tuple),
                })),
            ) => {
                let terms = [&[weight.clone(), level.clone()], &tuple[..]].concat();
                Conclusion::Cost(self.expressions(&terms, goals)?)
            }
            _ => return Err(Diagnostic::unsupported("this kind of head", self.origin)),
        })
    }

    pub fn expressions(
        &mut self,
        terms: &[Term],
        goals: &mut Conjunction,
    ) -> Compiled<Vec<Expression>> {
        terms
            .iter()
            .map(|term| self.expression(term, goals))
            .collect()
    }

    pub fn slot_count(&self) -> usize {
        self.slot_count
    }

    pub fn slot_of(&mut self, variable: &Variable) -> usize {
        if let Some(&slot) = self.slots.get(variable) {
            return slot;
        }
        self.slots.insert(variable.clone(), self.slot_count);
        self.new_slot()
    }

    fn new_slot(&mut self) -> usize {
        self.slot_count += 1;
        self.slot_count - 1
    }

    pub fn goals<'l>(
        &mut self,
        literals: impl IntoIterator<Item = &'l Literal>,
    ) -> Compiled<Conjunction> {
        let mut goals = Vec::new();
        for literal in literals {
            let aggregate = match literal {
                Literal::Simple(simple) => {
                    self.simple(simple, &mut goals)?;
                    continue;
                }
                Literal::Aggregate(aggregate) => self.aggregate(aggregate, &mut goals)?,
                Literal::Conditional(conditional) => self.no_counterexample(conditional)?,
                Literal::Theory(_, atom) => {
                    return Err(Diagnostic::unsupported("theory atoms", atom.span));
                }
            };
            goals.push((Goal::Aggregate(Box::new(aggregate)), literal.span()));
        }
        Ok(goals)
    }

    pub fn call(&mut self, atom: &Atom, goals: &mut Conjunction) -> Compiled<Call> {
        let arguments = atom
            .arguments
            .iter()
            .map(|argument| self.pattern(argument, goals));
        Ok(Call {
            arguments: arguments.collect::<Result<_, _>>()?,
            table: self.database.table_of(&atom.predicate()),
        })
    }

    fn condition(&mut self, literals: &[Simple]) -> Compiled<Conjunction> {
        let mut goals = Vec::new();
        for literal in literals {
            self.simple(literal, &mut goals)?;
        }
        Ok(goals)
    }

    fn simple(&mut self, literal: &Simple, goals: &mut Conjunction) -> Compiled<()> {
        let goal = match &literal.kind {
            SimpleKind::Atom(sign, atom) => Goal::Atom(self.call(atom, goals)?, *sign),
            SimpleKind::Comparison(comparison) => {
                return self.comparison(comparison, literal.span, goals);
            }
            SimpleKind::BrokenChain(chain) => Goal::Check(self.broken_chain(chain, goals)?),
            SimpleKind::Boolean(true) => return Ok(()),
            SimpleKind::Boolean(false) => Goal::Check(Check::Any(Vec::new())),
            SimpleKind::Builtin(..) => {
                return Err(Diagnostic::unsupported("this built-in", literal.span));
            }
        };
        goals.push((goal, literal.span));
        Ok(())
    }

    fn comparison(
        &mut self,
        comparison: &Comparison,
        span: Span,
        goals: &mut Conjunction,
    ) -> Compiled<()> {
        if let (Term::Variable(variable), Relation::Equal, Some(ends), false) = (
            &comparison.left,
            comparison.relation,
            comparison.right.as_range(),
            comparison.is_chain(),
        ) {
            let goal = Goal::Range(
                Expression::Slot(self.slot_of(variable)),
                self.pair(ends, goals)?,
            );
            goals.push((goal, span));
            return Ok(());
        }
        let mut left = self.side(&comparison.left, goals)?;
        for link in comparison.links() {
            let right = self.side(link.right, goals)?;
            goals.push((Goal::Compare(left, link.relation, right.clone()), span));
            left = right;
        }
        Ok(())
    }

    fn broken_chain(&mut self, chain: &Comparison, goals: &mut Conjunction) -> Compiled<Check> {
        let mut opposites = Vec::new();
        let mut left = self.expression(&chain.left, goals)?;
        for link in chain.links() {
            let right = self.expression(link.right, goals)?;
            opposites.push(Check::Compare(
                left,
                link.relation.opposite(),
                right.clone(),
            ));
            left = right;
        }
        Ok(Check::Any(opposites))
    }

    fn aggregate(
        &mut self,
        aggregate: &Aggregate,
        goals: &mut Conjunction,
    ) -> Compiled<CompiledAggregate> {
        let mut elements = Vec::new();
        for element in &aggregate.elements {
            let mut condition = self.condition(&element.condition)?;
            elements.push((self.expressions(&element.tuple, &mut condition)?, condition));
        }
        let bounds = aggregate
            .bounds
            .iter()
            .map(|bound| Ok((bound.relation, self.side(&bound.term, goals)?)));
        Ok(CompiledAggregate {
            function: aggregate.function,
            sign: aggregate.sign,
            bounds: bounds.collect::<Compiled<_>>()?,
            elements,
            inputs: self.slots_of(&aggregate.elements.globals()),
        })
    }

    fn slots_of(&mut self, variables: &VariableSet) -> Vec<usize> {
        variables
            .iter()
            .map(|variable| self.slot_of(variable))
            .collect()
    }

    /// `a : c` holds if there is no case of `c` in which `a` is false or undefined.
    fn no_counterexample(&mut self, conditional: &Conditional) -> Compiled<CompiledAggregate> {
        debug_assert!(is_plain_implication(conditional));
        let mut elements = Vec::new();
        for failure in self.failures(&conditional.conclusions[0])? {
            let mut condition = self.condition(&conditional.condition)?;
            condition.extend(failure);
            elements.push((Vec::new(), condition));
        }
        let zero = self.expression(&Term::Integer(0), &mut Vec::new())?;
        Ok(CompiledAggregate {
            function: AggregateFunction::Count,
            sign: Sign::Positive,
            bounds: vec![(Relation::Equal, zero)],
            elements,
            inputs: self.slots_of(&conditional.globals()),
        })
    }

    /// The ways in which a literal without ranges can fail to hold.
    fn failures(&mut self, literal: &Simple) -> Compiled<Vec<Conjunction>> {
        let no_ranges = &mut Vec::new();
        let mut needed = Vec::new();
        let mut failures = Vec::new();
        match &literal.kind {
            SimpleKind::Comparison(comparison) => {
                for link in comparison.links() {
                    let (left, right) = (
                        self.expression(link.left, no_ranges)?,
                        self.expression(link.right, no_ranges)?,
                    );
                    needed.push(Check::Compare(left, link.relation, right));
                }
            }
            SimpleKind::BrokenChain(chain) => needed.push(self.broken_chain(chain, no_ranges)?),
            SimpleKind::Atom(..) | SimpleKind::Boolean(_) | SimpleKind::Builtin(..) => {
                failures.push(self.condition(&[literal.clone().negate()])?);
                // A term equals itself exactly if it is defined.
                for term in computed_parts(literal) {
                    let value = self.expression(&term, no_ranges)?;
                    needed.push(Check::Compare(value.clone(), Relation::Equal, value));
                }
            }
        }
        let failed = needed
            .into_iter()
            .map(|check| Goal::Check(Check::Fails(Box::new(check))));
        failures.extend(failed.map(|goal| vec![(goal, literal.span)]));
        Ok(failures)
    }

    /// One side of a comparison. A function term may be matched against the other side.
    fn side(&mut self, term: &Term, goals: &mut Conjunction) -> Compiled<Expression> {
        match term {
            Term::Function(function) => self.function(function, goals, Self::named_pattern),
            _ => self.expression(term, goals),
        }
    }

    /// An expression that can be matched, because each part that computes has a slot and an equation.
    fn pattern(&mut self, term: &Term, goals: &mut Conjunction) -> Compiled<Expression> {
        match term {
            Term::Anonymous => Ok(Expression::Any),
            Term::Function(function) => self.function(function, goals, Self::pattern),
            _ => self.named_pattern(term, goals),
        }
    }

    /// The same with a slot for each `_`, so that it can be evaluated once it has been matched.
    fn named_pattern(&mut self, term: &Term, goals: &mut Conjunction) -> Compiled<Expression> {
        if !term.is_arithmetic() {
            return self.side(term, goals);
        }
        if let Some(value) = term.value() {
            return self.expression(&Term::Integer(value), goals);
        }
        let (value, slot) = (self.expression(term, goals)?, self.new_slot());
        let equation = Goal::Compare(Expression::Slot(slot), Relation::Equal, value);
        goals.push((equation, term.span().unwrap_or(self.origin)));
        Ok(Expression::Slot(slot))
    }

    /// Each range in it has a slot, and a goal that runs through its values.
    fn expression(&mut self, term: &Term, goals: &mut Conjunction) -> Compiled<Expression> {
        let values = &mut self.database.values;
        let shape = match term {
            Term::Integer(number) => {
                let value = values.integer((*number).into());
                return value
                    .map(Expression::Value)
                    .map_err(|stop| self.explain(stop));
            }
            Term::String(content) => Shape::String(values.symbol(content)),
            Term::Constant(name) => Shape::Function(values.symbol(name)),
            Term::Infimum => Shape::Infimum,
            Term::Supremum => Shape::Supremum,
            Term::Variable(variable) => return Ok(Expression::Slot(self.slot_of(variable))),
            Term::Anonymous => return Ok(Expression::Slot(self.new_slot())),
            Term::Function(function) => return self.function(function, goals, Self::expression),
            Term::Unary(operator, operand, _) => {
                return Ok(Expression::Unary(
                    *operator,
                    Box::new(self.expression(operand, goals)?),
                ));
            }
            Term::Binary(BinaryOperator::Range, ends, span) => {
                let (ends, slot) = (self.pair(ends, goals)?, self.new_slot());
                goals.push((Goal::Range(Expression::Slot(slot), ends), *span));
                return Ok(Expression::Slot(slot));
            }
            Term::Binary(operator, operands, _) => {
                return self.operation(*operator, operands, goals);
            }
            Term::ScriptCall(call) => {
                return Err(Diagnostic::unsupported("calls of scripts", call.span));
            }
            Term::MaxInt => return Err(Diagnostic::unsupported("`#maxint` here", self.origin)),
        };
        values
            .intern(shape, &[])
            .map(Expression::Value)
            .map_err(|stop| self.explain(stop))
    }

    fn pair(
        &mut self,
        [left, right]: &[Term; 2],
        goals: &mut Conjunction,
    ) -> Compiled<[Expression; 2]> {
        Ok([
            self.expression(left, goals)?,
            self.expression(right, goals)?,
        ])
    }

    fn operation(
        &mut self,
        operator: BinaryOperator,
        operands: &[Term; 2],
        goals: &mut Conjunction,
    ) -> Compiled<Expression> {
        // Each range has a slot of its own here, so a long sum need not be searched for one at every level.
        let is_sum = matches!(operator, BinaryOperator::Add | BinaryOperator::Subtract);
        let determines = |other: &Term| is_sum || can_undo(operator, other);
        Ok(Expression::Binary(Box::new(Operation {
            operator,
            is_solvable: [determines(&operands[1]), determines(&operands[0])],
            operands: self.pair(operands, goals)?,
        })))
    }

    fn function(
        &mut self,
        function: &Function,
        goals: &mut Conjunction,
        argument: fn(&mut Self, &Term, &mut Conjunction) -> Compiled<Expression>,
    ) -> Compiled<Expression> {
        let arguments = function
            .arguments
            .iter()
            .map(|term| argument(self, term, goals));
        let arguments = arguments.collect::<Result<_, _>>()?;
        let values = &mut self.database.values;
        let name = match &function.functor {
            Functor::Named(name) => values.symbol(name),
            Functor::Tuple => values.symbol(""),
            Functor::Cons => CONS,
            Functor::Nil => NIL,
        };
        Expression::function(name, arguments, values).map_err(|stop| self.explain(stop))
    }

    fn explain(&self, stop: Stop) -> Diagnostic {
        stop.at(self.origin, &self.database.values.meter.limits)
    }
}

/// Whether the conclusion is one literal in each case, and not several of which one would have to hold.
pub fn is_plain_implication(conditional: &Conditional) -> bool {
    let condition = formulas(conditional.condition.clone());
    let bound = Scopes::new(&condition, Matching::Solving, &conditional.globals()).bound();
    let is_open = |term: &Term| {
        term.is_range()
            || term
                .as_variable()
                .is_some_and(|found| !bound.contains(found))
    };
    matches!(&conditional.conclusions[..], [only] if !only.has_subterm(is_open))
}

/// The outermost subterms that may be undefined.
fn computed_parts(literal: &Simple) -> Vec<Term> {
    let mut parts = Vec::new();
    let mut pending = literal.terms();
    while let Some(term) = pending.pop() {
        if term.is_computed() {
            parts.push(term.clone());
        } else {
            pending.extend(term.subterms());
        }
    }
    parts
}
