//! Naming and reading files.

use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};

use crate::api::{Encoding, Error, Source};

/// The code of every error about a file.
pub const ERROR_CODE: &str = "io";
/// This much of a file is read first, to see whether it can be text.
const SAMPLE_BYTES: usize = 4096;
/// Not even UTF-16 text holds as many zero bytes in a row.
const BINARY_RUN: [u8; 4] = [0; 4];

pub fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

pub fn name_of(path: &Path) -> String {
    if is_standard_input(path) {
        "<stdin>".to_owned()
    } else {
        path.display().to_string()
    }
}

/// The absolute path, without links if the file exists.
pub fn real_path(path: &Path) -> PathBuf {
    path.canonicalize()
        .or_else(|_| std::path::absolute(path))
        .unwrap_or_else(|_| path.to_owned())
}

/// A `file:` URI for an absolute path, and a relative one for any other.
pub fn uri(path: &Path) -> String {
    const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC
        .remove(b'/')
        .remove(b'-')
        .remove(b'.')
        .remove(b'_')
        .remove(b'~');
    let mut encoded = percent_encode(path.as_os_str().as_encoded_bytes(), ESCAPED).to_string();
    if cfg!(windows) {
        encoded = encoded.replace("%5C", "/");
    }
    match path.has_root() {
        true => format!("file:///{}", encoded.trim_start_matches('/')),
        false => encoded,
    }
}

/// No path means standard input.
pub fn or_standard_input(paths: &[PathBuf]) -> Vec<PathBuf> {
    if paths.is_empty() {
        vec!["-".into()]
    } else {
        paths.to_vec()
    }
}

pub fn io_error(action: &str, path: &Path, reason: impl std::fmt::Display) -> Error {
    Error::call(
        ERROR_CODE,
        format!("cannot {action} {}: {reason}", name_of(path)),
    )
}

pub fn read(path: &Path) -> Result<(String, Encoding), Error> {
    if path.is_dir() {
        return Err(io_error("read", path, "it is a folder")
            .with_help("name the files in it; only `check` and `fmt` take folders"));
    }
    let bytes = if is_standard_input(path) {
        read_all(io::stdin().lock(), 0)
    } else {
        fs::File::open(path).and_then(|file| read_all(&file, file.metadata()?.len()))
    };
    Encoding::decode(bytes.map_err(|error| io_error("read", path, error))?)
        .map_err(|reason| io_error("read", path, reason))
}

/// Stops early where the start already shows that this is no text, so that an endless device is refused.
fn read_all(mut input: impl Read, size: u64) -> io::Result<Vec<u8>> {
    let most = Source::MAX_BYTES as u64;
    let mut bytes = Vec::new();
    input
        .by_ref()
        .take(SAMPLE_BYTES as u64)
        .read_to_end(&mut bytes)?;
    let is_binary = bytes.windows(BINARY_RUN.len()).any(|run| run == BINARY_RUN);
    if bytes.len() < SAMPLE_BYTES || is_binary {
        return Ok(bytes);
    }
    if size <= most {
        bytes.try_reserve_exact(size as usize)?;
        input.take(most).read_to_end(&mut bytes)?;
    }
    if size.max(bytes.len() as u64) > most {
        return Err(io::Error::other("it passes the limit of 2 GiB"));
    }
    Ok(bytes)
}

/// Whether the two paths lead to one file, by whatever links.
#[cfg(unix)]
pub fn is_same(one: &Path, other: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    let identity = |path| fs::metadata(path).ok().map(|file| (file.dev(), file.ino()));
    identity(one).is_some_and(|found| Some(found) == identity(other))
}

#[cfg(not(unix))]
pub fn is_same(one: &Path, other: &Path) -> bool {
    one.canonicalize()
        .is_ok_and(|found| other.canonicalize().is_ok_and(|other| found == other))
}
