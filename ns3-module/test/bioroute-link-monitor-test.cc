// SPDX-License-Identifier: GPL-2.0-only

// The link reports, against values worked out from the 802.11b timing and the geometry.

#include "../model/bioroute-hop-tag.h"
#include "../model/bioroute-link-monitor.h"
#include "bioroute-test-network.h"
#include "bioroute-test.h"

#include "ns3/config.h"
#include "ns3/constant-velocity-mobility-model.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

namespace ns3::bioroute::test
{

namespace
{

/// Three radios in a chain, with no IP. The first is monitored.
struct Radios
{
    explicit Radios(ffi::LinkReport report)
        : nodes(3),
          devices(InstallWifiChain(nodes, Medium::WIFI_B)),
          monitor(DynamicCast<WifiNetDevice>(devices.Get(0)), {report}, [this](const auto& event) {
              events.push_back(event);
          })
    {
        RunFor(1);
    }

    /// Queue a frame. The LLC and MAC headers and the checksum add 36 bytes to it.
    void Send(uint32_t from, uint32_t to, uint32_t size = 100) const
    {
        HopTag hop;
        hop.from = Network::GetAddress(from);
        hop.to = Network::GetAddress(to);
        hop.hardware = devices.Get(from)->GetAddress();
        hop.node = from;
        hop.time = Now();
        const auto packet = Create<Packet>(size);
        packet->AddPacketTag(hop);
        devices.Get(from)->Send(packet, devices.Get(to)->GetAddress(), 0x88b5);
    }

