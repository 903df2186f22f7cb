// The model of the standard library: slices, strings and iterators. `numbers.rs` says how to read it.
//
// `Iter<T>` is any of std's iterators over `T`. Its methods stand for those of `Iterator` and its kin.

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
    fn binary_search(&self, x: &T) -> Result<usize, usize>;
}

impl [u8] {
    fn is_ascii(&self) -> bool { self.iter().all(|byte| byte.is_ascii()) }
    fn trim_ascii_start(&self) -> &[u8] { &self[self.iter().position(|byte| !byte.is_ascii_whitespace()).unwrap_or(self.len())..] }
    fn trim_ascii_end(&self) -> &[u8] { &self[..self.iter().rposition(|byte| !byte.is_ascii_whitespace()).map_or(0, |at| (at + 1) as usize)] }
    fn trim_ascii(&self) -> &[u8] { self.trim_ascii_start().trim_ascii_end() }
    fn make_ascii_lowercase(&mut self) { for byte in self { *byte = byte.to_ascii_lowercase(); } }
    fn make_ascii_uppercase(&mut self) { for byte in self { *byte = byte.to_ascii_uppercase(); } }
    fn eq_ignore_ascii_case(&self, other: &[u8]) -> bool { self.len() == other.len() && self.iter().zip(other).all(|(a, b)| a.eq_ignore_ascii_case(b)) }
}

impl<T, const N: usize> [T; N] {
    fn as_slice(&self) -> &[T] { self }
    fn as_mut_slice(&mut self) -> &mut [T] { self }
}

impl<T> Vec<T> {
    #[built_in(Default)] fn new() -> Vec<T>;
    #[private] #[built_in(SetLen)] fn set_len(&mut self, len: usize);
    fn with_capacity(capacity: usize) -> Vec<T> { Vec::new() }
    fn len(&self) -> usize { (**self).len() }
    fn is_empty(&self) -> bool { (**self).is_empty() }
    fn as_slice(&self) -> &[T] { self }
    fn as_mut_slice(&mut self) -> &mut [T] { self }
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
    fn shrink_to_fit(&mut self) {}
    #[built_in(Relabel)] fn into_boxed_slice(self) -> Box<[T]>;
    fn capacity(&self) -> usize;
}

#[private] #[built_in(RequirePlainClone)] fn require_plain_clone<T>(value: &T);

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

impl String {
    #[built_in(Default)] fn new() -> String;
    fn as_str(&self) -> &str { self }
    #[built_in(Relabel)] fn into_bytes(self) -> Vec<u8>;
    #[built_in(Relabel)] fn into_boxed_str(self) -> Box<str>;
    #[built_in(Relabel)] fn from_utf8_unchecked(bytes: Vec<u8>) -> String;
    #[private] #[built_in(Relabel)] fn buffer(&mut self) -> &mut Vec<u8>;
    fn from_utf8(bytes: Vec<u8>) -> Result<String, Unknown> { if unchecked(&bytes).is_utf8() { Ok(String::from_utf8_unchecked(bytes)) } else { Err(default()) } }
    fn with_capacity(capacity: usize) -> String { String::new() }
    fn clear(&mut self) { self.buffer().clear() }
    fn truncate(&mut self, len: usize) { assert!(len >= self.len() || self.is_char_boundary(len)); self.buffer().truncate(len) }
    fn push_str(&mut self, more: &str) { self.buffer().extend_from_slice(more.as_bytes()) }
    fn push(&mut self, c: char) {
        let (n, len, bytes) = (c as u32, c.len_utf8(), self.buffer());
        bytes.push((match len { 1 => n + 0, 2 => 0xc0 + n / 64, 3 => 0xe0 + n / 4096, _ => 0xf0 + n / 262144 }) as u8);
        if len > 3 { bytes.push((0x80 + n / 4096 % 64) as u8); }
        if len > 2 { bytes.push((0x80 + n / 64 % 64) as u8); }
        if len > 1 { bytes.push((0x80 + n % 64) as u8); }
    }
    fn pop(&mut self) -> Option<char> { let (at, c) = self.char_indices().next_back()?; self.buffer().truncate(at); Some(c) }
    fn as_bytes(&self) -> &[u8] { (**self).as_bytes() }
    fn len(&self) -> usize { (**self).len() }
    fn is_empty(&self) -> bool { (**self).is_empty() }
}

/// The bytes that a string or a character matches, as a pattern.
#[private] #[built_in(Encoded)] fn encoded<P>(pattern: P) -> &[u8];
/// Whether a pattern is a string or a constant character. If not, it tests one character.
#[private] #[built_in(IsText)] fn is_text<P>(pattern: P) -> bool;
#[private] #[built_in(OneByte)] fn one_byte<P>(pattern: P) -> u8;
#[private] #[built_in(Accepts)] fn accepts<P>(pattern: P, c: char) -> bool;

