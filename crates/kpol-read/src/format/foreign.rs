//! Formats that are known and not read. Each is refused by name, with a way to convert it, so that
//! its counts and indices are never taken for coordinates.

use super::{Recognised, Request};
use crate::error::{Error, ErrorKind};
use crate::file::File;

const GDAL: &str = "convert it with `ogr2ogr out.geojson FILE`";
const MESHIO: &str = "convert it with `meshio convert FILE out.ply`";
const BABEL: &str = "convert it with `obabel FILE -O out.xyz`";
const PDAL: &str = "convert it with `pdal translate FILE out.csv`";
const UNPACK: &str = "unpack it, and name the file inside or pipe it to `-`";
const TO_CSV: &str = "save the table as CSV";
const ROWS: &str = "keep only the rows of coordinates";
const HOMOGENEOUS: &str =
    "keep only the rows of points, and pick their columns without the one of ones";

/// What gives a format away.
enum Sign {
    /// The first bytes.
    Magic(&'static [u8]),
    /// The start of one of the first lines.
    Line(&'static str),
    /// Its extension, if the content cannot tell.
    Extension(&'static str),
    Test(fn(&File<'_>) -> bool),
}
use Sign::{Extension, Line, Magic, Test};

/// A name, its signs, and a remedy.
const FOREIGN: &[(&str, &[Sign], &str)] = &[
    ("a LAS or LAZ file", &[Test(is_las), Extension("las"), Extension("laz")], PDAL),
    ("an E57 file", &[Magic(b"ASTM-E57")], PDAL),
    (
        "a shapefile",
        &[Magic(b"\0\0\x27\x0a"), Extension("shp"), Extension("shx"), Extension("dbf")],
        GDAL,
    ),
    ("an SQLite or GeoPackage file", &[Magic(b"SQLite format 3\0")], GDAL),
    ("a gzip file", &[Magic(b"\x1f\x8b")], UNPACK),
    (
        "a bzip2, xz or zstd file",
        &[Magic(b"BZh91AY"), Magic(b"\xfd7zXZ"), Magic(b"\x28\xb5\x2f\xfd")],
        UNPACK,
    ),
    ("an .xls or encrypted workbook", &[Magic(b"\xd0\xcf\x11\xe0")], "save it as .xlsx or CSV"),
    ("a Parquet or Arrow file", &[Magic(b"PAR1\x15"), Magic(b"ARROW1\0")], TO_CSV),
    (
        "an HDF5 or MATLAB file",
        &[Magic(b"\x89HDF"), Magic(b"MATLAB 5.0"), Magic(b"MATLAB 7.3")],
        TO_CSV,
    ),
    ("a PDF file", &[Magic(b"%PDF-")], TO_CSV),
    ("a glTF file", &[Magic(b"glTF\x02"), Extension("gltf")], "export it as PLY or OBJ"),
    (
        "a PCD file",
        &[Line("# .PCD v"), Line("FIELDS x y")],
        "convert it with `pcl_pcd2ply FILE out.ply`",
    ),
    ("a VTK file", &[Line("# vtk DataFile"), Line("<VTKFile")], MESHIO),
    ("a Gmsh or Medit mesh", &[Line("$MeshFormat"), Line("MeshVersionFormatted")], MESHIO),
    (
        "a list of a mesh's indices",
        &[Extension("ele"), Extension("edge"), Extension("face"), Extension("neigh")],
        "read the .node file of the same name",
    ),
    ("a PDB file", &[Test(is_pdb), Extension("pdb")], BABEL),
    (
        "a CIF file",
        &[Line("_atom_site"), Line("_cell_length_a"), Line("_entry.id"), Extension("cif")],
        BABEL,
    ),
    ("a MOL, SDF or MOL2 file", &[Test(is_mol), Line("@<TRIPOS>")], BABEL),
    ("a LAMMPS dump", &[Line("ITEM: TIMESTEP")], "write it with `dump xyz`"),
    ("a cdd or lrs file", &[Test(is_cdd)], HOMOGENEOUS),
    ("a TOPCOM file", &[Test(is_topcom), Extension("topcom")], HOMOGENEOUS),
    ("a polymake file", &[Line("_application polytope")], HOMOGENEOUS),
    ("a Matrix Market file", &[Line("%%MatrixMarket")], ROWS),
    (
        "an ESRI grid",
        &[Line("cellsize "), Line("CELLSIZE ")],
        "convert it with `gdal_translate FILE out.xyz`",
    ),
    ("a DXF file", &[Extension("dxf")], GDAL),
    ("a KML or GPX file", &[Line("<kml"), Line("<gpx"), Extension("kml"), Extension("gpx")], GDAL),
    (
        "an XML or HTML file",
        &[Line("<?xml"), Line("<!DOCTYPE"), Line("<!doctype"), Line("<html")],
        TO_CSV,
    ),
];

pub(super) fn refuse(file: &File<'_>, _: Request<'_>) -> Recognised {
    let shows = |sign: &Sign| match sign {
        Magic(bytes) => file.bytes.starts_with(bytes),
        Line(start) => file.opening().lines().any(|line| line.trim_start().starts_with(start)),
        Extension(extension) => file.has_extension(extension),
        Test(test) => test(file),
    };
    let (name, _, remedy) = FOREIGN.iter().find(|(_, signs, _)| signs.iter().any(shows))?;
    Some(Err(refusal(name, remedy)))
}

pub(super) fn refusal(name: &str, remedy: &str) -> Error {
    Error::new(ErrorKind::Unsupported, format!("this is {name}, which is not read; {remedy}"))
}

fn is_las(file: &File<'_>) -> bool {
    file.bytes.starts_with(b"LASF") && file.text().is_none()
}

/// Records have a name in the first six columns; an atom's are at least 54 long.
fn is_pdb(file: &File<'_>) -> bool {
    file.opening().lines().any(|line| match line.get(..6) {
        Some("ATOM  " | "HETATM" | "CRYST1") => line.len() >= 54,
        Some("HEADER" | "COMPND" | "REMARK") => {
            file.text().is_some_and(|text| text.contains("\nATOM  "))
        }
        _ => false,
    })
}

fn is_mol(file: &File<'_>) -> bool {
    let counts = file.opening().lines().nth(3).map(str::trim_end);
    counts.is_some_and(|line| line.ends_with(" V2000") || line.ends_with(" V3000"))
}

/// `begin`, and then the numbers of rows and columns and their type.
fn is_cdd(file: &File<'_>) -> bool {
    let lines = || file.opening().lines().map(str::trim).filter(|line| !line.is_empty());
    let is_size =
        |line: &str| ["integer", "rational", "real"].iter().any(|kind| line.ends_with(kind));
    lines().any(|line| ["V-representation", "H-representation"].contains(&line))
        || lines().zip(lines().skip(1)).any(|(line, next)| line == "begin" && is_size(next))
}

/// A list of rows that all begin or all end in 1. Then comes a list of symmetries, or it is a `.dat`.
fn is_topcom(file: &File<'_>) -> bool {
    let opens = file
        .lines()
        .and_then(|mut lines| lines.next())
        .is_some_and(|line| line.text.starts_with('['));
    let Some(text) = file.uncommented().filter(|_| opens) else { return false };
    let packed: String = text.split_whitespace().collect();
    let Some((points, rest)) = packed.strip_prefix("[[").and_then(|rest| rest.split_once("]]"))
    else {
        return false;
    };
    let rows = || points.split("],[");
    let is_homogeneous =
        rows().all(|row| row.ends_with(",1")) || rows().all(|row| row.starts_with("1,"));
    is_homogeneous && (rest.starts_with('[') || file.has_extension("dat"))
}
