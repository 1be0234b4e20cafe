//! Gives the helpers of `-O` their places in a program with `#program` parts.
//!
//! - A helper in a part gets the part's parameters as further arguments, so that no step defines another's atoms.
//! - Under incmode, one that is the same at every step goes into `base` instead.
//! - A shadow's rule goes into the part of the rule that it copies, so that it grows with the steps as its guess does.

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::catalog::{Catalog, HelperRole};
use crate::plain::{
    Atoms, Block, Declaration, Predicate, Program, ProgramPart, Rule, Statement, Term, Terms,
};
use crate::text::Span;

pub fn place_helpers(mut program: Program, catalog: &Catalog) -> Program {
    if program.blocks_by_part().all(|(part, _)| part.is_base()) {
        return program;
    }
    let places = Places::of(&program, catalog);
    let mut moved: IndexMap<ProgramPart, Vec<Rule>> = IndexMap::new();
    for (part, block) in program.blocks_by_part_mut() {
        if block.improvements().is_empty() {
            continue;
        }
        let mut staying = Vec::new();
        for mut rule in block.rules().iter().cloned() {
            let home = places.home_of(&rule, &part);
            rule.each_atom_mut(&mut |atom| {
                if places.needs_parameters(&atom.predicate()) {
                    let parameters = part.parameters.iter().cloned().map(Term::Constant);
                    atom.arguments = atom.arguments.iter().cloned().chain(parameters).collect();
                }
            });
            if home == part {
                staying.push(rule);
            } else {
                moved.entry(home).or_default().push(rule);
            }
        }
        block.improve(staying, []);
    }
    // So that what is appended to the output stands in `base`.
    moved.sort_by_key(|part, _| part.is_base());
    for (part, rules) in moved {
        let opening = Declaration::Part(part.name, part.parameters);
        program
            .statements
            .push(Statement::Declaration(opening, Span::default()));
        let blocks = rules
            .into_iter()
            .map(|rule| Block::new(vec![rule.clone()], rule.origin, program.raw_strings));
        program.statements.extend(blocks.map(Statement::Rules));
    }
    program
}

struct Places<'a> {
    catalog: &'a Catalog,
    /// For each atom that the source derives, by its place: the part that it stands in.
    parts_of_heads: FxHashMap<Span, ProgramPart>,
    /// The helpers that are the same at every step.
    timeless: FxHashSet<Predicate>,
}

impl<'a> Places<'a> {
    fn of(program: &Program, catalog: &'a Catalog) -> Places<'a> {
        let (mut parts_of_heads, mut helping) = (FxHashMap::default(), Vec::new());
        for (part, block) in program.blocks_by_part() {
            for rule in block.rules() {
                match catalog.helper_defined_by(rule) {
                    Some((helper, _)) => helping.push((helper, rule, part.clone())),
                    None => parts_of_heads.extend(
                        rule.derived_atoms()
                            .iter()
                            .map(|atom| (atom.span, part.clone())),
                    ),
                }
            }
        }
        let mut places = Places {
            catalog,
            parts_of_heads,
            timeless: FxHashSet::default(),
        };
        // A script may ground `base` late, or add facts between the steps.
        if program.has_incmode() {
            places.timeless = helping.iter().map(|(helper, ..)| helper.clone()).collect();
            while let Some((helper, ..)) = helping.iter().find(|(helper, rule, part)| {
                places.timeless.contains(helper) && places.depends_on_step(rule, part)
            }) {
                places.timeless.remove(helper);
            }
        }
        places
    }

    fn depends_on_step(&self, rule: &Rule, part: &ProgramPart) -> bool {
        let is_stepwise = |predicate: Predicate| match self.catalog.helper(&predicate) {
            Some(_) => !self.timeless.contains(&predicate),
            None => self.catalog.get(&predicate).is_stepwise,
        };
        self.copied_part(rule).is_some_and(|own| !own.is_base())
            || rule.has_subterm(|term| part.is_parameter(term))
            || rule
                .read_atoms()
                .into_iter()
                .any(|atom| is_stepwise(atom.predicate()))
    }

    /// For a shadow's rule: the part of the rule that it copies.
    fn copied_part(&self, rule: &Rule) -> Option<&ProgramPart> {
        let (_, role) = self.catalog.helper_defined_by(rule)?;
        self.parts_of_heads
            .get(&rule.head.as_atom()?.span)
            .filter(|_| role == HelperRole::Shadow)
    }

    fn home_of(&self, rule: &Rule, part: &ProgramPart) -> ProgramPart {
        match (self.copied_part(rule), self.catalog.helper_defined_by(rule)) {
            (Some(own), _) => own.clone(),
            (None, Some((helper, _))) if self.timeless.contains(&helper) => ProgramPart::default(),
            (None, _) => part.clone(),
        }
    }

    fn needs_parameters(&self, predicate: &Predicate) -> bool {
        self.catalog
            .role(predicate)
            .is_some_and(|role| role != HelperRole::Shadow)
            && !self.timeless.contains(predicate)
    }
}
