//! What must hold for any protocol, and a test of this one on the ideal medium.

use bioroute_core::Time;
use bioroute_core::ideal::Network;

bioroute_conformance::tests!(gradient::PROTOCOLS);

#[test]
fn a_packet_follows_the_beacons_back_along_a_chain() {
    let (range, seed) = (100.0, 1);
    let mut network = Network::new(gradient::PROTOCOLS[0].defaults(), range, seed);
    let [first, middle, last] = [0.0, 80.0, 160.0].map(|x| network.add_node([x, 0.0]));
    network.run_until(Time::from_secs(2.0));
    network.send(first, Network::address(last));
    network.run_until(Time::from_secs(3.0));
    assert_eq!(network.log().deliveries[0].path, [first, middle, last]);
}
