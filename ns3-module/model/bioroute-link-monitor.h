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
    /// A frame that awaits its acknowledgement.
    struct Exchange
    {
        Time turnBegan;    //!< When it was first in the queue.
        Time firstAttempt; //!< When it, or its RTS, was first sent.
    };

    /// A sink for the traces of a MAC queue.
    using QueueSink = void (LinkMonitor::*)(Ptr<const WifiMpdu>);

    /**
     * \param onEnqueue is to be called when a frame joins any MAC queue
     * \param onDequeue is to be called when one leaves
     */
    void WatchQueues(QueueSink onEnqueue, QueueSink onDequeue);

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
    void OnArrived(Ptr<const WifiMpdu> mpdu);
    void OnLeft(Ptr<const WifiMpdu> mpdu);
    void OnEnqueued(Ptr<const WifiMpdu> mpdu);
    void OnDequeued(Ptr<const WifiMpdu> mpdu);
    /// @}

    /**
     * Report a change of the MAC queue.
     * \param mpdu the frame that came or went
     * \param isAdded whether it came
     */
    void UpdateQueue(Ptr<const WifiMpdu> mpdu, bool isAdded);

    Ptr<WifiNetDevice> m_device;                  //!< The device.
    Sink m_sink;                                  //!< Where reports go.
    std::map<Mac48Address, Exchange> m_exchanges; //!< By receiver.
    uint32_t m_frames{0};                         //!< How many frames the MAC queues hold.
    Time m_turnBegan;                             //!< When the first of them became the first.
    std::map<Ipv4Address, uint32_t> m_queued;     //!< The bytes that wait for each neighbour.
    Connections m_connections;                    //!< The traces in use.
};

} // namespace ns3::bioroute

#endif // BIOROUTE_LINK_MONITOR_H
