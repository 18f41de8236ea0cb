//! The example of `docs/writing-a-protocol.md`. Every node floods a beacon now and then, and data
//! flows down the gradient of hop counts that the beacons leave.

use std::time::Duration;

use bioroute_core::wire::{Malformed, Message, Reader, Writer};
use bioroute_core::{
    Address, Context, DataPacket, DropReason, ExpiringMap, LinkEvent, LinkReport, Protocol,
    Reception, Route, Time,
};

bioroute_core::parameters! {
    pub(crate) struct Config {
        /// The mean time between two beacons of a node.
        beacon_interval: Duration = 1, 0.1..=60;
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Beacon {
    origin: Address,
    number: u32,
    hops: u8,
}

impl Message for Beacon {
    fn kind(&self) -> &'static str {
        "BEACON"
    }

    fn write(&self, writer: &mut Writer) {
        writer.address(self.origin).u32(self.number).u8(self.hops);
    }

    fn read(reader: &mut Reader<'_>) -> Result<Self, Malformed> {
        Ok(Self {
            origin: reader.address()?,
            number: reader.u32()?,
            hops: reader.u8()?,
        })
    }
}

pub(crate) enum Timer {
    Announce,
    Repeat(Beacon),
}

pub(crate) struct Gradient {
    /// For each node, its newest beacon, and the neighbour that brought it if that link still works.
    routes: ExpiringMap<Address, (Beacon, Option<Address>)>,
    beacons_sent: u32,
}

impl Protocol for Gradient {
    const NAME: &'static str = "gradient";
    const SUMMARY: &'static str = "The tutorial's protocol";
    const PORT: u16 = 6540;
    const LINK_REPORTS: &'static [LinkReport] = &[LinkReport::Broken];

    type Config = Config;
    type Message = Beacon;
    type Timer = Timer;

    fn start(cx: &mut Context<'_, Self>) -> Self {
        let phase = cx.jitter(cx.config.beacon_interval);
        cx.set_timer(phase, Timer::Announce);
        Self {
            routes: ExpiringMap::new(4096),
            beacons_sent: 0,
        }
    }

    fn handle_timer(&mut self, cx: &mut Context<'_, Self>, timer: Timer) {
        match timer {
            Timer::Repeat(beacon) => cx.broadcast(&beacon),
            Timer::Announce => {
                self.beacons_sent += 1;
                let (number, hops) = (self.beacons_sent, 1);
                for origin in cx.addresses().to_vec() {
                    cx.broadcast(&Beacon {
                        origin,
                        number,
                        hops,
                    });
                }
                let interval = cx.config.beacon_interval;
                let gap = interval / 2 + cx.jitter(interval);
                cx.set_timer(gap, Timer::Announce);
            }
        }
    }

    fn handle_message(&mut self, cx: &mut Context<'_, Self>, reception: Reception, beacon: Beacon) {
        let known = self.routes.get(cx.now, &beacon.origin);
        if cx.is_local(beacon.origin) || known.is_some_and(|(old, _)| old.number >= beacon.number) {
            return;
        }
        let (route, lifetime) = (
            (beacon, Some(reception.from)),
            cx.config.beacon_interval * 5,
        );
        let is_stored = self
            .routes
            .insert(cx.now, beacon.origin, route, lifetime)
            .is_some();
        if let Some(hops) = beacon.hops.checked_add(1).filter(|_| is_stored) {
            // Without the delay, all who heard the beacon would repeat it at once, and collide.
            let delay = cx.jitter(Duration::from_millis(10));
            cx.set_timer(delay, Timer::Repeat(Beacon { hops, ..beacon }));
        }
    }

    fn handle_data(&mut self, cx: &mut Context<'_, Self>, mut packet: DataPacket) {
        // The packet carries its last sender's distance. It may only go downhill, so it cannot loop.
        let is_downhill = |hops| packet.header.first().is_none_or(|&last| hops < last);
        match self.routes.get(cx.now, &packet.destination) {
            Some(&(Beacon { hops, .. }, Some(next_hop))) if is_downhill(hops) => {
                packet.header = vec![hops];
                cx.forward(packet, next_hop);
            }
            _ => cx.discard(packet, DropReason::NoRoute),
        }
    }

    fn handle_link(&mut self, cx: &mut Context<'_, Self>, event: LinkEvent) {
        if let LinkEvent::Broken { neighbour } = event {
            for (_, next_hop) in self.routes.values_mut(cx.now) {
                next_hop.take_if(|hop| *hop == neighbour);
            }
        }
    }

    fn routes(&self, now: Time) -> Vec<Route> {
        let route = |(&destination, &(beacon, next_hop)): (_, &(Beacon, Option<Address>))| {
            let candidate = (next_hop?, 1.0 / f64::from(beacon.hops.max(1)));
            Some(Route::new(destination, None, vec![candidate]))
        };
        self.routes.iter(now).filter_map(route).collect()
    }
}
