// SPDX-License-Identifier: GPL-2.0-only

#include "bioroute-routing-protocol.h"

#include "bioroute-attributes.h"
#include "bioroute-host.h"
#include "bioroute-path-walk.h"

#include "ns3/boolean.h"
#include "ns3/node.h"
#include "ns3/output-stream-wrapper.h"
#include "ns3/simulator.h"

#include <iomanip>
#include <limits>
#include <sstream>

namespace ns3::bioroute
{

NS_OBJECT_ENSURE_REGISTERED(RoutingProtocol);

TypeId
RoutingProtocol::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::bioroute::RoutingProtocol")
            .SetParent<Ipv4RoutingProtocol>()
            .SetGroupName("Bioroute")
            .AddAttribute("SendTimeExceeded",
                          "Report a packet whose TTL runs out to its source by ICMP, as traceroute "
                          "needs. Each report can start a route discovery.",
                          BooleanValue(false),
                          MakeBooleanAccessor(&RoutingProtocol::m_sendTimeExceeded),
                          MakeBooleanChecker())
            .AddTraceSource("ControlTx",
                            "A control message is sent.",
                            MakeTraceSourceAccessor(&RoutingProtocol::m_controlTxTrace),
                            "ns3::bioroute::RoutingProtocol::ControlTracedCallback")
            .AddTraceSource("ControlRx",
                            "A control message is received.",
                            MakeTraceSourceAccessor(&RoutingProtocol::m_controlRxTrace),
                            "ns3::bioroute::RoutingProtocol::ControlTracedCallback")
            .AddTraceSource("Drop",
                            "A data packet is given up.",
                            MakeTraceSourceAccessor(&RoutingProtocol::m_dropTrace),
                            "ns3::bioroute::RoutingProtocol::DropTracedCallback")
            .AddTraceSource("Salvage",
                            "A data packet that the MAC gave up is routed again.",
                            MakeTraceSourceAccessor(&RoutingProtocol::m_salvageTrace),
                            "ns3::Packet::TracedCallback")
            .AddTraceSource("NextHop",
                            "Data for a destination takes a new next hop.",
                            MakeTraceSourceAccessor(&RoutingProtocol::m_nextHopTrace),
                            "ns3::bioroute::RoutingProtocol::NextHopTracedCallback")
            .AddTraceSource("Activity",
                            "The activity of a route is set.",
                            MakeTraceSourceAccessor(&RoutingProtocol::m_activityTrace),
                            "ns3::bioroute::RoutingProtocol::ActivityTracedCallback")
            .AddTraceSource("Pheromone",
                            "The pheromone on a link is set.",
                            MakeTraceSourceAccessor(&RoutingProtocol::m_pheromoneTrace),
                            "ns3::bioroute::RoutingProtocol::PheromoneTracedCallback");
    return tid;
}

TypeId
RoutingProtocol::Register(TypeId tid, const std::string& protocol)
{
    const auto get = [](const ObjectBase& object, std::size_t index) {
        return dynamic_cast<const RoutingProtocol&>(object).m_parameters.at(index);
    };
    const auto set = [](ObjectBase& object, std::size_t index, double value) {
        auto& self = dynamic_cast<RoutingProtocol&>(object);
        self.LearnProtocol();
        self.m_parameters.at(index) = value;
        if (self.m_host)
        {
            self.m_host->SetParameter(index, value);
        }
    };
    AddProtocolType(protocol, tid);
    tid.SetParent<RoutingProtocol>().SetGroupName("Bioroute");
    return AddParameters(tid, GetProtocolInfo(protocol).parameters, {get, set});
}

RoutingProtocol::RoutingProtocol(std::string protocol)
    : m_protocol(std::move(protocol)),
      // ns-3 skips a bad value from NS_ATTRIBUTE_DEFAULT in silence. The NaN left then stops Start.
      m_parameters(m_protocol.empty() ? 0 : GetProtocolInfo(m_protocol).parameters.size(),
                   std::numeric_limits<double>::quiet_NaN()),
      m_seed(CreateObject<UniformRandomVariable>())
{
}

RoutingProtocol::~RoutingProtocol() = default;

void
RoutingProtocol::LearnProtocol()
{
    if (m_protocol.empty())
    {
        m_protocol = GetProtocolOf(GetInstanceTypeId());
        m_parameters.assign(GetProtocolInfo(m_protocol).parameters.size(),
                            std::numeric_limits<double>::quiet_NaN());
    }
}

void
RoutingProtocol::DoDispose()
{
    m_host.reset();
    Ipv4RoutingProtocol::DoDispose();
}

