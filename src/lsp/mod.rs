//! `nfn2dlp lsp`. It keeps the open texts and nothing that is derived from an edit, so its memory does not grow.

mod actions;
mod documents;
mod findings;
mod index;
mod navigation;
mod positions;
mod rename;
mod server;
mod surroundings;
mod uris;

use std::io;
use std::sync::mpsc::{self, Receiver, TryRecvError};

use lsp_server::Message;

use crate::disk::Language;
use server::Server;

/// So many messages are read ahead, so that a burst of edits is checked once.
const READ_AHEAD: usize = 16;

/// Reads standard input, and hands its replies to `write`. Says whether the client announced the end.
pub fn serve<E>(
    language: Language,
    mut write: impl FnMut(&[u8]) -> Result<(), E>,
) -> Result<bool, E> {
    let incoming = read_messages();
    let mut server = Server::new(language);
    loop {
        let next = match incoming.try_recv() {
            Err(TryRecvError::Empty) if server.has_unchecked() => {
                write(&encoded(server.check_next()))?;
                continue;
            }
            Err(_) => incoming.recv().ok(),
            Ok(message) => Some(message),
        };
        match next {
            Some(Ok(Message::Notification(notification))) if notification.method == "exit" => break,
            Some(Ok(message)) => write(&encoded(server.handle(message)))?,
            Some(Err(error)) => write(&encoded(server.lose_track(&error)))?,
            None => break,
        }
    }
    Ok(server.is_shut_down())
}

fn read_messages() -> Receiver<io::Result<Message>> {
    let (sender, receiver) = mpsc::sync_channel(READ_AHEAD);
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
    receiver
}

fn encoded(messages: Vec<Message>) -> Vec<u8> {
    let mut bytes = Vec::new();
    for message in messages {
        message.write(&mut bytes).expect("memory takes any message");
    }
    bytes
}
