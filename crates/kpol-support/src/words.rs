//! Pieces of messages.

use std::fmt::Display;

/// Text from the input, short and printable enough for a message.
pub fn quoted(text: &str) -> String {
    // Enough to recognise the text by, and short enough to leave room for the cause on one line.
    const SHOWN: usize = 60;
    let shown: String =
        text.chars().take(SHOWN).map(|c| if c.is_control() { '\u{fffd}' } else { c }).collect();
    format!("`{shown}{}`", if text.chars().nth(SHOWN).is_some() { "..." } else { "" })
}

/// A count with its noun, such as "1 zero" or "2 zeros".
pub fn counted(count: impl Display, noun: &str) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}
