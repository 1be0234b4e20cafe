//! The clauses, and unit propagation by two watched literals.

use smallvec::SmallVec;

use super::propagator::Assignment;
use super::trail::{Conflict, Reason, Trail};
use crate::store::{Lit, Truth};

/// Before its literals, a clause has its length and the place where the last search for a watch ended.
const HEADER: usize = 2;
/// A learnt clause over this many decision levels is kept for good.
const PERMANENT_GLUE: u32 = 2;
/// One over up to this many outlives one more clean-up without being used.
const GOOD_GLUE: u32 = 6;

#[derive(Clone, Default)]
pub struct Clauses {
    /// Those of more than two literals. The first two of each are watched.
    words: Vec<Lit>,
    /// For each literal, the clauses to visit when it becomes false.
    watches: Vec<Watches>,
    /// In the order of their places.
    learnt: Vec<Learnt>,
    /// How much of the trail has been propagated.
    seen: usize,
}

#[derive(Clone, Default)]
struct Watches {
    /// The other literal of each clause of two.
    binary: SmallVec<[Lit; 4]>,
    long: Vec<Watch>,
}

#[derive(Clone, Copy)]
struct Watch {
    /// Some literal of the clause. If it is true, the clause need not be read.
    blocker: Lit,
    place: u32,
}

#[derive(Clone)]
struct Learnt {
    place: u32,
    /// The least number of decision levels that its literals were seen to have.
    glue: u32,
    /// How many clean-ups it survives without another use.
    lives: u8,
}

impl Clauses {
    pub fn new_variable(&mut self) {
        self.watches
            .extend([Watches::default(), Watches::default()]);
    }

    #[inline]
    pub fn literals(&self, place: u32) -> &[Lit] {
        let length = self.words[place as usize].index() as usize;
        &self.words[place as usize + HEADER..][..length]
    }

    /// Watches the first two of at least two literals. Returns the clause as a reason for the first.
    pub fn add(&mut self, literals: &[Lit]) -> Reason {
        let [first, second] = [literals[0], literals[1]];
        if literals.len() == 2 {
            self.watches[first.index() as usize].binary.push(second);
            self.watches[second.index() as usize].binary.push(first);
            return Reason::Binary(second);
        }
        let place = self.words.len() as u32;
        self.words
            .extend([literals.len() as u32, 0].map(Lit::from_index));
        self.words.extend_from_slice(literals);
        self.watch(place);
        Reason::Clause(place)
    }

    fn watch(&mut self, place: u32) {
        let literals = self.literals(place);
        for (watched, blocker) in [(literals[0], literals[1]), (literals[1], literals[0])] {
            self.watches[watched.index() as usize]
                .long
                .push(Watch { blocker, place });
        }
    }

    pub fn learn(&mut self, literals: &[Lit], glue: u32) -> Reason {
        let reason = self.add(literals);
        if let Reason::Clause(place) = reason
            && glue > PERMANENT_GLUE
        {
            self.learnt.push(Learnt {
                place,
                glue,
                lives: 1,
            });
        }
        reason
    }

    /// The clause has taken part in a conflict.
    pub fn note_use(&mut self, place: u32, glue_of: impl FnOnce(&[Lit]) -> u32) {
        if self
            .learnt
            .first()
            .is_some_and(|first| first.place <= place)
            && let Ok(number) = self
                .learnt
                .binary_search_by_key(&place, |learnt| learnt.place)
        {
            let glue = self.learnt[number].glue.min(glue_of(self.literals(place)));
            self.learnt[number].glue = glue;
            self.learnt[number].lives = 1 + u8::from(glue <= GOOD_GLUE);
        }
    }

    pub fn backtrack(&mut self, length: usize) {
        self.seen = self.seen.min(length);
    }

    /// Adds the clauses that it reads to `effort`.
    pub fn propagate(&mut self, trail: &mut Trail, effort: &mut u64) -> Result<(), Conflict> {
        while let Some(&literal) = trail.literals.get(self.seen) {
            self.seen += 1;
            let falsified = !literal;
            let watches = &mut self.watches[falsified.index() as usize];
            *effort += 1 + (watches.long.len() / 4) as u64;
            for &other in &watches.binary {
                match trail.value(other) {
                    Truth::True => {}
                    Truth::Undefined => trail.assign(other, Reason::Binary(falsified)),
                    Truth::False => return Err((other, Reason::Binary(falsified))),
                }
            }
            if !watches.long.is_empty() {
                let mut long = std::mem::take(&mut watches.long);
                let result = self.visit(&mut long, falsified, trail);
                self.watches[falsified.index() as usize].long = long;
                result?;
            }
        }
        Ok(())
    }

