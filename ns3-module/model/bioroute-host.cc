// SPDX-License-Identifier: GPL-2.0-only

#include "bioroute-host.h"

#include "bioroute-arp-watch.h"
#include "bioroute-attributes.h"
#include "bioroute-link-monitor.h"
#include "bioroute-path-walk.h"

#include "ns3/inet-socket-address.h"
#include "ns3/node.h"
#include "ns3/simulator.h"
#include "ns3/udp-socket-factory.h"

#include <algorithm>
#include <cmath>
#include <iostream>
#include <set>

namespace ns3::bioroute
{

NS_LOG_COMPONENT_DEFINE("Bioroute");

namespace
{

bool
AsksForBreaks(const ffi::Protocol& info)
{
    const auto& reports = info.link_reports;
    return std::find(reports.begin(), reports.end(), ffi::LinkReport::Broken) != reports.end();
}

/// \return what a protocol lacks without this kind of report
std::string
DescribeLack(ffi::LinkReport report)
{
    switch (report)
    {
    case ffi::LinkReport::Broken:
        return "is not told when a next hop stops receiving, so packets are lost until the route "
               "times out";
    case ffi::LinkReport::Acknowledged:
        return "sees no acknowledgements or MAC delays";
    case ffi::LinkReport::Heard:
        return "measures no signal strength or Doppler shift";
    case ffi::LinkReport::Overheard:
        return "does not overhear its neighbours forward packets";
    case ffi::LinkReport::Busy:
        return "takes the medium to be idle";
    case ffi::LinkReport::Queue:
        return "takes the queue to be empty";
    }
    return "";
}

/// Tell the user what a protocol lacks on a device, once for each protocol and kind of device.
void
WarnOfNoReports(const std::string& protocol, const ffi::Protocol& info, Ptr<NetDevice> device)
{
    static std::set<std::pair<std::string, TypeId>> told;
    if (info.link_reports.empty() || !told.emplace(protocol, device->GetInstanceTypeId()).second)
    {
        return;
    }
    std::cerr << "bioroute: " << device->GetInstanceTypeId().GetName()
              << " gives no link reports; only Wi-Fi devices do. On such a device, " << protocol;
    for (std::size_t i = 0; i < info.link_reports.size(); ++i)
    {
        std::cerr << (i == 0 ? " " : ". It ") << DescribeLack(info.link_reports[i]);
    }
    std::cerr << ".\n";
}

} // namespace

Host::Host(RoutingProtocol& owner, Ptr<Ipv4> ipv4)
    : NS_LOG_TEMPLATE_DEFINE("Bioroute"),
      m_owner(owner),
      m_info(GetProtocolInfo(owner.m_protocol)),
      m_ipv4(ipv4->GetObject<Ipv4L3Protocol>()),
      m_node(ipv4->GetObject<Node>())
{
    m_interfaces.Update(m_ipv4);
}

Host::~Host()
{
    m_salvage.Cancel();
    if (m_socket)
    {
        m_socket->SetRecvCallback(MakeNullCallback<void, Ptr<Socket>>());
    }
}

void
Host::Start(uint64_t seed)
{
    NS_LOG_INFO("Start " << m_owner.m_protocol << " on port " << m_info.port);
    m_socket = Socket::CreateSocket(m_node, UdpSocketFactory::GetTypeId());
    NS_ABORT_MSG_IF(m_socket->Bind(InetSocketAddress(Ipv4Address::GetAny(), m_info.port)) != 0,
                    "bioroute: " << m_owner.m_protocol << " needs UDP port " << m_info.port
                                 << ", which is in use on node " << m_node->GetId());
    m_socket->SetRecvPktInfo(true);
    m_socket->SetIpRecvTtl(true);
    m_socket->SetRecvCallback(MakeCallback(&Host::ReceiveControl, this));
    // Ipv4ListRouting delivers packets itself, so RouteInput would not see them all.
    m_connections.Add(m_ipv4, "LocalDeliver", MakeCallback(&Host::NoteDelivery, this));
    m_driver.emplace(m_owner.m_protocol,
                     m_owner.m_parameters,
                     seed,
                     m_interfaces.GetAddresses(),
                     [this](const ffi::Action& action) { Execute(action); });
    UpdateInterfaces();
}

void
Host::UpdateInterfaces()
{
    m_interfaces.Update(m_ipv4);
    if (!m_driver)
    {
        return;
    }
    for (const Interfaces::Interface& interface : m_interfaces.GetAll())
    {
        if (m_watches.count(interface.index) == 0)
        {
            Watch(interface);
        }
    }
    m_driver->Handle([this](ffi::Router& router, uint64_t now) {
        router.handle_addresses(now, AsSlice(m_interfaces.GetAddresses()));
    });
}

void
Host::Watch(const Interfaces::Interface& interface)
{
    Watches& watches = m_watches[interface.index];
    LossHandler& losses = *this;
    if (const auto wifi = DynamicCast<WifiNetDevice>(interface.device))
    {
        const auto sink = [this](const ffi::LinkEvent& event) { m_driver->HandleLink(event); };
        watches.link = std::make_unique<LinkMonitor>(wifi, m_info.link_reports, sink, &losses);
    }
    else
    {
        WarnOfNoReports(m_owner.m_protocol, m_info, interface.device);
    }
    if (const auto ip = m_ipv4->GetInterface(interface.index); ip->GetArpCache())
    {
        const auto sink = [this](Ipv4Address nextHop) {
            if (AsksForBreaks(m_info))
            {
                m_driver->HandleLink({ffi::LinkReport::Broken, nextHop.Get(), 0, 0, 0, 0, 0, 0});
            }
        };
        watches.arp = std::make_unique<ArpWatch>(ip, sink, losses);
    }
}

void
Host::SetParameter(std::size_t index, double value)
{
    if (m_driver)
    {
        m_driver->Ask([=](ffi::Router& router, uint64_t) { router.set_parameter(index, value); });
    }
}

Ptr<Node>
Host::GetNode() const
{
    return m_node;
}

std::vector<Route>
Host::GetRoutes()
{
    std::vector<Route> routes;
    if (!m_driver)
    {
        return routes;
    }
    for (const ffi::Route& flat :
         m_driver->Ask([](ffi::Router& router, uint64_t now) { return router.routes(now); }))
    {
        Route& route = routes.emplace_back();
        route.destination = Ipv4Address(flat.destination);
        route.activity = std::isnan(flat.activity) ? std::nullopt : std::optional(flat.activity);
        for (const ffi::Candidate& candidate : flat.candidates)
        {
            route.candidates.emplace_back(Ipv4Address(candidate.neighbour), candidate.weight);
        }
    }
    return routes;
}

uint64_t
Host::GetMalformedCount()
{
    const auto count = [](ffi::Router& router, uint64_t) { return router.malformed_messages(); };
    return m_driver ? m_driver->Ask(count) : 0;
}

Ptr<Ipv4Route>
Host::Inquire(Ipv4Address destination)
{
    // A relay on a source route has no table, but shows where it has lately sent the data.
    constexpr double latelyS = 3;
    std::optional<Ipv4Address> nextHop;
    if (const auto last = m_lastHops.find(destination);
        last != m_lastHops.end() && Now() - last->second.second <= Seconds(latelyS))
    {
        nextHop = last->second.first;
    }
    for (const Route& route : GetRoutes())
    {
        if (route.destination == destination && !route.candidates.empty())
        {
            nextHop = route.candidates.front().first;
        }
    }
    const auto* interface = nextHop ? m_interfaces.FindToward(*nextHop) : nullptr;
    if (!nextHop || !interface || !ExtendWalk(m_interfaces, destination, *nextHop))
    {
        return nullptr;
    }
    return interface->MakeRoute(destination, *nextHop);
}

Ptr<Ipv4Route>
Host::RouteOutput(Ipv4Address destination, Ptr<NetDevice> device)
{
    const auto* interface =
        device ? m_interfaces.Find(device) : m_interfaces.FindToward(destination);
    const bool isForThisNode = IsLoopback(destination) || m_interfaces.IsOwn(destination);
    if (destination.IsMulticast() || (!interface && !isForThisNode))
    {
        return nullptr;
    }
    if (!isForThisNode && (destination.IsBroadcast() || destination == interface->GetBroadcast()))
    {
        return interface->MakeRoute(destination, Ipv4Address::GetAny());
    }
    // Ipv4ListRouting would drop the returning packet on a node that does not forward.
    m_ipv4->SetForwarding(LOOPBACK_INTERFACE, true);
    const auto route = Create<Ipv4Route>();
    route->SetDestination(destination);
    route->SetSource(isForThisNode ? destination : interface->address.GetLocal());
    route->SetGateway(Ipv4Address::GetLoopback());
    route->SetOutputDevice(m_ipv4->GetNetDevice(LOOPBACK_INTERFACE));
    return route;
}

} // namespace ns3::bioroute
