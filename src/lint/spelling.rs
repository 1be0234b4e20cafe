//! Whether one name looks like a slip of the hand for another.

use crate::syntax::Predicate;

/// In a shorter name, one changed letter makes another word.
const MIN_LENGTH_FOR_ONE_SLIP: usize = 4;
const MIN_LENGTH_FOR_TWO_SLIPS: usize = 9;
pub const MAX_SLIPS: usize = 2;
/// Two slips are believed only if so many first letters agree.
const AGREEING_LETTERS: usize = 3;
/// In a shorter name, a last letter is no tag: `posx` may be `post`.
const MIN_LENGTH_FOR_A_LAST_TAG: usize = 5;
/// Letters that tell members of a family apart: axes, first and second, left and right.
const TAG_LETTERS: &[u8] = b"xyzablrhv";

/// Names that differ on purpose, such as `pos_x` and `pos_y`, `step1` and `step2`, or `a` and `a'`, are no slips.
pub fn is_slip(written: &str, meant: &str) -> bool {
    let plain = |name: &str| name.replace('_', "").to_lowercase();
    let letters = |name: &str| name.replace(|character: char| !character.is_ascii_alphabetic(), "");
    if written == meant || written.len().abs_diff(meant.len()) > MAX_SLIPS {
        return false;
    }
    if plain(written) == plain(meant) {
        return !written.starts_with('_') && !meant.starts_with('_');
    }
    is_close(written, meant)
        && letters(written) != letters(meant)
        && !differ_by_a_tag(written.as_bytes(), meant.as_bytes())
}

fn is_close(first: &str, second: &str) -> bool {
    let longest = first.len().max(second.len());
    match strsim::damerau_levenshtein(first, second) {
        1 => longest >= MIN_LENGTH_FOR_ONE_SLIP,
        MAX_SLIPS => {
            // `request` and `requested` are two words.
            let has_ending = first.starts_with(second) || second.starts_with(first);
            longest >= MIN_LENGTH_FOR_TWO_SLIPS
                && !has_ending
                && first.get(..AGREEING_LETTERS) == second.get(..AGREEING_LETTERS)
        }
        _ => false,
    }
}

/// Whether the names differ only in a first letter, a last letter that is replaced, or a letter that is a word.
fn differ_by_a_tag(first: &[u8], second: &[u8]) -> bool {
    let prefix = common_length(first.iter(), second.iter());
    let suffix = common_length(first[prefix..].iter().rev(), second[prefix..].iter().rev());
    let are_equally_long = first.len() == second.len();
    let differing = &first[prefix..first.len() - suffix];
    let is_swap =
        are_equally_long && matches!(differing, [letter, _] if *letter == second[prefix + 1]);
    let is_last_tag = suffix == 0
        && are_equally_long
        && first.len() >= MIN_LENGTH_FOR_A_LAST_TAG
        && TAG_LETTERS.contains(&first[prefix]);
    let starts_word = |name: &[u8]| {
        name[..prefix].ends_with(b"_") || matches!(name.get(prefix), Some(b'A'..=b'Z' | b'_'))
    };
    let is_first_tag = prefix == 0
        && (first.len() < MIN_LENGTH_FOR_TWO_SLIPS
            || [first[0], second[0]]
                .iter()
                .all(|letter| TAG_LETTERS.contains(letter)));
    let is_word = prefix > 0 && (starts_word(first) || starts_word(second));
    !is_swap && (is_first_tag || is_last_tag || is_word)
}

fn common_length<'a>(
    first: impl Iterator<Item = &'a u8>,
    second: impl Iterator<Item = &'a u8>,
) -> usize {
    first.zip(second).take_while(|(a, b)| a == b).count()
}

/// Whether one letter differs, and not as it does in a family of names. That alone is weak evidence.
pub fn is_near(written: &str, meant: &str) -> bool {
    let mut pairs = written
        .bytes()
        .zip(meant.bytes())
        .filter(|(one, other)| one != other);
    let is_other_tag = written.len() == meant.len()
        && pairs.all(|(one, other)| TAG_LETTERS.contains(&one) && TAG_LETTERS.contains(&other));
    strsim::damerau_levenshtein(written, meant) == 1
        && stem(written) != stem(meant)
        && !is_other_tag
}

