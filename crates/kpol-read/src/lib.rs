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
//! [`read_set`] and [`read_points`] take delimited text such as CSV, `.xlsx`, `.npy`, OEIS b-files, lists
//! pasted from Python, PARI or Mathematica, and the point formats TSPLIB, Qhull, OFF, XYZ, `.pts`, OBJ,
//! PLY, STL, `.node`, `.poly`, WKT and GeoJSON. Decimals are exact, and so are binary floats.
//! The format, the encoding, the delimiter and the decimal mark are found from the file. A file that
//! reads in two ways is refused, and what was assumed comes back as a [`Notice`].
//!
//! # GMP
//!
//! The default feature `system-gmp` links the GMP of the system, 6.2 or later, and for that holds `rug`
//! at 1.19. If you depend on a newer `rug` yourself, Cargo fails to select a version of `gmp-mpfr-sys`.
//! Then set `default-features = false` on each kpol crate: they take your `rug`, which by default
//! compiles its own GMP and needs `m4`.

mod binary;
mod cell;
mod comment;
mod error;
mod file;
mod format;
mod header;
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
