//! `nfn2dlp lsp`, through a small client and through Neovim.

use std::io::BufReader;
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

use crate::support::{Folder, NFN2DLP, read, root};

struct Client {
    server: Child,
    output: BufReader<ChildStdout>,
    folder: Folder,
    version: i32,
}

impl Client {
    fn start(files: &[(&str, &str)]) -> Client {
        let hover = json!({ "hover": { "contentFormat": ["markdown"] } });
        Client::start_with(
            files,
            |client| json!({ "rootUri": client.uri(""), "capabilities": { "textDocument": hover } }),
        )
    }

    fn start_with(files: &[(&str, &str)], parameters: impl Fn(&Client) -> Value) -> Client {
        let mut server = Command::new(NFN2DLP)
            .args(["lsp", "--clientProcessId=1"])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let output = BufReader::new(server.stdout.take().unwrap());
        let mut client = Client {
            server,
            output,
            folder: Folder::with(files),
            version: 0,
        };
        client.ask("initialize", parameters(&client)).unwrap();
        client.tell("initialized", json!({}));
        client
    }

    fn uri(&self, name: &str) -> String {
        let path = self.folder.path().canonicalize().unwrap().join(name);
        format!("file://{}", path.display()).replace(' ', "%20")
    }

    fn send(&mut self, message: impl Into<Message>) {
        message
            .into()
            .write(self.server.stdin.as_mut().unwrap())
            .unwrap();
    }

    fn tell(&mut self, method: &str, parameters: Value) {
        self.send(Notification::new(method.into(), parameters));
    }

    fn next(&mut self) -> Message {
        Message::read(&mut self.output)
            .unwrap()
            .expect("the server is running")
    }

    fn ask(&mut self, method: &str, parameters: Value) -> Result<Value, String> {
        self.send(Request::new(1.into(), method.into(), parameters));
        loop {
            if let Message::Response(response) = self.next() {
                return response.response_result.map_err(|error| error.message);
            }
        }
    }

    /// Asks about a position, with all that any of the requests needs.
    fn ask_at(
        &mut self,
        method: &str,
        name: &str,
        (line, character): (u32, u32),
        new_name: &str,
    ) -> Result<Value, String> {
        let position = json!({ "line": line, "character": character });
        let parameters = json!({
            "textDocument": { "uri": self.uri(name) },
            "position": position,
            "range": { "start": position, "end": position },
            "context": { "diagnostics": [], "includeDeclaration": true },
            "options": { "tabSize": 4, "insertSpaces": true },
            "newName": new_name,
        });
        self.ask(&format!("textDocument/{method}"), parameters)
    }

    fn at(&mut self, method: &str, name: &str, position: (u32, u32)) -> Value {
        self.ask_at(method, name, position, "").unwrap()
    }

    /// Opens or replaces the text, and returns its findings.
    fn write(&mut self, name: &str, text: &str) -> Vec<Value> {
        self.version += 1;
        let document = json!({ "uri": self.uri(name), "version": self.version, "languageId": "asp", "text": text });
        self.tell("textDocument/didOpen", json!({ "textDocument": document }));
        self.findings(name, Some(self.version))
    }

    fn findings(&mut self, name: &str, version: Option<i32>) -> Vec<Value> {
        loop {
            if let Message::Notification(Notification { params, .. }) = self.next()
                && params["uri"] == self.uri(name)
                && version.is_none_or(|version| params["version"] == version)
            {
                return params["diagnostics"].as_array().unwrap().clone();
            }
        }
    }

    /// `file:line:column` for each location.
    fn places(&self, locations: &Value) -> Vec<String> {
        let place = |location: &Value| {
            let (uri, start) = (
                location["uri"].as_str().unwrap(),
                &location["range"]["start"],
            );
            format!(
                "{}:{}:{}",
                &uri[self.uri("").len()..],
                start["line"],
                start["character"]
            )
        };
        locations.as_array().unwrap().iter().map(place).collect()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        drop(self.server.stdin.take());
        let _ = std::io::copy(&mut self.output, &mut std::io::sink());
        let _ = self.server.wait();
    }
}

/// The text after the edits, which count in UTF-16 units.
fn edited(text: &str, edits: &Value) -> String {
    let mut units: Vec<u16> = text.encode_utf16().collect();
    let offset = |position: &Value| {
        let lines = text
            .split_inclusive('\n')
            .take(position["line"].as_u64().unwrap() as usize);
        lines.flat_map(str::encode_utf16).count() + position["character"].as_u64().unwrap() as usize
    };
    for edit in edits.as_array().unwrap().iter().rev() {
        let range = offset(&edit["range"]["start"])..offset(&edit["range"]["end"]);
        units.splice(range, edit["newText"].as_str().unwrap().encode_utf16());
    }
    String::from_utf16(&units).unwrap()
}

