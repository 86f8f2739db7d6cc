//! What is known of a GPU before it is opened, and how a user picks one.

use serde::Serialize;

use crate::base::error::Error;

/// A number with more digits is part of a name, as in 4090.
const MOST_INDEX_DIGITS: usize = 2;

/// A GPU, or software that stands in for one, as one graphics API offers it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Adapter {
    /// Its place in [`Engine::adapters`](crate::Engine::adapters), from 0.
    pub index: usize,
    /// What its driver calls it.
    pub name: String,
    /// `vulkan`, `metal` or `dx12`.
    pub api: &'static str,
    /// `discrete`, `integrated`, `other`, `virtual` or `software`.
    pub kind: &'static str,
}

impl std::fmt::Display for Adapter {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}: {}, {}, {}", self.index, self.name, self.api, self.kind)
    }
}

/// The index of the first adapter that has this index, or this text in its name, in any case.
pub(crate) fn choose(adapters: &[Adapter], choice: &str) -> Result<usize, Error> {
    let wanted = choice.trim().to_lowercase();
    let index = wanted.parse::<usize>().ok().filter(|_| wanted.len() <= MOST_INDEX_DIGITS);
    let is_chosen = |adapter: &Adapter| match index {
        Some(index) => adapter.index == index,
        None => adapter.name.to_lowercase().contains(&wanted),
    };
    adapters.iter().position(is_chosen).ok_or_else(|| {
        let known: Vec<String> = adapters.iter().map(Adapter::to_string).collect();
        Error::Device(format!("there is no adapter \"{choice}\"; this machine has {}", known.join("; ")))
    })
}

#[cfg(test)]
mod tests {
    use super::{Adapter, choose};

    #[test]
    fn an_adapter_is_chosen_by_its_index_or_by_part_of_its_name() {
        let names = ["Card 4090", "Card 4090", "Onboard 770", "llvmpipe (LLVM 15)"];
        let adapter =
            |(index, name): (usize, &&str)| Adapter { index, name: name.to_string(), api: "vulkan", kind: "other" };
        let adapters: Vec<Adapter> = names.iter().enumerate().map(adapter).collect();
        for (choice, index) in [("1", 1), ("4090", 0), ("770", 2), (" ONBOARD", 2), ("llvm", 3)] {
            assert_eq!(choose(&adapters, choice).unwrap(), index, "{choice}");
        }
        for choice in ["4", "15", "other card"] {
            assert!(choose(&adapters, choice).unwrap_err().to_string().contains("2: Onboard 770"), "{choice}");
        }
    }
}
