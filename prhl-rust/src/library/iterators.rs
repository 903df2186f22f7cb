// The model of the standard library: iterators. `numbers.rs` says how to read it.
//
// `Iter<T>` is any of std's iterators over `T`. Its methods stand for those of `Iterator` and its kin.

#[private] fn items<I, T>(source: I) -> Iter<T> { IntoIterator::into_iter(source) }

#[private] fn pushed<Target, T>(items: Iter<T>) -> Target { require_storable::<T>(); let mut all = Vec::<T>::new(); for x in items { all.push(x); } all }
#[private] #[built_in(RequireStorable)] fn require_storable<T>();

/// What `collect` can make. Each of these takes all the items.
#[private] trait Collection<T> { fn collect(all: Iter<T>) -> Self; }
impl<T> Collection<T> for Vec<T> { #[private] fn collect(all: Iter<T>) -> Vec<T> { all.listed::<Vec<T>>() } }
impl<T> Collection<T> for Box<[T]> { #[private] fn collect(all: Iter<T>) -> Box<[T]> { all.listed::<Vec<T>>().into_boxed_slice() } }
impl Collection<char> for String { #[private] fn collect(all: Iter<char>) -> String { let mut text = String::new(); for c in all { text.push(c); } text } }
impl Collection<&char> for String { #[private] fn collect(all: Iter<&char>) -> String { let mut text = String::new(); for c in all { text.push(*c); } text } }
impl Collection<&str> for String { #[private] fn collect(all: Iter<&str>) -> String { let mut text = String::new(); for more in all { text.push_str(more); } text } }
impl Collection<String> for String { #[private] fn collect(all: Iter<String>) -> String { let mut text = String::new(); for more in all { text.push_str(&more); } text } }
impl Collection<()> for () { #[private] fn collect(all: Iter<()>) { for _ in all {} } }

/// The same, and an `Option` or a `Result` of one, which stops at the first item that fails.
#[private] trait Collected<T> { fn collect(all: Iter<T>) -> Self; }
impl<T, C: Collection<T>> Collected<T> for C { #[private] fn collect(all: Iter<T>) -> C { <C as Collection<T>>::collect(all) } }
impl<T, C: Collection<T>> Collected<Option<T>> for Option<C> {
    #[private] fn collect(all: Iter<Option<T>>) -> Option<C> { <Result<C, ()> as Collected<Result<T, ()>>>::collect(all.map(|x| x.ok_or(()))).ok() }
}
impl<T, E, F, C: Collection<T>> Collected<Result<T, E>> for Result<C, F> {
    #[private] fn collect(all: Iter<Result<T, E>>) -> Result<C, F> {
        require_storable::<T>();
        let mut kept = Vec::<T>::new();
        for x in all { match x { Ok(x) => if affords(2) { kept.push(x) }, Err(error) => return Err(error) } }
        Ok(if affords(2) { <C as Collection<T>>::collect(kept.into_iter()) } else { collected() })
    }
}
#[private] fn collected<C>() -> C;

#[module(iter)] fn once<T>(value: T) -> Iter<T> { require_plain_clone(&value); (0u8..1).map(|_| value) }
#[module(iter)] fn empty<T>() -> Iter<T> { Vec::<T>::new().into_iter() }
#[module(iter)] fn repeat<T>(value: T) -> Iter<T> { require_plain_clone(&value); (0u8..).map(|_| value) }
#[module(iter)] fn repeat_n<T>(value: T, times: usize) -> Iter<T> { require_plain_clone(&value); (0..times).map(|_| value) }
#[module(iter)] #[built_in(Generate)] fn from_fn<T>(f: impl FnMut() -> Option<T>) -> Iter<T>;
#[module(iter)] fn repeat_with<T>(f: impl FnMut() -> T) -> Iter<T> { from_fn(move || Some(f())) }
#[module(iter)] fn once_with<T>(f: impl FnOnce() -> T) -> Iter<T> { let mut is_first = true; from_fn(move || replace(&mut is_first, false).then(|| f())) }
#[module(iter)] fn successors<T>(first: Option<T>, f: impl FnMut(&T) -> Option<T>) -> Iter<T> { let mut next = first; from_fn(move || { let item = next.take()?; next = f(&item); Some(item) }) }
#[module(iter)] fn zip<A: IntoIterator<Item = T>, B: IntoIterator<Item = U>, T, U>(a: A, b: B) -> Iter<(T, U)> { items::<A, T>(a).zip(b) }
#[module(iter)] fn chain<A: IntoIterator<Item = T>, B: IntoIterator<Item = T>, T>(a: A, b: B) -> Iter<T> { items::<A, T>(a).chain(b) }

#[private] fn one_of_very_many<T>() -> T;

/// Whether `eq` sees that two lengths differ, and so makes no items. That is up to std.
#[private] fn gives_up_early() -> bool;

impl<T> Iter<T> {
    #[built_in(Map)] fn map<U>(self, f: impl FnMut(T) -> U) -> Iter<U>;
    #[built_in(FilterMap)] fn filter_map<U>(self, f: impl FnMut(T) -> Option<U>) -> Iter<U>;
    #[built_in(MapWhile)] fn map_while<U>(self, f: impl FnMut(T) -> Option<U>) -> Iter<U>;
    #[built_in(Enumerate)] fn enumerate(self) -> Iter<(usize, T)>;
    fn zip<I: IntoIterator<Item = U>, U>(self, other: I) -> Iter<(T, U)> {
        let other = items::<I, U>(other);
        if self.is_plain() && other.is_plain() { self.zip_with(other) } else { require(!self.has_effects() && !other.has_effects()); self.zip_in_turn(other) }
    }
    fn chain<I: IntoIterator<Item = T>>(self, other: I) -> Iter<T> {
        let other = items::<I, T>(other);
        if self.is_plain() && other.is_plain() { self.chain_with(other) } else { require(!self.has_effects() && !other.has_effects()); self.chain_in_turn(other) }
    }
    #[private] fn zip_in_turn<U>(self, other: Iter<U>) -> Iter<(T, U)> { from_fn(move || Some((self.next()?, other.next()?))) }
    #[private] fn chain_in_turn(self, other: Iter<T>) -> Iter<T> {
        let mut is_first = true;
        from_fn(move || { if is_first && let Some(x) = self.next() { return Some(x); } is_first = false; other.next() })
    }
    fn cycle(self) -> Iter<T> {
        require(self.is_eager() && self.has_plain_clone());
        let mut rest = Clone::clone(&self);
        from_fn(move || { if let Some(x) = rest.next() { return Some(x); } rest = self; rest.next() })
    }
    /// The items are all made at once, which is the same if that ends and has no effect. There may be more than a `Vec` can hold.
    #[cost = 2] fn flat_map<I: IntoIterator<Item = U>, F, U>(self, f: impl FnMut(T) -> I) -> Iter<U> {
        require(self.is_eager() && is_harmless(f));
        require(is_same::<I, Iter<U>>() || has_harmless_impls(|inner: I| items::<I, U>(inner)));
        require_storable::<U>();
        let mut all = Vec::<U>::new();
        let mut count: Exact = 0;
        for x in self {
            let inner = items::<I, U>(f(x));
            require(inner.is_eager());
            for y in inner { if all.has_room() { all.push(y); } count = count + 1; }
        }
        (0..count).map(move |at| if at < all.len() { all[at] } else { one_of_very_many::<U>() }).without_clone()
    }
    fn flatten<U>(self) -> Iter<U> where T: IntoIterator<Item = U> { if is_same::<T, Option<U>>() { self.filter_map(|x| relabelled::<T, Option<U>>(x)).without_resuming() } else { self.flat_map(|x| x) } }
    fn inspect(self, f: impl FnMut(&T)) -> Iter<T> { self.map(|x| { f(&x); x }) }
    fn scan<S, U>(self, first: S, f: impl FnMut(&mut S, T) -> Option<U>) -> Iter<U> { let mut state = first; self.map_while(|x| f(&mut state, x)) }
    fn fuse(self) -> Iter<T> { self.require_repeatable(); self }
    /// Whether it ends, and making its items early changes nothing.
    #[private] #[built_in(IsEager)] fn is_eager(&self) -> bool;
    #[private] #[built_in(HasPlainClone)] fn has_plain_clone(&self) -> bool;
    #[private] #[built_in(WithoutClone)] fn without_clone(self) -> Iter<T>;
    #[private] #[built_in(WithoutResuming)] fn without_resuming(self) -> Iter<T>;
    /// Takes some places off its end.
    #[private] #[built_in(Shorten)] fn shorten(&mut self, places: Exact);
    #[private] #[built_in(Zip)] fn zip_with<U>(self, other: Iter<U>) -> Iter<(T, U)>;
    #[private] #[built_in(Chain)] fn chain_with(self, other: Iter<T>) -> Iter<T>;
    #[built_in(Rev)] fn rev(self) -> Iter<T>;
    #[built_in(Skip)] fn skip(self, n: usize) -> Iter<T>;
    #[built_in(Take)] fn take(self, n: usize) -> Iter<T>;
    #[built_in(StepBy)] fn step_by(self, step: usize) -> Iter<T>;
    #[private] #[built_in(Remaining)] fn remaining(&self) -> Exact;
    fn len(&self) -> usize { self.remaining() as usize }
    /// Goes up by one for each item of a plain iterator.
    #[private] #[built_in(Cursor)] fn cursor(&self) -> Exact;
    /// Whether `len` is the number of items, and making them has no effect.
    #[private] #[built_in(IsPlain)] fn is_plain(&self) -> bool;
    /// Whether making an item runs code of the user's that can panic, so that it matters which are made.
    #[private] #[built_in(CanPanic)] fn can_panic(&self) -> bool;
    /// Refuses an iterator unless making an item twice is the same as making it once.
    #[private] #[built_in(RequireRepeatable)] fn require_repeatable(&self);
    /// A clone of it would clone the item that was peeked at.
    fn peekable(self) -> Iter<T> { self.require_repeatable(); if clones_plainly::<T>() { self } else { self.without_clone() } }
    fn peek(&mut self) -> Option<&T> { self.require_repeatable(); let mut ahead = *self; Some(&ahead.next()?) }
    fn next_if(&mut self, f: impl FnOnce(&T) -> bool) -> Option<T> { if f(self.peek()?) { self.next() } else { None } }
    fn next_if_eq<U>(&mut self, wanted: &U) -> Option<T> where T: PartialEq<U> { self.next_if(|x| *x == *wanted) }
    /// Whether making an item can panic, go on for ever, or change something outside the iterator.
    #[private] #[built_in(HasEffects)] fn has_effects(&self) -> bool;
    fn by_ref(&mut self) -> &mut Iter<T> { self }
    fn filter(self, f: impl FnMut(&T) -> bool) -> Iter<T> { self.filter_map(|x| if f(&x) { Some(x) } else { None }) }
    fn take_while(self, f: impl FnMut(&T) -> bool) -> Iter<T> { self.map_while(|x| if f(&x) { Some(x) } else { None }) }
    fn skip_while(self, f: impl FnMut(&T) -> bool) -> Iter<T> { let mut skipping = true; self.filter(|x| { skipping = skipping && f(x); !skipping }) }

