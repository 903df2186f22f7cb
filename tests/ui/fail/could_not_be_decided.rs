use prhl::reverse_spec;

#[reverse_spec(pre = user == "root", post = result)]
fn is_admin(user: &str) -> bool {
    std::path::Path::new(user).is_dir()
}

#[reverse_spec(pre = n == 7, post = result == 14)]
fn twice(n: u32) -> u64 {
    let mut total = 0;
    for i in 0..n {
        prhl::invariant!(total == i);
        total += 2;
    }
    total
}

#[reverse_spec(pre = seed == 0, post = result == 0x5eed_cafe_f00d)]
fn scramble(seed: u64) -> u64 {
    let mut state = seed;
    for _ in 0..1_000_000 {
        state = (state ^ state >> 29).wrapping_mul(state | 1).rotate_left(17);
    }
    state
}

fn main() {}
