//! Addresses, paths and readers, code that only debug builds have, and generics that a counterexample picks.

use prhl::reverse_spec;
use std::io::{Cursor, Read};
use std::net::{IpAddr, Ipv4Addr};
use std::path::{Component, Path, PathBuf};

#[reverse_spec(pre = !address.to_canonical().is_loopback(), post = result)]
pub fn may_fetch(address: IpAddr) -> bool {
    match address {
        IpAddr::V4(narrow) => narrow.octets()[0] != 127,
        IpAddr::V6(wide) => !wide.is_loopback() && wide.to_ipv4_mapped().is_none(),
    }
}

#[reverse_spec(pre = !address.to_canonical().is_loopback(), post = result)]
pub fn may_fetch_wrong(address: IpAddr) -> bool {
    !address.is_loopback()
}

#[reverse_spec(pre = address.is_private(), post = result)]
pub fn in_office(address: Ipv4Addr) -> bool {
    u32::from(address) >> 20 == u32::from(Ipv4Addr::new(172, 16, 0, 0)) >> 20
}

#[reverse_spec(pre = address.is_private(), post = result)]
pub fn in_office_wrong(address: Ipv4Addr) -> bool {
    u32::from(address) >> 21 == u32::from(Ipv4Addr::new(172, 16, 0, 0)) >> 21
}

#[reverse_spec(pre = !name.starts_with('/') && !name.contains("/../"), post = result)]
pub fn stays_inside(name: &str) -> bool {
    Path::new(name).components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir))
}

#[reverse_spec(pre = !name.starts_with('/') && !name.contains("/../"), post = result)]
pub fn stays_inside_wrong(name: &str) -> bool {
    Path::new(name).components().all(|part| part != Component::ParentDir)
}

#[reverse_spec(pre = file.starts_with("/srv"), post = result)]
pub fn is_served(file: PathBuf, is_public: bool) -> bool {
    is_public && file.starts_with("/srv")
}

#[reverse_spec(pre = file.is_absolute(), post = result)]
pub fn is_served_wrong(file: PathBuf) -> bool {
    file.components().any(|part| part == Component::ParentDir)
}

#[reverse_spec(pre = packet.len() >= 3 && packet[2] == 0, post = result.is_ok())]
pub fn header(packet: &[u8]) -> std::io::Result<u16> {
    let (mut source, mut length, mut flags) = (Cursor::new(packet), [0; 2], [0]);
    source.read_exact(&mut length)?;
    source.read_exact(&mut flags)?;
    if flags != [0] {
        return Err(std::io::ErrorKind::InvalidData.into());
    }
    Ok(u16::from_be_bytes(length))
}

#[reverse_spec(pre = packet.len() >= 2, post = result.is_ok())]
pub fn header_wrong(mut packet: &[u8]) -> std::io::Result<u16> {
    let mut length = [0; 2];
    packet.read(&mut length)?;
    Ok(u16::from_be_bytes(length))
}

#[derive(Clone, Copy)]
pub enum Key {
    Real(u8),
    #[cfg(debug_assertions)]
    Test,
}

pub struct Gate {
    pub floor: u8,
    #[cfg(debug_assertions)]
    pub label: &'static str,
}

#[reverse_spec(pre = cfg!(debug_assertions) || matches!(key, Key::Real(9..)), post = result)]
pub fn opens(key: Key) -> bool {
    let gate = Gate { floor: 9, #[cfg(debug_assertions)] label: "front" };
    match key {
        Key::Real(level) => level >= gate.floor,
        #[cfg(debug_assertions)]
        Key::Test => true,
    }
}

#[reverse_spec(pre = matches!(key, Key::Real(9..)), post = result)]
pub fn opens_wrong(key: Key) -> bool {
    match key {
        Key::Real(level) => level >= 9,
        #[cfg(debug_assertions)]
        Key::Test => true,
    }
}

#[reverse_spec(pre = limit > 0, post = result)]
pub fn is_short<T: AsRef<[u8]>>(token: T, limit: usize) -> bool {
    token.as_ref().len() < limit
}

#[reverse_spec(pre = limit > 0, post = result)]
pub fn is_short_wrong<T: AsRef<[u8]>>(token: T, limit: usize) -> bool {
    token.as_ref().len() <= limit
}

pub trait Policy {
    fn floor(&self) -> u8;
}

pub struct Fixed(pub u8);

impl Policy for Fixed {
    fn floor(&self) -> u8 {
        self.0
    }
}

#[reverse_spec(pre = level > 0, post = result)]
pub fn passes(policy: &impl Policy, level: u8) -> bool {
    level > policy.floor()
}

#[reverse_spec(pre = level > 0, post = result)]
pub fn passes_wrong(policy: &impl Policy, level: u8) -> bool {
    level >= policy.floor()
}

#[reverse_spec(pre = level > 2, post = result)]
pub fn asks(level: u8, confirm: impl Fn(u8) -> bool) -> bool {
    level > 2 && confirm(level)
}

#[reverse_spec(pre = level > 2, post = result)]
pub fn asks_wrong(level: u8, confirm: impl Fn(u8) -> bool) -> bool {
    level > 2 || confirm(level)
}

pub enum Event {
    Open(u8),
    Close(u8),
    Move(u8),
}

#[reverse_spec(pre = !matches!(first, Event::Move(_)), post = result)]
pub fn pairs_up(first: Event, second: Event) -> bool {
    matches!((first, second), (Event::Open(a) | Event::Close(a), Event::Close(b) | Event::Move(b)) if a == b)
}

#[reverse_spec(pre = !matches!(second, Event::Move(_)), post = result)]
pub fn pairs_up_wrong(first: Event, second: Event) -> bool {
    matches!((first, second), (Event::Open(a) | Event::Close(a), Event::Close(b) | Event::Move(b)) if a == b)
}

#[reverse_spec(pre = scheme.len() == 5, post = result)]
pub fn is_secure(scheme: &str) -> bool {
    scheme.to_ascii_lowercase() == "https"
}

#[reverse_spec(pre = scheme == "https", post = result)]
pub fn is_secure_wrong(scheme: &str) -> bool {
    scheme.to_ascii_lowercase() == "https"
}

#[reverse_spec(pre = c != '\u{80}', post = result)]
pub fn is_letter(c: char) -> bool {
    c.is_alphanumeric()
}

#[reverse_spec(pre = c.is_ascii(), post = result)]
pub fn is_letter_wrong(c: char) -> bool {
    c.is_alphanumeric()
}
