//! Names for conjunctions, disjunctions and sums: variables that follow from their parts.

use smallvec::SmallVec;

use super::problem::Sat;
use crate::store::{Lit, Weighted};

/// The solver may decide on the links of a longer chain. With decisions on atoms alone, its search is quadratic.
const MAX_SHARED_CHAIN: usize = 64;

impl Sat {
    /// Makes `name` hold exactly when all the literals do.
    pub fn equate(&mut self, name: Lit, literals: &[Lit]) {
        for &literal in literals {
            self.add([!name, literal]);
        }
        self.add(literals.iter().map(|&literal| !literal).chain([name]));
    }

    /// Makes `name` hold exactly when the terms that hold weigh at least `least`.
    pub fn equate_sum(
        &mut self,
        name: Lit,
        terms: impl Iterator<Item = Weighted> + Clone,
        least: i64,
    ) {
        self.add_at_least(name, terms.clone(), least);
        self.add_at_most(!name, terms, least - 1);
    }

    /// A literal that holds exactly when all the literals do.
    pub fn all(&mut self, literals: impl IntoIterator<Item = Lit>) -> Lit {
        self.conjunction(literals, Sat::new_variable)
    }

    fn conjunction(
        &mut self,
        literals: impl IntoIterator<Item = Lit>,
        new_name: fn(&mut Sat) -> Lit,
    ) -> Lit {
        let fixed = literals.into_iter().map(|literal| self.fixed(literal));
        let mut literals: SmallVec<[Lit; 4]> =
            fixed.filter(|&literal| literal != Lit::TRUE).collect();
        literals.sort_unstable();
        literals.dedup();
        match literals[..] {
            [] => Lit::TRUE,
            [only] | [only @ Lit::FALSE, ..] => only,
            _ if let Some(&name) = self.names.get(&literals) => name,
            _ => {
                let name = new_name(self);
                self.equate(name, &literals);
                self.names.insert(literals, name);
                name
            }
        }
    }

    pub fn any(&mut self, literals: impl IntoIterator<Item = Lit>) -> Lit {
        !self.all(literals.into_iter().map(|literal| !literal))
    }

    /// Like `all` for two literals. The solver never decides on the name, which follows from them.
    fn both(&mut self, pair: [Lit; 2]) -> Lit {
        self.conjunction(pair, Sat::new_implied_variable)
    }

    /// For each of the literals, one that holds exactly when `condition` does and none of the others.
    pub fn without_the_others(&mut self, literals: &[Lit], condition: Lit) -> Vec<Lit> {
        let link = if literals.len() <= MAX_SHARED_CHAIN {
            Sat::both
        } else {
            Sat::all
        };
        let before = self.none_so_far(condition, literals.iter(), link);
        let after = self.none_so_far(Lit::TRUE, literals.iter().rev(), link);
        let mut alone = Vec::new();
        for (before, after) in before.into_iter().zip(after.into_iter().rev()) {
            alone.push(link(self, [before, after]));
        }
        alone
    }

    /// For each of the literals, one that holds when `start` does and none of those before it.
    fn none_so_far<'a>(
        &mut self,
        start: Lit,
        literals: impl Iterator<Item = &'a Lit>,
        link: fn(&mut Sat, [Lit; 2]) -> Lit,
    ) -> Vec<Lit> {
        let mut chain = Vec::new();
        let mut so_far = start;
        for &literal in literals {
            chain.push(so_far);
            so_far = link(self, [so_far, !literal]);
        }
        chain
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sat::Outcome;

    #[test]
    fn without_the_others_holds_for_short_and_long_chains() {
        for count in [3, MAX_SHARED_CHAIN + 1] {
            let mut sat = Sat::new(1, &Default::default());
            let literals: Vec<Lit> = (0..count).map(|_| sat.new_variable()).collect();
            let alone = sat.without_the_others(&literals, Lit::TRUE);
            for (true_places, expected) in [
                (vec![], Vec::from_iter(0..count)),
                (vec![1], vec![1]),
                (vec![0, 2], vec![]),
            ] {
                let assumptions: Vec<Lit> = (0..count)
                    .map(|place| literals[place].signed(true_places.contains(&place)))
                    .collect();
                assert_eq!(
                    sat.solve_within(&assumptions, &mut (), u64::MAX),
                    Ok(Outcome::Model)
                );
                let holding: Vec<usize> = (0..count)
                    .filter(|&place| sat.holds(alone[place]))
                    .collect();
                assert_eq!(holding, expected);
            }
        }
    }
}
