//! The one file that the view may write, and the changes that can be taken back.

use std::ops::Range;
use std::path::PathBuf;

use pushpull_kernel::decode_text;
use pushpull_lang::{decode_script, io_cause};

use crate::save;

/// Each holds the script twice over.
const MOST_CHANGES: usize = 500;

pub struct ScriptFile {
    path: PathBuf,
    done: Vec<Change>,
    undone: Vec<Change>,
}

struct Change {
    /// The file's bytes before and after.
    bytes: [Vec<u8>; 2],
    /// The statement as it was written.
    statement: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Way {
    Undo,
    Redo,
}

impl ScriptFile {
    pub fn new(path: PathBuf) -> Self {
        Self { path, done: Vec::new(), undone: Vec::new() }
    }

    /// Replaces a range of the script, if `text` is still what the file says. Every other byte stays.
    pub fn write(&mut self, text: &str, range: Range<usize>, replacement: &str, statement: &str) -> Result<(), String> {
        let before = std::fs::read(&self.path).map_err(|error| self.failure(&io_cause(&error)))?;
        if decode_script(&before) != text {
            return Err(self.changed());
        }
        let after = spliced(&before, range.clone(), replacement);
        let expected = [&text[..range.start], replacement, &text[range.end..]].concat();
        let after = after.filter(|after| decode_script(after) == expected);
        let after = after.ok_or_else(|| self.failure("its encoding is damaged; save it as UTF-8"))?;
        self.replace(&before, &after)?;
        self.done.drain(..self.done.len().saturating_sub(MOST_CHANGES));
        self.done.push(Change { bytes: [before, after], statement: statement.to_owned() });
        self.undone.clear();
        Ok(())
    }

    /// The next change that way, with the bytes that it starts from and those that it leaves.
    fn next(&self, way: Way) -> Option<(&Change, &[u8], &[u8])> {
        match way {
            Way::Undo => self.done.last().map(|it| (it, &it.bytes[1][..], &it.bytes[0][..])),
            Way::Redo => self.undone.last().map(|it| (it, &it.bytes[0][..], &it.bytes[1][..])),
        }
    }

    /// The statement that could be undone or redone while the script says `text`.
    pub fn offer(&self, way: Way, text: &str) -> Option<&str> {
        self.next(way).filter(|(_, from, _)| decode_script(from) == text).map(|(change, ..)| &*change.statement)
    }

    /// Undoes or redoes a change, and returns its statement.
    pub fn go(&mut self, way: Way) -> Result<String, String> {
        let nothing = if way == Way::Undo { "there is nothing to undo" } else { "there is nothing to redo" };
        let (change, from, to) = self.next(way).ok_or(nothing)?;
        self.replace(from, to)?;
        let statement = change.statement.clone();
        match way {
            Way::Undo => self.undone.extend(self.done.pop()),
            Way::Redo => self.done.extend(self.undone.pop()),
        }
        Ok(statement)
    }

    fn replace(&self, from: &[u8], to: &[u8]) -> Result<(), String> {
        match save::replace_file(&self.path, from, to) {
            Ok(true) => Ok(()),
            Ok(false) => Err(self.changed()),
            Err(error) => Err(self.failure(&io_cause(&error))),
        }
    }

    fn changed(&self) -> String {
        format!("{} has changed on disk, so it was left as it is", self.path.display())
    }

    fn failure(&self, cause: &str) -> String {
        format!("cannot save {}: {cause}", self.path.display())
    }
}

/// The bytes of a script with a range of its text replaced, in the file's own encoding and line ends.
fn spliced(bytes: &[u8], range: Range<usize>, replacement: &str) -> Option<Vec<u8>> {
    let raw = decode_text(bytes);
    // The script's text has one byte for each line end, and the file may have two.
    let mut kept = raw.char_indices().filter(|(at, _)| !(raw[..*at].ends_with('\r') && raw[*at..].starts_with('\n')));
    let (mut seen, mut next) = (0, kept.next());
    let [start, end] = [range.start, range.end].map(|offset| {
        while let Some((_, passed)) = next.filter(|_| seen < offset) {
            (seen, next) = (seen + passed.len_utf8(), kept.next());
        }
        next.map_or(raw.len(), |(at, _)| at)
    });
    let line_end = ["\r\n", "\n", "\r"].into_iter().find(|end| raw.contains(end)).unwrap_or("\n");
    let replacement = replacement.replace('\n', line_end);
    let wide: [fn(&str) -> Vec<u8>; 4] = [
        |text| text.chars().flat_map(|it| u32::from(it).to_le_bytes()).collect(),
        |text| text.chars().flat_map(|it| u32::from(it).to_be_bytes()).collect(),
        |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    // Places are counted back from the end, which is the same with a byte-order mark and without.
    if let Some(encode) = wide.into_iter().find(|encode| bytes.ends_with(&encode(&raw))) {
        let place = |at: usize| bytes.len() - encode(&raw[at..]).len();
        return Some([&bytes[..place(start)], &encode(&replacement), &bytes[place(end)..]].concat());
    }
    // A byte that is not UTF-8 is one character of Windows-1252.
    let widths =
        bytes.utf8_chunks().flat_map(|it| it.valid().chars().map(char::len_utf8).chain(it.invalid().iter().map(|_| 1)));
    let widths: Vec<usize> = widths.collect();
    let place = |at: usize| Some(widths[..widths.len().checked_sub(raw[at..].chars().count())?].iter().sum::<usize>());
    Some([&bytes[..place(start)?], replacement.as_bytes(), &bytes[place(end)?..]].concat())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_splice_keeps_the_encoding_and_the_line_ends() {
        let encodings: [fn(&str) -> Vec<u8>; 6] = [
            |text| text.into(),
            |text| text.replace('\n', "\r").into(),
            |text| format!("\u{feff}{}", text.replace('\n', "\r\n")).into(),
            |text| text.chars().map(|it| it as u8).collect(),
            |text| {
                format!("\u{feff}{}", text.replace('\n', "\r\n")).encode_utf16().flat_map(u16::to_le_bytes).collect()
            },
            |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        ];
        let text = "# größe\n\na 1 # 5°\nb\n";
        let (number, line_end) = (text.find('1').unwrap(), text.find("\nb").unwrap());
        for encode in encodings {
            assert_eq!(spliced(&encode(text), number..number + 1, "2.5"), Some(encode("# größe\n\na 2.5 # 5°\nb\n")));
            assert_eq!(spliced(&encode(text), line_end..line_end, "\nc"), Some(encode("# größe\n\na 1 # 5°\nc\nb\n")));
        }
    }
}
