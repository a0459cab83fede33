//! JSON with what people add to it, and lines of `name = value`.

use super::container::unreadable;
use crate::error::printable;
use crate::export::json::lenient;
use crate::prelude::*;
use core::fmt;
use serde::de::{self, Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Value};

const MAX_DEPTH: usize = 32;

/// The values, unless there is no JSON. Text before the first line that starts one is passed over, and so
/// is text after the last.
pub(super) fn json(text: &str) -> Result<Option<Vec<Value>>> {
    let Some(cleaned) = clean(text)? else {
        return Ok(None);
    };
    let quoted = lenient::quote_integers(&cleaned);
    let values = serde_json::Deserializer::from_str(&quoted).into_iter::<Unique>();
    let values = values.map(|value| {
        value
            .map(|unique| unique.0)
            .map_err(|error| Error::parse("the JSON", error.to_string()))
    });
    values.collect::<Result<_>>().map(Some)
}

/// Whether JSON starts here, and not a Markdown link or the like.
fn opens(rest: &str) -> bool {
    let after = rest.trim_start_matches(|c: char| c == '[' || c.is_whitespace());
    rest.starts_with('{')
        || (rest.starts_with('[')
            && (after.is_empty() || after.starts_with(['{', ']', '/', '#', '"'])))
}

/// Drops comments, trailing commas and the text around the values, and keeps the numbers of the lines.
fn clean(text: &str) -> Result<Option<String>> {
    let (mut output, mut rest) = (String::with_capacity(text.len()), text);
    let (mut depth, mut is_line_start, mut has_value, mut comma) = (0, true, false, None);
    while let Some(first) = rest.chars().next() {
        let line = || rest.find('\n').unwrap_or(rest.len());
        let mut length = first.len_utf8();
        if rest.starts_with("/*") {
            length = rest[2..].find("*/").map_or(rest.len(), |end| end + 4);
            output.extend(rest[..length].matches('\n'));
        } else if first.is_whitespace()
            || matches!(first, '\u{feff}' | '\u{200b}' | '\0' | '\u{1a}')
        {
            is_line_start |= first == '\n';
            output.push(if first == '\n' { '\n' } else { ' ' });
        } else if first == '#'
            || rest.starts_with("//")
            || (depth == 0 && !(is_line_start && opens(rest)))
        {
            length = line();
        } else if matches!(first, '"' | '“' | '”') {
            let is_end = |c: char| c == '"' || (first != '"' && matches!(c, '“' | '”'));
            let mut is_escaped = false;
            let end = rest.char_indices().skip(1).find(|&(_, c)| {
                let is_closing = !is_escaped && is_end(c);
                is_escaped = !is_escaped && c == '\\';
                is_closing
            });
            let (end, closing) =
                end.ok_or_else(|| Error::parse("the JSON", "a string does not end"))?;
            // A long number may have been wrapped.
            output.extend([
                "\"",
                &rest[length..end]
                    .replace("\\\n", "")
                    .replace(['\n', '\t'], " "),
                "\"",
            ]);
            (length, comma) = (end + closing.len_utf8(), None);
        } else {
            if matches!(first, '{' | '[') {
                (depth, has_value) = (depth + 1, true);
                if depth > MAX_DEPTH {
                    return Err(unreadable(format!(
                        "it is nested more than {MAX_DEPTH} deep"
                    )));
                }
            } else if matches!(first, '}' | ']') {
                depth -= 1;
                comma
                    .into_iter()
                    .for_each(|place: usize| output.replace_range(place..=place, " "));
            }
            comma = (first == ',').then_some(output.len());
            output.push(first);
        }
        rest = &rest[length..];
    }
    Ok(has_value.then_some(output))
}

/// A value in which no key has two different values.
struct Unique(Value);

impl<'de> Deserialize<'de> for Unique {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> core::result::Result<Self, D::Error> {
        deserializer.deserialize_any(UniqueVisitor).map(Self)
    }
}

struct UniqueVisitor;

macro_rules! plain {
    ($($method:ident: $type:ty),*) => {$(
        fn $method<E>(self, value: $type) -> core::result::Result<Value, E> {
            Ok(value.into())
        }
    )*};
}

