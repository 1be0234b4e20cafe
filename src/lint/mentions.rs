//! How many statements mention each constant.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use crate::syntax::{Name, Program, Query, Term};

pub type Mentions = IndexMap<Name, usize, FxBuildHasher>;

pub fn count_constants(program: &Program) -> Mentions {
    let mut mentions = Mentions::default();
    let mut add_statement = |terms: &mut dyn Iterator<Item = &Term>| {
        let mut names = IndexSet::<&Name, FxBuildHasher>::default();
        terms.for_each(|term| term.walk(&mut |inner| names.extend(inner.as_constant())));
        for name in names {
            *mentions.entry(name.clone()).or_default() += 1;
        }
    };
    let query = program.query.as_ref().map(Query::as_constraint);
    for rule in program.rules().chain(&query) {
        add_statement(&mut rule.terms());
    }
    for facts in program.facts() {
        facts.each_atom(|atom| add_statement(&mut atom.arguments.iter()));
    }
    mentions
}

pub fn repeated(mentions: &Mentions) -> impl Iterator<Item = &Name> {
    mentions
        .iter()
        .filter(|&(_, &count)| count > 1)
        .map(|(name, _)| name)
}
