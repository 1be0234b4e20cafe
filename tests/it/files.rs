//! Files as people save them, and output that cannot be written.

use crate::support::{Folder, NFN2DLP, nfn2dlp, run_in};

const COMMANDS: [&[&str]; 7] = [
    &[],
    &["check"],
    &["fmt"],
    &["analyze"],
    &["ground"],
    &["wfs"],
    &["verify"],
];

/// The text in each encoding, with each kind of line end.
fn variants(text: &str) -> Vec<Vec<u8>> {
    let encode = |text: String| {
        let marked = format!("\u{feff}{text}");
        [
            text.chars()
                .map(|character| {
                    if character == '€' {
                        0x80
                    } else {
                        character as u8
                    }
                })
                .collect(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            marked.into_bytes(),
            text.into_bytes(),
        ]
    };
    ["\n", "\r\n", "\r"]
        .into_iter()
        .flat_map(|end| encode(text.replace('\n', end)))
        .collect()
}

#[test]
fn every_encoding_gives_the_same_result() {
    let text = "% café\nprice(\"5 €\").\ncheap :- price(X) v free.\n";
    let folder = Folder::with(&[]);
    for command in COMMANDS.into_iter().filter(|&command| command != ["fmt"]) {
        let outputs = variants(text)
            .into_iter()
            .map(|bytes| run_in(folder.path(), NFN2DLP, command, bytes).ok());
        assert_eq!(
            outputs.collect::<std::collections::BTreeSet<_>>(),
            [nfn2dlp(command, text).ok()].into(),
            "{command:?}"
        );
    }
}

#[test]
fn fmt_and_fix_keep_the_encoding_and_line_ends() {
    let folder = Folder::with(&[]);
    for (command, before) in [
        (&["fmt", "a.lp"][..], "% 5 €\na;b.\n"),
        (&["check", "--fix", "a.lp"], "% 5 €\na, b.\n"),
    ] {
        for (before, after) in variants(before).into_iter().zip(variants("% 5 €\na; b.\n")) {
            folder.write("a.lp", before);
            folder.nfn2dlp(command).ok();
            assert_eq!(std::fs::read(folder.path().join("a.lp")).unwrap(), after);
        }
    }
}

#[test]
fn empty_binary_and_missing_files_are_handled_by_every_command() {
    let folder = Folder::with(&[
        ("empty.lp", ""),
        ("binary.lp", "\x7fELF\0\0\0\0"),
        ("sub/a.txt", ""),
    ]);
    for command in COMMANDS {
        folder.nfn2dlp(&[command, &["empty.lp"]].concat()).ok();
        folder
            .nfn2dlp(&[command, &["binary.lp"]].concat())
            .fails(2, "it is binary");
        folder
            .nfn2dlp(&[command, &["gone.lp"]].concat())
            .fails(2, "cannot read gone.lp");
    }
    folder.nfn2dlp(&["sub"]).fails(2, "it is a folder");
    assert_eq!(folder.nfnsolve(&["empty.lp"]).ok(), "{}\n");
}

#[test]
fn an_output_file_is_replaced_whole_or_not_at_all() {
    let folder = Folder::with(&[
        ("good.nfn", "a, b."),
        ("bad.nfn", "a. p(X)."),
        ("out.lp", "old."),
    ]);
    folder
        .nfn2dlp(&["bad.nfn", "-o", "out.lp"])
        .fails(1, "unsafe");
    assert_eq!(folder.read("out.lp"), "old.");
    folder
        .nfn2dlp(&["good.nfn", "-o", "good.nfn"])
        .fails(2, "would replace");
    folder
        .nfn2dlp(&["good.nfn", "-o", "no/out.lp"])
        .fails(2, "cannot write");
    folder.nfn2dlp(&["good.nfn", "-o", "out.lp"]).ok();
    assert!(folder.read("out.lp").ends_with("a.\nb.\n"));
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 3);
}

#[test]
fn a_program_has_ten_thousand_files_at_most() {
    let names: Vec<String> = (0..10_002).map(|number| format!("{number}.lp")).collect();
    let names: Vec<&str> = names.iter().map(String::as_str).collect();
    let folder = Folder::with(&Vec::from_iter(names.iter().map(|&name| (name, ""))));
    folder.nfn2dlp(&names[..10_000]).ok();
    folder.nfn2dlp(&names[..10_001]).fails(3, "limit of 10000");
    assert_eq!(folder.nfn2dlp(&names).err.matches("error").count(), 1);

    let includes = |count: usize| -> String {
        // A file that is included again counts once.
        let included = names[..count].iter().chain(&names[..1]);
        included
            .map(|name| format!("#include \"{name}\".\n"))
            .collect()
    };
    folder.write("all.lp", includes(9_999));
    folder.nfn2dlp(&["all.lp"]).ok();
    folder.write("all.lp", includes(10_000));
    folder.nfn2dlp(&["all.lp"]).fails(3, "limit of 10000");
}

