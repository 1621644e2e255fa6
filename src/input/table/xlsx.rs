//! Excel workbooks. A number is read as the shortest decimal that gives the stored double, which is
//! what was typed into the cell.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::io::Cursor;

use calamine::{DataRef, Reader, SheetType, Xlsx};

use super::{is_number, layout};
use crate::input::dense::Row;
use crate::input::error::{InputError, OnLine, Result, quote};
use crate::input::{Context, archive, limits};
use crate::problem::ExactMatrix;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

pub(in crate::input) fn read(bytes: &[u8], context: &mut Context) -> Result<ExactMatrix> {
    archive::check_zip_size(&mut archive::open_zip(bytes)?)?;
    let mut workbook = Workbook::new(Cursor::new(bytes)).map_err(damaged)?;
    let sheets =
        workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let names: Vec<_> = sheets.map(|sheet| sheet.name.clone()).collect();
    let within = |name: &str, error: InputError| error.at(format_args!("sheet {}", quote(name)));
    let mut found: Option<(&str, _)> = None;
    for name in &names {
        let rows = sheet_rows(&mut workbook, name).map_err(|error| within(name, error))?;
        if !rows.iter().flat_map(|row| &row.cells).any(|cell| is_number(cell)) {
            continue;
        }
        if let Some((other, _)) = found.replace((name, rows)) {
            return Err(InputError::new(format!(
                "the sheets {} and {} both hold numbers; save one on its own",
                quote(other),
                quote(name)
            )));
        }
    }
    let (name, rows) = found.ok_or_else(|| InputError::new("no sheet holds numbers"))?;
    if names.len() > 1 {
        context.note(format!("the sheet {} was read, as the only one with numbers", quote(name)));
    }
    if rows.iter().flat_map(|row| &row.cells).any(|cell| cell.len() > 15 && is_number(cell)) {
        context.note("each stored double was read as the shortest decimal that gives it");
    }
    layout::matrix(rows, Some('\t'), context).map_err(|error| within(name, error))
}

/// Reads cell by cell, as a stray cell far away would make a dense range huge.
fn sheet_rows(workbook: &mut Workbook, name: &str) -> Result<Vec<Row<'static>>> {
    let mut reader = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    let mut rows: BTreeMap<usize, Vec<Cow<str>>> = BTreeMap::new();
    let mut bytes = 0;
    while let Some(cell) = reader.next_cell_with_formula().map_err(damaged)? {
        let (line, column) = (cell.pos.0 as usize + 1, cell.pos.1 as usize);
        if cell.value == DataRef::Empty {
            if cell.formula.is_some() {
                let cause = "a formula has no saved value; open the workbook and save it again";
                return Err(InputError::on_line(line, cause));
            }
            continue;
        }
        limits::check_table(rows.len(), column).on_line(line)?;
        let text = cell_text(&cell.value);
        // One shared string may fill every cell.
        bytes += text.len();
        limits::check_bytes(bytes)?;
        let cells = rows.entry(line).or_default();
        cells.resize(cells.len().max(column + 1), "".into());
        cells[column] = text.into();
    }
    Ok(rows.into_iter().map(|(line, cells)| Row { line, cells }).collect())
}

fn cell_text(value: &DataRef) -> String {
    match value {
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => format!("{number:?}").trim_end_matches(".0").into(),
        DataRef::Bool(truth) => truth.to_string(),
        DataRef::String(text) => text.trim().into(),
        DataRef::SharedString(text) => text.trim().into(),
        // Spreadsheets turn a typed 3/7 into a date, whose serial number must not become an entry.
        DataRef::DateTime(date) => format!("date {}", date.as_f64()),
        DataRef::DateTimeIso(date) | DataRef::DurationIso(date) => format!("date {date}"),
        DataRef::Error(_) | DataRef::Empty => "#N/A".into(),
    }
}

fn damaged(error: calamine::XlsxError) -> InputError {
    InputError::new(format!("the workbook is damaged ({error})"))
}

#[cfg(test)]
mod tests {
    use crate::input::tests::{refused, shown, zipped};

    /// A workbook whose sheets hold these `<row>` elements. Style 1 is a date.
    fn workbook(sheets: &[&str]) -> Vec<u8> {
        const KIND: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        let each = |item: &dyn Fn(usize) -> String| (0..sheets.len()).map(item).collect::<String>();
        let list = each(&|k| format!(r#"<sheet name="S{k}" sheetId="{k}" r:id="r{k}"/>"#));
        let links = each(&|k| {
            format!(
                r#"<Relationship Id="r{k}" Type="{KIND}/worksheet" Target="worksheets/{k}.xml"/>"#
            )
        });
        let root = format!(
            r#"<Relationship Id="r" Type="{KIND}/officeDocument" Target="xl/workbook.xml"/>"#
        );
        let styles =
            r#"<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>"#;
        let mut files = vec![
            ("_rels/.rels".to_owned(), format!("<Relationships>{root}</Relationships>")),
            (
                "xl/workbook.xml".into(),
                format!(r#"<workbook xmlns:r="{KIND}"><sheets>{list}</sheets></workbook>"#),
            ),
            (
                "xl/_rels/workbook.xml.rels".into(),
                format!("<Relationships>{links}</Relationships>"),
            ),
            ("xl/styles.xml".into(), styles.into()),
        ];
        files.extend(sheets.iter().enumerate().map(|(k, rows)| {
            (
                format!("xl/worksheets/{k}.xml"),
                format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
            )
        }));
        zipped(&files)
    }

    const TITLE: &str = r#"<row r="1"><c r="A1" t="inlineStr"><is><t>Results</t></is></c></row>"#;
    const NUMBERS: &str = r#"
        <row r="3"><c r="B3"><v>0.10000000000000001</v></c><c r="C3"><f>1+9</f><v>10</v></c></row>
        <row r="4"><c r="B4" t="inlineStr"><is><t>3/7</t></is></c><c r="C4"><v>1E-20</v></c></row>"#;

    #[test]
    fn reads_the_only_sheet_with_numbers() {
        let sheet = format!("{TITLE}{NUMBERS}");
        assert_eq!(shown(workbook(&[TITLE, &sheet])), "1/10 10; 3/7 1/100000000000000000000");
        refused(workbook(&[NUMBERS, NUMBERS]), "`S0` and `S1` both hold numbers");
    }

    #[test]
    fn refuses_cells_that_are_not_numbers() {
        for (cell, cause) in [
            (r#"<c r="C4" s="1"><v>45358</v></c>"#, "`date 45358` is not a number"),
            (r#"<c r="C4"><f>1/3</f></c>"#, "no saved value"),
            (r#"<c r="XFD4"><v>1</v></c>"#, "limit"),
        ] {
            refused(workbook(&[&NUMBERS.replace(r#"<c r="C4"><v>1E-20</v></c>"#, cell)]), cause);
        }
    }
}
