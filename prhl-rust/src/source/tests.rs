use super::invocation::Invocation;
use super::manifest::Manifest;
use super::{Config, Declaration, File, ItemKind, Part, split, tree};
use proc_macro2::{TokenStream, TokenTree};
use std::path::Path;

fn declarations(text: &str) -> Vec<Declaration> {
    let file = File::new(Path::new("sample.rs"), text, false);
    let config = Config::new(["on", "feature=\"std\""]);
    split(file.tokens().unwrap(), &config).declarations
}

fn names(text: &str) -> String {
    let names = declarations(text).into_iter().map(|own| own.name);
    names.collect::<Vec<_>>().join(" ")
}

/// Each token's text and place, with the holes filled.
fn placed(tokens: TokenStream, found: &mut Vec<String>) {
    let trees = Vec::from_iter(tokens);
    for at in 0..trees.len() {
        let is_value = tree::is_punct(trees.get(at), '@');
        let end = (at + 1 + usize::from(is_value)).min(trees.len());
        match (Part::cut_from(&trees[..end]), &trees[at]) {
            (Some((hole, part)), _) if hole == at => placed(part.tokens().unwrap(), found),
            (_, TokenTree::Group(group)) => {
                found.push(format!("{:?}", (group.span().start(), group.span().end())));
                placed(group.stream(), found);
            }
            (_, leaf) => found.push(format!("{leaf} {:?}", leaf.span().start())),
        }
    }
}

#[test]
fn skimming_loses_no_token_and_moves_none() {
    let text = r####"/* a /* nested { */ comment */ fn a() { "}"; '}'; '\''; b'"'; } fn é<'a>(x: &'a u8) { 'é' } // }
        const B:u8=1; const C: fn(u8) -> u8 = |x| { x }; static mut D: [u8; 2] = [1; 2];
        impl<const N: usize> E<{ N }> for F where G: Fn() -> H<{ 1 }>, { const I: &str = r#"";"#; fn j() -> ! { /* } */ } }
        fn k() -> m! { } { br##"}"#"## } macro_rules! l { () => { fn x() { "\"}" } } } fn empty() {}
        mod n { #![a] pub(crate) async unsafe extern "C" fn o() { 'l: loop {} } enum P { Q = 1 << 2, R { s: u8 } } }
        #[reverse_spec(")", result)] fn t() {
            1
        } struct U; impl V for ! { fn w() { 1 } } fn x() -> &'static ! { 1 } struct Y;"####;
    let (mut whole, mut skimmed) = (Vec::new(), Vec::new());
    placed(text.parse().unwrap(), &mut whole);
    let file = File::new(Path::new("sample.rs"), text, false);
    placed(file.tokens().unwrap(), &mut skimmed);
    assert_eq!(skimmed, whole);
    let outline = file.outline().concat();
    for gone in ["nested", "'é'", "|x|", "[1; 2]", "loop", "result", "br##"] {
        assert!(!outline.contains(gone), "{gone} is in {outline}");
    }
    assert_eq!(names(text), "a é B C D  k l empty n t U  x Y");
}

#[test]
fn skimming_any_text_ends_without_a_panic() {
    let pieces = [
        "fn f()",
        "const K:",
        "=",
        ";",
        "{",
        "}",
        "(",
        "[",
        "]",
        "\"",
        "r#\"",
        "'",
        "\\",
        "/",
        "*",
        "é",
        "#",
        "!",
        "\n",
        "<",
        "impl ",
        "reverse_spec(",
    ];
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..5000 {
        let text: String = (0..12)
            .map(|_| pieces[random.usize(..pieces.len())])
            .collect();
        let skimmed = super::skim::skim(&text, true);
        assert_eq!(
            skimmed.text.matches('\n').count(),
            text.matches('\n').count(),
            "{text}"
        );
    }
}

#[test]
fn items_are_told_apart() {
    use ItemKind::*;
    let text =
        "use a::{b, c}; extern crate d as e; m! { } m!(); extern \"C\" { } union U { } union! { } ;
        static mut S: T = T { }; type A = B; struct T(u8) where u8: Copy; r#fn! { } trait V { }";
    let kinds: Vec<_> = declarations(text).iter().map(|own| own.kind).collect();
    let expected = [
        Use,
        ExternCrate,
        Expansion,
        Expansion,
        Expansion,
        Other,
        Expansion,
        Other,
        Alias,
        Struct,
        Expansion,
        Trait,
    ];
    assert_eq!(kinds, expected);
}

#[test]
fn a_condition_is_true_false_or_open() {
    let config = Config::new(["feature = \"std\"", "on"]);
    let cases = [
        ("feature = \"std\"", Some(true)),
        ("feature = r\"std\",", Some(true)),
        ("feature", Some(false)),
        ("all()", Some(true)),
        ("any()", Some(false)),
        ("not(all(on, true, feature = \"alloc\"))", Some(true)),
        ("debug_assertions", None),
        ("all(debug_assertions, test)", Some(false)),
        ("any(debug_assertions, on)", Some(true)),
        ("not(any(debug_assertions, test))", None),
        ("version(\"1.0\")", None),
        ("on, on", None),
    ];
    for (text, expected) in cases {
        assert_eq!(
            config.holds(&tree::flatten(text.parse().unwrap())),
            expected,
            "{text}"
        );
    }
}

#[test]
fn what_is_configured_out_is_gone() {
    let text = "#[cfg(on)] fn a() { 1 } #[cfg(test)] fn b() { 1 } #[test] fn c() { 1 }
        #[cfg_attr(on, inline, cfg_attr(on, cfg(false)))] fn d() { 1 } #[cfg_attr(test, cfg(false))] fn e() { 1 }
        mod f { #![cfg(test)] } impl G { #![cfg(test)] } fn h() { /* */ #![cfg(test)] 1 } #[cfg(debug_assertions)] fn i() { 1 }";
    let kept = declarations(text);
    let counts = kept
        .iter()
        .map(|own| (own.name.as_str(), own.attributes.len()));
    assert_eq!(
        Vec::from_iter(counts),
        [("a", 0), ("c", 1), ("e", 0), ("i", 1)]
    );
    assert_eq!(names("#![cfg(test)] fn a() {}"), "");
}

#[test]
fn the_command_line_gives_settings_and_dependencies() {
    let line = "rustc --test --cfg feature=\"a\" --cfg=b --edition=2018 --extern priv:x=/d/libreal-1f.rmeta --extern y";
    let invocation = Invocation::new(&Vec::from_iter(line.split(' ').map(String::from)));
    let condition = tree::flatten(
        "all(test, b, feature = \"a\", not(clippy))"
            .parse()
            .unwrap(),
    );
    assert_eq!(invocation.config.holds(&condition), Some(true));
    let externs = invocation
        .externs
        .iter()
        .map(|own| format!("{}={}", own.known_as, own.name));
    assert_eq!(Vec::from_iter(externs), ["x=real", "y=y"]);
    assert_eq!(invocation.edition, 2018);
}

#[test]
fn a_manifest_gives_its_own_librarys_edition() {
    let edition = |text: &str| Manifest::new(Path::new(""), text).edition_of("a_b");
    assert_eq!(edition("[package]\nname = 'a-b'\n"), Some(2015));
    assert_eq!(
        edition("[package] # x\nname = \"c\"\nedition = \"2021\""),
        None
    );
    let renamed = "[package]\nname = 'c'\ndescription = '''\nedition = '2018'\n'''\nedition = '2021'\n[lib]\nname = 'a_b'";
    assert_eq!(edition(renamed), Some(2021));
}
