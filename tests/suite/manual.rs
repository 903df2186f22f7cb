//! Every Rust example in the README and the docs is compiled. One marked `compile_fail` must fail, with the message
//! in the block after it.

use crate::support::{Compiled, ROOT, in_parallel};
use std::path::Path;

#[test]
fn each_example_does_what_the_page_says() {
    let pages = std::fs::read_dir(Path::new(ROOT).join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let pages = pages
        .filter(|path| path.extension().is_some_and(|ending| ending == "md"))
        .chain([Path::new(ROOT).join("README.md")]);
    let mut examples = Vec::new();
    for page in pages.map(|path| std::fs::read_to_string(path).unwrap()) {
        let blocks: Vec<_> = page
            .split("```")
            .skip(1)
            .step_by(2)
            .map(|block| block.split_once('\n').unwrap())
            .collect();
        for (at, (language, code)) in blocks
            .iter()
            .enumerate()
            .filter(|(_, (language, _))| language.starts_with("rust"))
        {
            examples.push((
                code.to_string(),
                (*language == "rust,compile_fail").then(|| blocks[at + 1].1.to_string()),
            ));
        }
    }
    assert!(examples.len() >= 8);
    in_parallel(&examples, |(code, shown)| {
        let compiled = Compiled::of(code);
        let Some(shown) = shown else {
            return assert_eq!(compiled.text(), "", "{code}");
        };
        let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
        let message = words(
            &compiled
                .errors()
                .next()
                .unwrap_or_else(|| panic!("it compiles:\n{code}"))
                .message,
        );
        assert!(
            words(shown).contains(&message),
            "{code}\ngives\n{}",
            compiled.text()
        );
    });
}
