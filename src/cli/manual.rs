//! The man pages, made from the argument parsers. `UPDATE=1 cargo test` writes them anew.

use clap::CommandFactory;
use clap_mangen::Man;

use super::arguments::{Nfn2dlp, Nfnsolve};

/// The day of the last change that matters to a reader.
const DATE: &str = "2026-12-24";
/// mandoc warns of lines that pass 80 bytes.
const MAX_LINE_LENGTH: usize = 76;

fn section(render: impl FnOnce(&mut dyn std::io::Write) -> std::io::Result<()>) -> Vec<String> {
    let mut bytes = Vec::new();
    render(&mut bytes).unwrap();
    let text = String::from_utf8(bytes).unwrap();
    text.lines()
        .filter(|line| !line.starts_with(".ie ") && !line.starts_with(".el "))
        .map(|line| line.trim_end().replace("\\*(Aq", "\\(aq"))
        .collect()
}

/// The examples and exit codes under the options, each under a heading of the given level.
fn epilogue(command: &clap::Command, heading: fn(&str) -> String) -> Vec<String> {
    let text = command
        .get_after_help()
        .map(ToString::to_string)
        .unwrap_or_default();
    let block = |block: &str| {
        let (title, lines) = block.split_once(":\n").unwrap();
        format!(
            "{}\n.nf\n{}\n.fi",
            heading(title),
            lines
                .lines()
                .map(|line| line.trim().replace('-', "\\-").replace('\'', "\\(aq"))
                .collect::<Vec<_>>()
                .join("\n")
        )
    };
    text.split("\n\n")
        .filter(|text| !text.is_empty())
        .map(block)
        .collect()
}

fn page(mut command: clap::Command, see_also: &str) -> String {
    command.build();
    let man = Man::new(command.clone());
    let name = command.get_name();
    let mut lines = vec![format!(
        ".TH {} 1 {DATE} \"nfn2dlp {}\"",
        name.to_uppercase(),
        env!("CARGO_PKG_VERSION")
    )];
    lines.extend(section(|out| man.render_name_section(out)));
    lines.extend(section(|out| man.render_synopsis_section(out)));
    lines.extend(section(|out| man.render_description_section(out)));
    lines.extend(section(|out| man.render_options_section(out)));
    for subcommand in command.get_subcommands() {
        lines.push(format!(
            ".SH \"{} {}\"",
            name.to_uppercase(),
            subcommand.get_name().to_uppercase()
        ));
        lines.extend(subcommand.get_about().map(|about| format!("{about}.")));
        lines.extend(
            section(|out| Man::new(subcommand.clone()).render_options_section(out))
                .into_iter()
                .skip(1),
        );
        lines.extend(epilogue(subcommand, |title| format!(".PP\n{title}:")));
    }
    lines.extend(epilogue(&command, |title| {
        format!(".SH \"{}\"", title.to_uppercase())
    }));
    lines.push(format!(".SH \"SEE ALSO\"\n.BR {see_also} (1)\n"));
    // mandoc takes offence at a break next to another, and at long lines.
    lines.retain(|line| !line.is_empty());
    lines.dedup_by(|second, first| first == ".br" && second == ".br");
    let text = lines
        .iter()
        .map(|line| wrapped(line))
        .collect::<Vec<_>>()
        .join("\n");
    text.replace(".br\n.RS", ".RS")
        .replace("\\fR\n.br\n\\fIPossible", "\\fR\n\\fIPossible")
}

fn wrapped(line: &str) -> String {
    if line.starts_with('.') {
        return line.to_owned();
    }
    let (mut text, mut column) = (String::new(), 0);
    for word in line.split_whitespace() {
        let breaks = column + word.len() > MAX_LINE_LENGTH && !word.starts_with(['.', '\'']);
        if column > 0 {
            text.push(if breaks && !line.starts_with("\\fB") {
                '\n'
            } else {
                ' '
            });
        }
        column = if breaks {
            word.len()
        } else {
            column + word.len() + 1
        };
        text.push_str(word);
    }
    text
}

#[test]
fn the_generated_pages_are_current() {
    let pages = [
        ("man/nfn2dlp.1", page(Nfn2dlp::command(), "nfnsolve")),
        ("man/nfnsolve.1", page(Nfnsolve::command(), "nfn2dlp")),
        ("docs/lints.md", crate::api::lint_reference()),
    ];
    for (name, text) in pages {
        let path = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(name);
        if std::env::var_os("UPDATE").is_some() {
            std::fs::write(&path, &text).unwrap();
        }
        assert!(
            std::fs::read_to_string(path).unwrap() == text,
            "{name} is out of date: run `UPDATE=1 cargo test`"
        );
    }
}
