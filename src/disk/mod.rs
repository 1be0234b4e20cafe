//! Programs and configurations on disk, as the command line and the language server both read them.

mod config;
mod extensions;
pub mod files;
pub mod folders;
mod loader;
mod style;

pub use config::Configs;
pub use extensions::is_data;
pub use loader::{Language, Loader};
