//! Programs and configurations on disk, as the command line and the language server both read them.

mod config;
pub mod extensions;
pub mod files;
pub mod folders;
mod loader;
mod style;

pub use config::Configs;
pub use loader::{Language, Loader};
