//! Tests of what must hold for any routing protocol, whatever happens to it. They need no ns-3.

mod properties;

#[doc(hidden)]
pub use properties::*;

/// Defines a test for each property below, given a `&'static [Descriptor]`.
///
/// - Whatever a node hears, it does not panic, and forwards or discards each packet exactly once.
/// - Its routes have finite weights and an activity from 0 to 1, and are gone after 120 s alone.
/// - A changing network accounts for every packet, and repeats exactly from its seed.
/// - A message that is cut short is refused, and changes nothing.
/// - A parameter out of its range is refused, and a network runs at either end of the range.
/// - Endless new nodes and messages do not take endless memory.
///
/// Call it in a file under `tests/`. To count memory, this crate sets that test's global allocator.
#[macro_export]
macro_rules! tests {
    ($protocols:expr) => {
        $crate::tests!(@each $protocols,
            any_events_leave_one_verdict_for_each_packet_and_sane_routes,
            a_changing_network_accounts_for_every_packet_and_repeats_exactly,
            a_message_cut_short_is_counted_and_changes_nothing,
            a_parameter_out_of_range_is_refused_with_its_name_and_range,
            a_network_runs_with_any_one_parameter_at_either_end_of_its_range,
            endless_new_nodes_and_messages_do_not_take_endless_memory
        );
    };
    (@each $protocols:expr, $($property:ident),*) => {
        $(
            #[test]
            fn $property() {
                $crate::$property($protocols);
            }
        )*
    };
}
