//! Some clients leave brackets and the like unescaped in a URI. We work with the escaped form, and answer in theirs.

use lsp_server::Message;
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use rustc_hash::FxHashMap;
use serde_json::Value;

const NOT_IN_A_PATH: &AsciiSet = &CONTROLS
    .add(b' ')
    .add(b'"')
    .add(b'<')
    .add(b'>')
    .add(b'[')
    .add(b']')
    .add(b'\\')
    .add(b'^')
    .add(b'`')
    .add(b'{')
    .add(b'|')
    .add(b'}');

/// The client's spelling of each URI that we have escaped.
#[derive(Default)]
pub struct Spellings(FxHashMap<String, String>);

impl Spellings {
    pub fn escape(&mut self, message: &mut Message) {
        respell(message, &mut |written| {
            let escaped = utf8_percent_encode(written, NOT_IN_A_PATH).to_string();
            (escaped != written).then(|| {
                self.0.insert(escaped.clone(), written.to_owned());
                escaped
            })
        });
    }

    pub fn restore(&self, message: &mut Message) {
        if !self.0.is_empty() {
            respell(message, &mut |escaped| self.0.get(escaped).cloned());
        }
    }
}

type Respelling<'a> = &'a mut dyn FnMut(&str) -> Option<String>;

fn respell(message: &mut Message, new_spelling: Respelling) {
    match message {
        Message::Request(request) => respell_within(&mut request.params, new_spelling),
        Message::Notification(notification) => {
            respell_within(&mut notification.params, new_spelling)
        }
        Message::Response(response) => response
            .response_result
            .iter_mut()
            .for_each(|it| respell_within(it, new_spelling)),
    }
}

fn respell_within(value: &mut Value, new_spelling: Respelling) {
    match value {
        Value::Array(items) => items
            .iter_mut()
            .for_each(|item| respell_within(item, new_spelling)),
        Value::Object(members) => {
            for (key, member) in members {
                match (key.as_str(), member) {
                    ("uri" | "rootUri", Value::String(uri)) => {
                        *uri = new_spelling(uri).unwrap_or_else(|| uri.clone())
                    }
                    ("changes", Value::Object(edits)) => {
                        let all = std::mem::take(edits).into_iter();
                        edits
                            .extend(all.map(|(uri, own)| (new_spelling(&uri).unwrap_or(uri), own)));
                    }
                    (_, member) => respell_within(member, new_spelling),
                }
            }
        }
        _ => {}
    }
}
