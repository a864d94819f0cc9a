//! Cutting text into rows of cells, with the quoting of CSV.

use crate::options::Delimiter;
use csv::StringRecord;

pub(super) const DELIMITERS: [Delimiter; 5] =
    [Delimiter::Comma, Delimiter::Semicolon, Delimiter::Tab, Delimiter::Space, Delimiter::Pipe];

/// The cells of a line, whatever its quotes.
pub(super) fn plain_cells(line: &str, delimiter: Delimiter) -> Vec<&str> {
    let cells = line.split(char::from(byte(delimiter))).map(|cell| cell.trim().trim_matches('"'));
    cells.filter(|cell| delimiter != Delimiter::Space || !cell.is_empty()).collect()
}

pub(super) fn byte(delimiter: Delimiter) -> u8 {
    match delimiter {
        Delimiter::Tab => b'\t',
        Delimiter::Semicolon => b';',
        Delimiter::Comma => b',',
        Delimiter::Space => b' ',
        Delimiter::Pipe => b'|',
        // Decoded text has no NUL.
        Delimiter::None => 0,
    }
}

/// A row that is not blank. Its fields are all that stand between delimiters, and its cells are those
/// without the empty ones at the end, or between spaces without any empty one.
#[derive(Clone, Default)]
pub(super) struct Row {
    fields: StringRecord,
    /// Positions among the fields.
    cells: Vec<usize>,
}

impl Row {
    pub(super) fn width(&self) -> usize {
        self.cells.len()
    }

    pub(super) fn field_count(&self) -> usize {
        self.fields.len()
    }

    /// Empty past the end of the row.
    pub(super) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |&at| self.fields[at].trim().trim_matches('"'))
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.width()).map(|column| self.cell(column))
    }

    /// The lines after the first of each quoted cell.
    pub(super) fn inner_lines(&self) -> impl Iterator<Item = &str> {
        self.fields.iter().flat_map(|field| field.lines().skip(1))
    }

    /// Its line of `text`, with any quotes and indentation.
    pub(super) fn source<'a>(&self, text: &'a str) -> &'a str {
        let position = self.fields.position().expect("the row was read from a text");
        text[position.byte() as usize..]
            .lines()
            .find(|line| !line.is_empty())
            .unwrap_or_default()
            .trim_end()
    }

    /// Counts the lines of `text` up to this row, so it is for messages only.
    pub(super) fn line(&self, text: &str) -> usize {
        // The position is where the row before ended, which may be above blank lines.
        let position = self.fields.position().expect("the row was read from a text");
        let (above, below) = text.as_bytes().split_at(position.byte() as usize);
        let is_break = |byte: &&u8| **byte == b'\n';
        1 + above.iter().filter(is_break).count() + below.iter().take_while(is_break).count()
    }
}

pub(super) struct Rows<'a> {
    reader: csv::Reader<&'a [u8]>,
    delimiter: Delimiter,
}

impl Rows<'_> {
    pub(super) fn new(text: &str, delimiter: Delimiter) -> Rows<'_> {
        let mut builder = csv::ReaderBuilder::new();
        builder.has_headers(false).flexible(true).delimiter(byte(delimiter));
        Rows { reader: builder.from_reader(text.as_bytes()), delimiter }
    }

    /// The row of one line.
    pub(super) fn only(line: &str, delimiter: Delimiter) -> Option<Row> {
        let (mut row, spaced) = (Row::default(), line.replace('\t', " "));
        let line = if delimiter == Delimiter::Space { &spaced } else { line };
        Rows::new(line, delimiter).next(&mut row).then_some(row)
    }

    /// Reads the next row into `row`, whose buffers are reused. False at the end.
    pub(super) fn next(&mut self, row: &mut Row) -> bool {
        const INFALLIBLE: &str = "the text is UTF-8 in memory, and rows may have any length";
        while self.reader.read_record(&mut row.fields).expect(INFALLIBLE) {
            let filled = |at: &usize| !row.fields[*at].trim().is_empty();
            if let Some(last) = (0..row.fields.len()).rfind(filled) {
                row.cells.clear();
                row.cells.extend(
                    (0..last + 1).filter(|at| self.delimiter != Delimiter::Space || filled(at)),
                );
                return true;
            }
        }
        false
    }
}
