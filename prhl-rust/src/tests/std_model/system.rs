//! IP addresses, paths and readers.

use super::Way;
use super::sample::{Leaves, Sample, words};
use crate::lower::Val;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};
use std::path::Path;

/// The addresses on both sides of each of these.
fn around(edges: &[u128]) -> impl Iterator<Item = u128> {
    edges.iter().flat_map(|&edge| [edge.wrapping_sub(1), edge])
}

impl Sample for Ipv4Addr {
    fn describe(&self, value: &Val, leaves: &mut Leaves) {
        self.to_bits().describe(value.field(0), leaves);
    }

    fn values(_: bool) -> Vec<Ipv4Addr> {
        let edges = [
            0,
            1,
            0x0a00_0000,
            0x0b00_0000,
            0x7f00_0000,
            0x7f00_0002,
            0x8000_0000,
            0xa9fe_0000,
            0xa9ff_0000,
            0xac10_0000,
            0xac20_0000,
            0xc000_0200,
            0xc000_0300,
            0xc0a8_0000,
            0xc0a9_0000,
            0xc633_6400,
            0xc633_6500,
            0xcb00_7100,
            0xcb00_7200,
            0xe000_0000,
            0xf000_0000,
        ];
        around(&edges)
            .map(|bits| Ipv4Addr::from_bits(bits as u32))
            .collect()
    }
}

impl Sample for Ipv6Addr {
    fn describe(&self, value: &Val, leaves: &mut Leaves) {
        self.to_bits().describe(value.field(0), leaves);
    }

    fn values(_: bool) -> Vec<Ipv6Addr> {
        let edges = [
            0,
            2,
            1 << 32,
            0xffff << 32,
            1 << 48,
            0xfc00 << 112,
            0xfe00 << 112,
            0xfe80 << 112,
            0xfec0 << 112,
            0xff00 << 112,
            0x0102_0304_0506_0708_090a_0b0c_0d0e_0f10,
        ];
        around(&edges).map(Ipv6Addr::from_bits).collect()
    }
}

impl Sample for IpAddr {
    fn describe(&self, value: &Val, leaves: &mut Leaves) {
        usize::from(self.is_ipv6()).describe(value.field(0), leaves);
        match self {
            IpAddr::V4(own) => own.describe(value.variant(0).field(0), leaves),
            IpAddr::V6(own) => own.describe(value.variant(1).field(0), leaves),
        }
    }

    fn values(_: bool) -> Vec<IpAddr> {
        let narrow = Ipv4Addr::values(false).into_iter().map(IpAddr::V4);
        narrow
            .chain(Ipv6Addr::values(false).into_iter().map(IpAddr::V6))
            .collect()
    }
}

impl Sample for &Path {
    fn describe(&self, value: &Val, leaves: &mut Leaves) {
        self.as_os_str()
            .as_encoded_bytes()
            .describe(value.field(0), leaves);
    }

    fn values(_: bool) -> Vec<Self> {
        let all = words(&['/', '.', 'a'], 5).into_iter();
        all.map(|word| Path::new(&*String::from_iter(word).leak()))
            .collect()
    }
}

tests! {
    addresses [interpreted] |way| {
        compare!(way, Ipv4Addr: to_bits octets is_unspecified is_broadcast is_loopback is_private is_link_local is_multicast is_documentation to_ipv6_compatible to_ipv6_mapped);
        compare!(way, Ipv6Addr: to_bits octets is_unspecified is_loopback is_multicast is_unique_local is_unicast_link_local to_ipv4 to_ipv4_mapped to_canonical);
        compare!(way, IpAddr: is_ipv4 is_ipv6 is_unspecified is_loopback is_multicast to_canonical);
        compare!(way, |a: IpAddr, b: IpAddr| a < b, a == b);
        compare!(way, |a: Ipv4Addr, b: ()| std::ops::BitAnd::bitand(a, std::net::Ipv4Addr::new(255, 1, 2, 3)), std::net::Ipv4Addr::from_bits(u32::from(a)), std::net::Ipv4Addr::from(7),
            std::net::Ipv4Addr::from_octets(a.octets()), std::net::IpAddr::from([127, 0, 0, 1]), std::net::IpAddr::from(a), std::net::Ipv4Addr::BITS,
            ((std::net::Ipv4Addr::UNSPECIFIED, std::net::Ipv4Addr::LOCALHOST), std::net::Ipv4Addr::BROADCAST));
        compare!(way, |a: Ipv6Addr, b: ()| a & std::net::Ipv6Addr::new(0xff00, 2, 3, 4, 5, 6, 7, 8), std::net::Ipv6Addr::from(u128::from(a)), std::net::Ipv6Addr::from(a.octets()),
            std::net::Ipv6Addr::from_segments(a.segments()), std::net::IpAddr::from(a.segments()), a.segments()[1], (std::net::Ipv6Addr::UNSPECIFIED, std::net::Ipv6Addr::LOCALHOST));
    }
    paths [#[cfg(unix)] interpreted] |way| {
        type Name = &'static Path;
        compare!(way, Name: has_root is_absolute is_relative to_str);
        compare!(way, |a: Name, b: ()| a.components().map(|part| match part {
                std::path::Component::RootDir => 0, std::path::Component::CurDir => 1, std::path::Component::ParentDir => 2, std::path::Component::Normal(_) => 3, _ => 4,
            }).collect::<Vec<u8>>(),
            (a.starts_with("/a"), a.starts_with("./a/")), (a.starts_with(""), std::path::Path::new("a/../a").starts_with(a)), a.to_path_buf().as_path().has_root(),
            std::path::PathBuf::from("/").has_root() && std::path::PathBuf::new().is_relative());
    }
    readers [interpreted] |way| {
        compare!(way, |a: &'static [u8], b: usize|
            { let (mut rest, mut buffer) = (a, [7; 2]); (std::io::Read::read(&mut rest, &mut buffer).ok(), (rest, buffer)) },
            { let (mut rest, mut buffer) = (a, [7; 2]); (std::io::Read::read_exact(&mut &mut rest, &mut buffer[..a.len().min(2)]).is_ok(), (rest, buffer)) },
            { let (mut cursor, mut buffer) = (std::io::Cursor::new(a), [7; 2]); cursor.set_position(b as u64); (std::io::Read::read(&mut cursor, &mut buffer).ok(), (cursor.position(), buffer)) },
            { let (mut cursor, mut buffer) = (std::io::Cursor::new(a.to_vec()), [7; 1]); cursor.get_mut().push(1);
                ((std::io::Read::read_exact(&mut cursor, &mut buffer).is_ok(), buffer), ((cursor.position(), cursor.get_ref().len()), cursor.into_inner())) });
    }
}
