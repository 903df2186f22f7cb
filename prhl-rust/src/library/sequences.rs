// The model of the standard library: slices, arrays, `Vec` and the owning pointers. `numbers.rs` says how to read it.

/// Whether `sequence[index]` is in bounds.
#[private] #[built_in(HasIndex)] fn has_index<S, I>(sequence: &S, index: I) -> bool;

impl<T> [T] {
    #[built_in(Len)] fn len(&self) -> usize;
    #[built_in(Elements)] fn iter(&self) -> Iter<&T>;
    #[built_in(Elements)] fn iter_mut(&mut self) -> Iter<&mut T>;
    #[built_in(ToVec)] fn to_vec(&self) -> Vec<T>;
    fn is_empty(&self) -> bool { self.len() == 0 }
    fn get<I: SliceIndex<[T], Output = O>, O>(&self, index: I) -> Option<&O> { if has_index(self, index) { Some(&self[index]) } else { None } }
    fn get_mut<I: SliceIndex<[T], Output = O>, O>(&mut self, index: I) -> Option<&mut O> { if has_index(self, index) { Some(&mut self[index]) } else { None } }
    fn get_unchecked<I: SliceIndex<[T], Output = O>, O>(&self, index: I) -> &O { &self[index] }
    fn get_unchecked_mut<I: SliceIndex<[T], Output = O>, O>(&mut self, index: I) -> &mut O { &mut self[index] }
    fn first(&self) -> Option<&T> { self.get(0) }
    fn last(&self) -> Option<&T> { if self.is_empty() { None } else { Some(&self[self.len() - 1]) } }
    fn first_mut(&mut self) -> Option<&mut T> { self.get_mut(0) }
    fn last_mut(&mut self) -> Option<&mut T> { if self.is_empty() { None } else { Some(&mut self[self.len() - 1]) } }
    fn split_first(&self) -> Option<(&T, &[T])> { if let [first, rest @ ..] = self { Some((first, rest)) } else { None } }
    fn split_last(&self) -> Option<(&T, &[T])> { if let [rest @ .., last] = self { Some((last, rest)) } else { None } }
    fn split_first_mut(&mut self) -> Option<(&mut T, &mut [T])> { if let [first, rest @ ..] = self { Some((first, rest)) } else { None } }
    fn split_last_mut(&mut self) -> Option<(&mut T, &mut [T])> { if let [rest @ .., last] = self { Some((last, rest)) } else { None } }
    fn split_at_mut_checked(&mut self, at: usize) -> Option<(&mut [T], &mut [T])> { if at <= self.len() { Some(self.split_at_mut(at)) } else { None } }
    fn rchunks(&self, size: usize) -> Iter<&[T]> { (0..self.len()).step_by(size).map(|gone| &self[max(self.len() - gone - size, 0)..self.len() - gone]) }
    fn chunks_mut(&mut self, size: usize) -> Iter<&mut [T]> { let len = self.len(); (0..len).step_by(size).map(|at| &mut self[at..min(at + size, len + 0)]) }
    fn chunks_exact_mut(&mut self, size: usize) -> Iter<&mut [T]> { (0..self.len() / size).map(|n| &mut self[n * size..n * size + size]) }
    fn split_at(&self, at: usize) -> (&[T], &[T]) { (&self[..at], &self[at..]) }
    fn split_at_mut(&mut self, at: usize) -> (&mut [T], &mut [T]) { (&mut self[..at], &mut self[at..]) }
    fn split_at_checked(&self, at: usize) -> Option<(&[T], &[T])> { (at <= self.len()).then(|| self.split_at(at)) }
    fn first_chunk<const N: usize>(&self) -> Option<&[T; N]> { self.get(..N)?.try_into().ok() }
    fn split_first_chunk<const N: usize>(&self) -> Option<(&[T; N], &[T])> { Some((self.first_chunk::<N>()?, &self[N..])) }
    fn last_chunk<const N: usize>(&self) -> Option<&[T; N]> { self.get(self.len().checked_sub(N)?..)?.try_into().ok() }
    fn split_last_chunk<const N: usize>(&self) -> Option<(&[T], &[T; N])> { let last = self.last_chunk::<N>()?; Some((&self[..self.len() - N], last)) }
    fn contains(&self, x: &T) -> bool { self.iter().any(|y| *y == *x) }
    fn starts_with(&self, front: &[T]) -> bool { front.len() <= self.len() && *front == self[..front.len()] }
    fn ends_with(&self, back: &[T]) -> bool { back.len() <= self.len() && *back == self[self.len() - back.len()..] }
    fn strip_prefix(&self, front: &[T]) -> Option<&[T]> { self.starts_with(front).then(|| &self[front.len()..]) }
    fn strip_suffix(&self, back: &[T]) -> Option<&[T]> { self.ends_with(back).then(|| &self[..self.len() - back.len()]) }
    fn is_sorted(&self) -> bool { self.windows(2).all(|pair| pair[0] <= pair[1]) }
    fn windows(&self, size: usize) -> Iter<&[T]> { assert!(size > 0); (0..self.len() - size + 1).map(|at| &self[at..at + size]) }
    fn chunks(&self, size: usize) -> Iter<&[T]> { (0..self.len()).step_by(size).map(|at| &self[at..min(at + size, self.len() + 0)]) }
    fn chunks_exact(&self, size: usize) -> Iter<&[T]> { (0..self.len() / size).map(|n| &self[n * size..n * size + size]) }
    fn swap(&mut self, a: usize, b: usize) { let x = self[a]; self[a] = self[b]; self[b] = x; }
    fn fill(&mut self, value: T) { require_plain_clone(&value); for cell in self { *cell = value; } }
    fn copy_from_slice(&mut self, source: &[T]) { assert!(self.len() == source.len()); for at in 0..min(self.len(), source.len()) { self[at] = source[at]; } }
    fn reverse(&mut self) { for at in 0..self.len() / 2 { self.swap(at as usize, (self.len() - 1 - at) as usize); } }
    fn first_chunk_mut<const N: usize>(&mut self) -> Option<&mut [T; N]> { self.get_mut(..N)?.as_mut_array::<N>() }
    fn last_chunk_mut<const N: usize>(&mut self) -> Option<&mut [T; N]> { let at = self.len().checked_sub(N)?; self[at..].as_mut_array::<N>() }
    fn split_first_chunk_mut<const N: usize>(&mut self) -> Option<(&mut [T; N], &mut [T])> { let (first, rest) = self.split_at_mut_checked(N)?; Some((first.as_mut_array::<N>()?, rest)) }
    fn split_last_chunk_mut<const N: usize>(&mut self) -> Option<(&mut [T], &mut [T; N])> { let at = self.len().checked_sub(N)?; let (rest, last) = self.split_at_mut(at); Some((rest, last.as_mut_array::<N>()?)) }
    fn as_array<const N: usize>(&self) -> Option<&[T; N]> { self.try_into().ok() }
    fn as_mut_array<const N: usize>(&mut self) -> Option<&mut [T; N]> { if self.len() == N { Some(mutable_array::<T, N>(self)) } else { None } }
    fn split_at_unchecked(&self, at: usize) -> (&[T], &[T]) { self.split_at(at) }
    fn split_at_mut_unchecked(&mut self, at: usize) -> (&mut [T], &mut [T]) { self.split_at_mut(at) }
    fn rchunks_mut(&mut self, size: usize) -> Iter<&mut [T]> { let len = self.len(); (0..len).step_by(size).map(|gone| &mut self[max(len - gone - size, 0)..len - gone]) }
    fn rchunks_exact(&self, size: usize) -> Iter<&[T]> { self[self.len() % size..].rchunks(size) }
    fn rchunks_exact_mut(&mut self, size: usize) -> Iter<&mut [T]> { let rest = self.len() % size; self[rest..].rchunks_mut(size) }
    fn array_windows<const N: usize>(&self) -> Iter<&[T; N]> { self.windows(N).map(|window| window.as_array::<N>().unwrap()) }
    fn is_sorted_by(&self, f: impl FnMut(&T, &T) -> bool) -> bool { self.windows(2).all(|pair| f(&pair[0], &pair[1])) }
    fn is_sorted_by_key<F, K>(&self, f: impl FnMut(&T) -> K) -> bool { self.iter().is_sorted_by_key(f) }
    fn fill_with(&mut self, f: impl FnMut() -> T) { for cell in self { *cell = f(); } }
    fn clone_from_slice(&mut self, source: &[T]) { require(clones_plainly::<T>()); self.copy_from_slice(source) }
    fn swap_with_slice(&mut self, other: &mut [T]) { assert!(self.len() == other.len()); for at in 0..self.len() { swap(&mut self[at], &mut other[at]); } }
    fn rotate_left(&mut self, by: usize) { assert!(by <= self.len()); self.rotated(by) }
    fn rotate_right(&mut self, by: usize) { assert!(by <= self.len()); self.rotated(self.len() - by) }
    #[private] #[cost = 2] fn rotated(&mut self, by: usize) { self[..by].reverse(); self[by..].reverse(); self.reverse() }
    fn copy_within<R: SliceIndex<[T]>>(&mut self, source: R, to: usize) { require_unused(&source); let copy = self[source].to_vec(); self[to..to + copy.len()].copy_from_slice(&copy) }
    fn repeat(&self, times: usize) -> Vec<T> { let mut all = Vec::<T>::new(); all.set_len(self.len() * times); all.fill_in_turn(self); all }
    #[private] #[cost = 2] fn fill_in_turn(&mut self, source: &[T]) { for at in 0..self.len() { self[at] = source[at % source.len()]; } }
    fn concat<Item>(&self) -> <T as Piece>::Whole where T: Piece { <T as Piece>::join(self, None) }
    fn join<Separator: Pattern>(&self, separator: Separator) -> <T as Piece>::Whole where T: Piece { <T as Piece>::join(self, Some(text_of(&separator))) }

