//! No bytes make a reader of files panic, and what is read is whole points.
#![no_main]

use kpol_read::{Options, read_points, read_set};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let all = Options::new;
    for options in [all(), all().dimension(2), all().columns(["x", "2"]), all().columns(["2"])] {
        for data in [read_set(bytes, &options), read_points(bytes, &options)].into_iter().flatten()
        {
            assert!(data.values.len().is_multiple_of(data.dimension()));
        }
    }
});
