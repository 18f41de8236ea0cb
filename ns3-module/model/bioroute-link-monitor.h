// SPDX-License-Identifier: GPL-2.0-only

#ifndef BIOROUTE_LINK_MONITOR_H
#define BIOROUTE_LINK_MONITOR_H

#include "bioroute-connections.h"
#include "bioroute-rust.h"

#include "ns3/phy-entity.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy-state.h"

#include <functional>
#include <map>

namespace ns3::bioroute
{

/**
 * \ingroup bioroute
 * Turns the traces of one Wi-Fi device into the link reports that a protocol asks for. Internal.
 */
class LinkMonitor
{
  public:
    /// Takes a report. It is called from inside the MAC or PHY, so it must not send.
    using Sink = std::function<void(const ffi::LinkEvent&)>;

    /**
     * \param device the device
     * \param reports the kinds of report wanted
     * \param sink where they go
     */
    LinkMonitor(Ptr<WifiNetDevice> device, const rust::Vec<ffi::LinkReport>& reports, Sink sink);

  private:
    /// \param report a kind of report, whose traces are to be connected
    void Watch(ffi::LinkReport report);

    /// \name Trace sinks
    /// @{
    void OnDropped(WifiMacDropReason reason, Ptr<const WifiMpdu> mpdu);
    void OnAttempt(Ptr<const Packet> frame, double powerW);
    void OnAbandoned(WifiMacDropReason reason, Ptr<const WifiMpdu> mpdu);
    void OnAcknowledged(Ptr<const WifiMpdu> mpdu);
    void OnDecoded(Ptr<const Packet> frame,
                   uint16_t frequencyMhz,
                   WifiTxVector txVector,
                   MpduInfo mpduInfo,
                   SignalNoiseDbm signalNoise,
                   uint16_t staId);
    void OnPhyState(Time start, Time duration, WifiPhyState state);
    void OnEnqueued(Ptr<const WifiMpdu> mpdu);
    void OnDequeued(Ptr<const WifiMpdu> mpdu);
    /// @}

    /**
     * Report a change of the MAC queue.
     * \param mpdu the frame that came or went
     * \param isAdded whether it came
     */
    void UpdateQueue(Ptr<const WifiMpdu> mpdu, bool isAdded);

    Ptr<WifiNetDevice> m_device;                 //!< The device.
    Sink m_sink;                                 //!< Where reports go.
    std::map<Mac48Address, Time> m_firstAttempt; //!< When each unfinished exchange began.
    std::map<Ipv4Address, uint32_t> m_queued;    //!< The bytes that wait for each neighbour.
    Connections m_connections;                   //!< The traces in use.
};

} // namespace ns3::bioroute

#endif // BIOROUTE_LINK_MONITOR_H
