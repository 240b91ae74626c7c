//! What vendors call the columns of actions, without their spaces and punctuation.

pub const DIVIDEND: &str = "dividend dividends exdividend div divs divcash divamt dividendamount \
    dividendamt cashdividend cashdividends dividendcash dividendpershare dividende dividenden \
    dividendo dividendos dividendi dywidenda дивиденды 分红 现金分红 股息 配当 配当金 배당금";
pub const SPLIT: &str = "split splits stocksplit stocksplits splitratio splitfactor \
    splitcoefficient splitcoef aktiensplit 拆股 株式分割";
pub const FUNDING: &str = "fundingrate funding lastfundingrate fundingrates 资金费率";
/// What a fund pays out besides its dividends.
const DISTRIBUTION: &str = "capitalgains";

/// Whether a column of this name states actions, in AXON's words or in a vendor's.
pub fn states_actions(name: &str) -> bool {
    let letters = name.to_lowercase().replace(|letter: char| !letter.is_alphanumeric(), "");
    let mut known =
        [DIVIDEND, SPLIT, FUNDING, DISTRIBUTION].into_iter().flat_map(str::split_whitespace);
    known.any(|known| known == letters)
}
