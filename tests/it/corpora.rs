//! Other people's programs, in the folder that `NFN2DLP_CORPORA` names.

use crate::support::public::{Outcome, PublicRun, public_runs, rule_bytes};
use crate::support::{
    NFN2DLP, NFNSOLVE, clingo, clingo_path, files_in, folder_named_by, nfn2dlp, nfnsolve,
    parse_sets, python, read, root, run_in,
};

fn corpora() -> String {
    folder_named_by("NFN2DLP_CORPORA")
}

fn corpus(name: &str, suffix: &str) -> Vec<String> {
    files_in(&format!("{}/{name}", corpora()), suffix)
}

/// Each DLV program with its flags and its answer sets.
fn dlv_programs() -> Vec<(Vec<String>, crate::support::Sets)> {
    let programs = corpus("dlv", ".dl");
    assert_eq!(programs.len(), 204);
    let describe = |path: String| {
        let mut expected = parse_sets(&read(&path.replace(".dl", ".expected")));
        // This file expects the empty set of a program with three facts, which no semantics gives.
        if path.ends_with("rewriting_projection_13.dl") {
            expected = parse_sets("{\"_b,2\", a(1), b(1,1), c(1)}");
        }
        let max_int = path
            .split_once("__N_")
            .map(|(_, rest)| format!("--maxint={}", rest.trim_end_matches(".dl")));
        ([path].into_iter().chain(max_int).collect(), expected)
    };
    programs.into_iter().map(describe).collect()
}

