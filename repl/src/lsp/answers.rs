//! The language's answers about a script, in the protocol's words.

use gen_lsp_types::{
    self as lsp, BaseSymbolInformation, CodeAction, CodeActionKind, CompletionItem, DiagnosticRelatedInformation,
    DiagnosticSeverity, DocumentHighlight, DocumentSymbol, DocumentSymbolResponse, Hover, InlayHint, Location,
    LspRequestMethod as Method, MarkupContent, MarkupKind, Position, Range, SelectionRange, SemanticToken,
    SemanticTokens, SymbolInformation, TextEdit, Uri, WorkspaceEdit,
};
use lsp_server::ErrorCode;
use pushpull_lang::editor::{Completion, Symbol};
use pushpull_lang::{Diagnostic, Severity, Span};
use serde_json::{Value, json};

use super::client::{Client, token_type};
use super::parameters::Parameters;
use super::positions::Positions;
use super::script::Script;

pub type Refusal = (ErrorCode, String);

/// `script` is the open one that the request names.
pub fn answer(
    client: &Client,
    method: &str,
    parameters: &Parameters,
    script: Option<&Script>,
) -> Result<Value, Refusal> {
    let handler: fn(&Question) -> Result<Value, Refusal> = match method.into() {
        Method::TextDocumentHover => |it| Ok(json!(it.hover())),
        Method::TextDocumentInlayHint => |it| Ok(json!(it.hints())),
        Method::TextDocumentCodeAction => |it| Ok(json!(it.fixes())),
        Method::TextDocumentCompletion => |it| Ok(json!(it.completions())),
        Method::TextDocumentDefinition => |it| Ok(json!(it.definition())),
        Method::TextDocumentReferences => |it| Ok(json!(it.references())),
        Method::TextDocumentDocumentHighlight => |it| Ok(json!(it.highlights())),
        Method::TextDocumentPrepareRename => |it| Ok(json!(it.name())),
        Method::TextDocumentRename => |it| Ok(json!(it.rename()?)),
        Method::TextDocumentDocumentSymbol => |it| Ok(json!(it.symbols())),
        Method::TextDocumentSemanticTokensFull => |it| Ok(json!(it.tokens())),
        Method::TextDocumentFormatting => |it| Ok(json!(it.formatting())),
        Method::TextDocumentSelectionRange => |it| Ok(json!(it.nodes())),
        _ => return Err((ErrorCode::MethodNotFound, format!("there is no method {method}"))),
    };
    let script = script.ok_or((ErrorCode::InvalidParams, "that document is not open".into()))?;
    handler(&Question::new(client, script, parameters))
}

pub fn diagnostics(client: &Client, script: &Script) -> Vec<lsp::Diagnostic> {
    let none = Parameters::default();
    let question = Question::new(client, script, &none);
    question.found().iter().map(|found| question.diagnostic(found)).collect()
}

struct Question<'a> {
    client: &'a Client,
    script: &'a Script,
    parameters: &'a Parameters,
    positions: Positions<'a>,
    /// Where the cursor is, if the request says.
    offset: usize,
}

impl<'a> Question<'a> {
    fn new(client: &'a Client, script: &'a Script, parameters: &'a Parameters) -> Self {
        let positions = script.positions();
        Self { client, script, parameters, offset: positions.offset(parameters.position), positions }
    }

    fn location(&self, span: Span) -> Location {
        Location { uri: Uri(self.script.uri.clone()), range: self.positions.range(span) }
    }

    fn edit(&self, span: Span, text: &str) -> TextEdit {
        TextEdit { range: self.positions.range(span), new_text: text.to_owned() }
    }

    fn changes(&self, edits: Vec<TextEdit>) -> WorkspaceEdit {
        WorkspaceEdit { changes: Some([(Uri(self.script.uri.clone()), edits)].into()), ..Default::default() }
    }

    fn found(&self) -> Vec<Diagnostic> {
        self.script.run.as_ref().map_or_else(|| self.script.document.diagnostics(), |run| run.diagnostics.clone())
    }

