// Truncated Taylor series: f, f′, f″/2, f‴/6. The twin of `src/basis/jet.rs`.

alias Jet = vec4f;

const ONE = Jet(1.0, 0.0, 0.0, 0.0);
const HALF_PI = 1.5707963267948966;

fn variable(s: f32) -> Jet {
    return Jet(s, 1.0, 0.0, 0.0);
}

fn times(a: Jet, b: Jet) -> Jet {
    return a.x * b + a.y * Jet(0.0, b.xyz) + a.z * Jet(0.0, 0.0, b.xy) + a.w * Jet(0.0, 0.0, 0.0, b.x);
}

fn squared(a: Jet) -> Jet {
    return times(a, a);
}

fn cubed(a: Jet) -> Jet {
    return times(a, squared(a));
}

// The last term is unknown, and left at zero.
fn derivative(a: Jet) -> Jet {
    return Jet(a.y, 2.0 * a.z, 3.0 * a.w, 0.0);
}

fn integral(a: Jet, value: f32) -> Jet {
    return Jet(value, a.x, a.y / 2.0, a.z / 3.0);
}

// Sine and cosine for |x| ≤ π/4, where these Taylor polynomials are within 2e-9.
// WGSL promises its own `sin` and `cos` only to 4.9e-4.
fn small_turn(x: f32) -> vec2f {
    let q = x * x;
    let sine = x + x * q * (-1.0 / 6.0 + q * (1.0 / 120.0 + q * (-1.0 / 5040.0 + q * (1.0 / 362880.0))));
    let bend = 1.0 / 24.0 + q * (-1.0 / 720.0 + q * (1.0 / 40320.0 + q * (-1.0 / 3628800.0)));
    return vec2f(sine, 1.0 + q * (-0.5 + q * bend));
}

struct Turn {
    sine: Jet,
    cosine: Jet,
}

// Sine and cosine of πs/2, exact at both ends of a span.
fn quarter_turn(s: f32) -> Turn {
    let near = small_turn(HALF_PI * min(s, 1.0 - s));
    let at = select(near, near.yx, s > 0.5);
    let terms = Jet(1.0, HALF_PI, -HALF_PI * HALF_PI / 2.0, -HALF_PI * HALF_PI * HALF_PI / 6.0);
    return Turn(terms * at.xyxy, terms * Jet(at.y, -at.x, at.y, -at.x));
}
