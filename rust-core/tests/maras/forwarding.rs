//! Forwarding (4.3) and route maintenance (4.4).

use std::collections::BTreeSet;

use crate::bench::*;

#[test]
fn the_previous_hop_is_set_to_zero_and_never_chosen() {
    let mut bench = Bench::relay(&[], 1);
    assert_ne!(bench.route(Some(3), 60).unwrap().0, 3);
    assert_eq!(bench.value(3), Some(0.0));

    let mut dead_end = Bench::new(&[], 1);
    assert_eq!(dead_end.route(Some(2), 60), None);
    assert_eq!(dead_end.dropped(), [(0, "no_route")]);
}

#[test]
fn a_tie_falls_at_random_but_the_same_way_for_every_packet() {
    let choices: BTreeSet<_> = (0..30)
        .map(|seed| {
            let mut bench = Bench::relay(&[], seed);
            let first = bench.route(Some(3), 60).unwrap().0;
            assert!((0..5).all(|_| bench.route(Some(3), 60).unwrap().0 == first));
            first
        })
        .collect();
    assert_eq!(choices, BTreeSet::from([2, 4, 5]));
}

#[test]
fn a_node_without_an_entry_starts_at_lambda_and_walks() {
    let mut quiet = Bench::new(&[("noise", 0.0)], 1);
    quiet.hear(3, &HELLO);
    assert_eq!(quiet.route(Some(2), 60), Some((3, 10)));
    assert_eq!((quiet.value(3), quiet.activity()), (Some(0.5), 0.0));
    quiet.run_until(1.0);
    assert_eq!(quiet.sent("RREQ"), []);
}

#[test]
fn feedback_locks_in_the_choice_that_a_random_vector_made() {
    for seed in 0..50 {
        let mut bench = Bench::new(&[], seed);
        (3..30).for_each(|neighbour| bench.hear(neighbour, &HELLO));
        let (chosen, _) = bench.route(Some(2), 60).unwrap();
        (0..10).for_each(|_| bench.hear(chosen, &feedback(3, SOURCE)));
        assert_eq!(bench.route(Some(2), 60), Some((chosen, 60)));
        assert!((bench.value(chosen).unwrap() - 10.707107).abs() < 1e-6);
    }
}

#[test]
fn the_destination_answers_each_packet_through_its_previous_hop() {
    let mut bench = Bench::new(&[], 1);
    for hop in [2, 4] {
        let packet = bench.packet(Some(hop), 60);
        bench.router.handle_delivery(bench.now, &packet);
    }
    bench.drain();
    let expected = [(0.0, 2, feedback(1, SOURCE)), (0.0, 4, feedback(1, SOURCE))];
    assert_eq!(bench.sent("FEEDBACK"), expected);
}

#[test]
fn feedback_follows_the_latest_precursor_of_its_own_source() {
    let mut bench = Bench::relay(&[("hop_limit", 9.0)], 1);
    bench.route(Some(2), 60);
    bench.route(Some(4), 60);
    let mut other = bench.packet(Some(5), 60);
    other.source = ip(101);
    bench.router.handle_data(bench.now, other);
    for message in [
        feedback(2, SOURCE),
        feedback(2, 101),
        feedback(2, 102),
        feedback(9, SOURCE),
    ] {
        bench.hear(3, &message);
    }
    let expected = [(0.0, 4, feedback(3, SOURCE)), (0.0, 5, feedback(3, 101))];
    assert_eq!(bench.sent("FEEDBACK"), expected);
}

/// One step of Eq. 4 from (1, 0) at α = 1, and one more at α = 0.5, worked out separately.
#[test]
fn feedback_sets_the_activity_and_advances_the_vector() {
    let mut bench = Bench::relay(&[("noise", 0.0)], 1);
    bench.hear(3, &feedback(2, SOURCE));
    assert!((bench.value(3).unwrap() - 10.707107).abs() < 1e-6);
    assert!((bench.value(4).unwrap() - 5.353553).abs() < 1e-6);
    bench.hear(3, &feedback(4, SOURCE));
    assert_eq!(bench.activity(), 0.5);
    assert!((bench.value(3).unwrap() - 6.332107).abs() < 1e-6);
    assert!((bench.value(4).unwrap() - 2.688027).abs() < 1e-6);
}

#[test]
fn activity_decays_each_second_even_while_feedback_comes() {
    let mut bench = Bench::relay(&[], 1);
    bench.run_until(0.95);
    bench.hear(3, &feedback(2, SOURCE));
    bench.run_until(1.0);
    assert_eq!(bench.activity(), 0.9);
    bench.hear(3, &feedback(2, SOURCE));
    assert_eq!(bench.activity(), 1.0);
}

#[test]
fn the_ttl_is_cut_to_the_walk_range_only_below_the_threshold() {
    let mut bench = Bench::relay(&[("walk_range", 20.0)], 1);
    bench.run_until(4.5);
    assert_eq!(bench.route(Some(2), 60).unwrap().1, 60);
    bench.run_until(5.5);
    assert_eq!(bench.route(Some(2), 60).unwrap().1, 20);
    assert_eq!(bench.route(Some(2), 7).unwrap().1, 7);
    assert_eq!(bench.route(Some(2), 0), None);
    assert_eq!(bench.dropped(), [(3, "ttl_expired")]);
}