impl<'de> Visitor<'de> for UniqueVisitor {
    type Value = Value;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("JSON")
    }

    plain!(visit_bool: bool, visit_i64: i64, visit_u64: u64, visit_f64: f64, visit_str: &str);

    fn visit_unit<E>(self) -> core::result::Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> core::result::Result<Value, A::Error> {
        core::iter::from_fn(|| items.next_element::<Unique>().transpose())
            .map(|item| Ok(item?.0))
            .collect()
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> core::result::Result<Value, A::Error> {
        let mut keys = Map::new();
        while let Some((key, Unique(value))) = entries.next_entry::<String, _>()? {
            insert(&mut keys, key, value).map_err(de::Error::custom)?;
        }
        Ok(keys.into())
    }
}

fn insert(
    keys: &mut Map<String, Value>,
    key: String,
    value: Value,
) -> core::result::Result<(), String> {
    if keys.get(&key).is_some_and(|earlier| *earlier != value) {
        return Err(format!(
            "it is ambiguous, as \"{}\" has two different values",
            printable(&key, 40)
        ));
    }
    keys.insert(key, value);
    Ok(())
}

/// The curves of this crate's text. Each starts at its equation; its further sections follow from the
/// rest, and are noted as keys that nobody reads.
pub(super) fn assignments(text: &str) -> Result<Vec<Map<String, Value>>> {
    const SECTIONS: [&str; 6] = [
        "endomorphism",
        "pairing",
        "twist, whose subgroup is G2",
        "montgomery",
        "twisted edwards",
        "report",
    ];
    let mut curves: Vec<Vec<(String, String)>> = vec![Vec::new()];
    let mut section: Option<usize> = None;
    for whole in text.lines() {
        let (line, current) = (whole.trim(), curves.len() - 1);
        let indent = whole.len() - whole.trim_start().len();
        let bare = line
            .split('#')
            .next()
            .and_then(|line| line.split("//").next())
            .unwrap_or_default()
            .trim_end_matches([' ', ';']);
        if SECTIONS.contains(&bare) {
            section = section.or(Some(indent));
            curves[current].push((
                bare.split(',').next().unwrap_or_default().into(),
                String::new(),
            ));
        } else if line.starts_with("y^2") && section.is_none_or(|outer| indent <= outer) {
            section = None;
            curves.push(Vec::new());
        } else if section.is_some() {
        } else if let Some((name, value)) = bare
            .split_once('=')
            .filter(|(name, _)| is_name(name.trim()))
        {
            let value = if name.trim() == "name" {
                line.split_once('=').map_or(value, |parts| parts.1)
            } else {
                value
            };
            curves[current].push((name.trim().into(), value.trim().into()));
        } else if let Some((_, value)) = curves[current]
            .last_mut()
            .filter(|(_, value)| is_continued(value, bare))
        {
            *value = format!("{}{bare}", value.trim_end_matches('\\'));
        }
    }
    let object = |lines: Vec<(String, String)>| {
        let mut keys = Map::new();
        lines
            .into_iter()
            .try_for_each(|(name, value)| insert(&mut keys, name, value.into()))
            .map_err(unreadable)?;
        Ok(keys)
    };
    let is_curve = |lines: &Vec<(String, String)>| {
        let has = |names: &[&str]| lines.iter().any(|(name, _)| names.contains(&&name[..]));
        has(&["p"]) && has(&["a", "b", "j", "a6"])
    };
    curves.into_iter().filter(is_curve).map(object).collect()
}

fn is_name(text: &str) -> bool {
    (1..=24).contains(&text.len())
        && text
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

/// Whether a line is the rest of a long number.
fn is_continued(value: &str, line: &str) -> bool {
    let is_digit = |c: char| {
        c.is_ascii_digit() || c == '\\' || (value.starts_with("0x") && c.is_ascii_hexdigit())
    };
    !line.is_empty()
        && value.len() < 1 << 16
        && line.chars().all(is_digit)
        && value.ends_with(is_digit)
}
