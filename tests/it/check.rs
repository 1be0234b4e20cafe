//! `nfn2dlp check`.

use serde_json::Value;

use crate::support::{Folder, files_in, nfn2dlp, nfnsolve, read};

fn short(arguments: &[&str]) -> String {
    nfn2dlp(&[&["check", "--format", "short"], arguments].concat(), "").ok()
}

fn lint(name: &str) {
    let name = name.replace('_', "-");
    assert_eq!(
        short(&["--warn", &name, &format!("fixtures/lints/{name}.quiet.lp")]),
        ""
    );
    let findings = short(&["--warn", &name, &format!("fixtures/lints/{name}.fires.lp")]);
    assert!(findings.contains(&format!("[{name}]")));
    insta::with_settings!({ snapshot_path => "../../fixtures/lints", prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(name.clone(), findings);
    });
    let explanation = nfn2dlp(&["check", "--explain", &name], "").ok();
    let example = explanation
        .split("```")
        .nth(1)
        .unwrap()
        .trim_start_matches("prolog");
    // An example shows the table that it includes in its first comments.
    let folder = Folder::with(&[("example.lp", example)]);
    if let Some(table) = example
        .lines()
        .find_map(|line| line.strip_prefix("% ")?.strip_suffix(".csv:"))
    {
        let rows = example.lines().filter_map(|line| line.strip_prefix("%   "));
        folder.write(&format!("{table}.csv"), Vec::from_iter(rows).join("\n"));
    }
    assert!(
        folder
            .nfn2dlp(&["check", "--warn", &name, "example.lp"])
            .ok()
            .contains(&format!("[{name}]")),
        "{explanation}"
    );
}

macro_rules! lints {
    ($($name:ident)*) => {
        $(#[test]
        fn $name() {
            lint(stringify!($name));
        })*

        #[test]
        fn every_lint_has_fixtures() {
            assert_eq!(nfn2dlp(&["check", "--explain"], "").ok().matches("\n## ").count(), [$(stringify!($name)),*].len());
        }
    };
}

lints! {
    impossible_value misspelt_constant swapped_arguments semicolon_as_or integer_overflow uneven_pool
    unread_table table_width text_in_sum missed_join
    misspelt_predicate wrong_arity singleton_variable lowercase_variable never_fires duplicate_rule endless_grounding
    endless_query head_comma mixed_connectives undefined_arithmetic unused_suppression undefined_constant
    undefined_predicate unused_predicate odd_cycle cross_product shown_constant global_in_count weight_not_a_number merged_weights
    shared_local split_neck misspelt_variable ungrounded_part constant_as_step foreign_parameter wrong_step missing_query
}

#[test]
fn fixes_converge_and_keep_the_answer_sets() {
    let source = "e(1,2). e(1,2).\n% nfn2dlp: allow(never-fires)\ns(X) :- e(X,Y), a v b.\ns(A) :- e(A,_), (a v b).\na; b.\n";
    let folder = Folder::with(&[("a.lp", source)]);
    let before = folder.nfnsolve(&["a.lp"]).sets();
    let diff = folder.nfn2dlp(&["check", "--diff"]);
    assert_eq!(
        (diff.code, folder.nfn2dlp(&["check", "--diff", "."]).code),
        (0, 1)
    );
    assert_eq!(folder.read("a.lp"), source);
    assert_eq!(
        folder
            .nfn2dlp(&["check", "--fix", "--warn", "singleton-variable", "."])
            .ok(),
        ""
    );
    assert_eq!(
        folder.read("a.lp"),
        "e(1,2).\ns(X) :- e(X,_), (a v b).\na; b.\n"
    );
    assert_eq!(folder.nfnsolve(&["a.lp"]).sets(), before);
    // The others have no answer sets to compare, or none on standard input.
    for path in files_in("fixtures/lints", ".fires.lp")
        .iter()
        .filter(|path| {
            !path.contains("endless") && !path.contains("overflow") && !read(path).contains(".csv")
        })
    {
        let fixed = nfn2dlp(&["check", "--fix", "--from", "clingo"], &read(path)).ok();
        assert_eq!(
            nfnsolve(&["--from", "clingo"], &fixed).sets(),
            nfnsolve(&[path], "").sets(),
            "{path}"
        );
    }
}

