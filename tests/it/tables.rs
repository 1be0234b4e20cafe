//! Tables and JSON in, and tables out.

use nfn2dlp::{Input, Options, Program, Source, Term};
use proptest::prelude::*;

use crate::support::property::{check, failure, one_of};
use crate::support::{Folder, Run, clingo_path, nfnsolve};

const ROOMS: &str = "room(attic,4).\nroom(\"Grünes, Zimmer\",90).\n";

fn translated(name: &str, bytes: impl AsRef<[u8]>, flags: &[&str]) -> Run {
    let folder = Folder::with(&[]);
    folder.write(name, bytes);
    folder.nfn2dlp(&[&[name], flags].concat())
}

#[test]
fn a_table_gives_the_same_facts_however_it_was_saved() {
    let plain = "name,seats\nattic,4\n\"Grünes, Zimmer\",90\n";
    for text in [
        plain,
        "name;seats\nattic;4\nGrünes, Zimmer;90",
        "name\tseats\nattic\t4\nGrünes, Zimmer\t90\n",
        "name|seats\nattic|4\nGrünes, Zimmer|90\n",
        "sep=;\nname;seats\nattic;4\nGrünes, Zimmer;90\n",
        "\u{feff}\"sep=,\"\r\nname,seats\r\nattic,4\r\n\"Grünes, Zimmer\",90\r\n",
        "name,seats\rattic,4\r\"Grünes, Zimmer\",90\r",
        "name,seats\r\r\nattic,4\r\r\n\"Grünes, Zimmer\",90\r\r\n",
        "\"name\",\"seats\"\n\"attic \",\"4\"\n\"Grünes, Zimmer\",\"90\"\n",
        " name , seats \n attic\u{a0}, 4\n  \"Grünes, Zimmer\" , \"90\" \n",
        "\n,\nname,seats\n\nattic,4\n , \n\"Grünes, Zimmer\",90\n,\n\n",
        ",name,seats,,\n,attic,4,,\n,\"Grünes, Zimmer\",90,,\n",
        "Our rooms\nname,seats\nattic,4\n\"Grünes, Zimmer\",90\n\u{1a}",
        "Rooms\nname|seats\nattic|4\nGrünes, Zimmer|90\n",
        "Our rooms;\nAs of May;\n;\nname;seats\nattic;4\nGrünes, Zimmer;90\n",
    ] {
        assert_eq!(translated("room.csv", text, &[]).ok(), ROOMS, "{text}");
    }
    let utf16 = Vec::from_iter(
        format!("\u{feff}{plain}")
            .encode_utf16()
            .flat_map(u16::to_le_bytes),
    );
    let windows = Vec::from_iter(plain.chars().map(|it| it as u8));
    for (name, bytes) in [("Room.csv", utf16), ("ROOM.CSV", windows)] {
        assert_eq!(translated(name, bytes, &[]).ok(), ROOMS);
    }
    assert_eq!(
        translated(
            "room.csv",
            "attic,4,\n\"Grünes, Zimmer\",90,",
            &["--no-header"]
        )
        .ok(),
        ROOMS
    );
    for json in [
        r#"{"room": [["attic", 4], ["Grünes, Zimmer", "90"]], "none": []}"#,
        r#"[["attic",4],["Gr\u00fcnes, Zimmer",90]]"#,
    ] {
        assert_eq!(translated("room.json", json, &[]).ok(), ROOMS);
    }
}

