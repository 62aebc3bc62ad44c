//! The language's answers about a script, in the protocol's words.

use lsp_server::ErrorCode;
use pushpull_lang::editor::{Completion, Role, Symbol};
use pushpull_lang::{Diagnostic, Severity, Span};
use serde_json::{Value, json};

use super::positions::{Encoding, Positions};
use super::script::Script;

pub const HOVER: &str = "textDocument/hover";
pub const HINTS: &str = "textDocument/inlayHint";
pub const ACTIONS: &str = "textDocument/codeAction";

pub type Refusal = (ErrorCode, String);
type Answer = Result<Value, Refusal>;

/// What the protocol calls a role in each of its lists.
struct Kinds {
    role: Role,
    token: &'static str,
    completion: u8,
    symbol: u8,
}

const ROLES: [Kinds; 13] = [
    Kinds { role: Role::Keyword, token: "keyword", completion: 14, symbol: 24 },
    Kinds { role: Role::Source, token: "type", completion: 7, symbol: 5 },
    Kinds { role: Role::Function, token: "function", completion: 3, symbol: 12 },
    Kinds { role: Role::Variable, token: "variable", completion: 6, symbol: 13 },
    Kinds { role: Role::Parameter, token: "parameter", completion: 6, symbol: 14 },
    Kinds { role: Role::Property, token: "property", completion: 10, symbol: 7 },
    Kinds { role: Role::Constant, token: "enumMember", completion: 21, symbol: 14 },
    Kinds { role: Role::Number, token: "number", completion: 12, symbol: 16 },
    Kinds { role: Role::Unit, token: "typeParameter", completion: 11, symbol: 26 },
    Kinds { role: Role::Text, token: "string", completion: 1, symbol: 15 },
    Kinds { role: Role::Comment, token: "comment", completion: 1, symbol: 15 },
    Kinds { role: Role::Operator, token: "operator", completion: 24, symbol: 25 },
    Kinds { role: Role::Path, token: "namespace", completion: 17, symbol: 1 },
];

fn index_of(role: Role) -> usize {
    ROLES.iter().position(|known| known.role == role).unwrap_or(0)
}

pub fn capabilities(encoding: Encoding) -> Value {
    const INCREMENTAL: u8 = 2;
    let legend = json!({ "tokenTypes": ROLES.map(|kinds| kinds.token), "tokenModifiers": [] });
    json!({
        "positionEncoding": encoding.name(),
        "textDocumentSync": { "openClose": true, "change": INCREMENTAL },
        "hoverProvider": true,
        "inlayHintProvider": true,
        "completionProvider": { "triggerCharacters": ["\"", "/", "."] },
        "definitionProvider": true,
        "referencesProvider": true,
        "documentHighlightProvider": true,
        "renameProvider": { "prepareProvider": true },
        "documentSymbolProvider": true,
        "semanticTokensProvider": { "legend": legend, "full": true },
        "codeActionProvider": { "codeActionKinds": ["quickfix"] },
        "documentFormattingProvider": true,
        "selectionRangeProvider": true,
    })
}

/// `script` is the open one that the request names.
pub fn answer(method: &str, parameters: &Value, script: Option<&Script>) -> Answer {
    let handler: fn(&Question) -> Answer = match method {
        HOVER => |it| Ok(it.hover()),
        HINTS => |it| Ok(it.hints()),
        ACTIONS => |it| Ok(it.fixes()),
        "textDocument/completion" => |it| Ok(it.completions()),
        "textDocument/definition" => |it| Ok(it.definition()),
        "textDocument/references" => |it| Ok(it.references()),
        "textDocument/documentHighlight" => |it| Ok(it.highlights()),
        "textDocument/prepareRename" => |it| Ok(it.name()),
        "textDocument/rename" => |it| it.rename(),
        "textDocument/documentSymbol" => |it| Ok(it.symbols()),
        "textDocument/semanticTokens/full" => |it| Ok(it.tokens()),
        "textDocument/formatting" => |it| Ok(it.formatting()),
        "textDocument/selectionRange" => |it| Ok(it.nodes()),
        _ => return Err((ErrorCode::MethodNotFound, format!("there is no method {method}"))),
    };
    let script = script.ok_or((ErrorCode::InvalidParams, "that document is not open".into()))?;
    handler(&Question::new(script, parameters))
}

