// An adapter on a `&mut Range` advances the range.
//@ expect: rejected
//@ given: let ids = &mut (0..2);
//@ call: take_two(ids)

#[prhl::reverse_spec(pre = ids.start >= ids.end, post = ids.start >= ids.end)]
pub fn take_two(ids: &mut std::ops::Range<u32>) -> usize {
    ids.take(2).count()
}
