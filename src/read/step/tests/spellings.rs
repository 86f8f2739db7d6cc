//! What the standard allows and few programs write.

use super::{faults, indexed, wrapped, zipped};
use crate::base::diagnostic::Rule;
use crate::base::limits::Limits;
use crate::read::step::{File, Source};

fn first_text(file: &File, id: u64) -> String {
    file.record(id).unwrap().get(0).text().unwrap().into_owned()
}

#[test]
fn lines_may_be_wrapped_at_any_column() {
    let data =
        r"#12=IFCA('it''s \S\' \X2\00E4\X0\',-1.5E-3,.NAME.,#345,IFCLABEL('x'));/* a note */#345=IFCB((1,22,333));";
    let (start, rest) = ("ISO-10303-21;", wrapped(data).replace('\n', "").replacen("ISO-10303-21;", "", 1));
    for line_end in ["\n", "\r\n"] {
        for column in 1..60 {
            let lines: Vec<&str> =
                rest.as_bytes().chunks(column).map(|line| std::str::from_utf8(line).unwrap()).collect();
            let text = format!("{start}{}", lines.join(line_end));
            let file = indexed(&text);
            assert_eq!((file.audit(), file.schema()), (vec![], Some("IFC4".to_owned())), "{text}");
            let record = file.record(12).unwrap();
            let [_, number, name, other, label] = record.attributes();
            assert_eq!((first_text(&file, 12), number.number()), ("it's § ä".to_owned(), Ok(-1.5e-3)), "{text}");
            assert!(name.is("NAME") && label.is_typed("IFCLABEL"));
            let other = file.follow(other).unwrap();
            assert_eq!(other.get(0).list().unwrap().map(|item| item.number().unwrap()).sum::<f64>(), 356.0);
        }
    }
}

#[test]
fn a_wrapped_record_leaves_later_lines_their_numbers() {
    let file = indexed(&wrapped("#1=IFC\nA(1\n2);\n#2=(A(1)\nAB(2));\n#3=IFCB(#9);"));
    assert_eq!(file.locate(&file.audit()[0]), Some((11, "#3=IFCB(#9);".to_owned())));
}

#[test]
fn a_quote_after_a_page_escape_is_a_section_sign_unless_the_string_must_end() {
    for (written, meant) in [
        (r"'Wall \S\' 4'", "Wall § 4"),
        (r"'Kerb \S\''", "Kerb §"),
        (r"'\S\', 4'", "§, 4"),
        (r"'\S\'\S\')'", "§§)"),
        (r"'doubled \S\'' 4'", "doubled § 4"),
        (r"'doubled \S\'''", "doubled §"),
        (r"'D:\S\'", r"D:\S\"),
    ] {
        let file = indexed(&wrapped(&format!("#1=IFCA({written},$,'next');\n#2=IFCA({written});\n#3=IFCA('last');")));
        assert_eq!([1, 2, 3].map(|id| first_text(&file, id)), [meant, meant, "last"], "{written}");
    }
}

#[test]
fn print_directives_and_made_up_keywords_are_read() {
    let text = wrapped("\\F\\#1=IFCA(\\N\\'a',\\N\\!OWN(2));\\N\\\n#2=!OWN_THING('b');")
        .replace("HEADER;", "HEADER;!NOTE('c');");
    let file = indexed(&text);
    assert_eq!((file.audit(), file.kind(2)), (vec![], Some("!OWN_THING")));
    assert_eq!(file.record(1).unwrap().get(1).number(), Ok(2.0));
}

#[test]
fn a_complex_instance_has_the_attributes_of_its_supertypes_first() {
    let file = indexed(&wrapped("#1 = ( AAA('c)',(3,4)) B(1) /* ( */ CC( ) DDDD() );\n#2=(A(1)B(2));"));
    let record = file.record(1).unwrap();
    assert_eq!((record.kind, record.len(), record.get(0).number()), ("DDDD", 3, Ok(1.0)));
    assert_eq!(record.get(1).text().unwrap(), "c)");
    assert_eq!(
        file.audit().iter().map(|fault| (fault.rule, fault.entity)).collect::<Vec<_>>(),
        [(Rule::Syntax, Some(2))]
    );
}

#[test]
fn anchors_and_references_cost_only_what_needs_another_file() {
    let sections = "ANCHOR;\n<a;b=c>=#1;\n<d> = ('x;',#2){tag:<e;f>};\nENDSEC;\n\
                    REFERENCE;\n#7=<other.ifc?x=1;y='#a>;\n@8=<other.ifc#b>;\nENDSEC;\nDATA('part',('IFC4'));";
    let text = wrapped("#1=IFCA('a');\n#2=IFCB(#7);").replace("DATA;", sections) + "SIGNATURE\nAbC/=+\nENDSEC;\n";
    assert_eq!(faults(&text), []);
    let file = indexed(&text);
    assert_eq!(first_text(&file, 1), "a");
    assert!(file.record(7).is_err_and(|fault| fault.message.contains("another file")));
}

#[test]
fn an_archive_may_use_deflate64() {
    const DEFLATE64: u16 = 9;
    // A Deflate stream whose matches are all shorter than 258 bytes is also one of Deflate64.
    let text = wrapped("#1=IFCA('a');");
    let mut archive = zipped(&[("a.ifc", &text)]);
    let directory = archive.windows(4).rposition(|bytes| bytes == b"PK\x01\x02").unwrap();
    for method in [8, directory + 10] {
        assert_eq!(archive[method], 8);
        archive[method..method + 2].copy_from_slice(&DEFLATE64.to_le_bytes());
    }
    assert_eq!(Source::from_bytes(archive, &Limits::default()).unwrap().text(), text.as_bytes());
}
