//! `narrow` beside the same loops in C, and its long values beside PARI/GP.

use super::{Bench, peers};
use crate::process::{ROUNDS, measure, scratch};
use crate::workload::typed;
use anyhow::{Result, ensure};
use std::path::PathBuf;
use std::process::Command;

/// A system, its flags, and C that leaves the count in `n`.
const LOOPS: [[&str; 3]; 6] = [
    [
        "(a*b + c^2) % (b + c) = a % 7",
        "--set=a,b,c=1..600",
        "for (unsigned a = 1; a <= 600; a++) for (unsigned b = 1; b <= 600; b++) for (unsigned c = 1; c <= 600; c++)
             n += (a * b + c * c) % (b + c) == a % 7;",
    ],
    [
        "a^2 + a*b + 2b^2 + c = d^2, c <= 3",
        "--set=a,b=1..7000 --set=c=1..3 --set=d=1..1e9 --algorithm=narrow",
        "for (long a = 1; a <= 7000; a++) for (long b = 1; b <= 7000; b++) for (long c = 1; c <= 3; c++) {
             long v = a * a + a * b + 2 * b * b + c, r = sqrt(v);
             n += r * r == v;
         }",
    ],
    [
        "a*b*c + a + b <= 2*10^10, a <= b <= c",
        "--set=a,b,c=1..1e11",
        "long N = 20000000000;
         for (long a = 1; a * a * a + 2 * a <= N; a++) for (long b = a; a * b * b + a + b <= N; b++)
             n += (N - a - b) / (a * b) - b + 1;",
    ],
    [
        "2/a + 1/b = 1/c",
        "--set=a,b=1..1e15 --set=c=1..1000000 --where=(a+b)%3=0",
        "long M = 1000000; int *least = calloc(M + 1, sizeof *least); static long d[1 << 16];
         for (long p = 2; p <= M; p++) if (!least[p]) for (long m = p; m <= M; m += p) if (!least[m]) least[m] = p;
         for (long c = 1; c <= M; c++) {
             int k = 1; d[0] = 1;
             for (long r = c, p = 2; p > 1; p = r > 1 ? least[r] : 1) {
                 int e = p == 2, before = k;
                 while (r % p == 0) r /= p, e += 2;
                 for (int i = 0; i < e * before; i++) d[k++] = d[i] * p;
             }
             while (k--) n += (d[k] + 2 * c * c / d[k]) % 3 == 0;
         }",
    ],
    [
        "isprime(a*b + 1), gcd(a, b) = 1",
        "--set=a,b=1..4000",
        "long M = 16000001; char *out = calloc(M + 1, 1);
         for (long p = 2; p * p <= M; p++) if (!out[p]) for (long m = p * p; m <= M; m += p) out[m] = 1;
         for (unsigned a = 1; a <= 4000; a++) for (unsigned b = 1; b <= 4000; b++) if (!out[a * b + 1]) {
             unsigned g = a, h = b, t;
             while (h) t = g % h, g = h, h = t;
             n += g == 1;
         }",
    ],
    [
        "3^a % a = 5",
        "--set=a=1..3000000",
        "for (unsigned long a = 1; a <= 3000000; a++) {
             unsigned long r = 1 % a, x = 3;
             for (unsigned long e = a; e; e /= 2, x = x * x % a) if (e % 2) r = r * x % a;
             n += r == 5;
         }",
    ],
];

/// A system, its flags, and a script of PARI/GP that leaves the count in `n`.
const LONG_VALUES: [[&str; 3]; 2] = [
    [
        "p! + q! = p^q",
        "--set=p,q=1..1500",
        "F=vector(1500,i,i!);for(p=1,1500,for(q=1,1500,n+=F[p]+F[q]==p^q))",
    ],
    [
        "issquare(x!*y! - x! - y!)",
        "--set=x,y=0..700",
        "F=vector(701,i,(i-1)!);for(x=1,701,for(y=1,701,n+=issquare(F[x]*F[y]-F[x]-F[y])))",
    ],
];

pub(super) fn run(bench: &mut Bench<'_>) -> Result<()> {
    // No earlier build would end in good time, so they are not timed beside one.
    for [system, flags, body] in LOOPS {
        let args = typed(system, &format!("{flags} --count"));
        let [one, two] =
            ["--threads=1", "--threads=2"].map(|threads| bench.kpol.best(&args, &[threads]));
        let (one, two) = (one?, two?);
        bench.ratio(&format!("{system}, 2 threads"), &two, "1 thread", one.seconds, Some(1.8));
        let Some(program) =
            bench.peer(system, "C", || compiled(&format!("{body} printf(\"%ld\\n\", n);")))
        else {
            continue;
        };
        let (printed, seconds) = best_of(|| Command::new(&program))?;
        ensure!(
            printed.trim().parse::<u64>().ok() == one.answer["zeros"].as_u64(),
            "C disagrees on {system}"
        );
        bench.ratio(system, &one, "the same loops in C", seconds, Some(0.25));
    }
    for [system, flags, script] in LONG_VALUES {
        let ours = bench.kpol.best(&typed(system, flags), &["--count", "--threads=1"])?;
        let Some(gp) = bench.peer(system, "PARI/GP", || peers::debian("gp", "pari-gp")) else {
            continue;
        };
        let (count, seconds) = peers::count_in_gp(gp, script)?;
        ensure!(count == ours.number("zeros")?, "PARI/GP disagrees on {system}");
        bench.ratio(system, &ours, "PARI/GP", seconds, Some(10.0));
    }
    listing(bench)
}

fn listing(bench: &mut Bench<'_>) -> Result<()> {
    const JOB: &str = "ten million zeros to a file";
    let body = r#"for (long a = 1; a <= 4000; a++) for (long b = 1; b <= 2500; b++) printf("a=%ld b=%ld c=%ld\n", a, b, a + b);"#;
    let Some(program) = bench.peer(JOB, "C", || compiled(body)) else { return Ok(()) };
    let file = scratch("bench")?.join("zeros.txt");
    let to_file = |program: &PathBuf, args: &[String]| {
        let mut shell = Command::new("sh");
        shell.args(["-c", r#"exec "$@" > "$0""#]).arg(&file).arg(program).args(args);
        shell
    };
    let args = typed(
        "a + b = c",
        "--set=a=1..4000 --set=b=1..2500 --set=c=1..6500 --unsorted --threads=1",
    );
    let (_, ours) = best_of(|| to_file(&bench.kpol.path, &args))?;
    let (_, theirs) = best_of(|| to_file(&program, &[]))?;
    std::fs::remove_file(&file)?;
    bench.figure(JOB, "time against C with printf", ours / theirs, 3.0);
    Ok(())
}

fn compiled(body: &str) -> Result<PathBuf> {
    let (source, program) = (scratch("bench")?.join("loop.c"), scratch("bench")?.join("loop"));
    let headers = ["math", "stdio", "stdlib"].map(|name| format!("#include <{name}.h>\n")).concat();
    std::fs::write(&source, format!("{headers}int main(void) {{ long n = 0; {body} }}\n"))?;
    measure(Command::new("cc").arg("-O2").arg(&source).arg("-o").arg(&program).arg("-lm"))?
        .succeeded()?;
    Ok(program)
}

/// What a command prints, and its least seconds in a few runs.
fn best_of(command: impl Fn() -> Command) -> Result<(String, f64)> {
    let (mut printed, mut least) = (String::new(), f64::INFINITY);
    for _ in 0..ROUNDS {
        let finished = measure(&mut command())?.succeeded()?;
        (printed, least) = (finished.stdout, least.min(finished.seconds));
    }
    Ok((printed, least))
}
