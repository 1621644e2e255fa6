//! Every text format, over encodings, line ends, separators and headers.

use super::{gzipped, shown};

const EXPECTED: &str = "0 1/2 -3; 1/2 0 25/2; -3 25/2 0";
const CELLS: [[&str; 3]; 3] = [["0", "0.5", "-3"], ["0.5", "0", "1.25e1"], ["-3", "12.5", "0"]];
const LABELS: [&str; 3] = ["Z\u{fc}rich", "S\u{e3}o Paulo", "Area 51"];

fn encodings(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
    vec![
        text.into(),
        marked.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
        encoding_rs::WINDOWS_1252.encode(text).0.into(),
        gzipped(text.as_bytes()),
    ]
}

fn assert_read_however_saved(text: &str, expected: &str) {
    for line_end in ["\n", "\r\n", "\r", " \n", "\n\n"] {
        for ending in ["", "\n"] {
            let text = format!("{text}{ending}").replace('\n', line_end);
            for (encoding, bytes) in encodings(&text).into_iter().enumerate() {
                assert_eq!(shown(bytes), expected, "encoding {encoding} of {text:?}");
            }
        }
    }
}

fn table(separator: &str, point: &str, quoted: bool, header: bool, labels: bool) -> String {
    let write = |cell: &str| {
        let splits = cell.contains(separator.trim_end()) && separator.trim() != ""
            || separator.trim_matches(' ').is_empty() && cell.contains(' ');
        if quoted || splits { format!("\"{cell}\"") } else { cell.to_owned() }
    };
    let line = |label: &str, cells: [&str; 3]| {
        let cells = labels.then_some(label).into_iter().chain(cells);
        cells.map(|cell| write(&cell.replace('.', point))).collect::<Vec<_>>().join(separator)
    };
    let rows = LABELS.iter().zip(CELLS).map(|(label, cells)| line(label, cells));
    header.then(|| line("", LABELS)).into_iter().chain(rows).collect::<Vec<_>>().join("\n")
}

#[test]
fn tables() {
    let titles = ["", "# a comment, \"unclosed\n", "Couplings\n", "Run 7, May 2024\n", "3\n"];
    for separator in [" ", "   ", "\t", ",", ", ", ";", "; ", "|"] {
        for point in [".", ","] {
            for choices in 0..8 {
                let [quoted, header, labels] = [1, 2, 4].map(|bit| choices & bit != 0);
                let table = table(separator, point, quoted, header, labels);
                assert_read_however_saved(&table, EXPECTED);
                for title in titles {
                    let text = format!("{title}{table}");
                    assert_eq!(shown(&text), EXPECTED, "{text:?}");
                }
            }
        }
    }
}

#[test]
fn other_formats() {
    let edges = "1 2 0.5\n1 3 -3\n2 3 12.5";
    for text in [
        "[[0, 0.5, -3],\n [0.5, 0, 12.5],\n [-3, 12.5, 0]]".into(),
        "[[0 0.5 -3]\n [0.5 0 12.5]\n [-3 12.5 0]]".into(),
        "{{0, 1/2, -3},\n {1/2, 0, 25/2},\n {-3, 25/2, 0}}".into(),
        "A = [0 0.5 -3\n 0.5 0 12.5\n -3 12.5 0];".into(),
        "{\"edges\": [[\"\u{e9}\", 2, 0.5],\n [\"\u{e9}\", 3, -3], [2, 3, 12.5]]}".into(),
        "%%MatrixMarket matrix array real symmetric\n% \u{e9}\n3 3\n0\n.5\n-3\n0\n12.5\n0".into(),
        format!("%%MatrixMarket matrix coordinate real symmetric\n3 3 3\n{edges}"),
        format!("c \u{e9}\np edge 3 3\ne {}", edges.replace('\n', "\ne ")),
        format!("source target weight\n{edges}"),
        format!("3 4\n{edges}\n1 1 0"),
    ] {
        assert_read_however_saved(&text, EXPECTED);
        assert_read_however_saved(&text.replace(' ', "\t"), EXPECTED);
    }
    assert_read_however_saved("Bw", "0 1 1; 1 0 1; 1 1 0");
    assert_read_however_saved(":An", "0 1; 1 0");
    assert_read_however_saved("MARKOV\n2\n2 2\n1\n2 0 1\n4\n1 1 1 1", "0 0; 0 0");
}
