//! Graphs over numbered nodes, for predicates, ground atoms and subgoals alike.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;
use std::convert::Infallible;
use std::ops::Index;

/// A list of items for each of the keys `0..len`, stored in one block.
#[derive(Clone, Debug)]
pub struct Lists<T = u32> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T: Copy + Default> Lists<T> {
    /// `pairs` is run twice, to count and to fill. It must give the same pairs each time.
    pub fn new(len: usize, pairs: impl Fn(&mut dyn FnMut(u32, T))) -> Self {
        let mut starts = vec![0; len + 2];
        in_batches(&pairs, |key, _| starts[key as usize + 2] += 1);
        for key in 2..starts.len() {
            starts[key] += starts[key - 1];
        }
        let mut items = vec![T::default(); starts[len + 1] as usize];
        in_batches(&pairs, |key, item| {
            let next = &mut starts[key as usize + 1];
            items[*next as usize] = item;
            *next += 1;
        });
        starts.pop();
        Lists { starts, items }
    }

    pub fn from_pairs(len: usize, pairs: &[(u32, T)]) -> Self {
        Self::new(len, |add| {
            pairs.iter().for_each(|&(key, item)| add(key, item))
        })
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &[T]> + ExactSizeIterator {
        (0..self.starts.len() as u32 - 1).map(|key| &self[key])
    }
}

/// How many pairs are gathered before they are stored.
const PAIRS_PER_BATCH: usize = 128;

/// In a tight loop the waits for memory overlap.
fn in_batches<T>(pairs: &impl Fn(&mut dyn FnMut(u32, T)), mut visit: impl FnMut(u32, T)) {
    let mut batch = smallvec::SmallVec::<[(u32, T); PAIRS_PER_BATCH]>::new();
    pairs(&mut |key, item| {
        if batch.len() == batch.capacity() {
            for (key, item) in batch.drain(..) {
                visit(key, item);
            }
        }
        batch.push((key, item));
    });
    for (key, item) in batch {
        visit(key, item);
    }
}

impl<T> Index<u32> for Lists<T> {
    type Output = [T];

    fn index(&self, key: u32) -> &[T] {
        &self.items[self.starts[key as usize] as usize..self.starts[key as usize + 1] as usize]
    }
}

const UNNUMBERED: u32 = u32::MAX;

/// Strongly connected components, numbered so that no edge leads to a higher number.
#[derive(Debug)]
pub struct Components {
    number: Vec<u32>,
    pub members: Lists,
}

impl Components {
    pub fn new(node_count: usize, edges: impl IntoIterator<Item = (u32, u32)>) -> Self {
        let edges = Vec::from_iter(edges);
        let Ok(components) = Components::checked(node_count, &edges, || Ok::<_, Infallible>(()));
        components
    }

    /// Kosaraju's algorithm. It gives up as soon as `check` fails, which a graph of ground atoms is large enough to need.
    pub fn checked<E>(
        node_count: usize,
        edges: &[(u32, u32)],
        check: impl Fn() -> Result<(), E>,
    ) -> Result<Self, E> {
        check()?;
        let predecessors = Lists::new(node_count, |add| {
            edges.iter().for_each(|&(from, to)| add(to, from))
        });
        let finished = post_order(&predecessors, &check)?;
        drop(predecessors);
        let successors = Lists::from_pairs(node_count, edges);
        let mut number = vec![UNNUMBERED; node_count];
        let mut count = 0;
        let mut pending = Vec::new();
        for &leader in finished.iter().rev() {
            if number[leader as usize] != UNNUMBERED {
                continue;
            }
            number[leader as usize] = count;
            pending.push(leader);
            while let Some(node) = pending.pop() {
                check()?;
                for &next in &successors[node] {
                    if number[next as usize] == UNNUMBERED {
                        number[next as usize] = count;
                        pending.push(next);
                    }
                }
            }
            count += 1;
        }
        let members = Lists::new(count as usize, |add| {
            (0..).zip(&number).for_each(|(node, &of)| add(of, node))
        });
        Ok(Components { number, members })
    }

