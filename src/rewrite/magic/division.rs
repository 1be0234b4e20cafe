//! Which rules magic sets may rewrite, and what must be demanded besides the query.
//!
//! Dropping rules is sound only if they cannot remove an answer set. So constraints, and the pairs `p`,
//! `-p`, get demand of their own. The components that may be inconsistent stay whole together with all that
//! they depend on; that is a splitting set, which the rest reads like facts.

use crate::analysis::{Dependencies, Given, Standard, growth, has_inferred_range, is_safe};
use crate::nested::{NestedHead, NestedProgram, NestedRule, formulas};
use crate::plain::{
    Atom, Atoms, Block, Choice, Declaration, Directive, FreshVariables, Head, Literal, Names,
    Predicate, ProgramPart, QueryAtom, Reach, Statement, Term, Use,
};
use crate::rewrite::flatten::make_labellable;
use crate::rewrite::simplify::split_choice;
use crate::syntax::Dialect;
use crate::text::{Diagnostic, Span};

/// So many roots are tried when a note looks for the one to blame.
const MAX_SUSPECTS: usize = 100;

#[derive(Clone, Copy, PartialEq)]
pub enum Semantics {
    AnswerSets,
    /// No rule can change what does not depend on it.
    WellFounded,
}

/// What becomes of the rules with a choice, an aggregate or a condition that the query needs.
#[derive(Clone, Copy, PartialEq)]
pub enum Elements {
    Followed,
    Whole,
}

/// What a predicate, with all that it depends on, needs from its calls.
#[derive(Clone, Copy, PartialEq)]
pub enum Need {
    Nothing,
    /// Its recursion may not end.
    Limit,
    /// Some rule is unsafe.
    Values,
}

pub struct Division {
    /// Rules that go into the output as they are.
    pub kept: Vec<Block<NestedRule>>,
    /// Bodies whose atoms are always demanded.
    pub constraints: Vec<NestedRule>,
    /// With nothing to compute in their heads.
    rewritten: Vec<NestedRule>,
    /// Those of `rewritten`.
    pub dependencies: Dependencies,
    /// By node.
    needs: Vec<Need>,
    /// Under DLV's `#maxint` a rearranged term can leave the range that the source's stays in.
    pub may_compute: bool,
    /// The program's names, and those that `rewritten` adds.
    pub names: Names,
}

pub fn turned_off(reason: &str) -> Diagnostic {
    Diagnostic::note("magic-off", format!("magic sets are off: {reason}"))
}

impl Division {
    /// Fails with a note if no rewriting is sound.
    pub fn of(
        program: &NestedProgram,
        query: &QueryAtom,
        semantics: Semantics,
        elements: Elements,
    ) -> Result<Division, Diagnostic> {
        if let Some((what, span)) = find_obstacle(program) {
            return Err(turned_off(&format!(
                "{what} can depend on atoms that the query does not need"
            ))
            .at(span));
        }
        let pieces: Vec<Vec<NestedRule>> = program.rules().map(split_into_pieces).collect();
        let all_pieces: Vec<&NestedRule> = pieces.iter().flatten().collect();
        let mut stays_whole =
            rules_that_stay_whole(program, &all_pieces, query, semantics, elements)?.into_iter();
        let mut pieces = pieces.into_iter();
        let mut division = Division {
            kept: Vec::new(),
            constraints: Vec::new(),
            rewritten: Vec::new(),
            dependencies: Dependencies::of::<NestedRule>([]),
            needs: Vec::new(),
            may_compute: program.max_int.is_none(),
            names: program.names.clone(),
        };
        for statement in &program.statements {
            let Statement::Rules(block) = statement else {
                continue;
            };
            let (mut kept, mut is_unchanged) = (Vec::new(), true);
            let own_pieces = pieces.by_ref().take(block.rules().len()).flatten();
            for (piece, is_whole) in own_pieces.zip(&mut stays_whole) {
                if is_whole || piece.is_fact() {
                    kept.push(piece);
                } else if !piece.is_constraint() {
                    is_unchanged = false;
                    division.add_with_plain_heads(&piece)?;
                } else if semantics == Semantics::AnswerSets {
                    division.constraints.push(piece.clone());
                    kept.push(piece);
                } else {
                    is_unchanged = false;
                }
            }
            if is_unchanged && !kept.is_empty() {
                division.kept.push(block.clone());
            } else if !kept.is_empty() {
                division
                    .kept
                    .push(Block::new(kept, block.origin, block.raw_strings));
            }
        }
        division.dependencies = Dependencies::of(&division.rewritten);
        division.needs = division.find_needs(program);
        if semantics == Semantics::AnswerSets {
            division.constraints.extend(
                program
                    .consistency_constraints()
                    .into_iter()
                    .map(NestedRule::from),
            );
        }
        Ok(division)
    }

