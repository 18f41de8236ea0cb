//! Bad input is refused before the first run, with its place and cause.

use crate::common::*;

#[test]
fn a_mistake_in_a_file_is_named_with_its_line() {
    for (lines, expected) in [
        (
            "nodez = 5",
            "unknown key `nodez` (see `bioroute show keys`); did you mean `nodes`?",
        ),
        (
            "radio.nodes = 5",
            "did you mean `nodes`? It must stand before the first [table]",
        ),
        (
            "nodes = 1",
            "nodes = 1 is out of range (allowed: a whole number from 2 to 10000)",
        ),
        ("nodes = 1e9", "from 2 to 10000"),
        ("nodes = 9.5", "a whole number"),
        ("nodes = [9, 16]", "a list belongs under [sweep]"),
        ("duration = nan", "0.1 to 1000000 s"),
        ("duration = '10 s'", "is text"),
        ("duration = 1,5", "not valid TOML"),
        ("title = “x”", "U+201C"),
        ("placement = 'tield'", "did you mean `tiled`?"),
        ("radio.rate = 3", "1, 2, 5.5, 11 Mbit/s"),
        ("maras.walk_rang = 3", "did you mean `walk_range`?"),
        (
            "maras.walk_range = 0",
            "walk_range = 0 is out of range (allowed: a whole number from 1 to 255)",
        ),
        ("aodv.EnableHelo = false", "did you mean `EnableHello`?"),
        ("aodv.EnableHello = 'maybe'", "ns-3 refuses"),
        (
            "'ns3::WifiPhy::TxGian' = 1",
            "did you mean `ns3::WifiPhy::TxGain`?",
        ),
        ("'ns3::WifiPhy::TxGain' = '1 2'", "ns-3 refuses"),
        (
            "'ns3::WifiMacQueue::MaxDelay' = '5 parsecs'",
            "ns-3 refuses",
        ),
        (
            "'ns3::bioroute::Maras::Beta' = 1",
            "set it as PROTOCOL.Beta",
        ),
        ("'ns3::WifiPhy::Slot' = '9us'", "standard fixes it"),
        (
            "failures = { interval = 1, share = 1 }",
            "too few other nodes",
        ),
        ("sweep.nodes = []", "has no values"),
        ("sweep.nodes = [9, 9.0]", "has 9 twice"),
        ("runs = 0", "from 1 to 100000"),
        ("flows = 200", "too few nodes for the sources"),
        (
            "mobility = { model = 'static', max_speed = 3 }",
            "only random waypoint takes a speed",
        ),
        ("mobility.model = 'random-waypoint'", "needs a speed"),
        ("mobility.file = 'absent.tcl'", "cannot read absent.tcl"),
        ("failures.interval = 1e-9", "exceed the limit"),
    ] {
        let desk = Desk::new(&format!("protocols = ['maras', 'aodv']\n\n{lines}\n"));
        desk.run("").exits(2).says("e.toml:3").says(expected);
        assert!(!desk.path("out").exists());
    }
}

#[test]
fn a_mistake_among_the_protocols_is_named_with_its_line() {
    for (entry, expected) in [
        ("'marsa'", "did you mean `maras`?"),
        ("'MARAS'", "`maras` is listed twice"),
        ("{ label = 'x' }", "needs name"),
        (
            "{ name = 'maras', label = 'aodv' }",
            "the name of another protocol",
        ),
        ("{ name = 'maras', label = 'x', beta = -1 }", "0 to 1000"),
    ] {
        let desk = Desk::new(&format!("protocols = [\n'maras',\n{entry}\n]"));
        desk.run("").exits(2).says("e.toml:3").says(expected);
    }
}

#[test]
fn a_mistake_on_the_command_line_is_named() {
    let desk = Desk::new(SMALL);
    let many = format!(
        "[{}]",
        (1..=200)
            .map(|n| n.to_string())
            .collect::<Vec<_>>()
            .join(",")
    );
    for (line, expected) in [
        ("run quickstrat", "did you mean `quickstart`?"),
        ("run absent.toml", "cannot read absent.toml"),
        ("run /dev/zero", "larger than the limit of 1 MiB"),
        ("run e.toml --set nodes", "expected KEY=VALUE"),
        (
            "run e.toml --set maras.noise=-1",
            "--set maras.noise=-1: maras.noise = -1 is out of range",
        ),
        ("run e.toml --protocols olrs", "did you mean `olsr`?"),
        (
            "run e.toml --protocols dsr --set nodes=300",
            "more than 256 nodes",
        ),
        ("run e.toml --budget 30", "such as 90s, 30m or 2h"),
        ("run e.toml --out e.toml", "cannot use e.toml"),
        (
            "run maras-walk-range --set maras.walk_range=5",
            "name one, as maras-10.walk_range",
        ),
        ("run maras-failures --runs 100000", "the limit is 1000000"),
        (
            &format!("run e.toml --set seed={many} --set duration={many}"),
            "the limit is 10000",
        ),
        (
            "run e.toml --set ns3::aodv::RoutingProtocol::EnableHello=true",
            "aodv-tuned sets its own",
        ),
        ("show marsa", "did you mean `maras`?"),
        ("report absent", "holds no runs"),
    ] {
        desk.bioroute(line).exits(2).says(expected);
    }
    assert!(!desk.path("results").exists());
}

#[test]
fn no_setting_is_ignored_or_overridden_in_silence() {
    let mut desk = Desk::new(SMALL);
    let reply = desk.run("--runs 1 --set aodv.RreqRetries=5").exits(0);
    reply.says("aodv.RreqRetries has no effect");
    desk.environment = vec![("NS_ATTRIBUTE_DEFAULT", "ns3::WifiPhy::TxGain=9".into())];
    desk.run("").exits(2).says("NS_ATTRIBUTE_DEFAULT");
}

#[test]
fn a_file_as_people_save_it_is_the_same_experiment() {
    let desk = Desk::new(SMALL);
    desk.run("").exits(0);
    let utf16 = |to_bytes: fn(u16) -> [u8; 2], mark: &str| -> Vec<u8> {
        format!("{mark}{SMALL}")
            .encode_utf16()
            .flat_map(to_bytes)
            .collect()
    };
    for variant in [
        format!("\u{feff}{SMALL}").into_bytes(),
        SMALL.replace('\n', "\r\n").into_bytes(),
        SMALL.replace('\n', "\r").into_bytes(),
        utf16(u16::to_le_bytes, "\u{feff}"),
        utf16(u16::to_be_bytes, "\u{feff}"),
        SMALL
            .replace("900", "900.0")
            .replace("= 9\n", "= 9.0\n")
            .into_bytes(),
        SMALL
            .replace("maras", "MARAS")
            .replace("aodv-tuned", "AODV-Tuned")
            .into_bytes(),
        format!("placement = 'Tiled'\n{SMALL}[maras]\nBeta = 10").into_bytes(),
    ] {
        desk.write("e.toml", variant);
        desk.run("").exits(0).says("All runs are stored already");
    }
    for unreadable in [utf16(u16::to_le_bytes, ""), b"# caf\xe9\n".to_vec()] {
        desk.write("e.toml", unreadable);
        desk.run("")
            .exits(2)
            .says("e.toml:1")
            .says("save it as UTF-8");
    }
}
