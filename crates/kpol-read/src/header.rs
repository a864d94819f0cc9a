//! What the names in a header say of its columns: which are coordinates, and which only label or
//! describe a point.

/// Names of a column that tells rows apart.
const LABELS: &str = "id ids idx index indices no nr num row rowid rowname rownames name names \
    label labels key fid gid uid oid objectid uuid unnamed point pt node vertex serial";
/// Names of a column that describes a point.
const ATTRIBUTES: &str = "weight weights wt wgt mass color colour colors colours rgb rgba red \
    green blue opacity intensity class cluster category group type marker boundary nx ny nz";
/// Names of a third coordinate that may stand beside any two.
const HEIGHTS: &str = "z elevation elev ele altitude alt height depth";
/// Words that add nothing to the name of an axis, as in `x_coord` or `posX`.
const FILLERS: [&str; 4] = ["coordinate", "coord", "position", "pos"];

/// How surely a row of words is the header, and not a title.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Likeness {
    #[default]
    Prose,
    /// Each cell is one word, set apart by a delimiter that prose does not have.
    Words,
    /// Each cell is like `a` or `x1`, or is a known name.
    Symbols,
    /// It names two axes.
    Axes,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Role {
    /// Axes of one family, such as `x_err` and `y_err`, go together.
    Axis {
        axis: usize,
        family: String,
    },
    Height,
    Label,
    Attribute,
    /// A letter and perhaps digits, which may stand for anything.
    Symbol,
    Other,
}

fn is_among(words: &str, word: &str) -> bool {
    words.split(' ').any(|known| known == word)
}

/// The words of `posX (m)` are `pos` and `x`.
fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut last = ' ';
    for c in name.chars().take_while(|c| !"([".contains(*c)) {
        spaced.extend((last.is_lowercase() && c.is_uppercase()).then_some(' '));
        spaced.extend(c.to_lowercase().map(|c| if c.is_alphanumeric() { c } else { ' ' }));
        last = c;
    }
    spaced.split_whitespace().map(str::to_owned).collect()
}

/// The axis that a word names, and its kind of axes.
fn axis(word: &str) -> Option<(usize, &'static str)> {
    let bare =
        FILLERS.iter().find_map(|filler| word.strip_prefix(filler).or(word.strip_suffix(filler)));
    Some(match bare.unwrap_or(word) {
        "x" => (0, ""),
        "y" => (1, ""),
        "z" => (2, ""),
        "lon" | "lng" | "long" | "longitude" => (0, "degrees"),
        "lat" | "latitude" => (1, "degrees"),
        "east" | "easting" => (0, "grid"),
        "north" | "northing" => (1, "grid"),
        _ => return None,
    })
}

fn role(name: &str) -> Role {
    let words = words(name);
    if let Some((at, (axis, kind))) =
        words.iter().enumerate().find_map(|(at, word)| Some((at, axis(word)?)))
    {
        let others = words.iter().enumerate().filter(|&(other, _)| other != at);
        let others = others.map(|(_, word)| word.as_str()).filter(|word| !FILLERS.contains(word));
        return Role::Axis { axis, family: others.chain([kind]).collect() };
    }
    let (first, last) = match &words[..] {
        // pandas leaves its index unnamed.
        [] => return Role::Label,
        // ParaView writes `Points:0`.
        [points, axis] if points == "points" && ["0", "1", "2"].contains(&axis.as_str()) => {
            return Role::Axis {
                axis: usize::from(axis.as_bytes()[0] - b'0'),
                family: String::new(),
            };
        }
        [first, .., last] => (first, last),
        [only] => (only, only),
    };
    if is_among(LABELS, last) || first == "unnamed" || (last == "number" && first != last) {
        Role::Label
    } else if is_among(ATTRIBUTES, last) {
        Role::Attribute
    } else if is_among(HEIGHTS, first) {
        Role::Height
    } else if words.concat().trim_end_matches(|c: char| c.is_ascii_digit()).chars().count() == 1 {
        Role::Symbol
    } else {
        Role::Other
    }
}

/// `are_delimited` says that the names are not just the words of a line.
pub(crate) fn likeness(names: &[&str], are_delimited: bool) -> Likeness {
    let roles: Vec<Role> = names.iter().map(|name| role(name)).collect();
    let is_word = |name: &&str| !name.contains(' ');
    let is_known = |(name, role): (&&str, &Role)| {
        is_word(name) && (*role != Role::Other || is_among("value values", &name.to_lowercase()))
    };
    if !names.iter().any(|name| name.contains(char::is_alphabetic)) {
        Likeness::Prose
    } else if !families(&roles).is_empty() {
        Likeness::Axes
    } else if names.iter().zip(&roles).all(is_known) {
        Likeness::Symbols
    } else if are_delimited && names.len() > 1 && names.iter().all(is_word) {
        Likeness::Words
    } else {
        Likeness::Prose
    }
}

