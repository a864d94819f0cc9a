//! Transcripts that name no `reading`. They hold their problem as it was read, so most need no change.

use crate::Error;
use kpol_decision::Transcript;

/// Refuses a transcript in which a system may have been misread.
///
/// The relations of a system were written out as `EXPRESSION = 0` and the like, with a right side `B` as
/// `+ -B`. So a piece that was only a name, or only a number, can still be told.
pub(in crate::counted) fn check(transcript: &Transcript) -> Result<(), Error> {
    let conditions: Vec<&str> = transcript.field("where").collect();
    let equations = conditions.iter().filter_map(|text| text.strip_suffix(" = 0"));
    let mut pieces: Vec<&str> = equations.collect();
    // An equation `0` also stood for none.
    pieces.extend(transcript.field("equation").filter(|text| *text != "0"));

    let is_name = |text: &str| transcript.field("variable").any(|name| name == text);
    let is_written_out = |text: &&str| text.ends_with(" 0") && text.contains(" + -");
    let bounds_a_name = |text: &&str| {
        let words: Vec<&str> = text.split(' ').collect();
        let [first, .., last, sign, _] = words[..] else { return false };
        sign.starts_with(['<', '>'])
            && (is_name(first) || last.strip_prefix('-').is_some_and(is_name))
    };
    let mut written_out = conditions.iter().copied().filter(is_written_out);
    let is_system = written_out.clone().next().is_some()
        || transcript.field("equation").any(|text| text.contains(" + -"));
    if is_system && pieces.iter().any(|piece| piece.bytes().all(|byte| byte.is_ascii_digit())) {
        Err(Error::Corrected("a comma in a number was taken to end it"))
    } else if pieces.iter().any(|piece| is_name(piece))
        && written_out.any(|text| bounds_a_name(&text))
    {
        Err(Error::Corrected("a name that shares a bound was taken to be zero"))
    } else {
        Ok(())
    }
}
