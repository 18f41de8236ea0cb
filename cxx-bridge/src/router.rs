//! The router as C++ holds it: each call converts its arguments and contains any panic.

use bioroute_core::registry::Descriptor;
use bioroute_core::{Action, Reception, Time};

use crate::{Result, contain, convert, ffi, protocols};

/// The parameter with which a protocol that asks for reports of broken links ignores them.
const LINK_FEEDBACK: &str = "link_feedback";

pub(crate) struct Router {
    protocol: &'static Descriptor,
    core: bioroute_core::Router,
    /// An action that `has_action` has looked at.
    peeked: Option<Action>,
    heeds_breaks: bool,
}

pub(crate) fn new_router(
    protocol: &str,
    values: &[f64],
    seed: u64,
    now: u64,
    addresses: &[u32],
) -> Result<Box<Router>> {
    let protocol = protocols::find(protocol)?;
    let mut settings = protocol.defaults();
    let mut heeds_breaks = true;
    for (parameter, &value) in protocol.parameters.iter().zip(values) {
        heeds_breaks &= parameter.key != LINK_FEEDBACK || value != 0.0;
        settings
            .set(parameter.key, value)
            .map_err(|error| error.to_string())?;
    }
    let (now, addresses) = (Time::from_nanos(now), convert::addresses(addresses));
    Ok(Box::new(Router {
        protocol,
        core: contain(|| bioroute_core::Router::new(&settings, seed, now, &addresses))?,
        peeked: None,
        heeds_breaks,
    }))
}

impl Router {
    fn at<T>(
        &mut self,
        now: u64,
        call: impl FnOnce(&mut bioroute_core::Router, Time) -> T,
    ) -> Result<T> {
        contain(|| call(&mut self.core, Time::from_nanos(now)))
    }

    pub(crate) fn set_parameter(&mut self, index: usize, value: f64) -> Result<()> {
        contain(|| {
            let key = self.protocol.parameters[index].key;
            self.core.set_parameter(key, value)
        })?
        .map_err(|error| error.to_string())?;
        if self.protocol.parameters[index].key == LINK_FEEDBACK {
            self.heeds_breaks = value != 0.0;
        }
        Ok(())
    }

    pub(crate) fn handle_data(&mut self, now: u64, packet: ffi::DataPacket) -> Result<()> {
        self.at(now, |core, now| {
            core.handle_data(now, convert::data_packet(packet))
        })
    }

    pub(crate) fn accepts(&mut self, now: u64, packet: ffi::DataPacket) -> Result<bool> {
        self.at(now, |core, now| {
            core.accepts(now, &convert::data_packet(packet))
        })
    }

    pub(crate) fn handle_delivery(&mut self, now: u64, packet: ffi::DataPacket) -> Result<()> {
        self.at(now, |core, now| {
            core.handle_delivery(now, &convert::data_packet(packet))
        })
    }

    pub(crate) fn handle_flood(&mut self, now: u64, id: &ffi::FloodId) -> Result<bool> {
        self.at(now, |core, now| {
            core.handle_flood(now, convert::flood_id(id))
        })
    }

    pub(crate) fn handle_message(
        &mut self,
        now: u64,
        from: u32,
        ttl: u8,
        bytes: &[u8],
    ) -> Result<&'static str> {
        let reception = Reception::new(from.into(), ttl);
        self.at(now, |core, now| {
            core.handle_message(now, reception, bytes).unwrap_or("")
        })
    }

    pub(crate) fn handle_link(&mut self, now: u64, event: &ffi::LinkEvent) -> Result<()> {
        let event = convert::link_event(event)?;
        self.at(now, |core, now| core.handle_link(now, event))
    }

    pub(crate) fn handle_addresses(&mut self, now: u64, addresses: &[u32]) -> Result<()> {
        self.at(now, |core, now| {
            core.handle_addresses(now, &convert::addresses(addresses))
        })
    }

    pub(crate) fn handle_timeout(&mut self, now: u64) -> Result<()> {
        self.at(now, bioroute_core::Router::handle_timeout)
    }

    pub(crate) fn salvages(&self, before: u8) -> Result<bool> {
        contain(|| self.core.salvages() && before < bioroute_core::DataPacket::MAX_SALVAGES)
    }

    pub(crate) fn heeds_breaks(&self) -> bool {
        self.heeds_breaks
    }

    pub(crate) fn has_action(&mut self) -> bool {
        self.peeked = self.next_action();
        self.peeked.is_some()
    }

    pub(crate) fn poll_action(&mut self) -> Result<ffi::Action<'static>> {
        convert::action(self.next_action())
    }

    pub(crate) fn poll_timeout(&self) -> u64 {
        self.core.poll_timeout().unwrap_or(Time::NEVER).as_nanos()
    }

    pub(crate) fn routes(&self, now: u64) -> Result<Vec<ffi::Route>> {
        let routes = contain(|| self.core.routes(Time::from_nanos(now)))?;
        Ok(routes.into_iter().map(convert::route).collect())
    }

    pub(crate) fn malformed_messages(&self) -> u64 {
        self.core.malformed_messages()
    }

    fn next_action(&mut self) -> Option<Action> {
        self.peeked.take().or_else(|| self.core.poll_action())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn maras(values: &[f64]) -> Result<Box<Router>> {
        new_router("maras", values, 1, 0, &[0x0a00_0001])
    }

    #[test]
    fn a_panic_becomes_an_error_with_its_message() {
        let error = maras(&[]).unwrap().set_parameter(999, 1.0).unwrap_err();
        assert!(error.starts_with("the protocol panicked: index out of bounds"));
    }

    #[test]
    fn a_bad_value_or_name_is_an_error() {
        let error = maras(&[-1.0]).err().unwrap();
        assert_eq!(error, "beta = -1 is out of range (allowed: 0 to 1000)");
        assert!(
            new_router("marsa", &[], 1, 0, &[])
                .err()
                .unwrap()
                .contains("`marsa`")
        );
    }

    #[test]
    fn forwarding_on_a_known_route_allocates_nothing() {
        let mut router = maras(&[]).unwrap();
        let search = [0, 0, 0, 1, 10, 0, 0, 100, 10, 0, 0, 200];
        let request = [&[0x12, 1], &search[..]].concat();
        let reply = [&[0x13], &search[..]].concat();
        router.handle_message(0, 0x0a00_0002, 1, &request).unwrap();
        router.handle_message(0, 0x0a00_0003, 1, &reply).unwrap();
        let mut forward = |id| {
            let packet = ffi::DataPacket {
                id,
                source: 0x0a00_0064,
                destination: 0x0a00_00c8,
                previous_hop: 0x0a00_0002,
                ttl: 60,
                ..Default::default()
            };
            router.handle_data(id, packet).unwrap();
            let mut next_hop = 0;
            while router.has_action() {
                next_hop = router.poll_action().unwrap().peer;
            }
            assert_eq!(next_hop, 0x0a00_0003);
        };
        // The first packet of a source makes its precursor.
        assert!(allocation_counter::measure(|| forward(0)).count_total > 0);
        let later = allocation_counter::measure(|| (1..1000).for_each(&mut forward));
        assert_eq!(later.count_total, 0);
    }

    #[test]
    fn looking_for_an_action_does_not_lose_it() {
        let mut router = maras(&[]).unwrap();
        assert!(!router.has_action());
        router.handle_timeout(router.poll_timeout()).unwrap();
        assert!(router.has_action() && router.has_action());
        assert_eq!(router.poll_action().unwrap().label, "HELLO");
        assert_eq!(router.poll_action().unwrap().kind, ffi::ActionKind::None);
    }
}
