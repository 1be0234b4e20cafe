//! Answers the messages of one client.

use std::collections::VecDeque;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;

use lsp_server::{ErrorCode, Message, Notification, Request, Response, ResponseError};
use lsp_types::{
    DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams, Uri,
};
use serde_json::{Value, json};

use super::documents::Documents;
use super::findings::Publisher;
use super::inbox::Inbox;
use super::requests::{failure, parse, unless_cancelled};
use super::uris;
use crate::disk::Language;

#[derive(PartialEq)]
enum Lifecycle {
    Starting,
    Running,
    ShutDown,
}

pub struct Server {
    phase: Lifecycle,
    documents: Documents,
    /// The documents whose findings are out of date, the one being edited first.
    unchecked: VecDeque<PathBuf>,
    publisher: Publisher,
}

fn capabilities() -> Value {
    const WHOLE_TEXTS: u8 = 1;
    json!({
        "positionEncoding": "utf-16",
        "textDocumentSync": { "openClose": true, "change": WHOLE_TEXTS, "save": true },
        "codeActionProvider": { "codeActionKinds": ["quickfix", "refactor.rewrite"] },
        "completionProvider": {},
        "definitionProvider": true,
        "documentFormattingProvider": true,
        "documentSymbolProvider": true,
        "hoverProvider": true,
        "referencesProvider": true,
        "renameProvider": { "prepareProvider": true },
    })
}

impl Server {
    pub fn new(language: Language) -> Server {
        Server {
            phase: Lifecycle::Starting,
            documents: Documents::new(language),
            unchecked: VecDeque::new(),
            publisher: Publisher::default(),
        }
    }

    pub fn is_shut_down(&self) -> bool {
        self.phase == Lifecycle::ShutDown
    }

    pub fn has_unchecked(&self) -> bool {
        !self.unchecked.is_empty()
    }

    pub fn check_next(&mut self) -> Vec<Message> {
        let Some(path) = self.unchecked.pop_front() else {
            return Vec::new();
        };
        // A fault of ours on one text must not end the server. The panic's message goes to the client's log.
        catch_unwind(AssertUnwindSafe(|| {
            self.publisher.check(&path, &self.documents)
        }))
        .unwrap_or_default()
    }

    pub fn handle(&mut self, message: Message, inbox: &mut Inbox) -> Vec<Message> {
        match message {
            Message::Request(request) => {
                let id = request.id.clone();
                vec![
                    Response {
                        id,
                        response_result: self.answer(request, inbox),
                    }
                    .into(),
                ]
            }
            Message::Notification(notification) if self.phase == Lifecycle::Running => self
                .take_note(notification)
                .unwrap_or_else(|error| self.lose_track(&io::Error::other(error.message))),
            Message::Notification(_) | Message::Response(_) => Vec::new(),
        }
    }

    /// The message that could not be read may have been an edit. No text counts until it is sent again, whole.
    pub fn lose_track(&mut self, error: &io::Error) -> Vec<Message> {
        const ERROR: u8 = 1;
        self.documents.close_all();
        self.unchecked.clear();
        let message = format!("cannot read a message: {error}");
        vec![
            Notification::new(
                "window/logMessage".into(),
                json!({ "type": ERROR, "message": message }),
            )
            .into(),
        ]
    }

    fn answer(&mut self, request: Request, inbox: &mut Inbox) -> Result<Value, ResponseError> {
        match (&self.phase, request.method.as_str()) {
            (Lifecycle::Starting, "initialize") => Ok(self.initialize(&request.params)),
            (Lifecycle::Starting, _) => Err(failure(
                ErrorCode::ServerNotInitialized,
                "`initialize` comes first",
            )),
            (Lifecycle::ShutDown, _) => Err(failure(
                ErrorCode::InvalidRequest,
                "the server is shut down",
            )),
            (_, "shutdown") => {
                self.phase = Lifecycle::ShutDown;
                self.unchecked.clear();
                Ok(Value::Null)
            }
            _ => unless_cancelled(self.documents.clone(), request, inbox),
        }
    }

    fn initialize(&mut self, parameters: &Value) -> Value {
        let folders = parameters["workspaceFolders"]
            .as_array()
            .into_iter()
            .flatten();
        let named = folders
            .map(|folder| &folder["uri"])
            .chain([&parameters["rootUri"]]);
        let roots: Vec<PathBuf> = named
            .filter_map(|uri| uris::path_of(&uri.as_str()?.parse::<Uri>().ok()?))
            .collect();
        // Includes are looked for in the working folder, as in a run from the project's top.
        if let Some(root) = roots.first() {
            let _ = std::env::set_current_dir(root);
        }
        self.documents.surroundings.set_roots(&roots);
        let formats =
            parameters["capabilities"]["textDocument"]["hover"]["contentFormat"].as_array();
        self.documents.shows_markdown =
            formats.is_some_and(|formats| formats.contains(&json!("markdown")));
        self.phase = Lifecycle::Running;
        json!({
            "capabilities": capabilities(),
            "serverInfo": { "name": "nfn2dlp", "version": env!("CARGO_PKG_VERSION") },
        })
    }

    fn take_note(&mut self, notification: Notification) -> Result<Vec<Message>, ResponseError> {
        let mut replies = Vec::new();
        let edited = match notification.method.as_str() {
            "textDocument/didOpen" => {
                let DidOpenTextDocumentParams {
                    text_document: opened,
                } = parse(notification.params)?;
                self.documents.surroundings.refresh();
                self.documents.open(opened)
            }
            "textDocument/didChange" => {
                let DidChangeTextDocumentParams {
                    text_document: named,
                    content_changes,
                } = parse(notification.params)?;
                self.documents
                    .change(named.uri, named.version, content_changes)
            }
            "textDocument/didClose" => {
                let DidCloseTextDocumentParams {
                    text_document: named,
                } = parse(notification.params)?;
                let path = self.documents.close(&named.uri);
                replies = self.publisher.withdraw(&path);
                self.documents.surroundings.refresh();
                None
            }
            "textDocument/didSave"
            | "workspace/didChangeWatchedFiles"
            | "workspace/didChangeConfiguration" => {
                self.documents.surroundings.refresh();
                None
            }
            _ => return Ok(replies),
        };
        // Any other document may include this one, or have it as a neighbour.
        let others = self
            .documents
            .paths()
            .filter(|path| Some(*path) != edited.as_ref());
        self.unchecked = edited.iter().chain(others).cloned().collect();
        Ok(replies)
    }
}
