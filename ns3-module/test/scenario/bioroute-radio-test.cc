// SPDX-License-Identifier: GPL-2.0-only

// The scenario builder's other radios, against FlowMonitor and the stock path.

#include "../../model/bioroute-connections.h"
#include "../bioroute-test.h"
#include "bioroute-test-scenario.h"

#include "ns3/flow-monitor-helper.h"
#include "ns3/node-list.h"
#include "ns3/simulator.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"
#include "ns3/wifi-psdu.h"

namespace ns3::bioroute::test
{

namespace
{

/// \return two hops on 802.11ax, with more packets than single frames could carry
ffi::Scenario
MakeBusyAxChain()
{
    auto chain = MakeScenario("aodv", 0.5, {{0, 0}, {400, 0}, {800, 0}});
    chain.protocol_attributes = {{"TtlStart", "5"}};
    chain.radio.standard = ffi::Standard::Ax;
    chain.radio.mode = "HeMcs0";
    chain.radio.basic_mode = "OfdmRate6Mbps";
    chain.flows.at(0).interval = 0.0005;
    chain.flows.at(0).end = 0.2;
    return chain;
}

} // namespace

BIOROUTE_TEST(ProbeCountsEachPacketOfAnAggregateOnce)
{
    FlowMonitorHelper helper;
    uint64_t received = 0;
    Hooks hooks;
    hooks.beforeRun = [&] { helper.InstallAll(); };
    hooks.afterRun = [&] {
        for (const auto& [id, flow] : helper.GetMonitor()->GetFlowStats())
        {
            received = std::max<uint64_t>(received, flow.rxPackets); // The rest are AODV's own.
        }
    };
    const ffi::Outcome outcome = Simulate(MakeBusyAxChain(), hooks);
    const ffi::Counts counts = Count(outcome);
    CHECK_GT(counts.delivered, 200);
    CHECK_EQ(counts.delivered, received);
    CHECK_EQ(counts.hops, 2 * counts.delivered);
    CHECK_EQ(outcome.totals.data_transmissions, 2 * counts.delivered);
    CHECK(outcome.totals.mac_frames < 3 * counts.delivered); // Single frames would take 4.
}

BIOROUTE_TEST(BlockAckWorksThoughItsResponseIsNeverAcknowledged)
{
    auto chain = MakeBusyAxChain();
    chain.flows.at(0).destination = 1;
    int responses = 0;
    Hooks hooks;
    hooks.beforeRun = [&] {
        const auto device = DynamicCast<WifiNetDevice>(NodeList::GetNode(1)->GetDevice(0));
        WifiPhy* phy = PeekPointer(device->GetPhy());
        // The receiver is deaf until the acknowledgement of each of its action frames has begun.
        const auto onTx = [&responses, phy](const auto& frames, const auto&, auto) {
            if (frames.begin()->second->GetHeader(0).IsAction())
            {
                ++responses;
                phy->SetRxGain(-100);
                Simulator::Schedule(MicroSeconds(130), [phy] { phy->SetRxGain(0); });
            }
        };
        phy->TraceConnectWithoutContext("PhyTxPsduBegin",
                                        MakeSink<WifiConstPsduMap, WifiTxVector, double>(onTx));
    };
    const ffi::Outcome outcome = Simulate(chain, hooks);
    CHECK_GT(responses, 5);
    CHECK_EQ(Count(outcome).delivered, Count(outcome).sent);
    CHECK_EQ(outcome.totals.duplicates, 0);
}

BIOROUTE_TEST(FastPathGivesTheStockResultsWithLoudNodesAndFading)
{
    for (const bool fading : {false, true})
    {
        auto chain = MakeBusyAxChain();
        chain.flows.at(0).interval = 0.005;
        chain.radio.range = 700;
        chain.radio.loud = {2};
        chain.radio.loud_range = 1300;
        chain.radio.fading = fading;
        const auto measure = [&] {
            const ffi::Outcome outcome = Simulate(chain);
            return std::pair(Count(outcome), outcome.totals);
        };
        const auto fast = measure();
        chain.stock = true;
        CHECK(fast == measure());
        CHECK_GT(fast.second.receptions, 0);
    }
}

} // namespace ns3::bioroute::test
