//! Whether an atom that a rule reads may come from a later step. clingo grounds step by step, so the rule does not see it then.

use crate::syntax::{
    Atom, BinaryOperator, Name, NameSet, Phase, Predicate, PredicateMap, Program, Rule, Statement,
    Term, TermKind, Use, query_predicate,
};
use crate::text::Span;

/// The atoms that `step` and `check` derive.
pub struct StepHeads {
    heads: PredicateMap<Vec<StepHead>>,
    /// Their names stand for any term.
    constants: NameSet,
}

struct StepHead {
    arguments: Vec<Term>,
    span: Span,
    phase: Phase,
    /// Its rule gives the same atoms at each step.
    is_timeless: bool,
}

/// Where in an atom the step stands: `t + offset` is at `path`, which leads through the arguments and their function terms.
#[derive(Clone, PartialEq)]
pub struct StepPlace {
    pub path: Vec<usize>,
    pub offset: i64,
}

pub enum Sight {
    /// No later step derives it.
    Past,
    /// Only a later step of the head at this place does.
    Later(Span),
    /// That depends on the value of its term at this place.
    Depends(StepPlace, Span),
    /// It does not tell at which step this head derives it.
    Unclear(Span),
}

impl StepHeads {
    pub fn of(program: &Program) -> StepHeads {
        let rules = Vec::from_iter(
            program
                .rules_by_phase()
                .filter(|(phase, _)| phase.parameter().is_some()),
        );
        let derived = |rule: &'_ Rule| {
            Vec::from_iter(
                rule.atoms()
                    .into_iter()
                    .filter(|(_, role)| *role == Use::Derived)
                    .map(|(atom, _)| atom.clone()),
            )
        };
        let mut stepwise = program.derived_outside_base();
        stepwise.insert(query_predicate(), Span::default());
        let mut heads: PredicateMap<Vec<StepHead>> = PredicateMap::default();
        for (phase, rule) in rules {
            let mut read = rule
                .atoms()
                .into_iter()
                .filter(|(_, role)| *role != Use::Derived);
            let is_timeless = rule.find_term(|term| phase.is_parameter(term)).is_none()
                && read.all(|(atom, _)| atom.predicates().all(|it| !stepwise.contains_key(&it)));
            for atom in derived(rule) {
                for (predicate, arguments) in atom.predicates().zip(atom.argument_lists()) {
                    let head = StepHead {
                        arguments: arguments.to_vec(),
                        span: atom.span,
                        phase: phase.clone(),
                        is_timeless,
                    };
                    heads.entry(predicate).or_default().push(head);
                }
            }
        }
        StepHeads {
            heads,
            constants: program.replaced_constants(),
        }
    }

    /// With the `query(t)` that each step declares by itself. It goes by this place.
    pub fn with_query(mut self, span: Span) -> StepHeads {
        let step = Name::from("t");
        let head = StepHead {
            arguments: vec![Term::constant(step.clone(), span)],
            span,
            phase: Phase::Check(step.clone()),
            is_timeless: false,
        };
        self.heads.entry(query_predicate()).or_default().push(head);
        self.constants.insert(step);
        self
    }

    /// For an atom that a rule of this phase reads.
    pub fn sight(&self, atom: &Atom, phase: &Phase) -> Sight {
        let mut sight = Sight::Past;
        let has_pool = atom.argument_lists().count() > 1;
        for (predicate, arguments) in atom.predicates().zip(atom.argument_lists()) {
            for head in self.heads.get(&predicate).into_iter().flatten() {
                sight = match (sight, self.sight_of_head(arguments, phase, head)) {
                    (known, Sight::Past) => known,
                    (_, Sight::Later(head)) => return Sight::Later(head),
                    (Sight::Past, Sight::Depends(place, head)) if !has_pool => {
                        Sight::Depends(place, head)
                    }
                    (Sight::Depends(known, head), Sight::Depends(place, _)) if known == place => {
                        Sight::Depends(known, head)
                    }
                    (_, Sight::Depends(_, head) | Sight::Unclear(head)) => Sight::Unclear(head),
                };
            }
        }
        sight
    }

    fn sight_of_head(&self, arguments: &[Term], phase: &Phase, head: &StepHead) -> Sight {
        if !self.may_match(arguments, &head.arguments)
            || head.is_timeless && head.phase.first_step() <= phase.first_step()
        {
            return Sight::Past;
        }
        let mut sight = Sight::Unclear(head.span);
        for place in step_places(&head.arguments, &head.phase) {
            let Some(term) = place.term_in(arguments) else {
                continue;
            };
            if place.is_past(term, phase) {
                return Sight::Past;
            }
            match step_of(term, phase) {
                Some((true, _)) => sight = Sight::Later(head.span),
                Some((false, _)) if *phase == Phase::Base => sight = Sight::Later(head.span),
                _ if term.any(&|it| it.is_range() || it.is_pool()) => {}
                _ => sight = Sight::Depends(place, head.span),
            }
        }
        sight
    }

    fn may_match(&self, first: &[Term], second: &[Term]) -> bool {
        let is_fixed = |term: &Term| match &term.kind {
            TermKind::Function(name) => {
                !term.arguments.is_empty() || !self.constants.contains(name)
            }
            kind => matches!(kind, TermKind::Integer(_) | TermKind::String(_)),
        };
        // The solver's `-c` may make a number of any constant.
        let may_be_set =
            |one: &Term, other: &Term| one.as_constant().is_some() && other.as_integer().is_some();
        first.iter().zip(second).all(|(one, other)| {
            let is_open = !is_fixed(one)
                || !is_fixed(other)
                || may_be_set(one, other)
                || may_be_set(other, one);
            let has_pool = one
                .arguments
                .iter()
                .chain(&other.arguments)
                .any(Term::is_pool);
            let is_alike = one.arguments.len() == other.arguments.len()
                && self.may_match(&one.arguments, &other.arguments);
            is_open || one.kind == other.kind && (has_pool || is_alike)
        })
    }
}

