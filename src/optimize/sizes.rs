//! How many instances a body has, as a formula over counts that the output takes of the facts.
//!
//! The shadow of the body falls into tables, each of which can be counted in one pass. Tables that share no variable
//! multiply. A join is estimated as a database would: the product of the rows, over the number of values that are joined.
//! Products would overflow, so all is said in logarithms.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::catalog::HelperRole;
use super::context::{HelperName, RuleContext};
use super::equations::as_link;
use super::groups::{binders, connected};
use super::shadows::{factors, is_lookup, shadow_of_atom, unfolded};
use crate::plain::{
    Aggregate, AggregateFunction, Atom, BinaryOperator, Bounds, Element, FreshVariables, Literal,
    Reach, Relation, Rule, Sign, Simple, Speller, Term, Terms, VariableSet,
};

/// What a factor of 2 adds to a logarithm.
pub const DOUBLING: i32 = 16;
/// No count reaches twice this power of 2, and `DOUBLING` times such a count still fits.
const MAX_EXPONENT: i32 = 26;

/// A logarithm: `Σ factor·measure + constant`. A measure is a helper that holds the logarithm of one count.
#[derive(Clone, Default, PartialEq)]
pub struct Size {
    pub measures: IndexMap<HelperName, i32>,
    pub constant: i32,
}

impl Size {
    /// Multiplies by this power of the other size.
    pub fn scale(&mut self, other: &Size, power: i32) {
        for (measure, factor) in &other.measures {
            *self.measures.entry(measure.clone()).or_default() += factor * power;
        }
        self.measures.retain(|_, factor| *factor != 0);
        self.constant += other.constant * power;
    }
}

/// Settled literals whose instances can be listed in one pass. Their other variables are their own.
#[derive(Clone)]
struct Table {
    columns: VariableSet,
    /// Those of the columns that add no rows: equations compute them, or only comparisons read them.
    uncounted: VariableSet,
    literals: Vec<Simple>,
}

impl Terms for Table {
    fn each_term<'a>(&'a self, visit: &mut dyn FnMut(&'a Term)) {
        self.literals.each_term(visit);
    }

    fn each_term_mut(&mut self, visit: &mut dyn FnMut(&mut Term)) {
        self.literals.each_term_mut(visit);
    }
}

/// What the grounder does with a variable that only one open atom has.
#[derive(Clone, Copy, PartialEq)]
pub enum JoinCounter {
    /// It repeats the rule for each value, as clingo does.
    Plain,
    /// It projects the variable away first, as the built-in one does.
    Projecting,
}

/// The shadow of one body.
pub struct Tables {
    tables: Vec<Table>,
    /// The comparisons that no single table decides.
    between: Vec<Simple>,
}

impl Tables {
    /// `None` if some atom of the rule's body has no shadow.
    pub fn of(rule: &Rule, grounder: JoinCounter, context: &mut RuleContext) -> Option<Tables> {
        let mut fresh = FreshVariables::for_rule(rule);
        let mut body = unfolded(&rule.body, &mut fresh, context);
        body.retain(|literal| literal.as_simple().is_some());
        let is_computed = |term: &Term| term.is_computed() && !term.is_ground();
        let mut equations = Vec::new();
        for atom in body.iter_mut().filter(|it| it.as_positive_atom().is_some()) {
            equations.extend(fresh.lift(atom, is_computed, Reach::Global));
        }
        body.extend(equations.into_iter().map(Literal::from));

        let (shared, telling) =
            variables_that_matter(&rule.head.globals(), &body, grounder, context);
        let (mut tables, mut tests) = (Vec::new(), Vec::new());
        for literal in &body {
            if let Some(atom) = literal.as_positive_atom() {
                for factor in factors(&shadow_of_atom(atom, &mut fresh, context)?) {
                    tables.push(Table {
                        columns: &factor.globals() & &shared,
                        uncounted: &(&factor.globals() & &shared) - &telling,
                        literals: factor
                            .iter()
                            .filter_map(Literal::as_simple)
                            .cloned()
                            .collect(),
                    });
                }
            } else if literal.is_ground() && context.is_settled(literal) {
                tables.push(Table {
                    columns: VariableSet::default(),
                    uncounted: VariableSet::default(),
                    literals: Vec::from_iter(literal.as_simple().cloned()),
                });
            } else if context.is_settled(literal) {
                tests.extend(literal.as_simple().cloned());
            }
        }
        let mut tables = Tables {
            tables,
            between: tests,
        };
        tables.join_on_equations(&mut fresh);
        while tables.take_in_a_test(context) || tables.merge_two() {}
        let columns =
            VariableSet::from_iter(tables.tables.iter().flat_map(|it| it.columns.clone()));
        tables
            .between
            .retain(|test| test.is_comparison() && test.variables().is_subset(&columns));
        Some(tables)
    }

