//! Files and equations as people save and paste them.

mod common;

use common::*;
use serde_json::{Value, json};

/// The set that a source gives, as the zeros of 0.
fn set(bytes: impl AsRef<[u8]>, more: &str) -> Value {
    Desk::new().write("f", bytes).json(&format!("solve 0 --set x=f{more}"))["solutions"].clone()
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn every_form_of_a_set_gives_the_clean_answer() {
    let expected = json!([["-3"], ["5/2"], ["1200"]]);
    let texts = [
        ("-3\n2.5\n1200\n", ""),
        ("\u{feff}-3\r\n2.5\r\n1200", ""),
        ("-3\r2.5\r1200\r", ""),
        ("-3, 2.5, 1200\n", ""),
        ("-3;2,5;1200\n", ""),
        ("-3\t2.5\t1200\n", ""),
        ("  -3   2.5 1200\n", ""),
        ("-3\n2,5\n1200\n", ""),
        ("\"-3\"\n\"2.5\"\n\"1,200\"\n", ""),
        ("Survey of 2024\n\nValue\n# first\n-3\n\n2.5,,\n1200,\n", ""),
        ("\u{2212}3\n+25E-1\n1.2e+3\n", ""),
        ("-3\n2.5\n1,200\n", ""),
        ("-3\n2,5\n1.200\n", ""),
        ("-3\n2.5\n1\u{a0}200\n", ""),
        ("[-3, 2.5, 1200]\n", ""),
        ("v = [-3, 5/2,\n 1200]~;\n", ""),
        ("{-3, 5/2, 1.2*^3}", ""),
        ("array([  -3.    2.5 1200. ])", ""),
        ("Name,SIZE,note\n\"a, b\",-3,x\nc,2.5,\n\"d\"\"\",1200,7\n", ":size"),
        ("Stock list\nname;size\na;-3\nb;2,5\nc;1200\n", ":2"),
    ];
    for (text, column) in texts {
        assert_eq!(set(text, column), expected, "{text:?}");
    }
    for bytes in [
        utf16("\u{feff}-3\r\n2.5\r\n1200\r\n", u16::to_le_bytes),
        utf16("\u{feff}-3\n2.5\n1200", u16::to_be_bytes),
        utf16("-3\n2.5\n1200", u16::to_le_bytes),
        b"Gr\xf6\xdfe\n\x963\n2.5\n1200\n".to_vec(),
    ] {
        assert_eq!(set(&bytes, ""), expected, "{bytes:?}");
    }
}

#[test]
fn a_b_file_gives_its_values() {
    let text = "# squares\n4 16\n5 25\n6 36\n";
    assert_eq!(set(text, ""), json!([["16"], ["25"], ["36"]]));
    assert_eq!(set(text, ":1"), json!([["4"], ["5"], ["6"]]));
}

#[test]
fn two_readings_are_refused_and_a_flag_settles_them() {
    let text = "1,234\n5,678\n";
    assert_eq!(set(text, " --decimal point"), json!([["1234"], ["5678"]]));
    assert_eq!(set(text, " --decimal comma"), json!([["617/500"], ["2839/500"]]));
    assert_eq!(set(text, ":2"), json!([["234"], ["678"]]));
    let files = [
        text,
        "1 5\n3 4\n",
        "1\nNaN\n",
        "1\n-inf\n",
        "1\n2\nsome text\n3\n",
        "1\n#N/A\n",
        "[1, 2",
        "\0\u{1}\0\0\u{2}\0",
    ];
    let refusal = |text: &str, source: &str| {
        format!(
            "{text:?}\n{}",
            Desk::new().write("f", text).refusal(&format!("solve x --set x={source}"))
        )
    };
    let picked = ["a,b\n1,2\n3,\n", "a,b,c\n1,2,3\n4,5,6,7\n"].map(|text| refusal(text, "f:b"));
    insta::assert_snapshot!(files.map(|text| refusal(text, "f")).concat() + &picked.concat());
}

#[test]
fn pasted_equations() {
    for equation in
        ["x² + y³ == 17", "x\u{b7}x \u{2212} 17 = \u{2212}y \u{d7} y²", "x**2 +\n y^3\r\n= 17"]
    {
        assert_eq!(
            Desk::new().json(&format!("solve '{equation}' --set x,y=1..9"))["solutions"],
            json!([["3", "2"], ["4", "1"]])
        );
    }
}

#[test]
fn every_point_format_gives_the_same_lines() {
    let planar = [
        "x;y\n0;0\n3,3;0,9\n1;7\n1,1;0,3\n",
        "[(0, 0), (3.3, 0.9), (1, 7), (1.1, 0.3)]",
        "NAME: t\nDIMENSION : 4\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n 1 0 0\n2 3.3e+00 .9\n3 1 7\n4 1.1 0.3\nEOF\n",
        "2 rbox 4 D2\n4\n0 0\n3.3 0.9\n1 7\n1.1 0.3\n",
    ];
    let spatial = [
        "OFF\n# a face\n4 1 0\n0 0 0\n3.3 0.9 3\n1 7 0\n1.1 0.3 1\n3 0 1 2\n",
        "COFF 4 0 0\n0 0 0 9 9 9\n3.3 0.9 3 1 1 1\n1 7 0 2 2 2\n1.1 0.3 1 5 5 5\n",
        "4\n\nC 0 0 0\nO 3.3 0.9 3\nH 1 7 0\nH 1.1 0.3 1\n",
        "4\n12\nC 0 0 0\nO 3.3 0.9 3\nH 1 7 0\nH 1.1 0.3 1\n",
        "4\n0 0 0\n3.3 0.9 3\n1 7 0\n1.1 0.3 1\n",
        "3\n4\n0 0 0\n3.3 0.9 3\n1 7 0\n1.1 0.3 1\n",
    ];
    for (text, names) in
        planar.map(|text| (text, "x,y")).into_iter().chain(spatial.map(|text| (text, "x,y,z")))
    {
        let desk = Desk::new();
        desk.write("f", text).write("slope", "3/11\n");
        assert_eq!(
            desk.json("degeneracies f --test collinear")["groups"],
            json!([[1, 2, 4]]),
            "{text}"
        );
        assert_eq!(
            desk.json(&format!("incidences y-m*x --points {names}=f --points m=slope"))["zeros"],
            3,
            "{text}"
        );
    }
}

#[test]
fn absurd_input_names_its_limit() {
    let deep = format!("{}x{}", "(".repeat(50_000), ")".repeat(50_000));
    let variables = (0..70).map(|v| format!("v{v}")).collect::<Vec<_>>().join(",");
    let lines = [
        "solve x-9^9^9^9 --set x=1..2".to_owned(),
        "solve x --set x=1..1e999999999999".to_owned(),
        "solve x --set x=huge".to_owned(),
        "solve @deep --set x=1..2".to_owned(),
        "solve '(x+y+1)^1000000000' --set x,y=1..2".to_owned(),
        "solve '(x+y+z+w+1)^900 + 1' --set x,y,z,w=1..2".to_owned(),
        "solve x --set x=1..1e60".to_owned(),
        "solve x+y --set x,y=1..1e12 --algorithm meet".to_owned(),
        format!("solve v0 --set {variables}=1..2"),
    ];
    let desk = Desk::new();
    desk.write("deep", deep).write("huge", "7".repeat(1_000_001));
    lines.iter().for_each(|line| assert!(desk.refusal(line).contains("limit"), "{line}"));
}

#[test]
fn a_header_names_the_coordinates_and_fixes_their_number() {
    let desk = Desk::new();
    desk.write("swapped", "y,x\n0,0\n1,2\n2,4\n")
        .write("gap", "x,y\n0,\n3.3,0.9\n")
        .write("sums", "item,v\na,1\nTotal,1\n");
    assert_eq!(
        desk.json("degeneracies swapped --test collinear")["loci"][0]["equation"],
        "2*y - x = 0"
    );
    assert!(
        desk.refusal("degeneracies gap --test collinear")
            .contains("line 2, column 2: the cell is empty")
    );
    let notices = desk.command("solve v --set v=sums:v").output().unwrap().stderr;
    assert!(String::from_utf8_lossy(&notices).contains("line 3 looks like a total"));
}

#[test]
fn refusals_name_the_flags_that_help() {
    let desk = Desk::new();
    desk.write("labels", "a,1,2\nb,3,4\n").write("mesh", "OFF 1 0 0\n1 2 3\n").write("row", "1\n");
    let hint = "pick them with --columns";
    assert!(desk.refusal("degeneracies labels --test collinear").contains(hint));
    assert!(!desk.refusal("degeneracies labels --test collinear --columns 1,2").contains(hint));
    let refusal =
        |source| desk.refusal(&format!("incidences x+y+m --points x,y={source} --points m=row"));
    assert!(refusal("mesh").contains("mesh: its points have 3 coordinates, for 2 names; give one"));
    assert!(refusal("mesh:1").contains("mesh: this picks 1 column for 2 names; pick one for each"));
}
