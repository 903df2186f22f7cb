//! Strings that are split at any pattern, and that are changed.

use super::Way;

type Text = &'static str;

/// Compares the pieces that each method gives, for a pattern of each kind.
macro_rules! pieces {
    ($way:ident, $($method:ident($($count:expr)?))*) => {$(
        compare!($way, |a: Text, b: usize| a.$method($($count,)? 'é').nth(b), a.$method($($count,)? "aa").nth(b), a.$method($($count,)? ['a', '€']).nth(b), a.$method($($count,)? ' ').nth(b));
    )*};
}

tests! {
    patterns [interpreted] |way| {
        pieces!(way, split() rsplit() splitn(2) rsplitn(2) matches() rmatches() match_indices() rmatch_indices());
        compare!(way, |a: Text, b: usize| a.split_whitespace().nth(b), a.split_inclusive('a').nth(b), a.rsplit_terminator('a').nth(b), a.replacen('a', "é", b),
            a.floor_char_boundary(b), a.ceil_char_boundary(b), a.repeat(b % 3));
        compare!(way, Text: to_ascii_lowercase to_ascii_uppercase);
        compare!(way, |a: Text, b: ()| a.trim_left(), a.trim_right(), a.trim_start_matches("aa"), a.trim_end_matches("aa"), a.trim_left_matches("é"), a.trim_right_matches("é"), a.replace("aa", "b"),
            a.parse::<char>().ok(), ["true", "false", a].map(|text| text.parse::<bool>().map_or(2, u8::from)), ("aB".to_lowercase(), "aB".to_uppercase()),
            str::from_utf8(a.as_bytes()).ok(), unsafe { str::from_utf8_unchecked(a.as_bytes()) }, String::from_utf8_lossy(a.as_bytes()).into_owned(),
            [a, "b", a].join(", "), [a.to_string(), a.to_string()].concat(), a.split(' ').collect::<String>(), a.split(' ').map(String::from).collect::<String>(), ['a', 'é'].iter().collect::<String>());
    }
    changes [interpreted] |way| {
        macro_rules! edits {
            (|$text:ident, $a:ident, $b:ident| $($edit:expr),*) => {
                compare!(way, |$a: Text, $b: usize| $({ let mut $text = $a.to_string(); ($edit, $text) }),*);
            };
        }
        edits!(|s, a, b| s.insert(b, 'é'), s.insert_str(b, "xy"), s.remove(b), s.split_off(b), s.replace_range(1..b, "x"), s.retain(|c| c > 'a'),
            { s.reserve(1); s.reserve_exact(1); s.shrink_to_fit() }, s.as_mut_str().make_ascii_uppercase(), s.get_mut(b..).map(|part| part.make_ascii_lowercase()),
            s.split_at_mut(b).1.make_ascii_uppercase(), s.split_at_mut_checked(b).map(|(front, _)| front.make_ascii_uppercase()), s.extend(a.chars()), s.extend([a, "x"]),
            s += a, String::from("x") + a,
            { let mut cow: std::borrow::Cow<str> = std::borrow::Cow::Borrowed(a); cow.to_mut().push('x'); cow.into_owned() });
    }
}
