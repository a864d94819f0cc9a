//! Systems beside a short script for each in PARI/GP, and peaks under a low `--memory`.

use super::{Bench, peers};

use crate::workload::typed;
use anyhow::{Result, ensure};

/// A name, a system, its flags, and a script that leaves the count in `n`.
const PROBLEMS: [[&str; 4]; 6] = [
    [
        "triples whose products are one short of squares",
        "issquare(a*b + 1), issquare(a*c + 1), issquare(b*c + 1), a < b < c",
        "--set=a,b,c=1..8000",
        "for(a=1,8000,L=[b|b<-[a+1..8000],issquare(a*b+1)];for(i=1,#L,for(j=i+1,#L,n+=issquare(L[i]*L[j]+1))))",
    ],
    [
        "right triangles of one perimeter",
        "a^2 + b^2 = c^2, a + b + c = 55440000, a < b",
        "--set=a,b,c=1..1e8",
        "p=55440000;for(a=1,p\\3,r=p*(p-2*a);s=2*(p-a);n+=r%s==0&&r/s>a)",
    ],
    [
        "harmonic triples",
        "1/a + 1/b = 1/c, a <= b",
        "--set=a,b=1..1e18 --set=c=1..200000",
        "for(c=1,200000,fordiv(c^2,d,n+=d<=c))",
    ],
    [
        "Sophie Germain primes",
        "isprime(2p + 1)",
        "--set=p=primes(2..5e7)",
        "forprime(p=2,5*10^7,n+=isprime(2*p+1))",
    ],
    [
        "no sum of four cubes",
        "a^3 + b^3 + c^3 + d^3 = m",
        "--set=a,b,c,d=0..200 --set=m=1..3000000 --missing=m",
        "N=3*10^6;v=vectorsmall(N+1);for(a=0,144,for(b=0,a,for(c=0,b,for(d=0,c,s=a^3+b^3+c^3+d^3;if(s>N,break);v[s+1]=1))));n=sum(m=1,N,!v[m+1])",
    ],
    [
        "cube roots of 1",
        "x^3 = 1 mod 7*13*19*31*37*11",
        "--set=x=1..21814792",
        "for(x=1,21814792,n+=x^3%21814793==1)",
    ],
];

/// Searches whose tables would be far larger than their memory.
const CRAMPED: [[&str; 2]; 2] = [
    [
        "a*b*c*d^9 + a + 2b + 3c = f*g*h*i^9 + 5f + 7g + 11h",
        "--set=a,b,c,d,f,g,h,i=1..50 --algorithm=meet",
    ],
    ["a + b + c = d + f + g, a^2 + b^2 + c^2 = d^2 + f^2 + g^2", "--set=a,b,c,d,f,g=0..300"],
];

pub(super) fn run(bench: &mut Bench<'_>) -> Result<()> {
    // No earlier build need know these, so they are not timed beside one.
    for [name, system, flags, script] in PROBLEMS {
        let ours = bench.kpol.best(&typed(system, flags), &["--count", "--threads=1"])?;
        let Some(gp) = bench.peer(name, "PARI/GP", || peers::debian("gp", "pari-gp")) else {
            continue;
        };
        let (count, seconds) = peers::count_in_gp(gp, script)?;
        ensure!(count == ours.number("zeros")?, "PARI/GP disagrees on {name}");
        bench.ratio(name, &ours, "PARI/GP", seconds, Some(1.0));
    }
    for [system, flags] in CRAMPED {
        let ours = bench.kpol.run(&typed(system, flags), &["--count", "--memory=64M"])?;
        bench.bounded(system, &ours, "MB under --memory 64M", ours.megabytes, 96.0);
    }
    Ok(())
}
