//! What a project gets when it depends on one of the libraries. Cargo resolves it, and builds nothing.

use std::path::Path;
use std::process::Command;

const LIBRARIES: [&str; 6] =
    ["kpol", "kpol-algebra", "kpol-decision", "kpol-incidence", "kpol-partition", "kpol-read"];

/// The version of each package in the lock file of a new project with one dependency.
fn resolve(dependency: &str) -> toml::Table {
    let project = tempfile::tempdir().unwrap();
    let manifest = format!(
        "[package]\nname = 'dependent'\nedition = '2024'\n[lib]\npath = 'lib.rs'\n[dependencies]\n{dependency}\n"
    );
    std::fs::write(project.path().join("Cargo.toml"), manifest).unwrap();
    let lock = |flags: &[&str]| {
        Command::new(env!("CARGO"))
            .current_dir(project.path())
            .arg("generate-lockfile")
            .args(flags)
            .output()
            .unwrap()
    };
    let output = Some(lock(&[]))
        .filter(|output| output.status.success())
        .unwrap_or_else(|| lock(&["--offline"]));
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let lock: toml::Table =
        std::fs::read_to_string(project.path().join("Cargo.lock")).unwrap().parse().unwrap();
    let entry = |package: &toml::Value| {
        (package["name"].as_str().unwrap().to_owned(), package["version"].clone())
    };
    lock["package"].as_array().unwrap().iter().map(entry).collect()
}

fn depend_on(library: &str, defaults: bool) -> toml::Table {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../crates").join(library);
    resolve(&format!("{library} = {{ path = {path:?}, default-features = {defaults} }}"))
}

#[test]
fn without_default_features_a_dependent_gets_the_newest_rug() {
    let newest = resolve("rug = '1'");
    LIBRARIES.iter().for_each(|library| {
        assert_eq!(depend_on(library, false)["rug"], newest["rug"], "{library}")
    });
}

#[test]
fn a_library_brings_the_system_gmp_and_nothing_of_the_command() {
    for library in LIBRARIES {
        let packages = depend_on(library, true);
        assert!(packages["gmp-mpfr-sys"].as_str().unwrap().starts_with("1.5."), "{library}");
        assert!(
            ["clap", "tracing-subscriber"].iter().all(|name| !packages.contains_key(*name)),
            "{library}"
        );
        // That one reads GeoJSON.
        assert_eq!(packages.contains_key("serde_json"), library == "kpol-read", "{library}");
    }
}
