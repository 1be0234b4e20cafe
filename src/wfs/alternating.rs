//! The incremental alternating fixpoint (Algorithm 3 of Lonc and Truszczyński).
//!
//! It derives the true atoms, asks a search for some false ones, and repeats. It works through the
//! components of the atom graph in order, so that each search sees only one of them.

use super::residual::Residual;
use super::top_down::TopDown;
use crate::store::{Cancellation, Cancelled, GroundProgram, Lit, Truth};

#[derive(Default)]
pub struct Searches {
    pub bottom_up: usize,
    pub top_down: usize,
}

/// With `top_down`, components whose rules have at most one positive atom from them use that search.
pub fn alternate(
    program: &GroundProgram,
    top_down: bool,
    cancellation: &Cancellation,
) -> Result<(Vec<Truth>, Searches), Cancelled> {
    let mut residual = Residual::new(program);
    let mut searches = Searches::default();

    let facts = program
        .normal_rules()
        .filter(|(.., rule)| rule.body.is_empty());
    residual.decide(
        facts
            .map(|(_, head, _)| Lit::positive(head))
            .chain([Lit::TRUE])
            .collect(),
    );
    for component in 0..residual.components.count() as u32 {
        let mut open = residual.components.members[component].to_vec();
        open.retain(|&atom| residual.is_open(atom));
        if open.is_empty() {
            continue;
        }
        let mut search = if top_down {
            TopDown::new(&residual, &open)
        } else {
            None
        };
        while !open.is_empty() {
            cancellation.check()?;
            let false_atoms = if let Some(search) = &mut search {
                searches.top_down += 1;
                search.false_atoms(&residual, cancellation)?
            } else {
                searches.bottom_up += 1;
                residual.underivable(&open)
            };
            if false_atoms.is_empty() {
                break;
            }
            residual.decide(
                false_atoms
                    .into_iter()
                    .map(|atom| !Lit::positive(atom))
                    .collect(),
            );
            open.retain(|&atom| residual.is_open(atom));
        }
    }
    Ok((residual.truth, searches))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::wfs::remainder::well_founded_truth;

    #[test]
    fn both_searches_and_the_remainder_find_the_same_model() {
        use Truth::{False, True, Undefined};
        // 1 and 2 only support each other; 4 and 5 negate each other.
        let program = GroundProgram::of_normal_rules(&[
            (1, &[2]),
            (2, &[1]),
            (3, &[-1]),
            (4, &[3, -5]),
            (5, &[-4]),
            (1, &[-3, 2]),
        ]);
        let expected = [True, False, False, True, Undefined, Undefined];
        let cancellation = Cancellation::default();
        assert_eq!(
            well_founded_truth(&program, &cancellation).unwrap(),
            expected
        );
        for top_down in [false, true] {
            let (truth, searches) = alternate(&program, top_down, &cancellation).unwrap();
            assert_eq!(truth, expected);
            assert_eq!(searches.top_down > 0, top_down);
        }
        cancellation.cancel();
        assert_eq!(well_founded_truth(&program, &cancellation), Err(Cancelled));
        assert!(alternate(&program, true, &cancellation).is_err());
    }
}
