// The model of the standard library: IP addresses. `numbers.rs` says how to read it.

#[derive(Clone, PartialEq, PartialOrd, Ord, Hash)]
struct Ipv4Addr { bits: u32 }

impl Ipv4Addr {
    const BITS: u32 = 32;
    const UNSPECIFIED: Ipv4Addr = Ipv4Addr { bits: 0 };
    const LOCALHOST: Ipv4Addr = Ipv4Addr { bits: 0x7f00_0001 };
    const BROADCAST: Ipv4Addr = Ipv4Addr { bits: 0xffff_ffff };
    fn new(a: u8, b: u8, c: u8, d: u8) -> Ipv4Addr { Ipv4Addr::from_octets([a, b, c, d]) }
    fn from_bits(bits: u32) -> Ipv4Addr { Ipv4Addr { bits } }
    fn from_octets(octets: [u8; 4]) -> Ipv4Addr { Ipv4Addr { bits: u32::from_be_bytes(octets) } }
    fn to_bits(self) -> u32 { self.bits }
    fn octets(&self) -> [u8; 4] { self.bits.to_be_bytes() }
    fn is_unspecified(&self) -> bool { self.bits == 0 }
    fn is_broadcast(&self) -> bool { self.bits == 0xffff_ffff }
    fn is_loopback(&self) -> bool { matches!(self.bits, 0x7f00_0000..=0x7fff_ffff) }
    fn is_private(&self) -> bool { matches!(self.bits, 0x0a00_0000..=0x0aff_ffff | 0xac10_0000..=0xac1f_ffff | 0xc0a8_0000..=0xc0a8_ffff) }
    fn is_link_local(&self) -> bool { matches!(self.bits, 0xa9fe_0000..=0xa9fe_ffff) }
    fn is_multicast(&self) -> bool { matches!(self.bits, 0xe000_0000..=0xefff_ffff) }
    fn is_documentation(&self) -> bool { matches!(self.bits, 0xc000_0200..=0xc000_02ff | 0xc633_6400..=0xc633_64ff | 0xcb00_7100..=0xcb00_71ff) }
    fn to_ipv6_compatible(&self) -> Ipv6Addr { Ipv6Addr { bits: self.bits as u128 } }
    fn to_ipv6_mapped(&self) -> Ipv6Addr { Ipv6Addr { bits: (self.bits + 0xffff_0000_0000) as u128 } }
}

#[derive(Clone, PartialEq, PartialOrd, Ord, Hash)]
struct Ipv6Addr { bits: u128 }

impl Ipv6Addr {
    const BITS: u32 = 128;
    const UNSPECIFIED: Ipv6Addr = Ipv6Addr { bits: 0 };
    const LOCALHOST: Ipv6Addr = Ipv6Addr { bits: 1 };
    fn new(a: u16, b: u16, c: u16, d: u16, e: u16, f: u16, g: u16, h: u16) -> Ipv6Addr { Ipv6Addr::from_segments([a, b, c, d, e, f, g, h]) }
    fn from_bits(bits: u128) -> Ipv6Addr { Ipv6Addr { bits } }
    fn from_octets(octets: [u8; 16]) -> Ipv6Addr { Ipv6Addr { bits: u128::from_be_bytes(octets) } }
    fn from_segments(segments: [u16; 8]) -> Ipv6Addr {
        let pair = |at: usize| segments[at] * 0x1_0000 + segments[at + 1];
        Ipv6Addr { bits: (((pair(0) * 0x1_0000_0000 + pair(2)) * 0x1_0000_0000 + pair(4)) * 0x1_0000_0000 + pair(6)) as u128 }
    }
    fn to_bits(self) -> u128 { self.bits }
    fn octets(&self) -> [u8; 16] { self.bits.to_be_bytes() }
    #[private] fn segment(&self, from_last: u32) -> u16 { (self.bits >> 16 * from_last) as u16 }
    fn segments(&self) -> [u16; 8] { [self.segment(7), self.segment(6), self.segment(5), self.segment(4), self.segment(3), self.segment(2), self.segment(1), self.segment(0)] }
    fn is_unspecified(&self) -> bool { self.bits == 0 }
    fn is_loopback(&self) -> bool { self.bits == 1 }
    fn is_multicast(&self) -> bool { self.segment(7) >= 0xff00 }
    fn is_unique_local(&self) -> bool { matches!(self.segment(7), 0xfc00..=0xfdff) }
    fn is_unicast_link_local(&self) -> bool { matches!(self.segment(7), 0xfe80..=0xfebf) }
    fn to_ipv4_mapped(&self) -> Option<Ipv4Addr> { (self.bits >> 32 == 0xffff).then_some(Ipv4Addr { bits: self.bits as u32 }) }
    fn to_ipv4(&self) -> Option<Ipv4Addr> { matches!(self.bits >> 32, 0 | 0xffff).then_some(Ipv4Addr { bits: self.bits as u32 }) }
    fn to_canonical(&self) -> IpAddr { self.to_ipv4_mapped().map_or(IpAddr::V6(*self), IpAddr::V4) }
}

