fn main() {
    print!("{}", traps::extra(5, 6));
}
