//! The formats of points, on samples written here from their specifications.

mod common;

use common::*;
use kpol_read::*;

const PLANAR: &str = "1/10 2; 3 -4; 5 6";
const SPATIAL: &str = "1/10 2 7; 3 -4 8; 5 6 9";
const ROWS: &str = "0.1 2 7\n3 -4 8\n5 6 9\n";
const PLY: &str = "element vertex 3\nproperty uchar red\nproperty double y\nproperty float x\nproperty short z\n\
                   element face 1\nproperty list uchar int vertex_indices\nend_header\n";

/// A name, a text and its points.
fn samples() -> Vec<(&'static str, String, &'static str)> {
    let coloured = ROWS.replace('\n', " 255 0 0\n");
    let solid = format!(
        "facet normal 0 0 1\n outer loop\n{} endloop\nendfacet\n",
        ROWS.lines().map(|row| format!("  vertex {row}\n")).collect::<String>()
    );
    let planar = [
        ("f", "3 2 0 1\n1 0.1 2 1\n2 3 -4 1\n3 5 6 0\n# by triangle\n"),
        ("f.node", "# a triangle\n3 2\n0 0.1 2\n1 3 -4 # a note\n2 5 6\n"),
        ("f.POLY", "3 2 1 0\n1 0.1 2 9\n2 3 -4 9\n3 5 6 9\n1 0\n1 1 2\n1\n1 2 2\n"),
        ("f", "3 2 0 0\n1 0.1 2\n2 3 -4\n3 5 6\n1 0\n1 1 2\n0\n"),
        ("f", "my points\n2\n3\n0.1 2\n3 -4\n5 6\n"),
        ("f", "3\n2\n0.1 2\n3 -4\n5 6\n"),
        ("f", "2 3 three points\n0.1 2\n3 -4\n5 6\n"),
        ("f", "2 rbox\n3 points\n0.1 2 3 -4\n5 6\n"),
        ("f", "2\n3 1 3\n0.1 2\n3 -4\n5 6\n2 0 1\n"),
        ("f", "3\n0.1 2\n3 -4\n5 6\n"),
        ("f.pts", "version: 1\nn_points: 3\n{\n0.1 2\n3 -4\n5 6\n}\n"),
        ("f", "POLYGON ((0.1 2, 3 -4, 5 6, 0.1 2))\n"),
        ("f", "SRID=4326;MULTIPOINTM((0.1 2 9),(3 -4 9),(5 6 9))"),
        (
            "f",
            "WKT\n\"POINT (0.1 2)\"\npoint empty\nGeometryCollection(\n Point EMPTY, LineString(3 -4, 5 6))\n",
        ),
        (
            "f",
            r#"{"type": "Polygon", "bbox": [0, 0, 9, 9], "coordinates": [[[0.1, 2], [3, -4], [5, 6], [0.1, 2]]]}"#,
        ),
        (
            "f",
            r#"{"features": [{"properties": {"coordinates": [9, 9]}, "geometry": {"coordinates": [1e-1, 2], "type": "Point"}, "type": "Feature"},
            {"type": "Feature", "geometry": null},
            {"type": "Feature", "geometry": {"type": "GeometryCollection", "geometries": [{"type": "MultiLineString", "coordinates": [[[3, -4], [5, 6]]]}]}}], "type": "FeatureCollection"}"#,
        ),
        (
            "f",
            "\u{1e}{\"type\":\"Point\",\"coordinates\":[0.1,2]}\n\u{1e}{\"type\":\"MultiPoint\",\"coordinates\":[[3,-4],[5,6]]}\n",
        ),
    ];
    let spatial = [
        ("f", format!("OFF3 1 0\n{ROWS}3 0 1 2\n")),
        ("f", format!("OFF\n3 1 0\n{coloured}3 0 1 2 0.5 0.5 0.5\n")),
        ("f", format!("3 1 3\n{ROWS}3 0 1 2\n")),
        ("f.off", format!("3 0 0\n{ROWS}")),
        ("f", "OFF\n3 0 0\n0.1 2 7 3 -4 8\n5 6 9\n".to_owned()),
        ("f", "4OFF\n3 0 0\n1 20 70 10\n3 -4 8 1\n10 12 18 2\n".to_owned()),
        ("f", "3\nLattice=\"1 0 0\" Properties=species:S:1:Z:I:1:pos:R:3:q:R:1\nC 6 0.1 2 7 0\nO 8 3 -4 8 0\nH 1 5 6 9 0\n".to_owned()),
        ("f", format!("3\nproperties=\"pos:R:3:rgb:I:3\"\n{coloured}")),
        ("f", "3\nwater\n6 1.0D-01 2 7\n8 3 -4 8\n1 5 6 9\n".to_owned()),
        ("f.xyz", "C 0.1 2 7\nO 3 -4 8\nH 5 6 9\n".to_owned()),
        ("f.xyz", coloured.clone()),
        ("f", format!("3\n{coloured}")),
        ("f.pts", "1\n0.1 2 7 -500\n2\n3 -4 8 12\n5 6 9 12\n".to_owned()),
        ("f", "# a mesh\nmtllib a.mtl\nv 0.1 2 7 1.0\nvn 0 0 1\nv 3 \\\n-4 8\nvt 0 1\nv 5 6 9 1 0 0\nf 1//1 2//1 3//1\n".to_owned()),
        ("f", format!("solid a\n{solid}{solid}endsolid a\n")),
        ("f", format!("ply\nformat ascii 1.0\ncomment 3 points\n{PLY}9 2 0.1 7\n9 -4 3 8\n9 6 5 9\n3 0 1 2\n")),
        ("f.node", "3 3 0 0\n1 0.1 2 7\n2 3 -4 8\n3 5 6 9\n".to_owned()),
        ("f", "LINESTRING ZM (0.1 2 7 1, 3 -4 8 1, 5 6 9 1)".to_owned()),
    ];
    let planar = planar.into_iter().map(|(name, text)| (name, text.to_owned(), PLANAR));
    planar.chain(spatial.into_iter().map(|(name, text)| (name, text, SPATIAL))).collect()
}

