// SPDX-License-Identifier: GPL-2.0-only

// The token-balance scheduler, on a saturated 802.11b link.

#include "bioroute-test-network.h"
#include "bioroute-test.h"

#include "ns3/bioroute-helper.h"
#include "ns3/bioroute-queue-disc.h"
#include "ns3/boolean.h"
#include "ns3/config.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/traffic-control-layer.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/uinteger.h"

#include <map>

namespace ns3::bioroute::test
{

namespace
{

/// Two nodes with a route from the first to the second.
struct BusyLink
{
    explicit BusyLink(const std::string& protocol)
        : network(protocol, 2)
    {
        network.MakeChain(Medium::WIFI_B);
        network.Send(0, Network::GetAddress(1));
        const auto onDelivery = [this](const Ipv4Header& header, auto payload, auto) {
            if (payload->GetSize() > 1000)
            {
                ++delivered[header.GetDscp()];
            }
        };
        connections.Add(network.nodes.Get(1)->GetObject<Ipv4>(),
                        "LocalDeliver",
                        MakeSink<const Ipv4Header&, Ptr<const Packet>, uint32_t>(onDelivery));
    }

    Ptr<NetDevice> GetDevice() const
    {
        return network.nodes.Get(0)->GetObject<Ipv4>()->GetNetDevice(1);
    }

    Ptr<QueueDisc> GetDisc() const
    {
        const auto control = network.nodes.Get(0)->GetObject<TrafficControlLayer>();
        return control->GetRootQueueDiscOnDevice(GetDevice());
    }

    /// Send 1000 bytes at each interval for two seconds. The link carries about 195 a second.
    void Offer(Ipv4Header::DscpType dscp, uint32_t intervalMs) const
    {
        const auto socket =
            Socket::CreateSocket(network.nodes.Get(0), UdpSocketFactory::GetTypeId());
        for (uint32_t ms = 0; ms < 2000; ms += intervalMs)
        {
            Simulator::ScheduleWithContext(network.nodes.Get(0)->GetId(), MilliSeconds(ms), [=] {
                const auto packet = Create<Packet>(1000);
                SocketIpTosTag tos;
                tos.SetTos(dscp << 2);
                packet->AddPacketTag(tos);
                socket->SendTo(packet, 0, InetSocketAddress(Network::GetAddress(1), Network::PORT));
            });
        }
    }

    Network network;
    std::map<Ipv4Header::DscpType, double> delivered;
    Connections connections;
};

constexpr auto VOICE = Ipv4Header::DSCP_EF;
constexpr auto BEST_EFFORT = Ipv4Header::DscpDefault;

} // namespace

BIOROUTE_TEST(SaturatedClassesShareTheLinkTenToOneUnderAnyProtocol)
{
    for (const std::string protocol : {"eara", "ns-3 aodv"})
    {
        BusyLink link(protocol);
        if (protocol != "eara")
        {
            EaraHelper::InstallScheduler(link.GetDevice());
        }
        link.Offer(VOICE, 4);
        link.Offer(BEST_EFFORT, 20);
        RunFor(2);
        CHECK_NEAR(link.delivered[VOICE] + link.delivered[BEST_EFFORT], 390, 15);
        CHECK_NEAR(link.delivered[VOICE] / link.delivered[BEST_EFFORT], 10, 0.4);
        Simulator::Destroy();
    }
}

BIOROUTE_TEST(RealTimePacketsGoStaleAndBulkOnesOverflow)
{
    BusyLink link("eara");
    Time longest;
    const auto onDequeue = [&](auto item) { longest = Max(longest, Now() - item->GetTimeStamp()); };
    link.connections.Add(link.GetDisc(), "Dequeue", MakeSink<Ptr<const QueueDiscItem>>(onDequeue));
    const auto countDrops = [&](const char* reason) {
        return link.GetDisc()->GetStats().GetNDroppedPackets(reason);
    };
    link.Offer(VOICE, 4);
    RunFor(3);
    CHECK_NEAR(longest.GetSeconds(), 0.103, 0.003); // The limit, and the time of one frame.
    CHECK_EQ(link.delivered[VOICE] + countDrops(TokenBalanceQueueDisc::STALE_DROP), 500);
    link.Offer(BEST_EFFORT, 4);
    RunFor(3);
    CHECK_NEAR(longest.GetSeconds(), 50.0 / 195, 0.02);
    CHECK_EQ(link.delivered[BEST_EFFORT] + countDrops(TokenBalanceQueueDisc::LIMIT_EXCEEDED_DROP),
             500);
}

BIOROUTE_TEST(ASessionThatTheSourceRefusesTravelsAsBestEffort)
{
    Config::SetDefault("ns3::bioroute::TokenBalanceQueueDisc::MaxSessions", UintegerValue(1));
    BusyLink link("eara");
    link.Offer(VOICE, 100);
    link.Offer(VOICE, 200);
    RunFor(3);
    CHECK(link.delivered[VOICE] == 20 && link.delivered[BEST_EFFORT] == 10);
}

BIOROUTE_TEST(EaraLeavesItsSchedulerOutWhenTold)
{
    Config::SetDefault("ns3::bioroute::Eara::Scheduler", BooleanValue(false));
    CHECK(!DynamicCast<TokenBalanceQueueDisc>(BusyLink("eara").GetDisc()));
}

} // namespace ns3::bioroute::test
