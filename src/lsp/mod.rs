//! `nfn2dlp lsp`. It keeps the open texts and nothing that is derived from an edit, so its memory does not grow.

mod actions;
mod documents;
mod findings;
mod inbox;
mod index;
mod navigation;
mod positions;
mod rename;
mod requests;
mod server;
mod spellings;
mod surroundings;
mod uris;

use lsp_server::Message;

use crate::disk::Language;
use inbox::Inbox;
use server::Server;
use spellings::Spellings;

/// Reads standard input, and hands its replies to `write`. Says whether the client announced the end.
pub fn serve<E>(
    language: Language,
    mut write: impl FnMut(&[u8]) -> Result<(), E>,
) -> Result<bool, E> {
    let mut inbox = Inbox::of_standard_input();
    let (mut server, mut spellings) = (Server::new(language), Spellings::default());
    loop {
        let replies = if server.has_unchecked() && inbox.is_idle() {
            server.check_next()
        } else {
            match inbox.next() {
                Some(Ok(Message::Notification(notification))) if notification.method == "exit" => {
                    break;
                }
                Some(Ok(mut message)) => {
                    spellings.escape(&mut message);
                    server.handle(message, &mut inbox)
                }
                Some(Err(error)) => server.lose_track(&error),
                None => break,
            }
        };
        let mut bytes = Vec::new();
        for mut reply in replies {
            spellings.restore(&mut reply);
            reply.write(&mut bytes).expect("memory takes any message");
        }
        write(&bytes)?;
    }
    Ok(server.is_shut_down())
}
