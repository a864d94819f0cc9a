//! What WKT and GeoJSON share: the positions of all geometries, as one list of points.

use crate::cell;
use crate::error::{Error, ErrorKind};
use crate::notice::Notice;
use crate::options::Decimal;
use crate::table::Table;

pub(super) struct Positions<'a> {
    text: &'a str,
    table: Table,
}

impl<'a> Positions<'a> {
    pub(super) fn of(text: &'a str) -> Positions<'a> {
        Positions { text, table: Table::default() }
    }

    pub(super) fn len(&self) -> usize {
        self.table.rows()
    }

    /// The line of a part of the text. It counts from the start, so it is for errors only.
    pub(super) fn line(&self, part: &str) -> usize {
        let offset = part.as_ptr().addr() - self.text.as_ptr().addr();
        1 + self.text[..offset].matches('\n').count()
    }

    /// Adds a position, of which `measures` last numbers are no coordinates. It is not empty.
    pub(super) fn push(&mut self, numbers: &[&str], measures: usize) -> Result<(), Error> {
        let width = numbers.len().saturating_sub(measures);
        if self.table.values.is_empty() {
            self.table.width = width.clamp(2, 3);
        }
        if width != self.table.width {
            let message =
                format!("this position has {width} coordinates, not {}", self.table.width);
            return Err(Error::new(ErrorKind::Malformed, message).on_line(self.line(numbers[0])));
        }
        for (column, word) in numbers[..width].iter().enumerate() {
            let value = cell::number(word, Decimal::Point);
            let value = value.map_err(|error| error.in_cell(self.line(word), column))?;
            self.table.values.push(value);
        }
        if measures > 0 && self.table.notices.is_empty() {
            self.table.notices.push(Notice::positions(0..width));
        }
        Ok(())
    }

    /// Ends a ring that began with this point. Its last position only repeats the first.
    pub(super) fn close_ring(&mut self, first: usize) {
        let (width, values) = (self.table.width, &mut self.table.values);
        let ring = &values[first * width..];
        if ring.len() > width && ring[..width] == ring[ring.len() - width..] {
            values.truncate(values.len() - width);
        }
    }

    pub(super) fn table(self) -> Table {
        self.table
    }
}
