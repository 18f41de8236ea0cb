//! Between the core's types and the flat ones that cxx can share.

use std::time::Duration;

use bioroute_core::parameter::{Kind, Parameter};
use bioroute_core::{
    Action, Address, DataPacket, DropReason, FloodId, LinkEvent, LinkReport, Route,
};

use crate::{ffi, protocols};

/// The core's enums are open to additions, so the compiler cannot point out a missing case.
fn unsupported(what: impl std::fmt::Debug) -> String {
    format!("the bridge cannot pass {what:?}")
}

pub(crate) fn describe_protocol(name: &str) -> Result<ffi::Protocol, String> {
    let protocol = protocols::find(name)?;
    let reports = protocol.link_reports.iter().map(|report| match report {
        LinkReport::Broken => Ok(ffi::LinkReport::Broken),
        LinkReport::Acknowledged => Ok(ffi::LinkReport::Acknowledged),
        LinkReport::Heard => Ok(ffi::LinkReport::Heard),
        LinkReport::Busy => Ok(ffi::LinkReport::Busy),
        LinkReport::Queue => Ok(ffi::LinkReport::Queue),
        LinkReport::Overheard => Ok(ffi::LinkReport::Overheard),
        other => Err(unsupported(other)),
    });
    let parameters = protocol
        .parameters
        .iter()
        .map(|p| parameter(p, protocol.default_of(p)));
    Ok(ffi::Protocol {
        base: protocol.base.to_owned(),
        port: protocol.port,
        link_reports: reports.collect::<Result<_, _>>()?,
        parameters: parameters.collect::<Result<_, _>>()?,
    })
}

pub(crate) fn parameter(parameter: &Parameter, initial: f64) -> Result<ffi::Parameter, String> {
    Ok(ffi::Parameter {
        attribute: parameter.attribute(),
        help: parameter.help().to_owned(),
        allowed: parameter.allowed(),
        kind: match parameter.kind {
            Kind::Real => ffi::ParameterKind::Real,
            Kind::Integer => ffi::ParameterKind::Integer,
            Kind::Flag => ffi::ParameterKind::Flag,
            Kind::Seconds => ffi::ParameterKind::Seconds,
            other => return Err(unsupported(other)),
        },
        initial,
        min: parameter.min,
        max: parameter.max,
    })
}

pub(crate) fn addresses(numbers: &[u32]) -> Vec<Address> {
    numbers.iter().map(|&number| number.into()).collect()
}

pub(crate) fn data_packet(flat: ffi::DataPacket) -> DataPacket {
    let mut packet = DataPacket::new(flat.id, flat.source.into(), flat.destination.into());
    packet.previous_hop = (flat.previous_hop != 0).then(|| flat.previous_hop.into());
    packet.fingerprint = flat.fingerprint;
    packet.ttl = flat.ttl;
    packet.dscp = flat.dscp;
    packet.size = flat.size;
    packet.header = flat.header;
    packet.salvages = flat.salvages;
    packet
}

pub(crate) fn flood_id(flat: &ffi::FloodId) -> FloodId {
    FloodId {
        source: flat.source.into(),
        destination: flat.destination.into(),
        protocol: flat.protocol,
        identification: flat.identification,
        offset: flat.offset,
    }
}

pub(crate) fn link_event(flat: &ffi::LinkEvent) -> Result<LinkEvent, String> {
    let (neighbour, span) = (flat.neighbour.into(), Duration::from_nanos(flat.nanos));
    Ok(match flat.kind {
        ffi::LinkReport::Broken => LinkEvent::Broken { neighbour },
        ffi::LinkReport::Acknowledged => LinkEvent::Acknowledged {
            neighbour,
            delay: span,
            service_time: Duration::from_nanos(flat.service_nanos),
        },
        ffi::LinkReport::Heard => LinkEvent::Heard {
            neighbour,
            signal_dbm: flat.signal_dbm,
            doppler_shift: flat.doppler_shift,
        },
        ffi::LinkReport::Overheard => LinkEvent::Overheard {
            neighbour,
            fingerprint: flat.fingerprint,
        },
        ffi::LinkReport::Busy => LinkEvent::Busy { duration: span },
        ffi::LinkReport::Queue => LinkEvent::Queue {
            neighbour,
            bytes: flat.bytes,
        },
        other => return Err(unsupported(other)),
    })
}

pub(crate) fn action(action: Option<Action>) -> Result<ffi::Action<'static>, String> {
    let none = ffi::Action {
        kind: ffi::ActionKind::None,
        packet: 0,
        peer: 0,
        destination: 0,
        ttl: 0,
        value: 0.0,
        label: "",
        bytes: Vec::new(),
    };
    Ok(match action {
        None => none,
        Some(Action::Forward { packet, next_hop }) => ffi::Action {
            kind: ffi::ActionKind::Forward,
            packet: packet.id,
            peer: next_hop.into(),
            ttl: packet.ttl,
            bytes: packet.header,
            ..none
        },
        Some(Action::Drop { packet, reason }) => ffi::Action {
            kind: match reason {
                DropReason::Duplicate => ffi::ActionKind::Release,
                _ => ffi::ActionKind::Drop,
            },
            packet: packet.id,
            label: reason.name(),
            ..none
        },
        Some(Action::Send {
            to,
            ttl,
            kind,
            bytes,
        }) => ffi::Action {
            kind: ffi::ActionKind::Send,
            peer: to.into(),
            ttl,
            label: kind,
            bytes,
            ..none
        },
        Some(Action::TraceNextHop {
            destination,
            next_hop,
        }) => ffi::Action {
            kind: ffi::ActionKind::TraceNextHop,
            destination: destination.into(),
            peer: next_hop.into(),
            ..none
        },
        Some(Action::TraceActivity {
            destination,
            activity,
        }) => ffi::Action {
            kind: ffi::ActionKind::TraceActivity,
            destination: destination.into(),
            value: activity,
            ..none
        },
        Some(Action::TracePheromone {
            destination,
            neighbour,
            pheromone,
        }) => ffi::Action {
            kind: ffi::ActionKind::TracePheromone,
            destination: destination.into(),
            peer: neighbour.into(),
            value: pheromone,
            ..none
        },
        Some(other) => return Err(unsupported(other)),
    })
}

pub(crate) fn route(route: Route) -> ffi::Route {
    let candidate = |(neighbour, weight): (Address, f64)| ffi::Candidate {
        neighbour: neighbour.into(),
        weight,
    };
    ffi::Route {
        destination: route.destination.into(),
        activity: route.activity.unwrap_or(f64::NAN),
        candidates: route.candidates.into_iter().map(candidate).collect(),
    }
}