#[test]
fn what_is_ambiguous_is_refused_with_its_place_and_the_way_out() {
    for (text, place, way_out) in [
        ("attic,4\nhall,9\n", "row 1, column 2", "--no-header"),
        ("a,b\nb,c\na,c\n", "row 1, column 1", "--no-header"),
        (
            "name,seats\nattic,4\nname,seats\n",
            "in row 3 too",
            "repeated header",
        ),
        (
            "name;seats\n\nattic;4,5\n",
            "row 3, column 2",
            "whole numbers",
        ),
        (
            "name,id\nattic,4000000000\n",
            "row 2, column 2",
            "`'4000000000`",
        ),
        (
            "name,seats\nattic\nhall,9\n",
            "row 2, column 2",
            "all its separators",
        ),
        (
            "name,seats\nattic,4\nhall,9,2\n",
            "row 3, column 3",
            "name the column",
        ),
        (
            ",name,seats\n0,attic,4\n",
            "row 2, column 1",
            "name the column",
        ),
        (
            "name,seats\n\"attic,4\n\"hall\",9\n",
            "row 2, column 1",
            "double each quote",
        ),
        ("a;b,c\nx;y,z\n", "row 1", "sep=;"),
        (
            "name\nSmith, Ann\nJones, Bo\n",
            "row 1, column 1",
            "quote a cell",
        ),
        (
            "Rooms\nname,colour\nattic,red\n",
            "row 1, column 1",
            "delete a title",
        ),
        (
            "Slots\nslot\n1\n2\n",
            "row 2, column 1",
            "keep one header row",
        ),
        (
            "Rooms,as of May\nname,n\na,1\nb,2\n",
            "row 2, column 1",
            "keep one header row",
        ),
        (
            "name,n\n,people\na,1\nb,2\n",
            "row 2, column 2",
            "keep one header row",
        ),
        (
            "name,\nann,x\nbob,1\ncy,2\n",
            "row 1, column 1",
            "name every column",
        ),
        (
            "name,n\na,1\nb,2\nTotal,3\n",
            "row 4, column 1",
            "delete it",
        ),
        (
            "a\tb\tn\nann\tx\t1\nbob\t\"\t2\ncy\t\"\t3\n",
            "row 3, column 2",
            "double each quote",
        ),
        (
            "Rooms\n\nname\nattic\nhall\n",
            "row 3, column 1",
            "keep one header row",
        ),
        (
            "name,n\na,4\nb,5\n,9\n",
            "row 4, column 2",
            "adds up those above",
        ),
        (
            "name,n\na,4\nb,5\nTotal,9\nAverage,4\n",
            "row 4, column 1",
            "delete it",
        ),
        (
            "name,n\na,4\nSubtotal A,4\nb,5\n",
            "row 3, column 1",
            "delete it",
        ),
        (
            "name,n\nTotal,9\na,4\nb,5\n",
            "row 2, column 1",
            "adds up those below",
        ),
        (
            "name,n\na,4\nb,5\n\nfloor,height\ntop,3\n",
            "row 5, column 1",
            "a further table",
        ),
        (
            "|name|paint|\n|---|:-:|\n|a|red|\n",
            "row 2, column 2",
            "underlines",
        ),
        ("", "is empty", "--no-header"),
    ] {
        let run = translated("room.csv", text, &[]);
        assert!(run.err.contains(way_out), "{text}: {run:?}");
        run.fails(1, place);
    }
    for (text, cause) in [
        (r#"{"p": [[1], [1.5]]}"#, "row 2 of `p`, column 1"),
        (r#"{"p": [[1], [1, 2]]}"#, "row 2 of `p` has 2 values"),
        (r#"{"p": [[null]]}"#, "`null` is no integer or text"),
        (r#"{"p": [{"a": 1}]}"#, "a row a list"),
        (r#"{"p": 1}"#, "no list of rows"),
        ("{\"p\": [1,\n]}", "d.json:2:1"),
    ] {
        translated("d.json", text, &[]).fails(1, cause);
    }
    translated("my rooms.csv", "a\nb\n", &[]).fails(2, "--facts NAME=FILE");
    translated("p.tsv", "Name, first\nSmith, Ann\n", &[]).fails(1, "sep=,");
    translated("rooms.xlsx", "PK", &[]).fails(2, "as CSV");
}

#[test]
fn a_row_that_is_a_sum_by_chance_is_data() {
    for text in [
        "name,n\nspring,1\nwinter,2\nsummer,3\n",
        "p_1,p_2\nann,1\nbob,2\ntotal,3\n",
    ] {
        assert_eq!(translated("p.csv", text, &[]).ok().lines().count(), 3);
    }
}

#[test]
fn a_cell_is_never_read_as_rules() {
    let table = "x\n\"a). evil. p(b\"\n\"\"\"). evil. %\"\nX\n1..3\nnot\n_a\n-2147483648\n\"two\nlines\\\"\n";
    let folder = Folder::with(&[
        ("p.csv", table),
        (
            "n.lp",
            "n(N) :- N = #count{ X : p(X) }. #defined evil/0. #show n/1. #show evil/0.",
        ),
    ]);
    assert_eq!(folder.nfnsolve(&["n.lp", "p.csv"]).ok(), "{n(8)}\n");
    let translation = folder.nfn2dlp(&["n.lp", "p.csv"]).ok();
    assert_eq!(
        nfnsolve(&["--from", "clingo"], &translation).ok(),
        "{n(8)}\n"
    );
}

fn meetings() -> Folder {
    Folder::with(&[
        (
            "plan.lp",
            "1 { at(M,R) : room(R,S), S >= N } 1 :- meeting(M,N).\n:- at(M,R), at(K,R), M != K.\n:~ at(M,R), room(R,S). [S,M]\n#show at/2.\n",
        ),
        ("room.csv", "name,seats\n10,4\n9,90\n"),
        ("wishes.csv", "name;people\n=SUM(A1);3\nreview;12\n"),
        ("meeting.csv", "name,people\n"),
    ])
}

#[test]
fn every_command_takes_tables() {
    let folder = meetings();
    let files = ["plan.lp", "room.csv", "--facts", "meeting=wishes.csv"];
    for command in [
        &["check"][..],
        &["ground"],
        &["why"],
        &["analyze"],
        &["verify", "--trials", "0"],
        &["--closed"],
    ] {
        let run = folder.nfn2dlp(&[command, &files].concat());
        assert_eq!((run.code, run.err.as_str()), (0, ""), "{command:?}");
    }
    assert_eq!(
        folder
            .nfnsolve(&["plan.lp", "room.csv", "meeting.csv"])
            .ok(),
        "{}\n"
    );
    folder.write("plan.test.lp", "#include \"plan.lp\". #include \"room.csv\".\n% test: large\nmeeting(a,50).\n% expect: always at(a,9)\n");
    folder.nfn2dlp(&["test"]).ok();
    folder
        .nfn2dlp(&["fmt", "room.csv"])
        .fails(2, "only programs are formatted");
    folder
        .nfn2dlp(&["check", "--fix", "plan.lp", "room.csv"])
        .fails(2, "leave the tables out");
}

fn assert_tables(solver: &[&str]) {
    let solve = |flags: &[&str]| {
        meetings().nfnsolve(
            &[
                &["plan.lp", "room.csv", "--facts", "meeting=wishes.csv"],
                flags,
                solver,
            ]
            .concat(),
        )
    };
    let csv = solve(&["--format", "csv"]);
    assert_eq!(
        (csv.out.as_str(), csv.err.as_str()),
        ("at_1,at_2\nreview,9\n'=SUM(A1),10\n", "Cost: 94\n")
    );
    assert_eq!(
        solve(&["--format", "rows"]).ok(),
        "{\"atoms\":{\"at/2\":[[\"review\",9],[\"=SUM(A1)\",10]]},\"costs\":[94]}\n"
    );
}

#[test]
fn answers_come_out_as_tables() {
    assert_tables(&[]);
    let csv = |flags: &[&str]| {
        nfnsolve(
            &[&["--format", "csv"], flags].concat(),
            "p(10). p(9). p(-1). q(a). r.",
        )
    };
    assert_eq!(csv(&["--filter", "p"]).ok(), "p_1\n-1\n9\n10\n");
    assert_eq!(csv(&["--filter", "s/2"]).ok(), "s_1,s_2\n");
    csv(&[]).fails(2, "--filter p/1");
    csv(&["--filter", "r"]).fails(2, "no arguments");
    csv(&["-n", "2"]).fails(2, "--format rows");
}

#[test]
#[ignore = "needs clingo"]
fn so_they_do_through_clingo() {
    assert_tables(&["--clingo", clingo_path()]);
}

#[test]
fn an_answer_written_as_csv_reads_back_as_the_same_facts() {
    let pieces = [
        "A", "b c", ",", ";", "\t", "|", "\"", "'", "\n", "\\", "=", "-", "+", "@", "7", "0", ".5",
        "é", "%", "sep=",
    ];
    // A string that spells a constant or has spaces round it is a listed exception.
    let string = proptest::collection::vec(one_of(&pieces), 0..4)
        .prop_map(|it| Term::string(it.concat().trim()));
    let integer = prop_oneof![-20..20, Just(i32::MIN), Just(i32::MAX)].prop_map(Term::from);
    let value = prop_oneof![3 => string, 1 => integer, 1 => one_of(&["a", "_b", "x'", "v"]).prop_map(Term::from)];
    let tables = (1..4_usize).prop_flat_map(move |width| {
        proptest::collection::vec(proptest::collection::vec(value.clone(), width), 1..5)
    });
    let facts = |input: Input| {
        Ok::<_, nfn2dlp::Error>(
            Program::read(input)?
                .translate(&Options::default())?
                .to_text(),
        )
    };
    check(300, tables, |rows: &Vec<Vec<Term>>, _| {
        let mut rows = rows.clone();
        rows.retain(|row| row.iter().any(|value| value.as_string() != Some("")));
        if rows.is_empty() {
            return Ok(());
        }
        let given =
            facts(Input::new().with_facts("p", rows.iter().map(Term::tuple))).map_err(failure)?;
        let csv = nfnsolve(&["--format", "csv"], &given).ok();
        let read = facts(Source::table("p.csv", "p", csv.clone()).into()).map_err(failure)?;
        let answer = |text: &str| nfn2dlp::answer_sets(text, &Options::default()).unwrap();
        prop_assert_eq!(answer(&read), answer(&given), "{}", csv);
        Ok(())
    });
}

#[test]
fn data_that_does_not_fit_the_rules_is_warned_of() {
    let warnings = |rules: &str, table: &str| {
        let folder = Folder::with(&[
            ("r.lp", rules),
            ("wall.csv", table),
            ("cold.csv", "colour\nblue\ngreen\n"),
        ]);
        let run = folder.nfnsolve(&["r.lp", "wall.csv", "--facts", "cold=cold.csv", "-n", "1"]);
        assert_eq!(run.code, 0, "{run:?}");
        run.err
    };
    let join = "c(R) :- wall(R,C), cold(C).";
    assert_eq!(warnings(join, "room,paint\nHall,blue\nhall,Red\n"), "");
    let missed = warnings(join, "room,paint\nattic,Blue\n");
    assert!(
        missed.contains("[missed-join]")
            && missed.contains("wall.csv:2")
            && missed.contains("cold.csv:2"),
        "{missed}"
    );
    for (rules, table, expected) in [
        ("", "room,paint\nattic,'blue'\n", "is not `blue`"),
        ("", "room,paint\nattic,red\nhall,Red\n", "is not `red`"),
        (
            ":- wall(\"attic\",_).",
            "room,paint\nattic,red\n",
            "`attic` in column 1 is not `\"attic\"`",
        ),
        (
            "h(R) :- wall(R,_). :- h(R), R = great_hall.",
            "room,paint\nGreat Hall,red\n",
            "is not `great_hall`",
        ),
        ("", "attic,blue\nhall,red\n", "`blue` is read as a header"),
        (
            "#const red=3.",
            "room,paint\nattic,red\n",
            "replaced by the value",
        ),
        (
            "w(R,C) :- wall(R,C). :~ w(R,C). [C,R]",
            "room,paint\nattic,3\nhall,\n",
            "[text-in-sum]",
        ),
        (
            "m(M) :- M = #max{ R : wall(R,_) }.",
            "room,paint\n10,red\n09,red\n",
            "[text-in-sum]",
        ),
        (
            "o(A,B) :- wall(A,_), wall(B,_), A < B.",
            "room,paint\n9:00,red\n10:00,red\n",
            "[text-in-sum]",
        ),
        (
            "o(A,B) :- wall(A,_), wall(B,_), A < B.",
            "room,paint\n4 m,red\n5 m,red\n",
            "[text-in-sum]",
        ),
        (
            ":- wall(attic,C), C > 9.",
            "room,paint\nhall,3\nattic,\n",
            "wall.csv:3:1",
        ),
        (
            "h(C) :- wall(attic,C). :~ h(C). [C]",
            "room,paint\nattic,many\n",
            "[text-in-sum]",
        ),
        (":- wall(7,_).", "room,paint\n007,red\n", "is not `7`"),
        ("", "room,paint\nattic,blue\u{200b}\n", "is not `blue`"),
        ("", "room,paint,height\nattic,red,3\n", "[table-width]"),
    ] {
        let found = warnings(&format!("{join} {rules}"), table);
        assert!(found.contains(expected), "{table}: {found}");
    }
    assert!(
        warnings("c(R) :- walls(R,C), cold(C).", "room,paint\nattic,red\n")
            .contains("did you mean `walls`?")
    );
    for table in ["room,paint\nhall,red\nattic,3\n", "room,paint\n"] {
        assert_eq!(warnings(":- wall(attic,C), C > 9, cold(_).", table), "");
    }
}
