//! Finds copies of one conjunction in a body that must all differ in some variable.
//!
//! Each copy has variables of its own, which nothing else in the rule may use. Between the copies there may be only:
//! inequalities that make the counted terms distinct and that any distinct values can meet in some order; and
//! equations that give all copies the same key.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::equations::as_link;
use crate::analysis::Linear;
use crate::plain::{
    Functor, Link, Literal, Relation, Rule, Sign, Term, Terms, Variable, VariableSet,
};

/// From the first copy's own variables to those of another.
pub type Renaming = IndexMap<Variable, Variable, FxBuildHasher>;

/// All of it is said in the variables of the first copy.
pub struct Copies {
    /// One for each copy. The first changes nothing.
    pub renamings: Vec<Renaming>,
    /// The literals of each copy. They need not be quite the same.
    pub literals: Vec<Vec<Literal>>,
    pub counted: Term,
    pub keys: Vec<Term>,
    /// Those of the keys that the rule does not compute as they stand.
    pub rearranged: Vec<Term>,
    /// The literals that belong to no copy.
    pub rest: Vec<Literal>,
}

pub fn renamed<T: Terms + Clone>(item: &T, renaming: &Renaming) -> T {
    let mut item = item.clone();
    item.substitute(|variable| renaming.get(variable).cloned().map(Term::from));
    item
}

/// `may_rearrange` allows keys that the rule does not compute as they stand.
pub fn find_copies(rule: &Rule, may_rearrange: bool) -> Vec<Copies> {
    let inequalities: Vec<Link> = rule.body.iter().filter_map(as_inequality).collect();
    let mut found: Vec<Copies> = Vec::new();
    for seed in &inequalities {
        let is_known = |copies: &Copies| copies.place_of_counted(seed.left).is_some();
        if found.iter().any(is_known) {
            continue;
        }
        let mut members = vec![seed.left];
        let mut renamings: Vec<Renaming> = Vec::new();
        while let Some((term, renaming)) = further_member(&members, &inequalities, &rule.body) {
            members.push(term);
            renamings.push(renaming);
        }
        found.extend(Copies::new(rule, seed.left, renamings, may_rearrange));
    }
    found
}

/// `s != t` or `s < t`.
fn as_inequality(literal: &Literal) -> Option<Link<'_>> {
    let link = as_link(literal).filter(|_| literal.is_total())?;
    match link.relation {
        Relation::NotEqual | Relation::Less => Some(link),
        Relation::Greater => Some(link.mirrored()),
        Relation::Equal | Relation::LessOrEqual | Relation::GreaterOrEqual => None,
    }
}

