//! Random systems, of every kind of relation and function.

use fastrand::Rng;

/// Shapes of relations. `X`, `Y` and `Z` are variables, `E` an expression, `K` a small integer, `M` a
/// small positive one, `N` a larger one, and `?` a comparison.
const RELATIONS: &[&str] = &[
    "E ? E",
    "E = E",
    "E + E ? K",
    "X ? Y",
    "X < Y <= Z",
    "K*X + K*Y + K*Z = K",
    "K*X + K*Y ? N",
    "X*Y*Z = N",
    "(X + K)*(M*Y + K) = N",
    "X*Y + K*X + K*Y = K*Z",
    "X^2 + Y^2 ? Z^2",
    "X^2 - Y^2 = N",
    "(M*X)^2 + K*X + N = Y^2",
    "X^2 + Y^2 + Z^2 = M*X*Y*Z",
    "X^3 + K*X ? Y^2 + K",
    "1/X + 1/Y + 1/Z ? 1/M",
    "M/X - M/Y = K/Z",
    "(X - Y)*(X + Z - K) = 0",
    "K*X + K*Y = K mod M",
    "K*X + Y = K (mod 12)",
    "X^2 + K*X = Y mod 8*M",
    "X^3 + N = 0 mod Y + K",
    "E != E mod M",
    "E % M = K",
    "mod(E, Y) = Z",
    "issquare(E)",
    "issquare(X^2 + N*Y)",
    "issquare(M*X^2 + K*Y*X + K)",
    "not issquare(E)",
    "ispower(E, M)",
    "isprime(E)",
    "!isprime(X)",
];
const EXPRESSIONS: &[&str] = &[
    "X",
    "X",
    "K",
    "K*X",
    "X*Y",
    "X^2",
    "X^3",
    "(E + E)",
    "(E - E)",
    "(E*E)",
    "(E/(X - K))",
    "(X/Y)",
    "abs(E)",
    "min(E, E)",
    "max(X, E, K)",
    "gcd(X, E)",
    "lcm(X, Y)",
    "floor(E/M)",
    "ceil(E)",
    "(E % M)",
    "(X mod Y)",
    "det([[X, Y], [E, M]])",
];
/// These need small integers.
const EXPLODING: &[&str] =
    &["M^X", "(-1)^X", "X^Y", "factorial(X)", "binomial(X, Y)", "binomial(X + M, M)"];

/// One to three relations. With `explodes` they may have powers, factorials and binomials of the
/// variables, which must then be small integers.
pub fn system_text(rng: &mut Rng, names: &[&str], explodes: bool) -> String {
    let relation = |rng: &mut Rng| {
        let shape = RELATIONS[rng.usize(..RELATIONS.len())];
        fill(rng, shape, names, explodes, 2)
    };
    let count = [1, 1, 2, 2, 3][rng.usize(..5)];
    (0..count).map(|_| relation(rng)).collect::<Vec<_>>().join(", ")
}

fn fill(rng: &mut Rng, shape: &str, names: &[&str], explodes: bool, depth: usize) -> String {
    let mut variables = names.to_vec();
    rng.shuffle(&mut variables);
    let mut part = |symbol: char| match symbol {
        'X' | 'Y' | 'Z' => variables[(symbol as usize - 'X' as usize) % names.len()].to_owned(),
        'K' => format!("({})", rng.i32(-6..=6)),
        'M' => rng.u32(1..=6).to_string(),
        'N' => format!("({})", [0, 1, 12, -36, 45, 360, 720, 5040][rng.usize(..8)]),
        '?' => ["=", "=", "=", "<", "<=", ">", ">=", " != "][rng.usize(..8)].to_owned(),
        'E' if depth == 0 => names[rng.usize(..names.len())].to_owned(),
        'E' => {
            let shapes = if explodes && rng.u8(..3) == 0 { EXPLODING } else { EXPRESSIONS };
            let shape = shapes[rng.usize(..shapes.len())];
            fill(rng, shape, names, explodes, depth - 1)
        }
        other => other.to_string(),
    };
    shape.chars().map(&mut part).collect()
}
