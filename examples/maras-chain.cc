// SPDX-License-Identifier: GPL-2.0-only

// UDP along a chain of 802.11b nodes, routed by MARAS. Only the line with MarasHelper differs from
// a script for AODV.
//
//   maras-chain --nodes=8 --pcap --ns3::bioroute::Maras::WalkRange=20

#include "ns3/applications-module.h"
#include "ns3/bioroute-module.h"
#include "ns3/core-module.h"
#include "ns3/internet-module.h"
#include "ns3/mobility-module.h"
#include "ns3/yans-wifi-helper.h"

#include <iostream>

using namespace ns3;

int
main(int argc, char** argv)
{
    uint32_t count = 5;
    bool pcap = false;
    CommandLine cmd(__FILE__);
    cmd.AddValue("nodes", "The number of nodes", count);
    cmd.AddValue("pcap", "Write a capture file for each node", pcap);
    cmd.Parse(argc, argv);
    NS_ABORT_MSG_IF(count < 2 || count > 60, "--nodes must be from 2 to 60");

    NodeContainer nodes;
    nodes.Create(count);
    MobilityHelper mobility; // With ns-3's default channel, a radio reaches about 50 m.
    mobility.SetPositionAllocator("ns3::GridPositionAllocator",
                                  "DeltaX",
                                  DoubleValue(40),
                                  "GridWidth",
                                  UintegerValue(count));
    mobility.Install(nodes);

    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211b);
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                 "DataMode",
                                 StringValue("DsssRate2Mbps"),
                                 "ControlMode",
                                 StringValue("DsssRate1Mbps"));
    YansWifiPhyHelper phy;
    phy.SetChannel(YansWifiChannelHelper::Default().Create());
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    const NetDeviceContainer devices = wifi.Install(phy, mac, nodes);
    if (pcap)
    {
        phy.EnablePcapAll("maras-chain");
    }

    MarasHelper routing;
    InternetStackHelper internet;
    internet.SetRoutingHelper(routing);
    internet.Install(nodes);
    routing.AssignStreams(nodes, 0);
    const auto addresses = Ipv4AddressHelper("10.0.0.0", "255.255.255.0").Assign(devices);

    const ApplicationContainer sink = UdpServerHelper(9).Install(nodes.Get(count - 1));
    UdpClientHelper source(addresses.GetAddress(count - 1), 9);
    source.SetAttribute("MaxPackets", UintegerValue(100));
    source.SetAttribute("Interval", TimeValue(Seconds(0.1)));
    source.SetAttribute("PacketSize", UintegerValue(100));
    source.Install(nodes.Get(0)).Start(Seconds(1));

    MarasHelper::PrintRoutingTableAt(Seconds(5),
                                     nodes.Get(0),
                                     Create<OutputStreamWrapper>(&std::cout));
    Simulator::Stop(Seconds(12));
    Simulator::Run();
    std::cout << "Received " << DynamicCast<UdpServer>(sink.Get(0))->GetReceived()
              << " of 100 packets\n";
    Simulator::Destroy();
    return 0;
}