#[test]
fn each_text_format_reads_alike_in_every_encoding_and_as_a_set() {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    for (name, text, expected) in samples() {
        let saved: [Vec<u8>; 7] = [
            text.clone().into(),
            text.trim_end().into(),
            format!("\u{feff}{}\r\n", text.replace('\n', "\r\n")).into(),
            text.replace('\n', "\r").into(),
            text.replace(" -4", "\t-4.0E+00").into(),
            utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
            utf16(&text, u16::to_le_bytes),
        ];
        for bytes in saved {
            assert_eq!(points(&bytes, &named(name)), expected, "{}", bytes.escape_ascii());
        }
        if name != "f.xyz" && text != "3\n0.1 2\n3 -4\n5 6\n" {
            assert_eq!(set(&text, &named(name).columns(["y"])), "2; -4; 6", "{text}");
        }
    }
    assert_eq!(set("1 rbox 3 D1\n3\n-100\n-74\n51\n", &Options::new()), "-100; -74; 51");
}

#[test]
fn what_only_looks_like_a_format_is_a_table() {
    let picked = |text: &str| points(text, &Options::new().columns(["1", "2"]));
    check(picked, &[("3 5 foo\n2 7 bar\n", "3 5; 2 7"), ("2 2 0 1\n5 6 7 8\n", "2 2; 5 6")]);
    check(
        |text| set(text, &Options::new()),
        &[("2\n2\n1\n2\n3\n4\n", "2; 2; 1; 2; 3; 4"), ("2\n1 200\n3 400\n", "2; 1200; 3400")],
    );
    assert_eq!(points("v 1 2 3\nv 4 5 6\n", &Options::new().columns(["2", "4"])), "1 3; 4 6");
    assert_eq!(set("2\n\nC 1 2 3\nC 4 5 6\n", &Options::new().columns(["2"])), "1; 4");
}

