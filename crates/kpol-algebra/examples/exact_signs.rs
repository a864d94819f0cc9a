//! Rump's polynomial, on which doubles get no digit right, and the real roots of a quintic.

use kpol_algebra::{FilteredPolynomial, Polynomial, real_roots};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let text = "333.75 b^6 + a^2 (11 a^2 b^2 - b^6 - 121 b^4 - 2) + 5.5 b^8";
    let rump = Polynomial::parse(text, &["a", "b"])?;
    let (a, b) = (77_617.0f64, 33_096.0f64);
    let inner = 11.0 * (a * b).powi(2) - b.powi(6) - 121.0 * b.powi(4) - 2.0;
    println!("in doubles: {:e}", 333.75 * b.powi(6) + a * a * inner + 5.5 * b.powi(8));
    let point = [77_617.into(), 33_096.into()];
    println!("exactly: {}", rump.evaluate(&point)?);
    println!("filtered sign: {}", FilteredPolynomial::new(&rump).sign_at(&point)?);

    for root in real_roots(&Polynomial::parse("x^5 - 4x + 2", &["x"])?)? {
        println!("x^5 - 4x + 2 has a root between {} and {}", root.lower, root.upper);
    }
    Ok(())
}
