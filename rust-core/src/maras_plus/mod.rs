//! Attractor selection among the neighbours that are known to be nearer the destination.
//!
//! Feedback is broadcast along each path in use, so the nodes beside it learn their distance. When
//! a next hop fails, fades or swallows packets, one of them stands in. `docs/maras-plus.md`
//! explains the design.

mod backlog;
mod config;
mod distance;
mod entry;
mod feedback;
mod flood;
mod forwarding;
mod links;
mod load;
mod message;
mod offers;
mod recent;
mod search;
mod signal;
mod watch;

use self::backlog::Backlog;
use self::config::Config;
use self::distance::Distance;
use self::entry::Entry;
use self::flood::Flood;
use self::forwarding::Passage;
use self::links::{Links, Standing};
use self::load::Load;
use self::message::Message;
use self::recent::RecentPackets;
use self::search::Pending;
use crate::common::{ExpiringMap, Search};
use crate::{
    Address, Context, DataPacket, LinkEvent, LinkReport, Protocol, Reception, Route, Time,
};

const MAX_ENTRIES: usize = 4096;

type Cx<'a> = Context<'a, MarasPlus>;

pub(crate) struct MarasPlus {
    table: ExpiringMap<Address, Entry>,
    links: Links,
    load: Load,

    backlog: Backlog,
    is_pacing: bool,
    passages: RecentPackets<Passage>,
    /// The TTL and the last hop of each packet delivered here.
    arrivals: RecentPackets<(u8, Option<Address>)>,

    searches: ExpiringMap<Address, Pending>,
    /// The targets for which another node has lately asked for an announcement.
    others_searching: ExpiringMap<Address, ()>,
    floods: ExpiringMap<Search, Flood>,
    floods_started: u32,
    /// The reply that each neighbour has yet to acknowledge.
    replies: ExpiringMap<Address, (Address, Distance)>,
    /// The usable copies heard of each destination's announcement in each epoch.
    announcements: ExpiringMap<(Address, u32), u8>,

    /// This node's addresses for which a round of feedback is recent.
    rounds: ExpiringMap<Address, ()>,
    /// That of this node's last advertisement of itself.
    epoch: u32,
}

pub(crate) enum Timer {
    SearchTimeout(Address),
    Pace,
    /// Each of the others ends the delay before a message.
    Round(Address),
    Feedback(Address),
    Offer(Address),
    Flood(Search),
    Announcement(Address, u32),
    DoubtfulAnnouncement(Address, u32),
}

