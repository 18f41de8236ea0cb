// SPDX-License-Identifier: GPL-2.0-only

// Packets that the MAC gives up, and that a protocol routes again.

#include "../bioroute-test.h"
#include "bioroute-test-scenario.h"

#include "ns3/config.h"
#include "ns3/error-model.h"
#include "ns3/flow-monitor-helper.h"
#include "ns3/ipv4-flow-classifier.h"
#include "ns3/pointer.h"

namespace ns3::bioroute::test
{

namespace
{

/// \return a chain from node 0 over 1 to 4, in which node 3 takes the place of node 2 at 2.5 s
ffi::Scenario
MakeHandover(uint32_t payload, bool hasRts)
{
    auto net =
        MakeScenario("maras-plus", 4, {{-400, 0}, {0, 0}, {350, 200}, {350, -200}, {700, 0}});
    net.radio.rts_cts = hasRts;
    net.flows = {{0, 4, 0.05, 0.1, payload, 3.5, ffi::FlowKind::Cbr}};
    net.failures = {{0, {3}, {}}, {1, {}, {}}, {2.5, {2}, {}}};
    return net;
}

class LongFramesFail : public ErrorModel
{
    bool DoCorrupt(Ptr<Packet> frame) override
    {
        return frame->GetSize() > 100;
    }

    void DoReset() override
    {
    }
};

} // namespace

BIOROUTE_TEST(ASalvagedPacketArrivesAndCountsNoFurtherHop)
{
    for (const bool hasRts : {false, true})
    {
        FlowMonitorHelper helper;
        FlowMonitor::FlowStats data{};
        Hooks hooks;
        hooks.beforeRun = [&] { helper.InstallAll(); };
        hooks.afterRun = [&] {
            const auto classifier = DynamicCast<Ipv4FlowClassifier>(helper.GetClassifier());
            for (const auto& [id, flow] : helper.GetMonitor()->GetFlowStats())
            {
                data = classifier->FindFlow(id).destinationPort == 6547 ? data : flow;
            }
        };
        const ffi::Counts counts = Count(Simulate(MakeHandover(100, hasRts), hooks));
        CHECK(data.txPackets == 35 && data.rxPackets == 35 && data.timesForwarded == 70);
        CHECK(counts.delivered == 35 && counts.hops == 105);
    }
}

BIOROUTE_TEST(FragmentsAreSalvagedToo)
{
    auto net = MakeHandover(2000, true);
    CHECK_EQ(Count(Simulate(net)).delivered, 35);
    net.protocol_attributes = {{"Salvage", "false"}};
    CHECK_GT(Count(Simulate(net)).losses.link, 0);
}

BIOROUTE_TEST(ASalvagedPacketThatWaitsForARouteIsUnderWay)
{
    auto net = MakeHandover(100, false);
    net.failures = {{2.5, {2, 3}, {}}};
    const ffi::Counts counts = Count(Simulate(net));
    CHECK(counts.delivered == 25 && counts.losses.under_way == 10);
}

BIOROUTE_TEST(ANodeSalvagesAPacketFourTimesAtMost)
{
    auto pair = MakeScenario("maras-plus", 3, {{0, 0}, {100, 0}});
    pair.flows[0].interval = 10;
    Hooks hooks;
    hooks.beforeRun = [] {
        Config::Set("/NodeList/1/DeviceList/0/$ns3::WifiNetDevice/Phy/PostReceptionErrorModel",
                    PointerValue(CreateObject<LongFramesFail>()));
    };
    const ffi::Outcome outcome = Simulate(pair, hooks);
    CHECK_EQ(outcome.totals.data_transmissions, 5);
    CHECK_EQ(Count(outcome).losses.link, 1);
}

} // namespace ns3::bioroute::test
