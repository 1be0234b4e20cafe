//! Mistakes that people make, what `check` and `why` say of each, and whether the advice leads to the program that was meant.

use serde_json::Value;

use crate::support::{Folder, nfn2dlp, nfnsolve, read};

fn findings(source: &str) -> Vec<String> {
    let report = nfn2dlp(&["check", "--from", "clingo", "--format", "short"], source).out;
    report.lines().map(str::to_owned).collect()
}

/// The source, the only finding's code and words, the edit that it advises, and an atom of the mended program.
const MISTAKES: &[(&str, &str, &str, [&str; 2], &str)] = &[
    (
        "w(a,2). w(b,2). s(T) :- w(P,_), T = #sum{ W,P : w(P,W) }.",
        "global-in-count",
        "rename the `P`",
        ["W,P : w(P,W)", "W,Q : w(Q,W)"],
        "{s(4)}",
    ),
    (
        "p(a). q(b). r(c). { s(X,X,Y) : q(X), r(Y) } = 1 :- p(X).",
        "global-in-count",
        "rename the `X`",
        ["X,Y) : q(X)", "Z,Y) : q(Z)"],
        "{s(a,b,c)}",
    ),
    (
        "#const horizon=2. n(1..horizon). s(1) :- not n(horizn).",
        "misspelt-constant",
        "did you mean `horizon`?",
        ["horizn", "horizon"],
        "{}",
    ),
    (
        "g(tom,male). p(tom,bob). s(X) :- p(X,_); g(male,X).",
        "swapped-arguments",
        "`g(X,male)`",
        ["male,X", "X,male"],
        "{s(tom)}",
    ),
    (
        "user(a;b). contractor(b). deny(U) :- user(U), contractor(V).",
        "misspelt-variable",
        "did you mean `U`?",
        ["(V)", "(U)"],
        "{deny(b)}",
    ),
    (
        "label(hr,pii). label(web,open). res(hr;web). s(R) :- res(R), not label(R,pi).",
        "impossible-value",
        "did you mean `pii`?",
        ["R,pi)", "R,pii)"],
        "{s(web)}",
    ),
    (
        "label(hr,pii). label(web,open). res(hr;web). s(R) :- res(R), label(R,pi).",
        "never-fires",
        "did you mean `pii`?",
        ["R,pi)", "R,pii)"],
        "{s(hr)}",
    ),
    (
        "role(a,admin). has(U,R) :- role(U,R). s(U) :- has(U,R), R != admn.",
        "impossible-value",
        "did you mean `admin`?",
        ["admn", "admin"],
        "{}",
    ),
    (
        "kind(1,\"cat\"). s(I) :- kind(I,K), K = cat.",
        "impossible-value",
        "`cat` and `\"cat\"` are different terms",
        ["= cat", "= \"cat\""],
        "{s(1)}",
    ),
    (
        "age(ida,10). child(ida). s(P) :- child(P), age(10,P).",
        "swapped-arguments",
        "did you mean `age(P,10)`?",
        ["age(10,P)", "age(P,10)"],
        "{s(ida)}",
    ),
    (
        "l(T) :- at(J,T), job(J). e(J) :- at(J,_). s(J) :- job(J), not at(1,J). #defined at/2. job(a). at(a,1).",
        "swapped-arguments",
        "did you mean `at(J,1)`?",
        ["at(1,J)", "at(J,1)"],
        "{}",
    ),
    (
        "at(pos(1),wall). s(X) :- at(pos(X),door).",
        "never-fires",
        "nothing derives",
        ["door", "wall"],
        "{s(1)}",
    ),
    (
        "#const limit=2. s(0..limt).",
        "misspelt-constant",
        "did you mean `limit`?",
        ["limt", "limit"],
        "{s(0), s(1), s(2)}",
    ),
    (
        "holds(at(farmer,left)). s(1) :- not holds(at(famer,left)).",
        "misspelt-constant",
        "did you mean `farmer`?",
        ["famer", "farmer"],
        "{}",
    ),
    (
        "role(editor;admin). may(editor,write). has(ann,admin). has(bob,editr). s(U) :- has(U,R), role(R), may(R,write).",
        "misspelt-constant",
        "did you mean `editor`?",
        ["editr", "editor"],
        "{s(bob)}",
    ),
    (
        "c(1,1;1,2). b(1,1;1,2). s(N) :- c(R,C), N = #count{ R,C : b(R,C) }.",
        "global-in-count",
        "rename the `R` and `C`",
        ["R,C : b(R,C)", "X,Y : b(X,Y)"],
        "{s(2)}",
    ),
    (
        "w(a,3). w(b,4). in(a;b). s(1) :- w(I,W), #sum{ W,I : in(I) } > 5.",
        "global-in-count",
        "move the atoms that give them into",
        ["w(I,W), #sum{ W,I : in(I)", "#sum{ W,I : in(I), w(I,W)"],
        "{s(1)}",
    ),
    (
        "day(1). p(a). 1 { s(D,P) } 1 :- day(D), p(P).",
        "global-in-count",
        "into the braces",
        ["} 1 :- day(D), p(P)", ": p(P) } 1 :- day(D)"],
        "{s(1,a)}",
    ),
    (
        "day(fri;sat;sun). s(D) :- day(D), D = sat; D = sun.",
        "semicolon-as-or",
        "one rule for each side",
        ["; D = sun", ". s(D) :- day(D), D = sun"],
        "{s(sat), s(sun)}",
    ),
    (
        "w(0;5;10). s(W) :- w(W), W < 1; W > 9.",
        "semicolon-as-or",
        "one rule for each side",
        ["; W > 9", ". s(W) :- w(W), W > 9"],
        "{s(0), s(10)}",
    ),
    (
        "s(1,2;2,3;3;4,1).",
        "uneven-pool",
        "correct `3`",
        [";3;", ";3,4;"],
        "{s(1,2), s(2,3), s(3,4), s(4,1)}",
    ),
    (
        "port(web,\"80\"). s(S) :- port(S,80).",
        "never-fires",
        "did you mean `\"80\"`?",
        ["S,80", "S,\"80\""],
        "{s(web)}",
    ),
    (
        "sale(north,5). sale(north,7). s(R,T) :- sale(R,V), T = #sum{ V : sale(R,V) }.",
        "global-in-count",
        "rename the `V` inside the braces",
        ["V : sale(R,V)", "W : sale(R,W)"],
        "{s(north,12)}",
    ),
    (
        "team(red). player(ann). 1 { s(X) : player(X) } 2 :- team(X).",
        "global-in-count",
        "this choice has one element at most",
        ["s(X) : player(X)", "s(P) : player(P)"],
        "{s(ann)}",
    ),
    (
        "cat(tom). dog(rex). s(X) :- cat(X); dog(X).",
        "semicolon-as-or",
        "one rule for each side",
        ["; dog", ". s(X) :- dog"],
        "{s(rex), s(tom)}",
    ),
    (
        "s(2000000*2000).",
        "integer-overflow",
        "use a larger unit",
        ["2000000", "2000"],
        "{s(4000000)}",
    ),
    (
        "s(cola,0.75).",
        "syntax",
        "as `75`",
        ["0.75", "75"],
        "{s(cola,75)}",
    ),
    (
        "w(75). s(W) :- w(W), W > 0.5.",
        "syntax",
        "there are no decimals",
        ["0.5", "50"],
        "{s(75)}",
    ),
    (
        "s(ana, bo;cy).",
        "uneven-pool",
        "`s(ana,(bo;cy))`",
        ["ana, bo;cy", "ana,(bo;cy)"],
        "{s(ana,bo), s(ana,cy)}",
    ),
    (
        "d(1..2). s(A,B) :- d(A;B), A < B.",
        "unsafe-variable",
        "write `d(A), d(B)`",
        ["d(A;B)", "d(A), d(B)"],
        "{s(1,2)}",
    ),
    (
        "user(ida;max). ban(max,2024). s(U) :- user(U), not ban(U,Year).",
        "unsafe-variable",
        "write `_` for `Year`",
        ["Year", "_"],
        "{s(ida)}",
    ),
    (
        "age(ida,10). age(bo,12). s(P,N) :- N = #min{ A : age(P,A) }.",
        "unsafe-variable",
        "add `age(P,_)` outside the braces",
        [":- N", ":- age(P,_), N"],
        "{s(bo,12), s(ida,10)}",
    ),
    (
        "s(go(_A)).",
        "unsafe-variable",
        "a fact holds no variables: write a value",
        ["_A", "a"],
        "{s(go(a))}",
    ),
    (
        "s(Rome).",
        "unsafe-variable",
        "write `rome`",
        ["Rome", "rome"],
        "{s(rome)}",
    ),
    (
        "edge(1,2). s(Y) :- edge(Y,_), not edeg(_,Y).",
        "misspelt-predicate",
        "`edge",
        ["edeg", "edge"],
        "{s(1)}",
    ),
    (
        "price(tea,2). price(milk,2). s(T) :- T = #sum{ P : price(_,P) }.",
        "merged-weights",
        "after the weight",
        ["P : price(_,P)", "P,X : price(X,P)"],
        "{s(4)}",
    ),
    (
        "word(1..3). s(N) :- word(V), N = #count{ V : word(V) }.",
        "global-in-count",
        "rename the `V`",
        ["V : word(V)", "W : word(W)"],
        "{s(3)}",
    ),
];

