//! Source files, places in them, and the messages that point at those places.

mod diagnostic;
mod dot;
mod encoding;
mod lists;
mod render;
mod sources;
mod span;

pub use diagnostic::{Diagnostic, Edit, Failure, Fault, Remedy, Severity};
pub use dot::dot_string;
pub use encoding::{BYTE_ORDER_MARK, Encoding, first_line_end, normalized};
pub use lists::{abridged, shortened};
pub use render::{cost_text, excerpt, place, render, render_short};
pub use sources::{SourceFile, Sources};
pub use span::{FileId, Span};
