//! The programs that `check` and `fmt` find under the paths that they are given.

use std::path::{Path, PathBuf};

use super::config::Configs;
use super::{extensions, files};
use crate::api::{Diagnostic, Error};

#[derive(Default)]
pub struct Found {
    pub programs: Vec<PathBuf>,
    /// What could not be listed.
    pub errors: Vec<Error>,
    /// One for each folder without a program.
    pub warnings: Vec<Diagnostic>,
}

/// Whether a folder's `.ilp` files count.
#[derive(Clone, Copy, PartialEq)]
pub enum StepFiles {
    Read,
    /// For a command that would rewrite them, though nobody has said that they are ours.
    PassedOver,
}

/// The files named, and the programs in the folders named, in order, unless a configuration excludes them.
pub fn programs_in(paths: &[PathBuf], steps: StepFiles, configs: &Configs) -> Result<Found, Error> {
    let mut found = Found::default();
    for path in files::or_standard_input(paths) {
        if !path.is_dir() {
            found.add(path, configs)?;
            continue;
        }
        let count_before = found.programs.len();
        for entry in walk(&path).build() {
            match entry.map(ignore::DirEntry::into_path) {
                Ok(file) if file.is_file() && is_program(&file, steps, configs)? => {
                    found.add(file.strip_prefix(".").unwrap_or(&file).to_owned(), configs)?;
                }
                Ok(_) => {}
                Err(error) if error.io_error().is_some() => {
                    found.errors.push(files::io_error("read", &path, error))
                }
                // Git too passes over a pattern that it cannot read.
                Err(_) => {}
            }
        }
        if found.programs.len() == count_before {
            found.warnings.push(no_files(&path));
        }
    }
    Ok(found)
}

/// As [`programs_in`] for one folder, but it passes over all that fails, and ends soon in a vast one.
pub fn programs_near(folder: &Path, depth: Option<usize>, configs: &Configs) -> Vec<PathBuf> {
    const MAX_ENTRIES: usize = 20_000;
    let entries = walk(folder).max_depth(depth).build().take(MAX_ENTRIES);
    let mut found = Found::default();
    for file in entries.flatten().map(ignore::DirEntry::into_path) {
        if file.is_file() && is_program(&file, StepFiles::Read, configs).unwrap_or(false) {
            let _ = found.add(file, configs);
        }
    }
    found.programs
}

impl Found {
    fn add(&mut self, file: PathBuf, configs: &Configs) -> Result<(), Error> {
        if !configs.of(&file)?.excludes(&file) {
            self.programs.push(file);
        }
        Ok(())
    }
}

fn is_program(file: &Path, steps: StepFiles, configs: &Configs) -> Result<bool, Error> {
    Ok(extensions::is_program(file)
        || configs.dialect_of(file)?.is_some()
        || steps == StepFiles::Read && has_steps(file))
}

/// Other languages use `.ilp` too, so such a file counts if it has a directive or a rule.
fn has_steps(file: &Path) -> bool {
    let is_ours = |bytes: Vec<u8>| {
        ["#program", "#include", "#show", ":-"]
            .iter()
            .any(|mark| memchr::memmem::find(&bytes, mark.as_bytes()).is_some())
    };
    extensions::is_for_steps(file) && std::fs::read(file).is_ok_and(is_ours)
}

/// Passes over what is hidden or ignored. The user's global patterns would make the result differ between machines.
fn walk(folder: &Path) -> ignore::WalkBuilder {
    let real = folder.canonicalize().unwrap_or_default();
    let is_in_repository = real.ancestors().any(|above| above.join(".git").exists());
    let mut walk = ignore::WalkBuilder::new(folder);
    walk.git_global(false)
        .require_git(is_in_repository)
        .sort_by_file_name(Ord::cmp);
    walk
}

fn no_files(folder: &Path) -> Diagnostic {
    let message = format!("found no program in {}", folder.display());
    let extensions = extensions::IN_FOLDERS
        .map(|extension| format!(".{extension}"))
        .join(", ");
    let help = vec![
        format!(
            "the extensions are {extensions}; hidden, ignored and excluded files are passed over"
        ),
        "name other files one by one, or add their pattern to `[dialects]` in nfn2dlp.toml"
            .to_owned(),
    ];
    Diagnostic::warning("no-files", message, help)
}
