//! Charges the grounder's work to the statements of the source, if a profile is wanted.

use std::time::Instant;

use super::database::Database;
use crate::store::StatementCost;
use crate::text::Span;

/// The counts before some work.
pub struct Start(Option<(Instant, usize, usize)>);

fn rule_count(database: &Database) -> usize {
    database.program.rule_count() as usize + database.unstored_rules
}

impl Start {
    #[inline]
    pub fn now(database: &Database) -> Start {
        let meter = &database.values.meter;
        Start(
            meter
                .limits
                .profile
                .as_ref()
                .map(|_| (Instant::now(), rule_count(database), meter.work())),
        )
    }

    #[inline]
    pub fn charge(self, statement: Span, database: &Database) {
        let meter = &database.values.meter;
        if let (Some((time, rules, steps)), Some(profile)) = (self.0, &meter.limits.profile) {
            profile.add(
                statement,
                StatementCost {
                    rules: rule_count(database) - rules,
                    steps: meter.work() - steps,
                    time: time.elapsed(),
                },
            );
        }
    }
}