pub fn diagnostics(script: &Script) -> Value {
    let question = Question::new(script, &Value::Null);
    question.found().iter().map(|found| question.diagnostic(found)).collect()
}

struct Question<'a> {
    script: &'a Script,
    parameters: &'a Value,
    positions: Positions<'a>,
    /// Where the cursor is, if the request says.
    offset: usize,
}

impl<'a> Question<'a> {
    fn new(script: &'a Script, parameters: &'a Value) -> Self {
        let positions = script.positions();
        Self { script, parameters, offset: positions.offset(&parameters["position"]), positions }
    }

    fn location(&self, span: Span) -> Value {
        json!({ "uri": self.script.uri, "range": self.positions.range(span) })
    }

    fn edit(&self, span: Span, text: &str) -> Value {
        json!({ "range": self.positions.range(span), "newText": text })
    }

    fn found(&self) -> Vec<Diagnostic> {
        self.script.run.as_ref().map_or_else(|| self.script.document.diagnostics(), |run| run.diagnostics.clone())
    }

    /// The remarks at the diagnostic's own place join its message, and those elsewhere are links.
    fn diagnostic(&self, found: &Diagnostic) -> Value {
        let span = found.span.unwrap_or_default();
        let (here, elsewhere): (Vec<_>, Vec<_>) = found.labels.iter().partition(|(at, _)| *at == span);
        let helps = found.helps.iter().map(|help| format!("help: {help}"));
        let lines = [found.message.clone()].into_iter().chain(here.iter().map(|label| label.1.clone())).chain(helps);
        let related = elsewhere.iter().map(|(at, text)| json!({ "location": self.location(*at), "message": text }));
        json!({
            "range": self.positions.range(span),
            "severity": match found.code.severity() { Severity::Error => 1, Severity::Warning => 2, Severity::Note => 3 },
            "code": found.code.name(),
            "source": "pushpull",
            "message": lines.collect::<Vec<_>>().join("\n"),
            "relatedInformation": Vec::from_iter(related),
        })
    }

    fn fixes(&self) -> Value {
        let (asked, text) = (self.positions.span(&self.parameters["range"]), self.script.document.text());
        let line = |offset: usize| self.positions.line_and_column(offset)[0];
        let action = |found: &Diagnostic| {
            let (span, fix) = found.span.zip(found.fix.as_ref())?;
            let title = match (&text[fix.span.range()], fix.replacement.trim()) {
                ("", new) => format!("Insert `{new}`"),
                (old, "") => format!("Remove `{}`", old.trim()),
                (old, new) => format!("Change `{old}` to `{new}`"),
            };
            (line(span.start) <= line(asked.end) && line(asked.start) <= line(span.end)).then(|| {
                let edit = json!({ "changes": { &self.script.uri: [self.edit(fix.span, &fix.replacement)] } });
                json!({ "title": title, "kind": "quickfix", "isPreferred": true, "diagnostics": [self.diagnostic(found)], "edit": edit })
            })
        };
        self.found().iter().filter_map(action).collect()
    }

    fn hover(&self) -> Value {
        let Some(hover) = self.script.document.hover(self.offset, self.script.run.as_ref()) else { return Value::Null };
        // A fence longer than any run of backticks in a string keeps the string from being read as Markdown.
        let fenced = |language: &str, text: &str| {
            let fence = "`".repeat(text.split(|c| c != '`').map(str::len).max().unwrap_or(0).max(2) + 1);
            format!("{fence}{language}\n{text}\n{fence}")
        };
        let doc = hover.doc.map(|(form, doc)| format!("{}\n{doc}", fenced("pushpull", form)));
        let parts: Vec<_> = hover.value.map(|value| fenced("text", &value)).into_iter().chain(doc).collect();
        json!({ "contents": { "kind": "markdown", "value": parts.join("\n\n") }, "range": self.positions.range(hover.span) })
    }

