// The model of the standard library: strings. `numbers.rs` says how to read it.

impl String {
    #[built_in(Default)] fn new() -> String;
    fn as_str(&self) -> &str { self }
    #[built_in(Relabel)] fn into_bytes(self) -> Vec<u8>;
    #[built_in(Relabel)] fn into_boxed_str(self) -> Box<str>;
    #[built_in(Relabel)] fn from_utf8_unchecked(bytes: Vec<u8>) -> String;
    #[private] #[built_in(Relabel)] fn buffer(&mut self) -> &mut Vec<u8>;
    fn from_utf8(bytes: Vec<u8>) -> Result<String, Unknown> { if unchecked(&bytes).is_utf8() { Ok(String::from_utf8_unchecked(bytes)) } else { Err(blank()) } }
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
    fn pop(&mut self) -> Option<char> { let (at, c) = self.char_indices().rev().next()?; self.buffer().truncate(at); Some(c) }
    fn insert(&mut self, at: usize, c: char) { self.insert_str(at, &of_char(c)) }
    fn insert_str(&mut self, at: usize, more: &str) { let rest = self.split_off(at); self.push_str(more); self.push_str(&rest) }
    fn remove(&mut self, at: usize) -> char { let c = self[at..].chars().next().unwrap(); self.buffer().close_gap(at, at + c.len_utf8()); c }
    fn split_off(&mut self, at: usize) -> String { let rest = self[at..].to_owned(); self.buffer().truncate(at); rest }
    fn replace_range<R: SliceIndex<str>>(&mut self, range: R, with: &str) {
        require_unused(&range);
        let start = start_of(&range);
        let rest = self[start + self[range].len()..].to_owned();
        self.truncate(start);
        self.push_str(with);
        self.push_str(&rest)
    }
    #[cost = 2] fn retain(&mut self, f: impl FnMut(char) -> bool) { let old = take(self); for c in old.chars() { if f(c) { self.push(c); } } }
    fn reserve(&mut self, more: usize) { self.buffer().reserve(more) }
    fn reserve_exact(&mut self, more: usize) { self.reserve(more) }
    fn shrink_to_fit(&mut self) {}
    fn as_mut_str(&mut self) -> &mut str { self }
    #[promisable] fn from_utf8_lossy(bytes: &[u8]) -> Cow<str> { if unchecked(bytes).is_utf8() { <Cow<str>>::Borrowed(unchecked(bytes)) } else { from_utf8_lossy() } }
    fn as_bytes(&self) -> &[u8] { (**self).as_bytes() }
    fn len(&self) -> usize { (**self).len() }
    fn is_empty(&self) -> bool { (**self).is_empty() }
}

#[private] fn from_utf8_lossy() -> Cow<str>;
#[private] fn of_char(c: char) -> String { let mut text = String::new(); text.push(c); text }
impl From<char> for String { fn from(c: char) -> String { of_char(c) } }
impl Extend<char> for String { #[cost = 2] fn extend<I: IntoIterator<Item = char>>(&mut self, more: I) { for c in items::<I, char>(more) { self.push(c); } } }
impl Extend<&str> for String { #[cost = 2] fn extend<I: IntoIterator<Item = &str>>(&mut self, more: I) { for text in items::<I, &str>(more) { self.push_str(text); } } }
impl Add<&str> for String { type Output = String; fn add(self, more: &str) -> String { let mut text = self; text.push_str(more); text } }
impl AddAssign<&str> for String { fn add_assign(&mut self, more: &str) { self.push_str(more) } }

/// The text of a string, behind any pointers. Other types are refused.
#[private] #[built_in(TextOf)] fn text_of<S>(source: &S) -> &str;

/// The bytes that a string or a character matches, as a pattern.
#[private] #[built_in(Encoded)] fn encoded<P>(pattern: P) -> &[u8];
/// Whether a pattern is a string or a constant character. If not, it tests one character.
#[private] #[built_in(IsText)] fn is_text<P>(pattern: P) -> bool;
#[private] #[built_in(IsOneByte)] fn is_one_byte<P>(pattern: P) -> bool;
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
    fn get_mut<I: SliceIndex<str>>(&mut self, index: I) -> Option<&mut str> { if has_index(&*self, index) { Some(&mut self[index]) } else { None } }
    fn split_at_mut(&mut self, at: usize) -> (&mut str, &mut str) { (&mut self[..at], &mut self[at..]) }
    fn split_at_mut_checked(&mut self, at: usize) -> Option<(&mut str, &mut str)> { if self.is_char_boundary(at) { Some(self.split_at_mut(at)) } else { None } }
    fn from_utf8(bytes: &[u8]) -> Result<&str, Unknown> { from_utf8(bytes) }
    fn from_utf8_unchecked(bytes: &[u8]) -> &str { unchecked(bytes) }
    #[private] #[built_in(Relabel)] fn bytes_mut(&mut self) -> &mut [u8];
    fn floor_char_boundary(&self, at: usize) -> usize { (0..=min(at, self.len())).rev().find(|at| !self.continues_at(*at)).unwrap_or(0) }
    fn ceil_char_boundary(&self, at: usize) -> usize { (at..self.len()).find(|at| !self.continues_at(*at)).unwrap_or(self.len()) }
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

