// The only `TryFrom` impl settles a literal's type, so the literal gets no other suffix.
//@ expect: proved

#[derive(Debug)]
pub struct Port(u16);

impl TryFrom<u16> for Port {
    type Error = ();
    fn try_from(v: u16) -> Result<Port, ()> {
        Ok(Port(v))
    }
}

#[prhl::reverse_spec(pre = x == 1, post = result)]
pub fn f(x: u8) -> bool {
    let _p: Port = 8080.try_into().unwrap();
    x == 1
}
