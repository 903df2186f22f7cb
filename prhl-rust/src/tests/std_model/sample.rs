//! Values to try, and how each looks once it is lowered.

use crate::lower::Val;
use prhl_core::{Int, Term, Value};
use std::cmp::Ordering;
use std::fmt::Debug;
use std::time::Duration;

/// Scalars of a lowered value, each with what it must be.
pub type Leaves = Vec<(Term, Value)>;

pub trait Sample: Debug {
    /// Adds what must hold for `value` to be this one.
    fn describe(&self, value: &Val, leaves: &mut Leaves);

    /// Those at the boundaries, and with `many`, all those of 8 bits or of a few elements.
    fn values(_many: bool) -> Vec<Self>
    where
        Self: Sized,
    {
        panic!("this type is only for results")
    }

    fn leaves(&self, value: &Val) -> Leaves {
        let mut leaves = Vec::new();
        self.describe(value, &mut leaves);
        leaves
    }
}

fn scalar(value: &Val, own: Value, leaves: &mut Leaves) {
    leaves.push(if let Val::Scalar(term) = value {
        (term.clone(), own)
    } else {
        (Term::bool(false), Value::Bool(true))
    });
}

fn variant(index: usize, field: Option<&dyn Sample>, value: &Val, leaves: &mut Leaves) {
    index.describe(value.field(0), leaves);
    field
        .into_iter()
        .for_each(|field| field.describe(value.field(index + 1).field(0), leaves));
}

macro_rules! integers {
    ($($ty:ty)*) => {$(
        impl Sample for $ty {
            fn describe(&self, value: &Val, leaves: &mut Leaves) {
                let n = Int::from(*self as i128);
                scalar(value, Value::Int(if *self > 0 && n.is_negative() { &n + &Int::pow2(128) } else { n }), leaves);
            }

            fn values(many: bool) -> Vec<$ty> {
                let (min, max) = (<$ty>::MIN, <$ty>::MAX);
                let mut values = vec![min, min + 1, !0, 0, 1, 7, 64, max / 2 + 1, max];
                if many {
                    values.extend((0..if <$ty>::BITS == 8 { 256 } else { 18 }).map(|n: i32| n as $ty));
                    values.extend([!6, 31, 32, 33, 63, 127, max / 2, max - 1, max.isqrt(), max.isqrt() + 1]);
                }
                values.sort();
                values.dedup();
                values
            }
        }
    )*};
}
integers!(u8 i8 u16 i16 u32 i32 u64 i64 u128 i128);

/// These serve as indices.
impl Sample for usize {
    fn describe(&self, value: &Val, leaves: &mut Leaves) {
        scalar(value, Value::Int((*self).into()), leaves);
    }

    fn values(many: bool) -> Vec<usize> {
        if many {
            vec![0, 1, 2, 3, 4, 5, usize::MAX]
        } else {
            vec![0, 1, 3]
        }
    }
}

impl Sample for () {
    fn describe(&self, _: &Val, _: &mut Leaves) {}

    fn values(_: bool) -> Vec<()> {
        vec![()]
    }
}

impl Sample for bool {
    fn describe(&self, value: &Val, leaves: &mut Leaves) {
        scalar(value, Value::Bool(*self), leaves);
    }

    fn values(_: bool) -> Vec<bool> {
        vec![false, true]
    }
}

impl Sample for char {
    fn describe(&self, value: &Val, leaves: &mut Leaves) {
        u32::from(*self).describe(value, leaves);
    }

    fn values(many: bool) -> Vec<char> {
        let edges = "/09:@AZ[`az\u{7f}\u{80}\u{141}\u{7ff}\u{800}\u{1680}\u{200a}\u{200b}\u{3000}\u{d7ff}\u{e000}\u{ffff}\u{10000}\u{10ffff}";
        ('\0'..='ÿ').filter(|_| many).chain(edges.chars()).collect()
    }
}

impl Sample for Ordering {
    fn describe(&self, value: &Val, leaves: &mut Leaves) {
        variant((*self as isize + 1) as usize, None, value, leaves);
    }

    fn values(_: bool) -> Vec<Ordering> {
        vec![Ordering::Less, Ordering::Equal, Ordering::Greater]
    }
}