    /// Where the pieces between separators start, and the piece at each place, for a separator of one byte.
    #[private] fn starts<P>(&self, pattern: P) -> Iter<usize> { let byte = one_byte(pattern); (0..=self.len()).filter(|at| *at == 0 || self.byte(*at - 1) == byte) }
    #[private] fn piece<P>(&self, at: usize, pattern: P) -> &str { self.part(at, (at..self.len()).find(|end| self.byte(*end) == one_byte(pattern)).unwrap_or(self.len())) }
    #[cost = 1] fn split<P: Pattern>(&self, pattern: P) -> Iter<&str> {
        if is_one_byte(pattern) { self.starts(pattern).map(|at| self.piece(at, pattern)) } else { self.pieces(usize::MAX, pattern) }
    }
    #[cost = 1] fn rsplit<P: Pattern>(&self, pattern: P) -> Iter<&str> {
        if is_one_byte(pattern) { self.starts(pattern).rev().map(|at| self.piece(at, pattern)) } else { self.pieces_backwards(usize::MAX, pattern) }
    }
    #[cost = 1] fn rsplitn<P: Pattern>(&self, n: usize, pattern: P) -> Iter<&str> { self.pieces_backwards(n, pattern) }
    #[cost = 1] fn rsplit_terminator<P: Pattern>(&self, pattern: P) -> Iter<&str> { self.split_terminator(pattern).rev() }
    #[cost = 1] fn split_inclusive<P: Pattern>(&self, pattern: P) -> Iter<&str> {
        self.starts(pattern).filter(|at| *at < self.len()).map(|at| self.part(at, min(at + self.piece(at, pattern).len() + 1, self.len() + 0)))
    }
    #[cost = 1] fn split_terminator<P: Pattern>(&self, pattern: P) -> Iter<&str> { self.starts(pattern).filter(|at| *at < self.len()).map(|at| self.piece(at, pattern)) }
    #[cost = 1] fn lines(&self) -> Iter<&str> {
        self.starts('\n').filter(|at| *at < self.len()).map(|at| {
            let end = at + self.piece(at, '\n').len();
            self.part(at, (if at < end && end < self.len() && self.byte(end - 1) == b'\r' { end - 1 } else { end }) as usize)
        })
    }
    #[cost = 1] fn splitn<P: Pattern>(&self, n: usize, pattern: P) -> Iter<&str> {
        if !is_one_byte(pattern) { return self.pieces(n, pattern); }
        self.starts(pattern).take(n).enumerate().map(|(count, at)| if count + 1 == n { self.part(at, self.len()) } else { self.piece(at, pattern) })
    }

    // Other separators are found one by one, as the pieces are asked for. An empty one is not modelled.
    #[private] fn next_match<P>(&self, from: usize, pattern: P) -> Option<(usize, usize)> {
        require(!is_text(pattern) || encoded(pattern).len() > 0);
        let at = (from..self.len()).find(|at| self.match_at(*at, pattern).is_some())?;
        Some((at, (at + self.match_at(at, pattern)?) as usize))
    }
    #[private] fn previous_match<P>(&self, to: usize, pattern: P) -> Option<(usize, usize)> {
        require(!is_text(pattern) || encoded(pattern).len() > 0);
        let front = self.part(0, to);
        let at = front.rfind(pattern)?;
        Some((at, (at + front.match_at(at, pattern)?) as usize))
    }
    #[private] fn pieces<P>(&self, most: usize, pattern: P) -> Iter<&str> {
        let (mut from, mut left) = (0usize, most);
        from_fn(move || {
            if left == 0 { return None; }
            let start = from;
            match if left > 1 { self.next_match(start, pattern) } else { None } {
                Some((end, after)) => { (from, left) = (after, (left - 1) as usize); Some(self.part(start, end)) }
                None => { left = 0; Some(self.part(start, self.len())) }
            }
        })
    }
    #[private] fn pieces_backwards<P>(&self, most: usize, pattern: P) -> Iter<&str> {
        let (mut to, mut left) = (self.len(), most);
        from_fn(move || {
            if left == 0 { return None; }
            let end = to;
            match if left > 1 { self.previous_match(end, pattern) } else { None } {
                Some((before, start)) => { (to, left) = (before, (left - 1) as usize); Some(self.part(start, end)) }
                None => { left = 0; Some(self.part(0, end)) }
            }
        })
    }
    #[cost = 1] fn match_indices<P: Pattern>(&self, pattern: P) -> Iter<(usize, &str)> {
        let mut from = 0usize;
        from_fn(move || { let (start, end) = self.next_match(from, pattern)?; from = end; Some((start, self.part(start, end))) })
    }
    #[cost = 1] fn rmatch_indices<P: Pattern>(&self, pattern: P) -> Iter<(usize, &str)> {
        let mut to = self.len();
        from_fn(move || { let (start, end) = self.previous_match(to, pattern)?; to = start; Some((start, self.part(start, end))) })
    }
    fn matches<P: Pattern>(&self, pattern: P) -> Iter<&str> { self.match_indices(pattern).map(|(_, text)| text) }
    fn rmatches<P: Pattern>(&self, pattern: P) -> Iter<&str> { self.rmatch_indices(pattern).map(|(_, text)| text) }
    #[promisable] fn replace<P: Pattern>(&self, pattern: P, with: &str) -> String { self.replacen(pattern, with, usize::MAX) }
    #[promisable] fn replacen<P: Pattern>(&self, pattern: P, with: &str, most: usize) -> String {
        if !affords(2) { return replace_text(pattern); }
        let (mut text, mut from, mut left) = (String::new(), 0usize, most);
        while left > 0 && let Some((start, end)) = self.next_match(from, pattern) {
            text.push_str(self.part(from, start));
            text.push_str(with);
            (from, left) = (end, (left - 1) as usize);
        }
        text.push_str(self.part(from, self.len()));
        text
    }
    #[promisable] fn repeat(&self, times: usize) -> String { String::from_utf8_unchecked(self.as_bytes().repeat(times)) }

    #[cost = 1] fn trim_start_matches<P: Pattern>(&self, pattern: P) -> &str {
        if is_string::<P>() {
            let step = encoded(pattern).len();
            require(step > 0);
            return self.part((0..=self.len()).step_by(step).find(|at| self.match_at(*at, pattern).is_none()).unwrap_or(self.len()), self.len());
        }
        self.part(self.char_indices().find(|(_, c)| !accepts(pattern, *c)).map_or(self.len(), |(at, _)| at), self.len())
    }
    #[cost = 1] fn trim_end_matches<P: Pattern>(&self, pattern: P) -> &str {
        if is_string::<P>() {
            let step = encoded(pattern).len();
            require(step > 0);
            return self.part(0, (0..=self.len()).rev().step_by(step).find(|end| !self.part(0, *end).ends_with(pattern)).unwrap_or(0));
        }
        let last = self.char_indices().rev().find(|(_, c)| !accepts(pattern, *c));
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
        (0..self.len() + 0).rev().find(|at| self.is_solid_at(*at)).map_or(0, |at| min(at + width(at), self.len() + 0) as usize)
    }
    fn trim_start(&self) -> &str { self.part(min(self.solid_start(), self.len()), self.len()) }
    fn trim_end(&self) -> &str { self.part(0, min(self.solid_end(), self.len())) }
    fn trim(&self) -> &str { let end = min(self.solid_end(), self.len()); self.part(min(self.solid_start(), end), end) }
    fn trim_left(&self) -> &str { self.trim_start() }
    fn trim_right(&self) -> &str { self.trim_end() }
    fn trim_left_matches<P: Pattern>(&self, pattern: P) -> &str { self.trim_start_matches(pattern) }
    fn trim_right_matches<P: Pattern>(&self, pattern: P) -> &str { self.trim_end_matches(pattern) }
    #[cost = 1] fn split_whitespace(&self) -> Iter<&str> {
        let is_space = |at: Exact| !self.continues_at(at) && !self.is_solid_at(at);
        let follows_space = |at: Exact| at == 0 || is_space(if !self.continues_at(at - 1) { at - 1 } else if !self.continues_at(at - 2) { at - 2 } else if !self.continues_at(at - 3) { at - 3 } else { at - 4 });
        (0..self.len()).filter(|at| self.is_solid_at(*at) && follows_space(*at + 0)).map(|at| self.part(at, (at..self.len()).find(|end| is_space(*end + 0)).unwrap_or(self.len())))
    }

    #[promisable] fn to_lowercase(&self) -> String { if affords(2) && self.is_ascii() { self.to_ascii_lowercase() } else { to_lowercase() } }
    #[promisable] fn to_uppercase(&self) -> String { if affords(2) && self.is_ascii() { self.to_ascii_uppercase() } else { to_uppercase() } }
    #[promisable] fn to_ascii_lowercase(&self) -> String { String::from_utf8_unchecked(self.as_bytes().to_ascii_lowercase()) }
    #[promisable] fn to_ascii_uppercase(&self) -> String { String::from_utf8_unchecked(self.as_bytes().to_ascii_uppercase()) }
    fn make_ascii_lowercase(&mut self) { self.bytes_mut().make_ascii_lowercase() }
    fn make_ascii_uppercase(&mut self) { self.bytes_mut().make_ascii_uppercase() }
    #[private] fn is_numeral(&self, radix: u32) -> bool {
        let is_signed = self.len() > 1 && matches!(self.byte(0), b'+' | b'-');
        (is_signed || digit(self.byte(0)) < radix) && self.bytes().skip(1).all(|byte| digit(byte) < radix)
    }
    /// The number that its digits spell, or else one that is too large for any type.
    #[private] #[cost = 1] #[closed] fn magnitude(&self, radix: u32) -> Exact {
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
        if is_integer::<Target>() { return integer(self, 10); }
        if is_own::<Target>() || is_same::<Target, bool>() || is_same::<Target, char>() { <Target as FromStr>::from_str(self) } else { parse(self) }
    }
}