    /// `X/3 = Y/3` becomes `K = X/3, K = Y/3`, if each side belongs to one table.
    fn join_on_equations(&mut self, fresh: &mut FreshVariables) {
        for test in std::mem::take(&mut self.between) {
            let literal = Literal::from(test.clone());
            let equation = as_link(&literal).filter(|link| link.relation == Relation::Equal);
            let is_key =
                |side: &Term| !side.is_unknown() && self.table_with(&side.variables()).is_some();
            match equation {
                Some(link) if is_key(link.left) && is_key(link.right) => {
                    let key = Term::from(fresh.generated(Reach::Global, test.span));
                    let sides = [link.left, link.right];
                    self.between.extend(
                        sides.map(|side| Simple::equality(key.clone(), side.clone(), test.span)),
                    );
                }
                _ => self.between.push(test),
            }
        }
    }

    fn table_with(&self, variables: &VariableSet) -> Option<usize> {
        let has_them = |table: &Table| variables.is_subset(&table.columns);
        self.tables
            .iter()
            .position(has_them)
            .filter(|_| !variables.is_empty())
    }

    /// Moves one test into a table that decides it, or that an equation gives a further column.
    fn take_in_a_test(&mut self, context: &RuleContext) -> bool {
        for place in 0..self.between.len() {
            let literal = Literal::from(self.between[place].clone());
            let mut inputs = vec![literal.variables()];
            if as_link(&literal).is_some() {
                let binders = context.matching().binders(&literal).into_iter();
                let whole = binders.filter(|it| &it.inputs | &it.outputs == literal.variables());
                inputs.extend(whole.map(|binder| binder.inputs));
            }
            if let Some(table) = inputs.iter().find_map(|inputs| self.table_with(inputs)) {
                let table = &mut self.tables[table];
                table
                    .uncounted
                    .extend(&literal.variables() - &table.columns);
                table.columns.extend(literal.variables());
                table.literals.push(self.between.remove(place));
                return true;
            }
        }
        false
    }

    /// Moves one table into another that has all its columns.
    fn merge_two(&mut self) -> bool {
        for narrow in (0..self.tables.len()).rev() {
            let table = self.tables.remove(narrow);
            // A grounder might run through a range anew for each row of the other table.
            let has_no_range = |&wide: &usize| {
                !self.tables[wide].has_subterm(Term::is_range) && !table.has_subterm(Term::is_range)
            };
            if let Some(wide) = self.table_with(&table.columns).filter(has_no_range) {
                let counted = &table.columns - &table.uncounted;
                self.tables[wide]
                    .uncounted
                    .retain(|column| !counted.contains(column));
                let literals = &mut self.tables[wide].literals;
                for literal in table.literals {
                    if !literals.contains(&literal) {
                        literals.push(literal);
                    }
                }
                return true;
            }
            self.tables.insert(narrow, table);
        }
        false
    }

    pub fn instances(&self, context: &mut RuleContext) -> Size {
        let mut size = Size::default();
        let (mut joined, mut waiting) = (Vec::new(), Vec::from_iter(&self.tables));
        let mut bound = VariableSet::default();
        while let Some(place) = with_most(&bound, &waiting) {
            let table = waiting.remove(place);
            size.scale(
                &measure(&(&table.columns - &table.uncounted), &[table], context),
                1,
            );
            for (columns, other) in cover(&table.columns & &bound, &joined) {
                size.scale(&measure(&columns, &[other, table], context), -1);
            }
            bound.extend(table.columns.iter().cloned());
            joined.push(table);
        }
        for link in self.between.iter().flat_map(Simple::links) {
            match link.relation {
                Relation::NotEqual => {}
                Relation::Equal => {
                    let determined = (&link.left.variables() | &link.right.variables()).pop();
                    size.scale(
                        &self.values(&VariableSet::from_iter(determined), context),
                        -1,
                    );
                }
                _ => size.constant -= DOUBLING,
            }
        }
        size
    }