#[test]
fn a_file_that_breaks_its_header_is_refused() {
    let huge = u32::MAX;
    let cases = [
        ("f", format!("OFF\n4 1 0\n{ROWS}3 0 1 2\n"), "! line 6"),
        ("f", format!("OFF\n2 0 0\n{ROWS}"), "! more rows than it announces"),
        ("f", format!("OFF\n3 {huge} 0\n{ROWS}"), "! announces 4294967295 faces"),
        ("f", "4OFF\n1 0 0\n1 2 3 0\n".to_owned(), "! at infinity"),
        ("f.node", format!("{huge} 2 0 0\n{ROWS}"), "! but the file has 3"),
        ("f", format!("{huge} 2 0 0\n1 0 0\n2 0 1\n"), "! but the file has 2"),
        ("f.poly", "0 2 0 0\n1 0\n1 1 2\n0\n".to_owned(), "! to the .node file"),
        ("f.pts", format!("4\n{ROWS}"), "! announces 4 points"),
        ("f", "2\n1 2 3 4\n5 6 7 8\n".to_owned(), "! not clear"),
        ("f.xyz", "6 2 3 4\n1 6 7 8\n".to_owned(), "! not clear"),
        ("f", "1\nProperties=species:S:1\nC\n".to_owned(), "! no `pos:R:3`"),
        ("f", format!("ply\nformat ascii 1.0\n{PLY}9 2 1 7\n"), "! announces 3 `vertex` rows"),
        (
            "f",
            format!("ply\nformat binary_big_endian 1.0\n{}", PLY.replace('3', "4294967295")),
            "! cut short",
        ),
        ("f", "solid\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\n".to_owned(), "! cut short"),
        ("f.obj", "v 0 0 0\n1 1 1\n".to_owned(), "! line 2: `1` is no keyword"),
        ("f.obj", "v 0 0 0\nv 1 nan 1\n".to_owned(), "! line 2, column 3"),
        ("f", "POLYGON ((0 0, 1 1".to_owned(), "! never closed"),
        ("f", "POINT (0 0)\nPOINT (1 1 1)".to_owned(), "! line 2: this position has 3"),
        (
            "f",
            "{\"type\": \"Point\",\n\"coordinates\": [1, null]}".to_owned(),
            "! line 2, column 2",
        ),
        (
            "f",
            format!("{}null", "{\"type\":\"Feature\",\"geometry\":".repeat(9_999)),
            "! not valid GeoJSON",
        ),
    ];
    for (name, text, expected) in cases {
        check(|text| points(text, &named(name)), &[(&text, expected)]);
    }
}

#[test]
fn a_format_that_is_not_read_is_named() {
    let atom = "ATOM      1  N   MET A   1      27.340  24.430   2.614  1.00  9.67           N\n";
    let files: [(&[u8], &str); 8] = [
        (atom.as_bytes(), "PDB"),
        (b"LASF\0\0\0\0\0\0", "LAS"),
        (b"\0\0\x27\x0a\0\0\0\0", "shapefile"),
        (b"square\nbegin\n 2 3 integer\n1 0 0\n1 0 1\nend\n", "cdd"),
        (b"[[0,0,1],[1,0,1],\n [0,1,1]]\n[[1,0,2]]\n", "TOPCOM"),
        (b"%%MatrixMarket matrix array real general\n2 1\n1\n2\n", "Matrix Market"),
        (b"\x1f\x8b\x08\0", "gzip"),
        (b"{\"type\": \"Topology\"}", "TopoJSON"),
    ];
    for (bytes, name) in files {
        let error = read_points(bytes, &Options::new()).unwrap_err();
        assert_eq!(*error.kind(), ErrorKind::Unsupported, "{error}");
        assert!(error.to_string().contains(name), "{error}");
    }
}

fn npy(descr: &str, by_columns: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    let header =
        format!("{{'descr': '{descr}', 'fortran_order': {by_columns}, 'shape': {shape}, }}  \n");
    [b"\x93NUMPY\x01\0", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), data].concat()
}

