//! Lists pasted from Python, PARI or Mathematica, flat or as a list of rows.

use super::table::Fault;

/// The items of a list, each with its line.
pub(super) type Items<'a> = Vec<(usize, &'a str)>;

/// The text from the first bracket on, if it is a list, perhaps after `name =` or `array(`.
pub(super) fn find(text: &str) -> Option<&str> {
    let start = text.find(['[', '{', '('])?;
    let before = text[..start].trim();
    let is_word = |word: &str| word.chars().all(|c| c.is_alphanumeric() || "_.% ".contains(c));
    let (name, call) = before.split_once('=').unwrap_or(("", before));
    let opens = is_word(name)
        && (call.is_empty()
            || ["array", "Vec", "Set", "List", "Mat"].iter().any(|f| call.ends_with(f)));
    (opens && text.trim_end().trim_end_matches([';', '~', ',']).ends_with([']', '}', ')']))
        .then(|| &text[start..])
}

/// The rows of the list that [`find`] gave: what stands between brackets or semicolons.
pub(super) fn rows<'a>(text: &'a str, list: &'a str) -> Result<Vec<Items<'a>>, Fault> {
    let mut line = 1 + text[..text.len() - list.len()].matches('\n').count();
    let (mut rows, mut row, mut closers) = (Vec::new(), Items::new(), Vec::new());
    let mut before = '[';
    for piece in list.split_inclusive([',', ';', '[', ']', '{', '}', '(', ')']) {
        let (item, after) = match piece.strip_suffix([',', ';', '[', ']', '{', '}', '(', ')']) {
            Some(item) => (item, char::from(piece.as_bytes()[item.len()])),
            None => (piece, ' '),
        };
        let own = line + item[..item.len() - item.trim_start().len()].matches('\n').count();
        let item = item.trim().trim_matches(['"', '\'']);
        let is_blank = item.is_empty() || (item == "~" && "]})".contains(before));
        if !is_blank && (closers.is_empty() || "]})".contains(before) || "[{(".contains(after)) {
            return Err(Fault::at(
                own,
                format!(
                    "{} is not an item of the list; keep only numbers, commas and brackets",
                    crate::failure::quoted(item)
                ),
            ));
        }
        if !is_blank || (after == ',' && "[{(,".contains(before)) {
            // NumPy prints its arrays without commas.
            if "[{(;".contains(before) && "]});".contains(after) && !item.contains(['/', 'E']) {
                row.extend(item.split_whitespace().map(|word| (own, word)));
            } else {
                row.push((own, item));
            }
        }
        line += piece.matches('\n').count();
        if let Some(kind) = "[{(".find(after) {
            closers.push(char::from(b"]})"[kind]));
        } else if "]})".contains(after) && closers.pop() != Some(after) {
            return Err(Fault::at(line, format!("this `{after}` closes no bracket")));
        }
        if after != ',' && !row.is_empty() {
            rows.push(std::mem::take(&mut row));
        }
        before = after;
    }
    if closers.is_empty() {
        Ok(rows)
    } else {
        Err(Fault::at(line, "a bracket of the list is never closed".to_owned()))
    }
}
