//! The quick ways to read numbers and long lists agree with the standard library.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{indexed, wrapped};
use crate::read::step::Cursor;
use crate::read::step::cursor::read_number;
use crate::read::step::lex::read_digits;

proptest! {
    #![proptest_config(ProptestConfig { cases: 3000, rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn numbers_are_rounded_correctly(whole: u64, fraction: u64, [before, after] in [1..12usize, 0..12usize], sign in 0..3usize, exponent in 0..4usize) {
        let digits = |number: u64, count: usize| format!("{number:020}")[20 - count..].to_owned();
        let number = [["", "-", "+"][sign], &digits(whole, before), ".", &digits(fraction, after), ["", "", "E-7", "e3"][exponent]].concat();
        for rest in [")", ",1.25,3.5));"] {
            let text = format!("{number}{rest}");
            prop_assert_eq!(read_number(text.as_bytes(), 0), Some((number.parse().unwrap(), number.len())));
        }
    }

    #[test]
    fn digits_end_at_any_other_byte(number: u64, shift in 0..64u32, next in any::<u8>()) {
        let number = number >> shift;
        let next = if next.is_ascii_digit() { b',' } else { next };
        let text = [number.to_string().as_bytes(), &[next], b"12345678"].concat();
        prop_assert_eq!(read_digits(&text, 0), Some((number, number.to_string().len())));
    }
}

#[test]
fn a_long_list_is_read_whole_or_left_to_the_general_way() {
    let rows: Vec<[u32; 3]> = (0..60_000).map(|row| [row, 7 * row, 1_000_000_000 + row]).collect();
    let list =
        |separator: &str| rows.iter().map(|[a, b, c]| format!("({a},{b}, {c})")).collect::<Vec<_>>().join(separator);
    let read = |first: &str| {
        let file = indexed(&wrapped(&format!("#1=IFCA(({first}),({}),'after');", list(","))));
        let mut found = None;
        let record = file.record_taking(1, |attribute, list| {
            attribute > 0 && list.triples(Cursor::index).is_some()
                || attribute == 0 && {
                    found = list.triples(Cursor::index);
                    found.is_some()
                }
        });
        let record = record.unwrap();
        assert_eq!(record.get(2).text().unwrap(), "after");
        (found, record.get(0).list().unwrap().len())
    };
    for separator in [",", " ,\r\n", ",/* (1,2,3), */"] {
        assert!(read(&list(separator)) == (Some(rows.clone()), 0), "{separator}");
    }
    assert!(read(&(list(",") + ",(1,2)")) == (None, rows.len() + 1));
}
