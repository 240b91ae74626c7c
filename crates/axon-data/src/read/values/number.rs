//! Numbers with thousands marks, currency signs and magnitude suffixes.

use super::words::{among, narrow};

/// The mark before the fraction. The other one may group thousands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Decimal {
    #[default]
    #[serde(rename = ".")]
    Point,
    #[serde(rename = ",")]
    Comma,
}

impl Decimal {
    pub fn mark(self) -> u8 {
        match self {
            Self::Point => b'.',
            Self::Comma => b',',
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Value {
    /// Always finite.
    Number(f64),
    /// Empty, or a word for "no value".
    Missing,
    NaN,
    Text,
}

impl Value {
    pub fn from_float(value: f64) -> Self {
        match value {
            _ if value.is_finite() => Self::Number(value),
            _ if value.is_nan() => Self::NaN,
            _ => Self::Text,
        }
    }

    pub fn number(self) -> Option<f64> {
        if let Self::Number(value) = self { Some(value) } else { None }
    }
}

const MISSING: &str = "null none nil na n/a n.a. #n/a #nv #n/d #н/д n/d nd n.d. k.a. <na> \\n nat \
    undefined . ?";
const CURRENCY_SIGNS: &str = "$€£¥₹₩₽₺₿¢₪₫₴₦₱฿￥￦元円원";
const UNITS: &str =
    "% zł kr kr. kč ft lei tl rs rs. rp rm r fr. sfr. p руб руб. р. грн 株 股 手 주";
const MAGNITUDES: [(i32, &str); 7] = [
    (3, "k tsd tsd. тыс тыс. 千 천"),
    (4, "万 萬 만"),
    (6, "m mn mm mio mio. mln млн"),
    (7, "cr"),
    (8, "亿 億 억"),
    (9, "b bn md mrd mrd. mld млрд"),
    (12, "t"),
];

pub fn parse(text: &str, decimal: Decimal) -> Value {
    if (decimal == Decimal::Point || !text.contains('.'))
        && let Ok(value) = fast_float2::parse::<f64, _>(text)
    {
        return Value::from_float(value);
    }
    if is_plainly_text(text, decimal) {
        return Value::Text;
    }
    let text = narrow(text);
    if text.bytes().all(|byte| byte == b'-')
        || among(MISSING, &text.to_lowercase())
        || text.starts_with("#N/A ")
    {
        return Value::Missing;
    }
    dressed(&text, decimal).map_or(Value::Text, Value::from_float)
}

/// A date, a clock, or a fraction under the other mark. Inference tries every sampled cell under
/// both marks, so in a folder of small files most of the time would go into refusing these.
fn is_plainly_text(text: &str, decimal: Decimal) -> bool {
    let digits = text.bytes().take_while(u8::is_ascii_digit).count();
    match text.as_bytes()[digits..] {
        _ if digits == 0 => false,
        [b'-' | b'/' | b':', b'0'..=b'9', ..] => true,
        [b'.', ref fraction @ ..] if decimal == Decimal::Comma && !fraction.is_empty() => {
            (fraction.len() != 3 || digits > 3) && fraction.iter().all(u8::is_ascii_digit)
        }
        _ => false,
    }
}

fn dressed(text: &str, decimal: Decimal) -> Option<f64> {
    let mark = char::from(decimal.mark());
    let mut start = text.find(|c: char| c.is_ascii_digit())?;
    // The point of "Rs.12" belongs to the currency.
    if text[..start].strip_suffix(mark).is_some_and(|rest| !rest.ends_with(char::is_alphabetic)) {
        start -= 1;
    }
    let end = text.rfind(|c: char| c.is_ascii_digit())? + 1;
    let (before, after) = (&text[..start], &text[end..]);
    let after = after.strip_prefix(mark).unwrap_or(after);
    let bracketed = before.contains('(') && after.contains(')');
    let signs = before.matches('-').count() + after.matches('-').count() + usize::from(bracketed);
    let is_padding = |c| matches!(c, ' ' | '+' | '-') || (bracketed && matches!(c, '(' | ')'));
    if signs > 1 || !is_unit(before.trim_matches(is_padding)) {
        return None;
    }
    let (digits, exponent) =
        text[start..end].split_once(['e', 'E']).unwrap_or((&text[start..end], "0"));
    let exponent =
        i32::from(exponent.parse::<i16>().ok()?) + magnitude(after.trim_matches(is_padding))?;
    let (whole, fraction) = digits.split_once(mark).unwrap_or((digits, ""));
    if !fraction.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    // Scaling in decimal keeps 60.58K exactly 60580.
    let sign = if signs == 1 { "-" } else { "" };
    fast_float2::parse(format!("{sign}0{}.{fraction}0e{exponent}", ungrouped(whole)?)).ok()
}

/// The digits of a whole number in groups of three, or in India's groups of two and three.
fn ungrouped(whole: &str) -> Option<String> {
    let groups: Vec<&str> = whole.split(['.', ',', ' ', '\'']).collect();
    let well_formed = match groups[..] {
        [first, ref middle @ .., last] => {
            (1..=3).contains(&first.len())
                && !first.starts_with('0')
                && [2, 3].iter().any(|size| middle.iter().all(|group| group.len() == *size))
                && last.len() == 3
        }
        _ => true,
    };
    let digits = groups.concat();
    (well_formed && digits.bytes().all(|byte| byte.is_ascii_digit())).then_some(digits)
}

fn is_unit(text: &str) -> bool {
    let code = text.trim_matches(|c| CURRENCY_SIGNS.contains(c));
    let lengths = if code.len() < text.len() { 0..=3 } else { 3..=4 };
    text.is_empty()
        || (lengths.contains(&code.len()) && code.bytes().all(|byte| byte.is_ascii_uppercase()))
        || among(UNITS, &text.to_lowercase())
}

/// The power of ten that a suffix stands for: 3 for `K` and `k €`, 0 for `USD`.
fn magnitude(suffix: &str) -> Option<i32> {
    let (word, unit) = suffix.split_once(' ').unwrap_or((suffix, ""));
    let word = word.trim_end_matches(['手', '股', '元', '株']).to_lowercase();
    match MAGNITUDES.iter().find(|(_, words)| among(words, &word)) {
        Some((power, _)) => is_unit(unit).then_some(*power),
        None => is_unit(suffix).then_some(0),
    }
}

#[cfg(test)]
mod tests {
    use super::Decimal::{Comma, Point};
    use super::*;

    #[test]
    fn numbers_are_read_as_their_locales_write_them() {
        for (text, decimal, expected) in [
            ("1,234.5", Point, 1234.5),
            ("1.234,5", Comma, 1234.5),
            ("1\u{202f}234,5 €", Comma, 1234.5),
            ("CHF 1’234.50", Point, 1234.5),
            ("1,65,82,634", Point, 16_582_634.0),
            ("R$ 12,30", Comma, 12.3),
            ("Rs.12.5", Point, 12.5),
            ("$.5", Point, 0.5),
            ("60.58K", Point, 60_580.0),
            ("1,2 Mio.", Comma, 1_200_000.0),
            ("3.5万手", Point, 35_000.0),
            ("2,853E-05", Comma, 0.000_028_53),
            ("($37.63)", Point, -37.63),
            ("37,63-", Comma, -37.63),
            ("−0.6%", Point, -0.6),
            ("１２．５", Point, 12.5),
        ] {
            assert_eq!(parse(text, decimal), Value::Number(expected), "{text}");
        }
    }

    #[test]
    fn a_near_miss_is_text_and_never_another_number() {
        for text in ["12,5", "0,123", "1,2345", "1.2.3", "110-16", "12abc", "1O1", "inf", "1e999"] {
            assert_eq!(parse(text, Point), Value::Text, "{text}");
        }
        assert_eq!(parse("12.5", Comma), Value::Text);
    }
}
