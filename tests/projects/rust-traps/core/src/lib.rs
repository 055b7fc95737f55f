//! Places where a switch could change what the code means.
#![no_std]
#![forbid(unsafe_code)]

pub const WIDTH: usize = 2;

pub const fn doubled(n: usize) -> usize {
    n + n
}

pub fn promoted() -> &'static u8 {
    &1
}

pub fn scaler(by: u32) -> impl Fn(u32) -> u32 {
    move |n| n * by
}

pub fn gap(a: *const u8, b: usize) -> usize {
    a as usize % b
}

pub fn either(a: core::time::Duration, n: u32) -> core::time::Duration {
    a / n
}

#[allow(clippy::needless_late_init)] // The late assignment is the trap.
pub fn assigned(on: bool) -> u8 {
    let value;
    if on {
        value = u8::MAX;
    } else {
        return u8::MIN;
    }
    value
}

pub fn spin(mut n: u64) -> u64 {
    while n.is_power_of_two() {
        n ^= n;
    }
    n
}

/// ```
/// assert_eq!(traps::only_in_docs(5, 3), 2);
/// ```
pub fn only_in_docs(a: u8, b: u8) -> u8 {
    a - b
}

#[cfg(windows)]
pub fn elsewhere(a: u8) -> u8 {
    a << 4
}

#[cfg(feature = "extra")]
pub fn extra(a: u8, b: u8) -> u8 {
    a | b
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn traps() {
        assert_eq!([0u8; doubled(WIDTH)].len(), 4);
        assert_eq!((*promoted(), scaler(3)(2), spin(4)), (1, 6, 0));
        assert_eq!((assigned(true), assigned(false)), (255, 0));
        assert_eq!(either(core::time::Duration::from_secs(4), 2).as_secs(), 2);
    }
}
