//! Writes small models from grammar.txt: valid entities, now and then with a wrong partner, count or value.

use std::collections::BTreeMap;
use std::sync::LazyLock;

#[rustfmt::skip]
const HOSTILE_VALUES: [&str; 18] = [
    "0.", "-0.", "-1.", "1.E-12", "1.E-7", "2.E-6", "1.E-4", "1.000001", "360.", "1.E4", "9.E8", "-1.E17", "1.E300", "0",
    "$", "()", "'a'", ".F.",
];
/// Records within records. Deeper than this, each name takes its first alternative, which never recurses.
const DEEPEST: usize = 9;

/// The alternatives of each name.
static GRAMMAR: LazyLock<BTreeMap<&str, Vec<&str>>> = LazyLock::new(|| {
    let mut grammar = BTreeMap::<_, Vec<_>>::new();
    let mut name = "";
    for line in include_str!("grammar.txt").lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
        let alternative;
        (name, alternative) = line.split_once(": ").unwrap_or((name, line.trim()));
        grammar.entry(name).or_default().push(alternative);
    }
    grammar
});

/// SplitMix64, with its state.
pub struct Dice(pub u64);

impl Dice {
    pub fn below(&mut self, count: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        ((mixed ^ mixed >> 31) % count as u64) as usize
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    pub fn hostile_value(&mut self) -> &'static str {
        self.pick(&HOSTILE_VALUES)
    }
}

/// Where in the model a name is expanded.
#[derive(Clone, Copy, Default)]
struct Place {
    depth: usize,
    /// The length of the record's lists.
    count: usize,
    /// Along the list that is being written.
    index: usize,
}

struct Writer {
    dice: Dice,
    /// One value in this many is wrong.
    rarity: usize,
    records: Vec<String>,
    remembered: BTreeMap<&'static str, String>,
}

impl Writer {
    fn is_wrong(&mut self) -> bool {
        self.dice.below(self.rarity) == 0
    }

    fn expand(&mut self, name: &str, place: Place) -> String {
        let alternatives = GRAMMAR.get(name).unwrap_or_else(|| panic!("the grammar has no {name}"));
        let chosen = if place.depth < DEEPEST { self.dice.pick(alternatives) } else { alternatives[0] };
        if !chosen.starts_with(|first: char| first.is_ascii_uppercase()) || chosen.starts_with("IFC") {
            return self.fill(chosen, place);
        }
        let place = Place { depth: place.depth + 1, count: 2 + self.dice.below(3), ..place };
        let record = self.fill(chosen, place);
        self.records.push(record);
        format!("#{}", self.records.len())
    }

    /// Something other than what belongs here.
    fn wrong_value(&mut self, right: String, place: Place) -> String {
        match self.dice.below(4) {
            // A record near this one, which may be one that holds it.
            0 if right.starts_with('#') => format!("#{}", 1 + self.dice.below(self.records.len() + 4)),
            1 | 2 if right.starts_with('#') && place.depth < DEEPEST => {
                let partner = self.dice.pick(&[
                    "any_profile",
                    "open2",
                    "ring",
                    "directrix",
                    "parent",
                    "place2",
                    "point3",
                    "item",
                ]);
                self.expand(partner, Place { depth: place.depth + 3, ..place })
            }
            _ => self.dice.hostile_value().to_owned(),
        }
    }

    /// `slot` is what stands between angle brackets.
    fn value(&mut self, slot: &'static str, place: Place) -> String {
        let name = slot.trim_matches(['?', '=']);
        if let Some(known) = self.remembered.get(name).filter(|_| slot.starts_with('=')) {
            return known.clone();
        }
        if slot.ends_with('?') && (self.dice.below(2) == 0 || place.depth >= DEEPEST) {
            return "$".to_owned();
        }
        let mut value = self.expand(name, place);
        // The records that only lead to the item are spared, or most models would have none.
        if place.depth > 2 && self.is_wrong() {
            value = self.wrong_value(value, place);
        }
        if slot.contains('=') {
            self.remembered.insert(name, value.clone());
        }
        value
    }

    /// `slot` is what stands between square brackets.
    fn list(&mut self, slot: &'static str, place: Place) -> String {
        let right = place.count + usize::from(slot.ends_with('+')) - usize::from(slot.ends_with('-'));
        let count = if self.is_wrong() { self.dice.below(right + 2) } else { right };
        let items = (0..count).map(|index| self.value(slot.trim_matches(['+', '-']), Place { index, ..place }));
        format!("({})", items.collect::<Vec<_>>().join(","))
    }

    fn fill(&mut self, mut template: &'static str, place: Place) -> String {
        let mut text = String::new();
        while let Some(open) = template.find(['<', '[']) {
            let close = template.find(['>', ']']).expect("brackets are closed");
            text += &template[..open];
            let slot = &template[open + 1..close];
            text += &if template[open..].starts_with('<') { self.value(slot, place) } else { self.list(slot, place) };
            template = &template[close + 1..];
        }
        (text + template).replace('@', &place.index.to_string())
    }
}

pub fn generated(seed: u64) -> String {
    let mut dice = Dice(seed);
    let rarity = dice.pick(&[15, 50, 150, 10_000]);
    let mut writer = Writer { dice, rarity, records: Vec::new(), remembered: BTreeMap::new() };
    writer.expand("model", Place::default());
    let records: String = writer.records.iter().zip(1..).map(|(record, id)| format!("#{id}=IFC{record};\n")).collect();
    crate::robustness::model(&records, &[])
}

/// A model with a few of its values replaced, repeated or left out. It reaches what needs many records to agree, such
/// as the edges of a B-rep.
pub fn mutated(model: &str, seed: u64) -> String {
    let mut dice = Dice(seed);
    let mut text = model.to_owned();
    for _ in 0..=dice.below(3) {
        let marks: Vec<usize> = text.match_indices(['(', ',', ')']).map(|(at, _)| at).collect();
        let is_value = |text: &str| text.starts_with(|first: char| first.is_ascii_digit() || "#-.".contains(first));
        let values: Vec<_> =
            marks.windows(2).map(|pair| pair[0] + 1..pair[1]).filter(|at| is_value(&text[at.clone()])).collect();
        let chosen = dice.below(values.len());
        let target = values[chosen].clone();
        let old = &text[target.clone()];
        let alike: Vec<&str> = values
            .iter()
            .map(|at| &text[at.clone()])
            .filter(|other| other.starts_with('#') == old.starts_with('#'))
            .collect();
        let (range, new) = match (dice.below(8), old.parse::<f64>()) {
            (0, _) => (target, dice.hostile_value().to_owned()),
            (1, _) => (target, format!("{old},{old}")),
            (2, _) if text[target.end..].starts_with(',') => (target.start..target.end + 1, String::new()),
            (3..=5, Ok(number)) => (target, format!("{:.9}", number * dice.pick(&[-1.0, 0.0, 0.5, 1.000_001, 3.0]))),
            _ if old.starts_with('.') => (target, dice.pick(&[".T.", ".F."]).to_owned()),
            _ => (target, dice.pick(&alike).to_owned()),
        };
        text.replace_range(range, &new);
    }
    text
}
