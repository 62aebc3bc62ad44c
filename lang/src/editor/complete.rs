//! What may come next.

use std::path::Path;

use super::glossary::entry;
use super::{Document, Role};
use crate::Span;
use crate::syntax::ends_with_value;
use crate::syntax::lexer::{Token, TokenKind};
use crate::syntax::words::{self, Constant, Function, Member, Property, Source};
use crate::units::UNITS;
use crate::verbs::{Kind, Subject, VERBS, Verb};

/// Something to write at the cursor.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Completion {
    /// The text that it replaces, which ends at the cursor.
    pub span: Span,
    /// The text to write. A folder's ends in `/`.
    pub text: String,
    /// What it is.
    pub role: Role,
    /// The form in which a word is used, or the type of a name.
    pub detail: String,
    /// What a word of the language does.
    pub doc: &'static str,
}

/// Words that are always followed by one of a few others.
const PAIRS: [(&str, &[&str]); 12] = [
    ("face", &["at", "id"]),
    ("edge", &["at"]),
    ("feature", &["at"]),
    ("parallel", &["to"]),
    ("tangent", &["to"]),
    ("coaxial", &["with"]),
    ("coplanar", &["with"]),
    ("keeping", &["topology", "chamfers"]),
    ("skipping", &["failures"]),
    ("let", &[]),
    ("param", &[]),
    ("for", &[]),
];

/// The files that a script loads or saves.
const EXTENSIONS: [&str; 9] = ["step", "stp", "stpz", "igs", "iges", "stl", "3mf", "glb", "png"];

impl Document {
    /// The words, names and paths that fit at `offset` and begin with what is typed there. Paths start from `folder`.
    pub fn completions(&self, offset: usize, folder: &Path) -> Vec<Completion> {
        // With one more letter, the last token is the one being typed, even if none of it is there yet.
        let typing = Self::new(format!("{}a", &self.text[..offset]));
        let (Some(last), Some(statement)) = (typing.script.tokens.last(), typing.script.statements.last()) else {
            return Vec::new();
        };
        let before: Vec<Token> =
            typing.code().filter(|it| it.span.start >= statement.span.start && it != last).collect();
        let said: Vec<&str> = before.iter().map(|token| typing.word(*token)).collect();
        let span = Span::new(last.span.start, offset);
        let typed = &self.text[span.range()];
        let offer = |text: &str, role: Role| {
            let (detail, doc) = entry(text, role).unwrap_or_default();
            Completion { span, text: text.into(), role, detail: detail.into(), doc }
        };
        let offer_all = |words: &[&str], role: Role| words.iter().map(|word| offer(word, role)).collect::<Vec<_>>();
        let pair = PAIRS.iter().find(|(first, _)| said.last() == Some(first));
        let (verb, statements) = (verb_of(&said), || offer_all(&Vec::from_iter(words::statements()), Role::Keyword));
        let verbs = |wanted: fn(&Verb) -> bool| {
            offer_all(&Vec::from_iter(VERBS.iter().filter(|verb| wanted(verb)).map(|verb| verb.word)), Role::Keyword)
        };
        let mut found = match (last.kind, &said[..], pair) {
            (TokenKind::Stray, ["load" | "save"] | ["let" | "param", _, "="], _) if typed.starts_with('"') => {
                return paths(&typed[1..], offset, folder);
            }
            (TokenKind::Unit, ..) => {
                UNITS.iter().filter(|unit| unit.0.is_ascii()).map(|unit| offer(unit.0, Role::Unit)).collect()
            }
            (TokenKind::Word, [], _) => statements(),
            (TokenKind::Word, ["probe"], _) => verbs(|_| true),
            (TokenKind::Word, ["for", _], _) => offer_all(&["in"], Role::Keyword),
            (TokenKind::Word, [.., "."], _) => offer_all(Member::WORDS, Role::Property),
            (TokenKind::Word, _, Some((_, next))) => offer_all(next, Role::Keyword),
            (TokenKind::Word, [.., word, "to"], _) if !["parallel", "tangent"].contains(word) => {
                let clauses = verb.into_iter().flat_map(Verb::clauses);
                offer_all(&Vec::from_iter(clauses.filter_map(|it| it.words.strip_prefix("to "))), Role::Keyword)
            }
            (TokenKind::Word, [.., word], _)
                if verb.is_some_and(|it| it.word == *word && it.subject == Subject::FaceAtPoint) =>
            {
                offer_all(
                    &Vec::from_iter(verb.and_then(|verb| verb.clauses().next()).map(|it| it.words)),
                    Role::Keyword,
                )
            }
            (TokenKind::Word, ..) if ends_with_value(&typing.text, &before) => {
                // Inside a loop every line is indented, so it may just as well begin a statement.
                let begins_line = self.text[..span.start].rsplit('\n').next().is_some_and(|it| it.trim().is_empty());
                let mut found = if statement.depth > 0 && begins_line { statements() } else { Vec::new() };
                found.extend(offer_all(&after_a_value(&said), Role::Keyword));
                found
            }
            (TokenKind::Word, [.., word], _) => {
                let mut found = typing.names_before(statement.span.start, span);
                if ["using", "scheme"].contains(word) {
                    found.extend(offer_all(&["auto", "none", "ring", "blends", "reseat"], Role::Keyword));
                }
                found.extend((*word == "of").then(|| offer("solid", Role::Keyword)));
                if matches!(said[..], ["let", _, "="]) {
                    found.extend(verbs(|verb| verb.kind == Kind::Adds));
                }
                if said.contains(&"where") {
                    found.extend(offer_all(Property::WORDS, Role::Property));
                }
                found.extend(offer_all(Source::WORDS, Role::Source));
                found.extend(offer_all(&["face", "edge", "feature", "not"], Role::Keyword));
                found.extend(offer_all(Function::WORDS, Role::Function));
                found.extend(offer_all(Constant::WORDS, Role::Constant));
                found
            }
            _ => Vec::new(),
        };
        let mut seen = rustc_hash::FxHashSet::default();
        found.retain(|it| it.text.starts_with(typed) && seen.insert(it.text.clone()));
        found
    }

