//! A term as text.

use super::node::{LIST_END, LIST_LINK, Node, Symbol};
use crate::syntax::write_string;

/// What is left to write, last first.
enum Unwritten {
    Text(&'static str),
    /// The term that starts at the next node.
    Term,
    RestOfList,
}

pub fn text_of(nodes: &[Node], has_raw_strings: bool) -> String {
    let mut symbols = nodes.iter().map(|node| &node.symbol).peekable();
    let (mut text, mut pending) = (String::new(), vec![Unwritten::Term]);
    while let Some(piece) = pending.pop() {
        let mut takes = |wanted| {
            let is_wanted = |symbol: &&Symbol| matches!(symbol, Symbol::Function { name, .. } if name == wanted);
            symbols.next_if(is_wanted).is_some()
        };
        match piece {
            Unwritten::Text(piece) => text += piece,
            Unwritten::RestOfList if takes(LIST_END) => text += "]",
            Unwritten::RestOfList if takes(LIST_LINK) => {
                pending.extend([Unwritten::RestOfList, Unwritten::Term, Unwritten::Text(",")])
            }
            Unwritten::RestOfList => {
                pending.extend([Unwritten::Text("]"), Unwritten::Term, Unwritten::Text("|")])
            }
            Unwritten::Term if takes(LIST_LINK) => {
                pending.extend([Unwritten::RestOfList, Unwritten::Term, Unwritten::Text("[")])
            }
            Unwritten::Term => {
                if let Some(symbol) = symbols.next() {
                    write_outermost(symbol, has_raw_strings, &mut text, &mut pending);
                }
            }
        }
    }
    text
}

fn write_outermost(
    symbol: &Symbol,
    has_raw_strings: bool,
    text: &mut String,
    pending: &mut Vec<Unwritten>,
) {
    match symbol {
        Symbol::Infimum => *text += "#inf",
        Symbol::Supremum => *text += "#sup",
        Symbol::Integer(number) => *text += itoa::Buffer::new().format(*number),
        Symbol::String(content) => write_string(text, content, has_raw_strings),
        Symbol::Function {
            name,
            is_negated,
            arity,
        } => {
            text.extend([if *is_negated { "-" } else { "" }, name]);
            match (name.is_empty(), arity) {
                (false, 0) => return,
                (true, 0) => pending.push(Unwritten::Text("()")),
                (true, 1) => pending.push(Unwritten::Text(",)")),
                _ => pending.push(Unwritten::Text(")")),
            }
            for place in (0..*arity).rev() {
                pending.extend([
                    Unwritten::Term,
                    Unwritten::Text(if place == 0 { "(" } else { "," }),
                ]);
            }
        }
    }
}
