//! Mistakes of meaning, planted in the text of a program. `code` is that text with its comments and strings blanked.

use std::ops::Range;

/// A stretch of the text, and what replaces it.
pub type Planting = (Range<usize>, String);

pub fn is_word_part(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'\''
}

fn trimmed(code: &[u8], range: Range<usize>) -> Range<usize> {
    let start = range.end - code[range.clone()].trim_ascii_start().len();
    start..start + code[start..range.end].trim_ascii_end().len()
}

/// Without their periods.
pub fn statements(code: &[u8]) -> Vec<Range<usize>> {
    let is_period = |at: usize| {
        code[at] == b'.' && code.get(at + 1) != Some(&b'.') && (at == 0 || code[at - 1] != b'.')
    };
    let mut start = 0;
    let ends = (0..code.len()).filter(|&at| is_period(at));
    ends.map(|end| trimmed(code, std::mem::replace(&mut start, end + 1)..end))
        .collect()
}

fn words(code: &[u8], range: Range<usize>) -> Vec<Range<usize>> {
    let starts =
        range.filter(|&at| is_word_part(code[at]) && (at == 0 || !is_word_part(code[at - 1])));
    starts
        .map(|at| {
            at..at
                + code[at..]
                    .iter()
                    .take_while(|&&byte| is_word_part(byte))
                    .count()
        })
        .collect()
}

/// Of the atom with this name.
pub fn arguments(code: &[u8], name: &Range<usize>) -> Vec<Range<usize>> {
    let (mut depth, mut start, mut found) = (0, name.end + 1, Vec::new());
    for at in name.end..code.len() {
        depth += i32::from(code[at] == b'(') - i32::from(code[at] == b')');
        if depth == 0 || depth == 1 && code[at] == b',' {
            found.push(trimmed(code, std::mem::replace(&mut start, at + 1)..at));
        }
        if depth == 0 {
            break;
        }
    }
    found
}

/// The constants that are whole arguments of these atoms, and that no `#const` defines.
pub fn constants(text: &str, code: &[u8], atoms: &[Range<usize>]) -> Vec<Range<usize>> {
    let mut found = Vec::from_iter(atoms.iter().flat_map(|name| arguments(code, name)));
    let is_defined = |name: &str| {
        text.split("#const")
            .skip(1)
            .any(|rest| rest.split('=').next().unwrap().trim() == name)
    };
    found.retain(|it| {
        it.len() > 2
            && code[it.start].is_ascii_lowercase()
            && code[it.clone()].iter().all(|&byte| is_word_part(byte))
    });
    found.retain(|it| !is_defined(&text[it.clone()]));
    found
}

/// Two neighbouring arguments that differ change places.
pub fn swaps(text: &str, code: &[u8], atoms: &[Range<usize>]) -> Vec<Planting> {
    let mut found = Vec::new();
    for list in atoms.iter().map(|name| arguments(code, name)) {
        for pair in list.windows(2) {
            let [one, other] = [0, 1].map(|it| &text[pair[it].clone()]);
            if one != other && !one.contains(';') && !other.contains(';') {
                found.push((pair[0].start..pair[1].end, format!("{other},{one}")));
            }
        }
    }
    found
}

/// Two neighbouring rules with the same head become one, with `;` between their bodies.
pub fn semicolons(text: &str, code: &[u8]) -> Vec<Planting> {
    let parts = |statement: &Range<usize>| {
        let neck = statement.start
            + code[statement.clone()]
                .windows(2)
                .position(|it| it == b":-")?;
        let is_plain = neck > statement.start && !code[neck + 2..statement.end].contains(&b':');
        is_plain.then(|| (text[statement.start..neck].trim(), neck + 2))
    };
    let joined = |pair: &[Range<usize>]| {
        let ((head, _), (other_head, body)) = (parts(&pair[0])?, parts(&pair[1])?);
        (head == other_head).then(|| (pair[0].end..body, ";".to_owned()))
    };
    statements(code).windows(2).filter_map(joined).collect()
}

/// The first local variable in braces gets the name of a variable outside them.
pub fn captures(text: &str, code: &[u8]) -> Vec<Planting> {
    let variables = |range| {
        Vec::from_iter(
            words(code, range)
                .into_iter()
                .filter(|it| code[it.start].is_ascii_uppercase()),
        )
    };
    let capture = |statement: Range<usize>| {
        let find = |byte| {
            Some(statement.start + code[statement.clone()].iter().position(|&it| it == byte)?)
        };
        let braces = find(b'{')?..find(b'}')?;
        let has_more_braces = code[braces.end..statement.end].contains(&b'{');
        let outside = [
            variables(statement.start..braces.start),
            variables(braces.end..statement.end),
        ]
        .concat();
        let name = |word: &Range<usize>| &text[word.clone()];
        let local = name(
            variables(braces.clone())
                .iter()
                .find(|it| outside.iter().all(|other| name(other) != name(it)))?,
        );
        let global = name(outside.last().filter(|_| !has_more_braces)?);
        let mut changed = text[braces.clone()].to_owned();
        for word in variables(braces.clone())
            .iter()
            .rev()
            .filter(|it| name(it) == local)
        {
            changed.replace_range(word.start - braces.start..word.end - braces.start, global);
        }
        Some((braces, changed))
    };
    statements(code).into_iter().filter_map(capture).collect()
}
