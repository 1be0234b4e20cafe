//! Between the protocol's names of files and paths.

use std::path::{Path, PathBuf};

use lsp_types::Uri;
use percent_encoding::percent_decode_str;

use crate::disk::files;

/// `None` for a text that is no file.
pub fn path_of(uri: &Uri) -> Option<PathBuf> {
    let rest = uri.as_str().strip_prefix("file:")?;
    let encoded = rest
        .strip_prefix("//localhost")
        .or(rest.strip_prefix("//"))
        .unwrap_or(rest);
    let path = percent_decode_str(encoded).decode_utf8_lossy();
    // A drive letter has a slash before it.
    Some(if cfg!(windows) {
        path.trim_start_matches('/').into()
    } else {
        path.into_owned().into()
    })
}

/// `path` is absolute.
pub fn uri_of(path: &Path) -> Uri {
    files::uri(path)
        .parse()
        .expect("every byte that needs it is encoded")
}
