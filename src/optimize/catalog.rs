//! What the optimiser knows of each predicate: the program's own, and the helpers that rewrites propose.

use rustc_hash::{FxHashMap, FxHashSet};

use super::bits::{Bits, bit};
use crate::analysis::{LikelyKeys, Predicates};
use crate::plain::{
    Atom, Atoms, Declaration, Directive, Freedom, Literal, Name, Predicate, Program, Rule,
    Statement,
};
use crate::syntax::query_predicate;
use crate::text::Span;

/// One way in which an atom can come to hold. Its variables are all global, apart from those in aggregates.
#[derive(Clone)]
pub struct DerivingRule {
    pub atom: Atom,
    pub body: Vec<Literal>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum HelperRole {
    /// A part of a body, without the variables that only it needs.
    Part,
    /// What is counted, with its keys.
    Member,
    /// The keys under which there is something to count.
    Key,
    /// The least or greatest value that a chain is asked about.
    Bound,
    /// One that a chain runs through. The next four link them, as `successors.rs` shows.
    Value,
    After,
    End,
    Rank,
    Next,
    /// "Some value lies beyond this one."
    Beyond,
    /// What only unexpected facts can bring about. It is empty otherwise. The last literal of each rule sorts it out.
    Exception,
    /// The atoms of an open predicate that the grounder can find.
    Shadow,
    /// The powers of 2.
    Power,
    /// The logarithm of a count of facts.
    Size,
    /// Some number among the facts is very large.
    Large,
    /// The facts suit a rewritten rule.
    Pays,
    /// They suit none that needs a helper.
    Off,
    /// One of the rewrites across rules, by its word. It is there whatever the switches say.
    Closed(&'static str),
}

pub struct Helper {
    pub role: HelperRole,
    pub rules: Vec<Rule>,
}

#[derive(Default)]
pub struct Entry {
    /// For a helper they serve only to estimate its size.
    pub derivations: Vec<DerivingRule>,
    /// Answer sets may differ on it, so its atoms stay in ground rules.
    pub is_open: bool,
    /// Its own component of the dependency graph, or for a helper those that it reads.
    pub components: Vec<u32>,
    /// In an input, the other columns likely hold one value for each key.
    pub likely_keys: Bits,
    /// Some rule for it may mean something else if it is copied.
    pub is_opaque: bool,
    /// Some part other than `base` derives it.
    pub is_stepwise: bool,
    pub helper: Option<Helper>,
}

pub struct Catalog {
    entries: FxHashMap<Predicate, Entry>,
    unknown: Entry,
    /// The constants that `#const` defines, and the parameters of parts.
    pub settable: FxHashSet<Name>,
    pub parameters: FxHashSet<Name>,
}

impl HelperRole {
    pub fn word(self) -> &'static str {
        match self {
            HelperRole::Part => "part",
            HelperRole::Member => "member",
            HelperRole::Key => "key",
            HelperRole::Bound => "bound",
            HelperRole::Value => "value",
            HelperRole::After => "after",
            HelperRole::End => "end",
            HelperRole::Rank => "rank",
            HelperRole::Next => "next",
            HelperRole::Beyond => "beyond",
            HelperRole::Exception => "exception",
            HelperRole::Shadow => "shadow",
            HelperRole::Power => "power",
            HelperRole::Size => "size",
            HelperRole::Large => "large",
            HelperRole::Pays => "pays",
            HelperRole::Off => "off",
            HelperRole::Closed(word) => word,
        }
    }

    /// Whether its atom stands for literals of the source rule.
    pub fn is_folded(self) -> bool {
        matches!(
            self,
            HelperRole::Part
                | HelperRole::Member
                | HelperRole::Key
                | HelperRole::Beyond
                | HelperRole::Exception
        )
    }
}

impl Helper {
    /// Rules with the joins of source literals that the grounder runs through for it. A part has its own in the plan.
    pub fn joins(&self) -> Vec<Rule> {
        let mut rules = self.rules.clone();
        match self.role {
            HelperRole::Member => {}
            // The rule before the last lists the same keys ahead.
            HelperRole::Key => rules = Vec::from_iter(rules.pop()),
            HelperRole::Exception => {
                for rule in &mut rules {
                    rule.body.pop();
                }
            }
            _ => rules.clear(),
        }
        rules
    }
}

pub fn derivations(rule: &Rule) -> Vec<DerivingRule> {
    let mut found = Vec::new();
    for (atom, condition) in rule.head.derivable() {
        let mut body = rule.body.clone();
        body.extend(condition.into_iter().map(Literal::from));
        found.push(DerivingRule { atom, body });
    }
    found
}

impl Catalog {
    pub fn of(rules: &[&Rule]) -> Catalog {
        let predicates = Predicates::of(rules.iter().copied());
        let dependencies = &predicates.dependencies;
        let mut entries: FxHashMap<Predicate, Entry> = FxHashMap::default();
        for (node, predicate) in (0..).zip(dependencies.predicates()) {
            let entry = entries.entry(predicate.clone()).or_default();
            entry.is_open = predicates.is_guessed(predicate);
            entry.components.push(dependencies.components.of(node));
        }
        for rule in rules {
            for derivation in derivations(rule) {
                entries
                    .entry(derivation.atom.predicate())
                    .or_default()
                    .derivations
                    .push(derivation);
            }
        }
        for (predicate, column) in LikelyKeys::of(rules).columns() {
            entries.entry(predicate.clone()).or_default().likely_keys |= bit(*column);
        }
        Catalog {
            entries,
            unknown: Entry::default(),
            settable: FxHashSet::default(),
            parameters: FxHashSet::default(),
        }
    }

