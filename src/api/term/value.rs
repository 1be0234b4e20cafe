//! The public type.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::str::FromStr;
use std::sync::Arc;

use super::node::{LIST_END, LIST_LINK, Node, Symbol};
use super::{read, write};
use crate::api::error::Error;
use crate::store::{CONS, NIL, Shape, Value, Values};
use crate::syntax::{ListNames, Predicate, is_name};
use crate::tables::{Cell, protected};

/// A term without variables, or an atom. Terms are ordered as clingo orders them, and display as it prints them.
///
/// An integer, a text and a tuple of such things convert into a term. A text becomes the constant that it spells, if it
/// spells one, and else a string. It is never read as anything more.
///
/// ```
/// use nfn2dlp::Term;
///
/// let atom = Term::function("at", [Term::from("attic"), Term::from((1, "Room B"))])?;
/// assert_eq!(atom.to_string(), r#"at(attic,(1,"Room B"))"#);
/// assert_eq!(atom, r#"at(attic, (1, "Room B"))"#.parse()?);
/// assert_eq!(atom.arguments().next().unwrap().name(), Some("attic"));
/// assert!(Term::from(9) < Term::from(10) && Term::from(10) < Term::from("a"));
/// # Ok::<(), nfn2dlp::Error>(())
/// ```
#[derive(Clone)]
pub struct Term {
    /// In preorder, so that nothing has to recurse, however deep the term is. An argument shares them with its term.
    nodes: Arc<[Node]>,
    start: usize,
}

impl Term {
    /// `#inf`, the least term.
    pub fn infimum() -> Term {
        Term::leaf(Symbol::Infimum)
    }

    /// `#sup`, the greatest term.
    pub fn supremum() -> Term {
        Term::leaf(Symbol::Supremum)
    }

    /// A quoted string, whatever it spells.
    pub fn string(content: &str) -> Term {
        Term::leaf(Symbol::String(content.into()))
    }

    /// What a table's cell with this text stands for: an integer that is written as it would be printed, a constant, or
    /// else a string. A decimal and an integer past 32 bits are errors, unless a `'` before them marks them as text.
    ///
    /// ```
    /// use nfn2dlp::Term;
    ///
    /// assert_eq!(Term::from_cell("7")?, Term::from(7));
    /// assert_eq!(Term::from_cell("007")?, Term::string("007"));
    /// assert!(Term::from_cell("1.5").is_err());
    /// # Ok::<(), nfn2dlp::Error>(())
    /// ```
    pub fn from_cell(text: &str) -> Result<Term, Error> {
        match Cell::of(text) {
            Ok(Cell::Integer(number)) => Ok(number.into()),
            Ok(Cell::Constant(name)) => Ok(name.into()),
            Ok(Cell::String(content)) => Ok(Term::string(content)),
            Err(bad) => {
                Err(Error::call("term", bad.complaint(text))
                    .with_help(&bad.help("make it a string")))
            }
        }
    }

    /// The text for a table's cell, which no spreadsheet takes for a formula.
    pub(crate) fn to_cell(&self) -> String {
        match self.symbol() {
            Symbol::Integer(number) => number.to_string(),
            Symbol::String(content) => protected(content),
            _ => protected(&self.to_string()),
        }
    }

    /// `name(arguments)`, or without arguments a constant. A `-` before the name negates it. Any other name than a
    /// program could have is an error.
    pub fn function(
        name: &str,
        arguments: impl IntoIterator<Item = impl Into<Term>>,
    ) -> Result<Term, Error> {
        let unsigned = name.strip_prefix('-').unwrap_or(name);
        if !is_name(unsigned) {
            return Err(Error::call(
                "term",
                format!("`{name}` is no name for a function or a predicate"),
            )
            .with_help(
                "a name starts with a small letter, and has only letters, digits, `_` and `'`",
            ));
        }
        Ok(Term::applied(unsigned, unsigned != name, arguments))
    }

