//! Reads a file in one line, and shows the result in another.
#![allow(dead_code, reason = "each test file uses a part")]

use kpol_read::*;

/// The rows between `;`, or the error after `!`.
pub(crate) fn shown(read: Result<Data, Error>) -> String {
    let row = |row: &[Number]| row.iter().map(Number::to_string).collect::<Vec<_>>().join(" ");
    match read {
        Ok(data) => data.values.chunks(data.dimension()).map(row).collect::<Vec<_>>().join("; "),
        Err(error) => format!("! {error}"),
    }
}

pub(crate) fn named(name: &str) -> Options {
    Options::new().file_name(name)
}

pub(crate) fn points(bytes: impl AsRef<[u8]>, options: &Options) -> String {
    shown(read_points(bytes.as_ref(), options))
}

pub(crate) fn set(bytes: impl AsRef<[u8]>, options: &Options) -> String {
    shown(read_set(bytes.as_ref(), options))
}

pub(crate) fn notices(bytes: impl AsRef<[u8]>, options: &Options) -> String {
    let notices = read_points(bytes.as_ref(), options).unwrap().notices;
    notices.iter().map(Notice::to_string).collect::<Vec<_>>().join("; ")
}

/// Each text gives just these rows, or with `!` an error that has these words. All misses are shown.
pub(crate) fn check(read: impl Fn(&str) -> String, cases: &[(&str, &str)]) {
    let miss = |&(text, expected): &(&str, &str)| {
        let found = read(text);
        let is_refusal = |words| found.starts_with('!') && found.contains(words);
        let agrees = expected.strip_prefix("! ").map_or(found == expected, is_refusal);
        (!agrees).then(|| format!("\n{text:?}\n    gives {found}\n    not   {expected}"))
    };
    let misses: String = cases.iter().filter_map(miss).collect();
    assert!(misses.is_empty(), "{misses}");
}