    pub fn defining(&self, predicate: &Predicate) -> impl Iterator<Item = &NestedRule> + use<'_> {
        let indexes = self.dependencies.defining(predicate).into_iter();
        indexes.map(|index| &self.rewritten[index])
    }

    pub fn component(&self, atom: &Atom) -> Option<u32> {
        self.dependencies.component(&atom.predicate())
    }

    /// The component of `head`, if the rule reads it.
    pub fn recursion(&self, rule: &NestedRule, head: &Atom) -> Option<u32> {
        let own = self.component(head);
        let mut read = rule
            .atoms()
            .into_iter()
            .filter(|&(_, role)| role != Use::Derived);
        own.filter(|_| read.any(|(atom, _)| self.component(atom) == own))
    }

    pub fn need(&self, predicate: &Predicate) -> Need {
        self.dependencies
            .node(predicate)
            .map_or(Need::Nothing, |node| self.needs[node as usize])
    }

    pub fn needs_demand(&self, predicate: &Predicate) -> bool {
        self.need(predicate) != Need::Nothing
    }

    pub fn has_elements(&self) -> bool {
        self.rewritten
            .iter()
            .chain(&self.constraints)
            .any(has_elements)
    }

    fn find_needs(&self, program: &NestedProgram) -> Vec<Need> {
        let rules = self.rewritten.iter().enumerate();
        let waiting = rules
            .filter(|(_, rule)| waits_for_query(rule))
            .map(|(index, _)| self.dependencies.rule_node(index));
        let growths = growth(&self.rewritten, program.max_int.is_some(), Standard::Proof);
        let growing = growths
            .iter()
            .filter_map(|growth| self.dependencies.node(&growth.predicate));
        let flags = self
            .dependencies
            .above(waiting)
            .into_iter()
            .zip(self.dependencies.above(growing));
        let need = |flags| match flags {
            (true, _) => Need::Values,
            (false, true) => Need::Limit,
            (false, false) => Need::Nothing,
        };
        flags.map(need).collect()
    }

    /// Splits a conjunctive head, and moves what a head computes into the body, so that heads can be matched.
    fn add_with_plain_heads(&mut self, source: &NestedRule) -> Result<(), Diagnostic> {
        let base = ProgramPart::default();
        let mut namer = self.names.namer(&base, source.origin);
        let heads = match source.head.as_grouped() {
            Some(head) => {
                namer.seed(&format!("magic {source}"));
                head.conjuncts()
                    .iter()
                    .cloned()
                    .map(NestedHead::from)
                    .collect()
            }
            None => vec![source.head.clone()],
        };
        for head in heads {
            for mut rule in make_labellable(source.derive(head, source.body.clone()), &mut namer)? {
                let equations = FreshVariables::for_rule(&rule).lift(
                    &mut rule.head,
                    Term::is_computed,
                    Reach::Global,
                );
                rule.body.extend(formulas(equations));
                self.rewritten.push(rule);
            }
        }
        Ok(())
    }
}

/// Whether it needs values from a call. Outside clingo's dialect, comparisons are tests on what the query gives, and
/// their range may be vast.
pub fn waits_for_query(rule: &NestedRule) -> bool {
    !is_safe(rule, Given::Nothing) || rule.dialect != Dialect::Clingo && has_inferred_range(rule)
}

/// A choice becomes one rule for each atom, and a constraint for its bounds.
fn split_into_pieces(rule: &NestedRule) -> Vec<NestedRule> {
    let Some(Head::Choice(choice)) = rule.head.as_flat() else {
        return vec![rule.clone()];
    };
    let split = split_choice(choice, &mut FreshVariables::for_rule(rule));
    let with = |head: Head, more| rule.derive(head, [rule.body.clone(), more].concat());
    let options = split
        .options
        .into_iter()
        .map(|(atom, condition)| with(Choice::of(atom.into()).into(), formulas(condition)));
    options
        .chain(
            split
                .violation
                .map(|violation| with(Head::FALSE, formulas([violation]))),
        )
        .collect()
}

