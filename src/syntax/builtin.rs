//! The language's own relations, predicates and aggregate functions, with their spellings.

use super::ListBuiltin;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl Relation {
    pub fn from_symbol(symbol: &str) -> Option<Relation> {
        Some(match symbol {
            "=" | "==" => Self::Equal,
            "!=" | "<>" => Self::NotEqual,
            "<" => Self::Less,
            "<=" => Self::LessOrEqual,
            ">" => Self::Greater,
            ">=" => Self::GreaterOrEqual,
            _ => return None,
        })
    }

    pub fn symbol(self) -> &'static str {
        match self {
            Self::Equal => "=",
            Self::NotEqual => "!=",
            Self::Less => "<",
            Self::LessOrEqual => "<=",
            Self::Greater => ">",
            Self::GreaterOrEqual => ">=",
        }
    }

    /// `=` or `!=`, which do not look at the order of terms.
    pub fn is_equality(self) -> bool {
        matches!(self, Self::Equal | Self::NotEqual)
    }

    /// The relation that holds exactly when this one does not.
    pub fn opposite(self) -> Relation {
        match self {
            Self::Equal => Self::NotEqual,
            Self::NotEqual => Self::Equal,
            Self::Less => Self::GreaterOrEqual,
            Self::LessOrEqual => Self::Greater,
            Self::Greater => Self::LessOrEqual,
            Self::GreaterOrEqual => Self::Less,
        }
    }

    /// The same relation with its sides swapped.
    pub fn mirrored(self) -> Relation {
        match self {
            Self::Less => Self::Greater,
            Self::LessOrEqual => Self::GreaterOrEqual,
            Self::Greater => Self::Less,
            Self::GreaterOrEqual => Self::LessOrEqual,
            symmetric => symmetric,
        }
    }

    pub fn holds(self, order: std::cmp::Ordering) -> bool {
        match self {
            Self::Equal => order.is_eq(),
            Self::NotEqual => order.is_ne(),
            Self::Less => order.is_lt(),
            Self::LessOrEqual => order.is_le(),
            Self::Greater => order.is_gt(),
            Self::GreaterOrEqual => order.is_ge(),
        }
    }
}

/// The integer predicates of classic DLV, and its list predicates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Builtin {
    Int,
    Succ,
    Prec,
    Mod,
    AbsDiff,
    List(&'static ListBuiltin),
}

impl Builtin {
    pub fn named(keyword: &str) -> Option<Builtin> {
        let on_integers = [Self::Int, Self::Succ, Self::Prec, Self::Mod, Self::AbsDiff];
        let mut all = on_integers
            .into_iter()
            .chain(ListBuiltin::ALL.iter().map(Self::List));
        all.find(|builtin| builtin.keyword() == keyword)
    }

    pub fn keyword(self) -> &'static str {
        match self {
            Self::Int => "#int",
            Self::Succ => "#succ",
            Self::Prec => "#prec",
            Self::Mod => "#mod",
            Self::AbsDiff => "#absdiff",
            Self::List(builtin) => builtin.keyword,
        }
    }

    /// The usual number of arguments, if `given` will not do.
    pub fn other_arity(self, given: usize) -> Option<usize> {
        let arity = match self {
            Self::Int if given == 3 => 3,
            Self::Int => 1,
            Self::Succ | Self::Prec => 2,
            Self::Mod | Self::AbsDiff => 3,
            Self::List(builtin) => builtin.arity().unwrap_or(given.max(1)),
        };
        (arity != given).then_some(arity)
    }

    /// The arguments that must have values, and those that get them.
    pub fn split<T: Clone>(self, arguments: &[T]) -> (Vec<T>, Vec<T>) {
        let (mut inputs, mut outputs) = (Vec::new(), Vec::new());
        for (place, argument) in arguments.iter().enumerate() {
            let is_input = match self {
                Self::List(builtin) => builtin.is_input(place, arguments.len()),
                // One with three arguments computes the last. The others list theirs.
                _ => arguments.len() == 3 && place < 2,
            };
            if is_input { &mut inputs } else { &mut outputs }.push(argument.clone());
        }
        (inputs, outputs)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum AggregateFunction {
    Count,
    Sum,
    SumPlus,
    Min,
    Max,
    Times,
}

impl AggregateFunction {
    pub const ALL: [AggregateFunction; 6] = [
        Self::Count,
        Self::Sum,
        Self::SumPlus,
        Self::Min,
        Self::Max,
        Self::Times,
    ];

    pub fn keyword(self) -> &'static str {
        match self {
            Self::Count => "#count",
            Self::Sum => "#sum",
            Self::SumPlus => "#sum+",
            Self::Min => "#min",
            Self::Max => "#max",
            Self::Times => "#times",
        }
    }
}
