// A slice takes up at most `isize::MAX` bytes.
//@ expect: proved

#[prhl::reverse_spec(pre = room >= 4 * words.len(), post = result)]
pub fn fits(room: usize, words: &[u32]) -> bool {
    room >= 4 * words.len()
}
