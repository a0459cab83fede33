//! Lines of `name = value`, as in this crate's text.

use super::container::unreadable;
use super::syntax::{MAX_VALUES, insert, too_many_values};
use crate::prelude::*;
use serde_json::{Map, Value};

/// They follow from the rest, and are noted as keys that nobody reads.
const SECTIONS: [&str; 6] = [
    "endomorphism",
    "pairing",
    "twist, whose subgroup is G2",
    "montgomery",
    "twisted edwards",
    "report",
];
const OPERATORS: [char; 6] = ['+', '-', '−', '*', '^', '/'];

/// What stands between the last value and a line.
#[derive(Clone, Copy, PartialEq)]
enum Gap {
    Nothing,
    Blank,
    Text,
}

/// The curves. Each equation but the first starts one.
pub(super) fn assignments(text: &str) -> Result<Vec<Map<String, Value>>> {
    let (mut curves, mut lines) = (Vec::new(), Vec::<(String, String)>::new());
    let (mut section, mut has_equation, mut gap) = (None, false, Gap::Text);
    for (number, whole) in text.lines().enumerate() {
        if number > MAX_VALUES {
            return Err(too_many_values());
        }
        let (line, indent) = (whole.trim(), whole.len() - whole.trim_start().len());
        let bare = ["#", "//"]
            .iter()
            .fold(line, |text, mark| text.split(mark).next().unwrap_or(text));
        let bare = bare.trim_end_matches([' ', ';']);
        let assignment = bare
            .split_once('=')
            .map(|(name, value)| (name.trim(), value.trim()));
        let previous = core::mem::replace(&mut gap, Gap::Text);
        if SECTIONS.contains(&bare) {
            section = section.or(Some(indent));
            lines.push((
                bare.split(',').next().unwrap_or_default().into(),
                String::new(),
            ));
        } else if split_at_equation(bare).is_some()
            && !assignment.is_some_and(|(name, _)| is_name(name))
            && section.is_none_or(|outer| indent <= outer)
        {
            if core::mem::replace(&mut has_equation, true) {
                curves.extend(curve(core::mem::take(&mut lines))?);
            }
            section = None;
            lines.push(("equation".into(), bare.into()));
        } else if section.is_some() {
        } else if let Some((name, value)) = assignment {
            if is_name(name) {
                // A name may hold the marks of a comment.
                let whole_value = line.split_once('=').filter(|_| name == "name");
                lines.push((
                    name.into(),
                    whole_value.map_or(value, |parts| parts.1.trim()).into(),
                ));
                gap = Gap::Nothing;
            } else if value.contains(char::is_alphanumeric) {
                lines.push((name.into(), String::new()));
            }
        } else if bare.is_empty() {
            gap = if previous == Gap::Text {
                Gap::Text
            } else {
                Gap::Blank
            };
        } else if let Some((_, value)) = lines.last_mut()
            && previous != Gap::Text
            && is_continued(value, bare)
        {
            if previous == Gap::Blank && !value.ends_with('\\') {
                return Err(unreadable(format!(
                    "it is ambiguous, as line {} may or may not continue the number above it",
                    number + 1
                )));
            }
            value.truncate(value.trim_end_matches('\\').len());
            value.extend([" ", bare]);
            gap = Gap::Nothing;
        }
    }
    curves.extend(curve(lines)?);
    Ok(curves)
}

/// The keys, if they are those of a curve.
fn curve(lines: Vec<(String, String)>) -> Result<Option<Map<String, Value>>> {
    let has = |names: &[&str]| lines.iter().any(|(name, _)| names.contains(&&name[..]));
    if !has(&["p"]) || !has(&["a", "b", "j", "a6"]) {
        return Ok(None);
    }
    let mut keys = Map::new();
    lines
        .into_iter()
        .try_for_each(|(name, value)| insert(&mut keys, name, value.into()))
        .map_err(unreadable)?;
    Ok(Some(keys))
}

/// What stands before the y² of an equation, and the rest.
pub(super) fn split_at_equation(line: &str) -> Option<(&str, &str)> {
    let place = ["y^2", "y²", "y**2"]
        .iter()
        .filter_map(|square| line.find(square))
        .min()?;
    Some(line.split_at(place)).filter(|(_, rest)| rest.contains(['=', '≡']))
}

fn is_name(text: &str) -> bool {
    (1..=24).contains(&text.len())
        && text
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

/// Whether a line is the rest of a number or a polynomial, and not words.
fn is_continued(value: &str, line: &str) -> bool {
    let is_token = |token: &str| {
        let digits = token.trim_start_matches("0x");
        digits.bytes().all(|byte| byte.is_ascii_hexdigit())
            || digits.chars().filter(|c| c.is_alphabetic()).count() <= 1
    };
    line.split(|c: char| !c.is_alphanumeric()).all(is_token)
        && (line.contains(|c: char| c.is_ascii_digit())
            || (line.contains(char::is_alphabetic)
                && (value.starts_with("0x")
                    || value.ends_with(OPERATORS)
                    || line.starts_with(OPERATORS))))
}
