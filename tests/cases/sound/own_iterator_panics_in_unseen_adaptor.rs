//@ expect: unrefuted

struct Down(u8);

impl Iterator for Down {
    type Item = u8;

    fn next(&mut self) -> Option<u8> {
        self.0 = self.0.checked_sub(1)?;
        Some(1 / self.0)
    }

    fn count(self) -> usize {
        9
    }
}

#[prhl::reverse_spec(pre = false, post = true)]
pub fn f() -> Option<u8> {
    Down(1).peekable().next()
}
