use crate::parameter::Parameters;
use crate::wire::Message;
use crate::{Context, DataPacket, LinkEvent, LinkReport, Reception, Route, Time};

/// One node's routing logic.
///
/// A protocol learns about the world only through these calls, and acts only through the
/// [`Context`]. It reads its parameters from the context on each use, so they can change in a run.
pub trait Protocol: Sized + 'static {
    /// The name in experiments and results, such as `maras`.
    const NAME: &'static str;
    /// One line on what it is.
    const SUMMARY: &'static str;
    /// The UDP port of its control messages.
    const PORT: u16;
    /// The reports that [`Self::handle_link`] is to get. Each one slows a simulation a little.
    const LINK_REPORTS: &'static [LinkReport] = &[];
    /// Whether it is made for addresses that several nodes hold.
    const ANYCAST: bool = false;

    /// Its parameters, declared with [`parameters!`](crate::parameters).
    type Config: Parameters;
    /// Its control messages.
    type Message: Message;
    /// What it hands to [`Context::set_timer`], and gets back when the time is up.
    type Timer;

    /// Boots a node.
    fn start(cx: &mut Context<'_, Self>) -> Self;

    /// Routes a unicast packet for another node, from an application here or from a neighbour.
    fn handle_data(&mut self, cx: &mut Context<'_, Self>, packet: DataPacket);

    /// Whether a data packet that the MAC gives up is to come back to [`Self::handle_data`]. It does
    /// so after the report of the broken link, with no previous hop and with one off its TTL.
    fn salvages(_config: &Self::Config) -> bool {
        false
    }

    /// Whether a packet that a neighbour has brought to its destination is to be delivered. A
    /// protocol that can make copies of a packet refuses all but the first here.
    fn accepts(&mut self, _cx: &mut Context<'_, Self>, _packet: &DataPacket) -> bool {
        true
    }

    /// Takes note of a packet that has reached this node, its destination.
    fn handle_delivery(&mut self, _cx: &mut Context<'_, Self>, _packet: &DataPacket) {}

    /// Takes a well-formed control message from a neighbour.
    fn handle_message(
        &mut self,
        cx: &mut Context<'_, Self>,
        reception: Reception,
        message: Self::Message,
    );

    /// Takes a timer that is due. Timers cannot be cancelled: ignore those that no longer apply.
    fn handle_timer(&mut self, cx: &mut Context<'_, Self>, timer: Self::Timer);

    /// Takes a report from the link layer. Devices other than Wi-Fi make none.
    fn handle_link(&mut self, _cx: &mut Context<'_, Self>, _event: LinkEvent) {}

    /// Takes note that an interface or an address came or went.
    fn handle_interfaces(&mut self, _cx: &mut Context<'_, Self>) {}

    /// The routing table at `now`.
    fn routes(&self, now: Time) -> Vec<Route>;
}