impl<T: Sample> Sample for Option<T> {
    fn describe(&self, value: &Val, leaves: &mut Leaves) {
        variant(
            self.is_some().into(),
            self.as_ref().map(|field| field as _),
            value,
            leaves,
        );
    }

    fn values(_: bool) -> Vec<Option<T>> {
        T::values(false)
            .into_iter()
            .step_by(3)
            .map(Some)
            .chain([None])
            .collect()
    }
}

impl<T: Sample, E: Sample> Sample for Result<T, E> {
    fn describe(&self, value: &Val, leaves: &mut Leaves) {
        match self {
            Ok(field) => variant(0, Some(field), value, leaves),
            Err(field) => variant(1, Some(field), value, leaves),
        }
    }

    fn values(_: bool) -> Vec<Result<T, E>> {
        let errors = E::values(false).into_iter().step_by(4).map(Err);
        T::values(false)
            .into_iter()
            .step_by(4)
            .map(Ok)
            .chain(errors)
            .collect()
    }
}

impl<A: Sample, B: Sample> Sample for (A, B) {
    fn describe(&self, value: &Val, leaves: &mut Leaves) {
        self.0.describe(value.field(0), leaves);
        self.1.describe(value.field(1), leaves);
    }
}

impl<T: Sample> Sample for &T {
    fn describe(&self, value: &Val, leaves: &mut Leaves) {
        T::describe(self, value, leaves);
    }
}

impl Sample for &[u8] {
    fn describe(&self, value: &Val, leaves: &mut Leaves) {
        self.len().describe(value.field(2), leaves);
        for (at, byte) in self
            .iter()
            .enumerate()
            .filter(|_| !matches!(value, Val::Absent))
        {
            byte.describe(&value.element(&Term::int(at)), leaves);
        }
    }

    fn values(many: bool) -> Vec<Self> {
        let few: [&[u8]; 4] = [b"", b"a", b"aA", b"\0a\xf0\0"];
        let all = words(&[0, b'a', 0xf0], 3)
            .into_iter()
            .map(|word| &*word.leak());
        all.filter(|_| many).chain(few).collect()
    }
}

impl Sample for &str {
    fn describe(&self, value: &Val, leaves: &mut Leaves) {
        self.as_bytes().describe(value, leaves);
    }

    fn values(many: bool) -> Vec<Self> {
        let all = words(&['a', ' ', 'é', '€', '𝄞'], 2)
            .into_iter()
            .map(|word| &*String::from_iter(word).leak());
        // Each kind of white space, and its neighbours.
        let is_near_space = |c: &char| {
            (-1..=1)
                .filter_map(|step| char::from_u32((*c as u32).wrapping_add_signed(step)))
                .any(char::is_whitespace)
        };
        let spaces = ('\0'..'\u{3100}')
            .filter(is_near_space)
            .map(|c| &*format!("{c}a{c}").leak());
        all.chain(spaces)
            .chain(["A", "a a", "aaa", " a "])
            .filter(|_| many)
            .chain(["", "a", "éa", "a €"])
            .collect()
    }
}

/// All the lists of these letters, up to a length.
pub fn words<T: Copy>(letters: &[T], most: usize) -> Vec<Vec<T>> {
    let shorter = if most == 0 {
        Vec::new()
    } else {
        words(letters, most - 1)
    };
    let longer = shorter.iter().flat_map(|word| {
        letters
            .iter()
            .map(move |letter| [word, &[*letter][..]].concat())
    });
    [Vec::new()].into_iter().chain(longer).collect()
}

impl Sample for Vec<u8> {
    fn describe(&self, value: &Val, leaves: &mut Leaves) {
        self.as_slice().describe(value, leaves);
    }
}

impl Sample for String {
    fn describe(&self, value: &Val, leaves: &mut Leaves) {
        self.as_str().describe(value, leaves);
    }
}

impl<const N: usize> Sample for [u8; N] {
    fn describe(&self, value: &Val, leaves: &mut Leaves) {
        self.as_slice().describe(value, leaves);
    }
}

impl Sample for Duration {
    fn describe(&self, value: &Val, leaves: &mut Leaves) {
        self.as_nanos().describe(value.field(0), leaves);
    }

    fn values(_: bool) -> Vec<Duration> {
        vec![
            Duration::ZERO,
            Duration::new(0, 1),
            Duration::new(1, 999_999_999),
            Duration::from_secs(u64::MAX),
            Duration::MAX,
        ]
    }
}