    // The ends of pieces, and their separators, are found one by one as they are asked for.
    #[cost = 1] fn split(&self, f: impl FnMut(&T) -> bool) -> Iter<&[T]> { self.pieces(usize::MAX, f) }
    #[cost = 1] fn splitn(&self, n: usize, f: impl FnMut(&T) -> bool) -> Iter<&[T]> { self.pieces(n, f) }
    #[cost = 1] fn rsplit(&self, f: impl FnMut(&T) -> bool) -> Iter<&[T]> { self.pieces_backwards(usize::MAX, f) }
    #[cost = 1] fn rsplitn(&self, n: usize, f: impl FnMut(&T) -> bool) -> Iter<&[T]> { self.pieces_backwards(n, f) }
    #[private] fn pieces(&self, most: usize, f: impl FnMut(&T) -> bool) -> Iter<&[T]> {
        require(is_harmless(f));
        let (mut from, mut left) = (0usize, most);
        from_fn(move || {
            if left == 0 { return None; }
            let start = from;
            match if left > 1 { (start..self.len()).find(|at| f(&self[*at])) } else { None } {
                Some(end) => { (from, left) = ((end + 1) as usize, (left - 1) as usize); Some(&self[start..end]) }
                None => { left = 0; Some(&self[start..]) }
            }
        })
    }
    #[private] fn pieces_backwards(&self, most: usize, f: impl FnMut(&T) -> bool) -> Iter<&[T]> {
        require(is_harmless(f));
        let (mut to, mut left) = (self.len(), most);
        from_fn(move || {
            if left == 0 { return None; }
            let end = to;
            match if left > 1 { (0..end).rev().find(|at| f(&self[*at])) } else { None } {
                Some(at) => { (to, left) = (at, (left - 1) as usize); Some(&self[at + 1..end]) }
                None => { left = 0; Some(&self[..end]) }
            }
        })
    }
    #[cost = 1] fn split_inclusive(&self, f: impl FnMut(&T) -> bool) -> Iter<&[T]> { require(is_harmless(f)); self.runs(move |at| f(&self[at - 1])) }
    #[cost = 1] fn chunk_by(&self, f: impl FnMut(&T, &T) -> bool) -> Iter<&[T]> { require(is_harmless(f)); self.runs(move |at| !f(&self[at - 1], &self[at])) }
    #[private] fn runs(&self, ends_at: impl FnMut(usize) -> bool) -> Iter<&[T]> {
        let mut from = 0usize;
        from_fn(move || {
            let start = from;
            if start >= self.len() { return None; }
            from = ((start + 1) as usize..self.len()).find(|at| ends_at(*at)).unwrap_or(self.len());
            Some(&self[start..from])
        })
    }

    // What std does with a slice that is not in order, or with an order that is not total, is up to it.
    #[promisable] fn binary_search(&self, x: &T) -> Result<usize, usize> { require_order::<T>(); self.binary_search_by(|own| ordering(own, x)) }
    fn binary_search_by_key<B, F>(&self, key: &B, f: impl FnMut(&T) -> B) -> Result<usize, usize> { require_order::<B>(); require(is_harmless(f)); self.binary_search_by(|own| ordering(&f(own), key)) }
    fn binary_search_by(&self, f: impl FnMut(&T) -> Ordering) -> Result<usize, usize> {
        require(is_harmless(f));
        if !affords(1) { return binary_search(); }
        let start = self.iter().position(|x| !f(x).is_lt()).unwrap_or(self.len());
        let end = (start..self.len()).find(|at| !f(&self[*at]).is_eq()).unwrap_or(self.len());
        if !(end..self.len()).all(|at| f(&self[at]).is_gt()) { return binary_search(); }
        if start == end { Err(start) } else if start + 1 == end { Ok(start) } else { Ok(min(max(which_of_the_equal_elements(), start), (end - 1) as usize)) }
    }
    fn partition_point(&self, f: impl FnMut(&T) -> bool) -> usize { require(is_harmless(f)); self.binary_search_by(|x| if f(x) { Ordering::Less } else { Ordering::Greater }).unwrap_or_else(|at| at) }
    #[cost = 2] fn sort(&mut self) { require_order::<T>(); self.insertion_sort(|a, b| *a < *b) }
    #[cost = 2] fn sort_unstable(&mut self) { self.sort() }
    #[cost = 2] fn sort_by_key<K, F>(&mut self, f: impl FnMut(&T) -> K) { require_order::<K>(); require(is_harmless(f)); self.insertion_sort(|a, b| f(a) < f(b)) }
    #[cost = 2] fn sort_unstable_by_key<K, F>(&mut self, f: impl FnMut(&T) -> K) {
        self.sort_by_key(|x| f(x));
        if self.windows(2).any(|pair| ordering(&f(&pair[0]), &f(&pair[1])).is_eq()) { sort(self); }
    }
    #[cost = 2] fn sort_by(&mut self, f: impl FnMut(&T, &T) -> Ordering) { self.sort_unstable_by(f) }
    #[cost = 2] fn sort_unstable_by(&mut self, f: impl FnMut(&T, &T) -> Ordering) {
        require(is_harmless(f));
        self.insertion_sort(|a, b| f(a, b).is_lt());
        if !(0..self.len()).all(|a| (0..self.len()).all(|b| f(&self[a], &self[b]) == ordering(&a, &b))) { sort(self); }
    }
    #[private] fn insertion_sort(&mut self, is_before: impl FnMut(&T, &T) -> bool) {
        for next in 1..self.len() {
            let mut at = next;
            while at > 0 && is_before(&self[at], &self[at - 1]) { self.swap(at, at - 1); at = (at - 1) as usize; }
        }
    }
}

