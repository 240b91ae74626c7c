//! What the names of columns mean, in the languages that exchanges and brokers write.

use std::collections::HashMap;
use std::sync::LazyLock;

use crate::read::values::words::{self, among};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Time,
    Open,
    High,
    Low,
    Close,
    AdjustedClose,
    Volume,
    TickVolume,
    Symbol,
    /// Who took a trade, or its number: a sign that the rows are trades.
    TradeDetail,
    /// Known to be none of the above, like "previous close" or "open interest".
    Other,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Meaning {
    pub role: Role,
    /// Whether the term may well mean something else, as "price", "last" and "amount" may.
    pub vague: bool,
    /// The rest of the name, such as a ticker, a currency or "bid".
    pub qualifier: String,
}

impl Meaning {
    pub fn plain(role: Role) -> Self {
        Self { role, vague: false, qualifier: String::new() }
    }

    /// Lower is better.
    pub fn rank(&self) -> (bool, bool) {
        (self.vague, !self.qualifier.is_empty())
    }
}

/// Each role's plain terms and its vague ones. A hyphen joins the words of one term.
const TERMS: [(Role, &str, &str); 11] = [
    (
        Role::Time,
        "t d dt ts time date datetime timestamp unix epoch start begin open-time time-open opentime \
         ts-event time-period-start trade-date trading-date datum zeit uhrzeit zeitpunkt heure fecha \
         hora data ora czas godzina tijd dato tid päivämäärä päivä aika tarih saat tanggal waktu \
         ngày thời-gian idő дата время час ημερομηνία 日期 时间 時間 交易日期 交易时间 交易日 净值日期 \
         日期时间 日付 日付け 日時 年月日 時刻 날짜 일자 일시 시간 วันที่ تاريخ التاريخ תאריך तारीख दिनांक \
         dtyyyymmdd dtyymmdd datadate caldt dlycaldt séance",
        "day week month year period hour tag jour día close-time time-close closetime end \
         time-period-end ts-recv local-timestamp",
    ),
    (
        Role::Open,
        "o openprc prcod open opening opn eröffnung eroeffnung eröffn eröffnungs eroeffnungs \
         erster ouverture ouv apertura abertura \
         otwarcie otwarcia openings öppning öppnings öppen åpning åpnings åbning åbnings avaus \
         açılış pembukaan buka mở-cửa mở nyitó otevření otevírací deschidere открытие открытия откр \
         відкриття άνοιγμα 开盘 開盤 今开 开 開市 始値 寄付 시가 오픈 เปิด افتتاح الافتتاح פתיחה खुला",
        "first premier primero",
    ),
    (
        Role::High,
        "h askhi prchd high highest hi hgh max maximum hoch höchst hoechst höchster haut plus-haut máximo máxima \
         máx massimo najwyższy maks maksimum maksymalny hoog hoogste högst högsta høy høyeste høj \
         højeste ylin yüksek en-yüksek tertinggi cao cao-nhất nejvyšší maxim максимум макс \
         максимальная υψηλό 最高 高 高値 고가 สูงสุด أعلى الأعلى גבוה उच्च",
        "alta alto",
    ),
    (
        Role::Low,
        "l bidlo prcld low lowest lo lw min minimum tief tiefst tiefster bas plus-bas mínimo mínima najniższy \
         minimalny laag laagste lägst lägsta lav laveste alin düşük en-düşük terendah thấp thấp-nhất \
         nejnižší minim минимум мин минимальная мінімум χαμηλό 最低 低 安値 저가 ต่ำสุด أدنى الأدنى \
         נמוך निम्न",
        "baja bajo baixa",
    ),
    (
        Role::Close,
        "c prccd clot close closing cls schluss schluß clôture fermeture cierre fechamento fecho chiusura \
         zamknięcie zamknięcia slot sluit stängning stängnings slut slutt sluttkurs lukke luk päätös \
         kapanış penutupan tutup đóng-cửa záró zavření závěrečný închidere закрытие закрытия закр \
         закриття κλείσιμο 收盘 收盤 收 收市 終値 引値 종가 ปิด إغلاق الإغلاق סגירה נעילה बंद",
        "p prc dlyprc price px last ltp settle settlement nav value rate kurs zuletzt letzter cours dernier \
         precio último última cotação preço prezzo ostatnio cena koers laatste senaste siste seneste \
         viimeisin şimdi son fiyat terakhir harga lần-cuối giá цена посл последняя курс τελευταία \
         价格 最新 成交价 单位净值 現在値 価格 基準価額 현재가 가격 ล่าสุด ราคา اخر-سعر السعر שער \
         trade-price prices mid bid",
    ),
    (
        Role::AdjustedClose,
        "adj-close adjusted-close close-adj close-adjusted clôture-ajustée cours-ajusté \
         cierre-ajustado fechamento-ajustado chiusura-aggiustata bereinigter-schluss adj-schluss \
         調整後終値 終値調整値 修正後終値 复权收盘 调整后收盘 수정종가",
        "adjusted",
    ),
    (
        Role::Volume,
        "v dlyvol cshtrd dnshrtrd vol volume volumen volumes volumi volym volum volyymi wolumen wol stück stücke stuecke \
         stückzahl hacim hac khối-lượng kl objem объем объём обсяг όγκος 成交量 交易量 成交股數 \
         成交股数 总手 出来高 売買高 거래량 ปริมาณ الحجم حجم מחזור मात्रा volumefrom base-volume real-volume \
         shares-traded traded-quantity traded-qty tottrdqty no-of-shares number-of-shares",
        "size qty qnty miktar quantity amount shares sz q umsatz quantité cantidad quantidade quantità количество \
         数量 turnover-volume",
    ),
    (Role::TickVolume, "tickvol tick-volume tickqty", ""),
    (
        Role::Symbol,
        "symbol ticker sym tic pair instrument isin secid ts-code stock-code symbole símbolo \
         simbolo тикер инструмент 股票代码 证券代码 代码 代碼 證券代號 銘柄コード コード 종목코드 mã-ck mã-cp",
        "code name company issuer stock asset security market coin contract product ativo nazwa 名称 股票名称 銘柄 종목명",
    ),
    (
        Role::TradeDetail,
        "side trade-id is-buyer-maker buyer-maker agg-trade-id aggressor taker-side 买卖方向",
        "",
    ),
    (
        Role::Other,
        "open-interest open-int openint volumeto vwap wap vw spread count trades turnover ignore 成交额 \
         成交金额 成交金額 前收盘 昨收 前日比",
        "",
    ),
];

