//! Random programs without variables, in which anything may be recursive, and their meaning by brute force.
//!
//! The meaning is that of the logic of here-and-there: an answer set is a model that no smaller "here" satisfies.
//! It shares no code with the crate. A set of atoms is a number, with one bit for each.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::property::weighted;
use super::solver::AnswerSet;

/// Some share a predicate, so that it can be recursive where no atom is. The last is in no head.
const ATOMS: [&str; 6] = ["a", "b", "p(1)", "p(2)", "p(3)", "x"];
const EXTERNAL: usize = 5;

type Set = u32;

#[derive(Clone, Copy, Debug)]
struct Literal {
    negations: usize,
    atom: usize,
}

#[derive(Clone, Debug)]
struct Element {
    weight: i64,
    tag: u8,
    condition: Vec<Literal>,
}

#[derive(Clone, Debug)]
enum Part {
    Literal(Literal),
    Conditional(Literal, Vec<Literal>),
    Aggregate {
        negations: usize,
        function: &'static str,
        elements: Vec<Element>,
        bounds: Vec<(&'static str, i64)>,
    },
}

#[derive(Clone, Debug)]
enum Head {
    /// Each atom has its condition. Without atoms it is a constraint.
    Disjunction(Vec<(usize, Vec<Literal>)>),
    Choice {
        atoms: Vec<(usize, Vec<Literal>)>,
        least: usize,
        most: usize,
    },
    Cost {
        weight: i64,
        level: i64,
        tag: u8,
    },
    Edge(u8, u8),
}

#[derive(Clone, Debug)]
struct Rule {
    head: Head,
    body: Vec<Part>,
    is_in_base: bool,
}

#[derive(Clone)]
pub struct GroundProgram {
    rules: Vec<Rule>,
    external: Option<&'static str>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    /// Normal rules, with counts that only more atoms can satisfy.
    Monotone,
    /// Everything on which clingo can be trusted.
    WithoutConditionalHeads,
    Any,
}

fn literal() -> BoxedStrategy<Literal> {
    (select(&[0, 0, 0, 0, 0, 1, 1, 2][..]), 0..ATOMS.len())
        .prop_map(|(negations, atom)| Literal { negations, atom })
        .boxed()
}

fn aggregate(shape: Shape) -> BoxedStrategy<Part> {
    let (functions, weights, relations): (&[_], _, &[_]) = match shape {
        Shape::Monotone => (&["#count", "#sum"], 1..=3i64, &[">=", ">"]),
        _ => (
            &["#sum", "#sum", "#count", "#sum+", "#min", "#max"],
            -2..=3,
            &[">=", ">", "<=", "<", "=", "!="],
        ),
    };
    let element =
        (weights, 0..3u8, vec(literal(), 1..=2)).prop_map(|(weight, tag, condition)| Element {
            weight,
            tag,
            condition,
        });
    let bounds = vec((select(relations), -1..=3i64), 1..=2);
    (
        select(&[0, 0, 0, 0, 1, 2][..]),
        select(functions),
        vec(element, 1..=4),
        bounds,
    )
        .prop_map(|(negations, function, elements, bounds)| Part::Aggregate {
            negations,
            function,
            elements,
            bounds,
        })
        .boxed()
}

fn head(shape: Shape) -> BoxedStrategy<Head> {
    let atoms = |count, most_conditions: usize| {
        vec((0..EXTERNAL, vec(literal(), 0..=most_conditions)), count)
    };
    let choice = (
        atoms(1..=3, 1),
        select(&[0, 0, 0, 1, 2][..]),
        select(&[3, 3, 2, 1][..]),
    )
        .prop_map(|(atoms, least, most)| Head::Choice { atoms, least, most });
    let cost = (-2..=3i64, 0..=1i64, 0..2u8).prop_map(|(weight, level, tag)| Head::Cost {
        weight,
        level,
        tag,
    });
    let is_rich = u32::from(shape != Shape::Monotone);
    weighted([
        (10, atoms(1..=1, 0).prop_map(Head::Disjunction).boxed()),
        (
            2 * is_rich,
            atoms(0..=3, 0).prop_map(Head::Disjunction).boxed(),
        ),
        (7 * is_rich, choice.boxed()),
        (8 * is_rich, cost.boxed()),
        (
            2 * is_rich,
            (0..2u8, 0..2u8)
                .prop_map(|(from, to)| Head::Edge(from, to))
                .boxed(),
        ),
        (
            3 * u32::from(shape == Shape::Any),
            atoms(1..=2, 2).prop_map(Head::Disjunction).boxed(),
        ),
    ])
}

pub fn ground_programs(shape: Shape) -> BoxedStrategy<GroundProgram> {
    let conditional = (literal(), vec(literal(), 1..=2))
        .prop_map(|(conclusion, condition)| Part::Conditional(conclusion, condition));
    let part = weighted([
        (4, literal().prop_map(Part::Literal).boxed()),
        (4, aggregate(shape)),
        (u32::from(shape != Shape::Monotone), conditional.boxed()),
    ]);
    let rule = (
        head(shape),
        vec(part, 0..=2),
        proptest::bool::weighted(0.05),
    )
        .prop_map(|(head, body, is_apart)| Rule {
            head,
            body,
            is_in_base: !is_apart,
        });
    let values: &[_] = match shape {
        Shape::Monotone => &[None, Some("true"), Some("false")],
        _ => &[
            None,
            Some("free"),
            Some("free"),
            Some("free"),
            Some("true"),
            Some("false"),
        ],
    };
    (vec(rule, 1..=10), select(values))
        .prop_map(|(rules, external)| GroundProgram { rules, external })
        .boxed()
}

fn joined<T: ToString>(items: impl IntoIterator<Item = T>, separator: &str) -> String {
    let texts: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    texts.join(separator)
}

fn with_conditions(atoms: &[(usize, Vec<Literal>)]) -> String {
    let text = |(atom, condition): &(usize, Vec<Literal>)| match condition[..] {
        [] => ATOMS[*atom].to_owned(),
        _ => format!("{} : {}", ATOMS[*atom], joined(condition, ", ")),
    };
    joined(atoms.iter().map(text), "; ")
}

impl fmt::Display for Literal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}{}", "not ".repeat(self.negations), ATOMS[self.atom])
    }
}

impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Part::Literal(literal) => write!(f, "{literal}"),
            Part::Conditional(conclusion, condition) => {
                write!(f, "{conclusion} : {}", joined(condition, ", "))
            }
            Part::Aggregate {
                negations,
                function,
                elements,
                bounds,
            } => {
                write!(f, "{}", "not ".repeat(*negations))?;
                if let Some((relation, bound)) = bounds.get(1) {
                    let mirrored = if relation.contains('<') {
                        relation.replace('<', ">")
                    } else {
                        relation.replace('>', "<")
                    };
                    write!(f, "{bound} {mirrored} ")?;
                }
                let text = |it: &Element| {
                    format!("{},{} : {}", it.weight, it.tag, joined(&it.condition, ", "))
                };
                write!(
                    f,
                    "{function}{{ {} }} {} {}",
                    joined(elements.iter().map(text), "; "),
                    bounds[0].0,
                    bounds[0].1
                )
            }
        }
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let body = if self.body.is_empty() {
            "#true".to_owned()
        } else {
            joined(&self.body, "; ")
        };
        let text = match &self.head {
            Head::Disjunction(atoms) => format!("{} :- {body}.", with_conditions(atoms)),
            Head::Choice { atoms, least, most } => {
                format!("{least} {{ {} }} {most} :- {body}.", with_conditions(atoms))
            }
            Head::Cost { weight, level, tag } => format!(":~ {body}. [{weight}@{level},{tag}]"),
            Head::Edge(from, to) => format!("#edge ({from},{to}) : {body}."),
        };
        if self.is_in_base {
            writeln!(f, "{text}")
        } else {
            writeln!(f, "#program other. {text} #program base.")
        }
    }
}