#[test]
fn each_mistake_gets_one_finding_whose_advice_mends_it() {
    for &(source, code, words, [old, new], meant) in MISTAKES {
        let found = findings(source);
        assert!(
            matches!(&found[..], [only] if only.contains(&format!("[{code}]")) && only.contains(words)),
            "{source}\n{found:#?}"
        );
        let mended = source.replace(old, new);
        assert!(
            !findings(&mended).iter().any(|it| it.contains(code)),
            "{mended}"
        );
        assert_eq!(
            nfnsolve(&["--from", "clingo", "--filter", "s,deny"], &mended)
                .ok()
                .trim(),
            meant
        );
    }
}

#[test]
fn all_decimals_of_a_file_get_one_scale() {
    let found = findings("rate(a,1.5). rate(b,0.25).");
    assert!(
        found[0].contains("as `150`") && found[1].contains("as `25`"),
        "{found:?}"
    );
}

#[test]
fn sound_programs_get_no_finding() {
    for source in [
        "n(1..9). 1 { at(X,Y,N) : X = 1..3, Y = 1..3 } 1 :- n(N). :- X = 1..3, #sum{ N : at(X,Y,N) } != 15.",
        "hole(0;1). hole(A+B) :- hole(A), hole(B), 1 = A+B.",
        "d(a,0). link(a,b,2). d(V,D) :- link(_,V,_), D = #min{ E+L,U : d(U,E), link(U,V,L), E+L < 9 }.",
        "base(net). price(net,100). price(gross,Q) :- base(K), price(K,P), Q = P+19.",
        "cat(tom). dog(rex). :- cat(X); dog(X).",
        "edge(a,b). edge(Y,X) :- edge(X,Y). n(X) :- edge(X,_).",
        "size(1..n). big(X) :- size(X), not size(X+1), X != n.",
        "a :- X = 1, X < 2.1 { b; c } 1.",
        "{ on(B,L) : place(L) } = 1 :- block(B). :- on(B,L), big(B). up(B) :- on(B,_). low(B) :- on(_,B).",
        "p(mario;ann). likes(mario,ann). likes(ann,mario). likes(ann,maria). n(X) :- likes(_,X).",
        "m(1;2). j(1..3). { on(J,M) : m(M) } = 1 :- j(J). n(M,N) :- m(M), N = #count{ J : on(J,M) }. :- n(A,X), n(B,Y), X-Y > 1.",
        "d(1..9). c(a;b). 1 { v(C,D) : d(D) } 1 :- c(C). :- v(A,D), v(B,D), A < B. :- #sum{ D : v(C,D) } != 12.",
        "d(1..9). c(a;b). 1 { v(C,D) : d(D) } 1 :- c(C). :- d(D), 2 { v(C,D) }. :- #sum{ D : v(C,D) } != 12.",
        "price(net,100). price(gross,P+19) :- price(net,P). price(final,P+5) :- price(gross,P).",
        "conv(m,cm,100). len(m,3). len(V,X*F) :- len(U,X), conv(U,V,F).",
        "g(12,18). g(A-B,B) :- g(A,B), A > B. g(A,B-A) :- g(A,B), B > A.",
        "{ val(start(T),1..9) } = 1 :- task(T,_). val(finish(T),S+D) :- val(start(T),S), task(T,D).",
        "calls(api,db). needs(A,B) :- calls(A,B). needs(A,C) :- needs(A,B), calls(B,C).",
        "parent(ann,bob). parent(ann,cy). grand(Old,Young) :- parent(Old,P), parent(P,Young).",
        "edge(a,b). edge(a,c). reach(b). reach(To) :- reach(From), edge(From,To).",
        "road(a,b). closed(b,a). open(X,Y) :- road(X,Y), not closed(X,Y).",
    ] {
        assert_eq!(findings(source), [""; 0], "{source}");
    }
    for endless in [
        "conv(m,cm,2). conv(cm,m,2). len(m,3). len(V,X+F) :- len(U,X), conv(U,V,F).",
        "n(X+1) :- n(X).",
        "base(net;gross). price(net,100). price(gross,Q) :- base(K), price(K,P), Q = P+19.",
        "d(a,0). link(a,a,2). d(V,D) :- link(_,V,_), D = #max{ E+L,U : d(U,E), link(U,V,L) }.",
    ] {
        assert!(
            findings(endless)[0].contains("[endless-grounding]"),
            "{endless}"
        );
    }
}

