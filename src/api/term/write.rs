//! A term as text.

use super::node::{LIST_END, LIST_LINK, Node, Symbol};
use crate::syntax::write_string;

/// What is left to write, last first.
enum Pending {
    Text(&'static str),
    /// The term that starts at the next node.
    Term,
    RestOfList,
}

pub fn text_of(nodes: &[Node], has_raw_strings: bool) -> String {
    let mut symbols = nodes.iter().map(|node| &node.symbol).peekable();
    let (mut text, mut pending) = (String::new(), vec![Pending::Term]);
    while let Some(piece) = pending.pop() {
        let mut takes = |wanted| {
            let is_wanted = |symbol: &&Symbol| matches!(symbol, Symbol::Function { name, .. } if name == wanted);
            symbols.next_if(is_wanted).is_some()
        };
        match piece {
            Pending::Text(piece) => text += piece,
            Pending::RestOfList if takes(LIST_END) => text += "]",
            Pending::RestOfList if takes(LIST_LINK) => {
                pending.extend([Pending::RestOfList, Pending::Term, Pending::Text(",")])
            }
            Pending::RestOfList => {
                pending.extend([Pending::Text("]"), Pending::Term, Pending::Text("|")])
            }
            Pending::Term if takes(LIST_LINK) => {
                pending.extend([Pending::RestOfList, Pending::Term, Pending::Text("[")])
            }
            Pending::Term => {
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
    pending: &mut Vec<Pending>,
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
                (true, 0) => pending.push(Pending::Text("()")),
                (true, 1) => pending.push(Pending::Text(",)")),
                _ => pending.push(Pending::Text(")")),
            }
            for place in (0..*arity).rev() {
                pending.extend([
                    Pending::Term,
                    Pending::Text(if place == 0 { "(" } else { "," }),
                ]);
            }
        }
    }
}