/// Words that add nothing to a term.
const FILLERS: &str = "price px pric prc kurs cours prix precio preco prezzo cena цена gia harga \
    fiyat fiyatı fiyati koers de di du del da of the day daily total index";
/// Fillers that are written as one word with their term.
const ENDINGS: [&str; 13] = [
    "price", "kurs", "koers", "kurssi", "preis", "pris", "价格", "价", "價", "指数", "指數",
    "点位", "가격",
];
const BEGINNINGS: [&str; 2] = ["tages", "ราคา"];
/// Words that turn a term into something derived from it.
const DERIVED: &str = "prev previous pre prior next yesterday vortag veille anterior precedente 52 \
    52w 52wk ytd change chg pct percent var diff return ratio log lag ma sma ema avg average mean \
    moyen medio weighted band taker buy sell quote deliverable expiry expiration maturity factor";
/// What may stand before a term of one letter.
const SIDES: &str = "bid ask mid k data bar";

static INDEX: LazyLock<HashMap<String, (Role, bool)>> = LazyLock::new(|| {
    let mut index = HashMap::new();
    for (role, plain, vague) in TERMS {
        for (terms, is_vague) in [(plain, false), (vague, true)] {
            for term in terms.split_ascii_whitespace() {
                index.insert(words::split(term).concat(), (role, is_vague));
            }
        }
    }
    index
});

fn look_up(term: &str) -> Option<(Role, bool)> {
    let stems = ENDINGS.iter().filter_map(|ending| term.strip_suffix(ending));
    let stems = stems.chain(BEGINNINGS.iter().filter_map(|start| term.strip_prefix(start)));
    INDEX.get(term).or_else(|| stems.filter(|s| s.len() > 1).find_map(|s| INDEX.get(s))).copied()
}

