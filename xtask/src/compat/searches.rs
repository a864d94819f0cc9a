//! Searches that together reach every way in which a release cuts a search into units, in a module
//! for the release that first had them. Each takes a fraction of a second. One with `--first` has just
//! one zero, so that its answer is fixed.

mod a484761;
mod fdbec44;

use crate::release::Released;

/// The file of two columns that a search may give to `--points`.
pub(super) const ROWS: &str = "rows.txt";

/// The names of searches that the current build plans otherwise than a release did. It finishes the
/// release's shards, but one that it begins merges with them only if it is given one as `--plan`.
const PLANNED_ANEW: &[&str] = &["narrow, points", "narrow, congruence"];

/// All that a release can run.
pub(super) fn of(released: Released) -> impl Iterator<Item = &'static Search> {
    released.and_earlier().flat_map(|since| match since {
        Released::A484761 => a484761::SEARCHES,
        Released::Fdbec44 => fdbec44::SEARCHES,
    })
}

pub(super) struct Search {
    /// The algorithm, and after a comma what sets this search apart.
    pub(super) name: &'static str,
    equation: &'static str,
    /// Any further relations and the flags, with one space between each two and none inside.
    arguments: &'static str,
    /// Words of the release's `--explain` which show that the intended method is taken.
    pub(super) method: Option<&'static str>,
    /// The key of a line that the release's stored plan must have, for the same purpose.
    pub(super) stored_key: Option<&'static str>,
    pub(super) units: Units,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Units {
    /// Each shard has several, and so can be half done.
    Many,
    /// A count by divisors is cut so.
    OneForEachShard,
    /// The whole search is one, so half done means begun.
    One,
}

impl Search {
    pub(super) const fn new(
        name: &'static str,
        equation: &'static str,
        arguments: &'static str,
    ) -> Search {
        Search { name, equation, arguments, method: None, stored_key: None, units: Units::Many }
    }

    const fn by(self, method: &'static str) -> Search {
        Search { method: Some(method), ..self }
    }

    const fn storing(self, key: &'static str) -> Search {
        Search { stored_key: Some(key), ..self }
    }

    const fn coarse(self) -> Search {
        Search { units: Units::OneForEachShard, ..self }
    }

    const fn one_unit(self) -> Search {
        Search { units: Units::One, ..self }
    }

    pub(super) fn algorithm(&self) -> &'static str {
        self.name.split_once(',').map_or(self.name, |(algorithm, _)| algorithm)
    }

    pub(super) fn is_planned_anew(&self) -> bool {
        PLANNED_ANEW.contains(&self.name)
    }

    /// The one command line with which a release begins it and the current build carries on.
    pub(super) fn command<'a>(&self, checkpoint: &'a str) -> Vec<&'a str> {
        let mut args = vec!["solve", self.equation];
        args.extend(self.arguments.split(' '));
        // On one thread the units finish in a fixed order, and so a journal is always cut alike.
        args.extend(["--algorithm", self.algorithm(), "--threads=1", "--checkpoint", checkpoint]);
        // The default depends on what is free at the moment, and shards must agree.
        if !self.arguments.contains("--memory") {
            args.push("--memory=256M");
        }
        args
    }
}
