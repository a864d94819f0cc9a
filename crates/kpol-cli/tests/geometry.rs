//! `kpol flats` and `kpol degeneracies` as a user meets them.

mod common;

use common::*;

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("p.csv", "name,X,Y\na,0,0\nb,2,0\nc,0,2\nd,2,2\ne,1,1\nf,2,0\ng,3,3\n")
        .write("cube.txt", fixture("geometry/cube.txt"));
    desk
}

#[test]
fn answers() {
    let lines = [
        "degeneracies p.csv --columns x,y --test collinear",
        "degeneracies p.csv:2,3 --test cocircular --format json",
        "degeneracies p.csv:x,y --test cocircular --format csv",
        "degeneracies p.csv:x,y --test collinear --at-least 4",
        "degeneracies p.csv:x,y --test collinear --at-least 5 --fail-if-found --first",
        "degeneracies cube.txt --test coplanar --count",
        "flats --curve 't, t^2=-2..2' --curve '(s, 1)={3}' --curve '0, u=1..2'",
        "flats --curve 't, t^2=-2..2' --curve 't, 1={3}' --curve '0, t=1..2' --signs --format csv",
        "flats --curve t=1..2 --curve t=1..2 --curve t=1..2 --count",
    ];
    let desk = desk();
    insta::assert_snapshot!(transcript(&lines, |line| desk.stdout(line)));
}

#[test]
fn refusals() {
    let desk = desk();
    desk.write("weights.tsp", "NAME: w\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_SECTION\n0 1\n")
        .write("empty", "")
        .write("w.csv", "x,y,w\n1,2,3\n")
        .write("short.off", "OFF\n3 0 0\n1 2 3\n");
    let lines = [
        "degeneracies cube.txt --test cocircular",
        "degeneracies w.csv --test collinear",
        "degeneracies weights.tsp --test collinear",
        "degeneracies empty --test collinear",
        "degeneracies short.off --test coplanar",
        "degeneracies cube.txt --test collinear --plot a.svg",
        "flats --curve t,t=1..2 --curve t,t,t=1..2",
        "flats --curve t,s=1..2 --curve t,t=1..2",
        "flats --curve t,t=1..2",
        "flats --curve t,t=1..2 --curve t,1=1..2 --signs",
    ];
    insta::assert_snapshot!(transcript(&lines, |line| desk.refusal(line)));
}

#[test]
fn a_check_fails_when_it_finds_a_group() {
    desk()
        .command("degeneracies cube.txt --test collinear --count --fail-if-found")
        .assert()
        .code(1)
        .stdout("49\n");
}

#[test]
fn pictures_show_each_group_and_keep_names_as_text() {
    let desk = desk();
    desk.write("<b>&.txt", "0 0\n2 0\n0 2\n2 2\n1 1\n3 3\n")
        .stdout("degeneracies '<b>&.txt' --test cocircular --plot a.svg");
    desk.stdout("flats --curve 't, t^2=-2..2' --curve 't, 1={3}' --curve '0, t=1..2' --plot b.svg");
    let [a, b] = ["a.svg", "b.svg"].map(|name| std::fs::read_to_string(desk.path(name)).unwrap());
    assert_eq!((a.matches("<line").count(), a.matches("<circle").count()), (1, 7));
    assert!(a.contains("&lt;b&gt;&amp;.txt") && !a.contains("<b>"));
    assert_eq!((b.matches("<polyline").count(), b.matches("<line").count()), (3, 2));
}
