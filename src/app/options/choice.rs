//! The names of the values of the library's enums.

/// An enum of which an option chooses one value.
pub(crate) trait Choice: Copy + Send + Sync + 'static {
    const ALL: &[Self];

    fn spelling(self) -> Spelling;
}

/// One value of a [`Choice`], in words.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spelling {
    /// What a user types.
    pub name: &'static str,
    pub help: &'static str,
    /// What the library's messages call it, such as `Directions::World`.
    pub in_library: &'static str,
}

impl From<Spelling> for clap::builder::PossibleValue {
    fn from(spelling: Spelling) -> Self {
        Self::new(spelling.name).help(spelling.help)
    }
}

/// Implements [`Choice`] from each variant's name and help. It does not compile while a variant is missing.
macro_rules! choice {
    ($choice:ident { $($variant:ident $name:literal $help:literal,)* }) => {
        impl $crate::app::options::choice::Choice for $choice {
            const ALL: &[Self] = &[$(Self::$variant,)*];

            fn spelling(self) -> $crate::app::options::choice::Spelling {
                match self {
                    $(Self::$variant => $crate::app::options::choice::Spelling {
                        name: $name,
                        help: $help,
                        in_library: concat!(stringify!($choice), "::", stringify!($variant)),
                    },)*
                }
            }
        }
    };
}

/// Lets a public [`Choice`] be an argument of any program that is built with clap.
macro_rules! value_enum {
    ($choice:ident) => {
        impl clap::ValueEnum for $choice {
            fn value_variants<'a>() -> &'a [Self] {
                <Self as $crate::app::options::choice::Choice>::ALL
            }

            fn to_possible_value(&self) -> Option<clap::builder::PossibleValue> {
                Some($crate::app::options::choice::Choice::spelling(*self).into())
            }
        }
    };
}

pub(super) use {choice, value_enum};
