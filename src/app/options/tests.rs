use clap::{Args, FromArgMatches};

use super::values::{BYTE_STEP, COUNT_STEP, abbreviated};
use super::*;

struct Everything;

impl Table for Everything {
    fn definitions() -> Vec<Definition> {
        // Each command has a format of its own.
        mesh::definitions()
            .into_iter()
            .chain(of_render().into_iter().filter(|option| option.name != "format"))
            .collect()
    }
}

fn from_flags(flags: &[&str]) -> Result<String, clap::Error> {
    let command = Flags::<Everything>::augment_args(clap::Command::new("test").no_binary_name(true));
    let flags = Flags::<Everything>::from_arg_matches(&command.try_get_matches_from(flags)?)?;
    Ok(format!("{:?}", flags.chosen))
}

fn from_parameter(name: &str, value: &str) -> Result<String, String> {
    let definitions = Everything::definitions();
    let mut chosen = Chosen::default();
    definitions.iter().find(|definition| definition.name == name).unwrap().set(&mut chosen, value)?;
    Ok(format!("{chosen:?}"))
}

#[test]
fn a_flag_and_its_parameter_choose_the_same() {
    let nothing = from_flags(&[]).unwrap();
    assert_eq!(nothing, format!("{:?}", Chosen::default()));
    for (name, value) in [
        ("size", "640x480"),
        ("view", "plan"),
        ("azimuth", "-30"),
        ("station", "-0+153.1"),
        ("color-by", "Status"),
        ("background", "#a0b1c2"),
        ("format", "STL"),
        ("include", "IfcBeam,IfcSlab"),
        ("tolerance", "0.001"),
    ] {
        let chosen = from_flags(&[&format!("--{name}"), value]).unwrap();
        assert_eq!(chosen, from_parameter(name, value).unwrap());
        assert_ne!(chosen, nothing, "{name}");
    }
    for on in ["", "true", "1"] {
        assert_eq!(from_parameter("center", on).unwrap(), from_flags(&["--center"]).unwrap());
    }
    assert_eq!(from_parameter("bare", "false").unwrap(), nothing);
}

#[test]
fn a_flag_and_its_parameter_refuse_the_same() {
    for (name, value) in [
        ("size", "0x9"),
        ("size", "99999x99"),
        ("from", "NaN"),
        ("elevation", "91"),
        ("background", "+12345"),
        ("view", "above"),
    ] {
        assert!(from_parameter(name, value).unwrap_err().starts_with("give "), "{name}");
        assert!(from_flags(&[&format!("--{name}"), value]).is_err(), "{name}");
    }
}

#[test]
fn every_option_has_help() {
    for definition in Everything::definitions().into_iter().chain(of_limits(&Limits::default())) {
        assert!(!definition.help.is_empty(), "{}", definition.name);
    }
}

#[test]
fn a_default_is_shown_as_it_would_be_typed() {
    assert_eq!(abbreviated(2 << 30, BYTE_STEP), "2G");
    assert_eq!(abbreviated(1_500_000, COUNT_STEP), "1500K");
    assert_eq!(abbreviated(256, COUNT_STEP), "256");
    assert_eq!([bytes("2G"), bytes("2 gib"), count("1500K")], [Ok(2 << 30), Ok(2 << 30), Ok(1_500_000)]);
    assert!(count("1.5M").is_err() && bytes("99999999T").is_err());
}
