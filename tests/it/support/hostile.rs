//! Random encodings from a grammar that knows nothing of the optimiser, with facts of hostile shapes.
//!
//! There are two kinds of value: items, and numbers. `c/1` and `e/2` are inputs on items, `d/1` on numbers, `w/2` gives
//! items a number, and `m/1` and the constant `k` are amounts. `p/2` and `q/2` are guessed, and `r/2` is derived.

use std::fmt;

use fastrand::Rng;

#[derive(Clone)]
pub struct Case {
    pub seed: u64,
    pub rules: String,
    /// They come after the translation.
    pub facts: String,
    /// Constraints that leave only a few atoms to guess, so that all answer sets can be listed.
    pub pins: String,
    /// Whether a term of the source passes 32 bits for some values of its variables, if only in joins that fail.
    pub may_overflow: bool,
}

impl fmt::Debug for Case {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "% `case({})` has the facts.\n{}", self.seed, self.rules)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Item,
    Number,
}
use Kind::{Item, Number};

/// Each with the kinds of its arguments. The guessed ones are listed more than once, to be drawn more often.
const PREDICATES: [(&str, &[Kind]); 12] = [
    ("p", &[Item, Number]),
    ("p", &[Item, Number]),
    ("p", &[Item, Number]),
    ("p", &[Item, Number]),
    ("q", &[Item, Item]),
    ("q", &[Item, Item]),
    ("r", &[Item, Number]),
    ("e", &[Item, Item]),
    ("w", &[Item, Number]),
    ("c", &[Item]),
    ("d", &[Number]),
    ("m", &[Number]),
];

const GUESSES_OF_P: [&str; 5] = [
    "{ p(X,T) : d(T) } :- c(X).",
    "{ p(X,T) : d(T) } 1 :- c(X).",
    "{ p(X,T) } :- w(X,T).",
    "{ p(X,T) : T = S..S+L } :- w(X,S), span(P,L), uses(P).",
    "{ p(X,T) : d(T), T >= S, T-S <= L } :- w(X,S), span(P,L), uses(P).",
];
const GUESSES_OF_Q: [&str; 3] = [
    "{ q(X,Y) } :- e(X,Y).",
    "{ q(X,Y) : e(X,Y) } 1 :- c(X).",
    "{ q(X,Y) } :- c(X), c(Y), X < Y.",
];
const RULES_FOR_R: [&str; 4] = [
    "r(X,T+D) :- p(X,T), length(X,D).",
    "r(Y,T) :- p(X,T), e(X,Y).",
    "r(X,T) :- p(X,T), not q(X,X). r(X,T) :- w(X,T).",
    "r(X,T) :- p(X,T). r(Y,T) :- r(X,T), q(X,Y).",
];

pub fn case(seed: u64) -> Case {
    let mut random = Rng::with_seed(seed);
    let (k, m) = (amount(&mut random), amount(&mut random));
    let (mut tests, mut sums) = (String::new(), Vec::new());
    for _ in 0..random.usize(1..=2) {
        tests += &Body::new(&mut random, &mut sums).rule();
    }
    let mut rules = format!("#const k = {k}.\n");
    let reads_r = tests.contains(" r(");
    let rules_for_r = if reads_r {
        pick(&mut random, &RULES_FOR_R)
    } else {
        ""
    };
    rules += pick(&mut random, &GUESSES_OF_P);
    rules += "\n";
    if tests.contains(" q(") || rules_for_r.contains("q(") {
        rules += pick(&mut random, &GUESSES_OF_Q);
    }
    rules += &format!("\n{rules_for_r}\n{tests}#show p/2. #show q/2. #show h/1.\n");
    let mut instance = Instance::new(&mut random);
    let (facts, pins) = instance.facts_and_pins(m);
    let ends = |operand| match operand {
        Operand::Number => instance.ends,
        Operand::M => [m, m],
        Operand::K => [k, k],
        Operand::Small => [1, 5],
    };
    let overflows = |&(left, sign, right): &Sum| {
        let results = ends(left).map(|first| ends(right).map(|second| first + sign * second));
        results
            .as_flattened()
            .iter()
            .any(|result| result.abs() > i32::MAX.into())
    };
    let may_overflow = sums.iter().any(overflows);
    Case {
        seed,
        rules,
        facts,
        pins,
        may_overflow,
    }
}

/// Where an operand has its values from.
#[derive(Clone, Copy)]
enum Operand {
    Number,
    M,
    K,
    Small,
}

/// The second operand is added with this sign.
type Sum = (Operand, i64, Operand);

fn pick<T: Copy>(random: &mut Rng, choices: &[T]) -> T {
    choices[random.usize(..choices.len())]
}

fn amount(random: &mut Rng) -> i64 {
    pick(
        random,
        &[0, 1, 2, 3, 5, 20, -2, 3600, 600_000_000, 2_147_483_647],
    )
}