fn codes(findings: &[Value]) -> Vec<&str> {
    findings
        .iter()
        .map(|finding| finding["code"].as_str().unwrap())
        .collect()
}

#[test]
fn findings_follow_the_text_the_configuration_and_the_neighbours() {
    let mut client = Client::start(&[
        ("nfn2dlp.toml", "deny = [\"head-comma\"]"),
        ("data/b.lp", "type(e,nominal)."),
    ]);
    let findings = client.write("a b.lp", "a, b.\ntype(nominal). d(E) :- type(E,nominal).");
    assert_eq!(
        (codes(&findings), &findings[0]["severity"]),
        (vec!["head-comma"], &json!(1))
    );
    client.write("data/b.lp", "other.");
    assert_eq!(
        codes(&client.findings("a b.lp", None)),
        ["head-comma", "wrong-arity"]
    );
    client.folder.write("nfn2dlp.toml", "denny = []");
    assert_eq!(codes(&client.write("a b.lp", "a.")), ["config"]);
}

#[test]
fn an_included_file_has_findings_as_long_as_it_is_included() {
    let mut client = Client::start(&[("part.lp", "p(X).")]);
    client.write("main.lp", "#include \"part.lp\".");
    assert_eq!(
        codes(&client.findings("part.lp", None)),
        ["unsafe-variable"]
    );
    client.tell(
        "textDocument/didClose",
        json!({ "textDocument": { "uri": client.uri("main.lp") } }),
    );
    assert!(client.findings("part.lp", None).is_empty());
}

#[test]
fn fixes_and_suggestions_land_at_their_utf16_places() {
    let mut client = Client::start(&[]);
    for (text, column, expected) in [
        ("\r\np(\"😀é\"), q.", 8, "\r\np(\"😀é\"); q."),
        (
            "parent(a).\nq(\"😀\") :- parnet(a).",
            12,
            "parent(a).\nq(\"😀\") :- parent(a).",
        ),
        ("\np(Node) :- q(Nod).", 3, "\np(Node) :- q(Node)."),
    ] {
        client.write("a.lp", text);
        let actions = client.at("codeAction", "a.lp", (1, column));
        assert_eq!(
            edited(text, &actions[0]["edit"]["changes"][client.uri("a.lp")]),
            expected
        );
    }
}

#[test]
fn a_nested_rule_can_be_replaced_by_its_translation() {
    let mut client = Client::start(&[]);
    let text = "d(1..2). { e(1); f(2) }. #show a/1. #show b/1. #show c/1.\n(a(X), b(X)) v c(X) :- d(X), (e(X) v f(X)), (e(X) v not f(X)).\n";
    client.write("a.nfn", text);
    assert_eq!(client.at("codeAction", "a.nfn", (0, 1)), json!([]));
    let actions = client.at("codeAction", "a.nfn", (1, 3));
    let flat = edited(text, &actions[0]["edit"]["changes"][client.uri("a.nfn")]);
    assert!(flat.contains("a(X) | c(X) :-"), "{flat}");
    let sets = |text| crate::support::nfnsolve(&[], text).sets();
    assert_eq!(sets(&flat), sets(text));
}

#[test]
fn a_rule_with_a_list_built_in_is_not_replaced_alone() {
    let mut client = Client::start(&[]);
    for rule in [
        "n(X) :- l(L), (a v b), #member(X,L).",
        "n(N) :- l(L), (a v b), N = #count{ X : #member(X,L) }.",
        "{ n(X) : #member(X,L) } :- l(L), (a v b).",
    ] {
        client.write("a.nfn", &format!("l([1,2]). a v b.\n{rule}\n"));
        assert_eq!(
            client.at("codeAction", "a.nfn", (1, 3)),
            json!([]),
            "{rule}"
        );
    }
}

#[test]
fn formatting_follows_the_configuration_and_spares_a_broken_text() {
    let mut client = Client::start(&[("nfn2dlp.toml", "[fmt]\nspace-after-comma = true")]);
    let text = "a:-b(1,2).\r\nc(\"😀\").";
    client.write("a.lp", text);
    assert_eq!(
        edited(text, &client.at("formatting", "a.lp", (0, 0))),
        "a :- b(1, 2).\r\nc(\"😀\").\r\n"
    );
    client.write("a.lp", "a:-b(");
    assert_eq!(client.at("formatting", "a.lp", (0, 0)), Value::Null);
}

const MAIN: &str = "#include \"graph.lp\".\n#const n = 2.\nfar(X) :- edge(X,_), not -edge(X,X), edge(X).\n#show edge/2.";
const GRAPH: &str = "edge(1,2). edge(2,3).\nedge(X,Y) :- edge(Y,X).";