#[test]
fn an_idle_entry_expires_and_its_source_floods_again() {
    let mut bench = Bench::relay(&[], 1);
    for time in [1.0, 9.0, 17.0] {
        bench.run_until(time);
        assert!(bench.route(None, 64).is_some());
    }
    bench.run_until(26.99);
    assert!(bench.entry().is_some());
    bench.run_until(27.0);
    assert_eq!(bench.entry(), None);
    assert_eq!(bench.route(None, 64), None);
    bench.run_until(27.1);
    assert_eq!(bench.sent("RREQ")[1].2, request(1, 1, ME, TARGET));
}

#[test]
fn the_timer_of_an_expired_entry_does_not_decay_its_successor() {
    let mut bench = Bench::relay(&[("route_timeout", 2.2)], 1);
    bench.run_until(2.5);
    bench.hear(2, &request(1, 2, SOURCE, TARGET));
    bench.hear(3, &reply(2, SOURCE, TARGET));
    bench.run_until(3.6);
    assert_eq!(bench.activity(), 0.9);
}

#[test]
fn direct_delivery_overrides_the_vector_only_when_switched_on() {
    let mut bench = Bench::relay(&[("direct_delivery", 0.0)], 1);
    bench.hear(TARGET, &HELLO);
    assert_eq!(bench.route(Some(2), 60).unwrap().0, 3);
    bench.router.set_parameter("direct_delivery", 1.0).unwrap();
    assert_eq!(bench.route(Some(2), 60).unwrap().0, TARGET);
}

#[test]
fn feedback_reinforces_a_destination_that_a_walk_has_reached_directly() {
    for seed in 0..20 {
        let mut bench = Bench::new(&[], seed);
        (3..30).for_each(|neighbour| bench.hear(neighbour, &HELLO));
        bench.route(Some(2), 60);
        bench.hear(TARGET, &HELLO);
        assert_eq!(bench.route(Some(2), 60), Some((TARGET, 60)));
        bench.hear(TARGET, &feedback(1, SOURCE));
        assert!((bench.value(TARGET).unwrap() - 10.707107).abs() < 1e-6);
    }
}

#[test]
fn direct_delivery_leaves_a_far_destination_to_the_vector() {
    let mut bench = Bench::relay(&[], 1);
    assert_eq!(bench.route(Some(2), 60), Some((3, 60)));
}

#[test]
fn a_neighbour_that_the_mac_gives_up_is_dropped_until_it_is_heard_again() {
    let mut bench = Bench::relay(&[], 1);
    bench.break_link(3);
    assert_eq!((bench.value(3), bench.activity()), (None, 1.0));
    assert!([4, 5].contains(&bench.route(Some(2), 60).unwrap().0));
    bench.hear(3, &HELLO);
    assert_eq!(bench.value(3), Some(0.0));

    let mut deaf = Bench::relay(&[("link_feedback", 0.0)], 1);
    deaf.break_link(3);
    assert_eq!(deaf.route(Some(2), 60), Some((3, 60)));
}

#[test]
fn direct_delivery_ends_when_the_mac_gives_the_destination_up() {
    let mut bench = Bench::relay(&[], 1);
    bench.hear(TARGET, &HELLO);
    bench.break_link(TARGET);
    assert_eq!(bench.route(Some(2), 60), Some((3, 60)));
}

/// One step of Eq. 4 from 6.332107 at α = 0.5 is 0.5 (6.332107 + 1.957107).
#[test]
fn a_data_packet_advances_the_vector_by_one_step_and_only_below_the_threshold() {
    for (step_per_packet, threshold, expected) in [
        (1.0, 0.6, 4.144607),
        (1.0, 0.5, 6.332107),
        (0.0, 0.6, 6.332107),
    ] {
        let changes = [
            ("noise", 0.0),
            ("step_per_packet", step_per_packet),
            ("walk_threshold", threshold),
        ];
        let mut bench = Bench::relay(&changes, 1);
        bench.hear(3, &feedback(2, SOURCE));
        bench.hear(3, &feedback(4, SOURCE));
        bench.route(Some(2), 60);
        assert!((bench.value(3).unwrap() - expected).abs() < 1e-6);
        assert_eq!(bench.activity(), 0.5);
    }
}

#[test]
fn packets_between_two_decays_take_different_walks_only_with_a_step_for_each() {
    let next_hops = |step_per_packet| {
        let mut bench = Bench::new(&[("step_per_packet", step_per_packet)], 1);
        (3..30).for_each(|neighbour| bench.hear(neighbour, &HELLO));
        let hops = (0..30).map(|_| bench.route(Some(2), 60).unwrap().0);
        hops.collect::<BTreeSet<_>>().len()
    };
    assert!(next_hops(1.0) > 1);
    assert_eq!(next_hops(0.0), 1);
}
