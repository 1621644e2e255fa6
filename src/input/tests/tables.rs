//! Tables as other programs write them, and tables that must not be guessed at.

use super::{detected, forced, refused, show, shown};
use crate::input::Format;
use crate::problem::Quantity;

#[test]
fn reads_what_other_programs_write() {
    for text in [
        "# saved\n5 6 % first\n\n7 8",
        "2\n5 6\n7 8",
        "5 6;\n7 8;",
        "5, 6;\n7, 8;",
        "5\t\t6\n7\t8",
        "     [,1] [,2]\n[1,]    5    6\n[2,]    7    8",
        "\"V1\" \"V2\"\n\"1\" 5 6\n\"2\" 7 8",
        "\"\",\"V1\",\"V2\"\n\"1\",5,6\n\"2\",7,8",
        "   0  1\n0  5  6\n1  7  8",
        ",0,1\n0,5,6\n1,7,8",
        "id,a,b\n10,5,6\n20,7,8",
        "name,2001,2002\na,5,6\nb,7,8",
        ",b,a\na,6,5\nb,8,7",
        ",\"two\nlines\",NA\nx,5,6\ny,7,8",
        "2\nA 5 6\nB 7 8",
        "b,a,\n6,5,a\n8,7,b",
        "x,y,note\n5,6,ok\n7,8,ok",
        "Flows from A to B\n5 6\n7 8",
        "```json\n{\"matrix\": [[5, 6], [7, 8]]}\n```",
        "sep=;\n5;6\n7;8",
        "Title,,,\n,,,\n,5,6,\n,7,8,\n,,,\nSource: us,,,",
        "| |a|b|\n|---|---|---|\n|a|5|6|\n|b|7|8|",
        "A =\n\n   1.0e+03 *\n\n    0.005    0.006\n    0.007    0.008",
        "2\u{d7}2 Matrix{Int64}:\n 5  6\n 7  8",
        "5\u{a0}6\n7\u{a0}8\n\u{1a}",
    ] {
        assert_eq!(shown(text), "5 6; 7 8", "{text:?}");
    }
}

#[test]
fn small_tables_keep_every_number() {
    for (text, rows) in [
        ("0", "0"),
        ("1\n5", "5"),
        ("2\n1\n3", "2; 1; 3"),
        ("1,5", "1 5"),
        ("1 2\n3 4", "1 2; 3 4"),
        ("2 2\n1 2\n3 4", "2 2; 1 2; 3 4"),
        ("1,2\n3,4\n5,6", "1 2; 3 4; 5 6"),
        ("1 2 3\n2 5 6", "1 2 3; 2 5 6"),
        ("TRUE FALSE\nFALSE TRUE", "1 0; 0 1"),
    ] {
        assert_eq!(shown(text), rows, "{text:?}");
    }
}

#[test]
fn a_bad_cell_is_named_wherever_it_is() {
    for separator in [" ", ",", ";", "\t"] {
        for bad in ["x", "NaN", "inf", "1..2", "2i", "#N/A", "1/0", "5%", "..."] {
            for at in 0..9 {
                let cell = |k: usize| if k == at { bad.into() } else { (k + 11).to_string() };
                let row = |i: usize| [3 * i, 3 * i + 1, 3 * i + 2].map(cell).join(separator);
                let (i, j) = (at / 3 + 1, at % 3 + 1);
                refused(
                    [0, 1, 2].map(row).join("\n"),
                    &format!("line {i}, row {i}, column {j}: `{bad}`"),
                );
            }
        }
    }
}

#[test]
fn refuses_damaged_and_ambiguous_tables() {
    for (text, cause) in [
        ("1 2 3\n4 5\n6 7 8", "line 2: row 2 has length 2"),
        ("7 8 9\n4 5 6\n1 2", "line 3: row 3 has length 2"),
        ("1,,3\n4,5,6\n7,8,9", "row 1, column 2: `` is an empty cell"),
        (",2,3\n4,5,6\n7,8,9", "row 1, column 1"),
        ("\t1\t2\n1\t\t3\n2\t3\t", "line"),
        ("3\n1 2 3\n4 5 6", "order is given as 3"),
        ("1 2\n3 4\nx y", "line 3"),
        ("hello world", "`hello` is not a number"),
        ("1,234\t5\n6\t7", "mark between thousands"),
        ("1.234,5;1\n2;3", "thousands"),
        ("1 500\t1 250\n1 250\t2 000", "`1 500` is not a number"),
        ("a,b,c\n1,2,\n3,4,\n5,6,", "3 labels, but only 2"),
        ("row,col,value\n1,1,5\n1,2,6\n2,1,7", "repeats"),
        ("0,1\n5,6\n7,8", "could be column labels"),
        ("k,a,b\n1,5,6\n2,7,8", "could number the rows"),
        (",a,b,Total\na,1,2,3\nb,3,4,7\nTotal,4,6,10", "totals"),
        ("1,2\n3,\"4", "never closed"),
    ] {
        refused(text, cause);
    }
}

#[test]
fn the_quantity_or_the_format_settles_numeric_labels() {
    let text = "0,1\n5,6\n7,8";
    assert_eq!(show(&detected(text, Some(Quantity::Hafnian)).unwrap()), "5 6; 7 8");
    assert_eq!(show(&forced(text, Format::Rows).unwrap()), "0 1; 5 6; 7 8");
}

#[test]
fn says_what_it_dropped() {
    assert_eq!(
        detected("Flows\n;a;b\na;0,5;1\nb;1;2", None).unwrap().notes,
        [
            "the column labels on line 2 were dropped",
            "the row labels were dropped",
            "line 1 was skipped as a title",
            "the commas were read as decimal commas",
        ]
    );
}