    /// The names that are defined before `offset`, the latest first.
    fn names_before(&self, offset: usize, span: Span) -> Vec<Completion> {
        let earlier = self.checked.definitions.iter().rev().filter(|(name, _)| name.start < offset);
        let offer = |(name, ty): &(Span, crate::check::Type)| {
            let text = self.text[name.range()].to_owned();
            Completion { span, text, role: self.role_of_name(*name), detail: ty.noun(), doc: "" }
        };
        earlier.map(offer).collect()
    }
}

fn verb_of(said: &[&str]) -> Option<&'static Verb> {
    match said {
        ["probe", word, ..] | ["let", _, "=", word, ..] | [word, ..] => Verb::named(word),
        [] => None,
    }
}

/// The clauses that the statement still lacks, then filters and operators.
fn after_a_value(said: &[&str]) -> Vec<&'static str> {
    let verb = verb_of(said);
    let options = verb.into_iter().flat_map(|verb| verb.options).map(|option| option.words());
    let phrases = verb.into_iter().flat_map(Verb::clauses).map(|clause| clause.words).chain(options);
    let is_said = |phrase: &&str| said.windows(phrase.split(' ').count()).any(|words| words.join(" ") == *phrase);
    let mut next = Vec::from_iter(phrases.filter(|it| !is_said(it)).filter_map(|phrase| phrase.split(' ').next()));
    let is_scheme = said.first() == Some(&"scheme");
    next.extend(((is_scheme || said.contains(&"using")) && !said.contains(&"resizing")).then_some("resizing"));
    next.extend((is_scheme && !said.contains(&"keeping")).then_some("keeping"));
    next.extend(words::FILTERS.iter().chain(words::OPERATORS).filter(|word| **word != "not"));
    next
}

/// The folders and CAD files whose paths begin with `typed`, which ends at `offset`.
fn paths(typed: &str, offset: usize, folder: &Path) -> Vec<Completion> {
    let (parent, start) = typed.split_at(typed.rfind(['/', '\\']).map_or(0, |slash| slash + 1));
    let entries = std::fs::read_dir(Path::new(".").join(folder).join(parent.replace('\\', "/")));
    let offer = |entry: std::fs::DirEntry| {
        let (path, name) = (entry.path(), entry.file_name().into_string().ok()?.replace('"', "\"\""));
        let is_shown = name.starts_with(start) && (!name.starts_with('.') || !start.is_empty());
        let is_known = path.extension().is_some_and(|it| EXTENSIONS.iter().any(|known| it.eq_ignore_ascii_case(known)));
        let text = if path.is_dir() { format!("{name}/") } else { is_known.then_some(name)? };
        let span = Span::new(offset - start.len(), offset);
        let completion = Completion { span, text, role: Role::Path, detail: String::new(), doc: "" };
        (is_shown && !completion.text.contains(char::is_control)).then_some(completion)
    };
    let mut found: Vec<_> = entries.into_iter().flatten().flatten().filter_map(offer).collect();
    found.sort_by(|a, b| a.text.cmp(&b.text));
    found
}
