//! Puts the facts of a program into its database.

use super::database::Database;
use crate::plain::{Predicate, Program};
use crate::store::{Limits, PREFETCH_BATCH, Shape, Stop, Value};
use crate::syntax::{FactPart, Facts};
use crate::text::{Diagnostic, Span};

impl Database {
    pub fn with_facts<R>(
        program: &Program<R>,
        simplifies: bool,
        limits: &Limits,
    ) -> Result<Database, Diagnostic> {
        let database = Database::new(program, simplifies, limits);
        let mut loader = FactLoader {
            database,
            table: 0,
            cells: Vec::new(),
            stop: None,
        };
        for facts in program.facts() {
            loader
                .load(facts)
                .map_err(|(stop, span)| stop.at(span, limits))?;
        }
        Ok(loader.database)
    }
}

struct FactLoader {
    database: Database,
    /// That of the latest fact, which the next fact nearly always shares.
    table: u32,
    /// The terms of the fact that is being built.
    cells: Vec<Value>,
    /// Why a term of the fact that is being built has no value.
    stop: Option<Stop>,
}

type Loaded = Result<(), (Stop, Span)>;

impl FactLoader {
    fn load(&mut self, facts: &Facts) -> Loaded {
        for (predicate, count) in facts.counts() {
            let table = self.database.table_of(predicate);
            self.database.table_mut(table).rows.reserve(count);
        }
        let (mut batch, mut loaded) = (Vec::new(), Ok(()));
        facts.each_part(|part| {
            batch.push(part);
            if batch.len() >= PREFETCH_BATCH && matches!(part, FactPart::Fact { .. }) {
                loaded = loaded.and_then(|()| self.load_batch(&batch));
                batch.clear();
            }
        });
        loaded.and_then(|()| self.load_batch(&batch))
    }

    fn load_batch(&mut self, parts: &[FactPart]) -> Loaded {
        self.database
            .values
            .prefetch_names(parts.iter().filter_map(|part| match *part {
                FactPart::String(name) | FactPart::Function { name, .. } => Some(name),
                _ => None,
            }));
        for &part in parts {
            self.build(part)?;
        }
        Ok(())
    }

    #[inline]
    fn build(&mut self, part: FactPart) -> Loaded {
        let values = &mut self.database.values;
        let value = match part {
            FactPart::Integer(number) => values.integer(number.into()),
            FactPart::String(content) => {
                let content = values.symbol(content);
                values.intern(Shape::String(content), &[])
            }
            FactPart::Function { name, arity } => {
                let name = values.symbol(name);
                values.intern(
                    Shape::Function(name),
                    self.cells.drain(self.cells.len() - arity..).as_slice(),
                )
            }
            FactPart::Fact {
                negated,
                name,
                arity,
                span,
            } => {
                let latest = self.database.tables.get_index(self.table as usize);
                if !latest.is_some_and(|(predicate, _)| predicate.is(negated, name, arity)) {
                    self.table = self.database.table_of(&Predicate {
                        name: name.into(),
                        arity,
                        negated,
                    });
                }
                if let Some(stop) = self.stop {
                    return Err((stop, span));
                }
                let added = self
                    .database
                    .add_normal_rule(self.table, &self.cells, &[], false);
                self.cells.clear();
                return added.map_err(|stop| (stop, span));
            }
        };
        self.stop = self.stop.or(value.err());
        self.cells.push(value.unwrap_or(Value::ZERO));
        Ok(())
    }
}
