// SPDX-License-Identifier: GPL-2.0-only

#include "bioroute-stack.h"

#include "../model/bioroute-generic-protocol.h"

#include "ns3/aodv-helper.h"
#include "ns3/aodv-routing-protocol.h"
#include "ns3/arp-cache.h"
#include "ns3/bioroute-helper.h"
#include "ns3/dsdv-helper.h"
#include "ns3/dsdv-routing-protocol.h"
#include "ns3/dsr-helper.h"
#include "ns3/dsr-main-helper.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-interface.h"
#include "ns3/olsr-helper.h"
#include "ns3/olsr-routing-protocol.h"

#include <map>

namespace ns3::bioroute
{

namespace
{

constexpr uint32_t NETWORK = 10U << 24; // 10.0.0.0/16

template <typename Protocol>
void
AssignStreamsTo(const NodeContainer& nodes, int64_t stream)
{
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        stream += (*node)->GetObject<Protocol>()->AssignStreams(stream);
    }
}

void
InstallRouting(const std::string& protocol, const NodeContainer& nodes, int64_t stream)
{
    InternetStackHelper internet;
    internet.SetIpv6StackInstall(false);
    const auto install = [&] {
        internet.Install(nodes);
        return stream + internet.AssignStreams(nodes, stream);
    };
    if (protocol == "aodv")
    {
        internet.SetRoutingHelper(AodvHelper());
        AssignStreamsTo<aodv::RoutingProtocol>(nodes, install());
    }
    else if (protocol == "olsr")
    {
        internet.SetRoutingHelper(OlsrHelper());
        AssignStreamsTo<olsr::RoutingProtocol>(nodes, install());
    }
    else if (protocol == "dsdv")
    {
        internet.SetRoutingHelper(DsdvHelper());
        AssignStreamsTo<dsdv::RoutingProtocol>(nodes, install());
    }
    else if (protocol == "dsr")
    {
        const int64_t next = install();
        DsrHelper dsr;
        DsrMainHelper().Install(dsr, nodes);
        AssignStreamsTo<dsr::DsrRouting>(nodes, next);
    }
    else
    {
        internet.SetRoutingHelper(RoutingHelper(GetRoutingType(protocol)));
        AssignStreamsTo<RoutingProtocol>(nodes, install());
    }
}

/**
 * Give all nodes one ARP cache that knows every node, so that memory grows with N, not N squared.
 * The entries are permanent, since AODV's link-layer feedback ignores NeighborCacheHelper's.
 */
void
InstallStaticArp(const NetDeviceContainer& devices)
{
    const auto cache = CreateObject<ArpCache>();
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        const Ptr<NetDevice> device = devices.Get(i);
        ArpCache::Entry* entry = cache->Add(GetAddressOf(i));
        entry->SetMacAddress(device->GetAddress());
        entry->MarkPermanent();
        const auto ipv4 = device->GetNode()->GetObject<Ipv4L3Protocol>();
        ipv4->GetInterface(RADIO_INTERFACE)->SetArpCache(cache);
    }
}

} // namespace

Ipv4Address
GetAddressOf(uint32_t node)
{
    return Ipv4Address(NETWORK + node + 1);
}

uint32_t
GetNodeAt(Ipv4Address address)
{
    return address.Get() - NETWORK - 1;
}

TypeId
GetRoutingType(const std::string& protocol)
{
    const std::map<std::string, TypeId> rivals{{"aodv", aodv::RoutingProtocol::GetTypeId()},
                                               {"olsr", olsr::RoutingProtocol::GetTypeId()},
                                               {"dsdv", dsdv::RoutingProtocol::GetTypeId()},
                                               {"dsr", dsr::DsrRouting::GetTypeId()}};
    const auto rival = rivals.find(protocol);
    return rival == rivals.end() ? GenericProtocol::GetTypeFor(protocol) : rival->second;
}

void
InstallStack(const ffi::Scenario& scenario,
             const NodeContainer& nodes,
             const NetDeviceContainer& devices,
             int64_t stream)
{
    InstallRouting(std::string(scenario.protocol), nodes, stream);
    // AODV takes hold of an interface's ARP cache when it comes up, so that has to wait.
    for (auto device = devices.Begin(); device != devices.End(); ++device)
    {
        (*device)->GetNode()->GetObject<Ipv4>()->AddInterface(*device);
    }
    if (scenario.radio.static_arp)
    {
        InstallStaticArp(devices);
    }
    if (scenario.scheduler)
    {
        EaraHelper::InstallScheduler(devices);
    }
    Ipv4AddressHelper(Ipv4Address(NETWORK), "255.255.0.0").Assign(devices);
    for (const uint32_t provider : scenario.providers)
    {
        MudorHelper::Provide(nodes.Get(provider), DATA_ID);
    }
}

} // namespace ns3::bioroute
