//! Prints the points of the file named on the command line, or of a small spreadsheet.

use kpol_read::{Error, Options, read_points, read_points_file};

fn main() -> Result<(), Error> {
    let points = match std::env::args_os().nth(1) {
        Some(path) => read_points_file(path, &Options::new())?,
        None => read_points(b"east;north\n0,1;2\n1,5;-3\n", &Options::new())?,
    };
    for notice in &points.notices {
        eprintln!("notice: {notice}");
    }
    for point in points.values.chunks(points.dimension()) {
        let named = points.names.iter().zip(point).map(|(name, value)| format!("{name} = {value}"));
        println!("{}", named.collect::<Vec<_>>().join(", "));
    }
    Ok(())
}