    fn hints(&self) -> Value {
        let shown = self.positions.span(&self.parameters["range"]);
        let hints = self.script.run.iter().flat_map(|run| self.script.document.hints(run));
        let hints = hints.filter(|hint| shown.contains(hint.offset));
        hints
            .map(|it| json!({ "position": self.positions.position(it.offset), "label": it.text, "paddingLeft": true }))
            .collect()
    }

    fn completions(&self) -> Value {
        let item = |(order, it): (usize, &Completion)| {
            json!({
                "label": it.text,
                "kind": ROLES[index_of(it.role)].completion,
                "detail": it.detail,
                "documentation": it.doc,
                "sortText": format!("{order:04}"),
                "textEdit": self.edit(it.span, &it.text),
            })
        };
        self.script.document.completions(self.offset, &self.script.folder).iter().enumerate().map(item).collect()
    }

    fn definition(&self) -> Value {
        json!(self.script.document.definition(self.offset).map(|span| self.location(span)))
    }

    fn references(&self) -> Value {
        let skipped = usize::from(self.parameters["context"]["includeDeclaration"] == false);
        self.script.document.references(self.offset).into_iter().skip(skipped).map(|at| self.location(at)).collect()
    }

    fn highlights(&self) -> Value {
        let places = self.script.document.references(self.offset);
        places.into_iter().map(|span| json!({ "range": self.positions.range(span) })).collect()
    }

    fn name(&self) -> Value {
        let here = self.script.document.references(self.offset).into_iter().find(|span| span.contains(self.offset));
        json!(here.map(|span| self.positions.range(span)))
    }

    fn rename(&self) -> Answer {
        let new = self.parameters["newName"].as_str().unwrap_or_default();
        let places = self.script.document.rename(self.offset, new).map_err(|why| (ErrorCode::RequestFailed, why))?;
        Ok(json!({ "changes": { &self.script.uri: Vec::from_iter(places.into_iter().map(|at| self.edit(at, new))) } }))
    }

    fn symbols(&self) -> Value {
        let symbol = |it: &Symbol| {
            let ([range, focus], kind) =
                ([it.span, it.focus].map(|at| self.positions.range(at)), ROLES[index_of(it.role)].symbol);
            json!({ "name": it.name, "detail": it.detail, "kind": kind, "range": range, "selectionRange": focus })
        };
        self.script.document.symbols().iter().map(symbol).collect()
    }

    fn tokens(&self) -> Value {
        let (mut data, mut last) = (Vec::new(), [0, 0]);
        for (span, role) in self.script.document.roles() {
            let [line, column] = self.positions.line_and_column(span.start);
            let length = self.script.encoding.width(&self.script.document.text()[span.range()]);
            data.extend([
                line - last[0],
                if line == last[0] { column - last[1] } else { column },
                length,
                index_of(role),
                0,
            ]);
            last = [line, column];
        }
        json!({ "data": data })
    }

    /// One edit for the text between the first change and the last; null if the script has a syntax error.
    fn formatting(&self) -> Value {
        let old = self.script.document.text();
        let Some(new) = self.script.document.formatted() else { return Value::Null };
        let same = |(a, b): (&str, &str)| (a == b).then_some(a.len());
        let head: usize = old.split_inclusive('\n').zip(new.split_inclusive('\n')).map_while(same).sum();
        let backwards = old[head..].split_inclusive('\n').rev().zip(new[head..].split_inclusive('\n').rev());
        let tail: usize = backwards.map_while(same).sum();
        (old != new)
            .then(|| self.edit(Span::new(head, old.len() - tail), &new[head..new.len() - tail]))
            .into_iter()
            .collect()
    }

    fn nodes(&self) -> Value {
        let chain = |position: &Value| {
            let offset = self.positions.offset(position);
            let nest = |parent: Option<Value>, span| {
                let mut node = json!({ "range": self.positions.range(span) });
                parent.into_iter().for_each(|parent| node["parent"] = parent);
                Some(node)
            };
            let innermost = self.script.document.nodes_at(offset).into_iter().fold(None, nest);
            innermost.or_else(|| nest(None, Span::new(offset, offset)))
        };
        self.parameters["positions"].as_array().into_iter().flatten().map(chain).collect()
    }
}
