//! The columns that tell of dividends, splits and funding, or that hold a part of the volume.

use axon_core::Result;

use super::fields::Fields;
use super::frame::{Frame, split_tuple};
use super::shapes::Shapes;
use super::vocabulary::Role;
use crate::actions::{is_reserved, names};
use crate::read::options::{ActionSource, ReadOptions};
use crate::read::values::words::{self, among};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clue {
    Dividend,
    Split,
    Funding,
    AdjustedClose,
    /// The adjusted close over the close.
    AdjustmentFactor,
    PreviousClose,
    /// CRSP's return, which includes dividends.
    Return,
    BuyVolume,
    SellVolume,
}

/// Names without their spaces and punctuation.
const NAMES: [(Clue, &str); 8] = [
    (Clue::Dividend, names::DIVIDEND),
    (Clue::Split, names::SPLIT),
    (Clue::Funding, names::FUNDING),
    (Clue::AdjustmentFactor, "adjfactor 复权因子"),
    (
        Clue::PreviousClose,
        "preclose prevclose previousclose prevcloseprice previouscloseprice precloseprice \
         priorclose 前收盘 前收盘价 昨收 昨收价 昨收盘",
    ),
    (Clue::Return, "ret dlyret"),
    (
        Clue::BuyVolume,
        "up upvol upvolume volumeup volup volbuy askvol askvolume buyvol buyvolume volumebuy 外盘",
    ),
    (
        Clue::SellVolume,
        "down downvol downvolume volumedown voldown volsell bidvol bidvolume sellvol sellvolume volumesell 内盘",
    ),
];

impl Clue {
    /// What implies actions where no column states them, best first.
    pub const HINTS: [Self; 4] =
        [Self::AdjustedClose, Self::AdjustmentFactor, Self::PreviousClose, Self::Return];

    pub fn named(name: &str) -> Option<Self> {
        Self::of_letters(&words::split(name).concat())
    }

    fn of_letters(letters: &str) -> Option<Self> {
        NAMES.iter().find(|(_, names)| among(names, letters)).map(|(clue, _)| *clue)
    }

    /// The extra column that holds it until the series is whole. No file's column has such a
    /// name, since cells lose their leading control characters.
    pub fn key(self) -> &'static str {
        match self {
            Self::Dividend => "\0dividend",
            Self::Split => "\0split",
            Self::Funding => "\0funding",
            Self::AdjustedClose => "\0adjusted",
            Self::AdjustmentFactor => "\0factor",
            Self::PreviousClose => "\0previous",
            Self::Return => "\0return",
            Self::BuyVolume => "\0buys",
            Self::SellVolume => "\0sells",
        }
    }

    pub fn is_key(name: &str) -> bool {
        name.starts_with('\0')
    }

    pub fn is_half_volume(self) -> bool {
        matches!(self, Self::BuyVolume | Self::SellVolume)
    }

    /// Whether a cell of it is money, so that losing one would change the result.
    pub fn is_action(self) -> bool {
        matches!(self, Self::Dividend | Self::Split | Self::Funding)
    }
}

/// New shares for each old one, from `4:1`, `4/1` or `4 for 1`.
pub fn split_ratio(text: &str) -> Option<f64> {
    let (new, old) = text.split_once([':', '/']).or_else(|| text.split_once("for"))?;
    let [new, old] = [new, old].map(|shares| shares.trim_matches([' ', '-']).parse::<f64>().ok());
    Some(new? / old?).filter(|ratio| ratio.is_finite() && *ratio > 0.0)
}

/// The letters of a column's name, without the symbol that a wide header adds to it.
fn letters(frame: &Frame, column: usize) -> String {
    let heading = &frame.headings[column];
    let name = split_tuple(&heading.name).map_or(heading.name.as_str(), |(field, _)| field);
    let letters = words::split(name).concat();
    let symbol = words::split(heading.symbol.as_deref().unwrap_or_default()).concat();
    let bare = letters.strip_prefix(&symbol).or(letters.strip_suffix(&symbol));
    bare.filter(|bare| Clue::of_letters(bare).is_some()).unwrap_or(&letters).into()
}

/// The clues among `free`, and those that the options name. `adjusted` is the adjusted close.
pub fn find(
    frame: &Frame,
    shapes: &Shapes,
    free: &[usize],
    adjusted: Option<usize>,
    fields: &Fields,
    options: &ReadOptions,
) -> Result<Vec<(Clue, usize)>> {
    let holds = |clue: Clue, column: usize| {
        let has_ratio = || frame.column(column).any(|cell| split_ratio(&cell.text()).is_some());
        !shapes.is_text(column) || (clue == Clue::Split && has_ratio())
    };
    let mut clues = Vec::new();
    let choices = &options.columns;
    for (clue, option, choice) in [
        (Clue::Dividend, "columns.dividend", &choices.dividend),
        (Clue::Split, "columns.split", &choices.split),
        (Clue::Funding, "columns.fundingRate", &choices.funding_rate),
    ] {
        clues.extend(frame.chosen(option, choice.as_ref())?.map(|column| (clue, column)));
    }
    clues.extend(adjusted.map(|column| (Clue::AdjustedClose, column)));
    let mut columns = free.to_vec();
    // AXON's own columns have been checked already, and the vendor's beside them have not.
    columns.sort_by_key(|column| !is_reserved(&frame.headings[*column].name));
    for column in columns {
        if let Some(clue) = Clue::of_letters(&letters(frame, column))
            && holds(clue, column)
            && clues.iter().all(|known| known.0 != clue && known.1 != column)
        {
            clues.push((clue, column));
        }
    }
    let is_adjusted = options.adjusted
        || options.returns.is_some()
        || frame.role(fields.close) == Some(Role::AdjustedClose);
    let is_crsp = among("prc dlyprc", &letters(frame, fields.close));
    let halves = clues.iter().filter(|(clue, _)| clue.is_half_volume()).count();
    // Beside quotes, volumes at the bid and the ask are sizes that rest in the book.
    let are_quotes = words::split(&frame.headings[fields.close].name)
        .iter()
        .any(|word| among("bid ask mid", word));
    clues.retain(|(clue, _)| match clue {
        Clue::BuyVolume | Clue::SellVolume => halves == 2 && !are_quotes && fields.volume.is_none(),
        _ if options.actions == ActionSource::None => false,
        Clue::Funding => true,
        Clue::Return => is_crsp && !is_adjusted,
        _ => !is_adjusted,
    });
    Ok(clues)
}

/// Whether the dividends and splits are named as yfinance names them.
pub fn is_yfinance(frame: &Frame, clues: &[(Clue, usize)]) -> bool {
    let has = |name: &str| clues.iter().any(|(_, column)| letters(frame, *column) == name);
    has("dividends") && has("stocksplits")
}
