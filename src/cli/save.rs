//! Saves a file as an editor would: whole or not at all, with its links, owner and permissions.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::api::Error;
use crate::disk::files::io_error;

/// As many as the kernel follows.
const MAX_LINKS: usize = 40;

pub fn save(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    write(path, bytes).map_err(|error| io_error("write", path, error))
}

fn write(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let links = links_from(path);
    let target = &links[links.len() - 1];
    let existing = match fs::metadata(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            return swap_in(temporary_beside(target)?, target, bytes);
        }
        found => found?,
    };
    if !existing.is_file() || links.iter().any(|link| is_descriptor(link)) {
        return OpenOptions::new().append(true).open(path)?.write_all(bytes);
    }
    if existing.permissions().readonly() {
        return Err(io::Error::other("it is read-only"));
    }
    match successor(target, &existing) {
        Ok(Some(temporary)) => swap_in(temporary, target, bytes),
        Ok(None) => overwrite(target, bytes),
        Err(error) if error.kind() == io::ErrorKind::PermissionDenied => overwrite(target, bytes),
        Err(error) => Err(error),
    }
}

/// The path, and each path that its symbolic links lead to. The last need not exist.
fn links_from(path: &Path) -> Vec<PathBuf> {
    let mut links = vec![path.to_owned()];
    let mut latest = path.to_owned();
    while links.len() <= MAX_LINKS
        && let Ok(next) = fs::read_link(&latest)
    {
        latest = folder_of(&latest).join(next);
        links.push(latest.clone());
    }
    links
}

/// Whether it names a file that the caller has opened, perhaps for appending.
fn is_descriptor(path: &Path) -> bool {
    let folder = folder_of(path).canonicalize().unwrap_or_default();
    folder.ends_with("fd") && (folder.starts_with("/proc") || folder == Path::new("/dev/fd"))
}

fn folder_of(file: &Path) -> &Path {
    let folder = file
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty());
    folder.unwrap_or(Path::new("."))
}

fn temporary_beside(file: &Path) -> io::Result<NamedTempFile> {
    tempfile::Builder::new()
        .prefix(".nfn2dlp")
        .make_in(folder_of(file), |name| File::create_new(name))
}

/// An empty file that can take the place of `file`. `None` if that would cut it off from its other names.
fn successor(file: &Path, existing: &Metadata) -> io::Result<Option<NamedTempFile>> {
    #[cfg(unix)]
    use std::os::unix::fs::{MetadataExt, fchown};

    #[cfg(unix)]
    if existing.nlink() > 1 {
        return Ok(None);
    }
    let temporary = temporary_beside(file)?;
    #[cfg(unix)]
    fchown(
        temporary.as_file(),
        Some(existing.uid()),
        Some(existing.gid()),
    )?;
    temporary
        .as_file()
        .set_permissions(existing.permissions())?;
    Ok(Some(temporary))
}

fn swap_in(mut temporary: NamedTempFile, file: &Path, bytes: &[u8]) -> io::Result<()> {
    temporary.write_all(bytes)?;
    temporary.as_file().sync_all()?;
    temporary
        .persist(file)
        .map(drop)
        .map_err(|error| error.error)
}

/// Writes into the file itself. A copy of the old content lasts until the new one is on disk.
fn overwrite(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut file = OpenOptions::new().write(true).open(path)?;
    let old = fs::read(path)?;
    let mut backup = temporary_beside(path).or_else(|_| NamedTempFile::new())?;
    backup.write_all(&old)?;
    backup.as_file().sync_all()?;
    let Err(error) = fill(&mut file, bytes) else {
        return Ok(());
    };
    if fill(&mut file, &old).is_ok() {
        return Err(error);
    }
    let (_, kept) = backup.keep()?;
    Err(io::Error::other(format!(
        "{error}; its old content is in {}",
        kept.display()
    )))
}

fn fill(file: &mut File, bytes: &[u8]) -> io::Result<()> {
    file.seek(SeekFrom::Start(0))?;
    file.write_all(bytes)?;
    file.set_len(bytes.len() as u64)?;
    file.sync_all()
}
