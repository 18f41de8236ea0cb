// SPDX-License-Identifier: GPL-2.0-only

#include "bioroute-protocols.h"

#include "bioroute-generic-protocol.h"
#include "bioroute-queue-disc.h"
#include "bioroute-rust.h"

#include "ns3/boolean.h"
#include "ns3/ipv4.h"
#include "ns3/traffic-control-layer.h"
#include "ns3/wifi-net-device.h"

namespace ns3::bioroute
{

NS_OBJECT_ENSURE_REGISTERED(Maras);

TypeId
Maras::GetTypeId()
{
    static TypeId tid = MakeTypeId<Maras>("ns3::bioroute::Maras", "maras");
    return tid;
}

Maras::Maras()
    : RoutingProtocol("maras")
{
}

NS_OBJECT_ENSURE_REGISTERED(Maras2007);

TypeId
Maras2007::GetTypeId()
{
    static TypeId tid = MakeTypeId<Maras2007>("ns3::bioroute::Maras2007", "maras-2007");
    return tid;
}

Maras2007::Maras2007()
    : RoutingProtocol("maras-2007")
{
}

NS_OBJECT_ENSURE_REGISTERED(MarasPlus);

TypeId
MarasPlus::GetTypeId()
{
    static TypeId tid = MakeTypeId<MarasPlus>("ns3::bioroute::MarasPlus", "maras-plus");
    return tid;
}

MarasPlus::MarasPlus()
    : RoutingProtocol("maras-plus")
{
}

NS_OBJECT_ENSURE_REGISTERED(Mudor);

TypeId
Mudor::GetTypeId()
{
    static TypeId tid = MakeTypeId<Mudor>("ns3::bioroute::Mudor", "mudor-as");
    return tid;
}

Mudor::Mudor()
    : RoutingProtocol("mudor-as")
{
}

NS_OBJECT_ENSURE_REGISTERED(Eara);

TypeId
Eara::GetTypeId()
{
    static TypeId tid =
        MakeTypeId<Eara>("ns3::bioroute::Eara", "eara")
            .AddAttribute("Scheduler",
                          "Give each Wi-Fi device without QoS a TokenBalanceQueueDisc, unless it "
                          "has a queue disc when its interface comes up.",
                          BooleanValue(true),
                          MakeBooleanAccessor(&Eara::m_wantsScheduler),
                          MakeBooleanChecker());
    return tid;
}

Eara::Eara()
    : RoutingProtocol("eara")
{
}

void
Eara::NotifyInterfaceUp(uint32_t interface)
{
    // Ipv4AddressHelper installs its default queue disc only after this.
    const Ptr<Ipv4> ipv4 = GetIpv4();
    const auto device = ipv4 ? DynamicCast<WifiNetDevice>(ipv4->GetNetDevice(interface)) : nullptr;
    if (m_wantsScheduler && device && TokenBalanceQueueDisc::CanServe(device) &&
        !ipv4->GetObject<TrafficControlLayer>()->GetRootQueueDiscOnDevice(device))
    {
        TokenBalanceQueueDisc::Install(device);
    }
    RoutingProtocol::NotifyInterfaceUp(interface);
}

NS_OBJECT_ENSURE_REGISTERED(Sahr);

TypeId
Sahr::GetTypeId()
{
    static TypeId tid = MakeTypeId<Sahr>("ns3::bioroute::Sahr", "sahr");
    return tid;
}

Sahr::Sahr()
    : RoutingProtocol("sahr")
{
}

NS_OBJECT_ENSURE_REGISTERED(AntHocNet);

TypeId
AntHocNet::GetTypeId()
{
    static TypeId tid = MakeTypeId<AntHocNet>("ns3::bioroute::AntHocNet", "anthocnet");
    return tid;
}

AntHocNet::AntHocNet()
    : RoutingProtocol("anthocnet")
{
}

NS_OBJECT_ENSURE_REGISTERED(Aodv);

TypeId
Aodv::GetTypeId()
{
    static TypeId tid = MakeTypeId<Aodv>("ns3::bioroute::Aodv", "aodv-std");
    return tid;
}

Aodv::Aodv()
    : RoutingProtocol("aodv-std")
{
}

/// Users' protocols get their TypeIds before main too, so that Config and CommandLine know them.
[[maybe_unused]] static const bool g_areLinkedProtocolsRegistered = [] {
    for (const rust::String& protocol : CallRust([] { return ffi::linked_protocol_names(); }))
    {
        GenericProtocol::GetTypeFor(std::string(protocol));
    }
    return true;
}();

} // namespace ns3::bioroute