    /// The remarks at the diagnostic's own place join its message. Those elsewhere are links, if the editor has any.
    fn diagnostic(&self, found: &Diagnostic) -> lsp::Diagnostic {
        let span = found.span.unwrap_or_default();
        let is_link = |(at, _): &&(Span, String)| *at != span && self.client.links_diagnostics;
        let (links, remarks): (Vec<_>, Vec<_>) = found.labels.iter().partition(is_link);
        let remarks = remarks.into_iter().map(|(at, text)| match *at == span {
            true => text.clone(),
            false => format!("line {}: {text}", self.positions.position(at.start).line + 1),
        });
        let helps = found.helps.iter().map(|help| format!("help: {help}"));
        let links =
            links.into_iter().map(|(at, text)| DiagnosticRelatedInformation::new(self.location(*at), text.clone()));
        lsp::Diagnostic {
            range: self.positions.range(span),
            severity: Some(match found.code.severity() {
                Severity::Error => DiagnosticSeverity::Error,
                Severity::Warning => DiagnosticSeverity::Warning,
                Severity::Note => DiagnosticSeverity::Information,
            }),
            code: Some(found.code.name().to_owned().into()),
            source: Some("pushpull".into()),
            message: Vec::from_iter([found.message.clone()].into_iter().chain(remarks).chain(helps)).join("\n").into(),
            related_information: self.client.links_diagnostics.then(|| links.collect()),
            ..Default::default()
        }
    }

    fn fixes(&self) -> Vec<CodeAction> {
        let (asked, text) = (self.parameters.range, self.script.document.text());
        let action = |found: &Diagnostic| {
            let (range, fix) = (self.positions.range(found.span?), found.fix.as_ref()?);
            let title = match (&text[fix.span.range()], fix.replacement.trim()) {
                ("", new) => format!("Insert `{new}`"),
                (old, "") => format!("Remove `{}`", old.trim()),
                (old, new) => format!("Change `{old}` to `{new}`"),
            };
            (range.start.line <= asked.end.line && asked.start.line <= range.end.line).then(|| CodeAction {
                title,
                kind: Some(CodeActionKind::QuickFix),
                is_preferred: Some(true),
                diagnostics: Some(vec![self.diagnostic(found)]),
                edit: Some(self.changes(vec![self.edit(fix.span, &fix.replacement)])),
                ..Default::default()
            })
        };
        self.found().iter().filter_map(action).collect()
    }

    fn hover(&self) -> Option<Hover> {
        let hover = self.script.document.hover(self.offset, self.script.run.as_ref())?;
        let kind = self.client.hover_format.clone();
        // A fence longer than any run of backticks in a string keeps the string from being read as Markdown.
        let fenced = |language: &str, text: &str| {
            let fence = "`".repeat(text.split(|c| c != '`').map(str::len).max().unwrap_or(0).max(2) + 1);
            if kind == MarkupKind::Markdown { format!("{fence}{language}\n{text}\n{fence}") } else { text.to_owned() }
        };
        let doc = hover.doc.map(|(form, doc)| format!("{}\n{doc}", fenced("pushpull", form)));
        let value = Vec::from_iter(hover.value.map(|value| fenced("text", &value)).into_iter().chain(doc)).join("\n\n");
        Some(Hover { contents: MarkupContent { kind, value }.into(), range: Some(self.positions.range(hover.span)) })
    }

    fn hints(&self) -> Vec<InlayHint> {
        let shown = self.positions.span(self.parameters.range);
        let hints = self.script.run.iter().flat_map(|run| self.script.document.hints(run));
        let hints = hints.filter(|hint| shown.contains(hint.offset)).map(|hint| InlayHint {
            position: self.positions.position(hint.offset),
            label: hint.text.into(),
            padding_left: Some(true),
            padding_right: None,
            kind: None,
            text_edits: None,
            tooltip: None,
            data: None,
        });
        hints.collect()
    }

    fn completions(&self) -> Vec<CompletionItem> {
        let item = |(order, it): (usize, &Completion)| CompletionItem {
            label: it.text.clone(),
            kind: Some(self.client.completion_kind(it.role)),
            detail: Some(it.detail.clone()),
            documentation: Some(it.doc.to_string().into()),
            sort_text: Some(format!("{order:04}")),
            text_edit: Some(self.edit(it.span, &it.text).into()),
            ..Default::default()
        };
        self.script.document.completions(self.offset, &self.script.folder).iter().enumerate().map(item).collect()
    }