#[test]
fn levels_come_from_the_nearest_configuration_and_then_the_flags() {
    let folder = Folder::with(&[
        (
            "nfn2dlp.toml",
            "deny = [\"head-comma\"]\nexclude = [\"generated\"]",
        ),
        ("a.lp", "a, b."),
        ("generated/b.lp", "broken("),
        (".hidden/c.lp", "broken("),
        ("notes.txt", "broken("),
        (
            "lax/nfn2dlp.toml",
            "allow = [\"head-comma\"]\nwarn = [\"undefined-predicate\"]",
        ),
        ("lax/d.lp", "a, b :- c."),
    ]);
    let check =
        |flags: &[&str]| folder.nfn2dlp(&[&["check", "--format", "short", "."], flags].concat());
    let codes = |run: &crate::support::Run| {
        run.out
            .lines()
            .map(|line| line.split(' ').take(2).collect::<String>())
            .collect::<Vec<_>>()
    };
    let run = check(&[]);
    assert_eq!(
        (run.code, codes(&run)),
        (
            1,
            vec![
                "a.lp:1:2:error[head-comma]:".to_owned(),
                "lax/d.lp:1:9:warning[undefined-predicate]:".to_owned()
            ]
        )
    );
    assert_eq!(check(&["--allow", "head-comma"]).code, 0);
    assert_eq!(
        check(&["--allow", "head-comma", "--deny", "warnings"]).code,
        1
    );
    check(&["--deny", "head-coma"]).fails(2, "did you mean `head-comma`?");
    folder.write("nfn2dlp.toml", "denny = []");
    check(&[]).fails(2, "unknown key `denny`");
}

#[test]
fn files_are_checked_alone_unless_joined() {
    let folder = Folder::with(&[
        ("rules.lp", "anc(X,Y) :- parnet(X,Y)."),
        ("facts.lp", "parent(a,b)."),
    ]);
    assert_eq!(folder.nfn2dlp(&["check", "."]).ok(), "");
    assert!(
        folder
            .nfn2dlp(&["check", "--join", "."])
            .ok()
            .contains("did you mean `parent/2`?")
    );
}

#[test]
fn errors_are_findings_and_a_query_can_make_a_head_safe() {
    let run = nfn2dlp(&["check"], "a(. p(X).");
    assert!(
        run.code == 1
            && run.out.contains("error[syntax]")
            && run.out.contains("error[unsafe-variable]")
            && !run.out.contains('\x1b')
    );
    assert_eq!(nfn2dlp(&["check"], "same(X,X). same(1,1)?").ok(), "");
    assert_eq!(nfn2dlp(&["check"], "same(X,X). same(A,B)?").code, 1);
    nfn2dlp(&["check", "missing.lp"], "").fails(2, "cannot read missing.lp");
}

#[test]
fn machine_formats_escape_the_user_s_text() {
    let name = "a, b%.lp";
    let folder = Folder::with(&[(name, "n(1).\n% é\np(\"é\") :- n(\"{1}%\\\"\\n\").")]);
    let check = |format| folder.nfn2dlp(&["check", "--format", format, name]).ok();
    let message = "this rule never fires: nothing derives `n(\"{1}%\\\"\\n\")`";
    let json: Value = serde_json::from_str(&check("json")).unwrap();
    assert_eq!(
        (
            &json[0]["file"],
            &json[0]["line"],
            &json[0]["column"],
            &json[0]["message"]
        ),
        (&name.into(), &3.into(), &11.into(), &message.into())
    );
    let sarif: Value = serde_json::from_str(&check("sarif")).unwrap();
    let (run, result) = (&sarif["runs"][0], &sarif["runs"][0]["results"][0]);
    assert_eq!(sarif["version"], "2.1.0");
    assert_eq!(
        run["tool"]["driver"]["rules"][result["ruleIndex"].as_u64().unwrap() as usize]["id"],
        "never-fires"
    );
    assert_eq!(
        result["locations"][0]["physicalLocation"]["artifactLocation"]["uri"],
        "a%2C%20b%25.lp"
    );
    assert_eq!(result["message"]["text"], message.replace("{1}", "{{1}}"));
    assert_eq!(
        check("github"),
        format!(
            "::warning file=a%2C b%25.lp,line=3,endLine=3,col=11,endColumn=24,title=never-fires::{}\n",
            message.replace('%', "%25")
        )
    );
}

