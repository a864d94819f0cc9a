//! `.xlsx` workbooks, written here part by part.

mod common;

use common::*;
use kpol_read::*;
use std::io::{Cursor, Write};

fn archive(parts: &[(&str, &str)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts {
        zip.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// A hidden sheet, an empty one, and one with these rows. Style 1 is a date, and style 2 is not.
fn workbook(rows: &str) -> Vec<u8> {
    let sheet = |rows: &str| format!("<worksheet><sheetData>{rows}</sheetData></worksheet>");
    archive(&[
        (
            "xl/workbook.xml",
            r#"<workbook xmlns:r="r"><sheets><sheet name="Old" state="hidden" r:id="a"/>
            <sheet name="Empty" r:id="b"/><sheet name="Sites" r:id="c"/></sheets></workbook>"#,
        ),
        (
            "xl/_rels/workbook.xml.rels",
            r#"<Relationships><Relationship Id="a" Target="1.xml"/>
            <Relationship Id="b" Target="2.xml"/><Relationship Id="c" Target="/xl/3.xml"/></Relationships>"#,
        ),
        (
            "xl/sharedStrings.xml",
            "<sst><si><t>id</t></si><si><r><t>x</t></r><rPh><t>ekkusu</t></rPh></si><si><t>R&amp;D</t></si></sst>",
        ),
        (
            "xl/styles.xml",
            r#"<styleSheet><numFmts><numFmt numFmtId="164" formatCode="0.0&quot; m&quot;"/></numFmts>
            <cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="164"/></cellXfs></styleSheet>"#,
        ),
        ("xl/1.xml", &sheet("<row><c><v>9</v></c></row>")),
        ("xl/2.xml", &sheet("")),
        ("xl/3.xml", &sheet(rows)),
    ])
}

#[test]
fn a_sheet_is_read_as_a_table() {
    let rows = r#"<row r="2"><c r="B2" t="s"><v>0</v></c><c t="s"><v>1</v></c><c t="inlineStr"><is><t>y</t></is></c></row>
        <row r="3"><c r="B3" t="s"><v>2</v></c><c s="2"><v>0.1</v></c><c><f>1.1*3</f><v>3.2999999999999998</v></c></row>
        <row r="7"><c r="B7"><v>2</v></c><c><v>9007199254740993</v></c><c t="str"><v>1,5</v></c><c r="Z7" s="1"/></row>"#;
    assert_eq!(points(workbook(rows), &Options::new()), "1/10 33/10; 9007199254740993 3/2");
    assert_eq!(set(workbook(rows), &Options::new().columns(["4"])), "33/10; 3/2");
    let said = notices(workbook(rows), &Options::new());
    assert!(
        said.contains("only `Sites` is read") && said.contains("as Excel shows them"),
        "{said}"
    );
}

#[test]
fn a_cell_that_is_no_number_is_refused_at_its_place() {
    let second = |cell: &str| {
        let rows =
            format!(r#"<row><c r="B1"><v>1</v></c></row><row r="3"><c r="B3" {cell}</c></row>"#);
        set(workbook(&rows), &Options::new())
    };
    check(
        second,
        &[
            ("t=\"e\"><v>#DIV/0!</v>", "! line 3, column 2: `#DIV/0!`"),
            ("s=\"1\"><v>45000</v>", "! line 3, column 2: `#DATE!`"),
            ("><f>A1</f>", "! line 3, column 2: `#FORMULA"),
            ("t=\"b\"><v>1</v>", "! line 3, column 2: `TRUE`"),
            ("t=\"s\"><v>99</v>", "! line 3, column 2: the text of this cell is missing"),
            ("><v>0.30000000000000004</v>", "1; 7500000000000001/25000000000000000"),
        ],
    );
}

#[test]
fn an_archive_that_is_no_sound_workbook_is_refused() {
    let kind = |bytes: &[u8]| read_points(bytes, &Options::new()).unwrap_err().kind().clone();
    assert_eq!(kind(&workbook(&" ".repeat(17 << 20))), ErrorKind::TooLarge);
    let far: String =
        (1..2_000).map(|row| format!("<row><c r=\"XFD{row}\"><v>1</v></c></row>")).collect();
    assert_eq!(kind(&workbook(&far)), ErrorKind::TooLarge);
    assert_eq!(kind(&archive(&[("arr_0.npy", "")])), ErrorKind::Unsupported);
    let sound = workbook("<row><c><v>1</v></c><c><v>2</v></c></row>");
    assert_eq!(kind(&sound[..sound.len() / 2]), ErrorKind::Malformed);
    // A changed byte is noticed, or is in a part that does not matter.
    for at in 0..sound.len() {
        let mut bytes = sound.clone();
        bytes[at] ^= 0x10;
        let read = points(bytes, &Options::new());
        assert!(read == "1 2" || read.starts_with('!'), "byte {at}: {read}");
    }
}
