//! The commands that the README and the docs show give the output that they show.

mod common;

use common::*;
use std::process::Command;

/// Runs each `$` line of the `console` blocks in one scratch directory. In an output, a line `...`
/// stands for any lines, and `...` at the end of a line for its rest. Returns how many ran.
fn check(page: &str) -> usize {
    let (text, desk) = (std::fs::read_to_string(root().join(page)).unwrap(), Desk::new());
    let path = format!(
        "{}:{}",
        std::path::Path::new(KPOL).parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    let blocks = text.split("```console").skip(1).map(|block| block.split("```").next().unwrap());
    let examples: Vec<String> = blocks
        .flat_map(|block| block.split("\n$ ").skip(1))
        .map(|example| example.replace("\\\n", ""))
        .collect();
    for example in &examples {
        let (line, shown) = example.split_once('\n').unwrap_or((example, ""));
        // A poor plan must fail, and not hang.
        let mut shell = Command::new("timeout");
        shell.args(["120", "sh"]);
        shell.current_dir(desk.path(".")).env("PATH", &path);
        let output =
            shell.args(["-c", &line.replace("cargo run --release --", "kpol")]).output().unwrap();
        assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
        let printed = String::from_utf8(output.stdout).unwrap();
        let [shown, lines] = [shown, &printed].map(|text| text.lines().collect::<Vec<_>>());
        assert!(fits(&shown, &lines), "{line} printed\n{printed}");
    }
    examples.len()
}

fn fits(shown: &[&str], printed: &[&str]) -> bool {
    match (shown, printed) {
        (["...", rest @ ..], _) => {
            (0..=printed.len()).any(|skipped| fits(rest, &printed[skipped..]))
        }
        ([first, rest @ ..], [line, more @ ..]) => {
            first.strip_suffix("...").map_or(first == line, |start| line.starts_with(start))
                && fits(rest, more)
        }
        _ => shown.is_empty() && printed.is_empty(),
    }
}

#[test]
fn the_readme() {
    assert!(check("README.md") >= 1);
}

#[test]
fn the_guide() {
    assert!(check("docs/guide.md") >= 20);
}
