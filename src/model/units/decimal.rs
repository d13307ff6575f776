//! Numbers as plain decimals.

/// Appends the shortest decimal that reads back as `value`, with no exponent and no negative zero.
pub fn push_decimal(out: &mut Vec<u8>, value: f64) {
    // Most results are rounded, and whole-number arithmetic spells those quickest. No two decimals
    // of up to 15 digits are the same `f64`, so one that reads back exactly is the shortest.
    const SCALE: u64 = 10_000_000;
    let size = value.abs();
    let scaled = (size * SCALE as f64 + 0.5) as u64;
    if size >= 1e8 || scaled as f64 / SCALE as f64 != size {
        return push_long(out, value);
    }
    if value < 0.0 {
        out.push(b'-');
    }
    let mut digits = itoa::Buffer::new();
    out.extend_from_slice(digits.format(scaled / SCALE).as_bytes());
    let fraction = (scaled % SCALE) as u32;
    if fraction > 0 {
        // The leading 1 keeps the zeros that follow the point.
        out.push(b'.');
        let padded = digits.format(SCALE as u32 + fraction).trim_end_matches('0');
        out.extend_from_slice(&padded.as_bytes()[1..]);
    }
}

fn push_long(out: &mut Vec<u8>, value: f64) {
    let mut buffer = ryu::Buffer::new();
    match buffer.format(value) {
        digits if digits.contains('e') => out.extend_from_slice(value.to_string().as_bytes()),
        digits => out.extend_from_slice(digits.strip_suffix(".0").unwrap_or(digits).as_bytes()),
    }
}
