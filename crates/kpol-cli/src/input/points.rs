//! A file of points, in columns or in a format of its own.

use super::source::split_picks;
use super::table::{Table, Wanted};
use super::{Reader, formats, label};
use crate::failure::{Failure, Outcome, counted, notice, quoted};
use kpol::algebra::internal::is_name;
use kpol::incidence::PointSet;

impl Reader {
    /// The rows of `FILE` or `FILE:COLUMN,COLUMN`, with `dimension` columns .
    pub(crate) fn points(&mut self, source: &str, dimension: usize) -> Outcome<PointSet> {
        Ok(self.named_points(source, None, Some(dimension))?.0)
    }

    /// The same with the columns given apart, and with a name for each coordinate.
    pub(crate) fn named_points(
        &mut self,
        source: &str,
        columns: Option<&str>,
        dimension: Option<usize>,
    ) -> Outcome<(PointSet, Vec<String>)> {
        let (path, picks) = columns.map_or_else(
            || split_picks(source),
            |columns| (source, Some(columns.split(',').map(str::trim).collect())),
        );
        let picks = picks.as_deref();
        let (name, text) = (label(path), self.text(path)?);
        let fault = |cause: String| Failure::Input(format!("{name}: {cause}"));
        if let Some((picks, dimension)) =
            picks.zip(dimension).filter(|(picks, dimension)| picks.len() != *dimension)
        {
            let (picked, named) = (counted(picks.len(), "column"), counted(dimension, "name"));
            return Err(fault(format!("this picks {picked} for {named}; pick one for each")));
        }
        let table = match formats::read(&text) {
            Some(read) => {
                let (table, remark) = read.map_err(|fault| fault.in_file(name))?;
                remark.into_iter().for_each(|remark| notice(format!("{name}: {remark}")));
                pick(table, picks).map_err(fault)?
            }
            None => {
                self.table(
                    &text,
                    name,
                    picks
                        .map(Wanted::Picked)
                        .or(dimension.map(Wanted::Exactly))
                        .unwrap_or(Wanted::All),
                )?
                .table
            }
        };
        let given =
            picks.map(|picks| picks.iter().map(|&pick| pick.to_owned()).collect()).or(table.header);
        let names = coordinate_names(given.unwrap_or_default(), table.width);
        let points = match dimension {
            Some(wanted) if wanted != table.width => Err(fault(format!(
                "its points have {}, for {}; give one name for each, or pick with FILE:COLUMN,COLUMN",
                counted(table.width, "coordinate"),
                counted(wanted, "name")
            ))),
            None if table.values.is_empty() => {
                Err(fault("there are no coordinates in it".to_owned()))
            }
            _ => PointSet::new(table.width, self.rounded(table.values, name)?)
                .map_err(|error| fault(error.to_string())),
        };
        Ok((points?, names))
    }
}

/// Those that were given, if an equation can use them.
fn coordinate_names(given: Vec<String>, dimension: usize) -> Vec<String> {
    let usable = |(at, name): (usize, &String)| is_name(name) && !given[..at].contains(name);
    let usual = |axis: usize| {
        ["x", "y", "z"]
            .get(axis)
            .filter(|_| dimension <= 3)
            .map_or(format!("x{}", axis + 1), |&name| name.to_owned())
    };
    if given.len() == dimension && given.iter().enumerate().all(usable) {
        given
    } else {
        (0..dimension).map(usual).collect()
    }
}

/// Some coordinates, by position or as x, y and z.
fn pick(table: Table, picks: Option<&[&str]>) -> Result<Table, String> {
    let Some(picks) = picks else { return Ok(table) };
    let column = |pick: &&str| {
        let axis = ["x", "y", "z"].iter().position(|axis| pick.eq_ignore_ascii_case(axis));
        let column = axis
            .or_else(|| pick.parse::<usize>().ok()?.checked_sub(1))
            .filter(|&column| column < table.width);
        column.ok_or_else(|| {
            format!(
                "there is no coordinate {}; pick positions from 1 to {}",
                quoted(pick),
                table.width
            )
        })
    };
    let columns = picks.iter().map(column).collect::<Result<Vec<_>, _>>()?;
    let values = table
        .values
        .chunks(table.width)
        .flat_map(|row| columns.iter().map(|&column| row[column].clone()));
    Ok(Table { width: columns.len(), values: values.collect(), ..Table::default() })
}