impl StepPlace {
    /// Whether no later step derives an atom with this term there, for a rule of this phase.
    pub fn is_past(&self, term: &Term, phase: &Phase) -> bool {
        let latest = if term.is_range() {
            &term.arguments[1]
        } else {
            term
        };
        match step_of(latest, phase) {
            Some((true, offset)) => offset <= self.offset,
            Some((false, step)) => step - self.offset <= phase.first_step().into(),
            None => false,
        }
    }

    pub fn term_in<'a>(&self, arguments: &'a [Term]) -> Option<&'a Term> {
        let mut term = arguments.get(self.path[0])?;
        for &place in &self.path[1..] {
            let is_plain = matches!(term.kind, TermKind::Function(_))
                && !term.arguments.iter().any(Term::is_pool);
            term = term.arguments.get(place).filter(|_| is_plain)?;
        }
        Some(term)
    }

    /// Whether all atoms that `base` gives the predicate belong to this step or an earlier one.
    pub fn is_past_in_base(&self, predicate: &Predicate, step: i32, program: &Program) -> bool {
        let mut is_past = true;
        let mut check = |atom: &Atom| {
            for (_, arguments) in atom
                .predicates()
                .zip(atom.argument_lists())
                .filter(|(own, _)| own == predicate)
            {
                let own = self
                    .term_in(arguments)
                    .and_then(|term| step_of(term, &Phase::Base));
                is_past &= own.is_some_and(|(_, own)| own - self.offset <= step.into());
            }
        };
        for (_, statement) in program
            .by_phase()
            .filter(|(phase, _)| *phase == Phase::Base)
        {
            match statement {
                Statement::Rule(rule) => rule.each_atom(&mut |atom, role| {
                    if role == Use::Derived {
                        check(atom)
                    }
                }),
                Statement::Facts(facts) if facts.predicates().any(|(own, _)| own == predicate) => {
                    facts.each_atom(|atom| check(&atom))
                }
                _ => {}
            }
        }
        is_past
    }
}

/// Whether the rule has `query(t)` in its body, so that only its instances at the latest step matter.
pub fn is_for_latest_step(rule: &Rule, phase: &Phase) -> bool {
    let mut atoms = rule
        .plain_body()
        .filter_map(|literal| literal.as_positive_atom());
    atoms
        .any(|atom| atom.predicate() == query_predicate() && phase.is_parameter(&atom.arguments[0]))
}

fn step_places(arguments: &[Term], phase: &Phase) -> Vec<StepPlace> {
    let mut places = Vec::new();
    for (index, term) in arguments.iter().enumerate() {
        if let Some((true, offset)) = step_of(term, phase) {
            places.push(StepPlace {
                path: vec![index],
                offset,
            });
        } else if matches!(term.kind, TermKind::Function(_)) {
            for mut inner in step_places(&term.arguments, phase) {
                inner.path.insert(0, index);
                places.push(inner);
            }
        }
    }
    places
}

/// For `t-1` and `3`: whether the term has the parameter, and the number that it adds.
fn step_of(term: &Term, phase: &Phase) -> Option<(bool, i64)> {
    let side = |place: usize| step_of(&term.arguments[place], phase);
    match term.kind {
        TermKind::Integer(number) => Some((false, number.into())),
        TermKind::Binary(BinaryOperator::Add) => match (side(0)?, side(1)?) {
            ((true, _), (true, _)) => None,
            (left, right) => Some((left.0 || right.0, left.1 + right.1)),
        },
        TermKind::Binary(BinaryOperator::Subtract) => match (side(0)?, side(1)?) {
            (left, (false, right)) => Some((left.0, left.1 - right)),
            _ => None,
        },
        _ => phase.is_parameter(term).then_some((true, 0)),
    }
}
