//! Numbers as they are written: `12`, `1.5`, `1_000`, `0xFF`, `1e-6`.

use num_bigint::BigUint;

use crate::limits::MAX_DIGITS;

/// The length of the digits that `text` starts with, and of the single underscores between them.
fn digits(text: &str, radix: u32) -> usize {
    let run = |text: &str| text.find(|c: char| !c.is_digit(radix)).unwrap_or(text.len());
    let mut length = run(text);
    while length > 0
        && let Some(more @ 1..) = text[length..].strip_prefix('_').map(run)
    {
        length += 1 + more;
    }
    length
}

fn hexadecimal(text: &str) -> Option<&str> {
    text.strip_prefix("0x").or(text.strip_prefix("0X")).filter(|rest| digits(rest, 16) > 0)
}

/// Of the number that `text` starts with.
pub(crate) fn length(text: &str) -> usize {
    if let Some(rest) = hexadecimal(text) {
        return 2 + digits(rest, 16);
    }
    let mut length = digits(text, 10);
    if !text[length..].starts_with(['.', 'e', 'E']) {
        return length;
    }
    for marks in [&["."][..], &["e", "e-", "e+", "E", "E-", "E+"]] {
        let part = |mark: &&str| {
            Some(digits(text[length..].strip_prefix(mark)?, 10))
                .filter(|it| *it > 0)
                .map(|it| it + mark.len())
        };
        length += marks.iter().find_map(part).unwrap_or(0);
    }
    length
}

/// In decimal digits, with a point if it is a real, as one with an exponent is. `None` if they would be too many.
pub(crate) fn decimal(written: &str) -> Option<String> {
    let written = Some(written.replace('_', "")).filter(|it| it.len() <= MAX_DIGITS)?;
    if let Some(digits) = hexadecimal(&written) {
        return BigUint::parse_bytes(digits.as_bytes(), 16).map(|value| value.to_string());
    }
    let Some((mantissa, exponent)) = written.split_once(['e', 'E']) else { return Some(written) };
    let exponent =
        exponent.parse::<isize>().ok().filter(|it| it.unsigned_abs() + written.len() <= MAX_DIGITS)?;
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let zeros = "0".repeat(exponent.unsigned_abs());
    let padded = format!("{zeros}{whole}{fraction}{zeros}");
    let (whole, fraction) = padded.split_at((zeros.len() + whole.len()).checked_add_signed(exponent)?);
    let or_zero = |digits: &str| if digits.is_empty() { "0".to_owned() } else { digits.to_owned() };
    Some(format!("{}.{}", or_zero(whole.trim_start_matches('0')), or_zero(fraction.trim_end_matches('0'))))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_notation_comes_down_to_decimal_digits() {
        let cases = [
            ("0xFF", "255"),
            ("1_000", "1000"),
            ("1e-6", "0.000001"),
            ("12.5E+3", "12500.0"),
            ("2.50", "2.50"),
            ("0e0", "0.0"),
        ];
        for (written, value) in cases {
            assert_eq!((length(written), decimal(written).as_deref()), (written.len(), Some(value)));
        }
        assert_eq!(decimal("1e99999999999999999999"), None);
    }

    #[test]
    fn a_number_stops_before_what_is_not_part_of_it() {
        assert_eq!(["1..n", "2e", "3e-x", "0x", "1_", "1__0"].map(length), [1; 6]);
    }
}