    /// Finds each clause another literal to watch, or else implies its other watched literal.
    #[inline]
    fn visit(
        &mut self,
        watches: &mut Vec<Watch>,
        falsified: Lit,
        trail: &mut Trail,
    ) -> Result<(), Conflict> {
        let mut kept = 0;
        for next in 0..watches.len() {
            let Watch { blocker, place } = watches[next];
            watches[kept] = Watch { blocker, place };
            kept += 1;
            if trail.value(blocker) == Truth::True {
                continue;
            }
            let length = self.words[place as usize].index() as usize;
            let [_, resume, first, second, rest @ ..] =
                &mut self.words[place as usize..][..HEADER + length]
            else {
                unreachable!("a clause has a header and two literals");
            };
            let other = Lit::from_index(first.index() ^ second.index() ^ falsified.index());
            let other_value = trail.value(other);
            if other_value == Truth::True {
                watches[kept - 1].blocker = other;
                continue;
            }
            let start = resume.index() as usize;
            let is_open = |&found: &usize| !trail.is_false(rest[found]);
            if let Some(found) = (start..rest.len())
                .find(is_open)
                .or_else(|| (0..start).find(is_open))
            {
                *resume = Lit::from_index(found as u32);
                let replacement = rest[found];
                if trail.value(replacement) == Truth::True {
                    watches[kept - 1].blocker = replacement;
                    continue;
                }
                (*first, *second, rest[found]) = (other, replacement, falsified);
                self.watches[replacement.index() as usize].long.push(Watch {
                    blocker: other,
                    place,
                });
                kept -= 1;
                continue;
            }
            (*first, *second) = (other, falsified);
            if other_value == Truth::False {
                watches.drain(kept..=next);
                return Err((other, Reason::Clause(place)));
            }
            trail.assign(other, Reason::Clause(place));
        }
        watches.truncate(kept);
        Ok(())
    }

    /// Hands `visit` each clause that no clean-up would drop.
    pub fn each_permanent(&self, mut visit: impl FnMut(&[Lit])) {
        for (literal, watches) in (0..).map(Lit::from_index).zip(&self.watches) {
            for &other in watches.binary.iter().filter(|&&other| literal < other) {
                visit(&[literal, other]);
            }
        }
        let mut learnt = self.learnt.iter().peekable();
        let mut place = 0;
        while (place as usize) < self.words.len() {
            if learnt.next_if(|learnt| learnt.place == place).is_none() {
                visit(self.literals(place));
            }
            place += (HEADER + self.literals(place).len()) as u32;
        }
    }

    fn is_reason(&self, place: u32, trail: &Trail) -> bool {
        let first = self.literals(place)[0];
        trail.value(first) == Truth::True && trail.reason_of(first) == Reason::Clause(place)
    }

    /// Drops the worse three quarters of the learnt clauses that have not been used lately.
    pub fn clean_up(&mut self, trail: &mut Trail) {
        let mut unused = Vec::new();
        for number in 0..self.learnt.len() {
            let Learnt { place, glue, lives } = self.learnt[number];
            self.learnt[number].lives = lives.saturating_sub(1);
            if lives == 0 && glue > PERMANENT_GLUE && !self.is_reason(place, trail) {
                unused.push((glue, self.literals(place).len(), place));
            }
        }
        unused.sort_unstable();
        let mut dropped: Vec<u32> = unused[unused.len() / 4..]
            .iter()
            .map(|clause| clause.2)
            .collect();
        dropped.sort_unstable();
        self.remove(&dropped, trail);
    }

    /// Moves the clauses after the first dropped one together, and watches them anew. `dropped` is sorted.
    fn remove(&mut self, dropped: &[u32], trail: &mut Trail) {
        let Some(&start) = dropped.first() else {
            return;
        };
        for watches in &mut self.watches {
            watches.long.retain(|watch| watch.place < start);
        }
        self.learnt
            .retain(|learnt| dropped.binary_search(&learnt.place).is_err());
        let mut next_learnt = self.learnt.partition_point(|learnt| learnt.place < start);
        let (mut from, mut to) = (start, start);
        while (from as usize) < self.words.len() {
            let size = HEADER + self.literals(from).len();
            if dropped.binary_search(&from).is_err() {
                if self.is_reason(from, trail) {
                    trail.set_reason(self.literals(from)[0], Reason::Clause(to));
                }
                if let Some(learnt) = self
                    .learnt
                    .get_mut(next_learnt)
                    .filter(|learnt| learnt.place == from)
                {
                    learnt.place = to;
                    next_learnt += 1;
                }
                self.words
                    .copy_within(from as usize..from as usize + size, to as usize);
                self.watch(to);
                to += size as u32;
            }
            from += size as u32;
        }
        self.words.truncate(to as usize);
    }
}
