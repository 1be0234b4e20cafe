//! The protocol counts lines and UTF-16 units from 0. A line ends in `\n`, `\r\n` or `\r`.

use lsp_types::{Position, Range};

use crate::api::Place;

pub fn range_of(place: Place) -> Range {
    let [start, end] = place
        .in_utf16()
        .map(|(line, column)| Position::new(line as u32, column as u32));
    Range { start, end }
}

/// A position past the end of its line, or of the text, means that end.
pub fn offset_of(position: Position, text: &str) -> usize {
    let Some(start) = line_starts(text).nth(position.line as usize) else {
        return text.len();
    };
    let mut units = 0;
    for (offset, character) in text[start..].char_indices() {
        units += character.len_utf16();
        if units > position.character as usize || matches!(character, '\n' | '\r') {
            return start + offset;
        }
    }
    text.len()
}

pub fn whole(text: &str) -> Range {
    let (line, start) = line_starts(text).enumerate().last().unwrap_or_default();
    let end = Position::new(line as u32, text[start..].encode_utf16().count() as u32);
    Range {
        start: Position::default(),
        end,
    }
}

fn line_starts(text: &str) -> impl Iterator<Item = usize> {
    let ends = memchr::memchr2_iter(b'\n', b'\r', text.as_bytes());
    let last_bytes = ends.filter(|&at| !text[at..].starts_with("\r\n"));
    std::iter::once(0).chain(last_bytes.map(|at| at + 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_count_utf16_units_and_never_leave_their_line() {
        let text = "é😀a\r\nb\rc";
        let offset = |line, character| offset_of(Position::new(line, character), text);
        assert_eq!(
            [0, 1, 2, 3, 4, 99].map(|column| offset(0, column)),
            [0, 2, 2, 6, 7, 7]
        );
        assert_eq!(
            [offset(1, 0), offset(1, 9), offset(2, 0), offset(7, 0)],
            [9, 10, 11, 12]
        );
        assert_eq!(whole(text).end, Position::new(2, 1));
    }
}