    fn definition(&self) -> Option<Location> {
        self.script.document.definition(self.offset).map(|span| self.location(span))
    }

    fn references(&self) -> Vec<Location> {
        let skipped =
            usize::from(self.parameters.context.as_ref().and_then(|it| it.include_declaration) == Some(false));
        self.script.document.references(self.offset).into_iter().skip(skipped).map(|at| self.location(at)).collect()
    }

    fn highlights(&self) -> Vec<DocumentHighlight> {
        let places = self.script.document.references(self.offset).into_iter();
        places.map(|span| DocumentHighlight { range: self.positions.range(span), kind: None }).collect()
    }

    fn name(&self) -> Option<Range> {
        let here = self.script.document.references(self.offset).into_iter().find(|span| span.contains(self.offset));
        here.map(|span| self.positions.range(span))
    }

    fn rename(&self) -> Result<WorkspaceEdit, Refusal> {
        let new = &self.parameters.new_name;
        let places = self.script.document.rename(self.offset, new).map_err(|why| (ErrorCode::RequestFailed, why))?;
        Ok(self.changes(places.into_iter().map(|at| self.edit(at, new)).collect()))
    }

    fn symbols(&self) -> DocumentSymbolResponse {
        let symbols = self.script.document.symbols().into_iter();
        let nested = |it: Symbol| {
            let ([range, focus], kind) =
                ([it.span, it.focus].map(|at| self.positions.range(at)), self.client.symbol_kind(it.role));
            DocumentSymbol::new(it.name, Some(it.detail), kind, None, None, range, focus, None)
        };
        let flat = |it: Symbol| {
            let about = BaseSymbolInformation::new(it.name, self.client.symbol_kind(it.role), None, None);
            SymbolInformation::new(None, self.location(it.span), about)
        };
        if self.client.nests_symbols {
            Vec::from_iter(symbols.map(nested)).into()
        } else {
            Vec::from_iter(symbols.map(flat)).into()
        }
    }

    fn tokens(&self) -> SemanticTokens {
        let mut last = Position::default();
        let tokens = self.script.document.roles().into_iter().map(|(span, role)| {
            let here = self.positions.position(span.start);
            let before = std::mem::replace(&mut last, here);
            SemanticToken {
                delta_line: here.line - before.line,
                delta_start: here.character - if here.line == before.line { before.character } else { 0 },
                length: self.client.encoding.width(&self.script.document.text()[span.range()]) as u32,
                token_type: token_type(role) as u32,
                token_modifiers_bitset: 0,
            }
        });
        SemanticTokens { result_id: None, data: tokens.collect() }
    }

    /// One edit for the text between the first change and the last; nothing if the script has a syntax error.
    fn formatting(&self) -> Option<Vec<TextEdit>> {
        let (old, new) = (self.script.document.text(), self.script.document.formatted()?);
        let same = |(a, b): (&str, &str)| (a == b).then_some(a.len());
        let head: usize = old.split_inclusive('\n').zip(new.split_inclusive('\n')).map_while(same).sum();
        let backwards = old[head..].split_inclusive('\n').rev().zip(new[head..].split_inclusive('\n').rev());
        let tail: usize = backwards.map_while(same).sum();
        Some(Vec::from_iter(
            (old != new).then(|| self.edit(Span::new(head, old.len() - tail), &new[head..new.len() - tail])),
        ))
    }

    fn nodes(&self) -> Vec<SelectionRange> {
        let chain = |position: &Position| {
            let offset = self.positions.offset(*position);
            let nest = |parent: Option<SelectionRange>, span| {
                SelectionRange::new(self.positions.range(span), parent.map(Box::new))
            };
            let innermost =
                self.script.document.nodes_at(offset).into_iter().fold(None, |parent, span| Some(nest(parent, span)));
            innermost.unwrap_or_else(|| nest(None, Span::new(offset, offset)))
        };
        self.parameters.positions.iter().map(chain).collect()
    }
}
