//! Encodings beside their twins, and searches, in the folder that `NFN2DLP_WORKLOADS` names.

use crate::support::public::{Outcome, rule_bytes};
use crate::support::{
    clingo, clingo_path, clingo_with_costs, files_in, folder_named_by, nfn2dlp, nfnsolve, python,
    read, root, run_in,
};

#[test]
#[ignore = "needs the workloads and clingo"]
fn workloads_have_the_answer_sets_of_their_twins() {
    let folder = folder_named_by("NFN2DLP_WORKLOADS");
    for (name, size) in [
        ("repair", "14"),
        ("marriage", "5"),
        ("triangle", "5"),
        ("cert3col", "3"),
        ("pairing", "6"),
        ("policy", "2"),
    ] {
        let facts = run_in(
            root(),
            python(),
            &[&format!("{folder}/facts"), name, size],
            "",
        )
        .ok();
        let (nested, twin) = (
            format!("{folder}/{name}.nfn"),
            format!("{folder}/{name}.lp"),
        );
        for strategy in ["auto", "rewrite", "distribute"]
            .into_iter()
            .filter(|&strategy| (name, strategy) != ("policy", "distribute"))
        {
            let output = nfn2dlp(&[&nested, "--to", "clingo", "--strategy", strategy], "").ok();
            let shows: String = output
                .lines()
                .filter(|line| line.starts_with("#show"))
                .collect();
            let expected = clingo(&[read(&twin), shows, facts.clone()].concat());
            assert_eq!(clingo(&(output + &facts)), expected, "{name}, {strategy}");
            assert_eq!(
                nfnsolve(&[&nested, "-", "--strategy", strategy], &facts).sets(),
                expected,
                "{name}, {strategy}"
            );
            assert_eq!(
                nfnsolve(&[&nested, "-", "--clingo", clingo_path()], &facts).sets(),
                expected,
                "{name}"
            );
        }
        assert!(
            nfn2dlp(&["verify", &nested, "--against", &twin], "")
                .ok()
                .starts_with("No difference"),
            "{name}"
        );
    }
}

/// clingo confirms each answer set and its cost. It proves the optimum too, but is spared the hard searches.
#[test]
#[ignore = "needs the workloads and clingo"]
fn search_workloads_get_an_answer_set_that_clingo_accepts() {
    let files = files_in(&(folder_named_by("NFN2DLP_WORKLOADS") + "/search"), ".lp");
    assert_eq!(files.len(), 10);
    for file in files {
        let output = nfnsolve(&[&file, "-n", "1"], "").ok();
        let atoms = crate::support::parse_sets(&output).remove(0);
        let required: String = atoms
            .iter()
            .map(|atom| format!(":- not {atom}.\n"))
            .collect();
        let clingo = |more: &str| {
            Outcome::of_clingo(&run_in(
                root(),
                clingo_path(),
                &Outcome::FLAGS,
                read(&file) + more,
            ))
        };
        assert_eq!(clingo(&required), Outcome::of_nfnsolve(&output), "{file}");
        if output.contains("Cost:") {
            assert_eq!(clingo(""), Outcome::of_nfnsolve(&output), "{file}");
        }
    }
}

/// The optimiser sees the facts only where it has to see the whole program.
#[test]
#[ignore = "needs the workloads and clingo"]
fn optimised_workloads_ground_as_small_as_their_tuned_twins() {
    let folder = folder_named_by("NFN2DLP_WORKLOADS");
    let sizes = [
        ("queens", 6, 60),
        ("racks", 4, 36),
        ("exams", 4, 40),
        ("rivals", 5, 36),
        ("cycles", 4, 40),
        ("jobs", 3, 50),
        ("grid", 3, 36),
        ("basket", 8, 26),
        ("sparse", 8, 2000),
    ];
    for (name, small, large) in sizes {
        let [source, twin] =
            ["lp", "tuned.lp"].map(|extension| read(&format!("{folder}/plain/{name}.{extension}")));
        let facts = |size: usize| {
            run_in(
                root(),
                python(),
                &[&format!("{folder}/facts"), name, &size.to_string()],
                "",
            )
            .ok()
        };
        let optimized = |size| match name {
            "basket" => nfn2dlp(
                &["--from", "clingo", "-O", "--whole-program"],
                &(facts(size) + &source),
            )
            .ok(),
            _ => nfn2dlp(&["--from", "clingo", "-O"], &source).ok() + &facts(size),
        };
        assert_eq!(
            clingo_with_costs(&optimized(small)),
            clingo_with_costs(&(facts(small) + &source)),
            "{name}"
        );
        let [ours, tuned] = [optimized(large), twin + &facts(large)]
            .map(|text| rule_bytes(&run_in(root(), clingo_path(), &["--mode=gringo"], text).ok()));
        assert!(2 * ours <= 3 * tuned, "{name}: {ours} for {tuned}");
        // These two are as small as their twins anyway, so their sizes say nothing of `-O`.
        match name {
            "grid" => assert!(optimized(small).contains("computes a key before it is looked up")),
            "sparse" => assert_eq!(ours, tuned, "a rewrite would only add to it"),
            _ => {}
        }
    }
}

const CLOSED: [(&str, &str, &str); 10] = [
    ("loads", "6", "40"),
    ("shop", "2", "6"),
    ("masts", "3", "50"),
    ("roster", "3", "60"),
    ("tiles", "3", "20"),
    ("circuit", "7", "300"),
    ("halves", "10", "50"),
    ("lines", "2", "11"),
    ("feuds", "4", "60"),
    ("tags", "3", "1500"),
];

#[test]
#[ignore = "needs the workloads and clingo"]
fn closed_workloads_keep_their_answer_sets_and_ground_about_as_small_as_their_twins() {
    let folder = folder_named_by("NFN2DLP_WORKLOADS");
    for (name, small, large) in CLOSED {
        let facts = |size| {
            run_in(
                root(),
                python(),
                &[&format!("{folder}/facts"), name, size],
                "",
            )
            .ok()
        };
        let [source, twin] =
            ["lp", "tuned.lp"].map(|extension| format!("{folder}/closed/{name}.{extension}"));
        let output = nfn2dlp(&["--closed", &source], "").ok();
        assert_eq!(
            clingo_with_costs(&(facts(small) + &output)),
            clingo_with_costs(&(facts(small) + &read(&source))),
            "{name}"
        );
        let [ours, tuned] = [output, read(&twin)].map(|rules| {
            rule_bytes(
                &run_in(
                    root(),
                    clingo_path(),
                    &["--mode=gringo"],
                    rules + &facts(large),
                )
                .ok(),
            )
        });
        assert!(ours <= 2 * tuned, "{name}: {ours} for {tuned}");
        let verdict = nfn2dlp(
            &[
                "verify", "--closed", &source, "--scope", "2", "--trials", "20",
            ],
            "",
        )
        .ok();
        assert!(verdict.starts_with("No difference"), "{name}: {verdict}");
    }
}