fn borrowed<'a>(arguments: &'a [String], more: &[&'a str]) -> Vec<&'a str> {
    arguments
        .iter()
        .map(String::as_str)
        .chain(more.iter().copied())
        .collect()
}

#[test]
#[ignore = "needs the corpora"]
fn dlv_programs_have_their_answer_sets() {
    for (arguments, expected) in dlv_programs() {
        assert_eq!(
            nfnsolve(&borrowed(&arguments, &[]), "").sets(),
            expected,
            "{arguments:?}"
        );
        let again = nfn2dlp(&borrowed(&arguments, &["--to", "dlv"]), "").ok();
        assert_eq!(
            nfnsolve(&["--from", "dlv"], &again).sets(),
            expected,
            "{arguments:?} --to dlv"
        );
    }
}

/// The DLV programs that clingo cannot express, each with the construct.
const BEYOND_CLINGO: [(&str, &str); 9] = [
    ("Strategic_companies", "a predicate that is quoted"),
    (
        "Strategic_companies_c60_p180_3",
        "a predicate that is quoted",
    ),
    ("aggregates_times_grounding_1", "`#times`"),
    ("aggregates_times_grounding_2", "`#times`"),
    ("aggregates_times_grounding_4", "`#times`"),
    ("bug_77", "`#times`"),
    ("builtins_6", "a predicate that is quoted"),
    ("identifiers", "a predicate that is quoted"),
    ("rewriting_projection_13", "a predicate that is quoted"),
];

#[test]
#[ignore = "needs the corpora and clingo"]
fn dlv_programs_convert_to_clingo() {
    for (arguments, expected) in dlv_programs() {
        let run = nfn2dlp(&borrowed(&arguments, &["--to", "clingo"]), "");
        let refusal = BEYOND_CLINGO
            .iter()
            .find(|(name, _)| arguments[0].ends_with(&format!("/{name}.dl")));
        match refusal {
            Some((_, construct)) => run.fails(1, &format!("clingo cannot express {construct}")),
            None => assert_eq!(clingo(&run.ok()), expected, "{arguments:?}"),
        }

        // The portable form keeps what only DLV has, and then it is read as DLV's.
        let portable = nfn2dlp(&borrowed(&arguments, &[]), "").ok();
        let found = if refusal.is_some() || portable.starts_with("#maxint") {
            nfnsolve(&["--from", "dlv"], &portable).sets()
        } else {
            clingo(&portable)
        };
        assert_eq!(found, expected, "{arguments:?}, portable");
    }
}

fn clingo_programs() -> Vec<String> {
    let programs = [corpus("clingo", ".lp"), corpus("competition", ".asp")].concat();
    assert_eq!(programs.len(), 147);
    programs
}

#[test]
#[ignore = "needs the corpora and clingo's Python package"]
fn clingo_finds_the_same_statements_in_the_output() {
    let folder = crate::support::Folder::with(&[]);
    let mut arguments = vec!["tests/same_statements.py".to_owned()];
    for (index, path) in clingo_programs()
        .into_iter()
        .chain(files_in("fixtures/syntax", ".lp"))
        .enumerate()
    {
        folder.write(&format!("{index}.lp"), nfn2dlp(&[&path], "").ok());
        arguments.extend([
            path,
            folder
                .path()
                .join(format!("{index}.lp"))
                .display()
                .to_string(),
        ]);
    }
    assert_eq!(
        run_in(root(), python(), &borrowed(&arguments, &[]), "").ok(),
        "148 pairs agree\n"
    );
}

#[test]
#[ignore = "needs the corpora"]
fn check_finds_no_error_and_only_the_known_warnings() {
    let arguments = [
        ["check", "--format", "short"].map(str::to_owned).to_vec(),
        clingo_programs(),
    ]
    .concat();
    let report = nfn2dlp(&borrowed(&arguments, &[]), "").ok();
    let mut findings = String::new();
    for line in report.replace(&format!("{}/", corpora()), "").lines() {
        let (place_and_lint, _message) = line.split_once("]: ").unwrap();
        findings += &format!("{place_and_lint}]\n");
    }
    insta::with_settings!(
        { snapshot_path => root().join("fixtures/corpora"), prepend_module_to_snapshot => false },
        { insta::assert_snapshot!("warnings", findings) }
    );
}

#[test]
#[ignore = "needs the corpora"]
fn xsb_programs_have_their_well_founded_values() {
    let (mut count, mut safe) = (0, 0);
    for path in corpus("xsb", ".lp") {
        let facts: serde_json::Value =
            serde_json::from_str(&read(&path.replace(".lp", ".json"))).unwrap();
        let methods: &[&str] = if facts["safe"] == true {
            &["slg", "remainder", "alternating", "top-down"]
        } else {
            &["slg"]
        };
        (count, safe) = (count + 1, safe + usize::from(methods.len() > 1));
        for (value, atom) in ["true", "undefined", "false"]
            .into_iter()
            .flat_map(|value| {
                facts[value]
                    .as_array()
                    .unwrap()
                    .iter()
                    .map(move |atom| (value, atom.as_str().unwrap()))
            })
        {
            let listed = |wanted| if value == wanted { atom } else { "" };
            for method in methods {
                let model = nfn2dlp(&["wfs", &path, "--method", method, "--query", atom], "").ok();
                assert_eq!(
                    model,
                    format!(
                        "True: {{{}}}\nUndefined: {{{}}}\n",
                        listed("true"),
                        listed("undefined")
                    ),
                    "{path}, {method}"
                );
            }
        }
    }
    assert_eq!((count, safe), (155, 135));
}

/// Each run is made in its project's folder, with its own flags and no `--from`. Costs are left aside, for speed.
#[test]
#[ignore = "needs the corpora and clingo"]
fn public_projects_run_as_they_are() {
    for run in public_runs() {
        let flags = [
            "--clingo",
            clingo_path(),
            "-n",
            "1",
            "--clingo-options",
            "--opt-mode=ignore",
        ];
        assert_eq!(
            run.with(NFNSOLVE, &flags).ok().is_empty(),
            !run.is_satisfiable,
            "{run:?}"
        );
    }
}

#[test]
#[ignore = "needs the corpora and clingo"]
fn the_evaluator_and_its_aspif_give_the_results_of_clingo() {
    for run in public_runs().iter().filter(|run| !run.is_hard()) {
        let expected = Outcome::of_clingo(&run.with(clingo_path(), &Outcome::FLAGS));
        let built_in = Outcome::of_nfnsolve(&run.with(NFNSOLVE, &["-n", "1"]).ok());
        assert_eq!(built_in, expected, "{run:?}");
        let aspif = run.with(NFN2DLP, &["ground", "--format", "aspif"]).ok();
        let flags = [&["--mode=clasp"], &Outcome::FLAGS[..]].concat();
        assert_eq!(
            Outcome::of_clingo(&run_in(root(), clingo_path(), &flags, aspif)),
            expected,
            "{run:?}"
        );
    }
}

/// Costs of the hard runs are left aside, since clingo does not finish them.
fn assert_same_result(run: &PublicRun, output: &str) {
    let mut flags = Outcome::FLAGS.to_vec();
    flags.extend(run.is_hard().then_some("--opt-mode=ignore"));
    assert_eq!(
        Outcome::of_clingo(&run_in(root(), clingo_path(), &flags, output)),
        Outcome::of_clingo(&run.with(clingo_path(), &flags)),
        "{run:?}"
    );
}

/// The ground sizes of the run and of its translation.
fn sizes_with_the_same_result(run: &PublicRun, output: &str) -> [usize; 2] {
    assert_same_result(run, output);
    [
        run.with(clingo_path(), &["--mode=gringo"]),
        run_in(root(), clingo_path(), &["--mode=gringo"], output),
    ]
    .map(|run| rule_bytes(&run.ok()))
}

#[test]
#[ignore = "needs the corpora and clingo"]
fn closed_public_programs_keep_their_results_and_hardly_grow() {
    /// The rules of a ladder and of its tests, on a few values.
    const FIXED_BYTES: usize = 5000;
    /// Each of two constraints compares the values of two keys, and the ladders are built for all keys: 39 to 64 kB.
    const WITH_IDLE_LADDERS: &str = "all_interval.lp4";
    let (mut rewritten, mut grown) = (0, Vec::new());
    for run in public_runs() {
        let output = run.with(NFN2DLP, &["--closed"]).ok();
        if output.contains("% -O:") {
            let [before, after] = sizes_with_the_same_result(&run, &output);
            let is_exception = run.arguments == [WITH_IDLE_LADDERS] && after < 2 * before;
            if after > 3 * before / 2 + FIXED_BYTES && !is_exception {
                grown.push(format!("{before} to {after}: {run:?}"));
            }
            rewritten += usize::from(
                [
                    "order encoding",
                    "bounds an",
                    "asked for",
                    "into the choice",
                ]
                .iter()
                .any(|words| output.contains(words)),
            );
        }
    }
    assert!(grown.is_empty(), "{grown:#?}");
    assert!(rewritten >= 50, "{rewritten}");
}

#[test]
#[ignore = "needs the corpora and clingo"]
fn public_programs_keep_their_results_and_hardly_grow_with_broken_symmetry() {
    const FIXED_RULES: usize = 5000;
    let (mut ordered, mut grown) = (0, Vec::new());
    for run in public_runs() {
        let output = run.with(NFN2DLP, &["--break-symmetry"]).ok();
        if !output.contains("aux_tied") {
            continue;
        }
        assert_same_result(&run, &output);
        let ground = |text| run_in(root(), clingo_path(), &["--mode=gringo"], text).ok();
        let [before, after] = [run.with(NFN2DLP, &["--closed"]).ok(), output].map(|text| {
            ground(text)
                .lines()
                .filter(|line| line.starts_with("1 "))
                .count()
        });
        if after > 3 * before / 2 + FIXED_RULES {
            grown.push(format!("{before} to {after}: {run:?}"));
        }
        ordered += 1;
    }
    assert!(grown.is_empty(), "{grown:#?}");
    assert!(ordered >= 100, "{ordered}");
}

/// These ground to a few dozen rules at most, so the facts of a test on the facts are more than a tenth.
const TINY_WITH_A_TEST: [&str; 2] = ["gpt-4/003.lp", "hidato.lp4"];

#[test]
#[ignore = "needs the corpora and clingo"]
fn optimised_public_programs_keep_their_results_and_do_not_grow() {
    let (mut rewritten, mut halved) = (0, 0);
    for run in public_runs() {
        let output = run.with(NFN2DLP, &["-O"]).ok();
        if !output.contains("% -O:") {
            continue;
        }
        let [before, after] = sizes_with_the_same_result(&run, &output);
        let is_tiny = TINY_WITH_A_TEST.contains(&&run.arguments[0][..]);
        let allowed = if is_tiny { 1000 } else { 11 * before / 10 };
        assert!(after <= allowed, "{before} to {after}: {run:?}");
        rewritten += 1;
        halved += usize::from(2 * after <= before);
    }
    assert!(
        rewritten >= 120 && halved >= 4,
        "{rewritten} rewritten, {halved} to half the size"
    );
}

#[test]
#[ignore = "needs the corpora and clingo"]
fn queens_with_pools_ground_ten_times_smaller() {
    let path = format!("{}/wild/hakank/nqueens.lp4", corpora());
    let [before, after] = [read(&path), nfn2dlp(&["-O", &path], "").ok()].map(|text| {
        rule_bytes(
            &run_in(
                root(),
                clingo_path(),
                &["--mode=gringo", "-c", "n=40"],
                text,
            )
            .ok(),
        )
    });
    assert!(10 * after <= before, "{before} to {after}");
}