/// Whether each name has a known role, as the words of a sentence have not.
pub(crate) fn are_known(names: &[&str]) -> bool {
    names.iter().all(|name| role(name) != Role::Other)
}

/// The families that have both a first and a second axis.
fn families(roles: &[Role]) -> Vec<&str> {
    let of_axis = |wanted: usize| {
        let families = roles.iter().filter_map(move |role| match role {
            Role::Axis { axis, family } if *axis == wanted => Some(family.as_str()),
            _ => None,
        });
        families.collect::<std::collections::BTreeSet<_>>()
    };
    of_axis(0).intersection(&of_axis(1)).copied().collect()
}

pub(crate) fn is_label(name: &str) -> bool {
    role(name) == Role::Label
}

/// A column, as its first rows show it.
pub(crate) struct Column<'a> {
    pub(crate) name: &'a str,
    /// No cell is a value.
    pub(crate) is_text: bool,
    /// It goes 1, 2, 3, or 0, 1, 2.
    pub(crate) counts: bool,
}

/// The columns that are coordinates, in the file's order. `None` if a person would be unsure too.
pub(crate) fn coordinates(columns: &[Column<'_>]) -> Option<Vec<usize>> {
    let mut roles: Vec<Role> = columns.iter().map(|column| role(column.name)).collect();
    let find = |name: &str| columns.iter().position(|c| c.name.eq_ignore_ascii_case(name));
    if let [Some(r), Some(g), Some(b)] = ["r", "g", "b"].map(find) {
        [r, g, b]
            .into_iter()
            .chain(find("a").filter(|&a| a > b))
            .for_each(|at| roles[at] = Role::Attribute);
    }
    if let (Some(row), Some(_)) = (find("row"), find("col").or(find("column"))) {
        roles[row] = Role::Symbol;
    }
    // R calls an index that it has read back `X`, beside any `x`.
    let is_doubled = roles.get(1..).is_some_and(|rest| rest.contains(&roles[0]));
    if is_doubled && columns[0].counts && matches!(roles[0], Role::Axis { .. }) {
        roles[0] = Role::Label;
    }
    // Text under the name of an axis or a symbol is a bad value, to be refused as one.
    for (role, _) in roles.iter_mut().zip(columns).filter(|(_, column)| column.is_text) {
        if *role == Role::Other {
            *role = Role::Label;
        }
    }
    let is_system = |family: &&str| ["", "degrees", "grid"].contains(family);
    let (systems, others): (Vec<&str>, Vec<&str>) =
        families(&roles).into_iter().partition(is_system);
    match (&systems[..], &others[..]) {
        ([], []) => without_axes(&roles),
        ([family], _) | ([], [family]) => beside_axes(columns, &roles, family),
        _ => None,
    }
}

fn places(roles: &[Role], keep: impl Fn(&Role) -> bool) -> Vec<usize> {
    (0..roles.len()).filter(|&at| keep(&roles[at])).collect()
}

/// The axes of one family, with any height.
fn beside_axes(columns: &[Column<'_>], roles: &[Role], wanted: &str) -> Option<Vec<usize>> {
    let mut taken =
        places(roles, |role| matches!(role, Role::Axis { family, .. } if family == wanted));
    let has_width = columns.iter().any(|column| column.name.eq_ignore_ascii_case("width"));
    if taken.len() == 2 && !has_width {
        let z = Role::Axis { axis: 2, family: String::new() };
        taken.extend(places(roles, |role| *role == Role::Height || *role == z));
    }
    if taken.len() > 3 {
        return None;
    }
    // The `w` of `x,y,w` may be a weight or a coordinate; that of `x,y,z,w` is the fourth axis.
    for at in places(roles, |role| *role == Role::Symbol) {
        if taken.len() == 3 && columns[at].name.eq_ignore_ascii_case("w") {
            taken.push(at);
        } else if !(columns[at].is_text || (at == 0 && columns[at].counts)) {
            return None;
        }
    }
    taken.sort_unstable();
    Some(taken)
}

/// All but labels and attributes.
fn without_axes(roles: &[Role]) -> Option<Vec<usize>> {
    let unlabelled = places(roles, |role| *role != Role::Label);
    let plain = places(roles, |role| !matches!(role, Role::Label | Role::Attribute));
    if unlabelled.is_empty() {
        Some((0..roles.len()).collect())
    } else if plain.len() < 2 || plain == unlabelled {
        // In `height,weight` and `r,g,b`, the attributes are the data.
        Some(unlabelled)
    } else {
        // A weight beside `a,b` is no coordinate; beside `age,height` it may be.
        plain
            .iter()
            .all(|&at| matches!(roles[at], Role::Symbol | Role::Axis { .. }))
            .then_some(plain)
    }
}
