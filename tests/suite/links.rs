//! The links of the manual and of the index of proofs.

use std::fs;
use std::path::PathBuf;

use crate::support::{read, root};

fn pages(folder: &str) -> impl Iterator<Item = PathBuf> + use<> {
    let paths = fs::read_dir(root().join(folder)).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension().is_some_and(|extension| extension == "md"))
}

/// The text and the target of each link to a file.
fn links(text: &str) -> impl Iterator<Item = (&str, &str)> {
    let link = |(at, _)| {
        let label = text[..at].rsplit_once('[')?.1;
        let target = text[at + 2..].split_once(')')?.0;
        let is_file = target.starts_with('#') || target.contains(['.', '/']);
        (is_file && !target.contains([' ', ':'])).then_some((label, target))
    };
    text.match_indices("](").filter_map(link)
}

fn has_heading(page: &str, anchor: &str) -> bool {
    let slug = |line: &str| {
        let title = line.trim_start_matches(['#', ' ']).to_lowercase().replace(' ', "-");
        title.replace(|c: char| !c.is_alphanumeric() && c != '-' && c != '_', "")
    };
    page.lines().any(|line| line.starts_with('#') && slug(line) == anchor)
}

#[test]
fn every_link_leads_somewhere() {
    let folders = ["", "certificates", "docs", "proofs", "proofs/coq"];
    let mut broken = Vec::new();
    for page in folders.into_iter().flat_map(pages) {
        for (_, target) in links(&read(&page)) {
            let (file, anchor) = target.split_once('#').unwrap_or((target, ""));
            let file = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            if !file.exists() || !anchor.is_empty() && !has_heading(&read(&file), anchor) {
                broken.push(format!("{}: {target}", page.display()));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

#[test]
fn the_index_of_proofs_is_alive() {
    let index = read("proofs/README.md");
    let source = |target: &str| read(format!("proofs/{target}"));
    for lemma in pages("proofs").filter(|page| !page.ends_with("README.md")) {
        let name = lemma.file_name().unwrap().to_str().unwrap();
        let start = format!("| [{}]({name})", name.trim_end_matches(".md"));
        let row = index.lines().find(|line| line.starts_with(&start)).expect(name);
        let cells: Vec<_> = row.split('|').collect();
        let code: Vec<_> = links(cells[3]).chain(links(cells[4])).collect();
        assert!(!code.is_empty(), "{name} has no code");
        for (_, file) in code {
            assert!(source(file).contains(name), "{file} does not name {name}");
        }
        let (test, file) = links(cells[5]).next().expect(name);
        let definition = format!("fn {}(", test.trim_matches('`'));
        assert!(source(file).contains(&definition), "{file} has no {test}");
    }
}
