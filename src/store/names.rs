//! Interned names, in one block of text.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::lookup::Hashed;
use super::prefetch::MIN_ITEMS_TO_PREFETCH;
use super::value::Symbol;

pub struct SymbolTable {
    text: String,
    /// Each name ends where the next one starts.
    starts: Vec<u32>,
    lookup: Hashed,
}

impl SymbolTable {
    pub fn new() -> SymbolTable {
        SymbolTable {
            text: String::new(),
            starts: vec![0],
            lookup: Hashed::default(),
        }
    }

    #[inline]
    pub fn name(&self, symbol: Symbol) -> &str {
        &self.text
            [self.starts[symbol.0 as usize] as usize..self.starts[symbol.0 as usize + 1] as usize]
    }

    pub fn prefetch<'a>(&self, names: impl Iterator<Item = &'a str>) {
        if self.starts.len() >= MIN_ITEMS_TO_PREFETCH {
            self.lookup.prefetch(
                &names
                    .map(|name| FxBuildHasher.hash_one(name.as_bytes()))
                    .collect::<Vec<_>>(),
            );
        }
    }

    #[inline]
    pub fn symbol(&mut self, name: &str) -> Symbol {
        let SymbolTable {
            text,
            starts,
            lookup,
        } = self;
        let bytes = |number: u32| {
            &text.as_bytes()[starts[number as usize] as usize..starts[number as usize + 1] as usize]
        };
        let next = starts.len() as u32 - 1;
        lookup.make_room(1, |number| FxBuildHasher.hash_one(bytes(number)));
        let number = lookup.number(FxBuildHasher.hash_one(name.as_bytes()), |known| {
            bytes(known) == name.as_bytes()
        });
        if number == next {
            text.push_str(name);
            starts.push(text.len() as u32);
        }
        Symbol(number)
    }
}