    pub fn of(&self, node: u32) -> u32 {
        self.number[node as usize]
    }

    pub fn count(&self) -> usize {
        self.members.iter().len()
    }

    pub fn together(&self, first: u32, second: u32) -> bool {
        self.of(first) == self.of(second)
    }
}

/// All nodes, in the order in which a depth-first search is done with them. It does not recurse.
fn post_order<E>(neighbours: &Lists, check: impl Fn() -> Result<(), E>) -> Result<Vec<u32>, E> {
    let node_count = neighbours.iter().len();
    let mut is_seen = vec![false; node_count];
    let mut finished = Vec::with_capacity(node_count);
    let mut path = Vec::new();
    for root in 0..node_count as u32 {
        if !std::mem::replace(&mut is_seen[root as usize], true) {
            path.push((root, neighbours[root].iter()));
        }
        while let Some((node, untried)) = path.last_mut() {
            check()?;
            if let Some(&next) = untried.find(|&&next| !is_seen[next as usize]) {
                is_seen[next as usize] = true;
                path.push((next, neighbours[next].iter()));
            } else {
                finished.push(*node);
                path.pop();
            }
        }
    }
    Ok(finished)
}

/// For each node, whether a path from one of `roots` reaches it.
pub fn reachable(successors: &Lists, roots: impl IntoIterator<Item = u32>) -> Vec<bool> {
    let mut reached = vec![false; successors.iter().len()];
    let mut pending: Vec<u32> = roots.into_iter().collect();
    while let Some(node) = pending.pop() {
        if !reached[node as usize] {
            reached[node as usize] = true;
            pending.extend(&successors[node]);
        }
    }
    reached
}

/// The labels along a shortest path from one of `starts` to a goal. `steps` gives a node's labelled edges.
pub fn shortest_path<N: Copy + Eq + std::hash::Hash, L: Copy, I: IntoIterator<Item = (L, N)>>(
    starts: impl IntoIterator<Item = N>,
    is_goal: impl Fn(N) -> bool,
    steps: impl Fn(N) -> I,
) -> Option<Vec<L>> {
    let mut queue: VecDeque<N> = starts.into_iter().collect();
    let mut came_by: rustc_hash::FxHashMap<N, Option<(L, N)>> =
        queue.iter().map(|&start| (start, None)).collect();
    while let Some(node) = queue.pop_front() {
        if is_goal(node) {
            let back = std::iter::successors(came_by[&node], |(_, previous)| came_by[previous]);
            let mut labels: Vec<L> = back.map(|(label, _)| label).collect();
            labels.reverse();
            return Some(labels);
        }
        for (label, next) in steps(node) {
            if let Entry::Vacant(unvisited) = came_by.entry(next) {
                unvisited.insert(Some((label, node)));
                queue.push_back(next);
            }
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    const EDGES: [(u32, u32); 5] = [(0, 1), (1, 2), (2, 1), (2, 3), (0, 2)];

    #[test]
    fn no_edge_leads_to_a_later_component() {
        let components = Components::new(4, EDGES);
        assert_eq!(
            Vec::from_iter(components.members.iter()),
            [&[3][..], &[1, 2], &[0]]
        );
    }

    #[test]
    fn the_search_for_components_can_be_given_up_midway() {
        let calls = std::cell::Cell::new(0);
        let check = || match calls.replace(calls.get() + 1) {
            ..3 => Ok(()),
            _ => Err("enough"),
        };
        assert_eq!(Components::checked(4, &EDGES, check).err(), Some("enough"));
        assert_eq!(calls.get(), 4);
    }

    #[test]
    fn paths_follow_the_edges() {
        let successors = Lists::from_pairs(4, &EDGES);
        assert_eq!(reachable(&successors, [2]), [false, true, true, true]);
        let steps = |node| successors[node].iter().map(|&next| (next, next));
        assert_eq!(
            shortest_path([0], |node| node == 3, steps),
            Some(vec![2, 3])
        );
        assert_eq!(shortest_path([3], |node| node == 0, steps), None);
    }
}