pub fn meaning(name: &str) -> Option<Meaning> {
    let exact = |(role, vague)| Meaning { role, vague, qualifier: String::new() };
    // In "LOW.Close", as R names columns, the capitals are a ticker.
    if let Some((ticker, field)) = name.rsplit_once('.')
        && ticker.contains(|c: char| c.is_ascii_uppercase())
        && !ticker.contains(char::is_lowercase)
        && among("Open High Low Close Volume", field)
        && !words::same(ticker, "adj")
    {
        let qualifier = words::split(ticker).concat();
        return meaning(field).map(|found| Meaning { qualifier, ..found });
    }
    let mut words = words::split(name);
    if let Some(found) = look_up(&words.concat()) {
        return Some(exact(found));
    }
    if words.iter().any(|word| among(DERIVED, word)) {
        return Some(exact((Role::Other, false)));
    }
    // "1. open" and "4a. close" are numbered.
    if words.len() > 1 && words[0].len() <= 2 && words[0].starts_with(|c: char| c.is_ascii_digit())
    {
        words.remove(0);
    }
    let is_priced = words.iter().any(|word| word == "price");
    words.retain(|word| !among(FILLERS, word));
    // A table copied from a web page has each name's explanation behind it.
    if words.len() >= 5 {
        words.truncate(2);
    }
    let bare = look_up(&words.concat()).map(exact).or_else(|| within(&words));
    let price = || Meaning { role: Role::Close, vague: true, qualifier: words.concat() };
    bare.or_else(|| is_priced.then(price))
}

/// The meaning of the longest term among `words`, with the other words as its qualifier.
fn within(words: &[String]) -> Option<Meaning> {
    (1..words.len().min(4)).rev().find_map(|length| {
        let mut found = words.windows(length).enumerate().filter_map(|(start, term)| {
            let term = term.concat();
            let (role, vague) = look_up(&term)?;
            let rest = [&words[..start], &words[start + length..]].concat();
            let is_letter = term.len() <= 2 && term.is_ascii();
            (!is_letter || (start > 0 && rest.iter().all(|word| among(SIDES, word))))
                .then(|| Meaning { role, vague, qualifier: rest.concat() })
        });
        let first = found.next()?;
        Some(found.fold(first, |best, next| match (best.vague, next.vague) {
            (true, false) => next,
            // "High time" is neither a high nor the row's time. A ticker may be LOW, though.
            (false, false) if (best.role == Role::Time) != (next.role == Role::Time) => {
                Meaning { role: Role::Other, ..best }
            }
            _ => best,
        }))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_get_their_roles() {
        for (role, names) in [
            (Role::Time, "<DATE>|Gmt time|open_time|Time (UTC)|交易日期"),
            (Role::Open, "1. open|openPrice|Eröffnungskurs|Cours d'ouverture|Giá mở cửa|mid.o"),
            (Role::High, "AAPL.High|Tageshoch| Plus Haut|Máx.|最高价(元)|Day High"),
            (Role::Low, "PX_LOW|Najniższy|Düşük|Мин.|安値"),
            (Role::Close, "Close/Last|('Close', 'SPY')|Schlusskurs|Цена закрытия|종가|BidClose"),
            (Role::AdjustedClose, "Adj Close**|adjclose|5. adjusted close|('Adj Close', 'SPY')"),
            (Role::Volume, "Vol.|Volume BTC|Total Traded Quantity|成交量(手)"),
            (
                Role::Other,
                "PREV. CLOSE|52W H|Open Interest|Change %|Volume MA|timeHigh|quote_volume",
            ),
        ] {
            for name in names.split('|') {
                assert_eq!(meaning(name).map(|found| found.role), Some(role), "{name}");
            }
        }
    }

    #[test]
    fn no_term_has_two_roles() {
        for (role, plain, vague) in TERMS {
            for term in plain.split_ascii_whitespace().chain(vague.split_ascii_whitespace()) {
                assert_eq!(meaning(term).unwrap().role, role, "{term}");
            }
        }
    }
}
