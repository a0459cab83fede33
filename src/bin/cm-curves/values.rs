//! The values of options, from their text.

use cm_curves::BigInt;
use cm_curves::integer::parse_integer;
use std::time::Duration;

pub fn word<T: TryFrom<BigInt>>(text: &str) -> Result<T, String> {
    let value = parse_integer(text).map_err(|error| error.to_string())?;
    T::try_from(value)
        .map_err(|_| format!("expected a number from 0 to 2^{} - 1", 8 * size_of::<T>()))
}

/// Constant term first. The alias keeps clap from taking it for a repeated option.
pub type Coefficients = Vec<BigInt>;

pub fn polynomial(text: &str) -> Result<Coefficients, String> {
    let number = |text: &str| parse_integer(text).map_err(|error| error.to_string());
    if text.contains(',') {
        return text.split(',').map(number).collect();
    }
    cm_curves::field::parse_polynomial(text).map_err(|error| error.to_string())
}

pub fn shard(text: &str) -> Result<(u32, u32), String> {
    let (index, count) = text
        .split_once('/')
        .ok_or("expected a share such as 3/100")?;
    Some((word(index)?, word(count)?))
        .filter(|(index, count)| index < count)
        .ok_or("shards count from 0, so the first number must be below the second".into())
}

pub fn time_span(text: &str) -> Result<Duration, String> {
    let number = text.trim().trim_end_matches(char::is_alphabetic);
    let unit = match &*text.trim()[number.len()..].to_lowercase() {
        "ms" => Some(1e-3),
        "" | "s" | "sec" => Some(1.0),
        "m" | "min" => Some(60.0),
        "h" => Some(3600.0),
        "d" => Some(86_400.0),
        _ => None,
    };
    let seconds = unit
        .zip(number.trim().parse::<f64>().ok())
        .map(|(unit, number)| unit * number);
    seconds
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("expected a time such as 90s, 10m, 2h or 3d".into())
}

/// Bytes, with an optional K, M, G or T for a power of 1024, which B or iB may follow.
pub fn byte_size(text: &str) -> Result<u64, String> {
    let lower = text.trim().to_ascii_lowercase();
    let digits = lower.trim_end_matches(char::is_alphabetic);
    let unit = lower[digits.len()..]
        .trim_end_matches("ib")
        .trim_end_matches('b');
    let power = ["", "k", "m", "g", "t"]
        .iter()
        .position(|&name| name == unit);
    let number = digits
        .trim()
        .parse::<f64>()
        .ok()
        .or_else(|| word::<u64>(digits).ok().map(|count| count as f64));
    let size = number
        .zip(power)
        .map(|(number, power)| number * 1024f64.powi(power as i32))
        .filter(|&size| size >= 0.0);
    size.map(|size| size as u64)
        .ok_or_else(|| "expected a size such as 512M or 16GiB".into())
}