fn project() -> Client {
    let mut client = Client::start(&[("graph.lp", GRAPH)]);
    client.write("main.lp", MAIN);
    client.write("other.lp", "#include \"graph.lp\". :- edge(3,1).");
    client
}

#[test]
fn predicates_are_followed_across_includes_and_open_files() {
    let mut client = project();
    let definitions = client.at("definition", "main.lp", (2, 11));
    assert_eq!(
        client.places(&definitions),
        ["graph.lp:0:0", "graph.lp:1:0"]
    );
    let references = client.at("references", "main.lp", (3, 7));
    assert_eq!(
        client.places(&references).join(" "),
        "graph.lp:0:0 graph.lp:0:11 graph.lp:1:0 graph.lp:1:13 main.lp:2:10 main.lp:3:6 other.lp:0:24"
    );
    let hover = client.at("hover", "main.lp", (2, 11))["contents"]["value"].to_string();
    assert!(
        hover.contains("`edge/2`") && hover.contains("edge(X,Y) :- edge(Y,X)."),
        "{hover}"
    );
    let field = |list: Value, key: &str| {
        Vec::from_iter(
            list.as_array()
                .unwrap()
                .iter()
                .map(|item| item[key].clone()),
        )
    };
    assert_eq!(
        field(client.at("documentSymbol", "main.lp", (0, 0)), "name"),
        ["n", "far/1"]
    );
    client.write("other.lp", ":- ed");
    assert_eq!(
        field(client.at("completion", "other.lp", (0, 5)), "detail"),
        ["edge/2", "far/1", "edge/1"]
    );
}

#[test]
fn a_rename_takes_the_strong_negation_along_and_leaves_other_arities() {
    let mut client = project();
    let changes = &client.ask_at("rename", "main.lp", (2, 11), "arc").unwrap()["changes"];
    assert_eq!(
        edited(MAIN, &changes[client.uri("main.lp")]),
        MAIN.replace("edge", "arc").replace("arc(X).", "edge(X).")
    );
    assert_eq!(
        edited(GRAPH, &changes[client.uri("graph.lp")]),
        GRAPH.replace("edge", "arc")
    );
    assert_eq!(changes.as_object().unwrap().len(), 3);
}

#[test]
fn a_rename_that_would_change_the_program_is_refused() {
    let mut client = Client::start(&[]);
    for (text, name, reason) in [
        ("p(1).", "Big", "no name"),
        ("p(1).", "not", "no name"),
        ("p(1).", "a. b", "no name"),
        ("p(1). -q(2).", "q", "already"),
        ("p(1). a :- p(X", "q", "mend"),
        ("p(1;1,2).", "q", "pool"),
        ("query(1). #include <incmode>.", "q", "incmode"),
        (
            "p(1). #script (python)\nprint('p', p)\n#end.",
            "q",
            "script",
        ),
    ] {
        client.write("a.lp", text);
        assert!(
            client
                .ask_at("rename", "a.lp", (0, 0), name)
                .unwrap_err()
                .contains(reason),
            "{text}"
        );
    }
}

#[test]
fn no_half_typed_text_makes_a_request_fail() {
    let mut client = Client::start(&[]);
    let text = "#const n=2. %* é *% -p(\"😀\",1..n).\n(a(X), b) v c :- -p(_,X), (d v not e).\n{ q(X;1,2) : r(X) } 1. #show -p/2. :~ a(X). [1@2,X]\na(1)?";
    for (end, _) in text.char_indices() {
        client.write("a.nfn", &text[..end]);
        let position = (end as u32 % 5, end as u32 % 31);
        for method in [
            "codeAction",
            "formatting",
            "completion",
            "definition",
            "documentSymbol",
            "hover",
            "references",
            "prepareRename",
        ] {
            client.at(method, "a.nfn", position);
        }
    }
    assert!(
        client.ask("textDocument/hover", json!({})).is_err()
            && client.ask("no/such", json!({})).is_err()
    );
    assert_eq!(client.ask("shutdown", Value::Null), Ok(Value::Null));
    client.tell("exit", Value::Null);
    assert!(client.server.wait().unwrap().success());
}

#[test]
fn after_an_unreadable_message_no_edit_is_made_from_an_old_text() {
    let mut client = Client::start(&[]);
    client.write("a.lp", "a:-b.");
    std::io::Write::write_all(
        client.server.stdin.as_mut().unwrap(),
        b"Content-Length: 3\r\n\r\n{\xff}",
    )
    .unwrap();
    assert_eq!(client.at("formatting", "a.lp", (0, 0)), Value::Null);
    let change = json!({ "textDocument": { "uri": client.uri("a.lp"), "version": 9 }, "contentChanges": [{ "text": "c:-d." }] });
    client.tell("textDocument/didChange", change);
    assert_eq!(
        client.at("formatting", "a.lp", (0, 0))[0]["newText"],
        "c :- d.\n"
    );
}