impl Protocol for MarasPlus {
    const NAME: &'static str = "maras-plus";
    const SUMMARY: &'static str = "Attractor selection on evidence of delivery, with local repair";
    const PORT: u16 = 6547;
    const LINK_REPORTS: &'static [LinkReport] = &[
        LinkReport::Broken,
        LinkReport::Acknowledged,
        LinkReport::Heard,
        LinkReport::Overheard,
        LinkReport::Queue,
    ];

    type Config = Config;
    type Message = Message;
    type Timer = Timer;

    fn start(_: &mut Cx<'_>) -> Self {
        Self {
            table: ExpiringMap::new(MAX_ENTRIES),
            links: Links::new(),
            load: Load::default(),
            backlog: Backlog::default(),
            is_pacing: false,
            passages: RecentPackets::new(),
            arrivals: RecentPackets::new(),
            searches: ExpiringMap::new(MAX_ENTRIES),
            others_searching: ExpiringMap::new(MAX_ENTRIES),
            floods: ExpiringMap::new(MAX_ENTRIES),
            floods_started: 0,
            replies: ExpiringMap::new(MAX_ENTRIES),
            announcements: ExpiringMap::new(MAX_ENTRIES),
            rounds: ExpiringMap::new(MAX_ENTRIES),
            epoch: 0,
        }
    }

    fn salvages(config: &Config) -> bool {
        config.salvage && config.link_feedback
    }

    fn handle_data(&mut self, cx: &mut Cx<'_>, packet: DataPacket) {
        self.admit(cx, packet);
    }

    fn accepts(&mut self, cx: &mut Cx<'_>, packet: &DataPacket) -> bool {
        self.is_first_copy(cx.now, packet)
    }

    fn handle_delivery(&mut self, cx: &mut Cx<'_>, packet: &DataPacket) {
        self.start_round(cx, packet.destination);
    }

    fn handle_message(&mut self, cx: &mut Cx<'_>, reception: Reception, message: Message) {
        let from = reception.from;
        self.links.greet(cx.now, from);
        match message {
            Message::Request(request) => self.handle_request(cx, from, request),
            Message::Reply(search, distance) => self.handle_reply(cx, from, search, distance),
            Message::Feedback(advert) => self.handle_feedback(cx, from, advert),
            Message::Query(query) => self.handle_query(cx, from, query),
            Message::Offer(advert) => self.handle_offer(cx, from, advert),
            Message::Announcement(to, distance) => self.handle_announcement(cx, from, to, distance),
        }
    }

    fn handle_timer(&mut self, cx: &mut Cx<'_>, timer: Timer) {
        match timer {
            Timer::SearchTimeout(target) => self.handle_search_timeout(cx, target),
            Timer::Pace => self.pace(cx),
            Timer::Round(address) => cx.broadcast(&Message::Feedback(self.own_advert(address, 0))),
            Timer::Feedback(destination) => self.pass_feedback_on(cx, destination),
            Timer::Offer(destination) => self.make_offer(cx, destination),
            Timer::Flood(search) => self.decide_on_flood(cx, search),
            Timer::Announcement(target, epoch) => self.pass_announcement_on(cx, target, epoch),
            Timer::DoubtfulAnnouncement(target, epoch) => {
                self.weigh_doubtful_announcement(cx, target, epoch)
            }
        }
    }

    fn handle_link(&mut self, cx: &mut Cx<'_>, event: LinkEvent) {
        let now = cx.now;
        match event {
            LinkEvent::Broken { neighbour } if cx.config.link_feedback => {
                self.links.break_off(now, neighbour);
                self.rescue_reply(cx, neighbour);
            }
            LinkEvent::Acknowledged {
                neighbour,
                delay,
                service_time,
            } => {
                self.replies.remove(now, &neighbour);
                self.load.acknowledge(service_time);
                self.revise_link(cx, neighbour, |links| {
                    links.acknowledge(now, neighbour, delay)
                });
            }
            LinkEvent::Heard {
                neighbour,
                signal_dbm,
                ..
            } => self.revise_link(cx, neighbour, |links| {
                links.hear(now, neighbour, signal_dbm)
            }),
            LinkEvent::Overheard {
                neighbour,
                fingerprint,
            } => {
                self.load.overhear(now);
                if cx.config.overhearing {
                    self.overhear(cx, neighbour, fingerprint);
                }
            }
            LinkEvent::Queue { neighbour, bytes } => self.load.set_queued(now, neighbour, bytes),
            _ => {}
        }
    }

    fn routes(&self, now: Time) -> Vec<Route> {
        let entries = self.table.iter(now);
        let routes = entries.filter_map(|(_, entry)| entry.route(now, &self.links));
        routes.collect()
    }
}

impl MarasPlus {
    /// Applies news of a neighbour. If that makes it usable again, the packets that wait may go.
    fn revise_link(&mut self, cx: &mut Cx<'_>, neighbour: Address, news: impl FnOnce(&mut Links)) {
        let was_good = self.links.standing(cx.now, neighbour) == Standing::Good;
        news(&mut self.links);
        if !was_good && self.links.standing(cx.now, neighbour) == Standing::Good {
            let targets: Vec<_> = self.searches.iter(cx.now).map(|(&to, _)| to).collect();
            for target in targets {
                self.release(cx, target);
            }
        }
    }
}
