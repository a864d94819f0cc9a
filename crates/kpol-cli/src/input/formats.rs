//! Point files that have a header of their own: TSPLIB, OFF, Qhull and XYZ, told apart by content.

use super::table::{Fault, Table, wrong_width};
use crate::args::Decimal;
use crate::failure::{counted, quoted};

/// A line that is not blank: its number, and its text without a `#` comment.
type Line<'a> = (usize, &'a str);

/// The coordinates, and anything that the user should know of them.
pub(super) type Points = (Table, Option<String>);

/// `None` if the text is in none of these formats.
pub(super) fn read(text: &str) -> Option<Result<Points, Fault>> {
    let lines = (1..)
        .zip(text.lines())
        .map(|(number, line)| (number, line.split('#').next().unwrap_or_default().trim()));
    let lines = lines.filter(|line| !line.1.is_empty());
    let first = lines.clone().next()?.1;
    let word = first.split_whitespace().next()?;
    if is_tsplib(lines.clone()) {
        Some(tsplib(lines))
    } else if word
        .strip_suffix("OFF")
        .is_some_and(|flags| flags.chars().all(|c| "STCN4n".contains(c)))
    {
        Some(off(lines))
    } else {
        word.parse::<usize>().ok()?;
        xyz(text, lines.clone()).or_else(|| qhull(lines))
    }
}

/// Takes `count` points from `lines`. In each, `skipped` words come before the coordinates, and with
/// `extras` more may follow.
fn take<'a>(
    lines: impl Iterator<Item = Line<'a>>,
    (header, count): (usize, Option<usize>),
    [skipped, width]: [usize; 2],
    extras: bool,
) -> Result<Table, Fault> {
    let (mut table, mut rows) = (Table { width, ..Table::default() }, 0);
    for (number, line) in lines {
        let words: Vec<&str> = line.split_whitespace().collect();
        if words.len() < skipped.saturating_add(width) || (words.len() > skipped + width && !extras)
        {
            return Err(wrong_width(number, words.len(), skipped.saturating_add(width)));
        }
        (skipped..skipped + width)
            .try_for_each(|column| table.push(words[column], Decimal::Point, || number, column))?;
        rows += 1;
    }
    match count.filter(|&count| count != rows) {
        Some(count) => Err(Fault::at(
            header,
            format!("this announces {}, but the file has {rows}", counted(count, "point")),
        )),
        None => Ok(table),
    }
}

fn keyword(line: &str) -> (String, &str) {
    let (key, value) = line.split_once(':').unwrap_or((line, ""));
    (key.trim().to_uppercase(), value.trim())
}

fn is_tsplib<'a>(lines: impl Iterator<Item = Line<'a>>) -> bool {
    let mut header = lines.take(40).take_while(|line| line.1.starts_with(char::is_alphabetic));
    header.any(|line| {
        let (key, value) = keyword(line.1);
        ["NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "EDGE_DATA_SECTION", "TOUR_SECTION"]
            .contains(&key.as_str())
            || (key == "EDGE_WEIGHT_TYPE" && !value.is_empty())
    })
}

fn tsplib<'a>(lines: impl Iterator<Item = Line<'a>> + Clone) -> Result<Points, Fault> {
    let keywords = lines.clone().filter(|line| line.1.starts_with(char::is_alphabetic));
    let find = |key: &str| {
        keywords
            .clone()
            .find(|line| keyword(line.1).0 == key)
            .map(|line| (line.0, keyword(line.1).1))
    };
    let nodes = find("NODE_COORD_SECTION");
    let (start, _) = nodes.or_else(|| find("DISPLAY_DATA_SECTION")).ok_or_else(|| {
        Fault::at(
            1,
            "this TSPLIB file has no coordinates: there is no NODE_COORD_SECTION".to_owned(),
        )
    })?;
    let announced = find("DIMENSION").map(|(line, value)| {
        value
            .parse()
            .map(|count| (line, Some(count)))
            .map_err(|_| Fault::at(line, format!("{} is not a number of points", quoted(value))))
    });
    let ends = |line: &Line<'_>| matches!(keyword(line.1).0, key if key == "EOF" || key.ends_with("_SECTION"));
    let rows = lines.filter(|line| line.0 > start).take_while(|line| !ends(line));
    let spatial = rows.clone().next().is_some_and(|line| line.1.split_whitespace().count() == 4);
    let table = take(
        rows,
        announced.transpose()?.unwrap_or((1, None)),
        [1, 2 + usize::from(spatial)],
        false,
    )?;
    let remark = match (nodes, find("EDGE_WEIGHT_TYPE")) {
        (None, _) => Some("it has only coordinates for display; those are taken"),
        (_, Some((_, "GEO"))) => {
            Some("its degrees and minutes are taken as plain planar coordinates")
        }
        _ => None,
    };
    Ok((table, remark.map(str::to_owned)))
}