impl str {
    #[built_in(Len)] fn len(&self) -> usize;
    #[built_in(Relabel)] fn as_bytes(&self) -> &[u8];
    fn is_empty(&self) -> bool { self.len() == 0 }
    fn is_ascii(&self) -> bool { self.as_bytes().is_ascii() }
    fn eq_ignore_ascii_case(&self, other: &str) -> bool { self.as_bytes().eq_ignore_ascii_case(other.as_bytes()) }
    fn bytes(&self) -> Iter<u8> { self.as_bytes().iter().copied() }
    fn get<I: SliceIndex<str>>(&self, index: I) -> Option<&str> { if has_index(self, index) { Some(&self[index]) } else { None } }
    fn split_at(&self, at: usize) -> (&str, &str) { (&self[..at], &self[at..]) }
    fn split_at_checked(&self, at: usize) -> Option<(&str, &str)> { self.is_char_boundary(at).then(|| self.split_at(at)) }

    // These are right on UTF-8. On other bytes they are chosen so that a proof seldom needs to know that there are none.
    #[private] fn byte(&self, at: Exact) -> u8 { if 0 <= at && at < self.len() { self.as_bytes()[at] } else { 0 } }
    #[private] fn continues_at(&self, at: Exact) -> bool { matches!(self.byte(at), 0x80..0xc0) && self.byte(at - 1) >= 0x80 }
    fn is_char_boundary(&self, at: usize) -> bool { at <= self.len() && !self.continues_at(at) }
    #[private] fn char_at(&self, at: usize) -> char {
        let (first, low) = (self.byte(at), |n: u8| self.byte(at + n) - 0x80);
        let wide = match first {
            ..0xe0 => (first - 0xc0) * 64 + low(1),
            ..0xf0 => (first - 0xe0) * 4096 + low(1) * 64 + low(2),
            _ => (first - 0xf0) * 262144 + low(1) * 4096 + low(2) * 64 + low(3),
        };
        (if first < 0x80 { first + 0 } else { min(max(wide, 0x80), 0x10ffff) }) as char
    }
    #[private] fn is_utf8(&self) -> bool {
        (0..self.len()).all(|at| {
            let (tail, second) = (|n: i8| matches!(self.byte(at + n), 0x80..0xc0), self.byte(at + 1));
            match self.byte(at) {
                ..0x80 => true,
                ..0xc0 => self.byte(at - 1) >= 0xc0 || (tail(-1) && (self.byte(at - 2) >= 0xe0 || (tail(-2) && self.byte(at - 3) >= 0xf0))),
                0xc2..0xe0 => tail(1),
                first @ 0xe0..0xf0 => tail(1) && tail(2) && (first != 0xe0 || second >= 0xa0) && (first != 0xed || second < 0xa0),
                first @ 0xf0..0xf5 => tail(1) && tail(2) && tail(3) && (first != 0xf0 || second >= 0x90) && (first != 0xf4 || second < 0x90),
                _ => false,
            }
        })
    }
    fn char_indices(&self) -> Iter<(usize, char)> { (0..self.len()).filter(|at| !self.continues_at(*at)).map(|at| (at, self.char_at(at))) }
    fn chars(&self) -> Iter<char> { self.char_indices().map(|(_, c)| c) }

    /// How long a match of the pattern at the start is.
    #[private] fn match_at<P>(&self, at: usize, pattern: P) -> Option<usize> {
        if is_text(pattern) {
            self.as_bytes().get(at..)?.starts_with(encoded(pattern)).then_some(encoded(pattern).len())
        } else {
            (at < self.len() && !self.continues_at(at) && accepts(pattern, self.char_at(at))).then_some(self.char_at(at).len_utf8())
        }
    }
    fn starts_with<P: Pattern>(&self, pattern: P) -> bool { self.match_at(0, pattern).is_some() }
    fn ends_with<P: Pattern>(&self, pattern: P) -> bool {
        if is_text(pattern) { self.as_bytes().ends_with(encoded(pattern)) } else { self.chars().rev().next().is_some_and(|c| accepts(pattern, c)) }
    }
    fn find<P: Pattern>(&self, pattern: P) -> Option<usize> { (0..=self.len()).find(|at| self.match_at(*at, pattern).is_some()) }
    fn contains<P: Pattern>(&self, pattern: P) -> bool { (0..=self.len()).any(|at| self.match_at(at, pattern).is_some()) }
    fn strip_prefix<P: Pattern>(&self, pattern: P) -> Option<&str> { Some(self.part(self.match_at(0, pattern)?, self.len())) }
    fn strip_suffix<P: Pattern>(&self, pattern: P) -> Option<&str> {
        let len = if is_text(pattern) { encoded(pattern).len() } else { self.chars().rev().next()?.len_utf8() };
        self.ends_with(pattern).then(|| self.part(0, self.len() - len))
    }
    fn split_once<P: Pattern>(&self, pattern: P) -> Option<(&str, &str)> { self.around(self.find(pattern)?, pattern) }
    #[private] fn around<P>(&self, at: usize, pattern: P) -> Option<(&str, &str)> { Some((self.part(0, at), self.part(at + self.match_at(at, pattern)?, self.len()))) }
    #[private] fn part(&self, start: usize, end: usize) -> &str { unchecked(&self.as_bytes()[start..end]) }
    fn rfind<P: Pattern>(&self, pattern: P) -> Option<usize> { (0..=self.len()).rev().find(|at| self.match_at(*at, pattern).is_some()) }
    fn rsplit_once<P: Pattern>(&self, pattern: P) -> Option<(&str, &str)> { self.around(self.rfind(pattern)?, pattern) }

    /// Where the pieces between separators start, and the piece at each place. Only a separator of one byte is modelled.
    #[private] fn starts<P>(&self, pattern: P) -> Iter<usize> { let byte = one_byte(pattern); (0..=self.len()).filter(|at| *at == 0 || self.byte(*at - 1) == byte) }
    #[private] fn piece<P>(&self, at: usize, pattern: P) -> &str { self.part(at, (at..self.len()).find(|end| self.byte(*end) == one_byte(pattern)).unwrap_or(self.len())) }
    #[cost = 1] fn split<P: Pattern>(&self, pattern: P) -> Iter<&str> { self.starts(pattern).map(|at| self.piece(at, pattern)) }
    #[cost = 1] fn rsplit<P: Pattern>(&self, pattern: P) -> Iter<&str> { self.starts(pattern).rev().map(|at| self.piece(at, pattern)) }
    #[cost = 1] fn split_terminator<P: Pattern>(&self, pattern: P) -> Iter<&str> { self.starts(pattern).filter(|at| *at < self.len()).map(|at| self.piece(at, pattern)) }
    #[cost = 1] fn lines(&self) -> Iter<&str> {
        self.starts('\n').filter(|at| *at < self.len()).map(|at| {
            let end = at + self.piece(at, '\n').len();
            self.part(at, (if at < end && end < self.len() && self.byte(end - 1) == b'\r' { end - 1 } else { end }) as usize)
        })
    }
    #[cost = 1] fn splitn<P: Pattern>(&self, n: usize, pattern: P) -> Iter<&str> {
        self.starts(pattern).take(n).enumerate().map(|(count, at)| if count + 1 == n { self.part(at, self.len()) } else { self.piece(at, pattern) })
    }

    #[cost = 1] fn trim_start_matches<P: Pattern>(&self, pattern: P) -> &str {
        self.part(self.char_indices().find(|(_, c)| !accepts(pattern, *c)).map_or(self.len(), |(at, _)| at), self.len())
    }
    #[cost = 1] fn trim_end_matches<P: Pattern>(&self, pattern: P) -> &str {
        let last = self.char_indices().rfind(|(_, c)| !accepts(pattern, *c));
        self.part(0, last.map_or(0, |(at, c)| min(at + c.len_utf8(), self.len() + 0) as usize))
    }
    fn trim_matches<P: Pattern>(&self, pattern: P) -> &str { self.trim_start_matches(pattern).trim_end_matches(pattern) }
    /// Whether a character that is not white space starts here. Testing bytes is far cheaper than decoding them.
    #[private] fn is_solid_at(&self, at: Exact) -> bool {
        !matches!((self.byte(at), self.byte(at + 1), self.byte(at + 2)),
            (9..=13 | 32 | 0x80..0xc0, ..) | (0xc2, 0x85 | 0xa0, _) | (0xe1, 0x9a, 0x80) | (0xe2, 0x81, 0x9f) | (0xe3, 0x80, 0x80)
                | (0xe2, 0x80, 0x80..=0x8a | 0xa8 | 0xa9 | 0xaf))
    }
    #[private] #[cost = 2] fn solid_start(&self) -> usize { (0..self.len() + 0).find(|at| self.is_solid_at(*at)).map_or(self.len(), |at| at as usize) }
    #[private] #[cost = 2] fn solid_end(&self) -> usize {
        let width = |at: Exact| match self.byte(at) { ..0x80 => 1u8, ..0xe0 => 2, ..0xf0 => 3, _ => 4 };
        (0..self.len() + 0).rfind(|at| self.is_solid_at(*at)).map_or(0, |at| min(at + width(at), self.len() + 0) as usize)
    }
    fn trim_start(&self) -> &str { self.part(min(self.solid_start(), self.len()), self.len()) }
    fn trim_end(&self) -> &str { self.part(0, min(self.solid_end(), self.len())) }
    fn trim(&self) -> &str { let end = min(self.solid_end(), self.len()); self.part(min(self.solid_start(), end), end) }

    fn to_lowercase(&self) -> String;
    fn to_uppercase(&self) -> String;
    fn to_ascii_lowercase(&self) -> String;
    fn to_ascii_uppercase(&self) -> String;
    #[private] fn is_numeral(&self, radix: u32) -> bool {
        let is_signed = self.len() > 1 && matches!(self.byte(0), b'+' | b'-');
        (is_signed || digit(self.byte(0)) < radix) && self.bytes().skip(1).all(|byte| digit(byte) < radix)
    }
    /// The number that its digits spell, or else one that is too large for any type.
    #[private] #[cost = 1] fn magnitude(&self, radix: u32) -> Exact {
        self.bytes().fold(0, |n: Exact, byte| if digit(byte) < radix { min(n * radix + digit(byte), u128::MAX + 1) } else { n })
    }
    fn trim_ascii_start(&self) -> &str { unchecked(self.as_bytes().trim_ascii_start()) }
    fn trim_ascii_end(&self) -> &str { unchecked(self.as_bytes().trim_ascii_end()) }
    fn trim_ascii(&self) -> &str { unchecked(self.as_bytes().trim_ascii()) }
    fn get_unchecked<I: SliceIndex<str>>(&self, index: I) -> &str { &self[index] }
    #[cost = 1] fn split_ascii_whitespace(&self) -> Iter<&str> {
        let is_solid = |at: Exact| 0 <= at && at < self.len() && !self.byte(at).is_ascii_whitespace();
        (0..self.len()).filter(|at| is_solid(*at + 0) && !is_solid(*at - 1)).map(|at| self.part(at, (at..self.len()).find(|end| !is_solid(*end + 0)).unwrap_or(self.len())))
    }
    #[promisable] fn parse<Target: FromStr>(&self) -> Result<Target, Target::Err> {
        if is_integer::<Target>() { integer(self, 10) } else if is_own::<Target>() { <Target as FromStr>::from_str(self) } else { parse(self) }
    }
}