    pub fn of_program(program: &Program) -> Catalog {
        // incmode declares its query itself.
        let query = Directive::External {
            atom: Atom::open(&query_predicate(), Span::default()),
            value: None,
        };
        let query = program
            .has_incmode()
            .then(|| Rule::new(query, Vec::new(), Span::default()));
        let mut catalog = Catalog::of(&Vec::from_iter(program.rules().chain(&query)));
        let mut stepwise = Vec::from_iter(query.iter().map(|_| query_predicate()));
        stepwise
            .iter()
            .for_each(|query| catalog.make_opaque(query.clone()));
        for (part, statement) in program.by_part().filter(|(part, _)| !part.is_base()) {
            catalog.settable.extend(part.parameters.clone());
            catalog.parameters.extend(part.parameters);
            match statement {
                Statement::Rules(block) => stepwise.extend(
                    block
                        .rules()
                        .iter()
                        .flat_map(Atoms::derived_atoms)
                        .map(Atom::predicate),
                ),
                Statement::Facts(facts) => {
                    stepwise.extend(facts.predicates().map(|(own, _)| own.clone()))
                }
                Statement::Declaration(..) | Statement::Comment(_) => {}
            }
        }
        for predicate in stepwise {
            catalog.entries.entry(predicate).or_default().is_stepwise = true;
        }
        for block in program
            .blocks()
            .filter(|block| block.freedom == Freedom::None)
        {
            for atom in block.rules().iter().flat_map(Atoms::derived_atoms) {
                catalog.make_opaque(atom.predicate());
            }
        }
        for (declaration, _) in program.declarations() {
            if let Declaration::Const { name, .. } = declaration {
                catalog.settable.insert(name.clone());
            }
        }
        catalog
    }

    pub fn get(&self, predicate: &Predicate) -> &Entry {
        self.entries.get(predicate).unwrap_or(&self.unknown)
    }

    pub fn helper(&self, predicate: &Predicate) -> Option<&Helper> {
        self.get(predicate).helper.as_ref()
    }

    pub fn role(&self, predicate: &Predicate) -> Option<HelperRole> {
        self.helper(predicate).map(|helper| helper.role)
    }

    /// The helper in the rule's head, if there is one.
    pub fn helper_defined_by(&self, rule: &Rule) -> Option<(Predicate, HelperRole)> {
        let predicate = rule.head.as_atom()?.predicate();
        let role = self.role(&predicate)?;
        Some((predicate, role))
    }

    pub fn make_open(&mut self, predicate: Predicate) {
        self.entries.entry(predicate).or_default().is_open = true;
    }

    pub fn make_opaque(&mut self, predicate: Predicate) {
        self.entries.entry(predicate).or_default().is_opaque = true;
    }

    pub fn is_open(&self, literal: &Literal) -> bool {
        literal
            .atoms()
            .iter()
            .any(|(atom, _)| self.get(&atom.predicate()).is_open)
    }

    /// Those of all atoms in the items, sorted.
    pub fn components_in<'a, T: Atoms + 'a>(
        &self,
        items: impl IntoIterator<Item = &'a T>,
    ) -> Vec<u32> {
        let mut components = Vec::new();
        for item in items {
            item.each_atom(&mut |atom, _| {
                components.extend(&self.get(&atom.predicate()).components)
            });
        }
        components.sort_unstable();
        components.dedup();
        components
    }

    /// `likeness` are rules that derive about the same atoms in a way that is plain to estimate.
    pub fn add_helper(&mut self, predicate: Predicate, helper: Helper, likeness: &[Rule]) {
        if self.helper(&predicate).is_none() {
            let entry = Entry {
                derivations: likeness.iter().flat_map(derivations).collect(),
                is_open: likeness
                    .iter()
                    .flat_map(|rule| &rule.body)
                    .any(|literal| self.is_open(literal)),
                components: self.components_in(&helper.rules),
                likely_keys: Bits::MAX,
                is_opaque: false,
                is_stepwise: false,
                helper: Some(helper),
            };
            self.entries.insert(predicate, entry);
        }
    }
}