#[private] #[built_in(MutableArray)] fn mutable_array<T, const N: usize>(slice: &mut [T]) -> &mut [T; N];
/// `*(slice as *const _ as *const [T; N])`
#[private] fn array_at_start<T, const N: usize>(slice: &[T]) -> &[T; N] { match slice.first_chunk::<N>() { Some(array) => array, None => read_past_the_end::<T, N>() } }
#[private] fn read_past_the_end<T, const N: usize>() -> &'static [T; N];
#[private] fn binary_search() -> Result<usize, usize>;
#[private] fn which_of_the_equal_elements() -> usize;
#[private] fn sort<T>(slice: &mut [T]);

/// What `concat` and `join` put together. Only strings are modelled.
#[private] trait Piece: Sized { type Whole; fn join(pieces: &[Self], separator: Option<&str>) -> Self::Whole; }
impl Piece for &str { type Whole = String; #[private] fn join(pieces: &[&str], separator: Option<&str>) -> String { joined(pieces, separator) } }
impl Piece for String { type Whole = String; #[private] fn join(pieces: &[String], separator: Option<&str>) -> String { joined(pieces, separator) } }
#[private] #[cost = 2] fn joined<T>(pieces: &[T], separator: Option<&str>) -> String {
    let mut whole = String::new();
    for (at, piece) in pieces.iter().enumerate() { if at > 0 && let Some(separator) = separator { whole.push_str(separator); } whole.push_str(text_of(piece)); }
    whole
}

impl [u8] {
    fn is_ascii(&self) -> bool { self.iter().all(|byte| byte.is_ascii()) }
    fn trim_ascii_start(&self) -> &[u8] { &self[self.iter().position(|byte| !byte.is_ascii_whitespace()).unwrap_or(self.len())..] }
    fn trim_ascii_end(&self) -> &[u8] { &self[..(0..self.len()).rev().find(|at| !self[*at].is_ascii_whitespace()).map_or(0, |at| (at + 1) as usize)] }
    fn trim_ascii(&self) -> &[u8] { self.trim_ascii_start().trim_ascii_end() }
    fn make_ascii_lowercase(&mut self) { for byte in self { *byte = byte.to_ascii_lowercase(); } }
    fn make_ascii_uppercase(&mut self) { for byte in self { *byte = byte.to_ascii_uppercase(); } }
    #[promisable] fn to_ascii_lowercase(&self) -> Vec<u8> { let mut bytes = self.to_vec(); if affords(2) { bytes.make_ascii_lowercase() } else { to_ascii_lowercase(&mut bytes) } bytes }
    #[promisable] fn to_ascii_uppercase(&self) -> Vec<u8> { let mut bytes = self.to_vec(); if affords(2) { bytes.make_ascii_uppercase() } else { to_ascii_uppercase(&mut bytes) } bytes }
    fn eq_ignore_ascii_case(&self, other: &[u8]) -> bool { self.len() == other.len() && self.iter().zip(other).all(|(a, b)| a.eq_ignore_ascii_case(b)) }
}

// These leave the bytes unknown, and their number as it is.
#[private] fn to_ascii_lowercase(bytes: &mut [u8]);
#[private] fn to_ascii_uppercase(bytes: &mut [u8]);

impl<T, const N: usize> [T; N] {
    fn as_slice(&self) -> &[T] { self }
    fn as_mut_slice(&mut self) -> &mut [T] { self }
    fn each_ref(&self) -> [&T; N] { references::<T, N>(self) }
    fn map<F, U>(self, f: impl FnMut(T) -> U) -> [U; N] { require_storable::<U>(); let mut all = blank::<[U; N]>(); for at in 0..self.len() { all[at] = f(self[at]); } all }
}

#[private] #[built_in(Relabel)] fn references<T, const N: usize>(array: &[T; N]) -> [&T; N];

impl<T> Vec<T> {
    #[built_in(Default)] fn new() -> Vec<T>;
    #[private] #[built_in(SetLen)] fn set_len(&mut self, len: usize);
    fn with_capacity(capacity: usize) -> Vec<T> { Vec::new() }
    fn len(&self) -> usize { (**self).len() }
    fn is_empty(&self) -> bool { (**self).is_empty() }
    fn as_slice(&self) -> &[T] { self }
    fn as_mut_slice(&mut self) -> &mut [T] { self }
    /// Whether one more element would fit in memory.
    #[private] #[built_in(HasRoom)] fn has_room(&self) -> bool;
    fn clear(&mut self) { self.set_len(0) }
    fn truncate(&mut self, len: usize) { self.set_len(min(len, self.len())) }
    fn push(&mut self, value: T) { let at = self.len(); self.set_len(at + 1); self[at] = value; }
    fn pop(&mut self) -> Option<T> { let last = *self.last()?; self.set_len(self.len() - 1); Some(last) }
    fn extend_from_slice(&mut self, more: &[T]) {
        if affords(2) { for x in more { self.push(T::clone(x)); } } else { let len = self.len() + more.len(); extend_from_slice(self); self.set_len(len); }
    }
    fn append(&mut self, other: &mut Vec<T>) { for at in 0..other.len() { self.push(other[at]); } other.clear() }
    fn insert(&mut self, at: usize, value: T) {
        assert!(at <= self.len());
        let len = self.len();
        self.set_len(len + 1);
        for from in (at..len).rev() { self[from + 1] = self[from]; }
        self[at] = value;
    }
    fn remove(&mut self, at: usize) -> T {
        let gone = self[at];
        for to in at..(self.len() - 1) as usize { self[to] = self[to + 1]; }
        self.set_len(self.len() - 1);
        gone
    }
    fn swap_remove(&mut self, at: usize) -> T { let gone = self[at]; self[at] = self[self.len() - 1]; self.set_len(self.len() - 1); gone }
    fn resize(&mut self, len: usize, value: T) { require_plain_clone(&value); let from = self.len(); self.set_len(len); for at in from..len { self[at] = value; } }
    fn reserve(&mut self, more: usize) { assert!(self.len() + more <= usize::MAX); }
    fn reserve_exact(&mut self, more: usize) { self.reserve(more) }
    fn shrink_to_fit(&mut self) {}
    fn shrink_to(&mut self, least: usize) {}
    fn resize_with(&mut self, len: usize, f: impl FnMut() -> T) { let from = self.len(); self.set_len(len); for at in from..len { self[at] = f(); } }
    fn pop_if(&mut self, f: impl FnOnce(&mut T) -> bool) -> Option<T> { if f(self.last_mut()?) { self.pop() } else { None } }
    fn split_off(&mut self, at: usize) -> Vec<T> { let rest = owned(&self[at..]); self.set_len(at); rest }
    fn extend_from_within<R: SliceIndex<[T]>>(&mut self, range: R) { require_unused(&range); let more = self[range].to_vec(); self.extend_from_slice(&more) }
    /// A `Drain` that is leaked loses the elements after its range too.
    fn drain<R: SliceIndex<[T]>>(&mut self, range: R) -> Iter<T> {
        require_unused(&range);
        let (drained, start) = (owned(&self[range]), start_of(&range));
        let end = (start + drained.len()) as usize;
        self.close_gap(start, end);
        if start < self.len() && leaks_the_drain() { self.set_len(start); }
        drained.into_iter()
    }
    #[private] fn close_gap(&mut self, start: usize, end: usize) {
        let len = (self.len() - (end - start)) as usize;
        for to in start..len { self[to] = self[to + (end - start)]; }
        self.set_len(len);
    }
    #[cost = 2] fn retain(&mut self, f: impl FnMut(&T) -> bool) { self.retain_mut(|x| f(&*x)) }
    #[cost = 2] fn retain_mut(&mut self, f: impl FnMut(&mut T) -> bool) {
        let mut kept = 0usize;
        for at in 0..self.len() { if f(&mut self[at]) { self[kept] = self[at]; kept = (kept + 1) as usize; } }
        self.set_len(kept);
    }
    #[cost = 2] fn dedup(&mut self) { self.dedup_by(|a, b| *a == *b) }
    #[cost = 2] fn dedup_by_key<F, K>(&mut self, f: impl FnMut(&mut T) -> K) { self.dedup_by(|a, b| f(a) == f(b)) }
    #[cost = 2] fn dedup_by(&mut self, f: impl FnMut(&mut T, &mut T) -> bool) {
        let mut kept = min(self.len(), 1usize);
        for at in 1..self.len() { if !f(&mut self[at], &mut self[kept - 1]) { self[kept] = self[at]; kept = (kept + 1) as usize; } }
        self.set_len(kept);
    }
    #[built_in(Relabel)] fn into_boxed_slice(self) -> Box<[T]>;
    fn capacity(&self) -> usize;
}

