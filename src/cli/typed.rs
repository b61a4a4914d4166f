//! Values typed after flags.

use std::time::Duration;

use crate::geometry::Rational;
use crate::pipeline::typed::tidy;
pub use crate::pipeline::typed::{definition, number, precision};

pub fn count(text: &str) -> Result<u64, String> {
    let whole = number(text).ok().and_then(|number| u64::try_from(number.to_i64()?).ok());
    whole.ok_or_else(|| "expected a whole number, 0 or more".to_owned())
}

pub fn positive_count(text: &str) -> Result<u64, String> {
    count(text).ok().filter(|&count| count > 0).ok_or_else(|| "expected a whole number, 1 or more".to_owned())
}

pub fn threads(text: &str) -> Result<usize, String> {
    let threads = count(text).ok().filter(|threads| (1..=1024).contains(threads));
    threads.map(|threads| threads as usize).ok_or_else(|| "expected a whole number from 1 to 1024".to_owned())
}

/// A positive amount in units of which `unit` make one, rounded up. What is too large to count is as good as endless.
fn amount(text: &str, unit: i64) -> Option<u64> {
    let number = number(text).ok().filter(Rational::is_positive)?;
    Some((number * Rational::from(unit)).ceil().to_i64().map_or(u64::MAX, |amount| amount as u64))
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    let text = tidy(text);
    let microseconds = amount(text.strip_suffix('s').unwrap_or(&text), 1_000_000);
    microseconds
        .map(Duration::from_micros)
        .ok_or_else(|| "expected a positive number of seconds, such as 30 or 0.5".to_owned())
}

/// Bytes. `2G`, `2GB` and `2GiB` are all 2 × 1024³.
pub fn size(text: &str) -> Result<u64, String> {
    let text = tidy(text).to_ascii_uppercase();
    let digits = text.trim_end_matches(char::is_alphabetic);
    let shift = match &text[digits.len()..] {
        "" | "B" => Some(0),
        "K" | "KB" | "KIB" => Some(10),
        "M" | "MB" | "MIB" => Some(20),
        "G" | "GB" | "GIB" => Some(30),
        "T" | "TB" | "TIB" => Some(40),
        _ => None,
    };
    shift.and_then(|shift| amount(digits, 1 << shift)).ok_or_else(|| "expected a size such as 512M or 2G".to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_and_times_have_units() {
        for text in ["2G", "2GB", "2GiB", "2 gb", "2048M", "2147483648"] {
            assert_eq!(size(text), Ok(2 << 30), "{text}");
        }
        assert!(size("2X").is_err() && size("0").is_err() && size("-1G").is_err() && size("G").is_err());
        assert_eq!(seconds("0.5s"), Ok(Duration::from_millis(500)));
        assert!(seconds("1e30").is_ok() && seconds("0").is_err());
    }
}
