//! A batch of partial tuples, as a column of doubles for each slot that is fixed.

use kpol_support::grow;

#[derive(Default)]
pub(crate) struct Rows {
    /// The slots that have a value in each row.
    slots: Vec<usize>,
    /// By slot. Only the first `length` values of a column count.
    columns: Vec<Vec<f64>>,
    length: usize,
}

impl Rows {
    pub(crate) fn len(&self) -> usize {
        self.length
    }

    pub(crate) fn slots(&self) -> &[usize] {
        &self.slots
    }

    #[inline(always)]
    pub(crate) fn column(&self, slot: usize) -> &[f64] {
        &self.columns[slot][..self.length]
    }

    /// Empties it, for rows of some slots.
    pub(crate) fn reset(&mut self, slots: &[usize]) {
        slots.clone_into(&mut self.slots);
        grow(&mut self.columns, slots.iter().max().map_or(0, |last| last + 1));
        self.length = 0;
    }

    /// Gives the rows a further slot.
    pub(crate) fn add_column(&mut self, slot: usize, values: &[f64]) {
        self.slots.push(slot);
        grow(&mut grow(&mut self.columns, slot + 1)[slot], values.len()).copy_from_slice(values);
    }

    /// One row, in the order of the slots.
    #[inline]
    pub(crate) fn read(&self, row: usize, values: &mut Vec<f64>) {
        values.clear();
        values.extend(self.slots.iter().map(|&slot| self.columns[slot][row]));
    }

    /// Adds rows that agree in all slots but the last, and returns the place for their values there.
    #[inline]
    pub(crate) fn add_siblings(&mut self, parent: &[f64], count: usize) -> &mut [f64] {
        let start = self.length;
        self.length += count;
        for (&slot, &value) in self.slots.iter().zip(parent) {
            grow(&mut self.columns[slot], self.length)[start..].fill(value);
        }
        &mut grow(&mut self.columns[self.slots[parent.len()]], self.length)[start..]
    }

    /// Adds some rows of `parents`, which have all slots but the last, each with a value for that.
    pub(crate) fn add_children(&mut self, parents: &Rows, chosen: &[u32], values: &[f64]) {
        let start = self.length;
        self.length += chosen.len();
        let (&last, earlier) = self.slots.split_last().expect("a row has a variable");
        for &slot in earlier {
            let (column, from) =
                (&mut grow(&mut self.columns[slot], self.length)[start..], parents.column(slot));
            column.iter_mut().zip(chosen).for_each(|(value, &row)| *value = from[row as usize]);
        }
        grow(&mut self.columns[last], self.length)[start..].copy_from_slice(values);
    }

    /// The same for rows in increasing order, with a column that has a value for every parent.
    pub(crate) fn add_rows(&mut self, parents: &Rows, chosen: &[u32], values: &[f64]) {
        let start = self.length;
        self.length += chosen.len();
        let sources = parents.slots.iter().map(|&slot| (slot, parents.column(slot)));
        for (slot, from) in sources.chain([(self.slots[parents.slots.len()], values)]) {
            let column = &mut grow(&mut self.columns[slot], self.length)[start..];
            if chosen.len() == from.len() {
                column.copy_from_slice(from);
            } else {
                column.iter_mut().zip(chosen).for_each(|(value, &row)| *value = from[row as usize]);
            }
        }
    }

    /// Keeps some rows, which are given in increasing order.
    pub(crate) fn keep(&mut self, chosen: &[u32]) {
        if chosen.len() < self.length {
            for &slot in &self.slots {
                let column = &mut self.columns[slot];
                chosen
                    .iter()
                    .enumerate()
                    .for_each(|(place, &row)| column[place] = column[row as usize]);
            }
            self.length = chosen.len();
        }
    }
}

/// The rows, of so many, that pass a test. It has no branch to mispredict.
#[inline(always)]
pub(crate) fn choose(
    count: usize,
    chosen: &mut Vec<u32>,
    mut passes: impl FnMut(usize) -> bool,
) -> &[u32] {
    let (chosen, mut found) = (grow(chosen, count), 0);
    for row in 0..count {
        chosen[found] = row as u32;
        found += usize::from(passes(row));
    }
    &chosen[..found]
}

/// The rows with a truth. Stretches that have none, or nothing else, are taken at once.
#[inline(always)]
pub(crate) fn choose_true<'a>(truths: &[f64], chosen: &'a mut Vec<u32>) -> &'a [u32] {
    const STRETCH: usize = 32;
    let (chosen, mut found) = (grow(chosen, truths.len()), 0);
    for (first, stretch) in (0..).step_by(STRETCH).zip(truths.chunks(STRETCH)) {
        let count = stretch.iter().map(|&truth| usize::from(truth != 0.0)).sum::<usize>();
        if count == stretch.len() {
            (first..).zip(&mut chosen[found..found + count]).for_each(|(row, place)| *place = row);
            found += count;
        } else if count > 0 {
            for (row, &truth) in (first..).zip(stretch) {
                chosen[found] = row;
                found += usize::from(truth != 0.0);
            }
        }
    }
    &chosen[..found]
}
