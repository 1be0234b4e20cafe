//! `--break-symmetry` drops only renamings of what it keeps, and says what it has found.

use std::collections::{BTreeSet, HashMap};

use nfn2dlp::{Dialect, Limits, Options, Program, Reasoning, Verdict, Verification};
use proptest::prelude::*;

use crate::support::every_set::{Solver, by_clingo, by_evaluator};
use crate::support::property::{Note, check, failure};
use crate::support::solver::AnswerSet;
use crate::support::symmetric::{SymmetricCase, symmetric_cases};
use crate::support::{
    Folder, clingo_path, folder_named_by, nfn2dlp, nfnsolve, python, read, root, run_in,
};

const COLOURS: &str = "1 { paint(X,C) : colour(C) } 1 :- node(X).
:- edge(X,Y), paint(X,C), paint(Y,C).
#show paint/2.
";
const PERMUTATIONS: [[usize; 3]; 6] = [
    [0, 1, 2],
    [0, 2, 1],
    [1, 0, 2],
    [1, 2, 0],
    [2, 0, 1],
    [2, 1, 0],
];

fn breaking() -> Options {
    let mut options = Options::default();
    options.dialect = Dialect::Clingo;
    options.break_symmetry = true;
    options
}

/// For each way to rename the items and the slots, what becomes of each shown atom.
fn renamings(case: &SymmetricCase) -> Vec<HashMap<String, String>> {
    let atoms = |item_order: [usize; 3], slot_order: [usize; 3]| {
        let (items, slots) = (
            item_order.map(|it| case.items[it]),
            slot_order.map(|it| case.slots[it]),
        );
        let mut atoms = Vec::new();
        for slot in slots {
            atoms.push(format!("on({slot})"));
            atoms.extend(items.map(|item| format!("at({item},{slot})")));
            atoms.extend(slots.map(|other| format!("link({other},{slot})")));
        }
        atoms
    };
    let mut renamings = Vec::new();
    for items in PERMUTATIONS {
        for slots in PERMUTATIONS {
            let unchanged = atoms(PERMUTATIONS[0], PERMUTATIONS[0]);
            renamings.push(unchanged.into_iter().zip(atoms(items, slots)).collect());
        }
    }
    renamings
}

fn renamed(set: &AnswerSet, renaming: &HashMap<String, String>) -> AnswerSet {
    AnswerSet {
        atoms: set
            .atoms
            .iter()
            .map(|atom| renaming[atom].clone())
            .collect(),
        costs: set.costs.clone(),
    }
}

fn check_cases(count: usize, solver: Solver) {
    let counts = check(count, symmetric_cases(), |case: &SymmetricCase, notes| {
        let output = nfn2dlp::translate(&case.rules, &breaking()).map_err(failure)?;
        for (words, note) in [
            ("aux_move", "a guess within one kind"),
            ("aux_named", "a named object"),
            ("told apart", "a kind set apart"),
        ] {
            notes.extend(output.contains(words).then_some(Note::Has(note)));
        }
        for facts in &case.instances {
            let sets = |rules: &str| {
                solver(&format!("{facts}\n{rules}"))
                    .map(BTreeSet::from_iter)
                    .map_err(failure)
            };
            let (all, kept) = (sets(&case.rules)?, sets(&output)?);
            prop_assert!(
                kept.is_subset(&all),
                "a new answer set on {facts}\n{output}"
            );
            let mut symmetries = renamings(case);
            symmetries
                .retain(|renaming| all.iter().all(|set| all.contains(&renamed(set, renaming))));
            for dropped in all.difference(&kept) {
                notes.insert(Note::Has("a dropped answer set"));
                let has_twin = symmetries
                    .iter()
                    .any(|renaming| kept.contains(&renamed(dropped, renaming)));
                prop_assert!(has_twin, "{dropped:?} is lost on {facts}\n{output}");
            }
        }
        Ok(())
    });
    assert!(counts.of(Note::Has("a dropped answer set")) * 2 > counts.total);
    for note in [
        "a guess within one kind",
        "a named object",
        "a kind set apart",
    ] {
        assert!(counts.of(Note::Has(note)) * 20 > counts.total, "{note}");
    }
}

#[test]
fn what_is_dropped_is_a_renaming_of_what_is_kept() {
    check_cases(500, by_evaluator);
}

#[test]
#[ignore = "needs clingo's Python package"]
fn so_it_is_in_clingo() {
    check_cases(500, by_clingo);
}