// These are unknown.
#[private] fn replace_text<P>(pattern: P) -> String;
#[private] fn to_lowercase() -> String;
#[private] fn to_uppercase() -> String;
#[private] fn parse<Target, E>(text: &str) -> Result<Target, E>;
#[private] fn digit(byte: u8) -> u8 { match byte { 48..=57 => (byte - 48) as u8, 65..=90 => (byte - 55) as u8, 97..=122 => (byte - 87) as u8, _ => 36 } }
#[private] fn integer<T, E>(text: &str, radix: u32) -> Result<T, E> {
    let is_negative = text.byte(0) == b'-';
    if !text.is_numeral(radix) || (is_negative && T::MIN == 0) { return Err(blank()); }
    let magnitude = text.magnitude(radix);
    let n = if is_negative { -magnitude } else { magnitude };
    if T::fits(n) { Ok(n as T) } else { Err(blank()) }
}
impl FromStr for bool { type Err = Unknown; fn from_str(text: &str) -> Result<bool, Unknown> { if text == "true" || text == "false" { Ok(text.len() == 4) } else { Err(blank()) } } }
impl FromStr for char {
    type Err = Unknown;
    fn from_str(text: &str) -> Result<char, Unknown> { if !text.is_empty() && text.len() == text.char_at(0).len_utf8() { Ok(text.char_at(0)) } else { Err(blank()) } }
}
#[private] #[built_in(IsString)] fn is_string<T>() -> bool;
#[private] #[built_in(IsOwn)] fn is_own<T>() -> bool;
#[private] #[built_in(IsInteger)] fn is_integer<T>() -> bool;
#[private] #[built_in(Relabel)] fn unchecked(bytes: &[u8]) -> &str;
#[module(str)] fn from_utf8_unchecked(bytes: &[u8]) -> &str { unchecked(bytes) }
#[module(str)] fn from_utf8(bytes: &[u8]) -> Result<&str, Unknown> { if unchecked(bytes).is_utf8() { Ok(unchecked(bytes)) } else { Err(blank()) } }
