//! What the two writers of a ground program share.

use std::ops::Range;

use crate::store::GroundProgram;

/// The text is handed over in pieces of about this many bytes.
const PIECE_BYTES: usize = 1 << 16;
/// More would make lines that are hard to read, for people and parsers.
const MAX_CHOSEN_ATOMS: u32 = 1000;

pub type Sink<'a, E> = &'a mut dyn FnMut(&str) -> Result<(), E>;

/// Text on its way to a sink.
pub struct Pieces<'a, E> {
    pub text: String,
    sink: Sink<'a, E>,
}

impl<'a, E> Pieces<'a, E> {
    pub fn new(sink: Sink<'a, E>) -> Self {
        Pieces {
            text: String::with_capacity(2 * PIECE_BYTES),
            sink,
        }
    }

    #[inline]
    pub fn number(&mut self, number: impl itoa::Integer) {
        self.text.push_str(itoa::Buffer::new().format(number));
    }

    #[inline]
    pub fn end_line(&mut self, ending: &str) -> Result<(), E> {
        self.text.push_str(ending);
        if self.text.len() >= PIECE_BYTES {
            (self.sink)(&self.text)?;
            self.text.clear();
        }
        Ok(())
    }

    pub fn finish(self) -> Result<(), E> {
        (self.sink)(&self.text)
    }
}

/// The numbers of the rules that are written as one: a run of choices with the same body, or any other rule alone.
pub fn statements(program: &GroundProgram) -> impl Iterator<Item = Range<u32>> {
    let mut next = 0;
    std::iter::from_fn(move || {
        let start = next;
        let first = (start < program.rule_count()).then(|| program.rule(start))?;
        next += 1;
        while first.is_choice() && next < program.rule_count().min(start + MAX_CHOSEN_ATOMS) {
            let rule = program.rule(next);
            if !rule.is_choice() || rule.body != first.body {
                break;
            }
            next += 1;
        }
        Some(start..next)
    })
}
