//! OEIS b-files: lines of an index and an integer, with consecutive indices and no header.

use super::attempt::Attempt;
use crate::format::{Goal, Request};
use crate::notice::Notice;
use crate::options::Delimiter;
use crate::table::Table;
use kpol_algebra::Number;

/// Rows that make a b-file of one that is not named like `b000045.txt`. A rough choice: with fewer,
/// an ordinary table would too often count upward by chance.
const LEAST_ROWS: usize = 3;

pub(super) fn fits(Attempt { table, delimiter, .. }: &Attempt, request: Request<'_>) -> bool {
    let name = request.options.file_name.as_deref();
    let sequence =
        name.and_then(|name| name.file_stem()?.to_str()?.strip_prefix('b')?.parse::<u32>().ok());
    let indices = || table.values.iter().step_by(2).map(|index| Some(index.small()?.0));
    request.goal == Goal::Set
        && table.width == 2
        && matches!(delimiter, Delimiter::Space | Delimiter::Tab)
        && table.header.is_none()
        && (sequence.is_some() || table.rows() >= LEAST_ROWS)
        && table.values.iter().all(Number::is_integer)
        && indices()
            .zip(indices().skip(1))
            .all(|(index, next)| next.is_some() && index.and_then(|i| i.checked_add(1)) == next)
}

/// Of lines that read as thousands too, whether none is like `2 050`, which no b-file has.
pub(super) fn has_no_padding(table: &Table) -> bool {
    table.values.iter().skip(1).step_by(2).all(|value| *value >= Number::from(100))
}

/// The table without its indices.
pub(super) fn values(mut table: Table) -> Table {
    table.notices.push(Notice::BFile);
    Table { width: 1, values: table.values.into_iter().skip(1).step_by(2).collect(), ..table }
}
