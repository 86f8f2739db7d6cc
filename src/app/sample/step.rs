//! Numbered STEP records. Reals are rounded, so that every platform's sine gives the same text.

use std::cell::{Cell, RefCell};

/// A reference to a record.
#[derive(Clone, Copy)]
pub(super) struct Id(usize);

/// An attribute value. A `str` is written as it is, so it can be `$`, `.AREA.` or `'a label'`.
pub(super) trait Attribute {
    fn write(&self, out: &mut String);
}

/// A real with this many decimal places. A bare `f64` gets six.
#[derive(Clone, Copy)]
pub(super) struct Real(pub f64, pub usize);

/// A value with the name of its type, as a SELECT needs it.
pub(super) struct Typed<T>(pub &'static str, pub T);

impl Attribute for Real {
    fn write(&self, out: &mut String) {
        let text = format!("{:.*}", self.1, self.0);
        let text = text.trim_end_matches('0');
        out.push_str(if text == "-0." { "0." } else { text });
    }
}

impl Attribute for f64 {
    fn write(&self, out: &mut String) {
        Real(*self, 6).write(out);
    }
}

impl Attribute for usize {
    fn write(&self, out: &mut String) {
        out.push_str(itoa::Buffer::new().format(*self));
    }
}

impl Attribute for Id {
    fn write(&self, out: &mut String) {
        out.push('#');
        self.0.write(out);
    }
}

impl Attribute for &str {
    fn write(&self, out: &mut String) {
        out.push_str(self);
    }
}

impl Attribute for String {
    fn write(&self, out: &mut String) {
        out.push_str(self);
    }
}

impl<T: Attribute> Attribute for Typed<T> {
    fn write(&self, out: &mut String) {
        out.push_str(self.0);
        std::slice::from_ref(&self.1).write(out);
    }
}

impl<T: Attribute> Attribute for &[T] {
    fn write(&self, out: &mut String) {
        out.push('(');
        for (index, item) in self.iter().enumerate() {
            if index > 0 {
                out.push(',');
            }
            item.write(out);
        }
        out.push(')');
    }
}

impl<T: Attribute, const N: usize> Attribute for [T; N] {
    fn write(&self, out: &mut String) {
        self.as_slice().write(out);
    }
}

impl<T: Attribute> Attribute for Vec<T> {
    fn write(&self, out: &mut String) {
        self.as_slice().write(out);
    }
}

impl Attribute for &dyn Attribute {
    fn write(&self, out: &mut String) {
        (**self).write(out);
    }
}

/// The data section of a file. It is shared rather than borrowed mutably, so that calls can nest as records do.
#[derive(Default)]
pub(super) struct Records {
    text: RefCell<String>,
    count: Cell<usize>,
    global_ids: Cell<u128>,
}

impl Records {
    /// GlobalIds differ from those of a file with another seed.
    pub fn new(seed: u32) -> Self {
        Self { global_ids: Cell::new(u128::from(seed) << 64), ..Self::default() }
    }

    pub fn add(&self, entity: &str, attributes: &[&dyn Attribute]) -> Id {
        self.count.set(self.count.get() + 1);
        let id = Id(self.count.get());
        let out = &mut *self.text.borrow_mut();
        id.write(out);
        out.push_str("=IFC");
        out.push_str(&entity.to_ascii_uppercase());
        attributes.write(out);
        out.push_str(";\n");
        id
    }

    /// A new GlobalId, in quotes. Multiplying by an odd number scatters a counter without ever repeating.
    pub fn global_id(&self) -> String {
        const DIGITS: &[u8; 64] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$";
        self.global_ids.set(self.global_ids.get() + 1);
        let number = self.global_ids.get().wrapping_mul(0x2360_ED05_1FC6_5DA4_4385_DF64_9FCC_F645);
        let digits = (0..22).rev().map(|place| char::from(DIGITS[(number >> (6 * place)) as usize & 63]));
        format!("'{}'", digits.collect::<String>())
    }

    pub fn finish(self, file_name: &str) -> String {
        format!(
            "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('ViewDefinition [Alignment-basedView]'),'2;1');\n\
             FILE_NAME('{file_name}','2026-01-01T00:00:00',(''),(''),'Directrix','Directrix','');\n\
             FILE_SCHEMA(('IFC4X3_ADD2'));\nENDSEC;\nDATA;\n{}ENDSEC;\nEND-ISO-10303-21;\n",
            self.text.into_inner()
        )
    }
}

/// Adds a record to a model: its entity without the `Ifc`, then its attributes.
macro_rules! add {
    ($model:expr, $entity:expr $(, $attribute:expr)* $(,)?) => {
        $model.records.add($entity, &[$(&$attribute),*])
    };
}

pub(super) use add;