#[private] #[built_in(RequirePlainClone)] fn require_plain_clone<T>(value: &T);

/// A `Vec` of the same elements, for code that moves them.
#[private] #[built_in(Relabel)] fn owned<T>(elements: &[T]) -> Vec<T>;
/// As bounds, a range that has been used up means another place than it does as an index.
#[private] #[built_in(RequireUnusedRange)] fn require_unused<R>(range: &R);
#[private] #[built_in(StartOfRange)] fn start_of<R>(range: &R) -> usize;
#[private] fn leaks_the_drain() -> bool;

impl<T> Extend<T> for Vec<T> { #[cost = 2] fn extend<I: IntoIterator<Item = T>>(&mut self, more: I) { for x in items::<I, T>(more) { self.push(x); } } }
impl<T: Copy> Extend<&T> for Vec<T> { #[cost = 2] fn extend<I: IntoIterator<Item = &T>>(&mut self, more: I) { for x in items::<I, &T>(more) { self.push(*x); } } }

// These two leave the elements unknown. `collect` is refused unless `Target` is `Vec<T>`.
#[private] fn extend_from_slice<T>(vec: &mut Vec<T>);
#[private] #[built_in(UnknownVec)] fn collect<Target, T>() -> Vec<T>;

impl<T> Box<T> {
    #[built_in(Relabel)] fn new(value: T) -> Box<T>;
}

impl<T> Rc<T> {
    #[built_in(Relabel)] fn new(value: T) -> Rc<T>;
}

impl<T> Arc<T> {
    #[built_in(Relabel)] fn new(value: T) -> Arc<T>;
}

// A `Cow` is its elements, whichever variant it is.
impl Cow<str> {
    #[built_in(Relabel)] fn Borrowed(text: &str) -> Cow<str>;
    #[built_in(Relabel)] fn Owned(text: String) -> Cow<str>;
    #[built_in(Relabel)] fn into_owned(self) -> String;
    #[built_in(Relabel)] fn to_mut(&mut self) -> &mut String;
}

impl<T> Cow<[T]> {
    #[built_in(Relabel)] fn Borrowed(elements: &[T]) -> Cow<[T]>;
    #[built_in(Relabel)] fn Owned(elements: Vec<T>) -> Cow<[T]>;
    fn into_owned(self) -> Vec<T> { self.to_vec() }
}