const POLICY: &str = "user(ann). member(ann,staff). grant(admins,db). ok(U) :- user(U), (owner(U) v (member(U,G), grant(G,db))).";

#[test]
fn why_says_what_each_alternative_lacks() {
    let why = |format| nfn2dlp(&["why", "--atom", "ok(ann)", "--format", format], POLICY).ok();
    let text = why("text");
    assert!(
        text.contains("either: `owner(ann)` cannot hold")
            && text.contains("nothing defines `owner/1`"),
        "{text}"
    );
    assert!(
        text.contains("or: with G = staff, `grant(staff,db)` cannot hold, given member(ann,staff)"),
        "{text}"
    );
    let json: Value = serde_json::from_str(&why("json")).unwrap();
    let second = &json["rules"][0]["alternatives"][1];
    assert_eq!(
        (&second["fails"], &second["holds"][0]),
        (&"grant(staff,db)".into(), &"member(ann,staff)".into())
    );
    let dot = why("dot");
    for node in [
        "\"or\\nrule at",
        "\"and\"",
        "\"grant(staff,db) fails\", style=filled",
        "\"owner(ann) fails\", style=filled",
    ] {
        assert!(dot.contains(node), "{dot}");
    }
}

#[test]
fn why_tells_a_group_in_the_words_of_its_source() {
    let why = |source, format| nfn2dlp(&["why", "--atom", "h", "--format", format], source).ok();
    let negated = why("a. h :- not (a, c).", "text");
    assert!(
        negated.contains("└─ not c") && !negated.contains("through"),
        "{negated}"
    );
    let ranged = "p(1). p(2). h :- z v (not p(1..2)).";
    let text = why(ranged, "text");
    assert!(
        text.contains("not p(1..2)") && !text.contains("= 1..2"),
        "{text}"
    );
    assert!(why(ranged, "dot").contains("p(1)\\nfact at"));
    let json: Value = serde_json::from_str(&why(ranged, "json")).unwrap();
    assert_eq!(
        json["rules"][0]["alternatives"][1]["because"]["atom"],
        "p(1)"
    );
}