#[test]
fn fixes_keep_the_last_value_of_an_external() {
    let source = "#external a. [true] #external a. [false] #external a. [true] b :- a.\n";
    let fixed = nfn2dlp(&["check", "--fix", "--from", "clingo"], source).ok();
    assert_eq!(fixed, source);
}

#[test]
fn what_a_solver_rejects_before_grounding_is_an_error() {
    for (dialect, source, message) in [
        ("clingo", "#const k=1. #const k=2.", "`k` is defined twice"),
        (
            "clingo",
            "#const k=j. #const j=k.",
            "defined in terms of itself",
        ),
        (
            "clingo",
            "#program step(t,t).",
            "two parameters are named `t`",
        ),
        ("clingo", "#include <incmod>.", "there is `<incmode>`"),
        ("dlv", "n(X) :- #int(X).", "needs a largest integer"),
    ] {
        let run = nfn2dlp(&["check", "--from", dialect], source);
        assert!(run.code == 1 && run.out.contains(message), "{run:?}");
    }
    let sound = "#const k=1. #const k=2. [override] #include <incmode>.";
    assert_eq!(nfn2dlp(&["check", "--from", "clingo"], sound).ok(), "");
    let bounded = ["check", "--from", "dlv", "--maxint", "3"];
    assert_eq!(nfn2dlp(&bounded, "n(X) :- #int(X).").ok(), "");
}

#[test]
fn an_unsafe_variable_gets_the_help_that_fits_its_statement() {
    for (source, help) in [
        ("k(1). #show k(X).", "write `#show k/1.`"),
        (
            "{ k(1..3) }. #minimize{ k(V) }.",
            "`1,V : k(V)` counts them",
        ),
        ("{ k(1..3) }. #maximize{ k(V) }.", "`V : k(V)` adds up"),
        ("#external e(X).", "`#external e(X) : domain(X).`"),
        (
            "w(1..2). t(S) :- S = #count{ S : w(S) }.",
            "rename the `S` inside",
        ),
    ] {
        let out = nfn2dlp(&["check", "--from", "clingo", "--format", "short"], source).out;
        assert!(out.contains(help) && !out.contains("constant"), "{out}");
    }
}

/// The lints that report on a program in clingo's dialect, in order.
fn codes(flags: &[&str], source: &str) -> Vec<String> {
    let run = nfn2dlp(
        &[&["check", "--from", "clingo", "--format", "json"], flags].concat(),
        source,
    );
    let findings: Vec<Value> = serde_json::from_str(&run.out).unwrap();
    findings
        .iter()
        .map(|finding| finding["code"].as_str().unwrap().to_owned())
        .collect()
}

#[test]
fn what_a_file_nearby_defines_is_possible_input() {
    for (rules, beside, lint) in [
        (
            "type(nominal;ordinal). discrete(E) :- type(E,nominal).",
            "type(e,nominal).",
            "wrong-arity",
        ),
        (
            "judge(j1). higher(j1,j2) :- judge(j1), judge(j2).",
            "judge(j2).",
            "never-fires",
        ),
        (
            "node(1). far(X) :- nodes(X).",
            "nodes(X) :- e(X,_).",
            "misspelt-predicate",
        ),
    ] {
        let folder = Folder::with(&[("enc/rules.lp", rules), ("data/other.lp", "other.")]);
        assert!(
            folder.nfn2dlp(&["check", "."]).ok().contains(lint),
            "{rules}"
        );
        folder.write("data/beside.lp", beside);
        assert_eq!(folder.nfn2dlp(&["check", "."]).ok(), "");
        assert!(
            folder
                .nfn2dlp(&["check", "enc/rules.lp"])
                .ok()
                .contains(lint)
        );
    }
}

