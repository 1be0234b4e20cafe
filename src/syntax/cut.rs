//! Cuts a file into statements, so that each is parsed, and can fail, on its own.

use std::cell::OnceCell;

use std::ops::Range;

use super::characters::{is_blank, is_word_part};
use super::limits::MAX_TERM_DEPTH;
use super::{Dialect, LIST_LIBRARY};
use crate::text::{Diagnostic, SourceFile};

pub enum Segment {
    Comment(Range<usize>),
    Script(Range<usize>),
    Statement(Cut),
}

/// A statement, from its first token to its period or the bracket after that.
pub struct Cut {
    pub range: Range<usize>,
    pub comments: Vec<Range<usize>>,
}

/// `position` is always at a character boundary, and `next_segment` always advances it.
pub struct Cutter<'a> {
    file: &'a SourceFile,
    bytes: &'a [u8],
    dialect: Dialect,
    /// Whether other comments count inside a block comment, as in clingo.
    nests_comments: bool,
    /// The most digits that any decimal in the file has after its point.
    decimal_places: OnceCell<usize>,
    pub position: usize,
}

/// What has been seen of the current statement.
#[derive(Default)]
struct Seen {
    open_brackets: usize,
    /// The bars of `|X|` that wait for their partner.
    open_bars: usize,
    /// The most brackets and bars that were open at once.
    deepest: usize,
    after_operand: bool,
    /// After a neck, `?` cannot end a query.
    has_neck: bool,
    /// In a theory term, `.` may be part of an operator.
    has_theory: bool,
    decimal_point: Option<usize>,
    /// A string that its line does not close.
    open_string: Option<Range<usize>>,
    comments: Vec<Range<usize>>,
}

fn most_decimal_places(text: &str) -> usize {
    let is_digit = |it: char| it.is_ascii_digit();
    let points = text
        .match_indices('.')
        .filter(|&(point, _)| text[..point].ends_with(is_digit));
    let fractions = points.map(|(point, _)| &text[point + 1..]);
    fractions
        .map(|rest| rest.len() - rest.trim_start_matches(is_digit).len())
        .max()
        .unwrap_or(0)
}

/// Whether some `*%` closes nothing if comments do not nest.
fn has_stray_comment_end(text: &str) -> bool {
    fn after<'t>(text: &'t str, end: &str) -> &'t str {
        text.split_once(end).map_or("", |(_, rest)| rest)
    }
    let mut rest = if text.contains("%*") { text } else { "" };
    while let Some(start) = rest.find(['%', '"']) {
        let (before, marked) = rest.split_at(start);
        rest = match marked.strip_prefix("%*") {
            _ if marked.starts_with('"') => after_string(marked),
            _ if before.ends_with('*') => return true,
            Some(comment) => after(comment, "*%"),
            None => after(marked, "\n"),
        };
    }
    false
}

/// The text after the string that it starts with. A string ends with its line at the latest.
fn after_string(text: &str) -> &str {
    let mut characters = text[1..].chars();
    while let Some(character) = characters.next() {
        match character {
            '"' | '\n' => break,
            '\\' => _ = characters.next(),
            _ => {}
        }
    }
    characters.as_str()
}

impl<'a> Cutter<'a> {
    pub fn new(file: &'a SourceFile, dialect: Dialect) -> Self {
        Cutter {
            file,
            bytes: file.text.as_bytes(),
            dialect,
            nests_comments: dialect == Dialect::Clingo
                || dialect == Dialect::Mixed && has_stray_comment_end(&file.text),
            decimal_places: OnceCell::new(),
            position: 0,
        }
    }

    /// Moves to the next segment and says whether there is one.
    pub fn skip_blanks(&mut self) -> bool {
        while self
            .bytes
            .get(self.position)
            .is_some_and(|&byte| is_blank(byte))
        {
            self.position += 1;
        }
        self.position < self.bytes.len()
    }

    /// The segment that starts at `position`.
    pub fn next_segment(&mut self) -> Result<Segment, Diagnostic> {
        if self.at_comment() {
            self.comment().map(Segment::Comment)
        } else if self.at("#script") {
            self.script().map(Segment::Script)
        } else if let Some(cut) = self.list_library() {
            Ok(Segment::Statement(cut))
        } else {
            self.statement().map(Segment::Statement)
        }
    }

    fn at(&self, text: &str) -> bool {
        self.bytes[self.position..].starts_with(text.as_bytes())
    }

    fn peek(&self, ahead: usize) -> u8 {
        self.bytes
            .get(self.position + ahead)
            .copied()
            .unwrap_or(b'\n')
    }

    fn at_comment(&self) -> bool {
        self.at("%") || self.at("#!")
    }