#[test]
fn a_core_shows_the_rule_that_breaks_a_bound_and_a_head_that_conditions_itself() {
    let why = |source| nfn2dlp(&["why", "--from", "clingo"], source).ok();
    let bound = why(
        "van(v1;v2). box(b1;b2). carry(B,V) :- box(B), van(V). 1 { carry(B,V) : van(V) } 1 :- box(B).",
    );
    assert!(
        bound.contains("note[bounds]") && bound.contains(") :- box(b1), van(v"),
        "{bound}"
    );
    let forced = why("c(r;g). col(r). col(g) :- col(r). 1 { col(C) : c(C) } 1.");
    assert!(
        forced.contains("by <stdin>:1: col(g) :- col(r)."),
        "{forced}"
    );
    let head = why("lamp : power; switch. lamp :- power. power :- switch.");
    assert!(
        head.contains("note[conditional-head]: this head, whose condition")
            && !head.contains("`not`"),
        "{head}"
    );
}

#[test]
fn a_long_explanation_opens_with_a_summary() {
    let source = "{ a; b; c; d; e }.\n:- not a.\n:- a, not b.\n:- b, not c.\n:- c, not d.\n:- d, not e.\n:- e, not missing.";
    let text = nfn2dlp(&["why", "--from", "clingo"], source).ok();
    assert_eq!(text.lines().nth(3), Some("In short:"), "{text}");
    assert!(!nfn2dlp(&["why"], "a. :- a.").ok().contains("In short"));
}

