//! Diffs that `patch` can apply, so they hold the file's own bytes.

use std::path::Path;
use std::time::Duration;

use crate::api::Encoding;
use crate::disk::files;

/// After this long a diff is still right, but may not be the shortest.
const TIMEOUT: Duration = Duration::from_secs(2);

/// From the file at `path`, which was decoded to `old`, to `new` in the same encoding.
pub fn diff(path: &Path, old: &str, new: &str, encoding: Encoding) -> Vec<u8> {
    let name = files::name_of(path);
    // No tool patches UTF-16, and a reader is better served by plain text.
    if encoding.is_utf16() {
        return unified(&name, old.as_bytes(), new.as_bytes());
    }
    // Decoding has made all line ends alike, which those of the file need not be.
    let is_on_disk = !files::is_standard_input(path) && path.is_file();
    let saved = is_on_disk.then(|| std::fs::read(path).ok()).flatten();
    unified(
        &name,
        &saved.unwrap_or_else(|| encoding.encode(old)),
        &encoding.encode(new),
    )
}

fn unified(name: &str, old: &[u8], new: &[u8]) -> Vec<u8> {
    let lines =
        |bytes| -> Vec<&[u8]> { <[u8]>::split_inclusive(bytes, |&byte| byte == b'\n').collect() };
    let (old, new) = (lines(old), lines(new));
    let diff = similar::TextDiff::configure()
        .timeout(TIMEOUT)
        .diff_slices(&old, &new);
    // `patch` reads a name up to its first space, unless a tab ends it.
    let end = if name.contains(' ') { "\t" } else { "" };
    let mut out = format!("--- {name}{end}\n+++ {name}{end}\n").into_bytes();
    for hunk in diff.unified_diff().iter_hunks() {
        out.extend(format!("{}\n", hunk.header()).bytes());
        for change in hunk.iter_changes() {
            out.extend(change.tag().to_string().bytes());
            out.extend(change.value());
            if !change.value().ends_with(b"\n") {
                out.extend(b"\n\\ No newline at end of file\n");
            }
        }
    }
    out
}