fn count_kept(rules: &str, facts: &str) -> usize {
    let output = nfn2dlp::translate(rules, &breaking()).unwrap();
    by_evaluator(&format!("{facts} {output}")).unwrap().len()
}

#[test]
fn one_colouring_is_left_of_each_partition() {
    // The edges only tell the nodes apart. Four things fall into at most three groups in 14 ways.
    for colours in ["1..3", "red;green;blue", "\"a\";rgb(0,0,1);7"] {
        assert_eq!(
            count_kept(
                COLOURS,
                &format!("node(1..4). colour({colours}). edge(1,9). edge(2,8). edge(3,7).")
            ),
            14
        );
    }
}

#[test]
fn alike_objects_are_found_among_others_with_the_same_profile() {
    let rules = "{ on(S) : has(S,_) } = 1. :- on(S), has(S,none). :- on(S), has(S,F), broken(F). #show on/1.";
    assert_eq!(
        count_kept(rules, "has(1..6,a). has((1;3;5),b). has((2;4;6),c)."),
        2
    );
}

#[test]
fn the_widest_guess_is_ordered_wherever_it_stands() {
    let (open, put) = (
        "{ open(B) } :- bin(B).",
        "{ in(I,B) : bin(B) } = 1 :- item(I,_).",
    );
    let rest = ":- in(I,_), item(I,W), W > 9. :- in(_,B), not open(B). :- open(B), not in(_,B).";
    for rules in [[open, put, rest], [put, open, rest]] {
        assert_eq!(
            count_kept(
                &rules.join("\n"),
                "bin(1..3). item(a,1). item(b,2). item(c,3)."
            ),
            5
        );
    }
}

#[test]
fn a_mirror_test_does_not_tell_objects_apart() {
    let guess = "{ sits(P,D) : desk(D) } = 1 :- person(P).";
    let verdict = |rule: &str| {
        let report = nfn2dlp(
            &["analyze", "--from", "clingo"],
            &format!("{guess}\n{rule}"),
        )
        .ok();
        let line = report
            .lines()
            .find_map(|line| line.strip_prefix("symmetric in argument 1 of sits/2: "));
        line.unwrap().to_owned()
    };
    for rule in [
        ":- sits(P,D), sits(Q,D), P < Q.",
        ":- sits(P,D), sits(Q,E), Q > P, D = E.",
        ":- sits(P,D), sits(Q,D), sits(R,D), P < Q, Q < R.",
        "shared(D) :- sits(P,D), sits(Q,D), P < Q.",
        ":~ sits(P,D), sits(Q,D), P < Q. [1,P,Q]",
    ] {
        assert_eq!(verdict(rule), "yes", "{rule}");
    }
    assert!(
        verdict(":- sits(P,D), sits(Q,E), P < Q, D > E.")
            .starts_with("no (a rule compares them by their order at <stdin>:2")
    );
    assert!(verdict(":- sits(P,D), sits(P+1,D).").contains("computes"));
    assert!(verdict(":~ sits(P,1). [P]").contains("weights"));
}

#[test]
fn the_comments_name_each_kind_and_the_rule_that_sets_one_apart() {
    let rule = ":- paint(X,C), paint(X+1,C).";
    let output = nfn2dlp(
        &["--from", "clingo", "--break-symmetry"],
        &format!("{COLOURS}{rule}"),
    )
    .ok();
    assert!(
        output.starts_with("% --closed --break-symmetry: add only facts"),
        "{output}"
    );
    assert!(output.contains("% The rules treat the objects in argument 2 of paint/2 alike."));
    assert!(output.contains(&format!(
        "argument 1 of paint/2 are told apart, since a rule computes with them: {rule}"
    )));
}

#[test]
fn without_a_symmetry_a_note_says_so_and_the_output_is_that_of_closed() {
    let source = "{ in(X) } :- n(X). :- #sum{ X : in(X) } > 5.";
    let [broken, closed] =
        ["--break-symmetry", "--closed"].map(|flag| nfn2dlp(&["--from", "clingo", flag], source));
    assert!(
        broken.err.contains("nothing is symmetric") && broken.err.contains("weights"),
        "{broken:?}"
    );
    assert!(broken.ok().lines().skip(1).eq(closed.ok().lines().skip(1)));
}