    fn line_end(&self) -> usize {
        memchr::memchr(b'\n', &self.bytes[self.position..])
            .map_or(self.bytes.len(), |at| self.position + at)
    }

    fn comment(&mut self) -> Result<Range<usize>, Diagnostic> {
        let start = self.position;
        if self.dialect == Dialect::Dlv || !self.at("%*") {
            self.position = self.line_end();
            return Ok(start..self.position);
        }
        if self.nests_comments {
            if self.skip_block_comment(true) {
                return Ok(start..self.position);
            }
            // A mixed file that clingo could not read has nfn's comments.
            self.nests_comments = self.dialect == Dialect::Clingo;
        }
        if !self.nests_comments {
            self.position = start;
            if self.skip_block_comment(false) {
                return Ok(start..self.position);
            }
        }
        let error = self.unclosed(
            "this block comment is never closed",
            start..start + "%*".len(),
        );
        Err(error.help("end it with `*%`, or write `% *` for a line comment"))
    }

    /// Says whether the comment is closed.
    fn skip_block_comment(&mut self, nests: bool) -> bool {
        let mut depth = 1;
        self.position += "%*".len();
        while depth > 0 && self.position < self.bytes.len() {
            if self.at("*%") {
                depth -= 1;
                self.position += "*%".len();
            } else if nests && self.at("%*") {
                depth += 1;
                self.position += "%*".len();
            } else if nests && self.at("%") {
                self.position = self.line_end();
            } else {
                self.position += 1;
            }
        }
        depth == 0
    }

    fn script(&mut self) -> Result<Range<usize>, Diagnostic> {
        let start = self.position;
        for end in memchr::memmem::find_iter(&self.bytes[start..], "#end") {
            self.position = start + end + "#end".len();
            if self.skip_blanks() && self.at(".") {
                self.position += 1;
                return Ok(start..self.position);
            }
        }
        self.position = self.bytes.len();
        Err(self
            .unclosed(
                "this script is never closed",
                start..start + "#script".len(),
            )
            .help("end it with `#end.`"))
    }

    /// `#include <ListAndSet>` is the one statement that may lack its period.
    fn list_library(&mut self) -> Option<Cut> {
        let start = self.position;
        let rest = self.file.text[start..]
            .strip_prefix("#include")?
            .trim_ascii_start();
        let rest = rest
            .strip_prefix('<')?
            .strip_prefix(LIST_LIBRARY)?
            .strip_prefix('>')?;
        let rest = rest.trim_ascii_start().strip_prefix('.').unwrap_or(rest);
        self.position = self.bytes.len() - rest.len();
        Some(Cut {
            range: start..self.position,
            comments: Vec::new(),
        })
    }

    fn unclosed(&self, message: &str, opener: Range<usize>) -> Diagnostic {
        Diagnostic::error("syntax", message).label(self.file.span(opener), "opened here")
    }

    fn statement(&mut self) -> Result<Cut, Diagnostic> {
        let start = self.position;
        let takes_annotation = [":~", "#const", "#external", "#heuristic"]
            .iter()
            .any(|word| self.at(word));
        let mut seen = Seen {
            has_neck: takes_annotation,
            has_theory: self.at("#theory"),
            ..Seen::default()
        };

        self.scan_to_end(&mut seen, b'.')?;
        if takes_annotation && seen.open_string.is_none() {
            self.annotation(&mut seen)?;
        }
        if let Some(string) = seen.open_string {
            let error = Diagnostic::error("syntax", "this string is never closed")
                .at(self.file.span(string));
            return Err(error.help("end it with `\"` on the same line"));
        }
        if let Some(point) = seen.decimal_point {
            return Err(self.decimal_error(point));
        }
        if seen.deepest > MAX_TERM_DEPTH {
            let first = self.file.text[start..]
                .chars()
                .next()
                .map_or(0, char::len_utf8);
            let message = format!("this statement nests deeper than the limit of {MAX_TERM_DEPTH}");
            return Err(Diagnostic::limit(message).at(self.file.span(start..start + first)));
        }
        Ok(Cut {
            range: start..self.position,
            comments: seen.comments,
        })
    }

    /// Takes in the `[…]` that may follow a period.
    fn annotation(&mut self, seen: &mut Seen) -> Result<(), Diagnostic> {
        let (period, known) = (self.position, seen.comments.len());
        while self.skip_blanks() && self.at_comment() {
            seen.comments.push(self.comment()?);
        }
        if self.at("[") {
            seen.open_brackets = 0;
            return self.scan_to_end(seen, b']');
        }
        self.position = period;
        seen.comments.truncate(known);
        Ok(())
    }

