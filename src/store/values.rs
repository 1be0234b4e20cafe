//! Interned terms. Equal terms are one `Value`, so they compare and hash as a number.
//!
//! Nothing here recurses over a term, because data can make terms as deep as it likes.

use std::cmp::Ordering;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::limits::{Limits, Meter, Stop};
use super::lookup::Hashed;
use super::names::SymbolTable;
use super::value::{Symbol, Value};
use crate::syntax::ListNames;

/// Shared subterms let a small table stand for a term with more symbols than could ever be printed.
pub(super) const MAX_PRINTED_SYMBOLS: u32 = 50_000_000;
/// What a node and its share of the hash table cost beyond its arguments, in the meter's cells.
const NODE_CELLS: usize = size_of::<Node>() / size_of::<Value>() + 2;

/// The symbols of `[H|T]` and `[]`.
pub const CONS: Symbol = Symbol(0);
pub const NIL: Symbol = Symbol(1);

/// A term's outermost symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    Infimum,
    Integer(i32),
    String(Symbol),
    Function(Symbol),
    /// `-f(…)`
    Negated(Symbol),
    Supremum,
    /// Only a top-down evaluation has these.
    Variable(u32),
}

/// A term that is neither a small integer nor a constant.
struct Node {
    shape: Shape,
    /// The arguments end where those of the next node start.
    start: u32,
    /// The number of symbols when it is written out, or `u32::MAX` if there are more.
    size: u32,
    depth: u32,
    is_ground: bool,
}

/// The kinds of terms, in clingo's order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub enum TermClass {
    Infimum,
    Integer,
    Constant,
    NegatedConstant,
    String,
    Function,
    NegatedFunction,
    Supremum,
    Variable,
}

impl TermClass {
    pub fn of_function(is_negated: bool, arity: usize) -> TermClass {
        match (is_negated, arity) {
            (false, 0) => TermClass::Constant,
            (true, 0) => TermClass::NegatedConstant,
            (false, _) => TermClass::Function,
            (true, _) => TermClass::NegatedFunction,
        }
    }
}

pub struct Values {
    names: SymbolTable,
    nodes: Vec<Node>,
    arguments: Vec<Value>,
    lookup: Hashed,
    largest_size: u32,
    pub meter: Meter,
    /// Strings are written without escapes, as DLV does.
    pub raw_strings: bool,
    /// Lists are written as `[a,b]`, not as function terms.
    pub writes_lists: bool,
}

impl Values {
    pub fn new(lists: &ListNames, limits: &Limits) -> Self {
        let mut names = SymbolTable::new();
        assert_eq!(
            [names.symbol(&lists.cons), names.symbol(&lists.nil)],
            [CONS, NIL]
        );
        Values {
            names,
            nodes: Vec::new(),
            arguments: Vec::new(),
            lookup: Hashed::default(),
            largest_size: 1,
            meter: Meter::new(limits),
            raw_strings: false,
            writes_lists: true,
        }
    }

    #[inline]
    pub fn symbol(&mut self, name: &str) -> Symbol {
        self.names.symbol(name)
    }

