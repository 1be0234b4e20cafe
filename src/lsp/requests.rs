//! The requests about documents. Each runs on a thread of its own, so that the server can hear that it is cancelled.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use lsp_server::{ErrorCode, Request, ResponseError};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::documents::Documents;
use super::inbox::Inbox;
use super::{actions, navigation, rename};
use crate::api::with_deep_stack;

const POLL_INTERVAL: Duration = Duration::from_millis(5);

pub fn failure(code: ErrorCode, message: impl ToString) -> ResponseError {
    ResponseError {
        code: code as i32,
        message: message.to_string(),
        data: None,
    }
}

pub fn parse<P: DeserializeOwned>(parameters: Value) -> Result<P, ResponseError> {
    serde_json::from_value(parameters).map_err(|error| failure(ErrorCode::InvalidParams, error))
}

/// The work for a cancelled request goes on, and its result is dropped.
pub fn unless_cancelled(
    documents: Documents,
    request: Request,
    inbox: &mut Inbox,
) -> Result<Value, ResponseError> {
    let (sender, receiver) = mpsc::channel();
    let Request { id, method, params } = request;
    let mut work =
        Some(move || _ = sender.send(with_deep_stack(move || answer(&documents, &method, params))));
    while !inbox.has_cancellation_of(&id) {
        if let Some(work) = work.take() {
            std::thread::spawn(work);
        }
        match receiver.recv_timeout(POLL_INTERVAL) {
            Ok(answer) => return answer,
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                return Err(failure(
                    ErrorCode::InternalError,
                    "nfn2dlp has a fault here",
                ));
            }
        }
    }
    Err(failure(
        ErrorCode::RequestCanceled,
        "the request was cancelled",
    ))
}

fn answer(documents: &Documents, method: &str, parameters: Value) -> Result<Value, ResponseError> {
    match method {
        "textDocument/codeAction" => ask(actions::code_actions, documents, parameters),
        "textDocument/formatting" => ask(actions::formatting, documents, parameters),
        "textDocument/completion" => ask(navigation::completion, documents, parameters),
        "textDocument/definition" => ask(navigation::definition, documents, parameters),
        "textDocument/documentSymbol" => ask(navigation::outline, documents, parameters),
        "textDocument/hover" => ask(navigation::hover, documents, parameters),
        "textDocument/references" => ask(navigation::references, documents, parameters),
        "textDocument/prepareRename" => ask(rename::prepare, documents, parameters),
        "textDocument/rename" => match rename::rename(documents, parse(parameters)?) {
            Ok(edit) => Ok(json!(edit)),
            Err(reason) => Err(failure(ErrorCode::RequestFailed, reason)),
        },
        _ => Err(failure(
            ErrorCode::MethodNotFound,
            format!("there is no method {method}"),
        )),
    }
}

fn ask<P: DeserializeOwned, R: Serialize>(
    handler: fn(&Documents, P) -> Option<R>,
    documents: &Documents,
    parameters: Value,
) -> Result<Value, ResponseError> {
    Ok(json!(handler(documents, parse(parameters)?)))
}
