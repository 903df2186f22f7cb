// The model of the standard library: traits. `numbers.rs` says how to read it.
//
// - A trait declares only the members that are modelled. `names.txt` has the rest.
// - A trait marked `#[complete]` has no impls in std but those that are here.
// - An impl marked `#[fallback]` stands for all that std has or derives, and is used where no other can apply. Its
//   built-in gives an unknown for any type that it does not know.

trait Sized {}
trait Send {}
trait Sync {}
trait Unpin {}
trait Debug {}
trait Display {}
trait Error: Debug + Display {}
trait Hash {}
trait Copy: Clone {}
trait Eq: PartialEq {}
trait Drop { fn drop(&mut self); }

trait Clone: Sized { fn clone(&self) -> Self; }
#[fallback] impl<T> Clone for T { #[built_in(Clone)] fn clone(&self) -> T; }

trait Default: Sized { fn default() -> Self; }
#[fallback] impl<T> Default for T { #[built_in(Default)] fn default() -> T; }

trait PartialEq<Rhs = Self> {
    fn eq(&self, other: &Rhs) -> bool;
    fn ne(&self, other: &Rhs) -> bool { !<Self as PartialEq<Rhs>>::eq(self, other) }
}

#[fallback]
impl<T, U> PartialEq<U> for T {
    fn eq(&self, other: &U) -> bool { *self == *other }
    fn ne(&self, other: &U) -> bool { *self != *other }
}

trait PartialOrd<Rhs = Self>: PartialEq<Rhs> {
    fn partial_cmp(&self, other: &Rhs) -> Option<Ordering>;
    fn lt(&self, other: &Rhs) -> bool { <Self as PartialOrd<Rhs>>::partial_cmp(self, other).is_some_and(Ordering::is_lt) }
    fn le(&self, other: &Rhs) -> bool { <Self as PartialOrd<Rhs>>::partial_cmp(self, other).is_some_and(Ordering::is_le) }
    fn gt(&self, other: &Rhs) -> bool { <Self as PartialOrd<Rhs>>::partial_cmp(self, other).is_some_and(Ordering::is_gt) }
    fn ge(&self, other: &Rhs) -> bool { <Self as PartialOrd<Rhs>>::partial_cmp(self, other).is_some_and(Ordering::is_ge) }
}

#[fallback]
impl<T, U> PartialOrd<U> for T {
    fn partial_cmp(&self, other: &U) -> Option<Ordering> { Some(ordering(self, other)) }
    fn lt(&self, other: &U) -> bool { *self < *other }
    fn le(&self, other: &U) -> bool { *self <= *other }
    fn gt(&self, other: &U) -> bool { *self > *other }
    fn ge(&self, other: &U) -> bool { *self >= *other }
}

#[private] #[built_in(Cmp)] fn ordering<T, U>(a: &T, b: &U) -> Ordering;

trait Ord: Eq + PartialOrd {
    fn cmp(&self, other: &Self) -> Ordering;
    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    fn clamp(self, low: Self, high: Self) -> Self;
}

#[fallback]
impl<T> Ord for T {
    #[built_in(Cmp)] fn cmp(&self, other: &T) -> Ordering;
    #[built_in(Min)] fn min(self, other: T) -> T;
    #[built_in(Max)] fn max(self, other: T) -> T;
    fn clamp(self, low: T, high: T) -> T { require_order::<T>(); assert!(low <= high); min(max(self, low), high) }
}

/// The structs and enums that are not std's.
trait Own {}

trait From<T>: Sized { fn from(value: T) -> Self; }
impl<T> From<T> for T { fn from(value: T) -> T { value } }
impl<T> From<T> for Option<T> { fn from(value: T) -> Option<T> { Some(value) } }
#[fallback] impl<S, T> From<S> for T { #[built_in(From)] fn from(value: S) -> T; }

#[complete] trait Into<T>: Sized { fn into(self) -> T; }
impl<T, U: From<T>> Into<U> for T { fn into(self) -> U { <U as From<T>>::from(self) } }

trait TryFrom<T>: Sized { type Error; fn try_from(value: T) -> Result<Self, Self::Error>; }
impl<T: Own, U: Into<T>> TryFrom<U> for T { type Error = Infallible; fn try_from(value: U) -> Result<T, Infallible> { Ok(<U as Into<T>>::into(value)) } }
#[fallback] impl<S, T> TryFrom<S> for T { #[built_in(TryFrom)] fn try_from(value: S) -> Result<T, Unknown>; }

#[complete] trait TryInto<T>: Sized { type Error; fn try_into(self) -> Result<T, Self::Error>; }
impl<T, U: TryFrom<T>> TryInto<U> for T { type Error = U::Error; fn try_into(self) -> Result<U, U::Error> { <U as TryFrom<T>>::try_from(self) } }

trait FromStr: Sized { type Err; fn from_str(text: &str) -> Result<Self, Self::Err>; }
#[fallback] impl<T> FromStr for T { #[promisable] fn from_str(text: &str) -> Result<T, Unknown> { if is_integer::<T>() { integer(text, 10) } else { parse(text) } } }

