//! Records to the model: units, schema versions and exporters' habits. The only place that knows attribute positions.
//!
//! A [`Reader`] follows references and reads simple values. All else is functions that take one, in these layers, each
//! of which uses only those before it:
//!
//! | Module | Reads |
//! | --- | --- |
//! | `schema` | nothing: it has the tables of entity names |
//! | `units`, `contexts`, `styles`, `relations`, `document` | what is read once for a whole file |
//! | `reader`, `values` | references, numbers, points and directions |
//! | `axes`, `position` | axis placements and operators; positions along a curve |
//! | `curves`, `alignments`, `profiles`, `surfaces` | bounded curves; directrices; cross sections; what faces lie on |
//! | `placements`, `representations`, `solids` | where an element stands; its lists of items; the shape of an item |
//! | `products`, `annotations` | elements and their bodies; their tree and their properties |
//! | `map_conversion`, `georeference` | the map |

mod alignments;
pub(crate) mod annotations;
mod axes;
mod contexts;
mod curves;
mod directions;
mod document;
mod georeference;
mod map_conversion;
mod placements;
mod position;
mod products;
mod profiles;
mod reader;
mod relations;
mod representations;
mod schema;
mod solids;
mod styles;
mod surfaces;
mod units;
mod values;

pub use directions::Directions;
pub(crate) use document::Document;
pub(crate) use reader::Reader;
pub(crate) use schema::kinds::is_sectioned;
pub(crate) use schema::product_types::is_product;

use crate::base::diagnostic::{Fault, Outcome};
use crate::geometry::solid::Solid;
use crate::model::{Alignment, Georeference, ItemUse, Product, Selection};

/// What the layers above ask of a reader.
impl Reader<'_> {
    /// The element with this id, if it has a representation and is selected.
    pub fn product(&mut self, id: u64, selection: Selection<'_>) -> Option<Product> {
        representations::enter_project_of(self, id);
        products::product(self, id, selection)
    }

    /// The items of an opening's body that are to be taken from its host, in the project's coordinates.
    pub fn opening(&mut self, id: u64, selection: Selection<'_>) -> Vec<Outcome<ItemUse>> {
        representations::enter_project_of(self, id);
        products::opening(self, id, selection)
    }

    /// Reads one representation item. Guide curves are looked for in `product` first.
    pub fn solid(&mut self, item: u64, product: u64) -> Outcome<Solid> {
        self.profiles.clear();
        representations::enter_project_of(self, product);
        solids::solid(self, item, product)
    }

    /// The alignments, the one that most is swept along first, and a warning for each that has no usable curve. Where
    /// the file has none, the directrices stand in. `swept` is the directrix of each sweep, with its placement.
    pub fn alignments(&mut self, swept: Vec<Alignment>) -> (Vec<Alignment>, Vec<Fault>) {
        products::alignments(self, swept)
    }

    pub fn project_name(&self) -> Option<String> {
        products::project_name(self)
    }

    pub fn georeference(&mut self) -> Georeference {
        georeference::georeference(self)
    }
}
