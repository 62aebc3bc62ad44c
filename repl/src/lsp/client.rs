//! What the editor can take, and what the server offers it.

use gen_lsp_types::{
    CodeActionClientCapabilities, CodeActionKind, CodeActionOptions, CompletionClientCapabilities, CompletionItemKind,
    CompletionOptions, DiagnosticsCapabilities, DocumentSymbolClientCapabilities, GeneralClientCapabilities,
    HoverClientCapabilities, InlayHintWorkspaceClientCapabilities, MarkupKind, RenameClientCapabilities, RenameOptions,
    SemanticTokensLegend, SemanticTokensOptions, ServerCapabilities, SymbolKind, TextDocumentSyncKind,
    TextDocumentSyncOptions,
};
use pushpull_lang::editor::Role;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::positions::Encoding;

/// The protocol's first version had this many kinds of completion, and as many of symbol. Every editor knows those.
const FIRST_KINDS: u32 = 18;

/// What the protocol calls a role in each of its lists.
const ROLES: [(Role, &str, CompletionItemKind, SymbolKind); 13] = [
    (Role::Keyword, "keyword", CompletionItemKind::Keyword, SymbolKind::Event),
    (Role::Source, "type", CompletionItemKind::Class, SymbolKind::Class),
    (Role::Function, "function", CompletionItemKind::Function, SymbolKind::Function),
    (Role::Variable, "variable", CompletionItemKind::Variable, SymbolKind::Variable),
    (Role::Parameter, "parameter", CompletionItemKind::Variable, SymbolKind::Constant),
    (Role::Property, "property", CompletionItemKind::Property, SymbolKind::Property),
    (Role::Constant, "enumMember", CompletionItemKind::Constant, SymbolKind::Constant),
    (Role::Number, "number", CompletionItemKind::Value, SymbolKind::Number),
    (Role::Unit, "typeParameter", CompletionItemKind::Unit, SymbolKind::TypeParameter),
    (Role::Text, "string", CompletionItemKind::Text, SymbolKind::String),
    (Role::Comment, "comment", CompletionItemKind::Text, SymbolKind::String),
    (Role::Operator, "operator", CompletionItemKind::Operator, SymbolKind::Operator),
    (Role::Path, "namespace", CompletionItemKind::File, SymbolKind::File),
];

pub struct Client {
    pub encoding: Encoding,
    pub hover_format: MarkupKind,
    pub nests_symbols: bool,
    pub links_diagnostics: bool,
    pub refreshes_hints: bool,
    takes_fixes: bool,
    prepares_renames: bool,
    completion_kinds: Vec<CompletionItemKind>,
    symbol_kinds: Vec<SymbolKind>,
}

/// One section of the client's capabilities. One that is missing or malformed promises nothing, and spoils no other.
fn section<T: DeserializeOwned + Default>(capabilities: &Value, pointer: &str) -> T {
    capabilities.pointer(pointer).and_then(|section| T::deserialize(section).ok()).unwrap_or_default()
}

/// The index of a role in the legend of semantic tokens.
pub fn token_type(role: Role) -> usize {
    ROLES.iter().position(|known| known.0 == role).unwrap_or(0)
}

impl Client {
    pub fn new(capabilities: &Value) -> Self {
        let general: GeneralClientCapabilities = section(capabilities, "/general");
        let hints: InlayHintWorkspaceClientCapabilities = section(capabilities, "/workspace/inlayHint");
        let hover: HoverClientCapabilities = section(capabilities, "/textDocument/hover");
        let symbols: DocumentSymbolClientCapabilities = section(capabilities, "/textDocument/documentSymbol");
        let diagnostics: DiagnosticsCapabilities = section(capabilities, "/textDocument/publishDiagnostics");
        let actions: CodeActionClientCapabilities = section(capabilities, "/textDocument/codeAction");
        let rename: RenameClientCapabilities = section(capabilities, "/textDocument/rename");
        let completion: CompletionClientCapabilities = section(capabilities, "/textDocument/completion");
        let mut formats = hover.content_format.into_iter().flatten();
        let preferred = formats.find(|kind| matches!(kind, MarkupKind::Markdown | MarkupKind::PlainText));
        Self {
            encoding: Encoding::chosen_from(&general.position_encodings.unwrap_or_default()),
            hover_format: preferred.unwrap_or(MarkupKind::PlainText),
            nests_symbols: symbols.hierarchical_document_symbol_support == Some(true),
            links_diagnostics: diagnostics.related_information == Some(true),
            refreshes_hints: hints.refresh_support == Some(true),
            takes_fixes: actions.code_action_literal_support.is_some(),
            prepares_renames: rename.prepare_support == Some(true),
            completion_kinds: completion.completion_item_kind.and_then(|kinds| kinds.value_set).unwrap_or_default(),
            symbol_kinds: symbols.symbol_kind.and_then(|kinds| kinds.value_set).unwrap_or_default(),
        }
    }

    pub fn completion_kind(&self, role: Role) -> CompletionItemKind {
        let kind = ROLES[token_type(role)].2;
        let is_known = u32::from(kind) <= FIRST_KINDS || self.completion_kinds.contains(&kind);
        if is_known { kind } else { CompletionItemKind::Value }
    }

    pub fn symbol_kind(&self, role: Role) -> SymbolKind {
        let kind = ROLES[token_type(role)].3;
        if u32::from(kind) <= FIRST_KINDS || self.symbol_kinds.contains(&kind) { kind } else { SymbolKind::Function }
    }

    pub fn offer(&self) -> ServerCapabilities {
        let (open_close, change) = (Some(true), Some(TextDocumentSyncKind::Incremental));
        let legend = SemanticTokensLegend::new(ROLES.map(|role| role.1.into()).into(), Vec::new());
        let tokens = SemanticTokensOptions { legend, full: Some(true.into()), ..Default::default() };
        let trigger_characters = Some(["\"", "/", "."].map(String::from).into());
        let fixes = CodeActionOptions { code_action_kinds: Some(vec![CodeActionKind::QuickFix]), ..Default::default() };
        let prepared = RenameOptions { prepare_provider: Some(true), ..Default::default() };
        ServerCapabilities {
            position_encoding: Some(self.encoding.kind()),
            text_document_sync: Some(TextDocumentSyncOptions { open_close, change, ..Default::default() }.into()),
            hover_provider: Some(true.into()),
            inlay_hint_provider: Some(true.into()),
            completion_provider: Some(CompletionOptions { trigger_characters, ..Default::default() }),
            definition_provider: Some(true.into()),
            references_provider: Some(true.into()),
            document_highlight_provider: Some(true.into()),
            rename_provider: Some(if self.prepares_renames { prepared.into() } else { true.into() }),
            document_symbol_provider: Some(true.into()),
            semantic_tokens_provider: Some(tokens.into()),
            code_action_provider: self.takes_fixes.then(|| fixes.into()),
            document_formatting_provider: Some(true.into()),
            selection_range_provider: Some(true.into()),
            ..Default::default()
        }
    }
}
