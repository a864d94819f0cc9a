//! No bytes make a reader of files panic, and what is read is whole points.
#![no_main]

use kpol_read::{Options, read_points, read_set};

/// The first byte picks a name and an opening, so that every reader is reached at once.
const STARTS: [(&str, &[u8]); 16] = [
    ("f", b""),
    ("f.csv", b"id,x,y\n"),
    ("f.xyz", b""),
    ("f.pts", b""),
    ("f.node", b""),
    ("f.poly", b""),
    ("f.obj", b""),
    ("f.off", b""),
    ("f.stl", b""),
    ("f", b"OFF BINARY\n"),
    ("f", b"ply\nformat ascii 1.0\nelement vertex "),
    ("f", b"ply\nformat binary_big_endian 1.0\nelement vertex 1\nproperty float x\nproperty short y\n"),
    ("f", b"\x93NUMPY\x01\0\x3c\0{'descr': '<f4', 'fortran_order': False, 'shape': ("),
    ("f", b"PK\x03\x04"),
    ("f", b"MULTIPOLYGON ("),
    ("f", b"{\"type\":\"Polygon\",\"coordinates\":"),
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&kind, rest)) = bytes.split_first() else { return };
    let (name, opening) = STARTS[usize::from(kind) % STARTS.len()];
    let (bytes, all) = (&[opening, rest].concat(), || Options::new().file_name(name));
    for options in [all(), all().names(["x", "y"]), all().columns(["x", "2"]), all().columns(["2"])]
    {
        for data in [read_set(bytes, &options), read_points(bytes, &options)].into_iter().flatten()
        {
            assert!(data.values.len().is_multiple_of(data.dimension()));
        }
    }
});
