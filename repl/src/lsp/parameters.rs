//! What a message from the editor says.

use gen_lsp_types::{Position, Range, TextDocumentContentChangeEvent};
use serde::Deserialize;

/// The parameters that the server reads, of any method.
///
/// The protocol's own types demand fields that are of no use here, such as a document's language and the editor's tab
/// size. A client that leaves those out is served all the same.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Parameters {
    pub text_document: TextDocument,
    pub content_changes: Vec<TextDocumentContentChangeEvent>,
    pub position: Position,
    pub positions: Vec<Position>,
    pub range: Range,
    pub new_name: String,
    pub context: Option<Context>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct TextDocument {
    pub uri: String,
    pub version: Option<i32>,
    pub text: Option<String>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Context {
    pub include_declaration: Option<bool>,
}
