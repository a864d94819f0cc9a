//! No bytes make a reader of files panic.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    kpol_cli::exercise(bytes);
});
