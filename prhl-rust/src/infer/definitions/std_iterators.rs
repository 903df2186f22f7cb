//! The types of std's iterators, where they are written out.
//!
//! Only those are modelled that end, and that run no code of the user's. So an input of such a type is a list of items.

use crate::ty::Ty;

/// The item of the iterator with this name in one of std's modules.
pub(super) fn item(module: &str, name: &str, args: &[Ty]) -> Option<Ty> {
    let text = Ty::Str.shared();
    Some(match (module, name, args) {
        ("slice", "Iter", [element]) => element.clone().shared(),
        ("slice", "IterMut", [element]) => element.clone().mutable(),
        ("slice", "Chunks" | "ChunksExact" | "Windows", [element]) => {
            element.clone().slice().shared()
        }
        ("vec" | "array", "IntoIter", [element, ..]) => element.clone(),
        ("str", "Chars", []) => Ty::Char,
        ("str", "Bytes", []) => Ty::U8,
        ("str", "Lines" | "SplitWhitespace" | "SplitAsciiWhitespace", []) => text,
        ("str", "Split" | "RSplit" | "SplitN" | "RSplitN" | "SplitTerminator", [pattern])
            if *pattern == Ty::Char || *pattern == text =>
        {
            text
        }
        _ => return None,
    })
}

/// The same for one that counts, or that adapts others.
pub(super) fn adapted_item(module: &str, name: &str, args: &[Ty], usize: Ty) -> Option<Ty> {
    Some(match (module, name, args) {
        ("str", "CharIndices", []) => Ty::Tuple(vec![usize, Ty::Char]),
        // `Chain` is not among them, since an input could then have more items than any sequence.
        ("iter", "Peekable" | "Rev" | "Skip" | "Take" | "Fuse" | "StepBy", [Ty::Iter(item)]) => {
            (**item).clone()
        }
        ("iter", "Copied" | "Cloned", [Ty::Iter(item)]) => item
            .pointee()
            .filter(|own| name == "Copied" || own.is_scalar())?
            .clone(),
        ("iter", "Enumerate", [Ty::Iter(item)]) => Ty::Tuple(vec![usize, (**item).clone()]),
        ("iter", "Zip", [Ty::Iter(left), Ty::Iter(right)]) => {
            Ty::Tuple(vec![(**left).clone(), (**right).clone()])
        }
        _ => return None,
    })
}
