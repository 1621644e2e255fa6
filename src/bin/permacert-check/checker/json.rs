//! A strict reader for the JSON of certificates: no escapes, and no numbers but integers.
//!
//! A value is a slice of the text, opened on demand, so memory does not grow with its size.

use super::number::{Exact, Numeral};
use super::verdict::{Result, malformed};
use std::{fmt::Debug, ops::RangeInclusive, str::FromStr};

const MAX_DEPTH: usize = 48;
const MAX_KEYS: usize = 32;

/// A well-formed value, and the key that it stands under.
#[derive(Clone, Copy)]
pub struct Json<'a> {
    name: &'a str,
    text: &'a str,
}

#[derive(Clone)]
pub struct Object<'a> {
    name: &'a str,
    members: Vec<Json<'a>>,
}

struct Scanner<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Scanner<'a> {
    fn skip(&mut self, wanted: impl Fn(u8) -> bool) {
        self.at += self.text.as_bytes()[self.at..].iter().take_while(|&&c| wanted(c)).count();
    }

    fn eat(&mut self, token: &str) -> bool {
        self.skip(|c| b" \t\r\n".contains(&c));
        let found = self.text[self.at..].starts_with(token);
        self.at += if found { token.len() } else { 0 };
        found
    }

    fn expect(&self, found: bool, what: &str) -> Result<()> {
        if found { Ok(()) } else { malformed(format!("expected {what} at byte {}", self.at)) }
    }

    fn value(&mut self, depth: usize) -> Result<&'a str> {
        self.expect(depth <= MAX_DEPTH, "less deep nesting")?;
        self.eat("");
        let start = self.at;
        match self.text.as_bytes().get(start) {
            Some(b'[' | b'{') => self.members(depth, &mut |_| Ok(()))?,
            Some(b'"') => {
                self.at += 1;
                self.skip(|c| (b' '..=b'~').contains(&c) && c != b'"' && c != b'\\');
                self.expect(self.text[self.at..].starts_with('"'), "plain ASCII and a quote")?;
                self.at += 1;
            }
            Some(b'-' | b'0'..=b'9') => {
                self.skip(|c| c == b'-' || c.is_ascii_digit());
                let token = &self.text[start..self.at];
                let plain = token.parse::<i64>().is_ok_and(|value| value.to_string() == token);
                self.expect(plain, "a plain integer below 2^63")?;
            }
            _ => {
                let found = ["null", "true", "false"].iter().any(|word| self.eat(word));
                self.expect(found, "a value")?;
            }
        }
        Ok(&self.text[start..self.at])
    }

    /// Visits the members of the list or object that starts here.
    fn members(&mut self, depth: usize, visit: Visitor<'a, '_>) -> Result<()> {
        let close = if self.text[self.at..].starts_with('{') { "}" } else { "]" };
        self.at += 1;
        let mut done = self.eat(close);
        while !done {
            let mut name = "";
            if close == "}" {
                let key = self.value(depth + 1)?;
                let found = key.starts_with('"') && self.eat(":");
                self.expect(found, "a key and a colon")?;
                name = key.trim_matches('"');
            }
            visit(Json { name, text: self.value(depth + 1)? })?;
            done = self.eat(close);
            let found = done || self.eat(",");
            self.expect(found, "a comma or a closing bracket")?;
        }
        Ok(())
    }
}

type Visitor<'a, 'b> = &'b mut dyn FnMut(Json<'a>) -> Result<()>;

impl<'a> Json<'a> {
    pub fn parse(text: &'a str) -> Result<Self> {
        let mut scanner = Scanner { text, at: 0 };
        let value = scanner.value(0)?;
        scanner.eat("");
        scanner.expect(scanner.at == text.len(), "the end of the file")?;
        Ok(Self { name: "certificate", text: value })
    }

    pub fn wrong<T>(self, wanted: &str) -> Result<T> {
        malformed(format!("`{}` must be {wanted}, not {:.40}", self.name, self.text))
    }

