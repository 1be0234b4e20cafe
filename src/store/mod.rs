//! What every evaluation is made of: interned terms, relations, ground rules and limits.

mod cancellation;
mod expression;
mod limits;
mod literal;
mod lookup;
mod names;
mod prefetch;
mod presence;
mod profile;
mod program;
mod relation;
mod sum;
mod value;
mod values;

mod write;

pub use cancellation::{Cancellation, Cancelled};
pub use expression::{Expression, Operation, Pattern};
pub use limits::{Limits, Meter, Progress, StepResult, Stop};
pub use literal::{Lit, Truth};
pub use prefetch::{MIN_ITEMS_TO_PREFETCH, PREFETCH_BATCH, Prefetch};
pub use profile::{CostTable, StatementCost};
pub use program::{CostLevel, GroundProgram, GroundRule, RuleKind};
pub use relation::Rows;
pub use sum::{Sum, Tally, Weighted, merge_terms};
pub use value::Value;
pub use values::{CONS, NIL, Shape, TermClass, Values};
