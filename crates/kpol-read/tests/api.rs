//! The library as a program other than the command uses it.

use kpol_read::*;

/// The names and the values, as `x y: 1 2 3 4`.
fn shown(data: &Data) -> String {
    let values: Vec<String> = data.values.iter().map(Number::to_string).collect();
    format!("{}: {}", data.names.join(" "), values.join(" "))
}

fn points(text: &str, options: Options) -> Result<Data, Error> {
    read_points(text.as_bytes(), &options)
}

#[test]
fn each_format_gives_its_points_and_says_what_it_assumed() {
    let (planar, spatial) = ("x y: 1/10 2 3 4", "x y z: 1/10 2 3 4 5 6");
    let cases = [
        ("u,v\r\n0.1,2\r\n3,4\r\n", "u v: 1/10 2 3 4", ""),
        ("u,u\n0.1,2\n3,4\n", planar, ""),
        ("Sites\n\nu;v\n0.1;2\n3;4\n", "u v: 1/10 2 3 4", "took lines 1, 3 as a title or header"),
        ("0,1;2\n3;4\n", planar, "decimal commas"),
        ("1\t2\t3\t4\n", "x1 x2 x3 x4: 1 2 3 4", ""),
        ("# pasted\np = [(0.1, 2), (3, 4)]", planar, ""),
        ("NODE_COORD_SECTION\n1 0.1 2\n2 3 4\nEOF\n", planar, ""),
        (
            "EDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n1 0.1 2\n2 3 4\n",
            planar,
            "degrees and minutes",
        ),
        ("EDGE_WEIGHT_SECTION\n7\nDISPLAY_DATA_SECTION\n1 0.1 2\n2 3 4\n", planar, "for display"),
        ("nOFF 2\n2 0 0\n0.1 2\n3 4\n", planar, ""),
        ("2 rbox\n2\n0.1 2\n3 4\n", planar, ""),
        ("3 2\n0.1 2 3\n4 5 6\n", spatial, ""),
        ("2\n0.1 2 3\n4 5 6\n", spatial, ""),
        ("2\n\nH 0.1 2 3\nH 4 5 6\n2\n\nH 0 0 0\nH 1 1 1\n", spatial, "begins on line 5"),
    ];
    for (text, expected, notice) in cases {
        let data = points(text, Options::new()).unwrap();
        assert_eq!(shown(&data), expected, "{text}");
        assert_eq!(data.notices.len(), usize::from(!notice.is_empty()), "{text}");
        assert!(data.notices.iter().all(|said| said.to_string().contains(notice)), "{text}");
    }
}

#[test]
fn columns_are_picked_by_name_position_or_axis() {
    let picked =
        |text, columns: [&str; 2]| shown(&points(text, Options::new().columns(columns)).unwrap());
    assert_eq!(picked("id,U,v\na,1,2\n", ["v", "u"]), "v u: 2 1");
    assert_eq!(picked("[[1, 2, 3]]", ["3", "1"]), "x y: 3 1");
    assert_eq!(picked("OFF 1 0 0\n1 2 3\n", ["z", "x"]), "z x: 3 1");
}

#[test]
fn a_set_keeps_the_order_and_the_repeats_of_its_row_or_column() {
    let set = |text: &str| shown(&read_set(text.as_bytes(), &Options::new()).unwrap());
    assert_eq!(set("3, 1, 3"), "x: 3 1 3");
    assert_eq!(set("size\n3\n1\n3\n"), "size: 3 1 3");
    assert_eq!(set(""), "x: ");
}

#[test]
fn each_offered_reading_settles_an_ambiguous_file() {
    let bytes = b"1,234\n5,678\n";
    let error = read_set(bytes, &Options::new()).unwrap_err();
    let ErrorKind::Ambiguous { readings, .. } = error.kind() else { panic!("{error}") };
    assert_eq!(readings.len(), 3);
    for reading in readings {
        let options = Options::new().delimiter(reading.delimiter).decimal(reading.decimal);
        let data = read_points(bytes, &options).unwrap();
        assert_eq!(
            (data.dimension(), data.values.first()),
            (reading.columns, reading.value.as_ref())
        );
    }
}