    /// `(a,b)`, of any length.
    pub fn tuple(items: impl IntoIterator<Item = impl Into<Term>>) -> Term {
        Term::applied("", false, items)
    }

    /// The number, if it is one.
    pub fn as_integer(&self) -> Option<i32> {
        match self.symbol() {
            Symbol::Integer(number) => Some(*number),
            _ => None,
        }
    }

    /// The content of a quoted string, without escapes.
    pub fn as_string(&self) -> Option<&str> {
        match self.symbol() {
            Symbol::String(content) => Some(content),
            _ => None,
        }
    }

    /// That of a constant or a function, without its sign. A tuple's is empty, and those of `[H|T]` and `[]` are `[|]`
    /// and `[]`.
    pub fn name(&self) -> Option<&str> {
        match self.symbol() {
            Symbol::Function { name, .. } => Some(name),
            _ => None,
        }
    }

    /// Whether it is a constant or a function with `-` before it.
    pub fn is_negated(&self) -> bool {
        matches!(
            self.symbol(),
            Symbol::Function {
                is_negated: true,
                ..
            }
        )
    }

    /// Those of a function, or the items of a tuple. Any other term has none.
    pub fn arguments(&self) -> impl ExactSizeIterator<Item = Term> {
        let mut next = self.start + 1;
        (0..self.symbol().arity()).map(move |_| {
            let argument = Term {
                nodes: Arc::clone(&self.nodes),
                start: next,
            };
            next += self.nodes[next].size;
            argument
        })
    }

    fn leaf(symbol: Symbol) -> Term {
        Term::of_nodes([Node { symbol, size: 1 }])
    }

    fn of_nodes(nodes: impl Into<Arc<[Node]>>) -> Term {
        Term {
            nodes: nodes.into(),
            start: 0,
        }
    }

    fn applied(
        name: &str,
        is_negated: bool,
        arguments: impl IntoIterator<Item = impl Into<Term>>,
    ) -> Term {
        let (mut nodes, mut arity) = (Vec::new(), 0);
        for argument in arguments {
            nodes.extend_from_slice(argument.into().own_nodes());
            arity += 1;
        }
        let symbol = Symbol::Function {
            name: name.into(),
            is_negated,
            arity,
        };
        nodes.insert(
            0,
            Node {
                symbol,
                size: nodes.len() + 1,
            },
        );
        Term::of_nodes(nodes)
    }

    fn symbol(&self) -> &Symbol {
        &self.nodes[self.start].symbol
    }

    fn own_nodes(&self) -> &[Node] {
        &self.nodes[self.start..][..self.nodes[self.start].size]
    }

    /// A term as the evaluator has printed it. What is none, such as an instance of a long query, becomes a string.
    pub(in crate::api) fn of_printed(text: &str, has_raw_strings: bool) -> Term {
        Term::read_printed(text, has_raw_strings).unwrap_or_else(|| Term::string(text))
    }

    /// As any solver prints it, with escapes in its strings or without.
    pub(crate) fn read_either(text: &str) -> Option<Term> {
        Term::read_printed(text, false).or_else(|| Term::read_printed(text, true))
    }

    pub(crate) fn read_printed(text: &str, has_raw_strings: bool) -> Option<Term> {
        read::read(text, has_raw_strings).ok().map(Term::of_nodes)
    }

    pub(in crate::api) fn to_text(&self, has_raw_strings: bool) -> String {
        write::text_of(self.own_nodes(), has_raw_strings)
    }

    /// That of the term as an atom.
    pub(in crate::api) fn predicate(&self) -> Option<Predicate> {
        Some(Predicate {
            name: self.name()?.into(),
            arity: self.symbol().arity(),
            negated: self.is_negated(),
        })
    }

    /// With lists for the function terms that stand for them in a translation.
    pub(in crate::api) fn with_lists(&self, lists: &ListNames) -> Term {
        let mut nodes = self.own_nodes().to_vec();
        for node in &mut nodes {
            match &mut node.symbol {
                Symbol::Function { name, arity: 2, .. } if *name == lists.cons => {
                    *name = LIST_LINK.into()
                }
                Symbol::Function { name, arity: 0, .. } if *name == lists.nil => {
                    *name = LIST_END.into()
                }
                _ => {}
            }
        }
        Term::of_nodes(nodes)
    }

