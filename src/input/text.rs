//! From bytes to text with `\n` line ends and plain spaces, and from text to lines and counts.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::error::{InputError, Result, quote};

/// A line of the input and its number, from 1.
pub(super) type Line<'a> = (usize, &'a str);

pub(super) fn decode<'a>(bytes: &'a [u8], notes: &mut Vec<String>) -> Result<Cow<'a, str>> {
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, rest @ ..] => utf32(rest, u32::from_le_bytes)?.into(),
        [0, 0, 0xFE, 0xFF, rest @ ..] => utf32(rest, u32::from_be_bytes)?.into(),
        _ => decode_narrow(bytes, notes)?,
    };
    if let Some(at) = text.find('\0') {
        let cause = "a zero byte: this is neither text nor a binary format that can be read";
        return Err(InputError::on_line(line_at(&text, at), cause));
    }
    Ok(normalise(text))
}

fn decode_narrow<'a>(bytes: &'a [u8], notes: &mut Vec<String>) -> Result<Cow<'a, str>> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or(match bytes {
        [1..=127, 0, _, 0, ..] | [1..=127, 0] => (UTF_16LE, 0),
        [0, 1..=127, 0, _, ..] | [0, 1..=127] => (UTF_16BE, 0),
        _ => (UTF_8, 0),
    });
    match encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]) {
        Some(text) => Ok(text),
        // Code pages agree on digits and separators, so the choice can only affect labels.
        None if encoding == UTF_8 => {
            notes.push("the text is not UTF-8, and was read as Windows-1252".into());
            Ok(WINDOWS_1252.decode_without_bom_handling(&bytes[mark..]).0)
        }
        None => Err(InputError::new("the UTF-16 text is damaged or cut short")),
    }
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String> {
    let (units, rest) = bytes.as_chunks();
    let text: Option<String> = units.iter().map(|&bytes| char::from_u32(unit(bytes))).collect();
    text.filter(|_| rest.is_empty())
        .ok_or_else(|| InputError::new("the UTF-32 text is damaged or cut short"))
}

fn normalise(mut text: Cow<'_, str>) -> Cow<'_, str> {
    // Stray byte-order marks, zero-width spaces and the end-of-file mark of DOS.
    const INVISIBLE: [char; 3] = ['\u{feff}', '\u{200b}', '\u{1a}'];
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n").into();
    }
    if !text.is_ascii() || text.ends_with('\u{1a}') {
        let plain = |c| match c {
            '\u{85}' | '\u{2028}' | '\u{2029}' => '\n',
            _ if c.is_whitespace() && !c.is_ascii() => ' ',
            _ => c,
        };
        text = text.chars().filter(|c| !INVISIBLE.contains(c)).map(plain).collect();
    }
    text
}

/// The number of the line that holds byte `at`.
pub(super) fn line_at(text: &str, at: usize) -> usize {
    1 + text.as_bytes()[..at].iter().filter(|&&byte| byte == b'\n').count()
}

/// The line on which `part`, a slice of `text`, starts. It takes a pass over the text.
pub(super) fn line_of(text: &str, part: &str) -> usize {
    line_at(text, offset_of(text, part))
}

/// Where `part`, a slice of `text`, starts.
pub(super) fn offset_of(text: &str, part: &str) -> usize {
    part.as_ptr().addr() - text.as_ptr().addr()
}

/// Whether the line starts with `#`, `%`, `//` or a Markdown fence. A spreadsheet's `#N/A` is data.
pub(super) fn is_comment(line: &str) -> bool {
    let line = line.trim_start();
    let is_error =
        || super::number::SPREADSHEET_ERRORS.iter().any(|error| starts_with(line, error));
    let is_fence = line.starts_with("```");
    is_fence
        || line.starts_with('%')
        || line.starts_with("//")
        || (line.starts_with('#') && !is_error())
}

/// Removes a comment that follows a space.
pub(super) fn without_comment(line: &str) -> &str {
    if !line.contains('#') && !line.contains('%') && !line.contains("//") {
        return line;
    }
    let mut quoted = false;
    for (at, c) in line.char_indices() {
        quoted ^= c == '"';
        if !quoted
            && matches!(c, ' ' | '\t')
            && !line[at + 1..].starts_with([' ', '\t'])
            && is_comment(&line[at..])
        {
            return &line[..at];
        }
    }
    line
}

/// The lines that are neither blank nor comments.
pub(super) fn content_lines(text: &str) -> impl Iterator<Item = Line<'_>> + Clone {
    (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty() && !is_comment(line))
}

/// The text from its first line of content to its last.
pub(super) fn content(text: &str) -> &str {
    let Some((_, first)) = content_lines(text).next() else { return &text[..0] };
    let last =
        text.lines().rfind(|line| !line.trim().is_empty() && !is_comment(line)).unwrap_or(first);
    text[offset_of(text, first)..offset_of(text, last) + last.len()].trim()
}

/// `str::starts_with`, without regard to ASCII case.
pub(super) fn starts_with(text: &str, prefix: &str) -> bool {
    text.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix))
}

pub(super) fn is_one_of(word: &str, names: &[&str]) -> bool {
    names.iter().any(|name| name.eq_ignore_ascii_case(word))
}

/// The fields of a line of a list, split at spaces. There are at most eight, which is more than
/// any list allows.
pub(super) fn fields(line: &str) -> Vec<&str> {
    without_comment(line).split_whitespace().take(8).collect()
}

/// Reads a size or an index.
pub(super) fn count(field: &str) -> Result<usize> {
    field
        .parse()
        .map_err(|_| InputError::new(format!("{} is not a size or an index", quote(field))))
}
