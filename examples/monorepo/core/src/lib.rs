pub fn can_sell(stock: u32, wanted: u32) -> bool {
    stock >= wanted
}

#[test]
fn only_what_is_in_stock_is_sold() {
    assert!(can_sell(5, 2));
    assert!(!can_sell(2, 5));
}