fn further_member<'a>(
    members: &[&'a Term],
    inequalities: &[Link<'a>],
    body: &[Literal],
) -> Option<(&'a Term, Renaming)> {
    let both_ways = inequalities
        .iter()
        .flat_map(|link| [*link, link.mirrored()]);
    let mut outward =
        both_ways.filter(|link| members.contains(&link.left) && !members.contains(&link.right));
    outward.find_map(|link| Some((link.right, guess_renaming(members[0], link.right, body)?)))
}

/// Pairs up the variables of the atoms that look alike. `Copies::new` checks whether the guess is right.
fn guess_renaming(from: &Term, to: &Term, body: &[Literal]) -> Option<Renaming> {
    let mut renaming = Renaming::default();
    pair_up(from, to, &mut renaming)?;
    let mut unpaired: Vec<_> = body.iter().filter_map(Literal::as_positive_atom).collect();
    let atoms = unpaired.clone();
    let mut has_twin = false;
    while let Some(place) = unpaired
        .iter()
        .position(|atom| atom.variables().iter().any(|it| renaming.contains_key(it)))
    {
        let atom = unpaired.remove(place);
        let twins = atoms
            .iter()
            .filter(|other| other.predicate() == atom.predicate())
            .filter_map(|other| {
                let mut extended = renaming.clone();
                let mut pairs = atom.arguments.iter().zip(&other.arguments);
                pairs.try_for_each(|(from, to)| pair_up(from, to, &mut extended))?;
                Some(extended)
            });
        if let Some(extended) = twins.min_by_key(Renaming::len) {
            (renaming, has_twin) = (extended, true);
        }
    }
    has_twin.then_some(renaming)
}

fn pair_up(from: &Term, to: &Term, renaming: &mut Renaming) -> Option<()> {
    if let (Term::Variable(from), Term::Variable(to)) = (from, to) {
        if from != to {
            renaming.entry(from.clone()).or_insert_with(|| to.clone());
        }
        return (renaming.get(from).unwrap_or(from) == to).then_some(());
    }
    let mut inner = from.subterms().iter().zip(to.subterms());
    inner.try_for_each(|(from, to)| pair_up(from, to, renaming))?;
    (renamed(from, renaming) == *to).then_some(())
}

/// How the counted terms of the copies relate.
struct CopyOrder {
    is_less: Vec<Vec<bool>>,
    differs: Vec<Vec<bool>>,
}

impl CopyOrder {
    fn only_differ(mut self) -> bool {
        let count = self.is_less.len();
        let pairs = || (0..count).flat_map(|first| (0..count).map(move |second| (first, second)));
        for middle in 0..count {
            for (low, high) in pairs() {
                self.is_less[low][high] |= self.is_less[low][middle] && self.is_less[middle][high];
            }
        }
        let is_apart = |from: usize, to: usize| self.is_less[from][to] || self.differs[from][to];
        pairs().all(|(first, second)| {
            (is_apart(first, second) || is_apart(second, first)) == (first != second)
        })
    }
}

impl Copies {
    fn new(
        rule: &Rule,
        counted: &Term,
        others: Vec<Renaming>,
        may_rearrange: bool,
    ) -> Option<Copies> {
        let same: Renaming = others
            .first()?
            .keys()
            .map(|own| (own.clone(), own.clone()))
            .collect();
        let renamings = [vec![same], others].concat();
        let all_own: VariableSet = renamings
            .iter()
            .flat_map(Renaming::values)
            .cloned()
            .collect();
        let has_same_keys = |renaming: &Renaming| {
            renaming.len() == renamings[0].len()
                && renaming.keys().all(|own| renamings[0].contains_key(own))
        };
        if !renamings.iter().all(has_same_keys)
            || all_own.len() != renamings.len() * renamings[0].len()
            || !all_own.is_disjoint(&rule.head.globals())
        {
            return None;
        }
        let mut copies = Copies {
            literals: vec![Vec::new(); renamings.len()],
            renamings,
            counted: counted.clone(),
            keys: Vec::new(),
            rearranged: Vec::new(),
            rest: Vec::new(),
        };
        let mut between = Vec::new();
        for literal in &rule.body {
            match copies.touched_by(literal)[..] {
                [] => copies.rest.push(literal.clone()),
                [_] if literal.as_simple().is_none() || literal.sign() == Sign::NotNot => {
                    return None;
                }
                [copy] => {
                    let own = copies.in_first_copy(literal, copy);
                    copies.literals[copy].push(own);
                }
                _ => between.push(literal),
            }
        }
        copies.take_links(&between, may_rearrange)?;
        Some(copies)
    }

    pub fn is_own(&self, variable: &Variable) -> bool {
        self.renamings[0].contains_key(variable)
    }

    fn touched_by(&self, item: &impl Terms) -> Vec<usize> {
        let variables = item.globals();
        let is_touched = |&copy: &usize| {
            self.renamings[copy]
                .values()
                .any(|own| variables.contains(own))
        };
        (0..self.renamings.len()).filter(is_touched).collect()
    }

    fn in_first_copy<T: Terms + Clone>(&self, item: &T, copy: usize) -> T {
        let back = self.renamings[copy]
            .iter()
            .map(|(first, own)| (own.clone(), first.clone()));
        renamed(item, &back.collect())
    }

    fn place_of_counted(&self, term: &Term) -> Option<usize> {
        self.renamings
            .iter()
            .position(|renaming| renamed(&self.counted, renaming) == *term)
    }

    /// Reads the literals between the copies. `None` if one says more than distinctness or a common key.
    fn take_links(&mut self, literals: &[&Literal], may_rearrange: bool) -> Option<()> {
        let unrelated = vec![vec![false; self.renamings.len()]; self.renamings.len()];
        let mut order = CopyOrder {
            is_less: unrelated.clone(),
            differs: unrelated,
        };
        // For each key, the group of copies that each copy is known to share it with.
        let mut groups: IndexMap<Term, Vec<usize>> = IndexMap::new();
        let mut others = Vec::new();
        for &literal in literals {
            let link = as_inequality(literal).or(as_link(literal))?;
            match (
                link.relation,
                self.place_of_counted(link.left),
                self.place_of_counted(link.right),
            ) {
                (Relation::Less, Some(low), Some(high)) => order.is_less[low][high] = true,
                (Relation::NotEqual, Some(first), Some(second)) => {
                    order.differs[first][second] = true
                }
                (Relation::Equal, ..) => {
                    let [first, second] = self.touched_by(literal)[..] else {
                        return None;
                    };
                    let key = match self.written_key(link) {
                        Some(key) => key,
                        None if may_rearrange => {
                            let key = self.rearranged_key(link, [first, second])?;
                            if !self.rearranged.contains(&key) {
                                self.rearranged.push(key.clone());
                            }
                            key
                        }
                        None => return None,
                    };
                    let group = groups
                        .entry(key)
                        .or_insert_with(|| (0..self.renamings.len()).collect());
                    let (joining, joined) = (group[first], group[second]);
                    group
                        .iter_mut()
                        .filter(|own| **own == joining)
                        .for_each(|own| *own = joined);
                }
                _ => others.push(link),
            }
        }
        let is_common = |group: &Vec<usize>| group.iter().all(|own| *own == group[0]);
        self.keys = groups.keys().cloned().collect();
        (order.only_differ()
            && groups.values().all(is_common)
            && others.into_iter().all(|link| self.follows_from_key(link)))
        .then_some(())
    }

    /// `R+C` in `R+C = S+D`.
    fn written_key(&self, equation: Link) -> Option<Term> {
        let [left, right] =
            [equation.left, equation.right].map(|side| match self.touched_by(side)[..] {
                [copy] => Some(self.in_first_copy(side, copy)),
                _ => None,
            });
        left.filter(|left| Some(left) == right.as_ref())
    }

    /// `R+C` in `R-S = D-C`. With two variables or more, the key is defined just where the equation is.
    fn rearranged_key(&self, equation: Link, copies: [usize; 2]) -> Option<Term> {
        let difference = Linear::exact(equation.left)?.minus(Linear::exact(equation.right)?)?;
        let coefficient = |own: &Variable, copy: usize| {
            difference
                .coefficients
                .get(&self.renamings[copy][own])
                .map(|number| number.value)
        };
        let mut key = Linear::from(difference.constant.clone());
        let mut sign = None;
        for own in self.renamings[0].keys() {
            match copies.map(|copy| coefficient(own, copy)) {
                [None, None] => {}
                [Some(first), Some(second)] if first != 0 && first == -second => {
                    key.coefficients.insert(
                        own.clone(),
                        (first * *sign.get_or_insert(first.signum())).into(),
                    );
                }
                _ => return None,
            }
        }
        let is_whole = difference.constant.value == 0
            && difference.coefficients.len() == 2 * key.coefficients.len();
        (is_whole && key.coefficients.len() > 1).then(|| key.to_term())?
    }

    /// With the key `R+C`, copies that differ in `R` differ in `C` too.
    fn follows_from_key(&self, link: Link) -> bool {
        let is_tied = |other: &Variable, key: &Term| {
            let has = |linear: &Linear, variable: &Variable| {
                linear
                    .coefficients
                    .get(variable)
                    .is_some_and(|number| number.value != 0)
            };
            Linear::exact(key)
                .zip(self.counted.as_variable())
                .is_some_and(|(key, counted)| {
                    key.coefficients.len() == 2
                        && other != counted
                        && has(&key, counted)
                        && has(&key, other)
                })
        };
        let other = self
            .written_key(link)
            .filter(|_| link.relation == Relation::NotEqual);
        other
            .as_ref()
            .and_then(Term::as_variable)
            .is_some_and(|other| self.keys.iter().any(|key| is_tied(other, key)))
    }

    /// What tells the copies apart, without the parentheses of a tuple.
    pub fn counted_tuple(&self) -> Vec<Term> {
        match &self.counted {
            Term::Function(tuple) if tuple.functor == Functor::Tuple => tuple.arguments.clone(),
            other => vec![other.clone()],
        }
    }
}
