// The model of the standard library: `Option`, `Result` and ranges. `numbers.rs` says how to read it.

#[derive(Clone, PartialEq, PartialOrd, Ord, Hash)]
enum Option<T> { None, Some(T) }

#[derive(Clone, PartialEq, PartialOrd, Ord)]
enum Result<T, E> { Ok(T), Err(E) }

#[derive(Clone, PartialEq, PartialOrd, Ord, Hash)]
enum Infallible {}

#[derive(Clone, PartialEq, PartialOrd, Ord, Hash)]
enum Poll<T> { Ready(T), Pending }

impl<T> Poll<T> {
    fn is_ready(&self) -> bool { matches!(self, Poll::Ready(_)) }
    fn is_pending(&self) -> bool { matches!(self, Poll::Pending) }
}

#[derive(Clone, PartialEq)]
enum ControlFlow<B, C = ()> { Continue(C), Break(B) }

impl<B, C> ControlFlow<B, C> {
    fn is_break(&self) -> bool { matches!(self, ControlFlow::Break(_)) }
    fn is_continue(&self) -> bool { !self.is_break() }
    fn break_value(self) -> Option<B> { match self { ControlFlow::Break(x) => Some(x), ControlFlow::Continue(_) => None } }
    fn continue_value(self) -> Option<C> { match self { ControlFlow::Continue(x) => Some(x), ControlFlow::Break(_) => None } }
}

impl<T> Option<T> {
    fn is_some(&self) -> bool { matches!(self, Some(_)) }
    fn is_none(&self) -> bool { matches!(self, None) }
    fn is_some_and(self, f: impl FnOnce(T) -> bool) -> bool { match self { Some(x) => f(x), None => false } }
    fn is_none_or(self, f: impl FnOnce(T) -> bool) -> bool { match self { Some(x) => f(x), None => true } }
    fn unwrap(self) -> T { match self { Some(x) => x, None => panic!() } }
    fn expect(self, message: &str) -> T { self.unwrap() }
    fn unwrap_or(self, other: T) -> T { match self { Some(x) => x, None => other } }
    fn unwrap_or_else(self, f: impl FnOnce() -> T) -> T { match self { Some(x) => x, None => f() } }
    fn unwrap_or_default(self) -> T { match self { Some(x) => x, None => default() } }
    fn map<U>(self, f: impl FnOnce(T) -> U) -> Option<U> { match self { Some(x) => Some(f(x)), None => None } }
    fn map_or<U>(self, other: U, f: impl FnOnce(T) -> U) -> U { match self { Some(x) => f(x), None => other } }
    fn map_or_else<U>(self, other: impl FnOnce() -> U, f: impl FnOnce(T) -> U) -> U { match self { Some(x) => f(x), None => other() } }
    fn inspect(self, f: impl FnOnce(&T)) -> Option<T> { if let Some(x) = &self { f(x); } self }
    fn ok_or<E>(self, error: E) -> Result<T, E> { match self { Some(x) => Ok(x), None => Err(error) } }
    fn ok_or_else<E>(self, f: impl FnOnce() -> E) -> Result<T, E> { match self { Some(x) => Ok(x), None => Err(f()) } }
    fn and<U>(self, other: Option<U>) -> Option<U> { if self.is_some() { other } else { None } }
    fn and_then<U>(self, f: impl FnOnce(T) -> Option<U>) -> Option<U> { match self { Some(x) => f(x), None => None } }
    fn filter(self, f: impl FnOnce(&T) -> bool) -> Option<T> { if let Some(x) = &self && f(x) { self } else { None } }
    fn or(self, other: Option<T>) -> Option<T> { if self.is_some() { self } else { other } }
    fn or_else(self, f: impl FnOnce() -> Option<T>) -> Option<T> { if self.is_some() { self } else { f() } }
    fn xor(self, other: Option<T>) -> Option<T> { if self.is_none() { other } else if other.is_none() { self } else { None } }
    fn zip<U>(self, other: Option<U>) -> Option<(T, U)> { Some((self?, other?)) }
    fn as_ref(&self) -> Option<&T> { match self { Some(x) => Some(x), None => None } }
    fn as_mut(&mut self) -> Option<&mut T> { match self { Some(x) => Some(x), None => None } }
    fn insert(&mut self, value: T) -> &mut T { *self = Some(value); self.as_mut().unwrap() }
    fn get_or_insert(&mut self, value: T) -> &mut T { self.get_or_insert_with(|| value) }
    fn get_or_insert_with(&mut self, f: impl FnOnce() -> T) -> &mut T { if self.is_none() { *self = Some(f()); } self.as_mut().unwrap() }
    fn take_if(&mut self, f: impl FnOnce(&mut T) -> bool) -> Option<T> { if self.as_mut().is_some_and(f) { self.take() } else { None } }
    fn unwrap_unchecked(self) -> T { self.unwrap() }
    fn iter(&self) -> Iter<&T> { (0..self.is_some() as u8).map(|_| self.as_ref().unwrap()) }
    fn iter_mut(&mut self) -> Iter<&mut T> { (0..self.is_some() as u8).map(|_| self.as_mut().unwrap()) }
    fn as_slice(&self) -> &[T] { require_storable::<T>(); let mut all = Vec::<T>::new(); if let Some(x) = self { all.push(*x); } relabelled(all) }
    fn get_or_insert_default(&mut self) -> &mut T { self.get_or_insert_with(|| default()) }
    fn take(&mut self) -> Option<T> { replace(self, None) }
    fn replace(&mut self, value: T) -> Option<T> { replace(self, Some(value)) }
}

