//! Runs the `console` blocks of the README and the docs. `UPDATE=1 cargo test` writes their output anew.

use std::path::Path;

use crate::support::*;

const OPENING: &str = "```console\n";

fn needs_clingo(block: &str) -> bool {
    block
        .lines()
        .any(|line| line.starts_with("$ ") && line.contains("| clingo "))
}

/// The block with what its commands print now.
fn replayed(block: &str) -> String {
    let clingo = if needs_clingo(block) {
        clingo_path()
    } else {
        ""
    };
    let functions = format!(
        "nfn2dlp() {{ '{NFN2DLP}' \"$@\"; }}; nfnsolve() {{ '{NFNSOLVE}' \"$@\"; }}; clingo() {{ command '{clingo}' \"$@\"; }}"
    );
    let replay = |command: &str| {
        let script = format!(
            "{functions}; exec 2>&1; {}",
            command.replace("cargo run -q --", "nfn2dlp")
        );
        let printed = run_in(root(), "sh", &["-c", &script], "").out;
        let lines: String = printed
            .trim_end()
            .lines()
            .flat_map(|line| [line.trim_end(), "\n"])
            .collect();
        format!("$ {command}\n{lines}")
    };
    block
        .lines()
        .filter_map(|line| line.strip_prefix("$ "))
        .map(replay)
        .collect()
}

fn pages() -> Vec<String> {
    [files_in("README.md", ".md"), files_in("docs", ".md")].concat()
}

fn check_blocks(with_clingo: bool) {
    let mut count = 0;
    for page in pages() {
        let text = read(&page);
        for rest in text.split(OPENING).skip(1) {
            let block = rest.split_once("```").unwrap().0;
            if needs_clingo(block) == with_clingo {
                count += 1;
                let now = replayed(block);
                if std::env::var_os("UPDATE").is_some() {
                    let fenced = |block: &str| format!("{OPENING}{block}```");
                    std::fs::write(&page, read(&page).replace(&fenced(block), &fenced(&now)))
                        .unwrap();
                } else {
                    assert_eq!(block, now, "in {page}");
                }
            }
        }
    }
    assert!(count > 0);
}

#[test]
fn the_commands_print_what_the_docs_show() {
    check_blocks(false);
}

#[test]
#[ignore = "needs clingo"]
fn so_do_the_commands_with_clingo() {
    check_blocks(true);
}

#[test]
fn links_lead_to_files() {
    for page in pages() {
        let text = read(&page);
        let prose: String = text.split('`').step_by(2).collect();
        for rest in prose.split("](").skip(1) {
            let target = rest.split([')', '#']).next().unwrap();
            assert!(
                Path::new(&page).with_file_name(target).exists(),
                "{page} links to {target}"
            );
        }
    }
}