/// Something that reads atoms in a way that demand cannot follow.
fn find_obstacle(program: &NestedProgram) -> Option<(&'static str, Span)> {
    for (declaration, span) in program.declarations() {
        match declaration {
            Declaration::Part(..) if *declaration != Declaration::base() => {
                return Some(("a `#program` part", span));
            }
            Declaration::Script(_) => return Some(("a script", span)),
            Declaration::Library(_) | Declaration::Project(_) => {
                return Some(("this directive", span));
            }
            _ => {}
        }
    }
    for rule in program.rules() {
        match rule.head.as_flat() {
            Some(Head::Directive(directive)) if matches!(**directive, Directive::Cost(_)) => {
                return Some(("a cost", rule.origin));
            }
            Some(Head::Directive(_)) => return Some(("this directive", rule.origin)),
            Some(Head::Theory(atom)) => return Some(("a theory atom", atom.span)),
            Some(Head::Disjunction(_) | Head::Conditional(_) | Head::Choice(_)) | None => {}
        }
        if let Some(atom) = rule
            .body_literals()
            .find(|literal| matches!(literal, Literal::Theory(..)))
        {
            return Some(("a theory atom", atom.span()));
        }
    }
    None
}

fn has_elements(rule: &NestedRule) -> bool {
    matches!(
        rule.head.as_flat(),
        Some(Head::Choice(_) | Head::Conditional(_))
    ) || rule
        .body_literals()
        .any(|literal| literal.as_simple().is_none())
}

/// For each rule, whether it is in the splitting set. Fails with a note if the query's predicate is.
fn rules_that_stay_whole(
    program: &NestedProgram,
    rules: &[&NestedRule],
    query: &QueryAtom,
    semantics: Semantics,
    elements: Elements,
) -> Result<Vec<bool>, Diagnostic> {
    let dependencies = Dependencies::of(rules.iter().copied());
    let nodes = || (0..rules.len()).map(|index| (dependencies.rule_node(index), rules[index]));
    // With no true condition such a head is a constraint.
    let is_conditional =
        |rule: &NestedRule| matches!(rule.head.as_flat(), Some(Head::Conditional(_)));
    let mut inconsistent = Vec::new();
    let mut roots = Vec::from_iter(dependencies.node(&query.atom.predicate()));
    if semantics == Semantics::AnswerSets {
        inconsistent = dependencies.inconsistent_nodes(rules.iter().copied());
        roots.extend(
            nodes()
                .filter(|(_, rule)| rule.is_constraint())
                .map(|(node, _)| node),
        );
        roots.extend(
            program
                .consistency_constraints()
                .iter()
                .flat_map(|rule| dependencies.nodes_of(rule)),
        );
    }
    let is_needed = dependencies.below(roots);
    let with_elements = nodes().filter(|&(node, rule)| {
        is_conditional(rule)
            || elements == Elements::Whole && is_needed[node as usize] && has_elements(rule)
    });
    let with_elements: Vec<(u32, Span)> = with_elements
        .map(|(node, rule)| (node, rule.origin))
        .collect();
    let is_whole = dependencies.below(
        with_elements
            .iter()
            .map(|&(node, _)| node)
            .chain(inconsistent.iter().copied()),
    );
    let predicate = query.atom.predicate();
    let asked = dependencies
        .node(&predicate)
        .filter(|_| dependencies.is_derived(&predicate));
    let Some(asked) = asked.filter(|&node| is_whole[node as usize]) else {
        return Ok(nodes().map(|(node, _)| is_whole[node as usize]).collect());
    };

    let needs_query = |root: u32| dependencies.below([root])[asked as usize];
    let note = |what: &str| turned_off(&format!("{what} needs all of the query's predicate"));
    if let Some(&(_, span)) = with_elements
        .iter()
        .take(MAX_SUSPECTS)
        .find(|&&(node, _)| needs_query(node))
    {
        return Err(note("a choice, aggregate or condition").at(span));
    }
    let culprit = inconsistent
        .into_iter()
        .take(MAX_SUSPECTS)
        .find(|&node| needs_query(node));
    Err(match culprit.map(|node| dependencies.odd_cycle(node)) {
        Some(Some(cycle)) => note(&format!("the odd cycle {cycle}")).at(cycle.span()),
        Some(None) => {
            note("a cycle through an aggregate, or through a disjunction and `not`, which can remove answer sets,")
                .at(query.written.span)
        }
        None => note("a rule that has to stay whole").at(query.written.span),
    })
}
