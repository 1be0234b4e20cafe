//! Compiles the rules of one component. A construct that must be postponed becomes rules that hand over its parts.
//!
//! With a recursive `c`, `h(X) :- b(X), #count{ Y : c(X,Y) } > 1.` becomes, where `asked` holds each question's key:
//!
//! ```text
//! question(X; 1) :- b(X).
//! element(X; Y)  :- asked(X), c(X,Y).
//! h(X) :- b(X), answer(X,1).
//! ```

use super::compile::{Compiler, compile, is_plain_implication};
use super::database::Database;
use super::goal::{CompiledRule, Conclusion, Part, Role};
use super::postponed::{Construct, Postponed};
use crate::analysis::{Matching, Scopes};
use crate::nested::formulas;
use crate::plain::{
    Aggregate, Atom, Atoms, Conditional, ConditionalHead, FreshVariables, Head, Literal, Reach,
    Relation, Rule, Sign, Simple, SimpleKind, Term, Terms, VariableSet,
};
use crate::text::{Diagnostic, Span};

#[derive(Default)]
pub struct CompiledComponent {
    pub rules: Vec<CompiledRule>,
    pub postponed: Vec<Postponed>,
    /// Those of the component's predicates, and those that the postponed constructs add.
    pub tables: Vec<u32>,
}

type SplitRule<T> = Result<T, Diagnostic>;

impl CompiledComponent {
    pub fn add(&mut self, rule: &Rule, database: &mut Database) -> SplitRule<()> {
        let is_conditional = matches!(rule.head, Head::Conditional(_));
        if !is_conditional && !rule.body.iter().any(|literal| must_wait(literal, database)) {
            self.rules.push(compile(rule, database)?);
            return Ok(());
        }
        let (waiting, body) = rule
            .body
            .iter()
            .cloned()
            .partition(|literal| must_wait(literal, database));
        let mut splitter = Splitter {
            component: self,
            database,
            body,
            fresh: FreshVariables::for_rule(rule),
            origin: rule.origin,
        };
        splitter.replace_all(waiting)?;
        splitter.finish(&rule.head)
    }
}

fn must_wait(literal: &Literal, database: &Database) -> bool {
    let is_growing = |atom: &Atom| {
        database
            .tables
            .get(&atom.predicate())
            .is_none_or(|table| !table.is_complete)
    };
    match literal {
        Literal::Simple(_) | Literal::Theory(..) => false,
        Literal::Conditional(conditional) if !is_plain_implication(conditional) => true,
        Literal::Aggregate(_) | Literal::Conditional(_) => literal
            .atoms()
            .into_iter()
            .any(|(atom, _)| is_growing(atom)),
    }
}

/// Whether it is an aggregate that can give a value to a variable outside `bound`.
fn can_assign(literal: &Literal, bound: &VariableSet) -> bool {
    let mut binders = Matching::Solving.binders(literal).into_iter();
    binders.any(|binder| binder.inputs.is_subset(bound) && !binder.outputs.is_subset(bound))
}

struct Splitter<'a> {
    component: &'a mut CompiledComponent,
    database: &'a mut Database,
    /// The rule's literals that need not wait, and the stand-ins of those that have been replaced.
    body: Vec<Literal>,
    fresh: FreshVariables,
    origin: Span,
}

/// The construct that was postponed last.
struct Current {
    key: Vec<Term>,
    asked: Atom,
}

