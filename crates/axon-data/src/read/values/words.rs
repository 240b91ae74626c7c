//! Words, compared without regard to case, accents or character width.

use std::borrow::Cow;

const ACCENTED: [(char, &str); 19] = [
    ('a', "àáâãäåāăąạảấầẩẫậắằẳẵặæ"),
    ('c', "çćč"),
    ('d', "ďđ"),
    ('e', "èéêëēėęěẹẻẽếềểễệ"),
    ('g', "ğ"),
    ('i', "ìíîïīıịỉĩ"),
    ('l', "łľ"),
    ('n', "ñńň"),
    ('o', "òóôõöøőơọỏốồổỗộớờởỡợ"),
    ('r', "ř"),
    ('s', "śşšșß"),
    ('t', "ţťț"),
    ('u', "ùúûüūůűưụủũứừửữự"),
    ('y', "ýỳỷỹỵ"),
    ('z', "źżž"),
    ('α', "ά"),
    ('η', "ή"),
    ('ι', "ίϊΐ"),
    ('ο', "ό"),
];

/// Full-width forms, Arabic digits and typographic dashes and spaces, as ASCII.
pub fn narrow(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return text.into();
    }
    let shifted = |c: char, from: char, to: u8| char::from((c as u32 - from as u32) as u8 + to);
    let plain = text.chars().map(|c| match c {
        '！'..='～' => shifted(c, '！', b'!'),
        '٠'..='٩' => shifted(c, '٠', b'0'),
        '۰'..='۹' => shifted(c, '۰', b'0'),
        '−' | '‐'..='―' => '-',
        '’' => '\'',
        '٫' => '.',
        '٬' => ',',
        _ if c.is_whitespace() => ' ',
        _ => c,
    });
    plain.collect()
}

/// Lower case without accents.
pub fn fold(text: &str) -> String {
    let bare = |c: char| {
        let base = ACCENTED.iter().find(|(_, forms)| !c.is_ascii() && forms.contains(c));
        base.map_or(c, |(base, _)| *base)
    };
    let is_accent = |c: &char| ('\u{300}'..='\u{36f}').contains(c);
    narrow(text).chars().flat_map(char::to_lowercase).filter(|c| !is_accent(c)).map(bare).collect()
}

/// The folded words of a name, which end at punctuation and at the humps of camelCase.
pub fn split(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut previous = ' ';
    for c in narrow(name).chars().take(200) {
        if previous.is_lowercase() && c.is_uppercase() {
            spaced.push(' ');
        }
        if c == '%' {
            spaced.push_str(" pct ")
        } else {
            spaced.push(c)
        }
        previous = c;
    }
    let folded = fold(&spaced);
    folded.split(|c: char| !c.is_alphanumeric()).filter(|w| !w.is_empty()).map(Into::into).collect()
}

/// Whether two names differ only in case, accents and punctuation.
pub fn same(a: &str, b: &str) -> bool {
    let bare = |name| Some(split(name).concat()).filter(|letters| !letters.is_empty());
    a == b || bare(a).is_some_and(|letters| Some(letters) == bare(b))
}

/// The one of `names` that is `wanted`: exactly, or else as [`same`] has it.
pub fn find<'a>(names: &'a [String], wanted: &str) -> Option<&'a String> {
    let exact = names.iter().find(|name| *name == wanted);
    exact.or_else(|| names.iter().find(|name| same(name, wanted)))
}

/// Whether the space-separated `list` has `word`.
pub fn among(list: &str, word: &str) -> bool {
    list.split_ascii_whitespace().any(|known| known == word)
}
