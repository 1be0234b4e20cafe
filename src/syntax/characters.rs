//! The classes of bytes that the cutter, the scanner of facts and the grammar agree on.

pub fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n' | b'\x0c')
}

pub fn is_word_part(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'\''
}

/// Whether a program can call a constant, a function or a predicate so.
pub fn is_name(text: &str) -> bool {
    let first = text.bytes().find(|&byte| byte != b'_');
    first.is_some_and(|byte| byte.is_ascii_lowercase())
        && text.bytes().all(is_word_part)
        && text != "not"
}

/// The names, variables and numbers in any text.
pub fn words(text: &str) -> impl Iterator<Item = &str> {
    let is_between = |character: char| !u8::try_from(character).is_ok_and(is_word_part);
    text.split(is_between).filter(|word| !word.is_empty())
}

pub fn has_outside_strings(text: &str, wanted: char) -> bool {
    text.contains(wanted)
        && outside_strings(text)
            .iter()
            .any(|&(_, found)| found == wanted)
}

/// The characters that stand outside strings, with their offsets.
pub fn outside_strings(text: &str) -> Vec<(usize, char)> {
    let mut outside = Vec::new();
    let mut in_string = false;
    let mut characters = text.char_indices();
    while let Some((offset, character)) = characters.next() {
        match character {
            '"' => in_string = !in_string,
            '\\' if in_string => {
                characters.next();
            }
            _ if in_string => {}
            _ => outside.push((offset, character)),
        }
    }
    outside
}