struct Body<'a> {
    random: &'a mut Rng,
    variables: Vec<(String, Kind)>,
    literals: Vec<String>,
    sums: &'a mut Vec<Sum>,
}

impl<'a> Body<'a> {
    fn new(random: &'a mut Rng, sums: &'a mut Vec<Sum>) -> Body<'a> {
        Body {
            sums,
            random,
            variables: Vec::new(),
            literals: Vec::new(),
        }
    }

    fn rule(mut self) -> String {
        for _ in 0..self.random.usize(2..=4) {
            let (name, kinds) = pick(self.random, &PREDICATES);
            let arguments = Vec::from_iter(kinds.iter().map(|&kind| self.argument(kind)));
            self.literals
                .push(format!("{name}({})", arguments.join(",")));
        }
        for _ in 0..self.random.usize(1..=2) {
            let test = self.test();
            self.literals.extend(test);
        }
        let value = self.random.usize(..self.variables.len());
        let value = &self.variables[value].0;
        let body = self.literals.join(", ");
        match self.random.u8(..8) {
            0 | 1 => format!("h({value}) :- {body}.\n"),
            2 => format!("h(1) :- {body}.\n"),
            3 => format!(":~ {body}. [1,{value}]\n"),
            _ => format!(":- {body}.\n"),
        }
    }

    fn argument(&mut self, kind: Kind) -> String {
        match (self.random.u8(..12), self.known(kind)) {
            (0..5, Some(known)) => known,
            (5, Some(known)) if kind == Number => self.sum_with(known),
            _ => self.fresh(kind),
        }
    }

    fn fresh(&mut self, kind: Kind) -> String {
        let name = format!(
            "{}{}",
            if kind == Item { 'X' } else { 'T' },
            self.variables.len()
        );
        self.variables.push((name.clone(), kind));
        name
    }

    fn known(&mut self, kind: Kind) -> Option<String> {
        let fitting = Vec::from_iter(self.variables.iter().filter(|it| it.1 == kind));
        self.random.choice(fitting).map(|(name, _)| name.clone())
    }

    fn two_known(&mut self, kind: Kind) -> Option<(String, String)> {
        let first = self.known(kind)?;
        let second = (0..8)
            .filter_map(|_| self.known(kind))
            .find(|it| *it != first)?;
        Some((first, second))
    }

    fn amount(&mut self) -> String {
        match self.random.u8(..4) {
            0 => "k".to_owned(),
            1 => self.known(Number).unwrap_or("1".to_owned()),
            _ => self.random.u8(1..6).to_string(),
        }
    }

    fn sum_with(&mut self, term: String) -> String {
        let (sign, amount) = (pick(self.random, &[1, -1]), self.amount());
        self.sum(&term, sign, &amount)
    }

    fn sum(&mut self, left: &str, sign: i64, right: &str) -> String {
        let operand = |text: &str| match text {
            "k" => Operand::K,
            _ if self.literals.contains(&format!("m({text})")) => Operand::M,
            _ if text.starts_with('T') => Operand::Number,
            _ => Operand::Small,
        };
        self.sums.push((operand(left), sign, operand(right)));
        format!("{left}{}{right}", if sign > 0 { '+' } else { '-' })
    }

    fn test(&mut self) -> Option<String> {
        let order = pick(self.random, &["<", "<=", ">", ">="]);
        let relation = pick(self.random, &[order, order, order, "!=", "="]);
        Some(match self.random.u8(..12) {
            0..3 => {
                let (first, second) = self.two_known(Item)?;
                format!("{first} {} {second}", pick(self.random, &["!=", "<"]))
            }
            3..9 => {
                let (first, second) = self.two_known(Number)?;
                let (left, right) = match self.random.u8(..8) {
                    0..3 => (first, second),
                    3 => (self.sum_with(first), second),
                    4 => (self.sum(&first, -1, &second), self.amount()),
                    5 => (
                        format!("|{}|", self.sum(&first, -1, &second)),
                        self.amount(),
                    ),
                    6 => (format!("{first}/4"), format!("{second}/4")),
                    _ => {
                        let (one, other) = self.two_known(Item)?;
                        (self.sum(&first, -1, &second), format!("{one}-{other}"))
                    }
                };
                format!("{left} {relation} {right}")
            }
            9 => {
                let (name, kinds) = pick(self.random, &PREDICATES);
                let arguments: Option<Vec<String>> =
                    kinds.iter().map(|&kind| self.known(kind)).collect();
                format!("not {name}({})", arguments?.join(","))
            }
            _ => {
                let key = self
                    .known(Item)
                    .filter(|_| self.random.bool())
                    .unwrap_or("_".to_owned());
                let extreme = format!(
                    "{}{{ V : p({key},V) }}",
                    pick(self.random, &["#min", "#max"])
                );
                match self.known(Number).filter(|_| self.random.bool()) {
                    Some(bound) => format!("{extreme} {order} {bound}"),
                    None => format!("{} = {extreme}", self.fresh(Number)),
                }
            }
        })
    }
}

