//! The four kinds of degeneracy.

use super::Error;
use std::fmt;
use std::str::FromStr;

/// Which subsets are degenerate. It prints and parses as its name in lower case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Test {
    /// Three points on a line, in any dimension.
    Collinear,
    /// Four points of the plane on a circle or a line.
    Cocircular,
    /// Four points of space on a plane.
    Coplanar,
    /// Five points of space on a sphere or a plane.
    Cospherical,
}

impl Test {
    /// The number of points in a degenerate tuple.
    pub fn size(self) -> usize {
        match self {
            Test::Collinear => 3,
            Test::Cocircular | Test::Coplanar => 4,
            Test::Cospherical => 5,
        }
    }

    /// Whether it is about circles or spheres, which are flat only once the points are lifted.
    pub(super) fn lifts(self) -> bool {
        matches!(self, Test::Cocircular | Test::Cospherical)
    }

    pub(super) fn check_dimension(self, found: usize) -> Result<(), Error> {
        let expected = self.size() - 1 - usize::from(self.lifts());
        if self == Test::Collinear || found == expected {
            Ok(())
        } else {
            Err(Error::WrongDimension { expected, found })
        }
    }
}

impl fmt::Display for Test {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

impl FromStr for Test {
    type Err = Error;

    fn from_str(name: &str) -> Result<Test, Error> {
        let all = [Test::Collinear, Test::Cocircular, Test::Coplanar, Test::Cospherical];
        let found = all.into_iter().find(|test| test.to_string() == name);
        found.ok_or_else(|| Error::UnknownTest(name.to_owned()))
    }
}