/// With the lines that the docs give.
#[test]
#[ignore = "needs Neovim"]
fn neovim_opens_edits_fixes_renames_and_formats() {
    let page = read("docs/editors.md");
    let setup = page
        .split("```lua\n")
        .nth(1)
        .unwrap()
        .split("```")
        .next()
        .unwrap();
    let folder = Folder::with(&[
        ("init.lua", setup),
        ("nfn2dlp.toml", ""),
        ("main.lp", "#include \"graph.lp\".\n"),
        ("graph.lp", "edge(1,2).\n"),
    ]);
    let programs = Path::new(NFN2DLP).parent().unwrap().to_owned();
    let path = std::env::var_os("PATH").unwrap();
    let mut neovim =
        assert_cmd::Command::new(std::env::var("NEOVIM").unwrap_or_else(|_| "nvim".to_owned()));
    neovim
        .args(["--headless", "-n", "-i", "NONE", "-u", "init.lua", "-l"])
        .arg(root().join("tests/neovim.lua"))
        .current_dir(folder.path())
        .env(
            "PATH",
            std::env::join_paths(std::iter::once(programs).chain(std::env::split_paths(&path)))
                .unwrap(),
        )
        .env("XDG_STATE_HOME", folder.path())
        .timeout(crate::support::PATIENCE)
        .assert()
        .success();
    assert_eq!(
        folder.read("main.lp"),
        "#include \"graph.lp\".\nmark(\"😀\"); far(X) :- arc(X,_).\n"
    );
    assert_eq!(folder.read("graph.lp"), "arc(1,2).\n");
}

#[test]
fn a_name_with_bare_brackets_is_answered_in_that_spelling() {
    let mut client = Client::start(&[]);
    assert_eq!(client.write("a[1].lp", "a, b.\nc :- a.").len(), 1);
    let edit = client.ask_at("rename", "a[1].lp", (0, 0), "z").unwrap();
    assert_eq!(
        edit["changes"][client.uri("a[1].lp")]
            .as_array()
            .unwrap()
            .len(),
        2
    );
}

#[test]
fn other_texts_and_old_versions_play_no_part() {
    let mut client = Client::start(&[]);
    for uri in [client.uri("notes.txt"), "git:/a.lp?ref=HEAD".to_owned()] {
        let document =
            json!({ "uri": uri, "version": 1, "languageId": "asp", "text": "z. a. a is broken (" });
        client.tell("textDocument/didOpen", json!({ "textDocument": document }));
    }
    client.write("a.lp", "a.");
    let edit = client.ask_at("rename", "a.lp", (0, 0), "z").unwrap();
    assert_eq!(edit["changes"].as_object().unwrap().len(), 1);
}

#[test]
#[cfg(unix)]
fn a_request_that_hangs_can_be_cancelled() {
    let mut client = Client::start(&[("nfn2dlp.toml", "exclude = [\"a.lp\"]")]);
    // Nobody writes to the pipe, so reading the include never ends. An excluded file is not checked, but it can be asked about.
    assert!(
        Command::new("mkfifo")
            .arg(client.folder.path().join("slow.lp"))
            .status()
            .unwrap()
            .success()
    );
    client.write("a.lp", "a. #include \"slow.lp\".");
    let position = json!({ "textDocument": { "uri": client.uri("a.lp") }, "position": { "line": 0, "character": 0 } });
    client.send(Request::new(
        7.into(),
        "textDocument/hover".into(),
        position,
    ));
    client.tell("$/cancelRequest", json!({ "id": 7 }));
    let Message::Response(response) = client.next() else {
        panic!("no response")
    };
    assert_eq!(response.response_result.unwrap_err().code, -32800);
}

#[test]
fn each_workspace_folder_has_its_includes_and_a_client_its_formats() {
    let files = [("one/x.lp", ""), ("two/lib/facts.lp", "n(1).")];
    let mut client = Client::start_with(&files, |client| {
        let hover = json!({ "hover": { "contentFormat": ["plaintext"] } });
        json!({ "workspaceFolders": [{ "uri": client.uri("one") }, { "uri": client.uri("two") }], "capabilities": { "textDocument": hover } })
    });
    assert_eq!(
        client.write("two/src/a.lp", "#include \"lib/facts.lp\".\nm(X) :- n(X)."),
        [""; 0]
    );
    let hover = &client.at("hover", "two/src/a.lp", (1, 8))["contents"];
    assert!(
        hover["kind"] == "plaintext" && !hover["value"].as_str().unwrap().contains('`'),
        "{hover}"
    );
}