/// Each holds the points `TENTH 2 7`, `3 -4 8` and `5 6 9`.
fn binary_samples() -> Vec<Vec<u8>> {
    let rows = [[0.1_f32, 2.0, 7.0], [3.0, -4.0, 8.0], [5.0, 6.0, 9.0]];
    let floats = |bytes: fn(f32) -> [u8; 4]| {
        rows.as_flattened().iter().flat_map(|&x| bytes(x)).collect::<Vec<u8>>()
    };
    let (little, big) = (floats(f32::to_le_bytes), floats(f32::to_be_bytes));
    let triangle = [&[0; 12], &little[..], &[0; 2]].concat();
    let ply = |order: &str, turn: fn(&mut [u8])| {
        let mut bytes = format!("ply\r\nformat binary_{order}_endian 1.0\n{PLY}").into_bytes();
        for [x, y, z] in rows {
            for mut field in [
                vec![9],
                f64::from(y).to_le_bytes().into(),
                x.to_le_bytes().into(),
                (z as i16).to_le_bytes().into(),
            ] {
                turn(&mut field);
                bytes.extend(field);
            }
        }
        [&bytes, &[3][..], &[0; 12]].concat()
    };
    let by_columns: Vec<u8> =
        (0..9).flat_map(|at| f64::from(rows[at % 3][at / 3]).to_be_bytes()).collect();
    vec![
        [
            format!("{:80}", "solid, but binary").as_bytes(),
            &2_u32.to_le_bytes(),
            &triangle,
            &triangle,
        ]
        .concat(),
        ply("little", |_| ()),
        ply("big", <[u8]>::reverse),
        [b"OFF BINARY\n", &[0, 0, 0, 3, 0, 0, 0, 0, 0, 0, 0, 0][..], &big].concat(),
        npy("<f4", "False", "(3, 3)", &little),
        npy(">f8", "True", "(3, 3)", &by_columns),
    ]
}

#[test]
fn a_binary_float_is_its_exact_value() {
    for bytes in binary_samples() {
        assert_eq!(points(&bytes, &Options::new()), SPATIAL.replace("1/10", "13421773/134217728"));
        assert_eq!(set(&bytes, &Options::new().columns(["2"])), "2; -4; 6");
        let cut = points(
            &bytes[..bytes.len() - 5],
            &named(if bytes.starts_with(b"solid") { "f.stl" } else { "f" }),
        );
        assert!(cut.contains("cut short"), "{cut}");
    }
    let arrays = [
        (npy("<i2", "False", "(2,)", &[0xfe, 0xff, 1, 1]), "-2; 257"),
        (npy("<u8", "False", "(1L,)", &[0xff; 8]), "18446744073709551615"),
        (npy("<f2", "False", "(2,)", &[0, 0xb8, 1, 0]), "-1/2; 1/16777216"),
        (npy("<f4", "False", "(1,)", &f32::NAN.to_le_bytes()), "! point 1: NaN"),
        (npy("<c8", "False", "(1,)", &[0; 8]), "! has the type `<c8`"),
        (npy("|u1", "False", "(1, 1, 1)", &[0]), "! has 3 axes"),
        (npy("<f8", "False", "(9999999999, 9999999999)", &[]), "! cut short"),
    ];
    for (bytes, expected) in arrays {
        check(|_| set(&bytes, &Options::new()), &[("an array", expected)]);
    }
}

#[test]
fn no_mangled_sample_makes_a_reader_panic() {
    let texts = samples().into_iter().map(|(name, text, _)| (name, text.into_bytes()));
    let samples: Vec<_> =
        texts.chain(binary_samples().into_iter().map(|bytes| ("f", bytes))).collect();
    let pieces = [
        "\n",
        " ",
        ",",
        "(",
        ")",
        "[",
        "]",
        "\"",
        "#",
        "é",
        "0",
        "1",
        "18446744073709551615",
        "\0",
        "M",
        ":",
    ];
    let (mut rng, mut read) = (fastrand::Rng::with_seed(1), 0);
    for (name, sample) in samples.iter().cycle().take(samples.len() * 400) {
        let mut bytes = sample.clone();
        for _ in 0..rng.usize(1..4) {
            let at = rng.usize(..=bytes.len());
            bytes.splice(
                at..bytes.len().min(at + rng.usize(..3)),
                pieces[rng.usize(..pieces.len())].bytes(),
            );
        }
        for options in [named(name), named(name).dimension(2), named(name).columns(["2"])] {
            for data in
                [read_set(&bytes, &options), read_points(&bytes, &options)].into_iter().flatten()
            {
                assert!(
                    data.values.len().is_multiple_of(data.dimension()),
                    "{}",
                    bytes.escape_ascii()
                );
                read += 1;
            }
        }
    }
    assert!(read > 5_000, "{read}");
}
