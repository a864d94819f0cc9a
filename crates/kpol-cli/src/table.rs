//! Aligned tables that also read as Markdown.

/// The header, a rule and the rows, which are as long as the header.
pub fn table(header: &[&str], rows: &[Vec<String>]) -> String {
    // A rule of three dashes is one that every Markdown reader takes.
    let width = |column: usize| {
        rows.iter()
            .map(|row| row[column].chars().count())
            .fold(header[column].chars().count().max(3), usize::max)
    };
    let widths: Vec<usize> = (0..header.len()).map(width).collect();
    let line = |cells: Vec<String>| {
        let padded: Vec<String> =
            cells.iter().zip(&widths).map(|(cell, width)| format!("{cell:<width$}")).collect();
        format!("| {} |\n", padded.join(" | "))
    };
    let rule = widths.iter().map(|&width| "-".repeat(width)).collect();
    let top = [header.iter().map(|&name| name.to_owned()).collect(), rule];
    top.into_iter().chain(rows.iter().cloned()).map(line).collect()
}
