//! Interned terms as text. Nothing here recurses, because data can make terms as deep as it likes.

use super::value::{Symbol, Value};
use super::values::{CONS, MAX_PRINTED_SYMBOLS, NIL, Shape, Values};
use crate::syntax::{Predicate, write_string};
use crate::text::Diagnostic;

impl Values {
    /// Comes before these atoms are written as a result. Only a message may go without it, and then `...` stands
    /// for a term that is too large.
    pub fn check_printable<'a>(
        &self,
        atoms: impl IntoIterator<Item = (&'a Predicate, &'a [Value])>,
    ) -> Result<(), Diagnostic> {
        if self.are_all_printable() {
            return Ok(());
        }
        for (predicate, arguments) in atoms {
            if !arguments
                .iter()
                .all(|&argument| self.is_printable(argument))
            {
                return Err(too_large_to_print(predicate));
            }
        }
        Ok(())
    }

    pub fn text(&self, value: Value) -> String {
        let mut text = String::new();
        self.write(value, &mut text);
        text
    }

    /// Appends `name` or `name(a,b)`.
    pub fn write_call(&self, name: &str, arguments: &[Value], out: &mut String) {
        out.push_str(name);
        for (index, &argument) in arguments.iter().enumerate() {
            out.push(if index == 0 { '(' } else { ',' });
            self.write(argument, out);
        }
        if !arguments.is_empty() {
            out.push(')');
        }
    }

    #[inline]
    pub fn write(&self, value: Value, out: &mut String) {
        match self.shape(value) {
            Shape::Integer(number) => out.push_str(itoa::Buffer::new().format(number)),
            Shape::Function(name)
                if value.as_node().is_none() && name != NIL && !self.name(name).is_empty() =>
            {
                out.push_str(self.name(name))
            }
            _ => self.write_node(value, out),
        }
    }

    fn write_node(&self, value: Value, out: &mut String) {
        if !self.is_printable(value) {
            return out.push_str("...");
        }
        let mut pending = Vec::new();
        let mut next = Some(Unwritten::Term(value));
        while let Some(piece) = next {
            match piece {
                Unwritten::Text(text) => out.push_str(text),
                Unwritten::Term(value) => self.write_outermost(value, out, &mut pending),
                Unwritten::RestOfList(rest) if self.is_list(rest, NIL, 0) => out.push(']'),
                Unwritten::RestOfList(rest) => match self.arguments(rest) {
                    &[item, tail] if self.is_list(rest, CONS, 2) => pending.extend([
                        Unwritten::RestOfList(tail),
                        Unwritten::Term(item),
                        Unwritten::Text(","),
                    ]),
                    _ => pending.extend([
                        Unwritten::Text("]"),
                        Unwritten::Term(rest),
                        Unwritten::Text("|"),
                    ]),
                },
            }
            next = pending.pop();
        }
    }

    fn is_list(&self, value: Value, symbol: Symbol, arity: usize) -> bool {
        self.writes_lists
            && self.shape(value) == Shape::Function(symbol)
            && self.arguments(value).len() == arity
    }

    fn write_outermost(&self, value: Value, out: &mut String, pending: &mut Vec<Unwritten>) {
        let arguments = self.arguments(value);
        match self.shape(value) {
            Shape::Infimum => out.push_str("#inf"),
            Shape::Supremum => out.push_str("#sup"),
            Shape::Integer(number) => out.push_str(itoa::Buffer::new().format(number)),
            Shape::Variable(number) => out.extend(["X", itoa::Buffer::new().format(number + 1)]),
            Shape::String(content) => write_string(out, self.name(content), self.raw_strings),
            _ if self.is_list(value, NIL, 0) => out.push_str("[]"),
            _ if self.is_list(value, CONS, 2) => pending.extend([
                Unwritten::RestOfList(arguments[1]),
                Unwritten::Term(arguments[0]),
                Unwritten::Text("["),
            ]),
            shape @ (Shape::Function(name) | Shape::Negated(name)) => {
                let name = self.name(name);
                out.extend([
                    if matches!(shape, Shape::Negated(_)) {
                        "-"
                    } else {
                        ""
                    },
                    name,
                ]);
                if arguments.is_empty() {
                    return out.push_str(if name.is_empty() { "()" } else { "" });
                }
                pending.push(Unwritten::Text(
                    if name.is_empty() && arguments.len() == 1 {
                        ",)"
                    } else {
                        ")"
                    },
                ));
                for (index, &argument) in arguments.iter().enumerate().rev() {
                    pending.extend([
                        Unwritten::Term(argument),
                        Unwritten::Text(if index == 0 { "(" } else { "," }),
                    ]);
                }
            }
        }
    }
}

fn too_large_to_print(predicate: &Predicate) -> Diagnostic {
    let message = format!(
        "a term in `{predicate}` is too large to print: it passes the limit of {MAX_PRINTED_SYMBOLS} symbols"
    );
    Diagnostic::limit(message).help(
        "`#show` can hide it from `nfnsolve` and `wfs`; `ground` and `verify` write out every atom",
    )
}

/// What is left to write, last first.
enum Unwritten {
    Text(&'static str),
    Term(Value),
    RestOfList(Value),
}