    fn next(&mut self) -> Option<T> { for x in self { return Some(x); } None }
    fn nth(&mut self, n: usize) -> Option<T> { let mut left = n; for x in self { if left == 0 { return Some(x); } left = (left - 1) as usize; } None }
    fn all(&mut self, f: impl FnMut(T) -> bool) -> bool { for x in self { if !f(x) { return false; } } true }
    fn any(&mut self, f: impl FnMut(T) -> bool) -> bool { for x in self { if f(x) { return true; } } false }
    fn find(&mut self, f: impl FnMut(&T) -> bool) -> Option<T> { for x in self { if f(&x) { return Some(x); } } None }
    fn find_map<U>(&mut self, f: impl FnMut(T) -> Option<U>) -> Option<U> { for x in self { if let Some(y) = f(x) { return Some(y); } } None }
    fn position(&mut self, f: impl FnMut(T) -> bool) -> Option<usize> {
        if self.is_plain() {
            let before = self.cursor();
            return self.any(f).then(|| (self.cursor() - 1 - before) as usize);
        }
        let mut at = 0usize;
        for x in self { if f(x) { return Some(at); } at = (at + 1) as usize; }
        None
    }
    fn fold<A>(self, init: A, f: impl FnMut(A, T) -> A) -> A { let mut total = init; for x in self { total = f(total, x); } total }
    fn reduce(self, f: impl FnMut(T, T) -> T) -> Option<T> { self.fold(None, |total: Option<T>, x| Some(match total { Some(y) => f(y, x), None => x })) }
    #[cost = 1] fn collect<Target: FromIterator<T>>(self) -> Target {
        if is_vec::<Target>() { self.listed::<Target>() } else { <Target as Collected<T>>::collect(self) }
    }
    #[cost = 2] fn partition<C: Extend<T>, F>(self, f: impl FnMut(&T) -> bool) -> (C, C) {
        require(is_same::<C, Vec<T>>());
        require_storable::<T>();
        let (mut yes, mut no) = (Vec::<T>::new(), Vec::<T>::new());
        for x in self { if f(&x) { yes.push(x) } else { no.push(x) } }
        relabelled((yes, no))
    }
    #[private] fn listed<Target>(self) -> Target {
        if is_same::<Target, Vec<T>>() && affords(2) { return pushed::<Target, T>(self); }
        let mut all = collect::<Target, T>();
        all.set_len(self.count());
        all
    }
    #[private] fn backwards<U>(&mut self, f: impl FnOnce(&mut Iter<T>) -> U) -> U {
        let mut back = (*self).rev();
        let found = f(&mut back);
        self.shorten(back.cursor() - self.cursor());
        found
    }
    fn next_back(&mut self) -> Option<T> { self.backwards(|back| back.next()) }
    fn nth_back(&mut self, n: usize) -> Option<T> { require(!self.can_panic()); self.backwards(|back| back.nth(n)) }
    fn rfind(&mut self, f: impl FnMut(&T) -> bool) -> Option<T> { self.backwards(|back| back.find(f)) }
    fn rposition(&mut self, f: impl FnMut(T) -> bool) -> Option<usize> { require(self.is_plain()); if self.backwards(|back| back.any(f)) { Some(self.remaining() as usize) } else { None } }
    fn rfold<A>(self, init: A, f: impl FnMut(A, T) -> A) -> A { self.rev().fold(init, f) }
    fn try_rfold<A, F, R: Try<Output = A>>(&mut self, init: A, f: impl FnMut(A, T) -> R) -> R { self.backwards(|back| back.try_fold::<A, (), R>(init, f)) }
    fn for_each(self, f: impl FnMut(T)) { for x in self { f(x); } }
    fn try_fold<A, F, R: Try<Output = A>>(&mut self, init: A, f: impl FnMut(A, T) -> R) -> R {
        let mut total = init;
        for x in self { let step = f(total, x); match <R as Try>::inside(step) { Some(next) => total = next, None => return step } }
        <R as Try>::output(total)
    }
    fn try_for_each<F, R: Try<Output = ()>>(&mut self, f: impl FnMut(T) -> R) -> R { for x in self { let step = f(x); if <R as Try>::inside(step).is_none() { return step; } } <R as Try>::output(()) }
    fn eq<I: IntoIterator<Item = U>, U>(self, other: I) -> bool where T: PartialEq<U> {
        let mut other = items::<I, U>(other);
        if self.is_plain() && other.is_plain() && !self.can_panic() && !other.can_panic() { return self.remaining() == other.remaining() && self.zip(other).all(|(x, y)| x == y); }
        if self.is_eager() && other.is_eager() && self.is_plain() { return self.matches_in_turn(other, |x, y| x == y); }
        if self.is_eager() && other.is_eager() && other.is_plain() { return other.matches_in_turn(self, |y, x| x == y); }
        if (self.has_effects() || other.has_effects() || !has_harmless_impls(|x: T, y: U| x == y)) && gives_up_early() { return false; }
        for x in self { if !other.next().is_some_and(|y| x == y) { return false; } }
        other.next().is_none()
    }
    /// `eq` for a plain iterator. With a count as its only state, the loop has a closed form in a spec.
    #[private] fn matches_in_turn<U>(self, other: Iter<U>, same: impl Fn(T, U) -> bool) -> bool {
        let mut seen = 0usize;
        for y in other { if !self.skip(seen).next().is_some_and(|x| same(x, y)) { return false; } seen = (seen + 1) as usize; }
        seen == self.remaining()
    }
    fn ne<I: IntoIterator<Item = U>, U>(self, other: I) -> bool where T: PartialEq<U> { !self.eq(other) }
    fn cmp<I: IntoIterator<Item = T>>(self, other: I) -> Ordering { self.order(items::<I, T>(other)) }
    fn partial_cmp<I: IntoIterator<Item = U>, U>(self, other: I) -> Option<Ordering> where T: PartialOrd<U> { Some(self.order(items::<I, U>(other))) }
    fn lt<I: IntoIterator<Item = U>, U>(self, other: I) -> bool where T: PartialOrd<U> { self.order(items::<I, U>(other)).is_lt() }
    fn le<I: IntoIterator<Item = U>, U>(self, other: I) -> bool where T: PartialOrd<U> { self.order(items::<I, U>(other)).is_le() }
    fn gt<I: IntoIterator<Item = U>, U>(self, other: I) -> bool where T: PartialOrd<U> { self.order(items::<I, U>(other)).is_gt() }
    fn ge<I: IntoIterator<Item = U>, U>(self, other: I) -> bool where T: PartialOrd<U> { self.order(items::<I, U>(other)).is_ge() }
    #[private] fn order<U>(self, other: Iter<U>) -> Ordering {
        require(!self.has_effects() && !other.has_effects());
        for x in self { let order = other.next().map_or(Ordering::Greater, |y| ordering(&x, &y)); if order.is_ne() { return order; } }
        if other.next().is_some() { Ordering::Less } else { Ordering::Equal }
    }
    fn is_sorted(self) -> bool { self.is_sorted_by(|x, y| *x <= *y) }
    fn is_sorted_by_key<F, K>(self, f: impl FnMut(T) -> K) -> bool { self.map(f).is_sorted() }
    fn is_sorted_by(self, f: impl FnMut(&T, &T) -> bool) -> bool {
        require_storable::<T>();
        let Some(mut last) = self.next() else { return true };
        self.all(|x| { let is_in_order = f(&last, &x); last = x; is_in_order })
    }
    fn count(self) -> usize { if self.is_plain() { let len = self.len(); if self.can_panic() { for _ in self {} } len } else { self.fold(0usize, |n, _| (n + 1) as usize) } }
    fn last(self) -> Option<T> { if self.is_plain() && !self.can_panic() { self.rev().next() } else { self.fold(None, |_, x| Some(x)) } }
    fn min(self) -> Option<T> { let mut rest = self; let first = rest.next()?; Some(rest.fold(first, |y: T, x| min(y, x))) }
    fn max(self) -> Option<T> { let mut rest = self; let first = rest.next()?; Some(rest.fold(first, |y: T, x| max(y, x))) }
    fn min_by(self, f: impl FnMut(&T, &T) -> Ordering) -> Option<T> { self.reduce(|x, y| if f(&x, &y).is_gt() { y } else { x }) }
    fn max_by(self, f: impl FnMut(&T, &T) -> Ordering) -> Option<T> { self.reduce(|x, y| if f(&x, &y).is_gt() { x } else { y }) }
    fn min_by_key<K, F>(self, f: impl FnMut(&T) -> K) -> Option<T> { require_order::<K>(); Some(self.map(|x| (f(&x), x)).reduce(|x, y| if x.0 > y.0 { y } else { x })?.1) }
    fn max_by_key<K, F>(self, f: impl FnMut(&T) -> K) -> Option<T> { require_order::<K>(); Some(self.map(|x| (f(&x), x)).reduce(|x, y| if x.0 > y.0 { x } else { y })?.1) }
    fn sum<S: Total<T>>(self) -> S { require_numbers::<(S, T)>(); self.fold(0 as S, |n, x| { wraps_if(!S::fits(n + x)); (n + x) as S }) }
    fn product<S: Total<T>>(self) -> S { require_numbers::<(S, T)>(); self.fold(1 as S, |n, x| { wraps_if(!S::fits(n * x)); (n * x) as S }) }
    #[private] fn strict_sum<S: Total<T>>(self) -> S { require_numbers::<(S, T)>(); self.fold(0 as S, |n, x| S::strict(n + x)) }
    #[private] fn strict_product<S: Total<T>>(self) -> S { require_numbers::<(S, T)>(); self.fold(1 as S, |n, x| S::strict(n * x)) }
}

#[private] #[built_in(IsVec)] fn is_vec<T>() -> bool;
/// The same value, at another name for its type.
#[private] #[built_in(Relabel)] fn relabelled<A, B>(value: A) -> B;

impl<A, B> Iter<(A, B)> {
    #[cost = 2] fn unzip<OwnA, OwnB, FromA: Extend<A>, FromB: Extend<B>>(self) -> (FromA, FromB) {
        require(is_same::<(FromA, FromB), (Vec<A>, Vec<B>)>());
        require_storable::<(A, B)>();
        let (mut left, mut right) = (Vec::<A>::new(), Vec::<B>::new());
        for (a, b) in self { left.push(a); right.push(b); }
        relabelled((left, right))
    }
}

impl<T> Iter<&T> {
    fn copied(self) -> Iter<T> { self.map(|x| *x) }
    fn cloned(self) -> Iter<T> { self.map(|x| T::clone(x)) }
}
