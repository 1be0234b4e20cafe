//! `calls QUESTION PROGRAM CALLS`: grounds once, and asks the question under each line of assumptions.
//!
//! A line holds atoms, each after `+` or `-`. It prints the seconds of all calls, and then a number for each that
//! does not depend on the search.

use std::error::Error;
use std::time::Instant;
use std::{env, fs};

use nfn2dlp::{Assumptions, Dialect, Limits, Options, Program, Reasoning, Solver, Source, Term};

/// -1 stands for no answer set.
fn ask(solver: &Solver, question: &str, assumptions: &Assumptions) -> Result<i64, nfn2dlp::Error> {
    let limits = Limits::default();
    let found = match question {
        "first" => solver
            .answer_sets(assumptions, &limits)?
            .next()
            .transpose()?
            .map(|set| i64::from(!set.terms().is_empty())),
        "optimum" => solver
            .answer_sets(assumptions, &limits)?
            .next()
            .transpose()?
            .map(|set| set.costs().map(|(_, cost)| cost).sum()),
        _ => solver
            .consequences(Reasoning::Brave, assumptions, &limits)?
            .map(|atoms| atoms.terms().len() as i64),
    };
    Ok(found.unwrap_or(-1))
}

fn main() -> Result<(), Box<dyn Error>> {
    let [_, question, program, calls, ..] = &Vec::from_iter(env::args())[..] else {
        eprintln!("`python3 benches/run.py calls` runs this");
        return Ok(());
    };
    let source = Source::new(program, fs::read_to_string(program)?, Dialect::Clingo);
    let solver = Program::read(source)?.ground(&Options::default(), &Limits::default())?;
    let mut all = Vec::new();
    for line in fs::read_to_string(calls)?.lines() {
        let mut assumptions = Assumptions::new();
        for word in line.split(' ') {
            assumptions = assumptions.with(word[1..].parse::<Term>()?, word.starts_with('+'));
        }
        all.push(assumptions);
    }
    let start = Instant::now();
    let results: Result<Vec<i64>, _> = all
        .iter()
        .map(|call| ask(&solver, question, call))
        .collect();
    println!("{}", start.elapsed().as_secs_f64());
    results?.iter().for_each(|result| println!("{result}"));
    Ok(())
}