fn off<'a>(lines: impl Iterator<Item = Line<'a>> + Clone) -> Result<Points, Fault> {
    let mut words = lines
        .clone()
        .flat_map(|(number, line)| line.split_whitespace().map(move |word| (number, word)));
    let (first, flags) = words.next().unwrap_or_default();
    if flags.contains('4') {
        return Err(Fault::at(
            first,
            "OFF files of homogeneous coordinates are not read; divide them out".to_owned(),
        ));
    }
    let mut number = || {
        let (line, word) = words.next().unwrap_or((first, ""));
        word.parse::<usize>().map(|number| (line, number)).map_err(|_| {
            Fault::at(
                line,
                format!("expected a count of an OFF file in text form, not {}", quoted(word)),
            )
        })
    };
    let width = if flags.contains('n') { number()?.1 } else { 3 };
    let (header, count) = number()?;
    let extras = flags.contains(['C', 'N', 'S']);
    Ok((
        take(
            lines.filter(|line| line.0 > header).take(count),
            (header, Some(count)),
            [0, width],
            extras,
        )?,
        None,
    ))
}

/// A count, a line of comment, and rows of a symbol and three coordinates; or, as scanners write
/// it, a count and then just as many rows of three.
fn xyz<'a>(
    text: &str,
    lines: impl Iterator<Item = Line<'a>> + Clone,
) -> Option<Result<Points, Fault>> {
    let (header, count) = lines
        .clone()
        .next()
        .and_then(|(number, line)| Some((number, line.parse::<usize>().ok()?)))?;
    let rows = lines.clone().filter(|line| line.0 > header + 1);
    let words = |line: Line<'_>| line.1.split_whitespace().count();
    let comment = text.lines().nth(header)?.trim();
    if words((0, comment)) == 3
        && lines.clone().skip(1).all(|line| words(line) == 3)
        && lines.clone().count() - 1 == count
    {
        return Some(take(lines.skip(1), (header, None), [0, 3], false).map(|table| (table, None)));
    }
    let row = rows.clone().next().filter(|&row| words(row) >= 4)?;
    (row.1.starts_with(char::is_alphabetic) || comment.parse::<usize>().is_err()).then_some(())?;
    let remark = match rows.clone().nth(count) {
        Some((number, line)) if line.parse::<usize>().is_ok() => {
            Some(format!("only its first frame is taken; the next begins on line {number}"))
        }
        _ => None,
    };
    let rows = rows.take(if remark.is_some() { count } else { usize::MAX });
    Some(take(rows, (header, Some(count)), [1, 3], true).map(|table| (table, remark)))
}

/// The dimension with any comment, the count, and the rows. The two may also share a line.
fn qhull<'a>(mut lines: impl Iterator<Item = Line<'a>> + Clone) -> Option<Result<Points, Fault>> {
    let (mut header, first) = lines.next()?;
    let words: Vec<&str> = first.split_whitespace().collect();
    let width: usize = words[0].parse().ok()?;
    let commented = words.get(1).is_some_and(|word| !super::cell::looks_numeric(word));
    let count = if words.len() == 1 || commented {
        header = lines.clone().next()?.0;
        lines.next()?.1.parse().ok()?
    } else {
        words[1].parse().ok().filter(|_| words.len() == 2 && width > 2)?
    };
    // A column of numbers may begin with any two.
    let fits =
        lines.clone().next().map_or(commented, |line| line.1.split_whitespace().count() == width);
    (fits && (width > 1 || commented))
        .then(|| Ok((take(lines, (header, Some(count)), [0, width], false)?, None)))
}
