//! A value as a formula in the names of its inputs.

use super::Value;
use std::collections::HashMap;
use std::fmt;
use std::sync::Arc;

/// A longer part is named and written once, so the text is linear in the size of the graph.
const LONGEST_PART: usize = 120;

/// A formula, with whether it needs brackets as a factor.
type Part = (String, bool);

/// A formula such as `a1*(b2 - b1)`. A long one opens with named steps, `_1 = ...; `.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let key = |value: &Value| Arc::as_ptr(&value.0);
        let (mut parts, mut pending, mut steps) = (HashMap::<_, Part>::new(), vec![self], 0);
        while let Some(&next) = pending.last() {
            let waiting = pending.len();
            pending.extend(next.parts().filter(|part| !parts.contains_key(&key(part))));
            if pending.len() > waiting {
                continue;
            }
            pending.pop();
            if parts.contains_key(&key(next)) {
                continue;
            }
            let mut part = formula(next, |part| &parts[&key(part)]);
            if pending.is_empty() {
                return f.write_str(&part.0);
            }
            if part.0.len() > LONGEST_PART {
                steps += 1;
                write!(f, "_{steps} = {}; ", part.0)?;
                part = (format!("_{steps}"), false);
            }
            parts.insert(key(next), part);
        }
        Ok(())
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

fn formula<'a>(value: &Value, known: impl Fn(&Value) -> &'a Part) -> Part {
    let bracketed = |value: &Value| match known(value) {
        (text, true) => format!("({text})"),
        (text, false) => text.clone(),
    };
    match (&value.0.name, &value.0.terms[..]) {
        (Some(name), _) => (name.to_string(), false),
        (None, []) => {
            let text = value.0.exact.get().map_or("0".to_owned(), ToString::to_string);
            let compound = text.contains(['-', '/']);
            (text, compound)
        }
        (None, [(false, only, None)]) => known(only).clone(),
        (None, terms) => {
            let mut text = String::new();
            for (subtract, left, right) in value.terms() {
                text += match (text.is_empty(), subtract) {
                    (true, false) => "",
                    (true, true) => "-",
                    (false, false) => " + ",
                    (false, true) => " - ",
                };
                let mut factors: Vec<String> =
                    [left].into_iter().chain(right).map(bracketed).collect();
                factors.retain(|factor| factor != "1");
                text += &if factors.is_empty() { "1".to_owned() } else { factors.join("*") };
            }
            (text, terms.len() > 1 || terms[0].0)
        }
    }
}