impl fmt::Debug for GroundProgram {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Some(value) = self.external {
            writeln!(f, "#external x. [{value}]")?;
        }
        write!(f, "{}", joined(&self.rules, ""))
    }
}

#[derive(Clone, Copy)]
struct Worlds {
    here: Set,
    there: Set,
}

impl Worlds {
    fn total(self) -> Worlds {
        Worlds {
            here: self.there,
            ..self
        }
    }

    fn has(self, atom: usize) -> bool {
        self.here >> atom & 1 == 1
    }

    fn literal(self, literal: &Literal) -> bool {
        match literal.negations {
            0 => self.has(literal.atom),
            negations => self.total().has(literal.atom) == (negations == 2),
        }
    }

    fn all(self, literals: &[Literal]) -> bool {
        literals.iter().all(|literal| self.literal(literal))
    }

    /// Implications and aggregates must hold in both worlds.
    fn both(self, holds: impl Fn(Worlds) -> bool) -> bool {
        holds(self) && holds(self.total())
    }

    fn value(self, function: &str, elements: &[Element]) -> i64 {
        let counted = elements
            .iter()
            .filter(|element| self.all(&element.condition));
        let tuples: BTreeSet<(i64, u8)> = counted
            .map(|element| (element.weight, element.tag))
            .collect();
        let weights = tuples.iter().map(|tuple| tuple.0);
        match function {
            "#count" => tuples.len() as i64,
            "#sum" => weights.sum(),
            "#sum+" => weights.filter(|&weight| weight > 0).sum(),
            "#min" => weights.min().unwrap_or(i64::MAX),
            "#max" => weights.max().unwrap_or(i64::MIN),
            other => panic!("{other}"),
        }
    }

    fn part(self, part: &Part) -> bool {
        match part {
            Part::Literal(literal) => self.literal(literal),
            Part::Conditional(conclusion, condition) => {
                self.both(|it| !it.all(condition) || it.literal(conclusion))
            }
            Part::Aggregate {
                negations,
                function,
                elements,
                bounds,
            } => {
                let holds = |it: Worlds| {
                    bounds
                        .iter()
                        .all(|&bound| meets(it.value(function, elements), bound))
                };
                match negations {
                    0 => self.both(holds),
                    _ => holds(self.total()) == (*negations == 2),
                }
            }
        }
    }

    fn body(self, rule: &Rule) -> bool {
        rule.is_in_base && rule.body.iter().all(|part| self.part(part))
    }

    fn head(self, head: &Head) -> bool {
        let there = self.total();
        match head {
            Head::Disjunction(atoms) => atoms.iter().any(|(atom, condition)| {
                there.all(condition) && self.both(|it| !it.all(condition) || it.has(*atom))
            }),
            Head::Choice { atoms, least, most } => {
                let chosen = || {
                    atoms
                        .iter()
                        .filter(|(atom, condition)| there.has(*atom) && there.all(condition))
                };
                let count = BTreeSet::from_iter(chosen().map(|element| element.0)).len();
                (*least..=*most).contains(&count)
                    && chosen().all(|(atom, condition)| !self.all(condition) || self.has(*atom))
            }
            Head::Cost { .. } | Head::Edge(..) => true,
        }
    }
}

fn meets(value: i64, (relation, bound): (&str, i64)) -> bool {
    match relation {
        "<" => value < bound,
        "<=" => value <= bound,
        "=" => value == bound,
        "!=" => value != bound,
        ">=" => value >= bound,
        ">" => value > bound,
        other => panic!("{other}"),
    }
}

impl GroundProgram {
    pub fn text(&self) -> String {
        format!("{self:?}")
    }