#[private] fn parse<Target, E>(text: &str) -> Result<Target, E>;
#[private] fn digit(byte: u8) -> u8 { match byte { 48..=57 => (byte - 48) as u8, 65..=90 => (byte - 55) as u8, 97..=122 => (byte - 87) as u8, _ => 36 } }
#[private] fn integer<T, E>(text: &str, radix: u32) -> Result<T, E> {
    let is_negative = text.byte(0) == b'-';
    if !text.is_numeral(radix) || (is_negative && T::MIN == 0) { return Err(default()); }
    let n = if is_negative { -text.magnitude(radix) } else { text.magnitude(radix) };
    if T::fits(n) { Ok(n as T) } else { Err(default()) }
}
#[private] #[built_in(IsOwn)] fn is_own<T>() -> bool;
#[private] #[built_in(IsInteger)] fn is_integer<T>() -> bool;
#[private] #[built_in(Relabel)] fn unchecked(bytes: &[u8]) -> &str;
#[module(str)] fn from_utf8_unchecked(bytes: &[u8]) -> &str { unchecked(bytes) }
#[module(str)] fn from_utf8(bytes: &[u8]) -> Result<&str, Unknown> { if unchecked(bytes).is_utf8() { Ok(unchecked(bytes)) } else { Err(default()) } }