#[test]
fn an_error_has_a_kind_and_a_place() {
    let all = Options::new;
    let cases = [
        ("x;y\n1;2\n\n3;?\n", all(), ErrorKind::Number(NumberError::Malformed), Some(4), Some(2)),
        ("x,y\n1,2\n3,\n", all().dimension(2), ErrorKind::EmptyCell, Some(3), Some(2)),
        ("[[1, 2],\n[3]]", all(), ErrorKind::RowWidth, Some(2), None),
        ("x,y\n1,2\n", all().columns(["z"]), ErrorKind::NoSuchColumn, Some(1), None),
        ("OFF\n2 0 0\n1 2 3\n", all(), ErrorKind::Malformed, Some(2), None),
        ("LASF\0\0", all(), ErrorKind::Unsupported, None, None),
        ("\0\u{1}\0\0\u{2}\0", all(), ErrorKind::NotText, None, None),
        ("nOFF 18446744073709551615 0", all(), ErrorKind::NoCoordinates, None, None),
        ("1\n", all().dimension(0), ErrorKind::UnusableDimension, None, None),
        ("1\n", all().dimension(usize::MAX), ErrorKind::UnusableDimension, None, None),
    ];
    for (text, options, kind, line, column) in cases {
        let error = points(text, options).unwrap_err();
        assert_eq!((error.kind(), error.line(), error.column()), (&kind, line, column), "{text}");
    }
}

#[test]
fn a_wrong_shape_is_refused_with_what_was_assumed() {
    let error = read_set(b"u;v\n1,5;2\n", &Options::new()).unwrap_err();
    assert!(
        matches!(error.kind(), ErrorKind::SeveralColumns { count: 2, first, .. } if first == "u")
    );
    assert_eq!(error.notices(), [Notice::DecimalCommas]);
    let error = read_set(b"1,2\n", &Options::new().columns(["1", "2"])).unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::ColumnCount { picked: 2, wanted: 1, .. }));
    let error = points("OFF 1 0 0\n1 2 3\n", Options::new().dimension(2)).unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::Dimension { found: 3, wanted: 2, .. }));
}

#[test]
fn a_path_is_read_and_hints_at_the_format() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("b000290.txt");
    let error = read_set_file(&path, &Options::new()).unwrap_err();
    assert_eq!(*error.kind(), ErrorKind::Io(std::io::ErrorKind::NotFound));
    std::fs::write(&path, "4 16\n5 25\n").unwrap();
    let squares = read_set_file(&path, &Options::new()).unwrap();
    assert_eq!(
        (shown(&squares).as_str(), &squares.notices[..]),
        ("x: 16 25", &[Notice::BFile][..])
    );
    assert!(read_set_file(&path, &Options::new().file_name("table.txt")).is_err());
    assert_eq!(shown(&read_points_file(&path, &Options::new()).unwrap()), "x y: 4 16 5 25");
}

#[test]
fn no_mangled_file_makes_a_reader_panic() {
    let seeds = [
        "x,y\n1,2\n\"3,5\",4\n",
        "OFF\n2 0 0\n1 2 3\n4 5 6\n",
        "DIMENSION: 1\nNODE_COORD_SECTION\n1 2 3\n",
        "2\nc\nH 1 2 3\nH 4 5 6\n",
        "[[1, 2], [3, 4]]",
        "2 c\n1\n1 2\n",
    ];
    let pieces = [
        "\n",
        ",",
        ";",
        "\t",
        " ",
        "\"",
        "[",
        "]",
        "é",
        "\u{2212}",
        "0",
        "18446744073709551615",
        "e",
        "n",
        "#",
        ".",
    ];
    let all = Options::new;
    let (mut rng, mut rows) = (fastrand::Rng::with_seed(1), 0);
    for seed in seeds.repeat(1_000) {
        let mut bytes = seed.as_bytes().to_vec();
        for _ in 0..rng.usize(..4) {
            let at = rng.usize(..=bytes.len());
            bytes.splice(
                at..bytes.len().min(at + rng.usize(..3)),
                pieces[rng.usize(..pieces.len())].bytes(),
            );
        }
        for options in [all(), all().dimension(2), all().columns(["x", "2"]), all().columns(["2"])]
        {
            for data in
                [read_set(&bytes, &options), read_points(&bytes, &options)].into_iter().flatten()
            {
                assert!(data.values.len().is_multiple_of(data.dimension()), "{bytes:?}");
                rows += data.values.len() / data.dimension();
            }
        }
    }
    assert!(rows > 5_000, "{rows}");
}