    /// The choices, constraints and edges of the programs, one to a line, but for those that leave no answer set alone.
    pub fn guesses_and_checks(programs: &[GroundProgram]) -> GroundProgram {
        let stays = |rule: &&Rule| match &rule.head {
            Head::Disjunction(atoms) => atoms.is_empty(),
            Head::Choice { .. } | Head::Edge(..) => true,
            Head::Cost { .. } => false,
        };
        let rules = programs
            .iter()
            .flat_map(|program| &program.rules)
            .filter(stays);
        let rules = rules.map(|rule| Rule {
            is_in_base: true,
            ..rule.clone()
        });
        let all = GroundProgram {
            rules: rules.collect(),
            external: None,
        };
        let is_bearable = |line: &usize| !all.rejecting_only_on(&[*line]).answer_sets().is_empty();
        let rules = (1..=all.rules.len())
            .filter(is_bearable)
            .map(|line| all.rules[line - 1].clone());
        GroundProgram {
            rules: rules.collect(),
            external: None,
        }
    }

    /// Only the statements on these lines keep their power to reject.
    pub fn rejecting_only_on(&self, lines: &[usize]) -> GroundProgram {
        let mut rules = Vec::new();
        for (line, rule) in (1..).zip(self.rules.iter().cloned()) {
            match rule.head {
                _ if lines.contains(&line) => rules.push(rule),
                Head::Choice { atoms, .. } => rules.push(Rule {
                    head: Head::Choice {
                        atoms,
                        least: 0,
                        most: 3,
                    },
                    ..rule
                }),
                Head::Disjunction(_) | Head::Cost { .. } | Head::Edge(..) => {}
            }
        }
        GroundProgram {
            rules,
            external: None,
        }
    }

    /// The program and the same without one rule, both with `x` left to the input.
    pub fn with_and_without(&self, rule: usize) -> [GroundProgram; 2] {
        let mut whole = GroundProgram {
            rules: self.rules.clone(),
            external: None,
        };
        whole
            .rules
            .iter_mut()
            .for_each(|rule| rule.is_in_base = true);
        let mut lacking = whole.clone();
        lacking.rules.remove(rule % self.rules.len());
        [whole, lacking]
    }

    /// As if `x` were a fact.
    pub fn given_x(&self) -> GroundProgram {
        GroundProgram {
            rules: self.rules.clone(),
            external: Some("true"),
        }
    }

    fn is_model(&self, worlds: Worlds) -> bool {
        let needs_external = self.external == Some("true")
            || self.external == Some("free") && worlds.total().has(EXTERNAL);
        (!needs_external || worlds.has(EXTERNAL))
            && self
                .rules
                .iter()
                .all(|rule| !worlds.body(rule) || worlds.head(&rule.head))
    }

    /// Optimal or not, and sorted.
    pub fn answer_sets(&self) -> Vec<AnswerSet> {
        let mut sets = Vec::new();
        for there in 0..1 << ATOMS.len() {
            let mut smaller = (0..there).filter(|here| here & there == *here);
            let worlds = Worlds { here: there, there };
            if self.is_model(worlds) && !smaller.any(|here| self.is_model(Worlds { here, there })) {
                sets.extend(self.with_costs_unless_cyclic(worlds));
            }
        }
        sets.sort();
        sets
    }

    fn with_costs_unless_cyclic(&self, worlds: Worlds) -> Option<AnswerSet> {
        let (mut tuples, mut edges) = (BTreeSet::new(), BTreeSet::new());
        for rule in self.rules.iter().filter(|rule| worlds.body(rule)) {
            match rule.head {
                Head::Cost { weight, level, tag } => _ = tuples.insert((weight, level, tag)),
                Head::Edge(from, to) => _ = edges.insert((from, to)),
                Head::Disjunction(_) | Head::Choice { .. } => {}
            }
        }
        // There are only two nodes.
        if edges.iter().any(|&(from, to)| edges.contains(&(to, from))) {
            return None;
        }
        let mut costs = BTreeMap::new();
        for (weight, level, _) in tuples {
            *costs.entry(level).or_default() += weight;
        }
        costs.retain(|_, cost| *cost != 0);
        let atoms = (0..ATOMS.len()).filter(|&atom| worlds.has(atom));
        Some(AnswerSet {
            atoms: atoms.map(|atom| ATOMS[atom].to_owned()).collect(),
            costs,
        })
    }
}
