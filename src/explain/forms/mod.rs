//! An explanation as text, as JSON and as a graph.

mod dot;
#[cfg(feature = "json")]
mod json;
mod outline;
mod summary;
mod text;

pub use dot::dot;
#[cfg(feature = "json")]
pub use json::json;
pub use outline::ExplanationPage;
pub use text::text;