#[test]
fn a_graph_keeps_entities_as_text_and_shortens_long_labels() {
    let source = format!(
        "p(\"&lt;\"). q(\"{}\"). a :- p(_), q(_).",
        "x".repeat(20_000)
    );
    let dot = nfn2dlp(
        &["why", "--from", "clingo", "--atom", "a", "--format", "dot"],
        &source,
    )
    .ok();
    assert!(dot.contains("&amp;lt;") && dot.len() < 2000, "{dot}");
}

#[test]
fn any_error_under_format_json_is_json() {
    let json = |out: String| serde_json::from_str::<Value>(&out).unwrap();
    for command in ["why", "analyze", "verify"] {
        assert_eq!(
            json(nfn2dlp(&[command, "--format", "json"], "p(").out)["errors"][0]["code"],
            "syntax"
        );
    }
    assert_eq!(
        json(nfnsolve(&["--format", "json", "gone.lp"], "").out)["errors"][0]["code"],
        "io"
    );
    assert_eq!(
        json(nfn2dlp(&["check", "--format", "json", "gone.lp"], "").out)[0]["code"],
        "io"
    );
    assert_eq!(
        json(nfn2dlp(&["check", "--format", "json", "--deny", "nothing"], "").out)[0]["code"],
        "unknown-lint"
    );
}

#[test]
fn sarif_tells_a_failed_run_and_its_line_ends() {
    let folder = Folder::with(&[("old.lp", "a.\rb, c.\r")]);
    let run = |files: &[&str]| {
        serde_json::from_str::<Value>(
            &folder
                .nfn2dlp(&[&["check", "--format", "sarif"], files].concat())
                .out,
        )
        .unwrap()["runs"][0]
            .take()
    };
    let (sound, failed) = (run(&["old.lp"]), run(&["old.lp", "gone.lp"]));
    assert_eq!(
        [&sound, &failed].map(|it| it["invocations"][0]["executionSuccessful"].as_bool()),
        [Some(true), Some(false)]
    );
    assert_eq!(
        failed["results"][0]["locations"][0]["physicalLocation"]["region"]["startLine"],
        2
    );
    assert!(
        failed["newlineSequences"]
            .as_array()
            .unwrap()
            .contains(&"\r".into())
    );
}

#[test]
fn the_hook_checks_a_batch_beside_the_whole_project() {
    let folder = Folder::with(&[
        (
            "rules.lp",
            "link(X,Y) :- links(X,Y). far(X) :- link(X,_), link(_,X).",
        ),
        ("facts.lp", "links(1,2)."),
    ]);
    let hooks = read(".pre-commit-hooks.yaml");
    let entry = hooks
        .lines()
        .find_map(|line| line.strip_prefix("  entry: nfn2dlp "))
        .unwrap();
    let check = |command: &str| {
        folder
            .nfn2dlp(&Vec::from_iter(command.split(' ').chain(["rules.lp"])))
            .ok()
    };
    assert_eq!(check(entry), "");
    folder.write(
        "rules.lp",
        "far(X) :- linsk(X,_), near(X). near(X) :- links(X,_).",
    );
    assert!(check(entry).contains("misspelt-predicate"));
}