#[complete] trait ToString { fn to_string(&self) -> String; }
impl<T: Display + ?Sized> ToString for T { fn to_string(&self) -> String { if is_same::<T, char>() { of_char(*relabelled::<&T, &char>(self)) } else { text_of(self).to_owned() } } }

trait ToOwned { type Owned; fn to_owned(&self) -> Self::Owned; }
impl<T: Clone> ToOwned for T { type Owned = T; fn to_owned(&self) -> T { Clone::clone(self) } }
impl ToOwned for str { type Owned = String; #[built_in(Relabel)] fn to_owned(&self) -> String; }
impl<T> ToOwned for [T] { type Owned = Vec<T>; fn to_owned(&self) -> Vec<T> { self.to_vec() } }

trait AsRef<T> { fn as_ref(&self) -> &T; }
impl AsRef<str> for str { fn as_ref(&self) -> &str { self } }
impl AsRef<[u8]> for str { fn as_ref(&self) -> &[u8] { self.as_bytes() } }
impl AsRef<str> for String { fn as_ref(&self) -> &str { self } }
impl AsRef<[u8]> for String { fn as_ref(&self) -> &[u8] { self.as_bytes() } }
impl<T> AsRef<[T]> for [T] { fn as_ref(&self) -> &[T] { self } }
impl<T, const N: usize> AsRef<[T]> for [T; N] { fn as_ref(&self) -> &[T] { self } }
impl<T> AsRef<[T]> for Vec<T> { fn as_ref(&self) -> &[T] { self } }
impl<T> AsRef<Vec<T>> for Vec<T> { fn as_ref(&self) -> &Vec<T> { self } }
impl<T: ?Sized> AsRef<T> for Box<T> { fn as_ref(&self) -> &T { &**self } }
impl<T: ?Sized> AsRef<T> for Rc<T> { fn as_ref(&self) -> &T { &**self } }
impl<T: ?Sized> AsRef<T> for Arc<T> { fn as_ref(&self) -> &T { &**self } }
impl<T: ?Sized> AsRef<T> for Cow<T> { fn as_ref(&self) -> &T { &**self } }
impl<T: AsRef<U> + ?Sized, U: ?Sized> AsRef<U> for &T { fn as_ref(&self) -> &U { <T as AsRef<U>>::as_ref(*self) } }

trait Extend<A> { fn extend<I: IntoIterator<Item = A>>(&mut self, more: I); }

trait AsMut<T> { fn as_mut(&mut self) -> &mut T; }
impl<T> AsMut<[T]> for [T] { fn as_mut(&mut self) -> &mut [T] { self } }
impl<T, const N: usize> AsMut<[T]> for [T; N] { fn as_mut(&mut self) -> &mut [T] { self } }
impl<T> AsMut<[T]> for Vec<T> { fn as_mut(&mut self) -> &mut [T] { self } }
impl<T> AsMut<Vec<T>> for Vec<T> { fn as_mut(&mut self) -> &mut Vec<T> { self } }

trait Borrow<T> { fn borrow(&self) -> &T; }
impl<T: ?Sized> Borrow<T> for T { fn borrow(&self) -> &T { self } }
impl<T: ?Sized> Borrow<T> for &T { fn borrow(&self) -> &T { *self } }
impl Borrow<str> for String { fn borrow(&self) -> &str { self } }
impl<T> Borrow<[T]> for Vec<T> { fn borrow(&self) -> &[T] { self } }

trait Deref { type Target; fn deref(&self) -> &Self::Target; }
trait DerefMut: Deref { fn deref_mut(&mut self) -> &mut Self::Target; }
trait Index<I> { type Output; fn index(&self, index: I) -> &Self::Output; }
trait IndexMut<I>: Index<I> { fn index_mut(&mut self, index: I) -> &mut Self::Output; }
trait Not { type Output; fn not(self) -> Self::Output; }
trait Neg { type Output; fn neg(self) -> Self::Output; }
trait Add<Rhs = Self> { type Output; fn add(self, rhs: Rhs) -> Self::Output; }
trait AddAssign<Rhs = Self> { fn add_assign(&mut self, rhs: Rhs); }
trait Sub<Rhs = Self> { type Output; fn sub(self, rhs: Rhs) -> Self::Output; }
trait SubAssign<Rhs = Self> { fn sub_assign(&mut self, rhs: Rhs); }
trait Mul<Rhs = Self> { type Output; fn mul(self, rhs: Rhs) -> Self::Output; }
trait MulAssign<Rhs = Self> { fn mul_assign(&mut self, rhs: Rhs); }
trait Div<Rhs = Self> { type Output; fn div(self, rhs: Rhs) -> Self::Output; }
trait DivAssign<Rhs = Self> { fn div_assign(&mut self, rhs: Rhs); }
trait Rem<Rhs = Self> { type Output; fn rem(self, rhs: Rhs) -> Self::Output; }
trait RemAssign<Rhs = Self> { fn rem_assign(&mut self, rhs: Rhs); }
trait BitAnd<Rhs = Self> { type Output; fn bitand(self, rhs: Rhs) -> Self::Output; }
trait BitAndAssign<Rhs = Self> { fn bitand_assign(&mut self, rhs: Rhs); }
trait BitOr<Rhs = Self> { type Output; fn bitor(self, rhs: Rhs) -> Self::Output; }
trait BitOrAssign<Rhs = Self> { fn bitor_assign(&mut self, rhs: Rhs); }
trait BitXor<Rhs = Self> { type Output; fn bitxor(self, rhs: Rhs) -> Self::Output; }
trait BitXorAssign<Rhs = Self> { fn bitxor_assign(&mut self, rhs: Rhs); }
trait Shl<Rhs = Self> { type Output; fn shl(self, rhs: Rhs) -> Self::Output; }
trait ShlAssign<Rhs = Self> { fn shl_assign(&mut self, rhs: Rhs); }
trait Shr<Rhs = Self> { type Output; fn shr(self, rhs: Rhs) -> Self::Output; }
trait ShrAssign<Rhs = Self> { fn shr_assign(&mut self, rhs: Rhs); }

// Inference has a rule for each of these, in place of std's impls.
trait SliceIndex<T> { type Output; }
trait FromIterator<T> {}
/// `Sum` and `Product`.
trait Total<T> {}
/// What a range can count through.
trait Step {}
trait Pattern {}

/// `inside` is what `?` gives, unless it leaves.
#[private] trait Try { type Output; fn output(value: Self::Output) -> Self; fn inside(self) -> Option<Self::Output>; }
impl<T> Try for Option<T> {
    type Output = T;
    #[private] fn output(value: T) -> Option<T> { Some(value) }
    #[private] fn inside(self) -> Option<T> { self }
}
impl<T, E> Try for Result<T, E> {
    type Output = T;
    #[private] fn output(value: T) -> Result<T, E> { Ok(value) }
    #[private] fn inside(self) -> Option<T> { self.ok() }
}
impl<B, T> Try for ControlFlow<B, T> {
    type Output = T;
    #[private] fn output(value: T) -> ControlFlow<B, T> { ControlFlow::Continue(value) }
    #[private] fn inside(self) -> Option<T> { self.continue_value() }
}

trait Iterator { type Item; fn next(&mut self) -> Option<Self::Item>; }
trait DoubleEndedIterator: Iterator {}
trait ExactSizeIterator: Iterator {}
impl<T> Iterator for Iter<T> { type Item = T; }
impl<I: Iterator + ?Sized> Iterator for &mut I { type Item = I::Item; }

impl<T: Step> Iterator for Range<T> {
    type Item = T;
    fn next(&mut self) -> Option<T> { require_numbers::<(T,)>(); let item = self.start; (item < self.end).then(|| { self.start = (item + 1) as T; item }) }
}

impl<T: Step> Iterator for RangeFrom<T> {
    type Item = T;
    fn next(&mut self) -> Option<T> { require_numbers::<(T,)>(); let item = self.start; wraps_if(item == T::MAX); self.start = (item + 1) as T; Some(item) }
}

impl<T: Step> Iterator for RangeInclusive<T> {
    type Item = T;
    fn next(&mut self) -> Option<T> {
        require_numbers::<(T,)>();
        if self.is_empty() { return None; }
        let item = self.start;
        self.is_used_up = item == self.end;
        if item < self.end { self.start = (item + 1) as T; }
        Some(item)
    }
}

trait IntoIterator { type Item; type IntoIter: Iterator<Item = Self::Item>; fn into_iter(self) -> Self::IntoIter; }
impl<I: Iterator> IntoIterator for I { type Item = I::Item; type IntoIter = I; fn into_iter(self) -> I { self } }
impl<T> IntoIterator for &[T] { type Item = &T; type IntoIter = Iter<&T>; #[built_in(Elements)] fn into_iter(self) -> Iter<&T>; }
impl<T> IntoIterator for &mut [T] { type Item = &mut T; type IntoIter = Iter<&mut T>; #[built_in(Elements)] fn into_iter(self) -> Iter<&mut T>; }
impl<T> IntoIterator for Vec<T> { type Item = T; type IntoIter = Iter<T>; #[built_in(Elements)] fn into_iter(self) -> Iter<T>; }
impl<T> IntoIterator for &Vec<T> { type Item = &T; type IntoIter = Iter<&T>; #[built_in(Elements)] fn into_iter(self) -> Iter<&T>; }
impl<T> IntoIterator for &mut Vec<T> { type Item = &mut T; type IntoIter = Iter<&mut T>; #[built_in(Elements)] fn into_iter(self) -> Iter<&mut T>; }
impl<T, const N: usize> IntoIterator for [T; N] { type Item = T; type IntoIter = Iter<T>; #[built_in(Elements)] fn into_iter(self) -> Iter<T>; }
impl<T, const N: usize> IntoIterator for &[T; N] { type Item = &T; type IntoIter = Iter<&T>; #[built_in(Elements)] fn into_iter(self) -> Iter<&T>; }
impl<T, const N: usize> IntoIterator for &mut [T; N] { type Item = &mut T; type IntoIter = Iter<&mut T>; #[built_in(Elements)] fn into_iter(self) -> Iter<&mut T>; }
