// A closure captures what a field pointed to when the closure was made.
//@ expect: rejected
//@ given: let mut this = Reader { data: &[7, 0] };
//@ call: this.tag_is_seven()

pub struct Reader<'a> {
    pub data: &'a [u8],
}

impl Reader<'_> {
    #[prhl::reverse_spec(pre = self.data[1] == 7, post = result)]
    pub fn tag_is_seven(&mut self) -> bool {
        let at = |i: usize| self.data[i];
        self.data = &self.data[1..];
        at(0) == 7
    }
}
