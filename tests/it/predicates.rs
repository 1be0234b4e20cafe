//! What `analyze --predicates` says holds in every answer set.

use std::collections::BTreeMap;

use fastrand::Rng;
use nfn2dlp::{Dialect, Limits, Options, Program, Source, Term};

use crate::support::nfn2dlp;

const FACTS: [&str; 6] = [
    "d(1..3).",
    "d(-2;a).",
    "d(0;2).",
    "e(1,2;2,2;2,a).",
    "e(-1,f(1);3,0).",
    "g(1,1).",
];
const VALUES: [&str; 12] = [
    "X", "X", "Y", "Y", "X+Y", "X-Y", "2*X", "X*Y", "-X", "|X|", "X/2", "X..2",
];
const TESTS: [&str; 8] = [
    "",
    "",
    ", X < Y",
    ", X > 1",
    ", 2 >= Y",
    ", X = Y+1",
    ", not X <= 0",
    ", not e(X,Y)",
];

fn random_program(random: &mut Rng) -> String {
    let mut pick = |options: &[&'static str]| options[random.usize(..options.len())];
    let mut text = format!("{} {} {}\n", pick(&FACTS[..3]), pick(&FACTS), pick(&FACTS));
    let bound = pick(&["= 1", "<= 1", "< 2", "<= 2", ">= 1"]);
    let choice = pick(&[
        "{ g(X,Y) : d(Y) } @ :- d(X).",
        "{ g(Y,X) : e(Z,Y) } @ :- e(X,Z).",
        "{ g(X,Y) : d(Y); g(X,0) } @ :- e(X,_).",
        "{ g(X,Y) : d(Y); g(1,X) } @ :- d(X).",
        "{ g(X,Y) : e(X,Y) } @.",
    ]);
    text += &choice.replace('@', bound);
    text += pick(&[
        "",
        ":- g(X,Y), g(X,Z), Y != Z.",
        ":- g(X,_), g(Y,_), X < Y.",
        ":- g(X,Y), g(Z,Y), X >= Z+2.",
        ":- g(X,Y), g(Y,Z), X != Z.",
    ]);
    for _ in 0..3 {
        let body = pick(&["g(X,Y)", "d(X), d(Y)", "e(X,Y)", "h(X,Y), |X| < 4, |Y| < 4"]);
        text += &format!(
            "\nh({},{}) :- {body}{}.",
            pick(&VALUES),
            pick(&VALUES),
            pick(&TESTS)
        );
    }
    text
}

fn is_among(value: &Term, values: &str) -> bool {
    let number = |text: &str| text.parse::<i32>().ok();
    values.split(", ").any(|part| match value.as_integer() {
        _ if part == "any term" || part == value.to_string() => true,
        None => part == "any symbol",
        Some(own) => {
            let ends = part.split_once("..");
            part == "any number"
                || part
                    .strip_prefix("numbers from ")
                    .and_then(number)
                    .is_some_and(|least| least <= own)
                || part
                    .strip_prefix("numbers up to ")
                    .and_then(number)
                    .is_some_and(|most| own <= most)
                || ends.is_some_and(|(least, most)| {
                    number(least) <= Some(own) && Some(own) <= number(most)
                })
        }
    })
}

/// Checks one line on an argument, and says how many keys it claims.
fn check_argument(line: &str, rows: &[Vec<Term>]) -> Result<usize, String> {
    let (place, claims) = line.trim().split_once(": ").unwrap();
    let place = place.parse::<usize>().unwrap() - 1;
    let mut claims = claims.split("; ");
    let values = claims.next().unwrap();
    if let Some(row) = rows.iter().find(|row| !is_among(&row[place], values)) {
        return Err(format!("{row:?} is outside"));
    }
    for claim in claims.clone() {
        let key = Vec::from_iter(
            claim
                .split(' ')
                .filter_map(|word| word.parse::<usize>().ok()),
        );
        let mut seen = BTreeMap::new();
        for row in rows {
            let own = Vec::from_iter(key.iter().map(|place| &row[place - 1]));
            if *seen.entry(own).or_insert(&row[place]) != &row[place] {
                return Err(format!("{row:?} is a second value"));
            }
        }
    }
    Ok(claims.count())
}

#[test]
fn every_answer_set_has_the_values_and_keys_that_are_claimed() {
    let mut random = Rng::with_seed(5);
    let (mut with_keys, mut with_ranges) = (0, 0);
    for _ in 0..250 {
        let text = random_program(&mut random);
        let table = nfn2dlp(&["analyze", "--predicates", "--from", "clingo"], &text).ok();
        let program = Program::read(Source::new("p", &text, Dialect::Clingo)).unwrap();
        let sets = program
            .evaluator(&Options::default())
            .unwrap()
            .answer_sets(&Limits::default());
        let mut keys = 0;
        for set in sets.unwrap().take(60) {
            let atoms = set.unwrap().terms();
            let mut rows = Vec::new();
            for line in table.lines() {
                if let Some((name, _)) = line.split_once('/') {
                    let own = atoms.iter().filter(|atom| atom.name() == Some(name));
                    rows = own.map(|atom| atom.arguments().collect()).collect();
                    continue;
                }
                keys += check_argument(line, &rows)
                    .unwrap_or_else(|fault| panic!("{text}\n{table}{line}: {fault}"));
            }
        }
        with_keys += usize::from(keys > 0);
        with_ranges += usize::from(table.split("h/2").nth(1).unwrap().contains(".."));
    }
    assert!(
        with_keys > 60 && with_ranges > 60,
        "{with_keys} with keys, {with_ranges} with ranges"
    );
}