    /// Whether a program's text can hold it. No string there has a carriage return or a zero.
    pub(in crate::api) fn can_be_written(&self) -> bool {
        let is_unwritable = |node: &Node| matches!(&node.symbol, Symbol::String(content) if content.contains(['\r', '\0']));
        !self.own_nodes().iter().any(is_unwritable)
    }

    /// The same term among the evaluator's. `None` if it is past their limits.
    pub(in crate::api) fn interned(&self, values: &mut Values) -> Option<Value> {
        // From the last node to the first, each finds its arguments on top of the stack, the first of them topmost.
        let mut stack = Vec::new();
        for Node { symbol, .. } in self.own_nodes().iter().rev() {
            let mut arguments = stack.split_off(stack.len() - symbol.arity());
            arguments.reverse();
            let shape = match symbol {
                Symbol::Integer(number) => {
                    stack.push(values.integer((*number).into()).ok()?);
                    continue;
                }
                Symbol::Infimum => Shape::Infimum,
                Symbol::Supremum => Shape::Supremum,
                Symbol::String(content) => Shape::String(values.symbol(content)),
                Symbol::Function { name, .. } if name == LIST_LINK => Shape::Function(CONS),
                Symbol::Function { name, .. } if name == LIST_END => Shape::Function(NIL),
                Symbol::Function {
                    name,
                    is_negated: true,
                    ..
                } => Shape::Negated(values.symbol(name)),
                Symbol::Function { name, .. } => Shape::Function(values.symbol(name)),
            };
            stack.push(values.intern(shape, &arguments).ok()?);
        }
        stack.pop()
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        self.own_nodes() == other.own_nodes()
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.own_nodes().hash(state);
    }
}

impl Ord for Term {
    fn cmp(&self, other: &Term) -> std::cmp::Ordering {
        let [own, others] =
            [self, other].map(|term| term.own_nodes().iter().map(|node| node.symbol.rank()));
        own.cmp(others)
    }
}

impl PartialOrd for Term {
    fn partial_cmp(&self, other: &Term) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(&self.to_text(false))
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Reads a term as it is printed, with any spaces between its parts. It computes nothing.
impl FromStr for Term {
    type Err = Error;

    fn from_str(text: &str) -> Result<Term, Error> {
        read::read(text, false)
            .map(Term::of_nodes)
            .map_err(|offset| {
                let column = text[..offset].chars().count() + 1;
                Error::call(
                    "term",
                    format!("`{text}` is no ground term: it goes wrong at character {column}"),
                )
            })
    }
}

impl From<i32> for Term {
    fn from(number: i32) -> Term {
        Term::leaf(Symbol::Integer(number))
    }
}

impl From<&str> for Term {
    fn from(text: &str) -> Term {
        if is_name(text) {
            Term::leaf(Symbol::Function {
                name: text.into(),
                is_negated: false,
                arity: 0,
            })
        } else {
            Term::string(text)
        }
    }
}

impl From<String> for Term {
    fn from(text: String) -> Term {
        text.as_str().into()
    }
}

impl From<&Term> for Term {
    fn from(term: &Term) -> Term {
        term.clone()
    }
}

macro_rules! from_tuples {
    ($(($($item:ident: $kind:ident),+)),+) => {$(
        impl<$($kind: Into<Term>),+> From<($($kind,)+)> for Term {
            fn from(($($item,)+): ($($kind,)+)) -> Term {
                Term::tuple([$(Into::<Term>::into($item)),+])
            }
        }
    )+};
}

from_tuples!(
    (a: A),
    (a: A, b: B),
    (a: A, b: B, c: C),
    (a: A, b: B, c: C, d: D),
    (a: A, b: B, c: C, d: D, e: E),
    (a: A, b: B, c: C, d: D, e: E, f: F)
);
