//! A set of values that is large enough: a range of numbers, and some or all other terms.

use std::fmt;

use indexmap::IndexSet;

use crate::plain::{BinaryOperator, Relation, Term};

/// With more constants and strings than this, any symbol is taken to be possible.
const MAX_LISTED: usize = 32;

#[derive(Clone, Debug, PartialEq)]
pub struct Domain {
    /// The least and the greatest.
    pub numbers: Option<(i32, i32)>,
    /// Constants, strings, `#inf` and `#sup`. `None` stands for all terms that are no numbers.
    pub symbols: Option<IndexSet<Term>>,
}

impl Domain {
    pub const ANY: Domain = Domain {
        numbers: Some((i32::MIN, i32::MAX)),
        symbols: None,
    };
    pub const ANY_SYMBOL: Domain = Domain {
        numbers: None,
        symbols: None,
    };

    pub fn empty() -> Domain {
        Domain {
            numbers: None,
            symbols: Some(IndexSet::new()),
        }
    }

    pub fn of_symbol(symbol: Term) -> Domain {
        Domain {
            numbers: None,
            symbols: Some([symbol].into()),
        }
    }

    /// Where an end does not fit 32 bits, the arithmetic may have wrapped round to any number.
    pub fn between(least: i64, greatest: i64) -> Domain {
        let numbers = match (i32::try_from(least), i32::try_from(greatest)) {
            _ if least > greatest => None,
            (Ok(least), Ok(greatest)) => Some((least, greatest)),
            _ => Domain::ANY.numbers,
        };
        Domain {
            numbers,
            ..Domain::empty()
        }
    }

    pub fn has_symbols(&self) -> bool {
        self.symbols
            .as_ref()
            .is_none_or(|listed| !listed.is_empty())
    }

    pub fn is_empty(&self) -> bool {
        self.numbers.is_none() && !self.has_symbols()
    }

    /// Both have values, but none in common.
    pub fn clashes_with(&self, other: &Domain) -> bool {
        let mut common = self.clone();
        common.keep_common(other);
        common.is_empty() && !self.is_empty() && !other.is_empty()
    }

    pub fn add(&mut self, other: Domain) {
        self.numbers = match (self.numbers, other.numbers) {
            (Some(own), Some(other)) => Some((own.0.min(other.0), own.1.max(other.1))),
            (own, other) => own.or(other),
        };
        match (&mut self.symbols, other.symbols) {
            (Some(own), Some(other)) => own.extend(other),
            _ => self.symbols = None,
        }
        self.symbols.take_if(|listed| listed.len() > MAX_LISTED);
    }

    pub fn keep_common(&mut self, other: &Domain) {
        let pair = self.numbers.zip(other.numbers);
        let common = pair.map(|(own, other)| (own.0.max(other.0), own.1.min(other.1)));
        self.numbers = common.filter(|(least, greatest)| least <= greatest);
        match (&mut self.symbols, &other.symbols) {
            (Some(own), Some(other)) => own.retain(|symbol| other.contains(symbol)),
            (None, other) => self.symbols = other.clone(),
            (Some(_), None) => {}
        }
    }

    /// Moves each end that lies beyond that of `before` as far as it can go, so that a recursion comes to rest.
    pub fn widen_from(&mut self, before: &Domain) {
        if let (Some((least, greatest)), Some(old)) = (&mut self.numbers, before.numbers) {
            *least = if *least < old.0 { i32::MIN } else { *least };
            *greatest = if *greatest > old.1 {
                i32::MAX
            } else {
                *greatest
            };
        }
    }

    /// The values `v` for which `v relation w` can hold with some `w` of this domain.
    pub fn related_by(&self, relation: Relation) -> Domain {
        let (least, greatest) = match self.numbers {
            _ if relation == Relation::Equal => return self.clone(),
            Some((least, greatest)) if !self.has_symbols() => {
                (i64::from(least), i64::from(greatest))
            }
            _ => return Domain::ANY,
        };
        // Of all symbols, only `#inf` is less than a number.
        let up_to = |end| Domain {
            symbols: Some([Term::Infimum].into()),
            ..Domain::between(i32::MIN.into(), end)
        };
        let from = |end| Domain {
            symbols: None,
            ..Domain::between(end, i32::MAX.into())
        };
        match relation {
            Relation::Less => up_to(greatest - 1),
            Relation::LessOrEqual => up_to(greatest),
            Relation::Greater => from(least + 1),
            Relation::GreaterOrEqual => from(least),
            Relation::Equal | Relation::NotEqual => Domain::ANY,
        }
    }

    pub fn combined(&self, operator: BinaryOperator, right: &Domain) -> Domain {
        let (Some(left), Some(right)) = (self.numbers, right.numbers) else {
            return Domain::empty();
        };
        let [a, b, c, d] = [left.0, left.1, right.0, right.1].map(i64::from);
        match operator {
            BinaryOperator::Range => Domain::between(a, d),
            BinaryOperator::Add => Domain::between(a + c, b + d),
            BinaryOperator::Subtract => Domain::between(a - d, b - c),
            BinaryOperator::Multiply => {
                let mut corners = [a * c, a * d, b * c, b * d];
                corners.sort_unstable();
                Domain::between(corners[0], corners[3])
            }
            _ => Domain::between(i64::MIN, i64::MAX),
        }
    }
}

impl fmt::Display for Domain {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if *self == Domain::ANY {
            return f.write_str("any term");
        }
        let mut parts = Vec::from_iter(self.numbers.map(|numbers| match numbers {
            (i32::MIN, i32::MAX) => "any number".to_owned(),
            (i32::MIN, greatest) => format!("numbers up to {greatest}"),
            (least, i32::MAX) => format!("numbers from {least}"),
            (least, greatest) if least == greatest => least.to_string(),
            (least, greatest) => format!("{least}..{greatest}"),
        }));
        match &self.symbols {
            Some(listed) => parts.extend(listed.iter().map(Term::to_string)),
            None => parts.push("any symbol".to_owned()),
        }
        f.write_str(&if parts.is_empty() {
            "nothing".to_owned()
        } else {
            parts.join(", ")
        })
    }
}
