// The model of the standard library: times, and numbers in wrappers. `numbers.rs` says how to read it.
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
    fn subsec_millis(&self) -> u32 { (self.subsec_nanos() / 1_000_000) as u32 }
    fn subsec_micros(&self) -> u32 { (self.subsec_nanos() / 1000) as u32 }
    fn checked_div(self, rhs: u32) -> Option<Duration> { if rhs == 0 { None } else { Duration::checked(self.nanos / rhs) } }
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
impl Mul<u32> for Duration { type Output = Duration; fn mul(self, rhs: u32) -> Duration { self.checked_mul(rhs).unwrap() } }
impl Div<u32> for Duration { type Output = Duration; fn div(self, rhs: u32) -> Duration { self.checked_div(rhs).unwrap() } }
impl AddAssign for Duration { fn add_assign(&mut self, rhs: Duration) { *self = self.checked_add(rhs).unwrap() } }
impl SubAssign for Duration { fn sub_assign(&mut self, rhs: Duration) { *self = self.checked_sub(rhs).unwrap() } }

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
    fn new_unchecked(n: T) -> NonZero<T> { NonZero::new(n).unwrap() }
    fn get(self) -> T { self.n }
}

#[derive(Clone, Default, PartialEq, PartialOrd, Ord, Hash)]
struct Wrapping<T>(pub T);

impl<T> Add for Wrapping<T> { type Output = Self; fn add(self, rhs: Self) -> Self { Wrapping(self.0.wrapping_add(rhs.0)) } }
impl<T> Sub for Wrapping<T> { type Output = Self; fn sub(self, rhs: Self) -> Self { Wrapping(self.0.wrapping_sub(rhs.0)) } }
impl<T> Mul for Wrapping<T> { type Output = Self; fn mul(self, rhs: Self) -> Self { Wrapping(self.0.wrapping_mul(rhs.0)) } }
impl<T> Div for Wrapping<T> { type Output = Self; fn div(self, rhs: Self) -> Self { Wrapping(self.0.wrapping_div(rhs.0)) } }
impl<T> AddAssign for Wrapping<T> { fn add_assign(&mut self, rhs: Self) { self.0 = self.0.wrapping_add(rhs.0) } }
impl<T> SubAssign for Wrapping<T> { fn sub_assign(&mut self, rhs: Self) { self.0 = self.0.wrapping_sub(rhs.0) } }
impl<T> MulAssign for Wrapping<T> { fn mul_assign(&mut self, rhs: Self) { self.0 = self.0.wrapping_mul(rhs.0) } }

#[derive(Clone, Default, PartialEq, PartialOrd, Ord, Hash)]
struct Saturating<T>(pub T);

impl<T> Add for Saturating<T> { type Output = Self; fn add(self, rhs: Self) -> Self { Saturating(self.0.saturating_add(rhs.0)) } }
impl<T> Sub for Saturating<T> { type Output = Self; fn sub(self, rhs: Self) -> Self { Saturating(self.0.saturating_sub(rhs.0)) } }
impl<T> Mul for Saturating<T> { type Output = Self; fn mul(self, rhs: Self) -> Self { Saturating(self.0.saturating_mul(rhs.0)) } }
impl<T> Div for Saturating<T> { type Output = Self; fn div(self, rhs: Self) -> Self { Saturating(self.0.saturating_div(rhs.0)) } }
impl<T> AddAssign for Saturating<T> { fn add_assign(&mut self, rhs: Self) { self.0 = self.0.saturating_add(rhs.0) } }
impl<T> SubAssign for Saturating<T> { fn sub_assign(&mut self, rhs: Self) { self.0 = self.0.saturating_sub(rhs.0) } }
impl<T> MulAssign for Saturating<T> { fn mul_assign(&mut self, rhs: Self) { self.0 = self.0.saturating_mul(rhs.0) } }
