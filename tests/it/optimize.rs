//! `-O` keeps answer sets and costs, shows its work, and makes groundings smaller.

use nfn2dlp::{Dialect, Optimization, Options, Strategy, Target};
use proptest::prelude::*;
use proptest::sample::select;

use crate::support::near_misses::{Encoding, encodings};
use crate::support::property::{Counts, Note, Notes, check, failure};
use crate::support::solver::{AnswerSet, solve};
use crate::support::targets::{built_in, is_generated, options, read_back, restricted};
use crate::support::{Folder, nfn2dlp, nfnsolve};

const REWRITES: [&str; 5] = [
    "counts instead",
    "follows the sorted values",
    "finds the extreme",
    "joins a part first",
    "computes a key",
];
const WHOLE_REWRITES: [&str; 5] = [
    "drops what the rest",
    "another rule says",
    "nothing needs it",
    "drops an argument",
    "pays the parts",
];
const RACKS: &str = "{ in(C,R) } :- card(C), rack(R).\n:- in(A,R), in(B,R), A != B.\n";

type Solver = fn(&str) -> Result<Vec<AnswerSet>, String>;

fn by_evaluator(text: &str) -> Result<Vec<AnswerSet>, String> {
    built_in(text, &Options::default()).map_err(|error| error.to_string())
}

fn by_clingo(text: &str) -> Result<Vec<AnswerSet>, String> {
    solve(text, usize::MAX >> 1)
}

fn optimized(
    text: &str,
    target: Target,
    optimization: Optimization,
) -> Result<String, nfn2dlp::Error> {
    let mut options = options(Dialect::Clingo, target, Strategy::Auto);
    options.optimization = optimization;
    nfn2dlp::translate(text, &options)
}

fn note_rewrites(output: &str, notes: &mut Notes) {
    notes.extend(
        REWRITES
            .into_iter()
            .chain(WHOLE_REWRITES)
            .filter(|words| output.contains(words))
            .map(Note::Has),
    );
}

/// On small facts the output keeps to the source, so it is compared once more with facts that make its tests pass.
fn compare(expected: &str, found: &str, solver: Solver) -> Result<(), TestCaseError> {
    compare_as_it_is(expected, found, solver)?;
    let tests = found.lines().filter(|line| line.starts_with("aux_pays"));
    let passed: String = tests
        .map(|rule| format!("\n{}.", rule.split([' ', '.']).next().unwrap()))
        .collect();
    if passed.is_empty() {
        return Ok(());
    }
    compare_as_it_is(expected, &format!("{found}{passed}"), solver)
}

fn compare_as_it_is(expected: &str, found: &str, solver: Solver) -> Result<(), TestCaseError> {
    let [expected_sets, found_sets] = [expected, found]
        .map(|text| solver(text).map(|sets| restricted(&sets, |atom| !is_generated(atom))));
    let (expected_sets, found_sets) = (
        expected_sets.map_err(failure)?,
        found_sets.map_err(failure)?,
    );
    let lost = expected_sets.iter().find(|set| !found_sets.contains(set));
    let wrong = found_sets.iter().find(|set| !expected_sets.contains(set));
    prop_assert!(
        expected_sets == found_sets,
        "{found}\nlost: {lost:?}\nwrong: {wrong:?}"
    );
    Ok(())
}

