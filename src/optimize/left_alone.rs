//! Which statements the optimiser leaves as they are, and how it says why.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use crate::plain::{
    Block, Counting, Declaration, Directive, Freedom, Head, Literal, Name, Program, Rule,
    SimpleKind, Term, Terms,
};
use crate::syntax::defines_main;
use crate::text::{Diagnostic, Span};

/// The passes take time that grows quickly with these, and use a bit for each literal.
const MAX_LITERALS: usize = 32;
const MAX_SYMBOLS: usize = 1000;

/// Limits the freedom of each statement that has an obstacle, and says so where the statement could have gained.
pub fn mark(mut program: Program, constants: &FxHashMap<Name, Term>) -> Program {
    let in_program = Hindrance::in_constants(constants);
    let has_max_int = program.max_int.is_some();
    let has_main = program
        .declarations()
        .any(|(it, _)| matches!(it, Declaration::Script(text) if defines_main(text)));
    let mut missed = Vec::new();
    for (part, block) in program.blocks_by_part_mut() {
        let in_part = if has_main {
            Some(Hindrance::ScriptMain)
        } else {
            (!part.is_base()).then_some(Hindrance::OtherPart)
        };
        let in_block = Hindrance::in_block(block, has_max_int, constants);
        if let Some(obstacle) = in_program
            .or(in_block)
            .or(in_part.filter(|_| part.parameters.is_empty()))
        {
            block.freedom = obstacle.freedom();
            let promising = block.rules().iter().find(|rule| can_gain(rule));
            missed.extend(promising.map(|rule| (obstacle, rule.origin)));
        }
    }
    program.notes.extend(notes(missed));
    program
}

pub fn can_gain(rule: &Rule) -> bool {
    let joins = rule.body.len() > 1
        || rule
            .body
            .iter()
            .any(|literal| literal.as_simple().is_none());
    joins && !rule.body.globals().is_empty()
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Hindrance {
    /// Every rewrite takes a constant to have one value.
    UndefinedConstant,
    /// It may ground a part without parameters twice, which would define a helper twice.
    ScriptMain,
    OtherPart,
    /// Only the present value of a constant makes the rule safe, and the solver may yet override that.
    ConstantWrittenIn,
    Theory,
    ScriptCall,
    Builtin,
    /// Under `#maxint`, it matters where a number is computed.
    BoundedArithmetic,
    CostPerInstance,
    TooLong,
    /// `#external`, `#heuristic` or `#project`.
    Directive,
}

impl Hindrance {
    /// One that keeps the whole program as it is.
    fn in_constants(constants: &FxHashMap<Name, Term>) -> Option<Hindrance> {
        let may_be_undefined = |term: &Term| term.is_computed() && term.value().is_none();
        let mut values = constants.values();
        values
            .any(|value| value.has_subterm(may_be_undefined))
            .then_some(Hindrance::UndefinedConstant)
    }

    fn in_block(
        block: &Block<Rule>,
        has_max_int: bool,
        constants: &FxHashMap<Name, Term>,
    ) -> Option<Hindrance> {
        if has_lost_a_constant(block, constants) {
            return Some(Hindrance::ConstantWrittenIn);
        }
        let mut rules = block.rules().iter();
        rules.find_map(|rule| Hindrance::in_rule(rule, has_max_int))
    }

    fn in_rule(rule: &Rule, has_max_int: bool) -> Option<Hindrance> {
        let is_theory = |literal: &Literal| matches!(literal, Literal::Theory(..));
        if matches!(rule.head, Head::Theory(_)) || rule.body.iter().any(is_theory) {
            return Some(Hindrance::Theory);
        }
        if rule.has_subterm(|term| matches!(term, Term::ScriptCall(_))) {
            return Some(Hindrance::ScriptCall);
        }
        let mut literals = rule.body.iter().flat_map(Literal::simple_literals);
        if literals.any(|simple| matches!(simple.kind, SimpleKind::Builtin(..))) {
            return Some(Hindrance::Builtin);
        }
        if rule.has_subterm(|term| *term == Term::MaxInt || has_max_int && term.is_computed()) {
            return Some(Hindrance::BoundedArithmetic);
        }
        let mut symbols = 0;
        rule.each_subterm(&mut |_| symbols += 1);
        if rule.body.len() > MAX_LITERALS || symbols > MAX_SYMBOLS {
            return Some(Hindrance::TooLong);
        }
        match rule.head.as_directive()? {
            Directive::Cost(cost) if cost.counting == Counting::Instances => {
                Some(Hindrance::CostPerInstance)
            }
            Directive::Cost(_) | Directive::Show(_) | Directive::Edge { .. } => None,
            Directive::External { .. } | Directive::Heuristic { .. } | Directive::Project(_) => {
                Some(Hindrance::Directive)
            }
        }
    }

    fn freedom(self) -> Freedom {
        match self {
            Hindrance::Directive
            | Hindrance::TooLong
            | Hindrance::ScriptMain
            | Hindrance::OtherPart => Freedom::Copy,
            _ => Freedom::None,
        }
    }

    fn reason(self) -> &'static str {
        match self {
            Hindrance::UndefinedConstant => "a `#const` of the program has no single value",
            Hindrance::ScriptMain => "a script's `main` may ground it more than once",
            Hindrance::OtherPart => {
                "its part has no parameter to tell one grounding of it from another"
            }
            Hindrance::ConstantWrittenIn => "only the present value of a constant makes it safe",
            Hindrance::Theory => "it has a theory atom",
            Hindrance::ScriptCall => "it calls a script",
            Hindrance::Builtin => "it has one of DLV's built-ins",
            Hindrance::BoundedArithmetic => "it computes under `#maxint`",
            Hindrance::CostPerInstance => "it costs once for each ground instance, as in DLV",
            Hindrance::TooLong => "it is too long",
            Hindrance::Directive => "it is an `#external`, a `#heuristic` or a `#project`",
        }
    }
}

/// One note for each kind of obstacle, at the first statement that has it.
fn notes(statements: impl IntoIterator<Item = (Hindrance, Span)>) -> Vec<Diagnostic> {
    let mut places: IndexMap<Hindrance, Vec<Span>> = IndexMap::new();
    for (obstacle, place) in statements {
        places.entry(obstacle).or_default().push(place);
    }
    let mut notes = Vec::new();
    for (obstacle, places) in places {
        let message = format!("`-O` leaves a rule as it is, because {}", obstacle.reason());
        let label = match places.len() - 1 {
            0 => String::new(),
            others => format!("this one, and {others} more"),
        };
        notes.push(Diagnostic::note("not-optimized", message).label(places[0], label));
    }
    notes
}

fn has_lost_a_constant(block: &Block<Rule>, constants: &FxHashMap<Name, Term>) -> bool {
    let is_lost = |name: &Name| {
        constants.contains_key(name)
            && !block
                .rules()
                .has_subterm(|term| matches!(term, Term::Constant(kept) if kept == name))
    };
    block.as_written().is_some_and(|source| {
        source
            .find_term(|term| term.as_constant().is_some_and(is_lost))
            .is_some()
    })
}