    /// A period ends the statement even inside brackets, so a missing `)` costs one statement only.
    fn scan_to_end(&mut self, seen: &mut Seen, end: u8) -> Result<(), Diagnostic> {
        while self.skip_blanks() {
            if self.at_comment() {
                seen.comments.push(self.comment()?);
                continue;
            }
            let byte = self.peek(0);
            let mut ends_operand = is_word_part(byte);
            match byte {
                b'"' => {
                    seen.open_string = self.skip_string().err();
                    if seen.open_string.is_some() {
                        return Ok(());
                    }
                    ends_operand = true;
                }
                b'.' if self.peek(1) == b'.' => self.position += 1,
                b'.' if seen.has_theory && seen.open_brackets > 0 && self.in_theory_operator() => {}
                b'.' if self.in_decimal(seen.open_brackets > 0) => {
                    _ = seen.decimal_point.get_or_insert(self.position)
                }
                b'.' => break,
                b'?' if seen.open_brackets == 0 && !seen.has_neck && !self.before_operand() => {
                    break;
                }
                b':' => seen.has_neck |= matches!(self.peek(1), b'-' | b'~'),
                b'&' => seen.has_theory |= !seen.after_operand || self.peek(1).is_ascii_lowercase(),
                b'(' | b'[' | b'{' => seen.open_brackets += 1,
                b']' if end == b']' && seen.open_brackets == 1 => break,
                b')' | b']' | b'}' => {
                    seen.open_brackets = seen.open_brackets.saturating_sub(1);
                    ends_operand = true;
                }
                b'|' if !seen.after_operand => seen.open_bars += 1,
                b'|' if seen.open_bars > 0 => {
                    seen.open_bars -= 1;
                    ends_operand = true;
                }
                _ => {}
            }
            seen.after_operand = ends_operand;
            seen.deepest = seen.deepest.max(seen.open_brackets + seen.open_bars);
            self.position += 1;
        }
        self.position = (self.position + 1).min(self.bytes.len());
        Ok(())
    }

    /// Moves to the closing quote. Without one, moves to the end of the line and gives the open string.
    fn skip_string(&mut self) -> Result<(), Range<usize>> {
        let start = self.position;
        loop {
            self.position += 1;
            match self.peek(0) {
                b'"' => return Ok(()),
                b'\\' if self.dialect != Dialect::Dlv && self.peek(1) != b'\n' => {
                    self.position += 1
                }
                b'\n' => return Err(start..self.position),
                _ => {}
            }
        }
    }

    /// Outside brackets, the digits after a period may be the bound of the next rule's choice.
    fn in_decimal(&self, is_in_brackets: bool) -> bool {
        let (before, after) = (
            &self.file.text[..self.position],
            &self.file.text[self.position + 1..],
        );
        let stem = before.trim_end_matches(|it: char| it.is_ascii_digit());
        let rest = after.trim_start_matches(|it: char| it.is_ascii_digit());
        let follows_number =
            stem.len() < before.len() && !stem.bytes().next_back().is_some_and(is_word_part);
        let ends_term = rest.starts_with([',', ';', '.']) && !rest.starts_with("..");
        follows_number && rest.len() < after.len() && (is_in_brackets || ends_term)
    }

    fn decimal_error(&self, point: usize) -> Diagnostic {
        let (text, is_digit) = (&self.file.text, |it: char| it.is_ascii_digit());
        let start = text[..point].trim_end_matches(is_digit).len();
        let end = text.len() - text[point + 1..].trim_start_matches(is_digit).len();
        // One factor must serve for all, or their order would change.
        let places = *self
            .decimal_places
            .get_or_init(|| most_decimal_places(text));
        let scaled = text[start..end].replace('.', "") + &"0".repeat(places - (end - point - 1));
        let help = format!(
            "scale all such values to whole numbers, as `{}` in a unit that is 1{} times smaller",
            Some(scaled.trim_start_matches('0'))
                .filter(|it| !it.is_empty())
                .unwrap_or("0"),
            "0".repeat(places)
        );
        Diagnostic::error("syntax", "there are no decimals, only integers")
            .at(self.file.span(start..end))
            .help(help)
    }

    fn in_theory_operator(&self) -> bool {
        let is_symbol = |byte| b"/!<=>+-*\\?&@|:;~^.".contains(&byte);
        is_symbol(self.peek(1)) || is_symbol(self.bytes[self.position - 1])
    }

    /// Whether this `?` is the bitwise "or", as in `1?2 { a }.`
    fn before_operand(&self) -> bool {
        let mut rest = self.bytes[self.position + 1..]
            .iter()
            .filter(|&&byte| byte != b' ');
        let tight =
            is_word_part(self.peek(1)) || matches!(self.peek(1), b'-' | b'~' | b'(' | b'|' | b'@');
        tight
            || rest
                .next()
                .is_some_and(|&byte| byte.is_ascii_digit() || byte == b'(')
    }
}