fn assert_all_fire(counts: &Counts, rewrites: &[&'static str]) {
    for words in rewrites {
        assert!(counts.of(Note::Has(words)) > 0, "`{words}` was never done");
    }
}

fn check_with_later_facts(count: usize, solver: Solver) {
    let counts = check(count, encodings(), |encoding: &Encoding, notes| {
        let output =
            optimized(&encoding.rules, Target::Portable, Optimization::Rules).map_err(failure)?;
        note_rewrites(&output, notes);
        compare(
            &(encoding.facts() + &encoding.rules),
            &(encoding.facts() + &output),
            solver,
        )
    });
    assert_all_fire(&counts, &REWRITES);
}

#[test]
fn facts_that_come_later_give_the_answer_sets_of_the_source() {
    check_with_later_facts(600, by_evaluator);
}

#[test]
#[ignore = "needs clingo's Python package"]
fn so_they_do_in_clingo() {
    check_with_later_facts(800, by_clingo);
}

/// Without facts for the guessed predicate, more is implied.
#[test]
fn a_whole_program_keeps_what_it_shows() {
    let counts = check(
        500,
        (encodings(), any::<bool>()),
        |(encoding, has_guessed_facts), notes| {
            let facts: String = encoding
                .facts()
                .split_inclusive(' ')
                .filter(|fact| !fact.starts_with("p(") || *has_guessed_facts)
                .collect();
            let source = facts + &encoding.rules;
            let output =
                optimized(&source, Target::Clingo, Optimization::WholeProgram).map_err(failure)?;
            note_rewrites(&output, notes);
            compare(&source, &output, by_evaluator)
        },
    );
    assert_all_fire(&counts, &WHOLE_REWRITES);
}

#[test]
fn a_constant_without_a_value_turns_it_off() {
    let run = |constants: &str| nfn2dlp(&["-O"], &format!("{constants} {RACKS}")).ok();
    assert!(run("#const k=2. #const m=6/k.").contains("% -O:"));
    assert!(!run("#const k=0. #const m=6/k.").contains("% -O:"));
}

/// The evaluator stops at an overflow, so these fail on one whether or not it changes an answer set.
#[test]
fn rearranged_arithmetic_stays_within_32_bits() {
    let guess = "{ at(J,T) : t(T) } = 1 :- j(J).";
    let far = ":- n(J,K), at(J,T), at(K,U), T-U > m.";
    let apart = ":- n(J,K), at(J,T), at(K,U), |T-U| > m.";
    let diagonal = ":- at(J,T), at(K,U), J < K, T-U = K-J.";
    for (rule, m, times) in [
        (far, "2147483647", "1..3"),
        (far, "2147483647", "1..30"),
        (far, "600000000", "1700000001..1700000029;1000000000"),
        (apart, "20", "2147483620..2147483647"),
        (apart, "20", "-2147483647..-2147483620"),
        (diagonal, "0", "2147483620..2147483647"),
    ] {
        let rules = format!("#const m={m}. {guess} {rule}");
        let output = optimized(&rules, Target::Portable, Optimization::Rules).unwrap();
        assert!(output.contains("% -O:"), "{output}");
        let facts = format!("j(1;2). n(1,2). t({times}).");
        compare(&(facts.clone() + &rules), &(facts + &output), by_evaluator).unwrap();
    }
}

#[test]
fn a_helper_is_never_defined_by_itself() {
    let rules = "{ p(X,Y) : d(Y) } :- c(X). h(Y) :- p(X,T), p(Y,U), T-U > 1.";
    let output = optimized(rules, Target::Portable, Optimization::Rules).unwrap();
    let facts = "c(1). d(1;3).";
    compare(
        &[facts, rules].concat(),
        &[facts, &output].concat(),
        by_evaluator,
    )
    .unwrap();
}

#[test]
fn no_value_of_a_sample_reaches_a_whole_program() {
    let folder = Folder::with(&[
        (
            "jobs.lp",
            "{ at(J,T) : time(T) } = 1 :- job(J). :- at(J,T), at(J+1,U), T > U. #show at/2.",
        ),
        ("sample.lp", "time(1001..1030). job(1..9)."),
    ]);
    let flags = [
        "-O",
        "--whole-program",
        "jobs.lp",
        "--tune-for",
        "sample.lp",
    ];
    let output = folder.nfn2dlp(&flags).ok();
    assert!(
        output.contains("order encoding") && !output.contains("1002"),
        "{output}"
    );
}

#[test]
fn dlv_gets_only_what_it_reads() {
    let counts = check(
        400,
        (encodings(), select(&[Target::Dlv, Target::Dlv2][..])),
        |(encoding, target), notes| {
            let Ok(plain) = optimized(&encoding.rules, *target, Optimization::Off) else {
                notes.insert(Note::Skipped("the source is beyond the target"));
                return Ok(());
            };
            let output =
                optimized(&encoding.rules, *target, Optimization::Rules).map_err(failure)?;
            note_rewrites(&output, notes);
            let [plain, output] = [plain, output]
                .map(|text| read_back(&text, *target).map(|rules| encoding.facts() + &rules));
            compare(
                &plain.map_err(failure)?,
                &output.map_err(failure)?,
                by_evaluator,
            )
        },
    );
    assert_all_fire(&counts, &[REWRITES[0], REWRITES[1], REWRITES[3]]);
}

#[test]
fn what_is_not_understood_is_left_alone_with_the_reason() {
    let (guess, pairs) = ("{ in(C,R) } :- d(C,R).", "in(A,R), in(B,R), A != B");
    for (text, reason) in [
        (format!("#program later.\n:- {pairs}."), "no parameter"),
        (format!(":- {pairs}, @f(R) = 1."), "calls a script"),
        (format!("&a{{ R }} :- {pairs}."), "theory atom"),
        (format!("#external x(R) : {pairs}."), "`#external`"),
        (format!("#const k=1/0. :- {pairs}."), "no single value"),
        (
            format!("#script (python)\ndef main(control): pass\n#end.\n:- {pairs}."),
            "script's `main`",
        ),
    ] {
        let text = format!("{guess}\n{text}\n");
        let plain = nfn2dlp(&["--from", "clingo"], &text).ok();
        let run = nfn2dlp(&["--from", "clingo", "-O", "--whole-program"], &text);
        assert!(run.err.contains(reason), "{run:?}");
        assert_eq!(
            run.ok(),
            format!("% --whole-program: add nothing to this program.\n{plain}")
        );
    }
}

#[test]
fn a_script_without_main_is_no_obstacle() {
    let text = format!("#script (python)\ndef domain(x): return x\n#end.\n{RACKS}");
    let run = nfn2dlp(&["--from", "clingo", "-O"], &text);
    assert!(run.err.is_empty() && run.out.contains("% -O:"), "{run:?}");
}

#[test]
fn a_sample_steers_the_choice_and_stays_out_of_the_output() {
    let folder = Folder::with(&[
        ("racks.lp", RACKS),
        ("few.lp", "card(1). rack(1..9)."),
        ("many.lp", "card(1..30). rack(1..9)."),
    ]);
    assert_eq!(
        folder
            .nfn2dlp(&["-O", "racks.lp", "--tune-for", "few.lp"])
            .ok(),
        RACKS
    );
    let output = folder
        .nfn2dlp(&["-O", "racks.lp", "--tune-for", "many.lp"])
        .ok();
    assert!(
        output.contains("% :- in(A,R), in(B,R), A != B.\n% -O: counts")
            && !output.contains("1..30"),
        "{output}"
    );
    folder
        .nfn2dlp(&["-O", "racks.lp", "--tune-for", "none.lp"])
        .fails(2, "none.lp");
    folder
        .nfn2dlp(&["racks.lp", "--tune-for", "racks.lp"])
        .fails(2, "--optimize");
}

#[test]
fn files_that_are_optimised_apart_can_be_solved_together() {
    let other = "{ in(C,R) } :- card(C), rack(R).\n:- in(A,R), in(B,R), in(C,R), A < B, B < C. full(R) :- in(C,R), in(C,S), R < S.";
    let [first, second] =
        [RACKS, other].map(|text| optimized(text, Target::Portable, Optimization::Rules).unwrap());
    let facts = "card(1..3). rack(1..3).";
    compare(
        &[facts, RACKS, other].concat(),
        &[facts, &first, &second].concat(),
        by_evaluator,
    )
    .unwrap();
}

#[test]
fn verify_and_nfnsolve_take_the_flags() {
    let run = nfn2dlp(&["--from", "clingo", "-O", "--verify"], RACKS);
    assert!(run.err.starts_with("No difference") && run.ok().contains("#count"));
    let basket = "{ buy(1..4) } 2. total(S) :- S = #sum{ I : buy(I) }. #maximize{ S : total(S) }. #show buy/1.";
    let flags = ["--from", "clingo", "-O", "--whole-program"];
    assert!(
        nfn2dlp(&[&["verify"], &flags[..]].concat(), basket)
            .ok()
            .starts_with("No difference")
    );
    assert_eq!(
        nfnsolve(&flags, basket).ok(),
        "{buy(3), buy(4)}\nCost: -7\n"
    );
}

/// The numbers of ground rules, and the statements.
fn profile(output: &str) -> Vec<(usize, &str)> {
    let rows = output.lines().skip(1);
    rows.map(|line| {
        (
            line.split_whitespace().next().unwrap().parse().unwrap(),
            line.rsplit("  ").next().unwrap(),
        )
    })
    .collect()
}

#[test]
fn the_profile_puts_the_costliest_rule_first() {
    let text = format!("{RACKS}card(1..20). rack(1..5).");
    let plain = nfn2dlp(&["ground", "--from", "clingo", "--profile"], &text).ok();
    assert_eq!(
        profile(&plain)[0],
        (20 * 19 * 5, "<stdin>:2: :- in(A,R), in(B,R), A != B.")
    );
    assert_eq!(
        profile(&plain).pop(),
        Some((20 * 19 * 5 + 20 * 5 + 20 + 5, "in all"))
    );
    let optimized = nfn2dlp(&["ground", "--from", "clingo", "--profile", "-O"], &text).ok();
    assert!(
        profile(&optimized).contains(&(3 * 5, "<stdin>:2: :- in(A,R), in(B,R), A != B.")),
        "{optimized}"
    );
}

#[test]
fn the_profile_is_printed_when_a_limit_stops_the_grounding() {
    let run = nfn2dlp(
        &["ground", "--profile", "--max-atoms", "100"],
        "n(0).\nn(X+1) :- n(X).",
    );
    assert!(
        run.code == 3 && run.err.contains("limit of 100 atoms"),
        "{run:?}"
    );
    assert_eq!(profile(&run.out)[0].1, "<stdin>:2: n(X+1) :- n(X).");
    assert!(run.out.ends_with("until the grounding was stopped\n"));
}