impl<T> Option<&T> {
    fn copied(self) -> Option<T> { Some(*self?) }
    fn cloned(self) -> Option<T> { Some(T::clone(self?)) }
}

impl<T> Option<&mut T> {
    fn copied(self) -> Option<T> { Some(*self?) }
    fn cloned(self) -> Option<T> { Some(T::clone(&*self?)) }
}

impl<A, B> Option<(A, B)> {
    fn unzip(self) -> (Option<A>, Option<B>) { match self { Some((a, b)) => (Some(a), Some(b)), None => (None, None) } }
}

impl<T> IntoIterator for Option<T> { type Item = T; type IntoIter = Iter<T>; fn into_iter(self) -> Iter<T> { require(clones_plainly::<T>()); (0..self.is_some() as u8).map(|_| self.unwrap()) } }
impl<T> IntoIterator for &Option<T> { type Item = &T; type IntoIter = Iter<&T>; fn into_iter(self) -> Iter<&T> { self.iter() } }
impl<T, E> IntoIterator for Result<T, E> { type Item = T; type IntoIter = Iter<T>; fn into_iter(self) -> Iter<T> { self.ok().into_iter() } }

impl<T> Option<Option<T>> {
    fn flatten(self) -> Option<T> { self? }
}

impl<T, E> Option<Result<T, E>> {
    fn transpose(self) -> Result<Option<T>, E> { match self { Some(inner) => inner.map(Some), None => Ok(None) } }
}

impl Option<String> {
    fn as_deref(&self) -> Option<&str> { Some(self.as_ref()?.as_str()) }
    fn as_deref_mut(&mut self) -> Option<&mut str> { Some(self.as_mut()?.as_mut_str()) }
}

impl<T: ?Sized> Option<Box<T>> {
    fn as_deref(&self) -> Option<&T> { Some(&**self.as_ref()?) }
}

impl<E> Result<String, E> {
    fn as_deref(&self) -> Result<&str, &E> { self.as_ref().map(|text| text.as_str()) }
}

impl<T> Option<Vec<T>> {
    fn as_deref(&self) -> Option<&[T]> { Some(self.as_ref()?.as_slice()) }
}

impl<T, E> Result<T, E> {
    fn is_ok(&self) -> bool { matches!(self, Ok(_)) }
    fn is_err(&self) -> bool { matches!(self, Err(_)) }
    fn is_ok_and(self, f: impl FnOnce(T) -> bool) -> bool { self.ok().is_some_and(f) }
    fn is_err_and(self, f: impl FnOnce(E) -> bool) -> bool { self.err().is_some_and(f) }
    fn ok(self) -> Option<T> { match self { Ok(x) => Some(x), Err(_) => None } }
    fn err(self) -> Option<E> { match self { Ok(_) => None, Err(e) => Some(e) } }
    fn unwrap(self) -> T { self.ok().unwrap() }
    fn expect(self, message: &str) -> T { self.unwrap() }
    fn unwrap_err(self) -> E { self.err().unwrap() }
    fn unwrap_unchecked(self) -> T { self.unwrap() }
    fn unwrap_err_unchecked(self) -> E { self.unwrap_err() }
    fn iter(&self) -> Iter<&T> { (0..self.is_ok() as u8).map(|_| self.as_ref().unwrap()) }
    fn iter_mut(&mut self) -> Iter<&mut T> { (0..self.is_ok() as u8).map(|_| self.as_mut().unwrap()) }
    fn expect_err(self, message: &str) -> E { self.unwrap_err() }
    fn as_mut(&mut self) -> Result<&mut T, &mut E> { match self { Ok(x) => Ok(x), Err(e) => Err(e) } }
    fn unwrap_or(self, other: T) -> T { self.ok().unwrap_or(other) }
    fn unwrap_or_else(self, f: impl FnOnce(E) -> T) -> T { match self { Ok(x) => x, Err(e) => f(e) } }
    fn unwrap_or_default(self) -> T { self.ok().unwrap_or_default() }
    fn map<U>(self, f: impl FnOnce(T) -> U) -> Result<U, E> { match self { Ok(x) => Ok(f(x)), Err(e) => Err(e) } }
    fn map_err<F>(self, f: impl FnOnce(E) -> F) -> Result<T, F> { match self { Ok(x) => Ok(x), Err(e) => Err(f(e)) } }
    fn map_or<U>(self, other: U, f: impl FnOnce(T) -> U) -> U { self.ok().map_or(other, f) }
    fn map_or_else<U>(self, other: impl FnOnce(E) -> U, f: impl FnOnce(T) -> U) -> U { match self { Ok(x) => f(x), Err(e) => other(e) } }
    fn inspect(self, f: impl FnOnce(&T)) -> Result<T, E> { if let Ok(x) = &self { f(x); } self }
    fn inspect_err(self, f: impl FnOnce(&E)) -> Result<T, E> { if let Err(e) = &self { f(e); } self }
    fn and<U>(self, other: Result<U, E>) -> Result<U, E> { match self { Ok(_) => other, Err(e) => Err(e) } }
    fn and_then<U>(self, f: impl FnOnce(T) -> Result<U, E>) -> Result<U, E> { match self { Ok(x) => f(x), Err(e) => Err(e) } }
    fn or<F>(self, other: Result<T, F>) -> Result<T, F> { match self { Ok(x) => Ok(x), Err(_) => other } }
    fn or_else<F>(self, f: impl FnOnce(E) -> Result<T, F>) -> Result<T, F> { match self { Ok(x) => Ok(x), Err(e) => f(e) } }
    fn as_ref(&self) -> Result<&T, &E> { match self { Ok(x) => Ok(x), Err(e) => Err(e) } }
}

