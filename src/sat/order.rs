//! Which variable to decide next: the one that was most active in recent conflicts (VSIDS).

const ABSENT: u32 = u32::MAX;
const NEVER: u32 = u32::MAX - 1;
/// Activities are scaled down before they overflow.
const MAX_ACTIVITY: f64 = 1e100;
/// What is left of an activity after one more conflict.
const DECAY: f64 = 0.95;
/// Far less than one conflict. It puts variables in the order of their atoms, in which guesses precede what follows.
const TIE_BREAK: f64 = 1e-12;

/// A binary heap that holds at least the open variables.
#[derive(Clone)]
pub struct Order {
    heap: Vec<u32>,
    /// For each variable, its place in the heap.
    places: Vec<u32>,
    activities: Vec<f64>,
    increment: f64,
}

impl Order {
    pub fn new() -> Order {
        Order {
            heap: Vec::new(),
            places: Vec::new(),
            activities: Vec::new(),
            increment: 1.0,
        }
    }

    pub fn new_variable(&mut self, is_decidable: bool) {
        let variable = self.places.len() as u32;
        self.places.push(if is_decidable { ABSENT } else { NEVER });
        self.activities.push(-TIE_BREAK * f64::from(variable));
        self.insert(variable);
    }

    #[inline]
    pub fn insert(&mut self, variable: u32) {
        if self.places[variable as usize] == ABSENT {
            self.heap.push(variable);
            self.sift_up(self.heap.len() - 1, variable);
        }
    }

    pub fn pop(&mut self) -> Option<u32> {
        let best = *self.heap.first()?;
        self.places[best as usize] = ABSENT;
        if let Some(last) = self.heap.pop().filter(|&last| last != best) {
            self.sift_down(last);
        }
        Some(best)
    }

    #[inline]
    pub fn bump(&mut self, variable: u32) {
        self.activities[variable as usize] += self.increment;
        let place = self.places[variable as usize];
        if place < NEVER {
            self.sift_up(place as usize, variable);
        }
    }

    /// Puts the variables before all others.
    pub fn put_first(&mut self, variables: impl Iterator<Item = u32>) {
        // That is the sum of all increments so far, which no activity passes.
        self.increment /= 1.0 - DECAY;
        for variable in variables {
            self.bump(variable);
        }
        self.decay();
    }

    /// Makes all activities so far count less.
    pub fn decay(&mut self) {
        self.increment /= DECAY;
        if self.increment > MAX_ACTIVITY {
            self.increment /= MAX_ACTIVITY;
            for activity in &mut self.activities {
                *activity /= MAX_ACTIVITY;
            }
        }
    }

    #[inline]
    fn activity_at(&self, place: usize) -> f64 {
        self.activities[self.heap[place] as usize]
    }

    #[inline]
    fn put(&mut self, place: usize, variable: u32) {
        self.heap[place] = variable;
        self.places[variable as usize] = place as u32;
    }

    fn sift_up(&mut self, mut place: usize, variable: u32) {
        let activity = self.activities[variable as usize];
        while place > 0 && self.activity_at((place - 1) / 2) < activity {
            self.put(place, self.heap[(place - 1) / 2]);
            place = (place - 1) / 2;
        }
        self.put(place, variable);
    }

    /// From the top, which is empty.
    fn sift_down(&mut self, variable: u32) {
        let (mut place, activity) = (0, self.activities[variable as usize]);
        while 2 * place + 1 < self.heap.len() {
            let mut child = 2 * place + 1;
            if child + 1 < self.heap.len() && self.activity_at(child + 1) > self.activity_at(child)
            {
                child += 1;
            }
            if self.activity_at(child) <= activity {
                break;
            }
            self.put(place, self.heap[child]);
            place = child;
        }
        self.put(place, variable);
    }
}
