//! The fast path for ground facts, and their compact store.
//!
//! The scanner takes only plain facts. Whatever it declines goes to the grammar.

use derive_where::derive_where;

use super::characters::{is_blank, is_word_part};
use super::{Atom, Predicate, PredicateMap, Term, TermKind};
use crate::text::{SourceFile, Span};

/// Facts that follow each other in the source.
#[derive(Clone, Debug, Default)]
#[derive_where(PartialEq)]
pub struct Facts {
    /// One fact a line, exactly as the printer would write it. No string holds an escape.
    text: String,
    #[derive_where(skip)]
    spans: Vec<Span>,
    /// The span of each predicate's first fact, and how many facts it has.
    #[derive_where(skip)]
    predicates: PredicateMap<(Span, usize)>,
    /// Index of the latest fact's predicate, which the next fact nearly always shares.
    #[derive_where(skip)]
    latest: usize,
}

/// A piece of a stored fact. Arguments come before the function or fact that they belong to.
#[derive(Clone, Copy)]
pub enum FactPart<'a> {
    Integer(i32),
    String(&'a str),
    Function {
        name: &'a str,
        arity: usize,
    },
    Fact {
        negated: bool,
        name: &'a str,
        arity: usize,
        span: Span,
    },
}

/// Deeper terms go to the grammar, which knows the limit.
const MAX_SCANNED_DEPTH: usize = 64;
/// So many digits cannot overflow. Longer numbers go to the grammar, which checks them.
const MAX_SCANNED_DIGITS: usize = 9;

impl Facts {
    /// Stores the fact at `start`, if there is a plain one, and returns where it ends.
    pub fn scan(&mut self, file: &SourceFile, start: usize) -> Option<usize> {
        let mut scanner = Scanner {
            text: &file.text,
            position: start,
            has_blanks: false,
        };
        let negated = scanner.eat(b'-');
        let name = scanner.name()?;
        let arity = scanner.arguments(0)?;
        if !scanner.eat(b'.') || scanner.peek() == b'.' {
            return None;
        }
        let written = &file.text[start..scanner.position];
        if scanner.has_blanks {
            self.push_without_blanks(written);
        } else {
            self.text.push_str(written);
        }
        self.finish_fact(negated, name, arity, file.span(start..scanner.position));
        Some(scanner.position)
    }

    /// `arguments` is their text. It has no escape, no name that starts with `_`, and not the least integer.
    pub fn push(&mut self, negated: bool, name: &str, arguments: &str, arity: usize, span: Span) {
        if negated {
            self.text.push('-');
        }
        self.text += name;
        if arity > 0 {
            self.text.push('(');
            self.text += arguments;
            self.text.push(')');
        }
        self.text.push('.');
        self.finish_fact(negated, name, arity, span);
    }

    fn push_without_blanks(&mut self, fact: &str) {
        let mut in_string = false;
        for character in fact.chars() {
            in_string ^= character == '"';
            if in_string || !character.is_ascii_whitespace() {
                self.text.push(character);
            }
        }
    }

    fn finish_fact(&mut self, negated: bool, name: &str, arity: usize, span: Span) {
        self.text.push('\n');
        self.spans.push(span);
        let latest = self.predicates.get_index(self.latest);
        if !latest.is_some_and(|(known, _)| known.is(negated, name, arity)) {
            let entry = self.predicates.entry(Predicate {
                name: name.into(),
                arity,
                negated,
            });
            self.latest = entry.index();
            entry.or_insert((span, 0));
        }
        self.predicates[self.latest].1 += 1;
    }