impl<T, E> Result<&T, E> {
    fn copied(self) -> Result<T, E> { self.map(|x| *x) }
    fn cloned(self) -> Result<T, E> { self.map(|x| T::clone(x)) }
}

impl<T, E> Result<&mut T, E> {
    fn copied(self) -> Result<T, E> { self.map(|x| *x) }
    fn cloned(self) -> Result<T, E> { self.map(|x| T::clone(&*x)) }
}

impl<T, E> Result<Option<T>, E> {
    fn transpose(self) -> Option<Result<T, E>> { match self { Ok(inner) => inner.map(Ok), Err(e) => Some(Err(e)) } }
}

impl<T, E> Result<Result<T, E>, E> {
    fn flatten(self) -> Result<T, E> { self.and_then(|inner| inner) }
}

#[derive(Clone, PartialEq, Hash)]
enum Bound<T> { Included(T), Excluded(T), Unbounded }

#[derive(Clone, PartialEq)]
struct Range<T> { pub start: T, pub end: T }
#[derive(Clone)]
struct RangeInclusive<T> { start: T, end: T, is_used_up: bool }
#[derive(Clone, PartialEq)]
struct RangeFrom<T> { pub start: T }
#[derive(Clone, PartialEq)]
struct RangeTo<T> { pub end: T }
#[derive(Clone, PartialEq)]
struct RangeToInclusive<T> { pub end: T }
#[derive(Clone, PartialEq)]
struct RangeFull;

impl<T> Range<T> {
    fn contains<U>(&self, x: &U) -> bool where T: PartialOrd<U> { self.start <= *x && *x < self.end }
    fn is_empty(&self) -> bool { !(self.start < self.end) }
    /// Unlike `next`, the methods that skip items move a start that is past the end back to it.
    #[private] fn may_close(&mut self) { require_numbers::<(T,)>(); if self.start > self.end && skips_items() { self.start = self.end; } }
}

#[private] fn skips_items() -> bool;

// Iterating over the whole of one leaves its two ends equal, and sets the flag. With other ends the flag means nothing.
impl<T> RangeInclusive<T> {
    #[private] fn is_spent(&self) -> bool { self.is_used_up && self.start == self.end }
    fn contains<U>(&self, x: &U) -> bool where T: PartialOrd<U> { self.start <= *x && if self.is_spent() { *x < self.end } else { *x <= self.end } }
    fn is_empty(&self) -> bool { self.is_spent() || !(self.start <= self.end) }
    fn new(start: T, end: T) -> RangeInclusive<T> { RangeInclusive { start, end, is_used_up: false } }
    fn start(&self) -> &T { &self.start }
    fn end(&self) -> &T { &self.end }
    fn into_inner(self) -> (T, T) { (self.start, self.end) }
}

impl<T> RangeFrom<T> {
    fn contains<U>(&self, x: &U) -> bool where T: PartialOrd<U> { self.start <= *x }
}

impl<T> RangeTo<T> {
    fn contains<U>(&self, x: &U) -> bool where T: PartialOrd<U> { *x < self.end }
}

impl<T> RangeToInclusive<T> {
    fn contains<U>(&self, x: &U) -> bool where T: PartialOrd<U> { *x <= self.end }
}
