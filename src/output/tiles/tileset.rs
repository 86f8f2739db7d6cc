//! tileset.json.

use glam::{DAffine3, DMat4};
use serde::{Deserialize, Serialize};

use crate::geometry::bounds::Bounds;
use crate::tessellate::plan::TO_Z_UP;

const GENERATOR: &str = "Directrix";
/// Viewers refine a tile when its `geometricError` covers 16 pixels. Given as this many times the real error, a tile
/// is refined when that covers one.
const ERROR_INFLATION: f64 = 16.0;
/// Metres around a tile's content, so that it is inside its box in a viewer's arithmetic too, and no box is flat.
const BOX_MARGIN: f64 = 0.01;

/// A tile as it is built.
pub(super) struct Tile {
    /// The name of its file, unless it draws nothing.
    pub file: Option<String>,
    /// Around its content and its children's, with Y up.
    pub bounds: Bounds,
    /// Metres that its surfaces may be from the exact ones.
    pub error: f64,
    pub children: Vec<Tile>,
}

/// How the inputs were put on the globe, each different way once.
#[derive(PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Projection {
    pub crs: String,
    /// Where a datum has several published shifts, programs choose differently, metres apart.
    pub operation: String,
    pub height_offset: f64,
}

pub(crate) struct Tileset {
    pub(super) root: Tile,
    pub(super) frame: Option<DAffine3>,
    pub(super) tolerance: f64,
    pub(super) projections: Vec<Projection>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct TilesetJson<'a> {
    asset: Asset,
    geometric_error: f64,
    extras: TilesetExtras<'a>,
    root: TileJson,
}

#[derive(Serialize, Deserialize)]
struct Asset {
    version: String,
    generator: String,
}

#[derive(Serialize)]
struct TilesetExtras<'a> {
    tolerance: f64,
    projections: &'a [Projection],
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct TileJson {
    #[serde(skip_serializing_if = "Option::is_none")]
    transform: Option<[f64; 16]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    refine: Option<&'static str>,
    bounding_volume: Volume,
    geometric_error: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    content: Option<Link>,
    extras: TileExtras,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    children: Vec<TileJson>,
}

#[derive(Serialize)]
struct Volume {
    /// The middle, and then half of each edge.
    r#box: [f64; 12],
}

#[derive(Serialize, Deserialize)]
struct Link {
    uri: String,
}

#[derive(Serialize)]
struct TileExtras {
    error: f64,
}

impl Tile {
    /// Returns also its box, margins included.
    fn json(&self, folder: &str) -> (TileJson, Bounds) {
        let (children, boxes): (Vec<_>, Vec<_>) = self.children.iter().map(|child| child.json(folder)).unzip();
        // Content has Y up, and boxes have Z up.
        let own = Bounds::around(self.bounds.corners().map(|corner| TO_Z_UP.transform_point3(corner)));
        let bounds = boxes.into_iter().fold(own, Bounds::union).grown(BOX_MARGIN);
        let [x, y, z] = bounds.centre().to_array();
        let half = bounds.size() / 2.0;
        let json = TileJson {
            transform: None,
            refine: None,
            bounding_volume: Volume { r#box: [x, y, z, half.x, 0.0, 0.0, 0.0, half.y, 0.0, 0.0, 0.0, half.z] },
            geometric_error: if children.is_empty() { 0.0 } else { ERROR_INFLATION * self.error },
            content: self.file.as_ref().map(|file| Link { uri: format!("{folder}/{file}") }),
            extras: TileExtras { error: self.error },
            children,
        };
        (json, bounds)
    }
}

impl Tileset {
    /// The text, for tiles that are in `folder`.
    pub(super) fn json(&self, folder: &str) -> Vec<u8> {
        let (mut root, bounds) = self.root.json(folder);
        root.transform = self.frame.map(|frame| DMat4::from(frame).to_cols_array());
        root.refine = Some("REPLACE");
        let json = TilesetJson {
            asset: Asset { version: "1.1".to_owned(), generator: GENERATOR.to_owned() },
            // The error of drawing nothing is the model's size.
            geometric_error: ERROR_INFLATION * (bounds.size().length() + self.root.error),
            extras: TilesetExtras { tolerance: self.tolerance, projections: &self.projections },
            root,
        };
        serde_json::to_vec(&json).expect("a tileset has only strings as keys")
    }
}

/// The addresses of the tiles in an earlier tileset, if we wrote it.
pub(super) fn tiles_listed_in(text: impl std::io::Read) -> Vec<String> {
    #[derive(Deserialize)]
    struct Earlier {
        asset: Asset,
        root: EarlierTile,
    }
    #[derive(Deserialize)]
    struct EarlierTile {
        content: Option<Link>,
        #[serde(default)]
        children: Vec<EarlierTile>,
    }
    let earlier = serde_json::from_reader::<_, Earlier>(text).ok().filter(|found| found.asset.generator == GENERATOR);
    let mut pending = Vec::from_iter(earlier.map(|earlier| earlier.root));
    let mut addresses = Vec::new();
    while let Some(tile) = pending.pop() {
        addresses.extend(tile.content.map(|link| link.uri));
        pending.extend(tile.children);
    }
    addresses
}