    pub fn is_empty(&self) -> bool {
        self.spans.is_empty()
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn lines(&self) -> impl Iterator<Item = (&str, Span)> {
        self.text.lines().zip(self.spans.iter().copied())
    }

    pub fn predicates(&self) -> impl Iterator<Item = (&Predicate, Span)> {
        self.predicates
            .iter()
            .map(|(predicate, &(span, _))| (predicate, span))
    }

    pub fn counts(&self) -> impl Iterator<Item = (&Predicate, usize)> {
        self.predicates
            .iter()
            .map(|(predicate, &(_, count))| (predicate, count))
    }

    /// Takes out the facts that pass `test`.
    pub fn extract(&mut self, mut test: impl FnMut(&Atom) -> bool) -> Vec<Atom> {
        let all = std::mem::take(self);
        let mut lines = all.text.lines();
        let mut taken = Vec::new();
        all.each_atom(|atom| {
            let line = lines.next().unwrap_or_default();
            if test(&atom) {
                taken.push(atom);
            } else {
                self.text.push_str(line);
                self.finish_fact(atom.negated, &atom.name, atom.arguments.len(), atom.span);
            }
        });
        taken
    }

    pub fn each_atom(&self, mut visit: impl FnMut(Atom)) {
        let mut terms = Vec::new();
        self.each_part(|part| match part {
            FactPart::Integer(number) => terms.push(Term::integer(number, Span::default())),
            FactPart::String(content) => terms.push(Term::leaf(
                TermKind::String(content.into()),
                Span::default(),
            )),
            FactPart::Function { name, arity } => {
                let arguments = terms.split_off(terms.len() - arity);
                terms.push(Term::function(name.into(), arguments, Span::default()));
            }
            FactPart::Fact {
                negated,
                name,
                span,
                ..
            } => visit(Atom {
                negated,
                name: name.into(),
                arguments: std::mem::take(&mut terms),
                span,
            }),
        });
    }

    pub fn each_part<'a>(&'a self, mut visit: impl FnMut(FactPart<'a>)) {
        let mut scanner = Scanner {
            text: &self.text,
            position: 0,
            has_blanks: false,
        };
        for &span in &self.spans {
            let (negated, name) = (scanner.eat(b'-'), scanner.word());
            let arity = scanner.stored_arguments(&mut visit);
            visit(FactPart::Fact {
                negated,
                name,
                arity,
                span,
            });
            scanner.position += ".\n".len();
        }
    }
}

struct Scanner<'a> {
    text: &'a str,
    position: usize,
    has_blanks: bool,
}

impl<'a> Scanner<'a> {
    fn peek(&self) -> u8 {
        self.text
            .as_bytes()
            .get(self.position)
            .copied()
            .unwrap_or(0)
    }

    fn eat(&mut self, byte: u8) -> bool {
        let found = self.peek() == byte;
        self.position += usize::from(found);
        found
    }

    fn take_while(&mut self, test: impl Fn(u8) -> bool) -> &'a str {
        let start = self.position;
        let rest = &self.text.as_bytes()[start..];
        self.position += rest
            .iter()
            .position(|&byte| !test(byte))
            .unwrap_or(rest.len());
        &self.text[start..self.position]
    }

    fn skip_blanks(&mut self) {
        while is_blank(self.peek()) {
            self.position += 1;
            self.has_blanks = true;
        }
    }

    fn word(&mut self) -> &'a str {
        self.take_while(is_word_part)
    }

    fn name(&mut self) -> Option<&'a str> {
        self.peek()
            .is_ascii_lowercase()
            .then(|| self.word())
            .filter(|&name| name != "not")
    }

    /// Checks an optional argument list and returns its length.
    fn arguments(&mut self, depth: usize) -> Option<usize> {
        self.skip_blanks();
        if !self.eat(b'(') {
            return Some(0);
        }
        let mut count = 0;
        while count == 0 || self.eat(b',') {
            self.skip_blanks();
            self.term(depth)?;
            self.skip_blanks();
            count += 1;
        }
        if !self.eat(b')') {
            return None;
        }
        self.skip_blanks();
        Some(count)
    }

    fn term(&mut self, depth: usize) -> Option<()> {
        let is_plain = match self.peek() {
            b'"' => {
                self.position += 1;
                self.take_while(|byte| !matches!(byte, b'"' | b'\\' | b'\n' | b'\r'));
                self.eat(b'"')
            }
            b'-' | b'0'..=b'9' => {
                let negative = self.eat(b'-');
                match self.take_while(|byte| byte.is_ascii_digit()).as_bytes() {
                    [b'0'] => !negative,
                    [] | [b'0', ..] => false,
                    digits => digits.len() <= MAX_SCANNED_DIGITS,
                }
            }
            _ => {
                depth < MAX_SCANNED_DEPTH
                    && self.name().is_some()
                    && self.arguments(depth + 1).is_some()
            }
        };
        is_plain.then_some(())
    }

    /// Reads stored text, which is known to be well formed, and returns the number of arguments.
    fn stored_arguments(&mut self, visit: &mut impl FnMut(FactPart<'a>)) -> usize {
        let mut more = self.eat(b'(');
        let mut count = 0;
        while more {
            let part = if self.eat(b'"') {
                let content = self.take_while(|byte| byte != b'"');
                self.position += 1;
                FactPart::String(content)
            } else if self.peek().is_ascii_lowercase() {
                let name = self.word();
                FactPart::Function {
                    name,
                    arity: if self.peek() == b'(' {
                        self.stored_arguments(visit)
                    } else {
                        0
                    },
                }
            } else {
                let sign = if self.eat(b'-') { -1 } else { 1 };
                let digits = self.take_while(|byte| byte.is_ascii_digit()).bytes();
                FactPart::Integer(
                    sign * digits.fold(0, |value, digit| value * 10 + i32::from(digit - b'0')),
                )
            };
            visit(part);
            count += 1;
            more = self.peek() == b',';
            self.position += 1;
        }
        count
    }
}
