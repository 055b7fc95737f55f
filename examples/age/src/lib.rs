//! Ticket prices. Every line is covered, yet the tests miss both age boundaries.

pub fn is_adult(age: u32) -> bool {
    age >= 18
}

pub fn price(age: u32, base: u32) -> u32 {
    if !is_adult(age) || age >= 65 {
        return base / 2;
    }
    base
}

#[cfg(test)]
mod tests {
    use super::price;

    #[test]
    fn children_and_seniors_pay_half() {
        assert_eq!([price(5, 10), price(40, 10), price(80, 10)], [5, 10, 5]);
    }
}
