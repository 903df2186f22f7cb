//! The library's functions that cannot be written in Rust. Each is marked `#[built_in(Name)]` there.

use crate::resolve::Item;

macro_rules! built_ins {
    ($($(#[$doc:meta])* $name:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub enum BuiltIn {
            $($(#[$doc])* $name,)*
        }

        impl BuiltIn {
            /// The one that an item of the library's is marked as.
            pub fn of(item: &Item) -> Option<BuiltIn> {
                let mark = item.attributes.iter().find(|attribute| attribute.name == "built_in" && item.in_library())?;
                match mark.rest.to_string().trim_matches(['(', ')']) {
                    $(stringify!($name) => Some(BuiltIn::$name),)*
                    other => panic!("the library names `{other}`, which is no built-in"),
                }
            }
        }
    };
}

built_ins! {
    // What std and `derive` do for a trait.
    Clone,
    Default,
    From,
    TryFrom,
    Cmp,
    Min,
    Max,
    /// Equality that takes no notice of the crate's impls.
    SameKey,
    /// The same representation at another type.
    Relabel,
    Blank,
    SizeOf,
    Discriminant,

    // Questions that the model asks about types, and marks that it leaves.
    Require,
    RequireOrder,
    RequireNumbers,
    IsInteger,
    IsOwn,
    IsString,
    IsVec,
    ClonesPlainly,
    IsHarmless,
    HasHarmlessImpls,
    HasUnixPaths,
    /// Refuses a type that can hold a `&mut`, a closure or an iterator.
    RequireStorable,
    RequirePlainClone,
    /// Whether two types are the same.
    IsSame,
    /// Whether this attempt can bear what has a cost.
    Affords,
    /// Refuses a sequence that is not as it was on entry.
    RequireInput,
    ReadThroughPointer,
    WrapsIf,

    // Integers and characters.
    Least,
    Greatest,
    Bits,
    CappedPower,
    ExactPower,
    WrappingPower,
    CountOnes,
    LeadingZeros,
    TrailingZeros,
    ReverseBits,
    FromBigEndian,
    FromLittleEndian,
    ToBigEndian,
    ToLittleEndian,
    Unicode,

    // Sequences and text.
    Len,
    Elements,
    ToVec,
    SetLen,
    HasRoom,
    HasIndex,
    UnknownVec,
    MutableArray,
    StartOfRange,
    /// Refuses an inclusive range that may have been used up.
    RequireUnusedRange,
    TextOf,
    BytesOf,
    IsText,
    Encoded,
    IsOneByte,
    OneByte,
    Accepts,

    // Iterators.
    Generate,
    Map,
    FilterMap,
    MapWhile,
    Enumerate,
    Zip,
    Chain,
    Rev,
    Skip,
    Take,
    StepBy,
    Remaining,
    Cursor,
    IsPlain,
    IsEager,
    Shorten,
    RequireRepeatable,
    HasEffects,
    CanPanic,
    HasPlainClone,
    /// The same iterator, of whose clones nothing is known.
    WithoutClone,
    /// The same iterator, of which nothing is known once it has stopped.
    WithoutResuming,
}
