//! Just enough JSON to take a certificate apart, change it and write it again.

use std::fmt;
use std::ops::{Index, IndexMut};

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// `null`, a truth value or an integer.
    Bare(String),
    Text(String),
    List(Vec<Value>),
    Object(Vec<(String, Value)>),
}

impl Value {
    /// The text must be well formed, and have no escaped quote.
    pub fn parse(mut text: &str) -> Self {
        Self::next(&mut text).expect("the text holds a value")
    }

    /// `None` at a closing bracket.
    fn next(text: &mut &str) -> Option<Self> {
        let start = text.trim_start_matches([' ', '\n', '\r', ',', ':']);
        let (first, rest) = start.split_at(1);
        *text = rest;
        Some(match first {
            "]" | "}" => return None,
            "[" => Self::List(std::iter::from_fn(|| Self::next(text)).collect()),
            "{" => {
                let member = || Some((Self::next(text)?.text().into(), Self::next(text)?));
                Self::Object(std::iter::from_fn(member).collect())
            }
            "\"" => {
                let inside;
                (inside, *text) = rest.split_once('"').unwrap();
                Self::Text(inside.into())
            }
            _ => {
                let end = start.find([',', ']', '}', ' ', '\n', '\r']).unwrap_or(start.len());
                *text = &start[end..];
                Self::Bare(start[..end].into())
            }
        })
    }

    pub fn null() -> Self {
        Self::Bare("null".into())
    }

    pub fn string(text: impl ToString) -> Self {
        Self::Text(text.to_string())
    }

    pub fn text(&self) -> &str {
        let Self::Text(text) = self else { panic!("{self} is no string") };
        text
    }

    pub fn items(&self) -> &[Self] {
        let Self::List(items) = self else { panic!("{self} is no list") };
        items
    }

    /// The value of a key, unless it is missing or `null`.
    pub fn get(&self, key: &str) -> Option<&Self> {
        let Self::Object(members) = self else { return None };
        let value = &members.iter().find(|member| member.0 == key)?.1;
        (*value != Self::null()).then_some(value)
    }

    /// The value that these places in lists and objects lead to.
    pub fn at(&mut self, path: &[usize]) -> &mut Self {
        path.iter().fold(self, |value, &place| match value {
            Self::List(items) => &mut items[place],
            Self::Object(members) => &mut members[place].1,
            _ => panic!("the path is too long"),
        })
    }
}

impl Index<&str> for Value {
    type Output = Self;

    fn index(&self, key: &str) -> &Self {
        self.get(key).unwrap_or_else(|| panic!("no `{key}` in {self}"))
    }
}

/// Adds the key if it is missing.
impl IndexMut<&str> for Value {
    fn index_mut(&mut self, key: &str) -> &mut Self {
        let Self::Object(members) = self else { panic!("`{key}` is sought in no object") };
        let place = members.iter().position(|member| member.0 == key).unwrap_or(members.len());
        members.extend((place == members.len()).then(|| (key.into(), Self::null())));
        &mut members[place].1
    }
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Bare(word) => out.write_str(word),
            Self::Text(text) => write!(out, "\"{text}\""),
            Self::List(items) => {
                write!(out, "[{}]", items.iter().map(Self::to_string).collect::<Vec<_>>().join(","))
            }
            Self::Object(members) => {
                let members = members.iter().map(|(key, value)| format!("\"{key}\":{value}"));
                write!(out, "{{{}}}", members.collect::<Vec<_>>().join(","))
            }
        }
    }
}
