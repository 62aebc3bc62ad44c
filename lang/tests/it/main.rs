//! Tests of the language, as scripts on the example parts.

mod edits;
mod features;
mod incremental;
mod loops;
mod messages;
mod odd_parts;
mod script;
mod selections;
mod suggestions;
mod syntax;
mod topology;
mod values;