impl Splitter<'_> {
    fn replace_all(&mut self, mut waiting: Vec<Literal>) -> SplitRule<()> {
        while let Some(first) = waiting.first() {
            let (guard, bound) = self.guard();
            let test = waiting
                .iter()
                .position(|literal| literal.globals().is_subset(&bound));
            let next = test.or_else(|| {
                waiting
                    .iter()
                    .position(|literal| can_assign(literal, &bound))
            });
            let next = next.ok_or_else(|| {
                Diagnostic::unsupported(
                    "a literal whose variables only its bounds restrict",
                    first.span(),
                )
            })?;
            match waiting.remove(next) {
                Literal::Aggregate(aggregate) => {
                    self.aggregate(&aggregate, test.is_some(), &guard)?
                }
                Literal::Conditional(conditional) => self.conditional(&conditional, &guard)?,
                other @ (Literal::Simple(_) | Literal::Theory(..)) => self.body.push(other),
            }
        }
        Ok(())
    }

    /// As much of the body as can be grounded on its own, and the variables that it binds.
    fn guard(&self) -> (Vec<Literal>, VariableSet) {
        let body = formulas(self.body.clone());
        let scopes = Scopes::of(&body);
        let bound = scopes.bound();
        let mut guard = self.body.clone();
        guard.retain(|literal| literal.globals().is_subset(&bound));
        if guard.len() < self.body.len() {
            for binder in scopes.binding_literals(&bound) {
                if !guard.contains(&binder) {
                    guard.push(binder);
                }
            }
        }
        (guard, bound)
    }

    fn new_table(&mut self, arguments: Vec<Term>) -> (Atom, u32) {
        let predicate = self.database.new_internal_predicate(arguments.len());
        let table = self.database.table_of(&predicate);
        self.component.tables.push(table);
        (Atom::new(predicate.name, arguments, self.origin), table)
    }

    fn postpone(&mut self, construct: Construct, key: Vec<Term>) -> Current {
        let (asked, table) = self.new_table(key.clone());
        self.component
            .postponed
            .push(Postponed::new(construct, table, self.origin));
        Current { key, asked }
    }

    /// Adds a rule that hands over a part. If there is an `atom`, it is derived and takes the place of the body.
    fn add_part(
        &mut self,
        current: &Current,
        role: Role,
        tuple: &[Term],
        atom: Option<&Atom>,
        body: &[Literal],
    ) -> SplitRule<()> {
        let mut compiler = Compiler::new(self.origin, self.database);
        let mut goals = compiler.goals(body)?;
        let part = Part {
            construct: self.component.postponed.len() - 1,
            role,
            key: compiler.expressions(&current.key, &mut goals)?,
            tuple: compiler.expressions(tuple, &mut goals)?,
            atom: atom
                .map(|atom| compiler.call(atom, &mut goals))
                .transpose()?,
        };
        let rule = compiler.finish(Conclusion::Part(part), goals);
        self.component.rules.push(rule);
        Ok(())
    }

    fn aggregate(
        &mut self,
        aggregate: &Aggregate,
        is_test: bool,
        guard: &[Literal],
    ) -> SplitRule<()> {
        let Aggregate { function, span, .. } = *aggregate;
        let key = Term::variables(&aggregate.elements.globals());
        let (relations, mut bounds): (Vec<Relation>, Vec<Term>) = aggregate
            .bounds
            .iter()
            .map(|bound| (bound.relation, bound.term.clone()))
            .unzip();
        let (answer, construct);
        if is_test {
            let answers;
            (answer, answers) = self.new_table([&key[..], &bounds].concat());
            construct = Construct::Aggregate {
                function,
                relations,
                answers,
            };
        } else {
            let (value, answers): (Term, u32);
            value = self.fresh.generated(Reach::Global, span).into();
            (answer, answers) = self.new_table([&key[..], std::slice::from_ref(&value)].concat());
            construct = Construct::Assignment { function, answers };
            for (relation, bound) in relations.into_iter().zip(std::mem::take(&mut bounds)) {
                self.body
                    .push(Simple::comparison(value.clone(), relation, bound, span).into());
            }
        }
        let kind = SimpleKind::Atom(aggregate.sign, answer);
        self.body.push(Simple { kind, span }.into());
        let current = self.postpone(construct, key);
        self.add_part(&current, Role::Question, &bounds, None, guard)?;
        for element in &aggregate.elements {
            self.add_part(
                &current,
                Role::Element,
                &element.tuple,
                None,
                &current.body(&element.condition, None),
            )?;
        }
        Ok(())
    }

    fn conditional(&mut self, conditional: &Conditional, guard: &[Literal]) -> SplitRule<()> {
        let key = Term::variables(&conditional.globals());
        let (answer, answers) = self.new_table(key.clone());
        self.body.push(answer.into());
        let current = self.postpone(Construct::Conditional { answers }, key);
        let case = case_of(conditional);
        self.add_part(&current, Role::Question, &[], None, guard)?;
        self.add_part(
            &current,
            Role::Element,
            &case,
            None,
            &current.body(&conditional.condition, None),
        )?;
        for conclusion in &conditional.conclusions {
            let body = current.body(&conditional.condition, Some(conclusion.clone()));
            self.add_part(&current, Role::Conclusion, &case, None, &body)?;
        }
        Ok(())
    }

    fn finish(mut self, head: &Head) -> SplitRule<()> {
        let body = std::mem::take(&mut self.body);
        if let Head::Conditional(head) = head {
            return self.conditional_head(head, &body);
        }
        let rule = compile(&Rule::new(head.clone(), body, self.origin), self.database)?;
        self.component.rules.push(rule);
        Ok(())
    }

    fn conditional_head(&mut self, head: &ConditionalHead, body: &[Literal]) -> SplitRule<()> {
        let current = self.postpone(Construct::Head, Term::variables(&head.globals()));
        self.add_part(&current, Role::Question, &[], None, body)?;
        let unconditional = head.atoms.iter().map(|atom| Conditional {
            conclusions: vec![atom.clone().into()],
            condition: Vec::new(),
            span: atom.span,
        });
        for (number, alternative) in
            (0..).zip(unconditional.chain(head.conditionals.iter().cloned()))
        {
            let case = [vec![Term::Integer(number)], case_of(&alternative)].concat();
            let condition = current.body(&alternative.condition, None);
            self.add_part(&current, Role::Element, &case, None, &condition)?;
            for conclusion in &alternative.conclusions {
                if conclusion.sign() == Sign::Positive
                    && let Some(atom) = conclusion.as_atom()
                {
                    self.add_part(&current, Role::Conclusion, &case, Some(atom), &condition)?;
                } else {
                    let failure =
                        current.body(&alternative.condition, Some(conclusion.clone().negate()));
                    self.add_part(&current, Role::Failure, &case, None, &failure)?;
                }
            }
        }
        Ok(())
    }
}

impl Current {
    fn body(&self, condition: &[Simple], further: Option<Simple>) -> Vec<Literal> {
        let literals = condition.iter().cloned().chain(further).map(Literal::from);
        literals.chain([self.asked.clone().into()]).collect()
    }
}

/// The local variables that tell the cases of a condition apart.
fn case_of(conditional: &Conditional) -> Vec<Term> {
    let mut variables = conditional.condition.variables();
    variables.retain(|variable| !variable.is_global());
    Term::variables(&variables)
}
