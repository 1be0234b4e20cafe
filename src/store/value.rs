//! A ground term as one number.

/// The top bits tell what the rest is: an integer of 31 bits, the symbol of a constant, or the number of a node.
///
/// Values of one kind are numbered densely, so tables can use them as positions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Value(u32);

/// An interned name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Symbol(pub(super) u32);

const NUMBER_BITS: u32 = 30;
const CONSTANT: u32 = 2;
const NODE: u32 = 3;

impl Value {
    /// A filler for a slot that has no value yet.
    pub const ZERO: Value = Value(0);
    pub const ONE: Value = Value(1);
    pub(super) const KINDS: usize = 4;
    pub(super) const MAX_NODES: usize = 1 << NUMBER_BITS;

    #[inline]
    pub(super) fn of_small(number: i32) -> Option<Value> {
        ((number << 1) >> 1 == number).then_some(Value(number as u32 & u32::MAX >> 1))
    }

    /// The limit on the input leaves no room for more symbols than fit.
    pub(super) fn of_constant(name: Symbol) -> Value {
        Value(CONSTANT << NUMBER_BITS | name.0)
    }

    pub(super) fn of_node(number: u32) -> Value {
        Value(NODE << NUMBER_BITS | number)
    }

    pub(super) fn bits(self) -> u32 {
        self.0
    }

    #[inline]
    pub(super) fn kind_and_number(self) -> (u32, u32) {
        (self.0 >> NUMBER_BITS, self.0 & ((1 << NUMBER_BITS) - 1))
    }

    #[inline]
    pub(super) fn as_small(self) -> Option<i32> {
        (self.0 as i32 >= 0).then_some((self.0 << 1) as i32 >> 1)
    }

    #[inline]
    pub(super) fn as_node(self) -> Option<usize> {
        let (kind, number) = self.kind_and_number();
        (kind == NODE).then_some(number as usize)
    }
}
