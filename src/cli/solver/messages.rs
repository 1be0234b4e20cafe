//! A solver's messages, with the source's places for those of the translation.

use crate::api::Handover;

/// Each line costs a walk through the translation, and nobody reads more.
const MAX_PLACES: usize = 200;

pub fn with_source_places(messages: &str, handover: &Handover) -> String {
    let mut result = String::new();
    let mut places = 0;
    for message in messages.split_inclusive('\n') {
        if places < MAX_PLACES
            && let Some((line, rest)) = clingo_line(message).or_else(|| dlv_line(message))
            && let Some(origin) = handover.origin_of_line(line)
        {
            places += 1;
            result += &format!("{origin}: {rest}");
        } else {
            result += message;
        }
    }
    result
}

/// The line of `-:3:5-9: info: …`, and the message without its place.
fn clingo_line(message: &str) -> Option<(usize, &str)> {
    let (place, rest) = message.strip_prefix("-:")?.split_once(": ")?;
    Some((place.split(':').next()?.parse().ok()?, rest))
}

/// The line of `line 3: syntax error`, and the whole message.
fn dlv_line(message: &str) -> Option<(usize, &str)> {
    let (before, after) = message.split_once("line ")?;
    let (number, _) = after.split_once(':')?;
    matches!(before, "" | "-: " | "--: ").then_some((number.parse().ok()?, message))
}