    /// `None` for `null`.
    pub fn nullable<T>(self, read: impl FnOnce(Self) -> Result<T>) -> Result<Option<T>> {
        (self.text != "null").then(|| read(self)).transpose()
    }

    pub fn string(self) -> Result<&'a str> {
        let inside = self.text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        inside.map_or_else(|| self.wrong("a string"), Ok)
    }

    pub fn numeral(self) -> Result<Numeral<'a>> {
        let numeral = self.string().ok().and_then(Numeral::parse);
        numeral.map_or_else(|| self.wrong("an exact number within the limits"), Ok)
    }

    pub fn exact(self) -> Result<Exact> {
        Ok(self.numeral()?.value())
    }

    pub fn integer<T: FromStr + PartialOrd + Debug>(self, range: RangeInclusive<T>) -> Result<T> {
        let value = self.text.parse().ok().filter(|value| range.contains(value));
        value.map_or_else(|| self.wrong(&format!("an integer in {range:?}")), Ok)
    }

    /// Reads each member of a list whose length is in `lengths`.
    pub fn list<T>(
        self,
        lengths: RangeInclusive<usize>,
        mut read: impl FnMut(Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let wrong = || self.wrong(&format!("a list of length {lengths:?}"));
        let mut items = Vec::new();
        self.open('[', "a list", &mut |item| {
            items.push(read(Self { name: self.name, ..item })?);
            if items.len() > *lengths.end() { wrong() } else { Ok(()) }
        })?;
        if lengths.contains(&items.len()) { Ok(items) } else { wrong().map(|()| items) }
    }

    pub fn pair<T>(self, read: impl FnMut(Self) -> Result<T>) -> Result<[T; 2]> {
        self.list(2..=2, read)?.try_into().or_else(|_| self.wrong("a pair"))
    }

    pub fn object(self) -> Result<Object<'a>> {
        let mut members: Vec<Self> = Vec::new();
        self.open('{', "an object", &mut |member| {
            if members.iter().any(|earlier| earlier.name == member.name) {
                return malformed(format!("duplicate key `{:.40}`", member.name));
            }
            members.push(member);
            if members.len() > MAX_KEYS { self.wrong("an object with fewer keys") } else { Ok(()) }
        })?;
        Ok(Object { name: self.name, members })
    }

    /// Reads an object, and refuses any key that `read` leaves in it.
    pub fn fields<T>(self, read: impl FnOnce(&mut Object<'a>) -> Result<T>) -> Result<T> {
        let mut object = self.object()?;
        let value = read(&mut object)?;
        object.finish().map(|()| value)
    }

    fn open(self, bracket: char, wanted: &str, visit: Visitor<'a, '_>) -> Result<()> {
        if !self.text.starts_with(bracket) {
            return self.wrong(wanted);
        }
        Scanner { text: self.text, at: 0 }.members(0, visit)
    }
}

impl<'a> Object<'a> {
    pub fn optional(&mut self, key: &str) -> Option<Json<'a>> {
        let place = self.members.iter().position(|member| member.name == key)?;
        Some(self.members.remove(place))
    }

    pub fn take(&mut self, key: &str) -> Result<Json<'a>> {
        let name = self.name;
        self.optional(key).map_or_else(|| malformed(format!("`{name}` lacks the key `{key}`")), Ok)
    }

    pub fn exact(&mut self, key: &str) -> Result<Exact> {
        self.take(key)?.exact()
    }

    /// Reads the value of a key that may be missing.
    pub fn maybe<T>(
        &mut self,
        key: &str,
        read: impl FnOnce(Json<'a>) -> Result<T>,
    ) -> Result<Option<T>> {
        self.optional(key).map(read).transpose()
    }

    /// The value of the one key that is left.
    pub fn only(mut self, key: &str) -> Result<Json<'a>> {
        let value = self.take(key)?;
        self.finish().map(|()| value)
    }

    pub fn finish(self) -> Result<()> {
        let unknown = |key| malformed(format!("unknown key `{key:.40}` in `{}`", self.name));
        self.members.first().map_or(Ok(()), |member| unknown(member.name))
    }
}
