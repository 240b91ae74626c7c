use std::io::Write;

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use super::*;
use crate::text::{Limits, Source};

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

fn load_bytes(bytes: Vec<u8>) -> Result<Loaded> {
    let (options, cancel) = (ReadOptions::default(), Cancel::default());
    let sources = Source::from_bytes("prices", bytes, &Limits::default()).unpack()?;
    ensure!(!sources.is_empty(), NotEnoughData, "The archive is empty.");
    let inputs = sources.into_iter().map(|source| Input { source, is_incidental: false });
    load_inputs(inputs.collect(), Request::new(&options, &cancel)?, Vec::new())
}

fn samples() -> Vec<Vec<u8>> {
    let rows = |row: &dyn Fn(u32) -> String| (11..19).map(row).collect::<Vec<_>>();
    let csv =
        rows(&|day| format!("2024-03-{day}T09:30:00.5+01:00,X,10.5,12,9,11.25,{day}00\n")).concat();
    let csv = format!("time,symbol,open,high,low,close,volume\n{csv}");
    let local =
        rows(&|day| format!("\"{day}. März 24\";9:30 PM;1.010,5 €;1.012;1.009;1.011,2;{day}K\r\n"))
            .concat();
    let objects =
        rows(&|day| format!(r#"{{"t":17101{day}000,"mid":{{"o":2,"h":3,"l":1,"c":"2.5"}}}}"#));
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(csv.as_bytes()).unwrap();
    let fixture = |name| std::fs::read(format!("../../__test__/fixtures/data/{name}")).unwrap();
    let texts = [
        local.clone(),
        format!(r#"{{"data":{{"candles":[{}]}}}}"#, objects.join(",")),
        objects.join("\n"),
        r#"{"t":[1710115200,1710201600],"q":[{"c":[1.5,1.6],"v":[3,null]}]}"#.into(),
        csv,
    ];
    let files = [
        "tuples.parquet",
        "typed.parquet",
        "typed.feather",
        "stream.arrows",
        "prices.xlsx",
        "prices.xls",
    ];
    let packed =
        [gzip.finish().unwrap(), local.encode_utf16().flat_map(u16::to_le_bytes).collect()];
    texts.map(String::into_bytes).into_iter().chain(packed).chain(files.map(fixture)).collect()
}

#[test]
fn the_samples_load_before_they_are_damaged() {
    for (index, sample) in samples().into_iter().enumerate() {
        let loaded = load_bytes(sample).unwrap_or_else(|cause| panic!("sample {index}: {cause}"));
        assert!(loaded.bars.len() >= 2);
    }
}

#[test]
fn a_title_does_not_hide_which_of_two_prices_is_the_bid() {
    let load =
        |title| load_bytes(format!("{title}\ndate,ask_price,bid_price\n2024-03-11,11,10\n").into());
    assert_eq!(load("Report,,").unwrap().bars.close, [10.0]);
    assert_eq!(load(",AAA,BBB").unwrap_err().code, Code::AmbiguousData);
}

#[test]
fn a_sum_of_times_is_not_a_time_in_a_finer_unit() {
    let rows: String = (0..9).map(|day| format!("{},10\n", 1_710_115_200 + day * 86_400)).collect();
    let refusal = load_bytes(format!("time,close\n{rows}15394147200,90\n").into()).unwrap_err();
    assert!(refusal.message.contains("line 11, column time"), "{refusal}");
}

fn number() -> impl Strategy<Value = String> {
    prop_oneof![
        8 => "[1-9][0-9]{0,8}\\.[0-9]{0,14}",
        4 => "[0-9]{1,9}\\.[0-9]{0,3}",
        2 => "[0-9]{1,22}",
        1 => "-?[0-9]?\\.[0-9]{1,3}(e-?[0-9]{1,3})?",
        1 => select(&["", "0", "null", "NaN", " 5 ", "$5", "1.2K", "5x", "+5"][..]).prop_map(String::from),
    ]
}

fn time() -> impl Strategy<Value = String> {
    "2024-(0[1-9]|1[0-3])-[0-2][0-9]([ T][0-2][0-9]:[0-6][0-9](:[0-5][0-9](\\.[0-9]{0,11})?)?(Z|[+-][01][0-9]:[03]0| PM)?)?"
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn a_damaged_file_gives_sound_bars_or_an_error(
        sample in select(samples()),
        edits in prop::collection::vec((any::<Index>(), prop_oneof![any::<u8>(), select(&b"\",;\n.-09 []{}:\0\xff"[..])]), 0..4),
        cut in prop::option::weighted(0.3, any::<Index>()),
    ) {
        let mut bytes = sample;
        for (place, byte) in edits {
            *place.get_mut(&mut bytes) = byte;
        }
        bytes.truncate(cut.map_or(bytes.len(), |cut| cut.index(bytes.len())));
        match load_bytes(bytes) {
            Ok(loaded) => prop_assert_eq!(loaded.bars.validate(), Ok(())),
            Err(cause) => prop_assert_ne!(cause.code, Code::Internal),
        }
    }
}

proptest! {
    #![proptest_config(seeded(500))]

    /// A quoted cell keeps its row out of the fast lane.
    #[test]
    fn the_fast_lane_agrees_with_the_general_reader(time in time(), numbers in prop::array::uniform6(number())) {
        let read = |quote: &str| {
            let known = "2023-01-02,1.5,2.5,1.25,2,7,0.5,x\n2023-01-03,1.5,2.5,1.25,2,7,0.5,x";
            let text = format!("date,open,high,low,close,volume,rsi,note\n{known}\n{time},{},{quote}x{quote}\n", numbers.join(","));
            load_bytes(text.into_bytes()).map(|loaded| (loaded.bars.hash(), loaded.report.warnings))
        };
        prop_assert_eq!(read(""), read("\""));
    }
}