/// Whether a letter is doubled, dropped, added or swapped. `DX` beside `X` is meant.
pub fn is_slip_in_short_name(written: &str, meant: &str) -> bool {
    let is_replacement = strsim::hamming(written, meant) == Ok(1);
    let has_prefix = written.get(1..) == Some(meant) && written.get(..1) != meant.get(..1);
    strsim::damerau_levenshtein(written, meant) == 1
        && !is_replacement
        && !has_prefix
        && stem(written) != stem(meant)
}

/// Whether two letters are swapped, or one is doubled. That seldom makes another word, however short the name.
pub fn is_slip_of_the_fingers(written: &str, meant: &str) -> bool {
    let (mut own, mut other) = (written.as_bytes().to_vec(), meant.as_bytes().to_vec());
    if written.len() == meant.len() {
        own.sort_unstable();
        other.sort_unstable();
    } else {
        own.dedup();
    }
    written.len() > 2 && own == other && is_near(written, meant)
}

/// As `X`, `X1`, `X'` and `XX` are, or `RoomA` and `RoomB`.
pub fn are_twins(one: &str, other: &str) -> bool {
    fn before_capital(name: &str) -> Option<&str> {
        name.strip_suffix(|last: char| last.is_ascii_uppercase())
            .filter(|rest| !rest.is_empty())
    }
    let is_lettered = before_capital(one).is_some() && before_capital(one) == before_capital(other);
    one != other
        && (stem(one) == stem(other)
            || one == other.repeat(2)
            || other == one.repeat(2)
            || is_lettered)
}

/// As `I` and `J` are, which name two things of one sort.
pub fn are_successive_letters(one: &str, other: &str) -> bool {
    matches!((one.as_bytes(), other.as_bytes()), ([one], [other]) if one.abs_diff(*other) == 1)
}

/// The name without the digits and primes that tell copies apart.
pub fn stem(name: &str) -> &str {
    name.trim_end_matches(|character: char| {
        character.is_ascii_digit() || matches!(character, '\'' | '_')
    })
}

/// The predicate that someone who wrote an undefined one probably meant: the same name, or else one slip away.
pub fn likely_meant<'p>(
    written: &Predicate,
    defined: impl Iterator<Item = &'p Predicate>,
) -> Option<&'p Predicate> {
    let closeness = |other: &Predicate| match other.name == written.name {
        true => Some(0),
        false if other.arity != written.arity => None,
        false if is_slip(&written.name, &other.name) => Some(1),
        false => (other.name.len() > MAX_SLIPS && is_near(&written.name, &other.name)).then_some(2),
    };
    let ranked = defined.filter_map(|other| Some((closeness(other)?, other)));
    ranked.min_by_key(|&(rank, _)| rank).map(|(_, other)| other)
}

/// `x` as the variable `X`.
pub fn capitalised(name: &str) -> String {
    let mut characters = name.chars();
    characters.next().map_or_else(String::new, |first| {
        first.to_uppercase().chain(characters).collect()
    })
}

#[cfg(test)]
mod tests {
    use super::is_slip;

    #[test]
    fn slips_are_told_from_families_of_names() {
        for (written, meant) in [
            ("parnet", "parent"),
            ("egde", "edge"),
            ("reachd", "reached"),
            ("inpart", "in_part"),
            ("Nod", "Node"),
            ("nodes", "node"),
        ] {
            assert!(is_slip(written, meant), "{written}");
        }
        for (written, meant) in [
            ("xvalue", "yvalue"),
            ("pos_x", "pos_y"),
            ("step1", "step2"),
            ("cell'", "cell"),
            ("NodeA", "NodeB"),
            ("p", "q"),
            ("nlive", "live"),
        ] {
            assert!(!is_slip(written, meant), "{written}");
        }
    }
}