    /// At most how many values the variables take together.
    pub fn values(&self, variables: &VariableSet, context: &mut RuleContext) -> Size {
        let mut size = Size::default();
        for (columns, table) in cover(variables.clone(), &Vec::from_iter(&self.tables)) {
            size.scale(&measure(&columns, &[table], context), 1);
        }
        size
    }

    /// Parts of the body, without any of which it has no instance: its plain atoms, each join, and each comparison.
    pub fn doubtful_parts(&self) -> Vec<Vec<Simple>> {
        let (mut parts, mut atoms) = (Vec::new(), Vec::new());
        for join in connected(&self.tables) {
            let literals = Vec::from_iter(join.iter().flat_map(|table| table.literals.clone()));
            match literals.len() {
                1 => atoms.extend(literals),
                _ => parts.push(literals),
            }
        }
        // One that is empty goes first in any join.
        parts.insert(0, atoms);
        let all = Vec::from_iter(&self.tables);
        for comparison in &self.between {
            let tables = cover(comparison.variables(), &all);
            let mut texts = tables
                .iter()
                .map(|(columns, table)| text_of(&element(columns, table)));
            let first = texts.next();
            let compares_alike = comparison.is_total() && texts.all(|text| Some(text) == first);
            let only_differs = comparison
                .links()
                .all(|link| link.relation == Relation::NotEqual);
            if !compares_alike && !only_differs {
                let literals = tables.iter().flat_map(|(_, table)| table.literals.clone());
                parts.push(literals.chain([comparison.clone()]).collect());
            }
        }
        let mut seen = FxHashSet::default();
        parts.retain(|part| {
            !part.is_empty()
                && seen.insert(text_of(&Element {
                    tuple: Vec::new(),
                    condition: part.clone(),
                }))
        });
        parts
    }
}

/// The variables that more than one settled literal needs, and those of them for which a ground rule is repeated.
/// For a variable that one settled atom binds and only tests read, a grounder takes the first value that passes.
fn variables_that_matter(
    in_head: &VariableSet,
    body: &[Literal],
    grounder: JoinCounter,
    context: &RuleContext,
) -> (VariableSet, VariableSet) {
    let (mut shared, mut telling) = (in_head.clone(), in_head.clone());
    for variable in body.globals() {
        let users = Vec::from_iter(
            body.iter()
                .filter(|literal| literal.globals().contains(&variable)),
        );
        let is_open = users.iter().any(|literal| !context.is_settled(literal));
        let atoms = users
            .iter()
            .filter(|literal| literal.as_positive_atom().is_some());
        if atoms.count() > 1 || is_open && (users.len() > 1 || grounder == JoinCounter::Plain) {
            telling.insert(variable.clone());
        }
        if users.len() > 1 || telling.contains(&variable) {
            shared.insert(variable);
        }
    }
    (shared, telling)
}

/// The place of the first table that has the most of the variables.
fn with_most(variables: &VariableSet, tables: &[&Table]) -> Option<usize> {
    (0..tables.len())
        .rev()
        .max_by_key(|&place| tables[place].columns.intersection(variables).count())
}

/// Shares the variables out among few of the tables.
fn cover<'a>(mut variables: VariableSet, tables: &[&'a Table]) -> Vec<(VariableSet, &'a Table)> {
    let mut shares = Vec::new();
    while let Some(place) = with_most(&variables, tables) {
        let share = &tables[place].columns & &variables;
        if share.is_empty() {
            break;
        }
        variables = &variables - &share;
        shares.push((share, tables[place]));
    }
    shares
}

/// What lists the table's rows in these columns.
fn element(columns: &VariableSet, table: &Table) -> Element {
    let mut condition = table.literals.clone();
    while let Some(place) =
        (0..condition.len()).find(|&place| only_names_a_term(place, &condition, columns))
    {
        condition.remove(place);
    }
    Element {
        tuple: Term::variables(columns),
        condition,
    }
}

/// Whether the literal is `V = t`, and nothing else needs `V`.
fn only_names_a_term(place: usize, literals: &[Simple], needed: &VariableSet) -> bool {
    let others = &(&literals[..place].variables() | &literals[place + 1..].variables()) | needed;
    let literal = Literal::from(literals[place].clone());
    let equation = as_link(&literal).filter(|link| link.relation == Relation::Equal);
    equation
        .and_then(|link| link.left.as_variable())
        .is_some_and(|named| !others.contains(named))
}

