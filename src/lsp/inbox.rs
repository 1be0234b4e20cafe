//! The client's messages. They are read ahead, so that a burst of edits is checked once, and a request can be cancelled.

use std::collections::VecDeque;
use std::io;
use std::sync::mpsc::{self, Receiver};

use lsp_server::{Message, RequestId};
use serde_json::json;

const READ_AHEAD: usize = 16;

pub struct Inbox {
    incoming: Receiver<io::Result<Message>>,
    waiting: VecDeque<io::Result<Message>>,
}

impl Inbox {
    pub fn of_standard_input() -> Inbox {
        let (sender, incoming) = mpsc::sync_channel(READ_AHEAD);
        std::thread::spawn(move || {
            let mut input = io::stdin().lock();
            while let Some(message) = Message::read(&mut input).transpose() {
                let is_fatal = message
                    .as_ref()
                    .is_err_and(|error| error.kind() != io::ErrorKind::InvalidData);
                if is_fatal || sender.send(message).is_err() {
                    return;
                }
            }
        });
        Inbox {
            incoming,
            waiting: VecDeque::new(),
        }
    }

    /// Whether `next` would have to wait for the client.
    pub fn is_idle(&mut self) -> bool {
        if !self.waiting.is_empty() {
            return false;
        }
        let received = self.incoming.try_recv();
        let is_idle = matches!(received, Err(mpsc::TryRecvError::Empty));
        self.waiting.extend(received);
        is_idle
    }

    /// `None` at the end of the input.
    pub fn next(&mut self) -> Option<io::Result<Message>> {
        self.waiting
            .pop_front()
            .or_else(|| self.incoming.recv().ok())
    }

    pub fn has_cancellation_of(&mut self, id: &RequestId) -> bool {
        self.waiting.extend(self.incoming.try_iter());
        self.waiting.iter().any(|message| {
            matches!(message, Ok(Message::Notification(it)) if it.method == "$/cancelRequest" && it.params["id"] == json!(id))
        })
    }
}
