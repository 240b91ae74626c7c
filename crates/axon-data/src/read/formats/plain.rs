//! The plainest spellings of numbers and clocks, read from the start of some bytes.
//!
//! Each function also gives how many bytes it took. Eight are read as one word, so that no branch
//! depends on a number's length; digits too near the end of the text for that are left unread.

use crate::calendar::{HOUR, MINUTE, SECOND};
use crate::read::values::stamp::Stamp;

/// A double holds each of these exactly.
const POWERS_OF_TEN: [u64; 19] = {
    let mut powers = [1; 19];
    let mut exponent = 1;
    while exponent < powers.len() {
        powers[exponent] = powers[exponent - 1] * 10;
        exponent += 1;
    }
    powers
};
const EACH_BYTE: u64 = u64::MAX / 255;

/// Eight bytes, the first lowest, with each digit turned into its value.
#[derive(Clone, Copy)]
struct Word(u64);

impl Word {
    #[inline(always)]
    fn at(text: &[u8], at: usize) -> Option<Self> {
        let bytes = text.get(at..)?.first_chunk()?;
        Some(Self(u64::from_le_bytes(*bytes) ^ (EACH_BYTE * u64::from(b'0'))))
    }

    /// How many digits the word begins with.
    #[inline(always)]
    fn count(self) -> usize {
        let above_nine = (self.0.wrapping_add(EACH_BYTE * (128 - 10)) | self.0) & (EACH_BYTE * 128);
        above_nine.trailing_zeros() as usize / 8
    }

    /// The number that those digits make. Neighbours are joined into pairs, fours and eight.
    #[inline(always)]
    fn value(self) -> u64 {
        let ones = self.0.unbounded_shl(64 - 8 * self.count() as u32);
        let pairs = (ones.wrapping_mul((10 << 8) + 1) >> 8) & 0x00ff_00ff_00ff_00ff;
        let fours = (pairs.wrapping_mul((100 << 16) + 1) >> 16) & 0x0000_ffff_0000_ffff;
        fours.wrapping_mul((10_000 << 32) + 1) >> 32
    }

    /// This word's first `count` bytes, and the other's after them.
    #[inline(always)]
    fn spliced(self, count: usize, other: Self) -> Self {
        let later = u64::MAX.unbounded_shl(8 * count as u32);
        Self(self.0 & !later | other.0 & later)
    }
}

/// Appends the digits from `at` to `value`, and gives where they end. Beyond nineteen it wraps.
#[inline(always)]
fn digits(text: &[u8], mut at: usize, mut value: u64) -> (u64, usize) {
    while let Some(word) = Word::at(text, at) {
        value = value.wrapping_mul(POWERS_OF_TEN[word.count()]).wrapping_add(word.value());
        at += word.count();
        if word.count() < 8 {
            break;
        }
    }
    (value, at)
}

#[inline(always)]
pub fn integer(text: &[u8]) -> Option<(i64, usize)> {
    let (value, length) = digits(text, 0, 0);
    (1..=19).contains(&length).then_some((value.try_into().ok()?, length))
}

/// Digits that fit a double, with perhaps a decimal mark after the first eight or fewer. Dividing
/// two exact doubles rounds correctly, so the result is that of a full parser.
#[inline(always)]
pub fn number(text: &[u8], mark: u8) -> Option<(f64, usize)> {
    let head: &[u8; 9] = text.first_chunk()?;
    let mut word = Word::at(head, 0)?;
    let point = word.count();
    let has_mark = head[point] == mark;
    if has_mark {
        // Closing the mark's gap lets one word hold the digits on both sides of it.
        word = word.spliced(point, Word::at(head, 1)?);
    }
    let (mut mantissa, mut end) = (word.value(), word.count() + usize::from(has_mark));
    if word.count() == 8 {
        (mantissa, end) = digits(text, end, mantissa);
        (end <= 19 && mantissa <= 1 << 53).then_some(())?;
    }
    let places = if has_mark { end - point - 1 } else { 0 };
    (point > 0).then(|| (mantissa as i64 as f64 / POWERS_OF_TEN[places] as i64 as f64, end))
}

#[inline(always)]
pub fn two_digits(tens: u8, ones: u8, below: i64) -> Option<i64> {
    let (tens, ones) = (tens.wrapping_sub(b'0'), ones.wrapping_sub(b'0'));
    Some(i64::from(tens) * 10 + i64::from(ones)).filter(|value| ones < 10 && *value < below)
}

/// `09:30`, and then perhaps seconds, their fraction and an offset.
#[inline(always)]
pub fn clock(text: &[u8]) -> Option<(Stamp, usize)> {
    let &[h1, h2, b':', m1, m2, ..] = text else { return None };
    let mut time = two_digits(h1, h2, 24)? * HOUR + two_digits(m1, m2, 60)? * MINUTE;
    let mut at = 5;
    if let [b':', s1, s2, ..] = text[at..] {
        time += two_digits(s1, s2, 60)? * SECOND;
        at = 8;
        if text.get(at) == Some(&b'.') {
            let (fraction, end) = digits(text, 9, 0);
            let scale = POWERS_OF_TEN[18_usize.checked_sub(end)?];
            time += (fraction * scale) as i64;
            at = end;
        }
    }
    Some(match text[at..] {
        [b'Z', ..] => (Stamp { time, zoned: true }, at + 1),
        [sign @ (b'+' | b'-'), h1, h2, b':', m1, m2, ..] => {
            let offset = two_digits(h1, h2, 15)? * HOUR + two_digits(m1, m2, 60)? * MINUTE;
            (
                Stamp {
                    time: if sign == b'+' { time - offset } else { time + offset },
                    zoned: true,
                },
                at + 6,
            )
        }
        _ => (Stamp { time, zoned: false }, at),
    })
}
