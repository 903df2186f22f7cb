// `core::str` in a path is a module, and no emitted check takes it for the type.
//@ expect: proved

#[prhl::reverse_spec(pre = !raw.is_empty(), post = result)]
pub fn has_text(raw: &[u8], out: &mut String) -> bool {
    out.push_str(core::str::from_utf8(raw).expect("text"));
    !raw.is_empty()
}