int64_t
RoutingProtocol::AssignStreams(int64_t stream)
{
    m_seed->SetStream(stream);
    return 1;
}

void
RoutingProtocol::SetIpv4(Ptr<Ipv4> ipv4)
{
    NS_ABORT_MSG_IF(m_host, "bioroute: a routing protocol object serves one node only");
    m_host = std::make_unique<Host>(*this, ipv4);
    Simulator::ScheduleWithContext(ipv4->GetObject<Node>()->GetId(),
                                   Time(0),
                                   &RoutingProtocol::Start,
                                   Ptr<RoutingProtocol>(this));
}

Ptr<Ipv4>
RoutingProtocol::GetIpv4() const
{
    return m_host ? m_host->GetNode()->GetObject<Ipv4>() : nullptr;
}

void
RoutingProtocol::Start()
{
    if (m_host)
    {
        constexpr uint32_t most = std::numeric_limits<int32_t>::max();
        const uint64_t high = m_seed->GetInteger(0, most);
        m_host->Start(high << 32 | m_seed->GetInteger(0, most));
    }
}

Ptr<Ipv4Route>
RoutingProtocol::RouteOutput(Ptr<Packet> p,
                             const Ipv4Header& header,
                             Ptr<NetDevice> oif,
                             Socket::SocketErrno& sockerr)
{
    Ptr<Ipv4Route> route;
    if (m_host && IsInquiry(p, header))
    {
        route = m_host->Inquire(header.GetDestination());
    }
    if (m_host && !route)
    {
        route = m_host->RouteOutput(header.GetDestination(), oif);
    }
    sockerr = route ? Socket::ERROR_NOTERROR : Socket::ERROR_NOROUTETOHOST;
    return route;
}

bool
RoutingProtocol::RouteInput(Ptr<const Packet> p,
                            const Ipv4Header& header,
                            Ptr<const NetDevice> idev,
                            compat::CallbackArgument<UnicastForwardCallback> ucb,
                            compat::CallbackArgument<MulticastForwardCallback> /* mcb */,
                            compat::CallbackArgument<LocalDeliverCallback> lcb,
                            compat::CallbackArgument<ErrorCallback> ecb)
{
    return m_host && m_host->RouteInput({p, header}, idev, {ucb, lcb, ecb});
}

void
RoutingProtocol::NotifyInterfaceUp(uint32_t /* interface */)
{
    UpdateInterfaces();
}

void
RoutingProtocol::NotifyInterfaceDown(uint32_t /* interface */)
{
    UpdateInterfaces();
}

void
RoutingProtocol::NotifyAddAddress(uint32_t /* interface */, Ipv4InterfaceAddress /* address */)
{
    UpdateInterfaces();
}

void
RoutingProtocol::NotifyRemoveAddress(uint32_t /* interface */, Ipv4InterfaceAddress /* address */)
{
    UpdateInterfaces();
}

void
RoutingProtocol::UpdateInterfaces()
{
    if (m_host)
    {
        m_host->UpdateInterfaces();
    }
}

std::vector<Route>
RoutingProtocol::GetRoutes() const
{
    return m_host ? m_host->GetRoutes() : std::vector<Route>();
}

uint64_t
RoutingProtocol::GetMalformedCount() const
{
    return m_host ? m_host->GetMalformedCount() : 0;
}

void
RoutingProtocol::PrintRoutingTable(Ptr<OutputStreamWrapper> stream, Time::Unit unit) const
{
    if (!m_host)
    {
        return;
    }
    // Formatted apart, so that the flags of the caller's stream neither matter nor change.
    std::ostringstream table;
    const auto cell = [&table](const auto& value) {
        std::ostringstream text;
        text << std::setprecision(3) << value;
        table << std::left << std::setw(16) << text.str();
    };
    const Ptr<Node> node = m_host->GetNode();
    table << "Node: " << node->GetId() << "; Time: " << Now().As(unit)
          << ", Local time: " << node->GetLocalTime().As(unit) << ", " << m_protocol
          << " routing table\n"
          << "Destination     Gateway         Weight          Activity        Candidates\n";
    for (const Route& route : GetRoutes())
    {
        const bool hasGateway = !route.candidates.empty();
        cell(route.destination);
        hasGateway ? cell(route.candidates.front().first) : cell("-");
        hasGateway ? cell(route.candidates.front().second) : cell("-");
        route.activity ? cell(*route.activity) : cell("-");
        table << route.candidates.size() << '\n';
    }
    *stream->GetStream() << table.str() << std::endl;
}

} // namespace ns3::bioroute
