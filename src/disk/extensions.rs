//! What a file's extension says of it.

use std::path::Path;

use crate::api::Dialect;

/// `check` and `fmt` take the files in a folder that have one of these. Other languages use `.cl` and `.ilp` too.
pub const IN_FOLDERS: [&str; 7] = ["nfn", "lp", "dl", "dlv", "asp", "lp4", "clingo"];

fn extension(path: &Path) -> String {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_ascii_lowercase()
}

pub fn is_program(path: &Path) -> bool {
    IN_FOLDERS.contains(&extension(path).as_str())
}

pub fn is_for_steps(path: &Path) -> bool {
    extension(path) == "ilp"
}

pub fn is_json(path: &Path) -> bool {
    extension(path) == "json"
}

pub fn is_data(path: &Path) -> bool {
    matches!(extension(path).as_str(), "csv" | "tsv" | "json")
}

pub fn is_other_text(path: &Path) -> bool {
    is_data(path)
        || matches!(
            extension(path).as_str(),
            "txt" | "md" | "toml" | "py" | "log"
        )
}

pub fn is_workbook(path: &Path) -> bool {
    matches!(
        extension(path).as_str(),
        "xlsx" | "xlsm" | "xls" | "ods" | "numbers"
    )
}

/// The predicate that a table is named after. `Room.csv` and `ROOM.CSV` both give `room`.
pub fn predicate_of(path: &Path) -> String {
    let mut name = path
        .file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned();
    let end = if name.contains(char::is_lowercase) {
        1
    } else {
        name.len()
    };
    if let Some(start) = name.get_mut(..end) {
        start.make_ascii_lowercase();
    }
    name
}

/// `around` is the dialect of the program that the file belongs to.
pub fn dialect_of(path: &Path, around: Option<Dialect>) -> Dialect {
    match (extension(path).as_str(), around) {
        ("lp", _) => Dialect::Clingo,
        ("dl" | "dlv", _) => Dialect::Dlv,
        ("nfn", _) => Dialect::Nfn,
        ("asp", _) | ("lp4" | "clingo" | "cl" | "ilp", None | Some(Dialect::Nfn)) => Dialect::Mixed,
        _ => around.unwrap_or_default(),
    }
}

#[cfg(test)]
mod tests {
    use super::IN_FOLDERS;

    #[test]
    fn the_hooks_and_the_docs_list_the_same_extensions() {
        let pattern = format!("files: \\.({})$", IN_FOLDERS.join("|"));
        assert_eq!(
            include_str!("../../.pre-commit-hooks.yaml")
                .matches(&pattern)
                .count(),
            3
        );
        let list = IN_FOLDERS
            .map(|extension| format!("`.{extension}`"))
            .join(", ");
        assert!(
            include_str!("../../docs/check.md").contains(&format!("extensions {list}, and `.ilp`"))
        );
    }
}
