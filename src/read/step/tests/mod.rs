mod numbers;
mod spellings;

use std::io::Write;

use crate::base::diagnostic::Rule;
use crate::base::error::Error;
use crate::base::limits::Limits;
use crate::read::step::scan::scan_in_parts;
use crate::read::step::text::unescape;
use crate::read::step::{File, Source};

fn wrapped(data: &str) -> String {
    format!("ISO-10303-21;\nHEADER;\nFILE_SCHEMA(('IFC4'));\nENDSEC;\nDATA;\n{data}\nENDSEC;\nEND-ISO-10303-21;\n")
}

fn indexed(text: &str) -> File {
    // In these tests, an entity's name is longer than that of its supertype.
    File::index(Source::from_bytes(text.into(), &Limits::default()).unwrap(), 32, str::len)
}

fn faults(text: &str) -> Vec<(Rule, Option<u64>)> {
    indexed(text).audit().iter().map(|fault| (fault.rule, fault.entity)).collect()
}

fn refusal(bytes: &[u8], limits: &Limits) -> String {
    match Source::from_bytes(bytes.to_vec(), limits) {
        Err(Error::Refused(diagnostic)) => diagnostic.message,
        other => panic!("not refused: {other:?}"),
    }
}

fn zipped(entries: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, text) in entries {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn values_of_every_kind_are_decoded() {
    let text =
        wrapped("#7 /* a; */ = IfcThing ( 'a;''b', $, *, .t., -1.5E2, 3, #7, ((1,2),(),(3)), IFCLABEL ('x'), .5 ) ;");
    let file = indexed(&text);
    let record = file.record(7).unwrap();
    assert_eq!((record.kind, record.len()), ("IFCTHING", 10));
    assert_eq!(record.get(0).text().unwrap(), "a;'b");
    assert!(record.get(1).given().is_none() && record.get(2).given().is_none() && record.get(10).given().is_none());
    assert_eq!(record.get(3).boolean(), Some(true));
    assert_eq!([4, 5, 9].map(|index| record.get(index).number().unwrap()), [-150.0, 3.0, 0.5]);
    assert_eq!(record.get(6).reference().unwrap(), 7);
    assert_eq!(record.get(7).list().unwrap().map(|inner| inner.list().unwrap().len()).collect::<Vec<_>>(), [2, 0, 1]);
    assert!(record.get(8).is_typed("IFCLABEL") && record.get(8).text().unwrap() == "x");
    assert_eq!(file.schema().unwrap(), "IFC4");
    assert_eq!(file.audit(), []);
}

#[test]
fn strings_are_unescaped() {
    let cases: [(&[u8], &str); 10] = [
        (br"one\N\ page\F\", "one page"),
        (br"\X2\6A4B\X0\ \X2\D83DDE00\X0\", "橋 😀"),
        (br"\X4\0001F600\X0\", "😀"),
        (br"\X\FC \S\| \PE\\S\P", "ü ü а"),
        (br"a\\b", r"a\b"),
        (br"C:\Temp\x", r"C:\Temp\x"),
        (b"St\xFCtze \x96 S\xFCd", "Stütze – Süd"),
        ("Stütze".as_bytes(), "Stütze"),
        (b"one\r\n line", "one line"),
        (br"\X2\00", r"\X2\00"),
    ];
    for (bytes, expected) in cases {
        assert_eq!(unescape(bytes), expected);
    }
}

#[test]
fn the_index_does_not_depend_on_the_number_of_parts() {
    let record = |id| format!("#{id}=IFCA('x;\n#9{id}=IFCB(1);'/* ;\n#8{id}=IFCC(); */,{id});");
    let text = wrapped(&(1..200).map(record).collect::<Vec<_>>().join("\n"));
    let expected: Vec<_> = (1..200).map(|id| (id, text.find(&format!("#{id}=IFCA")).unwrap(), "IFCA")).collect();
    for parts in 1..40 {
        let scan = scan_in_parts(text.as_bytes(), parts);
        let mut found = Vec::new();
        for block in &scan.blocks {
            let entries = block.entries.iter().enumerate();
            found.extend(
                entries.map(|(at, entry)| (entry.id, block.room(at).start, &*block.kinds[entry.kind as usize])),
            );
        }
        assert_eq!((found, scan.faults.len()), (expected.clone(), 0));
    }
}

#[test]
fn a_damaged_record_costs_only_itself() {
    for damaged in ["#2=IFCB('open,1);", "#2=IFCB(1,2", "#2=IFCB(1,,2);", "#2=IFCB((1);", "#2=IFCB(nan);", "#2=IFCB(1)"]
    {
        for gap in ["\n", ""] {
            let text = wrapped(&["#1=IFCA('a');", damaged, "#3=IFCC('c');", "#4=IFCD('d');"].join(gap));
            assert_eq!(faults(&text), [(Rule::Syntax, Some(2))], "{damaged}");
            let file = indexed(&text);
            assert_eq!(
                [1, 3, 4].map(|id| file.record(id).unwrap().get(0).text().unwrap().into_owned()),
                ["a", "c", "d"]
            );
        }
    }
}

#[test]
fn a_file_cut_anywhere_never_passes_as_whole() {
    let text = wrapped("#1=IFCA('a');\n/* note */\n#2=IFCB(#1,(1.,2.));");
    for length in 12..text.find("END-ISO").unwrap() + 15 {
        assert!(faults(&text[..length]).iter().any(|(rule, _)| *rule == Rule::Syntax), "cut at {length}");
    }
}

#[test]
fn clashing_ids_resolve_to_the_nearest_record() {
    let text = wrapped("#5=IFCA(1);\n#1=IFCU(#5);\n#2=IFCX();\n#3=IFCX();\n#5=IFCA(2);\n#4=IFCU(#5);\n#6=IFCU(#99);");
    let file = indexed(&text);
    let through = |id| file.follow(file.record(id).unwrap().get(0)).unwrap().get(0).number().unwrap();
    assert_eq!([through(1), through(4)], [1.0, 2.0]);
    assert_eq!(faults(&text), [(Rule::DuplicateId, Some(5)), (Rule::MissingEntity, Some(6))]);
}

#[test]
fn stray_text_and_line_comments_are_warnings() {
    let text = format!("IS{}", wrapped("//#1=IFCA(1);\n#1=IFCA(2);"));
    assert_eq!(faults(&text), [(Rule::AssumedReading, None); 2]);
    assert_eq!(indexed(&text).record(1).unwrap().get(0).number().unwrap(), 2.0);
}

#[test]
fn faults_are_located_with_any_line_end() {
    for end in ["\n", "\r\n", "\r"] {
        let records: Vec<String> =
            (1..=2000).map(|id| format!("#{id}=IFCA(#{});", if id == 1500 { 0 } else { 1 })).collect();
        let text = wrapped(&records.join("\n")).replace('\n', end);
        let file = indexed(&text);
        assert_eq!(file.locate(&file.audit()[0]), Some((1505, "#1500=IFCA(#0);".to_owned())));
    }
}

#[test]
fn utf16_and_archives_give_the_same_text() {
    let text = wrapped("#1=IFCA('Süd');");
    let utf16 = |bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let archive = zipped(&[("read me.txt", "hello"), ("__MACOSX/._a.ifc", "x"), ("folder/A.IFC", &text)]);
    for bytes in [utf16(u16::to_le_bytes), utf16(u16::to_be_bytes), archive] {
        assert_eq!(Source::from_bytes(bytes, &Limits::default()).unwrap().text(), text.as_bytes());
    }
}

#[test]
fn what_is_no_model_is_refused_with_its_cause() {
    let (model, limits) = (wrapped(""), Limits::default());
    let cases = [
        (Vec::new(), "empty"),
        (b"\xEF\xBB\xBF \n".to_vec(), "empty"),
        (b"solid cube".to_vec(), "not IFC"),
        (b"<?xml version='1.0'?><ifcXML/>".to_vec(), "ifcXML"),
        (zipped(&[("a.ifcXML", "<a/>")]), "ifcXML"),
        (zipped(&[("a.txt", "")]), "no .ifc model"),
        (zipped(&[("a.ifc", &model), ("b.ifc", &model)]), "several models"),
        (zipped(&[("a.ifc", &model)])[..60].to_vec(), "cannot be unpacked"),
    ];
    for (bytes, cause) in cases {
        assert!(refusal(&bytes, &limits).contains(cause), "{cause}");
    }
    assert!(refusal(model.as_bytes(), &Limits { input_bytes: 10, ..limits.clone() }).contains("`Limits::input_bytes`"));
    let small = Limits { unzipped_bytes: 10, ..limits };
    assert!(refusal(&zipped(&[("a.ifc", &model)]), &small).contains("`Limits::unzipped_bytes`"));
}

#[test]
fn an_archive_that_understates_its_size_is_not_unpacked() {
    let mut archive = zipped(&[("a.ifc", &wrapped(&" ".repeat(1 << 20)))]);
    let directory = archive.windows(4).rposition(|bytes| bytes == b"PK\x01\x02").unwrap();
    for size in [22, directory + 24] {
        archive[size..size + 4].copy_from_slice(&100u32.to_le_bytes());
    }
    assert!(refusal(&archive, &Limits::default()).contains("cannot be unpacked"));
}

#[test]
fn twins_differ_only_in_the_numbers_of_records() {
    let file = indexed(&wrapped(
        "#1=P((1.,2.));#2=P((1.,2.));#3=P((1.,2.5));#4=Q((1.,2.));
         #10=L('#1;',(#1,#1));#11=L('#1;',(#2,#1));#12=L('#2;',(#1,#1));#13=L('#1;',(#1,#3));#14=L('#1;',(#1,#4));
         #15=L('#1;',(#1,#1,#1));#16=L('#1;',(#1,#9));#20=P(/*;*/1);#21=P(/*;*/2);#30=L(#31);#31=L(#30);",
    ));
    let are_twins = |earlier, later| file.are_twins(earlier, later, &mut 100);
    assert!(are_twins(10, 11));
    assert!((12..=16).all(|later| !are_twins(10, later)));
    assert!(!are_twins(20, 21) && !are_twins(30, 31));
    assert!(!file.are_twins(10, 11, &mut 1));
}