#[test]
fn a_pasted_character_in_the_configuration_is_named() {
    for (configuration, cause) in [
        (
            "allow =\u{a0}[]",
            "no-break space (U+00A0) at line 1, column 8",
        ),
        (
            "# caf\u{e9}\r\n[fmt]\r\n\u{a0}width = 80",
            "(U+00A0) at line 3, column 1",
        ),
        ("allow = [\u{201c}never-fires\u{201d}]", "curly quote"),
        ("allow = [\"never-fires\u{a0}\"]", "no-break space"),
        ("allow = [\"never\u{2011}fires\"]", "dash"),
        ("exclude = [\"a\u{a0}b\"]\nalow = []", "unknown key"),
    ] {
        let folder = Folder::with(&[("nfn2dlp.toml", configuration), ("a.lp", "a.\n")]);
        folder.nfn2dlp(&["check", "a.lp"]).fails(2, cause);
    }
    let dialects = "\u{a0}[dialects]\n\"*.lp\" = \"nfn\"";
    let folder = Folder::with(&[("nfn2dlp.toml", dialects), ("a.lp", "a, b.\n")]);
    folder.nfnsolve(&["a.lp"]).fails(2, "no-break space");
}

#[test]
fn a_flag_before_its_command_is_not_ignored() {
    nfn2dlp(&["--strategy", "rewrite", "verify"], "a.").fails(2, "after the command");
    assert_eq!(nfn2dlp(&["--from", "dlv", "ground"], "A.").ok(), "A.\n");
}

#[cfg(target_os = "linux")]
mod shell {
    use crate::support::{Folder, NFN2DLP, NFNSOLVE, run_in};

    #[test]
    fn a_closed_pipe_is_quiet_and_a_full_disk_is_not() {
        let folder = Folder::with(&[("many.lp", "n(1..100000). { a(1..20) }.")]);
        let shell = |script: String| {
            run_in(
                folder.path(),
                "bash",
                &["-o", "pipefail", "-c", &script],
                "",
            )
        };
        for command in [format!("'{NFN2DLP}' ground"), format!("'{NFNSOLVE}'")] {
            let run = shell(format!("{command} many.lp | head -c 1"));
            assert_eq!((run.code, &*run.err), (0, ""));
            shell(format!("{command} many.lp > /dev/full")).fails(2, "No space left");
        }
    }

    /// Runs `nfn2dlp` or `nfnsolve` with an output that nobody reads, and returns its exit code.
    fn unread(folder: &Folder, program: &str, arguments: &[&str]) -> Option<i32> {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = std::process::Command::new(program);
        command.current_dir(folder.path()).args(arguments);
        command.stdout(writer).output().unwrap().status.code()
    }

    #[test]
    fn a_closed_pipe_never_changes_a_verdict() {
        let folder = Folder::with(&[
            ("unsafe.lp", &"p(X) :- not q(X).\n".repeat(400)),
            ("ugly.lp", &"a:-b.\n".repeat(20_000)),
            ("one.lp", "{ a }.\n"),
            ("other.lp", "a.\n"),
            ("endless.lp", "n(0). n(X+1) :- n(X).\n"),
            (
                "hard.lp",
                "{ in(1..20,1..19) }. :- in(P,H), in(Q,H), P < Q. :~ P = 1..20, not in(P,_). [1,P]",
            ),
        ]);
        for (arguments, code) in [
            (&["check", "unsafe.lp"][..], 1),
            (&["check", "--format", "json", "unsafe.lp"], 1),
            (&["check", "other.lp"], 0),
            (&["fmt", "--check", "ugly.lp"], 1),
            (&["fmt", "--diff", "ugly.lp"], 1),
            (&["fmt", "--diff", "ugly.lp", "missing.lp"], 2),
            (&["verify", "one.lp", "--against", "other.lp"], 1),
            (&["verify", "one.lp"], 0),
            (&["ground", "--profile", "--max-atoms=9", "endless.lp"], 3),
            (&["--help"], 0),
        ] {
            let found = unread(&folder, NFN2DLP, arguments);
            assert_eq!(found, Some(code), "{arguments:?}");
        }
        for format in ["text", "json"] {
            let arguments = ["hard.lp", "--time-limit", "0.2", "--format", format];
            assert_eq!(unread(&folder, NFNSOLVE, &arguments), Some(3));
        }
    }

    #[test]
    fn help_into_a_full_disk_fails() {
        for call in [
            format!("'{NFN2DLP}' --help"),
            format!("'{NFN2DLP}' check -h"),
            format!("'{NFN2DLP}' --version"),
            format!("'{NFNSOLVE}' --help"),
            format!("'{NFNSOLVE}' --version"),
        ] {
            let script = format!("{call} > /dev/full");
            run_in(crate::support::root(), "sh", &["-c", &script], "").fails(2, "No space left");
        }
    }

    /// A limit on the size of files stands in for a disk that fills up while the file is written.
    #[test]
    fn a_failed_write_leaves_the_old_file() {
        let unformatted = "a:-b.".repeat(1000);
        let folder = Folder::with(&[("a.lp", &unformatted)]);
        run_in(
            folder.path(),
            "bash",
            &[
                "-c",
                &format!("trap '' XFSZ; ulimit -f 2; '{NFN2DLP}' fmt a.lp"),
            ],
            "",
        )
        .fails(2, "cannot write a.lp");
        assert_eq!(folder.read("a.lp"), unformatted);
        assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn a_rewritten_file_keeps_its_links_and_permissions() {
        let folder = Folder::with(&[("real.lp", "a:-b.")]);
        let script = format!(
            "chmod 640 real.lp; ln -s real.lp link.lp; '{NFN2DLP}' fmt link.lp; stat -c '%a %F' real.lp link.lp"
        );
        assert_eq!(
            run_in(folder.path(), "bash", &["-c", &script], "").ok(),
            "640 regular file\n777 symbolic link\n"
        );
        assert_eq!(folder.read("real.lp"), "a :- b.\n");
    }
}
