// SPDX-License-Identifier: GPL-2.0-only

// The link reports on each kind of Wi-Fi, and what does and does not count as a broken link.

#include "bioroute-test-wifi.h"
#include "bioroute-test.h"

#include "ns3/config.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-psdu.h"

namespace ns3::bioroute::test
{

using ffi::LinkReport;

WIFI_TEST(EachPacketIsReportedAsQueuedAcknowledgedAndHeard)
{
    MonitoredAir air(
        m_protocol,
        3,
        {LinkReport::Acknowledged, LinkReport::Queue, LinkReport::Heard, LinkReport::Overheard});
    air.Send(0, 1, 12);
    RunFor(0.2);
    CHECK_EQ(air.received[1], 12);
    const auto acknowledged = air.Find(LinkReport::Acknowledged, 1);
    CHECK_EQ(acknowledged.size(), 12);
    for (const ffi::LinkEvent& event : acknowledged)
    {
        // No rate here sends 500 bytes within 20 us, or takes 4 ms over an exchange.
        CHECK(event.nanos > 20'000 && event.nanos < 4'000'000 &&
              event.service_nanos >= event.nanos);
    }
    const auto queued = air.Find(LinkReport::Queue, 1);
    CHECK_EQ(queued.at(11).bytes, 12 * 508);
    CHECK_EQ(queued.back().bytes, 0);

    air.Send(1, 2, 1);
    RunFor(0.1);
    air.Send(1, 2, 5);
    RunFor(0.1);
    const bool isOneFrame = m_protocol == "a-msdu"; // Its packets cannot be told apart.
    CHECK_EQ(air.Find(LinkReport::Heard, 1).size(), isOneFrame ? 2 : 6);
    const auto overheard = air.Find(LinkReport::Overheard, 1);
    CHECK_EQ(overheard.size(), isOneFrame ? 1 : 6);
    CHECK_EQ(overheard.back().fingerprint, overheard.size() == 1 ? 1 : 5);
}

WIFI_TEST(ALostNeighbourIsReportedOnceAndWastesLittleAirtime)
{
    for (const uint32_t rtsThreshold : {65535, 0})
    {
        Config::SetDefault("ns3::WifiRemoteStationManager::RtsCtsThreshold",
                           UintegerValue(rtsThreshold));
        MonitoredAir air(m_protocol, 3, {LinkReport::Broken, LinkReport::Queue});
        air.Send(0, 1, 5); // This sets up any Block Ack agreement.
        RunFor(0.1);
        air.SetLink(0, 1, false);
        air.Send(0, 1, 40);
        air.Send(0, 2, 5);
        // Seven attempts on 802.11b take at most 18 ms, and their backoffs 61 ms.
        RunFor(0.08);
        CHECK_EQ(air.Find(LinkReport::Broken, 1).size(), 1);
        // Left in the queue, the frames would hold up the others for 500 ms.
        RunFor(0.15);
        CHECK_EQ(air.Find(LinkReport::Queue, 1).back().bytes, 0);
        CHECK_EQ(air.received[2], 5);
        CHECK_EQ(air.Find(LinkReport::Broken, 1).size(), 1);
        CHECK_EQ(air.Find(LinkReport::Broken, 2).size(), 0);

        // The receiver's Block Ack window must not wait for the frames that were withdrawn.
        air.SetLink(0, 1, true);
        air.Send(0, 1, 5);
        RunFor(0.1);
        CHECK_EQ(air.received[1], 10);
        air.SetLink(0, 1, false);
        air.Send(0, 1, 1);
        RunFor(0.15);
        CHECK_EQ(air.Find(LinkReport::Broken, 1).size(), 2);
        Simulator::Destroy();
    }
}

WIFI_TEST(ANeighbourThatNeverAnsweredIsReported)
{
    MonitoredAir air(m_protocol, 2, {LinkReport::Broken});
    air.SetLink(0, 1, false);
    air.Send(0, 1, 5);
    RunFor(0.1);
    CHECK_EQ(air.Find(LinkReport::Broken, 1).size(), 1);
    RunFor(0.6);
    air.SetLink(0, 1, true);
    air.Send(0, 1, 5);
    RunFor(0.1);
    CHECK_EQ(air.received[1], 5);
}

WIFI_TEST(ASaturatedLinkIsReportedOnlyOnceItIsLost)
{
    // Frames expire after a few attempts at most, and more so as the queue stays full.
    const bool isSlow = m_protocol == "b";
    const double step = isSlow ? 0.02 : 0.005;
    Config::SetDefault("ns3::WifiMacQueue::MaxDelay", TimeValue(Seconds(2 * step)));
    MonitoredAir air(m_protocol, 4, {LinkReport::Broken, LinkReport::Acknowledged});
    uint32_t offered = 0;
    const auto saturate = [&](int steps) {
        for (int i = 0; i < steps; ++i)
        {
            const uint32_t burst = m_protocol == "ac" || m_protocol == "ax" ? 20 : 6;
            for (const auto& [from, to] : {std::pair{0, 1}, {0, 2}, {2, 1}, {3, 1}})
            {
                air.Send(from, to, burst, 1400);
            }
            offered += 4 * burst;
            RunFor(step);
        }
    };
    saturate(30);
    CHECK_GT(air.Find(LinkReport::Acknowledged, 1).size(), 5);
    CHECK_GT(offered * 3 / 4, air.received[1] + air.received[2]);
    CHECK_EQ(air.Find(LinkReport::Broken, 1).size() + air.Find(LinkReport::Broken, 2).size(), 0);

    for (const uint32_t node : {0, 2, 3})
    {
        air.SetLink(node, 1, false);
    }
    saturate(30);
    CHECK_GT(air.Find(LinkReport::Broken, 1).size(), 0);
    CHECK_EQ(air.Find(LinkReport::Broken, 2).size(), 0);
}

LINK_TEST(AnOutageAsLongAsOneAggregateIsNoBreak)
{
    for (const char* kind : {"n", "ax"})
    {
        MonitoredAir air(kind, 2, {LinkReport::Broken});
        air.Send(0, 1, 5);
        RunFor(0.1);
        for (int i = 0; i < 20; ++i)
        {
            air.SetLink(0, 1, false);
            air.Send(0, 1, 2, 50);
            RunFor(0.0055);
            air.SetLink(0, 1, true);
            RunFor(0.05);
        }
        CHECK(air.events.empty());
        CHECK_EQ(air.received[1], 45);
        Simulator::Destroy();
    }
}

LINK_TEST(ALinkWorksThoughItsAddbaResponseIsNeverAcknowledged)
{
    MonitoredAir air("ax", 2, {});
    uint32_t responses = 0;
    Connections connections;
    const auto onTx = [&](const auto& frames, const auto&, auto) {
        if (frames.begin()->second->GetHeader(0).IsAction())
        {
            ++responses;
            air.SetLink(1, 0, false, false);
            Simulator::Schedule(MicroSeconds(100), [&] { air.SetLink(1, 0, true, false); });
        }
    };
    connections.Add(air.GetDevice(0)->GetPhy(),
                    "PhyTxPsduBegin",
                    MakeSink<WifiConstPsduMap, WifiTxVector, double>(onTx));
    for (int i = 0; i < 2; ++i)
    {
        air.Send(1, 0, 5);
        RunFor(0.1);
    }
    CHECK_EQ(responses, 7);
    CHECK_EQ(air.received[0], 10);
}

LINK_TEST(ANeighbourThatIsHeardGetsThreeTimesTheAttempts)
{
    // Node 1 is heard sending, or only acknowledging the frames of node 2. It cannot hear node 0.
    for (const auto& [from, to] : {std::pair{1, 2}, {2, 1}})
    {
        MonitoredAir air("a", 3, {LinkReport::Broken});
        air.SetLink(0, 1, false, false);
        const auto attempt = [&air, from = from, to = to] {
            air.Send(0, 1, 1);
            for (int i = 0; i < 60; ++i)
            {
                air.Send(from, to, 1, 10);
                RunFor(0.001);
            }
        };
        attempt();
        attempt();
        CHECK(air.events.empty());
        attempt();
        CHECK_EQ(air.Find(LinkReport::Broken, 1).size(), 1);
        Simulator::Destroy();
    }
}

} // namespace ns3::bioroute::test