    NodeContainer nodes;
    NetDeviceContainer devices;
    std::vector<ffi::LinkEvent> events;
    LinkMonitor monitor;
};

/// \return the microseconds that a frame takes at 2 Mbit/s, with the long preamble
constexpr double
AirTime(double bytes)
{
    return 192 + 4 * bytes;
}

} // namespace

BIOROUTE_TEST(TheRetryLimitMeansABrokenLinkButExpiryDoesNot)
{
    Config::SetDefault("ns3::WifiMacQueue::MaxDelay", StringValue("5ms"));
    Radios radios(ffi::LinkReport::Broken);
    for (int i = 0; i < 50; ++i)
    {
        radios.Send(0, 1); // Most of these expire in the queue.
    }
    RunFor(1);
    CHECK(radios.events.empty());
    Simulator::Destroy();

    Config::SetDefault("ns3::WifiMacQueue::MaxDelay", StringValue("500ms"));
    Radios apart(ffi::LinkReport::Broken);
    apart.Send(0, 2);
    RunFor(1);
    CHECK_EQ(apart.events.size(), 1);
    CHECK_EQ(Ipv4Address(apart.events.at(0).neighbour), Network::GetAddress(2));
}

BIOROUTE_TEST(AnUnansweredRtsMeansABrokenLinkWithNs3sOwnManagerToo)
{
    Config::SetDefault("ns3::WifiRemoteStationManager::RtsCtsThreshold", UintegerValue(0));
    Radios radios(ffi::LinkReport::Broken);
    radios.Send(0, 2);
    radios.Send(0, 1);
    RunFor(1);
    CHECK_EQ(radios.events.size(), 1);
    CHECK_EQ(Ipv4Address(radios.events.at(0).neighbour), Network::GetAddress(2));
}

BIOROUTE_TEST(MacDelayRunsFromTheRtsToTheAck)
{
    Config::SetDefault("ns3::WifiRemoteStationManager::RtsCtsThreshold", UintegerValue(0));
    Radios radios(ffi::LinkReport::Acknowledged);
    radios.Send(0, 1);
    RunFor(1);
    CHECK_EQ(radios.events.size(), 1);
    const double sifs = 10;
    const double flight = 0.267;
    const double expected = AirTime(20) + 2 * AirTime(14) + AirTime(136) + 3 * sifs + 4 * flight;
    CHECK_NEAR(radios.events.at(0).nanos / 1e3, expected, 0.1);
}

BIOROUTE_TEST(ServiceTimeAddsTheWaitForTheMediumButNotForTheQueue)
{
    Radios radios(ffi::LinkReport::Acknowledged);
    for (int i = 0; i < 20; ++i)
    {
        radios.Send(0, 1);
    }
    RunFor(1);
    CHECK_EQ(radios.events.size(), 20);
    for (const ffi::LinkEvent& event : radios.events)
    {
        // A DIFS of 50 us, and a backoff of 0 to 31 slots of 20 us.
        const uint64_t wait = event.service_nanos - event.nanos;
        CHECK(wait >= 50'000 && wait <= 670'000 && (wait - 50'000) % 20'000 == 0);
    }
}

BIOROUTE_TEST(BusyTimeCoversOwnOverheardAndAnnouncedFrames)
{
    Config::SetDefault("ns3::WifiRemoteStationManager::RtsCtsThreshold", UintegerValue(0));
    // Of what node 2 sends to node 1, the monitored node hears only the CTS and the ACK.
    for (const auto& [from, to] : {std::pair{0, 1}, std::pair{1, 2}, std::pair{2, 1}})
    {
        Radios radios(ffi::LinkReport::Busy);
        CHECK(radios.events.size() <= 1); // The first sample falls within the first DIFS.
        radios.events.clear();
        for (int i = 0; i < 300; ++i)
        {
            radios.Send(from, to, 2000);
            RunFor(0.04);
        }
        double busy = 0;
        for (const ffi::LinkEvent& event : radios.events)
        {
            busy += static_cast<double>(event.nanos) / 1e3;
        }
        const double exchange = AirTime(20) + 2 * AirTime(14) + AirTime(2036) + 3 * 10 + 50;
        CHECK_NEAR(busy / (300 * 40'000), exchange / 40'000, 0.04);
        Simulator::Destroy();
    }
}

BIOROUTE_TEST(QueuedBytesRiseAndFallByNeighbour)
{
    Radios radios(ffi::LinkReport::Queue);
    radios.Send(0, 1);
    radios.Send(0, 1);
    radios.Send(0, 2);
    RunFor(1);
    std::string history;
    for (const ffi::LinkEvent& event : radios.events)
    {
        history += std::to_string(event.neighbour & 255) + ":" + std::to_string(event.bytes) + " ";
    }
    CHECK_EQ(history, "2:108 2:216 3:108 2:108 2:0 3:0 ");
}

BIOROUTE_TEST(QueuedBytesIncludeThoseInTheQueueDisc)
{
    Network network("eara", 2);
    network.MakeChain(Medium::WIFI_B);
    network.Send(0, Network::GetAddress(1));
    std::vector<uint32_t> bytes;
    const Ptr<NetDevice> device = network.nodes.Get(0)->GetObject<Ipv4>()->GetNetDevice(1);
    const LinkMonitor monitor(DynamicCast<WifiNetDevice>(device),
                              {ffi::LinkReport::Queue},
                              [&](const auto& event) { bytes.push_back(event.bytes); });
    network.Send(0, Network::GetAddress(1), MakePayload(6000));
    // Three fragments with 20 bytes of IP each, the UDP header, and LLC on the one in the MAC.
    CHECK_EQ(*std::max_element(bytes.begin(), bytes.end()), 6000 + 3 * 20 + 8 + 8);
    CHECK_EQ(bytes.back(), 0);
}

BIOROUTE_TEST(AnOverheardFrameGivesSignalAndDoppler)
{
    Radios radios(ffi::LinkReport::Heard);
    const auto mobility = radios.nodes.Get(1)->GetObject<ConstantVelocityMobilityModel>();
    for (const double speed : {-30.0, 15.0})
    {
        radios.events.clear();
        mobility->SetVelocity({speed, 0, 0});
        radios.Send(1, 2);
        RunFor(0.1);
        CHECK_EQ(radios.events.size(), 1);
        const ffi::LinkEvent& event = radios.events.at(0);
        CHECK_EQ(Ipv4Address(event.neighbour), Network::GetAddress(1));
        CHECK_NEAR(event.signal_dbm, 16.0206, 1e-6); // ns-3's default power, with no loss.
        CHECK_NEAR(event.doppler_shift * 299792458, -speed, 1e-6);
    }
}

} // namespace ns3::bioroute::test
