//! `nfn2dlp tune`.

use crate::support::{Folder, clingo_path, clingo_with_costs};

/// As written, it has an atom for each of 2^40 sums.
const LOADS: &str = "{ in(I) } :- item(I,_).
load(N) :- N = #sum{ W,I : in(I), item(I,W) }.
:- load(N), N > 3000000.
#maximize{ 1,I : in(I), I < 4 }.
#show in/1.
";
const ITEMS: &str = "item(I,1000*I*I+I**3\\997) :- I = 1..40.";
const TRIANGLES: &str = "{ e(X,Y) } :- v(X), v(Y), X < Y. :- e(X,Y), e(Y,Z), e(X,Z), Z-X < 9.\n#maximize{ 1,X,Y : e(X,Y) }. #show e/2.";

fn folder() -> Folder {
    Folder::with(&[
        ("loads.lp", LOADS),
        ("items.lp", ITEMS),
        ("few.lp", "item(1..3,1500000)."),
    ])
}

#[test]
fn the_only_candidate_that_finishes_is_written() {
    let folder = folder();
    let flags = [
        "tune",
        "--closed",
        "loads.lp",
        "--on",
        "items.lp",
        "few.lp",
        "--max-atoms",
        "20000",
        "-o",
        "out.lp",
        "--plot",
        "race.svg",
    ];
    let run = folder.nfn2dlp(&flags);
    assert!(
        run.err
            .contains("items.lp, seed 0, as written: nothing after"),
        "{run:?}"
    );
    assert!(
        run.err
            .contains("few.lp, seed 0, as written: the optimum -2 in"),
        "{run:?}"
    );
    assert!(
        run.ok()
            .lines()
            .nth(1)
            .unwrap()
            .contains("2 of 2  --closed")
    );
    assert!(folder.read("out.lp").starts_with(
        "% Tuned: --closed. Run it as: nfnsolve --from clingo -n 1 out.lp INSTANCE\n"
    ));
    assert!(
        folder
            .nfnsolve(&["-n", "1", "out.lp", "items.lp"])
            .ok()
            .contains("Cost: -3")
    );
    let plot = folder.read("race.svg");
    assert!(plot.starts_with("<svg") && plot.contains("as written") && plot.contains("few.lp"));
}

#[test]
fn it_keeps_to_what_the_flags_promise() {
    let run = folder().nfn2dlp(&["tune", "loads.lp", "--on", "few.lp"]);
    assert!(!run.err.contains("--closed") && run.ok().contains("load(N) :- N = #sum"));
    folder()
        .nfn2dlp(&[
            "tune",
            "--whole-program",
            "loads.lp",
            "--on",
            "few.lp",
            "items.lp",
        ])
        .fails(2, "just one");
    let whole = folder()
        .nfn2dlp(&["tune", "--whole-program", "loads.lp", "--on", "few.lp"])
        .ok();
    assert!(whole.contains("item(1..3,1500000)."));
}

#[test]
fn candidates_that_disagree_are_an_error_and_nothing_is_written() {
    let folder = folder();
    folder.write("odd.lp", "item(1,5). load(9999999).");
    folder.write("out.lp", "kept.");
    folder
        .nfn2dlp(&[
            "tune", "--closed", "loads.lp", "--on", "odd.lp", "-o", "out.lp",
        ])
        .fails(1, "the candidates disagree on odd.lp");
    assert_eq!(folder.read("out.lp"), "kept.");
    folder
        .nfn2dlp(&[
            "tune", "--closed", "--input", "load/1", "loads.lp", "--on", "odd.lp",
        ])
        .ok();
}

#[test]
fn a_bad_call_is_refused() {
    folder().nfn2dlp(&["tune", "loads.lp"]).fails(2, "--on");
    folder()
        .nfn2dlp(&["tune", "loads.lp", "--on", "none.lp"])
        .fails(2, "none.lp");
    folder()
        .nfn2dlp(&["tune", "loads.lp", "--on", "few.lp", "-o", "few.lp"])
        .fails(2, "would replace");
    folder()
        .nfn2dlp(&["tune", "loads.lp", "--on", "few.lp", "--query", "in(1)"])
        .fails(2, "no query");
}

#[test]
#[ignore = "needs clingo"]
fn clingo_s_options_and_the_bold_candidates_race_too() {
    let folder = Folder::with(&[("graph.lp", TRIANGLES), ("five.lp", "v(1..5).")]);
    let run = folder.nfn2dlp(&[
        "tune",
        "--closed",
        "graph.lp",
        "--on",
        "five.lp",
        "--clingo",
        clingo_path(),
    ]);
    for entrant in [
        "atom by atom: the optimum -6",
        "--opt-strategy=usc: the optimum -6",
        "seed 2",
    ] {
        assert!(run.err.contains(entrant), "{entrant}: {run:?}");
    }
    let output = run.ok();
    assert!(
        output
            .lines()
            .next()
            .unwrap()
            .contains("Run it as: clingo ")
    );
    assert_eq!(
        clingo_with_costs(&(output + "v(1..4).")),
        clingo_with_costs(&format!("{TRIANGLES} v(1..4)."))
    );
}
