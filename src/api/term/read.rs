//! A term from the text that it is printed as. Unlike the parser of programs, this takes any depth on any stack.

use smol_str::SmolStr;

use super::node::{LIST_END, LIST_LINK, Node, Symbol};
use crate::syntax::is_name;
use crate::syntax::words;

/// The error is the offset at which the text goes wrong.
type OrOffset<T> = Result<T, usize>;

struct TermReader<'a> {
    text: &'a str,
    rest: &'a str,
    /// Strings have no escapes, and a predicate may have any name, as in DLV.
    is_dlv: bool,
    nodes: Vec<Node>,
    open: Vec<Open>,
}

/// A bracket that is yet to be closed.
enum Open {
    /// The place of their function's node.
    Arguments(usize),
    /// The places of its links so far.
    List(Vec<usize>),
    /// The same, after `|`.
    Tail(Vec<usize>),
}

pub fn read(text: &str, is_dlv: bool) -> OrOffset<Vec<Node>> {
    let mut reader = TermReader {
        text,
        rest: text,
        is_dlv,
        nodes: Vec::new(),
        open: Vec::new(),
    };
    loop {
        if reader.start_term()? && reader.close_brackets()? {
            break;
        }
    }
    reader.expect(reader.rest.trim().is_empty())?;
    Ok(reader.nodes)
}

impl TermReader<'_> {
    fn expect(&self, is_as_expected: bool) -> OrOffset<()> {
        let offset = self.text.len() - self.rest.trim_start().len();
        is_as_expected.then_some(()).ok_or(offset)
    }

    fn take(&mut self, token: &str) -> bool {
        let after = self.rest.trim_start().strip_prefix(token);
        self.rest = after.unwrap_or(self.rest);
        after.is_some()
    }

    /// Returns the node's place.
    fn push(&mut self, symbol: Symbol) -> usize {
        self.nodes.push(Node { symbol, size: 1 });
        self.nodes.len() - 1
    }

    fn push_function(&mut self, name: &str, is_negated: bool, arity: usize) -> usize {
        self.push(Symbol::Function {
            name: name.into(),
            is_negated,
            arity,
        })
    }

    /// Says whether that was the whole term. Otherwise it has opened a bracket, and another term must follow.
    fn start_term(&mut self) -> OrOffset<bool> {
        if self.take("#inf") {
            self.push(Symbol::Infimum);
        } else if self.take("#sup") {
            self.push(Symbol::Supremum);
        } else if self.take("[") {
            return Ok(self.start_list());
        } else {
            return self.start_signed_term();
        }
        Ok(true)
    }

    fn start_list(&mut self) -> bool {
        if self.take("]") {
            self.push_function(LIST_END, false, 0);
            return true;
        }
        let link = self.push_function(LIST_LINK, false, 2);
        self.open.push(Open::List(vec![link]));
        false
    }

    fn start_signed_term(&mut self) -> OrOffset<bool> {
        let is_negated = self.take("-");
        let start = self.rest.trim_start();
        self.rest = start;
        let mut name = words(start)
            .next()
            .filter(|word| start.starts_with(word))
            .unwrap_or_default();
        if name.starts_with(|first: char| first.is_ascii_digit()) {
            let signed = name
                .parse()
                .ok()
                .map(|size: i64| if is_negated { -size } else { size });
            let number = signed.and_then(|number| i32::try_from(number).ok());
            self.expect(number.is_some())?;
            self.rest = &start[name.len()..];
            self.push(Symbol::Integer(number.unwrap_or_default()));
            return Ok(true);
        }
        if self.take("\"") {
            let content = self.rest_of_string()?;
            if !is_negated && !self.rest.starts_with('(') {
                self.push(Symbol::String(content));
                return Ok(true);
            }
            self.expect(self.is_dlv)?;
            name = &start[..start.len() - self.rest.len()];
        } else {
            let is_tuple = name.is_empty() && start.starts_with('(');
            self.expect(is_tuple || is_name(name) || self.is_dlv && !name.is_empty())?;
            self.rest = &start[name.len()..];
        }
        let function = self.push_function(name, is_negated, 0);
        let has_arguments = self.take("(") && !self.take(")");
        if has_arguments {
            self.open.push(Open::Arguments(function));
        }
        Ok(!has_arguments)
    }

    fn rest_of_string(&mut self) -> OrOffset<SmolStr> {
        let mut content = String::new();
        let mut characters = self.rest.chars();
        loop {
            self.rest = characters.as_str();
            let character = match characters.next() {
                Some('"') => break,
                Some('\\') if !self.is_dlv => match characters.next() {
                    Some('n') => Some('\n'),
                    other => other.filter(|escaped| matches!(escaped, '"' | '\\')),
                },
                other => other,
            };
            self.expect(character.is_some())?;
            content.extend(character);
        }
        self.rest = characters.as_str();
        Ok(content.into())
    }

    /// Comes after a whole term. Says whether all brackets are closed; otherwise another term must follow.
    fn close_brackets(&mut self) -> OrOffset<bool> {
        while let Some(open) = self.open.pop() {
            let still_open = match open {
                Open::Arguments(function) => self.after_argument(function)?,
                Open::List(links) => self.after_item(links)?,
                Open::Tail(links) => self.end_list(links)?,
            };
            if let Some(open) = still_open {
                self.open.push(open);
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn after_argument(&mut self, function: usize) -> OrOffset<Option<Open>> {
        let has_comma = self.take(",");
        let is_closed = self.take(")");
        self.expect(has_comma || is_closed)?;
        self.nodes[function].size = self.nodes.len() - function;
        if let Symbol::Function { name, arity, .. } = &mut self.nodes[function].symbol {
            *arity += 1;
            // `(a,)` is a tuple. `(a)` would be `a`, but is never printed.
            let needs_comma = name.is_empty() && *arity == 1;
            self.expect(!is_closed || has_comma == needs_comma)?;
        }
        Ok((!is_closed).then_some(Open::Arguments(function)))
    }

    fn after_item(&mut self, mut links: Vec<usize>) -> OrOffset<Option<Open>> {
        if self.take(",") {
            links.push(self.push_function(LIST_LINK, false, 2));
            return Ok(Some(Open::List(links)));
        }
        if self.take("|") {
            return Ok(Some(Open::Tail(links)));
        }
        self.push_function(LIST_END, false, 0);
        self.end_list(links)
    }

    fn end_list(&mut self, links: Vec<usize>) -> OrOffset<Option<Open>> {
        let is_closed = self.take("]");
        self.expect(is_closed)?;
        for link in links {
            self.nodes[link].size = self.nodes.len() - link;
        }
        Ok(None)
    }
}