/// Like `element`, but from a single atom if that has all values of the columns. It may have more.
fn quick_element(columns: &VariableSet, table: &Table, context: &RuleContext) -> Element {
    let literals = Vec::from_iter(table.literals.iter().cloned().map(Literal::from));
    let binders = binders(&literals, columns, context);
    let is_all = (&table.columns - &table.uncounted).is_subset(columns);
    let has_all = |atom: &Atom| columns.is_subset(&atom.variables());
    if is_all || !is_lookup(&binders) || !binders[0].as_positive_atom().is_some_and(has_all) {
        return element(columns, table);
    }
    let literals = binders
        .iter()
        .filter_map(Literal::as_simple)
        .cloned()
        .collect();
    element(
        columns,
        &Table {
            literals,
            ..table.clone()
        },
    )
}

/// The same for elements that differ only in the names of their variables.
fn text_of(element: &Element) -> String {
    let tuple = Atom::new("tuple".into(), element.tuple.clone(), Default::default());
    let condition = element
        .condition
        .iter()
        .cloned()
        .map(Literal::from)
        .collect();
    Speller::meaning_of(&Rule::new(tuple, condition, Default::default()))
}

/// The number of different rows that the tables together have in the columns.
fn measure(columns: &VariableSet, tables: &[&Table], context: &mut RuleContext) -> Size {
    if columns.is_empty() {
        return Size::default();
    }
    let origin = context.origin;
    let mut elements = Vec::from_iter(
        tables
            .iter()
            .map(|table| quick_element(columns, table, context)),
    );
    elements.sort_by_cached_key(text_of);
    elements.dedup_by_key(|element| text_of(element));
    let mut fresh = FreshVariables::default();
    let [count, exponent, power] =
        [(); 3].map(|()| Term::from(fresh.generated(Reach::Global, origin)));
    for element in &mut elements {
        fresh.rename(element, Reach::Local);
    }
    let counting = Aggregate {
        sign: Sign::Positive,
        function: AggregateFunction::Count,
        bounds: Bounds::only(Relation::Equal, count.clone()),
        elements,
        span: origin,
    };

    // Between two powers of 2 the logarithm is taken to be linear: `16*(E-1) + 16*N/P`.
    let apply = |operator, left, right| Term::binary(operator, left, right, origin);
    let scaled = |term| apply(BinaryOperator::Multiply, Term::Integer(DOUBLING), term);
    let whole = scaled(apply(
        BinaryOperator::Subtract,
        exponent.clone(),
        Term::Integer(1),
    ));
    let fraction = apply(BinaryOperator::Divide, scaled(count.clone()), power.clone());
    let logarithm = apply(BinaryOperator::Add, whole, fraction);
    let quotient = apply(BinaryOperator::Divide, count, power.clone());
    let body = [
        counting.into(),
        powers_of_two(context).of([exponent, power]).into(),
        Simple::equality(quotient, Term::Integer(1), origin).into(),
    ];
    let label = context.define(HelperRole::Size, |size| {
        vec![size.rule([logarithm.clone()], body.clone())]
    });
    Size {
        measures: [(label, 1)].into(),
        constant: 0,
    }
}

/// `power(0,1). power(E+1,2*P) :- power(E,P), E < 26.` DLV2 has no operator for that.
fn powers_of_two(context: &mut RuleContext) -> HelperName {
    let origin = context.origin;
    let mut fresh = FreshVariables::default();
    let [exponent, power] = [(); 2].map(|()| Term::from(fresh.generated(Reach::Global, origin)));
    let next = [
        Term::binary(
            BinaryOperator::Add,
            exponent.clone(),
            Term::Integer(1),
            origin,
        ),
        Term::binary(
            BinaryOperator::Multiply,
            Term::Integer(2),
            power.clone(),
            origin,
        ),
    ];
    let is_small = Simple::comparison(
        exponent.clone(),
        Relation::Less,
        Term::Integer(MAX_EXPONENT),
        origin,
    );
    context.define(HelperRole::Power, |powers| {
        let known = powers.of([exponent.clone(), power.clone()]);
        vec![
            powers.rule([Term::Integer(0), Term::Integer(1)], []),
            powers.rule(next.clone(), [known.into(), is_small.clone().into()]),
        ]
    })
}
