// The model of the standard library: times, and numbers that are not zero. `numbers.rs` says how to read it.
//
// `valid` brings any value into its type, and leaves those that are in it alone.

#[derive(Clone, Default, PartialEq, PartialOrd, Ord, Hash)]
struct Duration { nanos: u128 }

impl Duration {
    const ZERO: Duration = Duration { nanos: 0 };
    const MAX: Duration = Duration { nanos: 18446744073709551615_999_999_999 };
    #[private] fn valid(self) -> Duration { Duration { nanos: min(self.nanos, Duration::MAX.nanos) } }
    #[private] fn checked(nanos: Exact) -> Option<Duration> { (0 <= nanos && nanos <= Duration::MAX.nanos).then_some(Duration { nanos: nanos as u128 }) }
    fn new(secs: u64, nanos: u32) -> Duration { Duration::checked(secs * 1_000_000_000 + nanos).unwrap() }
    fn from_hours(hours: u64) -> Duration { Duration::from_secs(u64::strict(hours * 3600)) }
    fn from_mins(mins: u64) -> Duration { Duration::from_secs(u64::strict(mins * 60)) }
    fn from_secs(secs: u64) -> Duration { Duration::new(secs, 0) }
    fn from_millis(millis: u64) -> Duration { Duration { nanos: (millis * 1_000_000) as u128 } }
    fn from_micros(micros: u64) -> Duration { Duration { nanos: (micros * 1000) as u128 } }
    fn from_nanos(nanos: u64) -> Duration { Duration { nanos: nanos as u128 } }
    fn is_zero(&self) -> bool { self.nanos == 0 }
    fn as_secs(&self) -> u64 { min(self.nanos / 1_000_000_000, u64::MAX + 0) as u64 }
    fn as_millis(&self) -> u128 { (self.nanos / 1_000_000) as u128 }
    fn as_micros(&self) -> u128 { (self.nanos / 1000) as u128 }
    fn as_nanos(&self) -> u128 { self.nanos }
    fn subsec_nanos(&self) -> u32 { (self.nanos % 1_000_000_000) as u32 }
    fn checked_add(self, rhs: Duration) -> Option<Duration> { Duration::checked(self.nanos + rhs.nanos) }
    fn checked_sub(self, rhs: Duration) -> Option<Duration> { Duration::checked(self.nanos - rhs.nanos) }
    fn checked_mul(self, rhs: u32) -> Option<Duration> { Duration::checked(self.nanos * rhs) }
    fn saturating_add(self, rhs: Duration) -> Duration { self.checked_add(rhs).unwrap_or(Duration::MAX) }
    fn saturating_sub(self, rhs: Duration) -> Duration { self.checked_sub(rhs).unwrap_or(Duration::ZERO) }
    fn saturating_mul(self, rhs: u32) -> Duration { self.checked_mul(rhs).unwrap_or(Duration::MAX) }
    fn abs_diff(self, other: Duration) -> Duration { Duration { nanos: self.nanos.abs_diff(other.nanos) } }
}

impl Add for Duration { type Output = Duration; fn add(self, rhs: Duration) -> Duration { self.checked_add(rhs).unwrap() } }
impl Sub for Duration { type Output = Duration; fn sub(self, rhs: Duration) -> Duration { self.checked_sub(rhs).unwrap() } }

// Clocks round differently on each system, so only the order of two times is modelled.
#[derive(Clone, PartialEq, PartialOrd, Ord, Hash)]
struct Instant { rank: u128 }
#[derive(Clone, PartialEq, PartialOrd, Ord, Hash)]
struct SystemTime { rank: u128 }

impl Instant {
    fn now() -> Instant;
    fn elapsed(&self) -> Duration;
    fn duration_since(&self, earlier: Instant) -> Duration;
}

impl SystemTime {
    fn now() -> SystemTime;
    fn elapsed(&self) -> Result<Duration, Unknown>;
    fn duration_since(&self, earlier: SystemTime) -> Result<Duration, Unknown>;
}

#[derive(Clone, PartialEq, PartialOrd, Ord, Hash)]
struct NonZero<T> { n: T }

impl<T> NonZero<T> {
    #[private] fn valid(self) -> Self { if self.n == 0 { Self { n: 1 } } else { self } }
    fn new(n: T) -> Option<NonZero<T>> { (n != 0).then_some(NonZero { n }) }
    fn get(self) -> T { self.n }
}