#[test]
fn a_whole_program_nearby_is_no_input() {
    let folder = Folder::with(&[
        ("a.lp", "w(a,1). { x }. :- w(a)."),
        ("b.lp", "w(b). { y }."),
    ]);
    assert!(folder.nfn2dlp(&["check", "."]).ok().contains("wrong-arity"));
}

#[test]
fn a_related_file_shows_what_an_input_is_called() {
    let report = |rules| {
        let folder = Folder::with(&[
            ("a.lp", rules),
            ("b.lp", "node(1). colour(1,red). edge(1,1)."),
        ]);
        folder.nfn2dlp(&["check", "."]).ok()
    };
    assert!(report(":- node(X), colur(X,_).").contains("did you mean `colour/2`"));
    assert!(report(":- node(X), edge(X).").contains("but there is `edge/2`"));
    // These facts are for another problem, since most inputs are missing from them.
    assert_eq!(report(":- node(X), color(X,_), link(X,_)."), "");
}

#[test]
fn so_does_the_instance_of_an_encoding_with_one_input() {
    let folder = Folder::with(&[
        ("a.lp", "{ cell(R,V) } :- givne(R,V)."),
        ("b.lp", "given(1,1)."),
    ]);
    assert!(
        folder
            .nfn2dlp(&["check", "."])
            .ok()
            .contains("did you mean `given/2`")
    );
}

#[test]
fn one_mistake_is_one_finding() {
    for (source, code) in [
        ("word(a,1). words(a). #show word/1.", "wrong-arity"),
        ("r(Node) :- e(Start,Node), r(Strat).", "misspelt-variable"),
        ("p(Node) :- q(Nod).", "unsafe-variable"),
        (
            "reached(1). r(X) :- reachd(X). :- not r(1).",
            "misspelt-predicate",
        ),
        ("e(1,2). s(X) :- n(X), n(Y), e(X).", "wrong-arity"),
        ("{ k(1..3) }. #minimize{ k(V) }.", "unsafe-variable"),
        (
            "w(1..2). t(S) :- S = #count{ S : w(S) }.",
            "unsafe-variable",
        ),
    ] {
        assert_eq!(codes(&[], source), [code], "{source}");
    }
    let merged = "{ k(1..3) }. #maximize{ 1 : k(V) }.";
    assert_eq!(
        codes(&["--warn", "singleton-variable"], merged),
        ["merged-weights"]
    );
    assert!(
        nfn2dlp(&["check"], "p(Node) :- q(Nod).")
            .out
            .contains("did you mean `Node`?")
    );
}

#[test]
fn a_broken_statement_silences_only_what_it_may_settle() {
    assert_eq!(
        codes(&[], "a(. \nparent(a,b). anc(X,Y) :- parnet(X,Y)."),
        ["syntax", "misspelt-predicate"]
    );
    for settled in [
        "parent(a,b). parnet(a,b,+). anc(X,Y) :- parnet(X,Y).",
        "s(1). s(2 3). b :- s(2).",
        "% nfn2dlp: allow(head-comma)\na, b c.",
    ] {
        assert_eq!(codes(&[], settled), ["syntax"], "{settled}");
    }
    assert_eq!(codes(&[], "#include \"gone.lp\". s(1). b :- s(2)."), ["io"]);
}

#[test]
fn what_allowed_a_singleton_allows_a_misspelt_variable() {
    let slip = "far(Node) :- near(Node), next(Nod).";
    assert_eq!(codes(&[], slip), ["misspelt-variable"]);
    assert_eq!(
        codes(&["--deny", "singleton-variable"], slip),
        ["singleton-variable"]
    );
    assert!(codes(&["--allow", "singleton-variable"], slip).is_empty());
    for rule in [slip, "s(X) :- e(X,Y).", "a."] {
        assert!(codes(&[], &format!("{rule} % nfn2dlp: allow(singleton-variable)")).is_empty());
    }
}