#[test]
fn a_question_about_all_answer_sets_is_refused() {
    let flags = ["--from", "clingo", "--break-symmetry"];
    for question in [
        &["--brave"][..],
        &["--cautious"],
        &["--query", "paint(1,C)"],
    ] {
        nfnsolve(&[&flags, question].concat(), COLOURS).fails(2, "drops answer sets");
    }
    nfn2dlp(&[&flags[..], &["--query", "paint(1,C)"]].concat(), COLOURS)
        .fails(2, "drops answer sets");
    let evaluator = Program::read("{ a(1..2) }.")
        .unwrap()
        .evaluator(&breaking())
        .unwrap();
    assert!(
        evaluator
            .consequences(Reasoning::Brave, &Limits::default())
            .is_err()
    );
}

#[test]
fn nfnsolve_proves_that_pigeons_do_not_fit() {
    let source = "{ in(P,H) : H = 1..19 } = 1 :- P = 1..20. :- in(P,H), in(Q,H), P < Q.";
    assert_eq!(
        nfnsolve(&["--from", "clingo", "--break-symmetry"], source).ok(),
        ""
    );
}

#[test]
fn a_guess_that_may_get_facts_is_not_ordered() {
    let output = nfn2dlp(
        &["--from", "clingo", "--break-symmetry", "--input", "paint/2"],
        COLOURS,
    );
    assert!(output.err.contains("has facts or externals"), "{output:?}");
}

#[test]
fn verify_checks_the_weaker_promise() {
    let rules = format!("{COLOURS} :~ paint(_,C). [1,C]");
    let program =
        Program::read(nfn2dlp::Source::new("c.lp", rules.clone(), Dialect::Clingo)).unwrap();
    let translation = program.clone().translate(&breaking()).unwrap();
    let how = Verification::default().with_scope(2).with_trials(10);
    assert_eq!(
        program
            .verify(&translation, &how, &Limits::default())
            .unwrap()
            .verdict(),
        Verdict::Same
    );

    // The translation of one program is no good for another, which it deprives of its optimum or gives new answer sets.
    for other in [
        format!(
            "{COLOURS} :~ paint(_,C), cheap(D), C != D. [1,C] :~ paint(_,C), not cheap(_). [1,C]"
        ),
        format!("{rules} :- paint(X,_), edge(X,_)."),
    ] {
        let other = Program::read(nfn2dlp::Source::new("o.lp", other, Dialect::Clingo)).unwrap();
        let how = how
            .clone()
            .with_instance("node(1..2). colour(1..2). edge(1,3). cheap(2).");
        assert_eq!(
            other
                .verify(&translation, &how, &Limits::default())
                .unwrap()
                .verdict(),
            Verdict::Different
        );
    }
    let stricter = Program::read(nfn2dlp::Source::new(
        "s.lp",
        format!("{rules} :- node(X), node(Y), X != Y."),
        Dialect::Clingo,
    ))
    .unwrap();
    let lossy = stricter.translate(&breaking()).unwrap();
    let how = Verification::default().with_scope(2).with_trials(0);
    assert_eq!(
        program
            .verify(&lossy, &how, &Limits::default())
            .unwrap()
            .verdict(),
        Verdict::Different
    );
}

#[test]
fn tune_races_the_ordered_form() {
    let folder = Folder::with(&[
        (
            "holes.lp",
            "{ in(P,H) : hole(H) } = 1 :- bird(P). :- in(P,H), in(Q,H), P != Q.",
        ),
        ("birds.lp", "bird(1..15). hole(1..14)."),
    ]);
    let arguments = [
        "tune",
        "--break-symmetry",
        "holes.lp",
        "--on",
        "birds.lp",
        "--time-limit",
        "1",
        "--seeds",
        "1",
    ];
    let run = folder.nfn2dlp(&arguments);
    assert!(
        run.err.contains("--break-symmetry") && run.code != 2 && run.code != 1,
        "{run:?}"
    );
}

#[test]
#[ignore = "needs the workloads and clingo"]
fn workloads_are_proved_with_few_conflicts() {
    let folder = folder_named_by("NFN2DLP_WORKLOADS");
    for (name, size, result) in [
        ("colours", "35", "Optimization : 11"),
        ("vans", "14", "Optimization : 600"),
        ("desks", "21", "UNSATISFIABLE"),
    ] {
        let facts = run_in(
            root(),
            python(),
            &[&format!("{folder}/facts"), name, size, "7"],
            "",
        )
        .ok();
        let output =
            nfn2dlp::translate(&read(&format!("{folder}/symmetric/{name}.lp")), &breaking())
                .unwrap();
        let run = run_in(
            root(),
            clingo_path(),
            &["-q", "--solve-limit=200000"],
            output + &facts,
        );
        assert!(
            [20, 30].contains(&run.code) && run.out.contains(result),
            "{name}: {run:?}"
        );
    }
}