#[derive(Clone, PartialEq, PartialOrd, Ord, Hash)]
enum IpAddr { V4(Ipv4Addr), V6(Ipv6Addr) }

impl IpAddr {
    fn is_ipv4(&self) -> bool { matches!(self, IpAddr::V4(_)) }
    fn is_ipv6(&self) -> bool { matches!(self, IpAddr::V6(_)) }
    fn is_unspecified(&self) -> bool { match self { IpAddr::V4(own) => own.is_unspecified(), IpAddr::V6(own) => own.is_unspecified() } }
    fn is_loopback(&self) -> bool { match self { IpAddr::V4(own) => own.is_loopback(), IpAddr::V6(own) => own.is_loopback() } }
    fn is_multicast(&self) -> bool { match self { IpAddr::V4(own) => own.is_multicast(), IpAddr::V6(own) => own.is_multicast() } }
    fn to_canonical(&self) -> IpAddr { match self { IpAddr::V4(_) => *self, IpAddr::V6(own) => own.to_canonical() } }
}

impl From<u32> for Ipv4Addr { fn from(bits: u32) -> Ipv4Addr { Ipv4Addr { bits } } }
impl From<Ipv4Addr> for u32 { fn from(address: Ipv4Addr) -> u32 { address.bits } }
impl From<[u8; 4]> for Ipv4Addr { fn from(octets: [u8; 4]) -> Ipv4Addr { Ipv4Addr::from_octets(octets) } }
impl From<u128> for Ipv6Addr { fn from(bits: u128) -> Ipv6Addr { Ipv6Addr { bits } } }
impl From<Ipv6Addr> for u128 { fn from(address: Ipv6Addr) -> u128 { address.bits } }
impl From<[u8; 16]> for Ipv6Addr { fn from(octets: [u8; 16]) -> Ipv6Addr { Ipv6Addr::from_octets(octets) } }
impl From<[u16; 8]> for Ipv6Addr { fn from(segments: [u16; 8]) -> Ipv6Addr { Ipv6Addr::from_segments(segments) } }
impl From<Ipv4Addr> for IpAddr { fn from(address: Ipv4Addr) -> IpAddr { IpAddr::V4(address) } }
impl From<Ipv6Addr> for IpAddr { fn from(address: Ipv6Addr) -> IpAddr { IpAddr::V6(address) } }
impl From<[u8; 4]> for IpAddr { fn from(octets: [u8; 4]) -> IpAddr { IpAddr::V4(Ipv4Addr::from_octets(octets)) } }
impl From<[u8; 16]> for IpAddr { fn from(octets: [u8; 16]) -> IpAddr { IpAddr::V6(Ipv6Addr::from_octets(octets)) } }
impl From<[u16; 8]> for IpAddr { fn from(segments: [u16; 8]) -> IpAddr { IpAddr::V6(Ipv6Addr::from_segments(segments)) } }
impl BitAnd for Ipv4Addr { type Output = Ipv4Addr; fn bitand(self, mask: Ipv4Addr) -> Ipv4Addr { Ipv4Addr { bits: self.bits & mask.bits } } }
impl BitAnd for Ipv6Addr { type Output = Ipv6Addr; fn bitand(self, mask: Ipv6Addr) -> Ipv6Addr { Ipv6Addr { bits: self.bits & mask.bits } } }