struct Instance<'a> {
    random: &'a mut Rng,
    items: Vec<String>,
    numbers: Vec<i64>,
    /// The least and the greatest number that an atom can have.
    ends: [i64; 2],
}

impl<'a> Instance<'a> {
    fn new(random: &'a mut Rng) -> Instance<'a> {
        let item_count = pick(random, &[2, 4, 12, 30, 80, 400, 2000]);
        let prefix = pick(random, &["", "", "", "i"]);
        let items = (1..=item_count)
            .map(|item| format!("{prefix}{item}"))
            .collect();
        // The plain product of both must stay within reach.
        let count = pick(random, &[2, 5, 15, 40, 120, 600, 3000]).min(8000 / item_count);
        let stride = pick(random, &[1, 1, 1, 15, 3600]);
        let (least, greatest) = (i64::from(i32::MIN) + 40, i64::from(i32::MAX) - 70);
        let first = pick(
            random,
            &[
                0,
                0,
                0,
                1,
                -20,
                1_700_000_000,
                least,
                greatest - 3 * count * stride,
            ],
        );
        let is_ragged = random.u8(..3) == 0;
        let number = |place| {
            first
                + stride
                    * if is_ragged {
                        3 * place + random.i64(0..3)
                    } else {
                        place
                    }
        };
        let numbers: Vec<i64> = (0..count).map(number).collect();
        let ends = [numbers[0], numbers[numbers.len() - 1] + 60];
        Instance {
            random,
            items,
            numbers,
            ends,
        }
    }

    fn item(&mut self) -> String {
        self.items[self.random.usize(..self.items.len())].clone()
    }

    fn number(&mut self) -> i64 {
        pick(self.random, &self.numbers)
    }

    /// Places among the items.
    fn edges(&mut self) -> Vec<(usize, usize)> {
        let count = self.items.len();
        let (few, hub) = (count.min(60), count.min(300));
        let shape = self.random.u8(..7);
        let mut drawn = |edges: usize, among: usize| {
            Vec::from_iter(
                (0..edges).map(|_| (self.random.usize(..among), self.random.usize(..among))),
            )
        };
        match shape {
            0 => drawn(2, count),
            1 | 2 => drawn(2 * count, count),
            // Dense among some items.
            3 => drawn(few * few / 2, few),
            // The same, without a cycle.
            4 => Vec::from_iter(
                drawn(few * few / 2, few)
                    .into_iter()
                    .filter(|(from, to)| from < to),
            ),
            5 => Vec::from_iter((1..count).map(|to| (to - 1, to))),
            _ => [drawn(count, count), (0..hub).map(|to| (0, to)).collect()].concat(),
        }
    }

    fn facts_and_pins(&mut self, m: i64) -> (String, String) {
        let mut facts = Vec::new();
        let listed = pick(self.random, &[usize::MAX, usize::MAX, usize::MAX, 3]);
        facts.extend(
            self.items
                .iter()
                .rev()
                .take(listed)
                .map(|item| format!("c({item}).")),
        );
        facts.extend(self.numbers.iter().map(|number| format!("d({number}).")));
        let edges = self.edges();
        facts.extend(
            edges
                .iter()
                .map(|&(from, to)| format!("e({},{}).", self.items[from], self.items[to])),
        );
        let longest = pick(self.random, &[1, 5, 30]);
        for item in self.items.clone() {
            for _ in 0..pick(self.random, &[1, 1, 1, 3]) {
                facts.push(format!("w({item},{}).", self.number()));
            }
            facts.push(format!("length({item},{}).", self.random.u8(1..=longest)));
        }
        let span = pick(self.random, &[0, 2, 8, 30]).min(8000 / self.items.len());
        facts.push(format!("span(short,{span}). span(day,86400). uses(short)."));
        facts.push(format!("m({m})."));
        if self.random.u8(..6) == 0 {
            let value = pick(self.random, &["7", "late", "2147483647", "#inf"]);
            let item = self.item();
            facts.push(format!("p({item},{value}). free({item},{value})."));
            if let Ok(number) = value.parse() {
                self.ends = [self.ends[0].min(number), self.ends[1].max(number)];
            }
        }
        (facts.join(" ") + "\n", self.pins(&edges))
    }

    /// Items at the ends of one or two edges, so that long rules can fire.
    fn pins(&mut self, edges: &[(usize, usize)]) -> String {
        let mut pins = String::new();
        for _ in 0..2 {
            if let Some(&(from, to)) = self.random.choice(edges) {
                let [from, to] = [from, to].map(|place| self.items[place].clone());
                pins += &format!("free({from},{to}). ");
                for item in [from, to] {
                    pins += &format!("free({item},{}). pinned({item}). ", self.number());
                }
            }
        }
        pins + "\nfree(X,T) :- pinned(X), T = #min{ S : w(X,S) }.
             :- p(X,T), not free(X,T). :- q(X,Y), not free(X,Y).\n"
    }
}