    pub fn prefetch_names<'a>(&self, names: impl Iterator<Item = &'a str>) {
        self.names.prefetch(names);
    }

    #[inline]
    pub fn name(&self, symbol: Symbol) -> &str {
        self.names.name(symbol)
    }

    #[inline]
    pub fn integer(&mut self, number: i64) -> Result<Value, Stop> {
        let number = i32::try_from(number).map_err(|_| Stop::Overflow)?;
        Value::of_small(number).map_or_else(|| self.intern_node(Shape::Integer(number), &[]), Ok)
    }

    pub fn tuple(&mut self, items: &[Value]) -> Result<Value, Stop> {
        let nameless = self.symbol("");
        self.intern(Shape::Function(nameless), items)
    }

    /// Small integers must be made by `integer`.
    #[inline]
    pub fn intern(&mut self, shape: Shape, arguments: &[Value]) -> Result<Value, Stop> {
        match (shape, arguments) {
            (Shape::Function(name), []) => Ok(Value::of_constant(name)),
            _ => self.intern_node(shape, arguments),
        }
    }

    fn intern_node(&mut self, shape: Shape, arguments: &[Value]) -> Result<Value, Stop> {
        let hash = FxBuildHasher.hash_one((shape, arguments));
        if let Some(number) = self.lookup.find(hash, |number| {
            self.parts_of_node(number) == (shape, arguments)
        }) {
            return Ok(Value::of_node(number));
        }
        self.add_node(shape, arguments)?;
        let mut lookup = std::mem::take(&mut self.lookup);
        lookup.make_room(1, |number| {
            FxBuildHasher.hash_one(self.parts_of_node(number))
        });
        self.lookup = lookup;
        Ok(Value::of_node(self.lookup.number(hash, |_| false)))
    }

    fn parts_of_node(&self, number: u32) -> (Shape, &[Value]) {
        (
            self.nodes[number as usize].shape,
            self.arguments(Value::of_node(number)),
        )
    }

    fn add_node(&mut self, shape: Shape, arguments: &[Value]) -> Result<(), Stop> {
        let is_ground = !matches!(shape, Shape::Variable(_));
        let mut node = Node {
            shape,
            start: self.arguments.len() as u32,
            size: 1,
            depth: 0,
            is_ground,
        };
        for argument in arguments {
            let (size, depth, is_ground) = self.node(*argument).map_or((1, 0, true), |inner| {
                (inner.size, inner.depth, inner.is_ground)
            });
            node.size = node.size.saturating_add(size);
            node.depth = node.depth.max(depth + 1);
            node.is_ground &= is_ground;
        }
        if node.depth as usize > self.meter.limits.max_depth {
            return Err(Stop::Depth);
        }
        if self.nodes.len() >= Value::MAX_NODES {
            return Err(Stop::TermCount);
        }
        self.meter.add_cells(NODE_CELLS + arguments.len())?;
        self.largest_size = self.largest_size.max(node.size);

        self.nodes.push(node);
        self.arguments.extend_from_slice(arguments);
        Ok(())
    }

    /// The same term as `value` is in `other`.
    pub fn import(&mut self, value: Value, other: &Values) -> Result<Value, Stop> {
        let mut imported: FxHashMap<Value, Value> = FxHashMap::default();
        let mut pending = vec![value];
        while let Some(&term) = pending.last() {
            let arguments = other.arguments(term);
            let known_count = pending.len();
            pending.extend(
                arguments
                    .iter()
                    .filter(|argument| !imported.contains_key(argument)),
            );
            if pending.len() == known_count {
                let arguments: Vec<Value> = arguments
                    .iter()
                    .map(|argument| imported[argument])
                    .collect();
                imported.insert(term, self.import_outermost(term, &arguments, other)?);
                pending.pop();
            }
        }
        Ok(imported[&value])
    }

    fn import_outermost(
        &mut self,
        term: Value,
        arguments: &[Value],
        other: &Values,
    ) -> Result<Value, Stop> {
        let mut own = |symbol| self.symbol(other.name(symbol));
        let shape = match other.shape(term) {
            Shape::Integer(number) => return self.integer(number.into()),
            Shape::String(content) => Shape::String(own(content)),
            Shape::Function(name) => Shape::Function(own(name)),
            Shape::Negated(name) => Shape::Negated(own(name)),
            nameless @ (Shape::Infimum | Shape::Supremum | Shape::Variable(_)) => nameless,
        };
        self.intern(shape, arguments)
    }

    #[inline]
    pub(super) fn is_printable(&self, value: Value) -> bool {
        self.node(value)
            .is_none_or(|node| node.size <= MAX_PRINTED_SYMBOLS)
    }

    pub(super) fn are_all_printable(&self) -> bool {
        self.largest_size <= MAX_PRINTED_SYMBOLS
    }

    #[inline]
    fn node(&self, value: Value) -> Option<&Node> {
        value.as_node().map(|number| &self.nodes[number])
    }

    #[inline]
    pub fn shape(&self, value: Value) -> Shape {
        match (value.as_small(), self.node(value)) {
            (Some(number), _) => Shape::Integer(number),
            (_, Some(node)) => node.shape,
            _ => Shape::Function(Symbol(value.kind_and_number().1)),
        }
    }

    pub fn arguments(&self, value: Value) -> &[Value] {
        let Some(number) = value.as_node() else {
            return &[];
        };
        let end = self
            .nodes
            .get(number + 1)
            .map_or(self.arguments.len(), |next| next.start as usize);
        &self.arguments[self.nodes[number].start as usize..end]
    }

    #[inline]
    pub fn as_integer(&self, value: Value) -> Result<i32, Stop> {
        match self.shape(value) {
            Shape::Integer(number) => Ok(number),
            _ => Err(Stop::Undefined),
        }
    }

    #[inline]
    pub fn is_ground(&self, value: Value) -> bool {
        self.node(value).is_none_or(|node| node.is_ground)
    }

    /// clingo's order: `#inf`, integers, constants, strings, function terms, `#sup`.
    #[inline]
    pub fn compare(&self, left: Value, right: Value) -> Ordering {
        match (left.as_small(), right.as_small()) {
            (Some(left), Some(right)) => left.cmp(&right),
            _ => self.compare_nodes(left, right),
        }
    }

    fn compare_nodes(&self, mut left: Value, mut right: Value) -> Ordering {
        let key = |value: Value| {
            let arity = self.arguments(value).len();
            match self.shape(value) {
                Shape::Infimum => (TermClass::Infimum, 0, ""),
                Shape::Integer(number) => (TermClass::Integer, number.into(), ""),
                Shape::String(content) => (TermClass::String, 0, self.name(content)),
                shape @ (Shape::Function(name) | Shape::Negated(name)) => {
                    let class = TermClass::of_function(shape == Shape::Negated(name), arity);
                    (class, arity as i64, self.name(name))
                }
                Shape::Supremum => (TermClass::Supremum, 0, ""),
                Shape::Variable(number) => (TermClass::Variable, number.into(), ""),
            }
        };
        loop {
            let order = key(left).cmp(&key(right));
            match self
                .arguments(left)
                .iter()
                .zip(self.arguments(right))
                .find(|(left, right)| left != right)
            {
                Some((&inner_left, &inner_right)) if order.is_eq() => {
                    (left, right) = (inner_left, inner_right)
                }
                _ => return order,
            }
        }
    }
}
