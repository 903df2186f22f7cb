//! A packet is accepted only if its tag is right and its sequence number has not been seen.

use prhl::reverse_spec;

const WIDTH: u64 = 64;

#[derive(Default)]
struct Window {
    newest: u64,
    /// Bit `n` is set if `newest - n` has been accepted.
    seen: u64,
}

/// Takes the same time wherever the tags differ.
#[reverse_spec(pre = a == b, post = result)]
fn tags_match(a: &[u8], b: &[u8]) -> bool {
    let mut difference = 0;
    for (x, y) in a.iter().zip(b) {
        difference |= x ^ y;
    }
    a.len() == b.len() && difference == 0
}

impl Window {
    #[reverse_spec(pre = tag == expected, post = result)]
    #[reverse_spec(
        pre = number > self.newest || (self.newest - number < WIDTH && self.seen >> (self.newest - number) & 1 == 0),
        post = result,
    )]
    fn accept(&mut self, number: u64, tag: &[u8], expected: &[u8]) -> bool {
        if !tags_match(tag, expected) {
            return false;
        }
        if number > self.newest {
            let ahead = number - self.newest;
            self.seen = if ahead < WIDTH {
                self.seen << ahead | 1
            } else {
                1
            };
            self.newest = number;
            return true;
        }
        let age = self.newest - number;
        if age >= WIDTH || self.seen & (1 << age) != 0 {
            return false;
        }
        self.seen |= 1 << age;
        true
    }
}

fn main() {
    let mut window = Window::default();
    for (number, tag) in [
        (5, b"good"),
        (3, b"good"),
        (3, b"good"),
        (6, b"evil"),
        (99, b"good"),
        (4, b"good"),
    ] {
        println!(
            "packet {number}: {}",
            if window.accept(number, tag, b"good") {
                "accepted"
            } else {
                "dropped"
            }
        );
    }
}
