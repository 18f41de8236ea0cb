// SPDX-License-Identifier: GPL-2.0-only

#include "bioroute-test-wifi.h"

#include "ns3/frame-exchange-manager.h"
#include "ns3/mobility-helper.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/qos-txop.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"
#include "ns3/yans-wifi-channel.h"

#ifdef BIOROUTE_TEST_WAVE
#include "ns3/wave-helper.h"
#include "ns3/wave-mac-helper.h"
#include "ns3/wave-net-device.h"
#include "ns3/wifi-80211p-helper.h"
#endif

#include <algorithm>
#include <map>

namespace ns3::bioroute::test
{

namespace
{

constexpr double WORKING_LOSS_DB = 60;
constexpr uint16_t EXPERIMENTAL_ETHERTYPE = 0x88b5;

#ifdef BIOROUTE_TEST_WAVE
NetDeviceContainer
InstallOcb(bool isWave, Ptr<YansWifiChannel> channel, const NodeContainer& nodes)
{
    if (!isWave)
    {
        YansWifiPhyHelper phy;
        phy.SetChannel(channel);
        Wifi80211pHelper wifi = Wifi80211pHelper::Default();
        NetDeviceContainer devices = wifi.Install(phy, NqosWaveMacHelper::Default(), nodes);
        wifi.AssignStreams(devices, 1000);
        return devices;
    }
    YansWavePhyHelper phy = YansWavePhyHelper::Default();
    phy.SetChannel(channel);
    NetDeviceContainer devices =
        WaveHelper::Default().Install(phy, QosWaveMacHelper::Default(), nodes);
    int64_t stream = 1000; // WaveHelper::AssignStreams crashes.
    for (auto device = devices.Begin(); device != devices.End(); ++device)
    {
        const auto radio = DynamicCast<WaveNetDevice>(*device);
        stream += radio->GetPhy(0)->AssignStreams(stream);
        stream += radio->GetMac(SCH1)->GetQosTxop(AC_BE)->AssignStreams(stream);
        // WaveHelper does not tell this its address, without which no unicast frame is received.
        radio->GetMac(SCH1)->GetFrameExchangeManager()->SetAddress(
            radio->GetMac(SCH1)->GetAddress());
        // IP may use only a service channel.
        Simulator::Schedule(MilliSeconds(1), [radio] {
            radio->StartSch(SchInfo(SCH1, true, EXTENDED_CONTINUOUS));
            radio->RegisterTxProfile(TxProfile(SCH1));
        });
    }
    return devices;
}
#endif

NetDeviceContainer
InstallKind(const std::string& kind, Ptr<YansWifiChannel> channel, const NodeContainer& nodes)
{
#ifdef BIOROUTE_TEST_WAVE
    if (kind == "ocb" || kind == "wave")
    {
        return InstallOcb(kind == "wave", channel, nodes);
    }
#endif
    const std::map<std::string, std::pair<WifiStandard, std::string>> standards{
        {"b", {WIFI_STANDARD_80211b, "DsssRate2Mbps"}},
        {"a", {WIFI_STANDARD_80211a, "OfdmRate6Mbps"}},
        {"p", {WIFI_STANDARD_80211p, "OfdmRate6MbpsBW10MHz"}},
        {"n", {WIFI_STANDARD_80211n, "HtMcs3"}},
        {"a-msdu", {WIFI_STANDARD_80211n, "HtMcs3"}},
        {"ac", {WIFI_STANDARD_80211ac, "VhtMcs3"}},
        {"ax", {WIFI_STANDARD_80211ax, "HeMcs3"}}};
    const auto& [standard, mode] = standards.at(kind);
    WifiHelper wifi;
    wifi.SetStandard(standard);
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                 "DataMode",
                                 StringValue(mode),
                                 "ControlMode",
                                 StringValue(kind == "b" || kind == "p" ? mode : "OfdmRate6Mbps"));
    YansWifiPhyHelper phy;
    phy.SetChannel(channel);
    if (kind == "n" || kind == "a-msdu")
    {
        phy.Set("ChannelSettings", StringValue("{0, 20, BAND_5GHZ, 0}"));
    }
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac", "BE_MaxAmsduSize", UintegerValue(kind == "a-msdu" ? 3000 : 0));
    NetDeviceContainer devices = wifi.Install(phy, mac, nodes);
    wifi.AssignStreams(devices, 1000);
    return devices;
}

} // namespace

std::vector<std::string>
GetWifiKinds()
{
    std::vector<std::string> kinds{"b", "a", "p", "n", "a-msdu", "ac", "ax"};
#ifdef BIOROUTE_TEST_WAVE
    kinds.insert(kinds.end(), {"ocb", "wave"});
#endif
    return kinds;
}

Air::Air(const std::string& kind, const NodeContainer& nodes)
    : loss(CreateObject<MatrixPropagationLossModel>())
{
    MobilityHelper().Install(nodes);
    loss->SetDefaultLoss(WORKING_LOSS_DB);
    const auto channel = CreateObject<YansWifiChannel>();
    channel->SetPropagationLossModel(loss);
    channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
    devices = InstallKind(kind, channel, nodes);
}

void
Air::SetLink(uint32_t from, uint32_t to, bool isUp, bool isBothWays) const
{
    loss->SetLoss(devices.Get(from)->GetNode()->GetObject<MobilityModel>(),
                  devices.Get(to)->GetNode()->GetObject<MobilityModel>(),
                  isUp ? WORKING_LOSS_DB : 1000,
                  isBothWays);
}

Ptr<WifiNetDevice>
Air::GetDevice(uint32_t node) const
{
    return DynamicCast<WifiNetDevice>(devices.Get(node));
}

MonitoredAir::MonitoredAir(const std::string& kind,
                           uint32_t count,
                           const rust::Vec<ffi::LinkReport>& reports)
    : Air(kind, NodeContainer(count)),
      received(count),
      monitor(GetDevice(0), reports, [this](const auto& event) { events.push_back(event); })
{
    for (uint32_t node = 0; node < count; ++node)
    {
        const std::function<bool(Ptr<NetDevice>, Ptr<const Packet>, uint16_t, const Address&)>
            take = [this, node](auto, auto, auto, const auto&) { return ++received[node] > 0; };
        devices.Get(node)->SetReceiveCallback(NetDevice::ReceiveCallback(take));
    }
    RunFor(0.2);
}

void
MonitoredAir::Send(uint32_t from, uint32_t to, uint32_t count, uint32_t size) const
{
    HopTag hop;
    hop.from = Network::GetAddress(from);
    hop.hardware = devices.Get(from)->GetAddress();
    hop.to = Network::GetAddress(to);
    hop.node = devices.Get(from)->GetNode()->GetId();
    hop.time = Now();
    for (hop.fingerprint = 1; hop.fingerprint <= count; ++hop.fingerprint)
    {
        const auto packet = Create<Packet>(size);
        packet->AddPacketTag(hop);
        devices.Get(from)->Send(packet, devices.Get(to)->GetAddress(), EXPERIMENTAL_ETHERTYPE);
    }
}

std::vector<ffi::LinkEvent>
MonitoredAir::Find(ffi::LinkReport kind, uint32_t neighbour) const
{
    std::vector<ffi::LinkEvent> found;
    std::copy_if(events.begin(), events.end(), std::back_inserter(found), [&](const auto& event) {
        return event.kind == kind && Ipv4Address(event.neighbour) == Network::GetAddress(neighbour);
    });
    return found;
}

} // namespace ns3::bioroute::test
