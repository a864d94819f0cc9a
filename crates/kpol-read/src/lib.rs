//! Exact sets and points from the files that people keep them in.
//!
//! ```
//! use kpol_read::{Notice, Options, read_points};
//!
//! let file = "site;east;north\nmill;0,1;2\nford;1,5;-3\n";
//! let points = read_points(file.as_bytes(), &Options::new().columns(["east", "north"]))?;
//! assert_eq!(points.names, ["east", "north"]);
//! assert_eq!(points.values[0].to_string(), "1/10");
//! assert_eq!(points.notices, [Notice::DecimalCommas]);
//! # Ok::<(), kpol_read::Error>(())
//! ```
//!
//! [`read_set`] and [`read_points`] take delimited text such as CSV, and lists pasted from Python,
//! PARI or Mathematica. A set may also be an OEIS b-file, and points may be TSPLIB, OFF, XYZ or Qhull.
//! The format, the encoding, the delimiter and the decimal mark are found from the file. A file that
//! reads in two ways is refused, and what was assumed comes back as a [`Notice`].
//!
//! The default feature `system-gmp` links the GMP of the system. Without it, `rug` builds its own.

mod cell;
mod error;
mod file;
mod format;
mod notice;
mod options;
mod read;
mod table;

pub use error::{Error, ErrorKind, Reading};
pub use kpol_algebra::{Number, NumberError};
pub use notice::Notice;
pub use options::{Decimal, Delimiter, Options};
pub use read::{Data, read_points, read_points_file, read_set, read_set_file};

#[doc(hidden)]
pub use file::decode;
