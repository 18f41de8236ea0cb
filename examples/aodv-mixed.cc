// SPDX-License-Identifier: GPL-2.0-only

// A chain in which bioroute's AODV and ns-3's take turns. Both speak RFC 3561, so traffic passes
// through both, in both directions.

#include "ns3/aodv-helper.h"
#include "ns3/applications-module.h"
#include "ns3/bioroute-module.h"
#include "ns3/core-module.h"
#include "ns3/internet-module.h"
#include "ns3/mobility-module.h"

#include <iostream>

using namespace ns3;

int
main(int argc, char** argv)
{
    std::string first = "ours";
    CommandLine cmd(__FILE__);
    cmd.AddValue("first", "Whose AODV the first node runs: ours or ns-3", first);
    cmd.Parse(argc, argv);
    NS_ABORT_MSG_UNLESS(first == "ours" || first == "ns-3", "--first must be ours or ns-3");

    const NodeContainer nodes(6);
    MobilityHelper mobility;
    mobility.SetPositionAllocator("ns3::GridPositionAllocator", "DeltaX", DoubleValue(40));
    mobility.Install(nodes);
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211b);
    YansWifiPhyHelper phy;
    phy.SetChannel(YansWifiChannelHelper::Default().Create());
    const NetDeviceContainer devices = wifi.Install(phy, WifiMacHelper(), nodes);

    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        InternetStackHelper internet;
        const bool isOurs = (i % 2 == 0) == (first == "ours");
        isOurs ? internet.SetRoutingHelper(RustAodvHelper())
               : internet.SetRoutingHelper(AodvHelper());
        internet.Install(nodes.Get(i));
    }
    const auto interfaces = Ipv4AddressHelper("10.0.0.0", "255.255.255.0").Assign(devices);

    // The second flow starts when the routes of the first have expired.
    ApplicationContainer sinks;
    for (const auto& [from, to, start] : {std::tuple{0, 5, 1.0}, std::tuple{5, 0, 30.0}})
    {
        sinks.Add(UdpServerHelper(9).Install(nodes.Get(to)));
        UdpClientHelper source(interfaces.GetAddress(to), 9);
        source.SetAttribute("MaxPackets", UintegerValue(20));
        source.SetAttribute("Interval", TimeValue(Seconds(0.5)));
        source.Install(nodes.Get(from)).Start(Seconds(start));
    }

    Simulator::Stop(Seconds(45));
    Simulator::Run();
    for (auto sink = sinks.Begin(); sink != sinks.End(); ++sink)
    {
        std::cout << "Received " << DynamicCast<UdpServer>(*sink)->GetReceived() << " of 20\n";
    }
    Simulator::Destroy();
    return 0;
}