#[private] fn items<I, T>(source: I) -> Iter<T> { IntoIterator::into_iter(source) }

#[private] fn pushed<Target, T>(items: Iter<T>) -> Target { require_storable::<T>(); let mut all = Vec::<T>::new(); for x in items { all.push(x); } all }
#[private] #[built_in(RequireStorable)] fn require_storable<T>();
#[private] fn text<Target, T>(all: Iter<T>) -> Target { let mut text = String::new(); for c in all { text.push(c); } text }

#[module(iter)] fn once<T>(value: T) -> Iter<T> { require_plain_clone(&value); (0u8..1).map(|_| value) }

/// Whether `eq` sees that two lengths differ, and so makes no items. That is up to std.
#[private] fn gives_up_early() -> bool;

impl<T> Iter<T> {
    #[built_in(Map)] fn map<U>(self, f: impl FnMut(T) -> U) -> Iter<U>;
    #[built_in(FilterMap)] fn filter_map<U>(self, f: impl FnMut(T) -> Option<U>) -> Iter<U>;
    #[built_in(MapWhile)] fn map_while<U>(self, f: impl FnMut(T) -> Option<U>) -> Iter<U>;
    #[built_in(Enumerate)] fn enumerate(self) -> Iter<(usize, T)>;
    fn zip<I: IntoIterator<Item = U>, U>(self, other: I) -> Iter<(T, U)> { self.zip_with(items::<I, U>(other)) }
    fn chain<I: IntoIterator<Item = T>>(self, other: I) -> Iter<T> { self.chain_with(items::<I, T>(other)) }
    #[private] #[built_in(Zip)] fn zip_with<U>(self, other: Iter<U>) -> Iter<(T, U)>;
    #[private] #[built_in(Chain)] fn chain_with(self, other: Iter<T>) -> Iter<T>;
    #[built_in(Rev)] fn rev(self) -> Iter<T>;
    #[built_in(Skip)] fn skip(self, n: usize) -> Iter<T>;
    #[built_in(Take)] fn take(self, n: usize) -> Iter<T>;
    #[built_in(StepBy)] fn step_by(self, step: usize) -> Iter<T>;
    #[built_in(Remaining)] fn len(&self) -> usize;
    /// Goes up by one for each item of a plain iterator.
    #[private] #[built_in(Cursor)] fn cursor(&self) -> Exact;
    /// Whether `len` is the number of items, and making them has no effect.
    #[private] #[built_in(IsPlain)] fn is_plain(&self) -> bool;
    /// Whether making an item runs code of the user's that can panic, so that it matters which are made.
    #[private] #[built_in(CanPanic)] fn can_panic(&self) -> bool;
    /// Refuses an iterator unless making an item twice is the same as making it once.
    #[private] #[built_in(RequireRepeatable)] fn require_repeatable(&self);
    fn peekable(self) -> Iter<T> { self.require_repeatable(); self }
    fn peek(&mut self) -> Option<&T> { self.require_repeatable(); let mut ahead = *self; Some(&ahead.next()?) }
    fn next_if(&mut self, f: impl FnOnce(&T) -> bool) -> Option<T> { if f(self.peek()?) { self.next() } else { None } }
    /// Whether making an item can panic, or change something outside the iterator.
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
    #[cost = 1] fn collect<Target: FromIterator<T>>(self) -> Target { if is_same::<(Target, T), (String, char)>() { text::<Target, T>(self) } else { self.listed::<Target>() } }
    #[private] fn listed<Target>(self) -> Target {
        if is_same::<Target, Vec<T>>() && affords(2) { return pushed::<Target, T>(self); }
        let mut all = collect::<Target, T>();
        all.set_len(self.count());
        all
    }
    #[uses_up] fn next_back(self) -> Option<T> { self.rev().next() }
    #[uses_up] fn rfind(self, f: impl FnMut(&T) -> bool) -> Option<T> { self.rev().find(f) }
    #[uses_up] fn rposition(self, f: impl FnMut(T) -> bool) -> Option<usize> { self.enumerate().rev().find_map(|(at, x)| f(x).then_some(at)) }
    fn for_each(self, f: impl FnMut(T)) { for x in self { f(x); } }
    fn try_fold<A, F, R: Try<Output = A>>(&mut self, init: A, f: impl FnMut(A, T) -> R) -> R { let mut total = init; for x in self { total = f(total, x)?; } <R as Try>::output(total) }
    fn try_for_each<F, R: Try<Output = ()>>(&mut self, f: impl FnMut(T) -> R) -> R { for x in self { f(x)?; } <R as Try>::output(()) }
    fn eq<I: IntoIterator<Item = U>, U>(self, other: I) -> bool where T: PartialEq<U> {
        let mut other = items::<I, U>(other);
        if self.is_plain() && other.is_plain() && !self.can_panic() && !other.can_panic() { return self.len() == other.len() && self.zip(other).all(|(x, y)| x == y); }
        if (self.has_effects() || other.has_effects()) && gives_up_early() { return false; }
        for x in self { if !other.next().is_some_and(|y| x == y) { return false; } }
        other.next().is_none()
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

impl<T> Iter<&T> {
    fn copied(self) -> Iter<T> { self.map(|x| *x) }
    fn cloned(self) -> Iter<T> { self.map(|x| T::clone(x)) }
}
