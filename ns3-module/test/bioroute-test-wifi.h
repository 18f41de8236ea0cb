// SPDX-License-Identifier: GPL-2.0-only

#ifndef BIOROUTE_TEST_WIFI_H
#define BIOROUTE_TEST_WIFI_H

#include "../model/bioroute-link-monitor.h"
#include "bioroute-test-network.h"
#include "bioroute-test.h"

#include "ns3/propagation-loss-model.h"

#include <string>
#include <vector>

namespace ns3::bioroute::test
{

/**
 * \return the kinds of Wi-Fi that this ns-3 has. Beside the standards, "a-msdu" is 802.11n with
 *         A-MSDUs, "ocb" has an OcbWifiMac, and "wave" is a WaveNetDevice.
 */
std::vector<std::string> GetWifiKinds();

/**
 * \tparam T a case, to be added to the suite `bioroute-links` once for each kind of Wi-Fi
 * \param name what it shows
 * \return true
 */
template <typename T>
bool
AddForEachWifi(const std::string& name)
{
    for (const std::string& kind : GetWifiKinds())
    {
        AddLinkCase(new T(name, kind));
    }
    return true;
}

/// Radios that all hear each other, except on the links that are cut.
struct Air
{
    /**
     * \param kind one of GetWifiKinds
     * \param nodes the nodes, which have no places yet
     */
    Air(const std::string& kind, const NodeContainer& nodes);

    /**
     * \param from the index of a node
     * \param to that of another
     * \param isUp whether frames pass from now on
     * \param isBothWays whether that holds for the way back too
     */
    void SetLink(uint32_t from, uint32_t to, bool isUp, bool isBothWays = true) const;

    /**
     * \param node the index of a node
     * \return its device
     */
    Ptr<WifiNetDevice> GetDevice(uint32_t node) const;

    Ptr<MatrixPropagationLossModel> loss; //!< Cuts the links.
    NetDeviceContainer devices;           //!< The devices.
};

/// Radios with no IP. The first is monitored.
struct MonitoredAir : Air
{
    /**
     * \param kind one of GetWifiKinds
     * \param count how many radios
     * \param reports the kinds of report to collect
     */
    MonitoredAir(const std::string& kind,
                 uint32_t count,
                 const rust::Vec<ffi::LinkReport>& reports);

    /**
     * Queue frames as the shim would.
     * \param from the index of the sender
     * \param to that of the receiver
     * \param count how many
     * \param size their size
     */
    void Send(uint32_t from, uint32_t to, uint32_t count, uint32_t size = 500) const;

    /**
     * \param kind a kind of report
     * \param neighbour the index of a node
     * \return the reports of that kind about it
     */
    std::vector<ffi::LinkEvent> Find(ffi::LinkReport kind, uint32_t neighbour) const;

    std::vector<ffi::LinkEvent> events; //!< The reports.
    std::vector<uint32_t> received;     //!< How many frames each node has been given.
    LinkMonitor monitor;                //!< Makes the reports.
};

} // namespace ns3::bioroute::test

/// Defines a case that runs for each kind of Wi-Fi, with its name in m_protocol.
#define WIFI_TEST(Name) BIOROUTE_CASE(Name, AddForEachWifi<Name>(#Name))

#endif // BIOROUTE_TEST_WIFI_H
