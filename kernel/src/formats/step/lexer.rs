//! The smallest pieces of ISO 10303-21. Each function takes a position in the text and returns a later one.

use memchr::{memchr, memchr3, memmem};

/// Past white space and comments.
#[inline(always)]
pub(super) fn skip_blank(text: &[u8], mut at: usize) -> usize {
    loop {
        match text.get(at) {
            Some(0..=b' ') => at += 1,
            Some(b'/') if text.get(at + 1) == Some(&b'*') => at = skip_comment(text, at),
            _ => return at,
        }
    }
}

#[cold]
fn skip_comment(text: &[u8], at: usize) -> usize {
    memmem::find(&text[at + 2..], b"*/").map_or(text.len(), |length| at + length + 4)
}

/// Past the string whose opening quote is at `at`.
///
/// Some exporters do not double the apostrophes in names, so a quote closes a string only where a value can end.
#[inline]
pub(super) fn skip_string(text: &[u8], at: usize) -> usize {
    if let Some([b'\'', b',']) = text.get(at + 1..at + 3) {
        return at + 2;
    }
    let mut at = at + 1;
    while let Some(length) = memchr(b'\'', &text[at..]) {
        at += length + 1;
        match text[at..].trim_ascii_start() {
            _ if text.get(at) == Some(&b'\'') => at += 1,
            [b',' | b')', ..] | [b'/', b'*', ..] | [] => return at,
            _ => {}
        }
    }
    text.len()
}

/// Past the string or comment that starts at `at`, or else past one byte.
#[inline]
pub(super) fn skip_opaque(text: &[u8], at: usize) -> usize {
    match text[at] {
        b'\'' => skip_string(text, at),
        b'/' if text.get(at + 1) == Some(&b'*') => skip_comment(text, at),
        _ => at + 1,
    }
}

/// As [`skip_opaque`], and past an address in angle brackets, such as `<other.stp#12>`.
pub(super) fn skip_address(text: &[u8], at: usize) -> usize {
    let length = if text[at] == b'<' { memchr(b'>', &text[at..]) } else { None };
    length.map_or_else(|| skip_opaque(text, at), |length| at + length + 1)
}

/// The position of the next `byte` outside strings and comments.
#[inline]
pub(super) fn find(text: &[u8], mut at: usize, byte: u8) -> Option<usize> {
    loop {
        at += memchr3(byte, b'\'', b'/', text.get(at..)?)?;
        if text[at] == byte {
            return Some(at);
        }
        at = skip_opaque(text, at);
    }
}

/// Past a keyword.
#[inline]
pub(super) fn skip_keyword(text: &[u8], at: usize) -> usize {
    const IN_KEYWORDS: [bool; 256] = {
        let (mut table, mut byte) = ([false; 256], 0u8);
        while byte < 128 {
            table[byte as usize] = matches!(byte, b'A'..=b'Z' | b'_' | b'0'..=b'9' | b'-' | b'!');
            byte += 1;
        }
        table
    };
    text[at..].iter().position(|byte| !IN_KEYWORDS[usize::from(*byte)]).map_or(text.len(), |length| at + length)
}

/// Past the bracket, the name and the comma with which nearly every entity's values begin; `None` for any other start.
#[inline]
pub(super) fn skip_no_name(text: &[u8], at: usize) -> Option<usize> {
    let rest = text.get(at..)?;
    let is = |start: &[u8]| rest.starts_with(start).then_some(at + start.len());
    is(b"('',").or_else(|| is(b" ( 'NONE',")).or_else(|| is(b"(' ',"))
}

/// The digits at `at` as a number, and their end.
#[inline]
pub(super) fn digits(text: &[u8], at: usize) -> Option<(u64, usize)> {
    /// Fewer than a `u64` holds, which leaves room to number new entities.
    const MOST: usize = 18;
    if let Some(short) = text.get(at..).and_then(<[u8]>::first_chunk).and_then(|bytes| few_digits(*bytes)) {
        return Some((short.0, at + short.1));
    }
    let (mut number, mut end) = (0u64, at);
    while let Some(digit @ b'0'..=b'9') = text.get(end) {
        number = number.wrapping_mul(10).wrapping_add(u64::from(digit - b'0'));
        end += 1;
    }
    (1..=MOST).contains(&(end - at)).then_some((number, end))
}

/// The number that one to seven digits at the start of eight bytes spell, and their count. All are worked on at once.
#[inline(always)]
fn few_digits(bytes: [u8; 8]) -> Option<(u64, usize)> {
    const EACH: u64 = 0x0101_0101_0101_0101;
    let values = u64::from_le_bytes(bytes) ^ (EACH * u64::from(b'0'));
    // Adding 118 carries into the top bit of each byte that is over 9.
    let others = (((values & (EACH * 0x7F)) + EACH * 118) | values) & (EACH * 0x80);
    let count = others.trailing_zeros() as usize / 8;
    if !(1..8).contains(&count) {
        return None;
    }
    let padded = values << (64 - 8 * count);
    let pairs = (padded.wrapping_mul(10 << 8 | 1) >> 8) & 0x00FF_00FF_00FF_00FF;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_FFFF_0000_FFFF;
    Some((fours.wrapping_mul(10_000 << 32 | 1) >> 32, count))
}

/// Every `#123` in `text` outside strings and comments, with its extent.
pub(super) fn references(text: &[u8]) -> impl Iterator<Item = (u64, std::ops::Range<usize>)> {
    let mut at = 0;
    std::iter::from_fn(move || {
        loop {
            // References mostly follow each other too closely for a vectorised search to pay.
            let start = at + text.get(at..)?.iter().position(|byte| matches!(byte, b'#' | b'\'' | b'/'))?;
            at = skip_opaque(text, start);
            if let Some((id, end)) = digits(text, at).filter(|_| text[start] == b'#') {
                at = end;
                return Some((id, start..end));
            }
        }
    })
}

/// The text with its keywords in capitals, no-break spaces made plain, and line breaks only between statements.
///
/// The standard lets a line break fall anywhere, even inside a number. Few files do that, so the reader's fast path
/// does not allow for it, and a file that it rejects gets a second chance in this form.
pub(super) fn tidied(text: &[u8]) -> Vec<u8> {
    let mut joined = Vec::with_capacity(text.len());
    for &byte in text {
        if !matches!(byte, b'\n' | b'\r') || joined.last() == Some(&b';') {
            joined.push(if byte == b'\r' { b'\n' } else { byte });
        }
    }
    let mut at = 0;
    while at < joined.len() {
        match joined[at..] {
            [0xC2, 0xA0, ..] => joined[at..at + 2].fill(b' '),
            [0xA0, ..] => joined[at] = b' ',
            _ => joined[at].make_ascii_uppercase(),
        }
        at = skip_opaque(&joined, at);
    }
    joined
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn digits_of_any_length_end_at_any_other_byte() {
        for (length, after) in (0..=19).flat_map(|length| (0..=255u8).map(move |after| (length, after))) {
            let number = &"9081726354091827364"[..length];
            let text = [b"#", number.as_bytes(), &[after], b",77777777"].concat();
            let expected = number.parse().ok().filter(|_| length <= 18).map(|number| (number, 1 + length));
            assert!(after.is_ascii_digit() || digits(&text, 1) == expected, "{number} {after}");
        }
    }
}
